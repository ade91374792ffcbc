//! From a run to pieces: one for each call, whose region ranges over the turns of the loops around it.

use super::step::{Cycle, Repeat, Taken};
use super::translate::shifted;
use crate::game::{Game, NodeId, Piece};
use crate::logic::{Kind, Map, Num, Relation, Set, Sort, Substitution, Term, solve_equalities};
use crate::reason::arith::eliminate_exactly;

pub(super) struct Writer<'a> {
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

impl<'a> Writer<'a> {
    pub fn new(game: &'a Game) -> Writer<'a> {
        Writer { game, pieces: vec![], turns: vec![], bounds: vec![], countdown: vec![], level: None, stage: 0 }
    }

    /// The steps from the query on, with numbers for their choices. Returns the state that they reach.
    pub fn stem(&mut self, steps: &[Taken]) -> Vec<Term> {
        self.level = steps.iter().any(|taken| taken.step.has_odd_call()).then_some(0);
        self.stage = 2;
        self.sequence(steps, Vec::new(), &|place| steps.len() - place)
    }

    /// A state where the body holds by what was won before.
    pub fn exit(&mut self, node: NodeId, state: &[Term]) {
        (self.level, self.stage) = (None, 1);
        self.point(node, state);
    }

    /// Endless turns of a cycle, from these values of its parameters and choices.
    pub fn endless(&mut self, cycle: &Cycle, shift: &Map<Term, Num>, start: &[Term]) {
        let place_of = self.enter_endless(cycle);
        self.turns(cycle, shift, start, None, &place_of);
    }

    /// A set at the cycle's node that a turn can keep, and its preconditions along the cycle.
    pub fn recurrent(&mut self, cycle: &Cycle, set: &[Term]) {
        let place_of = self.enter_endless(cycle);
        let (mut ghosts, mut region) = (Vec::new(), set.to_vec());
        for (place, Taken { step, .. }) in cycle.parts.iter().enumerate().rev() {
            let choices: Vec<Term> = step.choices.iter().map(Term::fresh_copy).collect();
            let mut binding = step.binding(&step.params, &choices);
            let mut after =
                Substitution::new(&self.game.nodes[step.edge.to].params, &binding.apply_all(&step.edge.args));
            region = [binding.apply_all(&step.edge.guard), after.apply_all(&region)].concat();
            ghosts.extend(choices);
            self.countdown = vec![Term::int(place_of(place) as i64)];
            match place {
                0 => self.add(cycle.edge.to, &[], set.to_vec()),
                _ => self.add(step.edge.from.expect("a node"), &ghosts, region.clone()),
            }
        }
        self.countdown.clear();
    }

    /// Returns, for each place, the number of steps until the measure restarts.
    fn enter_endless(&mut self, cycle: &Cycle) -> impl Fn(usize) -> usize + use<> {
        (self.level, self.stage) = (cycle.has_odd_call().then_some(cycle.edge.priority.level()), 0);
        let (restart, length) = (cycle.restart().expect("an even cycle"), cycle.parts.len());
        move |place| (restart + length - place) % length
    }

    fn sequence(&mut self, steps: &[Taken], mut state: Vec<Term>, left: &dyn Fn(usize) -> usize) -> Vec<Term> {
        for (place, Taken { step, choices }) in steps.iter().enumerate() {
            self.countdown.push(Term::int(left(place) as i64));
            match (&step.repeats, step.edge.from) {
                (Some(Repeat { cycle, shift }), _) => {
                    let (count, choices) = choices.split_last().expect("a number of turns");
                    let length = cycle.parts.len();
                    self.turns(cycle, shift, &[&state, choices].concat(), Some(count), &|place| length - place);
                }
                (None, Some(node)) => self.point(node, &state),
                (None, None) => {}
            }
            self.countdown.pop();
            state = step.binding(&state, choices).apply_all(&step.edge.args);
        }
        state
    }

    fn turns(
        &mut self,
        cycle: &Cycle,
        shift: &Map<Term, Num>,
        start: &[Term],
        count: Option<&Term>,
        left: &dyn Fn(usize) -> usize,
    ) {
        let turn = Term::var("turn", Sort::Int);
        let variables: Vec<Term> = cycle.variables().cloned().collect();
        let values = Substitution::new(&variables, start).apply_all(&shifted(shift, &turn).apply_all(&variables));
        let mut binding = Substitution::new(&variables, &values);
        let at_turn = |part: &Taken| Taken { step: part.step.clone(), choices: binding.apply_all(&part.choices) };
        let parts: Vec<Taken> = cycle.parts.iter().map(at_turn).collect();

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

    fn point(&mut self, node: NodeId, state: &[Term]) {
        let equalities = Term::equalities(&self.game.nodes[node].params, state);
        self.add(node, &self.turns.clone(), equalities.chain(self.bounds.iter().cloned()).collect());
    }

    /// Ghosts leave the checker a quantifier to solve, so as few as possible remain.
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
