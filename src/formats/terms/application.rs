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
        Ok(match self.env().sort(sort)? {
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
        let op = match (kind, word, indices, &values[..]) {
            // A variable takes no arguments, so one named `const` hides nothing here.
            ("as", _, [sort], _) => match self.env().sort(sort)? {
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

    pub(super) fn application(&mut self, name: &'a str, head: &Sexpr, args: &'a [Sexpr]) -> Result<Term, Error> {
        let (declared, op) = (self.env().get(name), operators::signature_of(name));
        let is_built_in = op.is_some() || self.is_destructor(name);
        let is_function = matches!(declared, Some(Symbol::Constructor(..) | Symbol::Operator(_)));
        if !is_built_in && !is_function && self.is_local(name) && !args.is_empty() {
            return Err(head.error(format!("{head} is a variable here and takes no arguments")));
        }
        if args.is_empty() && (op.is_none() || self.is_local(name)) {
            return self.symbol(name, head);
        }
        if declared.is_none() && matches!(name, "**" | "^") {
            return self.power(head, args);
        }
        if declared.is_none() && !is_built_in {
            return Err(self.unknown(name, head));
        }
        let values: Vec<Term> = args.iter().map(|arg| self.term(arg)).collect::<Result<_, _>>()?;
        let destructor = self.destructor(name, &values);
        let is_exact = |symbol: &&Symbol| parameter_sorts(symbol).into_iter().eq(values.iter().map(Term::sort));
        let overloads = || self.env().overloads(name);
        let declared =
            overloads().find(is_exact).or_else(|| overloads().find(|symbol| accepts(symbol, &values))).or(declared);
        match (declared, destructor.or(op)) {
            // As in z3, a declared name overloads an operator.
            (Some(symbol), other) if other.is_none() || accepts(symbol, &values) => {
                self.apply_symbol(symbol, head, args, &values)
            }
            (_, Some(op)) => self.apply_operator(op, name, head, args, &values),
            _ if values.len() == 1 => Err(wrong_sort(&args[0], &values[0], &format!("a datatype that has {name}"))),
            _ => Err(head.error(wrong_count(name, 1, values.len()))),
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
            _ => None,
        };
        if let Some(op) = op {
            return self.apply_operator(op, &head.to_string(), head, exprs, values);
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
            Symbol::Predicate(pred, _) => Ok(super::call(*pred, &args)),
            Symbol::Definition(definition) => Ok(definition.body.substitute(&definition.params, &args)),
            Symbol::Constructor(..) | Symbol::Operator(_) => unreachable!("applied above"),
        }
    }

    pub(super) fn embedded_call(&self, expr: &Sexpr, term: &Term) -> Error {
        let name = self.env().name_of(calls(term)[0].0);
        expr.error(format!("the predicate {name} stands inside a number or an argument"))
    }
}

fn parameter_sorts(symbol: &Symbol) -> Vec<Sort> {
    match symbol {
        Symbol::Constant(_) | Symbol::RuleVariable(_) | Symbol::Constructor(..) | Symbol::Operator(_) => Vec::new(),
        Symbol::Predicate(_, sorts) => sorts.clone(),
        Symbol::Definition(definition) => definition.params.iter().map(Term::sort).collect(),
    }
}

fn accepts(symbol: &Symbol, values: &[Term]) -> bool {
    if let Symbol::Constructor(family, index) = symbol {
        return family.variants()[*index].fields.len() == values.len();
    }
    let sorts = parameter_sorts(symbol);
    sorts.len() == values.len() && values.iter().zip(sorts).all(|(value, sort)| value.sort().fits(sort))
}
