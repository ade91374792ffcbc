//! From linear temporal logic to a deterministic parity automaton.
//!
//! 1. `formula` reads the property in negation normal form, over *letters*: its largest parts about one step.
//! 2. `normalise` makes it a Boolean combination of formulas that alternate `until` and `release` at most once.
//!    Safety, reachability and `G F` conditions already are such, and pass unchanged.
//! 3. `tracker` follows one such formula along a word, and *fails* infinitely often just if it is false.
//! 4. `product` runs the trackers together.
//! 5. `zielonka` turns the condition on their failures into priorities.
//!
//! Sets of letters are decision diagrams. The only optimisations are the equivalences in `rewrite`, and `conflicts`,
//! which finds letters that cannot hold together.

mod conflicts;
mod formula;
mod normalise;
mod product;
mod rewrite;
#[cfg(test)]
mod tests;
mod tracker;
mod zielonka;

use super::temporal::Operators;
use crate::kernel::{Op, Set, Term};
use biodivine_lib_bdd::{Bdd, BddVariable, BddVariableSet};
use formula::Formulas;

/// It starts in state 0. A word is accepted if the lowest priority that recurs is even.
pub struct Automaton {
    pub alphabet: Alphabet,
    pub states: Vec<State>,
}

pub struct State {
    /// Whether all words from here are accepted, or none. Such a state leads to itself.
    pub verdict: Option<bool>,
    /// Each possible letter takes just one.
    pub edges: Vec<Edge>,
}

pub struct Edge {
    pub letters: Bdd,
    /// `None` if the edge lies on no cycle.
    pub priority: Option<usize>,
    pub target: usize,
}

/// The letters are the first variables of the diagrams.
pub struct Alphabet {
    letters: Set<Term>,
    variables: BddVariableSet,
    /// That just one letter of each exclusive group holds.
    one_of_each: Bdd,
    /// It holds of every step that can occur.
    possible: Bdd,
}

/// The automaton, or a step on the way to it, would pass a limit.
#[derive(Debug)]
pub struct TooLarge;

/// No limit on the nodes of a diagram.
pub const ANY_SIZE: usize = usize::MAX;

/// In each of the `exclusive` groups of Boolean variables, just one holds at every step.
pub fn automaton(
    property: &Term,
    operators: &Operators,
    exclusive: &[Vec<Term>],
    largest_diagram: usize,
) -> Result<Automaton, TooLarge> {
    let mut formulas = Formulas::default();
    let written = formulas.read(property, operators, exclusive);
    let normal = normalise::normalised(written, &mut formulas)?;
    let combination = product::Combination::of(normal, &mut formulas)?;
    let count = u16::try_from(formulas.letters.len() + formulas.count()).ok().filter(|&count| count < u16::MAX - 1);
    let variables = BddVariableSet::new_anonymous(count.ok_or(TooLarge)?);
    let alphabet = Alphabet::new(formulas.letters.clone(), variables, exclusive);
    let states = zielonka::with_priorities(&combination.product(&formulas, &alphabet, largest_diagram)?, &alphabet)?;
    Ok(Automaton { alphabet, states })
}

impl Alphabet {
    fn new(letters: Set<Term>, variables: BddVariableSet, exclusive: &[Vec<Term>]) -> Alphabet {
        let mut alphabet =
            Alphabet { letters, one_of_each: variables.mk_true(), possible: variables.mk_true(), variables };
        for group in exclusive {
            let members = Vec::from_iter(group.iter().map(|letter| alphabet.variable(letter)));
            alphabet.one_of_each = alphabet.one_of_each.and(&alphabet.variables.mk_sat_exactly_k(1, &members));
        }
        alphabet.possible = conflicts::possible(&alphabet);
        alphabet
    }

    pub fn nothing(&self) -> Bdd {
        self.variables.mk_false()
    }

    pub fn is_possible(&self, letters: &Bdd) -> bool {
        meets(letters, &self.possible)
    }

    /// What is left of the set once just this letter of an exclusive group holds.
    pub fn given<'a>(&self, letters: &Bdd, group: impl Iterator<Item = &'a Term>, holding: &Term) -> Bdd {
        restricted(letters, &Vec::from_iter(group.map(|letter| (self.variable(letter), letter == holding))))
    }

    /// That a step is in the set.
    pub fn formula(&self, letters: &Bdd) -> Term {
        let (always, never) = (Term::bool(true), Term::bool(false));
        fold(letters, [never.clone(), always.clone()], |variable, low, high| {
            let letter = &self.letters[variable.to_index()];
            let cases = [(letter.clone(), high, low), (letter.negation(), low, high)];
            let case = |(test, own, other): (Term, &Term, &Term)| match (*own == always, *other == always) {
                (true, _) => test,
                (_, true) => own.clone(),
                _ => Term::of(Op::And, [test, own.clone()]),
            };
            Term::of(Op::Or, cases.into_iter().filter(|(_, own, _)| **own != never).map(case))
        })
    }

    fn variable(&self, letter: &Term) -> BddVariable {
        BddVariable::from_index(self.letters.get_index_of(letter).expect("a letter"))
    }
}

/// Builds a value from the leaves up. `node` gets a variable, and the values for its being false and true.
fn fold<T: Clone>(diagram: &Bdd, leaves: [T; 2], mut node: impl FnMut(BddVariable, &T, &T) -> T) -> T {
    let mut values = Vec::from(leaves);
    for pointer in diagram.pointers().skip(2) {
        let [low, high] = [diagram.low_link_of(pointer), diagram.high_link_of(pointer)];
        values.push(node(diagram.var_of(pointer), &values[low.to_index()], &values[high.to_index()]));
    }
    values.swap_remove(diagram.root_pointer().to_index())
}

/// With the variables fixed. Unlike `Bdd::restrict` it promises the one layout by which equal diagrams are recognised.
fn restricted(diagram: &Bdd, values: &[(BddVariable, bool)]) -> Bdd {
    let result = diagram.restrict(values);
    result.and(&result)
}

/// Whether the sets have a common member. Unlike `Bdd::and`, this stops at the first.
fn meets(one: &Bdd, other: &Bdd) -> bool {
    let (mut pending, mut seen) = (vec![[one.root_pointer(), other.root_pointer()]], Set::default());
    while let Some(pair @ [left, right]) = pending.pop() {
        if left.is_zero() || right.is_zero() || !seen.insert(pair) {
            continue;
        }
        if left.is_one() || right.is_one() {
            return true;
        }
        let first = one.var_of(left).min(other.var_of(right));
        let children = |diagram: &Bdd, node| match diagram.var_of(node) == first {
            true => [diagram.low_link_of(node), diagram.high_link_of(node)],
            false => [node; 2],
        };
        pending.extend(children(one, left).into_iter().zip(children(other, right)).map(<[_; 2]>::from));
    }
    false
}
