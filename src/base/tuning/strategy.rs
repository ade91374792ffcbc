//! For `strategy`.

use crate::base::Work;

/// Calls in all bodies together, above which the engine gives up.
pub const MOST_CALLS: usize = 600;
/// The size of a region of the ledger that is put into guards.
pub const LARGEST_REGION: usize = 200;
/// Cubes into which one guard is split.
pub const MOST_CASES: usize = 32;

/// Strategies tried at effort zero. Each further level has twice as many.
pub const FIRST_TRIES: usize = 32;
/// The last level of effort.
pub const HIGHEST_EFFORT: usize = 8;
/// How often invariants that exclude the bad states are added before ranking gets its last try.
pub const MOST_STRENGTHENINGS: usize = 3;
/// For each Horn solver at effort zero. It doubles with each level.
pub const FIRST_HORN_BUDGET: Work = Work(100);
/// States in a play that unrolling finds at effort zero.
pub const FIRST_UNROLLING: usize = 6;
/// Further states for each level of effort.
pub const UNROLLING_PER_EFFORT: usize = 2;
/// Edges in a lasso's turn beyond one for each node, at effort zero. Each level adds one.
pub const FIRST_EXTRA_LASSO_EDGES: usize = 2;
/// Ways of splitting that ranking tries at effort zero. Each level adds one.
pub const FIRST_RANKING_REFINEMENTS: usize = 3;

/// A real may be picked midway between any two of this many bounds.
pub const MOST_PAIRED_BOUNDS: usize = 24;
/// What is added to a bound or a variable to make a candidate value, in the order of preference.
pub const VALUE_OFFSETS: [i64; 3] = [0, 1, -1];

/// The weight, as a separator, of a test in the choice point's own body.
pub const WEIGHT_OF_OWN_TEST: usize = 200;
/// The weight of the sign of a variable.
pub const WEIGHT_OF_SIGN: usize = 100;
/// The weight of a test in a body that is called next.
pub const WEIGHT_OF_NEXT_TEST: usize = 55;
/// The weight of an atom from a lost play.
pub const WEIGHT_OF_LOST_PLAY: usize = 50;
/// The weight of a bound at the value in one state, and of a Boolean variable.
pub const WEIGHT_OF_SINGLE_STATE: usize = 1;
