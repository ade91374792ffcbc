//! For the search's terms.

/// The weight of the term store, in small nodes, below which it frees nothing unasked.
pub const FIRST_SWEEP: usize = 1 << 16;
/// By what factor the store grows from the end of one sweep to the next.
pub const SWEEP_GROWTH: usize = 3;
/// How many children of a node weigh as much as a further node.
pub const CHILDREN_PER_WEIGHT: usize = 16;
