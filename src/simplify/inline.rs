//! Puts bodies in place of calls. The way back is to give those literals no claim.
//!
//! ```text
//! Head(x) = x <= 0 or Body(x)    becomes    Head(x) = x <= 0 or Head(x - 1)
//! Body(x) = Head(x - 1)
//! ```

use super::cut_set;
use crate::base::{Halt, Stop};
use crate::game::{Callee, Game, Node, NodeId, PerNode};
use crate::logic::{Kind, Memo, Rewrite, Term};
use std::sync::Arc;

impl Game {
    pub(super) fn inline(&mut self, stop: &Stop) -> Result<(), Halt> {
        let inlined = cut_set::inlinable(self);
        let mut inliner = Inliner { game: self, inlined: &inlined, stop, memo: Memo::default() };
        let query = inliner.rewrite(&self.query);
        let body = |(index, node): (NodeId, &Node)| match inlined[index] {
            true => Term::bool(false),
            false => inliner.rewrite(&node.body),
        };
        let bodies: Vec<Term> = self.nodes.iter_enumerated().map(body).collect();
        stop.check()?;
        self.query = query;
        for ((node, body), inlined) in self.nodes.iter_mut().zip(bodies).zip(inlined) {
            node.body = body;
            if inlined {
                Arc::make_mut(&mut self.origin).inlined.insert(node.literal);
            }
        }
        self.drop_unreachable();
        Ok(())
    }
}

/// Works from the caller down, so that a chain of equations is copied once.
struct Inliner<'a> {
    game: &'a Game,
    inlined: &'a PerNode<bool>,
    stop: &'a Stop,
    memo: Memo,
}

impl Rewrite for Inliner<'_> {
    type Output = Term;

    fn memo(&mut self) -> &mut Memo {
        &mut self.memo
    }

    fn base_case(&mut self, formula: &Term, _: &()) -> Option<Term> {
        (!formula.has_calls()).then(|| formula.clone())
    }

    fn rule(&mut self, formula: &Term, _: ()) -> Term {
        match formula.kind() {
            Kind::Call(pred, args) => match Callee::from(*pred) {
                callee if self.inlined[callee.node] && self.stop.check().is_ok() => self.unfold(callee, args),
                _ => formula.clone(),
            },
            _ => formula.map_children(|child| self.rewrite(child)),
        }
    }
}

impl Inliner<'_> {
    /// A call in the body stands for two in a row, and so takes the lower of their priorities.
    fn unfold(&mut self, outer: Callee, args: &[Term]) -> Term {
        let node = &self.game.nodes[outer.node];
        let body = node.at(&node.body, args).map_calls(|pred, args| {
            let inner = Callee::from(pred);
            let priority = inner.priority.min(outer.priority);
            let dual_priority = inner.dual_priority.min(outer.dual_priority);
            Callee { node: inner.node, priority, dual_priority }.call(args.to_vec())
        });
        self.rewrite(&body)
    }
}
