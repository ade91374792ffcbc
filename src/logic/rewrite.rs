//! Rebuilding terms: substitution of variables and replacement of calls.

use super::{Kind, Map, Pred, Quantifier, Set, Term, deep, verbatim};
use rustc_hash::FxHashMap;

impl Term {
    /// Rebuilds the term from replaced children. A binder keeps its variables.
    pub fn map_children(&self, mut replace: impl FnMut(&Term) -> Term) -> Term {
        match self.kind() {
            Kind::Bool(_) | Kind::Var { .. } => self.clone(),
            Kind::Sum(sum) => sum.map(replace).into_term(),
            Kind::Product(factors) => factors.iter().fold(Term::int(1), |product, f| &product * &replace(f)),
            Kind::Div(a, b) => replace(a).int_div(&replace(b)),
            Kind::Mod(a, b) => replace(a).modulo(&replace(b)),
            Kind::Quotient(a, b) => replace(a).real_div(&replace(b)),
            Kind::Floor(a) => replace(a).floor(),
            Kind::Ite(test, yes, no) => {
                let test = replace(test);
                match test.as_bool() {
                    Some(holds) => replace(if holds { yes } else { no }),
                    None => Term::ite(&test, &replace(yes), &replace(no)),
                }
            }
            Kind::Atom(relation, sum) => Term::atom(*relation, sum.map(replace)),
            Kind::Not(a) => !replace(a),
            Kind::And(parts) => Term::and(parts.iter().map(replace)),
            Kind::Or(parts) => Term::or(parts.iter().map(replace)),
            Kind::Bind(quantifier, vars, body) => Term::bind(*quantifier, vars.clone(), replace(body)),
            Kind::Call(pred, args) => Term::call(*pred, args.iter().map(replace).collect()),
        }
    }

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

    /// Replaces each distinct call, asking once for each. Binders are not renamed, so a
    /// replacement may use no variable that this term binds, except through the arguments.
    pub fn map_calls(&self, mut replace: impl FnMut(Pred, &[Term]) -> Term) -> Term {
        fn go(term: &Term, replace: &mut dyn FnMut(Pred, &[Term]) -> Term, done: &mut FxHashMap<Term, Term>) -> Term {
            if !term.has_calls() {
                return term.clone();
            }
            if let Some(known) = done.get(term) {
                return known.clone();
            }
            let result = deep(|| match term.kind() {
                Kind::Call(pred, args) => replace(*pred, args),
                _ => term.map_children(|child| go(child, replace, done)),
            });
            done.insert(term.clone(), result.clone());
            result
        }
        go(self, &mut replace, &mut FxHashMap::default())
    }

    /// The distinct calls, in order of appearance.
    pub fn calls(&self) -> Vec<(Pred, &[Term])> {
        let mut found = Vec::new();
        self.walk(|term| {
            if let Kind::Call(pred, args) = term.kind() {
                found.push((*pred, &args[..]));
            }
            term.has_calls()
        });
        found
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
