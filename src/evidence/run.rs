//! A trace of a property's equations, as a run of its system.
//!
//! Each step is replayed on the action that the user defined, which also gives the action's name and parameters.

use super::oracle::{Oracle, restricted, values_in};
use super::{Call, Ending, Means, Repeated, Trace, lacking};
use crate::base::Halt;
use crate::formats::temporal::{Action, Induction, Invariant, Role, Translation};
use crate::kernel;
use crate::logic::{Kind, Lowering, Map, Model, Pred, Quantifier, Set, Term, lower};
use std::sync::Arc;

const NOT_REPLAYED: &str = "what the witness plays could not be replayed on the system";

pub struct Run {
    pub constants: Model,
    /// The system's.
    pub variables: Vec<Term>,
    pub start: Vec<Term>,
    /// Each with the state that it leads to.
    pub steps: Vec<(Transition, Vec<Term>)>,
    pub end: End,
}

impl Run {
    pub(super) fn state(&self, values: &[Term]) -> Model {
        self.variables.iter().cloned().zip(values.iter().filter_map(Term::as_value_or_closed_form)).collect()
    }

    pub(super) fn last_state(&self) -> Model {
        self.state(self.steps.last().map_or(&self.start[..], |(_, state)| &state[..]))
    }
}

pub enum Transition {
    Action(Arc<str>, Model),
    /// So many turns of a loop, which are not listed.
    Stretch(Term),
}

pub enum End {
    /// It is a simulation, which shows nothing.
    Open,
    /// The run so far refutes the property.
    Refutes,
    /// In the last state these inputs break the property, and no step can be taken with them.
    Inputs(Model),
    /// In the last state this part of the property fails, or with `None` the whole, and no one run shows why.
    Part(Option<String>),
    /// The first state is initial, or has all of the user's invariants. The last lacks the one of this name.
    Breaks(Arc<str>),
    /// The last state is the one of this number.
    Loop(usize),
    /// From this state on it stays within the region.
    Forever(usize, Term),
}

pub fn run(trace: &Trace, translation: &Translation, means: Means) -> Result<Run, Halt> {
    let variables = Vec::from_iter(translation.system.variables.iter().map(lower));
    let state = |call: &Call| call.args[..variables.len()].to_vec();
    let oracle = Oracle::new(means.solvers, means.stop)?;
    let mut replay = Replay { trace, oracle, lowering: Lowering::default(), moves: Map::default() };
    let calls = Vec::from_iter(trace.steps.iter().map(Trace::reached));
    // Beyond these calls the trace is about other runs than this one, or about the user's own equations.
    let role = |call: &Call| translation.roles.get(&call.literal.pred).filter(|_| !call.literal.positive);
    let own = calls.iter().take_while(|call| role(call).is_some()).count();
    let last = &calls[own.checked_sub(1).ok_or_else(|| lacking("an assumption decides the query"))?];

    // For each call, the number of its state.
    let (mut steps, mut numbers) = (Vec::new(), vec![0]);
    for (item, pair) in trace.steps[1..].iter().zip(calls[..own].windows(2)) {
        let caller = role(&pair[0]).expect("one of its own calls");
        match item {
            Repeated::Stretch { count, .. } => steps.push((Transition::Stretch(count.clone()), state(&pair[1]))),
            Repeated::Once(_) if caller.successors.contains(&pair[1].literal.pred) => {
                steps.push((replay.action(caller, &pair[0], &pair[1])?, state(&pair[1])));
            }
            Repeated::Once(_) => {}
        }
        numbers.push(steps.len());
    }
    let part_of = |call: &Call| translation.roles.get(&call.literal.pred).and_then(|role| role.part.clone());
    let end = match &trace.ending {
        _ if own < calls.len() => End::Part(part_of(&calls[own])),
        Ending::Forks => End::Part(part_of(last)),
        Ending::Fails { .. } => match replay.breaking_inputs(translation, last)? {
            Some(Break::Step(transition, state)) => {
                steps.push((transition, state));
                End::Refutes
            }
            Some(Break::Inputs(inputs)) => End::Inputs(inputs),
            None => End::Refutes,
        },
        Ending::Loop { to, .. } => End::Loop(numbers[*to]),
        Ending::Forever { from, region } => End::Forever(numbers[*from], region.clone()),
    };
    Ok(Run { constants: trace.constants.clone(), start: state(&calls[0]), variables, steps, end })
}

/// The start, or the step by this action, that a counterexample to induction has. `None` if a next value is unspecified.
pub fn breaking_step(
    induction: &Induction,
    action: Option<&Action>,
    broken: &Invariant,
    values: &Model,
) -> Option<Run> {
    let mut lowering = Lowering::default();
    let variables = lowering.terms(&induction.system.variables);
    let mut steps = Vec::new();
    if let Some(action) = action {
        let transition = Transition::Action(
            action.name.clone(),
            restricted(values, &lowering.terms(&action.params[..action.listed_params])),
        );
        steps.push((transition, values_in(values, &lowering.terms(&action.updates)).ok()?));
    }
    let (constants, start) =
        (restricted(values, &lowering.terms(&induction.base.constants)), values_in(values, &variables).ok()?);
    Some(Run { constants, variables, start, steps, end: End::Breaks(broken.name.clone()) })
}

struct Replay<'a> {
    trace: &'a Trace,
    oracle: Oracle,
    lowering: Lowering,
    /// For each predicate and action, that the action is taken and one of the calls fails.
    moves: Map<Pred, Vec<Term>>,
}

/// What breaks an invariant that the last state alone does not.
enum Break {
    /// With the state that it leads to.
    Step(Transition, Vec<Term>),
    Inputs(Model),
}

/// The inputs for all of which an invariant must hold in a state, and the formula that they must satisfy there.
fn over_inputs(body: &kernel::Term, inputs: &[kernel::Term]) -> Option<(Vec<kernel::Term>, kernel::Term)> {
    let (inputs, mut found) = (Set::from_iter(inputs), None);
    kernel::Term::walk([body], |part| {
        let kernel::Kind::Bind(quantifier, vars, holds) = part.kind() else { return true };
        if *quantifier == Quantifier::Forall && !part.has_calls() && vars.iter().all(|var| inputs.contains(var)) {
            found = Some((vars.to_vec(), holds.clone()));
        }
        false
    });
    found
}

impl Replay<'_> {
    /// `None` unless the call fails by an invariant that mentions inputs or next values.
    fn breaking_inputs(&mut self, translation: &Translation, last: &Call) -> Result<Option<Break>, Halt> {
        let (system, equation) = (&translation.system, self.trace.problem.equation(last.literal));
        let Some((mentioned, holds)) = over_inputs(&equation.body, &system.inputs) else { return Ok(None) };
        let params = self.lowering.terms(&equation.params);
        let breaks = self.lowering.signed(&holds, false).substitute(&params, &last.args);

        let variables = self.lowering.terms(&system.variables);
        for action in &system.actions {
            let guard = self.lowering.signed(&action.guard, true).substitute(&variables, &last.args[..variables.len()]);
            let chosen = self.lowering.terms(&[&system.inputs[..], &action.params].concat());
            let Some(mut picks) = self.oracle.satisfy(&Term::and([breaks.clone(), guard]), &chosen)? else { continue };
            let updates = self.lowering.terms(&action.updates);
            let in_last_state =
                updates.iter().map(|update| update.substitute(&variables, &last.args[..variables.len()]));
            let next = values_in(&picks, &Vec::from_iter(in_last_state))?;
            let next_values = Set::from_iter(&updates);
            let shown = chosen.into_iter().filter(|var| !next_values.contains(var));
            let shown = shown.filter_map(|var| picks.0.swap_remove_entry(&var)).collect();
            return Ok(Some(Break::Step(Transition::Action(action.name.clone(), shown), next)));
        }
        let inputs = self.oracle.satisfy(&breaks, &self.lowering.terms(&mentioned))?;
        Ok(Some(Break::Inputs(inputs.ok_or_else(|| lacking(NOT_REPLAYED))?)))
    }

    fn action(&mut self, role: &Role, from: &Call, to: &Call) -> Result<Transition, Halt> {
        let params = self.lowering.terms(&self.trace.problem.equation(from.literal).params);
        let mut known = self.trace.constants.substitution();
        let refutations = self.moves.entry(from.literal.pred).or_insert_with(|| {
            role.moves.iter().map(|each| known.apply(&self.lowering.signed(&each.formula, false))).collect()
        });
        for (each, refutation) in role.moves.iter().zip(refutations) {
            let leads_there = |negated: &Term| match negated.kind() {
                Kind::Call(pred, args) if *pred == to.literal.pred => Term::and(Term::equalities(args, &to.args)),
                _ => Term::bool(false),
            };
            // A step that rests on a further call is no step of a trace.
            let taken =
                refutation.substitute(&params, &from.args).rewrite(Term::has_calls, |part, go| match part.kind() {
                    Kind::Not(negated) => leads_there(negated),
                    Kind::Call(..) => Term::bool(false),
                    _ => part.map_children(go),
                });
            let shown = self.lowering.terms(&each.shown);
            let mut vars = taken.free_vars();
            vars.extend(shown.iter().cloned());
            if let Some(picks) = self.oracle.satisfy(&taken, &Vec::from_iter(vars))? {
                let shown = shown.into_iter().map(|var| (var.clone(), picks.0[&var].clone()));
                return Ok(Transition::Action(each.action.clone(), shown.collect()));
            }
        }
        Err(lacking(NOT_REPLAYED))
    }
}
