//! Keeps the witnesses of released versions accepted.
//!
//! Version 0.1.0 simplified as it read. It took a plainly false region for `false`. And its readers of Horn clauses and
//! transition systems dropped a rule whose guard was plainly false. Such a *dead* call is now an edge of the graph, so it
//! can reach literals that the witness never claimed, and can join components.
//!
//! The witnesses of k-induction once came without choices, and the names of their ghosts told what those remember.

use super::history::{Scope, shifting};
use crate::kernel::graph::{CallGraph, closure};
use crate::kernel::{self, Choice, Claim, Literal, Map, Obligation, Point, Rules, Set, Subject, Witness};
use crate::logic::{Problem, Term, lower};

/// `None` if there is nothing to migrate. `has_rules` says whether the problem was read from rules.
pub fn migrated(problem: &Problem, witness: &Witness, has_rules: bool) -> Option<Witness> {
    let mut plain = witness.clone();
    for claim in plain.claims.iter_mut().filter(|claim| lower(&claim.region).is_false()) {
        claim.region = kernel::Term::bool(false);
    }
    let extended = if has_rules { with_dead_calls(problem, &plain) } else { None };
    extended.or(Some(plain)).filter(|migrated| migrated.claims != witness.claims)
}

/// The witness with `false` claims for what only dead calls reach, and measures that order the components
/// that they join. `None` if no call is dead.
fn with_dead_calls(problem: &Problem, witness: &Witness) -> Option<Witness> {
    let has_region = |claim: &&Claim| !claim.region.is_false();
    let claimed: Set<Literal> = witness.claims.iter().map(|claim| claim.literal).collect();
    let cut = &claimed - &witness.claims.iter().filter(has_region).map(|claim| claim.literal).collect::<Set<_>>();
    let live = live_graph(problem, witness.valid, &claimed, &cut);
    let mut written = problem.asked(witness.valid);
    let mut has_dead_calls = false;
    for (&literal, callees) in live.0.iter().filter(|(literal, _)| !cut.contains(*literal)) {
        has_dead_calls |= problem.callees(literal).len() > callees.len();
        written.extend(problem.callees(literal));
    }
    written.retain(|literal| !live.0.contains_key(literal));
    if !has_dead_calls && written.is_empty() {
        return None;
    }
    let components = live.components().into_iter().zip(0..);
    let ranks: Map<Literal, i64> =
        components.flat_map(|(members, rank)| members.into_iter().map(move |member| (member, rank))).collect();
    let mut migrated = Witness { choices: Map::default(), ..witness.clone() };
    for claim in &mut migrated.claims {
        claim.measure.resize(claim.measure.len().max(1), Vec::new());
        claim.measure[0].insert(0, kernel::Term::int(ranks[&claim.literal]));
    }
    migrated.claims.extend(written.into_iter().map(|literal| Claim {
        literal,
        params: problem.source.equation(literal).params.clone(),
        ghosts: Vec::new(),
        region: kernel::Term::bool(false),
        measure: Vec::new(),
    }));
    Some(migrated)
}

/// In these formats no body negates a call, so a literal's callees have its own sign.
fn live_graph(problem: &Problem, valid: bool, claimed: &Set<Literal>, cut: &Set<Literal>) -> CallGraph {
    let keeping = |mut written: Set<Literal>, formula: &Term| {
        let live: Set<_> = formula.calls().into_iter().map(|(pred, _)| pred).collect();
        written.retain(|literal| live.contains(&literal.pred));
        written
    };
    let callees = |literal: Literal| match cut.contains(&literal) {
        true => Set::default(),
        false => keeping(problem.callees(literal), &problem.equation(literal).body),
    };
    let roots = keeping(problem.asked(valid), &problem.goal).into_iter().chain(claimed.iter().copied());
    CallGraph(closure(roots, callees).into_iter().map(|literal| (literal, callees(literal))).collect())
}

/// `None` unless all ghosts are named for earlier calls, and the obligation has no other choice. `x@n` is the parameter
/// `x` as it was n calls ago, and `y@sn` the value that the opponent gave to its variable `y` in that call.
pub(super) fn history_choices(
    problem: &kernel::Problem,
    rules: &Rules,
    witness: &Witness,
    subject: Subject,
) -> Option<Vec<Choice>> {
    let mut ghosts = witness.claims.iter().flat_map(|claim| &claim.ghosts).peekable();
    if ghosts.peek().is_none() || ghosts.any(|ghost| age_of(ghost).is_none()) {
        return None;
    }
    let (obligation, mut root) = Obligation::start(rules, subject);
    if root.points.any(|point| matches!(obligation.point(point), Point::Exists(..))) {
        return None;
    }
    let by_name = |ghost: &kernel::Term, scope: &Scope| {
        let constants = problem.constants.iter().map(|constant| (constant, constant));
        let remembered = Vec::from_iter(scope.own.iter().copied().chain(constants).rev());
        let (name, candidates) = match age_of(ghost)? {
            (name, "", 1) => (name.to_owned(), &remembered[..]),
            (name, _, 1) => (name.to_owned(), scope.picks),
            (name, kind, age) => (format!("{name}@{kind}{}", age - 1), &remembered[..]),
        };
        let found = candidates.iter().find(|(written, _)| written.name() == name && written.sort() == ghost.sort());
        found.map(|(_, var)| (*var).clone())
    };
    Some(shifting(rules, witness, subject, by_name))
}

/// The name that a ghost stands for, `s` if that is the opponent's variable, and how many calls ago.
fn age_of(ghost: &kernel::Term) -> Option<(&str, &str, usize)> {
    let (name, suffix) = ghost.name().rsplit_once('@')?;
    let (kind, age) = suffix.split_at(usize::from(suffix.starts_with('s')));
    Some((name, kind, age.parse().ok().filter(|&age| age > 0)?))
}
