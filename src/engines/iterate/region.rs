//! Sets of states as unions of cubes, kept small by what can be seen without a solver.

use crate::logic::{Kind, Linear, Map, Num, Operator, Relation, Term};

/// `direction + slack >= 0`, or `> 0` if not closed. The greater of two admits more.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Bound {
    pub slack: Num,
    pub closed: bool,
}

impl Bound {
    pub fn sum(&self, direction: &Term) -> Linear {
        direction.linear().offset(&self.slack)
    }

    pub fn atom(&self, direction: &Term) -> Term {
        Term::atom(if self.closed { Relation::Ge } else { Relation::Gt }, self.sum(direction))
    }

    /// Whether every value meets this bound or one in the opposite direction.
    fn meets(&self, opposite: &Bound, direction: &Term) -> bool {
        let step = if direction.linear().has_integer_summands() { Num::ONE } else { Num::ZERO };
        let overlap = &self.slack + &opposite.slack + step;
        overlap.is_positive() || (overlap.is_zero() && (self.closed || opposite.closed))
    }
}

/// A conjunction: the tightest bound in each direction, and whatever else there is.
#[derive(Clone, Debug, Default)]
pub struct Cube {
    pub bounds: Map<Term, Bound>,
    pub rest: Vec<Term>,
}

impl Cube {
    pub fn new(conjuncts: &[Term]) -> Cube {
        let mut cube = Cube::default();
        for conjunct in conjuncts {
            match conjunct.kind() {
                Kind::Atom(relation @ (Relation::Ge | Relation::Gt), sum) if sum.terms().all(is_unbounded) => {
                    let bound = Bound { slack: sum.constant.clone(), closed: *relation == Relation::Ge };
                    let tightest = cube.bounds.entry(sum.with_constant(Num::ZERO).into_term()).or_insert(bound.clone());
                    *tightest = bound.min(tightest.clone());
                }
                _ => cube.rest.push(conjunct.clone()),
            }
        }
        cube.bounds.sort_keys();
        cube.rest.sort();
        cube
    }

    /// With equalities written as such.
    pub fn term(&self) -> Term {
        let atom = |(direction, bound): (&Term, &Bound)| match self.bounds.get(&-direction) {
            Some(opposite) if bound.closed && opposite.closed && bound.slack == -&opposite.slack => {
                Term::atom(Relation::Eq, bound.sum(direction))
            }
            _ => bound.atom(direction),
        };
        Term::and(self.bounds.iter().map(atom).chain(self.rest.iter().cloned()))
    }

    pub fn without(&self, direction: &Term) -> Cube {
        let mut cube = self.clone();
        cube.bounds.shift_remove(direction);
        cube
    }

    fn obeys(&self, direction: &Term, bound: &Bound) -> bool {
        self.bounds.get(direction).is_some_and(|own| own <= bound)
    }

    fn includes(&self, other: &Cube) -> bool {
        self.bounds.iter().all(|(direction, bound)| other.obeys(direction, bound))
            && self.rest.iter().all(|conjunct| other.rest.contains(conjunct))
    }

    /// Grows across `other`, if that continues this cube in one direction at its full width.
    fn extend_across(&mut self, other: &Cube) -> bool {
        let mut broken = other.bounds.iter().filter(|(direction, bound)| !self.obeys(direction, bound));
        let (Some((direction, start)), None) = (broken.next(), broken.next()) else { return false };
        let backward = -direction;
        let touches = self.bounds.get(&backward).is_some_and(|end| start.meets(end, direction));
        if !touches || other.rest.iter().any(|conjunct| !self.rest.contains(conjunct)) {
            return false;
        }
        match other.bounds.get(&backward) {
            Some(end) if *end <= self.bounds[&backward] => false,
            Some(end) => self.bounds.insert(backward, end.clone()).is_some(),
            None => self.bounds.shift_remove(&backward).is_some(),
        }
    }
}

/// Whether a bound on this summand can move for ever, as one on a remainder cannot.
fn is_unbounded(summand: &Term) -> bool {
    !matches!(summand.kind(), Kind::Apply(Operator::Mod, _))
}

#[derive(Clone, Debug)]
pub struct Region {
    cubes: Vec<(Cube, Term)>,
    term: Term,
}

impl Region {
    pub fn empty() -> Region {
        Region { cubes: Vec::new(), term: Term::bool(false) }
    }

    /// Exactly this formula, until something is added.
    pub fn verbatim(formula: Term) -> Region {
        Region { cubes: vec![(Cube::new(&formula.conjuncts()), formula.clone())], term: formula }
    }

    pub fn term(&self) -> &Term {
        &self.term
    }

    pub fn cubes(&self) -> impl DoubleEndedIterator<Item = &Cube> {
        self.cubes.iter().map(|(cube, _)| cube)
    }

    pub fn extend(&mut self, cubes: impl IntoIterator<Item = Cube>) {
        for mut cube in cubes {
            if self.cubes().any(|old| old.includes(&cube)) {
                continue;
            }
            self.join(&mut cube);
            self.cubes.retain(|(old, _)| !cube.includes(old));
            let term = cube.term();
            self.cubes.push((cube, term));
        }
        self.term = Term::or(self.cubes.iter().map(|(_, term)| term.clone()));
    }

    fn join(&self, cube: &mut Cube) {
        while self.cubes().filter(|old| cube.extend_across(old)).count() > 0 {}
    }
}
