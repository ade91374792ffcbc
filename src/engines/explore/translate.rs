//! Runs of a cycle that move every variable by the same amount in each turn.
//!
//! Guards are convex, so one that holds in the first and the last turn holds in between. That
//! gives a shortcut for any number of turns, and a test for runs that never end.

use super::step::{Cycle, Repeat, Step};
use crate::base::Halt;
use crate::logic::{Kind, Map, Model, Num, Relation, Set, Sort, Substitution, Term};
use crate::reason::arith::Simplex;
use crate::reason::flow::Edge;
use crate::smt::Smt;
use std::sync::Arc;

pub(super) struct Translation {
    pub cycle: Arc<Cycle>,
    /// A new variable for the shift of each parameter and choice that may move.
    pub shifts: Map<Term, Term>,
    /// The first turn is possible and moves the parameters by their shifts, and so would each later one.
    steady: Vec<Term>,
}

impl Translation {
    pub fn new(cycle: Arc<Cycle>) -> Translation {
        let is_convex = |literal: &&Term| matches!(literal.kind(), Kind::Atom(..)) && literal.is_affine();
        let is_linear = |arg: &&Term| arg.sort() != Sort::Bool && arg.is_affine();
        let Edge { guard, args, .. } = &cycle.edge;
        let fixed: Set<Term> =
            Term::free_vars_of(guard.iter().filter(|l| !is_convex(l)).chain(args.iter().filter(|a| !is_linear(a))));
        let stays = |var: &Term| cycle.params.iter().zip(args).any(|(param, arg)| param == var && arg == var);
        let moving = cycle.variables().filter(|var| var.sort() != Sort::Bool && !fixed.contains(*var) && !stays(var));
        let shifts = moving.map(|var| (var.clone(), Term::var("shift", var.sort()))).collect();
        let mut translation = Translation { steady: guard.clone(), shifts, cycle: cycle.clone() };
        let mut once = translation.after(1);
        for (param, arg) in cycle.params.iter().zip(args) {
            translation.steady.push(arg.equals(&once.apply(param)));
            if is_linear(&arg) || translation.shifts.contains_key(param) {
                let (change, shift) = (&once.apply(arg) - arg, &once.apply(param) - param);
                translation.steady.push(change.equals(&shift));
            }
        }
        translation
    }

    /// Whether every run of the cycle is a translation.
    pub fn is_exact(&self) -> bool {
        let Cycle { params, edge, choices, .. } = &*self.cycle;
        let adds_number =
            |(param, arg): (&Term, &Term)| param == arg || arg.sort() != Sort::Bool && (arg - param).as_num().is_some();
        choices.is_empty() && edge.guard.iter().all(Term::is_affine) && params.iter().zip(&edge.args).all(adds_number)
    }

    fn after(&self, turns: i64) -> Substitution {
        self.shifts.iter().map(|(var, shift)| (var.clone(), var + &shift.scaled(&turns.into()))).collect()
    }

    /// Over the parameters, the choices and the shifts: the run never ends.
    pub fn endless(&self) -> Vec<Term> {
        let mut once = self.after(1);
        let never_falls = |literal: &Term| {
            let Kind::Atom(relation, sum) = literal.kind() else { return None };
            let sum = sum.clone().into_term();
            Some(Term::atom(Relation::Ge.min(*relation), (&once.apply(&sum) - &sum).linear()))
        };
        let trends: Vec<Term> = self.cycle.edge.guard.iter().filter_map(never_falls).collect();
        Term::and(self.steady.iter().cloned().chain(trends)).conjuncts()
    }

    /// A step for any number of turns with some fixed shift, one that suits `wishes` if it can.
    pub fn shortcut(&self, wishes: Vec<Term>, smt: &mut Smt) -> Result<Option<Step>, Halt> {
        let zero = Term::int(0);
        let third_turn = self.after(2).apply_all(&self.cycle.edge.guard);
        let moves =
            self.cycle.params.iter().filter_map(|param| self.shifts.get(param)).map(|shift| !shift.equals(&zero));
        let needed = Term::and(self.steady.iter().cloned().chain(third_turn).chain([Term::or(moves)]));
        if !Simplex::of([&needed]).is_feasible() {
            return Ok(None);
        }
        let is_small = |shift: &Term| Term::and([shift.at_most(&Term::int(1)), shift.at_least(&Term::int(-1))]);
        let (small, still) =
            (self.shifts.values().map(is_small), self.shifts.values().map(|shift| shift.equals(&zero)));
        let vars: Vec<Term> = self.shifts.values().cloned().collect();
        smt.push();
        smt.assert(&needed);
        let found = granting(wishes.into_iter().chain(small).chain(still).collect(), &vars, smt);
        smt.pop();
        Ok(found?.map(|model| self.repeated(&model)))
    }

    pub fn values(&self, model: &Model) -> Map<Term, Num> {
        self.shifts.iter().map(|(var, shift)| (var.clone(), model.number(shift).unwrap_or_default())).collect()
    }

    fn repeated(&self, model: &Model) -> Step {
        let (shift, turns, cycle) = (self.values(model), Term::var("turns", Sort::Int), &self.cycle);
        let last_turn = shifted(&shift, &(&turns - &Term::int(1))).apply_all(&cycle.edge.guard);
        let first_turn = model.substitution().apply_all(&self.steady);
        let guard = Term::and(first_turn.into_iter().chain(last_turn).chain([turns.at_least(&Term::int(1))]));
        let edge =
            Edge { guard: guard.conjuncts(), args: shifted(&shift, &turns).apply_all(&cycle.params), ..cycle.edge };
        let choices = cycle.choices.iter().cloned().chain([turns]).collect();
        Step::new(edge, &cycle.params, choices, Some(Repeat { cycle: cycle.clone(), shift }))
    }
}

/// Each variable after so many turns.
pub(super) fn shifted(shift: &Map<Term, Num>, turns: &Term) -> Substitution {
    shift.iter().map(|(var, amount)| (var.clone(), var + &turns.scaled(amount))).collect()
}

/// A model of the assertions and of as many wishes as is easy. Later wishes are given up first.
fn granting(mut wishes: Vec<Term>, vars: &[Term], smt: &mut Smt) -> Result<Option<Model>, Halt> {
    while !smt.check_assuming(&wishes)? {
        let Some(&last) = smt.core()?.last() else { return Ok(None) };
        wishes.remove(last);
    }
    smt.model(vars).map(Some)
}
