//! For `certify`.

use crate::base::Work;

/// So few claims of one literal are always offered together.
pub const FEW_CLAIMS: usize = 24;
/// Beyond that, how many claims on each side of the caller's a call is offered, attempt by attempt.
pub const REACHES: [usize; 4] = [4, 32, 256, usize::MAX];
/// An obligation with more choice points keeps its quantifiers.
pub const MOST_POINTS: usize = 100_000;
/// So does one that is not covered after this many moves.
pub const MOST_MOVES: usize = 300;
/// For finding where the prover wins a case in which the opponent moves again.
pub const MOST_ELIMINATION_QUERIES: usize = 2000;
/// For each query to the solver.
pub const QUERY: Work = Work(3000);
/// For freeing a Horn model of its quantifiers.
pub const TIDYING: Work = Work(5000);
/// In a Horn model, a longer definition is called by name.
pub const LONGEST_COPIED_MEANING: usize = 500;
