//! Systems and their temporal properties, as equations. `docs/model-checking.md` argues that the translation is right.
//!
//! `operators` reads a property, `tableau` turns what a run must satisfy into Boolean memory, and `translate` writes
//! the equations. Readers of scripts and of VMT-LIB share all three.

mod operators;
mod system;
mod tableau;
mod translate;

pub use operators::{Operator, Operators, SCRIPT_OPERATORS, Temporal, VMT_OPERATORS};
pub use system::{Action, Fairness, Runs, System};
pub use translate::{Role, Translation, translate};
