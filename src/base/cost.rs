//! What each small step counts for in a budget of work.

use super::{Ticks, Work};

/// One look at a `Stop`, which stands for the turn of the loop that it guards.
pub const CHECK: Ticks = 300;
/// One step of a recursion or walk over a term.
pub const STEP: Ticks = 50;
/// Building a term, with the normalising that comes before it.
pub const TERM: Ticks = 400;
/// Computing one entry of a sum or of a row of the simplex tableau.
pub const ENTRY: Ticks = 30;

/// A round trip to the SMT solver.
pub const QUERY: Ticks = 80_000;
/// Printing and parsing one byte of a query or reply.
pub const BYTE: Ticks = 170;
/// Starting a solver for one script.
pub const SCRIPT: Ticks = 15_000_000;
/// One of z3's resource units. It counts 1,400 a millisecond in a short query, and up to ten times that in a long one.
pub const Z3_RESOURCE: Ticks = 330;
/// The same in Spacer, which counts between 400 and 8,000 a millisecond.
pub const Z3_SCRIPT_RESOURCE: Ticks = 500;
/// One of cvc5's resource units.
pub const CVC5_RESOURCE: Ticks = 4_000;

/// What a query may use though its stop has less left. Cutting a short one off would save nothing.
pub const SHORTEST_QUERY: Work = Work(10);
/// Solvers do not count all that they do. So, unless the run must be repeatable, a query ends after
/// this many times the typical time of its allowance, and costs at least that share of its time.
pub const BACKSTOP: u32 = 3;
/// The first allowance of each of the tactics that take turns on a hard formula. It doubles each round.
pub const FIRST_TACTIC_TURN: Work = Work(150);
