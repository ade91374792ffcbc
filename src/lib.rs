//! A solver for first-order fixed-point logic, with a checked witness for every verdict.
//!
//! Build a [`System`] or parse a [`Query`], and give it to a [`Solver`] with a [`Budget`].
//! Or hold a [`Session`], which has all of the protocol: scopes, Horn clauses, systems, games and evidence.
//! The solver needs z3 or cvc5 on `PATH`. With `default-features = false` the command line and the REPL are not built.
//!
//! ```
//! use munu::{Budget, Fixpoint, Solver, Sort, System, Verdict};
//!
//! let mut system = System::new();
//! system.declare_predicate("Halts", &[Sort::Int])?;
//! system.add_equation(Fixpoint::Least, "Halts", &[("x", Sort::Int)], "(or (= x 0) (Halts (- x 1)))")?;
//! let query = system.query("(forall ((n Int)) (=> (>= n 0) (Halts n)))")?;
//!
//! let answer = Solver::new()?.check(&query, &Budget::unlimited());
//! assert_eq!(answer.verdict(), &Verdict::Valid);
//! assert!(answer.witness().unwrap().starts_with("(witness valid"));
//! # Ok::<(), munu::Error>(())
//! ```

#![warn(missing_docs)]
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports, reason = "some is for the program alone"))]

mod api;
mod arith;
mod base;
mod certify;
#[cfg(feature = "cli")]
mod cli;
mod evidence;
mod explain;
mod formats;
#[cfg(any(fuzzing, test))]
pub mod fuzz;
mod game;
mod games;
mod kernel;
mod liveness;
mod logic;
mod model;
mod portfolio;
#[cfg(test)]
mod properties;
mod safety;
mod session;
mod simplify;
mod solve;
mod syntax;

pub use api::{Answer, Budget, Cancel, Error, Query, Solver, Sort, System, Verdict};
pub use api::{
    Bounds, Definition, Fact, Fairness, Inductiveness, Satisfiability, Session, State, Step, Trace, Value, Values,
};
pub use evidence::Language;
pub use kernel::Fixpoint;
pub use session::Failure;

/// The `munu` program. It is no part of the library's promise.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub fn run_program() -> std::process::ExitCode {
    if solve::is_nested() {
        println!("{}", solve::NESTED_REPLY);
        return std::process::ExitCode::from(2);
    }
    cli::main()
}
