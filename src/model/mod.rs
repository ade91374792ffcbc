//! A game's moves in the forms that engines work on: rules, edges, clauses and transition systems.

pub mod clauses;
pub mod control;
pub mod evaluator;
pub mod first_order;
pub mod flow;
mod moves;
pub mod observation;
pub mod predicates;
pub mod rules;
mod search;
pub mod system;
mod task;

pub use moves::Moves;
pub use rules::edges_of;
pub use search::Search;
pub use task::Task;
