//! The checker against brute force.
//!
//! Witnesses come from Jurdziński's small progress measures, not from an engine. Under wrong
//! priorities that algorithm is a good forger: all its obligations hold, yet it claims false points.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use super::finite::{System, binders};
use super::ground::{Ground, Point};
use super::seeds;
use crate::base::Stop;
use crate::certify::check;
use crate::formats::{witness, written};
use crate::kernel::Refusal;
use crate::solve::Solvers;
use crate::solve::tests::solvers;
use crate::syntax::parse;

/// By equation and sign.
type Priorities = BTreeMap<(usize, bool), usize>;
/// The claimed points, each with one number for each level.
type Measures = BTreeMap<Point, Vec<usize>>;

struct Case {
    system: System,
    ground: Ground,
    rng: Rng,
    solvers: Solvers,
}

fn cases(usual: u64) -> impl Iterator<Item = Case> {
    let solvers = solvers();
    seeds(usual).map(move |seed| {
        let system = System::mixed(seed);
        Case { ground: Ground::new(&system), system, rng: Rng::with_seed(seed), solvers: solvers.clone() }
    })
}

fn priority(priorities: &Priorities, point: &Point) -> usize {
    priorities[&(point.equation, point.positive)]
}

fn progresses(before: &[usize], after: &[usize], priority: usize) -> bool {
    let order = before[..priority.div_ceil(2)].cmp(&after[..priority.div_ceil(2)]);
    order.is_gt() || order.is_eq() && priority.is_multiple_of(2)
}

/// `(and true (= x0 1) (= x1 0))` for the stem `x`.
fn at(stem: &str, point: &Point) -> String {
    let equalities = point.args.iter().enumerate().map(|(index, value)| format!(" (= {stem}{index} {value})"));
    format!("(and true{})", equalities.collect::<String>())
}

impl Case {
    fn priorities(&self, mut choose: impl FnMut(usize, bool) -> usize) -> Priorities {
        self.ground.bodies.keys().map(|p| ((p.equation, p.positive), choose(p.equation, p.positive))).collect()
    }

    fn right_priorities(&self) -> Priorities {
        self.priorities(|index, positive| {
            2 * index + if self.system.equations[index].least == positive { 1 } else { 2 }
        })
    }

    fn random_priorities(&self) -> Priorities {
        let mut rng = self.rng.clone();
        self.priorities(|_, _| rng.usize(..=2 * self.system.equations.len()))
    }

    fn step_holds(&self, point: &Point, own: &[usize], measures: &Measures, priorities: &Priorities) -> bool {
        let priority = priority(priorities, point);
        self.ground.bodies[point].holds(&|call| measures.get(call).is_some_and(|next| progresses(own, next, priority)))
    }

    /// The least measures under which every step holds. A point whose measure overflows is dropped.
    fn measures(&self, priorities: &Priorities) -> Measures {
        let points = || self.ground.bodies.keys();
        let levels = self.system.equations.len();
        let mut measures: Measures = points().map(|point| (point.clone(), vec![0; levels])).collect();
        while let Some(point) =
            points().find(|p| measures.get(p).is_some_and(|own| !self.step_holds(p, own, &measures, priorities)))
        {
            let most = |level| {
                points().filter(|p| p.positive == point.positive && priority(priorities, p) == 2 * level + 1).count()
            };
            let own = measures.get_mut(point).unwrap();
            match (0..priority(priorities, point).div_ceil(2)).rev().find(|&level| own[level] < most(level)) {
                Some(level) => {
                    own[level] += 1;
                    own[level + 1..].fill(0);
                }
                None => drop(measures.remove(point)),
            }
        }
        measures
    }

    fn literal(&self, equation: usize, positive: bool) -> String {
        let name = &self.system.equations[equation].name;
        if positive { name.clone() } else { format!("(not {name})") }
    }

    fn head(&self, point: &Point, stem: &str) -> String {
        format!("{} {}", self.literal(point.equation, point.positive), binders(stem, point.args.len()))
    }

    /// Priorities and claims. The literals of `unfolded` get no claim.
    fn entries(&self, priorities: &Priorities, measures: &Measures, unfolded: Option<usize>) -> String {
        let mut text = String::new();
        for (&(equation, positive), priority) in priorities {
            text += &format!("(priority {} {priority})", self.literal(equation, positive));
        }
        for point in self.ground.bodies.keys().filter(|point| Some(point.equation) != unfolded) {
            let region = if measures.contains_key(point) { at("x", point) } else { "false".into() };
            let levels: String = measures.get(point).into_iter().flatten().map(|n| format!("({n})")).collect();
            text += &format!("\n(claim {} {region} :measure ({levels}))", self.head(point, "x"));
        }
        text
    }

    /// The summaries of the strategy that the measures give, and a ranking for leaving each point.
    fn summaries(&self, measures: &Measures, used: &Priorities, forged: bool) -> String {
        let right = self.right_priorities();
        let moves = |from: &Point| {
            let is_good =
                |to: &Point| measures.get(to).is_some_and(|m| progresses(&measures[from], m, priority(used, from)));
            self.ground.bodies[from].support(&is_good)
        };
        let mut text = String::new();
        for start in measures.keys().filter(|point| priority(&right, point) % 2 == 1) {
            let (own, mut reached, mut pending) = (priority(&right, start), BTreeSet::new(), moves(start));
            while let Some(point) = pending.pop() {
                if reached.insert(point) && priority(&right, point) >= own {
                    pending.extend(moves(point));
                }
            }
            for end in reached.into_iter().filter(|end| !forged || *end != start) {
                let (from, to) = (self.head(start, "h"), self.head(end, "x"));
                text += &format!("\n(since {own} {from} {to} (and {} {}))", at("h", start), at("x", end));
            }
            text += &format!("\n(ranking {} ((ite {} 1 0)))", self.head(start, "x"), at("x", start));
        }
        text
    }

    /// Also requires the same answer for the witness once it has been printed and read again.
    fn accepts(&self, valid: bool, method: &str, entries: &str) -> bool {
        let problem = written(&self.system.script());
        let text = format!("(witness {} {method} {entries})", if valid { "valid" } else { "invalid" });
        let read = |text: &str| witness::read(&parse(text).unwrap(), &problem).unwrap();
        let [first, second] = [read(&text), read(&witness::text(&read(&text), &problem))].map(|witness| {
            match check(&problem, witness, &self.solvers, &Stop::never()) {
                Err(Refusal::Undecided(why)) => panic!("{why}\n{}{text}", self.system.script()),
                answer => answer.is_ok(),
            }
        });
        assert_eq!(first, second, "{}{text}", self.system.script());
        first
    }

    /// Checks for the verdict that the measures bear out, and fails if a lie is accepted.
    fn accepts_no_lie(&self, measures: &Measures, method: &str, entries: &str) -> bool {
        let valid = self.system.query_tree(true).holds(&|point| measures.contains_key(point));
        let accepted = self.accepts(valid, method, entries);
        let is_true = valid == self.system.is_valid() && measures.keys().all(|point| self.ground.holds(point));
        assert!(is_true || !accepted, "{}{entries}", self.system.script());
        accepted
    }
}

#[test]
fn the_exact_solution_proves_its_verdict_and_no_other() {
    for case in cases(40) {
        let priorities = case.right_priorities();
        let entries = case.entries(&priorities, &case.measures(&priorities), None);
        for valid in [true, false] {
            let expected = valid == case.system.is_valid();
            assert_eq!(case.accepts(valid, "parity", &entries), expected, "{}{entries}", case.system.script());
        }
    }
}

#[test]
fn no_choice_of_priorities_proves_a_lie() {
    let mut outcomes = BTreeSet::new();
    for case in cases(150) {
        let priorities = case.random_priorities();
        let measures = case.measures(&priorities);
        outcomes.insert(case.accepts_no_lie(&measures, "parity", &case.entries(&priorities, &measures, None)));
    }
    assert_eq!(outcomes.len(), 2, "some are accepted, and some rejected");
}

#[test]
fn an_unfolded_literal_still_counts_with_its_priority() {
    let mut accepted = 0;
    for mut case in cases(100) {
        // The measures are made as if the unfolded equation asked for no progress.
        let (right, unfolded) = (case.right_priorities(), case.rng.usize(..case.system.equations.len()));
        let lax = case.priorities(|index, sign| {
            right[&(index, sign)] + usize::from(index == unfolded) * (right[&(index, sign)] % 2)
        });
        let mut measures = case.measures(&lax);
        measures.retain(|point, _| point.equation != unfolded);
        let entries = case.entries(&right, &measures, Some(unfolded));
        for valid in [true, false].into_iter().filter(|&valid| case.accepts(valid, "parity", &entries)) {
            let is_true = valid == case.system.is_valid() && measures.keys().all(|point| case.ground.holds(point));
            assert!(is_true, "{}{entries}", case.system.script());
            accepted += 1;
        }
    }
    assert!(accepted > 0);
}

#[test]
fn a_mutated_witness_is_accepted_only_if_true_and_always_if_every_step_holds() {
    let mut outcomes = BTreeSet::new();
    for mut case in cases(150) {
        let priorities = case.right_priorities();
        let mut measures = case.measures(&priorities);
        let point = case.rng.choice(case.ground.bodies.keys()).unwrap().clone();
        if case.rng.u8(..4) == 0 {
            measures.remove(&point);
        } else {
            measures.insert(point, case.system.equations.iter().map(|_| case.rng.usize(..4)).collect());
        }
        let accepted = case.accepts_no_lie(&measures, "parity", &case.entries(&priorities, &measures, None));
        let steps_hold = measures.iter().all(|(point, own)| case.step_holds(point, own, &measures, &priorities));
        let query_holds = |valid| case.system.query_tree(valid).holds(&|point| measures.contains_key(point));
        let must_pass = steps_hold && (query_holds(true) || query_holds(false));
        assert!(accepted || !must_pass, "{}{measures:?}", case.system.script());
        outcomes.insert(accepted);
    }
    assert_eq!(outcomes.len(), 2, "some are accepted, and some rejected");
}

#[test]
fn summaries_prove_winning_strategies_and_no_others() {
    let mut lies = 0;
    for case in cases(25) {
        let right = case.right_priorities();
        // With no odd priority, the strategy only avoids dead ends.
        for (used, forged) in
            [(right.clone(), false), (case.priorities(|_, _| 0), false), (case.priorities(|_, _| 0), true)]
        {
            let measures = case.measures(&used);
            let entries = case.entries(&right, &measures, None) + &case.summaries(&measures, &used, forged);
            let accepted = case.accepts_no_lie(&measures, "disjunctive", &entries);
            assert!(accepted || used != right, "{}{entries}", case.system.script());
            lies += usize::from(!measures.keys().all(|point| case.ground.holds(point)));
        }
    }
    assert!(lies > 0);
}
