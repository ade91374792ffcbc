//! The traits of a game by which engines are chosen.

use crate::game::{Game, Side};
use crate::logic::{Kind, Quantifier, Set, Sort, Term, is_recursive};
use crate::model::Search;

/// If a node has so many parameters, or one is Boolean, listing its paths is unlikely to pay.
const FEWEST_SYSTEM_PARAMS: usize = 6;
/// With no more numbers than this, relations among all of them are cheap to track.
const MOST_PROGRAM_NUMBERS: usize = 8;

/// The kinds of game that have a lineup of their own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::VariantArray)]
pub(super) enum Shape {
    /// Horn clauses over numbers.
    Clauses,
    /// Those with one loop and many variables.
    System,
    /// Such a system with few numbers, as a program with its control in Booleans is.
    Program,
    /// Horn clauses over bit-vectors.
    Words,
    /// Horn clauses over arrays, and datatypes that are not recursive.
    Records,
    /// Horn clauses over recursive datatypes.
    Trees,
    /// Either of those two, with one loop and one call at a time.
    SystemWithData,
    /// Such a system with arrays, whose steps are the user's own.
    Protocol,
    /// One that also has bit-vectors.
    ProtocolOfWords,
    /// A problem with declared sorts, of which there is no game.
    FirstOrder,
    /// That all of the opponent's runs end.
    Termination,
    /// One side makes all the moves, under fairness or with many variables.
    FairSystem,
    /// Both players choose, or there are reals.
    Game,
    Other,
}

/// Describes the primal side.
#[derive(Clone, Debug)]
pub(super) struct Traits {
    /// Whether the prover ever chooses between calls, or picks a value for one.
    pub prover_chooses: bool,
    /// Whether the prover ever picks a value for a call.
    pub prover_picks: bool,
    /// If the game is a set of Horn clauses, the side that wins by a derivation.
    pub deriving_side: Option<Side>,
    /// Whether the user wrote those as a `nu`, whose calls follow the steps of a program, so that its facts are bad states.
    pub starts_from_goal: bool,
    /// The sides whose opponent picks no value for a call, and which may so make all moves.
    pub runners: Vec<Side>,
    /// How many nodes lie on cycles.
    pub recursive_nodes: usize,
    /// Whether some parameter is Boolean.
    pub has_flags: bool,
    /// Whether some call on a cycle has an odd priority.
    pub has_odd: bool,
    /// Whether one has an even priority.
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
    /// The most numbers among them.
    pub most_numbers: usize,
}

impl Traits {
    pub fn of(game: &Game) -> Traits {
        let components = game.components();
        let recursive_calls = Vec::from_iter(components.iter().flat_map(|component| game.calls_among(component)));
        let has_odd = recursive_calls.iter().any(|(_, callee)| callee.priority.is_odd());
        let has_even = recursive_calls.iter().any(|(_, callee)| callee.priority.is_even());
        let deriving_side = match picking_sides(game.formulas()) {
            [false, _] if !has_odd => Some(Side::Dual),
            [true, false] if !has_even => Some(Side::Primal),
            _ => None,
        };
        // A single initial state is no choice.
        let query = game.query.with_fewer_quantifiers();
        let picks = picking_sides(bodies(game).chain([&query]));
        let prover_picks = picking_sides(bodies(game))[Side::Primal];
        let chooses = |term: &Term| match term.kind() {
            Kind::Or(parts) => parts.iter().filter(|part| part.has_calls()).count() > 1,
            _ => false,
        };
        Traits {
            prover_chooses: prover_picks || any_above_calls(bodies(game), chooses),
            prover_picks,
            deriving_side,
            starts_from_goal: deriving_side.is_some_and(|side| game.is_written_as_derivation() != side.is_primal()),
            runners: [Side::Dual, Side::Primal].into_iter().filter(|side| !picks[side.opposite()]).collect(),
            recursive_nodes: components.iter().filter(|nodes| game.is_cyclic(nodes)).map(Vec::len).sum(),
            has_flags: has_param_of(game, Sort::Bool),
            has_odd,
            has_even,
            has_reals: has_param_of(game, Sort::Real),
            sorts: sorts_of(game),
            has_folds: game.formulas().any(|formula| !formula.folds().is_empty()),
            suggested_sides: Side::BOTH.into_iter().filter(|&side| game.has_suggestions_for(side)).collect(),
            widest: game.nodes.iter().map(|node| node.params.len()).max().unwrap_or(0),
            most_numbers: game.nodes.iter().map(|node| count_numbers(&node.params)).max().unwrap_or(0),
        }
    }

    /// Whether the search can handle every sort in the game.
    pub fn suits(&self, search: &dyn Search) -> bool {
        self.sorts.iter().all(|&sort| search.handles(sort))
    }

    pub fn has_theory(&self) -> bool {
        self.sorts.iter().any(|sort| !sort.is_basic())
    }

    pub fn shape(&self) -> Shape {
        let theory_sorts = || self.sorts.iter().copied().filter(|sort| !sort.is_basic());
        match self.deriving_side {
            Some(_) if !self.has_theory() && !self.is_system() => Shape::Clauses,
            Some(_) if !self.has_theory() && self.has_flags && self.most_numbers <= MOST_PROGRAM_NUMBERS => {
                Shape::Program
            }
            Some(_) if !self.has_theory() => Shape::System,
            Some(_) if theory_sorts().all(|sort| sort.width().is_some()) => Shape::Words,
            Some(_)
                if self.recursive_nodes == 1
                    && self.starts_from_goal
                    && theory_sorts().any(|sort| sort.as_array().is_some()) =>
            {
                let has_words = theory_sorts().any(|sort| sort.width().is_some());
                if has_words { Shape::ProtocolOfWords } else { Shape::Protocol }
            }
            Some(_) if self.recursive_nodes == 1 && (self.is_system() || self.starts_from_goal) => {
                Shape::SystemWithData
            }
            Some(_) if theory_sorts().any(is_recursive) => Shape::Trees,
            Some(_) => Shape::Records,
            None if self.is_system() => Shape::FairSystem,
            None if self.has_odd && !self.has_even && !self.prover_chooses && !self.has_reals => Shape::Termination,
            None if self.is_game() => Shape::Game,
            None => Shape::Other,
        }
    }

    /// Whether it looks like a model of a system: few nodes, with many variables or with fairness.
    fn is_system(&self) -> bool {
        let is_large = self.has_flags || self.widest >= FEWEST_SYSTEM_PARAMS;
        match self.deriving_side {
            Some(_) => self.recursive_nodes == 1 && is_large,
            None => {
                !self.runners.is_empty() && (self.has_odd && self.has_even || self.recursive_nodes == 1 && is_large)
            }
        }
    }

    /// Whether it is more than integer Horn clauses or termination.
    fn is_game(&self) -> bool {
        self.has_reals || self.prover_picks || (self.has_odd && (self.has_even || self.prover_chooses))
    }
}

fn sorts_of(game: &Game) -> Set<Sort> {
    let mut sorts = Term::theory_sorts(game.terms());
    Term::walk_all(game.terms(), |term| {
        sorts.insert(term.sort());
        true
    });
    sorts
}

fn count_numbers(params: &[Term]) -> usize {
    params.iter().filter(|param| param.sort().is_numeric()).count()
}

fn has_param_of(game: &Game, sort: Sort) -> bool {
    game.nodes.iter().flat_map(|node| &node.params).any(|param| param.sort() == sort)
}

fn bodies(game: &Game) -> impl Iterator<Item = &Term> {
    game.nodes.iter().map(|node| &node.body)
}

/// For each side, whether it picks a value for a call.
fn picking_sides<'a>(formulas: impl Iterator<Item = &'a Term>) -> [bool; 2] {
    let formulas = Vec::from_iter(formulas);
    [Quantifier::Exists, Quantifier::Forall].map(|quantifier| {
        any_above_calls(
            formulas.iter().copied(),
            |term| matches!(term.kind(), Kind::Bind(own, ..) if *own == quantifier),
        )
    })
}

/// Whether some subformula with a call passes the test.
fn any_above_calls<'a>(formulas: impl Iterator<Item = &'a Term>, test: impl Fn(&Term) -> bool) -> bool {
    let mut found = false;
    Term::walk_all(formulas, |term| {
        found |= term.has_calls() && test(term);
        term.has_calls()
    });
    found
}
