//! Attractor acceleration, after Heim and Dimitrova: wins endlessly many rounds at once.
//!
//! A region is won if from all of it the prover can reach what is won already, or come back to
//! the region at a smaller distance. A guess that fails is cut down to where it holds.

use super::fixpoint::{Effort, Growth, led_by, union};
use super::guess::{Guess, guesses, is_translation, joint, toward_centre};
use super::oracle::Oracle;
use super::region::Cube;
use super::subgame::{Call, Position, Subgame};
use crate::base::Halt;
use crate::game::{NodeId, Piece, Priority};
use crate::logic::{Kind, Num, Relation, Sort, Term};
use crate::reason::arith::Simplex;

/// Rounds for the way back to the accelerated node.
const INNER_ROUNDS: usize = 4;
/// The work that failed guesses may take for each new cube.
const CREDIT_PER_CUBE: isize = 6;
const MOST_DEBT: usize = 12;

/// How the play may come back to the accelerated node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Route {
    /// By one call.
    Direct,
    /// Through other nodes.
    Around,
    /// Also through the node itself, at any distance.
    Through,
}

/// Decides which guesses to try at one node, so that failures cost about as much as plain rounds.
pub struct Accelerator {
    history: Vec<Cube>,
    /// For each new cube its guesses; the most promising cube is last.
    pending: Vec<Vec<Guess>>,
    /// For each route.
    credit: [isize; 3],
    tried_centre: bool,
    /// Guesses that continue a series of leaps, and so need a leap inside a leap.
    of_leaps: Vec<Guess>,
    /// The same, while they wait for the next plain round.
    deferred: Vec<Guess>,
}

impl Accelerator {
    /// A route through other nodes costs more the more there are, so it starts in debt.
    pub fn new(position: &Position, nodes: usize) -> Accelerator {
        let debt = nodes.min(MOST_DEBT) as isize;
        Accelerator {
            history: position.won.cubes().cloned().collect(),
            pending: Vec::new(),
            credit: [0, -2 * debt, -3 * debt],
            tried_centre: false,
            of_leaps: Vec::new(),
            deferred: Vec::new(),
        }
    }

    pub fn history(&self) -> &[Cube] {
        &self.history
    }

    pub fn remember(&mut self, cubes: &[Cube]) {
        self.history.extend_from_slice(cubes);
    }

    /// Takes note of what a leap won.
    pub fn observe_leap(&mut self, cubes: &[Cube]) {
        if let Some(cube) = cubes.iter().find(|cube| is_translation(cube, &self.history)) {
            self.deferred = guesses(cube, &self.history).into_iter().take(2).collect();
        }
        self.remember(cubes);
    }

    /// Takes note of a plain round.
    pub fn observe(&mut self, fresh: &[Cube]) {
        let mut ordered: Vec<&Cube> = fresh.iter().collect();
        ordered.sort_by_cached_key(|cube| is_translation(cube, &self.history));
        self.pending = ordered.into_iter().map(|cube| guesses(cube, &self.history)).collect();
        self.pending.extend(joint(fresh, &self.history).map(|guess| vec![guess]));
        if !self.history.is_empty() && !self.tried_centre {
            self.tried_centre = true;
            self.pending.push(self.history.iter().filter_map(toward_centre).take(2).collect());
        }
        self.of_leaps = std::mem::take(&mut self.deferred);
        self.credit = self.credit.map(|credit| credit + CREDIT_PER_CUBE * fresh.len() as isize);
        self.remember(fresh);
    }

    /// The pieces of the next guess that holds.
    pub fn leap(
        &mut self,
        game: &Subgame,
        node: NodeId,
        priority: Priority,
        effort: Effort,
        oracle: &mut Oracle,
    ) -> Result<Option<Vec<Piece>>, Halt> {
        let position = &game.positions[&node];
        let loops = position.calls().any(|call| call.node == node);
        let has_inner_loop = position.calls().any(|call| call.priority > priority);
        let has_modes =
            position.params.iter().any(|param| param.sort() == Sort::Bool || oracle.memory.flags.contains(param));
        let routes = [
            loops.then_some(Route::Direct),
            (effort.depth == 0 && game.positions.len() > 1).then_some(Route::Around),
            (effort.depth == 0 && (has_inner_loop || has_modes || effort.pass > 1)).then_some(Route::Through),
        ];
        let mut attempt = |guesses: &[Guess], route: Route, credit: &mut isize| {
            if *credit <= 0 {
                return Ok(None);
            }
            let before = oracle.work;
            for guess in guesses {
                let leap = Leap { game, node, priority, guess, route, rounds: INNER_ROUNDS + 2 * effort.pass };
                if let Some(pieces) = oracle.attempt(|oracle| leap.prove(oracle))? {
                    log::trace!("node {node} leaps {route:?} by {guess:?}");
                    return Ok(Some(pieces));
                }
            }
            *credit -= (oracle.work - before) as isize;
            Ok(None)
        };
        let of_leaps = std::mem::take(&mut self.of_leaps);
        if effort.depth == 0
            && let Some(pieces) = attempt(&of_leaps, Route::Through, &mut self.credit[Route::Through as usize])?
        {
            return Ok(Some(pieces));
        }
        while let Some(guesses) = self.pending.pop() {
            for route in routes.into_iter().flatten() {
                if let Some(pieces) = attempt(&guesses, route, &mut self.credit[route as usize])? {
                    return Ok(Some(pieces));
                }
            }
        }
        Ok(None)
    }
}

struct Leap<'a> {
    game: &'a Subgame,
    node: NodeId,
    priority: Priority,
    guess: &'a Guess,
    route: Route,
    rounds: usize,
}

impl Leap<'_> {
    fn prove(&self, oracle: &mut Oracle) -> Result<Option<Vec<Piece>>, Halt> {
        let Guess { region, distance, far, cuts } = self.guess;
        let position = &self.game.positions[&self.node];
        let budgets = [Sort::Int, Sort::Real].map(|sort| oracle.budget(sort));
        if budgets.iter().any(|budget| distance.mentions(budget)) {
            return Ok(None);
        }
        let (open, level) = (position.open(), self.priority.level());
        let is_far = distance.at_least(&Term::num(far.clone()));
        let mut region = Term::and([region.clone(), distance.at_least(&Term::int(0))]);
        if !Simplex::of(&Term::and([position.invariant.clone(), region.clone(), is_far.clone()]).conjuncts())
            .is_feasible()
        {
            return Ok(None);
        }
        if !position.lost.term().is_false()
            && oracle.meet([open.clone(), region.clone(), position.lost.term().clone()])?
        {
            region = Term::and([region, position.lost.term().negated()]);
        }
        for _ in 0..=*cuts {
            if !oracle.meet([open.clone(), region.clone(), is_far.clone()])? {
                break;
            }
            let budget = oracle.budget(distance.sort());
            let (returns, pieces) = match self.route {
                Route::Direct => (self.direct(&region), Vec::new()),
                _ => self.detour(&region, &budget, oracle)?,
            };
            let failing = oracle.cover(&Term::and([open.clone(), region.clone()]), &returns.negated())?;
            if failing.is_empty() {
                let mut own = Piece::new(self.node, region);
                if self.route == Route::Around {
                    own = led_by(own, level, Term::int(pieces.len() as i64));
                }
                let own = (self.route != Route::Through).then(|| led_by(own, level, distance.clone()));
                let others = self.without_budget(pieces, &budget, oracle)?;
                return Ok(others.map(|others| others.into_iter().chain(own).collect()));
            }
            region = Term::and(failing.iter().map(|cube| cube.term().negated()).chain([region]));
        }
        Ok(None)
    }

    /// That the arguments are in the region, a whole unit nearer than `start`.
    fn nearer(&self, region: &Term, start: &Term, args: &[Term]) -> Term {
        let position = &self.game.positions[&self.node];
        let distance = position.at(&self.guess.distance, args);
        Term::and([position.at(region, args), (&distance + &Term::int(1)).at_most(start)])
    }

    /// Where one call does it.
    fn direct(&self, region: &Term) -> Term {
        self.game.positions[&self.node].body.map_calls(|pred, args| match Call::from(pred).node {
            node if node == self.node => {
                Term::or([self.game.won_at(node, args), self.nearer(region, &self.guess.distance, args)])
            }
            node => self.game.won_at(node, args),
        })
    }

    /// Solves the game in which getting nearer than a budget wins. Gives the states that win with
    /// their own distance as the budget, and the pieces, which mention the budget.
    fn detour(&self, region: &Term, budget: &Term, oracle: &mut Oracle) -> Result<(Term, Vec<Piece>), Halt> {
        let mut game = self.game.clone();
        for position in game.positions.values_mut() {
            position.invariant = Term::and([position.invariant.clone(), budget.at_least(&Term::int(0))]);
            position.body = position.body.map_calls(|pred, args| match Call::from(pred) {
                call if call.node != self.node => call.with(args),
                call if self.route == Route::Through => Term::or([self.nearer(region, budget, args), call.with(args)]),
                call => Term::or([self.nearer(region, budget, args), self.game.won_at(call.node, args)]),
            });
        }
        let start = (self.route == Route::Around).then(|| game.positions.shift_remove(&self.node)).flatten();
        let mut pieces = Vec::new();
        let mut growth = Growth::new(game, self.priority, Effort { rounds: self.rounds, depth: 1, pass: 0 });
        growth.attract(oracle, &mut pieces)?;
        let returns = match start {
            Some(start) => growth.game.expand(&start.body),
            None => union(&pieces, self.node),
        };
        Ok((returns.substitute(std::slice::from_ref(budget), std::slice::from_ref(&self.guess.distance)), pieces))
    }

    /// Measures each state by the least budget that it needs, which spares the witness a ghost.
    fn without_budget(
        &self,
        pieces: Vec<Piece>,
        budget: &Term,
        oracle: &mut Oracle,
    ) -> Result<Option<Vec<Piece>>, Halt> {
        let mut plain: Vec<Piece> = Vec::new();
        for piece in pieces {
            let context = Term::and([self.game.positions[&piece.node].open(), budget.at_least(&Term::int(0))]);
            let first = plain.len();
            for cube in oracle.cover(&context, &piece.region)? {
                let Some((least, region)) = least_budget(&cube, budget) else { return Ok(None) };
                let next = led_by(Piece { region, ..piece.clone() }, self.priority.level(), least);
                match plain[first..].iter_mut().find(|other| other.measure == next.measure) {
                    Some(other) => other.region = Term::or([other.region.clone(), next.region]),
                    None => plain.push(next),
                }
            }
        }
        Ok(Some(plain))
    }
}

/// The least budget, from zero up, that the cube admits, and where it admits one.
fn least_budget(cube: &Cube, budget: &Term) -> Option<(Term, Term)> {
    if cube.rest.iter().any(|conjunct| conjunct.mentions(budget)) {
        return None;
    }
    let (mut lowers, mut others) = (vec![Term::int(0)], cube.rest.clone());
    for atom in cube.bounds.iter().map(|(direction, bound)| bound.atom(direction)) {
        match atom.kind() {
            Kind::Atom(relation, sum) if sum.weight(budget).is_positive() => {
                let weight = sum.weight(budget);
                lowers.push(match (budget.sort(), relation) {
                    (Sort::Real, Relation::Ge) => sum.solved_for(budget).into_term(),
                    (Sort::Int, _) if sum.is_integer() => {
                        (-&sum.without(budget)).offset(&(&weight - &Num::ONE)).into_term().int_div(&Term::num(weight))
                    }
                    _ => return None,
                });
            }
            _ => others.push(atom),
        }
    }
    let conjuncts = others.iter().flat_map(|other| {
        lowers.iter().map(|lower| other.substitute(std::slice::from_ref(budget), std::slice::from_ref(lower)))
    });
    let region = Term::and(conjuncts);
    Some((lowers.into_iter().reduce(|a, b| Term::ite(&a.at_least(&b), &a, &b))?, region))
}
