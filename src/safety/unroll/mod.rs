//! Unrolls Horn clauses, linear or not, into a formula whose models are derivations.
//!
//! The formula has *instances*: copies of a relation's parameters, each with a variable that says that
//! it is unused. Unfolding an instance asserts that it is unused or follows by one of its clauses from
//! further instances. Those not unfolded yet are *open*. With the open ones assumed unused, a model is
//! a derivation; without that assumption, every derivation extends to a model.
//!
//! Calls that exclude each other share an instance, so linear clauses grow by a level at a time, not
//! by a tree.

mod play;

pub use play::shortest_play;

use crate::base::{Halt, Stop};
use crate::logic::{Map, Set, Sort, Term};
use crate::model::clauses::{Clause, Clauses, Fact, RelationId};
use crate::solve::Incremental;

/// The search for a derivation gives up at this many instances of relations.
const MOST_INSTANCES: usize = 20_000;
/// After each unsat core, one further instance is unfolded for every so many that exist.
const INSTANCES_PER_LOOKAHEAD: usize = 6;

index_vec::define_index_type! {
    /// A position in [`Unroller::instances`].
    struct InstanceId = u32;
}

const GOAL: InstanceId = InstanceId::from_raw_unchecked(0);

/// Keeps what it has unfolded, so a search that was stopped can go on. It must always get the same solver, which
/// starts with no assertions.
pub struct Unroller {
    clauses: Clauses,
    /// The positions of each head's clauses.
    by_head: Map<Option<RelationId>, Vec<usize>>,
    instances: index_vec::IndexVec<InstanceId, Instance>,
    by_slot: Map<Slot, InstanceId>,
    /// A clause's first call stays on its caller's thread, and each other call starts one. It is named
    /// by the caller's thread and depth, and by the call's position.
    threads: Set<(usize, usize, usize)>,
    open: Set<InstanceId>,
    /// Those that the solver has yet to get.
    assertions: Vec<Term>,
}

/// A derivation uses at most one instance at each depth of a thread.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Slot {
    relation: Option<RelationId>,
    thread: usize,
    depth: usize,
}

struct Instance {
    slot: Slot,
    vars: Vec<Term>,
    unused: Term,
    /// One for each of the relation's clauses, once it is unfolded.
    alternatives: Vec<Alternative>,
}

struct Alternative {
    clause: usize,
    /// The variable that picks it.
    chosen: Term,
    premises: Vec<InstanceId>,
}

/// One step of a derivation.
pub struct Inference {
    /// A position among the clauses.
    pub clause: usize,
    /// `None` for the goal.
    pub conclusion: Option<Fact>,
}

impl Unroller {
    pub fn new(clauses: Clauses) -> Unroller {
        let mut by_head: Map<Option<RelationId>, Vec<usize>> = Map::default();
        for (index, clause) in clauses.clauses.iter().enumerate() {
            by_head.entry(clause.head).or_default().push(index);
        }
        let (instances, by_slot, threads, open, assertions) = Default::default();
        let mut unroller = Unroller { clauses, by_head, instances, by_slot, threads, open, assertions };
        unroller.instance_at(Slot { relation: None, thread: 0, depth: 0 });
        unroller.assertions.push(!&unroller.instances[GOAL].unused);
        unroller.unfold(GOAL);
        unroller
    }

    /// Some derivation, premises first, by unfolding what unsat cores ask for. `None` if there is none,
    /// or none within the limit on instances.
    pub fn any_derivation(
        &mut self,
        solver: &mut dyn Incremental,
        stop: &Stop,
    ) -> Result<Option<Vec<Inference>>, Halt> {
        solver.resume(stop);
        while self.instances.len() < MOST_INSTANCES {
            if self.has_derivation(solver)? {
                return self.derivation(solver).map(Some);
            }
            let needed: Vec<InstanceId> = solver.core()?.into_iter().map(|index| self.open[index]).collect();
            if needed.is_empty() {
                break;
            }
            let known = self.instances.len();
            needed.into_iter().for_each(|instance| self.unfold(instance));
            // Going a little further each time keeps the number of checks logarithmic.
            let mut next = known;
            while next < self.instances.len().min(known + known / INSTANCES_PER_LOOKAHEAD) {
                stop.check()?;
                self.unfold(InstanceId::new(next));
                next += 1;
            }
        }
        Ok(None)
    }

    /// A derivation of the least height from 1 to `highest`, premises first, by unfolding level after
    /// level. The goal does not count toward the height.
    pub fn lowest_derivation(
        mut self,
        highest: usize,
        solver: &mut dyn Incremental,
        stop: &Stop,
    ) -> Result<Option<Vec<Inference>>, Halt> {
        solver.resume(stop);
        for _ in 0..highest {
            for instance in std::mem::take(&mut self.open) {
                stop.check()?;
                self.unfold(instance);
            }
            if self.has_derivation(solver)? {
                return self.derivation(solver).map(Some);
            }
            if self.open.is_empty() {
                break;
            }
        }
        Ok(None)
    }

    /// Whether one avoids the open instances.
    fn has_derivation(&mut self, solver: &mut dyn Incremental) -> Result<bool, Halt> {
        self.assertions.drain(..).for_each(|assertion| solver.assert(&assertion));
        solver.check_assuming(&Vec::from_iter(self.open.iter().map(|&open| self.instances[open].unused.clone())))
    }

    fn instance_at(&mut self, slot: Slot) -> InstanceId {
        *self.by_slot.entry(slot).or_insert_with(|| {
            let params = slot.relation.map_or(&[][..], |relation| &self.clauses.params[relation]);
            let vars = params.iter().map(Term::fresh_copy).collect();
            let unused = Term::var("unused", Sort::Bool);
            let instance = self.instances.push(Instance { slot, vars, unused, alternatives: Vec::new() });
            self.open.insert(instance);
            instance
        })
    }

    fn unfold(&mut self, instance: InstanceId) {
        self.open.swap_remove(&instance);
        let relation = self.instances[instance].slot.relation;
        for clause in self.by_head.get(&relation).cloned().unwrap_or_default() {
            let alternative = self.apply(clause, instance);
            self.instances[instance].alternatives.push(alternative);
        }
        let Instance { unused, alternatives, .. } = &self.instances[instance];
        self.assertions.push(Term::or(alternatives.iter().map(|each| &each.chosen).chain([unused]).cloned()));
    }

    /// Asserts what it takes for a clause to derive the instance.
    fn apply(&mut self, clause: usize, instance: InstanceId) -> Alternative {
        let Slot { thread, depth, .. } = self.instances[instance].slot;
        let (own, vars) = (&self.clauses.clauses[clause], &self.instances[instance].vars);
        let Clause { body, constraint, .. } = own.instance(self.clauses.head_params(own), vars);
        let (mut conditions, mut premises) = (vec![constraint], Vec::new());
        for (position, call) in body.iter().enumerate() {
            let thread = match position {
                0 => thread,
                _ => 1 + self.threads.insert_full((thread, depth, position)).0,
            };
            let premise = self.instance_at(Slot { relation: Some(call.relation), thread, depth: depth + 1 });
            conditions.extend(Term::equalities(&self.instances[premise].vars, &call.args));
            conditions.push(!&self.instances[premise].unused);
            premises.push(premise);
        }
        let chosen = Term::var("chosen", Sort::Bool);
        self.assertions.push(chosen.implies(&Term::and(conditions)));
        Alternative { clause, chosen, premises }
    }

    /// Reads the model in two steps, since a derivation uses few of the instances.
    fn derivation(&self, solver: &mut dyn Incremental) -> Result<Vec<Inference>, Halt> {
        let alternatives = self.instances.iter().flat_map(|instance| &instance.alternatives);
        let choices = solver.model(&Vec::from_iter(alternatives.map(|each| each.chosen.clone())))?;
        let (mut used, mut clauses) = (vec![&self.instances[GOAL]], Vec::new());
        while let Some(instance) = used.get(clauses.len()) {
            let chosen = instance.alternatives.iter().find(|each| choices.truth(&each.chosen) == Some(true));
            let chosen = chosen.ok_or_else(|| Halt::Failed("a model breaks an assertion".into()))?;
            clauses.push(chosen.clause);
            used.extend(chosen.premises.iter().map(|&premise| &self.instances[premise]));
        }
        let model = solver.model(&Vec::from_iter(used.iter().flat_map(|instance| instance.vars.clone())))?;
        let inference = |(instance, clause): (&Instance, usize)| {
            let values = instance.vars.iter().map(|var| model.0[var].clone()).collect();
            Inference { clause, conclusion: instance.slot.relation.map(|relation| (relation, values)) }
        };
        Ok(used.into_iter().zip(clauses).rev().map(inference).collect())
    }
}
