//! Random protocols over a declared sort, as scripts and as `.pyv` files, against brute force on sizes 1 to 3.

use super::{assert_floor, seeds};
use crate::base::{Stop, Work};
use crate::formats::problem;
use crate::kernel::graph::closure;
use crate::portfolio::Settings;
use crate::portfolio::tests::{deterministic, solver};
use fastrand::Rng;

const LARGEST: usize = 3;
const RELATIONS: [&str; 2] = ["p", "q"];
/// The first is a mutable constant, the second an action's parameter, and the rest are bound in this order.
const NAMES: [&str; 5] = ["c", "n", "x", "y", "z"];

/// The numbers are positions in `RELATIONS` and `NAMES`.
enum Formula {
    Holds(usize, usize),
    Same(usize, usize),
    Not(Box<Formula>),
    /// A conjunction if `true`, and else a disjunction.
    Junction(bool, Box<[Formula; 2]>),
    /// A `forall` if `true`, and else an `exists`.
    Bind(bool, usize, Box<Formula>),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct State {
    relations: [[bool; LARGEST]; 2],
    constant: usize,
}

impl Formula {
    fn random(rng: &mut Rng, scope: &[usize], depth: usize) -> Formula {
        let unused = scope.iter().max().map_or(0, |last| last + 1).max(2);
        let name = |rng: &mut Rng| scope[rng.usize(..scope.len())];
        match rng.usize(..if depth == 0 { 3 } else { 9 }) {
            0 | 1 => Formula::Holds(rng.usize(..2), name(rng)),
            2 => Formula::Same(name(rng), name(rng)),
            3 | 4 => Formula::Not(Box::new(Formula::random(rng, scope, depth - 1))),
            5 if unused < NAMES.len() => Formula::Bind(
                rng.bool(),
                unused,
                Box::new(Formula::random(rng, &[scope, &[unused]].concat(), depth - 1)),
            ),
            _ => Formula::Junction(rng.bool(), Box::new([(); 2].map(|()| Formula::random(rng, scope, depth - 1)))),
        }
    }

    fn holds(&self, state: &State, size: usize, mut values: [usize; 5]) -> bool {
        values[0] = state.constant;
        match self {
            Formula::Holds(relation, name) => state.relations[*relation][values[*name]],
            Formula::Same(one, other) => values[*one] == values[*other],
            Formula::Not(inner) => !inner.holds(state, size, values),
            Formula::Junction(is_all, parts) => {
                parts.iter().all(|part| part.holds(state, size, values) == *is_all) == *is_all
            }
            Formula::Bind(is_all, name, body) => {
                let agrees = |element| {
                    values[*name] = element;
                    body.holds(state, size, values) == *is_all
                };
                (0..size).all(agrees) == *is_all
            }
        }
    }

    /// In a script, and in a `.pyv` file.
    fn texts(&self) -> [String; 2] {
        match self {
            Formula::Holds(relation, name) => {
                let (relation, name) = (RELATIONS[*relation], NAMES[*name]);
                [format!("(select {relation} {name})"), format!("{relation}({name})")]
            }
            Formula::Same(one, other) => {
                let (one, other) = (NAMES[*one], NAMES[*other]);
                [format!("(= {one} {other})"), format!("({one} = {other})")]
            }
            Formula::Not(inner) => {
                let [script, pyv] = inner.texts();
                [format!("(not {script})"), format!("!{pyv}")]
            }
            Formula::Junction(is_all, parts) => {
                let ([left, right], (word, sign)) =
                    (parts.each_ref().map(Formula::texts), if *is_all { ("and", '&') } else { ("or", '|') });
                [format!("({word} {} {})", left[0], right[0]), format!("({} {sign} {})", left[1], right[1])]
            }
            Formula::Bind(is_all, name, body) => {
                let ([script, pyv], word, name) =
                    (body.texts(), if *is_all { "forall" } else { "exists" }, NAMES[*name]);
                [format!("({word} (({name} S)) {script})"), format!("({word} {name}: s. {pyv})")]
            }
        }
    }
}

/// Action k gives relation k a new value at each `x`, and the last one moves the constant to `n`.
struct Protocol {
    guards: [Formula; 3],
    updates: [Formula; 2],
    /// It must hold of all `x` and `y`.
    safety: Formula,
}

impl Protocol {
    fn random(seed: u64) -> Protocol {
        let rng = &mut Rng::with_seed(seed);
        let guards = [(); 3].map(|()| Formula::random(rng, &[0, 1], 2));
        let updates = [(); 2].map(|()| Formula::random(rng, &[0, 1, 2], 2));
        // So it holds at the start.
        let excuse = Formula::Not(Box::new(Formula::Holds(rng.usize(..2), 2)));
        Protocol {
            guards,
            updates,
            safety: Formula::Junction(false, Box::new([excuse, Formula::random(rng, &[0, 2, 3], 2)])),
        }
    }

    fn successors(&self, state: State, size: usize) -> Vec<State> {
        let steps = (0..size).flat_map(|n| (0..3).map(move |action| (n, action)));
        let taken = |(n, action): (usize, usize)| {
            let mut next = state;
            match self.updates.get(action) {
                Some(update) => {
                    (0..size).for_each(|x| next.relations[action][x] = update.holds(&state, size, [0, n, x, 0, 0]))
                }
                None => next.constant = n,
            }
            next
        };
        steps.filter(|&(n, action)| self.guards[action].holds(&state, size, [0, n, 0, 0, 0])).map(taken).collect()
    }

    fn smallest_bug(&self) -> Option<usize> {
        (1..=LARGEST).find(|&size| {
            let starts = (0..size).map(|constant| State { relations: Default::default(), constant });
            let is_safe = |state: &State| {
                (0..size * size).all(|pair| self.safety.holds(state, size, [0, 0, pair / size, pair % size, 0]))
            };
            !closure(starts, |state| self.successors(state, size)).iter().all(is_safe)
        })
    }

    fn texts(&self) -> [String; 2] {
        let (guards, safety) = (self.guards.each_ref().map(Formula::texts), self.safety.texts());
        let mut script = "(declare-sort S 0) (declare-system M ((p (Array S Bool)) (q (Array S Bool)) (c S))
            (forall ((x S)) (not (or (select p x) (select q x)))))\n"
            .to_owned();
        let mut pyv =
            "sort s mutable relation p(s) mutable relation q(s) mutable constant c: s init !p(X) & !q(X)\n".to_owned();
        for ((relation, guard), update) in
            RELATIONS.iter().zip(&guards).zip(self.updates.each_ref().map(Formula::texts))
        {
            script += &format!(
                "(define-action M set-{relation} ((n S)) {} (({relation} (lambda ((x S)) {}))))\n",
                guard[0], update[0]
            );
            pyv += &format!(
                "transition set_{relation}(n: s) modifies {relation} {} & (forall x. new({relation}(x)) <-> {})\n",
                guard[1], update[1]
            );
        }
        script += &format!("(define-action M move ((n S)) {} ((c n)))\n", guards[2][0]);
        script += &format!("(check-property M (always (forall ((x S) (y S)) {})))", safety[0]);
        pyv += &format!(
            "transition move(n: s) modifies c {} & new(c) = n\nsafety forall x: s, y: s. {}",
            guards[2][1], safety[1]
        );
        [script, pyv]
    }
}

/// Of so many protocols in each language, this many must get a verdict. A bug must be shown at its smallest size.
pub(super) fn assert_solves(settings: &Settings, count: u64, floor: usize) {
    let (solver, mut solved) = (solver(), 0);
    for protocol in seeds(count).map(Protocol::random) {
        let smallest = protocol.smallest_bug();
        for text in protocol.texts() {
            let outcome = solver.check(&problem(&text), settings, &Stop::never().with_budget(Work(1500)));
            let Ok(verdict) = outcome.answer else { continue };
            let size = verdict.problem().vocabulary.sizes.values().copied().next();
            assert_eq!(size.is_none(), verdict.is_valid(), "{text}");
            assert_eq!(size.filter(|&size| size <= LARGEST), smallest, "{text}");
            solved += 1;
        }
    }
    assert_floor(&format!("{:?} on declared sorts", settings.engines), solved, floor);
}

#[test]
fn protocols_over_a_declared_sort_get_their_verdict() {
    assert_solves(&deterministic(), 16, 30);
}
