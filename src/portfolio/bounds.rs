//! Finds for which arguments a predicate holds: a lower and an upper bound, both checked.
//!
//! Iteration narrows the gap between the two. In turn with it, the whole portfolio tries to prove
//! that one bound is exact already.

use super::conclude::conclude;
use super::games::{GamePair, plain_game};
use super::{Engine, Reason, Settings, Solver, Unsolved};
use crate::base::{Halt, Stop};
use crate::engines::Iterate;
use crate::game::Side;
use crate::logic::{Pred, Problem, Sort, Term, verbatim};
use crate::reason::Task;
use crate::witness::{Refusal, Verdict};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

const FIRST_SLICE: Duration = Duration::from_millis(250);
/// How many slices the simplification of a bound may take.
const TIDYING_SLICES: u32 = 20;

/// Formulas over the parameters of the predicate's equation, and the constants.
pub struct Bounds {
    pub lower: Term,
    pub upper: Term,
    pub exact: bool,
    /// The problem whose query says that these are bounds.
    pub problem: Problem,
    pub verdict: Verdict,
}

impl Solver {
    /// The best bounds that were checked before `stop` fired.
    pub fn find_bounds(
        &self,
        problem: &Problem,
        pred: Pred,
        settings: &Settings,
        stop: &Stop,
    ) -> Result<Bounds, Unsolved> {
        let question = Question::new(self, problem, pred);
        let mut best = None;
        // What was checked stands, even if the search panics.
        let search = catch_unwind(AssertUnwindSafe(|| question.search(settings, stop, &mut best)));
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

/// Fires after `longest`, or sooner if that is more than one part in `parts` of the time left.
fn share_of(stop: &Stop, longest: Duration, parts: u32) -> Stop {
    stop.within(stop.remaining().map_or(longest, |left| longest.min(left / parts)))
}

struct Question<'a> {
    solver: &'a Solver,
    problem: &'a Problem,
    pred: Pred,
    args: Vec<Term>,
    /// The assumptions that the search makes use of.
    context: Term,
    /// In the game's query, whether it is the predicate that must hold or its complement.
    sign: Term,
}

impl<'a> Question<'a> {
    fn new(solver: &'a Solver, problem: &'a Problem, pred: Pred) -> Question<'a> {
        let plain = problem.assumptions.iter().filter(|assumed| !assumed.has_calls() && !assumed.has_quantifiers());
        let args = problem.equations[&pred].params.iter().map(Term::fresh_copy).collect();
        Question {
            solver,
            problem,
            pred,
            args,
            context: Term::and(plain.cloned()),
            sign: Term::var("sign", Sort::Bool),
        }
    }

    fn search(&self, settings: &Settings, stop: &Stop, best: &mut Option<Bounds>) -> Result<(), Halt> {
        let solvers = self.solver.solvers();
        let mut both_ways = self.claim(&self.sign, &self.sign);
        both_ways.goal = Term::forall(vec![self.sign.clone()], both_ways.goal);
        both_ways.assumptions = vec![self.context.clone()];
        let pair = GamePair::new(plain_game(&both_ways, settings).simplified(stop)?);
        let task = pair.task(Side::Primal, solvers, settings.seed);
        let (mut lower, mut upper) = (Term::bool(false), Term::bool(true));
        *best = self.checked(&task, &lower, &upper, stop);

        let mut iterate = settings.allows(Engine::Iterate).then(Iterate::default);
        let (mut slice, mut refuted) = (FIRST_SLICE, Vec::new());
        loop {
            let turn = || share_of(stop, slice, 2);
            stop.check()?;
            if let Some(search) = &mut iterate {
                let is_finished = search.settle_all(&task, &turn()) != Err(Halt::Stopped);
                let found = self.read_off(search, &task, || share_of(stop, slice.saturating_mul(TIDYING_SLICES), 6));
                if found != (lower.clone(), upper.clone())
                    && let Some(better) = self.checked(&task, &found.0, &found.1, stop)
                {
                    (lower, upper) = found;
                    if best.insert(better).exact {
                        return Ok(());
                    }
                }
                iterate.take_if(|_| is_finished);
            }
            for guess in [&upper, &lower] {
                if !refuted.contains(guess) {
                    let problem = self.claim(guess, guess);
                    match self.solver.check(&problem, settings, &turn()).answer {
                        Ok(verdict) if verdict.is_valid() => {
                            *best = Some(self.bounds(guess, guess, problem, verdict));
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
            slice = slice.saturating_mul(2);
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
            return (lower, upper);
        }
        let shorter = if upper.size() < lower.size() { upper } else { lower };
        (shorter.clone(), shorter)
    }

    fn claim(&self, lower: &Term, upper: &Term) -> Problem {
        let call = Term::call(self.pred, self.args.clone());
        // Others check the witness against this query as it is written, with both its calls.
        let both = verbatim::and(vec![verbatim::implies(lower, &call), verbatim::implies(&call, upper)]);
        let goal = Term::forall(self.args.clone(), both);
        Problem { goal, ..self.problem.clone() }
    }

    fn checked(&self, task: &Task, lower: &Term, upper: &Term, stop: &Stop) -> Option<Bounds> {
        let problem = self.claim(lower, upper);
        match conclude(&problem, task.game, &task.proof_with_ledger(Vec::new()), task.solvers, stop) {
            Ok(verdict) => return Some(self.bounds(lower, upper, problem, verdict)),
            Err(Refusal::Rejected(why)) => log::warn!("the checker rejected a witness for bounds: {why}"),
            Err(Refusal::Undecided(why)) => log::info!("the checker could not decide a witness for bounds: {why}"),
        }
        None
    }

    fn bounds(&self, lower: &Term, upper: &Term, problem: Problem, verdict: Verdict) -> Bounds {
        let over_params = |bound: &Term| bound.substitute(&self.args, &self.problem.equations[&self.pred].params);
        Bounds { lower: over_params(lower), upper: over_params(upper), exact: lower == upper, problem, verdict }
    }
}

#[cfg(test)]
mod tests;
