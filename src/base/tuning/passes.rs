//! The simplifying passes.

use crate::base::Work;

/// For finding bounds on single parameters. If it runs out, the pass changes nothing.
pub const INTERVALS_BUDGET: Work = Work(800);
/// The same, for bounds on sums of parameters.
pub const TEMPLATES_BUDGET: Work = Work(500);
/// How many edges the analysis may split one call into, where a body has few calls.
pub const MOST_CASES_OF_CALL: usize = 8;

/// Unfolding is exponential in successive branches, so a join point stays every so many paths.
pub const MOST_INLINED_PATHS: usize = 24;
/// How many subterms inlining one node may add by copying its body.
pub const MOST_COPIED_SUBTERMS: usize = 1500;

/// Pruning cannot share work between occurrences. So it skips a formula of more than this size as a tree,
pub const LARGEST_PRUNED: usize = 60_000;
/// if the tree is also more than this many times the number of its distinct subterms.
pub const MOST_PRUNED_SHARING: usize = 5;
/// The size of the largest part without calls that pruning enters.
pub const LARGEST_PRUNED_CONDITION: usize = 400;
/// How many comparisons of several variables pruning assumes at once. Each slows every later test.
pub const MOST_ASSUMED_ROWS: usize = 400;

/// A region of at most so many conjuncts may well be read, and so loses its redundant bounds.
pub const LONGEST_TIDIED_REGION: usize = 8;
