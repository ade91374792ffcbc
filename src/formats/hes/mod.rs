//! MuVal's `.hes` files: a query, `s.t.`, and equations with infix formulas.

mod formula;
mod lexer;

pub(super) use lexer::Token;

use super::monotone::find_negative_cycle;
use super::{Asked, Question};
use crate::kernel::{Equation, Fixpoint, Map, Pred, Problem, Sort, Term};
use crate::syntax::Error;
use formula::Formulas;

type Tokens<'a> = super::tokens::Tokens<'a, Token>;

/// How `/`, `div`, `%` and `mod` round integers.
#[derive(Clone, Copy)]
pub enum Division {
    /// As in SMT-LIB: the remainder is never negative.
    Euclidean,
    /// As in C: the quotient is rounded toward zero.
    Truncating,
}

/// What stands before an equation's body.
struct Header {
    pred: Pred,
    fixpoint: Fixpoint,
    params: Vec<Term>,
    /// The positions of the name and of the body among the tokens.
    start: usize,
    body: usize,
}

pub fn read(text: &str, division: Division) -> Result<Question, Error> {
    let mut tokens = Tokens::new(text)?;
    let headers = headers(&mut tokens)?;
    tokens.at = 0;
    let mut reader = Formulas::new(tokens, &headers, division);
    let goal = reader.formula(&[])?;
    if reader.tokens.peek() != Token::End {
        reader.tokens.expect(Token::Where, "an operator or s.t.")?;
    }
    let mut equations = Map::default();
    for (&name, header) in &headers {
        reader.tokens.at = header.body;
        let body = reader.formula(&header.params)?;
        reader.tokens.expect(Token::Semicolon, "an operator or ;")?;
        let equation = Equation { name: name.into(), fixpoint: header.fixpoint, params: header.params.clone(), body };
        equations.insert(header.pred, equation);
    }
    if let Some((pred, message)) = find_negative_cycle(&equations) {
        return Err(reader.tokens.error_at(headers[&*equations[&pred].name].start, message));
    }
    Ok(Question::new(Problem::closed(equations, goal), Asked::Validity))
}

/// Read first, since a predicate is used before its equation.
fn headers<'a>(tokens: &mut Tokens<'a>) -> Result<Map<&'a str, Header>, Error> {
    let mut headers = Map::default();
    if !tokens.skip_past(Token::Where) && tokens.contains(Token::Semicolon) {
        return Err(tokens.expected("s.t. between the query and the equations"));
    }
    while tokens.peek() != Token::End {
        let start = tokens.at;
        let name = tokens.expect(Token::Name, "the name of a predicate")?;
        let params = tokens.binders()?;
        tokens.expect(Token::Colon, "(name: sort) or : bool")?;
        tokens.expect_word(&["bool"], "bool")?;
        tokens.expect(Token::Equal, "=mu or =nu")?;
        let is_least = tokens.expect_word(&["mu", "nu"], "=mu or =nu")? == "mu";
        let fixpoint = if is_least { Fixpoint::Least } else { Fixpoint::Greatest };
        let header = Header { pred: Pred(headers.len() as u64), fixpoint, params, start, body: tokens.at };
        if headers.insert(name, header).is_some() {
            return Err(tokens.error_at(start, format!("{name} has two equations")));
        }
        tokens.skip_past(Token::Semicolon);
    }
    Ok(headers)
}

impl Tokens<'_> {
    /// A new variable for each `(name: sort)`.
    fn binders(&mut self) -> Result<Vec<Term>, Error> {
        let mut vars = Vec::new();
        while self.accept(Token::Open) {
            let name = self.expect(Token::Name, "the name of a variable")?;
            self.expect(Token::Colon, ":")?;
            let sort = match self.expect(Token::Name, "a sort")? {
                "int" => Sort::Int,
                "real" => Sort::Real,
                "bool" => Sort::Bool,
                other => {
                    let message = format!("the sort {other} is not supported; munu has bool, int and real");
                    return Err(self.error_at(self.at - 1, message));
                }
            };
            self.expect(Token::Close, ") after a sort, which must be bool, int or real")?;
            vars.push(Term::var(name, sort));
        }
        Ok(vars)
    }
}
