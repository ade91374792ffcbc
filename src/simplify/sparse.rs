//! Finds the arrays over numbers that are only ever written at a few constant indices, as one over two ballots is.

use crate::game::Game;
use crate::kernel::graph::closure;
use crate::logic::{Kind, Map, Op, Set, Sort, Term, is_enumeration, solve_equalities};

const MOST_WRITTEN_CELLS: usize = 16;

/// Every array of some sort is the blank one, but for its cells at these indices.
#[derive(Clone)]
pub(super) struct Sparse {
    pub blank: Term,
    pub indices: Vec<Term>,
}

/// What a game does with the arrays of one sort.
#[derive(Default)]
struct Uses {
    blanks: Set<Term>,
    indices: Set<Term>,
}

impl Game {
    pub(super) fn sparse_arrays(&self) -> Map<Sort, Sparse> {
        let (mut uses, mut arbitrary) = (Map::<Sort, Uses>::default(), self.sorts_of_arbitrary_inputs());
        Term::walk_all(self.nodes.iter().map(|node| &node.body).chain([self.open_query()]), |term| {
            match (term.kind(), term.as_theory()) {
                (Kind::Bind(_, vars, _), _) => arbitrary.extend(vars.iter().map(Term::sort)),
                (_, Some((Op::Constant(sort), _))) => _ = uses.entry(sort).or_default().blanks.insert(term.clone()),
                (_, Some((Op::Store, [_, index, _]))) => {
                    _ = uses.entry(term.sort()).or_default().indices.insert(index.clone())
                }
                _ => {}
            }
            // Only an array over an enumeration is sure to be taken apart, and so to show the arrays inside it.
            if !term.sort().as_array().is_some_and(|array| is_enumeration(array.index)) {
                arbitrary.extend(term.sort().parts());
            }
            term.has_theory()
        });
        let arbitrary = closure(arbitrary, Sort::parts);
        let sparse = |(sort, uses): (Sort, Uses)| {
            let is_regular = sort.as_array()?.index.is_numeric()
                && !arbitrary.contains(&sort)
                && uses.blanks.len() == 1
                && uses.indices.len() <= MOST_WRITTEN_CELLS
                && uses.blanks.iter().chain(&uses.indices).all(Term::is_value);
            is_regular.then(|| (sort, Sparse { blank: uses.blanks[0].clone(), indices: Vec::from_iter(uses.indices) }))
        };
        uses.into_iter().filter_map(sparse).collect()
    }

    /// The others matter only at one value, which the query's premises give.
    fn sorts_of_arbitrary_inputs(&self) -> Set<Sort> {
        let premises =
            self.open_query().disjuncts().into_iter().filter(|part| !part.has_calls()).map(|part| part.negated());
        let (definitions, _) =
            solve_equalities(&self.inputs.iter().cloned().collect(), Term::and(premises).conjuncts());
        self.inputs
            .iter()
            .filter(|input| !definitions.get(*input).is_some_and(Term::is_value))
            .map(Term::sort)
            .collect()
    }
}
