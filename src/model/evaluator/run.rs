//! Runs a plan, for all solutions in order or for one at random.

use super::expression::Memory;
use super::plan::{Alternative, BlockId, Domain, Exit, Instruction, Plan};
use super::word::Word;
use crate::base::{Halt, Stop, Ticks, spend};
use crate::logic::{Num, Set, Sort, Term, Value, deep};
use fastrand::Rng;

/// Into how many parts the range of a number is cut. An unbounded range is taken to be so wide.
pub const SPREAD: i64 = 8;
/// How many numbers are drawn from a range, beside its bounds.
const DRAWS: usize = 4;
/// A range of more integers is sampled, not listed.
const WIDEST_LISTED: i64 = 1024;
/// How many numbers an exhaustive run samples from such a range.
const SAMPLES: i64 = 3;
const BLOCKS_PER_CHECK: usize = 1024;
const TICKS_PER_INSTRUCTION: Ticks = 8;

/// What a random solution leans toward.
pub struct Bias {
    /// A case that has one of these literals is tried after the others.
    avoided: Set<Term>,
    /// An unbounded range is taken to be so wide.
    spread: i64,
}

impl Bias {
    pub fn small_numbers() -> Bias {
        Bias { avoided: Set::default(), spread: SPREAD }
    }

    /// Toward a random value for each of these variables that is Boolean. A run that keeps its bias chooses alike in
    /// like states, so it gets far in one direction, and tends to repeat. That is the idea of Groce, Zhang, Eide, Chen
    /// and Regehr, "Swarm Testing" (2012).
    pub fn random(vars: &[Term], spread: i64, rng: &mut Rng) -> Bias {
        let flags = vars.iter().filter(|var| var.sort() == Sort::Bool);
        Bias { avoided: flags.map(|flag| if rng.bool() { flag.clone() } else { !flag }).collect(), spread }
    }
}

pub(super) enum Order<'a> {
    Exhaustive,
    Random(&'a Bias, &'a mut Rng),
}

/// Why a run ended before it had tried every case.
pub(super) enum Cut {
    /// The caller wants no more solutions, or the run has tried as many cases as it may.
    Enough,
    Halted(Halt),
}

pub(super) struct Run<'a> {
    pub plan: &'a mut Plan,
    pub memory: &'a mut Memory,
    pub outputs: &'a Set<Term>,
    pub order: Order<'a>,
    pub stop: &'a Stop,
    pub blocks_left: usize,
    /// Whether no value was left out so far, and none was unspecified.
    pub is_exhaustive: bool,
    /// Is given all slots at each solution, and tells whether to go on.
    pub emit: &'a mut dyn FnMut(&[Word]) -> bool,
}

impl Run<'_> {
    pub fn enter(&mut self, id: BlockId) -> Result<(), Cut> {
        self.blocks_left = self.blocks_left.checked_sub(1).ok_or(Cut::Enough)?;
        if self.blocks_left.is_multiple_of(BLOCKS_PER_CHECK) {
            self.stop.check().map_err(Cut::Halted)?;
        }
        let block = self.plan.block(id, self.outputs, &mut self.memory.values);
        spend((block.instructions.len() as Ticks + 4) * TICKS_PER_INSTRUCTION);
        if !block.instructions.iter().all(|instruction| self.execute(instruction)) {
            return Ok(());
        }
        match &block.exit {
            Exit::Solved => {
                if (self.emit)(&self.memory.slots) {
                    Ok(())
                } else {
                    Err(Cut::Enough)
                }
            }
            &Exit::If(test, yes, no) => {
                let taken = if self.execute(&Instruction::Test(test)) { yes } else { no };
                deep(|| self.enter(taken))
            }
            Exit::Either(alternatives) => deep(|| self.try_each(alternatives)),
            Exit::Choose(var, slot, domain, next) => deep(|| {
                self.candidates(var, domain).into_iter().try_for_each(|value| {
                    self.memory.assign(*slot, value);
                    self.enter(*next)
                })
            }),
        }
    }

    /// Tells whether the case goes on.
    #[inline]
    fn execute(&mut self, instruction: &Instruction) -> bool {
        let (Instruction::Test(expression) | Instruction::Assign(_, expression)) = *instruction;
        let value = self.plan.expressions.evaluate(expression, self.memory);
        match *instruction {
            _ if value == Word::UNSPECIFIED => {
                self.is_exhaustive = false;
                false
            }
            Instruction::Test(_) => value == Word::TRUE,
            Instruction::Assign(slot, _) => {
                self.memory.assign(slot, value);
                true
            }
        }
    }

    fn try_each(&mut self, alternatives: &[Alternative]) -> Result<(), Cut> {
        let Order::Random(bias, rng) = &mut self.order else {
            return alternatives.iter().try_for_each(|alternative| self.try_one(alternative));
        };
        let mut shuffled = Vec::from_iter(alternatives);
        rng.shuffle(&mut shuffled);
        if !bias.avoided.is_empty() {
            shuffled.sort_by_cached_key(|alternative| alternative.flags.iter().any(|flag| bias.avoided.contains(flag)));
        }
        shuffled.into_iter().try_for_each(|alternative| self.try_one(alternative))
    }

    fn try_one(&mut self, alternative: &Alternative) -> Result<(), Cut> {
        if self.execute(&Instruction::Test(alternative.guard)) { self.enter(alternative.block) } else { Ok(()) }
    }

    fn candidates(&mut self, var: &Term, domain: &Domain) -> Vec<Word> {
        let mut words = match domain {
            Domain::All(words) => words.clone(),
            Domain::Some(words) => {
                self.is_exhaustive = false;
                words.clone()
            }
            Domain::Numbers { lower, upper, landmarks, is_counter } => {
                let mut value = |&bound| self.plan.expressions.number(bound, self.memory);
                let mut least = lower.iter().filter_map(&mut value).max();
                let mut most = upper.iter().filter_map(&mut value).min();
                if var.sort() == Sort::Int {
                    (least, most) = (least.map(|least| least.ceil()), most.map(|most| most.floor()));
                }
                self.numbers(least, most, landmarks, var.sort(), *is_counter)
            }
        };
        if let Order::Random(bias, rng) = &mut self.order {
            rng.shuffle(&mut words);
            if var.sort() == Sort::Bool && !bias.avoided.is_empty() {
                words.sort_by_key(|&word| bias.avoided.contains(&if word == Word::TRUE { var.clone() } else { !var }));
            }
        }
        words
    }

    fn numbers(
        &mut self,
        least: Option<Num>,
        most: Option<Num>,
        landmarks: &[Num],
        sort: Sort,
        is_counter: bool,
    ) -> Vec<Word> {
        let width = least.as_ref().zip(most.as_ref()).map(|(least, most)| most - least);
        let is_listed = |width: &Num| width.is_zero() || sort == Sort::Int && *width < WIDEST_LISTED.into();
        let numbers = match (&mut self.order, width) {
            (_, Some(width)) if width.is_negative() => Vec::new(),
            (order, Some(width)) if is_listed(&width) && (is_counter || matches!(order, Order::Exhaustive)) => {
                let all = std::iter::successors(least, |number| Some(number + &Num::ONE));
                all.take_while(|number| Some(number) <= most.as_ref()).collect()
            }
            (Order::Random(bias, rng), _) => Vec::from_iter(random_numbers(least, most, sort, bias.spread, rng)),
            (Order::Exhaustive, _) => {
                self.is_exhaustive = false;
                Vec::from_iter(samples(least, most, landmarks, sort))
            }
        };
        numbers.into_iter().map(|number| self.memory.values.word(Value::Num(number))).collect()
    }
}

/// A few numbers from one end of a range. Tests rule out the landmarks that lie outside it.
fn samples(least: Option<Num>, most: Option<Num>, landmarks: &[Num], sort: Sort) -> Set<Num> {
    let (start, step) = match (least, most) {
        (Some(least), Some(most)) if sort == Sort::Real => (least.clone(), (most - least) / Num::from(SAMPLES - 1)),
        (None, Some(most)) => (most, -Num::ONE),
        (least, _) => (least.unwrap_or(Num::ZERO), Num::ONE),
    };
    let near_start = (0..SAMPLES).map(|position| &start + &(&step * &Num::from(position)));
    near_start.chain(landmarks.iter().filter(|landmark| sort == Sort::Real || landmark.is_integer()).cloned()).collect()
}

/// The bounds, since guards tend to test for those, and a few numbers between them.
fn random_numbers(lower: Option<Num>, upper: Option<Num>, sort: Sort, spread: i64, rng: &mut Rng) -> Set<Num> {
    let parts = Num::from(spread);
    let least = lower.clone().unwrap_or_else(|| &upper.clone().unwrap_or(Num::from(spread / 2)) - &parts);
    let width = upper.as_ref().map_or(parts.clone(), |most| most - &least);
    let mut numbers = Set::from_iter(lower.into_iter().chain(upper));
    for _ in 0..DRAWS {
        let number = &least + &(&(&width * &Num::from(rng.i64(0..=spread))) / &parts);
        numbers.insert(if sort == Sort::Int { number.floor() } else { number });
    }
    numbers
}
