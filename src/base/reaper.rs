//! Lets go of a thread without detaching it.
//!
//! Dropping a handle detaches its thread. If that is just ending, glibc may read its stack after it is unmapped.

use super::lock;
use std::sync::Mutex;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

static UNJOINED: Mutex<Vec<JoinHandle<()>>> = Mutex::new(Vec::new());

/// Does not wait for the thread. A later call joins it, once it has ended.
pub fn join_later(thread: JoinHandle<()>) {
    let mut unjoined = lock(&UNJOINED);
    let ended = Vec::from_iter(unjoined.extract_if(.., |earlier| earlier.is_finished()));
    unjoined.push(thread);
    drop(unjoined);
    ended.into_iter().for_each(|earlier| drop(earlier.join()));
}

/// Whether all threads that were let go have ended, or do so within this time.
pub fn await_threads(patience: Duration) -> bool {
    let began = Instant::now();
    while lock(&UNJOINED).iter().any(|thread| !thread.is_finished()) {
        if began.elapsed() > patience {
            return false;
        }
        std::thread::sleep(Duration::from_millis(1));
    }
    true
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::thread;

    #[test]
    fn a_thread_is_kept_while_it_runs_and_joined_after() {
        let (release, released) = std::sync::mpsc::channel::<()>();
        let waiting = thread::spawn(move || released.recv().unwrap());
        let id = waiting.thread().id();
        let has_ended =
            || UNJOINED.lock().unwrap().iter().find(|kept| kept.thread().id() == id).map(JoinHandle::is_finished);
        join_later(waiting);
        join_later(thread::spawn(|| {}));
        assert_eq!(has_ended(), Some(false));
        release.send(()).unwrap();
        while has_ended() == Some(false) {
            thread::yield_now();
        }
        join_later(thread::spawn(|| {}));
        assert_eq!(has_ended(), None);
    }
}
