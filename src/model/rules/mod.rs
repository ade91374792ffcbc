//! The one walk from a body of a game to its rules.
//!
//! A body nests conjunctions, disjunctions and binders around its calls. Most engines want it flat:
//!
//! ```text
//! x > 0 /\ A(x) /\ (x = 5 \/ B(x - 1))
//! ```
//!
//! They differ in what becomes of the *sibling* `A(x)` in the rule for the call of `B`:
//!
//! | Siblings are | Guard | Calls | For |
//! |---|---|---|---|
//! | [ignored](Siblings::Ignored) | `x > 0`, `x != 5` | `B(x - 1)` | all plays: invariants, ranking |
//! | [replaced](Siblings::Replaced) | `x > 0`, `won_A(x)` | `B(x - 1)` | plays that the prover can force |
//! | kept | `x > 0` | `A(x)`, `B(x - 1)` | [Horn clauses](super::clauses) |
//!
//! Each is a policy for [`Walk`].

mod paths;
#[cfg(test)]
mod tests;

pub use paths::{Siblings, edges_of, paths};

use crate::base::Halt;
use crate::game::Callee;
use crate::logic::{Kind, Quantifier, Term, deep};

/// A guard with calls. Variables that are not the caller's parameters are free choices.
///
/// An [`Edge`](super::flow::Edge) is a rule with one call, placed in a graph. A
/// [`Clause`](super::clauses::Clause) is a rule with a head.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rule<Target> {
    /// Conjuncts without calls.
    pub guard: Vec<Term>,
    /// Each with its arguments.
    pub calls: Vec<(Target, Vec<Term>)>,
}

impl<Target: Clone> Rule<Target> {
    pub fn guarded(guard: Vec<Term>) -> Self {
        Rule { guard, calls: Vec::new() }
    }

    pub fn calling(target: Target, args: Vec<Term>) -> Self {
        Rule { guard: Vec::new(), calls: vec![(target, args)] }
    }

    /// The rule that asks for all that both ask for.
    pub fn and(mut self, other: &Self) -> Self {
        self.guard.extend_from_slice(&other.guard);
        self.calls.extend_from_slice(&other.calls);
        self
    }
}

/// What to make of each kind of subformula of a body.
///
/// [`Walk::walk`] takes a formula apart, renames bound variables and guards the stack. A policy calls
/// it on the parts that it wants, so it can carry a context down, prune, and combine on the way up.
pub trait Walk {
    type Output;

    /// A subformula without calls, or one that the policy does not enter.
    fn leaf(&mut self, formula: &Term) -> Result<Self::Output, Halt>;

    fn call(&mut self, callee: Callee, args: &[Term]) -> Result<Self::Output, Halt>;

    /// The variables are new ones, and free in `body`.
    fn binder(&mut self, quantifier: Quantifier, vars: Vec<Term>, body: &Term) -> Result<Self::Output, Halt>;

    /// A conjunction if `all`, else a disjunction.
    fn junction(&mut self, all: bool, parts: &[Term]) -> Result<Self::Output, Halt>;

    /// Whether to take apart this subformula, which has calls.
    fn enters(&self, _formula: &Term) -> bool {
        true
    }

    /// Whether a junction gets the parts of the junctions of its own kind that are nested in it.
    fn flattens(&self) -> bool {
        true
    }

    /// Takes a formula of a game apart. A policy need not define this.
    fn walk(&mut self, formula: &Term) -> Result<Self::Output, Halt> {
        if !formula.has_calls() || !self.enters(formula) {
            return self.leaf(formula);
        }
        deep(|| match formula.kind() {
            Kind::Call(pred, args) => self.call(Callee::from(*pred), args),
            Kind::Bind(..) => {
                let (quantifier, vars, body) = formula.open().expect("a binder");
                self.binder(quantifier, vars, &body)
            }
            kind @ (Kind::And(parts) | Kind::Or(parts)) => {
                let all = matches!(kind, Kind::And(_));
                if self.flattens() { self.junction(all, &formula.juncts(all)) } else { self.junction(all, parts) }
            }
            _ => unreachable!("a game is in negation normal form"),
        })
    }
}
