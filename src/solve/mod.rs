//! Is a formula satisfiable? SMT solver processes answer that, and for finite formulas the SAT solver of `sat`.
//!
//! [`Solvers`] is the pool, [`Smt`] one incremental conversation, and a `Stop` ends either.
//! Each query is charged to its thread as work, by what the solver itself has counted: see `meter`.

mod checker;
mod config;
mod decide;
mod declarations;
mod frame;
mod guardian;
mod incremental;
mod lease;
mod meter;
mod pool;
mod precedence;
mod process;
mod sat;
mod script;
mod tactics;
#[cfg(test)]
pub(crate) mod tests;
mod values;
mod watch;

pub use config::{Config, NESTED_REPLY, SolverKind, is_nested};
pub use declarations::Declared;
pub use guardian::{family, kill_family};
pub use incremental::Incremental;
pub use lease::Smt;
pub use pool::Solvers;
pub use process::{Profile, has_ended};
pub use sat::{Bit, Circuit, Cnf};
pub use script::Script;
