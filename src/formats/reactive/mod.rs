//! Reactive games, in the formats of Issy. In each round the environment picks inputs, and then the system a move.
//!
//! `rpg`, `issy` and `tslmt` read a [`Game`], the last two by way of `infix` and of an automaton. `game` writes it as
//! equations, one for each location.

mod cases;
mod game;
mod infix;
pub mod issy;
mod lexer;
mod objective;
mod product;
pub mod rpg;
mod table;
pub mod tslmt;
mod vertex;

pub use game::{Game, Hazard};
pub(super) use lexer::format_of;
