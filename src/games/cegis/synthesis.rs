//! Finds values for the unknowns that satisfy all examples, in the smallest templates that have any.

use super::growth::{Ladder, TemplateSize, TemplateSizes};
use super::solver::{Specification, TemplateSolver};
use super::space::{Group, Groups, SearchSpace};
use crate::base::{Halt, Work};
use crate::game::NodeId;
use crate::games::cegis::tuning::{FIRST_FITTED_WEIGHT, FIT_SHARE, FITS_PER_RUNG, ROUNDS_BETWEEN_RELAXING};
use crate::games::transform::{Constraints, Solution};
use crate::logic::Model;

pub(super) struct Synthesis {
    groups: Groups,
    growth: TemplateSizes,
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
        let (growth, fits) = (TemplateSizes::new(groups.ladders(constraints)), vec![0; groups.members.len()]);
        Synthesis { groups, growth, fits, rounds: 0, random: fastrand::Rng::with_seed(seed), limit }
    }

    /// The first nodes of the components whose measures have had to grow.
    pub fn hard_to_rank(&self) -> Vec<NodeId> {
        let grown = self.groups.members.keys().enumerate().filter(|(index, _)| self.growth.rung(*index) > 0);
        grown.filter_map(|(_, group)| if let Group::Family(node) = group { Some(*node) } else { None }).collect()
    }

    /// `None` if the examples contradict each other, so that this side is lost.
    pub fn candidate(
        &mut self,
        solver: &mut TemplateSolver,
        spec: Specification,
        space: &mut SearchSpace,
    ) -> Result<Option<Solution>, Halt> {
        self.rounds += 1;
        if self.rounds.is_multiple_of(ROUNDS_BETWEEN_RELAXING) {
            self.growth.relax();
        }
        loop {
            let sizes = self.sizes();
            solver.tidy(&sizes);
            solver.smt.set_limit(Some(self.limit));
            if solver.check(spec, space, &self.groups, &sizes)? {
                let model = solver.model(&sizes, spec.examples)?;
                return Ok(Some(self.solution(solver, &sizes, &model)));
            }
            let mut core = solver.smt.core()?;
            core.retain(|&index| index < sizes.len());
            if core.is_empty() {
                return Ok(None);
            }
            let group = self.growth.choose(&core, &mut self.random);
            if let Some(solution) = self.fit(solver, spec, space, group)? {
                return Ok(Some(solution));
            }
            self.growth.raise(group, &core);
        }
    }

    fn sizes(&self) -> Vec<TemplateSize> {
        (0..self.fits.len()).map(|group| self.growth.size(group)).collect()
    }

    /// Gives each cube of a formula a free inequality. If that helps, they become qualifiers.
    fn fit(
        &mut self,
        solver: &mut TemplateSolver,
        spec: Specification,
        space: &mut SearchSpace,
        group: usize,
    ) -> Result<Option<Solution>, Halt> {
        if self.growth.ladder(group) != Ladder::Formula || self.fits[group] >= FITS_PER_RUNG * self.growth.rung(group) {
            return Ok(None);
        }
        let mut sizes = self.sizes();
        sizes[group].weight = FIRST_FITTED_WEIGHT + self.fits[group];
        self.fits[group] += 1;
        solver.smt.set_limit(Some(Work(self.limit.0 / FIT_SHARE)));
        match solver.check(spec, space, &self.groups, &sizes) {
            Ok(true) => {}
            Ok(false) | Err(Halt::Unknown(_) | Halt::GaveUp(_)) => return Ok(None),
            Err(halt) => return Err(halt),
        }
        let model = solver.model(&sizes, spec.examples)?;
        for (&unknown, template) in solver.templates(group, sizes[group]) {
            for atom in template.inequalities(&model) {
                space.learn(&spec.constraints.unknowns[unknown], &atom);
            }
        }
        let solution = self.solution(solver, &sizes, &model);
        solver.retire(group);
        self.growth.forget(group);
        Ok(Some(solution))
    }

    fn solution(&self, solver: &TemplateSolver, sizes: &[TemplateSize], model: &Model) -> Solution {
        let mut values = index_vec::index_vec![Vec::new(); self.groups.of_unknown.len()];
        for (group, size) in sizes.iter().enumerate() {
            for (&unknown, template) in solver.templates(group, *size) {
                values[unknown] = template.filled(model);
            }
        }
        Solution(values)
    }
}
