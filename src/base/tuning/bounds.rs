//! For `find-bounds`.

use crate::base::Work;

/// The first turn of each search. Later ones double.
pub const FIRST_TURN: Work = Work(250);
/// How many turns the simplification of a bound may take.
pub const TIDYING_TURNS: u64 = 20;
