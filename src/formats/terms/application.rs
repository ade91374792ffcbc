//! Reading applications: of operators, of indexed operators, and of declared symbols.

use super::operators::{self, describe_count};
use super::scope::{describe, wrong_sort};
use super::{Scope, Symbol, calls, vectors, wrong_count, z3};
use crate::kernel::{MOST_BITS, Misuse, Num, Op, Sort, Term};
use crate::syntax::{Error, Kind, Sexpr};

impl<'a> Scope<'a> {
    /// The operator `(as name sort)`, if the name is a constructor of that sort, or `const`.
    pub(super) fn qualified(&self, name: &Sexpr, sort: &Sexpr) -> Result<Option<Op>, Error> {
        let Some(name) = name.symbol().filter(|name| !self.is_local(name)) else { return Ok(None) };
        Ok(match self.sort(sort)? {
            sort @ Sort::Array(_) if name == "const" && self.env().get(name).is_none() => Some(Op::Constant(sort)),
            Sort::Datatype(datatype) => self.constructor_of(datatype, name).map(Op::Construct),
            _ => None,
        })
    }

    /// An application whose head is a list.
    pub(super) fn indexed(&mut self, head: &'a Sexpr, args: &'a [Sexpr]) -> Result<Term, Error> {
        let unsupported = || head.error(format!("the function {} is not supported", head.excerpt()));
        let (kind, name, indices) = match head.application() {
            Some((kind @ ("_" | "as"), [name, indices @ ..])) => (kind, name, indices),
            _ => return Err(unsupported()),
        };
        let word = name.symbol().unwrap_or("");
        if let Some(counting) = z3::counting(word).filter(|_| kind == "_") {
            return self.count(counting, head, indices, args);
        }
        if let ("_", "divisible", [divisor], [arg]) = (kind, word, indices, args) {
            return self.divisible(divisor, arg);
        }
        let values: Vec<Term> = args.iter().map(|arg| self.term(arg)).collect::<Result<_, _>>()?;
        if let ("as", [sort], Some(generic)) = (kind, indices, self.generic(name)) {
            let instance = generic.instance(name, &values, Some(self.sort(sort)?))?;
            return self.apply_symbol(&instance, name, args, &values);
        }
        if let ("_", "update-field", [selector], [value, _]) = (kind, word, indices, &values[..]) {
            let field = selector.symbol().and_then(|name| self.destructor(name, std::slice::from_ref(value)));
            let Some(Op::Field(owner, field)) = field else {
                return Err(selector.expected(&format!("a selector of {}", value.sort())));
            };
            return self.updated(owner, field, args, &values);
        }
        let op = match (kind, word, indices, &values[..]) {
            // A variable takes no arguments, so one named `const` hides nothing here.
            ("as", _, [sort], _) => match self.sort(sort)? {
                array @ Sort::Array(_) if word == "const" => Some(Op::Constant(array)),
                _ => self.qualified(name, sort)?,
            },
            ("_", "is", [constructor], [value]) => Some(self.tester(constructor, &args[0], value)?),
            ("_", ..) => vectors::indexed(word, indices, values.first().map(Term::sort))?,
            _ => None,
        };
        let term = self.apply_operator(op.ok_or_else(unsupported)?, word, head, args, &values)?;
        Ok(if (kind, word) == ("_", "bit2bool") { vectors::is_set(term) } else { term })
    }

    fn divisible(&mut self, index: &Sexpr, arg: &'a Sexpr) -> Result<Term, Error> {
        let divisor = matches!(index.kind, Kind::Numeral(_)).then(|| Num::parse(&index.to_string()));
        let divisor = divisor.flatten().filter(Num::is_positive).ok_or_else(|| index.expected("a positive numeral"))?;
        let remainder = Term::of(Op::Mod, [self.term_of(arg, Sort::Int)?, Term::number(divisor, Sort::Int)]);
        Ok(Term::of(Op::Equal, [remainder, Term::int(0)]))
    }

    /// As in z3, a declared name overloads an operator. What takes the arguments as they are goes before what needs
    /// a `to_real`, and of two that fit alike the declared one is meant.
    pub(super) fn application(&mut self, name: &'a str, head: &Sexpr, args: &'a [Sexpr]) -> Result<Term, Error> {
        let (declared, op) = (self.env().get(name), operators::signature_of(name));
        let is_built_in = op.is_some() || self.is_destructor(name) || z3::is_word(name);
        let is_function =
            matches!(declared, Some(Symbol::Constructor(..) | Symbol::Operator(_) | Symbol::Function(..)));
        if !is_built_in && !is_function && self.is_local(name) && !args.is_empty() {
            return Err(head.error(format!("{head} is a variable here and takes no arguments")));
        }
        if args.is_empty() && (op.is_none() || self.is_local(name)) {
            return self.symbol(name, head);
        }
        if declared.is_none() && !is_built_in {
            return Err(self.unknown(name, head));
        }
        let values: Vec<Term> = args.iter().map(|arg| self.term(arg)).collect::<Result<_, _>>()?;
        let built_in = self.destructor(name, &values).or(op);
        let built_in_fit = match name {
            "**" | "^" => Fit::of(&[Sort::Int; 2], &values),
            _ => built_in.and_then(|op| Fit::of_operator(op, &values)),
        };
        let fitting = self.env().overloads(name).filter_map(|symbol| Some((self.fit(symbol, head, &values)?, symbol)));
        let best =
            fitting.min_by_key(|(fit, _)| *fit).filter(|(fit, _)| built_in_fit.is_none_or(|other| *fit <= other));
        match (best, built_in.or(z3::synonym(name, values.len())), declared) {
            (Some((_, symbol)), ..) => self.apply_symbol(symbol, head, args, &values),
            (_, Some(op), _) => self.apply_operator(op, name, head, args, &values),
            _ if z3::POWERS.contains(&name) => z3::power(head, args, &values),
            (.., Some(symbol)) => self.apply_symbol(symbol, head, args, &values),
            _ if values.len() == 1 => Err(wrong_sort(&args[0], &values[0], &format!("a datatype that has {name}"))),
            _ => Err(head.error(wrong_count(name, 1, values.len()))),
        }
    }

    /// `None` if the symbol does not take such arguments.
    fn fit(&self, symbol: &Symbol, head: &Sexpr, values: &[Term]) -> Option<Fit> {
        match symbol {
            Symbol::Constructor(family, index) => {
                Fit::of_operator(self.inferred(*family, *index, head, values).ok()?, values)
            }
            Symbol::Operator(op) => Fit::of_operator(*op, values),
            Symbol::Generic(generic) => Fit::of(&generic.parameter_sorts(values)?, values),
            _ => Fit::of(&parameter_sorts(symbol), values),
        }
    }

    pub(super) fn apply_operator(
        &self,
        op: Op,
        name: &str,
        head: &Sexpr,
        exprs: &[Sexpr],
        values: &[Term],
    ) -> Result<Term, Error> {
        let term = operators::apply(op, name, values).map_err(|misuse| match misuse {
            Misuse::Count(count) => {
                head.error(format!("{name} takes {}, not {}", describe_count(&count), values.len()))
            }
            Misuse::Sort(index, wanted) => {
                // Elsewhere an `Int` is wanted only because another argument is one.
                let takes_real = wanted == Sort::Int && (op.is_connective() || op == Op::ToReal);
                wrong_sort(&exprs[index], &values[index], &describe(if takes_real { Sort::Real } else { wanted }))
            }
            Misuse::Kind(index, wanted) => wrong_sort(&exprs[index], &values[index], wanted),
            Misuse::Width => {
                head.error(format!("{head} must give from 1 to {MOST_BITS} bits, of those that it is given"))
            }
            Misuse::Call(index) => self.embedded_call(&exprs[index], &values[index]),
        })?;
        Ok(if name == "rem" && op == Op::Mod { z3::remainder(term) } else { term })
    }

    pub(super) fn apply_symbol(
        &mut self,
        symbol: &Symbol,
        head: &Sexpr,
        exprs: &[Sexpr],
        values: &[Term],
    ) -> Result<Term, Error> {
        let op = match symbol {
            Symbol::Constructor(family, index) => Some(self.inferred(*family, *index, head, values)?),
            Symbol::Operator(op) => Some(*op),
            Symbol::Generic(generic) => {
                return self.apply_symbol(&generic.instance(head, values, None)?, head, exprs, values);
            }
            _ => None,
        };
        if let Some(op) = op {
            return self.apply_operator(op, &head.to_string(), head, exprs, values);
        }
        if let (Symbol::Function(array, _), []) = (symbol, values) {
            return Ok(array.clone());
        }
        let sorts = parameter_sorts(symbol);
        if sorts.len() != values.len() {
            return Err(head.error(wrong_count(&head.to_string(), sorts.len(), values.len())));
        }
        let mut args = Vec::with_capacity(values.len());
        for (index, (value, &sort)) in values.iter().zip(&sorts).enumerate() {
            args.push(value.fitted(sort).ok_or_else(|| wrong_sort(&exprs[index], value, &describe(sort)))?);
            let takes_calls = matches!(symbol, Symbol::Definition(d) if !d.embedded.contains(&d.params[index]));
            if value.has_calls() && !takes_calls {
                return Err(self.embedded_call(&exprs[index], value));
            }
        }
        match symbol {
            Symbol::Constant(constant) => Ok(constant.clone()),
            Symbol::RuleVariable(var) if self.allows_rule_variables => {
                self.implicit.insert(var.clone());
                Ok(var.clone())
            }
            Symbol::RuleVariable(_) => {
                Err(head.error(format!("{head} is from declare-var, so only rule and query may use it")))
            }
            Symbol::Function(array, _) => Ok(array.selected(&args)),
            Symbol::Predicate(pred, _) => Ok(self.with_functions(super::call(*pred, &args))),
            Symbol::Definition(definition) => Ok(self.with_functions(definition.applied(&args))),
            Symbol::Constructor(..) | Symbol::Operator(_) | Symbol::Generic(_) => unreachable!("applied above"),
        }
    }

    fn with_functions(&self, term: Term) -> Term {
        if self.keeps_relations { term } else { self.env().with_functions(&term) }
    }

    pub(super) fn embedded_call(&self, expr: &Sexpr, term: &Term) -> Error {
        let name = self.env().name_of(calls(term)[0].0);
        expr.error(format!("the predicate {name} stands inside a number or an argument"))
    }
}

/// Empty for the symbols whose arguments tell their sorts.
fn parameter_sorts(symbol: &Symbol) -> Vec<Sort> {
    match symbol {
        Symbol::Predicate(_, sorts) => sorts.clone(),
        Symbol::Function(array, arity) => array.sort().curried().0[..*arity].to_vec(),
        Symbol::Definition(definition) => definition.params.iter().map(Term::sort).collect(),
        _ => Vec::new(),
    }
}

/// How well arguments suit a function, the best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Exact,
    /// An `Int` stands for a `Real`.
    Converted,
}

impl Fit {
    fn of(wanted: &[Sort], values: &[Term]) -> Option<Fit> {
        let given = || values.iter().map(Term::sort);
        let fits = wanted.len() == values.len() && given().zip(wanted).all(|(sort, &wanted)| sort.fits(wanted));
        fits.then(|| if given().eq(wanted.iter().copied()) { Fit::Exact } else { Fit::Converted })
    }

    fn of_operator(op: Op, values: &[Term]) -> Option<Fit> {
        let (wanted, _) = op.instance(&Vec::from_iter(values.iter().map(Term::sort))).ok()?;
        Fit::of(&wanted, values)
    }
}
