//! For the race: its threads, each job's share of them, and the check of a proof.

use crate::base::Work;
use std::time::Duration;

/// By default munu uses the cores that it is allowed, up to this many.
pub const MOST_DEFAULT_THREADS: usize = 8;
/// The lineups are tuned for so many cores. With more, variants of their jobs join the race.
pub const LINEUP_CORES: usize = 2;
/// Further workers start only after this long, so that an easy query starts few SMT solvers.
pub const SPARE_CORE_DELAY: Duration = Duration::from_millis(20);
/// Between the seeds of two variants. An engine counts upward from the seed that it is given.
pub const SEED_STRIDE: u64 = 1_000_003;

/// Each slice of a job is so many times its last, so one that cannot resume wastes a third at most.
pub const SLICE_GROWTH: u64 = 3;

/// How much of the cores a job gets.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Allowance {
    /// Its weight against the other jobs. From 1 upward it deserves a core of its own.
    pub share: f64,
    pub first_slice: Work,
}

const fn allow(share: f64, first_slice: u64) -> Allowance {
    Allowance { share, first_slice: Work(first_slice) }
}

/// For deciding the query from the ledger alone.
pub const DIRECT: Allowance = allow(0.2, 300);
/// For testing suggestions as they stand.
pub const SUGGESTED: Allowance = allow(4.0, 2000);
/// For each search that completes them.
pub const COMPLETING: Allowance = allow(1.0, 300);
/// For each side's proof by unfolding a literal and its complement.
pub const EQUATIONAL: Allowance = allow(0.2, 100);
/// For unfolding from known values.
pub const GROUND: Allowance = allow(0.1, 20);
/// For each side's search for a strategy.
pub const STRATEGY: Allowance = allow(1.0, 100);
/// For iteration where both players choose, which is where it is at its best.
pub const ITERATE_GAME: Allowance = allow(5.0, 500);
/// For iteration elsewhere.
pub const ITERATE: Allowance = allow(0.4, 100);
/// The same, if a node has more than [`MOST_NARROW_PARAMS`].
pub const ITERATE_WIDE: Allowance = allow(0.1, 100);
/// With more parameters than this, iteration's projections rarely finish.
pub const MOST_NARROW_PARAMS: usize = 12;

/// For a game that is all Horn clauses.
pub mod horn {
    use super::{Allowance, allow};

    /// Spacer as z3 ships it. It cannot resume, so it has one core for long at first.
    pub const SPACER: Allowance = allow(3.0, 4000);
    /// Spacer in its other tunings.
    pub const SECOND_SPACER: Allowance = allow(2.0, 700);
    /// Invariants of what the facts lead to.
    pub const HOUDINI_FROM_FACTS: Allowance = allow(3.0, 1200);
    /// Invariants of what the goal needs.
    pub const HOUDINI_FROM_GOAL: Allowance = allow(0.5, 100);
    /// Short derivations.
    pub const UNFOLD: Allowance = allow(2.0, 250);
    /// Long derivations, through loops.
    pub const EXPLORE: Allowance = allow(0.5, 100);
    /// Ranking on the side that wins by a solution.
    pub const RANK_SOLVING: Allowance = allow(0.2, 100);
    /// Ranking on the side that wins by a derivation.
    pub const RANK_DERIVING: Allowance = allow(0.1, 100);
    /// Each side's synthesis.
    pub const CEGIS: Allowance = allow(0.1, 100);
}

/// For Horn clauses over arrays, datatypes or bit-vectors.
pub mod theories {
    use super::{Allowance, allow};

    /// Spacer on arrays and on datatypes that are not recursive, where it is at its best.
    pub const SPACER: Allowance = allow(2.0, 1200);
    /// Spacer on recursive datatypes or bit-vectors.
    pub const WEAK_SPACER: Allowance = allow(1.0, 300);
    /// Spacer with quantified lemmas.
    pub const QUANTIFIED_SPACER: Allowance = allow(1.0, 400);
    /// Each engine for transition systems.
    pub const SYSTEM: Allowance = allow(1.0, 400);
    /// Short derivations.
    pub const UNFOLD: Allowance = allow(2.0, 300);
    /// The same over bit-vectors, where most derivations are short.
    pub const UNFOLD_BITS: Allowance = allow(4.0, 1000);
    /// Spacer on the observers of arrays and datatypes.
    pub const ABSTRACT_SPACER: Allowance = allow(3.0, 1000);
    /// Abstract interpretation on those.
    pub const ABSTRACT_INVARIANTS: Allowance = allow(3.0, 1000);
    /// Each engine that reads bit-vectors as integers that never overflow.
    pub const UNWRAPPED: Allowance = allow(0.7, 300);
    /// Each engine that reads them exactly.
    pub const WRAPPED: Allowance = allow(1.0, 300);
}

/// For a game in which one side makes all moves.
pub mod system {
    use super::{Allowance, allow};

    /// If a node has so many parameters, or one is Boolean, listing its paths is unlikely to pay.
    pub const FEWEST_PARAMS: usize = 6;
    /// Fair lassos in such a game.
    pub const BMC: Allowance = allow(3.0, 300);
    /// Those that shift their numbers.
    pub const SHIFTING_BMC: Allowance = allow(2.5, 300);
    /// Long ones.
    pub const WALK: Allowance = allow(5.0, 500);
    /// Those that random runs fall into.
    pub const RANDOM_WALK: Allowance = allow(2.0, 400);
    /// That there is no fair run.
    pub const LIVENESS: Allowance = allow(8.0, 2000);
    /// Reachability, by frames.
    pub const PDR: Allowance = allow(4.0, 2000);
    /// The same by k-induction.
    pub const INDUCTION: Allowance = allow(2.5, 2500);
    /// With invariants and lemmas.
    pub const STRENGTHENED_INDUCTION: Allowance = allow(1.5, 1000);
    /// The same by conjectures from random runs.
    pub const SIMULATE: Allowance = allow(2.0, 2000);
    /// Listing the states.
    pub const ENUMERATE: Allowance = allow(1.5, 400);
    /// Iteration, beside them.
    pub const ITERATE: Allowance = allow(1.0, 100);
    /// Listing the states of any other game with a runner. It mostly gives up at once.
    pub const MINOR_ENUMERATE: Allowance = allow(0.4, 400);
    /// For each of the other engines in any other game with a runner.
    pub const MINOR: Allowance = allow(0.4, 200);
}

/// For a game that asks whether all runs end.
pub mod termination {
    use super::{Allowance, allow};

    /// That they do.
    pub const RANK: Allowance = allow(8.0, 600);
    /// That one does not.
    pub const EXPLORE: Allowance = allow(6.0, 600);
}

/// For each side of any other game. From `UNFOLD` on, for termination too.
pub mod general {
    use super::{Allowance, allow};

    /// Ranking functions.
    pub const RANK: Allowance = allow(1.0, 100);
    /// Single plays.
    pub const EXPLORE: Allowance = allow(0.5, 100);
    /// Short derivations, in the part of the game that is clauses.
    pub const UNFOLD: Allowance = allow(0.3, 100);
    /// Spacer on that part.
    pub const SPACER: Allowance = allow(0.5, 300);
    /// Invariants of that part, in each direction.
    pub const HOUDINI: Allowance = allow(0.2, 100);
    /// Synthesis.
    pub const CEGIS: Allowance = allow(0.5, 300);
}

/// The check of a proof may take four fifths of the time that is left, but at least this. One that rests on
/// an inexact reading gets no more.
pub const SHORTEST_CHECK: Work = Work(3000);
/// What it may take where there is no time limit, or the clock must not matter.
pub const LONGEST_CHECK: Work = Work(120_000);

/// Trimming a proof may cost one part in so many of the work that was spent on the search.
pub const TRIM_PARTS: u64 = 16;
/// It may always cost this much.
pub const LEAST_TRIM: Work = Work(4);
/// The limit of one of its queries.
pub const TRIM_QUERY: Work = Work(100);
/// An obligation whose callees have more pieces than this is not asked which of them it uses.
pub const MOST_TRIM_CANDIDATES: usize = 100;

/// What the search for false pieces may cost after a rejection.
pub const AUDIT: Work = Work(10_000);
/// The limit of one of its queries.
pub const AUDIT_QUERY: Work = Work(1000);
/// How often evictions make all jobs start afresh. A faulty engine may record its piece again.
pub const MOST_RESTARTS: usize = 3;

/// The most pieces that one side carries to the next query. More would let a long session grow.
pub const MOST_CARRIED_PIECES: usize = 48;
