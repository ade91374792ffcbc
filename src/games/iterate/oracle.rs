//! The questions that iteration asks, on a budget and with their answers remembered.
//!
//! Each pass over the game repeats much of the one before, and the two sides ask the same
//! questions, so the cache is what makes the search cheap to resume.

use crate::arith::domains::Cube;
use crate::arith::project::{Eliminator, inequalities};
use crate::base::{Halt, unless_unknown};
use crate::logic::{Set, Sort, Term};
use crate::solve::Smt;
use rustc_hash::FxHashMap;

/// When the remembered questions have this many subterms together, all answers are forgotten.
const MOST_REMEMBERED: usize = 2_000_000;

#[derive(Default)]
pub struct AnswerCache {
    /// Control variables, whose disequalities are not split.
    pub flags: Set<Term>,
    covers: FxHashMap<(Term, Term), Cover>,
    answers: FxHashMap<Term, bool>,
    /// The number of subterms of the questions.
    remembered: usize,
    radii: FxHashMap<Sort, Term>,
}

impl AnswerCache {
    fn make_room(&mut self, question: &Term) {
        if self.remembered > MOST_REMEMBERED {
            self.covers.clear();
            self.answers.clear();
            self.remembered = 0;
        }
        self.remembered += question.distinct_subterms();
    }
}

/// Cubes for a formula. An enumeration that ran out of fuel goes on from here.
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
    pub cache: &'a mut AnswerCache,
    /// How many more queries the solver may get. Then the oracle gives up.
    pub fuel: usize,
    /// Questions and cubes so far, remembered or not, so that a replay counts the same.
    pub cost: usize,
    /// Set when a fixed point is left before it converges.
    pub was_cut_short: bool,
}

impl<'a> Oracle<'a> {
    pub fn new(smt: Smt, cache: &'a mut AnswerCache) -> Oracle<'a> {
        Oracle { smt, cache, fuel: 0, cost: 0, was_cut_short: false }
    }

    /// Cubes whose union is the formula, within a context that has no quantifier.
    pub fn cover(&mut self, context: &Term, formula: &Term) -> Result<Vec<Cube>, Halt> {
        self.smt.stop().check()?;
        if context.is_false() || formula.is_false() {
            return Ok(Vec::new());
        }
        let key = (context.clone(), formula.clone());
        if !self.cache.covers.contains_key(&key) {
            self.cache.make_room(formula);
        }
        let AnswerCache { flags, covers, .. } = &mut *self.cache;
        let cover = covers.entry(key).or_default();
        if !cover.is_complete {
            self.smt.scoped(|smt| {
                smt.assert(context);
                let mut eliminator = Eliminator { smt, checks_left: self.fuel, flags };
                let result = cover.complete(formula, &mut eliminator);
                self.fuel = eliminator.checks_left;
                result
            })?;
        }
        let cubes: Vec<Cube> = cover.cubes.iter().map(|cube| Cube::new(cube)).collect();
        self.cost += 1 + cubes.len();
        Ok(cubes)
    }

    /// Whether formulas without quantifiers have a common state.
    pub fn intersects(&mut self, formulas: impl IntoIterator<Item = Term>) -> Result<bool, Halt> {
        let all = Term::and(formulas);
        self.cost += 1;
        if let Some(known) = all.as_bool().or_else(|| self.cache.answers.get(&all).copied()) {
            return Ok(known);
        }
        let answer = self.smt.is_sat(&all)?;
        self.cache.make_room(&all);
        self.cache.answers.insert(all, answer);
        Ok(answer)
    }

    /// A conjunction from elsewhere, in the form that covers have.
    pub fn cube(&self, formula: &Term) -> Cube {
        let conjuncts = formula.conjuncts();
        Cube::new(&Vec::from_iter(conjuncts.iter().flat_map(|conjunct| inequalities(conjunct, &self.cache.flags))))
    }

    /// Runs work that the search can do without. If it runs out, the result is `None`.
    pub fn with_half_the_fuel<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<Option<T>, Halt>,
    ) -> Result<Option<T>, Halt> {
        let (reserve, was_cut_short) = (self.fuel / 2, self.was_cut_short);
        self.fuel -= reserve;
        let result = work(self);
        (self.fuel, self.was_cut_short) = (self.fuel + reserve, was_cut_short);
        unless_unknown(result, None)
    }

    /// The variable for the distance at which a loop game starts. It is the same each time, so that
    /// questions repeat.
    pub fn radius(&mut self, sort: Sort) -> Term {
        self.cache.radii.entry(sort).or_insert_with(|| Term::var("radius", sort)).clone()
    }
}
