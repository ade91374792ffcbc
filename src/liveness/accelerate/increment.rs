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
use crate::liveness::shift::Shifts;
use crate::logic::{Kind, Map, Model, Num, Set, Sort, Substitution, Term};
use crate::model::flow::Edge;
use crate::solve::Smt;
use std::sync::Arc;

pub struct ConstantIncrement {
    pub cycle: Arc<Cycle>,
    /// Of each parameter and choice that may move.
    pub increments: Shifts,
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
        let increments = Shifts::new(cycle.variables().filter(|var| !fixed.contains(*var) && !stays(var)));
        let adds_increments = Term::and(Term::equalities(args, &increments.after(1).apply_all(&cycle.params)));
        let steady = [guard.clone(), increments.in_every_turn(&adds_increments).conjuncts()].concat();
        ConstantIncrement { cycle, increments, steady }
    }

    /// Whether every run of the cycle has constant increments.
    pub fn is_exact(&self) -> bool {
        let Cycle { params, edge, choices, .. } = &*self.cycle;
        let adds_number =
            |(param, arg): (&Term, &Term)| param == arg || arg.sort().is_numeric() && (arg - param).as_num().is_some();
        choices.is_empty() && edge.guard.iter().all(Term::is_affine) && params.iter().zip(&edge.args).all(adds_number)
    }

    /// Over the parameters, the choices and the increments: the run never ends.
    pub fn endless(&self) -> Vec<Term> {
        let guard_lasts = self.increments.in_every_turn(&Term::and(self.cycle.edge.guard.iter().cloned()));
        Term::and(self.steady.iter().cloned().chain([guard_lasts])).conjuncts()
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
        let third_turn = self.increments.after(2).apply_all(&self.cycle.edge.guard);
        let moves = self.increments.of_all(&self.cycle.params).into_iter().map(|increment| !increment.equals(&zero));
        let needed = Term::and(self.steady.iter().cloned().chain(third_turn).chain([Term::or(moves)]));
        if !Simplex::of([&needed]).is_feasible() {
            return Ok(None);
        }
        // Small increments skip the fewest states.
        let is_small =
            |increment: &Term| Term::and([increment.at_most(&Term::int(1)), increment.at_least(&Term::int(-1))]);
        let vars = Vec::from_iter(self.increments.unknowns().cloned());
        let (small, still) = (vars.iter().map(is_small), vars.iter().map(|increment| increment.equals(&zero)));
        let found = smt.scoped(|smt| {
            smt.assert(&needed);
            model_preferring(preferences.into_iter().chain(small).chain(still).collect(), &vars, smt)
        });
        Ok(found?.map(|model| self.repeated(id, &model)))
    }

    fn repeated(&self, id: TransitionId, model: &Model) -> SymbolicTransition {
        let (increment, turns, cycle) = (self.increments.values(model), Term::var("turns", Sort::Int), &self.cycle);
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
