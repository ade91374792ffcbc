//! Symbolic execution with state matching, for programs whose control is concrete and whose data may not be.
//!
//! A *state* is a cube. The loop keeps this: the listed states hold the initial ones, and the successors of each that is
//! expanded. So a complete list that misses the goal is an inductive invariant. A path into the goal goes to the solver.
//!
//! Two listings take turns. One knows all that it can of each variable that is ever read. The other begins with the
//! constants that were assigned, and learns from each infeasible path which variables need more, as in Beyer and Löwe,
//! "Explicit-State Software Model Checking Based on CEGAR and Interpolation" (2013). munu takes them from an unsat core.

mod executor;
mod listing;
mod program;
#[cfg(test)]
mod tests;

use crate::base::{Halt, Stop, Work};
use crate::game::Proof;
use crate::logic::{Set, Substitution, Term};
use crate::model::system::{GameSystem, State, state_in};
use crate::model::{Search, Task};
use listing::{Ending, Listing, Order, Precision};
use program::Program;
use std::sync::Arc;

/// The kernel would take too long over an invariant of more states.
const MOST_WRITTEN_STATES: usize = 6000;

/// Proves either side of a game whose runner is the task's side.
#[derive(Default)]
pub struct Execution {
    system: Option<(Arc<GameSystem>, Program)>,
    /// Each with the work that it has had.
    listings: Vec<(Listing, Work)>,
    /// Those of listings that may still become a proof.
    useful_turns: u64,
}

impl Search for Execution {
    fn run(&mut self, task: &Task, stop: &Stop) -> Result<Option<Proof>, Halt> {
        if self.system.is_none() {
            let Some(game) = task.system(stop)?.filter(|game| game.priorities.is_empty()) else { return Ok(None) };
            let program = Program::of(&game.oriented());
            let listing = |precision, order| (Listing::new(program.precisions(precision), order), Work(0));
            self.listings =
                vec![listing(Precision::Assigned, Order::BreadthFirst), listing(Precision::Exact, Order::DepthFirst)];
            self.system = Some((game, program));
        }
        let (game, program) = self.system.as_ref().expect("made above");
        while let Some(turn) = (0..self.listings.len()).min_by_key(|&turn| self.listings[turn].1) {
            let ((listing, spent), counted) = (&mut self.listings[turn], stop.child());
            let outcome = advance(listing, game, program, task, &counted);
            *spent = Work(spent.0 + counted.spent().0 + 1);
            match outcome {
                Ok(Some(proof)) => return Ok(Some(proof)),
                Ok(None) => self.useful_turns += u64::from(listing.len() <= MOST_WRITTEN_STATES),
                Err(Halt::Stopped) => return Err(Halt::Stopped),
                Err(why) => {
                    log::info!("a listing of {} states ends: {why}", listing.len());
                    self.listings.remove(turn);
                }
            }
        }
        Ok(None)
    }

    fn progress(&self) -> Option<u64> {
        Some(self.useful_turns)
    }

    fn reads_ledger(&self) -> bool {
        false
    }
}

/// Expands some states, and deals with how that ends.
fn advance(
    listing: &mut Listing,
    game: &GameSystem,
    program: &Program,
    task: &Task,
    stop: &Stop,
) -> Result<Option<Proof>, Halt> {
    match listing.expand(program, stop)? {
        Ending::Paused => Ok(None),
        Ending::Complete if listing.len() > MOST_WRITTEN_STATES => Err(Halt::GaveUp("too many to write down".into())),
        Ending::Complete => {
            log::info!("{} symbolic states are all", listing.len());
            Ok(Some(game.invariant_proof(&listing.invariant(), &[])))
        }
        Ending::MeetsGoal(path) => match replay(&path, program, &listing.precisions, task, stop)? {
            Replay::Feasible(states) => Ok(Some(game.path_proof(states))),
            Replay::Needs(positions) if positions.is_empty() => Err(Halt::GaveUp("a path is infeasible".into())),
            Replay::Needs(positions) => {
                let mut precisions = listing.precisions.clone();
                log::debug!("after {} symbolic states, {positions:?} become exact", listing.len());
                positions.into_iter().for_each(|position| precisions[position] = Precision::Exact);
                *listing = Listing::new(precisions, listing.order);
                Ok(None)
            }
        },
    }
}

enum Replay {
    Feasible(Vec<State>),
    /// The path is infeasible once the variables at these positions are exact too.
    Needs(Vec<usize>),
}

/// The path has the literals of its start, of each step, and of the goal.
fn replay(
    path: &[Term],
    program: &Program,
    precisions: &[Precision],
    task: &Task,
    stop: &Stop,
) -> Result<Replay, Halt> {
    let mut smt = task.solvers.lease(stop)?;
    // Each part has variables of its own, and a link for each variable of the system joins them.
    let (mut states, mut links) = (Vec::<Vec<Term>>::new(), vec![Vec::new(); precisions.len()]);
    for part in path {
        let vars =
            Set::from_iter(part.free_vars().into_iter().chain(program.before.iter().chain(&program.after).cloned()));
        let mut copies: Substitution = vars.into_iter().map(|var| (var.clone(), var.fresh_copy())).collect();
        smt.assert(&copies.apply(part));
        for ((link, before), earlier) in links.iter_mut().zip(&program.before).zip(states.last().into_iter().flatten())
        {
            link.push(copies.apply(before).equals(earlier));
        }
        states.push(copies.apply_all(&program.after));
    }
    states.pop();
    let (exact, loose): (Vec<usize>, Vec<usize>) =
        (0..links.len()).partition(|&position| precisions[position] == Precision::Exact);
    let link = |position: &usize| Term::and(links[*position].iter().cloned());
    smt.assert(&Term::and(exact.iter().map(link)));
    if !smt.check_assuming(&Vec::from_iter(loose.iter().map(link)))? {
        return Ok(Replay::Needs(smt.core()?.into_iter().map(|index| loose[index]).collect()));
    }
    let model = smt.model(&states.concat())?;
    Ok(Replay::Feasible(states.iter().map(|vars| state_in(&model, vars)).collect()))
}
