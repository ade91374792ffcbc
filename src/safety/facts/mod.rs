//! Invariants that are cheap to find, and that strengthen induction.
//!
//! First come the inductive ones among mined candidates, as in Flanagan and Leino, "Houdini, an Annotation Assistant
//! for ESC/Java" (2001). Then abstract interpretation adds equalities and bounds, for as long as its budget lasts.

mod polynomials;

use super::invariants::tuning::{self, Precision};
use crate::arith::{unspecified_value, without_redundant};
use crate::base::{Halt, Stop, Work, unless_unknown};
use crate::logic::{Kind, Num, Relation, Set, Sort, Substitution, Term};
use crate::model::Task;
use crate::model::clauses::{Application, Clause, Clauses, RelationId};
use crate::model::predicates::{is_over, literals};
use crate::model::system::{GameSystem, TransitionSystem};
use crate::safety::invariants::{Analyses, ArrayParams};
use crate::solve::{Smt, Solvers};

/// The most candidates for an invariant.
const MOST_CANDIDATES: usize = 2000;
/// For one query about them.
const FACT_QUERY: Work = Work(500);
/// For all queries that sift them once.
const ALL_FACT_QUERIES: Work = Work(600);
/// The domains in which abstract interpretation adds to them.
const PRECISIONS: [Precision; 4] = {
    let all = tuning::PRECISIONS;
    [all[0], all[2], all[1], all[4]]
};

/// What abstract interpretation may spend on the first invariant of a system.
const ANALYSIS: Work = Work(150);

/// All that is known of the reachable states of the task's [oriented](GameSystem::oriented) system. The first engine to ask
/// finds the cheap facts, and publishes them.
pub fn known_invariant(task: &Task, game: &GameSystem, stop: &Stop) -> Result<Vec<Term>, Halt> {
    if task.ledger.invariant(game.runner).is_none() {
        let system = game.oriented();
        let mut facts = Facts::of(&system, &game.suggested, task.solvers, stop)?;
        task.publish_invariant(game, facts.invariant.clone(), stop);
        facts.analyse(&system, task.solvers, stop)?;
        task.publish_invariant(game, facts.invariant, stop);
    }
    Ok(task.ledger.invariant(game.runner).unwrap_or_default())
}

struct Facts {
    /// Conjuncts that are inductive together.
    invariant: Vec<Term>,
    /// Candidates that hold at the start, but that one step does not prove.
    doubtful: Vec<Term>,
}

impl Facts {
    /// `suggested` are further candidates, or their negations.
    fn of(system: &TransitionSystem, suggested: &[Term], solvers: &Solvers, stop: &Stop) -> Result<Facts, Halt> {
        let mut smt = system.lease(solvers, stop)?;
        smt.set_limit(Some(FACT_QUERY));
        let mut facts = Facts { invariant: Vec::new(), doubtful: candidates(system, suggested, &mut smt)? };
        let at_start = smt.scoped(|smt| {
            smt.assert(&system.initial);
            drop_refuted(&mut facts.doubtful, system, &[], &system.vars, smt)
        });
        if !is_finished(at_start)? {
            facts.doubtful.clear();
        }
        smt.assert(&system.step);
        facts.promote(system, &mut smt)?;
        Ok(facts)
    }

    /// Adds what abstract interpretation finds within its budget.
    fn analyse(&mut self, system: &TransitionSystem, solvers: &Solvers, stop: &Stop) -> Result<(), Halt> {
        let analysis = &stop.with_budget(ANALYSIS);
        let (clauses, known) = (clauses_of(system, &Term::and(self.invariant.clone())), self.invariant.len());
        if let Ok(mut analyses) = Analyses::in_domains(&clauses, &PRECISIONS, ArrayParams::default(), true, analysis) {
            while let Ok(Some(found)) = analyses.next(&clauses, solvers, analysis) {
                self.invariant.extend(found.formulas[RelationId::new(0)].nnf().conjuncts());
            }
        }
        if self.invariant.len() == known {
            return stop.check();
        }
        let mut smt = solvers.lease(stop)?;
        smt.set_limit(Some(FACT_QUERY));
        smt.assert(&system.step);
        self.promote(system, &mut smt)
    }

    /// Moves the doubtful candidates that are inductive to the invariant. The solver has the step.
    fn promote(&mut self, system: &TransitionSystem, smt: &mut Smt) -> Result<(), Halt> {
        let mut kept = self.doubtful.clone();
        smt.assert(&Term::and(self.invariant.clone()));
        let outcome = drop_refuted(&mut kept, system, std::slice::from_ref(&system.vars), &system.next, smt);
        if is_finished(outcome)? {
            let proved = Set::from_iter(&kept);
            self.doubtful.retain(|candidate| !proved.contains(candidate));
            self.invariant.extend(without_redundant(&kept, &[]));
        }
        Ok(())
    }
}

/// A filter that the solver found too hard has proved none of the candidates that it left.
fn is_finished(filtering: Result<(), Halt>) -> Result<bool, Halt> {
    unless_unknown(filtering.map(|()| true), false)
}

/// Keeps the greatest set of candidates that hold of one state, given the solver's assertions and that they hold of
/// the `assumed` states.
pub fn drop_refuted(
    candidates: &mut Vec<Term>,
    system: &TransitionSystem,
    assumed: &[Vec<Term>],
    state: &[Term],
    smt: &mut Smt,
) -> Result<(), Halt> {
    let began = smt.stop().child();
    let mut claims = Substitution::new(&system.vars, state).apply_all(candidates);
    let mut earlier = Vec::from_iter(assumed.iter().map(|earlier| Substitution::new(&system.vars, earlier)));
    loop {
        if began.spent() > ALL_FACT_QUERIES {
            return Err(Halt::Unknown("the candidates take too long".into()));
        }
        let all = Term::and(candidates.iter().cloned());
        let refutation =
            Term::and(earlier.iter_mut().map(|at| at.apply(&all)).chain([!Term::and(claims.iter().cloned())]));
        let Some(model) = smt.decide(&refutation, state)? else { return Ok(()) };
        let (mut values, before) = (model.evaluator(), candidates.len());
        let holding =
            std::mem::take(candidates).into_iter().zip(claims).filter(|(_, claim)| values.truth(claim) == Some(true));
        (*candidates, claims) = holding.unzip();
        if candidates.len() == before {
            return Err(unspecified_value());
        }
    }
}

/// Formulas that may be invariant. The solver has no assertions.
pub fn candidates(system: &TransitionSystem, suggested: &[Term], smt: &mut Smt) -> Result<Vec<Term>, Halt> {
    let mut candidates = mined(system, suggested);
    if system.step.is_nonlinear() || system.goal.is_nonlinear() {
        candidates.extend(unless_unknown(polynomials::equalities(system, smt), Vec::new())?);
    }
    Ok(Vec::from_iter(candidates))
}

fn mined(system: &TransitionSystem, suggested: &[Term]) -> Set<Term> {
    let formulas = suggested.iter().filter(|term| term.sort() == Sort::Bool);
    let mut found =
        Set::from_iter(formulas.flat_map(|region| [region.nnf().conjuncts(), region.negated().conjuncts()].concat()));
    found.extend(system.goal.negated().conjuncts().into_iter().chain(system.initial.conjuncts()));
    let is_about_next = |part: &Term| !system.vars.iter().any(|var| part.mentions(var));
    let after_each_step = system.step.conjuncts().into_iter().filter(is_about_next);
    found.extend(after_each_step.map(|part| part.substitute(&system.next, &system.vars)));
    let signs = system.vars.iter().filter(|var| var.sort().is_numeric()).map(|var| var.equals(&Term::int(0)));
    for literal in system.predicates().into_iter().chain(signs).flat_map(|atom| literals(&atom)) {
        // A counter that runs while its guard holds ends one step beyond it.
        if let Kind::Atom(Relation::Ge, sum) = literal.kind()
            && sum.has_integer_summands()
        {
            found.insert(Term::atom(Relation::Ge, sum.clone().offset(&Num::ONE)));
        }
        found.insert(literal);
    }
    let vars = system.vars.iter().cloned().collect();
    found.retain(|candidate| is_over(candidate, &vars));
    found.truncate(MOST_CANDIDATES);
    found
}

/// Clauses that derive the reachable states. Their goal always fires, so that nothing found is trimmed away.
fn clauses_of(system: &TransitionSystem, known: &Term) -> Clauses {
    let relation = RelationId::new(0);
    let earlier = vec![Application { relation, args: system.next.clone() }];
    let step = Term::and([system.primed(known), system.reversed().step]);
    let clauses = vec![
        Clause { head: Some(relation), body: Vec::new(), constraint: system.initial.clone() },
        Clause { head: Some(relation), body: earlier.clone(), constraint: step }.solved(&system.vars),
        Clause { head: None, body: earlier, constraint: Term::bool(true) },
    ];
    Clauses::new(vec![system.vars.clone()].into(), clauses)
}
