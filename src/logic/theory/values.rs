//! Some values of a sort.

use crate::base::tuples_within;
use crate::kernel;
use crate::logic::{Constructor, Map, Num, Op, Sort, Term, deep, lower};

/// `false`, zero, or a small value made of those.
pub fn default_value(sort: Sort) -> Term {
    built(sort, &mut Map::default()).expect("every sort has a value")
}

/// `known` has `None` for the sorts that are being built, which a finite value must avoid.
fn built(sort: Sort, known: &mut Map<Sort, Option<Term>>) -> Option<Term> {
    let datatype = match sort {
        Sort::Bool => return Some(Term::bool(false)),
        Sort::Int | Sort::Real => return Some(Term::int(0)),
        Sort::BitVec(width) => return Some(Term::bits(&Num::ZERO, width)),
        Sort::Array(array) => return Some(Term::theory(Op::Constant(sort), vec![built(array.element, known)?])),
        Sort::Datatype(datatype) => datatype,
        // No value names an element of a sort of unknown size, so a variable stands in.
        Sort::Declared(declared) => {
            return Some(lower(&kernel::Term::with_serial("any".into(), sort, declared.serial())));
        }
        Sort::Parameter(_) => unreachable!("no term has this sort"),
    };
    if let Some(value) = known.get(&sort) {
        return value.clone();
    }
    known.insert(sort, None);
    let mut constructors = Vec::from_iter(datatype.constructors());
    constructors.sort_by_key(|constructor| constructor.variant().fields.len());
    let value = constructors.into_iter().find_map(|constructor| {
        let fields = constructor.field_sorts().into_iter().map(|field| deep(|| built(field, known)));
        Some(Term::construct(constructor, fields.collect::<Option<_>>()?))
    });
    match &value {
        Some(_) => known.insert(sort, value.clone()),
        None => known.swap_remove(&sort),
    };
    value
}

/// Every value of the sort, unless there are more than `most`.
pub fn all_values(sort: Sort, most: usize) -> Option<Vec<Term>> {
    let values = match sort {
        Sort::Bool => vec![Term::bool(false), Term::bool(true)],
        Sort::BitVec(width) => {
            let count = 1_i64.checked_shl(width).filter(|&count| count > 0 && count as usize <= most)?;
            (0..count).map(|value| Term::bits(&value.into(), width)).collect()
        }
        Sort::Datatype(datatype) if !super::is_recursive(sort) => {
            let each = datatype.constructors().map(|constructor| deep(|| all_made_by(constructor, most)));
            each.collect::<Option<Vec<_>>>()?.concat()
        }
        Sort::Array(array) => deep(|| all_arrays(sort, array.index, array.element, most))?,
        Sort::Int | Sort::Real | Sort::Datatype(_) | Sort::Declared(_) | Sort::Parameter(_) => return None,
    };
    (values.len() <= most).then_some(values)
}

fn all_arrays(sort: Sort, index: Sort, element: Sort, most: usize) -> Option<Vec<Term>> {
    let elements = all_values(element, most)?;
    let mut arrays = vec![Term::theory(Op::Constant(sort), vec![elements[0].clone()])];
    // With one element there is one array, however many indices there are.
    let indices = if elements.len() == 1 { Vec::new() } else { all_values(index, most)? };
    for index in indices {
        if arrays.len().saturating_mul(elements.len()) > most {
            return None;
        }
        arrays = arrays.iter().flat_map(|array| elements.iter().map(|element| array.store(&index, element))).collect();
    }
    Some(arrays)
}

fn all_made_by(constructor: Constructor, most: usize) -> Option<Vec<Term>> {
    let tuples = tuples_within(constructor.field_sorts().into_iter().map(|sort| all_values(sort, most)), most)?;
    Some(tuples.into_iter().map(|fields| Term::construct(constructor, fields)).collect())
}
