//! Writes out a quantifier over a few values, so that a model with an array over its processes is the same game as one
//! with a variable for each.
//!
//! ```text
//! forall p: Proc. pc[p] = idle => P(pc[p := busy])    becomes    (pc[p1] = idle => P(pc[p1 := busy])) and …
//! ```

use crate::base::{Halt, Stop};
use crate::game::Game;
use crate::logic::{Kind, Quantifier, Relation, Sort, Term, all_values, is_enumeration};
use std::slice::from_ref;

/// The most values of one variable.
const MOST_VALUES: usize = 32;
/// The most of an integer, whose range is less likely to be a list of processes.
const MOST_INTEGERS: i64 = 8;
/// The most subterms that one binder may come to.
const LARGEST_EXPANSION: usize = 200_000;

impl Game {
    pub(super) fn expand_binders(&mut self, stop: &Stop) -> Result<(), Halt> {
        let rewrite = |formula: &Term| {
            let is_affected = |term: &Term| term.has_quantifiers() && term.has_theory();
            formula.rewrite(is_affected, |term, go| expanded(&term.map_children(go)))
        };
        self.rewrite_bodies(stop, rewrite)
    }
}

fn expanded(formula: &Term) -> Term {
    let Kind::Bind(quantifier, vars, body) = formula.kind() else { return formula.clone() };
    let size = body.distinct_subterms();
    let (mut cases, mut kept) = (vec![body.clone()], Vec::new());
    for var in vars {
        match listed_values(var, *quantifier, body)
            .filter(|values| values.len() * cases.len() * size <= LARGEST_EXPANSION)
        {
            Some(values) => {
                let instances = |case: &Term| {
                    Vec::from_iter(values.iter().map(|value| case.substitute(from_ref(var), from_ref(value))))
                };
                cases = cases.iter().flat_map(instances).collect();
            }
            None => kept.push(var.clone()),
        }
    }
    if kept.len() == vars.len() {
        return formula.clone();
    }
    // An instance may have made the range of another variable plain.
    let closed = cases.into_iter().map(|case| expanded(&Term::bind(*quantifier, kept.clone(), case)));
    Term::junction(*quantifier == Quantifier::Forall, closed)
}

/// `None` unless listing them pays. A move's own variable is listed only where it picks a cell.
pub fn listed_values(var: &Term, quantifier: Quantifier, body: &Term) -> Option<Vec<Term>> {
    let is_index = || Term::accesses([body]).iter().any(|(_, index)| index.mentions(var));
    match var.sort() {
        Sort::Int if is_index() || body.has_theory() && !body.has_calls() => integers_in_range(var, quantifier, body),
        sort if is_enumeration(sort) && (!body.has_calls() || is_index()) => all_values(sort, MOST_VALUES),
        _ => None,
    }
}

/// Those outside which the body does not matter.
fn integers_in_range(var: &Term, quantifier: Quantifier, body: &Term) -> Option<Vec<Term>> {
    let guard = if quantifier == Quantifier::Exists { body.clone() } else { body.negated() };
    let (mut least, mut most) = (None, None::<i64>);
    for conjunct in guard.conjuncts() {
        if let Kind::Atom(Relation::Ge, sum) = conjunct.kind()
            && let [(only, weight)] = sum.parts()
            && only == var
            && let Some(bound) = sum.solved_for(var).constant.to_i64()
        {
            match weight.is_positive() {
                true => least = least.max(Some(bound)),
                false => most = Some(most.map_or(bound, |most| most.min(bound))),
            }
        }
    }
    let (least, most) = least.zip(most)?;
    (most.checked_sub(least)? < MOST_INTEGERS).then(|| (least..=most).map(Term::int).collect())
}
