//! What a check gives back.

use crate::kernel::Verdict;
use crate::logic::Pred;

pub struct Outcome {
    pub answer: Result<Verdict, Unsolved>,
    /// Keywords without their colon, and values in SMT-LIB syntax. Times are in seconds.
    pub statistics: Vec<(String, String)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unsolved {
    pub reason: Reason,
    /// The innermost cycle of predicates that the search left open.
    pub resisting: Vec<Pred>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reason {
    /// By the time limit, or by cancellation.
    Stopped,
    /// Every engine has given up.
    Incomplete,
    /// The same, after the SMT solver gave up or failed. Or the second solver did not confirm the witness.
    Solver(String),
}
