//! `define-fun`, which may use the sort parameters of SMT-LIB 2.7.
//!
//! A body is read once, with the parameters as sorts of their own. Each use puts sorts in their place, so no
//! term of a problem has one.

use super::constructors::bind_parameters;
use super::sorts::check_size;
use super::{Definition, Env, Scope, Symbol, call, wrong_count};
use crate::kernel::graph::closure;
use crate::kernel::{Constructor, Kind, Lambda, Map, Op, Set, Sort, Term};
use crate::syntax::{Error, Sexpr, deep};

#[derive(Clone)]
pub struct Generic {
    params: Vec<Term>,
    body: Term,
    /// The positions of the sort parameters that it has.
    used: Set<usize>,
}

impl Env {
    pub fn declare_sort_parameter(&mut self, name: &Sexpr) -> Result<(), Error> {
        let name = self.new_sort_name(name)?;
        self.sort_parameters.insert(name.into());
        Ok(())
    }

    pub fn has_sort_parameter(&self, sort: &Sexpr) -> bool {
        sort.parts().filter_map(Sexpr::symbol).any(|name| self.sort_parameters.contains(name))
    }

    /// Defines an abbreviation. Without `params` it is a constant one.
    pub fn define(&mut self, name: &Sexpr, params: Option<&Sexpr>, sort: &Sexpr, body: &Sexpr) -> Result<(), Error> {
        let text = self.new_name(name)?;
        let (params, body) = self.relations_first(|mut scope| {
            scope.sort_parameters = self.sort_parameters.iter().map(|name| &**name).collect();
            let params = params.map_or(Ok(Vec::new()), |params| scope.bind(params))?;
            Ok((params, scope.term_of(body, scope.sort(sort)?)?))
        })?;
        let used = parameters_in(params.iter().chain([&body]).map(Term::sort));
        if !self.sort_parameters.is_empty()
            && let Some(&hidden) = parameters_in(body.theory_sorts()).difference(&used).next()
        {
            let hidden = &self.sort_parameters[hidden];
            return Err(
                name.error(format!("the body of {name} has the sort parameter {hidden}, but its signature does not"))
            );
        }
        let symbol = match used.is_empty() {
            true => Symbol::Definition(Definition::new(params, body)),
            false => Symbol::Generic(Generic { params, body, used }),
        };
        self.declare(text, symbol);
        Ok(())
    }
}

fn parameters_in(sorts: impl IntoIterator<Item = Sort>) -> Set<usize> {
    let position = |sort| if let Sort::Parameter(position) = sort { Some(position as usize) } else { None };
    closure(sorts, Sort::arguments).into_iter().filter_map(position).collect()
}

impl<'a> Scope<'a> {
    pub(super) fn generic(&self, name: &Sexpr) -> Option<&'a Generic> {
        match self.env().get(name.symbol().filter(|name| !self.is_local(name))?)? {
            Symbol::Generic(generic) => Some(generic),
            _ => None,
        }
    }
}

impl Generic {
    /// The sorts at which it takes these arguments, if they tell.
    pub(super) fn parameter_sorts(&self, values: &[Term]) -> Option<Vec<Sort>> {
        let sorts = self.told_sorts(values, None)?;
        Some(self.params.iter().map(|param| param.sort().instantiated(&sorts)).collect())
    }

    /// The plain abbreviation for these arguments, and for the sort that an `as` gives.
    pub(super) fn instance(&self, head: &Sexpr, values: &[Term], result: Option<Sort>) -> Result<Symbol, Error> {
        if values.len() != self.params.len() {
            return Err(head.error(wrong_count(&head.to_string(), self.params.len(), values.len())));
        }
        let open = || head.error(format!("the arguments do not tell the sort of {head}; write (as {head} Sort)"));
        let mut instance =
            Instance { sorts: self.told_sorts(values, result).ok_or_else(open)?, head, done: Map::default() };
        let (params, body) = (instance.terms(&self.params)?, instance.term(&self.body)?);
        match result.filter(|&wanted| wanted != body.sort()) {
            Some(wanted) => Err(head.error(format!("{head} has the sort {} here, not {wanted}", body.sort()))),
            None => Ok(Symbol::Definition(Definition::new(params, body))),
        }
    }

    /// A sort for each parameter, by position. One that is not used stands for itself.
    fn told_sorts(&self, values: &[Term], result: Option<Sort>) -> Option<Vec<Sort>> {
        let mut told = vec![None; self.used.iter().max()? + 1];
        let pairs = self.params.iter().zip(values).map(|(param, value)| (param.sort(), value.sort()));
        for (pattern, given) in pairs.chain(result.map(|result| (self.body.sort(), result))) {
            bind_parameters(pattern, given, &mut told);
        }
        let unused = |position| (!self.used.contains(&position)).then_some(Sort::Parameter(position as u32));
        told.into_iter().enumerate().map(|(position, sort)| sort.or(unused(position))).collect()
    }
}

/// Puts sorts for the parameters.
struct Instance<'e> {
    sorts: Vec<Sort>,
    head: &'e Sexpr,
    done: Map<Term, Term>,
}

impl Instance<'_> {
    fn terms(&mut self, terms: &[Term]) -> Result<Vec<Term>, Error> {
        terms.iter().map(|term| deep(|| self.term(term))).collect()
    }

    fn term(&mut self, term: &Term) -> Result<Term, Error> {
        if let Some(known) = self.done.get(term) {
            return Ok(known.clone());
        }
        let (sort, children) = (term.sort().instantiated(&self.sorts), self.terms(term.children())?);
        check_size(sort, self.head)?;
        let result = match term.kind() {
            Kind::Var { name, .. } if sort != term.sort() => Term::var(name.clone(), sort),
            Kind::Bool(_) | Kind::Number(..) | Kind::Var { .. } => term.clone(),
            Kind::Apply(Op::Lambda(own), _) => {
                let closure = Lambda::of(self.terms(&own.captured)?, self.term(&own.index)?, self.term(&own.body)?);
                Term::of(Op::Lambda(closure), children)
            }
            Kind::Apply(op, _) => Term::of(self.operator(*op), children),
            Kind::Call(pred, _) => call(*pred, &children),
            Kind::Bind(quantifier, vars, _) => Term::bind(*quantifier, self.terms(vars)?, children[0].clone()),
        };
        self.done.insert(term.clone(), result.clone());
        Ok(result)
    }

    fn operator(&self, op: Op) -> Op {
        let instance = |constructor: Constructor| {
            let datatype = constructor.sort().instantiated(&self.sorts).as_datatype().expect("a datatype stays one");
            Constructor { datatype, ..constructor }
        };
        match op {
            Op::Constant(sort) => Op::Constant(sort.instantiated(&self.sorts)),
            Op::Construct(constructor) => Op::Construct(instance(constructor)),
            Op::Test(constructor) => Op::Test(instance(constructor)),
            Op::Field(constructor, field) => Op::Field(instance(constructor), field),
            _ => op,
        }
    }
}
