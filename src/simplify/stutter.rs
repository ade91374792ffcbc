//! Drops the moves that change nothing which the property can see. Slicing then drops what only they read.
//!
//! ```text
//! P(x, y) =nu x >= 0 and P(x + 1, y) and (y < 9 => P(x, y + 1))    becomes    P(x, y) =nu x >= 0 and P(x + 1, y)
//! ```
//!
//! Such a call can be repeated for ever, so its priority decides it. The visible parameters are a least fixed point: at
//! first none is, and each round adds those that the remaining moves need.

use crate::base::{Halt, Stop};
use crate::game::{Callee, Game, NodeId, PerNode};
use crate::logic::Term;

/// Each round costs a walk over the game. Where so many do not suffice, all parameters count as visible.
const MOST_ROUNDS: usize = 8;

impl Game {
    pub(super) fn drop_stuttering(&mut self, stop: &Stop) -> Result<(), Halt> {
        if !self.has_call_that_keeps_something() {
            return Ok(());
        }
        let mut visible: PerNode<Vec<bool>> = self.nodes.iter().map(|node| vec![false; node.params.len()]).collect();
        for _ in 0..MOST_ROUNDS {
            stop.check()?;
            let mut sliced = self.clone();
            sliced.settle_calls_that_keep(|node, position| visible[node][position]);
            let (needed, mut has_grown) = (sliced.relevant_params(), false);
            for (is_visible, is_needed) in visible.iter_mut().flatten().zip(needed.into_iter().flatten()) {
                has_grown |= is_needed && !std::mem::replace(is_visible, true);
            }
            if !has_grown {
                *self = sliced;
                return Ok(());
            }
        }
        self.settle_self_calls();
        Ok(())
    }

    fn has_call_that_keeps_something(&self) -> bool {
        self.nodes.iter_enumerated().any(|(id, node)| {
            let keeps = |args: &[Term]| args.iter().zip(&node.params).any(|(arg, param)| arg == param);
            node.body.calls().into_iter().any(|(pred, args)| Callee::from(pred).node == id && keeps(args))
        })
    }

    /// A call that changes nothing can be repeated for ever, so its priority decides it.
    pub(super) fn settle_self_calls(&mut self) {
        self.settle_calls_that_keep(|_, _| true);
    }

    fn settle_calls_that_keep(&mut self, is_visible: impl Fn(NodeId, usize) -> bool) {
        for (id, node) in self.nodes.iter_mut_enumerated() {
            let keeps_all = |args: &[Term]| {
                args.iter().zip(&node.params).enumerate().all(|(at, (arg, param))| arg == param || !is_visible(id, at))
            };
            node.body = node.body.map_calls(|pred, args| match Callee::from(pred) {
                callee if callee.node == id && keeps_all(args) => Term::bool(callee.priority.is_even()),
                callee => callee.call(args.to_vec()),
            });
        }
    }
}
