//! Automata of random formulas, against the formulas' meaning on lassos.

use super::*;
use crate::formats::temporal::Operator::{self, *};
use crate::kernel::{Kind, Sort};
use fastrand::Rng;

/// A letter is a value of `x`, and one of three exclusive variables.
type Step = (i64, usize);

enum Written {
    Compare(Op, i64),
    Picked(usize),
    Connect(Op, Vec<Written>),
    Apply(Operator, Vec<Written>),
}

struct Vocabulary {
    x: Term,
    picks: Vec<Term>,
    operators: Operators,
}

impl Written {
    fn random(rng: &mut Rng, depth: usize) -> Written {
        let args = |rng: &mut Rng, count: usize| {
            let mut args = Vec::from_iter((0..count).map(|index| Written::random(rng, (depth - 1) >> index)));
            rng.shuffle(&mut args);
            args
        };
        match rng.u8(..3) {
            0 if depth == 0 => Written::Picked(rng.usize(..3)),
            _ if depth == 0 => Written::Compare(rng.choice([Op::Equal, Op::Less, Op::AtLeast]).unwrap(), rng.i64(0..3)),
            0 => {
                let op = rng.choice([Op::Not, Op::And, Op::Or, Op::Implies, Op::Equal]).unwrap();
                Written::Connect(op, args(rng, if op == Op::Not { 1 } else { 2 }))
            }
            _ => {
                let operator = rng.choice([Next, Eventually, Always, Until, WeakUntil, Release]).unwrap();
                Written::Apply(operator, args(rng, operator.arity()))
            }
        }
    }

    fn term(&self, vocabulary: &mut Vocabulary) -> Term {
        let mut terms = |args: &[Written]| Vec::from_iter(args.iter().map(|arg| arg.term(vocabulary)));
        match self {
            Written::Connect(op, args) => Term::of(*op, terms(args)),
            Written::Apply(operator, args) => {
                let args = terms(args);
                vocabulary.operators.apply(*operator, &args, "")
            }
            Written::Compare(op, value) => Term::of(*op, [vocabulary.x.clone(), Term::int(*value)]),
            Written::Picked(number) => vocabulary.picks[*number].clone(),
        }
    }

    /// At each position of a word whose last is followed by `back`.
    fn truths(&self, word: &[Step], back: usize) -> Vec<bool> {
        let (Written::Connect(_, args) | Written::Apply(_, args)) = self else {
            let holds = |&(x, pick): &Step| match *self {
                Written::Compare(op, value) => applied(op, x, value),
                _ => matches!(self, Written::Picked(number) if *number == pick),
            };
            return word.iter().map(holds).collect();
        };
        let [first, last] = [&args[0], &args[args.len() - 1]].map(|arg| arg.truths(word, back));
        let at = |start: usize| {
            let mut future = (start..word.len()).chain(back..word.len());
            match self {
                Written::Connect(op, _) => applied(*op, first[start].into(), last[start].into()),
                Written::Apply(Next, _) => first[future.nth(1).unwrap()],
                Written::Apply(Eventually, _) => future.any(|at| first[at]),
                Written::Apply(Always, _) => future.all(|at| first[at]),
                Written::Apply(Until, _) => future.find(|&at| last[at] || !first[at]).is_some_and(|at| last[at]),
                Written::Apply(WeakUntil, _) => future.find(|&at| last[at] || !first[at]).is_none_or(|at| last[at]),
                _ => future.find(|&at| first[at] || !last[at]).is_none_or(|at| last[at]),
            }
        };
        (0..word.len()).map(at).collect()
    }
}

fn applied(op: Op, left: i64, right: i64) -> bool {
    match op {
        Op::Not => left == 0,
        Op::And => left & right == 1,
        Op::Or => left | right == 1,
        Op::Implies => left <= right,
        Op::Less => left < right,
        Op::AtLeast => left >= right,
        _ => left == right,
    }
}

impl Vocabulary {
    fn new() -> Vocabulary {
        let picks = Vec::from_iter((0..3).map(|_| Term::var("pick", Sort::Bool)));
        Vocabulary { x: Term::var("x", Sort::Int), picks, operators: Operators::default() }
    }

    fn automaton(&mut self, written: &Written) -> Result<Automaton, TooLarge> {
        automaton(&written.term(self), &self.operators, std::slice::from_ref(&self.picks), super::ANY_SIZE)
    }

    fn value(&self, term: &Term, step: Step) -> i64 {
        let values = term.children().iter().map(|child| self.value(child, step));
        match term.kind() {
            Kind::Bool(holds) => (*holds).into(),
            Kind::Number(value, _) => value.to_i64().unwrap(),
            Kind::Apply(Op::Not, args) => 1 - self.value(&args[0], step),
            Kind::Apply(op, _) => values.reduce(|left, right| applied(*op, left, right).into()).unwrap(),
            _ if *term == self.x => step.0,
            _ => (*term == self.picks[step.1]).into(),
        }
    }

    fn accepts(&self, automaton: &Automaton, word: &[Step], back: usize) -> bool {
        let (mut seen, mut priorities, mut at) = (Set::default(), Vec::new(), (0, 0));
        while seen.insert(at) {
            let is_taken = |edge: &&Edge| self.value(&automaton.alphabet.formula(&edge.letters), word[at.1]) == 1;
            let [edge] = Vec::from_iter(automaton.states[at.0].edges.iter().filter(is_taken))[..] else {
                panic!("a letter takes no edge, or several")
            };
            priorities.push(edge.priority);
            at = (edge.target, if at.1 + 1 == word.len() { back } else { at.1 + 1 });
        }
        let is_even = priorities[seen.get_index_of(&at).unwrap()..].iter().min().unwrap().unwrap() % 2 == 0;
        assert!(automaton.states[at.0].verdict.is_none_or(|verdict| verdict == is_even));
        is_even
    }
}

#[test]
fn automata_accept_just_the_lassos_that_satisfy_their_formulas() {
    let count = std::env::var("MUNU_SEEDS").map_or(300, |count| count.parse().unwrap());
    let mut verdicts = [0; 2];
    for seed in 0..count {
        let (mut rng, mut vocabulary) = (Rng::with_seed(seed), Vocabulary::new());
        let written = Written::random(&mut rng, 2 + seed as usize % 3);
        let automaton = vocabulary.automaton(&written).unwrap_or_else(|_| panic!("seed {seed} is too large"));
        for _ in 0..12 {
            let word = Vec::from_iter((0..rng.usize(1..7)).map(|_| (rng.i64(-1..3), rng.usize(..3))));
            let back = rng.usize(..word.len());
            let holds = written.truths(&word, back)[0];
            assert_eq!(vocabulary.accepts(&automaton, &word, back), holds, "seed {seed} on {word:?}, back to {back}");
            verdicts[usize::from(holds)] += 1;
        }
    }
    assert!(verdicts.iter().all(|&each| each > 3 * count));
}

#[test]
fn recurring_goals_take_a_state_for_each_pair_of_goal_and_assumption() {
    let recurs = |atom| Written::Apply(Always, vec![Written::Apply(Eventually, vec![atom])]);
    let goals = || Written::Connect(Op::And, (0..12).map(|value| recurs(Written::Compare(Op::Equal, value))).collect());
    let assumptions = Written::Connect(Op::And, (0..2).map(|number| recurs(Written::Picked(number))).collect());
    let size = |written| Vocabulary::new().automaton(&written).unwrap().states.len();
    assert_eq!(size(goals()), 12);
    assert_eq!(size(Written::Connect(Op::Implies, vec![assumptions, goals()])), 24);
}
