//! Template polyhedra, after Sankaranarayanan, Sipma and Manna, "Scalable Analysis of Linear
//! Systems Using Mathematical Programming" (2005).
//!
//! The faces have fixed directions and only move, so lattice operations go direction by direction.

use crate::logic::{Linear, Map, Num, Relation, Term};
use std::hash::Hash;

/// `direction + slack >= 0`, or `> 0` if not closed. The greater of two admits more.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Bound {
    pub slack: Num,
    pub closed: bool,
}

impl Bound {
    /// `direction >= least`.
    pub fn at_least(least: Num) -> Bound {
        Bound { slack: -least, closed: true }
    }

    /// The sum that is not negative within the bound.
    pub fn sum(&self, direction: &Term) -> Linear {
        direction.linear().offset(&self.slack)
    }

    pub fn atom(&self, direction: &Term) -> Term {
        self.atom_along(&direction.linear())
    }

    pub fn atom_along(&self, direction: &Linear) -> Term {
        let relation = if self.closed { Relation::Ge } else { Relation::Gt };
        Term::atom(relation, direction.clone().offset(&self.slack))
    }

    /// Whether this bound and one in the opposite direction leave exactly one value.
    pub fn pins(&self, opposite: &Bound) -> bool {
        self.closed && opposite.closed && self.slack == -&opposite.slack
    }
}

/// When a bound that keeps moving is extrapolated, so that an ascending iteration ends.
#[derive(Clone, Copy, Debug)]
pub struct Widening {
    /// How many moves this one counts for.
    pub weight: usize,
    /// Up to so many moves a bound goes just as far as it must. After that it jumps to thresholds.
    pub delay: usize,
    /// After so many moves it is dropped.
    pub most_moves: usize,
}

#[derive(Clone, Debug)]
struct Face {
    /// `None` once the direction is found unbounded.
    bound: Option<Bound>,
    moves: usize,
}

/// At most one bound in each direction of a template, in the order in which the directions came.
///
/// A direction is a sum without constant. `D` is how its user names one: by a term, by the sum
/// itself, or by its position in a shared list. The other operand of a join is given by its
/// tightest bound in each direction asked for, so it can be anything that a simplex can measure.
#[derive(Clone, Debug)]
pub struct TemplatePolyhedron<D> {
    faces: Map<D, Face>,
}

impl<D> Default for TemplatePolyhedron<D> {
    fn default() -> Self {
        TemplatePolyhedron { faces: Map::default() }
    }
}

impl<D: Hash + Eq> TemplatePolyhedron<D> {
    pub fn get(&self, direction: &D) -> Option<&Bound> {
        self.faces.get(direction)?.bound.as_ref()
    }

    /// The directions that have a bound.
    pub fn iter(&self) -> impl Iterator<Item = (&D, &Bound)> {
        self.faces.iter().filter_map(|(direction, face)| Some((direction, face.bound.as_ref()?)))
    }

    /// How many directions the template has, bounded or not.
    pub fn template_size(&self) -> usize {
        self.faces.len()
    }

    /// Whether the template has the direction, bounded or not.
    pub fn has_direction(&self, direction: &D) -> bool {
        self.faces.contains_key(direction)
    }

    /// The directions in which a join or a widening has moved the bound.
    pub fn moved(&self) -> impl Iterator<Item = &D> {
        self.faces.iter().filter(|(_, face)| face.moves > 0).map(|(direction, _)| direction)
    }

    /// Replaces the bound in a direction, which joins the template if it is new.
    pub fn set(&mut self, direction: D, bound: Option<Bound>) {
        self.faces.insert(direction, Face { bound, moves: 0 });
    }

    /// Intersects with a half-space.
    pub fn meet(&mut self, direction: D, bound: Bound) {
        let face = self.faces.entry(direction).or_insert(Face { bound: None, moves: 0 });
        if face.bound.as_ref().is_none_or(|own| bound < *own) {
            face.bound = Some(bound);
        }
    }

    /// Takes a direction out of the template.
    pub fn remove(&mut self, direction: &D) {
        self.faces.shift_remove(direction);
    }

    pub fn sort(&mut self)
    where
        D: Ord,
    {
        self.faces.sort_keys();
    }

    /// Whether its own bound in that direction is at least as tight.
    pub fn obeys(&self, direction: &D, bound: &Bound) -> bool {
        self.get(direction).is_some_and(|own| own <= bound)
    }

    /// Compares direction by direction, so it misses what only several bounds imply together.
    pub fn includes(&self, other: &Self) -> bool {
        self.iter().all(|(direction, bound)| other.obeys(direction, bound))
    }

    /// Moves each bound just far enough to include the other set.
    pub fn join(&mut self, other: impl FnMut(&D) -> Option<Bound>) {
        self.widen(other, Widening { weight: 1, delay: usize::MAX, most_moves: usize::MAX }, |_| None);
    }

    /// A join in which a bound that has moved too often jumps on to the nearest of its direction's
    /// thresholds, which are slacks, or away if none is far enough. Returns whether any bound moved.
    pub fn widen<T: IntoIterator<Item = Num>>(
        &mut self,
        mut other: impl FnMut(&D) -> Option<Bound>,
        widening: Widening,
        mut thresholds: impl FnMut(&D) -> T,
    ) -> bool {
        let mut grew = false;
        for (direction, face) in &mut self.faces {
            let Some(own) = &face.bound else { continue };
            let needed = other(direction);
            if needed.as_ref().is_some_and(|needed| needed <= own) {
                continue;
            }
            grew = true;
            face.moves += widening.weight;
            face.bound = match needed {
                Some(_) if face.moves > widening.most_moves => None,
                Some(needed) if face.moves > widening.delay => {
                    let far_enough = thresholds(direction).into_iter().filter(|slack| *slack >= needed.slack);
                    far_enough.min().map(|slack| Bound { slack, closed: true })
                }
                needed => needed,
            };
        }
        grew
    }
}

impl<D: Hash + Eq> FromIterator<(D, Option<Bound>)> for TemplatePolyhedron<D> {
    fn from_iter<I: IntoIterator<Item = (D, Option<Bound>)>>(bounds: I) -> Self {
        let faces = bounds.into_iter().map(|(direction, bound)| (direction, Face { bound, moves: 0 }));
        TemplatePolyhedron { faces: faces.collect() }
    }
}
