//! Spreads the atoms of a game's bodies along its calls, in both directions.
//!
//! An atom that a call only renames travels any distance at once. One that a call changes, as
//! `X(x + 1)` turns `x > 0` into `x > 1`, would breed for ever, so it moves one call a step.

use super::{View, atoms, is_over, pull_back};
use crate::base::{Halt, Stop};
use crate::game::{Callee, Game, Node, NodeId, PerNode};
use crate::logic::{Kind, Set, Substitution, Term};

pub struct Propagation {
    params: PerNode<Set<Term>>,
    atoms: PerNode<Set<Term>>,
    /// Atoms that have changed on their way, and wait for the next step.
    waiting: PerNode<Set<Term>>,
    channels: Vec<Channel>,
}

/// A call, as a way for atoms to travel.
struct Channel {
    caller: NodeId,
    callee: NodeId,
    backward: Substitution,
    forward: View,
    /// How many of the callee's atoms have been sent.
    sent_backward: usize,
    /// How many of the caller's.
    sent_forward: usize,
}

impl Propagation {
    /// Gives each node the atoms of its body, the equalities among the arguments that it is called
    /// with, and its callers' tests on quantified variables, of `most_tests` atoms a caller.
    pub fn new(game: &Game, most_tests: usize, stop: &Stop) -> Result<Propagation, Halt> {
        let params: PerNode<Set<Term>> = game.nodes.iter().map(|node| node.params.iter().cloned().collect()).collect();
        let own_atoms = |(node, params): (&Node, &Set<Term>)| {
            atoms([&node.body]).into_iter().filter(|atom| is_over(atom, params)).map(oriented).collect()
        };
        let mut found: PerNode<Set<Term>> = game.nodes.iter().zip(&params).map(own_atoms).collect();
        let mut channels = Vec::new();
        for (caller, body) in game.places() {
            // Tests on the caller's parameters are its own atoms, and travel later.
            let is_local = |test: &Term| caller.is_none_or(|caller| !is_over(test, &params[caller]));
            let local_tests: Vec<Term> = atoms([body]).into_iter().take(most_tests).filter(is_local).collect();
            for (pred, args) in body.calls() {
                stop.check()?;
                let callee = Callee::from(pred).node;
                let (mut forward, equalities) = View::of_call(&game.nodes[callee].params, args);
                for atom in atoms(&equalities).iter().chain(&local_tests) {
                    found[callee].extend(forward.restate(atom).map(oriented));
                }
                if let Some(caller) = caller {
                    let backward = Substitution::new(&game.nodes[callee].params, args);
                    channels.push(Channel { caller, callee, backward, forward, sent_backward: 0, sent_forward: 0 });
                }
            }
        }
        Ok(Propagation { atoms: found, waiting: vec![Set::default(); params.len()].into(), params, channels })
    }

    /// Atoms over the node's parameters, the most direct first. Spreading only appends to them.
    pub fn atoms(&self, node: NodeId) -> &Set<Term> {
        &self.atoms[node]
    }

    /// Lets the first `most` atoms of each node cross `steps` more calls that change them.
    pub fn spread(&mut self, most: usize, steps: usize, stop: &Stop) -> Result<(), Halt> {
        for _ in 0..steps {
            self.spread_renamings(most, stop)?;
            for (atoms, waiting) in self.atoms.iter_mut().zip(&mut self.waiting) {
                atoms.extend(waiting.drain(..));
            }
        }
        self.spread_renamings(most, stop)
    }

    /// Sends atoms through every channel, until only changed ones are new.
    fn spread_renamings(&mut self, most: usize, stop: &Stop) -> Result<(), Halt> {
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            stop.check()?;
            for channel in &mut self.channels {
                let Channel { caller, callee, .. } = *channel;
                let mut arrivals = Vec::new();
                for atom in unsent(&self.atoms[callee], &mut channel.sent_backward, most) {
                    let pulled = pull_back(atom, &mut channel.backward, &self.params[caller]);
                    arrivals.extend(pulled.map(|pulled| (caller, atom.clone(), oriented(pulled))));
                }
                for atom in unsent(&self.atoms[caller], &mut channel.sent_forward, most) {
                    let restated = channel.forward.restate(atom);
                    arrivals.extend(restated.map(|restated| (callee, atom.clone(), oriented(restated))));
                }
                for (node, before, after) in arrivals {
                    if is_renaming(&before, &after) {
                        has_grown |= self.atoms[node].insert(after);
                    } else {
                        self.waiting[node].insert(after);
                    }
                }
            }
        }
        Ok(())
    }
}

/// Those of the first `most` atoms that have not been sent. They count as sent from now on.
fn unsent<'a>(atoms: &'a Set<Term>, sent: &mut usize, most: usize) -> impl Iterator<Item = &'a Term> + use<'a> {
    let end = atoms.len().min(most).max(*sent);
    atoms[std::mem::replace(sent, end)..end].iter()
}

/// The same one of an inequality and its negation, whichever is given.
fn oriented(atom: Term) -> Term {
    match atom.kind() {
        Kind::Atom(_, sum) if sum.parts()[0].1.is_negative() => !&atom,
        Kind::Not(inner) => inner.clone(),
        _ => atom,
    }
}

/// Whether two atoms seem to differ only in the names of their variables.
fn is_renaming(a: &Term, b: &Term) -> bool {
    match (a.kind(), b.kind()) {
        (Kind::Atom(_, a), Kind::Atom(_, b)) => a.constant == b.constant && a.parts().len() == b.parts().len(),
        _ => a.is_var() && b.is_var(),
    }
}
