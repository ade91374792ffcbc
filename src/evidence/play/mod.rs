//! Plays the strategy that a witness holds.
//!
//! A *round* leads from the query or a claim, through the equations that have no claim, to the next claims.
//! `outline` reads a round off the kernel's obligation and the choices under which it was checked. `visit` plays it
//! at given values, and `course` strings visits together and folds those that repeat.

mod course;
mod outline;
mod round;
mod visit;

pub(super) use course::{Advance, Course};
pub(super) use round::{Node, NodeId, Place, Reading, Round, picked};
pub(super) use visit::{Leaving, Position, Visit};

use super::lacking;
use crate::base::Halt;
use crate::kernel::{self, Claim, Rules, Witness};
use crate::logic::{Lowering, Map, Model, Substitution, Term, Value, lower};
use std::rc::Rc;

/// A witness, ready to be played. Its rounds are made when they are first needed.
pub(super) struct Playbook<'a> {
    pub problem: &'a kernel::Problem,
    pub witness: &'a Witness,
    pub rules: Rules<'a>,
    pub claims: Rc<[Claim<Term>]>,
    /// The constants to which the witness gives a value, with that value.
    fixed: Map<Term, Term>,
    /// The others, for all of whose values the witness holds.
    pub open: Vec<Term>,
    lowering: Lowering,
    rounds: Map<Option<usize>, Rc<Round>>,
}

impl<'a> Playbook<'a> {
    pub fn new(problem: &'a kernel::Problem, witness: &'a Witness) -> Result<Playbook<'a>, Halt> {
        if !witness.lemmas.is_empty() {
            return Err(lacking("the witness rests on lemmas, which cannot be played"));
        }
        let rules = Rules::new(problem, witness).map_err(|why| lacking(&why))?;
        let (mut lowering, mut fixed, mut open) = (Lowering::default(), Map::default(), Vec::new());
        for constant in &problem.constants {
            match witness.values.get(constant) {
                Some(value) => drop(fixed.insert(lowering.term(constant), lowering.term(value))),
                None => open.push(lowering.term(constant)),
            }
        }
        let mut values: Substitution = fixed.clone().into_iter().collect();
        let claim = |claim: &Claim| {
            let claim = lowering.claim(claim);
            let measure = claim.measure.iter().map(|level| values.apply_all(level)).collect();
            Claim { region: values.apply(&claim.region), measure, ..claim }
        };
        let claims = witness.claims.iter().map(claim).collect();
        Ok(Playbook { problem, witness, rules, claims, fixed, open, lowering, rounds: Map::default() })
    }

    /// That of a claim, or with `None` of the query.
    pub fn round(&mut self, claim: Option<usize>) -> Rc<Round> {
        if !self.rounds.contains_key(&claim) {
            let mut lowering = std::mem::take(&mut self.lowering);
            let round = outline::round(self, claim, &mut lowering);
            self.lowering = lowering;
            self.rounds.insert(claim, Rc::new(round));
        }
        self.rounds[&claim].clone()
    }

    /// The values at which it is played. A constant that the witness leaves open gets a default.
    pub fn constants(&self) -> Model {
        let value = |var: &Term| {
            self.fixed.get(var).and_then(Term::as_value_or_closed_form).unwrap_or(Value::default_of(var.sort()))
        };
        self.problem.constants.iter().map(lower).map(|var| (var.clone(), value(&var))).collect()
    }
}
