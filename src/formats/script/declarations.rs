//! Commands that introduce names.

use super::Context;
use crate::formats::horn::Relation;
use crate::formats::terms::{Definition, Symbol};
use crate::kernel::{Pred, Set, Sort, Term};
use crate::syntax::{Error, Sexpr};

/// It bounds each recursion over the sort of a function.
const MOST_FUNCTION_PARAMS: usize = 100;

impl Context {
    pub(super) fn declare_pred(&mut self, name: &Sexpr, sorts: &Sexpr) -> Result<(), Error> {
        self.env.declare_predicate(self.env.new_name(name)?, self.env.sort_list(sorts)?);
        Ok(())
    }

    pub(super) fn declare_rel(&mut self, name: &Sexpr, sorts: &Sexpr) -> Result<Pred, Error> {
        let (symbol, sorts) = (name.expect_symbol("a name")?, self.env.sort_list(sorts)?);
        let earlier = Vec::from_iter(self.env.overloads(symbol));
        let differs = |other: &&Symbol| match other {
            Symbol::Predicate(pred, own) => *own != sorts && self.relations.contains_key(pred),
            _ => false,
        };
        if earlier.is_empty() || !earlier.iter().all(differs) {
            self.env.new_name(name)?;
        }
        let pred = self.env.declare_predicate(symbol, sorts.clone());
        self.relations.insert(pred, Relation { name: symbol.into(), sorts });
        Ok(pred)
    }

    pub(super) fn declare_const(&mut self, name: &Sexpr, sort: &Sexpr) -> Result<(), Error> {
        if self.vmt.has_declared(name, self.env.sort(sort).ok(), &self.env) {
            return Ok(());
        }
        let name = self.env.new_name(name)?;
        let constant = Term::var(name, self.env.sort(sort)?);
        if constant.sort() == Sort::Bool {
            let pred = self.env.unused_pred();
            self.relations.insert(pred, Relation { name: name.into(), sorts: Vec::new() });
            self.flags.insert(constant.clone(), pred);
        }
        self.env.declare(name, Symbol::Constant(constant));
        Ok(())
    }

    pub(super) fn declare_fun(&mut self, name: &Sexpr, sorts: &Sexpr, result: &Sexpr) -> Result<(), Error> {
        let (params, sort) = (self.env.sort_list(sorts)?, self.env.sort(result)?);
        let may_be_function = params.len() <= MOST_FUNCTION_PARAMS;
        if params.is_empty() {
            self.declare_const(name, result)?;
        } else if sort == Sort::Bool {
            // Overloads could not be told apart among the constants of a model.
            let is_first = name.symbol().is_some_and(|name| self.env.get(name).is_none());
            let relation = self.declare_rel(name, sorts)?;
            if may_be_function && is_first {
                self.env.allow_as_function(relation, params);
            }
        } else if may_be_function {
            self.env.declare_function(self.env.new_name(name)?, &params, sort);
        } else {
            return Err(sorts.error(format!("a function may have at most {MOST_FUNCTION_PARAMS} parameters")));
        }
        Ok(())
    }

    pub(super) fn declare_var(&mut self, name: &Sexpr, sort: &Sexpr) -> Result<(), Error> {
        let name = self.env.new_name(name)?;
        self.env.declare(name, Symbol::RuleVariable(Term::var(name, self.env.sort(sort)?)));
        Ok(())
    }

    pub(super) fn define(
        &mut self,
        name: &Sexpr,
        params: Option<&Sexpr>,
        sort: &Sexpr,
        body: &Sexpr,
    ) -> Result<(), Error> {
        let is_constant = params.is_none_or(|params| params.list().is_some_and(<[_]>::is_empty));
        if !is_constant || self.env.has_sort_parameter(sort) {
            return self.env.define(name, params, sort, body);
        }
        // Only such a definition can carry the annotations of VMT-LIB.
        let (name, sort) = (self.env.new_name(name)?, self.env.sort(sort)?);
        let (body, annotations) = self.env.relations_first(|scope| self.vmt.read(scope, body, sort))?;
        self.vmt.note_all(annotations, &mut self.env);
        self.env.declare(name, Symbol::Definition(Definition::new(Vec::new(), body)));
        Ok(())
    }

    pub(super) fn define_group(&mut self, signatures: &Sexpr, bodies: &Sexpr) -> Result<(), Error> {
        let (heads, terms) = (signatures.expect_list("a list of signatures")?, bodies.expect_list("a list of terms")?);
        if heads.len() != terms.len() {
            return Err(bodies.error(format!("expected {} terms, found {}", heads.len(), terms.len())));
        }
        let definition = |(head, body)| match Sexpr::list(head) {
            Some([name, params, sort]) => Ok([name, params, sort, body]),
            _ => Err(head.expected("(name ((x Sort)*) Sort)")),
        };
        self.env.define_recursive(&heads.iter().zip(terms).map(definition).collect::<Result<Vec<_>, _>>()?)
    }

    /// Defines the names that `:named` gave.
    pub(super) fn define_labels(&mut self, labels: Vec<(String, Term)>) {
        for (name, term) in labels {
            self.env.declare(&name, Symbol::Definition(Definition::new(Vec::new(), term)));
        }
    }

    /// The labels of a term, if all are free to be defined.
    pub(super) fn new_labels(&self, named: &[(&Sexpr, Term)]) -> Result<Vec<(String, Term)>, Error> {
        let mut seen = Set::default();
        let label = |(expr, term): &(&Sexpr, Term)| match self.env.new_name(expr)?.to_owned() {
            name if seen.insert(name.clone()) => Ok((name, term.clone())),
            _ => Err(expr.error(format!("{expr} names two terms"))),
        };
        named.iter().map(label).collect()
    }
}
