//! Whether the last legs of a walk can repeat for ever.
//!
//! Each step is held to its *case*: the literals that made the relation true. So all questions are conjunctions. A
//! cycle repeats if its numbers can shift, or if the states that can take some turns can also take one more.

use super::LONGEST_PERIOD;
use super::shift::{Shifts, agree, extent_in, shifted};
use super::walk::Taken;
use crate::arith::project::{implicant, project};
use crate::arith::without_redundant;
use crate::base::{Halt, unless_unknown};
use crate::game::Priority;
use crate::logic::{Model, Set, Sort, Term};
use crate::model::system::{Extent, GameSystem, Lasso, Path, State, Station, TransitionSystem, state_in};
use crate::solve::Smt;

/// How many cycles that have not yet repeated are tried after a leg.
const MOST_CLOSINGS: usize = 2;
/// Along how many turns a recurrent set is sought.
const RECURRENT_TURNS: usize = 4;
/// The most comparisons in one.
const LARGEST_RECURRENT_SET: usize = 80;

#[derive(Default)]
pub(super) struct Closer {
    /// The cases of the cycles that have been tried.
    tried: Set<Vec<Term>>,
}

/// A cycle that starts where the run has ended.
struct Cycle<'a> {
    system: &'a TransitionSystem,
    start: State,
    cases: Vec<Term>,
    priorities: Vec<Priority>,
}

impl Closer {
    /// A lasso whose cycle takes the cases of the last few legs, from where the run has ended.
    pub fn lasso(&mut self, game: &GameSystem, legs: &[Vec<Taken>], smt: &mut Smt) -> Result<Option<Lasso>, Halt> {
        let (system, run) = (&game.system, Vec::from_iter(legs.iter().flatten()));
        let start = state_in(run[run.len() - 1], &system.next);
        let recent = &legs[legs.len().saturating_sub(2 * LONGEST_PERIOD)..];
        let cases_of = |leg: &Vec<Taken>| leg.iter().map(|step| case_of(system, step)).collect::<Option<Vec<Term>>>();
        let Some(cases) = recent.iter().map(cases_of).collect::<Option<Vec<_>>>() else { return Ok(None) };
        let mut attempts = 0;
        for period in 1..=recent.len().min(LONGEST_PERIOD) {
            let (first, own) = (recent.len() - period, cases[recent.len() - period..].concat());
            let priority = |step: &Taken| game.priorities_at(&step.0[&game.label].to_term())[0];
            let priorities = Vec::from_iter(recent[first..].iter().flatten().map(priority));
            let has_repeated = first >= period && cases[first - period..first] == cases[first..];
            let may_win = priorities.iter().min().is_some_and(|lowest| lowest.is_even());
            if !may_win || system.at(&own[0], &start).is_false() {
                continue;
            }
            // A cycle that the walk has just taken twice is always worth another try.
            if !has_repeated && (attempts >= MOST_CLOSINGS || !self.tried.insert(own.clone())) {
                continue;
            }
            let cycle = Cycle { system, start: start.clone(), cases: own, priorities };
            for close in [Cycle::shifting, Cycle::recurrent] {
                if let Some(Lasso { stem, cycle }) = unless_unknown(close(&cycle, smt), None)? {
                    let walked = run.iter().map(|step| state_in(step, &system.vars));
                    return Ok(Some(Lasso { stem: walked.chain(stem).collect(), cycle }));
                }
            }
            attempts += 1;
            if has_repeated {
                break;
            }
        }
        Ok(None)
    }
}

fn case_of(system: &TransitionSystem, step: &Taken) -> Option<Term> {
    let mut literals = implicant(&system.step, step)?;
    literals.sort();
    Some(Term::and(literals))
}

impl Cycle<'_> {
    /// A path of so many turns from the start, and its steps.
    fn unrolled(&self, turns: usize) -> (Path, Vec<Term>) {
        let mut path = Path::new(self.system);
        let cases = self.cases.iter().cycle().take(turns * self.cases.len());
        let steps = cases.map(|case| path.add_state(self.system).apply(case)).collect();
        (path, steps)
    }

    /// One turn after which each number has moved by a constant that it can keep.
    fn shifting(&self, smt: &mut Smt) -> Result<Option<Lasso>, Halt> {
        let ((path, steps), mut shifts) = (self.unrolled(1), Shifts::default());
        let mut conditions = vec![shifts.in_every_turn(&Term::and(steps))];
        let moves =
            Vec::from_iter(path.states.iter().map(|state| Vec::from_iter(state.iter().map(|var| shifts.of(var)))));
        let (first, last) = (&path.states[0], &path.states[path.steps()]);
        conditions.extend(Term::equalities(first, &self.start).chain([agree(&moves[0], &moves[path.steps()])]));
        conditions.extend(Term::equalities(last, &shifted(first, &moves[0])));
        let vars = Vec::from_iter(path.states.iter().flatten().chain(moves.iter().flatten().flatten()).cloned());
        let Some(model) = smt.find(&Term::and(conditions), &vars)? else { return Ok(None) };
        let station = |((vars, moves), &priority): ((&Vec<Term>, &Vec<Option<Term>>), &Priority)| Station {
            state: state_in(&model, vars),
            extent: extent_in(&model, moves),
            priority,
        };
        Ok(Some(Lasso {
            stem: Vec::new(),
            cycle: path.states.iter().zip(&moves).zip(&self.priorities).map(station).collect(),
        }))
    }

    /// Goes back along some turns, with the states around the run's from which the rest can be taken.
    fn recurrent(&self, smt: &mut Smt) -> Result<Option<Lasso>, Halt> {
        let (path, steps) = self.unrolled(RECURRENT_TURNS);
        let whole = Term::and(Term::equalities(&path.states[0], &self.start).chain(steps.iter().cloned()));
        let vars = Vec::from_iter(Set::from_iter(path.states.concat().into_iter().chain(whole.free_vars())));
        let Some(model) = smt.find(&whole, &vars)? else { return Ok(None) };
        let (length, mut regions) = (self.cases.len(), vec![Term::bool(true); steps.len() + 1]);
        for position in (0..steps.len()).rev() {
            smt.stop().check()?;
            let leads_on = Term::and([
                steps[position].clone(),
                self.system.at(&regions[position + 1], &path.states[position + 1]),
            ]);
            let Some(region) = self.projected(&leads_on, &path.states[position], &model) else { return Ok(None) };
            regions[position] = region;
            if position % length == 0
                && !smt.is_sat(&Term::and([regions[position + length].clone(), !&regions[position]]))?
            {
                let station = |(offset, &priority): (usize, &Priority)| {
                    let (state, region) =
                        (state_in(&model, &path.states[position + offset]), regions[position + offset].clone());
                    Station { state, extent: Extent::Region(region), priority }
                };
                let stem = path.states[..position].iter().map(|vars| state_in(&model, vars)).collect();
                return Ok(Some(Lasso { stem, cycle: self.priorities.iter().enumerate().map(station).collect() }));
            }
        }
        Ok(None)
    }

    /// What the cube requires of the state around the model, over the system's own variables.
    fn projected(&self, cube: &Term, state: &[Term], model: &Model) -> Option<Term> {
        let others = Vec::from_iter(cube.free_vars().into_iter().filter(|var| !state.contains(var)));
        let (flags, bounds): (Vec<Term>, Vec<Term>) = project(&implicant(cube, model)?, &others, model)?
            .into_iter()
            .partition(|literal| literal.free_vars().iter().all(|var| var.sort() == Sort::Bool));
        if bounds.len() > LARGEST_RECURRENT_SET {
            return None;
        }
        Some(Term::and([flags, without_redundant(&bounds, &[])].concat()).substitute(state, &self.system.vars))
    }
}
