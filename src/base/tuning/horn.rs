//! For rules and Horn clauses, and for the engines `spacer`, `unfold` and `equational`.

/// A body with more paths to calls has no edges. Shared subformulas can make more than anyone could list.
pub const MOST_PATHS: usize = 20_000;
/// In a body with more paths, guards are not split into cases.
pub const MOST_PATHS_WITH_CASES: usize = 100;
/// A larger guard keeps its `exists`, since opening one copies its body.
pub const LARGEST_OPENED_GUARD: usize = 100_000;

/// A conjunction is multiplied out up to this many rules. Beyond that its parts become relations.
pub const MOST_MULTIPLIED_RULES: usize = 16;
/// A subformula with more rules becomes a relation, since it may be shared.
pub const MOST_NESTED_RULES: usize = 256;
/// A game whose calls lie deeper has no clauses, since each level copies the rules below it.
pub const DEEPEST_CALL: usize = 400;
/// A larger region of the ledger costs Spacer more than it helps.
pub const LARGEST_LEMMA: usize = 4000;

/// The search for a derivation gives up at this many instances of relations.
pub const MOST_INSTANCES: usize = 20_000;
/// After each unsat core, one further instance is unfolded for every so many that exist.
pub const INSTANCES_PER_LOOKAHEAD: usize = 6;

/// How many states are explored before the finite game is first solved.
pub const FIRST_GROUND_BATCH: usize = 256;
/// By how much that number grows each time.
pub const GROUND_BATCH_GROWTH: usize = 4;
/// The number at which exploring ends.
pub const MOST_GROUND_STATES: usize = 1 << 16;
/// In the finite game, the prover loses a subformula that lies deeper.
pub const DEEPEST_GROUND_FORMULA: usize = 40;
/// In the finite game, the prover loses a subformula that is larger.
pub const LARGEST_GROUND_FORMULA: usize = 100_000;

/// How often an equational proof may replace calls by their bodies.
pub const MOST_EQUATIONAL_UNFOLDINGS: usize = 3;
/// The size of an unfolded call at which the search for an equational proof ends.
pub const LARGEST_EQUATIONAL_FORMULA: usize = 50_000;
