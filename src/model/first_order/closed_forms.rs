//! Arrays that a query defines by a formula in the index. No finite instance can give their values.

use crate::kernel::{Kind, Map, Op, Problem, Quantifier, Term};
use crate::logic::lower;

pub fn defines_arrays(problem: &Problem) -> bool {
    let is_definition = |term: &Term| as_array_definition(term).is_some_and(|(_, formula)| !lower(&formula).is_value());
    problem
        .assumptions
        .iter()
        .chain([&problem.goal])
        .any(|formula| formula.has_quantifiers() && formula.count(is_definition) > 0)
}

/// The arrays that the query equates with a formula in the index, each as a `lambda` at the other values.
pub fn defined_arrays(problem: &Problem, values: &Map<Term, Term>) -> Map<Term, Term> {
    let (vars, known): (Vec<Term>, Vec<Term>) = values.clone().into_iter().unzip();
    let mut found = Map::default();
    Term::walk(problem.assumptions.iter().chain([&problem.goal]), |term| {
        if let Some((array, formula)) = as_array_definition(term).filter(|(array, _)| values.contains_key(array)) {
            let value = formula.substitute(&vars, &known);
            let is_needed = Term::free_vars([&value]).is_empty() && !lower(&value).is_value();
            found.extend(is_needed.then_some((array, value)));
        }
        true
    });
    found
}

/// Reads `(= a (lambda ((i Int)) t))` and `(forall ((i Int)) (= (select a i) t))`.
fn as_array_definition(formula: &Term) -> Option<(Term, Term)> {
    let sides = |equation: &Term| match (equation.kind(), equation.children()) {
        (Kind::Apply(Op::Equal, _), [left, right]) => {
            vec![(left.clone(), right.clone()), (right.clone(), left.clone())]
        }
        _ => Vec::new(),
    };
    let Kind::Bind(Quantifier::Forall, vars, body) = formula.kind() else {
        return sides(formula).into_iter().find(|(_, value)| value.as_lambda().is_some());
    };
    sides(body).into_iter().find_map(|(cell, value)| match (cell.kind(), cell.children(), &vars[..]) {
        (Kind::Apply(Op::Select, _), [array, index], [var]) if index == var => {
            Some((array.clone(), Term::lambda(var.clone(), value)?))
        }
        _ => None,
    })
}
