//! Temporal stream logic modulo theories, in Issy's dialect.
//!
//! In each step the system picks one update for each variable: one that the formula has, or that which keeps the value.
//! A location of the game is a state of the formula's automaton. Where that has too many moves to list, `table` gives a
//! smaller one.

use super::game::Game;
use super::infix::{Dialect, Place, Source};
use super::lexer::Token;
use super::table::{Rules, Table};
use super::vertex::{Vertex, locations, too_large};
use crate::formats::Question;
use crate::formats::ltl::{self, Automaton, TooLarge};
use crate::formats::temporal::Operators;
use crate::formats::terms::conjunction;
use crate::kernel::{Map, Num, Op, Quantifier, Sort, Term};
use crate::syntax::{Error, checkpoint};

const MOST_MOVES_OF_AN_EDGE: usize = 20_000;
/// A larger one lists so many combinations of updates that a [`Table`] takes over. Witnesses depend on this number.
const LARGEST_UNTABLED_DIAGRAM: usize = 60_000;
const SORTS: [&str; 3] = ["Bool", "Int", "Real"];
const SECTIONS: [&str; 4] = ["initially", "always", "assume", "guarantee"];
const PAST_OPERATORS: [&str; 5] = ["Y", "H", "O", "S", "T"];

/// Each with its operator and the number of its arguments.
const FUNCTIONS: [(&str, Op, usize); 16] = [
    ("and", Op::And, 2),
    ("or", Op::Or, 2),
    ("not", Op::Not, 1),
    ("ite", Op::Ite, 3),
    ("add", Op::Add, 2),
    ("sub", Op::Subtract, 2),
    ("mul", Op::Multiply, 2),
    ("div", Op::Div, 2),
    ("mod", Op::Mod, 2),
    ("abs", Op::Abs, 1),
    ("to_real", Op::ToReal, 1),
    ("eq", Op::Equal, 2),
    ("lt", Op::Less, 2),
    ("gt", Op::Greater, 2),
    ("lte", Op::AtMost, 2),
    ("gte", Op::AtLeast, 2),
];

/// For each variable, its new values, each with the Boolean that says that it is picked. The first keeps the value.
pub(super) type Updates = Map<Term, Map<Term, Term>>;

/// One way to update some variables.
#[derive(Clone, Default)]
pub(super) struct Move {
    /// The variables by which the system picks among further ways.
    pub picked: Vec<Term>,
    pub guards: Vec<Term>,
    /// By variable.
    pub values: Map<Term, Term>,
}

impl Move {
    /// Of two moves that update different variables.
    pub fn and(&self, other: &Move) -> Move {
        Move {
            picked: [&self.picked[..], &other.picked].concat(),
            guards: [&self.guards[..], &other.guards].concat(),
            values: self.values.clone().into_iter().chain(other.values.clone()).collect(),
        }
    }
}

struct Parser<'a> {
    source: Source<'a>,
    inputs: Vec<Term>,
    updates: Updates,
    /// The assumptions and the guarantees.
    sections: [Vec<Term>; 2],
}

pub fn read(text: &str) -> Result<Question, Error> {
    let (inputs, updates, sections) = Default::default();
    let mut parser = Parser { source: Source::new(text)?, inputs, updates, sections };
    parser.header()?;
    let too_large = too_large(parser.source.tokens.span_at(parser.source.tokens.at - 1));
    while parser.source.tokens.peek() != Token::End {
        if SECTIONS.contains(&parser.source.tokens.word()) { parser.section() } else { parser.definition() }?;
    }
    let Parser { source: Source { mut operators, .. }, inputs, mut updates, sections } = parser;
    let [assumption, guarantee] = sections.each_ref().map(conjunction);
    let property = assumption.implies(&guarantee);
    let used = operators.variables_under(&property);
    updates.iter_mut().for_each(|(var, own)| own.retain(|value, pick| value == var || used.contains(pick)));
    let variables = Vec::from_iter(updates.keys().cloned());

    let rules = Rules::of(assumption, &guarantee, &updates, &mut operators);
    let largest_diagram = if rules.is_some() { LARGEST_UNTABLED_DIAGRAM } else { ltl::ANY_SIZE };
    let vertices = match (listed_vertices(&property, &updates, &operators, largest_diagram), rules) {
        (Err(TooLarge), Some(rules)) => {
            rules.into_table(updates, &mut operators).and_then(|table| tabled_vertices(&table, &operators))
        }
        (vertices, _) => vertices,
    };
    let vertices = vertices.map_err(&too_large)?;

    let mut game = Game::new(inputs, variables.clone(), locations(&vertices));
    for (number, vertex) in vertices.into_iter().enumerate() {
        let step = |(Move { picked, guards, values }, target, priority)| {
            let state = Vec::from_iter(variables.iter().map(|var| values.get(var).unwrap_or(var).clone()));
            let arrives = game.enter(target, priority, &state);
            Term::bind(Quantifier::Exists, picked, conjunction(guards.iter().chain([&arrives])))
        };
        let moves = Term::of(Op::Or, vertex.moves.into_iter().map(step));
        game.locations[number].moves = moves;
    }
    Ok(game.into_question(0, &Term::bool(true)))
}

fn automaton(
    property: &Term,
    updates: &Updates,
    operators: &Operators,
    largest_diagram: usize,
) -> Result<Automaton, TooLarge> {
    let exclusive = Vec::from_iter(updates.values().map(|own| own.values().cloned().collect()));
    ltl::automaton(property, operators, &exclusive, largest_diagram)
}

fn listed_vertices(
    property: &Term,
    updates: &Updates,
    operators: &Operators,
    largest_diagram: usize,
) -> Result<Vec<Vertex<Move>>, TooLarge> {
    let automaton = automaton(property, updates, operators, largest_diagram)?;
    (0..automaton.states.len()).map(|state| vertex(state, &automaton, updates)).collect()
}

fn tabled_vertices(table: &Table, operators: &Operators) -> Result<Vec<Vertex<Move>>, TooLarge> {
    let automaton = automaton(&table.property, &table.updates, operators, ltl::ANY_SIZE)?;
    let keeping_all = [Move::default()];
    let with_tabled_variables = |state: usize| {
        let mut vertex = vertex(state, &automaton, &table.updates)?;
        for (own, target, priority) in std::mem::take(&mut vertex.moves) {
            checkpoint();
            let tabled = match own.values[&table.obeys] == Term::bool(true) {
                true => &table.obeying[..],
                false if automaton.states[target].verdict == Some(true) => &keeping_all,
                false => &table.disobeying,
            };
            vertex.moves.extend(tabled.iter().map(|tabled| (own.and(tabled), target, priority)));
        }
        Ok(vertex)
    };
    (0..automaton.states.len()).map(with_tabled_variables).collect()
}

fn vertex(number: usize, automaton: &Automaton, updates: &Updates) -> Result<Vertex<Move>, TooLarge> {
    let (state, alphabet) = (&automaton.states[number], &automaton.alphabet);
    let mut vertex =
        Vertex { name: format!("q{number}"), is_lost: state.verdict == Some(false), is_whole: true, moves: Vec::new() };
    for edge in &state.edges {
        if automaton.states[edge.target].verdict == Some(false) {
            vertex.is_whole = false;
            continue;
        }
        let is_won = automaton.states[edge.target].verdict == Some(true);
        let mut picked = vec![(edge.letters.clone(), Vec::new())];
        for own in updates.values() {
            for (letters, earlier) in std::mem::take(&mut picked) {
                checkpoint();
                let mut rests = Vec::from_iter(own.values().map(|pick| alphabet.given(&letters, own.values(), pick)));
                // Where all is won whichever update is picked, one is enough.
                if is_won && rests.iter().all(|rest| *rest == rests[0]) {
                    rests.truncate(1);
                }
                let possible = rests.into_iter().zip(own.keys()).filter(|(rest, _)| alphabet.is_possible(rest));
                picked
                    .extend(possible.map(|(rest, value)| (rest, [&earlier[..], std::slice::from_ref(value)].concat())));
                if picked.len() > MOST_MOVES_OF_AN_EDGE {
                    return Err(TooLarge);
                }
            }
        }
        for (rest, values) in picked {
            let (guards, values) = (vec![alphabet.formula(&rest)], updates.keys().cloned().zip(values).collect());
            vertex.moves.push((Move { picked: Vec::new(), guards, values }, edge.target, edge.priority));
        }
    }
    Ok(vertex)
}

impl Parser<'_> {
    fn header(&mut self) -> Result<(), Error> {
        while let kind @ (0 | 1) = self.source.tokens.expect_one_of(&["inp", "var", "SPECIFICATION"])? {
            let sort = [Sort::Bool, Sort::Int, Sort::Real][self.source.tokens.expect_one_of(&SORTS)?];
            let name = self.source.new_name()?;
            let var = Term::var(name, sort);
            self.source.names.insert(name, var.clone());
            match kind {
                0 => self.inputs.push(var),
                _ => drop(self.updates.insert(var.clone(), Map::from_iter([(var, Term::var("update", Sort::Bool))]))),
            }
        }
        Ok(())
    }

    fn definition(&mut self) -> Result<(), Error> {
        let name = self.source.new_name()?;
        self.source.tokens.expect_one_of(&["="])?;
        let term = self.expression(Place::Temporal, 0)?;
        self.source.names.insert(name, term);
        self.end_of_formula(&[";"]).map(drop)
    }

    fn section(&mut self) -> Result<(), Error> {
        let tokens = &mut self.source.tokens;
        let is_always = !tokens.accept_text("initially") && tokens.accept_text("always");
        let kind = tokens.expect_one_of(&SECTIONS[2..])?;
        tokens.expect_one_of(&["{"])?;
        while !self.source.tokens.accept_text("}") {
            let formula = self.formula(Place::Temporal)?;
            self.sections[kind].push(if is_always { self.source.operators.always(formula) } else { formula });
            if self.end_of_formula(&[";", "}"])? == 1 {
                break;
            }
        }
        Ok(())
    }

    fn end_of_formula(&mut self, signs: &[&str]) -> Result<usize, Error> {
        self.refuse_past()?;
        self.source.tokens.expect_one_of(signs)
    }

    fn refuse_past(&self) -> Result<(), Error> {
        let tokens = &self.source.tokens;
        match PAST_OPERATORS.contains(&tokens.word()) && !self.source.names.contains_key(tokens.word()) {
            true => Err(tokens.error_at(tokens.at, format!("the past operator {} is not supported", tokens.word()))),
            false => Ok(()),
        }
    }

    /// After its opening bracket.
    fn update(&mut self) -> Result<Term, Error> {
        let var = self.source.known_name()?;
        if !self.updates.contains_key(&var) {
            return Err(self.source.error_before("only a var can be updated".into()));
        }
        ["<", "-"].into_iter().try_for_each(|sign| self.source.tokens.expect_one_of(&[sign]).map(drop))?;
        let (start, value) = (self.source.tokens.at, self.value(|parser| parser.expression(Place::Temporal, 0))?);
        let wrong = || self.source.tokens.error_at(start, format!("expected a term of sort {}", var.sort()));
        let value = value.fitted(var.sort()).ok_or_else(wrong)?;
        self.source.tokens.expect_one_of(&["]"])?;
        Ok(self.updates[&var].entry(value).or_insert_with(|| Term::var("update", Sort::Bool)).clone())
    }

    /// Reads a term that must be about the present values alone.
    fn value(&mut self, read: impl FnOnce(&mut Self) -> Result<Term, Error>) -> Result<Term, Error> {
        let (start, term) = (self.source.tokens.at, read(self)?);
        match Term::free_vars([&term]).iter().all(|var| self.inputs.contains(var) || self.updates.contains_key(var)) {
            true => Ok(term),
            false => {
                Err(self.source.tokens.error_at(start, "a value cannot hold an update or a temporal operator".into()))
            }
        }
    }

    fn argument(&mut self) -> Result<Term, Error> {
        let tokens = &mut self.source.tokens;
        match (tokens.peek(), tokens.word()) {
            (Token::Open, _) => self.prefixed(Place::Temporal),
            (Token::Constant, text) => {
                tokens.at += 1;
                let digits = text[1..].trim_end_matches("()");
                let size = Num::parse(digits.trim_start_matches('-')).expect("the lexer has matched it");
                let number = Term::number(size, if text.starts_with('i') { Sort::Int } else { Sort::Real });
                Ok(if digits.starts_with('-') { Term::of(Op::Subtract, [number]) } else { number })
            }
            (Token::Number, digits) => {
                Err(tokens.error_at(tokens.at, format!("write a number as i3() or r1.5(), not as {digits}")))
            }
            (_, name) => {
                let (term, tokens) = (self.source.known_name()?, &mut self.source.tokens);
                let has_brackets = (tokens.peek(), tokens.peek_second()) == (Token::Open, Token::Close);
                tokens.at += if matches!(name, "true" | "false") && has_brackets { 2 } else { 0 };
                Ok(term)
            }
        }
    }
}

impl<'a> Dialect<'a> for Parser<'a> {
    fn source(&mut self) -> &mut Source<'a> {
        &mut self.source
    }

    fn operand(&mut self, _: Place) -> Result<Term, Error> {
        self.refuse_past()?;
        let (position, word) = (self.source.tokens.at, self.source.tokens.word());
        if self.source.tokens.accept_text("[") {
            return self.update();
        }
        let function = FUNCTIONS.iter().find(|(name, ..)| *name == word && !self.source.names.contains_key(word));
        let Some(&(_, op, count)) = function else { return self.argument() };
        self.source.tokens.at += 1;
        let args = (0..count).map(|_| self.value(Parser::argument)).collect::<Result<Vec<_>, _>>()?;
        let is_real_division = op == Op::Div && args.iter().any(|arg| arg.sort() == Sort::Real);
        self.source.apply(if is_real_division { Op::Divide } else { op }, args, position)
    }
}
