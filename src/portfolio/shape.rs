//! The traits of a game by which engines are chosen.

use crate::base::tuning::portfolio::system;
use crate::engines::Search;
use crate::game::{Game, Side};
use crate::logic::{Kind, Quantifier, Set, Sort, Term};

/// Describes the primal side.
#[derive(Clone, Debug, Default)]
pub(super) struct GameShape {
    /// Whether the prover ever chooses between calls, or picks a value for one.
    pub prover_chooses: bool,
    /// Whether the prover ever picks a value for a call.
    pub prover_picks: bool,
    /// If the game is a set of Horn clauses, the side that wins by a derivation.
    pub deriving_side: Option<Side>,
    /// Whether the user wrote those as such, and not as a `nu`, whose calls follow the steps of a program.
    pub is_derivation: bool,
    /// The sides whose opponent picks no value for a call, and which may so make all moves.
    pub runners: Vec<Side>,
    /// How many nodes lie on cycles.
    pub recursive_nodes: usize,
    /// Whether some parameter is Boolean.
    pub has_flags: bool,
    /// Whether some call on a cycle has an odd priority.
    pub has_odd: bool,
    pub has_even: bool,
    /// Whether some parameter is real.
    pub has_reals: bool,
    /// Of all parameters, bound variables and subterms.
    pub sorts: Set<Sort>,
    /// Whether it applies a fold of the user's.
    pub has_folds: bool,
    /// The sides for which the user has suggested something.
    pub suggested_sides: Vec<Side>,
    /// The most parameters that a node has.
    pub widest: usize,
}

impl GameShape {
    pub fn of(game: &Game) -> GameShape {
        let mut shape = GameShape::default();
        Term::walk_all(game.nodes.iter().map(|node| &node.body), |term| {
            let branches = |parts: &[Term]| parts.iter().filter(|part| part.has_calls()).count() > 1;
            match term.kind() {
                _ if !term.has_calls() => return false,
                Kind::Or(parts) => shape.prover_chooses |= branches(parts),
                Kind::Bind(Quantifier::Exists, ..) => (shape.prover_chooses, shape.prover_picks) = (true, true),
                _ => {}
            }
            true
        });
        for (_, callee) in game.components().iter().flat_map(|component| game.calls_among(component)) {
            shape.has_odd |= callee.priority.is_odd();
            shape.has_even |= callee.priority.is_even();
        }
        let picks = [Quantifier::Exists, Quantifier::Forall].map(|kind| binds_calls(game.formulas(), kind));
        // A single initial state is no choice.
        let query = game.query.with_fewer_quantifiers();
        let moves = [Quantifier::Exists, Quantifier::Forall]
            .map(|kind| binds_calls(game.nodes.iter().map(|node| &node.body).chain([&query]), kind));
        shape.runners = [Side::Dual, Side::Primal].into_iter().filter(|side| !moves[side.opposite()]).collect();
        shape.recursive_nodes = game.components().iter().filter(|nodes| game.is_cyclic(nodes)).map(Vec::len).sum();
        shape.has_flags = game.nodes.iter().flat_map(|node| &node.params).any(|param| param.sort() == Sort::Bool);
        shape.deriving_side = match picks {
            [false, _] if !shape.has_odd => Some(Side::Dual),
            [true, false] if !shape.has_even => Some(Side::Primal),
            _ => None,
        };
        shape.is_derivation = game.is_written_as_derivation() == (shape.deriving_side == Some(Side::Primal));
        shape.has_reals = game.nodes.iter().flat_map(|node| &node.params).any(|param| param.sort() == Sort::Real);
        shape.sorts = sorts_of(game);
        shape.has_folds = game.formulas().any(|formula| !formula.folds().is_empty());
        shape.suggested_sides = Side::BOTH.into_iter().filter(|&side| game.has_suggestions_for(side)).collect();
        shape.widest = game.nodes.iter().map(|node| node.params.len()).max().unwrap_or(0);
        shape
    }

    /// Whether the search can handle every sort in the game.
    pub fn suits(&self, search: &dyn Search) -> bool {
        self.sorts.iter().all(|&sort| search.handles(sort))
    }

    /// Those of its sorts that are not basic.
    pub fn theory_sorts(&self) -> Vec<Sort> {
        self.sorts.iter().copied().filter(|sort| !sort.is_basic()).collect()
    }

    /// Whether the query asks that all of the opponent's runs end.
    pub fn is_termination(&self) -> bool {
        self.has_odd && !self.has_even && !self.prover_chooses
    }

    /// Whether it looks like a model of a system: few nodes, with many variables or with fairness.
    pub fn is_system(&self) -> bool {
        let is_large = self.has_flags || self.widest >= system::FEWEST_PARAMS;
        match self.deriving_side {
            Some(_) => self.recursive_nodes == 1 && is_large,
            None => {
                !self.runners.is_empty() && (self.has_odd && self.has_even || self.recursive_nodes == 1 && is_large)
            }
        }
    }

    /// Whether it is more than integer Horn clauses or termination.
    pub fn is_game(&self) -> bool {
        self.has_reals || self.prover_picks || (self.has_odd && (self.has_even || self.prover_chooses))
    }
}

pub(super) fn sorts_of(game: &Game) -> Set<Sort> {
    let mut sorts = Term::theory_sorts(game.terms());
    Term::walk_all(game.terms(), |term| {
        sorts.insert(term.sort());
        true
    });
    sorts
}

fn binds_calls<'a>(formulas: impl Iterator<Item = &'a Term>, quantifier: Quantifier) -> bool {
    let mut found = false;
    Term::walk_all(formulas, |term| {
        found |= term.has_calls() && matches!(term.kind(), Kind::Bind(kind, ..) if *kind == quantifier);
        term.has_calls()
    });
    found
}
