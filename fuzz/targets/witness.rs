#![no_main]

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

libfuzzer_sys::fuzz_target!(
    // A Rust `main` ignores this signal, which comes from writing to a solver that was stopped. libFuzzer's does not.
    init: {
        let unread = Arc::new(AtomicBool::new(false));
        signal_hook::flag::register(signal_hook::consts::SIGPIPE, unread).expect("a handler");
    },
    |bytes: &[u8]| {
        munu::fuzz::witness(bytes);
    }
);
