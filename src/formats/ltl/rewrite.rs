//! The equivalences that are applied whenever a formula is made. They bring its Boolean structure to the top.

use super::formula::{Formula, Formulas, Node};

impl Formulas {
    /// `None` if no rule applies.
    pub(super) fn rewrite(&mut self, node: Node) -> Option<Formula> {
        use Node::*;
        let inner = Vec::from_iter(node.children().into_iter().map(|child| self.node(child)));
        Some(match (node, &inner[..]) {
            (And(a, b) | Or(a, b), _) if a == b => a,
            (And(_, kept), [Bool(true), _] | [_, Bool(false)]) | (Or(_, kept), [Bool(false), _] | [_, Bool(true)]) => {
                kept
            }
            (And(kept, _) | Or(kept, _), [Bool(_), _] | [_, Bool(_)]) => kept,
            (Next(last) | Until(_, last) | Release(_, last), _) if self.ignores_prefixes(last) => last,
            (Until(_, last), [Bool(false), _]) | (Release(_, last), [Bool(true), _]) => last,
            (Until(first, last), &[_, Until(own, _)]) | (Release(first, last), &[_, Release(own, _)])
                if first == own =>
            {
                last
            }
            (Next(_), &[junction @ (And(..) | Or(..))]) => self.distributed(junction, Next),
            (Until(first, _), &[_, junction @ Or(..)]) => self.distributed(junction, |part| Until(first, part)),
            (Release(first, _), &[_, junction @ And(..)]) => self.distributed(junction, |part| Release(first, part)),
            _ => return None,
        })
    }

    fn distributed(&mut self, junction: Node, operator: impl Fn(Formula) -> Node) -> Formula {
        let outer = junction.map(|part| self.make(operator(part)));
        self.make(outer)
    }

    /// Whether it is a constant, `F G a` or `G F a`, and so holds of a word just if it holds of its tail.
    pub(super) fn ignores_prefixes(&self, formula: Formula) -> bool {
        let is = |formula: Formula, holds: bool| self.node(formula) == Node::Bool(holds);
        match self.node(formula) {
            Node::Bool(_) => true,
            Node::Until(first, last) => {
                is(first, true) && matches!(self.node(last), Node::Release(own, _) if is(own, false))
            }
            Node::Release(first, last) => {
                is(first, false) && matches!(self.node(last), Node::Until(own, _) if is(own, true))
            }
            _ => false,
        }
    }
}
