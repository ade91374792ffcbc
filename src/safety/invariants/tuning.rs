//! The constants that steer this search. None of them can change a verdict.

use crate::base::Work;

/// By what a relation's states are split into cells. Up to `Parities`, each adds to those before it.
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
    /// As `Control`, and by how each two numbers compare.
    Orders,
    /// As `Control`, and by where each pivot lies among the numbers that it meets and their bounds.
    Segments,
    /// As `Control`, by where the pivot lies on a loop's walk, and by the goal's tests of the elements there.
    Elements,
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
pub const OBSERVED_PRECISIONS: [Precision; 10] = [
    precision(Partitioning::None, Templates::Intervals, false, 0),
    precision(Partitioning::Segments, Templates::Intervals, false, 0),
    precision(Partitioning::Control, Templates::Intervals, false, 0),
    precision(Partitioning::Elements, Templates::Intervals, false, 0),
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
/// How many tests of array elements split a relation.
pub const MOST_ELEMENT_TESTS: usize = 3;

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
