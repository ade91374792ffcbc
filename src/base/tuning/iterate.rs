//! For the engine `iterate`. What is said of the second pass doubles with each later one.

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
