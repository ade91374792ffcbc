//! Property-directed reachability: Bradley, "SAT-Based Model Checking without Unrolling" (2011), in the form of Eén,
//! Mishchenko and Brayton (2011).
//!
//! *Frame* n is the conjunction of the lemmas whose level is at least n. The invariant of the loop: frame 1 holds all
//! initial states, and frame n + 1 all successors of frame n. So two equal frames are an inductive invariant.
//!
//! Predecessors come from model-based projection, so a counterexample is always real. Before such a cube is blocked,
//! munu tries the cube of the system's own predicates around the same state. That gives the lemmas of implicit
//! predicate abstraction (Cimatti, Griggio, Mover and Tonetta, 2014) with no refinement by interpolants.

mod generalise;
mod queries;
pub(super) mod search;

use crate::arith::project::{implicant, inequalities, project};
use crate::arith::unspecified_value;
use crate::base::{Halt, Stop};
use crate::logic::{Kind, Model, Set, Term};
use crate::model::predicates::convex_atoms;
use crate::model::system::{State, TransitionSystem, state_in};
use crate::solve::Solvers;
use queries::{Entry, Queries};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Literals about a state, sorted.
type Cube = Vec<Term>;

/// It keeps its frames from one target to the next, and after a stop.
pub struct Pdr {
    pub system: TransitionSystem,
    /// Conjuncts that are inductive together.
    pub invariant: Vec<Term>,
    predicates: Set<Term>,
    lemmas: Vec<Lemma>,
    /// For each level, how many lemmas have reached it.
    arrivals: Vec<usize>,
}

/// No state of the cube is reached in fewer steps than the level.
struct Lemma {
    cube: Cube,
    level: usize,
    /// The arrivals at its level when it last failed to go higher.
    stuck_at: Option<usize>,
}

/// States that lead to the target.
struct Obligation {
    cube: Cube,
    /// The predicates' values in one of them, until that cube has been tried.
    abstraction: Option<Cube>,
    /// The obligation into which they step.
    parent: Option<usize>,
}

impl Pdr {
    pub fn new(system: TransitionSystem, invariant: Vec<Term>) -> Pdr {
        let mut predicates = convex_atoms(&system.predicates());
        predicates.retain(|atom| matches!(atom.kind(), Kind::Atom(..)));
        Pdr { system, invariant, predicates, lemmas: Vec::new(), arrivals: Vec::new() }
    }

    /// The lemmas that are not known to be invariant. Each holds for some steps.
    pub fn conjectures(&self) -> Vec<Term> {
        self.lemmas.iter().map(|lemma| excluded(&lemma.cube)).collect()
    }

    /// A path from an initial state into the target, which may have locals. With `None`, the invariant now excludes it.
    pub fn reach(&mut self, target: &Term, solvers: &Solvers, stop: &Stop) -> Result<Option<Vec<State>>, Halt> {
        let mut queries = Queries::new(self, solvers, stop)?;
        if !queries.meets_invariant(target)? {
            return Ok(None);
        }
        let vars = Vec::from_iter(Set::from_iter(self.system.vars.iter().cloned().chain(target.free_vars())));
        for depth in 1.. {
            while let Some(model) = queries.in_frame(depth, target, &vars)? {
                let first = self.obligation(target, &model, None)?;
                if let Some(path) = self.block(first, depth, &mut queries)? {
                    return Ok(Some(path));
                }
            }
            if self.propagate(depth, &mut queries)? {
                break;
            }
        }
        Ok(None)
    }

    /// The states around the model's from which the formula can be satisfied.
    fn obligation(&self, formula: &Term, model: &Model, parent: Option<usize>) -> Result<Obligation, Halt> {
        let literals = implicant(formula, model).ok_or_else(unspecified_value)?;
        let own = Set::from_iter(&self.system.vars);
        let others = Vec::from_iter(Term::free_vars_of(&literals).into_iter().filter(|var| !own.contains(var)));
        let projected = project(&literals, &others, model).ok_or_else(unspecified_value)?;
        let cube = sorted(projected.iter().flat_map(|literal| inequalities(literal, &Set::default())));

        let (mut values, mentioned) = (model.evaluator(), Term::free_vars_of(&cube));
        let is_relevant = |predicate: &&Term| predicate.free_vars().iter().all(|var| mentioned.contains(var));
        let literal = |predicate: &Term| Some(if values.truth(predicate)? { predicate.clone() } else { !predicate });
        let kept = cube.iter().filter(|literal| !matches!(literal.kind(), Kind::Atom(..))).cloned();
        let abstraction = cube
            .iter()
            .any(|literal| self.is_accidental(literal))
            .then(|| sorted(self.predicates.iter().filter(is_relevant).filter_map(literal).chain(kept)));
        Ok(Obligation { cube, abstraction, parent })
    }

    /// Learns lemmas until the frame excludes some of the obligation, or finds a path into it.
    fn block(&mut self, first: Obligation, depth: usize, queries: &mut Queries) -> Result<Option<Vec<State>>, Halt> {
        let (mut obligations, mut pending) = (vec![first], BinaryHeap::from([(Reverse(depth), 0)]));
        while let Some((Reverse(level), index)) = pending.pop() {
            queries.refresh_if_cluttered(self)?;
            if let Some(abstraction) = obligations[index].abstraction.take()
                && let Some(core) = queries.blocking_core(&abstraction, level)?
            {
                self.learn(core, level, depth, queries)?;
                continue;
            }
            let cube = &obligations[index].cube;
            let subsuming = self.lemmas.iter().find(|lemma| lemma.level >= level && is_subset(&lemma.cube, cube));
            let blocked_at = match subsuming {
                Some(lemma) => lemma.level,
                None => match queries.entry(cube, level)? {
                    Entry::Initial(state) => return self.path_from(state, index, &obligations, queries).map(Some),
                    Entry::Blocked(core) => self.learn(core, level, depth, queries)?,
                    Entry::Step(model) => {
                        let leads_there =
                            Term::and([self.system.step.clone(), self.system.primed(&Term::and(cube.clone()))]);
                        pending.extend([(Reverse(level), index), (Reverse(level - 1), obligations.len())]);
                        obligations.push(self.obligation(&leads_there, &model, Some(index))?);
                        continue;
                    }
                },
            };
            // The same states will be met in later frames too.
            if blocked_at < depth {
                pending.push((Reverse(blocked_at + 1), index));
            }
        }
        Ok(None)
    }

    /// Returns the level that the lemma has reached.
    fn learn(&mut self, core: Cube, mut level: usize, depth: usize, queries: &mut Queries) -> Result<usize, Halt> {
        let mut cube = self.generalised(core, level, queries)?;
        while level < depth
            && let Some(core) = queries.blocking_core(&cube, level + 1)?
        {
            (cube, level) = (core, level + 1);
        }
        self.add(cube, 1, level, queries);
        Ok(level)
    }

    /// The lemma is new to the frames from `first` to `level`.
    fn add(&mut self, cube: Cube, first: usize, level: usize, queries: &mut Queries) {
        self.lemmas.retain(|other| other.level > level || !is_subset(&cube, &other.cube));
        self.arrivals.resize(self.arrivals.len().max(level + 1), 0);
        self.arrivals[first..=level].iter_mut().for_each(|count| *count += 1);
        queries.add_lemma(&cube, level);
        self.lemmas.push(Lemma { cube, level, stuck_at: None });
    }

    /// Raises the lemmas that hold a step longer. Tells whether a frame up to `depth` has become invariant.
    fn propagate(&mut self, depth: usize, queries: &mut Queries) -> Result<bool, Halt> {
        for level in 1..=depth {
            while let Some(index) = self.lemma_to_raise(level) {
                queries.refresh_if_cluttered(self)?;
                let cube = self.lemmas[index].cube.clone();
                match queries.blocking_core(&cube, level + 1)? {
                    Some(core) => {
                        let first = if core.len() < cube.len() { 1 } else { level + 1 };
                        self.add(core, first, level + 1, queries);
                    }
                    None => self.lemmas[index].stuck_at = Some(self.arrivals[level]),
                }
            }
            if self.lemmas.iter().all(|lemma| lemma.level != level) {
                let lasting = self.lemmas.extract_if(.., |lemma| lemma.level > level);
                self.invariant.extend(lasting.map(|lemma| excluded(&lemma.cube)));
                self.arrivals.iter_mut().for_each(|count| *count += 1);
                return Ok(true);
            }
        }
        log::debug!("pdr: {} lemmas at depth {depth}, after {} queries", self.lemmas.len(), queries.count);
        Ok(false)
    }

    /// One of this level that has not been tried since its frame last changed.
    fn lemma_to_raise(&self, level: usize) -> Option<usize> {
        self.lemmas.iter().position(|lemma| lemma.level == level && lemma.stuck_at != Some(self.arrivals[level]))
    }

    /// Steps from an initial state of the `first` obligation through its ancestors, into the target.
    fn path_from(
        &self,
        start: State,
        first: usize,
        obligations: &[Obligation],
        queries: &mut Queries,
    ) -> Result<Vec<State>, Halt> {
        let (mut path, mut current) = (vec![start], first);
        while let Some(parent) = obligations[current].parent {
            let arrives = self.system.primed(&Term::and(obligations[parent].cube.clone()));
            let leaves = Term::and(Term::equalities(&self.system.vars, &path[path.len() - 1]));
            let model = queries.step(&Term::and([leaves, arrives]))?;
            let model = model.ok_or_else(|| Halt::GaveUp("a projection was too wide".into()))?;
            path.push(state_in(&model, &self.system.next));
            current = parent;
        }
        Ok(path)
    }
}

fn sorted(literals: impl IntoIterator<Item = Term>) -> Cube {
    let mut cube = Vec::from_iter(literals);
    cube.sort();
    cube.dedup();
    cube
}

fn is_subset(some: &Cube, all: &Cube) -> bool {
    some.len() <= all.len() && some.iter().all(|literal| all.binary_search(literal).is_ok())
}

fn excluded(cube: &[Term]) -> Term {
    Term::or(cube.iter().map(Term::negated))
}
