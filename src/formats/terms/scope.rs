//! Reading terms under local variables.

use super::{Definition, Env, lambda, sorts, sums, vectors, wrong_count};
use crate::formats::temporal::{Action, Operators};
use crate::kernel::{Num, Quantifier, Set, Sort, Term};
use crate::syntax::{Error, Kind, Sexpr, Span, deep};
use rustc_hash::{FxHashMap, FxHashSet};

/// Reads terms. After an error it may still hold inner variables, so start a new one.
pub struct Scope<'a> {
    env: &'a Env,
    locals: FxHashMap<&'a str, Term>,
    /// Each binding made, with the one that it hides.
    trail: Vec<(&'a str, Option<Term>)>,
    /// Those that sorts may mention.
    pub(super) sort_parameters: Vec<&'a str>,
    /// If set, undeclared symbols are integer variables.
    pub allows_undeclared: bool,
    /// If set, the variables of `declare-var` may be used.
    pub allows_rule_variables: bool,
    /// The variables of either kind that were met.
    pub implicit: Set<Term>,
    /// The terms given a name by `:named`.
    pub named: Vec<(&'a Sexpr, Term)>,
    /// All other attributes.
    pub annotations: Vec<Annotation>,
    /// The temporal operators that may be used, and their applications so far.
    pub operators: Operators,
    /// If set, a function to `Bool` is a relation of Horn clauses.
    pub(super) keeps_relations: bool,
    /// Those of the system that the term is about.
    pub views: FxHashMap<&'a str, &'a Definition>,
    /// If present, `enabled` may ask about these.
    pub actions: Option<Vec<&'a Action>>,
}

pub struct Annotation {
    pub term: Term,
    pub keyword: String,
    /// A symbol's name, or else the text.
    pub value: Option<String>,
    pub span: Span,
}

impl<'a> Scope<'a> {
    pub(super) fn new(env: &'a Env) -> Scope<'a> {
        Scope {
            env,
            locals: FxHashMap::default(),
            trail: Vec::new(),
            sort_parameters: Vec::new(),
            allows_undeclared: false,
            allows_rule_variables: false,
            implicit: Set::default(),
            named: Vec::new(),
            annotations: Vec::new(),
            operators: Operators::default(),
            keeps_relations: false,
            views: FxHashMap::default(),
            actions: None,
        }
    }

    pub fn env(&self) -> &'a Env {
        self.env
    }

    pub(super) fn sort(&self, expr: &Sexpr) -> Result<Sort, Error> {
        self.env.completed(self.env.pattern(expr, &self.sort_parameters)?)
    }

    /// Lets `name` stand for a term from now on.
    pub fn define(&mut self, name: &'a str, value: Term) {
        let hidden = self.locals.insert(name, value);
        self.trail.push((name, hidden));
    }

    pub(super) fn local_names(&self) -> impl Iterator<Item = &str> {
        self.locals.keys().chain(self.views.keys()).copied()
    }

    pub fn is_local(&self, name: &str) -> bool {
        self.locals.contains_key(name)
    }

    /// A word of munu's is special only then.
    pub(super) fn is_undeclared(&self, name: &str) -> bool {
        !self.is_local(name)
            && !self.views.contains_key(name)
            && self.env.get(name).is_none()
            && !self.is_destructor(name)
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
            let var = Term::var(name, self.sort(sort)?);
            self.define(name, var.clone());
            Ok(var)
        };
        entries.iter().map(bind).collect()
    }

    pub(super) fn unbind(&mut self, count: usize) {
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
        term.fitted(sort).ok_or_else(|| wrong_sort(expr, &term, &describe(sort)))
    }

    /// A term of either numeric sort.
    pub fn number(&mut self, expr: &'a Sexpr) -> Result<Term, Error> {
        let term = self.term(expr)?;
        if term.sort().is_numeric() { Ok(term) } else { Err(wrong_sort(expr, &term, &describe(Sort::Real))) }
    }

    pub fn term(&mut self, expr: &'a Sexpr) -> Result<Term, Error> {
        let term = self.term_of_any_size(expr)?;
        // Constructors, selectors and `lambda` make sorts that were never written.
        sorts::check_size(term.sort(), expr).map(|()| term)
    }

    fn term_of_any_size(&mut self, expr: &'a Sexpr) -> Result<Term, Error> {
        let number = |text: &str, sort| match Num::parse(text) {
            Some(value) => Ok(Term::number(value, sort)),
            None => Err(expr.expected("a number")),
        };
        match &expr.kind {
            Kind::Numeral(text) => number(text, Sort::Int),
            Kind::Decimal(text) => number(text, Sort::Real),
            Kind::Symbol { name, .. } => self.symbol(name, expr),
            Kind::List(items) => deep(|| self.compound(items, expr)),
            Kind::Bits(text) => vectors::literal(text, expr),
            Kind::String(_) => {
                Err(Error { lacking_sort: Some("String".into()), ..expr.error("the sort String is not supported") })
            }
            Kind::Keyword(_) => Err(expr.expected("a term")),
        }
    }

    pub(super) fn symbol(&mut self, name: &'a str, expr: &Sexpr) -> Result<Term, Error> {
        if let Some(local) = self.locals.get(name) {
            return Ok(local.clone());
        }
        if let Some(view) = self.system_word(name, expr, &[]) {
            return view;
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

    fn compound(&mut self, items: &'a [Sexpr], expr: &'a Sexpr) -> Result<Term, Error> {
        let Some((head, args)) = items.split_first() else {
            return Err(expr.expected("a term"));
        };
        match (head.word(), args) {
            (Some("let"), [bindings, body]) => self.let_term(bindings, body),
            (Some("forall"), [binders, body]) => self.quantified(Quantifier::Forall, binders, body),
            (Some("exists"), [binders, body]) => self.quantified(Quantifier::Exists, binders, body),
            (Some("!"), [inner, attributes @ ..]) => self.annotated(inner, attributes),
            (Some("as"), [inner, sort]) => match (self.qualified(inner, sort)?, self.generic(inner)) {
                (Some(op), _) => self.apply_operator(op, &inner.to_string(), inner, &[], &[]),
                (_, Some(generic)) => {
                    self.apply_symbol(&generic.instance(inner, &[], Some(self.sort(sort)?))?, inner, &[], &[])
                }
                _ => self.term_of(inner, self.sort(sort)?),
            },
            (Some("match"), [subject, cases]) => self.match_term(subject, cases),
            (Some("lambda"), [binders, body]) => self.lambda(binders, body, expr),
            (Some("_"), parts) => vectors::numeral(parts, expr),
            (Some(word @ ("let" | "forall" | "exists" | "lambda")), _) => {
                Err(expr.error(format!("{word} takes a list of bindings and one term")))
            }
            (Some("match"), _) => Err(expr.error("match takes a term and a list of cases")),
            _ => match head.symbol() {
                Some(name) if self.operators.named(name).is_some() => self.temporal(name, head, args, expr),
                Some(name) if sums::WORDS.contains(&name) && self.is_undeclared(name) => self.sum(name, args, expr),
                Some(name) => self.system_word(name, head, args).unwrap_or_else(|| self.application(name, head, args)),
                None => self.indexed(head, args),
            },
        }
    }

    /// A formula whose temporal operators stand under Boolean connectives alone or, in a script's property, quantifiers.
    pub fn property(&mut self, expr: &'a Sexpr) -> Result<Term, Error> {
        let formula = self.formula(expr)?;
        let formula = self.env.with_functions(&formula);
        if self.actions.is_some() {
            let misplaced = |operator| expr.error(format!("{operator} stands inside a number or an argument"));
            return self.operators.first_embedded(&formula).map_or(Ok(formula), |operator| Err(misplaced(operator)));
        }
        match self.operators.first_misplaced(&formula) {
            Some(operator) => {
                Err(expr.error(format!("{operator} stands under a quantifier, or inside a number or an argument")))
            }
            None => Ok(formula),
        }
    }

    fn temporal(&mut self, name: &str, head: &Sexpr, args: &'a [Sexpr], expr: &Sexpr) -> Result<Term, Error> {
        let operator = self.operators.named(name).expect("a temporal operator");
        if args.len() != operator.arity() {
            return Err(head.error(wrong_count(name, operator.arity(), args.len())));
        }
        let args: Vec<Term> = args.iter().map(|arg| self.property(arg)).collect::<Result<_, _>>()?;
        Ok(self.operators.apply(operator, &args, &expr.excerpt()))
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
        let term = self.term(inner)?;
        let mut attributes = attributes.iter().peekable();
        while let Some(key) = attributes.next() {
            match (key.keyword(), attributes.next_if(|value| value.keyword().is_none())) {
                (None, _) => return Err(key.expected("a keyword")),
                (Some(":named"), None) => return Err(key.error(":named needs a name")),
                (Some(":named"), Some(name)) if self.is_closed(&term) => self.named.push((name, term.clone())),
                (Some(":named"), _) => {}
                (Some(keyword), value) => {
                    let value = value.map(|value| value.symbol().map_or_else(|| value.excerpt(), str::to_owned));
                    self.annotations.push(Annotation {
                        term: term.clone(),
                        keyword: keyword.into(),
                        value,
                        span: key.span,
                    });
                }
            }
        }
        Ok(term)
    }

    /// Whether the term is free of the variables that are bound around it, so that it can be named.
    fn is_closed(&self, term: &Term) -> bool {
        self.trail.is_empty() || Term::free_vars([term]).iter().all(|var| self.env.is_constant(var))
    }

    fn lambda(&mut self, binders: &'a Sexpr, body: &'a Sexpr, expr: &Sexpr) -> Result<Term, Error> {
        let vars = self.bind(binders)?;
        let body = self.term(body)?;
        self.unbind(vars.len());
        let array = vars.iter().try_rfold(body, |body, index| lambda::array(index, &body)).filter(|_| !vars.is_empty());
        array.ok_or_else(|| expr.error("a lambda needs a variable, and cannot use a predicate or a recursive function"))
    }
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

pub(super) fn describe(sort: Sort) -> String {
    match sort {
        Sort::Bool => "a formula".into(),
        Sort::Int => "an Int".into(),
        Sort::Real => "a number".into(),
        _ => format!("a term of sort {sort}"),
    }
}

pub(super) fn wrong_sort(expr: &Sexpr, found: &Term, wanted: &str) -> Error {
    expr.error(format!("expected {wanted}, found {} of sort {}", expr.excerpt(), found.sort()))
}
