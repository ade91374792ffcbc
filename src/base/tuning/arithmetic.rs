//! For linear arithmetic, projection, and the invariants of edges.

/// How many of the latest disequalities the simplex heeds. Each costs time at every test.
pub const MOST_DISEQUALITIES: usize = 48;
/// After so many pivots, and two more for each row, the simplex turns to Bland's rule, which cannot cycle.
pub const PIVOTS_BEFORE_BLAND: usize = 20;

/// A longer conjunction is not split into cubes at all.
pub const MOST_SPLIT_CONJUNCTS: usize = 2000;
/// How many case splits are tried for each cube that the caller allows.
pub const MOST_SPLITS_PER_CUBE: usize = 12;

/// How many resolvents an approximate Fourier-Motzkin step keeps.
pub const MOST_SHADOW_RESOLVENTS: usize = 24;
/// By how many literals an exact Fourier-Motzkin step may lengthen a conjunction.
pub const MOST_ADDED_LITERALS: usize = 1;
/// Model-based projection pairs all bounds, which loses nothing, while that makes this few rows.
pub const MOST_PROJECTED_PAIRS: usize = 8;

/// The constants `c` of the chords `(x - c) * (x - c - 1) >= 0` that bound a square from below.
pub const CHORD_ROOTS: std::ops::Range<i64> = -3..3;

/// How many visits of an edge may bring new directions to its target's template.
pub const LEARNING_VISITS: usize = 2;
/// How many directions a template may have, beyond two for each parameter, and still learn more.
pub const MOST_LEARNT_DIRECTIONS: usize = 32;
/// How many variables a learnt direction may have.
pub const LONGEST_LEARNT_DIRECTION: usize = 4;
/// How large a weight a learnt direction may have.
pub const LARGEST_LEARNT_WEIGHT: i64 = 16;
/// How many directions a node's template takes from the guards of its edges.
pub const MOST_GUARD_DIRECTIONS: usize = 8;
/// A node with more numeric parameters gets no octagon.
pub const MOST_OCTAGON_PARAMS: usize = 8;
/// How many moves it counts for when an edge that closes a cycle moves a bound.
pub const BACK_EDGE_MOVES: usize = 4;
/// After so many moves, an edge that closes a cycle widens the bound.
pub const BACK_EDGE_DELAY: usize = 5;
/// After so many moves, any other edge does.
pub const FORWARD_DELAY: usize = 24;
/// After so many moves a bound is dropped.
pub const MOST_MOVES: usize = 48;
/// Where a widened bound may stop, beside what the guard allows.
pub const SIGN_THRESHOLDS: [i64; 3] = [-1, 0, 1];
