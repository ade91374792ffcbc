//! For loop acceleration.

/// A cycle is dropped if composing its transitions makes an argument larger than this.
pub const LARGEST_ARGUMENT: usize = 200;
/// Atoms that may be added to a guard to make it a recurrent set.
pub const MOST_REPAIRS: usize = 5;
/// The size of one such atom.
pub const LARGEST_REPAIR: usize = 60;
/// For one broken atom, the variables whose signs are tried as repairs.
pub const MOST_SIGNED_VARIABLES: usize = 2;
/// Candidate sets tried for each way of fixing a cycle's choices.
pub const MOST_TRIES: usize = 40;
/// Recurrent sets kept for one cycle.
pub const MOST_RECURRENT_SETS: usize = 3;
/// The turn of a lasso that stands for where the play stays in the long run.
pub const DISTANT_TURN: i64 = 1 << 16;
