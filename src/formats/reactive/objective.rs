//! What the numbers of a game's locations mean.

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Objective {
    /// No location has the number 0.
    Safety,
    /// Some location has another number.
    Reachability,
    /// Such locations recur.
    Buechi,
    /// At last there are only such.
    CoBuechi,
    /// The greatest number that recurs is odd.
    Parity,
}

impl Objective {
    /// In the order in which the formats' names are listed.
    pub const ALL: [Objective; 5] =
        [Objective::Safety, Objective::Reachability, Objective::Buechi, Objective::CoBuechi, Objective::Parity];

    /// Whether a visit wins, or loses, whatever follows.
    pub fn verdict(self, number: u32) -> Option<bool> {
        match self {
            Objective::Safety if number == 0 => Some(false),
            Objective::Reachability if number > 0 => Some(true),
            _ => None,
        }
    }

    /// A play without such a visit is won if the lowest priority that recurs is even.
    pub fn priority(self, number: u32) -> usize {
        match (self, number) {
            (Objective::Parity, _) => (u32::MAX - number) as usize,
            (_, 0) => 1,
            (Objective::CoBuechi, _) => 2,
            _ => 0,
        }
    }
}
