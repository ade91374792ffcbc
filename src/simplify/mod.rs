//! From the user's equations to a small [`Game`], and from its [`Proof`] back to a witness.
//!
//! Untrusted: a slip here yields a rejected witness.

mod cut_set;
mod descent;
mod game;
mod inline;
mod lift;
mod priorities;
mod proof;
mod propagate;
mod prune;
mod sites;
mod slice;
mod translate;

pub use descent::Descent;
pub use game::{Callee, Game, Node};
pub use priorities::lowest_priorities;
pub use proof::{Piece, Proof};
pub use propagate::edges_of;
pub use prune::prune;
pub use sites::{Site, sites};

use crate::flow::Effort;
use crate::smt::{Halt, Stop};
use std::time::Duration;

impl Game {
    /// An equivalent game with fewer nodes, parameters and quantifiers.
    pub fn simplified(&self, stop: &Stop) -> Result<Game, Halt> {
        let mut game = self.clone();
        game.rewrite_bodies(stop, |body| body.with_fewer_quantifiers())?;
        game.slice(stop)?;
        game.inline(stop)?;
        game.rewrite_bodies(stop, |body| body.with_fewer_quantifiers())?;
        game.settle_self_calls();
        game.drop_unreachable();
        game.slice(stop)?;
        game.prune(stop)?;
        game.slice(stop)?;
        for (effort, milliseconds) in [(Effort::Intervals, 800), (Effort::Templates, 500)] {
            game.propagate(effort, &stop.within(Duration::from_millis(milliseconds)), stop)?;
            if game.slice(stop)? {
                game.prune(stop)?;
                game.slice(stop)?;
            }
        }
        Ok(game)
    }
}
