//! Which cells of each relation's arrays are observed.

use super::MOST_PINNED_CELLS;
use super::aliases::{Aliases, Place};
use crate::logic::{Num, Set, Sort, Term};
use crate::model::clauses::{Clauses, PerRelation, RelationId};

/// How many pairs of one relation's arrays are compared.
const MOST_COMPARED_ARRAYS: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cells {
    None,
    /// The cells at the indices that the parameters determine, and which arrays are equal.
    Pinned,
    /// So many cells at arbitrary indices, as in Monniaux and Gonnord, "Cell Morphing: from Array Programs to
    /// Array-Free Horn Clauses" (2016).
    Arbitrary(usize),
    /// The same, at one offset from each array's own base address.
    Based(usize),
}

impl Cells {
    /// How many arbitrary indices there are.
    pub fn ghosts(self) -> usize {
        if let Cells::Arbitrary(count) | Cells::Based(count) = self { count } else { 0 }
    }

    /// For each relation, terms over its parameters and the ghosts.
    pub(super) fn observed(self, clauses: &Clauses, ghosts: &[Term]) -> PerRelation<Vec<Term>> {
        if self == Cells::None {
            return clauses.params.iter().map(|_| Vec::new()).collect();
        }
        let aliases = Aliases::of(clauses);
        let (pinned, bases) = (aliases.pinned_cells(), aliases.bases());
        let observed = |relation: RelationId| {
            let params = &clauses.params[relation];
            if self == Cells::Pinned {
                return equalities(params).chain(pinned[relation].iter().take(MOST_PINNED_CELLS).cloned()).collect();
            }
            let class = |position: usize| aliases.class(Place::Param(relation, position));
            let mut cells = Set::default();
            for (position, array) in params.iter().enumerate().filter(|(_, param)| has_integer_indices(param)) {
                let own = bases.get(&class(position)).filter(|_| matches!(self, Cells::Based(_))).into_iter().flatten();
                let at_hand = |(base, stride): &(usize, Num)| {
                    // An integer may be passed to a real parameter, which is no index.
                    let at = (0..params.len()).find(|&at| class(at) == *base && params[at].sort() == Sort::Int)?;
                    Some((params[at].clone(), stride.clone()))
                };
                let mut starts: Vec<(Term, Num)> = own.filter_map(at_hand).collect();
                starts.extend(starts.is_empty().then(|| (Term::int(0), Num::ONE)));
                for (base, stride) in starts {
                    cells.extend(ghosts.iter().map(|ghost| array.select(&(&base + &ghost.scaled(&stride)))));
                }
            }
            Vec::from_iter(cells)
        };
        clauses.params.indices().map(observed).collect()
    }
}

fn has_integer_indices(term: &Term) -> bool {
    term.sort().as_array().is_some_and(|array| array.index == Sort::Int)
}

fn equalities(params: &[Term]) -> impl Iterator<Item = Term> {
    let arrays = Vec::from_iter(params.iter().filter(|param| param.sort().as_array().is_some()));
    let pairs = (0..arrays.len()).flat_map(|later| (0..later).map(move |earlier| (earlier, later)));
    let equal = move |(earlier, later): (usize, usize)| {
        (arrays[earlier].sort() == arrays[later].sort()).then(|| arrays[earlier].equals(arrays[later]))
    };
    pairs.filter_map(equal).take(MOST_COMPARED_ARRAYS)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::problem;
    use crate::model::clauses::{Application, Clause};

    #[test]
    fn a_real_parameter_is_no_base_address() {
        let array = problem("(declare-const a (Array Int Int)) (check-valid true)").constants[0].clone();
        let [base, offset, ghost] = ["base", "offset", "k"].map(|name| Term::var(name, Sort::Int));
        let constraint = array.select(&(&base + &offset)).above(&Term::int(0));
        let (relation, params) = (RelationId::new(0), vec![array.clone(), Term::var("r", Sort::Real)]);
        let body = vec![Application { relation, args: vec![array.clone(), base] }];
        let clauses = Clauses::new(vec![params].into(), vec![Clause { head: None, body, constraint }]);
        let cells = Cells::Based(1).observed(&clauses, std::slice::from_ref(&ghost));
        assert_eq!(cells[relation], [array.select(&ghost)]);
    }

    #[test]
    fn an_address_that_only_one_path_defines_has_a_base() {
        let array = problem("(declare-const a (Array Int Int)) (check-valid true)").constants[0].clone();
        let [base, offset, address, ghost] = ["base", "offset", "address", "k"].map(|name| Term::var(name, Sort::Int));
        let block = Term::and([address.equals(&(&base + &offset)), array.select(&address).above(&Term::int(0))]);
        let constraint = Term::or([Term::var("skips", Sort::Bool), block]);
        let (relation, params) = (RelationId::new(0), vec![array.clone(), base.clone()]);
        let body = vec![Application { relation, args: params.clone() }];
        let clauses = Clauses::new(vec![params].into(), vec![Clause { head: None, body, constraint }]);
        let cells = Cells::Based(1).observed(&clauses, std::slice::from_ref(&ghost));
        assert_eq!(cells[relation], [array.select(&(&base + &ghost))]);
    }
}
