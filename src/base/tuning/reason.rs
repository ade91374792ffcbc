//! For what engines share, and for the engines that only drive it.

/// The abstraction of arrays and datatypes to numbers.
pub mod abstraction {
    use crate::base::Work;

    /// For how many rounds the bounds of a fold may move, before those that still do are given up.
    pub const EXACT_RANGE_ROUNDS: usize = 4;
    /// Beyond so many observers, the further fields of a datatype that is not recursive are ignored.
    pub const MOST_OBSERVERS_OF_VALUE: usize = 24;
    /// How many cells at known indices a relation observes.
    pub const MOST_PINNED_CELLS: usize = 8;
    /// How many pairs of its arrays it compares.
    pub const MOST_COMPARED_ARRAYS: usize = 12;
    /// From how many base addresses one array is observed.
    pub const MOST_BASES: usize = 3;
    /// How many values a call tries for a ghost.
    pub const MOST_INDICES_OF_CALL: usize = 5;
    /// How often a call is repeated at most.
    pub const MOST_INSTANCES_OF_CALL: usize = 12;
    /// How often the leaves that lemmas bring get lemmas of their own.
    pub const LEMMA_ROUNDS: usize = 4;
    /// For one clause or body.
    pub const MOST_LEMMAS: usize = 2000;

    /// The first turn of each scheme under Spacer.
    pub const FIRST_SPACER_TURN: Work = Work(300);
    /// The same under abstract interpretation.
    pub const FIRST_INVARIANTS_TURN: Work = Work(500);
    /// For the equalities and bounds that Spacer is given after its first turn.
    pub const LEMMAS: Work = Work(400);
    /// How often a scheme's turn doubles.
    pub const MOST_DOUBLINGS: u32 = 16;
    /// For finding the next fold.
    pub const REFINEMENT: Work = Work(700);
    /// For testing one candidate against a derivation.
    pub const CANDIDATE_QUERY: Work = Work(50);
    /// A derivation with more steps is not replayed.
    pub const LONGEST_REPLAY: usize = 300;
    /// How many linear folds of each kind are tried for one group of datatypes.
    pub const MOST_LINEAR_CANDIDATES: usize = 160;
    /// A scheme with so many folds gets no more.
    pub const MOST_FEATURES: usize = 8;
}

/// For loop acceleration.
pub mod accelerate {
    /// A cycle is dropped if composing its transitions makes an argument larger than this.
    pub const LARGEST_ARGUMENT: usize = 200;
    /// Atoms that may be added to a guard to make it a recurrent set.
    pub const MOST_REPAIRS: usize = 5;
    /// The size of one such atom.
    pub const LARGEST_REPAIR: usize = 60;
    /// For one broken atom, the variables whose signs are tried as repairs.
    pub const MOST_SIGNED_VARIABLES: usize = 2;
    /// Candidate sets tried for each way of fixing a cycle's choices.
    pub const MOST_TRIES: usize = 40;
    /// Recurrent sets kept for one cycle.
    pub const MOST_RECURRENT_SETS: usize = 3;
    /// The turn of a lasso that stands for where the play stays in the long run.
    pub const DISTANT_TURN: i64 = 1 << 16;
}

/// For linear arithmetic, projection, and the invariants of edges.
pub mod arithmetic {
    /// How many of the latest disequalities the simplex heeds. Each costs time at every test.
    pub const MOST_DISEQUALITIES: usize = 48;
    /// After so many pivots, and two more for each row, the simplex turns to Bland's rule, which cannot cycle.
    pub const PIVOTS_BEFORE_BLAND: usize = 20;

    /// A longer conjunction is not split into cubes at all.
    pub const MOST_SPLIT_CONJUNCTS: usize = 2000;
    /// How many case splits are tried for each cube that the caller allows.
    pub const MOST_SPLITS_PER_CUBE: usize = 12;

    /// How many resolvents an approximate Fourier-Motzkin step keeps.
    pub const MOST_SHADOW_RESOLVENTS: usize = 24;
    /// By how many literals an exact Fourier-Motzkin step may lengthen a conjunction.
    pub const MOST_ADDED_LITERALS: usize = 1;
    /// Model-based projection pairs all bounds, which loses nothing, while that makes this few rows.
    pub const MOST_PROJECTED_PAIRS: usize = 8;

    /// The constants `c` of the chords `(x - c) * (x - c - 1) >= 0` that bound a square from below.
    pub const CHORD_ROOTS: std::ops::Range<i64> = -3..3;

    /// How many visits of an edge may bring new directions to its target's template.
    pub const LEARNING_VISITS: usize = 2;
    /// How many directions a template may have, beyond two for each parameter, and still learn more.
    pub const MOST_LEARNT_DIRECTIONS: usize = 32;
    /// How many variables a learnt direction may have.
    pub const LONGEST_LEARNT_DIRECTION: usize = 4;
    /// How large a weight a learnt direction may have.
    pub const LARGEST_LEARNT_WEIGHT: i64 = 16;
    /// How many directions a node's template takes from the guards of its edges.
    pub const MOST_GUARD_DIRECTIONS: usize = 8;
    /// A node with more numeric parameters gets no octagon.
    pub const MOST_OCTAGON_PARAMS: usize = 8;
    /// How many moves it counts for when an edge that closes a cycle moves a bound.
    pub const BACK_EDGE_MOVES: usize = 4;
    /// After so many moves, an edge that closes a cycle widens the bound.
    pub const BACK_EDGE_DELAY: usize = 5;
    /// After so many moves, any other edge does.
    pub const FORWARD_DELAY: usize = 24;
    /// After so many moves a bound is dropped.
    pub const MOST_MOVES: usize = 48;
    /// Where a widened bound may stop, beside what the guard allows.
    pub const SIGN_THRESHOLDS: [i64; 3] = [-1, 0, 1];
}

/// For invariants that are guessed from such runs.
pub mod conjecture {
    /// The most conditions of one conjecture, attempt by attempt.
    pub const WIDTHS: [usize; 4] = [4, 6, 8, 10];
    /// The most conjectures at a time.
    pub const MOST_CONJECTURES: usize = 600;
    /// A term with no more sampled values has each as a threshold.
    pub const FEW_VALUES: usize = 8;
    /// The most of a term's thresholds that come from the system's tests.
    pub const MOST_THRESHOLDS: usize = 32;
    /// A difference has all integers up to this size as thresholds.
    pub const SMALL_DIFFERENCE: i64 = 3;
    /// The most tests that an equality may count.
    pub const MOST_INDICATORS: usize = 40;
    /// With no more differences than this, the sign of each is tried as the condition of an equality.
    pub const MOST_SPLIT_DIFFERENCES: usize = 10;
    /// Such an equality needs so many samples.
    pub const FEWEST_SAMPLES_FOR_EQUALITY: usize = 20;
    /// How many regions around one state are compared.
    pub const MOST_SEPARATORS: usize = 40;
    /// How many samples the search for them may look at.
    pub const MOST_SEPARATING_STEPS: usize = 5_000_000;
    /// The cost of one such look.
    pub const TICKS_PER_SAMPLE: u64 = 3;
}

/// For rules and Horn clauses, and for the engines `spacer`, `unfold` and `equational`.
pub mod horn {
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
    /// A state with a larger array or list is not explored.
    pub const LARGEST_GROUND_VALUE: usize = 400;
    /// In the finite game, the prover loses a subformula that lies deeper.
    pub const DEEPEST_GROUND_FORMULA: usize = 40;
    /// In the finite game, the prover loses a subformula that is larger.
    pub const LARGEST_GROUND_FORMULA: usize = 100_000;

    /// How often an equational proof may replace calls by their bodies.
    pub const MOST_EQUATIONAL_UNFOLDINGS: usize = 3;
    /// The size of an unfolded call at which the search for an equational proof ends.
    pub const LARGEST_EQUATIONAL_FORMULA: usize = 50_000;
}

/// For the invariants of Horn clauses, which the engine `houdini` finds.
pub mod houdini {
    use crate::base::Work;

    /// By what a relation's states are split into cells. Each splits by all that those before it do.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
    pub enum Partitioning {
        None,
        /// Booleans, and integers that are compared with several constants.
        Control,
        /// The atoms that clauses test before they use the relation.
        Branches,
        /// The atoms of the goal and of other relations.
        Goals,
        /// Whether each integer is odd.
        Parities,
        /// Instead of all those but the first, how each two numbers compare.
        Orders,
        /// Instead of those too, where each pivot lies among the numbers that it meets and their bounds.
        Segments,
    }

    /// Which sums of parameters are bounded, beside those that the clauses test.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
    pub enum Templates {
        Intervals,
        /// Also sums and differences of two.
        Octagons,
        /// Also those of as many as keeps their number small.
        Octahedra,
    }

    /// One choice of abstract domain.
    #[derive(Clone, Copy, Debug)]
    pub struct Precision {
        pub partitioning: Partitioning,
        pub templates: Templates,
        pub congruences: bool,
        /// How often a bound moves just as far as it must, before it jumps to thresholds.
        pub widening_delay: usize,
    }

    const fn precision(
        partitioning: Partitioning,
        templates: Templates,
        congruences: bool,
        widening_delay: usize,
    ) -> Precision {
        Precision { partitioning, templates, congruences, widening_delay }
    }

    /// The domains in the order in which they are tried, roughly the cheapest first.
    pub const PRECISIONS: [Precision; 10] = [
        precision(Partitioning::None, Templates::Intervals, false, 0),
        precision(Partitioning::Control, Templates::Intervals, false, 0),
        precision(Partitioning::None, Templates::Octagons, true, 2),
        precision(Partitioning::Branches, Templates::Intervals, true, 1),
        precision(Partitioning::Control, Templates::Octagons, false, 1),
        precision(Partitioning::Control, Templates::Intervals, true, 0),
        precision(Partitioning::Control, Templates::Octahedra, false, 2),
        precision(Partitioning::Goals, Templates::Intervals, true, 1),
        precision(Partitioning::Goals, Templates::Octagons, false, 4),
        precision(Partitioning::Parities, Templates::Octagons, true, 2),
    ];

    /// The same for clauses over the observers of arrays and datatypes, where the goal's atoms and the order of
    /// sizes matter most.
    pub const OBSERVED_PRECISIONS: [Precision; 9] = [
        precision(Partitioning::None, Templates::Intervals, false, 0),
        precision(Partitioning::Segments, Templates::Intervals, false, 0),
        precision(Partitioning::Control, Templates::Intervals, false, 0),
        precision(Partitioning::Orders, Templates::Intervals, false, 0),
        precision(Partitioning::Branches, Templates::Intervals, false, 0),
        precision(Partitioning::Segments, Templates::Octagons, false, 1),
        precision(Partitioning::Control, Templates::Octagons, true, 1),
        precision(Partitioning::Goals, Templates::Intervals, true, 1),
        precision(Partitioning::Orders, Templates::Octagons, true, 1),
    ];

    /// An analysis that needs more goes to the back of the queue, and its budget doubles. One query may take half.
    pub const FIRST_BUDGET: Work = Work(500);
    /// The same for one that partitions by control.
    pub const FIRST_CONTROL_BUDGET: Work = Work(1000);
    /// For finding the facts that a proof needs. Failing that, it keeps them all.
    pub const SHRINKING_BUDGET: Work = Work(250);

    /// An analysis gives up when one relation has more cells.
    pub const MOST_CELLS: usize = 200;
    /// Superseded facts slow the solver down, so its scope is renewed after so many changes.
    pub const CHANGES_PER_VISIT: usize = 40;
    /// How many atoms of branches, and how many of goals, split a relation.
    pub const MOST_SPLITTING_ATOMS: usize = 24;
    /// A relation with more numbers is not split by their parities.
    pub const MOST_PARITIES: usize = 5;
    /// Nor is one with more than this split by their order.
    pub const MOST_ORDERED: usize = 4;
    /// How many numbers a pivot is placed among.
    pub const MOST_SEGMENT_ENDS: usize = 4;

    /// With more numbers, a relation gets bounds on differences but not on sums.
    pub const MOST_OCTAGON_PARAMS: usize = 9;
    /// Among how many of a relation's first numbers the differences are bounded.
    pub const MOST_DIFFERENCE_PARAMS: usize = 18;
    /// How many directions an octahedron may have, up to their sign.
    pub const MOST_OCTAHEDRON_DIRECTIONS: usize = 400;
    /// How many of a relation's atoms give a direction and thresholds.
    pub const MOST_ATOM_DIRECTIONS: usize = 120;
    /// How many of the clauses' constants are thresholds for every interval, beside octagons.
    pub const MOST_SHARED_THRESHOLDS: usize = 8;
    /// What is added to each threshold, since a loop often ends one step beyond its test.
    pub const THRESHOLD_OFFSETS: [i64; 3] = [-1, 0, 1];

    /// Congruences are kept modulo the divisors of this and of the clauses' constants.
    pub const BASE_MODULUS: i64 = 12;
    /// How many constants count for that.
    pub const MOST_MODULI: usize = 24;
    /// Equalities over more Booleans are mostly accidents, and are hard to reason about.
    pub const MOST_FLAGS_IN_EQUALITY: usize = 5;
    /// An equality among at most so many Booleans is written without arithmetic.
    pub const MOST_FLAGS_BY_CASES: usize = 2;

    /// How many atoms a relation takes from its neighbours.
    pub const MOST_CARRIED: usize = 40;
    /// How often atoms are carried along every clause.
    pub const CARRYING_ROUNDS: usize = 3;
}

/// For `pdr`, and wherever else property-directed reachability is used.
pub mod pdr {
    use crate::base::Work;

    /// For abstract interpretation before it starts.
    pub const ANALYSIS: Work = Work(150);
    /// After so many queries the frames move to a fresh solver.
    pub const QUERIES_PER_SOLVER: usize = 500;
    /// A cube stays as it is once so many literals in a row were needed.
    pub const MOST_FAILED_DROPS: usize = 8;
    /// For how many pairs of bounds in a cube their sum is tried.
    pub const MOST_SUMMED_PAIRS: usize = 6;
}

/// For `rank`, and for ranking wherever else it is used.
pub mod rank {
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
}

/// For random runs of a system.
pub mod simulation {
    /// How many steps are tried before the first conjecture.
    pub const FIRST_STEPS: usize = 1000;
    /// The mean length of a run.
    pub const MEAN_RUN: usize = 40;
    /// A run ends after so many known states in a row.
    pub const MOST_REPEATS: usize = 12;
    /// How many cases may be tried for one step.
    pub const MOST_SPLITS: usize = 300;
    /// Into how many parts the range of a number is cut. An unbounded range is taken to be so wide.
    pub const SPREAD: i64 = 8;
    /// How many numbers are drawn from it, beside its bounds.
    pub const DRAWS: usize = 4;
}

/// For transition systems, in `reason/system`.
pub mod system {
    use super::houdini::{self, Precision};
    use crate::base::Work;

    /// So many conjuncts with calls are tested for whether they exclude each other.
    pub const MOST_EXCLUSIVE_CASES: usize = 32;
    /// The most candidates for an invariant.
    pub const MOST_CANDIDATES: usize = 2000;
    /// For one query about them.
    pub const FACT_QUERY: Work = Work(500);
    /// For all queries that sift them once.
    pub const ALL_FACT_QUERIES: Work = Work(600);
    /// The domains in which abstract interpretation adds to them.
    pub const PRECISIONS: [Precision; 4] = {
        let all = houdini::PRECISIONS;
        [all[0], all[2], all[1], all[4]]
    };
    /// Polynomial equalities are guessed up to this degree,
    pub const HIGHEST_DEGREE: usize = 4;
    /// as long as there are no more monomials than this,
    pub const MOST_MONOMIALS: usize = 40;
    /// from runs of up to so many steps.
    pub const LONGEST_SAMPLED_RUN: usize = 14;
}
