//! How large each template is.
//!
//! An unsat core names templates that cannot all stay as small as they are. One of them climbs its
//! ladder of sizes, and now and then those that no core holds up any more climb down again.

use super::tuning;
use crate::games::cegis::tuning::TIERS;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct TemplateSize {
    /// Disjuncts of a formula, or pieces of a function.
    pub cases: usize,
    /// Of the qualifiers.
    pub tier: usize,
    pub components: usize,
    /// Bounds the sum of the absolute weights of each affine function.
    pub weight: usize,
}

/// The sequence of sizes for one kind of unknown. A rung is a place in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ladder {
    Formula,
    Function,
    Counter,
    Measure,
}

impl TemplateSize {
    fn covers(self, other: TemplateSize) -> bool {
        self.cases >= other.cases
            && self.tier >= other.tier
            && self.components >= other.components
            && self.weight >= other.weight
    }
}

impl Ladder {
    fn size(self, rung: usize) -> TemplateSize {
        let (listed, step) = match self {
            Ladder::Formula => tuning::FORMULA_SIZES,
            Ladder::Function => tuning::SKOLEM_SIZES,
            Ladder::Counter => tuning::COUNTER_SIZES,
            Ladder::Measure => tuning::MEASURE_SIZES,
        };
        let last = rung.min(listed.len() - 1);
        let [cases, tier, components, weight] = std::array::from_fn(|at| listed[last][at] + (rung - last) * step[at]);
        TemplateSize { cases, tier: tier.min(TIERS - 1), components, weight }
    }
}

pub(super) struct TemplateSizes {
    ladders: Vec<Ladder>,
    rungs: Vec<usize>,
    /// Each lists groups with sizes that are together too small.
    cores: Vec<Vec<(usize, TemplateSize)>>,
}

impl TemplateSizes {
    pub fn new(ladders: Vec<Ladder>) -> TemplateSizes {
        TemplateSizes { rungs: vec![0; ladders.len()], ladders, cores: Vec::new() }
    }

    pub fn ladder(&self, group: usize) -> Ladder {
        self.ladders[group]
    }

    pub fn rung(&self, group: usize) -> usize {
        self.rungs[group]
    }

    pub fn size(&self, group: usize) -> TemplateSize {
        self.ladders[group].size(self.rungs[group])
    }

    /// The member of a core that should grow: one of those that have grown least.
    pub fn choose(&self, core: &[usize], random: &mut fastrand::Rng) -> usize {
        *core.iter().min_by_key(|&&group| (self.rungs[group], random.u32(..))).expect("a core has a member")
    }

    /// Notes that the sizes of the core do not suffice, and raises one.
    pub fn raise(&mut self, group: usize, core: &[usize]) {
        self.cores.push(core.iter().map(|&member| (member, self.size(member))).collect());
        while self.is_refuted(group) {
            self.rungs[group] += 1;
        }
    }

    /// Lowers each template as far as the cores allow.
    pub fn relax(&mut self) {
        for group in 0..self.rungs.len() {
            let held = std::mem::take(&mut self.rungs[group]);
            while self.rungs[group] < held && self.is_refuted(group) {
                self.rungs[group] += 1;
            }
        }
    }

    /// For when the group has new qualifiers.
    pub fn forget(&mut self, group: usize) {
        self.cores.retain(|core| core.iter().all(|(member, _)| *member != group));
    }

    fn is_refuted(&self, group: usize) -> bool {
        let applies = |core: &&Vec<(usize, TemplateSize)>| core.iter().any(|(member, _)| *member == group);
        let refutes =
            |core: &Vec<(usize, TemplateSize)>| core.iter().all(|&(member, size)| size.covers(self.size(member)));
        self.cores.iter().filter(applies).any(refutes)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_template_that_grew_in_vain_shrinks_again() {
        let mut growth = TemplateSizes::new(vec![Ladder::Formula, Ladder::Measure]);
        growth.raise(0, &[0, 1]);
        assert_eq!(growth.choose(&[0, 1], &mut fastrand::Rng::with_seed(0)), 1);
        growth.raise(1, &[0, 1]);
        assert_eq!(growth.rungs, [1, 1]);
        growth.relax();
        assert_eq!(growth.rungs, [0, 1]);
    }
}
