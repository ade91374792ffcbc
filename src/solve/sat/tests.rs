//! The SAT solver against the evaluator.

use super::{Backend, Sat, are_finite};
use crate::base::{Halt, Stop, Work};
use crate::logic::{Interval, Model, Num, Op, Sort, Spelling, Term, Value};
use crate::solve::tests::{int, pigeons, solvers};
use crate::solve::{Incremental, Profile, Solvers};
use fastrand::Rng;

fn sat(solvers: &Solvers) -> Sat {
    Sat::new(solvers, Profile::Linear, &Stop::never())
}

fn is_on_bits(solver: &Sat) -> bool {
    matches!(solver.backend, Backend::Bits(_))
}

fn between(least: i64, most: i64, number: &Term) -> Term {
    Interval::between(least.into(), most.into()).contains(number)
}

/// Each operator that takes these words, applied to them.
fn applications(a: &Term, b: &Term, random: &mut Rng) -> Vec<Term> {
    let width = a.sort().width().unwrap();
    let (low, by) = (random.u32(..width), random.u32(..2 * width));
    let indexed = [
        Op::Extract(random.u32(low..width), low),
        Op::ZeroExtend(by),
        Op::SignExtend(by),
        Op::Repeat(2),
        Op::RotateLeft(by),
        Op::RotateRight(by),
    ];
    let mut terms = Vec::new();
    for &op in Op::ALL.iter().chain(&indexed) {
        for args in [&[a][..], &[a, b], &[b, a], &[a, b, a]] {
            let fits = op.instance(&vec![a.sort(); args.len()]).is_ok();
            if fits && (op.text(Spelling::User).starts_with("bv") || op == Op::Concat || indexed.contains(&op)) {
                terms.push(Term::theory(op, args.iter().copied().cloned().collect()));
            }
        }
    }
    let [m, n] = [a, b].map(|word| Term::theory(Op::ToNat, vec![word.clone()]));
    let sum = &(&m.scaled(&random.i64(-5..5).into()) - &Term::ite(&m.above(&n), &n, &Term::int(-3))) + &Term::int(2);
    terms.extend([sum.at_least(&n), Term::theory(Op::ToBits(by + 1), vec![sum])]);
    terms
}

#[test]
fn each_operator_on_words_agrees_with_the_evaluator() {
    let (solvers, mut random) = (solvers(), Rng::with_seed(0));
    for (round, width) in [1, 2, 3, 4, 5, 8].repeat(4).into_iter().enumerate() {
        let mut value = || {
            let number = [0, -1, 1 << (width - 1), random.i64(0..256), random.i64(0..256)][random.usize(..5)];
            Term::bits(&number.into(), width)
        };
        let vars = ["a", "b"].map(|name| Term::var(name, Sort::BitVec(width)));
        let second = if round % 12 < 6 { vars[1].clone() } else { value() };
        let points = Vec::from_iter((0..4).map(|_| [value(), value()]));
        let (terms, mut solver) = (applications(&vars[0], &second, &mut random), sat(&solvers));
        assert!(terms.len() > 70);
        for values in points {
            let at_point = Term::and(Term::equalities(&vars, &values));
            let results = Vec::from_iter(terms.iter().map(|term| term.equals(&term.substitute(&vars, &values))));
            for result in &results {
                let answer = solver.check_assuming(&[at_point.clone(), !result]);
                assert_eq!(answer, Ok(false), "{result:?} at {values:?}");
            }
            assert_eq!(solver.check_assuming(&[at_point, Term::and(results)]), Ok(true));
        }
        assert!(is_on_bits(&solver));
    }
}

/// Two integers in -1..=2, a word of two bits and a Boolean.
struct Small {
    vars: [Term; 4],
    random: Rng,
}

impl Small {
    fn number(&mut self, depth: u32) -> Term {
        match self.random.u32(..if depth == 0 { 3 } else { 5 }) {
            0 => Term::int(self.random.i64(-2..4)),
            1 | 2 => self.vars[self.random.usize(..2)].clone(),
            3 => &self.number(depth - 1) + &self.number(depth - 1).scaled(&self.random.i64(-2..3).into()),
            _ => Term::ite(&self.formula(depth - 1), &self.number(depth - 1), &self.number(depth - 1)),
        }
    }

    fn word(&mut self, depth: u32) -> Term {
        match self.random.u32(..if depth == 0 { 2 } else { 4 }) {
            0 => Term::bits(&self.random.i64(0..4).into(), 2),
            1 => self.vars[2].clone(),
            2 => Term::theory(Op::BvAdd, vec![self.word(depth - 1), self.word(depth - 1)]),
            _ => Term::ite(&self.formula(depth - 1), &self.word(depth - 1), &self.word(depth - 1)),
        }
    }

    fn formula(&mut self, depth: u32) -> Term {
        let below = depth.saturating_sub(1);
        match self.random.u32(..if depth == 0 { 4 } else { 9 }) {
            0 => self.vars[3].clone(),
            1 => self.number(depth).equals(&self.number(depth)),
            2 => self.number(depth).at_least(&self.number(depth)),
            3 => self.word(depth).equals(&self.word(depth)),
            4 => !self.formula(below),
            5 => Term::and([self.formula(below), self.formula(below)]),
            6 => Term::or([self.formula(below), self.formula(below)]),
            7 => self.formula(below).iff(&self.formula(below)),
            _ => Term::ite(&self.formula(below), &self.formula(below), &self.formula(below)),
        }
    }

    fn points(&self) -> Vec<Model> {
        let point = |n: i64| {
            let [x, y] = [n % 4, n / 4 % 4].map(|digit| Value::Num(Num::from(digit - 1)));
            let values = [x, y, Value::Theory(Term::bits(&(n / 16).into(), 2)), Value::Bool(n >= 64)];
            self.vars.iter().cloned().zip(values).collect()
        };
        (0..128).map(point).collect()
    }
}

#[test]
fn answers_models_and_cores_agree_with_brute_force() {
    let vars = [int("x"), int("y"), Term::var("w", Sort::BitVec(2)), Term::var("p", Sort::Bool)];
    let (solvers, mut small) = (solvers(), Small { vars: vars.clone(), random: Rng::with_seed(0) });
    let (points, mut counts) = (small.points(), [0, 0]);
    for _ in 0..60 {
        let mut solver = sat(&solvers);
        let mut asserted = Term::and([between(-1, 2, &vars[0]), between(-1, 2, &vars[1])]);
        solver.assert(&asserted);
        for _ in 0..3 {
            let assertion = small.formula(2);
            solver.assert(&assertion);
            asserted = Term::and([asserted, assertion]);
            let assumptions = [small.formula(2), small.formula(1)];
            let answer = solver.check_assuming(&assumptions).unwrap();
            counts[usize::from(answer)] += 1;
            if answer {
                let all = Term::and(assumptions.into_iter().chain([asserted.clone()]));
                assert_eq!(solver.model(&vars).unwrap().truth(&all), Some(true), "{all:?}");
            } else {
                let core = solver.core().unwrap().into_iter().map(|index| assumptions[index].clone());
                let all = Term::and(core.chain([asserted.clone()]));
                assert!(points.iter().all(|point| point.truth(&all) == Some(false)), "{all:?}");
            }
        }
        assert!(is_on_bits(&solver));
    }
    assert!(counts.iter().all(|count| *count > 20), "{counts:?}");
}

#[test]
fn an_integer_has_no_range_but_the_asserted_one() {
    let (mut solver, vars) = (sat(&solvers()), [int("x"), int("y"), int("z")]);
    let distinct = Term::and((0..3).map(|index| !vars[index].equals(&vars[(index + 1) % 3])));
    let all = Term::and(vars.iter().map(|var| var.below(&Term::int(-1000))).chain([distinct]));
    solver.assert(&all);
    assert_eq!(solver.check_assuming(&[]), Ok(true));
    assert_eq!(solver.model(&vars).unwrap().truth(&all), Some(true));
    assert!(is_on_bits(&solver));
}

#[test]
fn an_smt_solver_takes_over_with_the_assertions() {
    let (x, y, real) = (int("x"), int("y"), Term::var("r", Sort::Real));
    for beyond in [y.below(&x), Term::and([y.below(&real), real.below(&x)])] {
        let mut solver = sat(&solvers());
        solver.assert(&x.below(&y));
        assert_eq!(solver.check_assuming(&[]), Ok(true));
        assert_eq!(solver.check_assuming(&[beyond]), Ok(false));
        assert_eq!(solver.core(), Ok(vec![0]));
        assert!(!is_on_bits(&solver));
    }
}

#[test]
fn a_hard_question_ends_with_its_stop() {
    let (mut solver, hard) = (sat(&solvers()), [pigeons()]);
    solver.resume(&Stop::never().with_budget(Work(30)));
    assert_eq!(solver.check_assuming(&hard), Err(Halt::Stopped));
    solver.resume(&Stop::never());
    solver.assert(&!&hard[0].conjuncts()[0]);
    assert_eq!(solver.check_assuming(&hard), Ok(false));
}

#[test]
fn arithmetic_suits_it_only_within_small_ranges() {
    let (x, next) = (int("x"), int("next"));
    let counting = next.equals(&(&x + &Term::int(1)));
    assert!(are_finite(&[&Term::or([next.equals(&x), x.above(&Term::int(1000))])]));
    assert!(are_finite(&[&Term::and([between(0, 5, &x), counting.clone()])]));
    assert!(!are_finite(&[&Term::and([between(0, 5000, &x), counting.clone()])]));
    assert!(!are_finite(&[&counting]));
    assert!(are_finite(&[&x]) && !are_finite(&[&(&x + &Term::int(1))]));
}
