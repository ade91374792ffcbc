//! Witnesses as text, in the names that `munu convert` gives, which are nearly always the user's.

mod print;
mod read;

pub use print::text;
pub(super) use read::claim;
pub use read::{instance, read};

use super::Names;
use crate::kernel::{Problem, Set, Term, Vocabulary};
use crate::syntax::quote_symbol;

impl Vocabulary {
    /// `(sort Node 3)` for each sort of an instance.
    pub fn size_entries(&self) -> impl Iterator<Item = String> {
        self.sizes.iter().map(|(sort, size)| format!("(sort {} {size})", quote_symbol(&sort.name)))
    }

    /// Those with which a model or a trace begins. A sort that nothing rests on has one element.
    pub fn all_size_entries(&self) -> impl Iterator<Item = String> {
        self.size_entries().chain(self.sorts.iter().map(|sort| format!("(sort {} 1)", quote_symbol(&sort.name))))
    }
}

/// The variables that a `value` entry can name, each with its name in a converted script: the
/// constants, and the leading variables of the query that have no namesake before them.
fn valued_variables(problem: &Problem) -> Vec<(String, Term)> {
    let mut names = Names::of(problem);
    let constants = problem.constants.iter().map(|constant| (constant.name().to_owned(), constant.clone()));
    let leading = problem.leading_foralls().0.into_iter().map(|var| (names.take(var.name()), var));
    let mut seen = Set::default();
    constants.chain(leading).filter(|(_, var)| seen.insert(var.name().to_owned())).collect()
}
