//! Which formulas suit the SAT solver. A wrong guess costs time, never an answer.

use super::blast::as_difference;
use crate::logic::{Interval, Kind, Linear, Map, Num, Op, Relation, Set, Sort, Term};

/// Arithmetic on an integer with more values is left to an SMT solver.
const MOST_VALUES: i64 = 16;

/// Whether they are about Booleans, bit-vectors, and integers that are small or are only copied and tested.
/// A term that is no formula, such as the argument of a call, counts as assigned to a variable.
pub fn are_finite(terms: &[&Term]) -> bool {
    let as_formula = |term: &Term| match term.sort() {
        Sort::Bool => term.clone(),
        sort => Term::var("assigned", sort).equals(term),
    };
    let formulas = Vec::from_iter(terms.iter().map(|term| as_formula(term)));
    if formulas.iter().any(|formula| formula.has_quantifiers() || formula.has_calls() || formula.is_nonlinear()) {
        return false;
    }
    let (small, mut all_suit) = (small_variables(&formulas), true);
    Term::walk_all(&formulas, |term| {
        all_suit &= matches!(term.sort(), Sort::Bool | Sort::Int | Sort::BitVec(_))
            && match (term.kind(), term.as_theory()) {
                (Kind::Atom(relation, sum), _) => is_finite_comparison(*relation, sum, &small),
                (_, Some((Op::ToBits(_), [number]))) => !operands([number]).iter().any(|operand| operand.is_var()),
                (Kind::Apply(..), None) => false,
                _ => true,
            };
        all_suit
    });
    all_suit
}

fn is_finite_comparison(relation: Relation, sum: &Linear, small: &Set<Term>) -> bool {
    let operands = operands(sum.terms());
    let variables = Vec::from_iter(operands.iter().filter(|operand| operand.is_var()));
    if operands.iter().any(|operand| operand.as_theory().is_some()) {
        return variables.is_empty();
    }
    let is_arithmetic = operands.iter().any(|operand| matches!(operand.kind(), Kind::Sum(_)) && !operand.is_value());
    let is_copy_or_test = sum.parts().len() == 1 || relation == Relation::Eq && as_difference(sum).is_some();
    let large = Vec::from_iter(variables.into_iter().filter(|var| !small.contains(**var)));
    let is_defined_by_rest = |var: &Term| relation == Relation::Eq && !sum.weight(var).is_zero();
    match large[..] {
        _ if is_copy_or_test && !is_arithmetic => true,
        [] => true,
        [only] => is_defined_by_rest(only),
        _ => false,
    }
}

/// The numbers and those that they are computed from, apart from the tests of conditionals.
fn operands<'a>(numbers: impl IntoIterator<Item = &'a Term>) -> Vec<&'a Term> {
    let mut found = Vec::new();
    Term::walk_all(numbers, |term| {
        let is_number = term.sort().is_numeric();
        found.extend(is_number.then_some(term));
        is_number
    });
    found
}

/// Those that the conjuncts of a formula, or of one of its cases, bound on both sides.
fn small_variables(formulas: &[Term]) -> Set<Term> {
    let mut small = Set::default();
    for case in formulas.iter().flat_map(Term::disjuncts) {
        let mut ranges: Map<Term, Interval> = Map::default();
        for conjunct in case.conjuncts() {
            let Kind::Atom(Relation::Ge, sum) = conjunct.kind() else { continue };
            let [(var, weight)] = sum.parts() else { continue };
            let range = ranges.entry(var.clone()).or_default();
            let end = if weight.is_positive() { &mut range.least } else { &mut range.most };
            *end = Some(&-&sum.constant * weight);
        }
        let is_small = |range: &Interval| match (&range.least, &range.most) {
            (Some(least), Some(most)) => most - least < Num::from(MOST_VALUES),
            _ => false,
        };
        small.extend(ranges.into_iter().filter(|(_, range)| is_small(range)).map(|(var, _)| var));
    }
    small
}
