//! For what surrounds the race: simplification, bounds, the choices of a witness, and evidence.

/// For `find-bounds`.
pub mod bounds {
    use crate::base::Work;

    /// The first turn of each search. Later ones double.
    pub const FIRST_TURN: Work = Work(250);
    /// How many turns the simplification of a bound may take.
    pub const TIDYING_TURNS: u64 = 20;
}

/// For `certify`.
pub mod certify {
    use crate::base::Work;

    /// So few claims of one literal are always offered together.
    pub const FEW_CLAIMS: usize = 24;
    /// Beyond that, how many claims on each side of the caller's a call is offered, attempt by attempt.
    pub const REACHES: [usize; 4] = [4, 32, 256, usize::MAX];
    /// An obligation with more choice points keeps its quantifiers.
    pub const MOST_POINTS: usize = 100_000;
    /// So does one that is not covered after this many moves.
    pub const MOST_MOVES: usize = 300;
    /// For finding where the prover wins a case in which the opponent moves again.
    pub const MOST_ELIMINATION_QUERIES: usize = 2000;
    /// For each query to the solver.
    pub const QUERY: Work = Work(3000);
    /// The same where there are folds, on which a solver that has no answer soon seldom finds one.
    pub const QUERY_WITH_FOLDS: Work = Work(100);
    /// For freeing a Horn model of its quantifiers.
    pub const TIDYING: Work = Work(5000);
    /// For checking such a model where it has arrays, datatypes or bit-vectors.
    pub const THEORY_TIDYING: Work = Work(1500);
    /// How deep the lists and trees are among which a counterexample is sought first.
    pub const DEEPEST_INPUT: usize = 4;
    /// A term that stands for all those may be this large.
    pub const LARGEST_INPUT: usize = 300;
    /// At how many indices a call is offered a universal invariant.
    pub const MOST_VALUES_OF_GHOST: usize = 12;
    /// Beyond so many instances in one obligation, each call gets one.
    pub const MOST_INSTANCES: usize = 3000;
    /// In a Horn model, a longer definition is called by name.
    pub const LONGEST_COPIED_MEANING: usize = 500;
}

/// For traces, derivations, strategies and explanations.
pub mod evidence {
    use crate::base::Work;

    /// After so many events without a choice for the person, a play pauses.
    pub const CALLS_BEFORE_PAUSE: usize = 20;
    /// For one check of whether a core can do without some premises.
    pub const CORE_CHECK: Work = Work(2000);
    /// How many moves the loser makes in a sample play.
    pub const SAMPLE_PLAY: usize = 8;
    /// A run or a derivation with no more steps is listed in full. `protocol-spec.md` promises this number.
    pub const MOST_LISTED: usize = 10_000;
    /// A play that cannot be folded is given up after so many rounds.
    pub const MOST_VISITS: usize = 100_000;
    /// The most rounds in one turn of a stretch.
    pub const LONGEST_PERIOD: usize = 64;
    /// A loop with fewer turns is played out, which is cheaper than asking the solver.
    pub const FEWEST_TURNS: i64 = 16;
    /// After so many rounds without a fold, the search for a stretch pauses,
    pub const IRREGULAR_LEGS: usize = 4 * LONGEST_PERIOD;
    /// each time for one in this many of the further rounds.
    pub const PAUSE_FRACTION: usize = 16;

    /// The search for a lasso ends once the run has come back to a claim so often.
    pub const MOST_RETURNS: usize = 500;
    /// It also ends after this much work,
    pub const LASSO_SEARCH: Work = Work(10);
    /// but not before so many returns,
    pub const FEWEST_RETURNS: usize = 24;
    /// unless a number has more bits than this.
    pub const LARGEST_NUMBER_BITS: u64 = 256;
    /// A run is given up once a number has more bits than this, since the next ones may fill the memory.
    pub const LARGEST_FOLLOWED_BITS: u64 = 1 << 16;

    /// For proving by the witness's own claims that a run goes on for ever.
    pub const ENDING_BY_CLAIMS: Work = Work(30_000);
    /// For one search for such a proof, where the run is known to repeat a pattern,
    pub const ENDING_OF_PATTERN: Work = Work(10_000);
    /// and where it may just be long.
    pub const ENDING_WITHOUT_PATTERN: Work = Work(2000);
    /// At how many places in a pattern the run is cut for a try.
    pub const MOST_ENDINGS: usize = 4;

    /// For each step of a run or a derivation, what may be spent on finding a shorter one.
    pub const SHORTENING_PER_STEP: Work = Work(20);
    /// The most that is spent on one.
    pub const MOST_SHORTENING: Work = Work(1500);
    /// Unrolling cannot come near the length of a run with more steps,
    pub const LONG_RUN: usize = 250;
    /// so it gets only what finds a far shorter one.
    pub const LONG_RUN_SHORTENING: Work = Work(100);
    /// How many earlier facts are offered as shortcuts in all. Each step is offered all before it.
    pub const MOST_SHORTCUT_FACTS: usize = 32_000;
    /// For simplifying all formulas of one reply.
    pub const SIMPLIFYING: Work = Work(3000);
    /// The most queries for one formula's cases.
    pub const MOST_CASE_QUERIES: usize = 400;

    /// For the trace, the derivation or the strategy in an explanation, and for finding a flaw.
    pub const EXPLAINING: Work = Work(5000);
    /// For looking for one kind of slip.
    pub const SLIP: Work = Work(300);
    /// How many steps from the query a state without a branch is looked for.
    pub const DEEPEST_STUCK_STATE: usize = 40;
    /// How many of a system's actions are tested for whether they are ever enabled.
    pub const MOST_TESTED_ACTIONS: usize = 64;
    /// How many pairs of equations are tried in the other order.
    pub const MOST_SWAPS: usize = 3;
}

/// The simplifying passes.
pub mod passes {
    use crate::base::Work;

    /// An array with at most so many indices is replaced by its cells.
    pub const MOST_FLATTENED_CELLS: usize = 4;
    /// A value that would take more variables stays whole.
    pub const MOST_FLATTENED_PARTS: usize = 200;
    /// A sum that can wrap around more often is written with `mod`, not by cases.
    pub const MOST_WRAPS_BY_CASES: i64 = 4;
    /// A bitwise operator on wider words has no reading as integers.
    pub const MOST_BITS_BY_CASES: u32 = 4;

    /// For finding bounds on single parameters. If it runs out, the pass changes nothing.
    pub const INTERVALS_BUDGET: Work = Work(800);
    /// The same, for bounds on sums of parameters.
    pub const TEMPLATES_BUDGET: Work = Work(500);
    /// How many edges the analysis may split one call into, where a body has few calls.
    pub const MOST_CASES_OF_CALL: usize = 8;

    /// Unfolding is exponential in successive branches, so a join point stays every so many paths.
    pub const MOST_INLINED_PATHS: usize = 24;
    /// How many subterms inlining one node may add by copying its body.
    pub const MOST_COPIED_SUBTERMS: usize = 1500;

    /// Pruning cannot share work between occurrences. So it skips a formula of more than this size as a tree,
    pub const LARGEST_PRUNED: usize = 60_000;
    /// if the tree is also more than this many times the number of its distinct subterms.
    pub const MOST_PRUNED_SHARING: usize = 5;
    /// The size of the largest part without calls that pruning enters.
    pub const LARGEST_PRUNED_CONDITION: usize = 400;
    /// How many comparisons of several variables pruning assumes at once. Each slows every later test.
    pub const MOST_ASSUMED_ROWS: usize = 400;

    /// A region of at most so many conjuncts may well be read, and so loses its redundant bounds.
    pub const LONGEST_TIDIED_REGION: usize = 8;
}
