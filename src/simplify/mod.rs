//! From the user's equations to a small game, and from its proof back to a witness.
//!
//! `pass` lists the passes in their order. `words`, `observe`, `guide` and `promises` make further readings of a game.
//! `lift` is the way back from all of them, and `adopt` and `suggestions` bring claims the other way.
//! `window` needs no game: it narrows a problem of the kernel to a few processes.
//!
//! Untrusted: a slip here yields a rejected witness.

mod adopt;
mod cut_set;
mod expand;
mod flatten;
mod guide;
mod inline;
mod lift;
mod observe;
mod pass;
mod promises;
mod propagate;
mod prune;
mod replace;
mod slice;
mod sparse;
mod stutter;
mod suggestions;
mod window;
mod words;

pub use expand::listed_values;
pub use guide::Guidance;
#[cfg(test)]
pub use pass::Pass;
pub use prune::prune;
pub use window::Window;
