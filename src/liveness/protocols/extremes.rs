//! That among finitely many processes one has the least number, as the bakery algorithm needs.
//!
//! Every small instance has such a process, so no lemma is learnt for it. The kernel knows it of the terms of a sum. So a
//! proof mentions a sum for each guard of a fair action that compares a number with that of every process.

use crate::formats::terms::sum_of;
use crate::kernel::{Kind, Op, Quantifier, Set, Sort, Term};
use crate::model::first_order::{IndexRange, Watch, conjuncts};
use std::slice::from_ref;

/// Formulas that are true, and mention those sums.
pub(super) fn mentions(watch: &Watch) -> Vec<Term> {
    let guards = Vec::from_iter(watch.steps.iter().flat_map(|step| &step.own.guards));
    let range = IndexRange::all_in(guards.iter().copied(), &watch.protocol.constants).into_iter().next();
    let (mut seen, mut mentions) = (Set::default(), Vec::new());
    Term::walk(watch.steps.iter().flat_map(|step| &step.meets), |term| {
        if let Kind::Bind(quantifier, vars, body) = term.kind()
            && let [process] = &vars[..]
            && let Some(bounds) = if process.sort().is_finite() {
                Some(Vec::new())
            } else {
                range.as_ref().filter(|_| process.sort() == Sort::Int).map(|own| own.bounds().into())
            }
        {
            let terms = keys(process, &body.signed(*quantifier == Quantifier::Exists), watch);
            let is_new = |term: &Term| {
                seen.insert((
                    format!("{term:?}"),
                    Vec::from_iter(Term::free_vars([term]).into_iter().filter(|var| var != process)),
                ))
            };
            let sums = terms.into_iter().filter(is_new).filter_map(|term| sum_of(process, &bounds, &term));
            mentions.extend(sums.filter(Term::has_sums).map(|sum| Term::of(Op::Equal, [sum.clone(), sum])));
        }
        true
    });
    mentions
}

/// For the formula that a process objects: its number, upward and downward, where it may object.
fn keys(process: &Term, objects: &Term, watch: &Watch) -> Vec<Term> {
    let is_symbol = |var: &Term| watch.protocol.constants.contains(var) || watch.protocol.variables.contains(var);
    let is_about_it = |part: &Term| Term::free_vars([part]).iter().all(|var| var == process || is_symbol(var));
    let (own, relative): (Vec<Term>, Vec<Term>) = all_conjuncts(objects).into_iter().partition(is_about_it);
    let mut numbers = Set::default();
    Term::walk(&relative, |term| {
        if let Kind::Apply(Op::Less | Op::AtMost | Op::Greater | Op::AtLeast, sides) = term.kind() {
            numbers.extend(sides.iter().filter(|side| {
                side.sort() == Sort::Int && side.as_selection().1 == from_ref(process) && is_about_it(side)
            }));
        }
        !matches!(term.kind(), Kind::Bind(..))
    });
    // The test changes no value. It tells the kernel among which processes the least is wanted.
    let key = |number: Term| Term::of(Op::Ite, [Term::of(Op::And, own.clone()), number.clone(), number]);
    numbers
        .into_iter()
        .flat_map(|number| [key(number.clone()), key(Term::of(Op::Subtract, [number.clone()]))])
        .collect()
}

/// Also those of a denied implication.
fn all_conjuncts(formula: &Term) -> Vec<Term> {
    let split = |part: Term| match (part.kind(), part.children().first().map(Term::kind)) {
        (Kind::Apply(Op::Not, _), Some(Kind::Apply(Op::Implies, sides))) if sides.len() == 2 => {
            [all_conjuncts(&sides[0]), all_conjuncts(&sides[1].negation())].concat()
        }
        _ => vec![part],
    };
    conjuncts(formula).into_iter().flat_map(split).collect()
}
