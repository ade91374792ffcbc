//! Substitution of terms for variables.

use super::{Kind, Map, Quantifier, Set, Term, deep, verbatim};
use rustc_hash::FxHashMap;

impl Term {
    pub fn substitute(&self, vars: &[Term], values: &[Term]) -> Term {
        Substitution::new(vars, values).apply(self)
    }

    /// A binder's parts, with new variables in place of the bound ones.
    pub fn open(&self) -> Option<(Quantifier, Vec<Term>, Term)> {
        let Kind::Bind(quantifier, vars, body) = self.kind() else { return None };
        let fresh: Vec<Term> = vars.iter().map(Term::fresh_copy).collect();
        let body = body.substitute(vars, &fresh);
        Some((*quantifier, fresh, body))
    }
}

/// A simultaneous, capture-free substitution. It remembers its results, so terms stay shared.
#[derive(Default)]
pub struct Substitution {
    values: Map<Term, Term>,
    variable_bits: u64,
    /// The variables of the values, gathered when the first binder is met.
    incoming: Option<Set<Term>>,
    done: FxHashMap<Term, Term>,
    keeps_calls: bool,
}

impl Substitution {
    pub fn new(vars: &[Term], values: &[Term]) -> Substitution {
        assert_eq!(vars.len(), values.len(), "one value for each variable");
        vars.iter().cloned().zip(values.iter().cloned()).collect()
    }

    /// For readers of input: never drops a call. See `verbatim`.
    pub fn verbatim(mut self) -> Substitution {
        self.keeps_calls = true;
        self
    }

    pub fn apply_all(&mut self, terms: &[Term]) -> Vec<Term> {
        terms.iter().map(|term| self.apply(term)).collect()
    }

    pub fn apply(&mut self, term: &Term) -> Term {
        if term.variable_bits() & self.variable_bits == 0 {
            return term.clone();
        }
        if term.is_var() {
            return self.values.get(term).unwrap_or(term).clone();
        }
        if let Some(known) = self.done.get(term) {
            return known.clone();
        }
        let result = deep(|| match term.kind() {
            Kind::Bind(quantifier, vars, body) if self.clashes_with(vars) => {
                let fresh: Vec<Term> = vars.iter().map(Term::fresh_copy).collect();
                let renaming = vars.iter().cloned().zip(fresh.iter().cloned());
                let mut inner: Substitution = self.values.clone().into_iter().chain(renaming).collect();
                inner.keeps_calls = self.keeps_calls;
                Term::bind(*quantifier, fresh, inner.apply(body))
            }
            _ if self.keeps_calls => verbatim::map_children(term, |child| self.apply(child)),
            _ => term.map_children(|child| self.apply(child)),
        });
        self.done.insert(term.clone(), result.clone());
        result
    }

    fn clashes_with(&mut self, bound: &[Term]) -> bool {
        let incoming = self.incoming.get_or_insert_with(|| Term::free_vars_of(self.values.values()));
        bound.iter().any(|var| self.values.contains_key(var) || incoming.contains(var))
    }
}

impl FromIterator<(Term, Term)> for Substitution {
    fn from_iter<I: IntoIterator<Item = (Term, Term)>>(pairs: I) -> Substitution {
        let mut values: Map<Term, Term> = pairs.into_iter().collect();
        values.retain(|var, value| var != value);
        let variable_bits = values.keys().fold(0, |bits, var| bits | var.variable_bits());
        Substitution { values, variable_bits, ..Substitution::default() }
    }
}
