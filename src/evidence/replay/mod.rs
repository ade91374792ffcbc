//! Holds what was played against the user's own equations or clauses. It knows nothing of the witness.

mod input;
mod order;
mod shorten;

pub(super) use input::{Body, Input};
pub(super) use order::needed_in_order;
pub(super) use shorten::{Target, with_shortcuts};

use super::call::unpacked;
use super::oracle::{Oracle, values_in};
use super::repeated::{Instance, Repeated, in_turn, is_among, numeral, plus};
use super::{Call, Inference, lacking};
use crate::base::Halt;
use crate::logic::{Model, Num, Substitution, Term};
use input::Branch;

/// An inference that the input allows.
#[derive(Clone, Debug)]
pub struct Step {
    pub inference: Inference,
    /// Which branch of the body allows it, from 0. For Horn clauses, the clause's position.
    pub branch: usize,
    /// The values that the branch leaves to the prover. Within a stretch there are none.
    pub picks: Model,
}

impl Instance for Step {
    fn at(&self, substitution: &mut Substitution) -> Step {
        Step { inference: self.inference.substituted(substitution), ..self.clone() }
    }
}

fn mismatch() -> Halt {
    lacking("what the witness plays could not be replayed on the input")
}

/// The formula in which just these calls hold.
fn given(formula: &Term, premises: &[&Call]) -> Term {
    formula.map_calls(|pred, args| {
        let call = Call { literal: unpacked(pred), args: args.to_vec() };
        Term::or(premises.iter().map(|premise| call.equals(premise)))
    })
}

impl Input<'_> {
    /// Fails unless every step is allowed, and each turn of a stretch starts where the last has ended.
    pub fn replay(&mut self, item: &Repeated<Inference>, oracle: &mut Oracle) -> Result<Repeated<Step>, Halt> {
        self.replay_within(&Term::bool(true), item, oracle)
    }

    /// The same for a run, each of whose items starts where the last has ended.
    pub fn replay_run(
        &mut self,
        run: &[Repeated<Inference>],
        oracle: &mut Oracle,
    ) -> Result<Vec<Repeated<Step>>, Halt> {
        self.replay_run_within(&Term::bool(true), run, oracle)
    }

    fn replay_run_within(
        &mut self,
        turns: &Term,
        run: &[Repeated<Inference>],
        oracle: &mut Oracle,
    ) -> Result<Vec<Repeated<Step>>, Halt> {
        for pair in run.windows(2) {
            demand(turns, &joins(&pair[0].closing(), &pair[1].opening()), oracle)?;
        }
        run.iter().map(|item| self.replay_within(turns, item, oracle)).collect()
    }

    /// `turns` bounds those of the stretches around the item.
    fn replay_within(
        &mut self,
        turns: &Term,
        item: &Repeated<Inference>,
        oracle: &mut Oracle,
    ) -> Result<Repeated<Step>, Halt> {
        oracle.stop().check()?;
        let (turn, count, body) = match item {
            Repeated::Stretch { turn, count, body } => (turn, count, body),
            Repeated::Once(inference) => {
                let step = match inference.is_ground() {
                    true => self.justify(inference.conclusion.as_ref(), &inference.premises, oracle)?,
                    false => self.justify_throughout(turns, inference, oracle)?,
                };
                return step.map(Repeated::Once).ok_or_else(mismatch);
            }
        };
        demand(turns, &is_among(&numeral(&Num::ZERO, turn.sort()), count), oracle)?;
        let turns = Term::and([turns.clone(), is_among(turn, count)]);
        let next = plus(turn, &numeral(&Num::ONE, turn.sort()));
        let goes_on = joins(&body[body.len() - 1].closing(), &in_turn(&body[0].opening(), turn, next.clone()));
        demand(&turns, &is_among(&next, count).implies(&goes_on), oracle)?;
        let body = self.replay_run_within(&turns, body, oracle)?;
        Ok(Repeated::Stretch { turn: turn.clone(), count: count.clone(), body })
    }

    /// A step that gives the conclusion from some of the premises, with just those that it needs.
    pub fn justify(
        &mut self,
        conclusion: Option<&Call>,
        offered: &[Call],
        oracle: &mut Oracle,
    ) -> Result<Option<Step>, Halt> {
        let (body, mut doubt) = (self.body(conclusion.map(|call| call.literal)), None);
        let mut arguments = body.at(conclusion);
        // A branch that needs no premise would also hold, but the run would not be the one that was played.
        let is_leading = |branch: &&Branch| branch.formula.has_calls() != offered.is_empty();
        let (leading, others): (Vec<&Branch>, Vec<&Branch>) = body.branches.iter().partition(is_leading);
        for branch in leading.into_iter().chain(others) {
            let relevant = Vec::from_iter(offered.iter().filter(|call| branch.callees.contains(&call.literal)));
            if relevant.is_empty() && given(&branch.formula, &[]).is_false() {
                continue;
            }
            let formula = arguments.apply(&branch.formula);
            match oracle.satisfy(&given(&formula, &relevant), &branch.picks) {
                Ok(None) => {}
                Ok(Some(picks)) => {
                    let premises = needed(&formula, relevant, &picks);
                    let inference = Inference { conclusion: conclusion.cloned(), premises };
                    return Ok(Some(Step { inference, branch: branch.number, picks }));
                }
                Err(Halt::Stopped) => return Err(Halt::Stopped),
                Err(halt) => doubt = Some(halt),
            }
        }
        doubt.map_or(Ok(None), Err)
    }

    fn justify_throughout(
        &mut self,
        turns: &Term,
        inference: &Inference,
        oracle: &mut Oracle,
    ) -> Result<Option<Step>, Halt> {
        let body = self.body(inference.conclusion.as_ref().map(|call| call.literal));
        let (mut arguments, premises) = (body.at(inference.conclusion.as_ref()), Vec::from_iter(&inference.premises));
        for branch in &body.branches {
            let allows = Term::exists(branch.picks.clone(), given(&arguments.apply(&branch.formula), &premises));
            if !allows.is_false() && oracle.is_valid(&turns.implies(&allows))? {
                return Ok(Some(Step { inference: inference.clone(), branch: branch.number, picks: Model::default() }));
            }
        }
        Ok(None)
    }
}

/// That the second step starts where the first has ended.
fn joins(first: &Inference, second: &Inference) -> Term {
    match (first.premises.last(), &second.conclusion) {
        (Some(reached), Some(start)) => reached.equals(start),
        _ => Term::bool(false),
    }
}

fn demand(turns: &Term, formula: &Term, oracle: &mut Oracle) -> Result<(), Halt> {
    if oracle.is_valid(&turns.implies(formula))? { Ok(()) } else { Err(mismatch()) }
}

/// The premises that the formula needs under the picks, in the order of its calls.
fn needed(formula: &Term, offered: Vec<&Call>, picks: &Model) -> Vec<Call> {
    let mut kept: Vec<&Call> = Vec::new();
    for (pred, args) in formula.calls() {
        // Under a quantifier a call has no one value, and may need any premise.
        let call = values_in(picks, args).ok().map(|args| Call { literal: unpacked(pred), args });
        let may_need =
            |premise: &&&Call| call.as_ref().map_or(premise.literal == unpacked(pred), |call| call == **premise);
        kept.extend(Vec::from_iter(offered.iter().filter(may_need).filter(|premise| !kept.contains(premise))));
    }
    for index in (0..kept.len()).rev() {
        let dropped = kept.remove(index);
        if picks.truth(&given(formula, &kept)) != Some(true) {
            kept.insert(index, dropped);
        }
    }
    kept.into_iter().cloned().collect()
}
