//! MuVal's `.hes` files: a query, `s.t.`, and equations with infix formulas.

mod division;
mod formula;
mod lexer;
mod prelude;

pub(super) use lexer::Token;
pub(super) use prelude::after_prelude;

use super::monotone::find_negative_cycle;
use super::{Asked, Question};
use crate::kernel::{Equation, Fixpoint, Map, Pred, Problem, Set, Sort, Term};
use crate::syntax::Error;
use division::NAMED_DIVISIONS;
use formula::Formulas;
use prelude::Datatypes;

type Tokens<'a> = super::tokens::Tokens<'a, Token>;

/// What stands before an equation's body.
struct Header {
    pred: Pred,
    fixpoint: Fixpoint,
    params: Vec<Term>,
    /// The positions of the name and of the body among the tokens.
    start: usize,
    body: usize,
}

pub fn read(text: &str) -> Result<Question, Error> {
    let (datatypes, text) = prelude::split(text)?;
    let mut tokens = Tokens::new(&text)?;
    tokens.read_undeclared_names_as_operators(&datatypes);
    let headers = headers(&mut tokens, &datatypes)?;
    let mut reader = Formulas::new(tokens, &headers, &datatypes);
    let goal = reader.query()?;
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
    Ok(Question::new(
        Problem { vocabulary: datatypes.0.vocabulary(), ..Problem::closed(equations, goal) },
        Asked::Validity,
    ))
}

/// Read first, since a predicate is used before its equation.
fn headers<'a>(tokens: &mut Tokens<'a>, datatypes: &Datatypes) -> Result<Map<&'a str, Header>, Error> {
    let mut headers = Map::default();
    if !tokens.skip_past(Token::Where) && tokens.contains(Token::Semicolon) {
        return Err(tokens.expected("s.t. between the query and the equations"));
    }
    while tokens.peek() != Token::End {
        let start = tokens.at;
        let name = tokens.expect(Token::Name, "the name of a predicate")?;
        let params = tokens.binders(datatypes)?;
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
    /// `x!=1` is a comparison, and `rem` an operator, unless the file declares the name `x!` or `rem`.
    fn read_undeclared_names_as_operators(&mut self, datatypes: &Datatypes) {
        let is_declared = |&position: &usize| {
            self.kind_at(position + 1) == Token::Colon
                || position > 0 && matches!(self.kind_at(position - 1), Token::Where | Token::Semicolon)
        };
        let declared = Set::from_iter(self.positions().filter(is_declared).map(|position| self.text_at(position)));
        for position in self.positions() {
            let name = self.text_at(position);
            if self.kind_at(position) != Token::Name || declared.contains(name) || datatypes.has(name) {
                continue;
            }
            if name.ends_with('!') && self.kind_at(position + 1) == Token::Equal && self.pass_on_last_byte(position) {
                self.set_kind(position + 1, Token::Unequal);
            }
            match NAMED_DIVISIONS.iter().find(|(word, ..)| *word == name) {
                Some((.., true)) => self.set_kind(position, Token::Divide),
                Some(_) => self.set_kind(position, Token::Remainder),
                None if name == "tt" => self.set_kind(position, Token::True),
                None if name == "ff" => self.set_kind(position, Token::False),
                None => {}
            }
        }
    }

    /// A new variable for each `(name: sort)`.
    fn binders(&mut self, datatypes: &Datatypes) -> Result<Vec<Term>, Error> {
        let mut vars = Vec::new();
        while self.accept(Token::Open) {
            let name = self.expect(Token::Name, "the name of a variable")?;
            if datatypes.has(name) {
                return Err(self.error_at(self.at - 1, format!("{name} is a constructor or a selector")));
            }
            self.expect(Token::Colon, ":")?;
            let sort = match self.expect(Token::Name, "a sort")? {
                "int" => Sort::Int,
                "real" => Sort::Real,
                "bool" => Sort::Bool,
                other => datatypes.sort(other).ok_or_else(|| {
                    let message =
                        format!("the sort {other} is not supported; munu has bool, int, real and declared datatypes");
                    self.error_at(self.at - 1, message)
                })?,
            };
            self.expect(Token::Close, ") after a sort, which must be one word")?;
            vars.push(Term::var(name, sort));
        }
        Ok(vars)
    }
}
