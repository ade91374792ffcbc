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
mod sites;
mod slice;
mod translate;

pub use descent::Descent;
pub use game::{Callee, Game, Node};
pub use priorities::lowest_priorities;
pub use proof::{Piece, Proof};
pub use sites::{Site, sites};

use crate::smt::{Halt, Stop};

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
        Ok(game)
    }
}
