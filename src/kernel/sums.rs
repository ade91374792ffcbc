//! Sums over a finite sort, or over a range of integers. To the solver each is an arbitrary number.
//!
//! It is told true facts, all of one form. Some *points* are set apart, and a sum's *rest* is what the other indices add
//! to it. Then one total of rests is at most another, unless its terms are larger at some other index; and it is
//! less, unless all those terms agree. So:
//!
//! - a sum changes by the cells that differ, as its rest is both at most and at least what it was;
//! - a sum of terms that are no smaller is no smaller, and a sum of non-negative terms bounds each;
//! - two counts that exceed the whole share an element.
//!
//! Apart from that, finitely many terms have a least one. A sum over a range is one over all integers, whose terms are zero outside it.

use super::{Kind, Map, Op, Quantifier, Set, Sort, Term};
use std::slice::from_ref;

/// Each attempt tells more. The first tells nothing, the second compares only sums of one term, the third all pairs, and
/// the rest one sum with two.
pub(super) const LAST_ATTEMPT: usize = LEADING_POINTS.len() - 1;
/// By attempt, how many integers from the start of each range are points. A range that short is exact.
const LEADING_POINTS: [i64; 5] = [0, 0, 0, 3, 16];
/// Leaving a fact out can only make the obligation harder.
const MOST_FACTS: usize = 600;

impl Term {
    /// For a sum: a new variable, its term at that index, and the bounds of its range if it has one.
    pub fn as_sum(&self) -> Option<(Term, Term, &[Term])> {
        let Kind::Apply(Op::Sum, args) = self.kind() else { return None };
        let index = Term::var("i", args[0].sort().arguments()[0]);
        let (index, term) = args[0].as_lambda().unwrap_or_else(|| (index.clone(), args[0].selected(&[index])));
        Some((index, term, &args[1..]))
    }

    /// What a sum has at this index.
    pub fn summand(&self, at: &Term) -> Term {
        let (index, term, bounds) = self.as_sum().expect("a sum");
        let term = term.substitute(&[index], from_ref(at));
        if bounds.is_empty() { term } else { Term::of(Op::Ite, [is_within(at, bounds), term, Term::int(0)]) }
    }
}

fn is_within(index: &Term, bounds: &[Term]) -> Term {
    let [low, high] = bounds else { return Term::bool(true) };
    let ends = [(Op::AtMost, [low, index]), (Op::Less, [index, high])];
    Term::of(Op::And, ends.map(|(op, sides)| Term::of(op, sides.map(Term::clone))))
}

/// What its term captures, and its bounds.
fn arguments(sum: &Term) -> impl Iterator<Item = &Term> {
    sum.children()[0].children().iter().chain(&sum.children()[1..])
}

#[derive(Default)]
pub(super) struct Sums {
    /// No binder of the obligation has one of these.
    free: Set<Term>,
    points: Set<Term>,
    /// Each sum, with placeholders for its bound variables; and its value, as a function of those.
    tables: Map<Term, Term>,
    /// Those about which nothing has been told yet.
    new: Vec<Term>,
}

impl Sums {
    pub fn of(formula: &Term, attempt: usize) -> Sums {
        let (mut sums, mut points) = (Sums { free: Term::free_vars([formula]), ..Sums::default() }, Vec::new());
        Term::walk([formula], |term| {
            match term.kind() {
                Kind::Apply(Op::Store, args) => points.push(args[1].clone()),
                Kind::Apply(Op::Sum, _) if attempt > 1 => points.extend(arguments(term).cloned()),
                Kind::Apply(Op::Select, args) if attempt > 1 => points.push(args[1].clone()),
                _ => {}
            }
            true
        });
        sums.add_points(points);
        sums
    }

    fn add_points(&mut self, points: impl IntoIterator<Item = Term>) {
        let is_ground = |point: &Term| self.bound_in([point]).is_empty() && !point.has_sums();
        self.points.extend(Vec::from_iter(points.into_iter().filter(is_ground)));
    }

    fn bound_in<'a>(&self, terms: impl IntoIterator<Item = &'a Term>) -> Vec<Term> {
        Term::free_vars(terms).into_iter().filter(|var| !self.free.contains(var)).collect()
    }

    /// A new arbitrary function.
    fn function(&mut self, params: &[Term], result: Sort) -> Term {
        let function = Term::var("sum", Sort::function(params.iter().map(Term::sort), result));
        self.free.insert(function.clone());
        function
    }

    /// What stands for the sum.
    pub fn value(&mut self, sum: &Term) -> Term {
        let bound = self.bound_in([sum]);
        let placeholder = |(var, number): (&Term, u32)| Term::numbered(u32::MAX - number, var.sort());
        let key = sum.substitute(&bound, &Vec::from_iter(bound.iter().zip(0..).map(placeholder)));
        if !self.tables.contains_key(&key) {
            let table = self.function(&bound, sum.sort());
            self.tables.insert(key.clone(), table);
            self.new.push(sum.clone());
        }
        self.tables[&key].selected(&bound)
    }

    /// About the new sums.
    pub fn facts(&mut self, attempt: usize) -> Vec<Term> {
        let (sums, mut facts) = (std::mem::take(&mut self.new), Vec::new());
        let index_sort = |sum: &Term| sum.children()[0].sort().arguments()[0];
        let operator = |sum: &Term| if let Kind::Apply(op, _) = sum.children()[0].kind() { Some(*op) } else { None };
        let is_idle =
            |sum: &Term| sum.as_sum().is_some_and(|own| matches!(own.1.children(), [_, yes, no] if yes == no));
        let mut comparisons: Vec<[Vec<&Term>; 2]> = Vec::new();
        for (position, sum) in sums.iter().enumerate().filter(|_| attempt > 0) {
            facts.extend(self.range_facts(sum, LEADING_POINTS[attempt]).into_iter().chain(self.least_term(sum)));
            // A test that changes nothing asks only for the least term.
            if attempt == 1 && is_idle(sum) {
                continue;
            }
            comparisons.push([vec![sum], Vec::new()]);
            let earlier = &sums[..position + usize::from(!self.bound_in([sum]).is_empty())];
            for other in earlier.iter().filter(|other| {
                index_sort(other) == index_sort(sum) && (attempt > 1 || operator(other) == operator(sum))
            }) {
                let differing = arguments(sum).zip(arguments(other)).filter(|(ours, theirs)| ours != theirs);
                self.add_points(differing.flat_map(|(ours, theirs)| [ours.clone(), theirs.clone()]));
                comparisons.push([vec![sum], vec![other]]);
            }
        }
        let pairs = Vec::from_iter(
            comparisons.iter().map(|sides| sides.concat()).filter(|pair| pair.len() == 2 && attempt > 2),
        );
        let triples = sums.iter().flat_map(|whole| pairs.iter().map(move |parts| [vec![whole], parts.clone()]));
        let is_useful = |[whole, parts]: &[Vec<&Term>; 2]| {
            index_sort(whole[0]) == index_sort(parts[0]) && !parts.contains(&whole[0])
        };
        comparisons.extend(triples.filter(is_useful).take(MOST_FACTS));
        for [one, other] in comparisons.iter().take(MOST_FACTS) {
            facts.extend([[one, other], [other, one]].map(|sides| self.comparison(sides, index_sort(one[0]))));
        }
        facts
    }

    /// A term that is the same at all indices is taken once for each.
    fn range_facts(&mut self, sum: &Term, leading: i64) -> Option<Term> {
        let Some((index, term, bounds @ [low, high])) = sum.as_sum() else { return None };
        self.add_points((1..=leading).map(|offset| Term::of(Op::Add, [low.clone(), Term::int(offset)])));
        let whole = Term::of(Op::Multiply, [Term::of(Op::Subtract, [high.clone(), low.clone()]), term.clone()]);
        let value = Term::of(Op::Ite, [Term::of(Op::Less, bounds.to_vec()), whole, Term::int(0)]);
        let fact = Term::bind(Quantifier::Forall, self.bound_in([sum]), Term::of(Op::Equal, [sum.clone(), value]));
        (!Term::free_vars([&term]).contains(&index)).then_some(fact)
    }

    /// Of the indices that pass a conditional term's test, one has the least value. In a range, one is the first such.
    fn least_term(&mut self, sum: &Term) -> Option<Term> {
        let (other, term, bounds) = sum.as_sum()?;
        let (Kind::Apply(Op::Ite, _), [test, value, _]) = (term.kind(), term.children()) else { return None };
        let is_useful =
            Term::free_vars([value]).contains(&other) && !term.has_sums() && self.bound_in([sum]).is_empty();
        let least = is_useful.then(|| self.function(&[], other.sort()))?;
        let at_least = |term: &Term| term.substitute(from_ref(&other), from_ref(&least));
        let (passes, values) =
            (Term::of(Op::And, [is_within(&other, bounds), test.clone()]), [at_least(value), value.clone()]);
        let is_first = bounds
            .first()
            .map(|_| Term::of(Op::Less, [other.clone(), least.clone()]).implies(&Term::of(Op::Less, values.clone())));
        let is_least = Term::of(Op::And, [at_least(&passes), Term::of(Op::AtMost, values)].into_iter().chain(is_first));
        Some(Term::bind(Quantifier::Forall, vec![other], passes.implies(&is_least)))
    }

    /// The first side's rests add up to less than the second's, or to the same by the same terms; or else its terms
    /// exceed theirs somewhere.
    fn comparison(&mut self, sides: [&Vec<&Term>; 2], index: Sort) -> Term {
        let apart = |sum: &&Term| {
            let bound = self.bound_in([*sum]);
            sum.substitute(&bound, &Vec::from_iter(bound.iter().map(Term::fresh_copy)))
        };
        let sides = sides.map(|side| Vec::from_iter(side.iter().map(apart)));
        let bound = self.bound_in(sides.iter().flatten());
        let elsewhere = self.function(&bound, index).selected(&bound);
        let points = Vec::from_iter(self.points.iter().filter(|point| point.sort() == index));
        let is_none_of = |at: &Term, others: &[&Term]| {
            Term::of(Op::And, others.iter().map(|&other| Term::of(Op::Equal, [at.clone(), other.clone()]).negation()))
        };
        let rest = |sum: &Term| {
            let once = |(position, &at): (usize, &&Term)| {
                Term::of(Op::Ite, [is_none_of(at, &points[..position]), sum.summand(at), Term::int(0)])
            };
            Term::of(Op::Subtract, [sum.clone(), Term::int(0)].into_iter().chain(points.iter().enumerate().map(once)))
        };
        let totals = |part: &dyn Fn(&Term) -> Term| {
            sides.each_ref().map(|side| Term::of(Op::Add, side.iter().map(part).chain([Term::int(0)])))
        };
        let exceeds = [is_none_of(&elsewhere, &points), Term::of(Op::Greater, totals(&|sum| sum.summand(&elsewhere)))];
        let other = Term::var("other", index);
        let agrees = is_none_of(&other, &points).implies(&Term::of(Op::Equal, totals(&|sum| sum.summand(&other))));
        let all_agree = (!agrees.has_sums()).then(|| Term::bind(Quantifier::Forall, vec![other], agrees));
        let ties = Term::of(Op::And, [Term::of(Op::Equal, totals(&rest))].into_iter().chain(all_agree));
        let alternatives = [Term::of(Op::Less, totals(&rest)), ties, Term::of(Op::And, exceeds)];
        Term::bind(Quantifier::Forall, bound, Term::of(Op::Or, alternatives))
    }
}
