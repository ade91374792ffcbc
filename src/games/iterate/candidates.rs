//! Candidates for acceleration lemmas, and widening, both from how a region's cubes move.
//!
//! If one round won `0 <= x <= 3` and the next `0 <= x <= 5`, the upper bound loosens at speed 2.
//! The candidate is that `x >= 0` is won, with the distance `x - 5` from what is won already.

use crate::arith::domains::{Bound, Cube};
use crate::logic::{Linear, Num, Relation, Term};

/// How many recent cubes are searched for the one that a new cube continues.
const RECENT_CUBES: usize = 64;
/// Over the reals, a step must gain one part in so many of what the last round did.
const REAL_STEPS: i64 = 8;
/// How many rounds away a candidate must reach to be worth a proof.
const FAR_ROUNDS: i64 = 12;
/// A round toward a box is taken to gain one part in so many of the box's width.
const STEPS_PER_BOX: i64 = 4;
/// How often a candidate's region may be cut down to where its lemma holds.
const MOST_CUTS: usize = 3;
/// How many cubes that move side by side may make one candidate.
const MOST_JOINED: usize = 4;
/// How many moving bounds are each tried as the distance over all that a cube sweeps.
const MOST_HULL_DISTANCES: usize = 2;
/// How many of a cube's bounds are each tried as the one to drop.
const MOST_DROPPED_BOUNDS: usize = 3;
/// How many bounds that only the earlier cube has are each tried as the distance.
const MOST_ABANDONED_BOUNDS: usize = 2;

/// That the region is won, because the prover can keep lowering the distance within it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LemmaCandidate {
    pub region: Term,
    pub distance: Term,
    /// A distance that plain rounds would not soon reach.
    pub far: Num,
    /// How often the region may be cut down to where the candidate holds.
    pub cuts: usize,
}

/// A bound of a cube, as a sum that is not negative, and how much a round added to it.
struct MovingBound<'a> {
    direction: &'a Term,
    sum: Linear,
    closed: bool,
    speed: Num,
}

/// A cube beside an earlier one that is like it.
struct Trend<'a> {
    cube: &'a Cube,
    earlier: &'a Cube,
    bounds: Vec<MovingBound<'a>>,
}

impl<'a> Trend<'a> {
    fn new(cube: &'a Cube, earlier: &'a Cube) -> Trend<'a> {
        let moving = |(direction, bound): (&'a Term, &'a Bound)| MovingBound {
            direction,
            sum: bound.sum(direction),
            closed: bound.closed,
            speed: earlier.bounds.get(direction).map_or(Num::ZERO, |old| &bound.slack - &old.slack),
        };
        Trend { cube, earlier, bounds: cube.bounds.iter().map(moving).collect() }
    }

    /// With the most similar cube that shares a direction and differs; the latest of those.
    fn find(cube: &'a Cube, history: &'a [Cube]) -> Option<Trend<'a>> {
        let trends = history.iter().rev().take(RECENT_CUBES).map(|earlier| Trend::new(cube, earlier));
        let differs = |trend: &Trend| trend.loosening().next().is_some() || trend.turning().next().is_some();
        trends.filter(differs).min_by_key(|trend| {
            let moved = trend.bounds.iter().filter(|bound| !bound.speed.is_zero());
            let travel = moved.fold(Num::ZERO, |total, bound| total + bound.speed.abs());
            (trend.loosening().next().is_none(), trend.mismatches(), travel)
        })
    }

    /// How many conjuncts one of the two cubes has and the other lacks, even as a moved bound.
    fn mismatches(&self) -> usize {
        let odd_rest = self.cube.rest.iter().filter(|conjunct| !self.earlier.rest.contains(conjunct)).count();
        let turned = self.turning().count();
        let abandoned = self.earlier.bounds.template_size() + turned - self.bounds.len();
        turned + abandoned + odd_rest
    }

    fn loosening(&self) -> impl Iterator<Item = &MovingBound<'a>> {
        self.bounds.iter().filter(|bound| bound.speed.is_positive())
    }

    /// The bounds in directions that the earlier cube lacks.
    fn turning(&self) -> impl Iterator<Item = &MovingBound<'a>> {
        self.bounds.iter().filter(|bound| !self.earlier.bounds.has_direction(bound.direction))
    }

    /// All that the cube sweeps if its bounds keep their speeds.
    fn hull(&self) -> Vec<Term> {
        let atom = |closed: bool, sum: Linear| Term::atom(if closed { Relation::Ge } else { Relation::Gt }, sum);
        let mut atoms = self.cube.rest.clone();
        for bound in self.bounds.iter().filter(|bound| !bound.speed.is_positive()) {
            atoms.push(atom(bound.closed, bound.sum.clone()));
            for loose in self.loosening().filter(|_| bound.speed.is_negative()) {
                let sum = bound.sum.plus_scaled(&loose.sum, &-(&bound.speed / &loose.speed));
                atoms.push(atom(bound.closed && loose.closed, sum));
            }
        }
        atoms
    }

    /// For a band of integers that moves by more than its width, the residues that it meets.
    fn stripes(&self) -> Option<Term> {
        self.loosening().filter(|bound| bound.sum.is_integer()).find_map(|front| {
            let back = self.bounds.iter().find(|bound| *bound.direction == -front.direction)?;
            let width = &front.sum.constant + &back.sum.constant;
            let leaves_gaps = back.speed == -&front.speed && &width + &Num::ONE < front.speed;
            let residue = back.sum.clone().into_term().modulo(&Term::num(front.speed.clone()));
            let stripes = if width.is_zero() { Term::equals } else { Term::at_most };
            leaves_gaps.then(|| stripes(&residue, &Term::num(width)))
        })
    }
}

/// How far a state is beyond a bound, in units that a step should gain, and how far is far.
fn beyond(sum: &Linear, speed: &Num) -> (Term, Num) {
    let speed = if speed.is_positive() { speed.clone() } else { Num::ONE };
    match sum.is_integer() {
        true => ((-sum).into_term(), speed * Num::from(FAR_ROUNDS)),
        false => (sum.scaled(&(Num::from(-REAL_STEPS) / speed)).into_term(), Num::from(FAR_ROUNDS * REAL_STEPS)),
    }
}

/// Candidates that continue the cube's trend, the more promising first.
pub fn candidates(cube: &Cube, history: &[Cube]) -> Vec<LemmaCandidate> {
    let Some(trend) = Trend::find(cube, history) else { return Vec::new() };
    let mut found = Vec::new();
    let mut offer = |region: Term, (distance, far): (Term, Num)| {
        let candidate = LemmaCandidate { region, distance, far, cuts: MOST_CUTS };
        if !candidate.region.is_false() && !found.contains(&candidate) {
            found.push(candidate);
        }
    };
    // The bounds keep their speeds for ever.
    let hull = Term::and(trend.hull());
    let distances: Vec<(Term, Num)> = trend.loosening().map(|bound| beyond(&bound.sum, &bound.speed)).collect();
    if let (Some(stripes), Some(distance)) = (trend.stripes(), distances.first()) {
        offer(Term::and([hull.clone(), stripes]), distance.clone());
    }
    for distance in distances.iter().take(MOST_HULL_DISTANCES) {
        offer(hull.clone(), distance.clone());
    }
    // Sums of integers and reals can keep an SMT solver busy for ever.
    if distances.len() > 1 && distances.iter().all(|(each, _)| each.sort() == distances[0].0.sort()) {
        let zero = Term::int(0);
        let total = Term::sum(distances.iter().map(|(each, _)| Term::ite(&each.at_least(&zero), each, &zero)));
        offer(hull, (total, distances[0].1.clone()));
    }
    // One bound goes away, and the others stay where they are.
    for bound in trend.loosening().chain(trend.turning()).take(MOST_DROPPED_BOUNDS) {
        offer(cube.without(bound.direction).term(), beyond(&bound.sum, &bound.speed));
    }
    // The cube turns: its new bounds go away, and the distance is to a bound that it has lost.
    let steady = trend.turning().fold(cube.clone(), |cube, bound| cube.without(bound.direction));
    let abandoned = trend.earlier.bounds.iter().filter(|(direction, _)| !cube.bounds.has_direction(direction));
    for (direction, bound) in abandoned.take(MOST_ABANDONED_BOUNDS).filter(|_| trend.turning().next().is_some()) {
        offer(steady.term(), beyond(&bound.sum(direction), &Num::ZERO));
    }
    found
}

/// That a box in several dimensions attracts everything: by the Manhattan distance to its centre.
pub fn manhattan(cube: &Cube) -> Option<LemmaCandidate> {
    let (mut others, mut offsets, mut widest) = (cube.clone(), Vec::new(), Num::ZERO);
    for (direction, bound) in cube.bounds.iter() {
        let backward = -direction;
        if let Some(opposite) = cube.bounds.get(&backward).filter(|_| *direction < backward) {
            offsets.push((&bound.sum(direction) - &opposite.sum(&backward)).into_term());
            widest = widest.max(&bound.slack + &opposite.slack);
            others = others.without(direction).without(&backward);
        }
    }
    let total = Term::sum(offsets.iter().map(Term::abs));
    let (distance, far) = beyond(&-&total.linear(), &(widest / Num::from(STEPS_PER_BOX)));
    let is_uniform = offsets.windows(2).all(|pair| pair[0].sort() == pair[1].sort());
    (offsets.len() > 1 && is_uniform).then(|| LemmaCandidate { region: others.term(), distance, far, cuts: 0 })
}

/// That cubes which move side by side win all that they sweep, each with the others' help.
pub fn joint(cubes: &[Cube], history: &[Cube]) -> Option<LemmaCandidate> {
    let trends = cubes.iter().filter_map(|cube| Trend::find(cube, history)).filter(|trend| trend.mismatches() == 0);
    let sweep = |trend: Trend| {
        let front = trend.loosening().next()?;
        let (distance, far) = beyond(&front.sum, &front.speed);
        Some(LemmaCandidate { region: Term::and(trend.hull()), distance, far, cuts: 0 })
    };
    let sweeps: Vec<LemmaCandidate> = trends.filter_map(sweep).collect();
    if !(2..=MOST_JOINED).contains(&sweeps.len()) {
        return None;
    }
    sweeps.into_iter().reduce(|all, next| LemmaCandidate {
        distance: Term::ite(&all.region, &all.distance, &next.distance),
        region: Term::or([all.region, next.region]),
        ..all
    })
}

/// Whether the cube is an earlier one, moved.
pub fn is_translation(cube: &Cube, history: &[Cube]) -> bool {
    Trend::find(cube, history).is_some_and(|trend| trend.mismatches() == 0)
}

/// Supersets of the cube, the largest first. They get coarser with lateness.
pub fn widened(cube: &Cube, history: &[Cube], lateness: usize) -> Vec<Cube> {
    let Some(trend) = Trend::find(cube, history) else { return Vec::new() };
    let hull = Cube::new(&Term::and(trend.hull()).conjuncts());
    let mut wider = Vec::new();
    if lateness > 0 || trend.loosening().next().is_none() {
        let mut steady = trend.turning().fold(hull.clone(), |cube, bound| cube.without(bound.direction));
        steady.rest.retain(|conjunct| trend.earlier.rest.contains(conjunct));
        if !steady.term().is_true() {
            wider.push(steady);
        }
    }
    let striped = trend.stripes().map(|stripes| Cube::new(&[trend.hull(), vec![stripes]].concat()));
    wider.extend([hull].into_iter().chain(striped));
    wider
}
