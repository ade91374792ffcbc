//! Follows a formula in Σ2 along a word.
//!
//! The *rest* is what the formula asks of the word from here on, as a Boolean combination of subformulas. The formula
//! holds just if, from some position on, the rest holds by its safety formulas alone. So the tracker makes an
//! *attempt* at that, and when the attempt fails it starts a new one. This is the breakpoint construction of Miyano
//! and Hayashi, "Alternating Finite Automata on ω-Words" (1984).

use super::formula::{Formula, Formulas, Node};
use super::{Alphabet, fold, restricted};
use crate::kernel::Map;
use crate::syntax::{checkpoint, deep};
use biodivine_lib_bdd::{Bdd, BddVariable};
use std::rc::Rc;

/// A position in [`Trackers::states`].
pub(super) type Tracker = usize;

pub(super) struct Trackers<'a> {
    formulas: &'a Formulas,
    alphabet: &'a Alphabet,
    /// The rest and the attempt. After the letters, the diagrams have a variable for each formula.
    states: Map<[Bdd; 2], Option<Rc<Moves>>>,
    unfolded: Map<Formula, Bdd>,
}

pub(super) struct Moves {
    /// Each with the letters that lead to it.
    pub successors: Vec<(Bdd, Tracker)>,
    /// The letters on which the attempt fails.
    pub failing: Bdd,
}

impl<'a> Trackers<'a> {
    pub fn new(formulas: &'a Formulas, alphabet: &'a Alphabet) -> Trackers<'a> {
        Trackers { formulas, alphabet, states: Map::default(), unfolded: Map::default() }
    }

    pub fn start(&mut self, formula: Formula) -> Tracker {
        let rest = self.owed(formula);
        let attempt = self.safe_part(&rest);
        self.number([rest, attempt])
    }

    /// Whether the formula is true, or false, however the word goes on.
    pub fn verdict(&self, tracker: Tracker) -> Option<bool> {
        let [rest, attempt] = &self.states.keys()[tracker];
        rest.as_bool().or(attempt.is_true().then_some(true))
    }

    pub fn moves(&mut self, tracker: Tracker) -> Rc<Moves> {
        if let Some(known) = &self.states[tracker] {
            return known.clone();
        }
        let is_owed = |variable: BddVariable| variable.to_index() >= self.alphabet.letters.len();
        let [rest, attempt] = self.states.keys()[tracker].clone().map(|now| self.after_a_letter(&now));
        let failing = attempt.exists_trigger(is_owed).not();
        let next = [rest.clone(), Bdd::if_then_else(&failing, &self.safe_part(&rest), &attempt)];

        let (mut successors, mut left) = (Vec::new(), self.alphabet.possible.clone());
        while let Some(step) = left.sat_witness() {
            checkpoint();
            let letters = &step.to_values()[..self.alphabet.letters.len()];
            let state = next.each_ref().map(|each| restricted(each, letters));
            let alike = next[0].iff(&state[0]).and(&next[1].iff(&state[1])).for_all_trigger(is_owed);
            left = left.and_not(&alike);
            successors.push((alike, self.number(state)));
        }
        self.states[tracker].insert(Rc::new(Moves { successors, failing })).clone()
    }

    fn number(&mut self, state: [Bdd; 2]) -> Tracker {
        let entry = self.states.entry(state);
        let number = entry.index();
        entry.or_default();
        number
    }

    /// That the formula holds from the next position on.
    fn owed(&self, formula: Formula) -> Bdd {
        let variables = &self.alphabet.variables;
        match self.formulas.node(formula) {
            Node::Bool(holds) => self.constant(holds),
            Node::And(a, b) => deep(|| self.owed(a).and(&self.owed(b))),
            Node::Or(a, b) => deep(|| self.owed(a).or(&self.owed(b))),
            _ => variables.mk_var(BddVariable::from_index(self.alphabet.letters.len() + formula)),
        }
    }

    fn constant(&self, holds: bool) -> Bdd {
        if holds { self.alphabet.variables.mk_true() } else { self.alphabet.variables.mk_false() }
    }

    /// What the formula asks of this letter, and of the word after it.
    fn unfold(&mut self, formula: Formula) -> Bdd {
        if let Some(known) = self.unfolded.get(&formula) {
            return known.clone();
        }
        let unfolded = deep(|| match self.formulas.node(formula) {
            _ if self.formulas.ignores_prefixes(formula) => self.owed(formula),
            Node::Bool(holds) => self.constant(holds),
            Node::Letter(letter, holds) => self.alphabet.variables.mk_literal(BddVariable::from_index(letter), holds),
            Node::And(a, b) => self.unfold(a).and(&self.unfold(b)),
            Node::Or(a, b) => self.unfold(a).or(&self.unfold(b)),
            Node::Next(later) => self.owed(later),
            Node::Until(a, b) => self.unfold(b).or(&self.unfold(a).and(&self.owed(formula))),
            Node::Release(a, b) => self.unfold(b).and(&self.unfold(a).or(&self.owed(formula))),
        });
        self.unfolded.insert(formula, unfolded.clone());
        unfolded
    }

    fn after_a_letter(&mut self, owed: &Bdd) -> Bdd {
        let alphabet = self.alphabet;
        substituted(owed, alphabet, |formula| self.unfold(formula))
    }

    /// Implies what is owed, by safety formulas. Of `F G a` that leaves `G a`.
    fn safe_part(&self, owed: &Bdd) -> Bdd {
        substituted(owed, self.alphabet, |formula| match self.formulas.node(formula) {
            _ if self.formulas.class(formula).pi == 1 => self.owed(formula),
            Node::Until(_, always) if self.formulas.ignores_prefixes(formula) => self.owed(always),
            _ => self.constant(false),
        })
    }
}

/// Replaces the variable of each formula, and keeps the letters.
fn substituted(diagram: &Bdd, alphabet: &Alphabet, mut replace: impl FnMut(Formula) -> Bdd) -> Bdd {
    fold(diagram, [alphabet.variables.mk_false(), alphabet.variables.mk_true()], |variable, low, high| {
        checkpoint();
        let formula = variable.to_index().checked_sub(alphabet.letters.len());
        Bdd::if_then_else(&formula.map_or_else(|| alphabet.variables.mk_var(variable), &mut replace), high, low)
    })
}
