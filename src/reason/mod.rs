//! What engines and passes share.

pub mod arith;
pub mod clauses;
pub mod flow;
mod sites;
mod task;

pub use sites::edges_of;
pub use task::Task;
