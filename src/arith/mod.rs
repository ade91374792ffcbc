//! Linear arithmetic in process.

pub mod project;
