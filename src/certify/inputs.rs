//! Finds the values of a counterexample.
//!
//! Solvers are poor at finding a value at which a fold has some result. So a list or a tree is first sought among
//! the shallow ones, where the folds unfold completely.

use crate::base::tuning::certify::{DEEPEST_INPUT, LARGEST_INPUT};
use crate::base::{Halt, unless_unknown};
use crate::logic::{Constructor, Expander, Rewrite, Sort, Substitution, Term, default_value, is_recursive};
use crate::smt::Smt;

/// A value for each input, such that the formula holds.
pub(super) fn satisfying(formula: &Term, inputs: &[Term], smt: &mut Smt) -> Result<Option<Vec<Term>>, Halt> {
    let is_folded = !formula.folds().is_empty();
    for depth in (0..=DEEPEST_INPUT).take_while(|_| is_folded) {
        let shapes = Vec::from_iter(inputs.iter().map(|input| up_to(depth, input.sort())));
        if shapes.iter().any(|shape| shape.size() > LARGEST_INPUT) {
            break;
        }
        let unfolded = Expander::default().rewrite(&Substitution::new(inputs, &shapes).apply(formula));
        if let Some(model) = unless_unknown(smt.decide(&unfolded, &Vec::from_iter(Term::free_vars_of(&shapes))), None)?
        {
            return Ok(Some(model.substitution().apply_all(&shapes)));
        }
    }
    Ok(smt.decide(formula, inputs)?.map(|model| model.substitution().apply_all(inputs)))
}

/// A term over new variables that can be any value with recursive constructors nested at most so deep.
fn up_to(depth: usize, sort: Sort) -> Term {
    let Some(datatype) = sort.as_datatype().filter(|_| is_recursive(sort)) else { return Term::var("part", sort) };
    let made_by = |constructor: Constructor| {
        let field = |field: Sort| Some(up_to(depth.checked_sub(usize::from(is_recursive(field)))?, field));
        Some(Term::construct(constructor, constructor.field_sorts().into_iter().map(field).collect::<Option<_>>()?))
    };
    let either = |one: Term, other: Term| Term::ite(&Term::var("choice", Sort::Bool), &one, &other);
    datatype.constructors().filter_map(made_by).reduce(either).unwrap_or_else(|| default_value(sort))
}
