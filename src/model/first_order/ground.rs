//! Expressions as circuits over the cells of symbolic states. A cell has one bit for each of its values.

use super::batch::Batch;
use super::compile::{CompiledMove, System};
use super::evaluate::{Algebra, Reader, Value};
use super::expression::Expr;
use super::signature::{Domain, DomainId, Role};
use super::universe::{State, Universe};
use crate::base::{Halt, Stop, Ticks};
use crate::solve::{Bit, Circuit, Cnf};
use fastrand::Rng;
use std::sync::Arc;

/// How many cells of a random start are given a wish.
const MOST_WISHES: usize = 24;
/// In each batch.
const NEW_STARTS: usize = 8;
const MOST_STARTS: usize = 32;

impl Algebra for Circuit {
    type Bit = Bit;
    type Conjunction = Vec<Bit>;
    const TRUE: Bit = Bit::TRUE;
    const NODE_COST: Ticks = 30;

    fn empty_conjunction() -> Vec<Bit> {
        Vec::new()
    }

    fn conjoin(conjunction: &mut Vec<Bit>, bit: Bit) -> bool {
        conjunction.push(bit);
        bit != Bit::FALSE
    }

    fn finish(&mut self, conjunction: Vec<Bit>) -> Bit {
        self.and(conjunction)
    }

    fn both(&mut self, left: Bit, right: Bit) -> Bit {
        self.and([left, right])
    }

    fn differ(&mut self, left: Bit, right: Bit) -> Bit {
        self.xor(left, right)
    }

    fn choose(&mut self, test: Bit, yes: Bit, no: Bit) -> Bit {
        self.ite(test, yes, no)
    }
}

/// A symbolic state, by cell.
#[derive(Clone)]
pub struct Frame(Arc<[Value<Circuit>]>);

pub struct Grounder {
    pub universe: Arc<Universe>,
    pub circuit: Circuit,
    cnf: Cnf,
    existence: Vec<Vec<Bit>>,
    pub slots: Vec<i32>,
    /// Its constants are those of every frame.
    pub first: Frame,
}

impl Grounder {
    /// With a first frame, of whose constants the assumptions hold.
    pub fn new(universe: &Arc<Universe>, system: &System) -> Grounder {
        let mut circuit = Circuit::default();
        let mut existence = Vec::new();
        for sort in universe.sorts() {
            let bits = Vec::from_iter(
                universe.windows[sort].values().map(|element| if element == 0 { Bit::TRUE } else { circuit.input() }),
            );
            bits.windows(2).for_each(|pair| circuit.require([pair[0], !pair[1]]));
            existence.push(bits);
        }
        let (slots, first) = (vec![0; universe.signature.slots.len()], Frame(Arc::new([])));
        let mut grounder =
            Grounder { universe: universe.clone(), circuit, cnf: Cnf::default(), existence, slots, first };
        grounder.first = grounder.new_frame();
        for assumption in &system.assumptions {
            let holds = grounder.holds(assumption, &grounder.first.clone());
            grounder.circuit.require([holds]);
        }
        grounder
    }

    pub fn new_frame(&mut self) -> Frame {
        let universe = self.universe.clone();
        let mut cells = vec![Value::Known(0); universe.sorts().count()];
        for (symbol, table) in universe.signature.symbols.iter().zip(&universe.tables) {
            match self.first.0.get(table.cells.clone()).filter(|_| symbol.role == Role::Constant) {
                Some(constants) => cells.extend_from_slice(constants),
                None => cells.extend(table.cells.clone().map(|_| self.new_cell(symbol.value))),
            }
        }
        Frame(cells.into())
    }

    fn new_cell(&mut self, domain: DomainId) -> Value<Circuit> {
        let values = self.universe.windows[domain].values();
        let bits = match values.len() {
            1 => return Value::Known(values.start),
            2 => {
                let is_second = self.circuit.input();
                vec![!is_second, is_second]
            }
            count => {
                let bits = Vec::from_iter((0..count).map(|_| self.circuit.input()));
                (0..count).for_each(|later| {
                    bits[..later].iter().for_each(|&earlier| self.circuit.require([!earlier, !bits[later]]))
                });
                self.circuit.require(bits.clone());
                bits
            }
        };
        let cases = Vec::from_iter(values.zip(bits));
        for &(value, bit) in &cases {
            let exists = self.exists(domain, value);
            self.circuit.require([!bit, exists]);
        }
        Value::of(cases)
    }

    pub fn exists(&self, domain: DomainId, element: i32) -> Bit {
        let of_sort = |sort: usize| self.existence[sort].get(element as usize).copied().unwrap_or(Bit::FALSE);
        self.universe.windows[domain].size_cell.map_or(Bit::TRUE, of_sort)
    }

    /// For a formula about one state.
    pub fn holds(&mut self, formula: &Expr, frame: &Frame) -> Bit {
        self.reader([frame, frame]).truth(formula)
    }

    /// That the first frame is an initial state.
    pub fn starts(&mut self, system: &System) -> Bit {
        let first = self.first.clone();
        self.takes(&system.start, [&first, &first])
    }

    /// That some move leads from the one frame to the other.
    pub fn steps(&mut self, system: &System, frames: [&Frame; 2]) -> Bit {
        let moves = Vec::from_iter(system.moves.iter().map(|own| self.takes(own, frames)));
        self.circuit.or(moves)
    }

    pub fn takes(&mut self, own: &CompiledMove, frames: [&Frame; 2]) -> Bit {
        let universe = self.universe.clone();
        let mut conditions = vec![self.reader(frames).truth(&own.guard), self.reader(frames).truth(&own.effect)];
        for (symbol, table) in universe.tables.iter().enumerate() {
            if universe.signature.symbols[symbol].role == Role::State && !own.changed.contains(&symbol) {
                let kept = Vec::from_iter(
                    table.cells.clone().map(|cell| self.reader(frames).equal(&frames[0].0[cell], &frames[1].0[cell])),
                );
                conditions.push(self.circuit.and(kept));
            }
        }
        self.circuit.and(conditions)
    }

    /// Lets no move pick the lowest number of a window as an index. That cell can then stand for all outside it.
    pub fn spare_lowest_indices(&mut self, frame: &Frame) {
        let (universe, signature) = (&self.universe, &self.universe.signature);
        for (symbol, table) in signature.symbols.iter().zip(&universe.tables) {
            let is_number = matches!(signature.domain(symbol.value), Domain::Numbers(_));
            if symbol.role == Role::Pick && is_number && signature.is_index(symbol.value) {
                table
                    .cells
                    .clone()
                    .for_each(|cell| self.circuit.require([!frame.0[cell].is(universe.windows[symbol.value].least)]));
            }
        }
    }

    pub fn solve(&mut self, assumptions: &[Bit], stop: &Stop) -> Result<bool, Halt> {
        self.cnf.solve(&mut self.circuit, assumptions, stop)
    }

    /// After `false` from that: the positions of assumptions that suffice for it.
    pub fn core(&self, assumptions: &[Bit]) -> Vec<usize> {
        self.cnf.core(assumptions)
    }

    /// After `true`: the frame's state, in which the cells of absent elements have their least values.
    pub fn state(&self, frame: &Frame) -> State {
        let universe = &self.universe;
        let size = |bits: &Vec<Bit>| bits.iter().filter(|&&bit| self.cnf.value(bit)).count() as i8;
        let mut state = State::from_iter(self.existence.iter().map(size));
        for (number, symbol) in universe.signature.symbols.iter().enumerate() {
            state.resize(universe.tables[number].cells.end, universe.windows[symbol.value].least as i8);
            for position in universe.existing_cells(number, &state) {
                let set = frame.0[position].cases().find(|(_, bit)| self.cnf.value(*bit)).map(|(value, _)| value as i8);
                state[position] = set.unwrap_or(state[position]);
            }
        }
        state
    }

    /// After `true` from `solve` under these assumptions: the frames' states in a model with few elements.
    pub fn shrunk_model(&mut self, assumptions: &[Bit], frames: &[Frame], stop: &Stop) -> Result<Vec<State>, Halt> {
        let (mut assumptions, mut states) =
            (assumptions.to_vec(), Vec::from_iter(frames.iter().map(|frame| self.state(frame))));
        for sort in Vec::from_iter(self.universe.sorts()) {
            let size_in = |universe: &Universe, states: &[State]| universe.elements(sort, &states[0]).end;
            while size_in(&self.universe, &states) > 1 {
                let smaller = [&assumptions[..], &[!self.exists(sort, size_in(&self.universe, &states) - 1)]].concat();
                if !self.solve(&smaller, stop)? {
                    break;
                }
                states = frames.iter().map(|frame| self.state(frame)).collect();
            }
            assumptions.push(!self.exists(sort, size_in(&self.universe, &states)));
        }
        Ok(states)
    }

    /// A state of the first frame under the assumption, most often of the largest sizes. It meets what it can of some
    /// random wishes.
    fn random_state(&mut self, assumption: Bit, rng: &mut Rng, stop: &Stop) -> Result<Option<State>, Halt> {
        let (mut wishes, first) = (vec![assumption], self.first.clone());
        for bits in &self.existence {
            let size = if rng.usize(..4) > 0 { bits.len() } else { rng.usize(1..=bits.len()) };
            wishes.extend([bits[size - 1]].into_iter().chain(bits.get(size).map(|absent| !*absent)));
        }
        let symbols = Vec::from_iter(
            self.universe.tables.iter().take_while(|table| table.cells.end <= self.universe.lasting_cells),
        );
        for _ in (0..MOST_WISHES).filter(|_| !symbols.is_empty()) {
            let table = symbols[rng.usize(..symbols.len())];
            let cases = Vec::from_iter(first.0[rng.usize(table.cells.clone())].cases());
            wishes.push(cases[rng.usize(..cases.len())].1);
        }
        while !self.solve(&wishes, stop)? {
            match self.core(&wishes).pop() {
                Some(last) if last > 0 => drop(wishes.remove(last)),
                _ => return Ok(None),
            }
        }
        Ok(Some(self.state(&first)))
    }

    fn reader<'a>(&'a mut self, frames: [&'a Frame; 2]) -> Reader<'a, Circuit> {
        let Grounder { universe, circuit, existence, slots, .. } = self;
        Reader { universe, algebra: circuit, existence, frames: frames.map(|frame| &frame.0[..]), slots }
    }
}

/// Draws initial states.
pub struct Starts {
    /// Has only the start, so that its models are cheap.
    grounder: Grounder,
    is_start: Bit,
    pool: Vec<State>,
}

impl Starts {
    pub fn new(universe: &Arc<Universe>, system: &System) -> Starts {
        let mut grounder = Grounder::new(universe, system);
        Starts { is_start: grounder.starts(system), grounder, pool: Vec::new() }
    }

    /// Some new ones, and some earlier ones. `None` if the universe is too small for the assumptions.
    pub fn batch(&mut self, rng: &mut Rng, stop: &Stop) -> Result<Option<Batch>, Halt> {
        for _ in 0..NEW_STARTS {
            let Some(start) = self.grounder.random_state(self.is_start, rng, stop)? else { return Ok(None) };
            self.pool.push(start);
        }
        self.pool.drain(..self.pool.len().saturating_sub(MOST_STARTS));
        Ok(Some(Batch::of(&self.grounder.universe, &self.pool)))
    }
}
