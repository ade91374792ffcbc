//! A path with variables for all that its steps choose, and the condition under which it ends in a fair cycle.

use crate::base::{Halt, Work, unless_unknown};
use crate::game::Priority;
use crate::liveness::shift::Shifts;
use crate::logic::{Model, Set, Substitution, Term};
use crate::model::system::{CycleState, Extent, GameSystem, Lasso, state_in};
use crate::solve::Smt;
use std::sync::Arc;

/// For asking whether a lasso can do without its shifts.
const TIDYING_QUERY: Work = Work(100);

/// Values for both states of a step, for its locals and for its label.
pub(super) type Step = Model;

/// How a cycle's later turns follow from its first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Repetition {
    Exact,
    Shifted,
}

pub(super) struct LassoPath {
    pub game: Arc<GameSystem>,
    /// Each step has shifts of its own, so those of a stem can be zero.
    pub shifts: Shifts,
    /// Those of a [`Step`], their shifts, and the locals of the goal.
    vars: Vec<Term>,
    /// For each step, what stands for `vars` there. Its first state is the last of the step before.
    copies: Vec<Vec<Term>>,
}

/// What a step chooses beside its next state.
pub(super) fn choices_of(game: &GameSystem) -> Vec<Term> {
    let locals = game.system.locals_of(&game.system.step);
    Vec::from_iter(Set::from_iter(locals.into_iter().chain([game.label.clone()])))
}

/// The runner's priority of a step.
pub(super) fn priority_of(step: &Step, game: &GameSystem) -> Priority {
    game.priorities_at(&step.0[&game.label].to_term())[0]
}

/// Whether the runner wins by taking these steps again and again.
pub(super) fn is_fair<'a>(cycle: impl IntoIterator<Item = &'a Step>, game: &GameSystem) -> bool {
    cycle.into_iter().map(|step| priority_of(step, game)).min().is_some_and(Priority::is_even)
}

impl LassoPath {
    /// With no step yet.
    pub fn new(game: &Arc<GameSystem>, repetition: Repetition) -> LassoPath {
        let mut vars = [game.system.both_states(), choices_of(game)].concat();
        let shifts = Shifts::new(vars.iter().filter(|var| repetition == Repetition::Shifted && **var != game.label));
        vars.extend(shifts.unknowns().cloned().chain(game.system.locals_of(&game.system.goal)));
        LassoPath { game: game.clone(), shifts, vars, copies: Vec::new() }
    }

    pub fn extend_to(&mut self, length: usize) {
        let width = self.game.system.vars.len();
        while self.copies.len() < length {
            let reached = self.copies.last().map_or(&[][..], |last| &last[width..2 * width]);
            let fresh = self.vars[reached.len()..].iter().map(Term::fresh_copy);
            self.copies.push(reached.iter().cloned().chain(fresh).collect());
        }
    }

    /// A formula about a step, or about its first state, said of the step at this position.
    pub fn at(&self, position: usize, formula: &Term) -> Term {
        formula.substitute(&self.vars, &self.copies[position])
    }

    /// Puts a formula about a step at each of the first positions.
    pub fn along<'a>(&self, formulas: impl IntoIterator<Item = &'a Term>) -> Term {
        Term::and(formulas.into_iter().enumerate().map(|(position, formula)| self.at(position, formula)))
    }

    /// The first steps of some path that satisfies the solver's assertions and the formula.
    pub fn find(&self, formula: &Term, length: usize, smt: &mut Smt) -> Result<Option<Vec<Step>>, Halt> {
        let copies = &self.copies[..length];
        let model = smt.find(formula, &Vec::from_iter(Set::from_iter(copies.concat())))?;
        let step = |model: &Model, own: &[Term]| {
            self.vars.iter().cloned().zip(own.iter().map(|var| model.0[var].clone())).collect()
        };
        Ok(model.map(|model| copies.iter().map(|own| step(&model, own)).collect()))
    }

    /// A lasso of so many steps, whose stem has at most `longest_stem`. The assertions and `steps` must together imply
    /// that each step can be taken [in every turn](Shifts::in_every_turn).
    pub fn find_lasso(
        &self,
        steps: &Term,
        length: usize,
        longest_stem: usize,
        smt: &mut Smt,
    ) -> Result<Option<Lasso>, Halt> {
        let question = Term::and([steps.clone(), self.ends_in_fair_cycle(length, longest_stem)]);
        let Some(mut found) = self.find(&question, length, smt)? else { return Ok(None) };
        // A run that returns to its state is easier to read.
        let stands_still = Term::and(self.shifts.unknowns().map(|shift| shift.equals(&Term::int(0))));
        if found.iter().any(|step| step.truth(&stands_still) == Some(false)) {
            smt.set_limit(Some(TIDYING_QUERY));
            let tidy = Term::and([question, self.along(vec![&stands_still; length])]);
            found = unless_unknown(self.find(&tidy, length, smt), None)?.unwrap_or(found);
        }
        Ok(self.lasso_of(&found))
    }

    /// That the last steps form a cycle whose lowest priority is even. The formula is linear in the length.
    fn ends_in_fair_cycle(&self, length: usize, longest_stem: usize) -> Term {
        let (game, end) = (&self.game, self.terms_at(length - 1, &self.end_of_step()));
        let next_turn = self.start_of_next_turn();
        let starts_cycle = |position: usize| match position <= longest_stem {
            true => Term::and(Term::equalities(&self.terms_at(position, &next_turn), &end)),
            false => Term::bool(false),
        };
        let links = Vec::from_iter((0..length).map(|position| (starts_cycle(position), self.keeps_shifts(position))));
        let wins_by = |lowest: Priority| {
            let is_allowed = game.has_priorities(|[own, _]| own >= lowest);
            let is_lowest = game.has_priorities(|[own, _]| own == lowest);
            // Of the step at hand: that it lies in the cycle, and that the cycle has had its lowest priority by then.
            let (mut is_in_cycle, mut has_met_lowest) = (Term::bool(false), Term::bool(false));
            for (position, (starts_cycle, keeps_shifts)) in links.iter().enumerate() {
                let goes_on = |earlier: Term| Term::and([earlier, keeps_shifts.clone()]);
                let is_allowed = self.at(position, &is_allowed);
                is_in_cycle = Term::and([is_allowed.clone(), Term::or([starts_cycle.clone(), goes_on(is_in_cycle)])]);
                let meets_lowest = Term::and([is_in_cycle.clone(), self.at(position, &is_lowest)]);
                has_met_lowest = Term::or([meets_lowest, Term::and([is_allowed, goes_on(has_met_lowest)])]);
            }
            has_met_lowest
        };
        let even = Set::from_iter(game.priorities.iter().map(|[own, _]| *own).filter(|own| own.is_even()));
        Term::or(even.into_iter().map(wins_by))
    }

    /// That a step and the one before agree on the shifts of the state between them.
    fn keeps_shifts(&self, position: usize) -> Term {
        let Some(earlier) = position.checked_sub(1) else { return Term::bool(true) };
        let arriving = self.terms_at(earlier, &self.shifts.of_all(&self.game.system.next));
        Term::and(Term::equalities(&arriving, &self.terms_at(position, &self.shifts.of_all(&self.game.system.vars))))
    }

    /// A step's last state, with its shifts. A cycle is closed if that is its first step's [`LassoPath::start_of_next_turn`].
    fn end_of_step(&self) -> Vec<Term> {
        [self.game.system.next.clone(), self.shifts.of_all(&self.game.system.next)].concat()
    }

    /// A step's first state one turn later, with its shifts.
    fn start_of_next_turn(&self) -> Vec<Term> {
        [self.shifts.after(1).apply_all(&self.game.system.vars), self.shifts.of_all(&self.game.system.vars)].concat()
    }

    fn terms_at(&self, position: usize, terms: &[Term]) -> Vec<Term> {
        Substitution::new(&self.vars, &self.copies[position]).apply_all(terms)
    }

    /// Takes the shortest fair cycle at the end of the steps.
    fn lasso_of(&self, steps: &[Step]) -> Option<Lasso> {
        let (game, vars, next_turn) = (&self.game, &self.game.system.vars, self.start_of_next_turn());
        let end = state_in(steps.last()?, &self.end_of_step());
        let closes = Term::and(Term::equalities(&next_turn, &end));
        let start = (0..steps.len())
            .rfind(|&start| steps[start].truth(&closes) == Some(true) && is_fair(&steps[start..], game))?;
        let place = |step: &Step| {
            let shifts = vars.iter().map(|var| Some(step.0[self.shifts.of(var)?].to_term()));
            CycleState {
                state: state_in(step, vars),
                extent: Extent::Shifts(shifts.collect()),
                priority: priority_of(step, game),
            }
        };
        let stem = steps[..start].iter().map(|step| state_in(step, vars));
        Some(Lasso { stem: stem.collect(), cycle: steps[start..].iter().map(place).collect() })
    }
}
