//! How far sums reach along the path of a clause that one model takes.
//!
//! Bounding the whole path at once saves the solver from crossing it a point at a time.

use crate::arith::Simplex;
use crate::arith::project::implicant;
use crate::logic::{Kind, Linear, Model, Num, Term};

pub(super) struct Path<'a> {
    model: &'a Model,
    /// `None` where a linear relaxation would say too little.
    relaxation: Option<Simplex>,
}

impl<'a> Path<'a> {
    pub fn new(formula: &Term, model: &'a Model) -> Path<'a> {
        let literals = implicant(formula, model).filter(|_| !formula.is_nonlinear());
        Path { model, relaxation: literals.map(|literals| Simplex::of(literals.iter().chain(&ranges(&literals)))) }
    }

    /// `None` if the sum is unbounded.
    pub fn maximum(&mut self, sum: &Linear) -> Option<Num> {
        match &mut self.relaxation {
            Some(simplex) => simplex.lower_bound(&-sum).map(|least| -least),
            None => self.model.evaluator().sum(sum),
        }
    }
}

/// Linear facts about the quotients and remainders.
fn ranges(literals: &[Term]) -> Vec<Term> {
    let mut facts = Vec::new();
    Term::walk_all(literals, |term| {
        if let Kind::Div(dividend, divisor) | Kind::Mod(dividend, divisor) = term.kind() {
            let remainder = match term.kind() {
                Kind::Div(..) => dividend - &(term * divisor),
                _ => term.clone(),
            };
            facts.extend([remainder.at_least(&Term::int(0)), remainder.below(&divisor.abs())]);
        }
        !term.is_affine()
    });
    facts
}
