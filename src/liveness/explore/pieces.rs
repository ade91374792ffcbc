//! From a run to pieces: one for each call, whose region ranges over the turns of the loops around it.
//!
//! ```text
//! run:    Reach(0), then 1000 turns of Reach(x) -> Reach(x + 1)
//! piece:  Reach(x) where 0 <= x < 1000, with the measure (.., 1000 - x, ..)
//! ```
//!
//! A measure is lexicographic: the transitions left in the run, then for each enclosing loop the
//! turns left and the transitions left in the turn.

use crate::arith::eliminate_exactly;
use crate::game::{Game, NodeId, Piece};
use crate::liveness::accelerate::{Cycle, Firing, Repetition, after_turns};
use crate::logic::{Kind, Map, Num, Relation, Set, Sort, Substitution, Term, solve_equalities};

// The stem comes at a later stage than its ending, so the call between them needs no progress.
const ENDLESS_STAGE: usize = 0;
const EXIT_STAGE: usize = 1;
const STEM_STAGE: usize = 2;

pub(super) struct PieceWriter<'a> {
    game: &'a Game,
    pub pieces: Vec<Piece>,
    /// The turn of each enclosing loop, and its bounds.
    turns: Vec<Term>,
    bounds: Vec<Term>,
    /// Components that fall along the run, and the level that they belong to. `None` if no call needs them.
    countdown: Vec<Term>,
    level: Option<usize>,
    stage: usize,
}

impl<'a> PieceWriter<'a> {
    pub fn new(game: &'a Game) -> PieceWriter<'a> {
        PieceWriter { game, pieces: vec![], turns: vec![], bounds: vec![], countdown: vec![], level: None, stage: 0 }
    }

    /// The transitions from the query on, with numbers for their choices. Returns the state that they reach.
    pub fn stem(&mut self, transitions: &[Firing]) -> Vec<Term> {
        self.level = transitions.iter().any(|firing| firing.transition.has_odd_call()).then_some(0);
        self.stage = STEM_STAGE;
        self.sequence(transitions, Vec::new(), &|place| transitions.len() - place)
    }

    /// A state where the body holds by what was won before.
    pub fn exit(&mut self, node: NodeId, state: &[Term]) {
        (self.level, self.stage) = (None, EXIT_STAGE);
        self.point(node, state);
    }

    /// Endless turns of a cycle, from these values of its parameters and choices.
    pub fn endless(&mut self, cycle: &Cycle, increment: &Map<Term, Num>, start: &[Term]) {
        let place_of = self.enter_endless(cycle);
        self.turns(cycle, increment, start, None, &place_of);
    }

    /// A set at the cycle's node that a turn can keep, and its preconditions along the cycle.
    pub fn recurrent(&mut self, cycle: &Cycle, set: &[Term]) {
        let place_of = self.enter_endless(cycle);
        let (mut ghosts, mut region) = (Vec::new(), set.to_vec());
        for (place, Firing { transition, .. }) in cycle.parts.iter().enumerate().rev() {
            let choices: Vec<Term> = transition.choices.iter().map(Term::fresh_copy).collect();
            let mut binding = transition.binding(&transition.params, &choices);
            let mut after = Substitution::new(
                &self.game.nodes[transition.edge.to].params,
                &binding.apply_all(&transition.edge.args),
            );
            region = [binding.apply_all(&transition.edge.guard), after.apply_all(&region)].concat();
            ghosts.extend(choices);
            self.countdown = vec![Term::int(place_of(place) as i64)];
            match place {
                0 => self.add(cycle.edge.to, &[], set.to_vec()),
                _ => self.add(transition.edge.from.expect("a node"), &ghosts, region.clone()),
            }
        }
        self.countdown.clear();
    }

    /// Returns, for each place, the number of transitions until the measure restarts.
    fn enter_endless(&mut self, cycle: &Cycle) -> impl Fn(usize) -> usize + use<> {
        (self.level, self.stage) = (cycle.has_odd_call().then_some(cycle.edge.priority.level()), ENDLESS_STAGE);
        let (restart, length) = (cycle.measure_restart().expect("an even cycle"), cycle.parts.len());
        move |place| (restart + length - place) % length
    }

    /// Writes the transitions from `state` on, and returns the last state. `left` counts down by position.
    fn sequence(&mut self, transitions: &[Firing], mut state: Vec<Term>, left: &dyn Fn(usize) -> usize) -> Vec<Term> {
        for (place, Firing { transition, choices }) in transitions.iter().enumerate() {
            self.countdown.push(Term::int(left(place) as i64));
            match (&transition.repetition, transition.edge.from) {
                (Some(Repetition { cycle, increment }), _) => {
                    let (count, choices) = choices.split_last().expect("a number of turns");
                    let length = cycle.parts.len();
                    self.turns(cycle, increment, &[&state, choices].concat(), Some(count), &|place| length - place);
                }
                (None, Some(node)) => self.point(node, &state),
                (None, None) => {}
            }
            self.countdown.pop();
            state = transition.binding(&state, choices).apply_all(&transition.edge.args);
        }
        state
    }

    /// Writes one symbolic turn, which stands for `count` turns or for endlessly many.
    fn turns(
        &mut self,
        cycle: &Cycle,
        increment: &Map<Term, Num>,
        start: &[Term],
        count: Option<&Term>,
        left: &dyn Fn(usize) -> usize,
    ) {
        let turn = Term::var("turn", Sort::Int);
        let variables: Vec<Term> = cycle.variables().cloned().collect();
        let values =
            Substitution::new(&variables, start).apply_all(&after_turns(increment, &turn).apply_all(&variables));
        let mut binding = Substitution::new(&variables, &values);
        let at_turn =
            |part: &Firing| Firing { transition: part.transition.clone(), choices: binding.apply_all(&part.choices) };
        let parts: Vec<Firing> = cycle.parts.iter().map(at_turn).collect();

        let (bounds, countdown) = (self.bounds.len(), self.countdown.len());
        self.bounds.push(turn.at_least(&Term::int(0)));
        self.bounds.extend(count.map(|count| turn.below(count)));
        self.countdown.extend(count.map(|count| count - &turn));
        self.turns.push(turn);
        self.sequence(&parts, values[..cycle.params.len()].to_vec(), left);
        self.turns.pop();
        self.bounds.truncate(bounds);
        self.countdown.truncate(countdown);
    }

    /// A piece for one state in each turn of the enclosing loops.
    fn point(&mut self, node: NodeId, state: &[Term]) {
        let equalities = Term::equalities(&self.game.nodes[node].params, state);
        self.add(node, &self.turns.clone(), equalities.chain(self.bounds.iter().cloned()).collect());
    }

    /// Ghosts leave the kernel a quantifier to solve, so as few as possible remain.
    fn add(&mut self, node: NodeId, ghosts: &[Term], region: Vec<Term>) {
        let mut countdown = if self.level.is_some() { self.countdown.clone() } else { Vec::new() };
        let (definitions, mut region) = solve_equalities(&ghosts.iter().cloned().collect(), region);
        countdown = definitions.into_iter().collect::<Substitution>().apply_all(&countdown);
        let mut kept: Set<Term> = Set::default();
        for ghost in ghosts {
            if let Some(value) = region.iter().find_map(|literal| quotient(literal, ghost, ghosts)) {
                let mut solved = Substitution::new(std::slice::from_ref(ghost), &[value]);
                (region, countdown) = (solved.apply_all(&region), solved.apply_all(&countdown));
            } else if countdown.iter().any(|component| component.mentions(ghost)) {
                kept.insert(ghost.clone());
            } else if let Some(fewer) = eliminate_exactly(ghost, &region) {
                region = fewer;
            } else {
                kept.insert(ghost.clone());
            }
        }
        let measure = self.level.map_or(Vec::new(), |level| [vec![Vec::new(); level], vec![countdown]].concat());
        let ghosts = kept.into_iter().collect();
        self.pieces.push(Piece { node, ghosts, region: Term::and(region), measure, stage: self.stage });
    }
}

/// The ghost's value, if the literal is an equation with no other ghost.
fn quotient(literal: &Term, ghost: &Term, ghosts: &[Term]) -> Option<Term> {
    let Kind::Atom(Relation::Eq, sum) = literal.kind() else { return None };
    let (weight, rest) = (sum.weight(ghost), (-&sum.without(ghost)).into_term());
    if weight.is_zero() || ghosts.iter().any(|other| rest.mentions(other)) {
        return None;
    }
    let (rest, weight) = (rest.scaled(&weight.signum().into()), Term::num(weight.abs()));
    Some(if sum.is_integer() { rest.int_div(&weight) } else { rest.real_div(&weight).floor() })
}

/// Joins the pieces of a node that differ only in their regions.
pub(super) fn merged(pieces: Vec<Piece>) -> Vec<Piece> {
    let mut regions: Map<_, Vec<Term>> = Map::default();
    for Piece { node, ghosts, region, measure, stage } in pieces {
        regions.entry((node, ghosts, measure, stage)).or_default().push(region);
    }
    let piece =
        |((node, ghosts, measure, stage), regions)| Piece { node, ghosts, region: Term::or(regions), measure, stage };
    regions.into_iter().map(piece).collect()
}
