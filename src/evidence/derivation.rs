//! Why Horn clauses have no model: ground facts, each by one clause from earlier ones.

use super::oracle::Oracle;
use super::play::{Advance, Course, Playbook, Position, Visit};
use super::repeated::listed;
use super::replay::{Input, needed_in_order, with_shortcuts};
use super::trace::shortening;
use super::{Call, Inference, MOST_LISTED, MOST_VISITS, Means, Repeated, Step, fills, lacking};
use crate::base::Halt;
use crate::formats::horn::NumberedClause;
use crate::kernel::Verdict;
use crate::logic::Set;

/// Premises come first, in a stretch too. The last step has no conclusion.
pub struct Derivation(pub Vec<Repeated<Step>>);

impl Derivation {
    /// For each item, the positions of those that give its premises.
    pub fn sources(&self) -> Vec<Vec<usize>> {
        let facts: Set<Option<Call>> = self.0.iter().map(|item| item.closing().inference.conclusion).collect();
        let position = |premise| facts.get_index_of(&Some(premise)).expect("an earlier fact");
        self.0.iter().map(|item| item.opening().inference.premises.into_iter().map(position).collect()).collect()
    }
}

/// The verdict is that the clauses derive a contradiction, or their query.
pub fn derivation(verdict: &Verdict, clauses: &[NumberedClause], means: Means) -> Result<Derivation, Halt> {
    let verdict = means.playable(verdict)?;
    let mut oracle = Oracle::new(means.solvers, means.stop)?;
    let mut input = Input::deriving(verdict.problem(), clauses);
    let has_closed_forms = verdict.witness().claims.iter().any(|claim| claim.region.has_lambdas());
    let (mut items, all) = match has_closed_forms.then(|| fills::inferences(verdict.witness())).flatten() {
        Some(items) => {
            (in_order(items.clone())?, listed(&items, fills::MOST_TABULATED).and_then(|all| fills::tabulated(&all)))
        }
        None => {
            let items = in_order(played(&mut Playbook::new(verdict.problem(), verdict.witness())?, &mut oracle)?)?;
            let all = listed(&items, MOST_LISTED);
            (items, all)
        }
    };
    if let Some(all) = all {
        let once = |all: Vec<Inference>| in_order(all.into_iter().map(Repeated::Once).collect());
        let distinct = Vec::from_iter(once(all)?.iter().map(Repeated::opening));
        items = once(shortened(&mut input, distinct, means)?)?;
    }
    let steps = items.iter().map(|item| input.replay(item, &mut oracle)).collect::<Result<_, _>>()?;
    // The replay may have found that a step needs fewer premises.
    let steps =
        in_order_by(steps, |item: &Repeated<Step>| outline(item.opening().inference, item.closing().inference))?;
    Ok(Derivation(steps.iter().map(Repeated::reversed).collect()))
}

/// All inferences of the play, in no order. A stretch runs from its conclusion to its premise.
fn played(book: &mut Playbook, oracle: &mut Oracle) -> Result<Vec<Repeated<Inference>>, Halt> {
    let (mut pending, mut seen, mut legs) = (vec![Position::default()], Set::default(), Vec::new());
    while let Some(mut position) = pending.pop() {
        let mut course = Course::default();
        while seen.insert(position.clone()) {
            if seen.len() > MOST_VISITS {
                return Err(lacking("it is too long to list, and has no regular stretch to fold"));
            }
            let visit = book.visit(&position, oracle)?;
            if visit.route.has_forks() {
                return Err(lacking("a clause needs its premise for several values of a forall"));
            }
            if !visit.route.leads_on() {
                pending.extend(visit.exits.iter().cloned());
                legs.push(Repeated::Once(visit));
                break;
            }
            match course.push(visit, oracle)? {
                Advance::To { next, .. } => position = next,
                Advance::Endless(_) => return Err(lacking("the witness's choices lead to no fact")),
            }
        }
        legs.extend(course.legs);
    }
    Ok(legs.iter().flat_map(|leg| leg.flat_map(&mut Visit::inferences)).collect())
}

/// What a stretch concludes, from what it starts with.
fn outline(opening: Inference, closing: Inference) -> Inference {
    Inference { conclusion: opening.conclusion, premises: closing.premises }
}

fn in_order(items: Vec<Repeated<Inference>>) -> Result<Vec<Repeated<Inference>>, Halt> {
    in_order_by(items, |item| outline(item.opening(), item.closing()))
}

fn in_order_by<T: Clone>(items: Vec<T>, inference: impl Fn(&T) -> Inference) -> Result<Vec<T>, Halt> {
    let order = needed_in_order(&Vec::from_iter(items.iter().map(inference)));
    let order = order.ok_or_else(|| lacking("the witness's choices leave a premise without a derivation"))?;
    Ok(order.into_iter().map(|index| items[index].clone()).collect())
}

fn shortened(input: &mut Input, inferences: Vec<Inference>, means: Means) -> Result<Vec<Inference>, Halt> {
    let facts = inferences.len() - 1;
    if facts == 0 {
        // There is nothing to shorten, and so no budget for it.
        return Ok(inferences);
    }
    if inferences.iter().all(|inference| inference.premises.len() <= 1) {
        let oracle = Oracle::new(means.solvers, &shortening(facts, means.stop))?;
        match input.shortest_run(None, &|_, body| body.endings(), &|_| true, facts - 1, &oracle) {
            Ok(Some(calls)) => return Ok(chain(calls)),
            Ok(None) => return Ok(inferences),
            Err(_) => means.stop.check()?,
        }
    }
    Ok(with_shortcuts(input, inferences, &mut Oracle::new(means.solvers, &shortening(facts, means.stop))?))
}

/// Each call follows from the next, and the query from the first.
fn chain(calls: Vec<Call>) -> Vec<Inference> {
    let conclusions = [None].into_iter().chain(calls.iter().cloned().map(Some));
    let inference =
        |(conclusion, index)| Inference { conclusion, premises: Vec::from_iter(calls.get::<usize>(index).cloned()) };
    conclusions.zip(0..).map(inference).collect()
}
