//! For the search's terms.

/// The weight of the term store, in small nodes, below which it frees nothing unasked.
pub const FIRST_SWEEP: usize = 1 << 16;
/// By what factor the store grows from the end of one sweep to the next.
pub const SWEEP_GROWTH: usize = 3;
/// How many children of a node weigh as much as a further node.
pub const CHILDREN_PER_WEIGHT: usize = 16;

/// A product of sums with more monomials than this stays unexpanded, since repeated squaring would explode.
pub const MOST_MONOMIALS: usize = 64;
/// A product with this many factors stays whole inside a larger one, for the same reason.
pub const MOST_FACTORS: usize = 16;
/// A longer conjunction or disjunction stays nested, or building a chain link by link would be quadratic.
pub const MOST_FLATTENED: usize = 64;
/// The size from which the evaluator remembers a term's value. Smaller ones are faster to compute again.
pub const LEAST_REMEMBERED_VALUE: usize = 12;
/// A nest of more binders than this is merged from the outside, in one pass, before the one-point rule.
pub const DEEPEST_NEST: usize = 24;
/// A binder of more variables is not merged into an enclosing one, since shared ones could double at each level.
pub const MOST_MERGED_VARIABLES: usize = 2048;
