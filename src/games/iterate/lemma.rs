//! Proves acceleration lemmas, which win endlessly many rounds at once.
//!
//! A region is won if from all of it the prover can reach what is won already, or come back to the
//! region a whole unit nearer. That is a game of its own, the loop game. The distance then serves
//! as the measure. A candidate that fails is cut down to where it holds.

use super::attractor::{Attractor, IterationLimits, union, with_leading_component};
use super::candidates::LemmaCandidate;
use super::oracle::Oracle;
use super::subgame::Subgame;
use crate::arith::Simplex;
use crate::arith::domains::Cube;
use crate::base::Halt;
use crate::game::{Callee, NodeId, Piece, Priority};
use crate::logic::{Kind, Num, Relation, Sort, Term};

/// How the play may come back to the accelerated node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LoopKind {
    /// By one call.
    SelfCall,
    /// Through other nodes.
    Cycle,
    /// Also through the node itself, at any distance.
    Nested,
}

/// A candidate at a node, with the loop game by which it is to be proved.
pub struct Lemma<'a> {
    pub game: &'a Subgame,
    pub node: NodeId,
    pub priority: Priority,
    pub candidate: &'a LemmaCandidate,
    pub kind: LoopKind,
    pub rounds: usize,
}

impl Lemma<'_> {
    /// The pieces that the lemma wins, if it holds on a region that reaches far enough.
    pub fn prove(&self, oracle: &mut Oracle) -> Result<Option<Vec<Piece>>, Halt> {
        let LemmaCandidate { region, distance, far, cuts } = self.candidate;
        let position = &self.game.positions[&self.node];
        let radii = [Sort::Int, Sort::Real].map(|sort| oracle.radius(sort));
        // Inside a loop game the variable is taken.
        if radii.iter().any(|radius| distance.mentions(radius)) {
            return Ok(None);
        }
        let open = position.open();
        let is_far = distance.at_least(&Term::num(far.clone()));
        let mut region = Term::and([region.clone(), distance.at_least(&Term::int(0))]);
        // Only what plain rounds would not soon reach is worth a proof. The simplex tells for free.
        if !Simplex::of(&Term::and([position.invariant.clone(), region.clone(), is_far.clone()]).conjuncts())
            .is_feasible()
        {
            return Ok(None);
        }
        // No lemma holds where the opponent wins.
        if !position.lost.term().is_false()
            && oracle.intersects([open.clone(), region.clone(), position.lost.term().clone()])?
        {
            region = Term::and([region, position.lost.term().negated()]);
        }
        for _ in 0..=*cuts {
            if !oracle.intersects([open.clone(), region.clone(), is_far.clone()])? {
                break;
            }
            let radius = oracle.radius(distance.sort());
            let (returns, pieces) = match self.kind {
                LoopKind::SelfCall => (self.by_self_call(&region), Vec::new()),
                LoopKind::Cycle | LoopKind::Nested => self.solve_loop_game(&region, &radius, oracle)?,
            };
            let failing = oracle.cover(&Term::and([open.clone(), region.clone()]), &returns.negated())?;
            if failing.is_empty() {
                return self.measured(region, pieces, &radius, oracle);
            }
            region = Term::and(failing.iter().map(|cube| cube.term().negated()).chain([region]));
        }
        Ok(None)
    }

    /// The pieces of a lemma that holds: those of its loop game, and one for the node itself unless
    /// the loop game has covered that. Each is measured first by distance, then by the loop game's rounds.
    fn measured(
        &self,
        region: Term,
        pieces: Vec<Piece>,
        radius: &Term,
        oracle: &mut Oracle,
    ) -> Result<Option<Vec<Piece>>, Halt> {
        let level = self.priority.level();
        let mut own = Piece::new(self.node, region);
        if self.kind == LoopKind::Cycle {
            // The play leaves the node at an unchanged distance, so its round must be above all others.
            own = with_leading_component(own, level, Term::int(pieces.len() as i64));
        }
        let own = (self.kind != LoopKind::Nested)
            .then(|| with_leading_component(own, level, self.candidate.distance.clone()));
        let others = self.without_radius(pieces, radius, oracle)?;
        Ok(others.map(|others| others.into_iter().chain(own).collect()))
    }

    /// That the arguments are in the region, a whole unit nearer than `start`.
    fn nearer(&self, region: &Term, start: &Term, args: &[Term]) -> Term {
        let position = &self.game.positions[&self.node];
        let distance = position.at(&self.candidate.distance, args);
        Term::and([position.at(region, args), (&distance + &Term::int(1)).at_most(start)])
    }

    /// The states from which one call wins, or comes back nearer.
    fn by_self_call(&self, region: &Term) -> Term {
        self.game.positions[&self.node].body.map_calls(|pred, args| match Callee::from(pred).node {
            node if node == self.node => {
                Term::or([self.game.won_at(node, args), self.nearer(region, &self.candidate.distance, args)])
            }
            node => self.game.won_at(node, args),
        })
    }

    /// Solves the game in which getting nearer than a radius wins. Gives the states that win with
    /// their own distance as the radius, and the pieces, which mention the radius.
    fn solve_loop_game(&self, region: &Term, radius: &Term, oracle: &mut Oracle) -> Result<(Term, Vec<Piece>), Halt> {
        let mut game = self.game.clone();
        for position in game.positions.values_mut() {
            position.invariant = Term::and([position.invariant.clone(), radius.at_least(&Term::int(0))]);
            position.body = position.body.map_calls(|pred, args| match Callee::from(pred) {
                call if call.node != self.node => call.call(args.to_vec()),
                call if self.kind == LoopKind::Nested => {
                    Term::or([self.nearer(region, radius, args), call.call(args.to_vec())])
                }
                call => Term::or([self.nearer(region, radius, args), self.game.won_at(call.node, args)]),
            });
        }
        let start = (self.kind == LoopKind::Cycle).then(|| game.positions.shift_remove(&self.node)).flatten();
        let mut pieces = Vec::new();
        let mut attractor =
            Attractor::new(game, self.priority, IterationLimits { rounds: self.rounds, in_loop_game: true, pass: 0 });
        attractor.grow_for_prover(oracle, &mut pieces)?;
        let returns = match start {
            Some(start) => attractor.game.expand(&start.body),
            None => union(&pieces, self.node),
        };
        Ok((returns.substitute(std::slice::from_ref(radius), std::slice::from_ref(&self.candidate.distance)), pieces))
    }

    /// Measures each state by the least radius that it needs, which spares the witness a ghost.
    fn without_radius(
        &self,
        pieces: Vec<Piece>,
        radius: &Term,
        oracle: &mut Oracle,
    ) -> Result<Option<Vec<Piece>>, Halt> {
        let mut plain: Vec<Piece> = Vec::new();
        for piece in pieces {
            let context = Term::and([self.game.positions[&piece.node].open(), radius.at_least(&Term::int(0))]);
            let first = plain.len();
            for cube in oracle.cover(&context, &piece.region)? {
                let Some((least, region)) = least_radius(&cube, radius) else { return Ok(None) };
                let next = with_leading_component(Piece { region, ..piece.clone() }, self.priority.level(), least);
                match plain[first..].iter_mut().find(|other| other.measure == next.measure) {
                    Some(other) => other.region = Term::or([other.region.clone(), next.region]),
                    None => plain.push(next),
                }
            }
        }
        Ok(Some(plain))
    }
}

/// The least radius, from zero up, that the cube admits, and where it admits one.
fn least_radius(cube: &Cube, radius: &Term) -> Option<(Term, Term)> {
    if cube.rest.iter().any(|conjunct| conjunct.mentions(radius)) {
        return None;
    }
    let (mut lowers, mut others) = (vec![Term::int(0)], cube.rest.clone());
    for atom in cube.bounds.iter().map(|(direction, bound)| bound.atom(direction)) {
        match atom.kind() {
            Kind::Atom(relation, sum) if sum.weight(radius).is_positive() => {
                let weight = sum.weight(radius);
                lowers.push(match (radius.sort(), relation) {
                    (Sort::Real, Relation::Ge) => sum.solved_for(radius).into_term(),
                    (Sort::Int, _) if sum.is_integer() => {
                        (-&sum.without(radius)).offset(&(&weight - &Num::ONE)).into_term().int_div(&Term::num(weight))
                    }
                    _ => return None,
                });
            }
            _ => others.push(atom),
        }
    }
    let conjuncts = others.iter().flat_map(|other| {
        lowers.iter().map(|lower| other.substitute(std::slice::from_ref(radius), std::slice::from_ref(lower)))
    });
    let region = Term::and(conjuncts);
    Some((lowers.into_iter().reduce(|a, b| Term::ite(&a.at_least(&b), &a, &b))?, region))
}
