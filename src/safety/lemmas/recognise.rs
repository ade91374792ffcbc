//! Finds what each relation computes: a function of its other parameters, or a test on all of them.
//!
//! A meaning need only hold of all that the clauses derive. That is tested here, and proved with the goals.

use super::decision::{Meaning, body};
use super::matching::{applications, as_call};
use super::prove::Knowledge;
use super::testing::is_testable;
use super::theory::symbol_for;
use crate::base::{Halt, Stop};
use crate::formats::folds_in;
use crate::kernel::graph::CallGraph;
use crate::logic::{self, Fold, Kind, Literal, Map, Op, Pred, Problem, Set, Sort, Term, is_enumeration};
use crate::model::clauses::written_clauses;

/// The size in nodes as if nothing were shared, since tests walk a formula as a tree.
pub const LARGEST_FORMULA: usize = 10_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// Each function is a fold, or a plain term. A relation that is neither may hold everywhere.
    Proving,
    /// Each recursive relation is a function that follows its clauses.
    Running,
}

/// The meanings of the relations that get a claim. The kernel unfolds the others.
pub fn meanings(
    problem: &Problem,
    purpose: Purpose,
    knowledge: &mut Knowledge,
    stop: &Stop,
) -> Result<Map<Pred, Meaning>, Halt> {
    let graph = CallGraph::new(problem, problem.asked(true), |_| false);
    let sorts = Set::from_iter(problem.terms().flat_map(|term| term.theory_sorts()));
    let suits = sorts.iter().all(|&sort| is_testable(sort)) && sorts.iter().any(|&sort| logic::is_recursive(sort));
    let is_relation = |literal: &Literal| !literal.positive && !problem.is_least(*literal);
    let is_long = problem.formulas().any(|formula| formula.size() > LARGEST_FORMULA);
    if !graph.0.keys().all(is_relation) || !suits || is_long {
        return Err(Halt::GaveUp("these are no short Horn clauses over datatypes and integers".into()));
    }
    knowledge.theory.adopt(&folds_in(problem.formulas()));
    let mut recogniser = Recogniser { problem, purpose, knowledge, meanings: Map::default() };
    let mut claimed = Map::default();
    for group in graph.components() {
        stop.check()?;
        let is_recursive = graph.is_cyclic(&group);
        let found = recogniser.recognise(&group, is_recursive);
        log::debug!(
            "{:?} means {:?}",
            problem.literal_text(group[0]),
            found.as_ref().map(|own| &own.meanings[0].value)
        );
        let Some(Guess { mut meanings, gaps }) = found else {
            if is_recursive && purpose == Purpose::Running {
                return Err(Halt::GaveUp("a relation cannot be run".into()));
            }
            claimed.extend(
                group.iter().filter(|_| is_recursive).map(|&own| (own.pred, recogniser.placeholder(own, None))),
            );
            continue;
        };
        meanings.values_mut().for_each(|meaning| meaning.is_recursive = is_recursive);
        recogniser.meanings.extend(meanings.clone());
        claimed.extend(meanings.into_iter().filter(|_| is_recursive || gaps == 0));
    }
    Ok(claimed)
}

struct Recogniser<'a> {
    problem: &'a Problem,
    purpose: Purpose,
    knowledge: &'a mut Knowledge,
    meanings: Map<Pred, Meaning>,
}

/// Meanings for a group of relations that use each other.
struct Guess {
    meanings: Map<Pred, Meaning>,
    gaps: usize,
}

impl Recogniser<'_> {
    fn recognise(&mut self, group: &[Literal], is_recursive: bool) -> Option<Guess> {
        let mut drafts = Vec::from_iter(self.modes(group).iter().filter_map(|mode| self.draft(group, mode)));
        // Any relation is a test, so that comes last.
        drafts.sort_by_key(|(guess, _)| (guess.meanings[0].output.is_none(), guess.gaps));
        for (mut guess, bodies) in drafts {
            if !is_recursive {
                guess.meanings[0].value = bodies[0].clone();
            } else if self.purpose == Purpose::Running {
                self.knowledge.theory.assume(&bodies);
            } else if !self.knowledge.theory.define(&bodies) {
                continue;
            }
            if self.fits(group, &guess.meanings) {
                if self.purpose == Purpose::Proving {
                    guess.meanings.values_mut().for_each(|meaning| self.simplify(meaning));
                }
                return Some(guess);
            }
        }
        let ([relation], Purpose::Proving) = (group, self.purpose) else { return None };
        let placeholders = Vec::from_iter(self.modes(group).iter().map(|mode| self.placeholder(*relation, mode[0])));
        let candidates = placeholders
            .iter()
            .flat_map(|own| plain_terms(own).into_iter().map(|value| Meaning { value, ..own.clone() }));
        let completed = Vec::from_iter(placeholders.iter().flat_map(|own| self.completions(*relation, own)));
        let mut guesses = candidates.chain(completed).map(|meaning| Map::from_iter([(relation.pred, meaning)]));
        Some(Guess { meanings: guesses.find(|meanings| is_recursive && self.fits(group, meanings))?, gaps: 0 })
    }

    /// For a recursion on integers: its base cases as they are, and a plain term in the cases that recur.
    fn completions(&self, relation: Literal, own: &Meaning) -> Vec<Meaning> {
        let Some((_, bodies)) = own.output.and_then(|_| self.draft(&[relation], &[own.output])) else {
            return Vec::new();
        };
        let is_own = |call: &Term| as_call(call).is_some_and(|(symbol, _)| bodies.contains_key(&symbol));
        let recurs = |term: &Term| applications(std::slice::from_ref(term)).iter().any(is_own);
        let completed = |plain: &Term| {
            let value = bodies[0].rewrite(recurs, |part, go| match part.kind() {
                Kind::Ite(test, ..) if !recurs(test) => part.map_children(go),
                _ => plain.clone(),
            });
            Meaning { value, ..own.clone() }
        };
        plain_terms(own).iter().map(completed).collect()
    }

    /// The ways to choose an output, or none, for each member of the group.
    fn modes(&self, group: &[Literal]) -> Vec<Vec<Option<usize>>> {
        let counts = Vec::from_iter(group.iter().map(|&own| self.problem.equation(own).params.len()));
        let mut modes = match counts[..] {
            _ if counts.iter().any(|&count| count < 2) => Vec::new(),
            [count] => (0..count).map(|output| vec![Some(output)]).collect(),
            _ => vec![vec![Some(0); counts.len()], counts.iter().map(|count| Some(count - 1)).collect()],
        };
        modes.push(vec![None; group.len()]);
        modes
    }

    fn placeholder(&self, relation: Literal, output: Option<usize>) -> Meaning {
        Meaning {
            params: self.problem.equation(relation).params.clone(),
            output,
            value: Term::bool(true),
            is_recursive: true,
            alternatives: Vec::new(),
        }
    }

    /// The conjuncts of each of the relation's clauses.
    fn clauses(&self, relation: Literal) -> Vec<Vec<Term>> {
        let body = self.knowledge.theory.lowered(&self.problem.source.equation(relation).body);
        written_clauses(&body.nnf()).into_iter().map(|(_, conjuncts)| conjuncts).collect()
    }

    /// Each member as a call of a new symbol, and the bodies of those.
    fn draft(&self, group: &[Literal], mode: &[Option<usize>]) -> Option<(Guess, Map<Fold, Term>)> {
        let (mut guess, mut symbols) = (Guess { meanings: Map::default(), gaps: 0 }, Vec::new());
        for (&relation, &output) in group.iter().zip(mode) {
            let own = self.placeholder(relation, output);
            let name = format!("{}.value", self.problem.equation(relation).name);
            let symbol = symbol_for(&name, &own.inputs(), result_of(&own));
            let value = Term::theory(Op::Fold(symbol), own.inputs());
            guess.meanings.insert(relation.pred, Meaning { value, ..own });
            symbols.push(symbol);
        }
        let all = self.meanings.clone().into_iter().chain(guess.meanings.clone()).collect();
        let mut bodies = Map::default();
        for (&relation, symbol) in group.iter().zip(symbols) {
            let found = body(&guess.meanings[&relation.pred], &self.clauses(relation), &all)?;
            guess.gaps += found.gaps;
            guess.meanings[&relation.pred].alternatives = found.alternatives;
            bodies.insert(symbol, found.term);
        }
        Some((guess, bodies))
    }

    /// Whether no test has a clause derive something else.
    fn fits(&mut self, group: &[Literal], own: &Map<Pred, Meaning>) -> bool {
        group.iter().all(|&relation| {
            let meaning = &own[&relation.pred];
            self.clauses(relation).into_iter().all(|conjuncts| {
                let known = |pred, args: &[Term]| {
                    own.get(&pred).or(self.meanings.get(&pred)).map_or(Term::bool(true), |callee| callee.at(args))
                };
                let premises = Term::and(conjuncts).map_calls(known);
                self.knowledge.seems_contradictory(&[premises, !meaning.at(&meaning.params)])
            })
        })
    }

    /// A recursion that only compares two values, for one, is better said without a function.
    fn simplify(&mut self, meaning: &mut Meaning) {
        let agrees = |term: &Term| self.knowledge.seems_contradictory(&[!term.equals(&meaning.value)]);
        let is_numeric = meaning.inputs().iter().all(|input| input.sort().is_basic());
        if let Some(plain) = plain_terms(meaning).into_iter().filter(|_| !is_numeric).find(agrees) {
            meaning.value = plain;
        }
    }
}

fn result_of(meaning: &Meaning) -> Sort {
    meaning.output.map_or(Sort::Bool, |output| meaning.params[output].sort())
}

/// The comparisons and the arithmetic that a relation may spell out by recursion. The strongest tests come first.
fn plain_terms(meaning: &Meaning) -> Vec<Term> {
    let (zero, two) = (Term::int(0), Term::int(2));
    let (mut tests, mut numbers) = (Vec::new(), Vec::new());
    match &meaning.inputs()[..] {
        [x, y] if x.sort() == Sort::Int && y.sort() == Sort::Int => {
            tests.extend([x.equals(y), x.below(y), y.below(x), x.at_most(y), y.at_most(x), !x.equals(y)]);
            let [monus, reverse] =
                [(x, y), (y, x)].map(|(one, other)| Term::ite(&one.above(other), &(one - other), &zero));
            numbers.extend([x + y, x - y, y - x, x * y, monus, reverse]);
            numbers.extend([x.below(y), x.above(y)].map(|test| Term::ite(&test, x, y)));
        }
        [x, y] if x.sort() == y.sort() => tests.extend([x.equals(y), !x.equals(y)]),
        [x] if x.sort() == Sort::Int => {
            tests.extend([x.modulo(&two).equals(&zero), !x.modulo(&two).equals(&zero)]);
            numbers.extend([x.clone(), x + x, x.int_div(&two)]);
        }
        _ => {}
    }
    match result_of(meaning) {
        Sort::Bool => tests,
        Sort::Int => numbers,
        Sort::Datatype(truths) if is_enumeration(Sort::Datatype(truths)) && truths.constructors().len() == 2 => {
            let values = Vec::from_iter(truths.constructors().map(|own| Term::construct(own, Vec::new())));
            tests.iter().map(|test| Term::ite(test, &values[0], &values[1])).collect()
        }
        _ => Vec::new(),
    }
}
