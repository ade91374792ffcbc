//! Safety of Horn clauses over arrays and datatypes, by solving clauses over numbers that observe them.
//!
//! Arrays are observed at cells, as in Monniaux and Gonnord, "Cell Morphing: from Array Programs to Array-Free Horn
//! Clauses" (2016). Recursive datatypes are observed by folds, as in Katsura, Kobayashi, Sakayori and Sato,
//! "Automated Catamorphism Synthesis for Solving Constrained Horn Clauses over Algebraic Data Types" (2025).
//!
//! Invariant of the loop: each attempt's clauses derive at least the observations of what the real ones derive, so a
//! solution of any of them is a proof. An attempt whose clauses derive the goal is dropped.
//!
//! Several schemes take turns here, under budgets that double. `refine` finds the next fold by testing candidates
//! against the spurious derivation, where the second paper solves for the weights of a template.

mod refine;
#[cfg(test)]
mod tests;

use super::spacer;
use crate::base::{Halt, Stop, Work};
use crate::game::Proof;
use crate::logic::{Set, Sort, Term};
use crate::model::clauses::{Clauses, GameClauses, PerRelation, Purpose};
use crate::model::observation::{Abstraction, Cells, Extent, Feature, Recipe, Scheme, Totals, recursive_groups};
use crate::model::{Search, Task};
use crate::safety::invariants::tuning::OBSERVED_PRECISIONS;
use crate::safety::invariants::{Analyses, ArrayParams};
use crate::safety::spacer::{HornAnswer, SpacerOptions};
use std::collections::VecDeque;

/// The first turn of each scheme under Spacer.
const FIRST_SPACER_TURN: Work = Work(300);
/// The same under abstract interpretation.
const FIRST_INVARIANTS_TURN: Work = Work(500);
/// For the equalities and bounds that Spacer is given after its first turn.
const LEMMAS: Work = Work(400);
/// How often a scheme's turn doubles.
const MOST_DOUBLINGS: u32 = 16;
/// For finding the next fold.
const REFINEMENT: Work = Work(700);

/// What solves the abstract clauses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Backend {
    Spacer,
    /// Abstract interpretation.
    Invariants,
}

/// Proves the side opposite to the task's.
pub struct Abstract {
    backend: Backend,
    clauses: Option<GameClauses>,
    waiting: VecDeque<Attempt>,
    /// The fingerprints of the schemes that were begun.
    tried: Set<Vec<Term>>,
}

struct Attempt {
    scheme: Scheme,
    /// Present if the totals of arrays are observed too.
    extent: Option<Extent>,
    /// Made at its first turn.
    abstracted: Option<(Clauses, WayBack)>,
    analyses: Option<Analyses>,
    /// What holds of each abstract relation, for Spacer to start from.
    lemmas: Option<PerRelation<Term>>,
    /// How many of its turns have run out.
    turns: u32,
}

type WayBack = Box<dyn Fn(&PerRelation<Term>) -> PerRelation<Term> + Send>;

/// How an attempt ended.
enum Ending {
    Solved(PerRelation<Term>),
    /// The abstract clauses derive the goal, or may.
    TooCoarse,
    Useless,
}

impl Attempt {
    fn new(scheme: Scheme) -> Attempt {
        Attempt { scheme, extent: None, abstracted: None, analyses: None, lemmas: None, turns: 0 }
    }
}

impl Abstract {
    pub fn new(backend: Backend) -> Abstract {
        Abstract { backend, clauses: None, waiting: VecDeque::new(), tried: Set::default() }
    }

    /// Totals come second, since only clauses that move amounts get them.
    fn attempts(&self, clauses: &Clauses) -> VecDeque<Attempt> {
        let mut attempts = VecDeque::from_iter(self.schemes(clauses).into_iter().map(Attempt::new));
        for extent in Extent::suiting(clauses).into_iter().rev() {
            let scheme = Scheme { cells: Cells::None, ..attempts[0].scheme.clone() };
            attempts.insert(1, Attempt { extent: Some(extent), ..Attempt::new(scheme) });
        }
        attempts
    }

    /// Roughly the cheapest first.
    fn schemes(&self, clauses: &Clauses) -> Vec<Scheme> {
        let sorts = Term::theory_sorts(clauses.params.iter().flatten());
        let groups = recursive_groups(sorts.iter().copied());
        let scheme = |recipes: &[Recipe], cells: Cells| {
            let features = |recipe: &Recipe| {
                Vec::from_iter(groups.iter().map(|group| Feature { group: group.clone(), recipe: recipe.clone() }))
            };
            let features = recipes.iter().flat_map(features).filter(Feature::is_informative).collect();
            Scheme { features, cells, splits_all: false }
        };
        let mut cells = vec![Cells::None];
        if sorts.iter().any(|sort| sort.as_array().is_some()) {
            cells = match self.backend {
                Backend::Spacer => {
                    vec![Cells::None, Cells::Pinned, Cells::Based(1), Cells::Arbitrary(1), Cells::Based(2)]
                }
                Backend::Invariants => vec![Cells::Based(1), Cells::Pinned, Cells::Based(2)],
            };
        }
        let mut schemes = Vec::from_iter(cells.into_iter().map(|cells| scheme(&[Recipe::Size], cells)));
        if !groups.is_empty() {
            use Recipe::*;
            let richer: [&[Recipe]; 3] = [&[Size, Count], &[Size, Tag, Sum, Height], &[Size, First, Last, Sorted]];
            schemes.extend(richer.map(|recipes| scheme(recipes, Cells::None)));
        }
        schemes
    }

    /// `Err(Halt::Stopped)` if the turn runs out.
    fn play(&mut self, attempt: &mut Attempt, concrete: &Clauses, task: &Task, turn: &Stop) -> Result<Ending, Halt> {
        if attempt.abstracted.is_none() {
            let totals = attempt.extent.clone().map(|extent| Totals::new(concrete, extent));
            let with_totals = totals.as_ref().map(|totals| totals.clauses(concrete));
            let abstraction = Abstraction::new(with_totals.as_ref().unwrap_or(concrete), &attempt.scheme);
            if totals.is_none() && self.tried.contains(&abstraction.fingerprint()) {
                return Ok(Ending::Useless);
            }
            let clauses = abstraction.clauses(turn)?;
            if self.backend == Backend::Invariants {
                let arrays = ArrayParams { pivots: abstraction.ghosts(), elements: abstraction.elements() };
                attempt.analyses = Some(Analyses::in_domains(&clauses, &OBSERVED_PRECISIONS, arrays, false, turn)?);
            }
            self.tried.extend(totals.is_none().then(|| abstraction.fingerprint()));
            let observed = abstraction.way_back();
            let way_back: WayBack = match totals {
                Some(totals) => Box::new(move |found| totals.solution(observed(found))),
                None => Box::new(observed),
            };
            attempt.abstracted = Some((clauses, way_back));
        }
        let (clauses, way_back) = attempt.abstracted.as_ref().expect("made above");
        let solution = match self.backend {
            Backend::Spacer if !task.solvers.is_z3() => return Ok(Ending::Useless),
            Backend::Spacer => {
                if attempt.turns == 1 && attempt.lemmas.is_none() {
                    attempt.lemmas = lemmas(clauses, task, &turn.with_budget(LEMMAS));
                }
                ask_spacer(clauses, attempt.lemmas.as_ref(), attempt.turns, task, turn)?
            }
            Backend::Invariants => {
                let analyses = attempt.analyses.as_mut().expect("made above");
                analyses.next(clauses, task.solvers, turn)?.map(|invariants| invariants.formulas)
            }
        };
        Ok(solution.map_or(Ending::TooCoarse, |solution| Ending::Solved(way_back(&solution))))
    }

    /// Gives the first attempt a turn, and tells its solution if it finds one.
    fn step(&mut self, concrete: &Clauses, task: &Task, stop: &Stop) -> Result<Option<PerRelation<Term>>, Halt> {
        let mut attempt = self.waiting.pop_front().expect("an attempt");
        let first = if self.backend == Backend::Spacer { FIRST_SPACER_TURN } else { FIRST_INVARIANTS_TURN };
        let turn = stop.with_budget(Work(first.0 << attempt.turns.min(MOST_DOUBLINGS)));
        let ending = self.play(&mut attempt, concrete, task, &turn);
        let recipes = Vec::from_iter(attempt.scheme.features.iter().map(|feature| &feature.recipe));
        let is_solved = ending.as_ref().map(|ending| matches!(ending, Ending::Solved(_)));
        log::info!(
            "{:?} on {:?}, {:?} and {recipes:?}: {is_solved:?} after {:?}",
            self.backend,
            attempt.scheme.cells,
            attempt.extent,
            turn.spent()
        );
        match ending {
            Ok(Ending::Solved(solution)) => return Ok(Some(solution)),
            Ok(Ending::TooCoarse) if !attempt.scheme.features.is_empty() && attempt.extent.is_none() => {
                let (clauses, _) = attempt.abstracted.as_ref().expect("it was solved");
                let budget = stop.with_budget(REFINEMENT);
                match refine::finer(concrete, clauses, &attempt.scheme, task.solvers, &budget) {
                    Ok(finer) => self.waiting.extend(finer.map(Attempt::new)),
                    Err(_) if stop.check().is_err() => self.waiting.push_front(attempt),
                    Err(_) => {}
                }
            }
            Err(Halt::Stopped) if stop.check().is_err() => self.waiting.push_front(attempt),
            Err(Halt::Stopped) => self.waiting.push_back(Attempt { turns: attempt.turns + 1, ..attempt }),
            Ok(Ending::TooCoarse | Ending::Useless) | Err(_) => {}
        }
        stop.check().map(|()| None)
    }
}

/// The equalities and bounds that hold of all that the clauses derive.
fn lemmas(clauses: &Clauses, task: &Task, stop: &Stop) -> Option<PerRelation<Term>> {
    let mut analyses =
        Analyses::in_domains(clauses, &OBSERVED_PRECISIONS[..1], ArrayParams::default(), true, stop).ok()?;
    Some(analyses.next(clauses, task.solvers, stop).ok()??.formulas)
}

/// A solution, or `None` if there is a derivation. Each turn has other options.
fn ask_spacer(
    clauses: &Clauses,
    lemmas: Option<&PerRelation<Term>>,
    turns: u32,
    task: &Task,
    stop: &Stop,
) -> Result<Option<PerRelation<Term>>, Halt> {
    let trivial = clauses.params.iter().map(|_| Term::bool(true)).collect();
    let lemmas = lemmas.unwrap_or(&trivial);
    let mut strengthened = clauses.clone();
    strengthened.assume(lemmas);
    let seed = task.seed.wrapping_add(u64::from(turns / 3));
    let options = SpacerOptions { global: turns % 3 != 2, seed, ..SpacerOptions::default() };
    match spacer::solve(&strengthened, &[options], task.solvers, stop)? {
        Some(HornAnswer::Solution(found)) => {
            Ok(Some(found.into_iter().zip(lemmas).map(|(own, lemma)| Term::and([lemma.clone(), own])).collect()))
        }
        Some(HornAnswer::Derivation(_)) => Ok(None),
        None if turns < 2 => Err(Halt::Stopped),
        None => Err(Halt::GaveUp("Spacer keeps failing".into())),
    }
}

impl Search for Abstract {
    fn run(&mut self, task: &Task, stop: &Stop) -> Result<Option<Proof>, Halt> {
        if self.clauses.as_ref().is_none_or(|clauses| clauses.is_stale(task)) {
            self.clauses = task.clauses(Purpose::Solve, stop)?;
            self.tried.clear();
            self.waiting = self.clauses.iter().flat_map(|clauses| self.attempts(clauses)).collect();
        }
        let Some(clauses) = self.clauses.clone() else { return Ok(None) };
        while !self.waiting.is_empty() {
            if let Some(solution) = self.step(&clauses, task, stop)? {
                return Ok(Some(clauses.safety_proof(task, &solution)));
            }
        }
        Ok(None)
    }

    fn handles(&self, _: Sort) -> bool {
        true
    }
}
