//! Normalising constructors for formulas. They may drop calls.
//!
//! They never assume that a call or its negation holds: a witness claims the two separately, and
//! may cover neither.

use super::{Kind, Quantifier, Relation, Set, Sort, Term};
use std::ops::Not;
use std::sync::LazyLock;

/// A longer conjunction or disjunction stays nested, or building a chain link by link would be quadratic.
const MOST_FLATTENED: usize = 64;

impl Term {
    pub fn bool(value: bool) -> Term {
        static BOTH: LazyLock<[Term; 2]> = LazyLock::new(|| [false, true].map(|b| Term::new(Kind::Bool(b))));
        BOTH[usize::from(value)].clone()
    }

    pub fn and(parts: impl IntoIterator<Item = Term>) -> Term {
        Term::junction(true, parts)
    }

    pub fn or(parts: impl IntoIterator<Item = Term>) -> Term {
        Term::junction(false, parts)
    }

    /// A conjunction if `all`, else a disjunction.
    pub fn junction(all: bool, parts: impl IntoIterator<Item = Term>) -> Term {
        let mut kept = Vec::new();
        for part in parts {
            match (part.as_bool(), part.junction_parts(all)) {
                (Some(value), _) if value == all => {}
                (Some(_), _) => return part,
                (_, Some(inner)) if inner.len() <= MOST_FLATTENED => kept.extend_from_slice(inner),
                _ => kept.push(part),
            }
        }
        if kept.len() > 1 {
            let distinct: Set<Term> = kept.into_iter().collect();
            let clashes =
                |part: &Term| matches!(part.kind(), Kind::Not(inner) if !inner.has_calls() && distinct.contains(inner));
            if distinct.iter().any(clashes) {
                return Term::bool(!all);
            }
            kept = distinct.into_iter().collect();
        }
        match kept.len() {
            0 => Term::bool(all),
            1 => kept.swap_remove(0),
            _ => Term::new(if all { Kind::And(kept) } else { Kind::Or(kept) }),
        }
    }

    pub(super) fn junction_parts(&self, all: bool) -> Option<&[Term]> {
        match (self.kind(), all) {
            (Kind::And(parts), true) | (Kind::Or(parts), false) => Some(parts),
            _ => None,
        }
    }

    /// The parts of nested conjunctions if `all`, else of nested disjunctions.
    pub fn juncts(&self, all: bool) -> Vec<Term> {
        match self.junction_parts(all) {
            None if self.as_bool() == Some(all) => return Vec::new(),
            None => return vec![self.clone()],
            Some(parts) if parts.iter().all(|part| part.junction_parts(all).is_none()) => return parts.to_vec(),
            Some(_) => {}
        }
        let mut found = Vec::new();
        self.walk(|term| {
            let nested = term.junction_parts(all).is_some();
            if !nested {
                found.push(term.clone());
            }
            nested
        });
        found
    }

    pub fn conjuncts(&self) -> Vec<Term> {
        self.juncts(true)
    }

    pub fn disjuncts(&self) -> Vec<Term> {
        self.juncts(false)
    }

    pub fn implies(&self, conclusion: &Term) -> Term {
        Term::or([!self, conclusion.clone()])
    }

    pub fn iff(&self, other: &Term) -> Term {
        if self == other && !self.has_calls() { Term::bool(true) } else { Term::ite(self, other, &!other) }
    }

    /// One where the formula holds, and else zero.
    pub fn indicator(&self) -> Term {
        Term::ite(self, &Term::int(1), &Term::int(0))
    }

    pub fn ite(test: &Term, yes: &Term, no: &Term) -> Term {
        assert!(yes.mixes_with(no), "a conditional between {} and {}", yes.sort(), no.sort());
        match (test.as_bool(), yes.as_bool(), no.as_bool()) {
            (Some(true), ..) => yes.clone(),
            (Some(false), ..) => no.clone(),
            _ if test.has_calls() => Term::new(Kind::Ite(test.clone(), yes.clone(), no.clone())),
            _ if yes == no => yes.clone(),
            _ if yes == test => Term::or([test.clone(), no.clone()]),
            _ if no == test => Term::and([test.clone(), yes.clone()]),
            (_, Some(true), _) => Term::or([test.clone(), no.clone()]),
            (_, Some(false), _) => Term::and([!test, no.clone()]),
            (_, _, Some(true)) => Term::or([!test, yes.clone()]),
            (_, _, Some(false)) => Term::and([test.clone(), yes.clone()]),
            _ => Term::new(Kind::Ite(test.clone(), yes.clone(), no.clone())),
        }
    }

    /// Keeps variables that the body does not use.
    pub fn bind(quantifier: Quantifier, vars: Vec<Term>, body: Term) -> Term {
        debug_assert!(body.sort() == Sort::Bool && vars.iter().all(Term::is_var));
        if vars.is_empty() || body.as_bool().is_some() { body } else { Term::new(Kind::Bind(quantifier, vars, body)) }
    }

    pub fn forall(vars: Vec<Term>, body: Term) -> Term {
        Term::bind(Quantifier::Forall, vars, body)
    }

    pub fn exists(vars: Vec<Term>, body: Term) -> Term {
        Term::bind(Quantifier::Exists, vars, body)
    }
}

/// Takes constant time: it flips inequalities, and wraps anything compound in `Not`.
impl Not for &Term {
    type Output = Term;
    fn not(self) -> Term {
        match self.kind() {
            Kind::Bool(value) => Term::bool(!value),
            Kind::Not(inner) => inner.clone(),
            Kind::Atom(Relation::Ge, sum) => Term::atom(Relation::Gt, -sum),
            Kind::Atom(Relation::Gt, sum) => Term::atom(Relation::Ge, -sum),
            _ => Term::new(Kind::Not(self.clone())),
        }
    }
}

impl Not for Term {
    type Output = Term;
    fn not(self) -> Term {
        !&self
    }
}
