//! The jobs for each shape of game, in the order in which they first run. `scripts/earnings.py` measures what each earns.
//!
//! A row is `row(configuration, sides, share, first slice in milliseconds)`.

use super::engines::*;
use super::job::Simplification;
use super::shape::Shape;
use Sides::*;
use strum::VariantArray;

/// Whose game a row's jobs get.
#[derive(Clone, Copy)]
pub(super) enum Sides {
    Primal,
    Dual,
    Both,
    /// The side that wins clauses by a derivation.
    Deriving,
    /// The side that wins them by a solution.
    Solving,
    /// Each side that may make all the moves.
    Runners,
}

/// Which readings of a theory they get.
#[derive(Clone, Copy)]
pub(super) enum Readings {
    Native,
    /// Bit-vectors as integers that wrap.
    Wrapped,
    Unwrapped,
    /// The native one, and where the game has a theory, its numbers in favour of each side.
    All,
}

#[derive(Clone, Copy)]
pub(super) struct Row {
    pub configuration: Configuration,
    pub sides: Sides,
    pub share: f64,
    pub first_slice: u64,
    pub simplification: Simplification,
    pub readings: Readings,
    pub is_deferred: bool,
}

/// On the game that is quick to make.
const fn row(configuration: Configuration, sides: Sides, share: f64, first_slice: u64) -> Row {
    let (simplification, readings) = (Simplification::Inlined, Readings::All);
    Row { configuration, sides, share, first_slice, simplification, readings, is_deferred: false }
}

/// For a job that proposes witnesses about the problem itself.
const fn proposer(configuration: Configuration, share: f64, first_slice: u64) -> Row {
    Row { simplification: Simplification::None, ..row(configuration, Primal, share, first_slice).native() }
}

impl Row {
    const fn simplified(self) -> Row {
        Row { simplification: Simplification::Full, ..self }
    }

    const fn deferred(self) -> Row {
        Row { is_deferred: true, ..self }
    }

    const fn on(self, readings: Readings) -> Row {
        Row { readings, ..self }
    }

    const fn native(self) -> Row {
        self.on(Readings::Native)
    }
}

/// Of two rows for one job the first counts.
pub(super) fn rows(shape: Shape) -> Vec<Row> {
    let parts: &[&[Row]] = match shape {
        Shape::Clauses => &[CLAUSES],
        Shape::System => &[SYSTEM],
        Shape::Program => &[&SYSTEM[..3], PROGRAM, SYSTEM],
        Shape::Words => &[WORDS],
        Shape::Records => &[RECORDS],
        Shape::Trees => &[TREES],
        Shape::SystemWithData => &[SYSTEM_WITH_DATA],
        Shape::Protocol => &[PROTOCOL_OPENING, PROTOCOL, SYSTEM_WITH_DATA],
        Shape::ProtocolOfWords => &[PROTOCOL_OPENING, PROTOCOL_OF_WORDS, SYSTEM_WITH_DATA],
        Shape::FirstOrder => &[FIRST_ORDER],
        Shape::Termination => &[TERMINATION, SUPPORT, SMALL_SYSTEM],
        Shape::FairSystem => &[FAIR_SYSTEM],
        Shape::Game => &[GAME, OTHER, SUPPORT, SMALL_SYSTEM],
        Shape::Other => &[OTHER, SUPPORT, SMALL_SYSTEM],
    };
    parts.concat()
}

const AT_ONCE: Row = row(DIRECT, Primal, 0.2, 300);
const UNFOLDING: Row = Row { simplification: Simplification::None, ..row(EQUATIONAL, Both, 0.2, 100).native() };

/// Spacer cannot resume, so it has one core for long at first. The others run what it lacks.
const CLAUSES: &[Row] = &[
    row(SPACER, Deriving, 3.0, 4000),
    AT_ONCE,
    row(HOUDINI, Deriving, 3.0, 1200),
    row(UNFOLD, Deriving, 2.0, 250),
    row(PDR, Deriving, 1.5, 400),
    row(GUIDED_SPACER, Deriving, 2.0, 700),
    row(BACKWARD_HOUDINI, Deriving, 0.5, 100),
    AT_ONCE.simplified(),
    UNFOLDING,
    row(EXPLORE, Deriving, 0.5, 100).simplified(),
    row(RANK, Solving, 0.2, 100).simplified(),
    row(RANK, Deriving, 0.1, 100).simplified(),
    row(GROUND, Deriving, 0.1, 20).simplified(),
    row(CEGIS, Both, 0.1, 100).simplified(),
    row(ITERATE, Primal, 0.4, 100).simplified(),
    row(ENUMERATE, Deriving, 0.4, 100),
    row(EXECUTE, Deriving, 0.6, 200),
    row(INDUCTION, Deriving, 0.4, 200),
    row(SIMULATE, Deriving, 0.4, 200),
];

const SYSTEM: &[Row] = &[
    row(SPACER, Deriving, 2.0, 1000),
    AT_ONCE,
    row(ENUMERATE, Deriving, 2.0, 100),
    row(PDR, Deriving, 4.0, 400),
    row(INDUCTION, Deriving, 7.0, 1700),
    row(EXECUTE, Deriving, 3.0, 700),
    row(SIMULATE, Deriving, 2.0, 400),
    row(HOUDINI, Deriving, 1.5, 400),
    row(UNFOLD, Deriving, 1.0, 250),
    row(GUIDED_SPACER, Deriving, 1.0, 700),
    row(BACKWARD_HOUDINI, Deriving, 0.3, 100),
    row(EXPLORE, Deriving, 0.5, 100).simplified().deferred(),
    row(ITERATE, Primal, 0.5, 100).simplified().deferred(),
    UNFOLDING.deferred(),
];

const PROGRAM: &[Row] = &[row(HOUDINI, Deriving, 7.0, 1200)];

const WORDS: &[Row] = &[
    row(EQUALITIES, Deriving, 0.5, 150).native(),
    row(SPACER, Deriving, 1.0, 300).native(),
    AT_ONCE.native(),
    row(UNFOLD, Deriving, 3.0, 1000).native(),
    row(EXECUTE, Deriving, 8.0, 1200).on(Readings::Unwrapped),
    row(PDR, Deriving, 2.0, 500).native(),
    row(PDR, Deriving, 1.0, 300).on(Readings::Unwrapped),
    row(HOUDINI, Deriving, 0.7, 300).on(Readings::Unwrapped),
    row(SPACER, Deriving, 0.7, 300).on(Readings::Unwrapped),
    row(HOUDINI, Deriving, 1.0, 300).on(Readings::Wrapped),
    row(SPACER, Deriving, 1.0, 300).on(Readings::Wrapped),
    row(ENUMERATE, Deriving, 0.5, 100).native(),
    row(GROUND, Deriving, 0.1, 20).simplified().native(),
    row(INDUCTION, Deriving, 1.0, 400).native(),
    row(SIMULATE, Deriving, 1.0, 400).native(),
    UNFOLDING,
    AT_ONCE.simplified().on(Readings::Wrapped),
    row(EXPLORE, Deriving, 0.5, 100).simplified().on(Readings::Wrapped),
    row(RANK, Both, 0.15, 100).simplified().on(Readings::Wrapped),
    row(ITERATE, Primal, 0.4, 100).simplified().on(Readings::Wrapped),
];

const RECORDS: &[Row] = &[
    row(SPACER, Deriving, 2.0, 1200).native(),
    AT_ONCE.native(),
    row(UNFOLD, Deriving, 2.0, 300).native(),
    proposer(FILLS, 0.5, 100),
    row(TRANSFORMED_SPACER, Deriving, 1.5, 1200).native(),
    row(ABSTRACT_SPACER, Deriving, 3.0, 1000).native(),
    row(ABSTRACT_HOUDINI, Deriving, 3.0, 1000).native(),
    row(PDR, Deriving, 1.0, 300).native(),
    row(GROUND, Deriving, 0.1, 20).simplified().native(),
    UNFOLDING,
    proposer(INSTANCES, 0.5, 100),
    proposer(OFFERED, 0.5, 100),
];

const TREES: &[Row] = &[
    row(SPACER, Deriving, 1.0, 300).native(),
    proposer(LEMMAS, 6.0, 300),
    AT_ONCE.native(),
    row(UNFOLD, Deriving, 2.0, 300).native(),
    proposer(TESTS, 1.0, 100),
    row(ABSTRACT_SPACER, Deriving, 3.0, 1000).native(),
    row(ABSTRACT_HOUDINI, Deriving, 3.0, 1000).native(),
    row(GROUND, Deriving, 0.1, 20).simplified().native(),
    row(ENUMERATE, Deriving, 0.5, 100).native(),
    UNFOLDING,
];

/// A short unfolding comes before enumeration, behind whose first slice a bug of a few steps would wait.
const SYSTEM_WITH_DATA: &[Row] = &[
    row(SPACER, Deriving, 1.5, 400).native(),
    AT_ONCE.native(),
    row(UNFOLD, Deriving, 1.5, 35).native(),
    row(ENUMERATE, Deriving, 4.0, 400).native(),
    proposer(FILLS, 0.5, 100),
    proposer(LEMMAS, 4.0, 300),
    row(ABSTRACT_SPACER, Deriving, 2.0, 700).native(),
    row(ABSTRACT_HOUDINI, Deriving, 2.0, 700).native(),
    row(PDR, Deriving, 1.5, 400).native(),
    row(INDUCTION, Deriving, 1.0, 400).native(),
    row(SIMULATE, Deriving, 1.0, 400).native(),
    row(GROUND, Deriving, 0.1, 20).simplified().native(),
    UNFOLDING,
];

/// A protocol of a few processes is listed sooner than its invariant is inferred.
const PROTOCOL_OPENING: &[Row] =
    &[row(SPACER, Deriving, 1.5, 400).native(), AT_ONCE.native(), row(ENUMERATE, Deriving, 4.0, 400).native()];

const PROTOCOL: &[Row] = &[proposer(INFER, 12.0, 600), proposer(INSTANCES, 2.0, 200), proposer(INFER_EXISTS, 3.0, 300)];

const PROTOCOL_OF_WORDS: &[Row] = &[row(PDR, Deriving, 7.0, 1500).native()];

const FIRST_ORDER: &[Row] = &[
    proposer(OFFERED, 1.0, 300),
    proposer(INSTANCES, 1.5, 150),
    proposer(SECONDED, 1.0, 300),
    proposer(INFER, 6.0, 600),
    proposer(INFER_EXISTS, 3.5, 400),
    proposer(RANKINGS, 1.5, 1000),
    proposer(BY_SIZES, 1.0, 400),
];

/// For liveness, where arrays outlast flattening.
pub(super) const FAIR_PROTOCOL: &[Row] = &[proposer(RANKINGS, 40.0, 1500), proposer(BY_SIZES, 30.0, 1000)];

/// For a query that defines an array by a formula in the index. Other searches know only arrays with finitely many cells.
pub(super) const CLOSED_FORMS: Row = proposer(BY_SIZES, 2.0, 300);

/// For a system that the user has given invariants.
pub(super) const INVARIANTS: &[Row] = &[proposer(OFFERED, 1.0, 300), proposer(INFER, 3.0, 300)];

const TERMINATION: &[Row] = &[
    AT_ONCE.simplified(),
    UNFOLDING,
    row(RANK, Primal, 8.0, 600).simplified(),
    row(EXPLORE, Dual, 6.0, 600).simplified(),
];

/// The jobs that list paths settle a small system at once, and a large one hardly ever. So few of them come first.
const FAIR_SYSTEM: &[Row] = &[
    row(ITERATE, Primal, 1.0, 100).simplified(),
    AT_ONCE.simplified(),
    row(ENUMERATE, Runners, 4.0, 200).native(),
    row(RANDOM_LASSO, Runners, 2.0, 200),
    row(BMC, Runners, 10.5, 1100),
    row(LIVENESS, Runners, 8.0, 2400),
    row(RANK, Both, 1.0, 100).simplified(),
    UNFOLDING.deferred(),
    row(EXPLORE, Both, 0.5, 100).simplified().deferred(),
    row(UNFOLD, Both, 0.3, 100).simplified().deferred(),
    row(GUIDED_SPACER, Both, 0.5, 300).simplified().deferred(),
    row(HOUDINI, Both, 0.2, 100).simplified().deferred(),
    row(BACKWARD_HOUDINI, Both, 0.2, 100).simplified().deferred(),
    row(CEGIS, Both, 0.5, 300).simplified().deferred(),
    row(STRATEGY, Both, 1.0, 100).simplified().deferred(),
];

/// Iteration decides both sides at once, so it is one job.
const GAME: &[Row] =
    &[row(ITERATE, Primal, 5.0, 500).simplified(), row(STRATEGY, Both, 1.0, 100).simplified().deferred()];

const OTHER: &[Row] = &[
    AT_ONCE.simplified(),
    UNFOLDING,
    row(RANK, Both, 1.0, 100).simplified(),
    row(EXPLORE, Dual, 0.5, 100).simplified(),
    row(EXPLORE, Primal, 0.5, 100).simplified(),
];

/// Clauses cover what is left of a game once other engines have bounded the rest.
const SUPPORT: &[Row] = &[
    row(GROUND, Both, 0.1, 20).simplified(),
    row(UNFOLD, Both, 0.3, 100).simplified(),
    row(GUIDED_SPACER, Both, 0.5, 300).simplified(),
    row(BACKWARD_HOUDINI, Both, 0.2, 100).simplified(),
    row(HOUDINI, Both, 0.2, 100).simplified(),
    row(CEGIS, Both, 0.5, 300).simplified(),
    row(ITERATE, Primal, 0.4, 100).simplified(),
    row(ABSTRACT_SPACER, Both, 0.5, 300).simplified().native(),
];

/// Each gives up at once unless its side makes all the moves.
const SMALL_SYSTEM: &[Row] = &[
    row(ENUMERATE, Runners, 0.4, 200).native(),
    row(BMC, Runners, 1.2, 400),
    row(LIVENESS, Runners, 0.4, 200),
    row(RANDOM_LASSO, Runners, 0.4, 200),
];

/// For any game that applies a fold of the user's.
pub(super) const FOLDS: &[Row] = &[AT_ONCE.simplified().on(Readings::Wrapped), proposer(LEMMAS, 8.0, 300)];

/// For a game with Booleans, which may be the promises of a temporal property.
pub(super) const PROMISES: Row = row(RANK, Primal, 2.0, 500).simplified();

/// The user's suggestions as they stand.
pub(super) const SUGGESTIONS: Row = row(SUGGESTED, Solving, 4.0, 2000);

/// The searches that complete them. Here the solving side is the one that has suggestions.
pub(super) const COMPLETIONS: &[Row] = &[
    row(GUIDED_SPACER, Deriving, 1.0, 300).simplified(),
    row(HOUDINI, Deriving, 1.0, 300).simplified(),
    row(RANK, Solving, 1.0, 300).simplified(),
    row(ITERATE, Primal, 1.0, 300).simplified(),
];

/// For an engine that the user names, where the shape has no row for it.
pub(super) fn row_for(engine: Engine) -> Row {
    let own =
        Shape::VARIANTS.iter().flat_map(|&shape| rows(shape)).find(|row| row.configuration.engine == Some(engine));
    let own = own.expect("every engine has a row");
    if let Start::OnProblem(_) = own.configuration.start {
        return own;
    }
    let sides = if engine == Engine::Iterate { Primal } else { Both };
    Row { sides, share: 1.0, first_slice: 300, readings: Readings::All, is_deferred: false, ..own }
}
