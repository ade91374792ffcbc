//! Solutions of a formula, by splitting cases in process. A solver would take a round trip for each.

use super::{SPREAD, State};
use crate::arith::Simplex;
use crate::base::{Halt, Stop};
use crate::logic::{Kind, Num, Set, Sort, Substitution, Term, all_values, deep, default_value, solve_equalities};
use crate::solve::Smt;
use fastrand::Rng;

/// How many cases may be tried for each of those.
const SPLITS_PER_SOLUTION: usize = 8;
/// How many cases may be tried for one step.
const MOST_SPLITS: usize = 300;
/// How many numbers are drawn from it, beside its bounds.
const DRAWS: usize = 4;

/// The values that the terms take where the formula holds. Gives up if there may be more than `most`.
pub fn solutions(formula: &Term, terms: &[Term], most: usize, smt: &mut Smt) -> Result<Set<State>, Halt> {
    let mut search = Exhaustive { smt, found: Set::default(), most, splits_left: most * SPLITS_PER_SOLUTION };
    search.solve(Case::new(formula.clone(), terms.to_vec()))?;
    Ok(search.found)
}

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

    fn avoids(&self, case: &Term) -> bool {
        !self.avoided.is_empty() && case.conjuncts().iter().any(|literal| self.avoided.contains(literal))
    }

    /// One of the [`solutions`]. `None` does not mean that there is none.
    pub fn random_solution(
        &self,
        formula: &Term,
        terms: &[Term],
        rng: &mut Rng,
        stop: &Stop,
    ) -> Result<Option<State>, Halt> {
        let mut search = Random { bias: self, rng, stop, splits_left: MOST_SPLITS };
        search.solve(Case::new(formula.clone(), terms.to_vec()))
    }
}

/// What is left to decide. No conjunct defines a variable.
struct Case {
    formula: Term,
    terms: Vec<Term>,
}

impl Case {
    fn new(mut formula: Term, mut terms: Vec<Term>) -> Case {
        while formula.as_bool().is_none() {
            let (definitions, rest) = solve_equalities(&formula.free_vars(), formula.conjuncts());
            if definitions.is_empty() {
                break;
            }
            (formula, terms) = (Term::and(rest), Substitution::from_iter(definitions).apply_all(&terms));
        }
        Case { formula, terms }
    }

    fn with(&self, conjuncts: &[Term], choice: Term) -> Case {
        Case::new(Term::and(conjuncts.iter().cloned().chain([choice])), self.terms.clone())
    }

    fn has_values(&self) -> bool {
        self.terms.iter().all(Term::is_value)
    }

    fn vars(&self) -> Set<Term> {
        Term::free_vars_of(self.terms.iter().chain([&self.formula]))
    }
}

fn too_many() -> Halt {
    Halt::GaveUp("there are too many states".into())
}

struct Exhaustive<'a> {
    smt: &'a mut Smt,
    found: Set<State>,
    most: usize,
    splits_left: usize,
}

impl Exhaustive<'_> {
    fn solve(&mut self, case: Case) -> Result<(), Halt> {
        self.smt.stop().check()?;
        self.splits_left =
            self.splits_left.checked_sub(1).filter(|_| self.found.len() <= self.most).ok_or_else(too_many)?;
        if case.formula.is_false() || self.found.contains(&case.terms) {
            return Ok(());
        }
        if case.has_values() {
            if case.formula.is_true() || self.smt.is_sat(&case.formula)? {
                self.found.insert(case.terms);
            }
            return Ok(());
        }
        let mut conjuncts = case.formula.conjuncts();
        let choices = match take_disjunction(&mut conjuncts) {
            Some(choices) => choices,
            None => self.values_of_some_variable(&case)?,
        };
        choices.into_iter().try_for_each(|choice| deep(|| self.solve(case.with(&conjuncts, choice))))
    }

    /// Equalities of which one holds.
    fn values_of_some_variable(&self, case: &Case) -> Result<Vec<Term>, Halt> {
        let mut simplex = Simplex::of(&case.formula.conjuncts());
        if !simplex.is_feasible() {
            return Ok(Vec::new());
        }
        let mut values = |var: &Term| {
            if var.sort() != Sort::Int {
                return all_values(var.sort(), self.most);
            }
            let [least, most] = range(var, &mut simplex).map(|bound| bound?.to_i64());
            (most?.checked_sub(least?)? < self.most as i64)
                .then_some((least?..=most?).map(Term::int))
                .map(Vec::from_iter)
        };
        let vars = case.vars();
        let cases = vars.iter().find_map(|var| Some(values(var)?.iter().map(|value| var.equals(value)).collect()));
        cases.ok_or_else(too_many)
    }
}

struct Random<'a> {
    bias: &'a Bias,
    rng: &'a mut Rng,
    stop: &'a Stop,
    splits_left: usize,
}

impl Random<'_> {
    fn solve(&mut self, case: Case) -> Result<Option<State>, Halt> {
        self.stop.check()?;
        if case.formula.is_false() {
            return Ok(None);
        }
        if case.formula.is_true() && case.has_values() {
            return Ok(Some(case.terms));
        }
        let mut conjuncts = case.formula.conjuncts();
        let mut choices = take_disjunction(&mut conjuncts).unwrap_or_else(|| self.values_of_some_variable(&case));
        self.rng.shuffle(&mut choices);
        choices.sort_by_cached_key(|choice| self.bias.avoids(choice));
        for choice in choices {
            let Some(left) = self.splits_left.checked_sub(1) else { break };
            self.splits_left = left;
            if let Some(found) = deep(|| self.solve(case.with(&conjuncts, choice)))? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    fn values_of_some_variable(&mut self, case: &Case) -> Vec<Term> {
        let vars = case.vars();
        let Some(var) = self.rng.choice(&vars) else { return Vec::new() };
        let values = match var.sort() {
            Sort::Int | Sort::Real => self.numbers_for(var, &mut Simplex::of(&case.formula.conjuncts())),
            sort => all_values(sort, SPREAD as usize).unwrap_or_else(|| vec![default_value(sort)]),
        };
        values.iter().map(|value| var.equals(value)).collect()
    }

    /// The bounds, since guards tend to test for those, and a few numbers between them.
    fn numbers_for(&mut self, var: &Term, simplex: &mut Simplex) -> Vec<Term> {
        if !simplex.is_feasible() {
            return Vec::new();
        }
        let ([lower, upper], spread) = (range(var, simplex), Num::from(self.bias.spread));
        let least =
            lower.clone().unwrap_or_else(|| upper.clone().unwrap_or(Num::from(self.bias.spread / 2)) - spread.clone());
        let width = upper.clone().map_or(spread.clone(), |most| most - least.clone());
        let mut numbers = Set::from_iter(lower.into_iter().chain(upper));
        for _ in 0..DRAWS {
            let number = least.clone() + width.clone() * Num::from(self.rng.i64(0..=self.bias.spread)) / spread.clone();
            numbers.insert(if var.sort() == Sort::Int { number.floor() } else { number });
        }
        numbers.into_iter().map(Term::num).collect()
    }
}

/// The least and the greatest value of a number, where it is bounded.
fn range(var: &Term, simplex: &mut Simplex) -> [Option<Num>; 2] {
    let mut least =
        |sum| simplex.lower_bound(&sum).map(|bound| if var.sort() == Sort::Int { bound.ceil() } else { bound });
    [least(var.linear()), least(-&var.linear()).map(|bound| -bound)]
}

/// Removes the conjunct that is likely to say what a step does, and gives its cases. Disjunctions about Booleans alone
/// are left to their variables.
fn take_disjunction(conjuncts: &mut Vec<Term>) -> Option<Vec<Term>> {
    let is_wanted = |part: &Term| {
        matches!(part.kind(), Kind::Or(_) | Kind::Ite(..))
            && part.free_vars().iter().any(|var| var.sort() != Sort::Bool)
    };
    let wanted = (0..conjuncts.len()).filter(|&position| is_wanted(&conjuncts[position]));
    let widest = wanted.max_by_key(|&position| conjuncts[position].size())?;
    let disjunction = conjuncts.swap_remove(widest);
    Some(match disjunction.kind() {
        Kind::Ite(test, yes, no) => vec![Term::and([test.nnf(), yes.nnf()]), Term::and([test.negated(), no.nnf()])],
        _ => disjunction.disjuncts(),
    })
}
