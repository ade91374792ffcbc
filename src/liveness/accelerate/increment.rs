//! Constant-increment acceleration: the runs of a cycle that add the same vector in each turn.
//!
//! The increments are unknowns, so `x' = x + y` is covered wherever `y` stays, and so is a cycle
//! whose choices can be made to give such a run.
//!
//! ```text
//! cycle:        x < 1000                                  x' = x + 3
//! accelerated:  n >= 1, x < 1000, x + 3(n - 1) < 1000     x' = x + 3n
//! ```

use super::{Cycle, Repetition, SymbolicTransition, TransitionId};
use crate::arith::Simplex;
use crate::base::Halt;
use crate::logic::{Kind, Linear, Map, Model, Num, Relation, Set, Sort, Substitution, Term};
use crate::model::flow::Edge;
use crate::solve::Smt;
use std::sync::Arc;

pub struct ConstantIncrement {
    pub cycle: Arc<Cycle>,
    /// A new variable for the increment of each parameter and choice that may move.
    pub increments: Map<Term, Term>,
    /// The first turn is possible and moves the parameters by their increments, and so would each later one.
    steady: Vec<Term>,
}

impl ConstantIncrement {
    pub fn new(cycle: Arc<Cycle>) -> ConstantIncrement {
        let is_convex = |literal: &&Term| matches!(literal.kind(), Kind::Atom(..)) && literal.is_affine();
        let is_linear = |arg: &&Term| arg.sort().is_numeric() && arg.is_affine();
        let Edge { guard, args, .. } = &cycle.edge;
        // A guard that holds in two turns holds between them only if it is convex along the run.
        // So whatever occurs in another kind of guard, or in a nonlinear argument, must not move.
        let fixed: Set<Term> =
            Term::free_vars_of(guard.iter().filter(|l| !is_convex(l)).chain(args.iter().filter(|a| !is_linear(a))));
        let stays = |var: &Term| cycle.params.iter().zip(args).any(|(param, arg)| param == var && arg == var);
        let moving = cycle.variables().filter(|var| var.sort().is_numeric() && !fixed.contains(*var) && !stays(var));
        let increments = moving.map(|var| (var.clone(), Term::var("increment", var.sort()))).collect();
        let mut result = ConstantIncrement { steady: guard.clone(), increments, cycle: cycle.clone() };
        let mut once = result.after(1);
        for (param, arg) in cycle.params.iter().zip(args) {
            // By induction on the turns: the first adds the increment, and the argument moves with its parameter.
            result.steady.push(arg.equals(&once.apply(param)));
            if is_linear(&arg) || result.increments.contains_key(param) {
                let (change, increment) = (&once.apply(arg) - arg, &once.apply(param) - param);
                result.steady.push(change.equals(&increment));
            }
        }
        result
    }

    /// Whether every run of the cycle has constant increments.
    pub fn is_exact(&self) -> bool {
        let Cycle { params, edge, choices, .. } = &*self.cycle;
        let adds_number =
            |(param, arg): (&Term, &Term)| param == arg || arg.sort().is_numeric() && (arg - param).as_num().is_some();
        choices.is_empty() && edge.guard.iter().all(Term::is_affine) && params.iter().zip(&edge.args).all(adds_number)
    }

    /// Each variable after so many turns, over the unknown increments.
    fn after(&self, turns: i64) -> Substitution {
        self.increments.iter().map(|(var, increment)| (var.clone(), var + &increment.scaled(&turns.into()))).collect()
    }

    /// Over the parameters, the choices and the increments: the run never ends.
    pub fn endless(&self) -> Vec<Term> {
        let mut once = self.after(1);
        let never_falls = |literal: &Term| {
            let Kind::Atom(relation, sum) = literal.kind() else { return None };
            let sum = sum.clone().into_term();
            Some(no_closer_to_failing(*relation, (&once.apply(&sum) - &sum).linear()))
        };
        let trends: Vec<Term> = self.cycle.edge.guard.iter().filter_map(never_falls).collect();
        Term::and(self.steady.iter().cloned().chain(trends)).conjuncts()
    }

    /// A transition for any number of turns with some fixed increment, one that suits `preferences` if it can.
    pub fn accelerate(
        &self,
        id: TransitionId,
        preferences: Vec<Term>,
        smt: &mut Smt,
    ) -> Result<Option<SymbolicTransition>, Halt> {
        let zero = Term::int(0);
        // Acceleration pays only if there can be a third turn, and some parameter moves.
        let third_turn = self.after(2).apply_all(&self.cycle.edge.guard);
        let moves = self
            .cycle
            .params
            .iter()
            .filter_map(|param| self.increments.get(param))
            .map(|increment| !increment.equals(&zero));
        let needed = Term::and(self.steady.iter().cloned().chain(third_turn).chain([Term::or(moves)]));
        if !Simplex::of([&needed]).is_feasible() {
            return Ok(None);
        }
        // Small increments skip the fewest states.
        let is_small =
            |increment: &Term| Term::and([increment.at_most(&Term::int(1)), increment.at_least(&Term::int(-1))]);
        let (small, still) =
            (self.increments.values().map(is_small), self.increments.values().map(|increment| increment.equals(&zero)));
        let vars: Vec<Term> = self.increments.values().cloned().collect();
        let found = smt.scoped(|smt| {
            smt.assert(&needed);
            model_preferring(preferences.into_iter().chain(small).chain(still).collect(), &vars, smt)
        });
        Ok(found?.map(|model| self.repeated(id, &model)))
    }

    /// The increment of each variable in a model.
    pub fn values(&self, model: &Model) -> Map<Term, Num> {
        self.increments
            .iter()
            .map(|(var, increment)| (var.clone(), model.number(increment).unwrap_or_default()))
            .collect()
    }

    fn repeated(&self, id: TransitionId, model: &Model) -> SymbolicTransition {
        let (increment, turns, cycle) = (self.values(model), Term::var("turns", Sort::Int), &self.cycle);
        let last_turn = after_turns(&increment, &(&turns - &Term::int(1))).apply_all(&cycle.edge.guard);
        let first_turn = model.substitution().apply_all(&self.steady);
        let guard = Term::and(first_turn.into_iter().chain(last_turn).chain([turns.at_least(&Term::int(1))]));
        let edge = Edge {
            guard: guard.conjuncts(),
            args: after_turns(&increment, &turns).apply_all(&cycle.params),
            ..cycle.edge
        };
        let choices = cycle.choices.iter().cloned().chain([turns]).collect();
        let repetition = Some(Repetition { cycle: cycle.clone(), increment });
        SymbolicTransition { id, edge, params: cycle.params.clone(), choices, repetition }
    }
}

/// That an atom `sum relation 0` that holds now holds for ever, if each turn adds `change` to its sum.
pub(super) fn no_closer_to_failing(relation: Relation, change: Linear) -> Term {
    match relation {
        Relation::Eq => Term::atom(Relation::Eq, change),
        Relation::Ge | Relation::Gt => Term::atom(Relation::Ge, change),
    }
}

/// Each variable after so many turns.
pub fn after_turns(increment: &Map<Term, Num>, turns: &Term) -> Substitution {
    increment.iter().map(|(var, amount)| (var.clone(), var + &turns.scaled(amount))).collect()
}

/// A model of the assertions and of as many soft constraints as is easy. Later ones are given up first.
fn model_preferring(mut preferences: Vec<Term>, vars: &[Term], smt: &mut Smt) -> Result<Option<Model>, Halt> {
    while !smt.check_assuming(&preferences)? {
        let Some(&last) = smt.core()?.last() else { return Ok(None) };
        preferences.remove(last);
    }
    smt.model(vars).map(Some)
}
