//! A path at values, as a witness: a claim for each fact, or for the facts that one clause gives in all turns of a loop.
//!
//! A claim's measure is its fact's position in the derivation, and its ghost the turn.

use super::Segment;
use super::transitions::Transition;
use crate::kernel::{self, Choice, Claim, Method, Obligation, Point, Rules, Subject, Witness};
use crate::logic::{Literal, Map, Model, Problem, Quantifier, Sort, Term, lower, raise};
use std::slice::from_ref;

/// How a fact follows.
struct Step {
    /// For the variables of its clause.
    picks: Map<Term, Term>,
    /// The claims that may have its premise, each with the ghost there.
    premises: Vec<(usize, Vec<Term>)>,
}

pub fn of(problem: &Problem, transitions: &[Transition], path: &[Segment], model: &Model) -> Option<Witness> {
    let (mut witness, mut steps) = (Witness::new(false, Method::Parity), Vec::new());
    let (mut position, mut previous) = (Term::int(0), None);
    for segment in path {
        let (turn, count) = segment.turns.clone().unwrap_or((Term::int(0), Term::int(1)));
        let (count, ghosts) = (model.value(&count)?.to_term(), Vec::from_iter(turn.is_var().then(|| turn.clone())));
        let (period, last) = (Term::int(segment.firings.len() as i64), steps.len() + segment.firings.len() - 1);
        for (offset, firing) in segment.firings.iter().enumerate() {
            let transition = &transitions[firing.transition];
            let mut values = firing.substituted(&mut model.substitution()).at(transition);
            let mut premises = Vec::from_iter(previous.replace((steps.len(), ghosts.clone())));
            premises.extend((offset == 0 && turn.is_var()).then(|| (last, vec![&turn - &Term::int(1)])));
            let mut picks = transition.picks.clone();
            picks.values_mut().for_each(|pick| *pick = values.apply(pick));
            steps.push(Step { picks, premises });
            let Some(literal) = transition.target.map(|pred| Literal { pred, positive: true }) else { break };
            let (params, args) = (&problem.equation(literal).params, values.apply_all(&transition.outputs));
            let region =
                Term::and(Term::equalities(params, &args).chain([turn.at_least(&Term::int(0)), turn.below(&count)]));
            let number = Term::sum([position.clone(), &period * &turn, Term::int(offset as i64)]);
            let [params, ghosts] = [params, &ghosts].map(|vars| vars.iter().map(raise).collect());
            witness.claims.push(Claim {
                literal,
                params,
                ghosts,
                region: raise(&region),
                measure: vec![vec![raise(&number)]],
            });
        }
        position = &position + &(&period * &count);
        previous = Some((last, ghosts.iter().map(|_| &count - &Term::int(1)).collect()));
    }
    let rules = Rules::new(problem, &witness).ok()?;
    let subject = |number: usize| if number < witness.claims.len() { Subject::Claim(number) } else { Subject::Query };
    let entry = |(number, step)| (subject(number), choices(&rules, subject(number), witness.claims.get(number), step));
    let choices = steps.iter().enumerate().map(entry).collect();
    Some(Witness { choices, needs_choices: true, ..witness })
}

fn choices(rules: &Rules, subject: Subject, claim: Option<&Claim>, step: &Step) -> Vec<Choice> {
    let numbered = |term: &Term| match claim {
        Some(Claim { params, ghosts, .. }) if !ghosts.is_empty() => {
            raise(term).substitute(ghosts, from_ref(&kernel::Term::numbered(params.len() as u32, Sort::Int)))
        }
        _ => raise(term),
    };
    let (mut obligation, root) = Obligation::start(rules, subject);
    let (mut pending, mut found) = (Vec::from_iter(root.points), Vec::new());
    while let Some(point) = pending.pop() {
        let options = match obligation.point(point) {
            Point::Exists(binder, _) => {
                let vars = binder.leading(Quantifier::Exists).0;
                let terms: Option<Vec<_>> = vars.iter().map(|var| step.picks.get(&lower(var)).map(numbered)).collect();
                Vec::from_iter(terms.map(|terms| Choice { point, claim: None, terms }))
            }
            Point::Call(..) => {
                let enters = |(claim, ghosts): &(usize, Vec<Term>)| Choice {
                    point,
                    claim: Some(*claim),
                    terms: ghosts.iter().map(numbered).collect(),
                };
                step.premises.iter().map(enters).collect()
            }
        };
        for choice in options {
            if let Some(case) = obligation.open(point, choice.claim) {
                pending.extend(case.points);
                found.push(choice);
            }
        }
    }
    found
}
