//! Reactive program games: for each location a tree of tests, whose leaves list the system's choices.

use super::game::{Game, Location};
use super::objective::Objective;
use crate::formats::Question;
use crate::formats::terms::{Env, Symbol};
use crate::kernel::{Map, Op, Set, Sort, Term};
use crate::syntax::{Error, MAX_DEPTH, Sexpr, Span, deep, parse_all, too_deep};

const ITEMS: [&str; 6] = ["type", "input", "output", "loc", "init", "trans"];
const OBJECTIVES: [&str; 5] = ["Safety", "Reach", "Buechi", "coBuechi", "Parity"];
const SORTS: [&str; 5] = ["Bool", "Int", "Real", "BInt", "BReal"];

struct Parser<'a> {
    items: &'a [Sexpr],
    at: usize,
    env: Env,
    game: Game,
    objective: Option<Objective>,
    start: Option<usize>,
    numbers: Map<&'a str, u32>,
    /// Where the tree of each location starts. Trees are read last, when all variables are known.
    trees: Map<usize, usize>,
}

pub fn read(text: &str) -> Result<Question, Error> {
    let items = parse_all(text)?;
    let (env, game, numbers, trees) = Default::default();
    let mut parser = Parser { items: &items, at: 0, env, game, objective: None, start: None, numbers, trees };
    while parser.at < items.len() {
        parser.item()?;
    }
    let objective = parser.objective.ok_or_else(|| Span::START.error("the game has no type"))?;
    let start = parser.start.ok_or_else(|| Span::START.error("the game has no init"))?;
    for (name, &number) in &parser.numbers {
        parser.game.locations.push(Location::new(name, objective.priority(number), objective.verdict(number)));
    }
    for location in 0..parser.numbers.len() {
        parser.game.locations[location].moves = match parser.trees.get(&location) {
            Some(&tree) => {
                parser.at = tree;
                parser.tree(0)?
            }
            None => parser.stay_and_go_to(location),
        };
    }
    Ok(parser.game.into_question(start, &Term::bool(true)))
}

impl<'a> Parser<'a> {
    fn next(&mut self, what: &str) -> Result<&'a Sexpr, Error> {
        let last = &self.items[self.items.len() - 1];
        self.at += 1;
        self.items.get(self.at - 1).ok_or_else(|| last.error(format!("expected {what} after {}", last.excerpt())))
    }

    /// The position of the next word among these.
    fn one_of(&mut self, words: &[&str]) -> Result<usize, Error> {
        let what = words.join(" or ");
        let word = self.next(&what)?;
        let unknown = || word.expected(&what).suggest(word.symbol().unwrap_or(""), words.iter().copied());
        words.iter().position(|known| word.symbol() == Some(known)).ok_or_else(unknown)
    }

    fn item(&mut self) -> Result<(), Error> {
        let (keyword, item) = (&self.items[self.at], ITEMS[self.one_of(&ITEMS)?]);
        let is_repeated = match item {
            "type" => self.one_of(&OBJECTIVES).map(|kind| self.objective.replace(Objective::ALL[kind]).is_some())?,
            "init" => self.next_location().map(|start| self.start.replace(start).is_some())?,
            "loc" => {
                let (name, number) = (self.next("a name")?.expect_symbol("a name")?, self.next("a number")?);
                self.numbers
                    .insert(name, number.numeral().ok_or_else(|| number.expected("a natural number"))?)
                    .is_some()
            }
            "trans" => {
                let is_repeated = self.next_location().map(|source| self.trees.insert(source, self.at).is_some())?;
                self.skip_tree()?;
                is_repeated
            }
            _ => return self.variable(item == "input"),
        };
        if is_repeated { Err(keyword.error(format!("this {item} repeats an earlier one"))) } else { Ok(()) }
    }

    fn variable(&mut self, is_input: bool) -> Result<(), Error> {
        let name = self.next("a name")?;
        let name = self.env.new_name(name)?;
        let var = Term::var(name, [Sort::Bool, Sort::Int, Sort::Real, Sort::Int, Sort::Real][self.one_of(&SORTS)?]);
        self.env.declare(name, Symbol::Constant(var.clone()));
        if is_input { &mut self.game.inputs } else { &mut self.game.variables }.push(var);
        Ok(())
    }

    fn next_location(&mut self) -> Result<usize, Error> {
        self.next("a location").and_then(|name| self.location(name))
    }

    fn location(&self, expr: &Sexpr) -> Result<usize, Error> {
        let name = expr.expect_symbol("a location")?;
        let unknown =
            || expr.error(format!("the location {expr} is not declared")).suggest(name, self.numbers.keys().copied());
        self.numbers.get_index_of(name).ok_or_else(unknown)
    }

    fn skip_tree(&mut self) -> Result<(), Error> {
        let mut open = 1;
        while open > 0 {
            let word = self.next("if, sys or a location")?.symbol();
            if matches!(word, Some("if" | "sys")) {
                self.next("more")?;
            }
            open = if word == Some("if") { open + 1 } else { open - 1 };
            if open > 0 {
                self.one_of(&[if word == Some("if") { "then" } else { "else" }])?;
            }
        }
        Ok(())
    }

    /// Its keywords are known to be in place.
    fn tree(&mut self, depth: usize) -> Result<Term, Error> {
        let first = self.next("a tree")?;
        match first.symbol() {
            _ if depth > MAX_DEPTH => Err(first.error(too_deep())),
            Some("if") => {
                let mut parts = vec![self.next("a test").and_then(|test| self.term(test, Sort::Bool))?];
                for _ in ["then", "else"] {
                    self.at += 1;
                    parts.push(deep(|| self.tree(depth + 1))?);
                }
                Ok(Term::of(Op::Ite, parts))
            }
            Some("sys") => self.next("choices").and_then(|choices| self.choices(choices)),
            _ => self.location(first).map(|target| self.stay_and_go_to(target)),
        }
    }

    fn stay_and_go_to(&mut self, target: usize) -> Term {
        self.game.enter(target, None, &self.game.variables.clone())
    }

    fn choices(&mut self, list: &Sexpr) -> Result<Term, Error> {
        let what = "a list of updates, each with its location";
        let entries =
            list.list().filter(|all| !all.is_empty() && all.len() % 2 == 0).ok_or_else(|| list.expected(what))?;
        let (mut seen, mut moves) = (Set::default(), Vec::new());
        for choice in entries.chunks(2) {
            let updates = self.updates(&choice[0])?;
            let updated = |(var, update): (&Term, &Option<Term>)| update.as_ref().unwrap_or(var).clone();
            let state = Vec::from_iter(self.game.variables.iter().zip(&updates).map(updated));
            if !seen.insert(updates) {
                return Err(choice[0].error("an earlier choice has the same updates"));
            }
            moves.push(self.game.enter(self.location(&choice[1])?, None, &state));
        }
        Ok(Term::of(Op::Or, moves))
    }

    /// By variable.
    fn updates(&self, list: &Sexpr) -> Result<Vec<Option<Term>>, Error> {
        let variables = &self.game.variables;
        let mut updates = vec![None; variables.len()];
        for entry in list.expect_list("a list of (output term)")? {
            let Some((name, [value])) = entry.application() else { return Err(entry.expected("(output term)")) };
            let unknown =
                || entry.error(format!("{name} is no output")).suggest(name, variables.iter().map(Term::name));
            let position = variables.iter().position(|var| var.name() == name).ok_or_else(unknown)?;
            if updates[position].replace(self.term(value, variables[position].sort())?).is_some() {
                return Err(entry.error(format!("{name} is updated twice")));
            }
        }
        Ok(updates)
    }

    fn term(&self, expr: &Sexpr, sort: Sort) -> Result<Term, Error> {
        let term = self.env.scope().term_of(expr, sort)?;
        match term.has_quantifiers() || term.has_theory() {
            true => Err(expr.error("a game's terms have only Booleans and numbers, and no quantifier")),
            false => Ok(term),
        }
    }
}
