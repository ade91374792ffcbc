//! How large each template is.
//!
//! An unsat core names templates that cannot all stay as small as they are. One of them climbs its
//! ladder of shapes, and now and then those that no core holds up any more climb down again.

use super::qualifiers::TIERS;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Shape {
    /// Disjuncts of a formula, or pieces of a function.
    pub cases: usize,
    /// Of the qualifiers.
    pub tier: usize,
    pub components: usize,
    /// Bounds the sum of the absolute weights of each affine function.
    pub weight: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ladder {
    Formula,
    Function,
    Counter,
    Measure,
}

impl Shape {
    fn covers(self, other: Shape) -> bool {
        self.cases >= other.cases
            && self.tier >= other.tier
            && self.components >= other.components
            && self.weight >= other.weight
    }
}

impl Ladder {
    /// Each rung lists the fields of a shape. Past the last, each adds `step`.
    fn shape(self, rung: usize) -> Shape {
        let (listed, step): (&[[usize; 4]], [usize; 4]) = match self {
            Ladder::Formula => (&[[1, 0, 1, 0], [2, 0, 1, 0], [2, 1, 1, 0], [3, 1, 1, 0], [3, 2, 1, 0]], [2, 1, 0, 0]),
            Ladder::Function => (&[[1, 0, 1, 0], [1, 0, 1, 1], [2, 0, 1, 1], [2, 1, 1, 2], [3, 1, 1, 3]], [1, 1, 0, 2]),
            Ladder::Counter => (&[[1, 0, 1, 2], [2, 0, 1, 2], [1, 0, 1, 6], [2, 1, 1, 4], [3, 1, 1, 6]], [1, 1, 0, 2]),
            Ladder::Measure => (
                &[
                    [1, 0, 1, 2],
                    [1, 0, 2, 2],
                    [2, 0, 1, 2],
                    [1, 0, 3, 3],
                    [2, 1, 2, 3],
                    [2, 0, 3, 2],
                    [1, 0, 4, 8],
                    [3, 1, 3, 4],
                ],
                [1, 1, 1, 2],
            ),
        };
        let last = rung.min(listed.len() - 1);
        let [cases, tier, components, weight] = std::array::from_fn(|at| listed[last][at] + (rung - last) * step[at]);
        Shape { cases, tier: tier.min(TIERS - 1), components, weight }
    }
}

pub(super) struct Growth {
    ladders: Vec<Ladder>,
    rungs: Vec<usize>,
    cores: Vec<Vec<(usize, Shape)>>,
}

impl Growth {
    pub fn new(ladders: Vec<Ladder>) -> Growth {
        Growth { rungs: vec![0; ladders.len()], ladders, cores: Vec::new() }
    }

    pub fn ladder(&self, group: usize) -> Ladder {
        self.ladders[group]
    }

    pub fn rung(&self, group: usize) -> usize {
        self.rungs[group]
    }

    pub fn shape(&self, group: usize) -> Shape {
        self.ladders[group].shape(self.rungs[group])
    }

    /// The member of a core that should grow: one of those that have grown least.
    pub fn choose(&self, core: &[usize], random: &mut fastrand::Rng) -> usize {
        *core.iter().min_by_key(|&&group| (self.rungs[group], random.u32(..))).expect("a core has a member")
    }

    /// Notes that the shapes of the core do not suffice, and raises one.
    pub fn raise(&mut self, group: usize, core: &[usize]) {
        self.cores.push(core.iter().map(|&member| (member, self.shape(member))).collect());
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
        let applies = |core: &&Vec<(usize, Shape)>| core.iter().any(|(member, _)| *member == group);
        let refutes = |core: &Vec<(usize, Shape)>| core.iter().all(|&(member, shape)| shape.covers(self.shape(member)));
        self.cores.iter().filter(applies).any(refutes)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_template_that_grew_in_vain_shrinks_again() {
        let mut growth = Growth::new(vec![Ladder::Formula, Ladder::Measure]);
        growth.raise(0, &[0, 1]);
        assert_eq!(growth.choose(&[0, 1], &mut fastrand::Rng::with_seed(0)), 1);
        growth.raise(1, &[0, 1]);
        assert_eq!(growth.rungs, [1, 1]);
        growth.relax();
        assert_eq!(growth.rungs, [0, 1]);
    }
}
