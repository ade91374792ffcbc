//! Infix formulas, by precedence climbing.

use super::division::Division;
use super::prelude::Datatypes;
use super::{Header, Token, Tokens};
use crate::formats::terms::{call, calls, wrong_count};
use crate::kernel::{Map, Num, Op, Quantifier, Sort, Term};
use crate::syntax::{Error, MAX_DEPTH, deep, too_deep};
use rustc_hash::FxHashMap;
use std::cell::RefCell;

/// How tightly an operator binds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Equivalence,
    Implication,
    Disjunction,
    Conjunction,
    Comparison,
    Sum,
    Product,
    Prefix,
}

/// An infix operator's level, and that of its right operand.
fn levels(token: Token) -> Option<(Level, Level)> {
    use Token::*;
    Some(match token {
        Iff => (Level::Equivalence, Level::Implication),
        Implies => (Level::Implication, Level::Implication),
        Or => (Level::Disjunction, Level::Conjunction),
        And => (Level::Conjunction, Level::Comparison),
        Equal | Unequal | Less | AtMost | Greater | AtLeast => (Level::Comparison, Level::Sum),
        Plus | Minus => (Level::Sum, Level::Product),
        Times | Divide | Remainder => (Level::Product, Level::Prefix),
        _ => return None,
    })
}

/// A term, with the positions of tokens for messages.
struct Placed {
    term: Term,
    start: usize,
    /// A `/` that has divided integers, if the term is a number that has one.
    slash: Option<usize>,
}

impl Placed {
    fn new(term: Term, start: usize) -> Placed {
        Placed { term, start, slash: None }
    }
}

pub struct Formulas<'a> {
    pub tokens: Tokens<'a>,
    predicates: &'a Map<&'a str, Header>,
    datatypes: &'a Datatypes,
    /// While the query is read, its free variables. Each is an int until a use asks for another sort.
    free: Option<RefCell<Map<String, Term>>>,
    /// The variables of each name, innermost last.
    scope: FxHashMap<String, Vec<Term>>,
    depth: usize,
    /// Whether every division in the file is Euclidean.
    is_euclidean: bool,
}

impl<'a> Formulas<'a> {
    pub fn new(tokens: Tokens<'a>, predicates: &'a Map<&'a str, Header>, datatypes: &'a Datatypes) -> Formulas<'a> {
        let divisions = tokens.positions().filter(|&at| matches!(tokens.kind_at(at), Token::Divide | Token::Remainder));
        let is_euclidean =
            divisions.map(|at| Division::named(tokens.text_at(at))).all(|each| each == Division::Euclidean);
        Formulas { tokens, predicates, datatypes, free: None, scope: FxHashMap::default(), depth: 0, is_euclidean }
    }

    /// With its free variables bound by `forall`. It is read again whenever one of them has changed its sort.
    pub fn query(&mut self) -> Result<Term, Error> {
        let mut known = Map::default();
        loop {
            (self.tokens.at, self.depth, self.free) = (0, 0, Some(RefCell::new(known.clone())));
            self.scope.clear();
            let (body, found) = (self.formula(&[]), self.free.take().expect("set above").into_inner());
            if std::mem::replace(&mut known, found) == known {
                return Ok(Term::bind(Quantifier::Forall, known.into_values().collect(), body?));
            }
        }
    }

    /// Notes that a term is used at a sort. A free variable takes that sort: as a converted int it would miss values.
    fn infer(&self, term: &Term, sort: Sort) {
        let Some(free) = self.free.as_ref().filter(|free| !free.borrow().is_empty() && term.sort() == Sort::Int) else {
            return;
        };
        let affected = if sort == Sort::Real || term.is_var() { Term::free_vars([term]) } else { return };
        for var in free.borrow_mut().values_mut().filter(|var| var.sort() == Sort::Int && sort != Sort::Int) {
            if affected.contains(var) {
                *var = Term::var(var.name(), sort);
            }
        }
    }

    /// Whether the term has a free variable of the query.
    fn has_free(&self, term: &Term) -> bool {
        let Some(free) = self.free.as_ref().map(RefCell::borrow).filter(|free| !free.is_empty()) else { return false };
        Term::free_vars([term]).iter().any(|var| free.get(var.name()) == Some(var))
    }

    /// Reads a formula in which `vars` are bound.
    pub fn formula(&mut self, vars: &[Term]) -> Result<Term, Error> {
        for var in vars {
            self.scope.entry(var.name().into()).or_default().push(var.clone());
        }
        let body = self.expression(Level::Equivalence)?;
        for var in vars {
            self.scope.get_mut(var.name()).and_then(Vec::pop);
        }
        self.of_sort(&body, Sort::Bool)
    }

    /// The term, converted if it is an int and a real is wanted.
    fn of_sort(&self, placed: &Placed, wanted: Sort) -> Result<Term, Error> {
        if wanted != Sort::Bool {
            self.infer(&placed.term, wanted);
        } else if self.tokens.kind_at(placed.start) == Token::Name
            && placed.term.is_var()
            && placed.term.sort() == Sort::Int
            && self.is_free(&placed.term)
        {
            return Err(self.undefined(placed.start, true));
        }
        // Whoever writes `x = 1/2` of a real hardly means 0.
        if let Some(slash) = placed.slash.filter(|_| wanted == Sort::Real) {
            let message = "/ of two ints rounds, but a real is needed here; write 1.0 / 2 or n / 2.0 for the exact \
                           quotient, or div for the rounded one";
            return Err(self.tokens.error_at(slash, message.into()));
        }
        placed.term.fitted(wanted).ok_or_else(|| {
            let [wanted, found] = [wanted, placed.term.sort()].map(|sort| match sort {
                Sort::Bool => "a formula".into(),
                Sort::Int => "an int".into(),
                Sort::Real if sort == wanted => "a number".into(),
                Sort::Real => "a real".into(),
                _ => format!("a term of sort {sort}"),
            });
            self.tokens.error_at(placed.start, format!("expected {wanted}, found {found}"))
        })
    }

    /// Applies an operator to operands that are all taken at one sort.
    fn apply(&self, op: Op, operands: &[Placed], sort: Sort) -> Result<Placed, Error> {
        let args: Vec<Term> = operands.iter().map(|operand| self.of_sort(operand, sort)).collect::<Result<_, _>>()?;
        let term = Term::of(op, args);
        let slash = operands.iter().find_map(|operand| operand.slash).filter(|_| term.sort().is_numeric());
        Ok(Placed { term, start: operands[0].start, slash })
    }

    fn expression(&mut self, floor: Level) -> Result<Placed, Error> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(self.tokens.error_at(self.tokens.at, too_deep()));
        }
        let result = deep(|| {
            let first = self.prefixed()?;
            self.extend(first, floor)
        });
        self.depth -= 1;
        result
    }

    /// Applies the infix operators that follow `left` and bind at least as tightly as `floor`.
    fn extend(&mut self, mut left: Placed, floor: Level) -> Result<Placed, Error> {
        while let Some((level, tighter)) = levels(self.tokens.peek()).filter(|(level, _)| *level >= floor) {
            left = match level {
                Level::Disjunction | Level::Conjunction | Level::Sum => self.chain(left, level, tighter)?,
                _ => {
                    let (operator, position) = (self.tokens.peek(), self.tokens.at);
                    self.tokens.at += 1;
                    let operands = [left, self.expression(tighter)?];
                    self.infer_from_operator(position, &operands);
                    match operator {
                        Token::Divide | Token::Remainder => self.divide(operator, position, &operands)?,
                        _ => self.binary(operator, &operands)?,
                    }
                }
            };
        }
        Ok(left)
    }

    /// Makes one application of a run of operators of one level, so that a long run is not deep.
    fn chain(&mut self, first: Placed, level: Level, tighter: Level) -> Result<Placed, Error> {
        let (mut parts, mut subtracted) = (vec![first], Vec::new());
        while levels(self.tokens.peek()) == Some((level, tighter)) {
            if self.tokens.peek() == Token::Minus {
                subtracted.push(parts.len());
            }
            let position = self.tokens.at;
            self.tokens.at += 1;
            parts.push(self.expression(tighter)?);
            self.infer_from_operator(position, &parts[parts.len() - 2..]);
        }
        match level {
            Level::Disjunction => self.apply(Op::Or, &parts, Sort::Bool),
            Level::Conjunction => self.apply(Op::And, &parts, Sort::Bool),
            _ if subtracted.len() == parts.len() - 1 => self.apply(Op::Subtract, &parts, numeric_sort(&parts)),
            _ => {
                for index in subtracted {
                    parts[index] = self.negative(&parts[index], parts[index].start)?;
                }
                self.apply(Op::Add, &parts, numeric_sort(&parts))
            }
        }
    }

    /// An operator with a dot takes reals, and an equality takes two of one sort.
    fn infer_from_operator(&self, position: usize, operands: &[Placed]) {
        let is_equality = matches!(self.tokens.kind_at(position), Token::Equal | Token::Unequal);
        for (own, other) in operands.iter().zip(operands.iter().rev()) {
            if self.tokens.text_at(position).ends_with('.') {
                self.infer(&own.term, Sort::Real);
            } else if is_equality {
                self.infer(&own.term, other.term.sort());
            }
        }
    }

    fn is_free(&self, var: &Term) -> bool {
        self.free.as_ref().is_some_and(|free| free.borrow().get(var.name()) == Some(var))
    }

    fn binary(&self, operator: Token, operands: &[Placed; 2]) -> Result<Placed, Error> {
        let numeric = numeric_sort(operands);
        let (op, sort) = match operator {
            Token::Implies => (Op::Implies, Sort::Bool),
            Token::Iff => (Op::Equal, Sort::Bool),
            Token::Equal | Token::Unequal if operands[0].term.sort().is_numeric() => (Op::Equal, numeric),
            Token::Equal | Token::Unequal => (Op::Equal, operands[0].term.sort()),
            Token::Less => (Op::Less, numeric),
            Token::AtMost => (Op::AtMost, numeric),
            Token::Greater => (Op::Greater, numeric),
            Token::AtLeast => (Op::AtLeast, numeric),
            Token::Times => (Op::Multiply, numeric),
            _ => unreachable!("{operator:?} is no binary operator"),
        };
        let applied = self.apply(op, operands, sort)?;
        Ok(if operator == Token::Unequal { Placed { term: applied.term.negation(), ..applied } } else { applied })
    }

    /// A quotient or a remainder, whose operator stands at `position`.
    fn divide(&self, operator: Token, position: usize, operands: &[Placed; 2]) -> Result<Placed, Error> {
        let word = self.tokens.text_at(position);
        let has_real = numeric_sort(operands) != Sort::Int;
        // A free variable under `div` is meant as an int, even if another use has made it a real.
        let may_be_exact = word == "/" || word == "div" && !operands.iter().any(|each| self.has_free(&each.term));
        let op = match operator {
            Token::Remainder => Op::Mod,
            _ if word == "/." || has_real && may_be_exact => return self.apply(Op::Divide, operands, Sort::Real),
            _ => Op::Div,
        };
        let Placed { start, slash, .. } = self.apply(op, operands, Sort::Int)?;
        let divide = if self.is_euclidean { Division::apply } else { Division::apply_apart };
        let term = divide(Division::named(word), op, &operands[0].term, &operands[1].term);
        Ok(Placed { term, start, slash: slash.or((word == "/").then_some(position)) })
    }

    fn prefixed(&mut self) -> Result<Placed, Error> {
        let (start, token) = (self.tokens.at, self.tokens.peek());
        if token == Token::Name {
            return Ok(Placed::new(self.application()?, start));
        }
        if !matches!(token, Token::Forall | Token::Exists | Token::Not | Token::Minus | Token::Abs) {
            return self.operand();
        }
        self.tokens.at += 1;
        if matches!(token, Token::Forall | Token::Exists) {
            let quantifier = if token == Token::Forall { Quantifier::Forall } else { Quantifier::Exists };
            let vars = self.tokens.binders(self.datatypes)?;
            self.tokens.expect(Token::Dot, "(name: sort) or a dot")?;
            let body = self.formula(&vars)?;
            return Ok(Placed::new(Term::bind(quantifier, vars, body), start));
        }
        let mut inner = self.expression(Level::Prefix)?;
        self.infer_from_operator(start, std::slice::from_ref(&inner));
        if token == Token::Abs {
            return self.apply(Op::Abs, &[inner], Sort::Real);
        }
        if token == Token::Minus {
            return self.negative(&inner, start);
        }
        if inner.term.sort().is_numeric() {
            // `not x = 0` can only mean the negation of the comparison.
            inner = self.extend(inner, Level::Comparison)?;
        }
        Ok(Placed::new(self.of_sort(&inner, Sort::Bool)?.negation(), start))
    }

    fn negative(&self, inner: &Placed, start: usize) -> Result<Placed, Error> {
        let operands = std::slice::from_ref(inner);
        Ok(Placed { start, ..self.apply(Op::Subtract, operands, numeric_sort(operands))? })
    }

    fn variable(&self, name: &str) -> Option<&Term> {
        self.scope.get(name)?.last()
    }

    /// A name with arguments is a predicate, even where a variable has that name too.
    fn application(&mut self) -> Result<Term, Error> {
        let head = self.tokens.at;
        self.tokens.at += 1;
        if (self.tokens.peek(), self.tokens.peek_second()) == (Token::Open, Token::Close) {
            self.tokens.at += 2;
            return self.call(head, Vec::new());
        }
        let name = self.tokens.text_at(head);
        let is_variable = self.variable(name).is_some()
            || self.free.is_some() && !self.predicates.contains_key(name) && !self.datatypes.has(name);
        let mut args = Vec::new();
        loop {
            let start = self.tokens.at;
            let arg = match self.tokens.peek() {
                Token::Name
                | Token::Numeral
                | Token::Decimal
                | Token::Ratio
                | Token::True
                | Token::False
                | Token::Open => self.operand()?,
                // Game encoders print a negative argument without brackets.
                Token::Minus if !is_variable => {
                    self.tokens.at += 1;
                    let inner = self.operand()?;
                    self.negative(&inner, start)?
                }
                _ => break,
            };
            args.push(arg);
        }
        if args.is_empty() { self.name(head) } else { self.call(head, args) }
    }

    fn name(&self, position: usize) -> Result<Term, Error> {
        let name = self.tokens.text_at(position);
        match (self.variable(name), &self.free) {
            (Some(var), _) => Ok(var.clone()),
            (None, Some(free)) if !self.predicates.contains_key(name) && !self.datatypes.has(name) => {
                Ok(free.borrow_mut().entry(name.into()).or_insert_with(|| Term::var(name, Sort::Int)).clone())
            }
            _ => self.call(position, Vec::new()),
        }
    }

    fn undefined(&self, head: usize, is_bare: bool) -> Error {
        let name = self.tokens.text_at(head);
        let message = match is_bare {
            true => format!("{name} is not a variable here, and has no equation"),
            false => format!("{name} has no equation, and is no function that munu supports"),
        };
        self.tokens.error_at(head, message).suggest(name, self.predicates.keys().copied())
    }

    fn call(&self, head: usize, args: Vec<Placed>) -> Result<Term, Error> {
        let name = self.tokens.text_at(head);
        let Some(header) = self.predicates.get(name) else {
            return self.apply_datatype_function(head, &args);
        };
        if args.len() != header.params.len() {
            return Err(self.tokens.error_at(head, wrong_count(name, header.params.len(), args.len())));
        }
        let argument = |(arg, param): (&Placed, &Term)| {
            self.refuse_calls(arg)?;
            self.infer(&arg.term, param.sort());
            self.of_sort(arg, param.sort())
        };
        let args: Vec<Term> = args.iter().zip(&header.params).map(argument).collect::<Result<_, _>>()?;
        Ok(call(header.pred, &args))
    }

    /// A constructor, a selector or a tester.
    fn apply_datatype_function(&self, head: usize, args: &[Placed]) -> Result<Term, Error> {
        let name = self.tokens.text_at(head);
        if self.datatypes.has(name) {
            args.iter().try_for_each(|arg| self.refuse_calls(arg))?;
        }
        let applied = self.datatypes.apply(name, &Vec::from_iter(args.iter().map(|arg| arg.term.clone())));
        let applied = applied.ok_or_else(|| self.undefined(head, args.is_empty()))?;
        let term = applied.map_err(|message| self.tokens.error_at(head, message))?;
        // A real field asks for a real, as a real parameter does.
        for (arg, _) in args.iter().zip(term.children()).filter(|(_, field)| field.sort() == Sort::Real) {
            self.of_sort(arg, Sort::Real)?;
        }
        Ok(term)
    }

    fn refuse_calls(&self, arg: &Placed) -> Result<(), Error> {
        let Some(&(pred, _)) = calls(&arg.term).first() else { return Ok(()) };
        let name = self.predicates.keys()[pred.0 as usize];
        Err(self.tokens.error_at(arg.start, format!("the predicate {name} stands inside an argument")))
    }

    fn operand(&mut self) -> Result<Placed, Error> {
        let (start, token) = (self.tokens.at, self.tokens.peek());
        let term = match token {
            Token::Name => self.name(start)?,
            Token::True | Token::False => Term::bool(token == Token::True),
            Token::Numeral | Token::Decimal => {
                let value = Num::parse(self.tokens.text_at(start));
                let sort = if token == Token::Numeral { Sort::Int } else { Sort::Real };
                Term::number(value.ok_or_else(|| self.tokens.expected("a number"))?, sort)
            }
            Token::Ratio => {
                let digits = self.tokens.text_at(start).trim_start_matches("real(").trim_end_matches(')');
                let part =
                    |digits: &str| Term::number(Num::parse(digits).expect("the lexer has matched it"), Sort::Real);
                let (dividend, divisor) =
                    digits.trim_start_matches('-').split_once('/').unwrap_or((digits.trim_start_matches('-'), "1"));
                let size = Term::of(Op::Divide, [part(dividend), part(divisor)]);
                if digits.starts_with('-') { Term::of(Op::Subtract, [size]) } else { size }
            }
            Token::Open => {
                self.tokens.at += 1;
                let inner = self.expression(Level::Equivalence)?;
                return self.tokens.expect(Token::Close, "an operator or )").map(|_| Placed { start, ..inner });
            }
            _ => return Err(self.tokens.expected("a term")),
        };
        self.tokens.at += 1;
        Ok(Placed::new(term, start))
    }
}

/// The sort at which arithmetic takes these operands: `Int` only if all of them are.
fn numeric_sort(operands: &[Placed]) -> Sort {
    if operands.iter().all(|operand| operand.term.sort() == Sort::Int) { Sort::Int } else { Sort::Real }
}
