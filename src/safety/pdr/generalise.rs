//! Makes a blocked cube larger, and so its lemma stronger.
//!
//! Literals are dropped in the order of their activity, and states that keep one from being dropped are blocked first, as
//! in Hassan, Bradley and Somenzi, "Better Generalization in IC3" (2013). Bounds are then merged by interpolation.
//! Lemmas that differ only in their numbers are continued to their limit, which is a simple case of Vediramana Krishnan,
//! Chen, Shoham and Gurfinkel, "Global Guidance for Local Generalization in Model Checking" (2020).

use super::HornPdr;
use super::cube::{Cube, as_bound};
use super::frames::Lemma;
use super::obligations::Attempt;
use crate::arith::shadow;
use crate::base::Halt;
use crate::logic::{Map, Num, Sort, Term};
use crate::model::clauses::RelationId;

/// A cube stays as it is once so many literals in a row were needed.
const MOST_FAILED_DROPS: usize = 8;
/// For how many pairs of bounds in a cube their sum is tried.
const MOST_SUMMED_PAIRS: usize = 6;
/// How many further cubes may be tried, in order to block one that is only a guess.
const MOST_HELPERS: usize = 3;
/// A lemma counts so much more than the one before it, towards the activity of its literals.
const ACTIVITY_GROWTH: f64 = 1.01;

/// How hard a lemma is generalised.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Effort {
    /// For a lemma that only serves another, and so starts no further search.
    Slight,
    Usual,
    /// With counterexamples to generalisation.
    Thorough,
}

/// What earlier lemmas suggest for later ones.
#[derive(Default)]
pub(super) struct Experience {
    /// The logarithm of the weight of the lemmas that had each literal.
    activity: Map<Term, f64>,
    lemmas: usize,
    /// For each shape of cube, the literals of the last lemma that had it, in the order of the shape.
    latest: Map<(RelationId, Vec<Term>), Vec<Term>>,
}

/// A bound without its constant, and any other literal as it is.
fn shape(literal: &Term) -> Term {
    as_bound(literal).map_or(literal.clone(), |(relation, sum)| Term::atom(relation, sum.with_constant(Num::ZERO)))
}

impl Experience {
    fn activity(&self, literal: &Term) -> f64 {
        self.activity.get(literal).copied().unwrap_or(f64::NEG_INFINITY)
    }

    pub fn put_most_active_first(&self, literals: &mut [Term]) {
        literals.sort_by(|a, b| self.activity(b).total_cmp(&self.activity(a)));
    }

    fn note(&mut self, cube: &Cube) {
        self.lemmas += 1;
        let weight = self.lemmas as f64 * ACTIVITY_GROWTH.ln();
        for literal in cube.iter() {
            self.activity.insert(literal.clone(), weight + (self.activity(literal) - weight).exp().ln_1p());
        }
    }

    /// The union of all cubes to come, if their numbers go on moving as they have since the last of this shape.
    /// After `x >= 4, y <= 3` and `x >= 5, y <= 4` that is `x >= 5, x - y >= 1`.
    fn limit(&mut self, Lemma { relation, cube, .. }: &Lemma) -> Option<Cube> {
        let mut literals = cube.to_vec();
        literals.sort_by_cached_key(shape);
        let earlier = self.latest.insert((*relation, literals.iter().map(shape).collect()), literals.clone())?;
        let turns = Term::var("turns", Sort::Real);
        let (mut moving, mut fixed) = (vec![turns.at_least(&Term::int(0))], Vec::new());
        for (now, before) in literals.iter().zip(&earlier) {
            match (as_bound(now), as_bound(before)) {
                (Some((relation, sum)), Some((_, old))) if now != before => {
                    moving
                        .push(Term::atom(relation, sum.plus_scaled(&turns.linear(), &(&sum.constant - &old.constant))));
                }
                _ => fixed.push(now.clone()),
            }
        }
        let limit = Cube::from_iter(fixed.into_iter().chain(shadow(&moving, |summand| *summand != turns)));
        (!cube.includes(&limit)).then_some(limit)
    }
}

impl HornPdr {
    /// Adds a lemma at least as strong as one that was just blocked at the level. Returns the level that it has reached.
    pub(super) fn learn(&mut self, lemma: Lemma, level: usize, effort: Effort) -> Result<usize, Halt> {
        let lemma = self.without_spare_literals(lemma, level, effort)?;
        let lemma = self.with_bounds_summed(lemma, level)?;
        let mut lemma = self.with_bounds_merged(lemma, level)?;
        while lemma.level < self.parts[0].depth
            && let Some(raised) = self.blocked(&Lemma { level: lemma.level + 1, ..lemma.clone() })?
        {
            lemma = raised;
        }
        log::trace!("pdr: {lemma:?}");
        self.experience.note(&lemma.cube);
        self.frames.add(lemma.clone());
        if effort != Effort::Slight && self.has_accident(&lemma) {
            self.try_limit(&lemma, level)?;
        }
        Ok(lemma.level)
    }

    fn has_accident(&self, lemma: &Lemma) -> bool {
        lemma.cube.iter().any(|literal| self.predicates.is_accidental(lemma.relation, literal))
    }

    fn try_limit(&mut self, lemma: &Lemma, level: usize) -> Result<(), Halt> {
        let Some(cube) = self.experience.limit(lemma) else { return Ok(()) };
        let mut helpers = MOST_HELPERS;
        if let Some(limit) = self.blocked_with_help(&Lemma { cube, level, ..*lemma }, &mut helpers)? {
            self.predicates.refine(&limit);
            self.learn(limit, level, Effort::Slight)?;
        }
        Ok(())
    }

    /// Accidental literals go first, and then those that earlier lemmas seldom needed.
    fn without_spare_literals(&mut self, mut lemma: Lemma, level: usize, effort: Effort) -> Result<Lemma, Halt> {
        let (mut order, mut failures) = (lemma.cube.to_vec(), 0);
        self.experience.put_most_active_first(&mut order);
        order.sort_by_key(|literal| self.predicates.is_accidental(lemma.relation, literal));
        for spare in order.into_iter().rev() {
            if lemma.cube.len() <= 1 || failures == MOST_FAILED_DROPS {
                break;
            }
            if !lemma.cube.has(&spare) {
                continue;
            }
            let candidate = Lemma { cube: lemma.cube.replacing(&[spare], []), level, ..lemma };
            let mut helpers = if effort == Effort::Thorough { MOST_HELPERS } else { 0 };
            match self.blocked_with_help(&candidate, &mut helpers)? {
                Some(smaller) => (lemma, failures) = (smaller, 0),
                None => failures += 1,
            }
        }
        Ok(lemma)
    }

    /// Takes an interpolant that is no longer than the lemma. Its new atoms refine the predicates.
    fn with_bounds_merged(&mut self, lemma: Lemma, level: usize) -> Result<Lemma, Halt> {
        let bounds = lemma.cube.iter().filter_map(as_bound).count();
        if bounds < 2 || !self.has_accident(&lemma) {
            return Ok(lemma);
        }
        let merged = self.interpolated(&Lemma { level, ..lemma.clone() })?;
        if merged.cube == lemma.cube || merged.cube.len() > lemma.cube.len() {
            return Ok(lemma);
        }
        let sums = Lemma { cube: merged.cube.replacing(&lemma.cube, []), ..merged };
        self.predicates.refine(&sums);
        Ok(merged)
    }

    /// Puts `x - y >= 1` in place of `x >= 4` and `y <= 3`, where counters move together. Unlike an interpolant, such a
    /// sum may need itself as its induction hypothesis.
    fn with_bounds_summed(&mut self, mut lemma: Lemma, level: usize) -> Result<Lemma, Halt> {
        let bounds = Vec::from_iter(lemma.cube.iter().filter(|literal| as_bound(literal).is_some()).cloned());
        let pairs = (0..bounds.len()).flat_map(|later| (0..later).map(move |earlier| [earlier, later]));
        let pairs = pairs.map(|pair| pair.map(|index| bounds[index].clone()));
        let has_accident =
            |pair: &[Term; 2]| pair.iter().any(|bound| self.predicates.is_accidental(lemma.relation, bound));
        for pair in Vec::from_iter(pairs.filter(has_accident).take(MOST_SUMMED_PAIRS)) {
            let [(one, first), (other, second)] = pair.each_ref().map(|bound| as_bound(bound).expect("a bound"));
            let sum = Term::atom(one.max(other), first + second);
            if sum.as_bool().is_some() || !pair.iter().all(|bound| lemma.cube.has(bound)) {
                continue;
            }
            if let Some(wider) =
                self.blocked(&Lemma { cube: lemma.cube.replacing(&pair, [sum.clone()]), level, ..lemma })?
            {
                self.predicates.refine(&Lemma { cube: Cube::from_iter([sum]), ..wider });
                lemma = wider;
            }
        }
        Ok(lemma)
    }

    /// As [`HornPdr::blocked`], but states that lead into the candidate are blocked first. Each costs one of the `helpers`.
    pub(super) fn blocked_with_help(&mut self, candidate: &Lemma, helpers: &mut usize) -> Result<Option<Lemma>, Halt> {
        loop {
            let lemma = self.blocked(candidate)?;
            if lemma.is_some() || *helpers == 0 || candidate.level == 1 {
                return Ok(lemma);
            }
            *helpers -= 1;
            let (rule, model) = self.entry(candidate.relation)?;
            let [premise] = &rule.premises[..] else { return Ok(None) };
            let mut helper = self.predecessor(candidate, &Attempt::new(rule.clone()), 0, &model)?;
            helper.cube = self.predicates.abstraction(&helper, &premise.state_in(&model)).unwrap_or(helper.cube);
            let Some(lemma) = self.blocked_with_help(&helper, helpers)? else { return Ok(None) };
            self.learn(lemma, helper.level, Effort::Slight)?;
        }
    }
}
