//! The least-to-greatest transformations of Kura and Unno's paper, and their priorities.

mod depth;
mod method;
mod priorities;

pub use method::Method;
pub use priorities::Priorities;
