//! Finds the values of a counterexample.
//!
//! Solvers are poor at finding a value at which a fold has some result. So a list or a tree is first sought among
//! the shallow ones, where the folds unfold completely. And not every model will do: the kernel accepts no value that
//! needs a division by zero to come out well, and an array must be constant but for a few cells.

use crate::base::{Halt, unless_unknown};
use crate::logic::{
    Constructor, Expander, Kind, Op, Operator, Rewrite, Rewriter, Sort, Substitution, Term, default_value, is_recursive,
};
use crate::solve::Smt;

/// How deep the lists and trees are among which a counterexample is sought first.
const DEEPEST_INPUT: usize = 4;
/// A term that stands for all those may be this large.
const LARGEST_INPUT: usize = 300;

/// In how many cells the arrays may differ from a constant one, attempt by attempt.
const CELLS_OF_INPUT: [usize; 4] = [1, 4, 16, 64];

/// A value for each input, such that the formula holds.
pub(super) fn satisfying(formula: &Term, inputs: &[Term], smt: &mut Smt) -> Result<Option<Vec<Term>>, Halt> {
    if formula.may_be_unspecified() {
        let specified = Term::and([formula.clone(), is_specified(formula)]);
        if let Some(values) = unless_unknown(any_values(&specified, inputs, smt), None)? {
            return Ok(Some(values));
        }
    }
    any_values(formula, inputs, smt)
}

fn any_values(formula: &Term, inputs: &[Term], smt: &mut Smt) -> Result<Option<Vec<Term>>, Halt> {
    let is_folded = !formula.folds().is_empty();
    for depth in (0..=DEEPEST_INPUT).take_while(|_| is_folded) {
        let shapes = Vec::from_iter(inputs.iter().map(|input| up_to(depth, input.sort())));
        if shapes.iter().any(|shape| shape.size() > LARGEST_INPUT) {
            break;
        }
        if let Some(values) = of_shapes(formula, inputs, &shapes, smt)? {
            return Ok(Some(values));
        }
    }
    let unshaped = smt.decide(formula, inputs);
    // z3 may have answered with an array that is constant on each of several infinite ranges.
    let has_array = inputs.iter().any(|input| input.sort().as_array().is_some());
    if has_array && smt.solvers().is_z3() && matches!(unshaped, Err(Halt::Unknown(_))) {
        for cells in CELLS_OF_INPUT {
            let shapes = Vec::from_iter(inputs.iter().map(|input| with_cells(cells, input.sort())));
            if let Some(values) = of_shapes(formula, inputs, &shapes, smt)? {
                return Ok(Some(values));
            }
        }
    }
    Ok(unshaped?.map(|model| model.substitution().apply_all(inputs)))
}

/// Values that are instances of the shapes, if the solver finds some.
fn of_shapes(formula: &Term, inputs: &[Term], shapes: &[Term], smt: &mut Smt) -> Result<Option<Vec<Term>>, Halt> {
    let unfolded = Expander::default().rewrite(&Substitution::new(inputs, shapes).apply(formula));
    let model = unless_unknown(smt.decide(&unfolded, &Vec::from_iter(Term::free_vars_of(shapes))), None)?;
    Ok(model.map(|model| model.substitution().apply_all(shapes)))
}

/// That the term's value rests on no division by zero, and on no selector at the wrong constructor.
fn is_specified(term: &Term) -> Term {
    let total = |term: &Term| (!term.may_be_unspecified()).then(|| Term::bool(true));
    let rule = |term: &Term, go: &mut dyn FnMut(&Term) -> Term| {
        let mut conditions = Vec::new();
        term.map_children(|child| {
            conditions.push(go(child));
            child.clone()
        });
        let all = Term::and(conditions);
        match (term.kind(), term.as_application()) {
            (Kind::And(parts), _) => Term::or(parts.iter().map(|part| Term::and([go(part), !part])).chain([all])),
            (Kind::Or(parts), _) => Term::or(parts.iter().map(|part| Term::and([go(part), part.clone()])).chain([all])),
            (Kind::Ite(test, yes, no), _) => Term::and([go(test), Term::ite(test, &go(yes), &go(no))]),
            (Kind::Bind(_, vars, _), _) => Term::forall(vars.clone(), all),
            (_, Some((Operator::Div | Operator::Mod | Operator::Quotient, [_, divisor]))) => {
                Term::and([all, !divisor.equals(&Term::int(0))])
            }
            (_, Some((Operator::Theory(Op::Field(owner, _)), [value]))) => Term::and([all, value.is_made_by(owner)]),
            _ => all,
        }
    };
    Rewriter::new(&total, &rule).rewrite(term)
}

/// A term over new variables that can be any array which is constant but for so many cells.
fn with_cells(cells: usize, sort: Sort) -> Term {
    let Some(array) = sort.as_array() else { return Term::var("part", sort) };
    let element = || Term::var("element", array.element);
    let constant = Term::theory(Op::Constant(sort), vec![element()]);
    (0..cells).fold(constant, |below, _| below.store(&Term::var("index", array.index), &element()))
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
