//! Finds for which arguments a predicate holds: a lower and an upper bound, both checked.
//!
//! Iteration narrows the gap between the two. In turn with it, the whole portfolio tries to prove
//! that one bound is exact already.

use super::games::{GamePair, plain_game};
use super::{Engine, Reason, Settings, Solver, Unsolved};
use crate::base::{Halt, Stop, Work};
use crate::certify::{conclude, confirmed};
use crate::formats;
use crate::game::Side;
use crate::games::Iterate;
use crate::kernel::{self, Refusal, Verdict};
use crate::logic::{Literal, Pred, Problem, Quantifier, Sort, Term, raise};
use crate::model::Task;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

/// The first turn of each search. Later ones double.
const FIRST_TURN: Work = Work(250);
/// How many turns the simplification of a bound may take.
const TIDYING_TURNS: u64 = 20;

impl Solver {
    /// The verdict on the best bounds that were checked before `stop` fired. Its problem states them.
    pub fn find_bounds(
        &self,
        problem: &Problem,
        pred: Pred,
        settings: &Settings,
        stop: &Stop,
    ) -> Result<Verdict, Unsolved> {
        let mut best = None;
        // What was checked stands, even if the search panics.
        let search = || stop.run(|| BoundsSearch::new(self, problem, pred, settings).run(stop, &mut best))?;
        let search = catch_unwind(AssertUnwindSafe(search));
        best.ok_or_else(|| {
            let reason = match search {
                _ if stop.check().is_err() => Reason::Stopped,
                Ok(Err(halt)) => Reason::Solver(halt.to_string()),
                _ => Reason::Incomplete,
            };
            Unsolved { reason, resisting: Vec::new() }
        })
    }
}

struct BoundsSearch<'a> {
    solver: &'a Solver,
    problem: &'a Problem,
    pred: Pred,
    settings: &'a Settings,
    args: Vec<Term>,
    /// The assumptions that the search makes use of.
    context: Term,
    /// In the game's query, whether it is the predicate that must hold or its complement.
    sign: Term,
}

impl<'a> BoundsSearch<'a> {
    fn new(solver: &'a Solver, problem: &'a Problem, pred: Pred, settings: &'a Settings) -> BoundsSearch<'a> {
        let plain = problem
            .assumptions
            .iter()
            .filter(|assumed| !assumed.has_calls() && !assumed.has_quantifiers() && !assumed.has_theory());
        let args = problem.equation(Literal { pred, positive: true }).params.iter().map(Term::fresh_copy).collect();
        BoundsSearch {
            solver,
            problem,
            pred,
            settings,
            args,
            context: Term::and(plain.cloned()),
            sign: Term::var("sign", Sort::Bool),
        }
    }

    fn run(&self, stop: &Stop, best: &mut Option<Verdict>) -> Result<(), Halt> {
        let (solvers, settings) = (self.solver.solvers(), self.settings);
        let both_ways = self.both_ways();
        let inlined = plain_game(&both_ways, settings).inlined(stop)?;
        let pair = GamePair::new(inlined.with_words_as_integers(true, stop)?.refined(stop)?);
        let task = pair.task(Side::Primal, solvers, settings.seed);
        let (mut lower, mut upper) = (Term::bool(false), Term::bool(true));
        *best = self.checked(&task, &lower, &upper, stop);

        let mut iterate = (settings.allows(Engine::Iterate) && !task.game.has_theory()).then(Iterate::default);
        let (mut slice, mut refuted) = (FIRST_TURN, Vec::new());
        loop {
            let turn = || self.turn(stop, slice, 2);
            stop.check()?;
            if let Some(search) = &mut iterate {
                let is_finished = search.settle_all(&task, &turn()) != Err(Halt::Stopped);
                let found = self.read_off(search, &task, || self.turn(stop, slice.times(TIDYING_TURNS), 6));
                if found != (lower.clone(), upper.clone())
                    && let Some(better) = self.checked(&task, &found.0, &found.1, stop)
                {
                    (lower, upper) = found;
                    *best = Some(better);
                    if lower == upper {
                        return Ok(());
                    }
                }
                iterate.take_if(|_| is_finished);
            }
            for guess in [&upper, &lower] {
                if !refuted.contains(guess) {
                    let problem = self.statement(guess, guess).into();
                    match self.solver.check(&problem, settings, &turn()).answer {
                        Ok(verdict) if verdict.is_valid() => {
                            *best = Some(verdict);
                            return Ok(());
                        }
                        Err(Unsolved { reason: Reason::Stopped, .. }) => {}
                        _ => refuted.push(guess.clone()),
                    }
                }
            }
            if iterate.is_none() && refuted.contains(&lower) && refuted.contains(&upper) {
                return Ok(());
            }
            slice = slice.times(2);
        }
    }

    /// The bounds that the ledger gives, simplified as far as time allows; one formula twice if
    /// they are equivalent.
    fn read_off(&self, iterate: &mut Iterate, task: &Task, turn: impl Fn() -> Stop) -> (Term, Term) {
        let won = task.game.expand(task.game.open_query(), |callee| task.won(callee.node));
        let [holds, fails] =
            [true, false].map(|sign| won.substitute(std::slice::from_ref(&self.sign), &[Term::bool(sign)]));
        let [lower, upper] = [holds, fails.negated()]
            .map(|bound| iterate.shortest(&self.context, &bound, task, &turn()).unwrap_or(bound));
        let gap = Term::and([self.context.clone(), upper.clone(), lower.negated()]);
        if task.solvers.lease(&turn()).and_then(|mut smt| smt.decide(&gap, &[])) != Ok(None) {
            return (task.game.decoded(&lower), task.game.decoded(&upper));
        }
        let shorter = task.game.decoded(if upper.size() < lower.size() { &upper } else { &lower });
        (shorter.clone(), shorter)
    }

    /// Fires after this much work, or sooner if that takes more than one part in `parts` of the time left.
    fn turn(&self, stop: &Stop, work: Work, parts: u32) -> Stop {
        match stop.remaining().filter(|_| !self.settings.deterministic) {
            Some(left) => stop.within(left / parts).with_budget(work),
            None => stop.with_budget(work),
        }
    }

    /// The problem that is valid just when these are bounds.
    fn statement(&self, lower: &Term, upper: &Term) -> Arc<kernel::Problem> {
        let args: Vec<kernel::Term> = self.args.iter().map(raise).collect();
        formats::bounds::problem(self.problem, self.pred, &args, &raise(lower), &raise(upper), lower == upper)
    }

    /// A problem whose game has both the predicate and its complement.
    fn both_ways(&self) -> Problem {
        let statement = self.statement(&self.sign, &self.sign);
        let goal = kernel::Term::bind(Quantifier::Forall, vec![raise(&self.sign)], statement.goal.clone());
        Arc::new(kernel::Problem { goal, assumptions: vec![raise(&self.context)], ..(*statement).clone() }).into()
    }

    fn checked(&self, task: &Task, lower: &Term, upper: &Term, stop: &Stop) -> Option<Verdict> {
        let problem = self.statement(lower, upper).into();
        let verdict = conclude(&problem, task.game, &task.proof_with_ledger(Vec::new()), task.solvers, stop);
        match verdict.and_then(|verdict| confirmed(verdict, task.solvers, stop)) {
            Ok(verdict) => return Some(verdict),
            Err(Refusal::Rejected(why)) => log::warn!("the kernel rejected a witness for bounds: {why}"),
            Err(Refusal::Undecided(why)) => log::info!("the kernel could not decide a witness for bounds: {why}"),
        }
        None
    }
}

#[cfg(test)]
mod tests;
