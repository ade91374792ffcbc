//! Guesses which of the kernel's tactics decides an obligation soonest. A poor guess costs only time.

use crate::kernel::{Kind, Op, Sort, Tactic, Term};

/// From so many reads of named cells on, they are read through the stores before the search.
const FEWEST_CELLS: usize = 16;
/// From so many rows on, a table of values is decided row by row.
const FEWEST_TABLE_ROWS: usize = 64;
/// From so many tests on, a decision diagram is decided state by state.
const FEWEST_DIAGRAM_TESTS: usize = 64;

/// From this width on, z3 is slow on conversions from integers.
const NARROWEST_CONVERSION: u32 = 128;

pub(super) fn first_tactic(formula: &Term) -> Option<Tactic> {
    match () {
        _ if formula.has_quantifiers() => None,
        _ if formula.count(is_named_cell) >= FEWEST_CELLS => Some(Tactic::Cells),
        _ if has_diagram(formula) => Some(Tactic::States),
        _ if has_table(formula) => Some(Tactic::Rows),
        _ if formula.count(is_product_of_words) > 1 => Some(Tactic::Equalities),
        _ if formula.count(is_wide_conversion) > 0 => Some(Tactic::Conditionals),
        _ => None,
    }
}

fn is_wide_conversion(term: &Term) -> bool {
    matches!(term.kind(), Kind::Apply(Op::ToBits(width), _) if *width >= NARROWEST_CONVERSION) && term.has_variables()
}

/// Whether it reads an array at a member of an enumeration.
fn is_named_cell(term: &Term) -> bool {
    let is_member = |index: &Term| matches!(index.kind(), Kind::Apply(Op::Construct(_), fields) if fields.is_empty());
    matches!(term.kind(), Kind::Apply(Op::Select, args) if is_member(&args[1]))
}

/// Whether it holds a large decision diagram, and has no variable but integers and Booleans.
fn has_diagram(formula: &Term) -> bool {
    let is_discrete = !formula.has_theory() && formula.count(|term| term.sort() == Sort::Real) == 0;
    is_discrete && formula.count(is_test_of_diagram) >= FEWEST_DIAGRAM_TESTS
}

/// Whether it chooses between a further choice and a numeral, or between two further choices.
fn is_test_of_diagram(term: &Term) -> bool {
    let is_choice = |branch: &Term| matches!(branch.kind(), Kind::Apply(Op::Ite, _));
    let is_branch = |branch: &Term| is_choice(branch) || matches!(branch.kind(), Kind::Number(..));
    let branches = if is_choice(term) { &term.children()[1..] } else { &[] };
    term.sort() == Sort::Int && branches.iter().any(is_choice) && branches.iter().all(is_branch)
}

fn is_product_of_words(term: &Term) -> bool {
    use Op::{BvMul, BvSdiv, BvSmod, BvSrem, BvUdiv, BvUrem};
    matches!(term.kind(), Kind::Apply(BvMul | BvUdiv | BvUrem | BvSdiv | BvSrem | BvSmod, _)) && term.has_variables()
}

/// Whether a long junction lists cases by values, as the facts of a relation do. z3's search is quadratic in them.
fn has_table(formula: &Term) -> bool {
    let is_cell = |term: &Term| match term.kind() {
        Kind::Apply(Op::Equal, sides) => sides.iter().any(|side| !side.has_variables()),
        _ => !term.has_variables(),
    };
    let is_row = |term: &&Term| match term.kind() {
        _ if !term.has_variables() => false,
        Kind::Apply(Op::And, cells) => cells.iter().all(is_cell),
        _ => is_cell(term),
    };
    let mut found = false;
    Term::walk([formula], |term| {
        let negated = term.children().iter().filter(|part| matches!(part.kind(), Kind::Apply(Op::Not, _)));
        let rows = match term.kind() {
            Kind::Apply(Op::Or, cases) => cases.iter().filter(is_row).count(),
            Kind::Apply(Op::And, _) => negated.flat_map(Term::children).filter(is_row).count(),
            _ => 0,
        };
        found |= rows >= FEWEST_TABLE_ROWS;
        !found && term.has_variables() && term.size() > FEWEST_TABLE_ROWS
    });
    found
}
