//! Everything about SMT solver processes: finding, starting, asking, cancelling and replacing them.
//!
//! [`Solvers`] is the pool, [`Smt`] one incremental conversation, and [`Stop`] ends either.

mod config;
mod decide;
mod frame;
mod guardian;
mod lease;
mod memory;
mod pool;
mod process;
mod script;
mod stop;
#[cfg(test)]
mod tests;
mod values;
mod watch;

pub use config::{Config, SolverKind};
pub use guardian::Reaper;
pub use lease::Smt;
pub use pool::Solvers;
pub use script::Script;
pub use stop::{Halt, Stop, unless_unknown};

use std::sync::{Mutex, MutexGuard, PoisonError};

/// An engine's panic must not take what it shares with it.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
