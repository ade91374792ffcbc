//! Steps that can be taken in every turn, while each number moves by a constant from one turn to the next.
//!
//! A comparison `sum >= 0` holds in every turn if it holds in the first, and the sum's own shift is not negative. A
//! formula does so if the same comparisons make it true in every turn. This is the linear case of Leike and Heizmann,
//! "Geometric Nontermination Arguments" (2018), for any Boolean structure.

use crate::logic::{Kind, Linear, Map, Model, Relation, Term, deep};
use crate::model::system::Extent;

/// A larger conditional number must stay the same in every turn.
const LARGEST_SHIFTED_CONDITIONAL: usize = 200;

/// For each variable of a state, its shift. `None` if it is no number, or may not move.
type StateShifts = [Option<Term>];

/// That two states move alike.
pub(super) fn agree(some: &StateShifts, others: &StateShifts) -> Term {
    Term::and(some.iter().flatten().zip(others.iter().flatten()).map(|(one, other)| one.equals(other)))
}

/// The state one turn later.
pub(super) fn shifted(state: &[Term], shifts: &StateShifts) -> Vec<Term> {
    state.iter().zip(shifts).map(|(var, shift)| shift.as_ref().map_or(var.clone(), |by| var + by)).collect()
}

pub(super) fn extent_in(model: &Model, shifts: &StateShifts) -> Extent {
    Extent::Shifts(shifts.iter().map(|shift| Some(model.get(shift.as_ref()?)?.to_term())).collect())
}

#[derive(Default)]
pub(super) struct Shifts {
    /// For each numeric variable, the variable for its shift.
    shifts: Map<Term, Term>,
    lasting: Map<(Term, bool), Term>,
}

impl Shifts {
    /// `None` unless the variable is a number.
    pub fn of(&mut self, var: &Term) -> Option<Term> {
        var.sort().is_numeric().then(|| self.shifts.entry(var.clone()).or_insert_with(|| var.fresh_copy()).clone())
    }

    /// Implies that the formula holds after any number of shifts.
    pub fn in_every_turn(&mut self, formula: &Term) -> Term {
        self.lasts(formula, true)
    }

    fn lasts(&mut self, formula: &Term, positive: bool) -> Term {
        let key = (formula.clone(), positive);
        if let Some(known) = self.lasting.get(&key) {
            return known.clone();
        }
        let lasting = deep(|| match formula.kind() {
            Kind::Not(inner) => self.lasts(inner, !positive),
            Kind::And(parts) => Term::junction(positive, parts.iter().map(|part| self.lasts(part, positive))),
            Kind::Or(parts) => Term::junction(!positive, parts.iter().map(|part| self.lasts(part, positive))),
            Kind::Ite(test, yes, no) => {
                let case = |(holds, taken)| Term::and([self.lasts(test, holds), self.lasts(taken, positive)]);
                Term::or([(true, yes), (false, no)].map(case))
            }
            Kind::Atom(Relation::Eq, sum) if !positive => {
                Term::or([sum.clone(), -sum].map(|side| self.lasts(&Term::atom(Relation::Gt, side), true)))
            }
            Kind::Atom(..) if !positive => self.lasts(&!formula, true),
            Kind::Atom(relation, sum) => {
                let mut conditions = vec![formula.clone()];
                let shift = self.shift_of(sum, &mut conditions);
                let of_shift = if *relation == Relation::Eq { Relation::Eq } else { Relation::Ge };
                conditions.push(Term::atom(of_shift, shift));
                Term::and(conditions)
            }
            _ => Term::and([if positive { formula.clone() } else { !formula }, self.stays(formula)]),
        });
        self.lasting.insert(key, lasting.clone());
        lasting
    }

    /// By how much a sum moves, given the conditions that this adds.
    fn shift_of(&mut self, sum: &Linear, conditions: &mut Vec<Term>) -> Linear {
        let shift = |(summand, weight): &(Term, _)| (self.shift_of_summand(summand, conditions), Clone::clone(weight));
        Linear::weighted(Vec::from_iter(sum.parts().iter().map(shift)))
    }

    fn shift_of_summand(&mut self, summand: &Term, conditions: &mut Vec<Term>) -> Term {
        match summand.kind() {
            Kind::Var { .. } => self.of(summand).expect("a number"),
            Kind::Ite(test, yes, no) if summand.size() <= LARGEST_SHIFTED_CONDITIONAL => {
                conditions.push(Term::or([true, false].map(|holds| self.lasts(test, holds))));
                let [yes, no] = [yes, no].map(|branch| self.shift_of(&branch.linear(), conditions).into_term());
                Term::ite(test, &yes, &no)
            }
            _ => {
                conditions.push(self.stays(summand));
                Term::int(0)
            }
        }
    }

    /// That none of the term's variables moves.
    fn stays(&mut self, term: &Term) -> Term {
        Term::and(term.free_vars().iter().filter_map(|var| Some(self.of(var)?.equals(&Term::int(0)))))
    }
}
