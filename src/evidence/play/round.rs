//! The moves of one round, as a graph.

use crate::base::Halt;
use crate::evidence::Call;
use crate::evidence::oracle::Oracle;
use crate::kernel::{self, Claim};
use crate::logic::{Literal, Map, Model, Quantifier, Term, deep, lower};
use index_vec::IndexVec;
use std::cell::RefCell;
use std::rc::Rc;

index_vec::define_index_type! {
    /// A node comes after those that it leads to.
    pub struct NodeId = u32;
}

/// Its terms are over `vars`, the variables of the nodes above, and the open constants.
pub struct Round {
    /// `None` for the query.
    pub(super) claim: Option<usize>,
    /// For the claim's parameters, then for its ghosts.
    pub vars: Vec<Term>,
    /// `None` for the query.
    pub call: Option<Call>,
    pub root: NodeId,
    pub nodes: IndexVec<NodeId, Node>,
    pub(super) claims: Rc<[Claim<Term>]>,
    pub(super) formulas: RefCell<Map<(NodeId, Reading), Term>>,
}

pub enum Node {
    /// It has no call and no quantifier.
    Condition(Term),
    All(Vec<NodeId>),
    /// One option for each part of the place.
    Any(Place, Vec<NodeId>),
    /// The opponent picks `vars`, which stand for the `written` ones.
    Forall {
        written: Vec<Term>,
        vars: Vec<Term>,
        then: NodeId,
    },
    Exists(Place, Vec<Pick>),
    /// A call to a literal without claims, and its body.
    Unfolded(Call, NodeId),
    Claimed(Call, Vec<Entry>),
}

/// A subformula of the user's at which the prover chooses.
#[derive(Clone)]
pub struct Place {
    /// Whose body holds it. `None` for the query.
    pub owner: Option<Literal>,
    pub written: kernel::Term,
    pub positive: bool,
    /// What the user's variables stand for there.
    pub scope: Rc<Map<Term, Term>>,
}

/// One way to pick the variables of an `exists`.
pub struct Pick {
    pub terms: Vec<Term>,
    /// If the witness has no choice for it, the terms are these variables, which are yet to be found.
    pub unknown: Vec<Term>,
    pub then: NodeId,
}

/// One way into a claim.
pub struct Entry {
    pub claim: usize,
    pub ghosts: Vec<Term>,
    /// As for a [`Pick`].
    pub unknown: Vec<Term>,
    /// That the call is in the claim's region, and makes progress.
    pub holds: Term,
}

/// When a call counts as true.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Reading {
    /// Where it enters a claim with progress, as the kernel has it.
    Checked,
    /// Where it enters a claim.
    WithoutProgress,
    /// Always, if it has claims.
    Hopeful,
    /// Never, if it has claims: the play ends within this round.
    Ending,
    /// Never: the play ends within this body.
    Settled,
}

/// The variables that the prover picks at the start of a formula, or of its negation, and the formula under them.
pub fn picked(written: &kernel::Term, positive: bool) -> (Vec<kernel::Term>, &kernel::Term) {
    written.leading(if positive { Quantifier::Exists } else { Quantifier::Forall })
}

impl Place {
    /// The variables of an `exists`.
    pub fn bound(&self) -> Vec<Term> {
        picked(&self.written, self.positive).0.iter().map(lower).collect()
    }
}

impl Round {
    /// Whether some call lies at or below the node.
    pub fn has_calls(&self, id: NodeId) -> bool {
        deep(|| match &self.nodes[id] {
            Node::Condition(_) => false,
            Node::All(parts) => parts.iter().any(|&part| self.has_calls(part)),
            Node::Any(place, _) | Node::Exists(place, _) => place.written.has_calls(),
            Node::Forall { then, .. } => self.has_calls(*then),
            Node::Unfolded(..) | Node::Claimed(..) => true,
        })
    }

    /// Where the prover wins from the node.
    pub fn formula(&self, id: NodeId, reading: Reading) -> Term {
        if let Some(known) = self.formulas.borrow().get(&(id, reading)) {
            return known.clone();
        }
        let at = |id: &NodeId| deep(|| self.formula(*id, reading));
        let formula = match (&self.nodes[id], reading) {
            (Node::Condition(condition), _) => return condition.clone(),
            (Node::All(parts), _) => Term::and(parts.iter().map(at)),
            (Node::Any(_, parts), _) => Term::or(parts.iter().map(at)),
            (Node::Forall { vars, then, .. }, _) => Term::forall(vars.clone(), at(then)),
            (Node::Exists(_, picks), _) => {
                Term::or(picks.iter().map(|pick| Term::exists(pick.unknown.clone(), at(&pick.then))))
            }
            (Node::Unfolded(..), Reading::Settled) => Term::bool(false),
            (Node::Unfolded(_, body), _) => at(body),
            (Node::Claimed(..), Reading::Settled | Reading::Ending) => Term::bool(false),
            (Node::Claimed(..), Reading::Hopeful) => Term::bool(true),
            (Node::Claimed(_, entries), Reading::Checked) => {
                Term::or(entries.iter().map(|entry| Term::exists(entry.unknown.clone(), entry.holds.clone())))
            }
            (Node::Claimed(call, entries), Reading::WithoutProgress) => {
                Term::or(entries.iter().map(|entry| Term::exists(entry.unknown.clone(), self.region(call, entry))))
            }
        };
        self.formulas.borrow_mut().insert((id, reading), formula.clone());
        formula
    }

    /// The position of the first part, pick or entry that wins at a node of the prover's. Its unknowns join the model.
    pub(in crate::evidence) fn winning_option(
        &self,
        id: NodeId,
        model: &mut Model,
        oracle: &mut Oracle,
    ) -> Result<usize, Halt> {
        let wins = |node: NodeId| self.formula(node, Reading::Checked);
        let options = match &self.nodes[id] {
            Node::Any(_, parts) => parts.iter().map(|&part| (wins(part), &[][..])).collect(),
            Node::Exists(_, picks) => picks.iter().map(|pick| (wins(pick.then), &pick.unknown[..])).collect(),
            Node::Claimed(_, entries) => {
                entries.iter().map(|entry| (entry.holds.clone(), &entry.unknown[..])).collect()
            }
            _ => unreachable!("the prover has no choice there"),
        };
        oracle.first_winning(options, model)
    }

    /// Where the round may start.
    pub fn own_region(&self) -> Term {
        let Some(claim) = self.claim.map(|claim| &self.claims[claim]) else { return Term::bool(true) };
        claim.region.substitute(&[&claim.params[..], &claim.ghosts].concat(), &self.vars)
    }

    /// That the call is in the entry's region.
    fn region(&self, call: &Call, entry: &Entry) -> Term {
        let claim = &self.claims[entry.claim];
        claim.region.substitute(&[&claim.params[..], &claim.ghosts].concat(), &[&call.args[..], &entry.ghosts].concat())
    }

    /// The claims that it may lead to.
    pub fn next_claims(&self) -> impl Iterator<Item = usize> {
        let entries = self.nodes.iter().flat_map(|node| if let Node::Claimed(_, all) = node { &all[..] } else { &[] });
        entries.map(|entry| entry.claim)
    }
}
