//! For the layers below the game: counted work, terms and solver processes.

/// When a thread gets a solver process.
pub mod processes {
    use std::time::Duration;

    /// How long the threads take turns with the first solver, once it is ready.
    pub const SHARING: Duration = Duration::from_millis(4);
    /// The most bytes of assertions that a thread will send again, so that another can have its solver.
    pub const LONGEST_REPLAY: usize = 8000;
    /// How long a check has the solvers to itself.
    pub const CHECK_HEAD_START: Duration = Duration::from_millis(15);
    /// The longest that a thread waits on account of either.
    pub const LONGEST_WAIT: Duration = Duration::from_millis(40);
}

/// For the search's terms.
pub mod terms {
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
    /// From so many rows on, a table of values is decided row by row.
    pub const FEWEST_TABLE_ROWS: usize = 64;
    /// The size from which an equality that defines an array is solved before z3's array theory sees it.
    pub const LEAST_SOLVED_ARRAY: usize = 100;
    /// A nest of more binders than this is merged from the outside, in one pass, before the one-point rule.
    pub const DEEPEST_NEST: usize = 24;
    /// A binder of more variables is not merged into an enclosing one, since shared ones could double at each level.
    pub const MOST_MERGED_VARIABLES: usize = 2048;
}

/// What each kind of step costs, so that a unit of [`Work`] takes about a millisecond.
pub mod work {
    use crate::base::{Ticks, Work};

    /// One look at a `Stop`, which stands for the turn of the loop that it guards.
    pub const CHECK: Ticks = 300;
    /// One step of a recursion or walk over a term.
    pub const STEP: Ticks = 50;
    /// Building a term, with the normalising that comes before it.
    pub const TERM: Ticks = 400;
    /// Computing one entry of a sum or of a row of the simplex tableau.
    pub const ENTRY: Ticks = 30;

    /// A round trip to the SMT solver.
    pub const QUERY: Ticks = 80_000;
    /// Printing and parsing one byte of a query or reply.
    pub const BYTE: Ticks = 170;
    /// Starting a solver for one script.
    pub const SCRIPT: Ticks = 15_000_000;
    /// One of z3's resource units. It counts 1,400 a millisecond in a short query, and up to ten times that in a long one.
    pub const Z3_RESOURCE: Ticks = 330;
    /// The same in Spacer, which counts between 400 and 8,000 a millisecond.
    pub const Z3_SCRIPT_RESOURCE: Ticks = 500;
    /// One of cvc5's resource units.
    pub const CVC5_RESOURCE: Ticks = 4_000;

    /// What a query may use though its stop has less left. Cutting a short one off would save nothing.
    pub const SHORTEST_QUERY: Work = Work(10);
    /// Solvers do not count all that they do. So, unless the run must be repeatable, a query ends after
    /// this many times the typical time of its allowance, and costs at least that share of its time.
    pub const BACKSTOP: u32 = 3;
    /// The first allowance of each of the tactics that take turns on a hard formula. It doubles each round.
    pub const FIRST_TACTIC_TURN: Work = Work(150);
}
