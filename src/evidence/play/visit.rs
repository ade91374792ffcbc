//! One round, played at given values.

use super::Playbook;
use super::round::{Node, NodeId, Reading, Round};
use crate::base::Halt;
use crate::evidence::oracle::{Oracle, unspecified, values_in};
use crate::evidence::repeated::Instance;
use crate::evidence::{Call, Inference};
use crate::logic::{Map, Model, Set, Substitution, Term, Value, deep};
use std::rc::Rc;

/// Where a round starts.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Position {
    /// `None` for the query.
    pub claim: Option<usize>,
    /// Of the claim's parameters, then of its ghosts.
    pub values: Vec<Term>,
}

#[derive(Clone)]
pub struct Visit {
    pub route: Rc<Route>,
    /// For the route's variables.
    pub(super) values: Vec<Term>,
    /// One for each of the route's exits.
    pub exits: Vec<Position>,
}

/// The way that a visit takes through its round, whatever the values.
#[derive(Default, PartialEq, Eq)]
pub struct Route {
    pub claim: Option<usize>,
    /// Those of the round, then those that were picked on the way, then the open constants.
    vars: Vec<Term>,
    /// Where they hold, this way wins.
    conditions: Vec<Term>,
    /// The calls that each body needs, callers first.
    needs: Map<Option<Call>, Set<Call>>,
    /// The bodies in which the opponent has several values that lead on. Their calls are not followed.
    forks: Set<Option<Call>>,
    /// The calls that enter claims.
    exits: Map<Call, Position>,
}

impl Route {
    /// Whether it is one run that leads on to one claim.
    pub fn leads_on(&self) -> bool {
        self.exits.len() == 1 && self.forks.is_empty() && self.needs.values().all(|calls| calls.len() == 1)
    }

    pub fn has_forks(&self) -> bool {
        !self.forks.is_empty()
    }
}

impl Instance for Visit {
    fn at(&self, substitution: &mut Substitution) -> Visit {
        let values = substitution.apply_all(&self.values);
        let exit = |exit: &Position| Position { claim: exit.claim, values: substitution.apply_all(&exit.values) };
        Visit { route: self.route.clone(), values, exits: self.exits.iter().map(exit).collect() }
    }
}

impl Visit {
    fn substitution(&self) -> Substitution {
        Substitution::new(&self.route.vars, &self.values)
    }

    /// Callers first.
    pub fn inferences(&self) -> Vec<Inference> {
        let mut values = self.substitution();
        let inference = |(caller, calls): (&Option<Call>, &Set<Call>)| {
            Inference { conclusion: caller.clone(), premises: calls.iter().cloned().collect() }.substituted(&mut values)
        };
        self.route.needs.iter().map(inference).collect()
    }

    /// The steps of its one run, as far as there is one, and how that run leaves the round.
    /// Of the query's calls it follows the last, since the assumptions come first.
    pub fn run(&self) -> (Vec<Inference>, Leaving) {
        let (route, mut values, mut steps) = (&*self.route, self.substitution(), Vec::new());
        let mut caller = route.needs.keys()[0].clone();
        loop {
            let calls = &route.needs[&caller];
            if route.forks.contains(&caller) || calls.len() > 1 && caller.is_some() {
                return (steps, Leaving::Forks);
            }
            let Some(callee) = calls.last() else { return (steps, Leaving::Ends) };
            let step = Inference { conclusion: caller, premises: calls.iter().cloned().collect() };
            steps.push(step.substituted(&mut values));
            if let Some(exit) = route.exits.get_index_of(callee) {
                return (steps, Leaving::To(self.exits[exit].clone()));
            }
            caller = Some(callee.clone());
        }
    }

    /// That the route wins at these values, and leads to these exits.
    pub(super) fn condition(&self) -> Term {
        let mut values = self.substitution();
        let mut parts = values.apply_all(&self.route.conditions);
        for (written, exit) in self.route.exits.values().zip(&self.exits) {
            parts.extend(Term::equalities(&values.apply_all(&written.values), &exit.values));
        }
        Term::and(parts)
    }
}

pub enum Leaving {
    To(Position),
    /// The last call holds with no further one.
    Ends,
    /// The opponent has a choice.
    Forks,
}

impl Playbook<'_> {
    pub fn visit(&mut self, position: &Position, oracle: &mut Oracle) -> Result<Visit, Halt> {
        oracle.stop().check()?;
        let round = self.round(position.claim);
        let value = |term: &Term| term.as_value_or_closed_form().expect("a position has values");
        let mut model: Model = round.vars.iter().cloned().zip(position.values.iter().map(value)).collect();
        model.0.extend(self.open.iter().map(|var| (var.clone(), Value::default_of(var.sort()))));
        let route = Route { claim: position.claim, ..Route::default() };
        let mut walk = Walk { round: &round, oracle, model, route, passed: Set::default() };
        walk.body(round.call.clone(), round.root)?;

        let Walk { model, mut route, .. } = walk;
        let exit = |exit: &Position| Ok(Position { claim: exit.claim, values: values_in(&model, &exit.values)? });
        let exits = route.exits.values().map(exit).collect::<Result<_, Halt>>()?;
        route.vars = model.0.keys().cloned().collect();
        Ok(Visit { route: Rc::new(route), values: model.0.values().map(|value| value.to_term()).collect(), exits })
    }
}

/// Invariant: the prover wins at the node that it is given. So the last option needs no test.
struct Walk<'a> {
    round: &'a Round,
    oracle: &'a mut Oracle,
    model: Model,
    route: Route,
    passed: Set<(NodeId, Option<Call>)>,
}

impl Walk<'_> {
    fn body(&mut self, caller: Option<Call>, id: NodeId) -> Result<(), Halt> {
        if self.route.needs.contains_key(&caller) {
            return Ok(());
        }
        self.route.needs.insert(caller.clone(), Set::default());
        self.node(&caller, id)
    }

    fn node(&mut self, caller: &Option<Call>, id: NodeId) -> Result<(), Halt> {
        if !self.passed.insert((id, caller.clone())) {
            return Ok(());
        }
        let round = self.round;
        if !matches!(round.nodes[id], Node::All(_)) {
            let settled = round.formula(id, Reading::Settled);
            if matches!(round.nodes[id], Node::Condition(_)) || self.oracle.holds(&settled, &self.model)? {
                self.route.conditions.push(settled);
                return Ok(());
            }
        }
        deep(|| match &round.nodes[id] {
            Node::Condition(_) => unreachable!("it is settled"),
            Node::All(parts) => parts.iter().try_for_each(|&part| self.node(caller, part)),
            Node::Any(_, parts) => {
                let taken = round.winning_option(id, &mut self.model, self.oracle)?;
                self.node(caller, parts[taken])
            }
            Node::Exists(_, picks) => {
                let taken = round.winning_option(id, &mut self.model, self.oracle)?;
                self.node(caller, picks[taken].then)
            }
            Node::Forall { vars, written, then } => self.opponent(caller, vars, written, *then),
            Node::Unfolded(call, body) => {
                self.route.needs[caller].insert(call.clone());
                self.body(Some(call.clone()), *body)
            }
            Node::Claimed(call, entries) => {
                let entry = &entries[round.winning_option(id, &mut self.model, self.oracle)?];
                self.route.needs[caller].insert(call.clone());
                self.route.conditions.push(entry.holds.clone());
                let values = [&call.args[..], &entry.ghosts].concat();
                self.route.exits.entry(call.clone()).or_insert(Position { claim: Some(entry.claim), values });
                Ok(())
            }
        })
    }

    /// The run goes on only if just one choice of values needs a further call.
    fn opponent(&mut self, caller: &Option<Call>, vars: &[Term], written: &[Term], then: NodeId) -> Result<(), Halt> {
        let settled = self.round.formula(then, Reading::Settled);
        if !self.oracle.extend(&mut self.model, &settled.negated(), vars)? {
            return Err(unspecified());
        }
        let is_forced = is_only_move(vars, written, &settled);
        if !self.oracle.holds(&is_forced, &self.model)? {
            self.route.forks.insert(caller.clone());
            return Ok(());
        }
        self.route.conditions.push(is_forced);
        self.node(caller, then)
    }
}

/// That no values but those of `vars` need a further call.
fn is_only_move(vars: &[Term], written: &[Term], settled: &Term) -> Term {
    let is_same = Term::and(Term::equalities(vars, written));
    Term::forall(written.to_vec(), Term::or([is_same, settled.substitute(vars, written)]))
}
