//! A play against the winner's strategy, in which someone else makes the loser's moves.

use super::oracle::{Oracle, unspecified, values_in};
use super::play::{Node, NodeId, Playbook, Reading, Round};
use super::{Call, Means, NO_MOVE, lacking};
use crate::base::Halt;
use crate::kernel::Verdict;
use crate::logic::{Model, Set, Substitution, Term, deep, lower};
use std::rc::Rc;

/// After so many events without a choice for the person, a play pauses.
const CALLS_BEFORE_PAUSE: usize = 20;
/// How many moves the loser makes in a sample play.
const SAMPLE_PLAY: usize = 8;

pub struct Duel<'a> {
    book: Playbook<'a>,
    oracle: Oracle,
    round: Rc<Round>,
    /// The winner wins from there, at these values.
    node: NodeId,
    model: Model,
    /// What the loser may do, if it is a choice of branches.
    branches: Vec<NodeId>,
    pub events: Vec<Event>,
    pub prompt: Prompt,
}

#[derive(Clone, PartialEq, Eq)]
pub enum Event {
    /// The play has come to this call.
    Reached(Call),
    WinnerPicked(Model),
}

/// What the loser is asked for.
#[derive(Clone)]
pub enum Prompt {
    Values(Vec<Term>),
    /// One of these, each with the calls that it may lead to. A single one is a pause in a long run of forced moves.
    Branch(Vec<Vec<Call>>),
    /// Nothing: every move loses at once.
    Over,
}

impl<'a> Duel<'a> {
    /// The verdict must be [playable](Means::playable).
    pub fn start(verdict: &'a Verdict, means: Means) -> Result<Duel<'a>, Halt> {
        let mut book = Playbook::new(verdict.problem(), verdict.witness())?;
        let (round, model, oracle) = (book.round(None), book.constants(), Oracle::new(means.solvers, means.stop)?);
        let values = verdict.witness().values.iter().map(|(var, value)| [var, value].map(lower));
        let fixed = Model::from_iter(values.filter_map(|[var, value]| Some((var, value.as_value_or_closed_form()?))));
        let events = Vec::from_iter((!fixed.0.is_empty()).then_some(Event::WinnerPicked(fixed)));
        let mut duel =
            Duel { book, oracle, node: round.root, round, model, branches: Vec::new(), events, prompt: Prompt::Over };
        duel.advance()?;
        Ok(duel)
    }

    /// By its position in the prompt.
    pub fn take_branch(&mut self, position: usize) -> Result<(), Halt> {
        self.node = self.branches[position];
        self.advance()
    }

    /// Tells whether the play goes on with these values. If not, nothing changes.
    pub fn pick_values(&mut self, values: &[Term]) -> Result<bool, Halt> {
        let round = self.round.clone();
        let Node::Forall { vars, then, .. } = &round.nodes[self.node] else { unreachable!("values were asked for") };
        let mut model = self.model.clone();
        model.0.extend(vars.iter().cloned().zip(values.iter().filter_map(Term::as_value_or_closed_form)));
        if self.oracle.holds(&round.formula(*then, Reading::Settled), &model)? {
            return Ok(false);
        }
        (self.model, self.node) = (model, *then);
        self.advance().map(|()| true)
    }

    /// Makes the loser's moves for a while, and puts off its loss where it can.
    pub fn play_sample(&mut self) -> Result<(), Halt> {
        for turn in 0..SAMPLE_PLAY {
            let round = self.round.clone();
            match (&self.prompt, &round.nodes[self.node]) {
                (Prompt::Over, _) => break,
                (Prompt::Values(_), Node::Forall { vars, then, .. }) => {
                    let values = self.lasting_values(vars, *then)?;
                    self.pick_values(&values)?;
                }
                _ => {
                    let lasting = self.lasting_branches()?;
                    self.take_branch(if lasting.is_empty() { 0 } else { lasting[turn % lasting.len()] })?;
                }
            }
        }
        Ok(())
    }

    /// Values with which the loser outlasts this round, or else this body.
    fn lasting_values(&mut self, vars: &[Term], then: NodeId) -> Result<Vec<Term>, Halt> {
        for reading in [Reading::Ending, Reading::Settled] {
            let goes_on = self.model.substitution().apply(&self.round.formula(then, reading).negated());
            if let Some(found) = self.oracle.satisfy(&goes_on, vars)? {
                return values_in(&found, vars);
            }
        }
        Err(unspecified())
    }

    /// The positions of the branches by which the loser outlasts this round.
    fn lasting_branches(&mut self) -> Result<Vec<usize>, Halt> {
        let mut lasting = Vec::new();
        for (position, &branch) in self.branches.iter().enumerate() {
            if !self.oracle.holds(&self.round.formula(branch, Reading::Ending), &self.model)? {
                lasting.push(position);
            }
        }
        Ok(lasting)
    }

    /// Makes the winner's moves, and the loser's forced ones, up to the next prompt.
    fn advance(&mut self) -> Result<(), Halt> {
        let first_event = self.events.len();
        loop {
            self.oracle.stop().check()?;
            let round = self.round.clone();
            if self.is_settled(self.node)? {
                self.prompt = Prompt::Over;
                return Ok(());
            }
            match &round.nodes[self.node] {
                _ if self.events.len() >= first_event + CALLS_BEFORE_PAUSE => return self.offer(vec![self.node]),
                Node::Condition(_) => return Err(unspecified()),
                Node::Forall { vars, then, .. } if vars.is_empty() => self.node = *then,
                Node::Forall { written, .. } => {
                    self.prompt = Prompt::Values(written.clone());
                    return Ok(());
                }
                Node::All(parts) => {
                    let mut open = Vec::new();
                    for &part in parts {
                        open.extend((!self.is_settled(part)?).then_some(part));
                    }
                    let [only] = open[..] else { return self.offer(open) };
                    self.node = only;
                }
                Node::Any(_, parts) => {
                    self.node = parts[self.winning_option()?];
                }
                Node::Exists(place, picks) => {
                    let pick = &picks[self.winning_option()?];
                    let values = values_in(&self.model, &pick.terms)?
                        .into_iter()
                        .filter_map(|value| value.as_value_or_closed_form());
                    self.events.push(Event::WinnerPicked(place.bound().into_iter().zip(values).collect()));
                    self.node = pick.then;
                }
                Node::Unfolded(call, body) => {
                    self.reach(call)?;
                    self.node = *body;
                }
                Node::Claimed(call, entries) => {
                    let entry = &entries[self.winning_option()?];
                    let values = values_in(&self.model, &[&call.args[..], &entry.ghosts].concat())?;
                    self.reach(call)?;
                    (self.round, self.model) = (self.book.round(Some(entry.claim)), self.book.constants());
                    self.model.0.extend(
                        self.round.vars.iter().cloned().zip(values.iter().filter_map(Term::as_value_or_closed_form)),
                    );
                    self.node = self.round.root;
                }
            }
        }
    }

    fn winning_option(&mut self) -> Result<usize, Halt> {
        self.round.winning_option(self.node, &mut self.model, &mut self.oracle)
    }

    fn is_settled(&mut self, node: NodeId) -> Result<bool, Halt> {
        self.oracle.holds(&self.round.formula(node, Reading::Settled), &self.model)
    }

    fn reach(&mut self, call: &Call) -> Result<(), Halt> {
        self.events.push(Event::Reached(Call { literal: call.literal, args: values_in(&self.model, &call.args)? }));
        Ok(())
    }

    fn offer(&mut self, branches: Vec<NodeId>) -> Result<(), Halt> {
        if branches.is_empty() {
            return Err(lacking(NO_MOVE));
        }
        let outlook = |&branch: &NodeId| Vec::from_iter(self.first_calls(branch, &mut self.model.substitution()));
        self.prompt = Prompt::Branch(branches.iter().map(outlook).collect());
        self.branches = branches;
        Ok(())
    }

    /// Values that the loser has yet to pick stand as their variables.
    fn first_calls(&self, node: NodeId, values: &mut Substitution) -> Set<Call> {
        let inner = match &self.round.nodes[node] {
            _ if values.apply(&self.round.formula(node, Reading::Settled)).is_true() => Vec::new(),
            Node::Unfolded(call, _) | Node::Claimed(call, _) => return Set::from_iter([call.substituted(values)]),
            Node::Forall { written, vars, then } => {
                let calls = deep(|| self.first_calls(*then, values));
                return calls.iter().map(|call| call.substituted(&mut Substitution::new(vars, written))).collect();
            }
            Node::Condition(_) => Vec::new(),
            Node::All(parts) | Node::Any(_, parts) => parts.clone(),
            Node::Exists(_, picks) => picks.iter().map(|pick| pick.then).collect(),
        };
        let may_win = |part: &NodeId| !values.apply(&self.round.formula(*part, Reading::Hopeful)).is_false();
        let inner = Vec::from_iter(inner.into_iter().filter(may_win));
        inner.into_iter().flat_map(|part| deep(|| self.first_calls(part, values))).collect()
    }
}
