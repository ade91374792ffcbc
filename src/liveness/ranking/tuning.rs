//! The constants that steer this search. None of them can change a verdict.

/// Into how many edges, each with a cube for its guard, one call may be split.
pub const MOST_CASES: usize = 32;

/// How far one search for splits goes.
#[derive(Clone, Copy, Debug)]
pub struct Refinement {
    /// How many splits in a row. With none, the cycle gets octagon invariants instead.
    pub depth: usize,
    /// How many candidates for each split. A single one is always the split by history.
    pub width: usize,
    /// How many nested functions a component of a measure may have.
    pub phases: usize,
}

/// Tried in turn on each unranked cycle, roughly the cheapest first.
pub const REFINEMENTS: [Refinement; 9] = [
    Refinement { depth: 0, width: 0, phases: 3 },
    Refinement { depth: 1, width: 1, phases: 2 },
    Refinement { depth: 1, width: 12, phases: 2 },
    Refinement { depth: 3, width: 1, phases: 1 },
    Refinement { depth: 2, width: 5, phases: 1 },
    Refinement { depth: 0, width: 0, phases: 6 },
    Refinement { depth: 4, width: 3, phases: 1 },
    Refinement { depth: 2, width: 14, phases: 2 },
    Refinement { depth: 5, width: 6, phases: 2 },
];

/// A split is dropped if it leaves more unranked transitions than this.
pub const MOST_TRANSITIONS_AFTER_SPLIT: usize = 400;

/// Nested functions are tried only on a cycle with this many transitions or fewer.
pub const MOST_TRANSITIONS_FOR_PHASES: usize = 16;

/// On a cycle with this many transitions, guessing comes before linear programming.
pub const LEAST_TRANSITIONS_FOR_GUESSES: usize = 200;

/// A cycle with more transitions gets only guesses, since linear programming is at least quadratic.
pub const MOST_TRANSITIONS_FOR_TEMPLATES: usize = 3000;

/// How many of a long cycle's tests are tried as ranking functions.
pub const MOST_GUESSES: usize = 8;

/// How often one linear program may get new cutting planes.
pub const MOST_CUTTING_ROUNDS: usize = 300;

/// The cost of a weight of one, against 1 for a constant, so that functions use few variables.
pub const COST_OF_WEIGHT: i64 = 64;

/// The largest weight of a bit-vector in a ranking function.
pub const MOST_WEIGHT_OF_WORD: i64 = 256;

/// In a split by history, more entries into a cycle than this share one copy of each location.
pub const MOST_ENTRY_COPIES: usize = 6;

/// How many copies of a location a split by program counters may make.
pub const MOST_COUNTER_VALUES: usize = 32;

/// How many functions that fall on one transition and are bounded on another are tried as splits.
pub const MOST_QUASI_RANKINGS: usize = 2;

/// How many of a cycle's atoms are tried as splits.
pub const MOST_ATOMS_SCORED: usize = 40;

/// How many of the best atoms are also tried together.
pub const MOST_ATOMS_AT_ONCE: usize = 5;
