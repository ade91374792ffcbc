//! Carries pieces from the game of one query to the game of the next.

use crate::arith::Simplex;
use crate::game::{Game, NodeId, Piece};
use crate::kernel::Claim;
use crate::logic::{Literal, Map, Problem, Set, Substitution, Term, solve_equalities};

impl Game {
    /// The pieces of an earlier game as pieces of this one. They rest on each other, so it is all
    /// or nothing: an equation that both games use may have changed, or been simplified differently.
    pub fn adopt(
        &self,
        problem: &Problem,
        earlier: &Game,
        earlier_problem: &Problem,
        pieces: &[Piece],
    ) -> Option<Vec<Piece>> {
        let nodes: Map<Literal, NodeId> = self.nodes.iter_enumerated().map(|(id, node)| (node.literal, id)).collect();
        // Whether what the earlier game proved of this literal still means the same.
        let stands = |&literal: &Literal| {
            let old = earlier.sided(literal);
            !earlier.origin.graph.0.contains_key(&old)
                || problem.equation(literal) == earlier_problem.equation(literal)
                    && self.priority(literal) == earlier.priority(literal)
                    && !(nodes.contains_key(&literal) && earlier.origin.inlined.contains(&old))
        };
        if !self.origin.graph.0.keys().map(|&literal| self.sided(literal)).all(|literal| stands(&literal)) {
            return None;
        }
        let claims = earlier.claims(earlier_problem, pieces);
        claims.into_iter().filter_map(|claim| Some(self.piece(*nodes.get(&claim.literal)?, claim))).collect()
    }

    /// `None` if the claim needs a parameter that is gone.
    pub(super) fn piece(&self, id: NodeId, claim: Claim<Term>) -> Option<Piece> {
        let node = &self.nodes[id];
        let mut gone: Set<Term> = Term::free_vars_of(claim.terms().chain([&node.context]));
        gone.retain(|var| !node.params.contains(var) && !claim.ghosts.contains(var));
        let mut defined: Substitution = solve_equalities(&gone, node.context.conjuncts()).0.into_iter().collect();
        let mut known = Simplex::of([&node.context, &node.invariant]);
        let region =
            Term::and(defined.apply(&claim.region).conjuncts().into_iter().filter(|fact| !known.entails(fact)));
        let measure: Vec<Vec<Term>> = claim.measure.iter().map(|level| defined.apply_all(level)).collect();
        let fits = Term::free_vars_of(measure.iter().flatten().chain([&region])).is_disjoint(&gone);
        fits.then_some(Piece { node: id, ghosts: claim.ghosts, region, measure, stage: 0 })
    }
}
