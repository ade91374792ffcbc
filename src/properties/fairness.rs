//! Random locks with fairness for each process, against explicit model checking on 1 to 3 processes.
//!
//! The processes are written in three ways, since each has a translation of its own: as an enumeration, as the integers
//! below a bound, and as a declared sort, whose instances are checked one by one.

use super::verdicts::{assert_verdict, has_verdict};
use super::{assert_floor, seeds};
use crate::base::{Stop, Work};
use crate::formats::written;
use crate::kernel::graph::{closure, components};
use crate::kernel::{Instance, Set};
use crate::portfolio::tests::{deterministic, solver};
use fastrand::Rng;

const LARGEST: usize = 3;
/// With more, a check takes seconds.
const MOST_FAIRNESS_BITS: usize = 6;
const WAITING: usize = 1;
const INSIDE: usize = 2;
const PLACES: [&str; 3] = ["idle", "waiting", "inside"];

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct State {
    at: [usize; LARGEST],
    is_locked: bool,
}

/// It moves a process from one place to another.
struct Action {
    from: usize,
    to: usize,
    /// What the lock must be, and what it becomes.
    needs: Option<bool>,
    sets: Option<bool>,
    /// `weak` or `strong`, and whether that is for each process.
    fairness: Option<(&'static str, bool)>,
}

/// From a state, by an action's number and a process, to a state.
type Step = (State, usize, usize, State);

struct Lock(Vec<Action>);

impl Action {
    fn after(&self, mut state: State, process: usize) -> Option<State> {
        let is_enabled = state.at[process] == self.from && self.needs.is_none_or(|needed| needed == state.is_locked);
        (state.at[process], state.is_locked) = (self.to, self.sets.unwrap_or(state.is_locked));
        is_enabled.then_some(state)
    }

    fn text(&self, number: usize) -> String {
        let (from, to) = (PLACES[self.from], PLACES[self.to]);
        let needs = self.needs.map_or("true".into(), |needed| format!("(= locked {needed})"));
        let sets = self.sets.map_or(String::new(), |value| format!("(locked {value})"));
        let fairness = match self.fairness {
            Some((kind, is_for_each)) => format!(":fair {kind} {}", if is_for_each { ":for (p)" } else { "" }),
            None => String::new(),
        };
        format!(
            "(define-action L a{number} ((p P)) (and (takes-part p) (= (select at p) {from}) {needs})
                (((select at p) {to}) {sets}) {fairness})\n"
        )
    }
}

impl Lock {
    fn random(seed: u64) -> Lock {
        let rng = &mut Rng::with_seed(seed);
        let usual = [(0, 1, None, None), (1, 2, Some(false), Some(true)), (2, 0, None, Some(false))];
        let flags = [None, Some(false), Some(true)];
        let extra = (rng.usize(..3), rng.usize(..3), rng.choice(flags).unwrap(), rng.choice(flags).unwrap());
        let moves = Vec::from_iter(usual.into_iter().chain(rng.bool().then_some(extra)));
        let action = |(from, to, needs, sets)| {
            let fairness =
                (rng.u8(..6) > 0).then(|| (rng.choice(["weak", "strong", "strong"]).unwrap(), rng.u8(..4) > 0));
            Action { from, to, needs, sets, fairness }
        };
        Lock(moves.into_iter().map(action).collect())
    }

    /// `processes` defines the sort `P`, and the test `takes-part` on it.
    fn script(&self, processes: &str) -> String {
        let actions = String::from_iter(self.0.iter().enumerate().map(|(number, action)| action.text(number)));
        format!(
            "{processes} (declare-datatype Place ((idle) (waiting) (inside)))
            (declare-system L ((at (Array P Place)) (locked Bool)) (and (= at ((as const (Array P Place)) idle)) (not locked)))
            {actions}
            (check-property L (forall ((p P)) (always (=> (= (select at p) waiting) (eventually (= (select at p) inside))))))"
        )
    }

    /// How many truth values the translation keeps for the duties of single processes.
    fn fairness_bits(&self, size: usize) -> usize {
        let bits = |action: &Action| match action.fairness {
            Some(("strong", true)) => 2 * size,
            Some((_, true)) => size,
            _ => 0,
        };
        self.0.iter().map(bits).sum()
    }

    /// A deadlock's step has the number after the last action's.
    fn steps_from(&self, state: State, size: usize) -> Vec<Step> {
        let choices = (0..self.0.len()).flat_map(|number| (0..size).map(move |process| (number, process)));
        let step =
            |(number, process): (usize, usize)| Some((state, number, process, self.0[number].after(state, process)?));
        let steps = Vec::from_iter(choices.filter_map(step));
        if steps.is_empty() { vec![(state, self.0.len(), 0, state)] } else { steps }
    }

    /// By symmetry, only the first process is watched.
    fn starves(&self, size: usize) -> bool {
        let successors = |state: State| self.steps_from(state, size).into_iter().map(|step| step.3);
        let waiting = closure([State::default()], successors).into_iter().filter(|state| state.at[0] == WAITING);
        let unserved = closure(waiting, |state| successors(state).filter(|next| next.at[0] != INSIDE));
        let steps = unserved.iter().flat_map(|&state| self.steps_from(state, size));
        self.has_fair_cycle(&Vec::from_iter(steps.filter(|step| unserved.contains(&step.3))), size)
    }

    /// Each fair action's number, with the processes of which one must take it.
    fn duties(&self, kind: &str, size: usize) -> Vec<(usize, Vec<usize>)> {
        let own = |(number, action): (usize, &Action)| match action.fairness {
            Some((own, true)) if own == kind => Vec::from_iter((0..size).map(|process| (number, vec![process]))),
            Some((own, false)) if own == kind => vec![(number, Vec::from_iter(0..size))],
            _ => Vec::new(),
        };
        self.0.iter().enumerate().flat_map(own).collect()
    }

    fn has_fair_cycle(&self, steps: &[Step], size: usize) -> bool {
        let successors = |state: State| steps.iter().filter(move |step| step.0 == state).map(|step| step.3);
        let is_enabled = |(number, group): &(usize, Vec<usize>), state: State| {
            group.iter().any(|&process| self.0[*number].after(state, process).is_some())
        };
        components(steps.iter().map(|step| step.0), successors).into_iter().any(|members| {
            let is_inner = |step: &&Step| members.contains(&step.0) && members.contains(&step.3);
            let mut inner = Vec::from_iter(steps.iter().filter(is_inner).copied());
            let [weak, strong] = ["weak", "strong"].map(|kind| {
                let mut untaken = self.duties(kind, size);
                untaken
                    .retain(|(number, group)| !inner.iter().any(|step| step.1 == *number && group.contains(&step.2)));
                untaken
            });
            let unfair =
                Set::from_iter(members.iter().filter(|&&state| strong.iter().any(|duty| is_enabled(duty, state))));
            if !unfair.is_empty() {
                inner.retain(|step| !unfair.contains(&step.0) && !unfair.contains(&step.3));
                return self.has_fair_cycle(&inner, size);
            }
            !inner.is_empty() && weak.iter().all(|duty| members.iter().any(|&state| !is_enabled(duty, state)))
        })
    }
}

/// Each lock with a size. The verdicts take turns.
fn cases(count: u64) -> impl Iterator<Item = (Lock, usize, bool)> {
    seeds(count).map(|seed| {
        let (size, is_valid) = (1 + seed as usize % LARGEST, seed % 2 == 0);
        // Where there are several processes, a failure must need them.
        let fits = |lock: &Lock| {
            lock.fairness_bits(size) <= MOST_FAIRNESS_BITS
                && lock.starves(size) != is_valid
                && (size == 1 || !lock.starves(1))
        };
        ((1000 * seed..).map(Lock::random).find(fits).unwrap(), size, is_valid)
    })
}

#[test]
fn fairness_for_each_member_of_an_enumeration_is_exact() {
    let solver = solver();
    for (lock, size, is_valid) in cases(12) {
        let members = String::from_iter((0..size).map(|number| format!("(p{number})")));
        let script =
            lock.script(&format!("(declare-datatype P ({members})) (define-fun takes-part ((p P)) Bool true)"));
        assert_verdict(&solver, &script, is_valid, Work(60_000));
    }
}

#[test]
fn fairness_for_each_element_of_a_declared_sort_is_exact_at_each_size() {
    let solver = solver();
    // A proof takes about a minute at the largest size, and at the one before if the sort may be infinite.
    let up_to = |largest: usize| cases(6).filter(move |&(_, size, is_valid)| size + usize::from(is_valid) <= largest);
    let finite = up_to(LARGEST).map(|case| (case, "(declare-finite-sort P)"));
    let any = up_to(LARGEST - 1).map(|case| (case, "(declare-sort P 0)"));
    for ((lock, size, is_valid), command) in finite.chain(any) {
        let script = lock.script(&format!("{command} (define-fun takes-part ((p P)) Bool true)"));
        let problem = written(&script);
        let instance = Instance::new(&problem, problem.vocabulary.sorts.iter().map(|&sort| (sort, size)).collect());
        let stop = Stop::never().with_budget(Work(60_000));
        let verdict = solver.check(&instance.problem().clone().into(), &deterministic(), &stop).answer.ok();
        assert_eq!(verdict.map(|verdict| verdict.is_valid()), Some(is_valid), "at size {size}:\n{script}");
    }
}

#[test]
fn fairness_for_each_integer_gives_no_wrong_verdict() {
    let solver = solver();
    let is_solved = |(lock, size, is_valid): &(Lock, usize, bool)| {
        let processes = format!(
            "(define-sort P () Int) (declare-const N Int) (assert (= N {size}))
            (define-fun takes-part ((p P)) Bool (and (<= 0 p) (< p N)))"
        );
        has_verdict(&solver, &lock.script(&processes), *is_valid, &deterministic(), Work(2500))
    };
    assert_floor("fairness for each integer", cases(5).filter(is_solved).count(), 4);
}
