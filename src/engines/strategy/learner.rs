//! Keeps a plan clear of all combinations of decisions that have failed.

use super::blame::Decision;
use super::board::Board;
use super::judge::Lesson;
use super::plan::Plan;
use super::play::number;
use super::{separate, skolem};
use crate::base::Halt;
use crate::logic::{Map, Sort, Term};
use crate::smt::Smt;

pub(super) struct Learner {
    pub plan: Plan,
    lessons: Vec<Lesson>,
    /// New values and new cells take turns, since either can go on for ever where the other is needed.
    splits_next: bool,
}

impl Learner {
    pub fn new(board: &Board) -> Learner {
        Learner { plan: Plan::new(board), lessons: Vec::new(), splits_next: false }
    }

    /// Changes the plan to one that no lesson forbids. Tells whether there is one.
    pub fn learn(&mut self, lesson: Lesson, board: &Board, smt: &mut Smt) -> Result<bool, Halt> {
        self.lessons.push(lesson);
        while let Some(conflict) = self.select(smt)? {
            let order = [self.splits_next, !self.splits_next];
            let refines =
                |&splits: &bool| if splits { self.split(board, &conflict) } else { self.widen(board, &conflict) };
            let Some(has_split) = order.into_iter().find(refines) else { return Ok(false) };
            self.splits_next = !has_split;
        }
        Ok(true)
    }

    /// Forgets what more effort might yet prove. Tells whether there was any.
    pub fn forget_doubts(&mut self) -> bool {
        let count = self.lessons.len();
        self.lessons.retain(|lesson| lesson.is_certain);
        self.lessons.len() < count
    }

    /// Gives the cells options that respect all lessons, changing few. Else returns lessons that conflict.
    fn select(&mut self, smt: &mut Smt) -> Result<Option<Vec<usize>>, Halt> {
        let Plan { cells, options } = &mut self.plan;
        let selectors = Vec::from_iter(cells.iter().map(|_| Term::var("option", Sort::Int)));
        let has = |cell: usize, option: usize| selectors[cell].equals(&number(option));
        let forbids = |lesson: &Lesson| Term::or(lesson.decisions.iter().map(|taken| !has(taken.cell, taken.option)));
        let mut smt = smt.solvers().lease(smt.stop())?;
        for (index, cell) in cells.iter().enumerate() {
            smt.assert(&Term::or((0..options[cell.site].len()).map(|option| has(index, option))));
        }
        let mut wishes = Vec::from_iter(self.lessons.iter().map(forbids));
        wishes.extend(cells.iter().enumerate().map(|(index, cell)| has(index, cell.option)));
        while !smt.check_assuming(&wishes)? {
            let core = smt.core()?;
            match core.last() {
                Some(&last) if last >= self.lessons.len() => drop(wishes.remove(last)),
                _ => return Ok(Some(core)),
            }
        }
        let model = smt.model(&selectors)?;
        for (cell, selector) in cells.iter_mut().zip(&selectors) {
            cell.option = model.number(selector).and_then(|option| option.to_i64()).unwrap_or(0) as usize;
        }
        Ok(None)
    }

    fn grouped(&self, conflict: &[usize], key: fn(&Decision) -> usize) -> Map<usize, Vec<&Decision>> {
        let mut groups: Map<usize, Vec<&Decision>> = Map::default();
        for decision in conflict.iter().rev().flat_map(|&lesson| &self.lessons[lesson].decisions) {
            groups.entry(key(decision)).or_default().push(decision);
        }
        groups
    }

    /// Gives a new option to one site, and rather to one that is late in the plays and has few.
    fn widen(&mut self, board: &Board, conflict: &[usize]) -> bool {
        let guess = |(lateness, (site, failures)): (usize, (usize, Vec<&Decision>))| {
            let known = &self.plan.options[site];
            let guess = skolem::guess(&board.sites[site], known, &failures)?;
            Some(((!guess.is_informed, lateness + known.len()), site, guess.term))
        };
        let guesses = self.grouped(conflict, |decision| decision.site).into_iter().enumerate().filter_map(guess);
        let Some((_, site, term)) = guesses.min_by_key(|(cost, ..)| *cost) else { return false };
        log::debug!("site {site} may take {term:?}");
        self.plan.options[site].push(term);
        true
    }

    /// Splits the cell in which the failures of different options lie most clearly apart.
    fn split(&mut self, board: &Board, conflict: &[usize]) -> bool {
        let cut = |(cell, failures): (usize, Vec<&Decision>)| {
            Some((cell, separate::best_cut(&board.sites[self.plan.cells[cell].site], &failures)?))
        };
        let cuts = self.grouped(conflict, |decision| decision.cell).into_iter().filter_map(cut);
        let Some((cell, cut)) = cuts.max_by_key(|(_, cut)| cut.merit) else { return false };
        log::debug!("splitting {:?} by {cut:?}", self.plan.cells[cell]);
        let other = self.plan.cells.len();
        self.plan.split(cell, &cut.atom);
        self.lessons.retain(|lesson| lesson.is_certain || lesson.decisions.iter().all(|taken| taken.cell != cell));
        for decision in self.lessons.iter_mut().flat_map(|lesson| &mut lesson.decisions) {
            if decision.cell == cell && decision.point.truth(&cut.atom) != Some(true) {
                decision.cell = other;
            }
        }
        true
    }
}
