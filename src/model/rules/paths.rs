//! The rules with one call each: one for each path from the root of a body to a call.

use super::{Rule, Walk};
use crate::base::{Halt, Stop};
use crate::game::{Callee, NodeId};
use crate::logic::{Kind, Quantifier, Term};
use crate::model::flow::Edge;
use rustc_hash::FxHashMap;

/// A body with more paths to calls has no edges. Shared subformulas can make more than anyone could list.
const MOST_PATHS: usize = 20_000;
/// In a body with more paths, guards are not split into cases.
const MOST_PATHS_WITH_CASES: usize = 100;

/// What becomes of the other calls in the junctions that a path passes.
#[derive(Clone, Copy)]
pub enum Siblings<'a> {
    /// They may have any value, and paths pass the choices of both players. Where a guard fails, the
    /// body's value does not depend on the call. So a body and its dual have the same rules.
    Ignored,
    /// This function gives a condition without calls under which a subformula holds. Paths pass only
    /// the prover's choices. So wherever a guard and its call hold, the body does.
    Replaced(&'a dyn Fn(&Term) -> Term),
}

/// Rules in the order of the body's text.
pub struct Paths {
    pub rules: Vec<Rule<Callee>>,
    /// Whether no path was left out for the limit.
    pub is_complete: bool,
}

/// The rules for the first `limit` paths of a body.
pub fn paths(body: &Term, siblings: Siblings, limit: usize, stop: &Stop) -> Result<Paths, Halt> {
    let paths = Paths { rules: Vec::new(), is_complete: true };
    let mut finder = PathFinder { siblings, limit, stop, paths, guard: Vec::new(), negations: FxHashMap::default() };
    finder.walk(body)?;
    Ok(finder.paths)
}

impl Paths {
    /// The same, as the edges that leave `from`.
    pub fn edges(self, from: Option<NodeId>) -> impl Iterator<Item = Edge> {
        self.rules.into_iter().map(move |Rule { guard, mut calls }| {
            let (Callee { node: to, priority, .. }, args) = calls.pop().expect("a path ends in a call");
            Edge { from, to, priority, guard, args }
        })
    }
}

/// Edges for all steps that either player can take from a body, or `None` if there are too many.
/// Each path is split into at most `most_cases` of them.
pub fn edges_of(
    body: &Term,
    from: Option<NodeId>,
    params: &[Term],
    most_cases: usize,
    stop: &Stop,
) -> Result<Option<Vec<Edge>>, Halt> {
    let paths = paths(body, Siblings::Ignored, MOST_PATHS, stop)?;
    if !paths.is_complete {
        return Ok(None);
    }
    let limit = if paths.rules.len() > MOST_PATHS_WITH_CASES { 1 } else { most_cases };
    let mut edges = Vec::new();
    for edge in paths.edges(from) {
        stop.check()?;
        edges.extend(edge.cases(params, limit));
    }
    Ok(Some(edges))
}

struct PathFinder<'a> {
    siblings: Siblings<'a>,
    limit: usize,
    stop: &'a Stop,
    paths: Paths,
    /// That of the path from the root to the subformula at hand.
    guard: Vec<Term>,
    /// Shared subformulas are passed many times.
    negations: FxHashMap<Term, Term>,
}

impl PathFinder<'_> {
    fn walk_under(&mut self, guard: Vec<Term>, parts: &[Term]) -> Result<(), Halt> {
        let outer = self.guard.len();
        self.guard.extend(guard);
        let result = parts.iter().try_for_each(|part| self.walk(part));
        self.guard.truncate(outer);
        result
    }

    /// Conjuncts that say when the parts without calls do not decide a junction.
    fn undecided(&mut self, all: bool, parts: &[Term]) -> Vec<Term> {
        let conjuncts = |part: &Term| match all {
            true => part.conjuncts(),
            false => self.negations.entry(part.clone()).or_insert_with(|| part.negated()).conjuncts(),
        };
        parts.iter().filter(|part| !part.has_calls()).flat_map(conjuncts).collect()
    }

    /// Enters each conjunct where all the others are known to hold.
    fn walk_each_conjunct(&mut self, parts: &[Term], known: &dyn Fn(&Term) -> Term) -> Result<(), Halt> {
        let known: Vec<Term> = parts.iter().map(known).collect();
        for (index, part) in parts.iter().enumerate().filter(|(_, part)| part.has_calls()) {
            self.stop.check()?;
            let others = Term::and(known[..index].iter().chain(&known[index + 1..]).cloned());
            if !others.is_false() {
                self.walk_under(vec![others], std::slice::from_ref(part))?;
            }
        }
        Ok(())
    }
}

impl Walk for PathFinder<'_> {
    type Output = ();

    fn enters(&self, formula: &Term) -> bool {
        let is_opponents = matches!(formula.kind(), Kind::Bind(Quantifier::Forall, ..));
        self.paths.is_complete && (!is_opponents || matches!(self.siblings, Siblings::Ignored))
    }

    fn flattens(&self) -> bool {
        matches!(self.siblings, Siblings::Ignored)
    }

    fn leaf(&mut self, _: &Term) -> Result<(), Halt> {
        Ok(())
    }

    fn call(&mut self, callee: Callee, args: &[Term]) -> Result<(), Halt> {
        if self.paths.rules.len() < self.limit {
            self.paths.rules.push(Rule { guard: self.guard.clone(), calls: vec![(callee, args.to_vec())] });
        } else {
            self.paths.is_complete = false;
        }
        Ok(())
    }

    fn binder(&mut self, _: Quantifier, _: Vec<Term>, body: &Term) -> Result<(), Halt> {
        self.walk(body)
    }

    fn junction(&mut self, all: bool, parts: &[Term]) -> Result<(), Halt> {
        self.stop.check()?;
        let guard = match self.siblings {
            Siblings::Ignored => self.undecided(all, parts),
            Siblings::Replaced(known) if all => return self.walk_each_conjunct(parts, known),
            Siblings::Replaced(_) => Vec::new(),
        };
        self.walk_under(guard, parts)
    }
}
