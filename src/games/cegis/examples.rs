//! Ground instances of the clauses, and what follows from them without any template.

use crate::game::Priority;
use crate::games::cegis::tuning::MOST_VISITED;
use crate::games::transform::{Constraints, Order, Role, UnknownId};
use crate::logic::{Kind, Map, Model, Set, Sort, Substitution, Term, Value, deep, solve_equalities};
use std::collections::VecDeque;

/// Values for a clause's variables. Any will do, so they outlive a change of method.
#[derive(Clone)]
pub(super) struct Counterexample {
    pub clause: usize,
    pub values: Model,
}

/// An unknown, or a measure, at some arguments.
pub(super) type GroundCall = (UnknownId, Vec<Term>);

/// A progress relation at two points, as an edge from the first to the second.
struct ProgressEdge {
    to: GroundCall,
    priority: Priority,
    taken: Term,
}

#[derive(Default)]
pub(super) struct Examples {
    /// Over the variables of `applications`.
    pub formulas: Set<Term>,
    pub applications: Map<GroundCall, Term>,
    /// For each truth-valued variable, the index of its application.
    meanings: Map<Term, usize>,
    /// What unit propagation has found, and the formulas that it has not used up.
    facts: Model,
    undecided: Vec<Term>,
    unresolved: VecDeque<(usize, bool)>,
    /// For each clause, values for the variables that a resolution leaves free.
    latest: Map<usize, Model>,
    steps: Map<GroundCall, Vec<ProgressEdge>>,
}

impl Examples {
    /// Returns whether it is new.
    pub fn add(&mut self, constraints: &Constraints, instance: &Counterexample) -> bool {
        let clause = &constraints.clauses[instance.clause];
        let value = |var: &Term| instance.values.get(var).cloned().unwrap_or_else(|| Value::default_of(var.sort()));
        let mut values: Map<Term, Term> = clause.variables().iter().map(|v| (v.clone(), value(v).to_term())).collect();
        for (var, function) in &clause.values {
            let args = constraints.unknowns[*function].params.iter().map(|param| values[param].clone()).collect();
            values.insert(var.clone(), self.variable(constraints, (*function, args), var.sort()));
        }
        let ground =
            Substitution::from_iter(values).apply(&Term::or([clause.hypothesis.negated(), clause.body.clone()]));
        let formula = ground
            .map_calls(|pred, args| self.variable(constraints, (UnknownId::called(pred), args.to_vec()), Sort::Bool));
        self.latest.insert(instance.clause, instance.values.clone());
        self.insert(formula)
    }

    fn insert(&mut self, formula: Term) -> bool {
        let is_new = !formula.is_true() && self.formulas.insert(formula.clone());
        self.undecided.extend(is_new.then_some(formula));
        is_new
    }

    fn variable(&mut self, constraints: &Constraints, application: GroundCall, sort: Sort) -> Term {
        if let Some(known) = self.applications.get(&application) {
            return known.clone();
        }
        let var = Term::var("example", sort);
        if let Role::Progress { before, after, order: Order::Parity(priority) } =
            &constraints.unknowns[application.0].role
        {
            let (old, new) = application.1.split_at(constraints.unknowns[before[0]].params.len());
            let step = ProgressEdge { to: (after[0], new.to_vec()), priority: *priority, taken: var.clone() };
            self.add_step((before[0], old.to_vec()), step);
        }
        self.meanings.insert(var.clone(), self.applications.len());
        self.applications.insert(application, var.clone());
        var
    }

    /// No measure allows a cycle whose lowest priority is odd, so saying so keeps measures out of cores.
    fn add_step(&mut self, from: GroundCall, step: ProgressEdge) {
        // Breadth first from the new step's target, until a path closes the cycle.
        let mut came_by: Map<&GroundCall, (usize, &ProgressEdge)> = Map::from_iter([(&step.to, (0, &step))]);
        let mut next = 0;
        while next < came_by.len().min(MOST_VISITED) && !came_by.contains_key(&from) {
            for onward in self.steps.get(*came_by.get_index(next).expect("in range").0).into_iter().flatten() {
                came_by.entry(&onward.to).or_insert((next, onward));
            }
            next += 1;
        }
        let places = std::iter::successors(came_by.get_index_of(&from), |&at| (at > 0).then(|| came_by[at].0));
        let cycle: Vec<&ProgressEdge> = places.map(|at| came_by[at].1).collect();
        if cycle.iter().map(|step| step.priority).min().is_some_and(|lowest| lowest.is_odd()) {
            self.insert(Term::or(cycle.into_iter().map(|step| !&step.taken)));
        }
        self.steps.entry(from).or_default().push(step);
    }

    /// Adds up to `most` instances about points whose label is known: the clause of one that must be
    /// in its region, and the clauses that call one that cannot be.
    pub fn resolve(&mut self, constraints: &Constraints, most: usize) {
        let goal = self.formulas.len() + most;
        while self.formulas.len() < goal {
            if self.unresolved.is_empty() {
                self.propagate();
            }
            let Some((index, holds)) = self.unresolved.pop_back() else { return };
            let (unknown, args) = self.applications.get_index(index).expect("an application").0.clone();
            let Role::Region { node } = constraints.unknowns[unknown].role else { continue };
            if !Term::free_vars_of(&args).is_empty() {
                continue;
            }
            if holds {
                self.add_matching(constraints, node.index(), &constraints.clauses[node.index()].params, &args);
                continue;
            }
            for (caller, clause) in constraints.clauses.iter().enumerate() {
                for (_, passed) in clause.body.calls().into_iter().filter(|(pred, _)| *pred == unknown.pred()) {
                    if self.formulas.len() < goal {
                        self.add_matching(constraints, caller, passed, &args);
                    }
                }
            }
        }
    }

    /// Adds an instance of the clause in which the terms have the wanted values, if one is easy to find.
    fn add_matching(&mut self, constraints: &Constraints, clause: usize, terms: &[Term], wanted: &[Term]) {
        let vars: Set<Term> = constraints.clauses[clause].variables().into_iter().collect();
        let (defined, rest) = solve_equalities(&vars, terms.iter().zip(wanted).map(|(a, b)| a.equals(b)).collect());
        let mut values = self.latest.get(&clause).cloned().unwrap_or_default();
        for var in vars {
            values.0.entry(var.clone()).or_insert_with(|| Value::default_of(var.sort()));
        }
        let solved = Vec::from_iter(defined.into_iter().filter_map(|(var, term)| Some((var, values.value(&term)?))));
        values.0.extend(solved);
        if rest.iter().all(|condition| values.truth(condition) != Some(false)) {
            self.add(constraints, &Counterexample { clause, values });
        }
    }

    fn propagate(&mut self) {
        loop {
            let known = self.facts.0.len();
            for formula in std::mem::take(&mut self.undecided) {
                self.force(&formula);
            }
            if self.facts.0.len() == known {
                return;
            }
        }
    }

    /// Unit propagation on one formula. It returns to `undecided` if it still leaves a choice.
    fn force(&mut self, formula: &Term) {
        if self.facts.truth(formula).is_some() {
            return;
        }
        let (var, holds) = match formula.kind() {
            Kind::And(parts) => return parts.iter().for_each(|part| deep(|| self.force(part))),
            Kind::Or(parts) => {
                return match Vec::from_iter(parts.iter().filter(|part| self.facts.truth(part).is_none()))[..] {
                    [only] => deep(|| self.force(only)),
                    _ => self.undecided.push(formula.clone()),
                };
            }
            Kind::Not(var) => (var, false),
            _ => (formula, true),
        };
        if let Some(&index) = self.meanings.get(var) {
            self.facts.insert(var.clone(), Value::Bool(holds));
            self.unresolved.push_back((index, holds));
        }
    }
}
