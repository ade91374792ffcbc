//! From runs and invariants of a game's system back to proofs about the game.

use super::{GameSystem, State};
use crate::game::{NodeId, Piece, Priority, Proof};
use crate::logic::{Sort, Substitution, Term};

/// An endless run.
pub struct Lasso {
    pub stem: Vec<State>,
    pub cycle: Vec<CycleState>,
}

/// One place in a cycle.
pub struct CycleState {
    /// In the first turn.
    pub state: State,
    pub extent: Extent,
    /// The runner's, of the step that leaves it.
    pub priority: Priority,
}

/// Where a run is when it comes to that place again.
pub enum Extent {
    /// Each variable has moved by so much in each turn, or with `None` not at all.
    Shifts(Vec<Option<Term>>),
    Region(Term),
}

impl GameSystem {
    /// The runner's proof, from a path to the goal in the direction of the user's own steps.
    pub fn path_proof(&self, mut path: Vec<State>) -> Proof {
        if !self.is_backward {
            path.reverse();
        }
        Proof::new(
            self.runner,
            path.iter().enumerate().map(|(stage, state)| Piece { stage, ..self.piece_at(state) }).collect(),
        )
    }

    /// The runner's proof. The lowest priority in the cycle is even, and the measure is the distance to it.
    pub fn lasso_proof(&self, lasso: &Lasso) -> Proof {
        let lowest = lasso.cycle.iter().map(|place| place.priority).min().expect("a cycle has a step");
        let piece = |(position, place): (usize, &CycleState)| {
            let mut piece = self.piece_around(place);
            let distance =
                lasso.cycle.iter().cycle().skip(position).take_while(|later| later.priority != lowest).count();
            piece.measure = vec![Vec::new(); lowest.levels()];
            piece.measure.push(vec![Term::int(distance as i64)]);
            piece
        };
        let stem = lasso.stem.iter().rev().zip(1..).map(|(state, stage)| Piece { stage, ..self.piece_at(state) });
        Proof::new(self.runner, lasso.cycle.iter().enumerate().map(piece).chain(stem).collect())
    }

    /// The opponent's proof, from an inductive invariant of the [oriented](GameSystem::oriented) system that excludes
    /// its goal, and a measure over the same variables.
    pub fn invariant_proof(&self, invariant: &Term, measure: &[Vec<Term>]) -> Proof {
        self.region_proof(&if self.is_backward { invariant.negated() } else { invariant.nnf() }, Vec::new(), measure)
    }

    /// The opponent's proof, from where it wins.
    pub fn region_proof(&self, region: &Term, ghosts: Vec<Term>, measure: &[Vec<Term>]) -> Proof {
        let piece = |(node, params): (NodeId, &Vec<Term>)| {
            let mut here = Substitution::new(&self.system.vars, &self.state_of(node, params));
            let measure = measure.iter().map(|level| here.apply_all(level)).collect();
            Piece { ghosts: ghosts.clone(), measure, ..Piece::new(node, here.apply(region)) }
        };
        Proof::new(self.runner.opposite(), self.params.iter_enumerated().map(piece).collect())
    }

    /// A formula about a state, as one about the node's parameters.
    pub fn about_node(&self, formula: &Term, node: NodeId) -> Term {
        self.system.at(formula, &self.state_of(node, &self.params[node]))
    }

    fn piece_around(&self, CycleState { state, extent, .. }: &CycleState) -> Piece {
        let shifts = match extent {
            Extent::Shifts(shifts) => shifts,
            Extent::Region(region) => {
                let node = self.node_of(state);
                return Piece::new(node, self.about_node(region, node));
            }
        };
        let turn = Term::var("turn", Sort::Int);
        let moved =
            |(value, shift): (&Term, &Option<Term>)| shift.as_ref().map_or(value.clone(), |by| value + &(by * &turn));
        let piece = self.piece_with(self.node_of(state), &Vec::from_iter(state.iter().zip(shifts).map(moved)));
        match piece.region.mentions(&turn) {
            true => {
                Piece { region: Term::and([turn.at_least(&Term::int(0)), piece.region]), ghosts: vec![turn], ..piece }
            }
            false => piece,
        }
    }

    fn piece_at(&self, state: &[Term]) -> Piece {
        self.piece_with(self.node_of(state), state)
    }

    fn piece_with(&self, node: NodeId, state: &[Term]) -> Piece {
        let fixed = self.params[node].iter().zip(&self.slots[node]).map(|(param, &slot)| param.equals(&state[slot]));
        Piece::new(node, Term::and(fixed))
    }

    fn node_of(&self, state: &[Term]) -> NodeId {
        let number = self.location.as_ref().and_then(|_| state.last()?.as_num()?.to_i64());
        NodeId::new(number.unwrap_or(0) as usize)
    }
}
