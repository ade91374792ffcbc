//! Proposes what needs no search: the property with the user's invariants, the user's suggestions, or some unfolding.

use crate::base::{Halt, Stop, Work, unless_unknown};
use crate::kernel::{Method, Rules, Term, Witness};
use crate::logic::{Problem, needs_instances};
use crate::model::first_order::{Compiler, Grounder, Proposal, Proposer, Protocol, Universe, Watch};
use crate::solve::Solvers;
use std::sync::Arc;

/// For the search for a small counterexample to induction, which spares the kernel a query that may never end.
const REFUTATION: Work = Work(100);
const SMALL: usize = 2;
const UNFOLDINGS: [usize; 4] = [1, 2, 4, 8];
/// For the check of a guess that the user has not made.
const GUESS: Work = Work(1000);

#[derive(Default)]
pub struct Offered {
    /// Whether it only seconds a likely proof, so that two solvers share its check.
    is_second: bool,
    /// Those not yet proposed, the next one last.
    proposals: Option<Vec<Proposal>>,
}

impl Offered {
    pub fn second() -> Offered {
        Offered { is_second: true, proposals: None }
    }
}

impl Proposer for Offered {
    fn propose(&mut self, problem: &Problem, _: &Solvers, stop: &Stop) -> Result<Option<Proposal>, Halt> {
        if self.proposals.is_none() {
            self.proposals = Some(proposals(problem, self.is_second, stop)?.into_iter().rev().collect());
        }
        Ok(self.proposals.as_mut().and_then(Vec::pop))
    }
}

fn proposals(problem: &Problem, is_second: bool, stop: &Stop) -> Result<Vec<Proposal>, Halt> {
    let proposal = |witness, patience| Proposal { instance: None, witness, patience };
    if let Some(protocol) = Protocol::of(problem) {
        let witness = protocol.proof(&protocol.conjuncts_of(&problem.hints));
        let holds = match unless_unknown(holds_when_small(&protocol, &witness, &stop.with_budget(REFUTATION)), None) {
            Err(Halt::Stopped) => stop.check().map(|()| Some(true))?,
            outcome => outcome?,
        };
        return Ok(Vec::from_iter(holds.unwrap_or(!is_second).then(|| proposal(witness, None))));
    }
    if is_second {
        return Ok(Vec::new());
    }
    let suggested = Witness { claims: problem.hints.clone(), ..Witness::new(true, Method::Parity) };
    let mut all = Vec::from_iter(Rules::new(problem, &suggested).is_ok().then(|| proposal(suggested.clone(), None)));
    // No unfolding proves a property of a system's runs, and a game has an engine for it.
    if needs_instances(problem) && Watch::of(problem).is_none() {
        all.extend(UNFOLDINGS.map(|unfold| proposal(Witness::new(true, Method::Equational { unfold }), Some(GUESS))));
    }
    Ok(all)
}

/// `None` where there are numbers, since a window may hide what a quantifier needs.
fn holds_when_small(protocol: &Protocol, witness: &Witness, stop: &Stop) -> Result<Option<bool>, Halt> {
    let (Compiler { signature, .. }, _) = Compiler::new(protocol)?;
    if witness.claims.is_empty() || signature.has_numbers() {
        return Ok(None);
    }
    breaks_within(protocol, &witness.claims[0].region, SMALL, stop).map(|breaks| Some(!breaks))
}

/// Whether the start or a step breaks the invariant in the universe of this bound.
pub fn breaks_within(protocol: &Protocol, invariant: &Term, bound: usize, stop: &Stop) -> Result<bool, Halt> {
    let (mut compiler, system) = Compiler::new(protocol)?;
    let invariant = compiler.formula(invariant)?;
    let signature = Arc::new(compiler.signature);
    let mut grounder = Grounder::new(&Arc::new(Universe::new(&signature, signature.bounds(bound))?), &system);
    let (now, next) = (grounder.first.clone(), grounder.new_frame());
    let (before, after) = (grounder.holds(&invariant, &now), grounder.holds(&invariant, &next));
    let (starts, steps) = (grounder.starts(&system), grounder.steps(&system, [&now, &next]));
    Ok(grounder.solve(&[starts, !before], stop)? || grounder.solve(&[before, steps, !after], stop)?)
}
