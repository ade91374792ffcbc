//! Seeded property tests against brute force, on problems that are small enough for it.
//!
//! `MUNU_SEEDS=1000 cargo test properties` tries that many systems for each property.

mod cells;
mod checker;
mod converting;
mod engines;
mod evidence;
mod fairness;
pub(crate) mod finite;
mod games;
mod ground;
mod lists;
mod passes;
mod protocols;
mod sorts;
mod temporal;
mod theories;
mod verdicts;

/// The seeds to try: `usual` of them, unless the environment asks for another number.
fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("MUNU_SEEDS").map_or(usual, |count| count.parse().expect("MUNU_SEEDS is a number"))
}

/// Fails unless `solved` of the cases [`seeds`] gave reach the floor, which is for the usual number.
/// Other seeds are for finding wrong answers, and have no floor.
fn assert_floor(what: &str, solved: usize, floor: usize) {
    println!("{what} solves {solved}");
    assert!(solved >= floor || std::env::var("MUNU_SEEDS").is_ok(), "{what} solves {solved}, and must solve {floor}");
}
