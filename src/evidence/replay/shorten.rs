//! Shorter runs and derivations. The witness's own are often those that a depth-first search has met.

use super::{Body, Input, needed_in_order};
use crate::base::Halt;
use crate::evidence::call::unpacked;
use crate::evidence::oracle::Oracle;
use crate::evidence::{Call, Inference};
use crate::logic::{Literal, Map, Term, Value};
use crate::model::clauses::{Application, Clause, Clauses, PerRelation, RelationId};
use crate::safety::unroll::Unroller;

/// How many earlier facts are offered as shortcuts in all. Each step is offered all before it.
const MOST_SHORTCUT_FACTS: usize = 32_000;

/// Where a run may end at a literal: a formula over its body's parameters, whose other variables are arbitrary.
pub type Target<'t> = &'t dyn Fn(Literal, &Body) -> Term;

impl Body {
    /// Where it holds with no call.
    pub fn endings(&self) -> Term {
        let endings = self.branches.iter().map(|branch| branch.formula.map_calls(|_, _| Term::bool(false)));
        Term::or(endings.filter(|ending| !ending.has_quantifiers()))
    }
}

impl Input<'_> {
    /// The calls of a shortest run of at most `longest` steps, from a call or the query into the target.
    /// It keeps to the allowed literals, and to branches without a quantifier. Open constants follow the arguments.
    pub fn shortest_run(
        &mut self,
        start: Option<&Call>,
        target: Target,
        is_allowed: &dyn Fn(Literal) -> bool,
        longest: usize,
        oracle: &Oracle,
    ) -> Result<Option<Vec<Call>>, Halt> {
        let mut steps = Steps { open: self.open.clone(), is_allowed, distances: Map::default(), clauses: Vec::new() };
        let first = self.body(start.map(|call| call.literal));
        let mut arguments = first.at(start);
        first.branches.iter().for_each(|branch| steps.add(None, &[], &arguments.apply(&branch.formula), 1));

        let (mut params, mut has_end) = (PerRelation::new(), false);
        while let Some((&literal, &distance)) = steps.distances.get_index(params.len()) {
            oracle.stop().check()?;
            let body = self.body(Some(literal));
            let head = params.push([&body.params[..], &self.open].concat());
            for branch in body.branches.iter().filter(|_| distance < longest) {
                steps.add(Some(head), &params[head], &branch.formula, distance + 1);
            }
            let constraint = target(literal, &body);
            has_end |= !constraint.is_false();
            steps.clauses.push(Clause { head: Some(head), body: Vec::new(), constraint });
        }
        if !has_end || longest == 0 {
            return Ok(None);
        }
        let mut smt = oracle.0.solvers().lease(oracle.stop())?;
        let stop = smt.stop().clone();
        let found = Unroller::new(Clauses::new(params, steps.clauses)).lowest_derivation(longest, &mut smt, &stop)?;
        let call = |(relation, values): (RelationId, Vec<Value>)| Call {
            literal: steps.distances.keys()[relation.index()],
            args: values.iter().map(Value::to_term).collect(),
        };
        Ok(found.map(|found| found.into_iter().rev().filter_map(|step| step.conclusion).map(call).collect()))
    }
}

/// Steps as linear clauses, which say that a run goes on to the target.
struct Steps<'s> {
    open: Vec<Term>,
    is_allowed: &'s dyn Fn(Literal) -> bool,
    /// The relations, each with the fewest steps that can lead to it.
    distances: Map<Literal, usize>,
    clauses: Vec<Clause>,
}

impl Steps<'_> {
    fn add(&mut self, head: Option<RelationId>, params: &[Term], formula: &Term, distance: usize) {
        if formula.has_quantifiers() {
            return;
        }
        for (callee, args) in formula.calls().into_iter().filter(|(pred, _)| (self.is_allowed)(unpacked(*pred))) {
            let constraint = formula.map_calls(|pred, others| Term::bool(pred == callee && others == args));
            if !constraint.is_false() {
                let entry = self.distances.entry(unpacked(callee));
                let call = Application { relation: RelationId::new(entry.index()), args: [args, &self.open].concat() };
                entry.or_insert(distance);
                self.clauses.push(Clause { head, body: vec![call], constraint }.solved(params));
            }
        }
    }
}

/// Derives facts from earlier ones than it did, from the last fact back, for as long as the oracle's stop allows.
/// The inferences are premises first, and one that has none stays.
pub fn with_shortcuts(input: &mut Input, mut inferences: Vec<Inference>, oracle: &mut Oracle) -> Vec<Inference> {
    let (mut done, mut offered) = (0, 0);
    while done < inferences.len() && offered < MOST_SHORTCUT_FACTS && oracle.stop().check().is_ok() {
        offered += inferences.len() - done;
        match shortcut(input, &inferences, inferences.len() - 1 - done, oracle) {
            Some(shorter) => inferences = shorter,
            None => done += 1,
        }
    }
    inferences
}

fn shortcut(input: &mut Input, inferences: &[Inference], index: usize, oracle: &mut Oracle) -> Option<Vec<Inference>> {
    let Inference { conclusion, premises } = &inferences[index];
    let facts = Vec::from_iter(inferences[..index].iter().filter_map(|earlier| earlier.conclusion.clone()));
    let latest = facts.iter().rposition(|fact| premises.contains(fact)).filter(|&latest| latest > 0)?;
    let other = input.justify(conclusion.as_ref(), &facts[..latest], oracle).ok()??.inference;
    if !(1..=premises.len()).contains(&other.premises.len()) {
        return None;
    }
    let changed = [&inferences[..index], &[other], &inferences[index + 1..]].concat();
    let needed = needed_in_order(&changed).filter(|needed| needed.len() < inferences.len())?;
    Some(needed.into_iter().map(|index| changed[index].clone()).collect())
}
