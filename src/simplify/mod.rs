//! From the user's equations to a small [`Game`], and from its [`Proof`] back to a witness.
//!
//! Untrusted: a slip here yields a rejected witness.

mod adopt;
mod cut_set;
mod descent;
mod game;
mod inline;
mod lift;
mod pass;
mod priorities;
mod proof;
mod propagate;
mod prune;
mod sites;
mod slice;
mod translate;

pub use descent::Descent;
pub use game::{Callee, Game, Node, callees};
#[cfg(test)]
pub use pass::Pass;
pub use priorities::lowest_priorities;
pub use proof::{Piece, Proof};
pub use prune::prune;
pub use sites::edges_of;
