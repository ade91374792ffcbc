//! Races the engines on a problem's small instances, the smallest first: sizes for its declared sorts, or else lengths for
//! the range of its integer indices.
//!
//! An instance that is invalid refutes the problem. The proof of one that is valid is proposed for all sizes, if it
//! speaks of no declared sort.

use super::{Engine, Settings, Solver};
use crate::base::{Halt, Stop, Work};
use crate::kernel::{self, Claim, DeclaredSort, Instance, Kind, Map, Method, Op, Quantifier, Term, Verdict, Witness};
use crate::logic::Problem;
use crate::model::first_order::{Compiler, IndexRange, Proposal, Proposer, Protocol, Watch};
use crate::simplify::Window;
use crate::solve::Solvers;
use std::collections::VecDeque;
use std::sync::Arc;

/// For an instance's first race. It doubles with each.
const FIRST_RACE: Work = Work(300);
const MOST_INSTANCES: usize = 200;
const LARGEST_SORT: usize = 8;
const MOST_CARRIED_PROOFS: usize = 2;
const CARRIED_CHECK: Work = Work(2000);
/// Those that settle a small instance of a fair system.
const FOR_FAIRNESS: [Engine; 4] = [Engine::Enumerate, Engine::Bmc, Engine::Liveness, Engine::Explore];

type Sizes = Map<DeclaredSort, usize>;

#[derive(Clone)]
enum Size {
    OfSorts(Sizes),
    OfRange(usize),
}

pub(super) struct BySizes {
    settings: Settings,
    /// Each with the work for its next race.
    open: Option<VecDeque<(Size, Work)>>,
    /// The smallest that is known to be invalid. Only smaller ones are then open, each for one more race.
    refuted: Option<Proposal>,
    carried: usize,
}

enum Finding {
    Refuted(Proposal),
    Holds(Verdict),
    OutOfWork,
    Nothing,
}

impl BySizes {
    pub fn new(deterministic: bool) -> BySizes {
        let settings = Settings { threads: 1, deterministic, ..Settings::default() };
        BySizes { settings, open: None, refuted: None, carried: 0 }
    }

    fn race(&self, size: &Size, problem: &Problem, solvers: &Solvers, budget: &Stop) -> Finding {
        let (instance, mut window) = match size {
            Size::OfSorts(sizes) => (Some(Instance::new(&problem.source, sizes.clone())), None),
            Size::OfRange(length) => (None, Window::new(&ranges(problem), *length)),
        };
        let narrowed = match (&instance, &mut window) {
            (Some(instance), _) => Some(kernel::Problem::clone(instance.problem())),
            (_, window) => window.as_mut().and_then(|window| window.problem(problem)),
        };
        let Some(narrowed) = narrowed.map(without_naming) else { return Finding::Nothing };
        match Solver::new(solvers.clone()).check(&Arc::new(narrowed).into(), &self.settings, budget).answer {
            Ok(verdict) if verdict.is_valid() => Finding::Holds(verdict),
            Ok(verdict) => {
                let witness = window.map_or(Some(verdict.witness().clone()), |mut own| own.witness(verdict.witness(), problem));
                witness.map_or(Finding::Nothing, |witness| Finding::Refuted(Proposal { instance, witness, patience: None }))
            }
            Err(_) if budget.check().is_err() => Finding::OutOfWork,
            Err(_) => Finding::Nothing,
        }
    }
}

impl Proposer for BySizes {
    fn propose(&mut self, problem: &Problem, solvers: &Solvers, stop: &Stop) -> Result<Option<Proposal>, Halt> {
        if self.open.is_none() {
            self.open = Some(all_sizes(problem).into_iter().map(|size| (size, FIRST_RACE)).collect());
            if Watch::of(problem).is_some_and(|watch| watch.needs_ranking) {
                self.settings.engines = FOR_FAIRNESS.into();
            }
        }
        while let Some((size, work)) = self.open.as_ref().and_then(|open| open.front().cloned()) {
            let finding = self.race(&size, problem, solvers, &stop.with_budget(work));
            if matches!(finding, Finding::OutOfWork | Finding::Nothing) {
                stop.check()?;
            }
            let open = self.open.as_mut().expect("it has a front");
            open.pop_front();
            match finding {
                Finding::Refuted(proposal) => {
                    open.retain(|(other, _)| other.elements() < size.elements());
                    self.refuted = Some(proposal);
                }
                Finding::Holds(verdict) if self.carried < MOST_CARRIED_PROOFS && self.refuted.is_none() => {
                    if let Some(witness) = for_all_sizes(&verdict, problem) {
                        self.carried += 1;
                        return Ok(Some(Proposal { instance: None, witness, patience: Some(CARRIED_CHECK) }));
                    }
                }
                // It waits behind more of the others each time.
                Finding::OutOfWork if self.refuted.is_none() => {
                    open.insert(open.len().min((work.0 / FIRST_RACE.0) as usize), (size, work.times(2)))
                }
                Finding::Holds(_) | Finding::OutOfWork | Finding::Nothing => {}
            }
        }
        Ok(self.refuted.take())
    }
}

impl Size {
    fn elements(&self) -> usize {
        match self {
            Size::OfSorts(sizes) => sizes.values().sum(),
            Size::OfRange(length) => *length,
        }
    }
}

fn ranges(problem: &Problem) -> Vec<IndexRange> {
    IndexRange::all_in(problem.formulas(), &problem.source.constants)
}

/// A round of `:for` awaits all values, or else one that the prover names. The opponent needs only the first, and so
/// makes all the moves. The second keeps its place, so that choices keep their numbers.
fn without_naming(mut problem: kernel::Problem) -> kernel::Problem {
    for equation in problem.equations.values_mut() {
        if let (Kind::Apply(Op::And, _), [awaits_all, awaits_named]) = (equation.body.kind(), equation.body.children())
            && let (Kind::Call(..), Kind::Bind(Quantifier::Exists, names, call)) = (awaits_all.kind(), awaits_named.kind())
            && equation.fixpoint == kernel::Fixpoint::Least
        {
            let is_won = Term::bind(Quantifier::Exists, names.clone(), Term::of(Op::Or, [Term::bool(true), call.clone()]));
            equation.body = Term::of(Op::And, [awaits_all.clone(), is_won]);
        }
    }
    problem
}

/// Whether the finite instances of `safety::protocols` have all that the problem has.
fn is_left_to_sat(problem: &Problem) -> bool {
    let compiled = Protocol::of(problem).and_then(|protocol| Compiler::new(&protocol).ok());
    compiled.is_some_and(|(Compiler { signature, .. }, _)| !signature.has_numbers())
}

/// By their sums. A sort that the problem does not use keeps one element.
fn all_sizes(problem: &Problem) -> Vec<Size> {
    let used = Term::declared_sorts(problem.terms());
    if used.is_empty() {
        return (1..=LARGEST_SORT).map(Size::OfRange).collect();
    }
    let smallest = Sizes::from_iter(problem.vocabulary.sorts.iter().map(|&sort| (sort, 1)));
    let (mut found, mut next) = (Vec::from_iter((!is_left_to_sat(problem)).then_some(smallest)), 0);
    while let Some(sizes) = found.get(next).filter(|_| found.len() < MOST_INSTANCES).cloned() {
        for sort in used.iter().filter(|sort| sizes.get(*sort).is_some_and(|&size| size < LARGEST_SORT)) {
            let mut larger = sizes.clone();
            larger[sort] += 1;
            found.extend((!found.contains(&larger)).then_some(larger));
        }
        next += 1;
    }
    found.into_iter().map(Size::OfSorts).collect()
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
