//! Finds values for the unknowns that satisfy all examples, in the smallest templates that have any.

use super::growth::{Growth, Ladder, Shape};
use super::session::{Goal, Session};
use super::space::{Group, Groups, Space};
use crate::base::{Halt, Work};
use crate::game::NodeId;
use crate::logic::Model;
use crate::transform::{Constraints, Solution};

/// Templates may shrink only so often, or the search for the smallest would be exponential.
const ROUNDS_BETWEEN_RELAXING: usize = 8;
/// How often a formula may seek new qualifiers, for each rung that it has climbed.
const FITS_PER_RUNG: usize = 2;
const FIRST_FITTED_WEIGHT: usize = 3;
/// A fit is a gamble, so it gets this part of a query's time.
const FIT_SHARE: u64 = 3;

pub(super) struct Synthesis {
    groups: Groups,
    growth: Growth,
    /// For each group, how often new qualifiers were sought for it.
    fits: Vec<usize>,
    rounds: usize,
    random: fastrand::Rng,
    /// For each query.
    pub limit: Work,
}

impl Synthesis {
    pub fn new(constraints: &Constraints, limit: Work, seed: u64) -> Synthesis {
        let groups = Groups::new(constraints);
        let (growth, fits) = (Growth::new(groups.ladders(constraints)), vec![0; groups.members.len()]);
        Synthesis { groups, growth, fits, rounds: 0, random: fastrand::Rng::with_seed(seed), limit }
    }

    /// The first nodes of the components whose measures have had to grow.
    pub fn resisting(&self) -> Vec<NodeId> {
        let grown = self.groups.members.keys().enumerate().filter(|(index, _)| self.growth.rung(*index) > 0);
        grown.filter_map(|(_, group)| if let Group::Family(node) = group { Some(*node) } else { None }).collect()
    }

    /// `None` if the examples contradict each other, so that this side is lost.
    pub fn candidate(
        &mut self,
        session: &mut Session,
        goal: Goal,
        space: &mut Space,
    ) -> Result<Option<Solution>, Halt> {
        self.rounds += 1;
        if self.rounds.is_multiple_of(ROUNDS_BETWEEN_RELAXING) {
            self.growth.relax();
        }
        loop {
            let shapes = self.shapes();
            session.tidy(&shapes);
            session.smt.set_limit(Some(self.limit));
            if session.check(goal, space, &self.groups, &shapes)? {
                let model = session.model(&shapes, goal.examples)?;
                return Ok(Some(self.solution(session, &shapes, &model)));
            }
            let mut core = session.smt.core()?;
            core.retain(|&index| index < shapes.len());
            if core.is_empty() {
                return Ok(None);
            }
            let group = self.growth.choose(&core, &mut self.random);
            if let Some(solution) = self.fit(session, goal, space, group)? {
                return Ok(Some(solution));
            }
            self.growth.raise(group, &core);
        }
    }

    fn shapes(&self) -> Vec<Shape> {
        (0..self.fits.len()).map(|group| self.growth.shape(group)).collect()
    }

    /// Gives each cube of a formula a free inequality. If that helps, they become qualifiers.
    fn fit(
        &mut self,
        session: &mut Session,
        goal: Goal,
        space: &mut Space,
        group: usize,
    ) -> Result<Option<Solution>, Halt> {
        if self.growth.ladder(group) != Ladder::Formula || self.fits[group] >= FITS_PER_RUNG * self.growth.rung(group) {
            return Ok(None);
        }
        let mut shapes = self.shapes();
        shapes[group].weight = FIRST_FITTED_WEIGHT + self.fits[group];
        self.fits[group] += 1;
        session.smt.set_limit(Some(Work(self.limit.0 / FIT_SHARE)));
        match session.check(goal, space, &self.groups, &shapes) {
            Ok(true) => {}
            Ok(false) | Err(Halt::Unknown(_)) => return Ok(None),
            Err(halt) => return Err(halt),
        }
        let model = session.model(&shapes, goal.examples)?;
        for (&unknown, template) in session.templates(group, shapes[group]) {
            for atom in template.inequalities(&model) {
                space.learn(&goal.constraints.unknowns[unknown], &atom);
            }
        }
        let solution = self.solution(session, &shapes, &model);
        session.retire(group);
        self.growth.forget(group);
        Ok(Some(solution))
    }

    fn solution(&self, session: &Session, shapes: &[Shape], model: &Model) -> Solution {
        let mut values = vec![Vec::new(); self.groups.of_unknown.len()];
        for (group, shape) in shapes.iter().enumerate() {
            for (&unknown, template) in session.templates(group, *shape) {
                values[unknown] = template.filled(model);
            }
        }
        Solution(values)
    }
}
