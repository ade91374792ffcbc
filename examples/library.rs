//! A Rust caller: from which starts does `while x != 0: x -= step` end?
//!
//! Run it with `cargo run --example library`.

use munu::{Budget, Error, Fixpoint, Solver, Sort, System, Verdict};
use std::time::Duration;

fn main() -> Result<(), Error> {
    let mut solver = Solver::new()?;
    let budget = Budget::time(Duration::from_secs(60));
    for step in [1, 2] {
        let mut system = System::new();
        system.declare_predicate("Halts", &[Sort::Int])?;
        let body = format!("(or (= x 0) (Halts (- x {step})))");
        system.add_equation(Fixpoint::Least, "Halts", &[("x", Sort::Int)], &body)?;
        let query = system.query("(forall ((start Int)) (=> (<= 0 start 2) (Halts start)))")?;

        let answer = solver.check(&query, &budget);
        match answer.verdict() {
            Verdict::Valid => println!("step {step}: ends, because of {}", answer.witness().unwrap_or_default()),
            Verdict::Invalid => println!("step {step}: runs for ever from {:?}", answer.counterexample()),
            Verdict::Unknown(why) => println!("step {step}: unknown ({why})"),
        }
    }
    Ok(())
}
