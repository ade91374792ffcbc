//! Loop acceleration: any number of turns of a cycle in one step, and proofs that it can go on for ever.
//!
//! Most of it rests on one observation. Suppose that each turn adds the same vector to the
//! variables. Then a linear guard changes by the same amount in each turn. So if it holds in the
//! first turn and the last, it holds between them. `liveness::shift` tells whether it holds for ever.
//!
//! | Question | Answer |
//! |---|---|
//! | What do `n` turns of this [`Cycle`] do? | [`ConstantIncrement::accelerate`] |
//! | Where does this cycle go on for ever? | [`ConstantIncrement::endless`], else [`recurrent_sets`] |
//! | Does some cycle of these edges go on for ever? | [`Lasso::find`] |
//!
//! Every answer under-approximates: the runs that it describes exist, and there may be others.

mod cycle;
mod increment;
mod lasso;
mod recurrent;
mod state;
#[cfg(test)]
mod tests;
mod transition;

pub use cycle::Cycle;
pub use increment::{ConstantIncrement, after_turns};
pub use lasso::Lasso;
pub use recurrent::recurrent_sets;
pub use state::PlayState;
pub use transition::{Firing, Repetition, Successor, SymbolicTransition, TransitionId};
