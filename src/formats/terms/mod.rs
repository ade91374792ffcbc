//! From s-expressions to the kernel's terms.
//!
//! An [`Env`] holds the declared names, and a [`Scope`] reads terms under local variables.
//! Abbreviations are expanded, and all else stays as it was written.

mod application;
mod constructors;
mod datatypes;
mod env;
mod functions;
mod generic;
mod lambda;
mod operators;
mod recursion;
mod scope;
mod sorts;
mod sums;
mod unknown;
mod values;
mod vectors;
mod views;
mod z3;

pub use env::{Definition, Env, Mark, Symbol};
pub use generic::Generic;
pub use operators::{
    constant_value, is_arithmetic_operator, is_built_in_function, is_operator, operator_names, wrong_count,
};
pub use recursion::RecursiveDefinition;
pub use scope::{Annotation, Scope};
pub use sums::{indicator, sum_of};
pub use values::{is_countable, tuples_of};

use crate::kernel::{Connective, Kind, Op, Pred, Quantifier, Set, Sort, Term};

/// The variables that occur in the terms, free or bound.
pub(super) fn variables<'a>(terms: impl IntoIterator<Item = &'a Term>) -> Set<Term> {
    let mut found = Set::default();
    Term::walk(terms, |term| {
        if term.is_var() {
            found.insert(term.clone());
        }
        term.has_variables()
    });
    found
}

/// The variables that occur inside a number or an argument, where no call may be put.
pub(super) fn embedded_variables(term: &Term) -> Set<Term> {
    let mut embedding = Vec::new();
    Term::walk([term], |part| {
        let embeds = match part.kind() {
            Kind::Apply(op, _) if !op.is_connective() => true,
            kind => part.sort() != Sort::Bool || matches!(kind, Kind::Call(..)),
        };
        if embeds {
            embedding.push(part);
        }
        !embeds
    });
    variables(embedding)
}

/// The distinct calls in a term, from left to right.
pub(super) fn calls(term: &Term) -> Vec<(Pred, &[Term])> {
    let mut found = Vec::new();
    Term::walk([term], |part| {
        if let Kind::Call(pred, args) = part.kind() {
            found.push((*pred, &args[..]));
        }
        part.has_calls()
    });
    found
}

/// A call whose arguments have the sorts of the predicate's parameters, and hold no call.
pub(super) fn call(pred: Pred, args: &[Term]) -> Term {
    let sorts: Vec<Sort> = args.iter().map(Term::sort).collect();
    Term::call(pred, &sorts, args.to_vec()).expect("the arguments hold no call")
}

/// The conjunction of what a translation has gathered: one `and`, with no `true` in it.
pub fn conjunction<'a>(parts: impl IntoIterator<Item = &'a Term>) -> Term {
    let conjuncts = parts.into_iter().flat_map(|part| match part.kind() {
        Kind::Apply(Op::And, inner) => inner,
        _ => std::slice::from_ref(part),
    });
    Term::of(Op::And, conjuncts.filter(|part| !matches!(part.kind(), Kind::Bool(true))).cloned())
}

/// The formula or its negation, and its conjuncts at every depth, each with its sign.
pub(super) fn implied_parts(formula: &Term, holds: bool) -> Set<(Term, bool)> {
    let (mut reached, mut next) = (Set::from_iter([(formula.clone(), holds)]), 0);
    while let Some((part, sign)) = reached.get_index(next).cloned() {
        match part.connective(sign) {
            Connective::Same(inner, sign) => drop(reached.insert((inner, sign))),
            Connective::All(parts) => reached.extend(parts),
            _ => {}
        }
        next += 1;
    }
    reached
}

/// A `forall` over those of the variables that the formula mentions.
pub fn for_all_mentioned(vars: &[Term], formula: &Term) -> Term {
    let free = Term::free_vars([formula]);
    Term::bind(Quantifier::Forall, vars.iter().filter(|var| free.contains(*var)).cloned().collect(), formula.clone())
}

/// The array with this element at these indices, outermost first.
pub fn stored(array: &Term, indices: &[Term], element: Term) -> Term {
    let Some((index, inner)) = indices.split_first() else { return element };
    let element = stored(&array.selected(&indices[..1]), inner, element);
    Term::of(Op::Store, [array.clone(), index.clone(), element])
}

/// The value itself, or the array of this sort that has it in each innermost cell.
pub fn filled(sort: Sort, value: Term) -> Term {
    sort.as_array().map_or(value.clone(), |array| Term::of(Op::Constant(sort), [filled(array.element, value)]))
}
