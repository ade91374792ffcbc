//! Many states side by side, one in each *lane*, so that one pass over an expression serves them all.

use super::evaluate::{Algebra, Reader, Value};
use super::expression::Expr;
use super::signature::DomainId;
use super::universe::{State, Universe};
use crate::base::Ticks;
use fastrand::Rng;
use std::ops::{BitAnd, BitOr, Not};
use std::sync::Arc;

const WORDS: usize = 8;
const LANES: usize = 64 * WORDS;

/// A set of lanes.
#[derive(Clone, Copy)]
pub struct Mask([u64; WORDS]);

impl Mask {
    pub const ALL: Mask = Mask([u64::MAX; WORDS]);
    pub const NONE: Mask = Mask([0; WORDS]);

    pub fn is_empty(self) -> bool {
        self == Mask::NONE
    }

    pub fn first(self) -> Option<usize> {
        let word = self.0.iter().position(|&word| word != 0)?;
        Some(64 * word + self.0[word].trailing_zeros() as usize)
    }

    /// Just the first lane.
    pub fn lowest(self) -> Option<Mask> {
        let (lane, mut only) = (self.first()?, Mask::NONE);
        only.0[lane / 64] = 1 << (lane % 64);
        Some(only)
    }

    pub fn words(self) -> [u64; WORDS] {
        self.0
    }

    pub fn size(self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// About half of the lanes.
    pub(super) fn random(rng: &mut Rng) -> Mask {
        Mask(std::array::from_fn(|_| rng.u64(..)))
    }

    fn has(self, lane: usize) -> bool {
        self.0[lane / 64] >> (lane % 64) & 1 == 1
    }

    fn combined(mut self, other: Mask, operation: impl Fn(u64, u64) -> u64) -> Mask {
        let mut word = 0;
        while word < WORDS {
            self.0[word] = operation(self.0[word], other.0[word]);
            word += 1;
        }
        self
    }
}

impl PartialEq for Mask {
    fn eq(&self, other: &Mask) -> bool {
        let [a, b, c, d, e, f, g, h] = self.combined(*other, |ours, theirs| ours ^ theirs).0;
        a | b | c | d | e | f | g | h == 0
    }
}

impl Not for Mask {
    type Output = Mask;

    fn not(self) -> Mask {
        self.combined(self, |word, _| !word)
    }
}

impl BitAnd for Mask {
    type Output = Mask;

    fn bitand(self, other: Mask) -> Mask {
        self.combined(other, |ours, theirs| ours & theirs)
    }
}

impl BitOr for Mask {
    type Output = Mask;

    fn bitor(self, other: Mask) -> Mask {
        self.combined(other, |ours, theirs| ours | theirs)
    }
}

pub(super) struct Lanes;

impl Algebra for Lanes {
    type Bit = Mask;
    type Conjunction = Mask;
    const TRUE: Mask = Mask::ALL;
    const NODE_COST: Ticks = 25;

    fn empty_conjunction() -> Mask {
        Mask::ALL
    }

    fn conjoin(conjunction: &mut Mask, bit: Mask) -> bool {
        *conjunction = *conjunction & bit;
        !conjunction.is_empty()
    }

    fn finish(&mut self, conjunction: Mask) -> Mask {
        conjunction
    }

    fn both(&mut self, left: Mask, right: Mask) -> Mask {
        left & right
    }

    fn differ(&mut self, left: Mask, right: Mask) -> Mask {
        left.combined(right, |ours, theirs| ours ^ theirs)
    }

    fn choose(&mut self, test: Mask, yes: Mask, no: Mask) -> Mask {
        test & yes | !test & no
    }
}

#[derive(Clone)]
pub struct Batch {
    pub universe: Arc<Universe>,
    /// For each declared sort and element, where that exists.
    pub existence: Arc<[Vec<Mask>]>,
    pub(super) cells: Vec<Value<Lanes>>,
}

impl Batch {
    /// The lanes take the states in turn.
    pub fn of(universe: &Arc<Universe>, states: &[State]) -> Batch {
        let mut shares = vec![Mask::NONE; states.len()];
        (0..LANES).for_each(|lane| shares[lane % states.len()].0[lane / 64] |= 1 << (lane % 64));
        let lanes_where = |position: usize, test: &dyn Fn(i32) -> bool| {
            let passing = states.iter().zip(&shares).filter(|(state, _)| test(state[position].into()));
            passing.fold(Mask::NONE, |all, (_, share)| all | *share)
        };
        let existence = universe.sorts().enumerate().map(|(position, sort)| {
            universe.windows[sort].values().map(|element| lanes_where(position, &|size| size > element)).collect()
        });
        let cell = |position: usize| {
            let mut values = Vec::from_iter(states.iter().map(|state| i32::from(state[position])));
            values.sort_unstable();
            values.dedup();
            Value::of(values.into_iter().map(|value| (value, lanes_where(position, &|own| own == value))).collect())
        };
        Batch {
            universe: universe.clone(),
            existence: existence.collect(),
            cells: (0..universe.cells).map(cell).collect(),
        }
    }

    pub fn state(&self, lane: usize) -> State {
        let value =
            |cell: &Value<Lanes>| cell.cases().find(|(_, lanes)| lanes.has(lane)).expect("each has one").0 as i8;
        self.cells.iter().map(value).collect()
    }

    /// The slots have the values of its free variables.
    pub fn holds(&self, formula: &Expr, slots: &mut [i32]) -> Mask {
        self.holds_on_step(self, formula, slots)
    }

    /// The same for a formula about a move, after which the states are these.
    pub fn holds_on_step(&self, next: &Batch, formula: &Expr, slots: &mut [i32]) -> Mask {
        let frames = [&self.cells[..], &next.cells];
        Reader { universe: &self.universe, algebra: &mut Lanes, existence: &self.existence, frames, slots }
            .truth(formula)
    }

    /// Those of a closed number, each with where it has it.
    pub fn values(&self, number: &Expr) -> Vec<(i32, Mask)> {
        let (frames, slots) = ([&self.cells[..]; 2], &mut vec![0; self.universe.signature.slots.len()]);
        let value = Reader { universe: &self.universe, algebra: &mut Lanes, existence: &self.existence, frames, slots }
            .value(number);
        value.cases().collect()
    }

    /// Where the element exists.
    pub fn having(&self, domain: DomainId, element: i32) -> Mask {
        self.universe.windows[domain].size_cell.map_or(Mask::ALL, |sort| self.existence[sort][element as usize])
    }

    /// Where a closed formula does not hold.
    pub fn failing(&self, formula: &Expr) -> Mask {
        !self.holds(formula, &mut vec![0; self.universe.signature.slots.len()])
    }
}
