//! Each statement's formula as a term over the present and the next state.

use super::signature::Signature;
use super::sorts::{Variables, variables};
use super::syntax::{Expr, File, Form, Mutability, Name, Purpose, Statement};
use crate::formats::terms::for_all_mentioned;
use crate::kernel::graph::components;
use crate::kernel::{Kind, Map, Num, Op, Set, Sort, Term};
use crate::syntax::{Error, deep};
use std::slice::from_ref;

pub(super) struct Meaning {
    pub params: Vec<Term>,
    /// A definition's argument may land under `new`, and then moves to the next state. These stand for it there.
    pub next_params: Vec<Term>,
    pub formula: Term,
}

/// In the order of the statements.
pub(super) fn meanings<'a>(file: &File<'a>, signature: &Signature<'a>) -> Result<Vec<Meaning>, Error> {
    let mut known: Map<usize, Meaning> = Map::default();
    let uses = |position: usize| used_statements(&file.statements[position].body, file, signature);
    for group in components(0..file.statements.len(), uses) {
        let statement = &file.statements[group[0]];
        if group.len() > 1 || uses(group[0]).contains(&group[0]) {
            return Err(signature.error(statement.at, "this declaration is defined in terms of itself".into()));
        }
        let params_of = |position: usize| known[&position].params.iter().map(Term::sort).collect();
        let variables = variables(statement, signature, &params_of)?;
        let meaning = Writer::new(file, signature, &known, &variables).statement(statement)?;
        known.insert(group[0], meaning);
    }
    known.sort_keys();
    Ok(known.into_values().collect())
}

fn safety_properties<'f>(file: &'f File) -> impl Iterator<Item = usize> + 'f {
    (0..file.statements.len()).filter(|&position| file.statements[position].purpose == Purpose::Safety)
}

fn used_statements(body: &Expr, file: &File, signature: &Signature) -> Set<usize> {
    let (mut used, mut pending) = (Set::default(), vec![body]);
    while let Some(expr) = pending.pop() {
        match &expr.form {
            Form::Use { name, .. } if name.text == "safety" => used.extend(safety_properties(file)),
            Form::Use { name, .. } => used.extend(signature.definitions.get(name.text)),
            _ => {}
        }
        pending.extend(expr.parts());
    }
    used
}

struct Writer<'s, 'a> {
    file: &'s File<'a>,
    signature: &'s Signature<'a>,
    known: &'s Map<usize, Meaning>,
    variables: &'s Variables<'a>,
    /// For each name, the variables in scope that have it, innermost last.
    bound: Map<&'a str, Vec<Term>>,
    /// What `new` moves, and where to.
    now: Vec<Term>,
    next: Vec<Term>,
    is_theorem: bool,
}

impl<'s, 'a> Writer<'s, 'a> {
    fn new(
        file: &'s File<'a>,
        signature: &'s Signature<'a>,
        known: &'s Map<usize, Meaning>,
        variables: &'s Variables<'a>,
    ) -> Self {
        let (now, next) = signature.state().map(|symbol| (symbol.now.clone(), symbol.next.clone())).unzip();
        Writer { file, signature, known, variables, bound: Map::default(), now, next, is_theorem: false }
    }

    fn statement(mut self, statement: &Statement<'a>) -> Result<Meaning, Error> {
        self.is_theorem = statement.purpose == Purpose::Theorem;
        let params = self.bind(statement.params.iter().map(|binder| binder.name));
        let next_params = Vec::from_iter(params.iter().map(Term::fresh_copy));
        self.now.extend_from_slice(&params);
        self.next.extend_from_slice(&next_params);
        let capitals = self.bind(self.variables.capitals.iter().copied());
        let formula = for_all(&capitals, &self.term(&statement.body)?);
        self.check_states(statement, &formula)?;
        Ok(Meaning { params, next_params, formula })
    }

    fn check_states(&self, statement: &Statement, formula: &Term) -> Result<(), Error> {
        let used = Term::free_vars([formula]);
        for symbol in self.signature.state() {
            let name = symbol.now.name();
            if statement.states < 2 && used.contains(&symbol.next) {
                return Err(self.signature.error(
                    statement.at,
                    format!("only a transition or a twostate declaration may use the next value of {name}"),
                ));
            }
            if statement.states == 0 && used.contains(&symbol.now) {
                return Err(self.signature.error(
                    statement.at,
                    format!("an axiom or a zerostate declaration cannot use {name}, which is mutable"),
                ));
            }
        }
        Ok(())
    }

    fn bind(&mut self, names: impl Iterator<Item = Name<'a>>) -> Vec<Term> {
        let bind = |name: Name<'a>| {
            let var = &self.variables.by_position[&name.at];
            self.bound.entry(name.text).or_default().push(var.clone());
            var.clone()
        };
        names.map(bind).collect()
    }

    fn under(&mut self, names: &[Name<'a>], body: &Expr<'a>) -> Result<(Vec<Term>, Term), Error> {
        let (vars, body) = (self.bind(names.iter().copied()), self.term(body)?);
        names.iter().for_each(|name| drop(self.bound[name.text].pop()));
        Ok((vars, body))
    }

    fn terms(&mut self, exprs: &[Expr<'a>]) -> Result<Vec<Term>, Error> {
        exprs.iter().map(|expr| self.term(expr)).collect()
    }

    fn term(&mut self, expr: &Expr<'a>) -> Result<Term, Error> {
        deep(|| match &expr.form {
            Form::Truth(value) => Ok(Term::bool(*value)),
            Form::Numeral(digits) => Ok(Term::number(Num::parse(digits).expect("digits"), Sort::Int)),
            Form::Use { name, is_primed, .. } => {
                let args = self.terms(expr.parts())?;
                self.use_of(*name, *is_primed, &args)
            }
            Form::Apply(Op::Distinct, parts) if parts.len() < 2 => Ok(Term::bool(true)),
            Form::Apply(op, parts) => Term::apply(*op, self.terms(parts)?)
                .map_err(|_| self.signature.error(expr.at, "this has too many operands".into())),
            Form::Iff(sides) => Ok(Term::of(Op::Equal, self.terms(&sides[..])?)),
            Form::New(inner) => self.term(inner).and_then(|term| self.moved(&term, expr.at)),
            Form::Quantified(quantifier, binders, body) => {
                let (vars, body) = self.under(&Vec::from_iter(binders.iter().map(|binder| binder.name)), body)?;
                Ok(Term::bind(*quantifier, vars, body))
            }
            // The value is put in last, so a `new` in the body does not move it.
            Form::Let(name, parts) => {
                let (value, (vars, body)) = (self.term(&parts[0])?, self.under(from_ref(name), &parts[1])?);
                Ok(body.substitute(&vars, &[value]))
            }
        })
    }

    /// The term, said of the next state.
    fn moved(&self, term: &Term, at: usize) -> Result<Term, Error> {
        let used = Term::free_vars([term]);
        match self.next.iter().find(|next| used.contains(*next)) {
            Some(next) => Err(self.signature.error(at, format!("{} is moved to the next state twice", next.name()))),
            None => Ok(term.substitute(&self.now, &self.next)),
        }
    }

    fn use_of(&self, name: Name, is_primed: bool, args: &[Term]) -> Result<Term, Error> {
        let symbol = self.signature.symbols.get(name.text);
        // mypyvy drops a prime on any other name, which its author cannot have meant. A theorem bears on no verdict.
        if is_primed && !self.is_theorem && symbol.is_none_or(|symbol| symbol.mutability == Mutability::Immutable) {
            return Err(self
                .signature
                .error(name.at, format!("only a mutable symbol takes a prime, and {} is none", name.text)));
        }
        if let Some(symbol) = symbol {
            return Ok(if is_primed { &symbol.next } else { &symbol.now }.selected(args));
        }
        match (self.bound.get(name.text).and_then(|vars| vars.last()), self.signature.definitions.get(name.text)) {
            (Some(var), _) => Ok(var.clone()),
            (_, Some(position)) => self.applied(&self.known[position], args, name.at),
            _ => Ok(Term::of(
                Op::And,
                safety_properties(self.file).map(|position| self.known[&position].formula.clone()),
            )),
        }
    }

    fn applied(&self, definition: &Meaning, args: &[Term], at: usize) -> Result<Term, Error> {
        let (used, mut vars, mut values) =
            (Term::free_vars([&definition.formula]), definition.params.clone(), args.to_vec());
        for (param, arg) in definition.next_params.iter().zip(args).filter(|(param, _)| used.contains(*param)) {
            vars.push(param.clone());
            values.push(self.moved(arg, at)?);
        }
        Ok(definition.formula.substitute(&vars, &values))
    }
}

/// Each conjunct gets the variables that it mentions, which means the same since no sort is empty.
fn for_all(vars: &[Term], formula: &Term) -> Term {
    if let Kind::Apply(Op::And, parts) = formula.kind() {
        return Term::of(Op::And, parts.iter().map(|part| deep(|| for_all(vars, part))));
    }
    for_all_mentioned(vars, formula)
}
