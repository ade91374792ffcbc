//! Reading constructors, selectors, testers and `match`.

use super::scope::wrong_sort;
use super::{Scope, Symbol, wrong_count};
use crate::kernel::graph::closure;
use crate::kernel::{Constructor, Datatype, Family, Op, Set, Sort, Spelling, Term};
use crate::syntax::{Error, Sexpr};

impl<'a> Scope<'a> {
    /// The datatype's constructor of this name.
    pub(super) fn constructor_of(&self, datatype: Datatype, name: &str) -> Option<Constructor> {
        match self.env().get(name)? {
            Symbol::Constructor(family, index) if *family == datatype.family => {
                Some(Constructor { datatype, index: *index })
            }
            Symbol::Operator(Op::Construct(constructor)) if constructor.datatype == datatype => Some(*constructor),
            _ => None,
        }
    }

    /// Whether the name is a selector's, or z3's `is-C` for a tester.
    pub(super) fn is_destructor(&self, name: &str) -> bool {
        let tested = name.strip_prefix("is-").and_then(|name| self.env().get(name));
        self.env().selectors.contains(name)
            || matches!(tested, Some(Symbol::Constructor(..) | Symbol::Operator(Op::Construct(_))))
    }

    /// The selector or tester of this name for such arguments.
    pub(super) fn destructor(&self, name: &str, values: &[Term]) -> Option<Op> {
        let [value] = values else { return None };
        let datatype = value.sort().as_datatype()?;
        let name = self.env().renamed_selectors.get(name).map_or(name, |written| &**written);
        let is_named = |constructor: Constructor, field: usize| match self.env().spelling {
            Spelling::User => *constructor.variant().fields[field].0 == *name,
            Spelling::Solver => constructor.selector_name(field, Spelling::Solver) == name,
        };
        let selector = |constructor: Constructor| {
            let field = (0..constructor.variant().fields.len()).find(|&field| is_named(constructor, field))?;
            Some(Op::Field(constructor, field))
        };
        let tester = || self.constructor_of(datatype, name.strip_prefix("is-")?).map(Op::Test);
        datatype.constructors().find_map(selector).or_else(tester)
    }

    /// `((_ is name) arg)`. z3 may print the name with its signature.
    pub(super) fn tester(&self, name: &Sexpr, arg: &Sexpr, value: &Term) -> Result<Op, Error> {
        let datatype = value.sort().as_datatype().ok_or_else(|| wrong_sort(arg, value, "a datatype"))?;
        let symbol = name.symbol().or(name.application().map(|(symbol, _)| symbol));
        let constructor = symbol.and_then(|symbol| self.constructor_of(datatype, symbol));
        constructor.map(Op::Test).ok_or_else(|| name.expected(&format!("a constructor of {}", value.sort())))
    }

    /// The constructor that the arguments tell. Where they leave it open, z3 takes the one instance in use.
    pub(super) fn inferred(&self, family: Family, index: usize, head: &Sexpr, values: &[Term]) -> Result<Op, Error> {
        let fields = &family.variants()[index].fields;
        if fields.len() != values.len() {
            return Err(head.error(wrong_count(&head.to_string(), fields.len(), values.len())));
        }
        let mut args = vec![None; family.arity];
        for ((_, pattern), value) in fields.iter().zip(values) {
            bind_parameters(*pattern, value.sort(), &mut args);
        }
        let is_candidate = |datatype: &Datatype| {
            let parts = closure(datatype.args.iter().copied(), Sort::arguments);
            !parts.iter().any(|part| matches!(part, Sort::Parameter(_)))
                && args.iter().zip(&datatype.args).all(|(told, arg)| told.is_none_or(|told: Sort| told == *arg))
        };
        let datatype = match args.iter().copied().collect::<Option<Vec<Sort>>>() {
            Some(args) => family.at(args).as_datatype(),
            None => match Vec::from_iter(family.instances().into_iter().filter(is_candidate))[..] {
                [only] => Some(only),
                _ => None,
            },
        };
        let open = || head.error(format!("the sort of {head} is ambiguous; write (as {head} Sort)"));
        let constructor = Constructor { datatype: datatype.ok_or_else(open)?, index };
        self.env().completed(constructor.sort()).map(|_| Op::Construct(constructor))
    }

    /// The first case that fits, by testers and selectors.
    pub(super) fn match_term(&mut self, subject: &'a Sexpr, cases: &'a Sexpr) -> Result<Term, Error> {
        let value = self.term(subject)?;
        let datatype = value.sort().as_datatype().ok_or_else(|| wrong_sort(subject, &value, "a datatype"))?;
        let (mut branches, mut uncovered) = (Vec::new(), Set::from_iter(datatype.constructors()));
        for case in cases.expect_list("a list of (pattern term)")? {
            let Some([pattern, body]) = case.list() else { return Err(case.expected("(pattern term)")) };
            let (constructor, bindings) = self.pattern(pattern, datatype, &value)?;
            let count = bindings.len();
            bindings.into_iter().for_each(|(name, part)| self.define(name, part));
            let result = self.term(body)?;
            self.unbind(count);
            if !uncovered.is_empty() {
                uncovered.retain(|&other| constructor.is_some_and(|covered| covered != other));
                branches.push((constructor, body, result));
            }
        }
        if let Some(missing) = uncovered.first() {
            return Err(cases.error(format!("this match has no case for {}", missing.name(Spelling::User))));
        }
        let (_, _, last) = branches.pop().expect("a datatype has a constructor");
        branches.into_iter().try_rfold(last, |otherwise, (constructor, body, result)| {
            let test = Term::of(Op::Test(constructor.expect("only the last case takes all")), [value.clone()]);
            let clash = |_| wrong_sort(body, &result, &format!("a term of sort {}", otherwise.sort()));
            Term::apply(Op::Ite, vec![test, result.clone(), otherwise.clone()]).map_err(clash)
        })
    }

    /// Its constructor, unless it takes all, and what its variables stand for.
    fn pattern(&self, pattern: &'a Sexpr, datatype: Datatype, value: &Term) -> Result<Pattern<'a>, Error> {
        let (name, vars) = match (pattern.symbol(), pattern.application()) {
            (Some(name), _) if self.constructor_of(datatype, name).is_none() => {
                return Ok((None, vec![(name, value.clone())]));
            }
            (Some(name), _) => (name, &[][..]),
            (_, Some(applied)) => applied,
            _ => return Err(pattern.expected("a pattern")),
        };
        let foreign = || pattern.expected(&format!("a constructor of {}", value.sort()));
        let constructor = self.constructor_of(datatype, name).ok_or_else(foreign)?;
        let fields = value.fields(constructor);
        if fields.len() != vars.len() {
            return Err(pattern.error(wrong_count(name, fields.len(), vars.len())));
        }
        let mut names = Set::default();
        let new_name = |var: &'a Sexpr| match var.expect_symbol("a variable")? {
            name if name == "_" || names.insert(name) => Ok(name),
            name => Err(var.error(format!("{name} is bound twice"))),
        };
        let names: Vec<&str> = vars.iter().map(new_name).collect::<Result<_, _>>()?;
        Ok((Some(constructor), names.into_iter().zip(fields).collect()))
    }
}

type Pattern<'a> = (Option<Constructor>, Vec<(&'a str, Term)>);

/// Reads the parameters off a sort that is meant to be an instance of the pattern. An `Int` gives way to a `Real`.
pub(super) fn bind_parameters(pattern: Sort, given: Sort, args: &mut [Option<Sort>]) {
    if let Sort::Parameter(position) = pattern {
        let arg = &mut args[position as usize];
        *arg = Some(arg.filter(|earlier| !earlier.fits(given)).unwrap_or(given));
    }
    for (inner, given) in pattern.arguments().into_iter().zip(given.arguments()) {
        bind_parameters(inner, given, args);
    }
}
