//! The library's public face: [`Session`], and over it [`Solver`] for queries that are built apart from one.

mod budget;
mod evidence;
mod forms;
mod session;
mod solver;
mod sorts;
mod system;

pub use budget::{Budget, Cancel};
pub use evidence::{Bounds, Definition, Fact, State, Step, Trace, Value, Values};
pub use session::{Fairness, Inductiveness, Satisfiability, Session};
pub use solver::{Answer, Solver, Verdict};
pub use sorts::Sort;
pub use system::{Query, System};

use crate::syntax;

/// Why a call failed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A fault in a text.
    #[error("line {line} column {column}: {message}")]
    Input {
        /// Counted from 1.
        line: u32,
        /// Counted from 1, in characters.
        column: u32,
        /// The cause.
        message: String,
    },
    /// No SMT solver could be started.
    #[error("{0}")]
    NoSolver(String),
}

fn bad_input(error: syntax::Error) -> Error {
    Error::Input { line: error.span.line, column: error.span.column, message: error.message }
}
