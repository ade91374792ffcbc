//! An affine function whose weights and constant are holes.

use crate::logic::{Linear, Model, Num, Sort, Term};

/// The values that a function takes.
#[derive(Clone)]
pub(super) struct Numbers {
    pub sort: Sort,
    /// Weights are multiples of it.
    pub scale: Num,
    /// For a measure of whole numbers, whose constant can be rounded down without losing a drop.
    pub rounds_down: bool,
}

pub(super) struct Affine {
    /// Each weight is a difference of two naturals, and all of those sum to `most` or less.
    weights: Vec<[Term; 2]>,
    most: i64,
    constant: Term,
    numbers: Numbers,
}

impl Numbers {
    pub fn of(sort: Sort) -> Numbers {
        Numbers { sort, scale: Num::ONE, rounds_down: false }
    }
}

impl Affine {
    pub fn new(arity: usize, numbers: &Numbers, most: usize) -> Affine {
        let weights =
            (0..if most == 0 { 0 } else { arity }).map(|_| ["up", "down"].map(|name| Term::var(name, Sort::Real)));
        let constant = Term::var("constant", numbers.sort);
        Affine { weights: weights.collect(), most: most as i64, constant, numbers: numbers.clone() }
    }

    pub fn holes(&self) -> impl Iterator<Item = &Term> {
        self.weights.iter().flatten().chain([&self.constant])
    }

    /// What the holes must satisfy. Case splits keep the weights whole, so they need no integer reasoning.
    pub fn bounds(&self, constant_bound: &Num) -> Term {
        let (zero, constant_bound) = (Term::int(0), Term::num(constant_bound * &self.numbers.scale));
        let mut bounds = vec![self.constant.at_most(&constant_bound), self.constant.at_least(&-&constant_bound)];
        bounds.push(Term::sum(self.weights.concat()).at_most(&Term::int(self.most)));
        for parts in &self.weights {
            bounds.push(Term::or(parts.iter().map(|part| part.at_most(&zero))));
            for part in parts {
                let skips =
                    |below: i64| Term::or([part.at_most(&Term::int(below)), part.at_least(&Term::int(below + 1))]);
                bounds.extend((0..self.most).map(skips).chain([part.at_least(&zero)]));
            }
        }
        Term::and(bounds)
    }

    /// An argument as a number that suits this function's sort. One of another sort counts for nothing.
    fn feature(&self, arg: &Term) -> Term {
        match arg.sort() {
            Sort::Bool => arg.indicator(),
            sort if !sort.is_numeric() => Term::int(0),
            _ if self.numbers.sort == Sort::Int => arg.floor(),
            _ => arg.clone(),
        }
    }

    /// Linear in the holes. An argument that is no number is added once for each unit of its weight.
    pub fn at(&self, args: &[Term]) -> Term {
        let mut summands = vec![(self.constant.clone(), Num::ONE)];
        for (parts, arg) in self.weights.iter().zip(args) {
            let feature = self.feature(arg);
            for (part, factor) in parts.iter().zip([self.numbers.scale.clone(), -&self.numbers.scale]) {
                let unit = |count| Term::ite(&part.at_least(&Term::int(count)), &feature, &Term::int(0));
                match feature.as_num() {
                    Some(number) => summands.push((part.clone(), number * &factor)),
                    None => summands.extend((1..=self.most).map(|count| (unit(count), factor.clone()))),
                }
            }
        }
        Linear::weighted(summands).into_term()
    }

    pub fn filled(&self, params: &[Term], model: &Model) -> Term {
        let number = |hole: &Term| model.number(hole).unwrap_or_default();
        let weights = self.weights.iter().map(|[up, down]| &(number(up) - number(down)) * &self.numbers.scale);
        let constant = if self.numbers.rounds_down { number(&self.constant).floor() } else { number(&self.constant) };
        Linear::weighted(params.iter().map(|param| self.feature(param)).zip(weights)).offset(&constant).into_term()
    }
}
