//! How many values a sort has, and those of a small one.

use crate::kernel::graph::closure;
use crate::kernel::{Constructor, Op, Sort, Term};
use crate::syntax::deep;

/// A declared sort counts as countable. No formula tells it from a countable one.
pub fn is_countable(sort: Sort) -> bool {
    let is_small = |part: &Sort| match part {
        Sort::Array(array) => array.index.is_finite(),
        _ => *part != Sort::Real,
    };
    closure([sort], Sort::parts).iter().all(is_small)
}

/// `None` if there are more than `most`, or if they are arrays or of a declared sort.
pub(super) fn values_of(sort: Sort, most: usize) -> Option<Vec<Term>> {
    let values = match sort {
        Sort::Bool => vec![Term::bool(false), Term::bool(true)],
        Sort::BitVec(width) => {
            let count = 2_usize.checked_pow(width).filter(|&count| count <= most)?;
            (0..count as i64).map(|value| Term::number(value.into(), sort)).collect()
        }
        Sort::Datatype(datatype) if sort.is_finite() => {
            let made_by = |made: Constructor| {
                let fields = deep(|| tuples_of(&made.field_sorts(), most))?;
                Some(Vec::from_iter(fields.into_iter().map(|fields| Term::of(Op::Construct(made), fields))))
            };
            datatype.constructors().map(made_by).collect::<Option<Vec<_>>>()?.concat()
        }
        _ => return None,
    };
    (values.len() <= most).then_some(values)
}

/// The same for tuples with a value of each sort.
pub fn tuples_of(sorts: &[Sort], most: usize) -> Option<Vec<Vec<Term>>> {
    sorts.iter().try_fold(vec![Vec::new()], |tuples: Vec<Vec<Term>>, &sort| {
        let values = values_of(sort, most / tuples.len())?;
        let extended = |tuple: &Vec<Term>, value: &Term| [&tuple[..], std::slice::from_ref(value)].concat();
        Some(tuples.iter().flat_map(|tuple| values.iter().map(|value| extended(tuple, value))).collect())
    })
}
