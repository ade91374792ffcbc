//! A game as a transition system. The side that makes all the moves is the *runner*.
//!
//! A state is a node with its arguments, and a step is a call. The goal is where a body holds without a call.
//! The runner wins by reaching the goal, or by an endless run whose lowest recurring priority is even.

use super::TransitionSystem;
use super::one_call::by_one_call;
use super::remainders::with_linear_remainders;
use crate::arith::unquantify::Unquantifier;
use crate::base::{Halt, Stop, unless_unknown};
use crate::game::{Callee, Game, NodeId, PerNode, Priority, Side};
use crate::logic::{Map, Rewrite, Set, Sort, Substitution, Term, default_value, solve_equalities};
use crate::model::Task;

pub struct GameSystem {
    /// In the direction of the calls.
    pub system: TransitionSystem,
    pub runner: Side,
    /// The variable that holds the node's number, unless there is just one node.
    pub(super) location: Option<Term>,
    /// For each node's parameters, the positions of their variables. The others have default values there.
    pub(super) slots: PerNode<Vec<usize>>,
    pub(super) params: PerNode<Vec<Term>>,
    /// The locals that the runner picks, each with the variable that a body binds for it.
    pub(super) picks: Map<Term, Term>,
    /// A local of the step, which numbers its entry in `priorities`.
    pub label: Term,
    /// The runner's and the opponent's. Empty if the runner wins no endless run, and steps then have no label.
    pub priorities: Vec<[Priority; 2]>,
    /// Whether the user's own steps go against the calls, as those of Horn clauses do.
    pub is_backward: bool,
    /// What the user has suggested, as formulas about a state, and the components of suggested measures.
    pub suggested: Vec<Term>,
}

/// Of a call that lies on no cycle. It asks nothing of either side.
const PASSING: [Priority; 2] = [Priority(1), Priority(0)];

impl GameSystem {
    /// With the task's side as the runner. `None` if its opponent has a move.
    pub(in crate::model) fn of(task: &Task, stop: &Stop) -> Result<Option<GameSystem>, Halt> {
        unless_unknown(GameSystem::read(task, stop).map(Some), None)
    }

    fn read(task: &Task, stop: &Stop) -> Result<GameSystem, Halt> {
        let game = task.game;
        let mut unquantifier = Unquantifier::new(task.solvers.lease(stop)?);
        let query = by_one_call(&game.query.with_fewer_quantifiers(), &mut unquantifier)?;
        let bodies = game.nodes.iter().map(|node| by_one_call(&node.body, &mut unquantifier));
        let bodies = bodies.collect::<Result<PerNode<Term>, Halt>>()?;
        if game.nodes.is_empty() || unquantifier.smt.decide(&without_calls(&game.query), &[])?.is_some() {
            return Err(Halt::GaveUp("the query needs no call".into()));
        }
        let mut own = GameSystem::without_formulas(game);

        let component = game.component_numbers();
        let priorities_of = |from: NodeId, callee: Callee| match component[from] == component[callee.node] {
            true => [callee.priority, callee.dual_priority],
            false => PASSING,
        };
        let mut priorities = Set::default();
        for (id, body) in bodies.iter_enumerated() {
            priorities.extend(body.calls().into_iter().map(|(pred, _)| priorities_of(id, pred.into())));
        }
        if priorities.iter().any(|[priority, _]| priority.is_even()) {
            own.priorities = priorities.into_iter().collect();
        }

        let (mut steps, mut goals) = (Vec::new(), Vec::new());
        for (id, node) in game.nodes.iter_enumerated() {
            let mut here = own.renaming(id);
            let is_here = Term::and([own.is_at(id), here.apply(&node.invariant)]);
            let label = |callee| own.is_labelled(priorities_of(id, callee));
            let step = own.with_calls_made(&here.apply(&bodies[id]), &own.system.next, label);
            steps.push(own.normalised(&Term::and([is_here.clone(), step]), &mut unquantifier)?);
            let goal = here.apply(&without_calls(&node.body));
            goals.push(own.normalised(&Term::and([is_here, goal]), &mut unquantifier)?);
        }
        let initial = own.with_calls_made(&query, &own.system.vars, |_| Term::bool(true));
        own.system.initial = own.normalised(&initial, &mut unquantifier)?;
        (own.system.step, own.system.goal) = (Term::or(steps), Term::or(goals));
        own.is_backward = own.priorities.is_empty() && game.is_written_as_derivation();
        own.picks = unquantifier.origins;
        own.suggested = own.suggestions(task);
        Ok(own)
    }

    /// The suggested measures and regions of both sides, over the system's variables.
    fn suggestions(&self, task: &Task) -> Vec<Term> {
        let pieces = [task.game, task.dual].into_iter().flat_map(Game::suggested_pieces);
        let mut found = Vec::new();
        for piece in pieces.filter(|piece| piece.ghosts.is_empty()) {
            let terms = piece.measure.iter().flatten().chain([&piece.region]).filter(|term| !term.has_quantifiers());
            found.extend(self.renaming(piece.node).apply_all(&Vec::from_iter(terms.cloned())));
        }
        found
    }

    /// The nth parameter of a sort has the same variable at every node.
    fn without_formulas(game: &Game) -> GameSystem {
        let mut vars: Map<(Sort, usize), Term> = Map::default();
        let mut slots: PerNode<Vec<usize>> = PerNode::new();
        for node in &game.nodes {
            let mut counts: Map<Sort, usize> = Map::default();
            let slot = |param: &Term| {
                let count = counts.entry(param.sort()).and_modify(|count| *count += 1).or_default();
                let entry = vars.entry((param.sort(), *count));
                let position = entry.index();
                entry.or_insert_with(|| param.fresh_copy());
                position
            };
            slots.push(node.params.iter().map(slot).collect());
        }
        let location = (game.nodes.len() > 1).then(|| Term::var("location", Sort::Int));
        let vars = Vec::from_iter(vars.into_values().chain(location.clone()));
        let (next, [initial, step, goal]) = (vars.iter().map(Term::fresh_copy).collect(), [false; 3].map(Term::bool));
        GameSystem {
            system: TransitionSystem { vars, next, initial, step, goal },
            runner: game.side,
            location,
            slots,
            params: game.nodes.iter().map(|node| node.params.clone()).collect(),
            picks: Map::default(),
            label: Term::var("label", Sort::Int),
            priorities: Vec::new(),
            is_backward: false,
            suggested: Vec::new(),
        }
    }

    /// The system in the direction of the user's own steps.
    pub fn oriented(&self) -> TransitionSystem {
        if self.is_backward { self.system.reversed() } else { self.system.clone() }
    }

    /// That the step's priorities, the runner's and the opponent's, pass the test.
    pub fn has_priorities(&self, test: impl Fn([Priority; 2]) -> bool) -> Term {
        let passing = self.priorities.iter().zip(0..).filter(|(priorities, _)| test(**priorities));
        Term::or(passing.map(|(_, number)| self.label.equals(&Term::int(number))))
    }

    /// Each once, lowest first.
    pub fn opponents_odd_priorities(&self) -> Set<Priority> {
        let mut odd = Set::from_iter(self.priorities.iter().map(|[_, own]| *own).filter(|own| own.is_odd()));
        odd.sort();
        odd
    }

    /// The priorities of a step whose label has this value.
    pub fn priorities_at(&self, label: &Term) -> [Priority; 2] {
        let number = label.as_num().and_then(|number| number.to_i64()).expect("a label's value");
        self.priorities.get(number as usize).copied().unwrap_or(PASSING)
    }

    fn is_labelled(&self, priorities: [Priority; 2]) -> Term {
        if self.priorities.is_empty() { Term::bool(true) } else { self.has_priorities(|own| own == priorities) }
    }

    fn is_at(&self, node: NodeId) -> Term {
        self.location.as_ref().map_or(Term::bool(true), |location| location.equals(&Term::int(node.index() as i64)))
    }

    fn renaming(&self, node: NodeId) -> Substitution {
        let vars = self.slots[node].iter().map(|&slot| self.system.vars[slot].clone());
        self.params[node].iter().cloned().zip(vars).collect()
    }

    /// What each variable is at a node with these arguments.
    pub(super) fn state_of(&self, node: NodeId, args: &[Term]) -> Vec<Term> {
        let mut state = Vec::from_iter(self.system.vars.iter().map(|var| default_value(var.sort())));
        self.slots[node].iter().zip(args).for_each(|(&slot, arg)| state[slot] = arg.clone());
        if self.location.is_some() {
            *state.last_mut().expect("the location") = Term::int(node.index() as i64);
        }
        state
    }

    /// Each call becomes that the variables hold its state. What all calls agree on is said once, outside.
    fn with_calls_made(&self, formula: &Term, vars: &[Term], label: impl Fn(Callee) -> Term) -> Term {
        let equalities = |callee: Callee, args: &[Term]| {
            Set::from_iter(Term::equalities(vars, &self.state_of(callee.node, args)).chain([label(callee)]))
        };
        let all = formula.calls().into_iter().map(|(pred, args)| equalities(pred.into(), args));
        let common = all.reduce(|common, own| common.intersection(&own).cloned().collect()).unwrap_or_default();
        let rest =
            formula.map_calls(|pred, args| Term::and(equalities(pred.into(), args).difference(&common).cloned()));
        Term::and(common.into_iter().chain([rest])).nnf()
    }

    /// Without quantifiers, remainders by a variable, and the locals that an equality defines.
    fn normalised(&self, formula: &Term, unquantifier: &mut Unquantifier) -> Result<Term, Halt> {
        let formula = unquantifier.rewrite(formula)?;
        let locals = self.system.locals_of(&formula).into_iter().filter(|local| *local != self.label).collect();
        let (_, conjuncts) = solve_equalities(&locals, formula.conjuncts());
        Ok(with_linear_remainders(&Term::and(conjuncts)).nnf())
    }
}

/// Where a body holds even if all its calls fail.
fn without_calls(body: &Term) -> Term {
    body.map_calls(|_, _| Term::bool(false)).with_fewer_quantifiers()
}
