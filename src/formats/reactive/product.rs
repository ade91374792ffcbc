//! The games and the formulas of a specification, as one game.
//!
//! A location is one of each game, and a state of the formulas' automaton. At most one of those has an objective other
//! than safety, and it gives the priorities. A move that breaks a safety objective is left out, since it never helps.

use super::cases::cases;
use super::game::{Game, Hazard};
use super::objective::Objective;
use super::vertex::{Vertex, locations, too_large};
use crate::formats::Question;
use crate::formats::ltl::{self, Automaton, TooLarge};
use crate::formats::temporal::Operators;
use crate::formats::terms::conjunction;
use crate::kernel::{Map, Op, Quantifier, Set, Term};
use crate::syntax::{Error, Span, checkpoint};

const MOST_MOVES: usize = 200_000;

#[derive(Default)]
pub(super) struct Specification {
    pub inputs: Vec<Term>,
    /// Each state variable's next value.
    pub next: Map<Term, Term>,
    pub arenas: Vec<Arena>,
    pub formulas: Vec<Term>,
    pub first_formula: Option<Span>,
}

/// One game, as it was written.
pub(super) struct Arena {
    pub span: Span,
    pub objective: Objective,
    pub start: usize,
    pub sites: Vec<Site>,
}

/// One of its locations.
pub(super) struct Site {
    pub name: String,
    pub span: Span,
    pub number: u32,
    pub domain: Term,
    /// By target.
    pub transitions: Map<usize, Term>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Together {
    sites: Vec<usize>,
    state: usize,
    /// Whether the target of a reachability game has been visited.
    has_reached: bool,
}

/// The games' locations after a step, and the relation of that step.
type Step = (Vec<usize>, Term);

impl Specification {
    pub fn into_question(self, operators: &Operators) -> Result<Question, Error> {
        let too_large = too_large(self.first_formula.unwrap_or(Span::START));
        let automaton =
            ltl::automaton(&conjunction(&self.formulas), operators, &[], ltl::ANY_SIZE).map_err(&too_large)?;
        let mut leaders = self.arenas.iter().enumerate().filter(|(_, arena)| arena.objective != Objective::Safety);
        let leader = leaders.clone().next().map(|(number, _)| number);
        if let Some((_, second)) = leaders.nth(usize::from(is_safety(&automaton))) {
            return Err(second.span.error("this game and another block both have an objective other than safety"));
        }
        let product = Product { specification: &self, automaton, leader };
        let (together, vertices) = product.explore().map_err(&too_large)?;

        let (variables, next): (Vec<Term>, Vec<Term>) = self.next.clone().into_iter().unzip();
        let mut game = Game::new(self.inputs.clone(), variables, locations(&vertices));
        for (number, vertex) in vertices.into_iter().enumerate() {
            let step = |(guard, target, priority): (Term, usize, Option<usize>)| {
                Term::bind(
                    Quantifier::Exists,
                    next.clone(),
                    conjunction([&guard, &game.enter(target, priority, &next)]),
                )
            };
            let moves = Vec::from_iter(vertex.moves.into_iter().map(step));
            // An input that enables no transition is not available to the environment.
            let excuse = self.disabled(&self.steps(&self.arenas, &together[number].sites).map_err(&too_large)?);
            game.locations[number].moves = Term::of(Op::Or, moves.into_iter().chain(excuse));
        }
        game.hazards = self.hazards(&together).map_err(&too_large)?;
        Ok(game.into_question(0, &conjunction(self.arenas.iter().map(|arena| &arena.sites[arena.start].domain))))
    }

    /// Those that some of the games take together from these locations.
    fn steps(&self, arenas: &[Arena], sites: &[usize]) -> Result<Vec<Step>, TooLarge> {
        let (variables, next): (Vec<Term>, Vec<Term>) = self.next.clone().into_iter().unzip();
        let mut steps = vec![(Vec::new(), Term::bool(true))];
        for (arena, &site) in arenas.iter().zip(sites) {
            if steps.len() * arena.sites[site].transitions.len() > MOST_MOVES {
                return Err(TooLarge);
            }
            for (targets, earlier) in std::mem::take(&mut steps) {
                for (&target, relation) in &arena.sites[site].transitions {
                    let arrives = arena.sites[target].domain.substitute(&variables, &next);
                    steps.push(([&targets[..], &[target]].concat(), conjunction([&earlier, relation, &arrives])));
                }
            }
        }
        Ok(steps)
    }

    /// That none of the steps is enabled. `None` if one plainly is.
    fn disabled(&self, steps: &[Step]) -> Option<Term> {
        let some_step = Term::of(Op::Or, steps.iter().map(|(_, relation)| relation.clone()));
        let disabled = Term::bind(Quantifier::Forall, self.next.values().cloned().collect(), some_step.negation());
        steps.iter().all(|(_, relation)| *relation != Term::bool(true)).then_some(disabled)
    }

    /// For every location of each game alone, and for those of their product.
    fn hazards(&self, together: &[Together]) -> Result<Vec<Hazard>, TooLarge> {
        let alone =
            self.arenas.chunks(1).flat_map(|arena| (0..arena[0].sites.len()).map(move |site| (arena, vec![site])));
        let tuples = Set::from_iter(together.iter().map(|each| each.sites.clone()).filter(|sites| sites.len() > 1));
        let mut hazards = Vec::new();
        for (arenas, numbers) in alone.chain(tuples.into_iter().map(|sites| (&self.arenas[..], sites))) {
            let Some(disabled) = self.disabled(&self.steps(arenas, &numbers)?) else { continue };
            let sites = Vec::from_iter(arenas.iter().zip(numbers).map(|(arena, site)| &arena.sites[site]));
            let is_stuck = Term::bind(Quantifier::Forall, self.inputs.clone(), disabled);
            let states = conjunction(sites.iter().map(|site| &site.domain).chain([&is_stuck]));
            let location = Vec::from_iter(sites.iter().map(|site| site.name.as_str())).join(" and ");
            hazards.push(Hazard { location, span: sites[0].span, states });
        }
        Ok(hazards)
    }
}

/// Whether it accepts every word that avoids the state that rejects all.
fn is_safety(automaton: &Automaton) -> bool {
    let alive = automaton.states.iter().filter(|state| state.verdict != Some(false));
    alive.flat_map(|state| &state.edges).all(|edge| edge.priority.is_none_or(|priority| priority % 2 == 0))
}

struct Product<'a> {
    specification: &'a Specification,
    automaton: Automaton,
    /// The game that gives the priorities. With `None` the automaton does.
    leader: Option<usize>,
}

impl Product<'_> {
    /// The start comes first. A move has its guard.
    fn explore(&self) -> Result<(Vec<Together>, Vec<Vertex<Term>>), TooLarge> {
        let arenas = &self.specification.arenas;
        let next = Vec::from_iter(self.specification.next.values().cloned());
        let start = self.arrival(arenas.iter().map(|arena| arena.start).collect(), 0, false);
        let (mut together, mut vertices, mut count) = (Set::from_iter([start]), Vec::new(), 0);
        while let Some(here) = together.get_index(vertices.len()).cloned() {
            let mut vertex =
                Vertex { name: self.name(&here), is_lost: self.is_lost(&here), is_whole: true, moves: Vec::new() };
            for (sites, relation) in self.specification.steps(arenas, &here.sites)? {
                for edge in &self.automaton.states[here.state].edges {
                    checkpoint();
                    let there = self.arrival(sites.clone(), edge.target, here.has_reached);
                    if vertex.is_lost || self.is_lost(&there) {
                        vertex.is_whole = false;
                        continue;
                    }
                    let guard = conjunction([&relation, &self.automaton.alphabet.formula(&edge.letters)]);
                    let priority = self.leader.map(|leader| self.priority(leader, &there)).or(edge.priority);
                    let target = together.insert_full(there).0;
                    vertex.moves.extend(cases(&guard, &next).into_iter().map(|case| (case, target, priority)));
                }
            }
            count += vertex.moves.len();
            if count > MOST_MOVES {
                return Err(TooLarge);
            }
            vertices.push(vertex);
        }
        Ok((Vec::from_iter(together), vertices))
    }

    fn has_verdict(&self, sites: &[usize], verdict: bool) -> bool {
        let mut arenas = self.specification.arenas.iter().zip(sites);
        arenas.any(|(arena, &site)| arena.objective.verdict(arena.sites[site].number) == Some(verdict))
    }

    fn arrival(&self, sites: Vec<usize>, state: usize, had_reached: bool) -> Together {
        Together { has_reached: had_reached || self.has_verdict(&sites, true), sites, state }
    }

    fn is_lost(&self, at: &Together) -> bool {
        self.has_verdict(&at.sites, false) || self.automaton.states[at.state].verdict == Some(false)
    }

    fn priority(&self, leader: usize, at: &Together) -> usize {
        let arena = &self.specification.arenas[leader];
        if at.has_reached { 0 } else { arena.objective.priority(arena.sites[at.sites[leader]].number) }
    }

    fn name(&self, at: &Together) -> String {
        let sites =
            self.specification.arenas.iter().zip(&at.sites).map(|(arena, &site)| arena.sites[site].name.clone());
        let state = (at.sites.is_empty() || self.automaton.states.len() > 1).then(|| format!("q{}", at.state));
        let reached = (at.has_reached && !self.has_verdict(&at.sites, true)).then(|| "reached".to_owned());
        Vec::from_iter(sites.chain(state).chain(reached)).join(".")
    }
}
