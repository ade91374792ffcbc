//! Traces, strategies and derivations of random systems, replayed by brute force.

use super::finite::System;
use super::ground::{Ground, Point, Tree};
use super::{assert_floor, seeds};
use crate::base::{Stop, Work};
use crate::evidence::{self, Call, Ending, Means, Options, Repeated, Strategy, Subject, Trace};
use crate::formats::Format;
use crate::kernel::{self, Connective, Problem, Quantifier, Verdict};
use crate::logic::{Literal, Model, Term, Value, lower};
use crate::portfolio::tests::{deterministic, solver};
use crate::session::Answer;
use fastrand::Rng;
use std::collections::{BTreeMap, BTreeSet};

/// Solves the script, and hands over the answer with the means to ask more.
fn with_answer<T>(script: &str, ask: impl FnOnce(&Answer, &Verdict, Means) -> T) -> T {
    let (solver, settings, stop) = (solver(), deterministic(), Stop::never().with_budget(Work(120_000)));
    let answer = Answer::find(Format::Script.read(script).unwrap(), &solver, &settings, &stop);
    let verdict = answer.verdict.as_ref().unwrap_or_else(|failure| panic!("{failure} on\n{script}"));
    ask(&answer, verdict, Means { solvers: solver.solvers(), settings: &settings, stop: &stop })
}

fn systems(count: u64) -> impl Iterator<Item = System> {
    seeds(count).map(System::mixed)
}

fn numbers(terms: &[Term]) -> Vec<usize> {
    terms.iter().map(|term| term.as_num().unwrap().to_i64().unwrap() as usize).collect()
}

fn point(problem: &Problem, call: &Call) -> Point {
    Point { equation: problem.position(call.literal), positive: call.literal.positive, args: numbers(&call.args) }
}

fn is_run(system: &System, trace: &Trace) -> bool {
    let ground = Ground::new(system);
    let points = Vec::from_iter(trace.steps.iter().map(|step| point(&trace.problem, &Trace::reached(step))));
    let steps_hold = points.windows(2).all(|pair| ground.bodies[&pair[0]].holds(&|call| *call == pair[1]));
    // The query may need further calls beside the one that is followed.
    let starts = |call: &Point| *call == points[0] || ground.holds(call);
    let (query, last) = (system.query_tree(false), &points[points.len() - 1]);
    let ends = match trace.ending {
        Ending::Fails { .. } => ground.bodies[last].holds(&|_| false),
        Ending::Forks | Ending::Forever { .. } => ground.holds(last),
        Ending::Loop { to, .. } => {
            let outermost = points[to..].iter().min_by_key(|point| point.equation).unwrap();
            points[to] == *last
                && to + 1 < points.len()
                && system.equations[outermost.equation].least != outermost.positive
        }
    };
    query.holds(&starts) && ground.holds(&points[0]) && steps_hold && ends
}

#[test]
fn traces_are_runs_that_refute_the_query() {
    let mut found = 0;
    for system in systems(60).filter(|system| !system.is_valid()) {
        let script = system.script();
        if let Ok(trace) =
            with_answer(&script, |_, verdict, means| evidence::trace(verdict, 3, Subject::Locations, means))
        {
            assert!(is_run(&system, &trace), "{}\n{script}", evidence::text::trace(&trace));
            found += 1;
        }
    }
    assert_floor("get-trace", found, 15);
}

/// The equations point by point, with the strategy's decisions made.
struct Player<'a> {
    strategy: &'a Strategy,
    size: usize,
}

impl Player<'_> {
    fn tree(&self, owner: Option<Literal>, formula: &kernel::Term, positive: bool, values: &Model) -> Tree {
        let is_here = |decision: &&evidence::Decision| {
            (decision.owner, &decision.written, decision.positive) == (owner, formula, positive)
        };
        let decision = self.strategy.decisions.iter().find(is_here);
        let decided = |position| values.value(&decision.unwrap().term(position)).unwrap();
        let with = |var: &kernel::Term, value: Value| {
            Model::from_iter(values.0.clone().into_iter().chain([(lower(var), value)]))
        };
        let parts = |parts: &[(kernel::Term, bool)]| {
            parts.iter().map(|(part, sign)| self.tree(owner, part, *sign, values)).collect()
        };
        match formula.connective(positive) {
            Connective::Atom => Tree::Junction(values.truth(&lower(formula)).unwrap() == positive, Vec::new()),
            Connective::Same(part, sign) => self.tree(owner, &part, sign, values),
            Connective::All(all) => Tree::Junction(true, parts(&all)),
            Connective::Any(mut any) => {
                let branches = Vec::from_iter(any.iter().filter(|(part, _)| part.has_calls()).cloned());
                let is_free = !matches!(formula.kind(), kernel::Kind::Apply(kernel::Op::Ite, _)) && branches.len() > 1;
                let taken = decision.map(|_| &branches[numbers(&[decided(0).to_term()])[0] - 1]);
                any.retain(|part| !is_free || !part.0.has_calls() || Some(part) == taken);
                Tree::Junction(false, parts(&any))
            }
            Connective::Bind(Quantifier::Forall, [var], body) => {
                let case = |value| self.tree(owner, body, positive, &with(var, Term::int(value).as_value().unwrap()));
                Tree::Junction(true, (0..self.size as i64).map(case).collect())
            }
            Connective::Bind(_, [var], body) => match decision.map(|decision| &decision.options) {
                Some(Options::Variables(_)) => self.tree(owner, body, positive, &with(var, decided(0))),
                _ => Tree::Junction(false, Vec::new()),
            },
            Connective::Bind(..) => unreachable!("each binder has one variable"),
            Connective::Call(literal, args) => {
                let args = args.iter().map(|arg| values.value(&lower(arg)).unwrap().to_term()).collect();
                Tree::Call(point(&self.strategy.problem, &Call { literal, args }))
            }
        }
    }

    fn wins(&self, system: &System, valid: bool) -> bool {
        let problem = &self.strategy.problem;
        let body = |point: Point| {
            let (&pred, equation) = problem.equations.get_index(point.equation).unwrap();
            let values = point.args.iter().map(|&arg| Term::int(arg as i64).as_value().unwrap());
            let values = equation.params.iter().map(lower).zip(values).collect();
            let tree =
                self.tree(Some(Literal { pred, positive: point.positive }), &equation.body, point.positive, &values);
            (point, tree)
        };
        let bodies: BTreeMap<Point, Tree> = Ground::new(system).bodies.into_keys().map(body).collect();
        let mut won = BTreeSet::new();
        for positive in [true, false] {
            solve(system, &bodies, (0, positive), &mut won);
        }
        self.tree(None, &problem.goal, valid, &Model::default()).holds(&|point| won.contains(point))
    }
}

/// Iterates the literals of one sign from this equation inward. No body of a random system negates a call.
fn solve(
    system: &System,
    bodies: &BTreeMap<Point, Tree>,
    (equation, positive): (usize, bool),
    won: &mut BTreeSet<Point>,
) {
    let Some(least) = system.equations.get(equation).map(|equation| equation.least == positive) else { return };
    let own = Vec::from_iter(bodies.keys().filter(|point| (point.equation, point.positive) == (equation, positive)));
    let mut current = if least { Vec::new() } else { own.clone() };
    loop {
        won.retain(|point| !own.contains(&point));
        won.extend(current.iter().copied().cloned());
        solve(system, bodies, (equation + 1, positive), won);
        let next = Vec::from_iter(own.iter().copied().filter(|point| bodies[point].holds(&|call| won.contains(call))));
        if next == current {
            return;
        }
        current = next;
    }
}

#[test]
fn strategies_win_with_no_choice_left() {
    let mut found = 0;
    for system in systems(40) {
        let script = system.script();
        if let Ok(strategy) = with_answer(&script, |_, verdict, means| evidence::strategy(verdict, means)) {
            let player = Player { strategy: &strategy, size: system.size };
            assert!(player.wins(&system, system.is_valid()), "{}\n{script}", evidence::text::strategy(&strategy));
            found += 1;
        }
    }
    assert_floor("get-strategy", found, 36);
}

const MODULUS: usize = 7;

/// Derives its head at the sum of its premises' arguments and an offset. Without a head, that sum must be zero.
struct SumClause {
    premises: Vec<usize>,
    offset: usize,
    head: Option<usize>,
}

impl SumClause {
    fn random(rng: &mut Rng, premises: usize, has_head: bool) -> SumClause {
        let premises = (0..premises).map(|_| rng.usize(..3)).collect();
        SumClause { premises, offset: rng.usize(..MODULUS), head: has_head.then(|| rng.usize(..3)) }
    }

    fn text(&self) -> String {
        let body =
            String::from_iter(self.premises.iter().enumerate().map(|(at, relation)| format!(" (R{relation} x{at})")));
        let summands = String::from_iter((0..self.premises.len()).map(|at| format!(" x{at}")));
        let sum = format!("(mod (+ 0 {}{summands}) {MODULUS})", self.offset);
        let head = self.head.map_or(format!("(distinct {sum} 0)"), |relation| format!("(R{relation} {sum})"));
        format!("(assert (forall ((x0 Int) (x1 Int)) (=> (and true{body}) {head})))\n")
    }

    fn allows(&self, premises: &[Point], conclusion: Option<&Point>) -> bool {
        let fits = |args: &[&Point]| {
            let sum = (args.iter().map(|fact| fact.args[0]).sum::<usize>() + self.offset) % MODULUS;
            let is_head =
                conclusion.map(|fact| fact.equation) == self.head && sum == conclusion.map_or(0, |fact| fact.args[0]);
            is_head && args.iter().map(|fact| fact.equation).eq(self.premises.iter().copied())
        };
        match premises {
            [] => fits(&[]),
            [only] => fits(&[only]) || fits(&[only, only]),
            [first, second] => fits(&[first, second]) || fits(&[second, first]),
            _ => false,
        }
    }
}

#[test]
fn a_contradiction_that_needs_no_fact_has_a_derivation() {
    let derivation = with_answer("(assert false) (check-sat)", |answer, _, means| answer.derivation(means).unwrap());
    assert_eq!(derivation.0.len(), 1);
}

#[test]
fn derivations_apply_their_clauses_and_have_no_fact_to_spare() {
    let mut found = 0;
    for seed in seeds(30) {
        let mut rng = Rng::with_seed(seed);
        let shapes = [(0, true), (1, true), (1, true), (1, true), (2, true), (2, true), (1, false), (2, false)];
        let clauses = shapes.map(|(premises, has_head)| SumClause::random(&mut rng, premises, has_head));
        let declarations = String::from_iter((0..3).map(|relation| format!("(declare-fun R{relation} (Int) Bool)")));
        let script = format!("{declarations}\n{}(check-sat)", String::from_iter(clauses.iter().map(SumClause::text)));
        with_answer(&script, |answer, verdict, means| {
            let Some(derivation) = (!verdict.is_valid()).then(|| answer.derivation(means).unwrap()) else { return };
            let (mut facts, mut used) = (Vec::new(), BTreeSet::new());
            for item in &derivation.0 {
                let Repeated::Once(step) = item else { panic!("a stretch in\n{script}") };
                let premises =
                    Vec::from_iter(step.inference.premises.iter().map(|call| point(verdict.problem(), call)));
                let fact = step.inference.conclusion.as_ref().map(|call| point(verdict.problem(), call));
                assert!(premises.iter().all(|premise| facts.contains(&Some(premise.clone()))), "{script}");
                assert!(clauses[step.branch].allows(&premises, fact.as_ref()) && !facts.contains(&fact), "{script}");
                used.extend(premises);
                facts.push(fact);
            }
            assert_eq!((facts.last(), used.len() + 1), (Some(&None), facts.len()), "{script}");
            found += 1;
        });
    }
    assert_floor("get-derivation", found, 10);
}
