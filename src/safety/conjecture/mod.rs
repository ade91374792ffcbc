//! Finds invariants by guessing from simulated runs, and checking the guesses by induction.
//!
//! Each *conjecture* says that a small region, which holds no sampled state, is unreachable. A counterexample to
//! induction gets the simplest such region around it. If it has none, it is taken for reachable, and so is its
//! successor. That joins Yao, Tao, Gu, Nieh, Jana and Ryan, "DistAI" (2021), with the property-directed choice of
//! Neider, Saha, Garg and Madhusudan, "Sorcar" (2019). munu makes its conjectures on demand, and about numbers.
//!
//! The loop keeps this: no conjecture excludes an initial state, and each *support* implies its conjecture a step later.

mod features;
mod separate;

use crate::arith::unspecified_value;
use crate::base::{Halt, Stop};
use crate::logic::{Map, Model, Set, Sort, Term};
use crate::model::system::{Simulation, TransitionSystem, model_of, state_in};
use crate::solve::{Smt, Solvers};
use features::Feature;
use separate::{Region, Row, separating};

/// The most conjectures at a time.
const MOST_CONJECTURES: usize = 600;

/// It keeps its conjectures from one target to the next, and after a stop.
pub struct Conjectures {
    system: TransitionSystem,
    features: Vec<Feature>,
    /// Those of the simulation, and the states that are taken for reachable.
    samples: Set<Row>,
    /// The most conditions of a region.
    width: usize,
    /// By the variable that switches each on.
    open: Map<Term, Conjecture>,
}

struct Conjecture {
    region: Region,
    formula: Term,
    support: Option<Vec<Term>>,
}

/// The system in a solver.
struct Queries {
    smt: Smt,
    stepping: Term,
    starting: Term,
}

/// Of a try to exclude the target, or a step into a conjecture's region.
enum Outcome {
    /// By the conjectures with these switches.
    Excluded(Vec<Term>),
    /// It has values for both states.
    Possible(Model),
}

impl Conjectures {
    pub fn new(system: &TransitionSystem, simulation: &Simulation, width: usize) -> Conjectures {
        let models = Vec::from_iter(simulation.states().map(|state| model_of(&system.vars, &state)));
        let features = features::features(system, &models);
        let mut own =
            Conjectures { system: system.clone(), features, samples: Set::default(), width, open: Map::default() };
        own.samples = models.iter().map(|model| own.row(model)).collect();
        log::debug!("{} states, {} features, {} rows", models.len(), own.features.len(), own.samples.len());
        own
    }

    /// Lemmas that are inductive beside the invariant, and exclude the target, which may have locals.
    pub fn exclude(
        &mut self,
        target: &Term,
        invariant: &[Term],
        solvers: &Solvers,
        stop: &Stop,
    ) -> Result<Option<Vec<Term>>, Halt> {
        let mut queries = self.queries(invariant, solvers, stop)?;
        loop {
            let condition = [target.clone(), !&queries.stepping];
            let Outcome::Excluded(needed) = self.refute(&condition, &mut queries)? else { return Ok(None) };
            if let Some(closed) = self.close(Set::from_iter(needed), &mut queries)? {
                log::debug!("{} of {} conjectures are inductive", closed.len(), self.open.len());
                return Ok(Some(closed.iter().map(|switch| self.open[switch].formula.negated()).collect()));
            }
        }
    }

    fn queries(&self, invariant: &[Term], solvers: &Solvers, stop: &Stop) -> Result<Queries, Halt> {
        let (system, mut smt) = (&self.system, self.system.lease(solvers, stop)?);
        let [stepping, starting] = ["stepping", "starting"].map(|name| Term::var(name, Sort::Bool));
        smt.assert(&Term::and(invariant.iter().cloned()));
        smt.assert(&stepping.implies(&system.step));
        smt.assert(&starting.implies(&system.initial));
        self.open.iter().for_each(|(switch, each)| smt.assert(&switch.implies(&each.formula.negated())));
        Ok(Queries { smt, stepping, starting })
    }

    /// Adds the supports of these conjectures, and theirs. `None` if that has cost a conjecture.
    fn close(&mut self, mut needed: Set<Term>, queries: &mut Queries) -> Result<Option<Set<Term>>, Halt> {
        let mut position = 0;
        while let Some(switch) = needed.get_index(position).cloned() {
            // A new initial state may have refuted it.
            let Some(conjecture) = self.open.get(&switch) else { return Ok(None) };
            if let Some(support) = &conjecture.support {
                needed.extend(support.iter().cloned());
                position += 1;
                continue;
            }
            match self.refute(&[self.system.primed(&conjecture.formula), queries.stepping.clone()], queries)? {
                Outcome::Excluded(support) => {
                    if let Some(conjecture) = self.open.get_mut(&switch) {
                        conjecture.support = Some(support);
                    }
                }
                Outcome::Possible(step) => {
                    let successor = model_of(&self.system.vars, &state_in(&step, &self.system.next));
                    log::debug!("refuted: {:?}", self.open.get(&switch).map(|each| &each.formula));
                    [step, successor].iter().for_each(|state| self.take_for_reachable(state));
                    if self.open.contains_key(&switch) {
                        return Err(unspecified_value());
                    }
                }
            }
        }
        Ok(needed.iter().all(|switch| self.open.contains_key(switch)).then_some(needed))
    }

    /// Makes conjectures until they exclude the condition, or one of its states is like the samples.
    fn refute(&mut self, condition: &[Term], queries: &mut Queries) -> Result<Outcome, Halt> {
        loop {
            let switches = Vec::from_iter(self.open.keys().cloned());
            if !queries.smt.check_assuming(&[&switches, condition, &[!&queries.starting]].concat())? {
                let core = queries.smt.core()?.into_iter().filter_map(|index| switches.get(index).cloned());
                return Ok(Outcome::Excluded(core.collect()));
            }
            let model = queries.smt.model(&self.system.both_states())?;
            if !self.conjecture_against(&self.row(&model), queries)? {
                return Ok(Outcome::Possible(model));
            }
        }
    }

    /// Tells whether there is a conjecture that excludes the state.
    fn conjecture_against(&mut self, row: &Row, queries: &mut Queries) -> Result<bool, Halt> {
        if self.open.len() > MOST_CONJECTURES {
            return Err(Halt::GaveUp("there are too many conjectures".into()));
        }
        // The solver has assumed all conjectures, so it has read some value otherwise than the features do.
        if self.open.values().any(|each| each.region.contains(row)) {
            return Err(unspecified_value());
        }
        while let Some(region) = separating(row, &self.features, &self.samples, self.width) {
            let formula = region.formula(&self.features);
            if !queries.smt.check_assuming(&[queries.starting.clone(), !&queries.stepping, formula.clone()])? {
                log::debug!("conjecture: not {formula:?}");
                let switch = Term::var("conjecture", Sort::Bool);
                queries.smt.assert(&switch.implies(&formula.negated()));
                self.open.insert(switch, Conjecture { region, formula, support: None });
                return Ok(true);
            }
            let initial = queries.smt.model(&self.system.vars)?;
            if !region.contains(&self.row(&initial)) {
                return Err(unspecified_value());
            }
            self.take_for_reachable(&initial);
        }
        Ok(false)
    }

    fn take_for_reachable(&mut self, state: &Model) {
        let row = self.row(state);
        let refuted = self.open.extract_if(.., |_, each| each.region.contains(&row));
        let refuted = Set::from_iter(refuted.map(|(switch, _)| switch));
        for conjecture in self.open.values_mut() {
            conjecture.support.take_if(|support| support.iter().any(|switch| refuted.contains(switch)));
        }
        self.samples.insert(row);
    }

    fn row(&self, state: &Model) -> Row {
        let mut values = state.evaluator();
        self.features.iter().map(|feature| feature.cell(&mut values)).collect()
    }
}
