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

/// For each attempt, how many integers from the start of each range are points. A range that short is exact.
const LEADING_POINTS: [i64; 4] = [0, 0, 3, 16];
pub(super) const LAST_ATTEMPT: usize = LEADING_POINTS.len() - 1;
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
        let term = term.substitute(&[index], std::slice::from_ref(at));
        let [low, high] = bounds else { return term };
        let limits = [Term::of(Op::AtMost, [low.clone(), at.clone()]), Term::of(Op::Less, [at.clone(), high.clone()])];
        Term::of(Op::Ite, [Term::of(Op::And, limits), term, Term::int(0)])
    }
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
    /// At the first attempt the points are only the indices at which a sum may change.
    pub fn of(formula: &Term, attempt: usize) -> Sums {
        let (mut sums, mut points) = (Sums { free: Term::free_vars([formula]), ..Sums::default() }, Vec::new());
        Term::walk([formula], |term| {
            match term.kind() {
                Kind::Apply(Op::Store, args) => points.push(args[1].clone()),
                Kind::Apply(Op::Sum, args) => points.extend(args[0].children().iter().chain(&args[1..]).cloned()),
                Kind::Apply(Op::Select, args) if attempt > 0 => points.push(args[1].clone()),
                _ => {}
            }
            true
        });
        sums.points =
            points.into_iter().filter(|point| sums.bound_in([point]).is_empty() && !point.has_sums()).collect();
        sums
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

    /// About the new sums. The first attempt compares only sums of one term, and the third also one sum with two.
    pub fn facts(&mut self, attempt: usize) -> Vec<Term> {
        let (sums, mut facts) = (std::mem::take(&mut self.new), Vec::new());
        let index_sort = |sum: &Term| sum.children()[0].sort().arguments()[0];
        let operator = |sum: &Term| if let Kind::Apply(op, _) = sum.children()[0].kind() { Some(*op) } else { None };
        let mut comparisons: Vec<[Vec<&Term>; 2]> = Vec::new();
        for (position, sum) in sums.iter().enumerate() {
            comparisons.push([vec![sum], Vec::new()]);
            let is_alike = |other: &&Term| {
                index_sort(other) == index_sort(sum) && (attempt > 0 || operator(other) == operator(sum))
            };
            let earlier = position + usize::from(!self.bound_in([sum]).is_empty());
            comparisons.extend(sums[..earlier].iter().filter(is_alike).map(|other| [vec![sum], vec![other]]));
            facts.extend(self.range_facts(sum, LEADING_POINTS[attempt]).into_iter().chain(self.least_term(sum)));
        }
        let pairs = Vec::from_iter(
            comparisons.iter().map(|sides| sides.concat()).filter(|pair| pair.len() == 2 && attempt > 1),
        );
        let triples = sums.iter().flat_map(|whole| pairs.iter().map(move |parts| [vec![whole], parts.clone()]));
        comparisons
            .extend(triples.filter(|[whole, parts]| index_sort(whole[0]) == index_sort(parts[0])).take(MOST_FACTS));
        for [one, other] in comparisons.iter().take(MOST_FACTS) {
            facts.extend([[one, other], [other, one]].map(|sides| self.comparison(sides, index_sort(one[0]))));
        }
        facts
    }

    /// A term that is the same at all indices is taken once for each.
    fn range_facts(&mut self, sum: &Term, leading: i64) -> Option<Term> {
        let Some((index, term, bounds @ [low, high])) = sum.as_sum() else { return None };
        if self.bound_in(bounds).is_empty() && !low.has_sums() {
            self.points.extend((1..=leading).map(|offset| Term::of(Op::Add, [low.clone(), Term::int(offset)])));
        }
        let whole = Term::of(Op::Multiply, [Term::of(Op::Subtract, [high.clone(), low.clone()]), term.clone()]);
        let value = Term::of(Op::Ite, [Term::of(Op::Less, bounds.to_vec()), whole, Term::int(0)]);
        let fact = Term::bind(Quantifier::Forall, self.bound_in([sum]), Term::of(Op::Equal, [sum.clone(), value]));
        (!Term::free_vars([&term]).contains(&index)).then_some(fact)
    }

    /// Among the terms that are not zero one is least, and in a range it has a first index. A count has no use for that.
    fn least_term(&mut self, sum: &Term) -> Option<Term> {
        let (other, term, bounds) = sum.as_sum()?;
        let is_count = matches!(term.children(), [_, one, zero] if !one.has_variables() && !zero.has_variables());
        let least = Some(self.function(&[], other.sort()))
            .filter(|_| !is_count && !term.has_sums() && self.bound_in([sum]).is_empty())?;
        let (terms, is_zero) = ([&least, &other].map(|at| sum.summand(at)), |term: &Term| {
            Term::of(Op::Equal, [term.clone(), Term::int(0)])
        });
        let is_first = bounds.first().map(|_| Term::of(Op::AtMost, [least.clone(), other.clone()]));
        let ties = Term::of(Op::And, [Term::of(Op::Equal, terms.clone())].into_iter().chain(is_first));
        let is_least = Term::of(
            Op::And,
            [is_zero(&terms[0]).negation(), Term::of(Op::Or, [Term::of(Op::Less, terms.clone()), ties])],
        );
        Some(Term::bind(Quantifier::Forall, vec![other], Term::of(Op::Or, [is_zero(&terms[1]), is_least])))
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
        Term::bind(
            Quantifier::Forall,
            bound,
            Term::of(Op::Or, [Term::of(Op::Less, totals(&rest)), ties, Term::of(Op::And, exceeds)]),
        )
    }
}
