//! Simplifies a formula by the literals on the way to each part: dead branches and implied tests
//! go, opposite bounds become an equality, and bound variables that only meet bounds disappear.
//!
//! ```text
//! x > 0 and (x < 0 or P(x))         becomes    x > 0 and P(x)
//! exists y. x < y and y < z and Q   becomes    x + 1 < z and Q
//! ```

use crate::arith::{Simplex, eliminate_exactly, with_equalities};
use crate::base::Stop;
use crate::logic::{Kind, Quantifier, Set, Term, deep};

/// Pruning cannot share work between occurrences. So it skips a formula of more than this size as a tree,
const LARGEST_PRUNED: usize = 60_000;
/// if the tree is also more than this many times the number of its distinct subterms.
const MOST_PRUNED_SHARING: usize = 5;
/// The size of the largest part without calls that pruning enters.
const LARGEST_PRUNED_CONDITION: usize = 400;
/// How many comparisons of several variables pruning assumes at once. Each slows every later test.
const MOST_ASSUMED_ROWS: usize = 400;

/// A formula that is equivalent wherever `given` holds.
pub fn prune(formula: &Term, given: &Term, stop: &Stop) -> Term {
    if formula.size() > LARGEST_PRUNED && formula.size() > MOST_PRUNED_SHARING * formula.distinct_subterms() {
        return formula.clone();
    }
    Pruner { context: Simplex::of([given]), bound: given.free_vars(), rows: 0, stop }.formula(formula)
}

struct Pruner<'a> {
    context: Simplex,
    /// The variables that the context may mention.
    bound: Set<Term>,
    /// How many of the context's literals compare several variables.
    rows: usize,
    stop: &'a Stop,
}

fn is_literal(formula: &Term) -> bool {
    matches!(formula.kind(), Kind::Atom(..) | Kind::Var { .. } | Kind::Not(_))
}

impl Pruner<'_> {
    fn formula(&mut self, formula: &Term) -> Term {
        deep(|| match formula.kind() {
            Kind::Bool(_) | Kind::Call(..) | Kind::Ite(..) => formula.clone(),
            _ if !formula.has_calls() && formula.size() > LARGEST_PRUNED_CONDITION || self.stop.check().is_err() => {
                formula.clone()
            }
            Kind::Bind(quantifier, vars, body) if !vars.iter().any(|var| self.bound.contains(var)) => {
                without_mere_bounds(*quantifier, vars, self.formula(body))
            }
            Kind::Bind(..) => {
                let (quantifier, vars, body) = formula.open().expect("a binder");
                without_mere_bounds(quantifier, &vars, self.formula(&body))
            }
            kind => {
                let (in_scope, rows) = (self.bound.len(), self.rows);
                self.context.push();
                let all = !matches!(kind, Kind::Or(_));
                let result = self.junction(all, formula.juncts(all));
                self.context.pop();
                self.bound.truncate(in_scope);
                self.rows = rows;
                result
            }
        })
    }

    /// A conjunction if `all`, else a disjunction. The other parts matter only where the literals
    /// have not decided it, so they are pruned under that assumption.
    fn junction(&mut self, all: bool, parts: Vec<Term>) -> Term {
        let as_assumed = |literal: &Term| if all { literal.clone() } else { !literal };
        let (literals, compound): (Vec<Term>, Vec<Term>) = parts.into_iter().partition(is_literal);
        let mut kept = Vec::new();
        for literal in with_equalities(literals.iter().map(as_assumed)) {
            let is_row = matches!(literal.kind(), Kind::Atom(_, sum) if sum.parts().len() > 1);
            if is_row && self.rows >= MOST_ASSUMED_ROWS {
                kept.push(as_assumed(&literal));
            } else if !self.context.entails(&literal) {
                self.rows += usize::from(is_row);
                self.context.assume(&literal);
                self.bound.extend(literal.free_vars());
                kept.push(as_assumed(&literal));
            }
        }
        if !self.context.is_feasible() {
            return Term::bool(!all);
        }
        kept.extend(compound.iter().map(|part| self.formula(part)));
        Term::junction(all, kept)
    }
}

/// Binds the variables, but for those that occur only in the body's literals and can be eliminated there.
fn without_mere_bounds(quantifier: Quantifier, vars: &[Term], body: Term) -> Term {
    let exists = quantifier == Quantifier::Exists;
    let flip = |literals: Vec<Term>| if exists { literals } else { literals.iter().map(|literal| !literal).collect() };
    let (literals, compound): (Vec<Term>, Vec<Term>) = body.juncts(exists).into_iter().partition(is_literal);
    let (mut literals, used_deeper) = (flip(literals), Term::free_vars_of(&compound));
    let mut remaining = Vec::new();
    for var in vars {
        match (!used_deeper.contains(var)).then(|| eliminate_exactly(var, &literals)).flatten() {
            Some(fewer) => literals = fewer,
            None => remaining.push(var.clone()),
        }
    }
    Term::bind(quantifier, remaining, Term::junction(exists, flip(literals).into_iter().chain(compound)))
}
