//! Finds a fold under which a spurious derivation is no longer one.

use crate::base::{Halt, Stop, Work, unless_unknown};
use crate::logic::{Map, Set, Sort, Term, deep};
use crate::model::clauses::Clauses;
use crate::model::observation::{Abstracted, Abstraction, Feature, Recipe, Scheme};
use crate::safety::unroll::Unroller;
use crate::solve::{Smt, Solvers};

/// For testing one candidate against a derivation.
const CANDIDATE_QUERY: Work = Work(50);
/// A derivation with more steps is not replayed.
const LONGEST_REPLAY: usize = 300;
/// How many linear folds of each kind are tried for one group of datatypes.
const MOST_LINEAR_CANDIDATES: usize = 160;
/// A scheme with so many folds gets no more.
const MOST_FEATURES: usize = 8;

/// A derivation without its values: a concrete clause, and what derives each of its calls.
struct Skeleton {
    clause: usize,
    premises: Vec<usize>,
}

/// A scheme that excludes one derivation of the abstract clauses. `None` if they have none, if the real clauses
/// have it too, or if no candidate helps.
pub(super) fn finer(
    concrete: &Clauses,
    abstracted: &Clauses,
    scheme: &Scheme,
    solvers: &Solvers,
    stop: &Stop,
) -> Result<Option<Scheme>, Halt> {
    let Some(skeletons) = derivation(concrete, abstracted, scheme, &mut solvers.lease(stop)?)? else { return Ok(None) };
    let mut smt = solvers.lease(stop)?;
    smt.set_limit(Some(CANDIDATE_QUERY));
    let mut replay = Replay { concrete, skeletons: &skeletons, smt };
    if !replay.is_excluded(None)? {
        return Ok(None);
    }
    let with = |more: &[Feature], splits_all: bool| Scheme {
        features: [&scheme.features, more].concat(),
        splits_all,
        ..*scheme
    };
    if !scheme.splits_all && replay.is_excluded(Some(&with(&[], true)))? {
        return Ok(Some(with(&[], true)));
    }
    if scheme.features.len() >= MOST_FEATURES {
        return Ok(None);
    }
    for feature in candidates(scheme) {
        let more = [feature];
        if replay.is_excluded(Some(&with(&more, true)))? {
            let is_enough_unsplit = !scheme.splits_all && replay.is_excluded(Some(&with(&more, false)))?;
            return Ok(Some(with(&more, !is_enough_unsplit)));
        }
    }
    Ok(None)
}

/// The goal comes first. Of the instances of one call, only the first is kept.
fn derivation(
    concrete: &Clauses,
    abstracted: &Clauses,
    scheme: &Scheme,
    smt: &mut Smt,
) -> Result<Option<Vec<Skeleton>>, Halt> {
    let stop = smt.stop().clone();
    let Some(steps) = Unroller::new(abstracted.clone()).any_derivation(smt, &stop)? else { return Ok(None) };
    if steps.len() > LONGEST_REPLAY {
        return Ok(None);
    }
    let (abstraction, mut next) = (Abstraction::new(concrete, scheme), 1);
    // Read backwards, the steps are the tree in breadth-first order.
    let skeleton = |clause: usize| {
        let origins = abstraction.clause(&concrete.clauses[clause]).origins;
        let first_instance = |call: usize| next + origins.partition_point(|&origin| origin < call);
        let premises = (0..concrete.clauses[clause].body.len()).map(first_instance).collect();
        next += origins.len();
        Skeleton { clause, premises }
    };
    Ok(Some(steps.iter().rev().map(|step| step.clause).map(skeleton).collect()))
}

/// The fixed recipes, and then linear ones with ever more weights. Those that add up their recursive fields come
/// first, since they generalise best.
fn candidates(scheme: &Scheme) -> Vec<Feature> {
    use Recipe::*;
    let groups: Set<&Vec<Sort>> = scheme.features.iter().map(|feature| &feature.group).collect();
    let for_all_groups = |recipe: Recipe| {
        Vec::from_iter(groups.iter().map(|&group| Feature { group: group.clone(), recipe: recipe.clone() }))
    };
    let mut found = Vec::from_iter(
        [Tag, Height, Count, Sum, First, Last, Most, Least, Sorted].into_iter().flat_map(for_all_groups),
    );
    for is_additive in [true, false] {
        let mut linear: Vec<(usize, Feature)> = Vec::new();
        for feature in for_all_groups(Size) {
            let places = feature.weights();
            let (fixed, free): (Vec<usize>, Vec<usize>) =
                (0..places.len()).partition(|&place| is_additive && places[place]);
            for weights in weightings(free.len()) {
                let chosen = weights.iter().map(|&(position, weight)| (free[position], weight));
                let recipe = Linear(fixed.iter().map(|&place| (place, 1)).chain(chosen).collect());
                linear.push((weights.len(), Feature { recipe, ..feature.clone() }));
            }
        }
        linear.sort_by_key(|(count, _)| *count);
        found.extend(linear.into_iter().map(|(_, feature)| feature));
    }
    found.retain(|feature| feature.is_informative() && !scheme.features.contains(feature));
    found
}

/// Ways to give 1 or -1 to some of so many positions, the sparsest first.
fn weightings(positions: usize) -> Vec<Vec<(usize, i64)>> {
    let (mut found, mut next) = (vec![Vec::new()], 0);
    while next < found.len() && found.len() <= MOST_LINEAR_CANDIDATES {
        let shorter: Vec<(usize, i64)> = found[next].clone();
        for position in shorter.last().map_or(0, |(last, _)| last + 1)..positions {
            found.extend([1, -1].map(|weight| [&shorter[..], &[(position, weight)]].concat()));
        }
        next += 1;
    }
    found.into_iter().skip(1).take(MOST_LINEAR_CANDIDATES).collect()
}

struct Replay<'a> {
    concrete: &'a Clauses,
    skeletons: &'a [Skeleton],
    smt: Smt,
}

impl Replay<'_> {
    /// Whether no values fit the derivation, under a scheme or in the real clauses.
    fn is_excluded(&mut self, scheme: Option<&Scheme>) -> Result<bool, Halt> {
        let abstraction = scheme.map(|scheme| Abstraction::new(self.concrete, scheme));
        let mut clauses: Map<usize, (Vec<Term>, Abstracted)> = Map::default();
        for index in Set::from_iter(self.skeletons.iter().map(|skeleton| skeleton.clause)) {
            let clause = &self.concrete.clauses[index];
            let entry = match &abstraction {
                Some(abstraction) => {
                    (clause.head.map_or(Vec::new(), |head| abstraction.params(head)), abstraction.clause(clause))
                }
                None => {
                    let itself = Abstracted { clause: clause.clone(), origins: (0..clause.body.len()).collect() };
                    (self.concrete.head_params(clause).to_vec(), itself)
                }
            };
            clauses.insert(index, entry);
        }
        let mut constraints = Vec::new();
        self.instantiate(0, &[], &clauses, &mut constraints);
        Ok(!unless_unknown(self.smt.is_sat(&Term::and(constraints)), true)?)
    }

    /// Adds what it takes for one step to derive its head at these arguments.
    fn instantiate(
        &self,
        step: usize,
        args: &[Term],
        clauses: &Map<usize, (Vec<Term>, Abstracted)>,
        constraints: &mut Vec<Term>,
    ) {
        let Some(skeleton) = self.skeletons.get(step).filter(|_| constraints.len() < LONGEST_REPLAY) else {
            return;
        };
        let (params, Abstracted { clause, origins }) = &clauses[&skeleton.clause];
        let renamed = clause.instance(params, args);
        constraints.push(renamed.constraint);
        for (call, &origin) in renamed.body.iter().zip(origins) {
            deep(|| self.instantiate(skeleton.premises[origin], &call.args, clauses, constraints));
        }
    }
}
