//! Drops parameters that reach no condition. Claims simply ignore them.
//!
//! ```text
//! P(x, n) = x <= 0 or P(x - 1, n + 1)    becomes    P(x) = x <= 0 or P(x - 1)
//! ```

use crate::arith::{shadow, without_redundant};
use crate::base::{Halt, Stop};
use crate::game::{Callee, Game, NodeId, PerNode};
use crate::logic::{Kind, Map, Term};

impl Game {
    pub(super) fn slice(&mut self, stop: &Stop) -> Result<(), Halt> {
        let relevant = self.relevant_params();
        if relevant.iter().flatten().all(|keep| *keep) { Ok(()) } else { self.keep_params(&relevant, stop) }
    }

    /// Facts about the parameters that go move from the invariant to the context.
    fn keep_params(&mut self, keep: &PerNode<Vec<bool>>, stop: &Stop) -> Result<(), Halt> {
        let kept = |terms: &[Term], node: NodeId| -> Vec<Term> {
            terms.iter().zip(&keep[node]).filter(|(_, keep)| **keep).map(|(term, _)| term.clone()).collect()
        };
        self.rewrite_bodies(stop, |body| {
            let sliced = body.map_calls(|pred, args| Term::call(pred, kept(args, Callee::from(pred).node)));
            sliced.with_fewer_quantifiers()
        })?;
        for (index, node) in self.nodes.iter_mut_enumerated() {
            node.params = kept(&node.params, index);
            let (mut staying, leaving): (Vec<Term>, Vec<Term>) = (node.invariant.conjuncts().into_iter())
                .partition(|fact| fact.free_vars().iter().all(|var| node.params.contains(var)));
            staying.extend(without_redundant(&shadow(&leaving, |summand| node.params.contains(summand)), &staying));
            node.invariant = Term::and(staying);
            node.context = Term::and(node.context.conjuncts().into_iter().chain(leaving));
        }
        Ok(())
    }

    /// A parameter is relevant if a condition or a suggestion mentions it, or an argument for a relevant one does.
    pub fn relevant_params(&self) -> PerNode<Vec<bool>> {
        let mut relevant: PerNode<Vec<bool>> = self.nodes.iter().map(|node| vec![false; node.params.len()]).collect();
        let mut calls_to: PerNode<Vec<(NodeId, &[Term])>> = vec![Vec::new(); self.nodes.len()].into();
        let mut pending: Vec<(NodeId, Term)> = Vec::new();
        for (caller, node) in self.nodes.iter_enumerated() {
            let mut conditions = Vec::from_iter(self.suggested_terms(node.literal));
            node.body.walk(|term| {
                match term.kind() {
                    Kind::Call(pred, args) => calls_to[Callee::from(*pred).node].push((caller, args)),
                    _ if term.has_calls() => return true,
                    _ => conditions.push(term),
                }
                false
            });
            pending.extend(Term::free_vars_of(conditions).into_iter().map(|var| (caller, var)));
        }
        let positions: PerNode<Map<&Term, usize>> =
            self.nodes.iter().map(|node| node.params.iter().zip(0..).collect()).collect();
        while let Some((node, var)) = pending.pop() {
            let Some(&position) = positions[node].get(&var) else { continue };
            if !std::mem::replace(&mut relevant[node][position], true) {
                for &(caller, args) in &calls_to[node] {
                    match &args[position] {
                        arg if arg.is_var() => pending.push((caller, arg.clone())),
                        arg => pending.extend(arg.free_vars().into_iter().map(|var| (caller, var))),
                    }
                }
            }
        }
        relevant
    }
}
