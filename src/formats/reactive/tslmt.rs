//! Temporal stream logic modulo theories, in Issy's dialect.
//!
//! In each step the system picks one update for each variable: one that the formula has, or that which keeps the value.
//! A location of the game is a state of the formula's automaton.

use super::game::Game;
use super::infix::{Dialect, Place, Source};
use super::lexer::Token;
use super::vertex::{Vertex, locations, too_large};
use crate::formats::Question;
use crate::formats::ltl::{self, Automaton, TooLarge};
use crate::formats::terms::conjunction;
use crate::kernel::{Map, Num, Op, Sort, Term};
use crate::syntax::{Error, checkpoint};

const MOST_MOVES_OF_AN_EDGE: usize = 20_000;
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
type Updates = Map<Term, Map<Term, Term>>;

/// A guard, and the new values.
type Move = (Term, Vec<Term>);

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
    let Parser { source, inputs, mut updates, sections: [assumptions, guarantees] } = parser;
    let property = conjunction(&assumptions).implies(&conjunction(&guarantees));
    let used = source.operators.variables_under(&property);
    updates.iter_mut().for_each(|(var, own)| own.retain(|value, pick| value == var || used.contains(pick)));
    let exclusive = Vec::from_iter(updates.values().map(|own| own.values().cloned().collect()));
    let automaton = ltl::automaton(&property, &source.operators, &exclusive).map_err(&too_large)?;
    let vertices = (0..automaton.states.len()).map(|state| vertex(state, &automaton, &updates));
    let vertices = vertices.collect::<Result<Vec<_>, _>>().map_err(&too_large)?;

    let mut game = Game::new(inputs, updates.keys().cloned().collect(), locations(&vertices));
    for (number, vertex) in vertices.into_iter().enumerate() {
        let step = |((guard, state), target, priority): (Move, _, _)| {
            conjunction([&guard, &game.enter(target, priority, &state)])
        };
        let moves = Term::of(Op::Or, vertex.moves.into_iter().map(step));
        game.locations[number].moves = moves;
    }
    Ok(game.into_question(0, &Term::bool(true)))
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
        vertex.moves.extend(
            picked.into_iter().map(|(rest, values)| ((alphabet.formula(&rest), values), edge.target, edge.priority)),
        );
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
