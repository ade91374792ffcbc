//! The ranges of integers that a problem keeps its indices within, such as `0 <= p < N`.

use crate::formats::terms::constant_value;
use crate::kernel::{Kind, Map, Op, Set, Sort, Term};

/// From `low` up to `high`, which is not in it.
#[derive(Clone, Debug)]
pub struct IndexRange {
    pub low: i64,
    /// Over constants.
    pub high: Term,
}

impl IndexRange {
    pub fn bounds(&self) -> [Term; 2] {
        [Term::int(self.low), self.high.clone()]
    }

    /// One for each set of constants that bounds an index from above, with the bounds that are written most often.
    pub fn all_in<'a>(formulas: impl IntoIterator<Item = &'a Term>, constants: &[Term]) -> Vec<IndexRange> {
        let (mut lows, mut highs): (Map<i64, usize>, Map<Term, usize>) = Default::default();
        let (indices, comparisons) = indices_and_comparisons(formulas);
        let is_fixed =
            |term: &Term| term.sort() == Sort::Int && Term::free_vars([term]).iter().all(|var| constants.contains(var));
        let is_index = |term: &Term| indices.contains(term) && !constants.contains(term);
        for (lesser, greater, is_strict) in comparisons {
            if let Some(low) = constant_value(lesser).and_then(|low| low.to_i64()).filter(|_| is_index(greater)) {
                *lows.entry(low.saturating_add(is_strict.into())).or_default() += 1;
            }
            if is_index(lesser) && is_fixed(greater) {
                let high = if is_strict { greater.clone() } else { Term::of(Op::Add, [greater.clone(), Term::int(1)]) };
                *highs.entry(high).or_default() += 1;
            }
        }
        let Some((low, _)) = lows.into_iter().rev().max_by_key(|(_, count)| *count) else { return Vec::new() };
        highs.sort_by_cached_key(|high, count| (!high.has_variables(), std::cmp::Reverse(*count)));
        let mut seen = Set::default();
        let is_new = |high: &Term| seen.insert(Vec::from_iter(Term::free_vars([high])));
        highs.into_keys().filter(is_new).map(|high| IndexRange { low, high }).collect()
    }
}

/// The integer variables that serve as an index; and each pair that is compared, with whether strictly.
fn indices_and_comparisons<'a>(
    formulas: impl IntoIterator<Item = &'a Term>,
) -> (Set<&'a Term>, Vec<(&'a Term, &'a Term, bool)>) {
    let (mut indices, mut comparisons) = (Set::default(), Vec::new());
    Term::walk(formulas, |term| {
        match term.kind() {
            Kind::Apply(Op::Select | Op::Store, args) if args[1].is_var() && args[1].sort() == Sort::Int => {
                indices.insert(&args[1]);
            }
            Kind::Apply(op @ (Op::Less | Op::AtMost), args) => {
                comparisons.extend(args.windows(2).map(|pair| (&pair[0], &pair[1], *op == Op::Less)))
            }
            Kind::Apply(op @ (Op::Greater | Op::AtLeast), args) => {
                comparisons.extend(args.windows(2).map(|pair| (&pair[1], &pair[0], *op == Op::Greater)))
            }
            _ => {}
        }
        true
    });
    (indices, comparisons)
}
