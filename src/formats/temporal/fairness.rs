//! Fairness as justice conditions.
//!
//! A weakly fair action is taken or disabled, again and again. A strongly fair one is taken again and again, or else the
//! memory says from some point on that it is never enabled. With `:for` that is asked of each value apart: of few by a
//! condition for each, and of many by a [`Checklist`].

use super::tableau::{Cell, Tableau, all, any};
use super::translate::equals;
use super::{Action, Fairness};
use crate::formats::terms::{filled, stored, tuples_of};
use crate::kernel::{Map, Op, Quantifier, Sort, Term};

const MOST_SEPARATE_VALUES: usize = 64;

/// The variables by which the opponent says which step it takes.
pub(super) struct Taken {
    number: Term,
    /// By sorts: the values of the action's `:for` parameters, and the values that it asks to be ticked off.
    values: Map<Vec<Sort>, Vec<Term>>,
    ticked: Map<Vec<Sort>, Vec<Term>>,
}

/// The values that the present round no longer awaits. In each step the opponent may tick off one whose condition holds.
pub(super) struct Checklist {
    pub before: Term,
    pub after: Term,
    pub is_ticked: Term,
    /// If the values may be infinitely many, the variables for one that the prover names.
    pub named: Vec<Term>,
}

impl Checklist {
    /// The list that awaits all values.
    pub fn of_all(&self) -> Term {
        filled(self.before.sort(), Term::bool(false))
    }

    /// The list that awaits only the named value, where there is one.
    pub fn of_named(&self) -> Term {
        stored(
            &filled(self.before.sort(), Term::bool(true)),
            &self.named,
            filled(self.before.selected(&self.named).sort(), Term::bool(false)),
        )
    }
}

fn sorts_of(action: &Action) -> Vec<Sort> {
    action.fair_for.iter().map(Term::sort).collect()
}

fn copies(action: &Action) -> Vec<Term> {
    action.fair_for.iter().map(Term::fresh_copy).collect()
}

impl Taken {
    pub fn new() -> Taken {
        Taken { number: Term::var("action", Sort::Int), values: Map::default(), ticked: Map::default() }
    }

    pub fn variables(&self) -> impl Iterator<Item = Term> {
        [&self.number].into_iter().chain(self.values.values().chain(self.ticked.values()).flatten()).cloned()
    }

    /// That the step is of this action, whose `:for` parameters have these values.
    pub fn is(&self, number: usize, action: &Action, values: &[Term]) -> Term {
        let said = self.values.get(&sorts_of(action)).into_iter().flatten().zip(values);
        all([equals(&self.number, number)]
            .into_iter()
            .chain(said.map(|(var, value)| Term::of(Op::Equal, [var.clone(), value.clone()]))))
    }
}

impl Tableau {
    /// Keeps only the runs that are fair to the action with this number.
    pub fn add_fairness(&mut self, action: &Action, number: usize, taken: &mut Taken) {
        let (Some(fairness), sorts) = (action.fairness, sorts_of(action)) else { return };
        taken.values.entry(sorts.clone()).or_insert_with(|| copies(action));
        match tuples_of(&sorts, MOST_SEPARATE_VALUES) {
            Some(tuples) => {
                for values in tuples {
                    let is_excused = self.excuse(action, fairness, &values, &[]);
                    self.justice.push(any([taken.is(number, action, &values), is_excused]));
                }
            }
            None => {
                let values = copies(action);
                let is_met = any([taken.is(number, action, &values), self.excuse(action, fairness, &values, &values)]);
                self.add_checklist(
                    action,
                    &values,
                    is_met,
                    taken.ticked.entry(sorts).or_insert_with(|| copies(action)),
                );
            }
        }
    }

    /// That the action need not be taken at these values. `indices` are the variables among them.
    fn excuse(&mut self, action: &Action, fairness: Fairness, values: &[Term], indices: &[Term]) -> Term {
        let is_disabled = action.is_enabled_for(&action.fair_for, values).negation();
        if fairness == Fairness::Weak {
            return is_disabled;
        }
        let sort = Sort::function(indices.iter().map(Term::sort), Sort::Bool);
        let [before, after] = [(); 2].map(|()| Term::var(format!("{}.off", action.name), sort));
        let (was_off, is_off) = (before.selected(indices), after.selected(indices));
        let conditions = [was_off.implies(&is_off), is_off.implies(&is_disabled)];
        self.conditions.extend(conditions.map(|condition| Term::bind(Quantifier::Forall, indices.to_vec(), condition)));
        self.memory.push(Cell { before, after, initially: false });
        is_off
    }

    /// Its justice condition holds where each value is ticked off, or meets its own.
    fn add_checklist(&mut self, action: &Action, values: &[Term], is_met: Term, ticked: &[Term]) {
        let before =
            Term::var(format!("{}.met", action.name), Sort::function(values.iter().map(Term::sort), Sort::Bool));
        let (is_ticked, may_tick) =
            (Term::var(format!("{}.ticks", action.name), Sort::Bool), is_met.substitute(values, ticked));
        self.conditions.push(is_ticked.implies(&may_tick));
        // To tick off a value never harms the opponent, so it is spared that choice.
        self.conditions.extend((!may_tick.has_calls()).then(|| may_tick.implies(&is_ticked)));
        self.justice.push(Term::bind(Quantifier::Forall, values.to_vec(), any([before.selected(values), is_met])));
        let after = stored(&before, ticked, any([before.selected(ticked), is_ticked.clone()]));
        let named = if values.iter().all(|value| value.sort().is_finite()) { Vec::new() } else { copies(action) };
        self.checklists.push(Checklist { before, after, is_ticked, named });
    }
}
