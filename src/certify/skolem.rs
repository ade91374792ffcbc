//! From values that satisfy a cube to terms that do so in many states.
//!
//! This is model-based projection that keeps its test points: Loos and Weispfenning's for reals, and Cooper's
//! for integers, with `div` for rounding. A linear cube has finitely many results.
//!
//! A record, or an array with few indices, gets a term part by part. A counterexample fixes only the parts that the
//! engine saw, so those get its values, and the others are copied from wherever an equality says.

use crate::logic::{
    Expander, Kind, Linear, Map, Model, Num, Operator, Relation, Rewrite, Sort, Term, Value, all_values, default_value,
    is_enumeration, is_record, is_recursive, only_constructor, solve_by_matching,
};

/// An array with at most so many indices gets a term cell by cell.
const MOST_CELLS: usize = 32;

/// A term for each of `vars`, over the other variables, under which the literals still hold in the model.
pub(super) fn skolem_terms(literals: Vec<Term>, vars: &[Term], model: &Model) -> Map<Term, Term> {
    let (mut terms, literals) = solve_by_matching(&vars.iter().cloned().collect(), literals);
    let open = Vec::from_iter(vars.iter().filter(|var| !terms.contains_key(*var)).cloned());
    let others = by_parts(&literals, &open, model).unwrap_or_else(|| by_test_points(literals, &open, model));
    terms.values_mut().for_each(|term| *term = term.substitute_from(&others));
    terms.extend(others);
    terms
}

/// Puts a new variable for each field or cell, and finds terms for those. `None` if no variable has such parts.
fn by_parts(literals: &[Term], vars: &[Term], model: &Model) -> Option<Map<Term, Term>> {
    let present = Term::free_vars_of(literals);
    let (mut wholes, mut unknowns, mut extended) = (Map::default(), Vec::new(), model.clone());
    for var in vars {
        match parts(&value_of(var, model)).filter(|_| present.contains(var)) {
            Some(values) => {
                let new = Vec::from_iter(part_sorts(var).into_iter().map(|sort| Term::var("part", sort)));
                extended
                    .0
                    .extend(new.iter().zip(values).filter_map(|(part, value)| Some((part.clone(), value.as_value()?))));
                unknowns.extend_from_slice(&new);
                wholes.insert(var.clone(), assembled(var.sort(), new));
            }
            None => unknowns.push(var.clone()),
        }
    }
    if wholes.is_empty() {
        return None;
    }
    if wholes.keys().any(|var| var.sort().as_array().is_some()) {
        // Which cells a store leaves alone depends on its index.
        let indices = unknowns.extract_if(.., |var| is_enumeration(var.sort()) && vars.contains(var));
        wholes.extend(indices.map(|index| (index.clone(), value_of(&index, model))));
    }
    let cube = Term::and(literals.iter().cloned()).substitute_from(&wholes);
    let cube = Expander::default().rewrite(&Term::and(cube.conjuncts().iter().map(part_by_part)));
    let mut terms = skolem_terms(cube.conjuncts(), &unknowns, &extended);
    wholes.values_mut().for_each(|whole| *whole = whole.substitute_from(&terms));
    terms.extend(wholes);
    Some(terms)
}

/// The fields of a record, or the cells of an array with few indices.
fn parts(whole: &Term) -> Option<Vec<Term>> {
    let sort = whole.sort();
    match sort.as_array() {
        Some(array) => Some(all_values(array.index, MOST_CELLS)?.iter().map(|index| whole.select(index)).collect()),
        None if is_record(sort) && !is_recursive(sort) => Some(whole.fields(only_constructor(sort))),
        None => None,
    }
}

fn part_sorts(whole: &Term) -> Vec<Sort> {
    parts(whole).iter().flatten().map(Term::sort).collect()
}

/// The term that has these [`parts`].
fn assembled(sort: Sort, parts: Vec<Term>) -> Term {
    match sort.as_array() {
        Some(array) => {
            default_value(sort).store_all(all_values(array.index, MOST_CELLS).into_iter().flatten().zip(parts))
        }
        None => Term::construct(only_constructor(sort), parts),
    }
}

/// An equality as those of its sides' parts.
fn part_by_part(literal: &Term) -> Term {
    let Kind::Eq(left, right) = literal.kind() else { return literal.clone() };
    parts(left)
        .zip(parts(right))
        .map_or_else(|| literal.clone(), |(left, right)| Term::and(Term::equalities(&left, &right)))
}

fn value_of(var: &Term, model: &Model) -> Term {
    model.get(var).cloned().unwrap_or_else(|| Value::default_of(var.sort())).to_term()
}

/// Eliminates the variables one by one, each by a test point if there is one, and else by its value.
fn by_test_points(mut literals: Vec<Term>, vars: &[Term], model: &Model) -> Map<Term, Term> {
    let mut picked = Vec::new();
    for var in vars.iter().rev() {
        let (about_var, others): (Vec<Term>, Vec<Term>) = literals.into_iter().partition(|part| part.mentions(var));
        let cube = Term::and(about_var);
        let at = |term: &Term| cube.substitute(std::slice::from_ref(var), std::slice::from_ref(term));
        let point = test_point(var, &cube, model).filter(|term| model.truth(&at(term)) == Some(true));
        let term = point.unwrap_or_else(|| value_of(var, model));
        literals = [others, at(&term).conjuncts()].concat();
        picked.push((var.clone(), term));
    }
    // A term may mention the variables that were picked after it.
    let mut closed = Map::default();
    for (var, term) in picked.into_iter().rev() {
        closed.insert(var, term.substitute_from(&closed));
    }
    closed
}

/// A limit on a variable, and its value in the model.
struct Bound {
    term: Term,
    value: Num,
    is_strict: bool,
}

/// The tightest limits that a cube puts on a variable.
#[derive(Default)]
struct Limits {
    exact: Option<Term>,
    lower: Option<Bound>,
    upper: Option<Bound>,
}

fn test_point(var: &Term, cube: &Term, model: &Model) -> Option<Term> {
    if !var.sort().is_numeric() {
        return var.has_theory().then(|| fitting_subterm(var, cube, model))?;
    }
    let (mut limits, mut period) = (Limits::default(), Num::ONE);
    for literal in cube.conjuncts() {
        if let Kind::Atom(relation, sum) = literal.kind()
            && let Some(sum) = linear_in(var, sum, model, &Num::ONE, &mut period)
            && !sum.weight(var).is_zero()
        {
            limits.add(var, *relation, &sum, model)?;
        }
    }
    if let Some(exact) = limits.exact {
        return Some(exact);
    }
    if var.sort() == Sort::Real {
        return Some(real_point(limits.lower, limits.upper));
    }
    // The point next to a bound that has the model's remainders.
    let value = model.number(var)?;
    let (start, offset) = match (limits.lower, limits.upper) {
        (Some(lower), _) => (lower.term, (value - lower.value).rem_euclid(&period)),
        (None, Some(upper)) => (upper.term, -(upper.value - value).rem_euclid(&period)),
        (None, None) => (Term::int(0), value.rem_euclid(&period)),
    };
    Some(&start + &Term::num(offset))
}

/// A term of the cube that satisfies it in the variable's place.
fn fitting_subterm(var: &Term, cube: &Term, model: &Model) -> Option<Term> {
    let mut found = None;
    cube.walk(|term| {
        let fits =
            || model.truth(&cube.substitute(std::slice::from_ref(var), std::slice::from_ref(term))) == Some(true);
        if found.is_none() && term.sort() == var.sort() && !term.is_value() && !term.mentions(var) && fits() {
            found = Some(term.clone());
        }
        found.is_none()
    });
    found
}

fn real_point(lower: Option<Bound>, upper: Option<Bound>) -> Term {
    match (lower, upper) {
        (Some(bound), _) | (_, Some(bound)) if !bound.is_strict => bound.term,
        (Some(lower), Some(upper)) => (&lower.term + &upper.term).scaled(&(Num::ONE / Num::from(2))),
        (Some(lower), None) => &lower.term + &Term::int(1),
        (None, Some(upper)) => &upper.term - &Term::int(1),
        (None, None) => Term::int(0),
    }
}

impl Limits {
    fn add(&mut self, var: &Term, relation: Relation, sum: &Linear, model: &Model) -> Option<()> {
        let (limit, is_lower) = (sum.solved_for(var).into_term(), sum.weight(var).is_positive());
        let (one, is_strict) = (Term::int(1), relation == Relation::Gt);
        let term = match (var.sort(), is_lower, is_strict) {
            (Sort::Real, ..) => limit,
            _ if relation == Relation::Eq => rounded_down(&limit),
            (_, true, true) => &rounded_down(&limit) + &one,
            (_, true, false) => -&rounded_down(&-&limit),
            (_, false, true) => &-&rounded_down(&-&limit) - &one,
            (_, false, false) => rounded_down(&limit),
        };
        if relation == Relation::Eq {
            self.exact.get_or_insert(term);
            return Some(());
        }
        let bound = Bound { value: model.number(&term)?, term, is_strict: is_strict && var.sort() == Sort::Real };
        let tightness = |bound: &Bound| (if is_lower { bound.value.clone() } else { -&bound.value }, bound.is_strict);
        let tightest = if is_lower { &mut self.lower } else { &mut self.upper };
        if tightest.as_ref().is_none_or(|other| tightness(other) < tightness(&bound)) {
            *tightest = Some(bound);
        }
        Some(())
    }
}

/// Stays within the integers if the summands do.
fn rounded_down(number: &Term) -> Term {
    let sum = number.linear();
    if !sum.has_integer_summands() {
        return number.floor();
    }
    let denominator = sum.parts().iter().fold(sum.constant.denominator(), |all, part| all.lcm(&part.1.denominator()));
    number.scaled(&denominator).int_div(&Term::num(denominator))
}

/// The sum with each `div` and `mod` of the variable fixed at the model's remainder, or `None` if the variable
/// is not then linear. `period` grows so that moving the variable by it keeps those remainders.
fn linear_in(var: &Term, sum: &Linear, model: &Model, outer_divisor: &Num, period: &mut Num) -> Option<Linear> {
    let mut result = Linear::from(sum.constant.clone());
    for (summand, weight) in sum.parts() {
        let part = if summand == var || !summand.mentions(var) {
            summand.linear()
        } else {
            let (operator @ (Operator::Div | Operator::Mod), [dividend, divisor]) = summand.as_application()? else {
                return None;
            };
            let divisor = divisor.as_num().filter(|divisor| !divisor.is_zero())?;
            let remainder = model.number(dividend)?.rem_euclid(divisor);
            let all_divisors = outer_divisor * &divisor.abs();
            *period = period.lcm(&all_divisors);
            let dividend = crate::logic::deep(|| linear_in(var, &dividend.linear(), model, &all_divisors, period))?;
            match operator {
                Operator::Div => dividend.offset(&-remainder).scaled(&(&Num::ONE / divisor)),
                _ => Linear::from(remainder),
            }
        };
        result = result.plus_scaled(&part, weight);
    }
    Some(result)
}
