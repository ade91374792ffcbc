//! Where a witness or a suggestion fails: which part, and at which values.

use super::oracle::{Oracle, values_in};
use super::play::{Node, NodeId, Playbook, Reading, Round};
use super::{Call, Means};
use crate::base::Halt;
use crate::game::lowest_priorities;
use crate::kernel::graph::CallGraph;
use crate::kernel::{self, Claim, Method, Witness};
use crate::logic::{Literal, Model, Problem, Set, Term, Value, deep};
use std::sync::Arc;

pub struct Flaw {
    /// The call whose claim fails. `None` for the start, which is the query's obligation.
    pub call: Option<Call>,
    /// Of the constants, the ghosts and the opponent's variables that matter.
    pub values: Vec<(Term, Value)>,
    pub fault: Fault,
}

pub enum Fault {
    /// A condition fails: in the body of this call, or with `None` in the query.
    Condition(Option<Call>),
    /// The call is in no claim's region.
    Outside(Call),
    /// The call is in a region but makes no progress. With the measures before and after.
    Measure(Call, [Vec<Term>; 2]),
}

/// `None` if no obligation is seen to fail.
pub fn flaw_of_witness(problem: &kernel::Problem, witness: &Witness, means: Means) -> Option<Flaw> {
    if matches!(witness.method, Method::Equational { .. }) {
        return None;
    }
    let witness = Witness { choices: Default::default(), ..witness.clone() };
    let (mut book, mut oracle) = (Playbook::new(problem, &witness).ok()?, Oracle::new(means.solvers, means.stop).ok()?);
    let subjects = [None].into_iter().chain((0..witness.claims.len()).map(Some));
    subjects.take_while(|_| means.stop.check().is_ok()).find_map(|claim| flaw_of(&mut book, claim, &mut oracle).ok()?)
}

/// The first flaw of the suggestions for one verdict, taken as a witness. The start comes last, since one that is
/// only a part of a proof need not cover it. A recursion for which nothing is suggested counts as won.
pub fn flaw_of_suggestions(
    problem: &Arc<kernel::Problem>,
    suggestions: &[Claim],
    valid: bool,
    means: Means,
) -> Option<Flaw> {
    let graph = CallGraph::new(problem, problem.asked(valid), |_| false);
    let mut witness = Witness::new(valid, Method::Parity);
    witness.claims = suggestions.iter().filter(|claim| graph.0.contains_key(&claim.literal)).cloned().collect();
    witness.priorities = lowest_priorities(&Problem::from(problem.clone()), &graph);
    let suggested: Set<Literal> = witness.claims.iter().map(|claim| claim.literal).collect();
    if suggested.is_empty() {
        return None;
    }
    let others = graph.components_among(graph.0.keys().copied().filter(|literal| !suggested.contains(literal)));
    let mut problem = kernel::Problem::clone(problem);
    for literal in others.iter().filter(|component| graph.is_cyclic(component)).flatten() {
        problem.equations[&literal.pred].body = kernel::Term::bool(literal.positive);
    }
    let (mut book, mut oracle) =
        (Playbook::new(&problem, &witness).ok()?, Oracle::new(means.solvers, means.stop).ok()?);
    // To refute a query one value of each constant is enough, which a suggestion does not name.
    let start = (valid || problem.constants.is_empty()).then_some(None);
    (0..witness.claims.len()).map(Some).chain(start).find_map(|claim| flaw_of(&mut book, claim, &mut oracle).ok()?)
}

fn flaw_of(book: &mut Playbook, claim: Option<usize>, oracle: &mut Oracle) -> Result<Option<Flaw>, Halt> {
    let round = book.round(claim);
    let at_round = |terms: Vec<&Term>| {
        let claim = &book.claims[claim.expect("only a claim has terms")];
        let vars = [&claim.params[..], &claim.ghosts].concat();
        Vec::from_iter(terms.into_iter().map(|term| term.substitute(&vars, &round.vars)))
    };
    let mut measure = claim.map_or(vec![Term::bool(true)], |claim| at_round(book.claims[claim].terms().collect()));
    let region = measure.pop().expect("the region comes last");
    let fails = Term::and([region, round.formula(round.root, Reading::Checked).negated()]).with_fewer_quantifiers();
    let Some(model) = oracle.0.decide(&fails, &[&round.vars[..], &book.open].concat())? else { return Ok(None) };

    let ghosts = claim.map_or(&[][..], |claim| &book.claims[claim].ghosts);
    let ghost_values = round.vars[round.vars.len() - ghosts.len()..].iter().map(|var| model.0[var].clone());
    let constants = book.open.iter().filter(|var| fails.mentions(var)).map(|var| (var.clone(), model.0[var].clone()));
    let values = constants.chain(ghosts.iter().cloned().zip(ghost_values)).collect();
    let before = values_in(&model, &measure)?;
    let mut search = Search { book, round: &round, oracle, model, values, before };
    let call = round.call.as_ref().map(|call| search.ground(call)).transpose()?;
    let fault = search.fault(call.clone(), round.root)?;
    Ok(Some(Flaw { call, values: search.values, fault }))
}

/// Goes down a round that the prover loses, along the moves that come closest to winning.
struct Search<'s, 'a> {
    book: &'s Playbook<'a>,
    round: &'s Round,
    oracle: &'s mut Oracle,
    model: Model,
    values: Vec<(Term, Value)>,
    /// The caller's measure.
    before: Vec<Term>,
}

impl Search<'_, '_> {
    fn ground(&self, call: &Call) -> Result<Call, Halt> {
        Ok(Call { literal: call.literal, args: values_in(&self.model, &call.args)? })
    }

    fn fault(&mut self, owner: Option<Call>, id: NodeId) -> Result<Fault, Halt> {
        let round = self.round;
        let options: Vec<(NodeId, &[Term])> = match &round.nodes[id] {
            Node::Condition(_) => Vec::new(),
            Node::Any(_, parts) => parts.iter().map(|&part| (part, &[][..])).collect(),
            Node::Exists(_, picks) => picks.iter().map(|pick| (pick.then, &pick.unknown[..])).collect(),
            Node::Unfolded(call, body) => return deep(|| self.fault(Some(self.ground(call)?), *body)),
            Node::Claimed(call, _) => return self.fault_of_call(call),
            Node::All(parts) => {
                for &part in parts {
                    if !self.oracle.holds(&round.formula(part, Reading::Checked), &self.model)? {
                        return deep(|| self.fault(owner, part));
                    }
                }
                Vec::new()
            }
            Node::Forall { written, vars, then } => {
                if self.oracle.extend(&mut self.model, &round.formula(*then, Reading::Checked).negated(), vars)? {
                    self.values.extend(written.iter().cloned().zip(vars.iter().map(|var| self.model.0[var].clone())));
                    return deep(|| self.fault(owner, *then));
                }
                Vec::new()
            }
        };
        for reading in [Reading::WithoutProgress, Reading::Hopeful] {
            for &(option, unknown) in &options {
                if self.oracle.extend(&mut self.model, &round.formula(option, reading), unknown)? {
                    return deep(|| self.fault(owner, option));
                }
            }
        }
        Ok(Fault::Condition(owner))
    }

    fn fault_of_call(&mut self, call: &Call) -> Result<Fault, Halt> {
        let (call, book) = (self.ground(call)?, self.book);
        for &index in book.rules.claims_of(call.literal) {
            let claim = &book.claims[index];
            let ghosts = Vec::from_iter(claim.ghosts.iter().map(Term::fresh_copy));
            let vars = [&claim.params[..], &claim.ghosts].concat();
            let at_call = |term: &Term| term.substitute(&vars, &[&call.args[..], &ghosts].concat());
            if self.oracle.extend(&mut self.model, &at_call(&claim.region), &ghosts)? {
                let after = values_in(&self.model, &Vec::from_iter(claim.measure.iter().flatten().map(at_call)))?;
                return Ok(Fault::Measure(call, [self.before.clone(), after]));
            }
        }
        Ok(Fault::Outside(call))
    }
}
