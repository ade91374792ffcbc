//! What all of the search rests on: stopping, budgets of work, how far it has come, and products of a limited size.

pub mod cost;
mod findings;
mod reaper;
mod stop;
mod tuples;
mod work;

pub use findings::Findings;
pub use reaper::{await_threads, join_later};
pub use stop::{Halt, Stop, unless_unknown};
pub use tuples::tuples_within;
pub use work::{Ticks, Work, spend, spend_on_entries};

use std::sync::{Mutex, MutexGuard, PoisonError};

/// An engine's panic must not take what it shares with it.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
