//! Temporal properties of random systems, against explicit model checking.
//!
//! The checker here shares no idea with the translation but the semantics: it labels each position of a run with the
//! truth of every temporal subformula, and looks for a fair component of that graph.

use super::engines::alone;
use super::verdicts::{assert_verdict, has_verdict};
use super::{assert_floor, seeds};
use crate::base::Work;
use crate::kernel::graph::components;
use crate::portfolio::Engine;
use crate::portfolio::tests::solver;
use fastrand::Rng;
use std::collections::BTreeSet;

const STATES: usize = 5;

type States = [bool; STATES];

struct Action {
    /// For each state, the successors for the parameter's two values. `None` where it is disabled.
    targets: [Option<[usize; 2]>; STATES],
    fairness: &'static str,
}

struct System {
    initial: States,
    actions: Vec<Action>,
    /// As in a script. In VMT-LIB a run cannot go through a deadlock.
    stutters: bool,
}

#[derive(Clone, PartialEq)]
enum Formula {
    In(States),
    Apply(&'static str, Vec<Formula>),
}

const FUTURE: [(&str, usize); 9] = [
    ("not", 1),
    ("and", 2),
    ("=", 2),
    ("next", 1),
    ("always", 1),
    ("eventually", 1),
    ("until", 2),
    ("weak-until", 2),
    ("release", 2),
];
const BRANCHING: [(&str, usize); 2] = [("all-runs", 1), ("some-run", 1)];
const PAST: [(&str, usize); 5] = [("ltl.Y", 1), ("ltl.Z", 1), ("ltl.O", 1), ("ltl.H", 1), ("ltl.S", 2)];
const VMT_NAMES: [(&str, &str); 6] = [
    ("(next", "(ltl.X"),
    ("(always", "(ltl.G"),
    ("(eventually", "(ltl.F"),
    ("(until", "(ltl.U"),
    ("(weak-until", "(ltl.W"),
    ("(release", "(ltl.V"),
];

fn membership(states: &States) -> String {
    format!("(or false {})", String::from_iter((0..STATES).filter(|&x| states[x]).map(|x| format!("(= x {x})"))))
}

impl Formula {
    fn random(rng: &mut Rng, operators: &[(&'static str, usize)], depth: usize) -> Formula {
        if depth == 0 {
            return Formula::In([(); STATES].map(|()| rng.bool()));
        }
        let &(name, arity) = rng.choice(operators).unwrap();
        let mut args = Vec::from_iter((0..arity).map(|index| Formula::random(rng, operators, (depth - 1) >> index)));
        rng.shuffle(&mut args);
        Formula::Apply(name, args)
    }

    fn text(&self) -> String {
        match self {
            Formula::In(states) => membership(states),
            Formula::Apply(name, args) => format!("({name} {})", String::from_iter(args.iter().map(Formula::text))),
        }
    }

    fn negated(self) -> Formula {
        Formula::Apply("not", vec![self])
    }

    fn collect_temporal<'a>(&'a self, found: &mut Vec<&'a Formula>) {
        let Formula::Apply(name, args) = self else { return };
        args.iter().for_each(|arg| arg.collect_temporal(found));
        found.extend((!["not", "and", "="].contains(name)).then_some(self));
    }
}

/// A state, and a bit for each temporal subformula.
type Position = (usize, usize);

/// With the number of its action, or `None` for a deadlock's.
type Step = (Position, Option<usize>, Position);

struct Labels<'a>(Vec<&'a Formula>);

impl Labels<'_> {
    fn holds(&self, formula: &Formula, at: Position) -> bool {
        match formula {
            Formula::In(states) => states[at.0],
            Formula::Apply("not", args) => !self.holds(&args[0], at),
            Formula::Apply("and", args) => self.holds(&args[0], at) && self.holds(&args[1], at),
            Formula::Apply("=", args) => self.holds(&args[0], at) == self.holds(&args[1], at),
            _ => at.1 >> self.0.iter().position(|own| *own == formula).unwrap() & 1 == 1,
        }
    }

    /// The operator, and the truth of the formula and of its first and last argument.
    fn read(&self, formula: &Formula, at: Position) -> (&'static str, [bool; 3]) {
        let Formula::Apply(name, args) = formula else { unreachable!("it is temporal") };
        (name, [formula, &args[0], &args[args.len() - 1]].map(|each| self.holds(each, at)))
    }

    fn may_start(&self, at: Position) -> bool {
        self.0.iter().all(|formula| match self.read(formula, at) {
            ("ltl.Y", [own, ..]) => !own,
            ("ltl.Z", [own, ..]) => own,
            ("ltl.O" | "ltl.H" | "ltl.S", [own, _, last]) => own == last,
            _ => true,
        })
    }

    fn may_follow(&self, from: Position, to: Position) -> bool {
        self.0.iter().all(|formula| {
            let ((name, [own, first, last]), (_, [own_then, first_then, last_then])) =
                (self.read(formula, from), self.read(formula, to));
            match name {
                "next" => own == first_then,
                "always" => own == (first && own_then),
                "eventually" => own == (first || own_then),
                "until" | "weak-until" => own == (last || first && own_then),
                "release" => own == (last && (first || own_then)),
                "ltl.Y" | "ltl.Z" => own_then == first,
                "ltl.O" => own_then == (first_then || own),
                "ltl.H" => own_then == (first_then && own),
                _ => own_then == (last_then || first_then && own),
            }
        })
    }

    /// Whether the formula's label is not just put off to the next position. That must be so again and again.
    fn is_settled(&self, formula: &Formula, at: Position) -> bool {
        match self.read(formula, at) {
            ("eventually" | "until", [own, _, last]) => !own || last,
            ("always" | "release", [own, _, last]) => own || !last,
            ("weak-until", [own, first, last]) => own || !first && !last,
            _ => true,
        }
    }
}

impl System {
    fn random(rng: &mut Rng, stutters: bool) -> System {
        let action = |rng: &mut Rng| Action {
            targets: [(); STATES].map(|()| rng.bool().then(|| [rng.usize(..STATES), rng.usize(..STATES)])),
            fairness: if stutters { rng.choice(["", "weak", "strong"]).unwrap() } else { "" },
        };
        let actions = (0..3).map(|_| action(rng)).collect();
        System { initial: std::array::from_fn(|x| x == 0 || rng.u8(..5) == 0), actions, stutters }
    }

    fn script(&self, property: &Formula) -> String {
        let mut text = format!("(declare-system S ((x Int)) {})\n", membership(&self.initial));
        for (number, action) in self.actions.iter().enumerate() {
            let guard = membership(&action.targets.map(|targets| targets.is_some()));
            let fairness =
                if action.fairness.is_empty() { String::new() } else { format!(":fair {}", action.fairness) };
            text += &format!("(define-action S a{number} ((p Bool)) {guard} ((x {})) {fairness})\n", action.update());
        }
        format!("{text}(check-property S {})", property.text())
    }

    fn vmt(&self, property: &Formula) -> String {
        let step = |action: &Action| {
            format!("(and {} (= y {}))", membership(&action.targets.map(|targets| targets.is_some())), action.update())
        };
        let property = VMT_NAMES.iter().fold(property.text(), |text, (own, vmt)| text.replace(own, vmt));
        format!(
            "(declare-const x Int) (declare-const y Int) (declare-const p Bool) (define-fun pair () Int (! x :next y))
             (define-fun start () Bool (! {} :init true)) (define-fun step () Bool (! (or {}) :trans true))
             (define-fun property () Bool (! {property} :ltl-property 0))",
            membership(&self.initial),
            String::from_iter(self.actions.iter().map(step))
        )
    }

    fn steps_from(&self, state: usize) -> Vec<(Option<usize>, usize)> {
        let own = |(number, action): (usize, &Action)| {
            action.targets[state].into_iter().flatten().map(move |to| (Some(number), to))
        };
        let steps = Vec::from_iter(self.actions.iter().enumerate().flat_map(own));
        if steps.is_empty() && self.stutters { vec![(None, state)] } else { steps }
    }

    fn satisfies(&self, property: &Formula) -> bool {
        let failing = self.with_run(&self.without_quantifiers(property).negated());
        (0..STATES).all(|x| !self.initial[x] || !failing[x])
    }

    fn without_quantifiers(&self, formula: &Formula) -> Formula {
        let Formula::Apply(name, args) = formula else { return formula.clone() };
        let mut args = Vec::from_iter(args.iter().map(|arg| self.without_quantifiers(arg)));
        match *name {
            "some-run" => Formula::In(self.with_run(&args[0])),
            "all-runs" => Formula::In(self.with_run(&args.remove(0).negated())).negated(),
            _ => Formula::Apply(name, args),
        }
    }

    /// The states from which some fair run satisfies the formula.
    fn with_run(&self, formula: &Formula) -> States {
        let mut labels = Labels(Vec::new());
        formula.collect_temporal(&mut labels.0);
        let labellings = 0..1 << labels.0.len();
        let mut steps = Vec::new();
        for from in (0..STATES).flat_map(|x| labellings.clone().map(move |bits| (x, bits))) {
            for (action, state) in self.steps_from(from.0) {
                let targets = labellings.clone().map(|bits| (state, bits)).filter(|&to| labels.may_follow(from, to));
                steps.extend(targets.map(|to| (from, action, to)));
            }
        }
        let mut alive = self.on_fair_cycles(&steps, &labels);
        while let Some(&(from, ..)) = steps.iter().find(|(from, _, to)| alive.contains(to) && !alive.contains(from)) {
            alive.insert(from);
        }
        std::array::from_fn(|x| alive.iter().any(|&at| at.0 == x && labels.may_start(at) && labels.holds(formula, at)))
    }

    fn on_fair_cycles(&self, steps: &[Step], labels: &Labels) -> BTreeSet<Position> {
        let successors = |at: Position| steps.iter().filter(move |step| step.0 == at).map(|step| step.2);
        let mut found = BTreeSet::new();
        for members in components(steps.iter().map(|step| step.0), successors) {
            let mut inner = Vec::from_iter(
                steps.iter().copied().filter(|step| members.contains(&step.0) && members.contains(&step.2)),
            );
            let is_taken = |number: usize| inner.iter().any(|step| step.1 == Some(number));
            let untaken = Vec::from_iter(
                (0..self.actions.len()).filter(|&number| !is_taken(number)).map(|number| &self.actions[number]),
            );
            let of_kind = |kind: &'static str| untaken.iter().filter(move |action| action.fairness == kind);
            let is_starving = |at: &Position| of_kind("strong").any(|action| action.targets[at.0].is_some());
            if members.iter().any(is_starving) {
                inner.retain(|step| !is_starving(&step.0));
                found.extend(self.on_fair_cycles(&inner, labels));
            } else if !inner.is_empty()
                && of_kind("weak").all(|action| members.iter().any(|at| action.targets[at.0].is_none()))
                && labels.0.iter().all(|formula| members.iter().any(|&at| labels.is_settled(formula, at)))
            {
                found.extend(members);
            }
        }
        found
    }
}

impl Action {
    fn update(&self) -> String {
        self.targets.iter().enumerate().fold("0".to_owned(), |otherwise, (x, targets)| match targets {
            Some([one, other]) => format!("(ite (= x {x}) (ite p {one} {other}) {otherwise})"),
            None => otherwise,
        })
    }
}

/// A text with its verdict. Valid and invalid ones take turns.
fn cases(count: u64, stutters: bool, draw: impl Fn(&mut Rng) -> Formula) -> impl Iterator<Item = (String, bool)> {
    seeds(count).map(move |seed| {
        let (mut rng, is_valid) = (Rng::with_seed(seed), seed % 2 == 0);
        let mut drawn = std::iter::repeat_with(|| (System::random(&mut rng, stutters), draw(&mut rng)));
        let (system, property) = drawn.find(|(system, property)| system.satisfies(property) == is_valid).unwrap();
        (if stutters { system.script(&property) } else { system.vmt(&property) }, is_valid)
    })
}

fn assert_all_solved(cases: impl Iterator<Item = (String, bool)>) {
    let solver = solver();
    for (text, is_valid) in cases {
        assert_verdict(&solver, &text, is_valid, Work(120_000));
    }
}

#[test]
fn linear_properties_get_their_verdict_under_fairness() {
    assert_all_solved(cases(20, true, |rng| Formula::random(rng, &FUTURE, 2)));
}

#[test]
fn branching_properties_get_their_verdict_under_fairness() {
    assert_all_solved(cases(14, true, |rng| {
        let inner = Formula::Apply(rng.choice(BRANCHING).unwrap().0, vec![Formula::random(rng, &FUTURE, 1)]);
        let &(name, arity) = rng.choice(&FUTURE).unwrap();
        Formula::Apply(name, vec![inner, Formula::random(rng, &FUTURE, 0)].into_iter().take(arity).collect())
    }));
}

#[test]
fn vmt_properties_with_past_operators_get_their_verdict() {
    assert_all_solved(cases(24, false, |rng| {
        Formula::Apply(
            rng.choice(["always", "eventually", "next"]).unwrap(),
            vec![Formula::random(rng, &[&FUTURE[..], &PAST, &PAST].concat(), 2)],
        )
    }));
}

/// Eight properties with these operators around a set of states, half of them valid.
pub(super) fn assert_solves(engine: Engine, operators: &[&'static str], floor: usize) {
    let (solver, settings) = (solver(), alone(engine));
    let draw = |rng: &mut Rng| {
        let atom = Formula::In([(); STATES].map(|()| rng.u8(..4) > 0));
        operators.iter().rfold(atom, |inner, name| Formula::Apply(name, vec![inner]))
    };
    let solved =
        cases(8, true, draw).filter(|(text, is_valid)| has_verdict(&solver, text, *is_valid, &settings, Work(1000)));
    assert_floor(&format!("{engine} on {operators:?}"), solved.count(), floor);
}
