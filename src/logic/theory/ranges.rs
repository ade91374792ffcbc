//! Bounds on the values of terms and folds, by interval arithmetic.

use crate::kernel::graph::closure;
use crate::logic::{Fold, Kind, Map, Num, Op, Operator, Term, deep, lower};

/// For how many rounds the bounds of a fold may move, before those that still do are given up.
const EXACT_RANGE_ROUNDS: usize = 4;

/// `None` is no bound.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Interval {
    pub least: Option<Num>,
    pub most: Option<Num>,
}

impl Interval {
    pub fn between(least: Num, most: Num) -> Interval {
        Interval { least: Some(least), most: Some(most) }
    }

    /// The values of a bit-vector.
    pub fn of_word(width: u32, is_signed: bool) -> Interval {
        let least = if is_signed { -Num::power_of_two(width - 1) } else { Num::ZERO };
        Interval::between(least.clone(), least + Num::power_of_two(width) - Num::ONE)
    }

    /// For [`Interval::of`], where only the values of bit-vectors have bounds.
    pub fn of_conversion(term: &Term) -> Option<Interval> {
        match term.as_theory() {
            Some((Op::ToNat, [word])) => Some(Interval::of_word(word.sort().width()?, false)),
            _ => Some(Interval::default()),
        }
    }

    /// That the number lies within it.
    pub fn contains(&self, number: &Term) -> Term {
        let above = self.least.iter().map(|least| number.at_least(&Term::num(least.clone())));
        Term::and(above.chain(self.most.iter().map(|most| number.at_most(&Term::num(most.clone())))))
    }

    fn join(&self, other: &Interval) -> Interval {
        let least = self.least.clone().zip(other.least.clone()).map(|(a, b)| a.min(b));
        Interval { least, most: self.most.clone().zip(other.most.clone()).map(|(a, b)| a.max(b)) }
    }

    fn plus_scaled(&self, other: &Interval, factor: &Num) -> Interval {
        let (low, high) = if factor.is_negative() { (&other.most, &other.least) } else { (&other.least, &other.most) };
        let end = |own: &Option<Num>, theirs: &Option<Num>| Some(own.as_ref()? + &(theirs.as_ref()? * factor));
        Interval { least: end(&self.least, low), most: end(&self.most, high) }
    }

    /// Of a number, given those of the subterms that it does not look into. `None` if it has no value.
    /// `done` has what is known already, and grows.
    pub fn of(
        term: &Term,
        given: &dyn Fn(&Term) -> Option<Interval>,
        done: &mut Map<Term, Option<Interval>>,
    ) -> Option<Interval> {
        if let Some(known) = done.get(term) {
            return known.clone();
        }
        let mut of = |part: &Term| deep(|| Interval::of(part, given, done));
        let found = match term.kind() {
            Kind::Sum(sum) => {
                let constant = Interval::between(sum.constant.clone(), sum.constant.clone());
                sum.parts()
                    .iter()
                    .try_fold(constant, |total, (part, weight)| Some(total.plus_scaled(&of(part)?, weight)))
            }
            Kind::Ite(_, yes, no) => of(yes).into_iter().chain(of(no)).reduce(|yes, no| yes.join(&no)),
            Kind::Apply(Operator::Mod, args) if args[1].as_num().is_some_and(Num::is_positive) => {
                Some(Interval::between(Num::ZERO, args[1].as_num()? - &Num::ONE))
            }
            Kind::Apply(Operator::Div, args) if args[1].as_num().is_some_and(Num::is_positive) => {
                let (Interval { least, most }, divisor) = (of(&args[0])?, args[1].as_num()?);
                Some(Interval {
                    least: least.map(|end| end.div_euclid(divisor)),
                    most: most.map(|end| end.div_euclid(divisor)),
                })
            }
            _ => given(term),
        };
        done.insert(term.clone(), found.clone());
        found
    }

    /// Of a fold. Together with those of the folds that it uses, it can be proved by induction.
    pub fn of_fold(fold: Fold) -> Interval {
        let is_numeric = |fold: &Fold| fold.result.is_numeric();
        let folds = closure([fold], |fold| fold.callees().into_iter().filter(is_numeric));
        let bodies =
            |fold: Fold| fold.recursion().into_iter().flat_map(|each| &each.branches).map(|branch| lower(&branch.body));
        let mut found: Map<Fold, Interval> = Map::default();
        for round in (0..).take_while(|_| is_numeric(&fold)) {
            let before = found.clone();
            let given = |term: &Term| match term.as_theory() {
                Some((Op::Fold(callee), _)) => before.get(&callee).cloned(),
                _ => Some(Interval::default()),
            };
            for &member in &folds {
                let values = bodies(member).filter_map(|body| Interval::of(&body, &given, &mut Map::default()));
                let Some(mut next) = values.chain(before.get(&member).cloned()).reduce(|a, b| a.join(&b)) else {
                    continue;
                };
                // An end that still moves is given up.
                if let Some(last) = before.get(&member).filter(|_| round >= EXACT_RANGE_ROUNDS) {
                    next.least.take_if(|least| last.least.as_ref() != Some(least));
                    next.most.take_if(|most| last.most.as_ref() != Some(most));
                }
                found.insert(member, next);
            }
            if found == before {
                break;
            }
        }
        found.swap_remove(&fold).unwrap_or_default()
    }
}
