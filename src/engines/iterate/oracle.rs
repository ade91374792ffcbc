//! The questions that iteration asks, on a budget and with their answers remembered.
//!
//! Each pass over the game repeats much of the one before, and the two sides ask the same
//! questions, so the memory is what makes the search cheap to resume.

use super::region::Cube;
use crate::arith::project::Eliminator;
use crate::logic::{Sort, Term};
use crate::smt::{Halt, Smt};
use rustc_hash::FxHashMap;

/// Beyond this many answers, all are forgotten.
const MOST_ANSWERS: usize = 20_000;

#[derive(Default)]
pub struct Memory {
    covers: FxHashMap<(Term, Term), Vec<Cube>>,
    answers: FxHashMap<Term, bool>,
    budgets: FxHashMap<Sort, Term>,
}

pub struct Oracle<'a> {
    pub smt: Smt,
    pub memory: &'a mut Memory,
    /// How many more queries the solver may get. Then the answer is [`Halt::Unknown`].
    pub fuel: usize,
    /// Questions and cubes so far, remembered or not, so that a replay counts the same.
    pub work: usize,
    /// Set when a fixed point is left before it converges.
    pub was_cut_short: bool,
}

impl<'a> Oracle<'a> {
    pub fn new(smt: Smt, memory: &'a mut Memory) -> Oracle<'a> {
        Oracle { smt, memory, fuel: 0, work: 0, was_cut_short: false }
    }

    /// Cubes whose union is the formula, within a context that has no quantifier.
    pub fn cover(&mut self, context: &Term, formula: &Term) -> Result<Vec<Cube>, Halt> {
        self.smt.stop().check()?;
        if context.is_false() || formula.is_false() {
            return Ok(Vec::new());
        }
        let key = (context.clone(), formula.clone());
        if !self.memory.covers.contains_key(&key) {
            self.smt.push();
            self.smt.assert(context);
            let mut eliminator = Eliminator { smt: &mut self.smt, checks_left: self.fuel };
            let cubes = eliminator.without_quantifiers(formula).and_then(|plain| eliminator.cubes(&[], &plain));
            self.fuel = eliminator.checks_left;
            self.smt.pop();
            if self.memory.covers.len() + self.memory.answers.len() >= MOST_ANSWERS {
                self.memory.covers.clear();
                self.memory.answers.clear();
            }
            self.memory.covers.insert(key.clone(), cubes?.iter().map(|cube| Cube::new(cube)).collect());
        }
        let cubes = self.memory.covers[&key].clone();
        self.work += 1 + cubes.len();
        Ok(cubes)
    }

    /// Whether formulas without quantifiers have a common state.
    pub fn meet(&mut self, formulas: impl IntoIterator<Item = Term>) -> Result<bool, Halt> {
        let all = Term::and(formulas);
        if let Some(known) = all.as_bool().or_else(|| self.memory.answers.get(&all).copied()) {
            return Ok(known);
        }
        let answer = self.smt.is_sat(&all)?;
        self.memory.answers.insert(all, answer);
        Ok(answer)
    }

    /// Runs a side issue, which may fail by spending half of the fuel.
    pub fn attempt<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<Option<T>, Halt>) -> Result<Option<T>, Halt> {
        let (reserve, was_cut_short) = (self.fuel / 2, self.was_cut_short);
        self.fuel -= reserve;
        let result = work(self);
        (self.fuel, self.was_cut_short) = (self.fuel + reserve, was_cut_short);
        match result {
            Err(Halt::Unknown(_)) => Ok(None),
            result => result,
        }
    }

    /// A variable for accelerations, the same each time so that their questions repeat.
    pub fn budget(&mut self, sort: Sort) -> Term {
        self.memory.budgets.entry(sort).or_insert_with(|| Term::var("budget", sort)).clone()
    }
}
