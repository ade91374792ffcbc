//! A strategy: each site's states are cut into cells, and each cell has a value for the site's variable.

use super::board::{Board, Move, Step};
use crate::logic::{Model, Term};
use crate::reason::flow::Edge;

#[derive(Clone, Debug)]
pub(super) struct Cell {
    pub site: usize,
    pub literals: Vec<Term>,
    /// An index into the site's options.
    pub option: usize,
}

#[derive(Debug)]
pub(super) struct Plan {
    pub cells: Vec<Cell>,
    /// For each site, terms over its scope. The site's own variable stands for any viable value.
    pub options: Vec<Vec<Term>>,
}

impl Plan {
    pub fn new(board: &Board) -> Plan {
        let options = board.sites.iter().map(|site| match site.is_boolean() {
            true => vec![Term::bool(true), Term::bool(false)],
            false => vec![site.var.clone()],
        });
        let cells = (0..board.sites.len()).map(|site| Cell { site, literals: Vec::new(), option: 0 });
        Plan { cells: cells.collect(), options: options.collect() }
    }

    pub fn cell_at(&self, site: usize, point: &Model) -> Option<usize> {
        let holds = |literal: &Term| point.truth(literal) == Some(true);
        self.cells.iter().position(|cell| cell.site == site && cell.literals.iter().all(holds))
    }

    /// The cell keeps the states where the atom holds, and a new last cell gets the others.
    pub fn split(&mut self, cell: usize, atom: &Term) {
        let mut other = self.cells[cell].clone();
        other.literals.push(!atom);
        self.cells[cell].literals.push(atom.clone());
        self.cells.push(other);
    }

    /// When the strategy lets a play take the step. Where a cell's value is not viable, any will do.
    pub fn permits(&self, board: &Board, step: &Step) -> Term {
        match step {
            Step::Test(test) => test.clone(),
            Step::Answer(_) => Term::bool(true),
            Step::Choice(site, value) => {
                let own = || self.cells.iter().filter(|cell| cell.site == *site);
                let agrees = |cell: &Cell| {
                    let chosen = &self.options[*site][cell.option];
                    Term::or([value.equals(chosen), board.sites[*site].admits(chosen).negated()])
                };
                match own().next().filter(|first| own().all(|cell| cell.option == first.option)) {
                    Some(uniform) => agrees(uniform),
                    None => Term::or(own().map(|cell| Term::and(cell.literals.iter().cloned().chain([agrees(cell)])))),
                }
            }
        }
    }

    pub fn edge(&self, board: &Board, path: &Move) -> Edge {
        let guard = Term::and(path.steps.iter().rev().map(|step| self.permits(board, step))).nnf().conjuncts();
        Edge { from: path.from, to: path.callee.node, priority: path.callee.priority, guard, args: path.args.clone() }
    }
}
