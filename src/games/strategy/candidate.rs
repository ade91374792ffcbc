//! A strategy: each choice point's states are cut into cells, and each cell has a value for the choice point's variable.

use super::graph::{ChoiceId, Move, MoveGraph, PathStep, PerChoice};
use crate::logic::{Model, Term};
use crate::model::flow::Edge;

#[derive(Clone, Debug)]
pub(super) struct StrategyCell {
    pub choice: ChoiceId,
    pub literals: Vec<Term>,
    /// An index into the choice point's options.
    pub option: usize,
}

#[derive(Debug)]
pub(super) struct CandidateStrategy {
    pub cells: Vec<StrategyCell>,
    /// For each choice point, terms over its scope. The choice point's own variable stands for any viable value.
    pub options: PerChoice<Vec<Term>>,
}

impl CandidateStrategy {
    /// One cell for each choice point, which takes the first branch or any viable value.
    pub fn new(graph: &MoveGraph) -> CandidateStrategy {
        let options = graph.choices.iter().map(|choice| match choice.is_boolean() {
            true => vec![Term::bool(true), Term::bool(false)],
            false => vec![choice.var.clone()],
        });
        let cells = graph.choices.indices().map(|choice| StrategyCell { choice, literals: Vec::new(), option: 0 });
        CandidateStrategy { cells: cells.collect(), options: options.collect() }
    }

    pub fn cell_at(&self, choice: ChoiceId, point: &Model) -> Option<usize> {
        let holds = |literal: &Term| point.truth(literal) == Some(true);
        self.cells.iter().position(|cell| cell.choice == choice && cell.literals.iter().all(holds))
    }

    /// The cell keeps the states where the atom holds, and a new last cell gets the others.
    pub fn split(&mut self, cell: usize, atom: &Term) {
        let mut other = self.cells[cell].clone();
        other.literals.push(!atom);
        self.cells[cell].literals.push(atom.clone());
        self.cells.push(other);
    }

    /// When the strategy lets a play take the step. Where a cell's value is not viable, any will do.
    pub fn permits(&self, graph: &MoveGraph, step: &PathStep) -> Term {
        match step {
            PathStep::Test(test) => test.clone(),
            PathStep::Answer(_) => Term::bool(true),
            PathStep::Choice(choice, value) => {
                let own = || self.cells.iter().filter(|cell| cell.choice == *choice);
                let agrees = |cell: &StrategyCell| {
                    let chosen = &self.options[*choice][cell.option];
                    Term::or([value.equals(chosen), graph.choices[*choice].admits(chosen).negated()])
                };
                match own().next().filter(|first| own().all(|cell| cell.option == first.option)) {
                    Some(uniform) => agrees(uniform),
                    None => Term::or(own().map(|cell| Term::and(cell.literals.iter().cloned().chain([agrees(cell)])))),
                }
            }
        }
    }

    /// The move, restricted to where the strategy takes it.
    pub fn edge(&self, graph: &MoveGraph, path: &Move) -> Edge {
        let guard = Term::and(path.steps.iter().rev().map(|step| self.permits(graph, step))).nnf().conjuncts();
        Edge { from: path.from, to: path.callee.node, priority: path.callee.priority, guard, args: path.args.clone() }
    }
}
