//! Finds the nodes' invariants and simplifies each body by its own. The way back is to add
//! them to every region.
//!
//! ```text
//! query P(0)                              query P(0)
//! P(x) = x >= 0 and P(x + 1)    becomes   P(x) = P(x + 1)   within x >= 0
//! ```

use super::prune::prune;
use crate::arith::without_redundant;
use crate::base::{Halt, Stop};
use crate::game::{Game, Node, PerNode};
use crate::logic::{Substitution, Term, solve_equalities};
use crate::model::edges_of;
use crate::model::flow::{Effort, invariants};

/// How many edges the analysis may split one call into, where a body has few calls.
const MOST_CASES_OF_CALL: usize = 8;

impl Game {
    /// Changes nothing unless `budget` suffices for the analysis.
    pub(super) fn propagate(&mut self, effort: Effort, budget: &Stop, stop: &Stop) -> Result<(), Halt> {
        let Some(found) = self.analyse(effort, budget) else { return stop.check() };
        for (node, facts) in self.nodes.iter_mut().zip(found) {
            stop.check()?;
            node.assume(facts.map_or(Term::bool(false), Term::and));
        }
        self.prune(stop)
    }

    pub(super) fn prune(&mut self, stop: &Stop) -> Result<(), Halt> {
        let tidy = |formula: &Term, given: &Term| prune(formula, given, stop).with_fewer_quantifiers();
        self.query = Term::forall(self.inputs.clone(), tidy(self.open_query(), &Term::bool(true)));
        for node in &mut self.nodes {
            stop.check()?;
            node.body = tidy(&node.body, &node.invariant);
        }
        self.settle_self_calls();
        self.drop_unreachable();
        Ok(())
    }

    /// The facts that hold at each node, with `None` for a node that no play reaches.
    fn analyse(&self, effort: Effort, stop: &Stop) -> Option<PerNode<Option<Vec<Term>>>> {
        let mut edges = edges_of(&self.query, None, &[], MOST_CASES_OF_CALL, stop).ok()??;
        for (index, node) in self.nodes.iter_enumerated() {
            stop.check().ok()?;
            let body = Term::and([node.invariant.clone(), node.body.clone()]);
            edges.extend(edges_of(&body, Some(index), &node.params, MOST_CASES_OF_CALL, stop).ok()??);
        }
        let params: PerNode<&[Term]> = self.nodes.iter().map(|node| &node.params[..]).collect();
        invariants(&params, &edges, effort, stop).ok()
    }
}

impl Node {
    /// Parameters that the facts define leave the body, so that slicing drops them.
    fn assume(&mut self, facts: Term) {
        let known = facts.conjuncts().into_iter().chain(self.invariant.conjuncts());
        let (definitions, rest) = solve_equalities(&self.params.iter().cloned().collect(), known.collect());
        let defined = definitions.iter().map(|(param, value)| param.equals(value));
        let rest = without_redundant(&Term::and(rest).conjuncts(), &[]);
        self.invariant = Term::and(defined.chain(rest));
        self.body = match self.invariant.is_false() {
            true => Term::bool(false),
            false => definitions.into_iter().collect::<Substitution>().apply(&self.body),
        };
    }
}
