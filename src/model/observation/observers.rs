//! What is observed of a value.

use super::folds::{Feature, Recipe, recursive_groups, size};
use crate::logic::{Fold, Map, Op, Set, Sort, Term, deep, default_value, is_record, is_recursive};

/// Beyond so many observers, the further fields of a datatype that is not recursive are ignored.
const MOST_OBSERVERS_OF_VALUE: usize = 24;

/// The folds that observe each recursive datatype. Other datatypes are observed whole, and arrays not at all.
#[derive(Clone)]
pub struct Observers {
    folds: Map<Sort, Set<Fold>>,
    /// The second argument of the folds that take one. What is proved holds for all its values.
    pub ghost: Term,
    /// Whether every value that a fold is applied to is taken apart by its constructors, and not only those that
    /// meet a tester or a selector.
    pub splits_all: bool,
}

impl Observers {
    /// By the features, and by the user's own folds in the terms.
    pub fn new<'a>(features: &[Feature], terms: impl IntoIterator<Item = &'a Term>) -> Observers {
        let mut folds: Map<Sort, Set<Fold>> = Map::default();
        for (sort, fold) in features.iter().flat_map(Feature::folds) {
            folds.entry(sort).or_default().insert(fold);
        }
        for fold in terms.into_iter().flat_map(Term::folds).filter(|fold| fold.result.is_basic()) {
            if let [subject] = &fold.params[..] {
                folds.entry(subject.sort()).or_default().insert(fold);
            }
        }
        Observers { folds, ghost: Term::var("k", Sort::Int), splits_all: false }
    }

    /// By size.
    pub fn for_termination<'a>(terms: impl IntoIterator<Item = &'a Term>) -> Observers {
        let terms = Vec::from_iter(terms);
        let groups = recursive_groups(Term::theory_sorts(terms.iter().copied()));
        Observers::new(&Vec::from_iter(groups.into_iter().map(|group| Feature { group, recipe: Recipe::Size })), terms)
    }

    /// Boolean and numeric terms about the value.
    pub fn of(&self, value: &Term) -> Vec<Term> {
        let applied = |fold: &Fold| {
            let args = [value, &self.ghost].into_iter().take(fold.params.len());
            Term::theory(Op::Fold(*fold), args.cloned().collect())
        };
        observed(value, &|part| if part == value { self.folds_of(value).map(applied).collect() } else { self.of(part) })
    }

    fn folds_of(&self, value: &Term) -> impl Iterator<Item = &Fold> {
        self.folds.get(&value.sort()).into_iter().flatten()
    }
}

/// The integers in a value, with its size for each part that is recursive.
pub(super) fn numbers_of(value: &Term) -> Vec<Term> {
    let as_integer = |observer: Term| match observer.sort() {
        Sort::Bool => Some(observer.indicator()),
        sort => (sort == Sort::Int).then_some(observer),
    };
    observed(value, &|part| vec![size(part)]).into_iter().filter_map(as_integer).collect()
}

/// The tag and the fields, down to the parts that are basic or recursive. A field of another constructor counts as
/// its sort's default.
fn observed(value: &Term, of_recursive: &dyn Fn(&Term) -> Vec<Term>) -> Vec<Term> {
    let datatype = match value.sort() {
        sort if sort.is_basic() => return vec![value.clone()],
        sort if is_recursive(sort) => return of_recursive(value),
        Sort::Datatype(datatype) => datatype,
        _ => return Vec::new(),
    };
    let mut found = Vec::from_iter((!is_record(value.sort())).then(|| value.tag()));
    for constructor in datatype.constructors() {
        for field in value.fields(constructor) {
            let guarded = |inner: Term| Term::ite(&value.is_made_by(constructor), &inner, &default_value(inner.sort()));
            if found.len() < MOST_OBSERVERS_OF_VALUE {
                found.extend(deep(|| observed(&field, of_recursive)).into_iter().map(guarded));
            }
        }
    }
    found
}
