//! Each simplification keeps the verdict, and a proof of its result lifts to a witness.

use super::finite::System;
use super::{assert_floor, seeds};
use crate::base::{Stop, Work};
use crate::games::Iterate;
use crate::portfolio::testing::Trial;
use crate::simplify::Pass;

/// Unsimplified games can be hard on an SMT solver, so not every search is waited for.
const BUDGET: Work = Work(1000);

/// Whether a proof was found and checked within the budget. It must not be rejected, nor its verdict wrong.
fn lifts(pass: Pass, system: &System) -> bool {
    let script = system.script();
    let trial = Trial::after(&script, |game| pass.apply(game, &Stop::never()).unwrap());
    let verdict = trial.solve(Iterate::default, BUDGET);
    assert!(verdict.is_none_or(|valid| valid == system.is_valid()), "{pass:?} on\n{script}");
    verdict.is_some()
}

#[test]
fn a_proof_lifts_through_each_pass() {
    for (index, pass) in Pass::PIPELINE.into_iter().enumerate() {
        let system = |seed| {
            let system = System::random(seed + 100 * index as u64).disguised(seed);
            if seed % 3 == 2 { system.with_reals() } else { system }
        };
        assert_floor(
            &format!("iteration after {pass:?}"),
            seeds(6).filter(|&seed| lifts(pass, &system(seed))).count(),
            5,
        );
    }
}
