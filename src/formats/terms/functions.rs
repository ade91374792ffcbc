//! Uninterpreted functions, each of which is a constant array.
//!
//! One with the result `Bool` is a relation in Horn clauses, and such an array everywhere else.

use super::{Env, Scope, Symbol};
use crate::kernel::{Kind, Map, Pred, Sort, Term, new_serial};
use crate::syntax::{Error, deep};

impl Env {
    /// The name must have come from [`Env::new_name`].
    pub fn declare_function(&mut self, name: &str, params: &[Sort], result: Sort) {
        let array = Term::var(name, Sort::function(params.iter().copied(), result));
        self.declare(name, Symbol::Function(array, params.len()));
    }

    /// Lets the relation stand for a function outside Horn clauses.
    pub fn allow_as_function(&mut self, relation: Pred, params: Vec<Sort>) {
        self.relation_functions.insert(relation, (new_serial(), params));
    }

    pub fn has_relation_functions(&self) -> bool {
        !self.relation_functions.is_empty()
    }

    /// The array that the relation is outside Horn clauses. It is made only here, since most relations never need one.
    pub(super) fn function_of(&self, relation: Pred) -> Option<Term> {
        let (serial, params) = self.relation_functions.get(&relation)?;
        Some(Term::with_serial(
            self.name_of(relation).clone(),
            Sort::function(params.iter().copied(), Sort::Bool),
            *serial,
        ))
    }

    /// Those among the terms' free variables, each with its number of parameters.
    pub fn relation_functions_in<'t>(&self, terms: impl IntoIterator<Item = &'t Term>) -> Map<Term, usize> {
        let entry = |var: Term| Some((var.clone(), self.relation_arity(&var)?));
        if self.has_relation_functions() {
            Term::free_vars(terms).into_iter().filter_map(entry).collect()
        } else {
            Map::default()
        }
    }

    pub(super) fn relation_arity(&self, var: &Term) -> Option<usize> {
        self.overloads(var.name()).find_map(|symbol| match symbol {
            Symbol::Predicate(pred, params) if self.function_of(*pred).as_ref() == Some(var) => Some(params.len()),
            _ => None,
        })
    }

    /// The term with a function in place of each relation that may stand for one.
    pub fn with_functions(&self, term: &Term) -> Term {
        if self.has_relation_functions() { self.replace_relations(term, &mut Map::default()) } else { term.clone() }
    }

    fn replace_relations(&self, term: &Term, done: &mut Map<Term, Term>) -> Term {
        if term.has_calls() && !done.contains_key(term) {
            let replaced = match term.kind() {
                Kind::Call(pred, args) => self.function_of(*pred).map_or(term.clone(), |array| array.selected(args)),
                _ => term.with_children(
                    term.children().iter().map(|part| deep(|| self.replace_relations(part, done))).collect(),
                ),
            };
            done.insert(term.clone(), replaced);
        }
        done.get(term).unwrap_or(term).clone()
    }

    /// For a term that may be part of a Horn clause.
    pub fn horn_scope(&self) -> Scope<'_> {
        let mut scope = self.scope();
        scope.keeps_relations = true;
        scope
    }

    /// Reads a term with relations or, where one would stand inside a term, with functions.
    pub fn relations_first<'a, T>(&'a self, mut read: impl FnMut(Scope<'a>) -> Result<T, Error>) -> Result<T, Error> {
        read(self.horn_scope())
            .or_else(|error| if self.has_relation_functions() { read(self.scope()) } else { Err(error) })
    }
}
