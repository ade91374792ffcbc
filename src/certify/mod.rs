//! Gives a witness its choices, so that the kernel's queries need no quantifier elimination.
//!
//! Untrusted: a poor choice costs at most the answer. The cases of an obligation form a `tree`, with variables
//! in place of the prover's terms. Equalities define most of those. For the rest, `cover` takes one uncovered
//! state after another, finds a winning move there, and has `skolem` generalise it to terms. That is the
//! strategy improvement of Farzan and Kincaid, "Linear Arithmetic Satisfiability via Strategy Improvement" (2016),
//! except that a later move of the opponent is eliminated, not answered by a counter-strategy.
//!
//! Indices of arrays are matched by `instances` instead, and past calls by `history`. `universal` instantiates
//! quantified invariants, `reach` the ends of sums, `ranges` bounds the folds, and `plan` numbers the result as the kernel will.

mod candidates;
mod conclude;
mod cover;
mod draft;
mod history;
mod horn_model;
mod inputs;
mod instances;
mod interpolants;
mod plan;
mod ranges;
mod reach;
mod released;
mod skolem;
#[cfg(test)]
mod tests;
mod tree;
mod universal;

pub use conclude::conclude;
#[cfg(test)]
pub use draft::Draft;
pub use draft::{lowered, raised};
pub use horn_model::with_tidy_model;
pub use released::migrated;

use crate::base::{Halt, Stop, Work};
use crate::kernel::{self, Choice, Instance, Obligation, Problem, Refusal, Rules, Subject, Verdict, Witness};
use crate::logic::Term;
use crate::solve::{Smt, Solvers};
use candidates::Candidates;
use std::sync::Arc;
use tree::{ROOT, Tree};

/// Where a literal has many claims, how many on each side of the caller's own a call is offered, attempt by attempt.
const REACHES: [usize; 4] = [4, 32, 256, usize::MAX];
/// For each query to the solver.
const QUERY: Work = Work(3000);
/// The same where there are folds, on which a solver that has no answer soon seldom finds one.
const QUERY_WITH_FOLDS: Work = Work(100);

/// Adds choices to the obligations that have none, and has the kernel judge the witness.
pub fn check(problem: &Arc<Problem>, witness: Witness, solvers: &Solvers, stop: &Stop) -> Result<Verdict, Refusal> {
    let witness = with_choices(problem, witness, solvers, stop).map_err(stopped)?;
    solvers.with_link(stop, |link| kernel::check(problem, &witness, link))
}

/// The verdict, if the second solver accepts its witness too or none was asked for.
pub fn confirmed(verdict: Verdict, solvers: &Solvers, stop: &Stop) -> Result<Verdict, Refusal> {
    let Some((name, second)) = solvers.confirmer() else { return Ok(verdict) };
    match second.with_link(stop, |link| kernel::check(verdict.problem(), verdict.witness(), link)) {
        Ok(_) => Ok(verdict),
        Err(Refusal::Rejected(why)) => Err(Refusal::Undecided(format!("{name} disagrees: {why}"))),
        Err(Refusal::Undecided(why)) => Err(Refusal::Undecided(format!("{name} does not confirm it: {why}"))),
    }
}

fn stopped(halt: Halt) -> Refusal {
    Refusal::Undecided(format!("the check was {halt}"))
}

/// Judges a proposal: a witness that, if an instance of the problem is given, is about that.
pub fn check_on(
    problem: &Arc<Problem>,
    instance: Option<&Arc<Instance>>,
    witness: Witness,
    solvers: &Solvers,
    stop: &Stop,
) -> Result<Verdict, Refusal> {
    let Some(instance) = instance else {
        if !witness.valid || !witness.claims.is_empty() || !witness.lemmas.is_empty() {
            return check(problem, witness, solvers, stop);
        }
        // The query itself may state that an invariant is inductive.
        let witness = universal::with_choices(problem, witness, stop).map_err(stopped)?;
        return solvers.with_link(stop, |link| kernel::check(problem, &witness, link));
    };
    let verdict = check(instance.problem(), witness, solvers, stop)?.refuting(instance);
    verdict.ok_or_else(|| Refusal::Rejected("only a witness for `invalid` may give sizes".into()))
}

/// Fails only if it is stopped. An obligation for which no choices are found is left as it is.
pub fn with_choices(problem: &Problem, mut witness: Witness, solvers: &Solvers, stop: &Stop) -> Result<Witness, Halt> {
    // No model shows at which terms a lemma is needed.
    if !witness.lemmas.is_empty() {
        return Ok(witness);
    }
    if reach::suits(&witness)
        && let Ok(rules) = Rules::new(problem, &witness)
    {
        let entry = |subject| Some((subject, reach::choices(&rules, &witness, subject)?));
        let choices = rules.subjects().into_iter().filter_map(entry).collect();
        return Ok(Witness { choices, ..witness });
    }
    if witness.ranges.is_empty() {
        witness.ranges = ranges::of_folds(problem, &witness);
    }
    if universal::suits(problem, &witness) || witness.terms().into_iter().any(kernel::Term::has_sums) {
        return universal::with_choices(problem, witness, stop);
    }
    let Ok(rules) = Rules::new(problem, &witness) else { return Ok(witness) };
    let mut smt = solvers.lease(stop)?;
    let has_folds = problem.formulas().chain(witness.terms()).any(kernel::Term::has_folds);
    smt.set_limit(Some(if has_folds { QUERY_WITH_FOLDS } else { QUERY }));
    let mut found = Vec::new();
    stop.run(|| {
        let candidates = Candidates::new(&rules, &witness);
        for subject in rules.subjects().into_iter().filter(|subject| !witness.choices.contains_key(subject)) {
            if let Some(choices) = released::history_choices(problem, &rules, &witness, subject) {
                found.push((subject, choices));
                continue;
            }
            match choices(&rules, &candidates, subject, &mut smt) {
                Ok(choices) => found.extend(choices.map(|choices| (subject, choices))),
                Err(Halt::Stopped) => return Err(Halt::Stopped),
                Err(why) => log::info!("no choices for {}: {why}", rules.describe(subject)),
            }
        }
        Ok(())
    })??;
    witness.choices.extend(found);
    Ok(witness)
}

/// `None` if the obligation is small and free of quantifiers as it stands.
fn choices(
    rules: &Rules,
    candidates: &Candidates,
    subject: Subject,
    smt: &mut Smt,
) -> Result<Option<Vec<Choice>>, Halt> {
    for reach in REACHES {
        let (obligation, root) = Obligation::start(rules, subject);
        if root.points.clone().all(|point| candidates.is_plain(obligation.point(point))) {
            return Ok(None);
        }
        let tree = Tree::grow(obligation, root, candidates, candidates.place_of(subject), reach, smt.stop())?;
        if instances::suit(&tree) && !tree.is_narrowed {
            return Ok(Some(instances::plan(&tree, &own_ghosts(&tree, candidates.witness, subject)).choices(&tree)));
        }
        match cover::plan(&tree, smt)? {
            Some(plan) => return Ok(Some(plan.choices(&tree))),
            None if tree.is_narrowed => {}
            None => break,
        }
    }
    Err(Halt::GaveUp("the prover has no winning move in some state".into()))
}

/// What stands for the ghosts of the subject's claim. They are numbered right after its parameters.
fn own_ghosts(tree: &Tree, witness: &Witness, subject: Subject) -> Vec<Term> {
    let Subject::Claim(index) = subject else { return Vec::new() };
    let claim = &witness.claims[index];
    tree.cases[ROOT].arbitrary[claim.params.len()..][..claim.ghosts.len()]
        .iter()
        .map(|var| tree.resolved(var))
        .collect()
}
