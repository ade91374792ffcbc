//! Carries an atom across one call.
//!
//! Across `P(x + 1)`, where `P` has the parameter `p`, the callee's `p > 5` is pulled back to
//! `x > 4`, and the caller's `x > 0` is restated as `p > 1`.

use super::is_over;
use crate::logic::{Kind, Set, Substitution, Term, solve_equalities};

/// An atom of the callee over the caller's parameters, if it needs no other variable.
/// `call` puts the arguments for the callee's parameters.
pub fn pull_back(atom: &Term, call: &mut Substitution, caller_params: &Set<Term>) -> Option<Term> {
    Some(call.apply(atom)).filter(|before| is_over(before, caller_params))
}

/// The caller's variables as the callee sees them, by solving `parameter = argument` for them.
pub struct View {
    /// From the caller's variables to terms over the stand-ins, as far as there are any.
    definitions: Substitution,
    /// Fresh copies of the callee's parameters, since the caller may use the same variables.
    stand_ins: Set<Term>,
    to_params: Substitution,
}

impl View {
    /// Uses every argument. Also returns the equalities that are left over, such as `p = q` for
    /// `P(x, x)`. They hold at the call, and [`View::restate`] puts them over the parameters.
    pub fn of_call(params: &[Term], args: &[Term]) -> (View, Vec<Term>) {
        let stand_ins: Vec<Term> = params.iter().map(Term::fresh_copy).collect();
        let passed = Term::equalities(&stand_ins, args).collect();
        View::solving(params, stand_ins, &Term::free_vars_of(args), passed)
    }

    /// Like [`View::of_call`], for a call in a clause with these variables. Uses only the affine
    /// arguments, but also the affine `conjuncts` of the clause's constraint.
    pub fn in_clause(params: &[Term], args: &[Term], vars: &Set<Term>, conjuncts: &[Term]) -> (View, Vec<Term>) {
        let stand_ins: Vec<Term> = params.iter().map(Term::fresh_copy).collect();
        let affine = stand_ins.iter().zip(args).filter(|(var, arg)| var.sort().is_numeric() && arg.is_affine());
        let known = conjuncts.iter().filter(|part| matches!(part.kind(), Kind::Atom(..)) && part.is_affine());
        let passed = affine.map(|(var, arg)| var.equals(arg)).chain(known.cloned()).collect();
        View::solving(params, stand_ins, vars, passed)
    }

    fn solving(params: &[Term], stand_ins: Vec<Term>, vars: &Set<Term>, passed: Vec<Term>) -> (View, Vec<Term>) {
        let (definitions, left_over) = solve_equalities(vars, passed);
        let view = View {
            definitions: definitions.into_iter().collect(),
            to_params: Substitution::new(&stand_ins, params),
            stand_ins: stand_ins.into_iter().collect(),
        };
        (view, left_over)
    }

    /// An atom of the caller over the callee's parameters, if they determine it.
    pub fn restate(&mut self, atom: &Term) -> Option<Term> {
        let seen = self.definitions.apply(atom);
        is_over(&seen, &self.stand_ins).then(|| self.to_params.apply(&seen))
    }

    /// The same, but only if the result compares numbers and holds no `ite`.
    pub fn restate_comparison(&mut self, atom: &Term) -> Option<Term> {
        self.restate(atom).filter(|restated| {
            let mut is_plain = matches!(restated.kind(), Kind::Atom(..));
            restated.walk(|term| {
                is_plain &= !matches!(term.kind(), Kind::Ite(..));
                is_plain
            });
            is_plain
        })
    }
}
