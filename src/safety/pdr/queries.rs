//! The frames in a solver. Every question is one `check-sat-assuming`, so the solver keeps what it learns.

use super::{Cube, Pdr, excluded};
use crate::base::{Halt, Stop};
use crate::logic::{Model, Set, Sort, Substitution, Term};
use crate::model::system::{State, state_in};
use crate::solve::{Smt, Solvers};

/// After so many queries the frames move to a fresh solver.
const QUERIES_PER_SOLVER: usize = 500;

pub(super) struct Queries {
    smt: Smt,
    primed: Substitution,
    next: Vec<Term>,
    /// Those of both states, and the step's locals.
    step_vars: Vec<Term>,
    /// Switch on the step, and that the next state is initial.
    stepping: Term,
    starting: Term,
    /// The nth switches on frame n + 1.
    frames: Vec<Term>,
    pub count: usize,
    count_when_fresh: usize,
}

/// How a cube can be entered at a level.
pub(super) enum Entry {
    Initial(State),
    /// From the frame before, and from outside the cube.
    Step(Model),
    /// Not at all, and neither can this part of it.
    Blocked(Cube),
}

impl Queries {
    pub fn new(pdr: &Pdr, solvers: &Solvers, stop: &Stop) -> Result<Queries, Halt> {
        let (system, mut smt) = (&pdr.system, pdr.system.lease(solvers, stop)?);
        let [stepping, starting] = ["stepping", "starting"].map(|name| Term::var(name, Sort::Bool));
        let invariant = Term::and(pdr.invariant.iter().cloned());
        smt.assert(&invariant);
        smt.assert(&stepping.implies(&Term::and([system.step.clone(), system.primed(&invariant)])));
        smt.assert(&starting.implies(&system.primed(&system.initial)));
        let step_vars =
            Set::from_iter(system.both_states().into_iter().chain(system.step.free_vars()).chain([starting.clone()]));
        let mut queries = Queries {
            smt,
            primed: Substitution::new(&system.vars, &system.next),
            next: system.next.clone(),
            step_vars: Vec::from_iter(step_vars),
            stepping,
            starting,
            frames: Vec::new(),
            count: 0,
            count_when_fresh: 0,
        };
        pdr.lemmas.iter().for_each(|lemma| queries.add_lemma(&lemma.cube, lemma.level));
        Ok(queries)
    }

    /// Each question leaves a clause behind, and those slow the solver down.
    pub fn refresh_if_cluttered(&mut self, pdr: &Pdr) -> Result<(), Halt> {
        if self.count >= self.count_when_fresh + QUERIES_PER_SOLVER {
            let fresh = Queries::new(pdr, self.smt.solvers(), self.smt.stop())?;
            *self = Queries { count: self.count, count_when_fresh: self.count, ..fresh };
        }
        Ok(())
    }

    pub fn add_lemma(&mut self, cube: &Cube, level: usize) {
        let frame = self.frame(level);
        self.smt.assert(&frame.implies(&excluded(cube)));
    }

    fn frame(&mut self, level: usize) -> Term {
        while self.frames.len() < level {
            let higher = Term::var("frame", Sort::Bool);
            if let Some(lower) = self.frames.last() {
                self.smt.assert(&lower.implies(&higher));
            }
            self.frames.push(higher);
        }
        self.frames[level - 1].clone()
    }

    fn check(&mut self, assumptions: &[Term]) -> Result<bool, Halt> {
        self.count += 1;
        self.smt.check_assuming(assumptions)
    }

    pub fn meets_invariant(&mut self, target: &Term) -> Result<bool, Halt> {
        Ok(!target.is_false() && self.check(&[target.clone(), !&self.stepping, !&self.starting])?)
    }

    pub fn in_frame(&mut self, level: usize, target: &Term, vars: &[Term]) -> Result<Option<Model>, Halt> {
        let assumptions = [self.frame(level), target.clone(), !&self.stepping, !&self.starting];
        self.check(&assumptions)?.then(|| self.smt.model(vars)).transpose()
    }

    /// A step that satisfies the formula.
    pub fn step(&mut self, formula: &Term) -> Result<Option<Model>, Halt> {
        self.smt.find(&Term::and([self.stepping.clone(), formula.clone()]), &self.next)
    }

    /// A part of the cube that has no initial state, and that is not entered from the frame before this level.
    pub fn blocking_core(&mut self, cube: &Cube, level: usize) -> Result<Option<Cube>, Halt> {
        let mut assumptions = self.primed.apply_all(cube);
        if level == 1 {
            assumptions.extend([self.starting.clone(), !&self.stepping]);
        } else {
            let from_outside = Term::and([self.stepping.clone(), excluded(cube)]);
            assumptions.extend([self.frame(level - 1), Term::or([self.starting.clone(), from_outside])]);
        }
        if self.check(&assumptions)? {
            return Ok(None);
        }
        Ok(Some(self.smt.core()?.into_iter().filter_map(|index| cube.get(index).cloned()).collect()))
    }

    pub fn entry(&mut self, cube: &Cube, level: usize) -> Result<Entry, Halt> {
        if let Some(core) = self.blocking_core(cube, level)? {
            return Ok(Entry::Blocked(core));
        }
        let model = self.smt.model(&self.step_vars)?;
        Ok(if model.truth(&self.starting) == Some(true) {
            Entry::Initial(state_in(&model, &self.next))
        } else {
            Entry::Step(model)
        })
    }
}
