//! The questions that iteration asks, on a budget and with their answers remembered.
//!
//! Each pass over the game repeats much of the one before, and the two sides ask the same
//! questions, so the memory is what makes the search cheap to resume.

use super::region::Cube;
use crate::base::{Halt, unless_unknown};
use crate::logic::{Set, Sort, Term};
use crate::reason::arith::project::{Eliminator, inequalities};
use crate::smt::Smt;
use rustc_hash::FxHashMap;

/// When the questions have this many subterms together, all answers are forgotten.
const MOST_REMEMBERED: usize = 2_000_000;

#[derive(Default)]
pub struct Memory {
    pub flags: Set<Term>,
    covers: FxHashMap<(Term, Term), Cover>,
    answers: FxHashMap<Term, bool>,
    remembered: usize,
    budgets: FxHashMap<Sort, Term>,
}

impl Memory {
    fn make_room(&mut self, question: &Term) {
        if self.remembered > MOST_REMEMBERED {
            self.covers.clear();
            self.answers.clear();
            self.remembered = 0;
        }
        question.walk(|_| {
            self.remembered += 1;
            true
        });
    }
}

#[derive(Default)]
struct Cover {
    /// The formula, once it is rid of quantifiers.
    plain: Option<Term>,
    cubes: Vec<Vec<Term>>,
    is_complete: bool,
}

impl Cover {
    fn complete(&mut self, formula: &Term, eliminator: &mut Eliminator) -> Result<(), Halt> {
        let plain = match &self.plain {
            Some(plain) => plain,
            None => self.plain.insert(eliminator.without_quantifiers(formula)?),
        };
        eliminator.cover(&[], plain, &mut self.cubes)?;
        (self.plain, self.is_complete) = (None, true);
        Ok(())
    }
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
            self.memory.make_room(formula);
        }
        let Memory { flags, covers, .. } = &mut *self.memory;
        let cover = covers.entry(key).or_default();
        if !cover.is_complete {
            self.smt.push();
            self.smt.assert(context);
            let mut eliminator = Eliminator { smt: &mut self.smt, checks_left: self.fuel, flags };
            let result = cover.complete(formula, &mut eliminator);
            self.fuel = eliminator.checks_left;
            self.smt.pop();
            result?;
        }
        let cubes: Vec<Cube> = cover.cubes.iter().map(|cube| Cube::new(cube)).collect();
        self.work += 1 + cubes.len();
        Ok(cubes)
    }

    /// Whether formulas without quantifiers have a common state.
    pub fn meet(&mut self, formulas: impl IntoIterator<Item = Term>) -> Result<bool, Halt> {
        let all = Term::and(formulas);
        self.work += 1;
        if let Some(known) = all.as_bool().or_else(|| self.memory.answers.get(&all).copied()) {
            return Ok(known);
        }
        let answer = self.smt.is_sat(&all)?;
        self.memory.make_room(&all);
        self.memory.answers.insert(all, answer);
        Ok(answer)
    }

    /// A conjunction from elsewhere, in the form that covers have.
    pub fn cube(&self, formula: &Term) -> Cube {
        let conjuncts = formula.conjuncts();
        Cube::new(&Vec::from_iter(conjuncts.iter().flat_map(|conjunct| inequalities(conjunct, &self.memory.flags))))
    }

    /// Runs a side issue, which may fail by spending half of the fuel.
    pub fn attempt<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<Option<T>, Halt>) -> Result<Option<T>, Halt> {
        let (reserve, was_cut_short) = (self.fuel / 2, self.was_cut_short);
        self.fuel -= reserve;
        let result = work(self);
        (self.fuel, self.was_cut_short) = (self.fuel + reserve, was_cut_short);
        unless_unknown(result, None)
    }

    /// A variable for accelerations, the same each time so that their questions repeat.
    pub fn budget(&mut self, sort: Sort) -> Term {
        self.memory.budgets.entry(sort).or_insert_with(|| Term::var("budget", sort)).clone()
    }
}
