//! Issy's specifications: games over primed variables, and temporal formulas, which all run in lock step.

use super::infix::{Dialect, Place, Source};
use super::lexer::Token;
use super::objective::Objective;
use super::product::{Arena, Site, Specification};
use crate::formats::Question;
use crate::formats::terms::conjunction;
use crate::kernel::{Map, Num, Op, Sort, Term};
use crate::syntax::Error;

const OBJECTIVES: [&str; 5] = ["Safety", "Reachability", "Buechi", "CoBuechi", "ParityMaxOdd"];
const SORTS: [&str; 3] = ["bool", "int", "real"];

struct Parser<'a> {
    source: Source<'a>,
    specification: Specification,
}

pub fn read(text: &str) -> Result<Question, Error> {
    let mut parser = Parser { source: Source::new(text)?, specification: Specification::default() };
    parser.variables()?;
    while parser.source.tokens.peek() != Token::End {
        parser.item()?;
    }
    parser.specification.into_question(&parser.source.operators)
}

impl<'a> Parser<'a> {
    /// Read first, since `havoc` is about all of them.
    fn variables(&mut self) -> Result<(), Error> {
        while self.source.tokens.peek() != Token::End {
            let tokens = &mut self.source.tokens;
            let kind = tokens.word();
            tokens.at += 1;
            if matches!(kind, "input" | "state") && SORTS.contains(&tokens.word()) {
                let sort = [Sort::Bool, Sort::Int, Sort::Real][tokens.expect_one_of(&SORTS)?];
                let name = self.source.new_name()?;
                let var = Term::var(name, sort);
                self.source.names.insert(name, var.clone());
                match kind {
                    "input" => self.specification.inputs.push(var),
                    _ => drop(self.specification.next.insert(var, Term::var(format!("{name}'"), sort))),
                }
            }
        }
        self.source.tokens.at = 0;
        Ok(())
    }

    fn item(&mut self) -> Result<(), Error> {
        let items = ["input", "state", "def", "formula", "game"];
        match items[self.source.tokens.expect_one_of(&items)?] {
            "def" => {
                let name = self.source.new_name()?;
                self.source.tokens.expect_one_of(&["="])?;
                let term = self.expression(Place::Relation, 0)?;
                self.source.names.insert(name, term);
            }
            "formula" => self.formula_block()?,
            "game" => self.game()?,
            _ => self.source.tokens.expect_one_of(&SORTS).map(|_| self.source.tokens.at += 1)?,
        }
        Ok(())
    }

    fn formula_block(&mut self) -> Result<(), Error> {
        self.specification.first_formula.get_or_insert(self.source.tokens.span_at(self.source.tokens.at - 1));
        self.source.tokens.expect_one_of(&["{"])?;
        let mut parts = [Vec::new(), Vec::new()];
        while let kind @ (0 | 1) = self.source.tokens.expect_one_of(&["assume", "assert", "}"])? {
            parts[kind].push(self.formula(Place::Temporal)?);
        }
        self.specification.formulas.push(conjunction(&parts[0]).implies(&conjunction(&parts[1])));
        Ok(())
    }

    fn game(&mut self) -> Result<(), Error> {
        let tokens = &mut self.source.tokens;
        let (span, objective) = (tokens.span_at(tokens.at - 1), Objective::ALL[tokens.expect_one_of(&OBJECTIVES)?]);
        tokens.expect_one_of(&["from"])?;
        let (start, mut sites, mut transitions) = (self.location_name()?, Map::default(), Vec::new());
        self.source.tokens.expect_one_of(&["{"])?;
        while let kind @ (0 | 1) = self.source.tokens.expect_one_of(&["loc", "from", "}"])? {
            let first = self.location_name()?;
            if kind == 1 {
                let target = self.source.tokens.expect_one_of(&["to"]).and_then(|_| self.location_name())?;
                self.source.tokens.expect_one_of(&["with"])?;
                transitions.push((first, target, self.formula(Place::Relation)?));
            } else if let Some(earlier) = sites.insert(self.source.tokens.text_at(first), self.site(first)?) {
                return Err(self.source.tokens.error_at(first, format!("{} is already declared", earlier.name)));
            }
        }
        let tokens = &self.source.tokens;
        let find = |sites: &Map<&str, Site>, position: usize| {
            let name = tokens.text_at(position);
            let unknown = || tokens.error_at(position, format!("the location {name} is not declared"));
            sites.get_index_of(name).ok_or_else(|| unknown().suggest(name, sites.keys().copied()))
        };
        for (source, target, relation) in transitions {
            let (from, to) = (find(&sites, source)?, find(&sites, target)?);
            if sites[from].transitions.insert(to, relation).is_some() {
                return Err(tokens.error_at(source, "these locations have a transition already".into()));
            }
        }
        let start = find(&sites, start)?;
        self.specification.arenas.push(Arena { span, objective, start, sites: sites.into_values().collect() });
        Ok(())
    }

    /// Its position among the tokens.
    fn location_name(&mut self) -> Result<usize, Error> {
        self.source.tokens.expect(Token::Name, "a location").map(|_| self.source.tokens.at - 1)
    }

    fn site(&mut self, name: usize) -> Result<Site, Error> {
        let (tokens, mut number) = (&mut self.source.tokens, 0);
        let (span, text) = (tokens.span_at(name), tokens.text_at(name));
        if tokens.peek() == Token::Number {
            number = tokens.word().parse().map_err(|_| tokens.expected("a natural number"))?;
            tokens.at += 1;
        }
        let domain = if tokens.accept_text("with") { self.formula(Place::Relation)? } else { Term::bool(true) };
        if !Term::free_vars([&domain]).iter().all(|var| self.specification.next.contains_key(var)) {
            return Err(span.error("a domain may mention only state variables, without primes"));
        }
        Ok(Site { name: text.into(), span, number, domain, transitions: Map::default() })
    }

    /// The next value of the variable that was taken last.
    fn primed(&self, var: &Term) -> Result<Term, Error> {
        let name = self.source.tokens.text_at(self.source.tokens.at - 1);
        let next = self.specification.next.get(var).cloned();
        next.ok_or_else(|| self.source.error_before(format!("{name} is no state variable")))
    }

    /// `keep(x y)` keeps those, and `havoc(x y)` all others.
    fn frame(&mut self, keeps_listed: bool) -> Result<Term, Error> {
        self.source.tokens.at += 2;
        let mut listed = Vec::new();
        while !self.source.tokens.accept(Token::Close) {
            listed.push(self.source.known_name().and_then(|var| self.primed(&var))?);
        }
        let kept = self.specification.next.iter().filter(|(_, next)| listed.contains(next) == keeps_listed);
        Ok(Term::of(Op::And, kept.map(|(var, next)| Term::of(Op::Equal, [next.clone(), var.clone()]))))
    }
}

impl<'a> Dialect<'a> for Parser<'a> {
    fn source(&mut self) -> &mut Source<'a> {
        &mut self.source
    }

    fn operand(&mut self, place: Place) -> Result<Term, Error> {
        let tokens = &mut self.source.tokens;
        match (tokens.peek(), tokens.word()) {
            (_, "[") if place != Place::Arithmetic => {
                tokens.at += 1;
                let inner = self.expression(Place::Arithmetic, 0)?;
                self.source.tokens.expect_one_of(&["]"]).map(|_| inner)
            }
            (Token::Number, digits) if place == Place::Arithmetic => {
                tokens.at += 1;
                let sort = if digits.contains('.') { Sort::Real } else { Sort::Int };
                Ok(Term::number(Num::parse(digits).expect("the lexer has matched it"), sort))
            }
            (_, kind @ ("keep" | "havoc")) if tokens.peek_second() == Token::Open => self.frame(kind == "keep"),
            _ => {
                let term = self.source.known_name()?;
                if self.source.tokens.word() != "'" {
                    return Ok(term);
                }
                self.primed(&term).inspect(|_| self.source.tokens.at += 1)
            }
        }
    }
}
