//! Races the engines on the instances of a problem with declared sorts, the smallest first.
//!
//! An instance that is invalid refutes the problem. The proof of one that is valid is proposed for all sizes, if it
//! speaks of no declared sort.

use super::{Settings, Solver};
use crate::base::{Halt, Stop, Work};
use crate::kernel::{Claim, DeclaredSort, Instance, Map, Method, Term, Verdict, Witness};
use crate::logic::Problem;
use crate::model::first_order::{Compiler, Proposal, Proposer, Protocol};
use crate::solve::Solvers;
use std::collections::VecDeque;

/// For an instance's first race. It doubles with each.
const FIRST_RACE: Work = Work(300);
const MOST_INSTANCES: usize = 200;
const LARGEST_SORT: usize = 8;
const MOST_CARRIED_PROOFS: usize = 2;
const CARRIED_CHECK: Work = Work(2000);

type Sizes = Map<DeclaredSort, usize>;

pub(super) struct BySizes {
    settings: Settings,
    /// Each with the work for its next race.
    open: Option<VecDeque<(Sizes, Work)>>,
    carried: usize,
}

impl BySizes {
    pub fn new(deterministic: bool) -> BySizes {
        BySizes { settings: Settings { threads: 1, deterministic, ..Settings::default() }, open: None, carried: 0 }
    }
}

impl Proposer for BySizes {
    fn propose(&mut self, problem: &Problem, solvers: &Solvers, stop: &Stop) -> Result<Option<Proposal>, Halt> {
        let first_races = || all_sizes(problem).into_iter().map(|sizes| (sizes, FIRST_RACE)).collect();
        let open =
            self.open.get_or_insert_with(|| if is_left_to_sat(problem) { VecDeque::new() } else { first_races() });
        while let Some((sizes, work)) = open.front().cloned() {
            let (instance, budget) = (Instance::new(&problem.source, sizes.clone()), stop.with_budget(work));
            let outcome =
                Solver::new(solvers.clone()).check(&instance.problem().clone().into(), &self.settings, &budget);
            if outcome.answer.is_err() {
                stop.check()?;
            }
            open.pop_front();
            match outcome.answer {
                Ok(verdict) if !verdict.is_valid() => {
                    return Ok(Some(Proposal {
                        instance: Some(instance),
                        witness: verdict.witness().clone(),
                        patience: None,
                    }));
                }
                Ok(verdict) => {
                    if let Some(witness) =
                        for_all_sizes(&verdict, problem).filter(|_| self.carried < MOST_CARRIED_PROOFS)
                    {
                        self.carried += 1;
                        return Ok(Some(Proposal { instance: None, witness, patience: Some(CARRIED_CHECK) }));
                    }
                }
                // It waits behind more of the others each time.
                Err(_) if budget.check().is_err() => {
                    open.insert(open.len().min((work.0 / FIRST_RACE.0) as usize), (sizes, work.times(2)))
                }
                Err(_) => {}
            }
        }
        Ok(None)
    }
}

/// Whether the finite instances of `safety::protocols` have all that the problem has.
fn is_left_to_sat(problem: &Problem) -> bool {
    let compiled = Protocol::of(problem).and_then(|protocol| Compiler::new(&protocol).ok());
    compiled.is_some_and(|(Compiler { signature, .. }, _)| !signature.has_numbers())
}

/// By their sums. A sort that the problem does not use keeps one element.
fn all_sizes(problem: &Problem) -> Vec<Sizes> {
    let used = Term::declared_sorts(problem.terms());
    let smallest = Sizes::from_iter(problem.vocabulary.sorts.iter().map(|&sort| (sort, 1)));
    let (mut found, mut next) = (Vec::from_iter((!used.is_empty()).then_some(smallest)), 0);
    while let Some(sizes) = found.get(next).filter(|_| found.len() < MOST_INSTANCES).cloned() {
        for sort in used.iter().filter(|sort| sizes.get(*sort).is_some_and(|&size| size < LARGEST_SORT)) {
            let mut larger = sizes.clone();
            larger[sort] += 1;
            found.extend((!found.contains(&larger)).then_some(larger));
        }
        next += 1;
    }
    found
}

fn for_all_sizes(verdict: &Verdict, problem: &Problem) -> Option<Witness> {
    let witness = verdict.witness();
    let restated = |claim: &Claim| {
        let original = &problem.source.equation(claim.literal).params;
        let param =
            |(own, written): (&Term, &Term)| if own.sort() == written.sort() { own.clone() } else { written.clone() };
        Claim { params: claim.params.iter().zip(original).map(param).collect(), ..claim.clone() }
    };
    let claims = Vec::from_iter(witness.claims.iter().map(restated));
    let carried = Witness { claims, priorities: witness.priorities.clone(), ..Witness::new(true, Method::Parity) };
    let is_well_formed = witness.method == Method::Parity && crate::kernel::Rules::new(problem, &carried).is_ok();
    is_well_formed.then_some(carried)
}
