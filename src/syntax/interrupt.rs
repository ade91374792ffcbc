//! Leaving a recursion that has no way to fail, such as printing a term, when its time is up.
//!
//! Every recursion goes through [`deep`](super::deep), which calls [`checkpoint`]. So one
//! [`interruptible`] around a piece of work bounds it, with no `Result` in the functions between.

use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

const CHECKPOINTS_PER_POLL: u64 = 4096;

thread_local! {
    /// One for each running [`interruptible`], the outermost first.
    static POLLS: RefCell<Vec<Box<dyn Fn() -> bool>>> = const { RefCell::new(Vec::new()) };
    static PASSED: Cell<u64> = const { Cell::new(0) };
}

/// The payload of the unwinding: the position in `POLLS` of the poll that said yes.
struct Interruption(usize);

/// Runs `work`, and gives `None` if it was left early because `poll` said yes.
///
/// The work is left by unwinding, at a checkpoint on this thread, so whatever it was changing may
/// be half changed, and a lock that it held is poisoned. Calls nest: an outer poll ends the inner
/// work too. In a build that aborts on panics the work always runs to its end.
pub fn interruptible<T>(poll: impl Fn() -> bool + 'static, work: impl FnOnce() -> T) -> Option<T> {
    let level = POLLS.with_borrow_mut(|polls| {
        polls.push(Box::new(poll));
        polls.len() - 1
    });
    let outcome = catch_unwind(AssertUnwindSafe(work));
    drop(POLLS.with_borrow_mut(Vec::pop));
    match outcome {
        Ok(result) => Some(result),
        Err(payload) if payload.downcast_ref().is_some_and(|Interruption(target)| *target == level) => None,
        Err(payload) => resume_unwind(payload),
    }
}

/// A place at which [`interruptible`] work may be left. It is cheap enough for an inner loop.
#[inline]
pub fn checkpoint() {
    PASSED.set(PASSED.get() + 1);
    if PASSED.get().is_multiple_of(CHECKPOINTS_PER_POLL) {
        poll();
    }
}

/// How many checkpoints this thread has passed.
pub fn checkpoints_passed() -> u64 {
    PASSED.get()
}

#[cold]
fn poll() {
    if !cfg!(panic = "unwind") || std::thread::panicking() {
        return;
    }
    // The polls are gone when another thread-local's destructor gets here.
    if let Ok(Some(level)) = POLLS.try_with(|polls| polls.borrow().iter().position(|poll| poll())) {
        resume_unwind(Box::new(Interruption(level)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn spin() {
        (0..10 * CHECKPOINTS_PER_POLL).for_each(|_| checkpoint());
    }

    #[test]
    fn the_work_is_left_up_to_the_poll_that_said_yes() {
        assert_eq!(interruptible(|| false, || interruptible(|| true, spin)), Some(None));
        assert_eq!(interruptible(|| true, || interruptible(|| false, spin)), None);
        assert_eq!(interruptible(|| false, spin), Some(()));
    }

    #[test]
    fn a_panic_is_not_taken_for_an_interruption() {
        assert!(catch_unwind(|| interruptible(|| true, || resume_unwind(Box::new("a bug")))).is_err());
    }
}
