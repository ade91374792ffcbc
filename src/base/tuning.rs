//! The table of constants that steer the search, by area. None of them can change a verdict.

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

/// For `find-bounds`.
pub mod bounds {
    use crate::base::Work;

    /// The first turn of each search. Later ones double.
    pub const FIRST_TURN: Work = Work(250);
    /// How many turns the simplification of a bound may take.
    pub const TIDYING_TURNS: u64 = 20;
}

/// For `cegis`, and the transformations that it solves.
pub mod cegis {
    use crate::base::Work;
    use std::ops::RangeInclusive;

    /// Every round asks about every node, so larger games are left to other engines.
    pub const MOST_NODES: usize = 2000;
    /// The methods that remember visits are quadratic in the size of a component, and give up here.
    pub const MOST_UNKNOWNS: usize = 200_000;
    /// The rounds of the first attempt. Each later one gets half as many again as that.
    pub const FIRST_ROUNDS: usize = 40;
    /// The search ends after so many attempts in a row that find no new counterexample.
    pub const MOST_FRUITLESS: usize = 8;
    /// For one query of synthesis or validation. It grows by half whenever the solver gives up.
    pub const FIRST_QUERY_LIMIT: Work = Work(1000);
    /// Where that growth ends: about a day.
    pub const LAST_QUERY_LIMIT: Work = Work(100_000_000);
    /// For one query that the search can do without.
    pub const SIDE_QUERY_LIMIT: Work = Work(500);
    /// For removing all the quantifiers that enclose no call.
    pub const ELIMINATION_BUDGET: Work = Work(500);
    /// A larger formula for decided states would cost more in every round than it saves.
    pub const MOST_SUBTERMS: usize = 600;
    /// How many examples resolution may add in a round.
    pub const RESOLVENTS: usize = 4;
    /// How many failed candidates of an attempt may give their valid parts to the ledger.
    pub const MOST_PARTIAL_PROOFS: usize = 3;
    /// How many points the search for a cycle among the examples visits.
    pub const MOST_VISITED: usize = 200;
    /// Slack goes this many doublings past the game's constants, and so past those of any template.
    pub const SPARE_DOUBLINGS: usize = 8;
    /// The solver starts afresh once it holds so many more definitions out of use than in use.
    pub const MOST_IDLE_DEFINITIONS: usize = 600;

    /// How many sets of qualifiers a node has, each including the one before.
    pub const TIERS: usize = 3;
    /// How many mined atoms a node may gather by each tier.
    pub const MOST_ATOMS: [usize; TIERS] = [20, 40, 80];
    /// How many calls that change it an atom may have crossed, by each tier.
    pub const PROPAGATION_STEPS: [usize; TIERS] = [1, 2, 4];
    /// Only so many parameters are compared in pairs.
    pub const MOST_PAIRED: usize = 8;
    /// With how many of the game's constants each parameter is compared in the last tier.
    pub const MOST_CONSTANTS: usize = 6;
    /// The game's constants that are also tried as moduli, beside 2.
    pub const MODULI: RangeInclusive<i64> = 3..=6;
    /// How many moduli are tried in all.
    pub const MOST_MODULI: usize = 3;
    /// A template's constants may reach this multiple of the game's largest.
    pub const CONSTANT_FACTOR: i64 = 4;
    /// And this much more.
    pub const CONSTANT_MARGIN: i64 = 16;
    /// Beyond this, scaling by the game's denominators does more harm than good.
    pub const LARGEST_DENOMINATOR: i64 = 1000;
    /// An unknown keeps only so many of the qualifiers that were fitted for it, the latest.
    pub const MOST_LEARNT: usize = 24;

    /// Templates may shrink only so often, or the search for the smallest would be exponential.
    pub const ROUNDS_BETWEEN_RELAXING: usize = 8;
    /// How often a formula may seek new qualifiers, for each time that it has grown.
    pub const FITS_PER_RUNG: usize = 2;
    /// Bounds the sum of the weights in the first inequality that is fitted. Each later one gets 1 more.
    pub const FIRST_FITTED_WEIGHT: usize = 3;
    /// A fit often fails, so a query's limit is divided by this for it.
    pub const FIT_SHARE: u64 = 3;

    /// The sizes that a template goes through, and what each further one adds to the last. A size is
    /// `[cases, tier of the qualifiers, components, bound on the sum of the weights]`.
    pub type Sizes = (&'static [[usize; 4]], [usize; 4]);

    /// For regions, summaries and Boolean choices.
    pub const FORMULA_SIZES: Sizes =
        (&[[1, 0, 1, 0], [2, 0, 1, 0], [2, 1, 1, 0], [3, 1, 1, 0], [3, 2, 1, 0]], [2, 1, 0, 0]);
    /// For numeric choices.
    pub const SKOLEM_SIZES: Sizes =
        (&[[1, 0, 1, 0], [1, 0, 1, 1], [2, 0, 1, 1], [2, 1, 1, 2], [3, 1, 1, 3]], [1, 1, 0, 2]);
    /// For the values at which counters start.
    pub const COUNTER_SIZES: Sizes =
        (&[[1, 0, 1, 2], [2, 0, 1, 2], [1, 0, 1, 6], [2, 1, 1, 4], [3, 1, 1, 6]], [1, 1, 0, 2]);
    /// For measures.
    pub const MEASURE_SIZES: Sizes = (
        &[
            [1, 0, 1, 2],
            [1, 0, 2, 2],
            [2, 0, 1, 2],
            [1, 0, 3, 3],
            [2, 1, 2, 3],
            [2, 0, 3, 2],
            [1, 0, 4, 8],
            [3, 1, 3, 4],
        ],
        [1, 1, 1, 2],
    );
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

/// For `explore`.
pub mod explore {
    use crate::base::Work;

    /// For one SMT query.
    pub const QUERY_BUDGET: Work = Work(250);
    /// Calls listed for one body. Later ones are never explored.
    pub const MOST_MOVES: usize = 2000;
    /// Cubes into which one guard is split.
    pub const MOST_CASES: usize = 32;
    /// A body with more calls than this is crowded.
    pub const CROWDED_BODY: usize = 100;
    /// Cubes into which one guard of a crowded body is split.
    pub const MOST_CASES_IF_CROWDED: usize = 2;

    /// States that the shortest walks visit, beside those for each node.
    pub const BASE_STATES: usize = 24;
    /// States that the shortest walks visit for each node of the game.
    pub const STATES_PER_NODE: usize = 4;
    /// How often that number may double.
    pub const MOST_DOUBLINGS: u32 = 12;
    /// A shallow walk goes at least this much deeper than the game has nodes.
    pub const LEAST_EXTRA_DEPTH: usize = 4;
    /// And deeper still by a random amount below this.
    pub const DEPTH_SPREAD: usize = 12;
    /// Earlier visits of a node from which every walk closes cycles. Later walks may use more.
    pub const LEAST_VISITS: usize = 2;
    /// How strongly successive walks prefer rare calls. The period is odd, so the long walks get each value.
    pub const EXPLORATION_BIASES: [f64; 7] = [4.0, 1.0, 0.0, -1.0, 4.0, 1.0, 0.0];

    /// Transitions in a cycle.
    pub const LONGEST_CYCLE: usize = 60;
    /// Non-termination certificates from other runs that are tried at each state.
    pub const CERTIFICATES_SAMPLED: usize = 4;
    /// Accelerated transitions that are tried at each state, beside the calls.
    pub const ACCELERATIONS_SAMPLED: usize = 1;
    /// A run is abandoned once a symbolic value is larger than this.
    pub const LARGEST_VALUE: usize = 300;
    /// Attempts to accelerate one cycle, since different increments suit different states.
    pub const MOST_ACCELERATIONS: usize = 4;
    /// A cycle gets no recurrent set if it takes its transitions more often than this on average.
    pub const MOST_REPEATS_IN_RECURRENT_CYCLE: usize = 2;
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

/// For the engine `iterate`. What is said of the second pass doubles with each later one.
pub mod iterate {
    use crate::base::Work;

    /// How many passes over the game are made before the engine gives up.
    pub const MOST_PASSES: usize = 16;
    /// Queries for one side of one component in the first pass, which only settles the easy ones.
    pub const FIRST_PASS_FUEL: usize = 200;
    /// The same in the second pass.
    pub const SECOND_PASS_FUEL: usize = 1000;
    /// The fuel for writing a region briefly, before any pass is complete. It doubles with each pass.
    pub const SHORTENING_FUEL: usize = 4000;
    /// What the fuel is divided by for the try in which the prover must win in finitely many steps.
    pub const FINITE_FUEL_DIVISOR: usize = 4;
    /// The limit of one query in the first pass. It doubles with each pass.
    pub const FIRST_QUERY_LIMIT: Work = Work(300);
    /// How often a region may grow in one fixed point, in the first pass and in the second.
    pub const FIRST_ROUNDS: usize = 4;
    /// Further rounds for an inner fixed point, which misleads the outer one if it is cut short.
    pub const EXTRA_INNER_ROUNDS: usize = 12;
    /// How often the opponent's region may grow by widening before the prover gives up.
    pub const MOST_WIDENINGS: usize = 12;
    /// When the remembered questions have this many subterms together, all answers are forgotten.
    pub const MOST_REMEMBERED: usize = 2_000_000;

    /// Rounds for solving a loop game.
    pub const LOOP_GAME_ROUNDS: usize = 4;
    /// How many more it gets with each doubling of the fuel.
    pub const LOOP_GAME_ROUNDS_PER_PASS: usize = 2;
    /// After how many doublings of the fuel nested loops are tried even where nothing suggests one.
    pub const FIRST_PASS_OF_NESTED_LOOPS: usize = 2;
    /// The questions and cubes that failed lemmas may cost for each new cube of a plain round.
    pub const CREDIT_PER_CUBE: isize = 6;
    /// The debt for each node with which a self-call, a cycle and a nested loop start.
    pub const DEBT_PER_NODE: [isize; 3] = [0, 2, 3];
    /// How many nodes count toward that debt.
    pub const MOST_INDEBTED_NODES: usize = 12;
    /// How many candidates are drawn from a series of lemmas.
    pub const MOST_SERIES_CANDIDATES: usize = 2;
    /// How many boxes are tried with the Manhattan distance.
    pub const MOST_BOXES: usize = 2;

    /// How many recent cubes are searched for the one that a new cube continues.
    pub const RECENT_CUBES: usize = 64;
    /// Over the reals, a step must gain one part in so many of what the last round did.
    pub const REAL_STEPS: i64 = 8;
    /// How many rounds away a candidate must reach to be worth a proof.
    pub const FAR_ROUNDS: i64 = 12;
    /// A round toward a box is taken to gain one part in so many of the box's width.
    pub const STEPS_PER_BOX: i64 = 4;
    /// How often a candidate's region may be cut down to where its lemma holds.
    pub const MOST_CUTS: usize = 3;
    /// How many cubes that move side by side may make one candidate.
    pub const MOST_JOINED: usize = 4;
    /// How many moving bounds are each tried as the distance over all that a cube sweeps.
    pub const MOST_HULL_DISTANCES: usize = 2;
    /// How many of a cube's bounds are each tried as the one to drop.
    pub const MOST_DROPPED_BOUNDS: usize = 3;
    /// How many bounds that only the earlier cube has are each tried as the distance.
    pub const MOST_ABANDONED_BOUNDS: usize = 2;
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

/// For `portfolio`.
pub mod portfolio {
    use crate::base::Work;
    use std::time::Duration;

    /// By default munu uses the cores that it is allowed, up to this many.
    pub const MOST_DEFAULT_THREADS: usize = 8;
    /// The lineups are tuned for so many cores. With more, variants of their jobs join the race.
    pub const LINEUP_CORES: usize = 2;
    /// Further workers start only after this long, so that an easy query starts few SMT solvers.
    pub const SPARE_CORE_DELAY: Duration = Duration::from_millis(20);
    /// Between the seeds of two variants. An engine counts upward from the seed that it is given.
    pub const SEED_STRIDE: u64 = 1_000_003;

    /// Each slice of a job is so many times its last, so one that cannot resume wastes a third at most.
    pub const SLICE_GROWTH: u64 = 3;

    /// How much of the cores a job gets.
    #[derive(Clone, Copy, Debug, PartialEq)]
    pub struct Allowance {
        /// Its weight against the other jobs. From 1 upward it deserves a core of its own.
        pub share: f64,
        pub first_slice: Work,
    }

    const fn allow(share: f64, first_slice: u64) -> Allowance {
        Allowance { share, first_slice: Work(first_slice) }
    }

    /// For deciding the query from the ledger alone.
    pub const DIRECT: Allowance = allow(0.2, 300);
    /// For testing suggestions as they stand.
    pub const SUGGESTED: Allowance = allow(4.0, 2000);
    /// For each search that completes them.
    pub const COMPLETING: Allowance = allow(1.0, 300);
    /// For each side's proof by unfolding a literal and its complement.
    pub const EQUATIONAL: Allowance = allow(0.2, 100);
    /// For unfolding from known values.
    pub const GROUND: Allowance = allow(0.1, 20);
    /// For each side's search for a strategy.
    pub const STRATEGY: Allowance = allow(1.0, 100);
    /// For iteration where both players choose, which is where it is at its best.
    pub const ITERATE_GAME: Allowance = allow(5.0, 500);
    /// For iteration elsewhere.
    pub const ITERATE: Allowance = allow(0.4, 100);
    /// The same, if a node has more than [`MOST_NARROW_PARAMS`].
    pub const ITERATE_WIDE: Allowance = allow(0.1, 100);
    /// With more parameters than this, iteration's projections rarely finish.
    pub const MOST_NARROW_PARAMS: usize = 12;

    /// For a game that is all Horn clauses.
    pub mod horn {
        use super::{Allowance, allow};

        /// Spacer as z3 ships it. It cannot resume, so it has one core for long at first.
        pub const SPACER: Allowance = allow(3.0, 4000);
        /// Spacer in its other tunings.
        pub const SECOND_SPACER: Allowance = allow(2.0, 700);
        /// Invariants of what the facts lead to.
        pub const HOUDINI_FROM_FACTS: Allowance = allow(3.0, 1200);
        /// Invariants of what the goal needs.
        pub const HOUDINI_FROM_GOAL: Allowance = allow(0.5, 100);
        /// Short derivations.
        pub const UNFOLD: Allowance = allow(2.0, 250);
        /// Long derivations, through loops.
        pub const EXPLORE: Allowance = allow(0.5, 100);
        /// Ranking on the side that wins by a solution.
        pub const RANK_SOLVING: Allowance = allow(0.2, 100);
        /// Ranking on the side that wins by a derivation.
        pub const RANK_DERIVING: Allowance = allow(0.1, 100);
        /// Each side's synthesis.
        pub const CEGIS: Allowance = allow(0.1, 100);
    }

    /// For Horn clauses over arrays, datatypes or bit-vectors.
    pub mod theories {
        use super::{Allowance, allow};

        /// Spacer on arrays and on datatypes that are not recursive, where it is at its best.
        pub const SPACER: Allowance = allow(2.0, 1200);
        /// Spacer on recursive datatypes or bit-vectors.
        pub const WEAK_SPACER: Allowance = allow(1.0, 300);
        /// Spacer with quantified lemmas.
        pub const QUANTIFIED_SPACER: Allowance = allow(1.0, 400);
        /// Each engine for transition systems.
        pub const SYSTEM: Allowance = allow(1.0, 400);
        /// Short derivations.
        pub const UNFOLD: Allowance = allow(2.0, 300);
        /// The same over bit-vectors, where most derivations are short.
        pub const UNFOLD_BITS: Allowance = allow(4.0, 1000);
        /// Spacer on the observers of arrays and datatypes.
        pub const ABSTRACT_SPACER: Allowance = allow(3.0, 1000);
        /// Abstract interpretation on those.
        pub const ABSTRACT_INVARIANTS: Allowance = allow(3.0, 1000);
        /// Each engine that reads bit-vectors as integers that never overflow.
        pub const UNWRAPPED: Allowance = allow(0.7, 300);
        /// Each engine that reads them exactly.
        pub const WRAPPED: Allowance = allow(1.0, 300);
    }

    /// For a game in which one side makes all moves.
    pub mod system {
        use super::{Allowance, allow};

        /// If a node has so many parameters, or one is Boolean, listing its paths is unlikely to pay.
        pub const FEWEST_PARAMS: usize = 6;
        /// Fair lassos in such a game.
        pub const BMC: Allowance = allow(3.0, 300);
        /// Those that shift their numbers.
        pub const SHIFTING_BMC: Allowance = allow(2.5, 300);
        /// Long ones.
        pub const WALK: Allowance = allow(5.0, 500);
        /// That there is no fair run.
        pub const LIVENESS: Allowance = allow(8.0, 2000);
        /// Reachability, by frames.
        pub const PDR: Allowance = allow(4.0, 2000);
        /// The same by k-induction.
        pub const INDUCTION: Allowance = allow(2.5, 2500);
        /// With invariants and lemmas.
        pub const STRENGTHENED_INDUCTION: Allowance = allow(1.5, 1000);
        /// The same by conjectures from random runs.
        pub const SIMULATE: Allowance = allow(1.5, 800);
        /// Listing the states.
        pub const ENUMERATE: Allowance = allow(1.5, 400);
        /// Iteration, beside them.
        pub const ITERATE: Allowance = allow(1.0, 100);
        /// Listing the states of any other game with a runner. It mostly gives up at once.
        pub const MINOR_ENUMERATE: Allowance = allow(0.4, 400);
        /// For each of the other engines in any other game with a runner.
        pub const MINOR: Allowance = allow(0.4, 200);
    }

    /// For a game that asks whether all runs end.
    pub mod termination {
        use super::{Allowance, allow};

        /// That they do.
        pub const RANK: Allowance = allow(8.0, 600);
        /// That one does not.
        pub const EXPLORE: Allowance = allow(6.0, 600);
    }

    /// For each side of any other game. From `UNFOLD` on, for termination too.
    pub mod general {
        use super::{Allowance, allow};

        /// Ranking functions.
        pub const RANK: Allowance = allow(1.0, 100);
        /// Single plays.
        pub const EXPLORE: Allowance = allow(0.5, 100);
        /// Short derivations, in the part of the game that is clauses.
        pub const UNFOLD: Allowance = allow(0.3, 100);
        /// Spacer on that part.
        pub const SPACER: Allowance = allow(0.5, 300);
        /// Invariants of that part, in each direction.
        pub const HOUDINI: Allowance = allow(0.2, 100);
        /// Synthesis.
        pub const CEGIS: Allowance = allow(0.5, 300);
    }

    /// The check of a proof may take four fifths of the time that is left, but at least this. One that rests on
    /// an inexact reading gets no more.
    pub const SHORTEST_CHECK: Work = Work(3000);
    /// What it may take where there is no time limit, or the clock must not matter.
    pub const LONGEST_CHECK: Work = Work(120_000);

    /// Trimming a proof may cost one part in so many of the work that was spent on the search.
    pub const TRIM_PARTS: u64 = 16;
    /// It may always cost this much.
    pub const LEAST_TRIM: Work = Work(4);
    /// The limit of one of its queries.
    pub const TRIM_QUERY: Work = Work(100);
    /// An obligation whose callees have more pieces than this is not asked which of them it uses.
    pub const MOST_TRIM_CANDIDATES: usize = 100;

    /// What the search for false pieces may cost after a rejection.
    pub const AUDIT: Work = Work(10_000);
    /// The limit of one of its queries.
    pub const AUDIT_QUERY: Work = Work(1000);
    /// How often evictions make all jobs start afresh. A faulty engine may record its piece again.
    pub const MOST_RESTARTS: usize = 3;

    /// The most pieces that one side carries to the next query. More would let a long session grow.
    pub const MOST_CARRIED_PIECES: usize = 48;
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

/// For `strategy`.
pub mod strategy {
    use crate::base::Work;

    /// Calls in all bodies together, above which the engine gives up.
    pub const MOST_CALLS: usize = 600;
    /// The size of a region of the ledger that is put into guards.
    pub const LARGEST_REGION: usize = 200;
    /// Cubes into which one guard is split.
    pub const MOST_CASES: usize = 32;

    /// Strategies tried at effort zero. Each further level has twice as many.
    pub const FIRST_TRIES: usize = 32;
    /// The last level of effort.
    pub const HIGHEST_EFFORT: usize = 8;
    /// How often invariants that exclude the bad states are added before ranking gets its last try.
    pub const MOST_STRENGTHENINGS: usize = 3;
    /// For each Horn solver at effort zero. It doubles with each level.
    pub const FIRST_HORN_BUDGET: Work = Work(100);
    /// States in a play that unrolling finds at effort zero.
    pub const FIRST_UNROLLING: usize = 6;
    /// Further states for each level of effort.
    pub const UNROLLING_PER_EFFORT: usize = 2;
    /// Edges in a lasso's turn beyond one for each node, at effort zero. Each level adds one.
    pub const FIRST_EXTRA_LASSO_EDGES: usize = 2;
    /// Ways of splitting that ranking tries at effort zero. Each level adds one.
    pub const FIRST_RANKING_REFINEMENTS: usize = 3;

    /// A real may be picked midway between any two of this many bounds.
    pub const MOST_PAIRED_BOUNDS: usize = 24;
    /// What is added to a bound or a variable to make a candidate value, in the order of preference.
    pub const VALUE_OFFSETS: [i64; 3] = [0, 1, -1];

    /// The weight, as a separator, of a test in the choice point's own body.
    pub const WEIGHT_OF_OWN_TEST: usize = 200;
    /// The weight of the sign of a variable.
    pub const WEIGHT_OF_SIGN: usize = 100;
    /// The weight of a test in a body that is called next.
    pub const WEIGHT_OF_NEXT_TEST: usize = 55;
    /// The weight of an atom from a lost play.
    pub const WEIGHT_OF_LOST_PLAY: usize = 50;
    /// The weight of a bound at the value in one state, and of a Boolean variable.
    pub const WEIGHT_OF_SINGLE_STATE: usize = 1;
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

    /// The search for a lasso ends once the run has come back to a claim so often.
    pub const MOST_RETURNS: usize = 500;
    /// It also ends after this much work,
    pub const LASSO_SEARCH: Work = Work(10);
    /// but not before so many returns,
    pub const FEWEST_RETURNS: usize = 24;
    /// unless a number has more bits than this.
    pub const LARGEST_NUMBER_BITS: u64 = 256;

    /// For each step of a run or a derivation, what may be spent on finding a shorter one.
    pub const SHORTENING_PER_STEP: Work = Work(20);
    /// The most that is spent on one.
    pub const MOST_SHORTENING: Work = Work(1500);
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

/// For `bmc`.
pub mod bmc {
    use crate::base::Work;

    /// The most steps.
    pub const DEEPEST: usize = 500;
    /// One more depth is skipped for every so many steps.
    pub const STEPS_PER_SKIP: usize = 4;
    /// A query is given up after this much for each step.
    pub const QUERY_PER_STEP: Work = Work(60);
    /// For asking whether a lasso can do without its shifts.
    pub const TIDYING: Work = Work(100);
    /// A larger conditional number must stay the same in every turn.
    pub const LARGEST_SHIFTED_CONDITIONAL: usize = 200;

    /// The most steps in a leg of a walk, at first.
    pub const FIRST_REACH: usize = 24;
    /// A query for a leg is given up after this much for each step.
    pub const LEG_QUERY_PER_STEP: Work = Work(30);
    /// A walk with so many legs starts again.
    pub const MOST_LEGS: usize = 400;
    /// The most legs in a cycle.
    pub const LONGEST_PERIOD: usize = 12;
    /// How many cycles that have not yet repeated are tried after a leg.
    pub const MOST_CLOSINGS: usize = 2;
    /// For one query about a cycle.
    pub const CLOSING_QUERY: Work = Work(300);
    /// Along how many turns a recurrent set is sought.
    pub const RECURRENT_TURNS: usize = 4;
    /// The most comparisons in one.
    pub const LARGEST_RECURRENT_SET: usize = 80;
}

/// For `induction`.
pub mod induction {
    use crate::base::Work;

    /// The greatest k.
    pub const DEEPEST: usize = 100;
    /// The same without invariants.
    pub const DEEPEST_BARE: usize = 10;
    /// The greatest k for which lemmas are sought.
    pub const DEEPEST_LEMMA: usize = 6;
    /// For one query about them.
    pub const LEMMA_QUERY: Work = Work(300);
    /// At this k, PDR is asked for further candidates,
    pub const DEPTH_FOR_PDR: usize = 6;
    /// and gets so much.
    pub const PDR: Work = Work(400);
}

/// For `liveness`.
pub mod liveness {
    use crate::base::Work;

    /// For abstract interpretation before it starts.
    pub const ANALYSIS: Work = Work(150);
    /// For each question to PDR, at first.
    pub const FIRST_PATIENCE: Work = Work(300);
    /// How many random steps are tried at the first impasse.
    pub const SIMULATED_STEPS: usize = 1500;
    /// The most conditions of a conjecture.
    pub const CONJECTURE_WIDTH: usize = 6;
    /// The most candidates for a rank.
    pub const MOST_CANDIDATES: usize = 1000;
    /// The most components of a measure.
    pub const LONGEST_MEASURE: usize = 400;
    /// How many steps are kept to test candidates on.
    pub const MOST_SAMPLES: usize = 200;
    /// A real rank may drop by this part of the finest constant.
    pub const MAGNIFICATION: i64 = 16;
}

/// For `enumerate`.
pub mod enumerate {
    /// The most states.
    pub const MOST_STATES: usize = 20_000;
    /// The most successors of one.
    pub const MOST_SUCCESSORS: usize = 256;
    /// How many cases may be tried for each of those.
    pub const SPLITS_PER_SOLUTION: usize = 8;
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
