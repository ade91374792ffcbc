//! Moves the quantifiers that stand around temporal operators to the front of a property.
//!
//! `forall` commutes with `next`, with `all-runs`, and with the first argument of `until`; `exists` with `next` and
//! with the second argument. A quantifier may move only if it arrives as a `forall`.

use super::operators::{Operator, Operators, Temporal};
use crate::kernel::{Kind, Op, Quantifier, Sort, Term};
use crate::syntax::deep;

/// A property that holds for all values of its variables, which keep their values along a run.
pub struct Prenex {
    pub variables: Vec<Term>,
    pub property: Term,
    pub operators: Operators,
}

/// `rename` names each variable that moves. The error is the text of an operator whose quantifier cannot move.
pub fn prenex(property: Term, operators: Operators, rename: &mut dyn FnMut(&str) -> String) -> Result<Prenex, String> {
    if operators.arguments().chain([&property]).all(|formula| operators.first_misplaced(formula).is_none()) {
        return Ok(Prenex { variables: Vec::new(), property, operators });
    }
    let (variables, bound, copies) = Default::default();
    let mut mover = Mover { written: &operators, operators: Operators::default(), rename, variables, bound, copies };
    let property = mover.formula(&property, Some(true))?;
    Ok(Prenex { variables: mover.variables, property, operators: mover.operators })
}

struct Mover<'a> {
    written: &'a Operators,
    operators: Operators,
    rename: &'a mut dyn FnMut(&str) -> String,
    variables: Vec<Term>,
    /// The variables of the quantifiers around the present formula, and what stands for them.
    bound: Vec<Term>,
    copies: Vec<Term>,
}

impl Mover<'_> {
    /// `sign` tells whether the formula stands unnegated. With `None`, no quantifier can move out of it.
    fn formula(&mut self, formula: &Term, sign: Option<bool>) -> Result<Term, String> {
        let Some(operator) = self.written.first_in([formula]) else {
            return Ok(formula.substitute(&self.bound, &self.copies));
        };
        deep(|| match formula.kind() {
            Kind::Var { name, .. } => self.application(&self.written.meanings[formula], sign, name),
            Kind::Bind(quantifier, vars, body) if sign == Some(*quantifier == Quantifier::Forall) => {
                self.under_quantifier(vars, body, sign)
            }
            Kind::Apply(op, args) if op.is_connective() && args.iter().all(|arg| arg.sort() == Sort::Bool) => {
                let part = |(position, arg)| self.formula(arg, sign_of_argument(*op, position + 1 == args.len(), sign));
                Ok(Term::of(*op, args.iter().enumerate().map(part).collect::<Result<Vec<_>, _>>()?))
            }
            _ => Err(operator),
        })
    }

    fn under_quantifier(&mut self, vars: &[Term], body: &Term, sign: Option<bool>) -> Result<Term, String> {
        let (outer, copies) =
            (self.bound.len(), Vec::from_iter(vars.iter().map(|var| Term::var((self.rename)(var.name()), var.sort()))));
        self.variables.extend_from_slice(&copies);
        self.bound.extend_from_slice(vars);
        self.copies.extend(copies);
        let body = self.formula(body, sign);
        self.bound.truncate(outer);
        self.copies.truncate(outer);
        body
    }

    fn application(&mut self, meaning: &Temporal, sign: Option<bool>, text: &str) -> Result<Term, String> {
        let (if_unnegated, if_negated) = (sign.filter(|sign| *sign), sign.filter(|sign| !*sign));
        let (operator, args) = match meaning {
            Temporal::Next(only) => (Operator::Next, vec![(only, sign)]),
            Temporal::AllRuns(only) => (Operator::AllRuns, vec![(only, if_unnegated)]),
            Temporal::Until(meanwhile, goal) => (Operator::Until, vec![(meanwhile, if_unnegated), (goal, if_negated)]),
            Temporal::Previous(only) => (Operator::Previous, vec![(only, None)]),
            Temporal::Since(meanwhile, start) => (Operator::Since, vec![(meanwhile, None), (start, None)]),
        };
        let args = args.into_iter().map(|(arg, sign)| self.formula(arg, sign)).collect::<Result<Vec<_>, _>>()?;
        Ok(self.operators.apply(operator, &args, text))
    }
}

fn sign_of_argument(op: Op, is_last: bool, sign: Option<bool>) -> Option<bool> {
    match op {
        Op::And | Op::Or => sign,
        Op::Implies if is_last => sign,
        Op::Implies | Op::Not => sign.map(|sign| !sign),
        _ => None,
    }
}
