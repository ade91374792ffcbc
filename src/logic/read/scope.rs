//! Reading terms under local variables.

use super::operators::{self, Misuse, OPERATORS};
use super::{Env, Symbol, Typed, wrong_count};
use crate::logic::{Num, Quantifier, Set, Sort, Substitution, Term};
use crate::syntax::{Error, Kind, Sexpr, deep};
use rustc_hash::{FxHashMap, FxHashSet};

/// Reads terms. After an error it may still hold inner variables, so start a new one.
pub struct Scope<'a> {
    env: &'a Env,
    locals: FxHashMap<&'a str, Typed>,
    /// Each binding made, with the one that it hides.
    trail: Vec<(&'a str, Option<Typed>)>,
    /// If set, undeclared symbols are integer variables.
    pub allows_undeclared: bool,
    /// If set, the variables of `declare-var` may be used.
    pub allows_rule_variables: bool,
    /// The variables of either kind that were met.
    pub implicit: Set<Term>,
    /// The terms given a name by `:named`.
    pub named: Vec<(&'a Sexpr, Typed)>,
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

    /// Lets `name` stand for a term from now on.
    pub fn define(&mut self, name: &'a str, value: Typed) {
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
            self.define(name, var.clone().into());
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

    /// A term that may stand where `sort` is needed; for `Real` that is any number.
    pub fn term_of(&mut self, expr: &'a Sexpr, sort: Sort) -> Result<Term, Error> {
        let typed = self.term(expr)?;
        if typed.fits(sort) { Ok(typed.term) } else { Err(wrong_sort(expr, &typed, describe(sort))) }
    }

    pub fn term(&mut self, expr: &'a Sexpr) -> Result<Typed, Error> {
        let number = |text: &str, sort| match Num::parse(text.trim_end_matches('.')) {
            Some(value) => Ok(Typed { term: Term::num(value), sort }),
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

    fn symbol(&mut self, name: &'a str, expr: &Sexpr) -> Result<Typed, Error> {
        if let Some(local) = self.locals.get(name) {
            return Ok(local.clone());
        }
        match (self.env.get(name), name) {
            (Some(symbol), _) => self.apply_symbol(symbol, expr, &[], Vec::new()),
            (None, "true" | "false") => Ok(Term::bool(name == "true").into()),
            (None, _) if self.allows_undeclared => {
                let var = Term::var(name, Sort::Int);
                self.implicit.insert(var.clone());
                self.locals.insert(name, var.clone().into());
                Ok(var.into())
            }
            (None, _) => Err(self.unknown(name, expr)),
        }
    }

    fn unknown(&self, name: &str, expr: &Sexpr) -> Error {
        let declared = self.env.symbols().map(|(name, _)| name);
        let built_in = OPERATORS.iter().chain(&["forall", "exists", "let", "true", "false"]);
        let known = self.locals.keys().chain(built_in).copied().chain(declared);
        match name {
            "select" | "store" => expr.error(format!("arrays are not supported, so neither is {name}")),
            _ if OPERATORS.contains(&name) => expr.error(format!("{name} needs arguments")),
            _ => expr.error(format!("unknown symbol {}", expr.excerpt())).suggest(name, known),
        }
    }

    fn compound(&mut self, items: &'a [Sexpr], expr: &'a Sexpr) -> Result<Typed, Error> {
        let Some((head, args)) = items.split_first() else {
            return Err(expr.expected("a term"));
        };
        match (head.word(), args) {
            (Some("let"), [bindings, body]) => self.let_term(bindings, body),
            (Some("forall"), [binders, body]) => self.quantified(Quantifier::Forall, binders, body),
            (Some("exists"), [binders, body]) => self.quantified(Quantifier::Exists, binders, body),
            (Some("!"), [inner, attributes @ ..]) => self.annotated(inner, attributes),
            (Some("as"), [inner, sort]) => {
                let sort = self.env.sort(sort)?;
                Ok(Typed { term: self.term_of(inner, sort)?, sort })
            }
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

    fn let_term(&mut self, bindings: &'a Sexpr, body: &'a Sexpr) -> Result<Typed, Error> {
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

    fn quantified(&mut self, quantifier: Quantifier, binders: &'a Sexpr, body: &'a Sexpr) -> Result<Typed, Error> {
        let vars = self.bind_entries(binders.expect_list("a list of (name Sort)")?)?;
        let body = self.formula(body)?;
        self.unbind(vars.len());
        Ok(Term::bind(quantifier, vars, body).into())
    }

    fn annotated(&mut self, inner: &'a Sexpr, attributes: &'a [Sexpr]) -> Result<Typed, Error> {
        if let Some(stray) = attributes.first().filter(|first| first.keyword().is_none()) {
            return Err(stray.expected("a keyword"));
        }
        let typed = self.term(inner)?;
        for pair in attributes.windows(2) {
            // Only a closed term can be named.
            if pair[0].keyword() == Some(":named") && self.trail.is_empty() {
                self.named.push((&pair[1], typed.clone()));
            }
        }
        Ok(typed)
    }

    fn indexed(&mut self, head: &Sexpr, args: &'a [Sexpr]) -> Result<Typed, Error> {
        if let (Some(("_", [name, index])), [arg]) = (head.application(), args)
            && name.symbol() == Some("divisible")
        {
            let divisor = matches!(index.kind, Kind::Numeral(_)).then(|| Num::parse(&index.to_string()));
            let divisor =
                divisor.flatten().filter(Num::is_positive).ok_or_else(|| index.expected("a positive numeral"))?;
            let remainder = self.term_of(arg, Sort::Int)?.modulo(&Term::num(divisor));
            return Ok(remainder.equals(&Term::int(0)).into());
        }
        Err(head.error(format!("the function {} is not supported", head.excerpt())))
    }

    fn application(&mut self, name: &'a str, head: &Sexpr, args: &'a [Sexpr]) -> Result<Typed, Error> {
        let declared = self.env.get(name);
        let is_operator = OPERATORS.contains(&name);
        if !is_operator && self.is_local(name) && !args.is_empty() {
            return Err(head.error(format!("{head} is a variable here and takes no arguments")));
        }
        if args.is_empty() && (!is_operator || self.is_local(name)) {
            return self.symbol(name, head);
        }
        if declared.is_none() && !is_operator {
            return Err(self.unknown(name, head));
        }
        let exprs = match (declared, name) {
            (None, "and" | "or" | "+") => flattened(name, args),
            _ => args.iter().collect(),
        };
        let values: Vec<Typed> = exprs.iter().map(|arg| self.term(arg)).collect::<Result<_, _>>()?;
        // As in z3, a declared name overloads an operator.
        if let Some(symbol) = declared.filter(|symbol| !is_operator || accepts(symbol, &values)) {
            return self.apply_symbol(symbol, head, &exprs, values);
        }
        operators::apply(name, &values).map_err(|misuse| match misuse {
            Misuse::Unknown => self.unknown(name, head),
            Misuse::Count(wanted) => head.error(format!("{name} takes {wanted}, not {}", values.len())),
            Misuse::Sort(index, wanted) => wrong_sort(exprs[index], &values[index], wanted),
            Misuse::Call(index) => self.embedded_call(exprs[index], &values[index].term),
        })
    }

    fn apply_symbol(
        &mut self,
        symbol: &Symbol,
        head: &Sexpr,
        exprs: &[&Sexpr],
        values: Vec<Typed>,
    ) -> Result<Typed, Error> {
        let sorts = parameter_sorts(symbol);
        if sorts.len() != values.len() {
            return Err(head.error(wrong_count(&head.to_string(), sorts.len(), values.len())));
        }
        for (index, (value, &sort)) in values.iter().zip(&sorts).enumerate() {
            if !value.fits(sort) {
                return Err(wrong_sort(exprs[index], value, describe(sort)));
            }
            let takes_calls = matches!(symbol, Symbol::Definition(d) if !d.embedded.contains(&d.params[index]));
            if value.term.has_calls() && !takes_calls {
                return Err(self.embedded_call(exprs[index], &value.term));
            }
        }
        let args: Vec<Term> = values.into_iter().map(|value| value.term).collect();
        match symbol {
            Symbol::Constant(constant) => Ok(constant.clone().into()),
            Symbol::RuleVariable(var) if self.allows_rule_variables => {
                self.implicit.insert(var.clone());
                Ok(var.clone().into())
            }
            Symbol::RuleVariable(_) => {
                Err(head.error(format!("{head} is from declare-var, so only rule and query may use it")))
            }
            Symbol::Predicate(pred, _) => Ok(Term::call(*pred, args).into()),
            Symbol::Definition(definition) => {
                let term = Substitution::new(&definition.params, &args).verbatim().apply(&definition.body.term);
                Ok(Typed { term, sort: definition.body.sort })
            }
        }
    }

    fn embedded_call(&self, expr: &Sexpr, term: &Term) -> Error {
        let name = self.env.name_of(term.calls()[0].0);
        expr.error(format!("the predicate {name} stands inside a number or an argument"))
    }
}

/// The operands of a nest of one associative operator, so that a long chain is built at once.
fn flattened<'a>(operator: &str, args: &'a [Sexpr]) -> Vec<&'a Sexpr> {
    let mut operands = Vec::with_capacity(args.len());
    let mut pending: Vec<&Sexpr> = args.iter().rev().collect();
    while let Some(expr) = pending.pop() {
        match expr.application() {
            Some((head, inner @ [_, ..])) if head == operator => pending.extend(inner.iter().rev()),
            _ => operands.push(expr),
        }
    }
    operands
}

fn parameter_sorts(symbol: &Symbol) -> Vec<Sort> {
    match symbol {
        Symbol::Constant(_) | Symbol::RuleVariable(_) => Vec::new(),
        Symbol::Predicate(_, sorts) => sorts.clone(),
        Symbol::Definition(definition) => definition.params.iter().map(Term::sort).collect(),
    }
}

fn accepts(symbol: &Symbol, values: &[Typed]) -> bool {
    let sorts = parameter_sorts(symbol);
    sorts.len() == values.len() && values.iter().zip(sorts).all(|(value, sort)| value.fits(sort))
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

fn wrong_sort(expr: &Sexpr, found: &Typed, wanted: &str) -> Error {
    expr.error(format!("expected {wanted}, found {} of sort {}", expr.excerpt(), found.sort))
}
