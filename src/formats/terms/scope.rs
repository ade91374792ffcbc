//! Reading terms under local variables.

use super::operators::{self, describe_count, is_operator, operator_names};
use super::{Env, Symbol, calls, wrong_count};
use crate::kernel::{Misuse, Num, Op, Quantifier, Set, Sort, Term};
use crate::syntax::{Error, Kind, Sexpr, deep};
use rustc_hash::{FxHashMap, FxHashSet};

/// Reads terms. After an error it may still hold inner variables, so start a new one.
pub struct Scope<'a> {
    env: &'a Env,
    locals: FxHashMap<&'a str, Term>,
    /// Each binding made, with the one that it hides.
    trail: Vec<(&'a str, Option<Term>)>,
    /// If set, undeclared symbols are integer variables.
    pub allows_undeclared: bool,
    /// If set, the variables of `declare-var` may be used.
    pub allows_rule_variables: bool,
    /// The variables of either kind that were met.
    pub implicit: Set<Term>,
    /// The terms given a name by `:named`.
    pub named: Vec<(&'a Sexpr, Term)>,
}

impl<'a> Scope<'a> {
    pub(super) fn new(env: &'a Env) -> Scope<'a> {
        Scope {
            env,
            locals: FxHashMap::default(),
            trail: Vec::new(),
            allows_undeclared: false,
            allows_rule_variables: false,
            implicit: Set::default(),
            named: Vec::new(),
        }
    }

    pub fn env(&self) -> &'a Env {
        self.env
    }

    /// Lets `name` stand for a term from now on.
    pub fn define(&mut self, name: &'a str, value: Term) {
        let hidden = self.locals.insert(name, value);
        self.trail.push((name, hidden));
    }

    pub fn is_local(&self, name: &str) -> bool {
        self.locals.contains_key(name)
    }

    /// Binds a new variable for each entry of `((x Sort)*)`. The names must differ.
    pub fn bind(&mut self, binders: &'a Sexpr) -> Result<Vec<Term>, Error> {
        let entries = binders.expect_list("a list of (name Sort)")?;
        let vars = self.bind_entries(entries)?;
        check_distinct(entries).map(|()| vars)
    }

    fn bind_entries(&mut self, entries: &'a [Sexpr]) -> Result<Vec<Term>, Error> {
        let bind = |entry: &'a Sexpr| {
            let Some((name, [sort])) = entry.application() else {
                return Err(entry.expected("(name Sort)"));
            };
            let var = Term::var(name, self.env.sort(sort)?);
            self.define(name, var.clone());
            Ok(var)
        };
        entries.iter().map(bind).collect()
    }

    fn unbind(&mut self, count: usize) {
        for (name, hidden) in self.trail.drain(self.trail.len() - count..).rev() {
            match hidden {
                Some(value) => self.locals.insert(name, value),
                None => self.locals.remove(name),
            };
        }
    }

    pub fn formula(&mut self, expr: &'a Sexpr) -> Result<Term, Error> {
        self.term_of(expr, Sort::Bool)
    }

    /// A term of this sort. An `Int` is converted where `Real` is asked for.
    pub fn term_of(&mut self, expr: &'a Sexpr, sort: Sort) -> Result<Term, Error> {
        let term = self.term(expr)?;
        term.fitted(sort).ok_or_else(|| wrong_sort(expr, &term, describe(sort)))
    }

    /// A term of either numeric sort.
    pub fn number(&mut self, expr: &'a Sexpr) -> Result<Term, Error> {
        let term = self.term(expr)?;
        if term.sort().is_numeric() { Ok(term) } else { Err(wrong_sort(expr, &term, describe(Sort::Real))) }
    }

    pub fn term(&mut self, expr: &'a Sexpr) -> Result<Term, Error> {
        let number = |text: &str, sort| match Num::parse(text.trim_end_matches('.')) {
            Some(value) => Ok(Term::number(value, sort)),
            None => Err(expr.expected("a number")),
        };
        match &expr.kind {
            Kind::Numeral(text) => number(text, Sort::Int),
            Kind::Decimal(text) => number(text, Sort::Real),
            Kind::Symbol { name, .. } => self.symbol(name, expr),
            Kind::List(items) => deep(|| self.compound(items, expr)),
            Kind::Bits(text) => Err(expr.error(format!("bit-vectors such as {text} are not supported"))),
            Kind::String(_) => Err(expr.error("the sort String is not supported")),
            Kind::Keyword(_) => Err(expr.expected("a term")),
        }
    }

    fn symbol(&mut self, name: &'a str, expr: &Sexpr) -> Result<Term, Error> {
        if let Some(local) = self.locals.get(name) {
            return Ok(local.clone());
        }
        match (self.env.get(name), name) {
            (Some(symbol), _) => self.apply_symbol(symbol, expr, &[], &[]),
            (None, "true" | "false") => Ok(Term::bool(name == "true")),
            (None, _) if self.allows_undeclared => {
                let var = Term::var(name, Sort::Int);
                self.implicit.insert(var.clone());
                self.locals.insert(name, var.clone());
                Ok(var)
            }
            (None, _) => Err(self.unknown(name, expr)),
        }
    }

    fn unknown(&self, name: &str, expr: &Sexpr) -> Error {
        let declared = self.env.symbols().map(|(name, _)| name);
        let built_in = operator_names().chain(["forall", "exists", "let", "true", "false"]);
        let known = self.locals.keys().copied().chain(built_in).chain(declared);
        match name {
            "select" | "store" => expr.error(format!("arrays are not supported, so neither is {name}")),
            _ if is_operator(name) => expr.error(format!("{name} needs arguments")),
            _ => expr.error(format!("unknown symbol {}", expr.excerpt())).suggest(name, known),
        }
    }

    fn compound(&mut self, items: &'a [Sexpr], expr: &'a Sexpr) -> Result<Term, Error> {
        let Some((head, args)) = items.split_first() else {
            return Err(expr.expected("a term"));
        };
        match (head.word(), args) {
            (Some("let"), [bindings, body]) => self.let_term(bindings, body),
            (Some("forall"), [binders, body]) => self.quantified(Quantifier::Forall, binders, body),
            (Some("exists"), [binders, body]) => self.quantified(Quantifier::Exists, binders, body),
            (Some("!"), [inner, attributes @ ..]) => self.annotated(inner, attributes),
            (Some("as"), [inner, sort]) => self.term_of(inner, self.env.sort(sort)?),
            (Some(word @ ("let" | "forall" | "exists")), _) => {
                Err(expr.error(format!("{word} takes a list of bindings and one term")))
            }
            (Some("_" | "match" | "lambda"), _) => Err(expr.error(format!("{} is not supported", expr.excerpt()))),
            _ => match head.symbol() {
                Some(name) => self.application(name, head, args),
                None => self.indexed(head, args),
            },
        }
    }

    fn let_term(&mut self, bindings: &'a Sexpr, body: &'a Sexpr) -> Result<Term, Error> {
        let entries = bindings.expect_list("a list of (name term)")?;
        let read = |entry: &'a Sexpr| match entry.application() {
            Some((name, [value])) => Ok((name, self.term(value)?)),
            _ => Err(entry.expected("(name term)")),
        };
        let values: Vec<_> = entries.iter().map(read).collect::<Result<_, _>>()?;
        check_distinct(entries)?;
        values.into_iter().for_each(|(name, value)| self.define(name, value));
        let body = self.term(body)?;
        self.unbind(entries.len());
        Ok(body)
    }

    fn quantified(&mut self, quantifier: Quantifier, binders: &'a Sexpr, body: &'a Sexpr) -> Result<Term, Error> {
        let vars = self.bind_entries(binders.expect_list("a list of (name Sort)")?)?;
        let body = self.formula(body)?;
        self.unbind(vars.len());
        Ok(Term::bind(quantifier, vars, body))
    }

    fn annotated(&mut self, inner: &'a Sexpr, attributes: &'a [Sexpr]) -> Result<Term, Error> {
        if let Some(stray) = attributes.first().filter(|first| first.keyword().is_none()) {
            return Err(stray.expected("a keyword"));
        }
        let term = self.term(inner)?;
        for pair in attributes.windows(2) {
            // Only a closed term can be named.
            if pair[0].keyword() == Some(":named") && self.trail.is_empty() {
                self.named.push((&pair[1], term.clone()));
            }
        }
        Ok(term)
    }

    fn indexed(&mut self, head: &Sexpr, args: &'a [Sexpr]) -> Result<Term, Error> {
        if let (Some(("_", [name, index])), [arg]) = (head.application(), args)
            && name.symbol() == Some("divisible")
        {
            let divisor = matches!(index.kind, Kind::Numeral(_)).then(|| Num::parse(&index.to_string()));
            let divisor =
                divisor.flatten().filter(Num::is_positive).ok_or_else(|| index.expected("a positive numeral"))?;
            let remainder = Term::of(Op::Mod, [self.term_of(arg, Sort::Int)?, Term::number(divisor, Sort::Int)]);
            return Ok(Term::of(Op::Equal, [remainder, Term::int(0)]));
        }
        Err(head.error(format!("the function {} is not supported", head.excerpt())))
    }

    fn application(&mut self, name: &'a str, head: &Sexpr, args: &'a [Sexpr]) -> Result<Term, Error> {
        let declared = self.env.get(name);
        let op = operators::signature_of(name);
        if op.is_none() && self.is_local(name) && !args.is_empty() {
            return Err(head.error(format!("{head} is a variable here and takes no arguments")));
        }
        if args.is_empty() && (op.is_none() || self.is_local(name)) {
            return self.symbol(name, head);
        }
        if declared.is_none() && op.is_none() {
            return Err(self.unknown(name, head));
        }
        let values: Vec<Term> = args.iter().map(|arg| self.term(arg)).collect::<Result<_, _>>()?;
        match (declared, op) {
            // As in z3, a declared name overloads an operator.
            (Some(symbol), _) if op.is_none() || accepts(symbol, &values) => {
                self.apply_symbol(symbol, head, args, &values)
            }
            (_, Some(op)) => self.apply_operator(op, name, head, args, &values),
            (_, None) => Err(self.unknown(name, head)),
        }
    }

    fn apply_operator(
        &self,
        op: Op,
        name: &str,
        head: &Sexpr,
        exprs: &[Sexpr],
        values: &[Term],
    ) -> Result<Term, Error> {
        let term = operators::apply(op, values).map_err(|misuse| match misuse {
            Misuse::Count(count) => {
                head.error(format!("{name} takes {}, not {}", describe_count(&count), values.len()))
            }
            Misuse::Sort(index, wanted) => {
                // Elsewhere an `Int` is wanted only because another argument is one.
                let takes_real = wanted == Sort::Int && !matches!(op, Op::Div | Op::Mod);
                wrong_sort(&exprs[index], &values[index], describe(if takes_real { Sort::Real } else { wanted }))
            }
            Misuse::Call(index) => self.embedded_call(&exprs[index], &values[index]),
        })?;
        match name {
            "rem" => operators::remainder(term).ok_or_else(|| wrong_sort(&exprs[1], &values[1], "a nonzero numeral")),
            _ => Ok(term),
        }
    }

    fn apply_symbol(&mut self, symbol: &Symbol, head: &Sexpr, exprs: &[Sexpr], values: &[Term]) -> Result<Term, Error> {
        let sorts = parameter_sorts(symbol);
        if sorts.len() != values.len() {
            return Err(head.error(wrong_count(&head.to_string(), sorts.len(), values.len())));
        }
        let mut args = Vec::with_capacity(values.len());
        for (index, (value, &sort)) in values.iter().zip(&sorts).enumerate() {
            args.push(value.fitted(sort).ok_or_else(|| wrong_sort(&exprs[index], value, describe(sort)))?);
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
        }
    }

    fn embedded_call(&self, expr: &Sexpr, term: &Term) -> Error {
        let name = self.env.name_of(calls(term)[0].0);
        expr.error(format!("the predicate {name} stands inside a number or an argument"))
    }
}

fn parameter_sorts(symbol: &Symbol) -> Vec<Sort> {
    match symbol {
        Symbol::Constant(_) | Symbol::RuleVariable(_) => Vec::new(),
        Symbol::Predicate(_, sorts) => sorts.clone(),
        Symbol::Definition(definition) => definition.params.iter().map(Term::sort).collect(),
    }
}

fn accepts(symbol: &Symbol, values: &[Term]) -> bool {
    let sorts = parameter_sorts(symbol);
    sorts.len() == values.len() && values.iter().zip(sorts).all(|(value, sort)| value.sort().fits(sort))
}

fn check_distinct(entries: &[Sexpr]) -> Result<(), Error> {
    let mut seen = FxHashSet::default();
    for entry in entries {
        if let Some((name, _)) = entry.application().filter(|(name, _)| !seen.insert(*name)) {
            return Err(entry.error(format!("{name} is bound twice")));
        }
    }
    Ok(())
}

fn describe(sort: Sort) -> &'static str {
    match sort {
        Sort::Bool => "a formula",
        Sort::Int => "an Int",
        Sort::Real => "a number",
    }
}

fn wrong_sort(expr: &Sexpr, found: &Term, wanted: &str) -> Error {
    expr.error(format!("expected {wanted}, found {} of sort {}", expr.excerpt(), found.sort()))
}
