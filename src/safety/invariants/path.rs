//! How far sums reach along the path of a clause that one model takes.
//!
//! Bounding the whole path at once saves the solver from crossing it a point at a time.

use crate::arith::domains::Bound;
use crate::arith::project::implicant;
use crate::arith::purify::division_ranges;
use crate::arith::{Minimum, Simplex};
use crate::logic::{Linear, Map, Model, Num, Term};

pub(super) struct ClausePath<'a> {
    model: &'a Model,
    /// `None` where a linear relaxation would say too little.
    relaxation: Option<Simplex>,
}

impl<'a> ClausePath<'a> {
    pub fn new(formula: &Term, model: &'a Model) -> ClausePath<'a> {
        let literals = implicant(formula, model).filter(|_| !formula.is_nonlinear());
        ClausePath {
            model,
            relaxation: literals.map(|literals| Simplex::of(literals.iter().chain(&division_ranges(&literals)))),
        }
    }

    /// The tightest bound on the path, or `None` if there is none. Without a relaxation the model stands for the path.
    pub fn bound(&mut self, direction: &Linear) -> Option<Bound> {
        let least = match &mut self.relaxation {
            Some(simplex) => simplex.lower_bound(direction),
            None => self.model.evaluator().sum(direction),
        };
        least.map(Bound::at_least)
    }

    /// The coordinates of a point of the relaxation at which the sum is not zero.
    pub fn nonzero_point(&mut self, sum: &Linear, coordinates: &[Linear]) -> Option<Vec<Num>> {
        let (simplex, model) = (self.relaxation.as_mut()?, self.model);
        // Booleans stay as the model has them.
        let fixed = |term: &Term| model.number(term).filter(|_| !term.is_var()).map_or_else(|| term.clone(), Term::num);
        let numeric = |sum: &Linear| sum.map(fixed);
        let sum = numeric(sum);
        // Minimising leaves the simplex at such a point, or on a ray along which one step leads to one.
        let step = [-&sum, sum].iter().find_map(|side| match simplex.minimise(side)? {
            Minimum::At(least) => (!least.is_zero()).then(Map::default),
            Minimum::Ray(rates) if simplex.value(side).is_zero() => Some(rates),
            Minimum::Ray(_) => Some(Map::default()),
        })?;
        let value = |coordinate: &Linear| {
            let moved = coordinate.terms().filter_map(|var| step.get(var));
            moved.fold(simplex.value(&numeric(coordinate)), |value, rate| &value + rate)
        };
        Some(coordinates.iter().map(value).collect())
    }
}
