//! Witnesses as text, in the names that `munu convert` gives, which are nearly always the user's.

mod print;
mod read;

pub use print::text;
pub(super) use read::claim;
pub use read::read;

use super::Names;
use crate::kernel::{Problem, Set, Term};

/// The variables that a `value` entry can name, each with its name in a converted script: the
/// constants, and the leading variables of the query that have no namesake before them.
fn valued_variables(problem: &Problem) -> Vec<(String, Term)> {
    let mut names = Names::of(problem);
    let constants = problem.constants.iter().map(|constant| (constant.name().to_owned(), constant.clone()));
    let leading = problem.leading_foralls().0.into_iter().map(|var| (names.take(var.name()), var));
    let mut seen = Set::default();
    constants.chain(leading).filter(|(_, var)| seen.insert(var.name().to_owned())).collect()
}
