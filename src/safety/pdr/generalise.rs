//! Makes a blocked cube larger, and so its lemma stronger.

use super::queries::Queries;
use super::{Cube, Pdr, sorted};
use crate::base::Halt;
use crate::logic::{Kind, Relation, Term};

/// A cube stays as it is once so many literals in a row were needed.
const MOST_FAILED_DROPS: usize = 8;
/// For how many pairs of bounds in a cube their sum is tried.
const MOST_SUMMED_PAIRS: usize = 6;

impl Pdr {
    pub(super) fn generalised(&mut self, core: Cube, level: usize, queries: &mut Queries) -> Result<Cube, Halt> {
        let cube = self.without_spare_literals(core, level, queries)?;
        self.with_bounds_summed(cube, level, queries)
    }

    /// Literals that are no predicate go first, since they tend to hold one run's numbers.
    fn without_spare_literals(&self, mut cube: Cube, level: usize, queries: &mut Queries) -> Result<Cube, Halt> {
        let (mut order, mut failures) = (cube.clone(), 0);
        order.sort_by_key(|literal| !self.is_accidental(literal));
        for spare in order {
            let Ok(position) = cube.binary_search(&spare) else { continue };
            if cube.len() == 1 || failures == MOST_FAILED_DROPS {
                break;
            }
            match queries.blocking_core(&[&cube[..position], &cube[position + 1..]].concat(), level)? {
                Some(core) => (cube, failures) = (core, 0),
                None => failures += 1,
            }
        }
        Ok(cube)
    }

    /// Puts `x - y >= 1` in place of `x >= 4` and `y <= 3`, where counters move together. Such a sum becomes a predicate.
    fn with_bounds_summed(&mut self, mut cube: Cube, level: usize, queries: &mut Queries) -> Result<Cube, Halt> {
        let bounds = Vec::from_iter(
            cube.iter().filter(|literal| matches!(literal.kind(), Kind::Atom(Relation::Ge | Relation::Gt, _))).cloned(),
        );
        let pairs = bounds
            .iter()
            .enumerate()
            .flat_map(|(index, later)| bounds[..index].iter().map(move |earlier| [earlier, later]));
        let pairs = Vec::from_iter(
            pairs.filter(|pair| pair.iter().any(|bound| self.is_accidental(bound))).take(MOST_SUMMED_PAIRS),
        );
        for pair in pairs {
            let [Kind::Atom(one, first), Kind::Atom(other, second)] = pair.map(Term::kind) else {
                unreachable!("bounds")
            };
            let sum = Term::atom(*one.max(other), first + second);
            if sum.as_bool().is_some() || pair.iter().any(|bound| !cube.contains(bound)) {
                continue;
            }
            let wider = sorted(cube.iter().filter(|literal| !pair.contains(literal)).cloned().chain([sum.clone()]));
            if let Some(core) = queries.blocking_core(&wider, level)? {
                cube = core;
                self.predicates.insert(sum);
            }
        }
        Ok(cube)
    }

    /// Whether it is a comparison that is no predicate.
    pub(super) fn is_accidental(&self, literal: &Term) -> bool {
        matches!(literal.kind(), Kind::Atom(..))
            && !self.predicates.contains(literal)
            && !self.predicates.contains(&!literal)
    }
}
