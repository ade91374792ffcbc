//! For `explore`.

use crate::base::Work;

/// For one SMT query.
pub const QUERY_BUDGET: Work = Work(250);
/// Calls listed for one body. Later ones are never explored.
pub const MOST_MOVES: usize = 2000;
/// Cubes into which one guard is split.
pub const MOST_CASES: usize = 32;
/// A body with more calls than this is crowded.
pub const CROWDED_BODY: usize = 100;
/// Cubes into which one guard of a crowded body is split.
pub const MOST_CASES_IF_CROWDED: usize = 2;

/// States that the shortest walks visit, beside those for each node.
pub const BASE_STATES: usize = 24;
/// States that the shortest walks visit for each node of the game.
pub const STATES_PER_NODE: usize = 4;
/// How often that number may double.
pub const MOST_DOUBLINGS: u32 = 12;
/// A shallow walk goes at least this much deeper than the game has nodes.
pub const LEAST_EXTRA_DEPTH: usize = 4;
/// And deeper still by a random amount below this.
pub const DEPTH_SPREAD: usize = 12;
/// Earlier visits of a node from which every walk closes cycles. Later walks may use more.
pub const LEAST_VISITS: usize = 2;
/// How strongly successive walks prefer rare calls. The period is odd, so the long walks get each value.
pub const EXPLORATION_BIASES: [f64; 7] = [4.0, 1.0, 0.0, -1.0, 4.0, 1.0, 0.0];

/// Transitions in a cycle.
pub const LONGEST_CYCLE: usize = 60;
/// Non-termination certificates from other runs that are tried at each state.
pub const CERTIFICATES_SAMPLED: usize = 4;
/// Accelerated transitions that are tried at each state, beside the calls.
pub const ACCELERATIONS_SAMPLED: usize = 1;
/// A run is abandoned once a symbolic value is larger than this.
pub const LARGEST_VALUE: usize = 300;
/// Attempts to accelerate one cycle, since different increments suit different states.
pub const MOST_ACCELERATIONS: usize = 4;
/// A cycle gets no recurrent set if it takes its transitions more often than this on average.
pub const MOST_REPEATS_IN_RECURRENT_CYCLE: usize = 2;
