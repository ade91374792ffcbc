//! The small types by which a game names its sides, its nodes and the priorities of its calls.

use std::fmt;
use std::ops::{Index, IndexMut};

index_vec::define_index_type! {
    /// A node of a game, and the same node of its dual.
    pub struct NodeId = u32;
    DISPLAY_FORMAT = "{}";
    DEBUG_FORMAT = "{}";
}

/// One value for each node of a game.
pub type PerNode<T> = index_vec::IndexVec<NodeId, T>;

/// Which of the two verdicts a game's prover is after.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    /// The query: a win gives `valid`.
    Primal,
    /// Its negation: a win gives `invalid`.
    Dual,
}

impl Side {
    pub const BOTH: [Side; 2] = [Side::Primal, Side::Dual];

    pub fn opposite(self) -> Side {
        match self {
            Side::Primal => Side::Dual,
            Side::Dual => Side::Primal,
        }
    }

    pub fn is_primal(self) -> bool {
        self == Side::Primal
    }
}

/// Pairs are in the order of [`Side::BOTH`].
impl<T> Index<Side> for [T; 2] {
    type Output = T;
    fn index(&self, side: Side) -> &T {
        &self[side as usize]
    }
}

impl<T> IndexMut<Side> for [T; 2] {
    fn index_mut(&mut self, side: Side) -> &mut T {
        &mut self[side as usize]
    }
}

/// Of a call. The prover wins an endless play if the lowest priority that recurs is even.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Priority(pub usize);

impl Priority {
    pub fn is_odd(self) -> bool {
        self.0 % 2 == 1
    }

    pub fn is_even(self) -> bool {
        !self.is_odd()
    }

    /// How many levels of the measures a call of this priority must respect.
    pub fn levels(self) -> usize {
        self.0.div_ceil(2)
    }

    /// For an odd priority, the index of the level in which it asks for a drop.
    pub fn level(self) -> usize {
        self.0 / 2
    }

    /// The odd priority that asks for a drop in this level.
    pub fn of_level(level: usize) -> Priority {
        Priority(2 * level + 1)
    }
}

impl fmt::Display for Priority {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(f)
    }
}
