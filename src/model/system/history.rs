//! A proof by k-induction as an ordinary region, whose ghosts remember the last k - 1 calls.

use super::GameSystem;
use crate::game::{NodeId, Proof};
use crate::logic::{Map, Substitution, Term, default_value};

/// The ghosts for one earlier call.
struct EarlierCall {
    caller: Vec<Term>,
    /// For the locals of the step.
    picks: Vec<Term>,
}

impl GameSystem {
    /// Whether ghosts can remember a call. They cannot if the step has a local that the runner does not pick.
    pub fn has_history(&self) -> bool {
        self.system.locals_of(&self.system.step).iter().all(|local| self.picks.contains_key(local))
    }

    /// The opponent's proof from a property of the [oriented](GameSystem::oriented) system that excludes its goal.
    ///
    /// Within the inductive `invariant`, the property must hold in the first `depth` states of each run, and after any
    /// `depth` states in which it held. Unless the system is backward, `initial` has its initial states, with no local.
    pub fn induction_proof(&self, initial: &Term, invariant: &Term, property: &Term, depth: usize) -> Proof {
        let (system, locals) = (&self.system, self.system.locals_of(&self.system.step));
        let copies = |vars: &[Term]| Vec::from_iter(vars.iter().map(Term::fresh_copy));
        let calls =
            Vec::from_iter((1..depth).map(|_| EarlierCall { caller: copies(&system.vars), picks: copies(&locals) }));

        // The region is built from the oldest state to the present one.
        let states = Vec::from_iter([&system.vars].into_iter().chain(calls.iter().map(|call| &call.caller)));
        let own = if self.is_backward { property.negated() } else { Term::and([invariant, property].map(Term::nnf)) };
        let mut region = system.at(&own, states[depth - 1]);
        let step_vars = [&system.both_states()[..], &locals].concat();
        for (call, &state) in calls.iter().zip(&states).rev() {
            let step =
                Substitution::new(&step_vars, &[&call.caller[..], state, &call.picks].concat()).apply(&system.step);
            let was_called = Term::and([step, region]);
            region = match self.is_backward {
                // The property fails within so many of the user's steps.
                true => Term::or([system.at(&own, state), was_called]),
                // It has held for so many steps, or since the start.
                false => Term::and([system.at(&own, state), Term::or([system.at(initial, state), was_called])]),
            };
        }
        if self.is_backward {
            region = Term::or([invariant.negated(), region]);
        }

        let mentioned = region.free_vars();
        let all_ghosts = calls.iter().flat_map(|call| call.caller.iter().chain(&call.picks));
        let ghosts = Vec::from_iter(all_ghosts.filter(|ghost| mentioned.contains(*ghost)).cloned());
        let mut proof = self.region_proof(&region, ghosts.clone(), &[]);
        if !ghosts.is_empty() {
            proof.handovers = self.params.indices().map(|node| self.handover(node, &calls, &locals)).collect();
        }
        proof
    }

    /// A call from the node becomes the latest one, and each of the others grows a step older.
    fn handover(&self, node: NodeId, calls: &[EarlierCall], locals: &[Term]) -> Map<Term, Term> {
        let pick = |local: &Term| self.picks.get(local).cloned().unwrap_or_else(|| default_value(local.sort()));
        let latest =
            EarlierCall { caller: self.state_of(node, &self.params[node]), picks: locals.iter().map(pick).collect() };
        let terms = |call: &EarlierCall| [&call.caller[..], &call.picks].concat();
        calls.iter().flat_map(terms).zip([&latest].into_iter().chain(calls).flat_map(terms)).collect()
    }
}
