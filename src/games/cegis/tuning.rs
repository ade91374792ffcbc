//! The constants that steer this search. None of them can change a verdict.

use crate::base::Work;
use std::ops::RangeInclusive;

/// Every round asks about every node, so larger games are left to other engines.
pub const MOST_NODES: usize = 2000;
/// The rounds of the first attempt. Each later one gets half as many again as that.
pub const FIRST_ROUNDS: usize = 40;
/// The search ends after so many attempts in a row that find no new counterexample.
pub const MOST_FRUITLESS: usize = 8;
/// For one query of synthesis or validation. It grows by half whenever the solver gives up.
pub const FIRST_QUERY_LIMIT: Work = Work(1000);
/// Where that growth ends: about a day.
pub const LAST_QUERY_LIMIT: Work = Work(100_000_000);
/// For one query that the search can do without.
pub const SIDE_QUERY_LIMIT: Work = Work(500);
/// For removing all the quantifiers that enclose no call.
pub const ELIMINATION_BUDGET: Work = Work(500);
/// A larger formula for decided states would cost more in every round than it saves.
pub const MOST_SUBTERMS: usize = 600;
/// How many examples resolution may add in a round.
pub const RESOLVENTS: usize = 4;
/// How many failed candidates of an attempt may give their valid parts to the ledger.
pub const MOST_PARTIAL_PROOFS: usize = 3;
/// How many points the search for a cycle among the examples visits.
pub const MOST_VISITED: usize = 200;
/// Slack goes this many doublings past the game's constants, and so past those of any template.
pub const SPARE_DOUBLINGS: usize = 8;
/// The solver starts afresh once it holds so many more definitions out of use than in use.
pub const MOST_IDLE_DEFINITIONS: usize = 600;

/// How many sets of qualifiers a node has, each including the one before.
pub const TIERS: usize = 3;
/// How many mined atoms a node may gather by each tier.
pub const MOST_ATOMS: [usize; TIERS] = [20, 40, 80];
/// How many calls that change it an atom may have crossed, by each tier.
pub const PROPAGATION_STEPS: [usize; TIERS] = [1, 2, 4];
/// Only so many parameters are compared in pairs.
pub const MOST_PAIRED: usize = 8;
/// With how many of the game's constants each parameter is compared in the last tier.
pub const MOST_CONSTANTS: usize = 6;
/// The game's constants that are also tried as moduli, beside 2.
pub const MODULI: RangeInclusive<i64> = 3..=6;
/// How many moduli are tried in all.
pub const MOST_MODULI: usize = 3;
/// A template's constants may reach this multiple of the game's largest.
pub const CONSTANT_FACTOR: i64 = 4;
/// And this much more.
pub const CONSTANT_MARGIN: i64 = 16;
/// Beyond this, scaling by the game's denominators does more harm than good.
pub const LARGEST_DENOMINATOR: i64 = 1000;
/// An unknown keeps only so many of the qualifiers that were fitted for it, the latest.
pub const MOST_LEARNT: usize = 24;

/// Templates may shrink only so often, or the search for the smallest would be exponential.
pub const ROUNDS_BETWEEN_RELAXING: usize = 8;
/// How often a formula may seek new qualifiers, for each time that it has grown.
pub const FITS_PER_RUNG: usize = 2;
/// Bounds the sum of the weights in the first inequality that is fitted. Each later one gets 1 more.
pub const FIRST_FITTED_WEIGHT: usize = 3;
/// A fit often fails, so a query's limit is divided by this for it.
pub const FIT_SHARE: u64 = 3;

/// The sizes that a template goes through, and what each further one adds to the last. A size is
/// `[cases, tier of the qualifiers, components, bound on the sum of the weights]`.
pub type Sizes = (&'static [[usize; 4]], [usize; 4]);

/// For regions, summaries and Boolean choices.
pub const FORMULA_SIZES: Sizes =
    (&[[1, 0, 1, 0], [2, 0, 1, 0], [2, 1, 1, 0], [3, 1, 1, 0], [3, 2, 1, 0]], [2, 1, 0, 0]);
/// For numeric choices.
pub const SKOLEM_SIZES: Sizes = (&[[1, 0, 1, 0], [1, 0, 1, 1], [2, 0, 1, 1], [2, 1, 1, 2], [3, 1, 1, 3]], [1, 1, 0, 2]);
/// For the values at which counters start.
pub const COUNTER_SIZES: Sizes =
    (&[[1, 0, 1, 2], [2, 0, 1, 2], [1, 0, 1, 6], [2, 1, 1, 4], [3, 1, 1, 6]], [1, 1, 0, 2]);
/// For measures.
pub const MEASURE_SIZES: Sizes = (
    &[[1, 0, 1, 2], [1, 0, 2, 2], [2, 0, 1, 2], [1, 0, 3, 3], [2, 1, 2, 3], [2, 0, 3, 2], [1, 0, 4, 8], [3, 1, 3, 4]],
    [1, 1, 1, 2],
);
