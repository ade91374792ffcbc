//! Bounded model checking: asks for a path to the goal, and for a fair lasso, at growing depths.
//!
//! After Biere, Cimatti, Clarke and Zhu, "Symbolic Model Checking without BDDs" (1999). A lasso with fewer steps than
//! the depth can be unrolled to it. So munu skips depths, and gives up on one that is slow.

use super::path::Repetition;
use super::unrolling::{DEEPEST, LassoUnrolling, next_positions};
use super::{Advance, Source};
use crate::base::{Halt, Stop, Work, unless_unknown};
use crate::game::Proof;
use crate::logic::Term;
use crate::model::system::{GameSystem, state_in};
use crate::solve::Solvers;
use std::ops::Range;
use std::sync::Arc;

/// A query is given up after this much for each step.
const QUERY_PER_STEP: Work = Work(60);

pub(super) struct BoundedSearch {
    game: Arc<GameSystem>,
    unrolling: LassoUnrolling,
    /// Shifts do not help to reach the goal, so with them this is `false`.
    goal: Term,
    /// Those of the steps that the next advance adds.
    positions: Range<usize>,
}

impl BoundedSearch {
    pub fn new(
        game: &Arc<GameSystem>,
        repetition: Repetition,
        solvers: &Solvers,
        stop: &Stop,
    ) -> Result<BoundedSearch, Halt> {
        let (mut unrolling, system) = (LassoUnrolling::new(game, repetition, solvers, stop)?, &game.system);
        unrolling.smt.assert(&unrolling.path.at(0, &system.initial));
        let goal = if repetition == Repetition::Exact { system.goal.clone() } else { Term::bool(false) };
        Ok(BoundedSearch { game: game.clone(), unrolling, goal, positions: 0..1 })
    }
}

impl Source for BoundedSearch {
    fn advance(&mut self, stop: &Stop) -> Result<Advance, Halt> {
        self.unrolling.smt.resume(stop);
        self.unrolling.smt.set_limit(Some(QUERY_PER_STEP.times(self.positions.end as u64)));
        let mut is_settled = true;
        for search in [BoundedSearch::path_to_goal, BoundedSearch::lasso] {
            match unless_unknown(search(self).map(Some), None)? {
                Some(Some(proof)) => return Ok(Advance::Proved(proof)),
                answer => is_settled &= answer.is_some(),
            }
        }
        if is_settled {
            stop.note(|findings| findings.reach_depth(self.positions.end));
        }
        self.positions = next_positions(&self.positions);
        Ok(if self.positions.start < DEEPEST { Advance::Unfinished } else { Advance::Exhausted })
    }
}

impl BoundedSearch {
    fn path_to_goal(&mut self) -> Result<Option<Proof>, Halt> {
        if self.goal.is_false() {
            return Ok(None);
        }
        let (system, LassoUnrolling { path, smt, .. }) = (&self.game.system, &mut self.unrolling);
        if self.positions.start == 0
            && let Some(steps) = path.find(&path.at(0, &self.goal), 1, smt)?
        {
            return Ok(Some(self.game.path_proof(vec![state_in(&steps[0], &system.vars)])));
        }
        let found = self.unrolling.find_path(&Term::bool(true), self.positions.clone(), &system.primed(&self.goal))?;
        let Some(steps) = found else { return Ok(None) };
        let mut states = vec![state_in(&steps[0], &system.vars)];
        states.extend(steps.iter().map(|step| state_in(step, &system.next)));
        if self.game.is_backward {
            states.reverse();
        }
        Ok(Some(self.game.path_proof(states)))
    }

    fn lasso(&mut self) -> Result<Option<Proof>, Halt> {
        let length = self.positions.end;
        let steps = self.unrolling.with_length(length)?;
        let lasso = self.unrolling.path.find_lasso(&steps, length, length, &mut self.unrolling.smt)?;
        Ok(lasso.map(|lasso| self.game.lasso_proof(&lasso)))
    }
}
