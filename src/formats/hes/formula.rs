//! Infix formulas, by precedence climbing.

use super::tokens::{Tokens, too_deep};
use super::{Header, Token};
use crate::logic::read::{Typed, wrong_count};
use crate::logic::{Map, Num, Quantifier, Sort, Term, verbatim};
use crate::syntax::{Error, MAX_DEPTH, deep};
use rustc_hash::FxHashMap;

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

/// A term and the position of its first token.
struct Placed {
    typed: Typed,
    start: usize,
}

pub struct Formulas<'a> {
    pub tokens: Tokens<'a>,
    predicates: &'a Map<&'a str, Header>,
    /// The variables of each name, innermost last.
    scope: FxHashMap<String, Vec<Term>>,
    depth: usize,
}

impl<'a> Formulas<'a> {
    pub fn new(tokens: Tokens<'a>, predicates: &'a Map<&'a str, Header>) -> Formulas<'a> {
        Formulas { tokens, predicates, scope: FxHashMap::default(), depth: 0 }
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
        self.of_sort(body, Sort::Bool)
    }

    fn of_sort(&self, Placed { typed, start }: Placed, wanted: Sort) -> Result<Term, Error> {
        if typed.fits(wanted) {
            return Ok(typed.term);
        }
        let [wanted, found] = [wanted, typed.sort].map(|sort| match sort {
            Sort::Bool => "a formula",
            Sort::Int => "an int",
            Sort::Real if sort == wanted => "a number",
            Sort::Real => "a real",
        });
        Err(self.tokens.error_at(start, format!("expected {wanted}, found {found}")))
    }

    fn expression(&mut self, floor: Level) -> Result<Placed, Error> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(self.tokens.error_at(self.tokens.at, too_deep()));
        }
        let result = deep(|| {
            let start = self.tokens.at;
            let typed = self.prefixed()?;
            self.extend(Placed { typed, start }, floor)
        });
        self.depth -= 1;
        result
    }

    /// Applies the infix operators that follow `left` and bind at least as tightly as `floor`.
    fn extend(&mut self, mut left: Placed, floor: Level) -> Result<Placed, Error> {
        while let Some((level, tighter)) = levels(self.tokens.peek()).filter(|(level, _)| *level >= floor) {
            let start = left.start;
            let typed = match level {
                Level::Disjunction | Level::Conjunction | Level::Sum => self.chain(left, level, tighter)?,
                _ => {
                    let operator = self.tokens.peek();
                    self.tokens.at += 1;
                    let right = self.expression(tighter)?;
                    self.binary(operator, left, right)?
                }
            };
            left = Placed { typed, start };
        }
        Ok(left)
    }

    /// Builds a run of one associative operator at once, which link by link would be quadratic.
    fn chain(&mut self, first: Placed, level: Level, tighter: Level) -> Result<Typed, Error> {
        let wanted = if level == Level::Sum { Sort::Real } else { Sort::Bool };
        let mut sort = first.typed.sort;
        let mut parts = vec![self.of_sort(first, wanted)?];
        while levels(self.tokens.peek()) == Some((level, tighter)) {
            let subtracts = self.tokens.peek() == Token::Minus;
            self.tokens.at += 1;
            let next = self.expression(tighter)?;
            sort = sort.max(next.typed.sort);
            let next = self.of_sort(next, wanted)?;
            parts.push(if subtracts { -&next } else { next });
        }
        let term = match level {
            Level::Disjunction => verbatim::or(parts),
            Level::Conjunction => verbatim::and(parts),
            _ => Term::sum(parts),
        };
        Ok(Typed { term, sort })
    }

    fn binary(&self, operator: Token, left: Placed, right: Placed) -> Result<Typed, Error> {
        let widest = left.typed.sort.max(right.typed.sort);
        let wanted = match operator {
            Token::Iff | Token::Implies => Sort::Bool,
            Token::Equal | Token::Unequal if left.typed.sort == Sort::Bool => Sort::Bool,
            Token::Remainder => Sort::Int,
            _ => Sort::Real,
        };
        let (left, right) = (&self.of_sort(left, wanted)?, &self.of_sort(right, wanted)?);
        let equal = || if wanted == Sort::Bool { verbatim::iff(left, right) } else { left.equals(right) };
        let term = match operator {
            Token::Implies => verbatim::implies(left, right),
            Token::Iff | Token::Equal => equal(),
            Token::Unequal => !equal(),
            Token::Less => left.below(right),
            Token::AtMost => left.at_most(right),
            Token::Greater => left.above(right),
            Token::AtLeast => left.at_least(right),
            Token::Times => left * right,
            Token::Divide if widest == Sort::Real => left.real_div(right),
            Token::Divide => toward_zero(Term::int_div, left, right),
            Token::Remainder => toward_zero(Term::modulo, left, right),
            _ => unreachable!("{operator:?} is no binary operator"),
        };
        Ok(if term.sort() == Sort::Bool { term.into() } else { Typed { term, sort: widest } })
    }

    fn prefixed(&mut self) -> Result<Typed, Error> {
        let token = self.tokens.peek();
        if token == Token::Name {
            return self.application();
        }
        if !matches!(token, Token::Forall | Token::Exists | Token::Not | Token::Minus) {
            return self.operand();
        }
        self.tokens.at += 1;
        if matches!(token, Token::Forall | Token::Exists) {
            let quantifier = if token == Token::Forall { Quantifier::Forall } else { Quantifier::Exists };
            let vars = self.tokens.binders()?;
            self.tokens.expect(Token::Dot, "(name: sort) or a dot")?;
            let body = self.formula(&vars)?;
            return Ok(Term::bind(quantifier, vars, body).into());
        }
        let mut inner = self.expression(Level::Prefix)?;
        if token == Token::Minus {
            return self.negative(inner);
        }
        if inner.typed.sort != Sort::Bool {
            // `not x = 0` can only mean the negation of the comparison.
            inner = self.extend(inner, Level::Comparison)?;
        }
        Ok((!self.of_sort(inner, Sort::Bool)?).into())
    }

    fn negative(&self, inner: Placed) -> Result<Typed, Error> {
        let sort = inner.typed.sort;
        Ok(Typed { term: -&self.of_sort(inner, Sort::Real)?, sort })
    }

    fn variable(&self, name: &str) -> Option<&Term> {
        self.scope.get(name)?.last()
    }

    /// A name with arguments is a predicate, even where a variable has that name too.
    fn application(&mut self) -> Result<Typed, Error> {
        let head = self.tokens.at;
        self.tokens.at += 1;
        if (self.tokens.peek(), self.tokens.peek_second()) == (Token::Open, Token::Close) {
            self.tokens.at += 2;
            return self.call(head, Vec::new());
        }
        let is_variable = self.variable(self.tokens.text_at(head)).is_some();
        let mut args = Vec::new();
        loop {
            let start = self.tokens.at;
            let typed = match self.tokens.peek() {
                Token::Name | Token::Numeral | Token::Decimal | Token::True | Token::False | Token::Open => {
                    self.operand()?
                }
                // Game encoders print a negative argument without brackets.
                Token::Minus if !is_variable => {
                    self.tokens.at += 1;
                    let typed = self.operand()?;
                    self.negative(Placed { typed, start })?
                }
                _ => break,
            };
            args.push(Placed { typed, start });
        }
        if args.is_empty() { self.name(head) } else { self.call(head, args) }
    }

    fn name(&self, position: usize) -> Result<Typed, Error> {
        match self.variable(self.tokens.text_at(position)) {
            Some(var) => Ok(var.clone().into()),
            None => self.call(position, Vec::new()),
        }
    }

    fn call(&self, head: usize, args: Vec<Placed>) -> Result<Typed, Error> {
        let name = self.tokens.text_at(head);
        let Some(header) = self.predicates.get(name) else {
            let message = match args.is_empty() {
                true => format!("{name} is not a variable here, and has no equation"),
                false => format!("{name} has no equation, and is no function that munu supports"),
            };
            return Err(self.tokens.error_at(head, message).suggest(name, self.predicates.keys().copied()));
        };
        if args.len() != header.params.len() {
            return Err(self.tokens.error_at(head, wrong_count(name, header.params.len(), args.len())));
        }
        let argument = |(arg, param): (Placed, &Term)| {
            if let Some((pred, _)) = arg.typed.term.has_calls().then(|| arg.typed.term.calls()[0]) {
                let inner = self.predicates.keys()[pred.0 as usize];
                return Err(self
                    .tokens
                    .error_at(arg.start, format!("the predicate {inner} stands inside an argument")));
            }
            self.of_sort(arg, param.sort())
        };
        let args = args.into_iter().zip(&header.params).map(argument).collect::<Result<_, _>>()?;
        Ok(Term::call(header.pred, args).into())
    }

    fn operand(&mut self) -> Result<Typed, Error> {
        let (position, token) = (self.tokens.at, self.tokens.peek());
        let typed = match token {
            Token::Name => self.name(position)?,
            Token::True | Token::False => Term::bool(token == Token::True).into(),
            Token::Numeral | Token::Decimal => {
                let value = Num::parse(self.tokens.text_at(position).trim_end_matches('.'));
                let term = Term::num(value.ok_or_else(|| self.tokens.expected("a number"))?);
                Typed { term, sort: if token == Token::Numeral { Sort::Int } else { Sort::Real } }
            }
            Token::Open => {
                self.tokens.at += 1;
                let inner = self.expression(Level::Equivalence)?;
                return self.tokens.expect(Token::Close, "an operator or )").map(|_| inner.typed);
            }
            _ => return Err(self.tokens.expected("a term")),
        };
        self.tokens.at += 1;
        Ok(typed)
    }
}

/// MuVal divides integers as C does.
fn toward_zero(euclidean: fn(&Term, &Term) -> Term, left: &Term, right: &Term) -> Term {
    Term::ite(&left.at_least(&Term::int(0)), &euclidean(left, right), &-&euclidean(&-left, right))
}
