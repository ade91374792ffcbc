//! Declared names and sorts.

use super::{Scope, embedded_variables, is_operator};
use crate::kernel::{Map, Pred, Problem, Set, Sort, Term};
use crate::syntax::{Error, Sexpr, deep, quote_symbol};
use std::sync::Arc;

#[derive(Clone)]
pub enum Symbol {
    Constant(Term),
    /// From `declare-var`; only rules and queries may use it.
    RuleVariable(Term),
    Predicate(Pred, Vec<Sort>),
    Definition(Definition),
}

/// An abbreviation.
#[derive(Clone)]
pub struct Definition {
    pub(super) params: Vec<Term>,
    pub(super) body: Term,
    /// The variables inside a number or an argument, where no call may be put.
    pub(super) embedded: Set<Term>,
}

impl Definition {
    pub fn new(params: Vec<Term>, body: Term) -> Definition {
        let takes_formula = params.iter().any(|param| param.sort() == Sort::Bool);
        let embedded = if takes_formula { embedded_variables(&body) } else { Set::default() };
        Definition { params, body, embedded }
    }
}

/// What a sort name stands for. With no compound sorts, that is a sort or one of its arguments.
#[derive(Clone, Copy)]
enum Meaning {
    Sort(Sort),
    Argument(usize),
}

/// A state of an [`Env`] to return to. The default is the empty one.
#[derive(Clone, Copy, Default)]
pub struct Mark {
    symbols: usize,
    predicates: usize,
    sorts: usize,
}

#[derive(Clone, Default)]
pub struct Env {
    symbols: Map<Arc<str>, Symbol>,
    predicates: Map<Pred, Arc<str>>,
    sorts: Map<Box<str>, (usize, Meaning)>,
    /// Never reused, so that nothing proved about a predicate is taken for its successor.
    next_pred: u64,
}

impl Env {
    /// The problem's constants and predicates. Here no predicate hides anything built in.
    pub fn of(problem: &Problem) -> Env {
        let mut env = Env::default();
        for (&pred, equation) in &problem.equations {
            let sorts = equation.params.iter().map(Term::sort).collect();
            if !is_operator(&equation.name) && !matches!(&*equation.name, "true" | "false") {
                env.symbols.insert(equation.name.clone(), Symbol::Predicate(pred, sorts));
            }
            env.predicates.insert(pred, equation.name.clone());
            env.next_pred = env.next_pred.max(pred.0 + 1);
        }
        for constant in &problem.constants {
            env.symbols.insert(constant.name().into(), Symbol::Constant(constant.clone()));
        }
        env
    }

    pub fn scope(&self) -> Scope<'_> {
        Scope::new(self)
    }

    pub fn get(&self, name: &str) -> Option<&Symbol> {
        self.symbols.get(name)
    }

    /// In the order of declaration.
    pub fn symbols(&self) -> impl Iterator<Item = (&str, &Symbol)> {
        self.symbols.iter().map(|(name, symbol)| (&**name, symbol))
    }

    pub fn name_of(&self, pred: Pred) -> &Arc<str> {
        &self.predicates[&pred]
    }

    /// The symbol, if it is free to be declared.
    pub fn new_name<'e>(&self, expr: &'e Sexpr) -> Result<&'e str, Error> {
        match expr.expect_symbol("a name")? {
            "true" | "false" => Err(expr.error(format!("{expr} is built in and cannot be declared"))),
            name if self.symbols.contains_key(name) => Err(expr.error(format!("{expr} is already declared"))),
            name => Ok(name),
        }
    }

    /// The name must have come from [`Env::new_name`].
    pub fn declare(&mut self, name: &str, symbol: Symbol) {
        self.symbols.insert(name.into(), symbol);
    }

    pub fn declare_predicate(&mut self, name: &str, sorts: Vec<Sort>) -> Pred {
        let pred = self.unused_pred();
        self.predicates.insert(pred, name.into());
        self.declare(name, Symbol::Predicate(pred, sorts));
        pred
    }

    pub fn unused_pred(&mut self) -> Pred {
        self.next_pred += 1;
        Pred(self.next_pred - 1)
    }

    pub fn mark(&self) -> Mark {
        Mark { symbols: self.symbols.len(), predicates: self.predicates.len(), sorts: self.sorts.len() }
    }

    /// Forgets all that was declared since the mark.
    pub fn restore(&mut self, mark: Mark) {
        self.symbols.truncate(mark.symbols);
        self.predicates.truncate(mark.predicates);
        self.sorts.truncate(mark.sorts);
    }

    pub fn define_sort(&mut self, name: &Sexpr, params: &Sexpr, body: &Sexpr) -> Result<(), Error> {
        let text = name.expect_symbol("a sort's name")?;
        if built_in_sort(text).is_some() || self.sorts.contains_key(text) {
            return Err(name.error(format!("the sort {name} is already defined")));
        }
        let params = params.expect_list("a list of sort parameters")?.iter();
        let params: Vec<&str> =
            params.map(|param| param.expect_symbol("a sort parameter")).collect::<Result<_, _>>()?;
        let meaning = self.meaning(body, &params)?;
        self.sorts.insert(text.into(), (params.len(), meaning));
        Ok(())
    }

    pub fn sort(&self, expr: &Sexpr) -> Result<Sort, Error> {
        match self.meaning(expr, &[])? {
            Meaning::Sort(sort) => Ok(sort),
            Meaning::Argument(_) => unreachable!("there are no sort parameters"),
        }
    }

    pub fn sort_list(&self, expr: &Sexpr) -> Result<Vec<Sort>, Error> {
        expr.expect_list("a list of sorts")?.iter().map(|sort| self.sort(sort)).collect()
    }

    fn meaning(&self, expr: &Sexpr, params: &[&str]) -> Result<Meaning, Error> {
        if let Some(name) = expr.symbol() {
            let param = params.iter().position(|&param| param == name).map(Meaning::Argument);
            if let Some(meaning) = param.or(built_in_sort(name).map(Meaning::Sort)) {
                return Ok(meaning);
            }
        }
        let (name, args) = expr.application().unwrap_or((expr.symbol().unwrap_or(""), &[]));
        let Some(&(arity, meaning)) = self.sorts.get(name) else {
            let cause = format!("the sort {} is not supported; munu has Bool, Int and Real", expr.excerpt());
            return Err(expr.error(cause).suggest(name, ["Bool", "Int", "Real"]));
        };
        if args.len() != arity {
            return Err(expr.error(wrong_count(&quote_symbol(name), arity, args.len())));
        }
        let args: Vec<Meaning> = args.iter().map(|arg| deep(|| self.meaning(arg, params))).collect::<Result<_, _>>()?;
        Ok(match meaning {
            Meaning::Argument(index) => args[index],
            sort => sort,
        })
    }
}

fn built_in_sort(name: &str) -> Option<Sort> {
    match name {
        "Bool" => Some(Sort::Bool),
        "Int" => Some(Sort::Int),
        "Real" => Some(Sort::Real),
        _ => None,
    }
}

/// The message for a wrong number of arguments.
pub fn wrong_count(name: &str, wanted: usize, found: usize) -> String {
    format!("{name} takes {wanted} argument{}, not {found}", if wanted == 1 { "" } else { "s" })
}
