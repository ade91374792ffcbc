//! Keeps a candidate clear of all combinations of decisions that have failed.

use super::candidate::CandidateStrategy;
use super::conflict::Decision;
use super::graph::{ChoiceId, MoveGraph};
use super::verifier::Nogood;
use super::{separate, skolem};
use crate::base::Halt;
use crate::logic::{Map, Sort, Term};
use crate::solve::Smt;
use std::hash::Hash;

pub(super) struct Learner {
    pub candidate: CandidateStrategy,
    nogoods: Vec<Nogood>,
    /// New values and new cells take turns, since either can go on for ever where the other is needed.
    splits_next: bool,
}

impl Learner {
    pub fn new(graph: &MoveGraph) -> Learner {
        Learner { candidate: CandidateStrategy::new(graph), nogoods: Vec::new(), splits_next: false }
    }

    /// Changes the candidate to one that no nogood forbids. Tells whether there is one.
    pub fn learn(&mut self, nogood: Nogood, graph: &MoveGraph, smt: &mut Smt) -> Result<bool, Halt> {
        self.nogoods.push(nogood);
        while let Some(conflict) = self.select(smt)? {
            let order = [self.splits_next, !self.splits_next];
            let refines =
                |&splits: &bool| if splits { self.split(graph, &conflict) } else { self.add_option(graph, &conflict) };
            let Some(has_split) = order.into_iter().find(refines) else { return Ok(false) };
            self.splits_next = !has_split;
        }
        Ok(true)
    }

    /// Forgets what more effort might yet prove. Tells whether there was any.
    pub fn forget_uncertain(&mut self) -> bool {
        let count = self.nogoods.len();
        self.nogoods.retain(|nogood| nogood.is_certain);
        self.nogoods.len() < count
    }

    /// Gives the cells options that respect all nogoods, changing few. Else returns nogoods that conflict.
    fn select(&mut self, smt: &mut Smt) -> Result<Option<Vec<usize>>, Halt> {
        let CandidateStrategy { cells, options } = &mut self.candidate;
        let selectors = Vec::from_iter(cells.iter().map(|_| Term::var("option", Sort::Int)));
        let has = |cell: usize, option: usize| selectors[cell].equals(&Term::int(option as i64));
        let forbids = |nogood: &Nogood| Term::or(nogood.decisions.iter().map(|taken| !has(taken.cell, taken.option)));
        let mut smt = smt.solvers().lease(smt.stop())?;
        for (index, cell) in cells.iter().enumerate() {
            smt.assert(&Term::or((0..options[cell.choice].len()).map(|option| has(index, option))));
        }
        // The nogoods are hard constraints. That a cell keeps its option is soft, and comes after them.
        let mut assumptions = Vec::from_iter(self.nogoods.iter().map(forbids));
        assumptions.extend(cells.iter().enumerate().map(|(index, cell)| has(index, cell.option)));
        while !smt.check_assuming(&assumptions)? {
            let core = smt.core()?;
            match core.last() {
                Some(&last) if last >= self.nogoods.len() => drop(assumptions.remove(last)),
                _ => return Ok(Some(core)),
            }
        }
        let model = smt.model(&selectors)?;
        for (cell, selector) in cells.iter_mut().zip(&selectors) {
            cell.option = model.number(selector).and_then(|option| option.to_i64()).unwrap_or(0) as usize;
        }
        Ok(None)
    }

    /// The decisions of the conflicting nogoods, the latest first.
    fn grouped<K: Hash + Eq>(&self, conflict: &[usize], key: fn(&Decision) -> K) -> Map<K, Vec<&Decision>> {
        let mut groups: Map<K, Vec<&Decision>> = Map::default();
        for decision in conflict.iter().rev().flat_map(|&nogood| &self.nogoods[nogood].decisions) {
            groups.entry(key(decision)).or_default().push(decision);
        }
        groups
    }

    /// Gives a new option to one choice point, and rather to one that is late in the plays and has few.
    fn add_option(&mut self, graph: &MoveGraph, conflict: &[usize]) -> bool {
        let guess = |(lateness, (choice, failures)): (usize, (ChoiceId, Vec<&Decision>))| {
            let known = &self.candidate.options[choice];
            let guess = skolem::guess(&graph.choices[choice], known, &failures)?;
            Some(((!guess.is_informed, lateness + known.len()), choice, guess.term))
        };
        let guesses = self.grouped(conflict, |decision| decision.choice).into_iter().enumerate().filter_map(guess);
        let Some((_, choice, term)) = guesses.min_by_key(|(cost, ..)| *cost) else { return false };
        log::debug!("choice point {choice:?} may take {term:?}");
        self.candidate.options[choice].push(term);
        true
    }

    /// Splits the cell in which the failures of different options lie most clearly apart.
    fn split(&mut self, graph: &MoveGraph, conflict: &[usize]) -> bool {
        let separator = |(cell, failures): (usize, Vec<&Decision>)| {
            Some((cell, separate::best_separator(&graph.choices[self.candidate.cells[cell].choice], &failures)?))
        };
        let separators = self.grouped(conflict, |decision| decision.cell).into_iter().filter_map(separator);
        let Some((cell, separator)) = separators.max_by_key(|(_, separator)| separator.merit) else { return false };
        log::debug!("splitting {:?} by {separator:?}", self.candidate.cells[cell]);
        let other = self.candidate.cells.len();
        self.candidate.split(cell, &separator.atom);
        // A real loss stays one in the half where it happened. A failed proof says nothing of either half.
        self.nogoods.retain(|nogood| nogood.is_certain || nogood.decisions.iter().all(|taken| taken.cell != cell));
        for decision in self.nogoods.iter_mut().flat_map(|nogood| &mut nogood.decisions) {
            if decision.cell == cell && decision.point.truth(&separator.atom) != Some(true) {
                decision.cell = other;
            }
        }
        true
    }
}
