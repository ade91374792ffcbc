//! What engines and passes share.

pub mod arith;
pub mod clauses;
pub mod control;
pub mod domains;
pub mod flow;
pub mod predicates;
pub mod purify;
pub mod ranking;
mod sites;
mod task;

pub use sites::edges_of;
pub use task::Task;
