//! Finds the decisions that the prover took in a lost play.

use super::candidate::CandidateStrategy;
use super::graph::{ChoiceId, Move, MoveGraph, PathStep};
use crate::arith::project::{implicant, project};
use crate::arith::without_redundant;
use crate::base::Halt;
use crate::game::{Game, NodeId};
use crate::liveness::accelerate::PlayState;
use crate::logic::{Model, Term};
use crate::model::flow::Edge;
use crate::solve::Smt;

/// What the prover did at one choice point in one play.
#[derive(Clone, Debug)]
pub(super) struct Decision {
    pub choice: ChoiceId,
    pub option: usize,
    /// The cell of the candidate that holds the point.
    pub cell: usize,
    /// Has the choice point's scope and its variable.
    pub point: Model,
    /// Literals over the same variables, under which the rest of the play can be repeated.
    pub cube: Vec<Term>,
}

/// Explains the plays of one candidate strategy.
pub(super) struct ConflictAnalysis<'a> {
    game: &'a Game,
    graph: &'a MoveGraph,
    candidate: &'a CandidateStrategy,
    /// One for each move.
    pub edges: Vec<Edge>,
}

impl<'a> ConflictAnalysis<'a> {
    pub fn new(game: &'a Game, graph: &'a MoveGraph, candidate: &'a CandidateStrategy) -> ConflictAnalysis<'a> {
        ConflictAnalysis {
            game,
            graph,
            candidate,
            edges: graph.moves.iter().map(|path| candidate.edge(graph, path)).collect(),
        }
    }

    /// The decisions from `start`, or from the query, through the states. The last state is lost if `end` holds.
    pub fn play(
        &self,
        start: Option<&PlayState>,
        states: &[PlayState],
        end: &Term,
        smt: &mut Smt,
    ) -> Result<Vec<Decision>, Halt> {
        // Backwards, so that `rest` says from where the remainder of the play can be repeated.
        let (mut decisions, mut rest) = (Vec::new(), end.clone());
        for (index, state) in states.iter().enumerate().rev() {
            let before = if index == 0 { start } else { states.get(index - 1) };
            let from = before.map(|before| before.node);
            let given = equal(self.game.params(from), before.map_or(&[], |before| &before.values));
            let arrives = |edge: &Edge| {
                let fits = edge.to == state.node && state.priority.is_none_or(|priority| priority == edge.priority);
                fits.then(|| equal(&edge.args, &state.values))
            };
            rest = match self.find_move(from, &given, arrives, smt)? {
                Some((path, model)) => self.retrace(path, &model, &rest, &mut decisions),
                None => Term::bool(true),
            };
        }
        Ok(decisions)
    }

    /// The decisions in some step along an edge that was cut from a move.
    pub fn edge(&self, part: &Edge, facts: &Term, smt: &mut Smt) -> Result<Vec<Decision>, Halt> {
        let given = Term::and(part.guard.iter().chain([facts]).cloned());
        let arrives =
            |edge: &Edge| ((edge.to, edge.priority) == (part.to, part.priority)).then(|| equal(&edge.args, &part.args));
        let mut decisions = Vec::new();
        if let Some((path, model)) = self.find_move(part.from, &given, arrives, smt)? {
            self.retrace(path, &model, &Term::bool(true), &mut decisions);
        }
        Ok(decisions)
    }

    /// A move that the candidate permits from a `given` state and that `arrives`, with values for its variables.
    fn find_move(
        &self,
        from: Option<NodeId>,
        given: &Term,
        arrives: impl Fn(&Edge) -> Option<Term>,
        smt: &mut Smt,
    ) -> Result<Option<(&'a Move, Model)>, Halt> {
        let (mut candidates, mut vars) = (Vec::new(), Term::free_vars_of(self.game.params(from)));
        for (path, edge) in self.graph.moves.iter().zip(&self.edges).filter(|(path, _)| path.from == from) {
            let Some(arrival) = arrives(edge) else { continue };
            candidates.push((path, Term::and(edge.guard.iter().cloned().chain([arrival]))));
            for step in &path.steps {
                match step {
                    PathStep::Test(_) => {}
                    PathStep::Answer(answered) => vars.extend(answered.iter().cloned()),
                    PathStep::Choice(choice, _) => drop(vars.insert(self.graph.choices[*choice].var.clone())),
                }
            }
        }
        let taken = Term::and([given.clone(), Term::or(candidates.iter().map(|(_, taken)| taken.clone()))]);
        vars.extend(taken.free_vars());
        let Some(model) = smt.find(&taken, &Vec::from_iter(vars))? else { return Ok(None) };
        let found = candidates.into_iter().find(|(_, taken)| model.truth(taken) == Some(true));
        Ok(found.map(|(path, _)| (path, model)))
    }

    /// Carries `rest` from the move's callee back to its source, and collects the decisions on the way.
    fn retrace(&self, path: &Move, model: &Model, rest: &Term, decisions: &mut Vec<Decision>) -> Term {
        let literals = |formula: &Term| {
            Vec::from_iter(formula.conjuncts().iter().filter_map(|part| implicant(part, model)).flatten())
        };
        let mut cube = literals(&self.game.nodes[path.callee.node].at(rest, &path.args));
        for step in &path.steps {
            if let PathStep::Choice(choice, _) = step {
                decisions.extend(self.decision(*choice, model, &cube));
            }
            cube.extend(literals(&self.candidate.permits(self.graph, step)));
            let bound = match step {
                PathStep::Answer(vars) => &vars[..],
                PathStep::Choice(_, value) if value.is_var() => std::slice::from_ref(value),
                _ => continue,
            };
            cube = project(&cube, bound, model).unwrap_or_default();
        }
        Term::and(without_redundant(&cube, &[]))
    }

    /// `None` if the prover had no choice.
    fn decision(&self, choice: ChoiceId, point: &Model, cube: &[Term]) -> Option<Decision> {
        let own = &self.graph.choices[choice];
        let is_barred = |value: &Term| point.truth(&own.admits(value)) == Some(false);
        if own.is_boolean() && self.candidate.options[choice].iter().any(is_barred) {
            return None;
        }
        let cell = self.candidate.cell_at(choice, point)?;
        Some(Decision {
            choice,
            option: self.candidate.cells[cell].option,
            cell,
            point: point.clone(),
            cube: cube.to_vec(),
        })
    }
}

fn equal(terms: &[Term], values: &[Term]) -> Term {
    Term::and(Term::equalities(terms, values))
}
