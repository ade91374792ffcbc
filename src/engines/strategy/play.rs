//! Concrete plays along edges, and the bounded search for one that ends in a hazard.

use crate::base::Halt;
use crate::game::{Game, NodeId, Priority};
use crate::logic::{Map, Model, Sort, Substitution, Term};
use crate::reason::flow::Edge;
use crate::smt::Smt;

/// A call with numbers for arguments.
#[derive(Clone, Debug)]
pub(super) struct State {
    pub node: NodeId,
    pub values: Vec<Term>,
    /// That of the call, if it is known.
    pub priority: Option<Priority>,
}

/// For some nodes, states that a winning strategy never enters.
pub(super) type Hazards = Map<NodeId, Term>;

/// The unknown state at one moment.
pub(super) struct Frame {
    pub node: Term,
    pub priority: Term,
    pub params: Map<NodeId, Vec<Term>>,
}

pub(super) fn number(index: usize) -> Term {
    Term::int(index as i64)
}

impl Frame {
    pub fn new(game: &Game, nodes: impl IntoIterator<Item = NodeId>) -> Frame {
        let mut params = Map::default();
        for node in nodes {
            params.entry(node).or_insert_with(|| game.nodes[node].params.iter().map(Term::fresh_copy).collect());
        }
        Frame { node: Term::var("node", Sort::Int), priority: Term::var("priority", Sort::Int), params }
    }

    pub fn is_at(&self, node: NodeId) -> Term {
        self.node.equals(&number(node.index()))
    }

    /// That the state is in the node's region.
    pub fn is_in(&self, game: &Game, node: NodeId, region: &Term) -> Term {
        let values = self.params.get(&node);
        values.map_or(Term::bool(false), |values| Term::and([self.is_at(node), game.nodes[node].at(region, values)]))
    }

    /// That the edge leads here from the frame `before`; and its guard, in the same variables.
    pub fn arrival(&self, game: &Game, edge: &Edge, before: Option<&Frame>) -> (Term, Vec<Term>) {
        let source = before.zip(edge.from);
        let choices = Vec::from_iter(edge.choices(game.params(edge.from)));
        let values = source.map_or(&[][..], |(before, from)| &before.params[&from]);
        let values = Vec::from_iter(values.iter().cloned().chain(choices.iter().map(Term::fresh_copy)));
        let mut renaming = Substitution::new(&[game.params(edge.from), &choices].concat(), &values);
        let (guard, args) = (renaming.apply_all(&edge.guard), renaming.apply_all(&edge.args));
        let passed = Term::equalities(&self.params[&edge.to], &args);
        let ends = [self.is_at(edge.to), self.priority.equals(&number(edge.priority.0))];
        let start = source.map(|(before, from)| before.is_at(from));
        (Term::and(start.into_iter().chain(ends).chain(guard.iter().cloned()).chain(passed)), guard)
    }

    pub fn vars(&self) -> impl Iterator<Item = Term> {
        [&self.node, &self.priority].into_iter().chain(self.params.values().flatten()).cloned()
    }

    pub fn state(&self, model: &Model) -> Option<State> {
        let index = |var: &Term| usize::try_from(model.number(var)?.to_i64()?).ok();
        let node = NodeId::new(index(&self.node)?);
        let values = self.params.get(&node)?.iter().map(|param| Some(model.get(param)?.to_term()));
        Some(State { node, values: values.collect::<Option<_>>()?, priority: index(&self.priority).map(Priority) })
    }
}

/// A shortest play from the query into a hazard, if it has at most `longest` states.
pub(super) fn reach(
    game: &Game,
    edges: &[&Edge],
    hazards: &Hazards,
    longest: usize,
    smt: &mut Smt,
) -> Result<Option<Vec<State>>, Halt> {
    let mut frames: Vec<Frame> = Vec::new();
    let mut smt = smt.solvers().lease(smt.stop())?;
    while frames.len() < longest && !hazards.is_empty() {
        let before = frames.last();
        let is_open = |edge: &&&Edge| match (edge.from, before) {
            (Some(from), Some(before)) => before.params.contains_key(&from),
            (from, before) => from.is_none() && before.is_none(),
        };
        let frame = Frame::new(game, edges.iter().filter(is_open).map(|edge| edge.to));
        smt.assert(&Term::or(edges.iter().filter(is_open).map(|edge| frame.arrival(game, edge, before).0)));
        let ends = Term::or(hazards.iter().map(|(&node, hazard)| frame.is_in(game, node, hazard)));
        frames.push(frame);
        if let Some(model) = smt.find(&ends, &Vec::from_iter(frames.iter().flat_map(Frame::vars)))? {
            return Ok(frames.iter().map(|frame| frame.state(&model)).collect());
        }
    }
    Ok(None)
}
