use super::*;
use crate::logic::{Model, Num, Sort, Value};

const RANGE: std::ops::RangeInclusive<i64> = -2..=3;

fn random_number(vars: &[Term], rng: &mut Rng) -> Term {
    let [one, other] = [(); 2].map(|()| vars[rng.usize(..3)].clone());
    match rng.usize(..6) {
        0 => Term::int(rng.i64(RANGE)),
        1 => &one + &other.scaled(&rng.i64(RANGE).into()),
        2 => one.modulo(&Term::int(3)),
        3 => Term::ite(&vars[3], &one, &(&one * &other)),
        _ => one,
    }
}

/// Over three integers and two Booleans.
fn random_formula(vars: &[Term], depth: usize, rng: &mut Rng) -> Term {
    let [left, right] = [(); 2].map(|()| random_number(vars, rng));
    let kind = rng.usize(..if depth == 0 { 3 } else { 8 });
    let mut part = || random_formula(vars, depth.saturating_sub(1), rng);
    match kind {
        0 => left.equals(&right),
        1 => left.at_most(&right),
        2 => vars[3 + rng.usize(..2)].clone(),
        3 => !part(),
        4 => Term::or([part(), part(), part()]),
        5 => part().iff(&part()),
        6 => Term::ite(&part(), &part(), &part()),
        _ => Term::and([part(), part()]),
    }
}

#[test]
fn the_successors_are_those_that_brute_force_finds() {
    let (mut rng, stop) = (Rng::with_seed(7), Stop::never());
    let [x, next_x, local] = ["x", "x'", "local"].map(|name| Term::var(name, Sort::Int));
    let [flag, next_flag] = ["flag", "flag'"].map(|name| Term::var(name, Sort::Bool));
    let vars = [x.clone(), next_x.clone(), local.clone(), flag.clone(), next_flag.clone()];
    let in_range =
        |var: &Term| Term::and([var.at_least(&Term::int(*RANGE.start())), var.at_most(&Term::int(*RANGE.end()))]);
    for _ in 0..300 {
        let step = Term::and([in_range(&next_x), in_range(&local), random_formula(&vars, 3, &mut rng).nnf()]);
        let (state, next) = (vec![x.clone(), flag.clone()], vec![next_x.clone(), next_flag.clone()]);
        let system = TransitionSystem { vars: state, next, initial: Term::bool(true), step, goal: Term::bool(false) };
        let mut evaluator = Evaluator::new(&system, &[]);
        for start in [[Term::int(rng.i64(RANGE)), Term::bool(false)], [Term::int(rng.i64(RANGE)), Term::bool(true)]] {
            let mut expected = Set::default();
            for (number, picked, truth) in RANGE.flat_map(|a| RANGE.flat_map(move |b| [(a, b, false), (a, b, true)])) {
                let values =
                    [start[0].clone(), Term::int(number), Term::int(picked), start[1].clone(), Term::bool(truth)];
                let model: Model = vars.iter().cloned().zip(values.iter().filter_map(Term::as_value)).collect();
                if model.truth(&system.step) == Some(true) {
                    expected.insert(evaluator.words(&[Term::int(number), Term::bool(truth)]));
                }
            }
            let (start, mut found) = (evaluator.words(&start), Set::default());
            let listing = evaluator.successors(&start, &stop, |successor| found.insert(successor.to_vec()) | true);
            assert_eq!((listing, &found), (Ok(Listing::Whole), &expected), "{:?}", system.step);
            let drawn = evaluator.random_successor(&start, &Bias::small_numbers(), &mut rng, &stop).unwrap();
            assert!(drawn.is_none_or(|successor| expected.contains(&successor)), "{:?}", system.step);
        }
    }
}

#[test]
fn numbers_outgrow_their_words_and_an_infinite_choice_is_owned_up_to() {
    let (x, stop) = (Term::var("x", Sort::Int), Stop::never());
    let (next, start) = (x.fresh_copy(), Term::int(1 << 61));
    let step = next.equals(&x.scaled(&8.into()));
    let system = TransitionSystem {
        initial: x.at_least(&start),
        goal: Term::bool(false),
        step,
        vars: vec![x],
        next: vec![next],
    };
    let mut evaluator = Evaluator::new(&system, &[]);
    assert_eq!(evaluator.initial_states(&stop, |_| true), Ok(Listing::Partial));
    let state = evaluator.words(&[start]);
    let successor = evaluator.random_successor(&state, &Bias::small_numbers(), &mut Rng::with_seed(0), &stop);
    assert_eq!(evaluator.terms(&successor.unwrap().unwrap())[0].as_value(), Some(Value::Num(Num::power_of_two(64))));
}

#[test]
fn the_store_gives_back_each_state_and_its_path() {
    let states = [[0, 2], [-2, i64::MAX - 1], [i64::MIN, 128]].map(|state| state.map(Word));
    let mut store = StateStore::default();
    let ids =
        [(0, None), (1, Some(0)), (0, Some(1)), (2, Some(1))].map(|(at, parent)| store.insert(states[at], parent));
    assert_eq!((ids, store.path_to(2)), ([0, 1, 0, 2], vec![0, 1, 2]));
    assert_eq!([0, 1, 2].map(|id| store.state(id)), states.map(Vec::from));
}

#[test]
fn a_counter_under_many_clauses_needs_few_blocks() {
    let [count, next_count] = ["count", "count'"].map(|name| Term::var(name, Sort::Int));
    let flags = Vec::from_iter((0..10).map(|_| Term::var("flag", Sort::Bool)));
    let passes = |(flag, at): (&Term, i64)| Term::or([next_count.at_most(&Term::int(at)), flag.clone()]);
    let range = [next_count.at_least(&count), next_count.at_most(&Term::int(10))];
    let step = Term::and(flags.iter().zip(0..).map(passes).chain(range));
    let (initial, goal) = (Term::bool(true), Term::bool(false));
    let mut evaluator =
        Evaluator::new(&TransitionSystem { vars: vec![count], next: vec![next_count], initial, step, goal }, &[]);
    let (start, mut found) = (evaluator.words(&[Term::int(2)]), Set::default());
    evaluator.successors(&start, &Stop::never(), |successor| found.insert(successor.to_vec()) | true).unwrap();
    assert_eq!(found.len(), 9);
    assert!(evaluator.plan.size() <= 2 * flags.len(), "{} blocks", evaluator.plan.size());
}
