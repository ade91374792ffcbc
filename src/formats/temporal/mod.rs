//! Systems and their temporal properties, as equations. `docs/model-checking.md` argues that the translation is right.
//!
//! `operators` reads a property, `tableau` turns what a run must satisfy into Boolean memory, `fairness` adds to that, and
//! `translate` writes the equations. `prenex` first moves quantifiers out of a property. `induction` asks whether invariants are inductive.

mod fairness;
mod induction;
mod operators;
mod prenex;
mod system;
mod tableau;
mod translate;

pub use induction::{Induction, Invariant};
pub use operators::{Operator, Operators, SCRIPT_OPERATORS, Temporal, VMT_OPERATORS};
pub use prenex::{Prenex, prenex};
pub use system::{Action, Fairness, Runs, System};
pub use translate::{Move, Role, Translation, translate};
