//! A safety problem as a first-order transition system, and its finite instances.
//!
//! It is read off the equations as they were written, since the passes know neither declared sorts nor quantified
//! arrays. `protocol` finds the moves, `watch` does so for a temporal property, and `compile` turns their terms into the `expression`s of a `signature`. A
//! `universe` bounds each domain. There `run` takes random steps of a `batch` of states by a `plan`, and `ground` asks a
//! SAT solver. Both `evaluate` alike.
//!
//! Integers get a small window, so an instance may lack steps, and its quantifiers see few values. What is found in one
//! is only a proposal to the kernel.

mod batch;
mod closed_forms;
mod compile;
mod evaluate;
mod expression;
mod ground;
mod parts;
mod plan;
mod protocol;
mod ranges;
mod run;
mod signature;
mod universe;
mod values;
mod watch;

pub use batch::{Batch, Mask};
pub use closed_forms::{defined_arrays, defines_arrays};
pub use compile::{Compiler, System};
pub use expression::Expr;
pub use ground::{Frame, Grounder, Starts};
pub use protocol::{Move, Protocol, conjuncts};
pub use ranges::IndexRange;
pub use run::Walker;
pub use signature::{Domain, DomainId, Role, Signature, Symbol, initial_of};
pub use universe::{Bounds, State, Universe};
pub use values::refutation;
pub use watch::{Watch, WatchedStep, folded};

use crate::base::{Halt, Stop, Work};
use crate::kernel::{Instance, Witness};
use crate::logic::Problem;
use crate::solve::Solvers;
use std::sync::Arc;

/// A witness that may well be false.
pub struct Proposal {
    /// Present if the witness refutes this instance of the problem.
    pub instance: Option<Arc<Instance>>,
    pub witness: Witness,
    /// The most that its check deserves.
    pub patience: Option<Work>,
}

/// A search on the problem as it was written, where a [`Search`](super::Search) has a game.
pub trait Proposer: Send {
    /// Works until it has a proposal, or until `stop` fires. It is called again after that, and after a proposal that the
    /// kernel did not accept.
    fn propose(&mut self, problem: &Problem, solvers: &Solvers, stop: &Stop) -> Result<Option<Proposal>, Halt>;

    /// Is told, before each turn, the stop that ends the whole race.
    fn join(&mut self, _race: &Stop) {}
}

fn unsupported(what: &str) -> Halt {
    Halt::GaveUp(format!("finite instances cannot have {what}"))
}
