//! A game, and its equations.
//!
//! A location's predicate says that the system wins from there: `L(x) = forall inputs. some move leads to a call`.
//! The equations stand in the order of their priorities, and are `nu` where that is even.

use crate::formats::terms::call;
use crate::formats::{Asked, Question};
use crate::kernel::{Equation, Fixpoint, Map, Op, Pred, Problem, Quantifier, Set, Term};
use crate::syntax::Span;
use std::sync::Arc;

#[derive(Debug, Default)]
pub struct Game {
    pub inputs: Vec<Term>,
    pub variables: Vec<Term>,
    /// The nth has `Pred(n)`.
    pub locations: Vec<Location>,
    /// A location and a priority lower than its own. Each has a predicate, by which a move of that priority enters.
    entrances: Set<(usize, usize)>,
    pub hazards: Vec<Hazard>,
}

#[derive(Debug)]
pub struct Location {
    pub name: Arc<str>,
    /// A play is won if the lowest that recurs is even.
    pub priority: usize,
    /// Whether a play that comes here is won, or lost, whatever follows.
    pub verdict: Option<bool>,
    /// Over the variables and the inputs. It calls the targets of the moves.
    pub moves: Term,
}

/// States in which no input would leave the system a move. A game that has any is refused.
#[derive(Debug)]
pub struct Hazard {
    pub location: String,
    pub span: Span,
    pub states: Term,
}

impl Location {
    pub(super) fn new(name: &str, priority: usize, verdict: Option<bool>) -> Location {
        Location { name: name.into(), priority, verdict, moves: Term::bool(false) }
    }
}

impl Game {
    pub(super) fn new(inputs: Vec<Term>, variables: Vec<Term>, locations: Vec<Location>) -> Game {
        Game { inputs, variables, locations, ..Game::default() }
    }

    /// The call for a move. Its priority is at most the target's own, for which `None` stands.
    pub(super) fn enter(&mut self, target: usize, priority: Option<usize>, state: &[Term]) -> Term {
        let number = match priority.filter(|&priority| priority != self.locations[target].priority) {
            Some(priority) => self.locations.len() + self.entrances.insert_full((target, priority)).0,
            None => target,
        };
        call(Pred(number as u64), state)
    }

    /// `None` for the predicate of an entrance.
    pub fn location(&self, pred: Pred) -> Option<&Location> {
        self.locations.get(pred.0 as usize)
    }

    /// The location that a predicate stands for, or enters.
    pub fn target(&self, pred: Pred) -> &Location {
        self.location(pred).unwrap_or_else(|| &self.locations[self.entrances[pred.0 as usize - self.locations.len()].0])
    }

    /// Whether the system wins from the start, for all values in its domain.
    pub(super) fn into_question(self, start: usize, domain: &Term) -> Question {
        let wins = call(Pred(start as u64), &self.variables);
        let wins = if *domain == Term::bool(true) { wins } else { domain.implies(&wins) };
        let goal = Term::bind(Quantifier::Forall, self.variables.clone(), wins);
        let problem = Problem { presupposition: self.has_no_dead_end(), ..Problem::closed(self.equations(true), goal) };
        Question { game: Some(Arc::new(self)), ..Question::new(problem, Asked::Realizability) }
    }

    /// The equations mean the game only then: they excuse the system where no move is enabled, and the verdicts of
    /// locations take every play to go on. `None` if a move is plainly always enabled.
    fn has_no_dead_end(&self) -> Option<Term> {
        let state = Vec::from_iter(self.variables.iter().map(Term::fresh_copy));
        let is_stuck = Set::from_iter(self.hazards.iter().map(|hazard| hazard.states.clone()));
        let can_move = Term::of(Op::And, is_stuck.iter().map(Term::negation)).substitute(&self.variables, &state);
        (!is_stuck.is_empty()).then(|| Term::bind(Quantifier::Forall, state, can_move))
    }

    /// The equations of playing on for ever, by the moves alone. A controller follows them once it has won.
    pub fn without_objective(&self) -> Problem {
        Problem::closed(self.equations(false), Term::bool(true))
    }

    fn equations(&self, has_objective: bool) -> Map<Pred, Equation> {
        let of_location = |location: &Location| {
            let round = || Term::bind(Quantifier::Forall, self.inputs.clone(), location.moves.clone());
            let verdict = location.verdict.filter(|_| has_objective);
            (location.priority, location.name.clone(), verdict.map_or_else(round, Term::bool))
        };
        let of_entrance = |&(target, priority): &(usize, usize)| {
            let name = format!("{}.p{priority}", self.locations[target].name);
            (priority, name.into(), call(Pred(target as u64), &self.variables))
        };
        let all = self.locations.iter().map(of_location).chain(self.entrances.iter().map(of_entrance));
        let mut numbered = Vec::from_iter(all.zip(0..));
        numbered.sort_by_key(|((priority, ..), _)| *priority);
        let equation = |((priority, name, body), number): ((usize, Arc<str>, Term), u64)| {
            let params = Vec::from_iter(self.variables.iter().map(Term::fresh_copy));
            let fixpoint = if has_objective && priority % 2 == 1 { Fixpoint::Least } else { Fixpoint::Greatest };
            (Pred(number), Equation { name, fixpoint, body: body.substitute(&self.variables, &params), params })
        };
        numbered.into_iter().map(equation).collect()
    }
}
