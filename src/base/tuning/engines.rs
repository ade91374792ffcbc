//! For what a single engine does itself.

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

    /// The most steps in a random run.
    pub const LONGEST_RANDOM_RUN: usize = 200;
    /// The most in one of its legs.
    pub const LONGEST_RANDOM_LEG: usize = 24;
    /// A run draws its unbounded numbers from a range that has one of these widths.
    pub const SPREADS: [i64; 3] = [8, 32, 128];
    /// After so many runs it gives up.
    pub const MOST_RANDOM_RUNS: usize = 20_000;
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

/// For `direct`.
pub mod direct {
    use crate::base::Work;

    /// For asking whether the prover always has a move, by the size of that formula.
    pub const QUERY_PER_THOUSAND_NODES: Work = Work(60);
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
