//! From the user's equations to a small [`Game`], and from its [`Proof`] back to a witness.
//!
//! Untrusted: a slip here yields a rejected witness.

mod adopt;
mod cut_set;
mod flatten;
mod guide;
mod inline;
mod lift;
mod observe;
mod pass;
mod propagate;
mod prune;
mod slice;
mod suggestions;
mod words;

pub use guide::Guidance;
#[cfg(test)]
pub use pass::Pass;
pub use prune::prune;
