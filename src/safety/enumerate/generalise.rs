//! From the list of all reachable states to a short inductive invariant that excludes the goal.
//!
//! This is PDR with an oracle in place of its frames. A state that meets the goal, or from which a step breaks a lemma, is
//! not in the list. So some of its literals hold together in no listed state, and the fewest such give a new lemma. Every
//! lemma is true of all reachable states, so none is ever withdrawn, and one that a step keeps stays kept.

use super::Graph;
use super::literals::{Literal, Vocabulary};
use crate::base::{Halt, Stop, spend};
use crate::logic::{Set, Sort, Term};
use crate::model::system::TransitionSystem;
use crate::solve::{Incremental, Solvers};
use fixedbitset::FixedBitSet;

/// With more lemmas the kernel would take too long.
const MOST_LEMMAS: usize = 4000;
/// With more states the literals would take too much memory.
const MOST_STATES: usize = 2_000_000;
/// How many machine words the search for one shortest lemma may go through.
const SHORTEST_CUBE_EFFORT: usize = 3_000_000;

pub(super) struct Generaliser {
    system: TransitionSystem,
    literals: Vec<Literal>,
    solver: Box<dyn Incremental>,
    /// Switches the step on.
    stepping: Term,
    pub lemmas: Vec<Term>,
    /// Conditions on a state or a step that the lemmas have yet to exclude.
    open: Vec<Term>,
}

pub(super) enum Conclusion {
    Invariant(Term),
    /// The literals cannot tell some bad state from the listed ones, or too many lemmas are needed.
    Inseparable,
}

impl Generaliser {
    pub fn new(graph: &Graph, solvers: &Solvers, stop: &Stop) -> Result<Generaliser, Halt> {
        if graph.states.len() > MOST_STATES {
            return Err(Halt::GaveUp("there are too many states to generalise".into()));
        }
        let (system, Vocabulary { literals, domains }) = (graph.system.clone(), Vocabulary::of(graph, stop)?);
        let (mut solver, stepping) = (system.solver(solvers, stop)?, Term::var("stepping", Sort::Bool));
        solver.assert(&stepping.implies(&system.step));
        let goal = Term::and([system.goal.clone(), !&stepping]);
        let mut generaliser = Generaliser { system, literals, solver, stepping, lemmas: Vec::new(), open: Vec::new() };
        generaliser.add_lemma(Term::and(domains));
        generaliser.open.push(goal);
        Ok(generaliser)
    }

    pub fn run(&mut self, stop: &Stop) -> Result<Conclusion, Halt> {
        self.solver.resume(stop);
        while let Some(condition) = self.open.last() {
            if !self.solver.check_assuming(&condition.conjuncts())? {
                self.open.pop();
                continue;
            }
            let state = self.solver.model(&self.system.vars)?;
            let mut values = state.evaluator();
            let own = Vec::from_iter(self.literals.iter().filter(|literal| values.truth(&literal.formula) == Some(true)));
            let Some(cube) = separating_cube(&own).filter(|_| self.lemmas.len() < MOST_LEMMAS) else {
                return Ok(Conclusion::Inseparable);
            };
            self.add_lemma(Term::or(cube.iter().map(|literal| !&literal.formula)));
        }
        log::info!("{} lemmas generalise the states", self.lemmas.len());
        Ok(Conclusion::Invariant(Term::and(self.lemmas.iter().cloned())))
    }

    fn add_lemma(&mut self, lemma: Term) {
        self.solver.assert(&lemma);
        self.open.push(Term::and([self.stepping.clone(), self.system.primed(&lemma).negated()]));
        self.lemmas.push(lemma);
    }
}

/// Few of the literals that hold together in no listed state, if all of them do. They come strongest first.
fn separating_cube<'a>(literals: &[&'a Literal]) -> Option<Vec<&'a Literal>> {
    let mut all = literals.first()?.holds.clone();
    all.insert_range(..);
    let greedy = greedy_cube(literals, &all)?;
    let mut search = CubeSearch { literals, chosen: Vec::new(), effort_left: SHORTEST_CUBE_EFFORT };
    let is_found = (1..=greedy.len()).any(|length| search.extend(&all, length));
    spend((SHORTEST_CUBE_EFFORT - search.effort_left) as u64);
    Some(if is_found { search.chosen } else { greedy })
}

/// Takes the literal that leaves the fewest states, again and again, and then drops those that later ones made needless.
fn greedy_cube<'a>(literals: &[&'a Literal], all: &FixedBitSet) -> Option<Vec<&'a Literal>> {
    let (mut left, mut cube) = (all.clone(), Vec::new());
    while !left.is_clear() {
        let best = literals.iter().rev().min_by_key(|literal| left.intersection_count(&literal.holds))?;
        if left.is_subset(&best.holds) {
            return None;
        }
        left.intersect_with(&best.holds);
        cube.push(*best);
    }
    for spare in (0..cube.len()).rev() {
        let mut left = all.clone();
        cube.iter().enumerate().filter(|(position, _)| *position != spare).for_each(|(_, other)| left.intersect_with(&other.holds));
        if left.is_clear() {
            cube.remove(spare);
        }
    }
    Some(cube)
}

/// A search for a hitting set: the cube needs a literal that fails in each listed state.
struct CubeSearch<'s, 'a> {
    literals: &'s [&'a Literal],
    chosen: Vec<&'a Literal>,
    effort_left: usize,
}

impl CubeSearch<'_, '_> {
    /// Whether at most `room` more literals exclude the states that are `left`.
    fn extend(&mut self, left: &FixedBitSet, room: usize) -> bool {
        let Some(effort_left) = self.effort_left.checked_sub(self.literals.len() * left.as_slice().len()) else { return false };
        self.effort_left = effort_left;
        if room == 1 {
            let last = self.literals.iter().rev().find(|literal| left.is_disjoint(&literal.holds));
            self.chosen.extend(last);
            return last.is_some();
        }
        for position in self.failing_in_nearest(left).into_iter().rev() {
            let mut fewer = left.clone();
            fewer.intersect_with(&self.literals[position].holds);
            self.chosen.push(self.literals[position]);
            if self.extend(&fewer, room - 1) {
                return true;
            }
            self.chosen.pop();
        }
        false
    }

    /// The positions of the literals that fail in one of the states, chosen so that those are few.
    fn failing_in_nearest(&self, states: &FixedBitSet) -> Set<usize> {
        let (mut nearest, mut failing) = (states.clone(), Set::default());
        for (position, literal) in self.literals.iter().enumerate() {
            if nearest.is_disjoint(&literal.holds) {
                failing.insert(position);
            } else {
                nearest.intersect_with(&literal.holds);
            }
        }
        failing
    }
}
