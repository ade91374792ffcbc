//! Races the engines on a problem's small instances, the smallest first: sizes for its declared sorts, or else lengths for
//! the range of its integer indices.
//!
//! An instance that is invalid refutes the problem. The proof of one that is valid is proposed for all sizes, if it
//! speaks of no declared sort.

use super::engines::{BY_SIZES, Setup};
use super::race::Race;
use super::schedule::TurnEnd;
use super::{Engine, Settings};
use crate::base::{Halt, Stop, Work};
use crate::kernel::{self, Claim, DeclaredSort, Instance, Kind, Map, Method, Op, Quantifier, Term, Verdict, Witness};
use crate::logic::Problem;
use crate::model::first_order::{Compiler, IndexRange, Proposal, Proposer, Protocol, Watch};
use crate::simplify::Window;
use crate::solve::Solvers;
use std::collections::VecDeque;
use std::sync::Arc;

/// For an instance's first turn. It doubles with each.
const FIRST_TURN: Work = Work(300);
/// Each holds some solver processes. A race for a further instance starts afresh in each turn.
const MOST_KEPT_RACES: usize = 4;
const MOST_INSTANCES: usize = 200;
const LARGEST_SORT: usize = 8;
const MOST_CARRIED_PROOFS: usize = 2;
const CARRIED_CHECK: Work = Work(2000);
/// Those that settle a small instance of a fair system. Most instances are finite, so enumeration has a race of its own.
const FOR_FAIRNESS: &[&[Engine]] = &[&[Engine::Enumerate], &[Engine::Bmc, Engine::Liveness, Engine::Explore]];

type Sizes = Map<DeclaredSort, usize>;

#[derive(Clone, PartialEq)]
enum Size {
    OfSorts(Sizes),
    OfRange(usize),
}

pub(super) struct BySizes {
    settings: Settings,
    /// Ends the races, which outlast a slice.
    whole: Stop,
    open: Option<VecDeque<Entry>>,
    /// The smallest that is known to be invalid. Only smaller ones are then open, each for one more turn.
    refuted: Option<Proposal>,
    carried: usize,
}

struct Entry {
    size: Size,
    /// Empty for the usual ones.
    engines: &'static [Engine],
    turn: Work,
    heat: Option<Heat>,
}

/// The race on one instance, and the way back from it.
struct Heat {
    race: Race,
    instance: Option<Arc<Instance>>,
    window: Option<Window>,
}

impl Heat {
    fn refutation(self, verdict: &Verdict, problem: &Problem) -> Option<Proposal> {
        let witness = self
            .window
            .map_or(Some(verdict.witness().clone()), |mut window| window.witness(verdict.witness(), problem))?;
        Some(Proposal { instance: self.instance, witness, patience: None })
    }
}

impl BySizes {
    pub fn new(setup: &Setup) -> BySizes {
        let Setup { deterministic, seed, mut without, .. } = setup.clone();
        // An instance that keeps an array must not be given instances in its turn.
        without.push(BY_SIZES.name.into());
        let settings = Settings { threads: 1, deterministic, seed, without, ..Settings::default() };
        BySizes { settings, whole: Stop::never(), open: None, refuted: None, carried: 0 }
    }

    fn heat(&self, size: &Size, engines: &[Engine], problem: &Problem, solvers: &Solvers) -> Option<Heat> {
        let (instance, mut window) = match size {
            Size::OfSorts(sizes) => (Some(Instance::new(&problem.source, sizes.clone())), None),
            Size::OfRange(length) => (None, Window::new(&ranges(problem), *length)),
        };
        let narrowed = match &instance {
            Some(instance) => kernel::Problem::clone(instance.problem()),
            None => window.as_mut()?.problem(problem)?,
        };
        let narrowed = Problem::from(Arc::new(without_naming(narrowed)));
        let settings = Settings { engines: engines.into(), ..self.settings.clone() };
        Some(Heat { race: Race::new(&narrowed, &settings, solvers, None, &self.whole), instance, window })
    }

    /// Gives a proposal for all sizes, if the turn has led to one.
    fn take_turn(
        &mut self,
        Entry { size, engines, turn, heat }: Entry,
        problem: &Problem,
        solvers: &Solvers,
        stop: &Stop,
    ) -> Option<Proposal> {
        let heat = heat.or_else(|| self.heat(&size, engines, problem, solvers))?;
        let (outcome, open) = (heat.race.advance(turn), self.open.as_mut()?);
        match outcome {
            Ok(verdict) if !verdict.is_valid() => {
                self.refuted = Some(heat.refutation(&verdict, problem)?);
                open.retain(|other| other.size.elements() < size.elements());
            }
            Ok(verdict) if self.refuted.is_none() => {
                open.retain(|other| other.size != size);
                stop.note(|findings| findings.proved_sizes.push(size.text()));
                let witness = for_all_sizes(&verdict, problem).filter(|_| self.carried < MOST_CARRIED_PROOFS)?;
                self.carried += 1;
                return Some(Proposal { instance: None, witness, patience: Some(CARRIED_CHECK) });
            }
            // It waits behind more of the others each time.
            Err(TurnEnd::SliceSpent) if self.refuted.is_none() => {
                let heat =
                    Some(heat).filter(|_| open.iter().filter(|other| other.heat.is_some()).count() < MOST_KEPT_RACES);
                open.insert(
                    open.len().min((turn.0 / FIRST_TURN.0) as usize),
                    Entry { size, engines, turn: turn.times(2), heat },
                )
            }
            Ok(_) | Err(_) => {}
        }
        None
    }
}

impl Proposer for BySizes {
    fn propose(&mut self, problem: &Problem, solvers: &Solvers, stop: &Stop) -> Result<Option<Proposal>, Halt> {
        if self.open.is_none() {
            let is_fair = Watch::of(problem).is_some_and(|watch| watch.needs_ranking);
            let teams = if is_fair { FOR_FAIRNESS } else { &[&[][..]] };
            let entries = |size: Size| {
                teams.iter().map(move |engines| Entry { size: size.clone(), engines, turn: FIRST_TURN, heat: None })
            };
            self.open = Some(all_sizes(problem).into_iter().flat_map(entries).collect());
        }
        while self.open.as_ref().is_some_and(|open| !open.is_empty()) {
            stop.check()?;
            let entry = self.open.as_mut().and_then(VecDeque::pop_front).expect("it is not empty");
            if let Some(proposal) = self.take_turn(entry, problem, solvers, stop) {
                return Ok(Some(proposal));
            }
        }
        Ok(self.refuted.take())
    }

    fn join(&mut self, race: &Stop) {
        self.whole = race.apart();
    }
}

impl Size {
    fn text(&self) -> String {
        match self {
            Size::OfSorts(sizes) => {
                Vec::from_iter(sizes.iter().map(|(sort, size)| format!("{size} of {}", sort.name))).join(" and ")
            }
            Size::OfRange(length) => format!("a range of {length}"),
        }
    }

    fn elements(&self) -> usize {
        match self {
            Size::OfSorts(sizes) => sizes.values().sum(),
            Size::OfRange(length) => *length,
        }
    }
}

pub(super) fn ranges(problem: &Problem) -> Vec<IndexRange> {
    IndexRange::all_in(problem.formulas(), &problem.source.constants)
}

/// A round of `:for` awaits all values, or else one that the prover names. The opponent needs only the first, and so
/// makes all the moves. The second keeps its place, so that choices keep their numbers.
fn without_naming(mut problem: kernel::Problem) -> kernel::Problem {
    for equation in problem.equations.values_mut() {
        if let (Kind::Apply(Op::And, _), [awaits_all, awaits_named]) = (equation.body.kind(), equation.body.children())
            && let (Kind::Call(..), Kind::Bind(Quantifier::Exists, names, call)) =
                (awaits_all.kind(), awaits_named.kind())
            && equation.fixpoint == kernel::Fixpoint::Least
        {
            let is_won =
                Term::bind(Quantifier::Exists, names.clone(), Term::of(Op::Or, [Term::bool(true), call.clone()]));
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
        let is_indexed_by_integers = |term: &Term| term.sort().curried().0.contains(&kernel::Sort::Int);
        return (1..=LARGEST_SORT).filter(|_| problem.terms().any(is_indexed_by_integers)).map(Size::OfRange).collect();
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
    let is_well_formed = witness.method == Method::Parity && kernel::Rules::new(problem, &carried).is_ok();
    is_well_formed.then_some(carried)
}
