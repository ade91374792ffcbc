//! Derivations by testing: runs the relations as functions on random inputs, until a goal's premises hold.
//!
//! The calls of that run are the facts. Here a recursion need not be structural, since a test that takes too long is dropped.

use super::decision::Meaning;
use super::goals::Goals;
use super::matching::as_call;
use super::prove::Knowledge;
use super::recognise::{Purpose, meanings};
use super::testing::{Call, Tester};
use crate::base::{Halt, Stop};
use crate::kernel::{Claim, Method, Witness};
use crate::logic::{Literal, Map, Pred, Problem, Term, raise};
use crate::model::first_order::{Proposal, Proposer};
use crate::solve::Solvers;

/// Each has new values, up to the next of these sizes.
const ROUNDS: usize = 600;
const SIZES: [usize; 6] = [2, 3, 4, 6, 9, 14];
/// A function may be undefined where a test ran it, and then the kernel refuses the facts.
const MOST_PROPOSALS: usize = 3;

#[derive(Default)]
pub struct Tests {
    program: Option<(Knowledge, Map<Pred, Meaning>, Goals)>,
    round: usize,
    proposals: usize,
}

impl Proposer for Tests {
    fn propose(&mut self, problem: &Problem, _: &Solvers, stop: &Stop) -> Result<Option<Proposal>, Halt> {
        if self.program.is_none() {
            let mut knowledge = Knowledge::default();
            let meanings = meanings(problem, Purpose::Running, &mut knowledge, stop)?;
            let goals = Goals::new(problem, &meanings, &knowledge.theory)?;
            self.program = Some((knowledge, meanings, goals));
        }
        let (knowledge, meanings, goals) = self.program.as_ref().expect("made above");
        while self.round < ROUNDS && self.proposals < MOST_PROPOSALS {
            stop.check()?;
            let mut tester = Tester::new(self.round as u64, SIZES[self.round % SIZES.len()]);
            self.round += 1;
            if let Some(calls) = goals.of_query().find_map(|denial| tester.satisfying_calls(denial, &knowledge.theory))
            {
                self.proposals += 1;
                return Ok(Some(Proposal { instance: None, witness: witness(&calls, meanings), patience: None }));
            }
        }
        Ok(None)
    }
}

/// A claim for each fact, whose measure is its position. The calls come after those that they made.
fn witness(calls: &[Call], meanings: &Map<Pred, Meaning>) -> Witness {
    let mut witness = Witness::new(false, Method::Parity);
    for (&pred, meaning) in meanings {
        let Some((symbol, _)) = as_call(&meaning.value).filter(|_| meaning.is_recursive) else { continue };
        let claim = |region: Term, position: usize| Claim {
            literal: Literal { pred, positive: true },
            params: meaning.params.iter().map(raise).collect(),
            ghosts: Vec::new(),
            region: raise(&region),
            measure: vec![vec![raise(&Term::int(position as i64))]],
        };
        let fact = |(position, call): (usize, &Call)| {
            let gives = meaning.output.map_or(call.value.clone(), |output| meaning.params[output].equals(&call.value));
            claim(Term::and(Term::equalities(&meaning.inputs(), &call.args).chain([gives])), position)
        };
        let facts = Vec::from_iter(calls.iter().enumerate().filter(|(_, call)| call.symbol == symbol).map(fact));
        witness.claims.extend(if facts.is_empty() { vec![claim(Term::bool(false), 0)] } else { facts });
    }
    witness
}
