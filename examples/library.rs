//! A Rust caller: does `while x != 0: x -= step` end when it starts at 0, 1 or 2?
//!
//! Run it with `cargo run --example library`.

use munu::{Budget, Error, Fixpoint, Solver, Sort, System, Verdict};
use std::time::Duration;

pub fn analyse(solver: &mut Solver, step: i64) -> Result<String, Error> {
    let mut system = System::new();
    system.declare_predicate("Halts", &[Sort::Int])?;
    let body = format!("(or (= x 0) (Halts (- x {step})))");
    system.add_equation(Fixpoint::Least, "Halts", &[("x", Sort::Int)], &body)?;
    let query = system.query("(forall ((start Int)) (=> (<= 0 start 2) (Halts start)))")?;

    let answer = solver.check(&query, &Budget::time(Duration::from_secs(60)));
    Ok(match answer.verdict() {
        Verdict::Valid => format!("it ends: {}", answer.witness().unwrap_or_default()),
        Verdict::Invalid => format!("it runs for ever from {:?}", answer.counterexample().unwrap_or_default()),
        Verdict::Unknown(why) => format!("unknown: {why}"),
    })
}

fn main() -> Result<(), Error> {
    let mut solver = Solver::new()?;
    for step in [1, 2] {
        println!("step {step}: {}", analyse(&mut solver, step)?);
    }
    Ok(())
}
