//! Tells a solver of the datatypes and folds that the search's terms use.

use crate::formats::define_folds;
use crate::kernel::graph::closure;
use crate::kernel::{Naming, Numbering, Spelling, declare_sorts};
use crate::logic::{Fold, Set, Sort, Term};

/// What a solver has been told, in order.
#[derive(Default)]
pub struct Declared {
    pub sorts: Set<Sort>,
    pub folds: Set<Fold>,
}

impl Declared {
    /// The commands for what the terms need and is new.
    ///
    /// Unlike the kernel, the search gives folds their definitions, so that its models are true ones. One without
    /// equations is an arbitrary function.
    pub fn add<'a>(&mut self, terms: impl IntoIterator<Item = &'a Term> + Clone) -> String {
        let applied = terms.clone().into_iter().flat_map(Term::folds);
        let folds = Vec::from_iter(closure(applied, Fold::callees).into_iter().filter(|&fold| self.folds.insert(fold)));
        let unfolded = folds.iter().filter_map(|fold| fold.unfolded(&fold.params));
        let in_folds =
            unfolded.chain(folds.iter().flat_map(|fold| fold.params.clone())).flat_map(|term| term.theory_sorts());
        let sorts = declare_sorts(Term::theory_sorts(terms).into_iter().chain(in_folds), &mut self.sorts);
        let (defined, arbitrary): (Vec<Fold>, Vec<Fold>) = folds.iter().partition(|fold| fold.recursion().is_some());
        let declaration = |fold: Fold| {
            let params = Sort::list(fold.params.iter().map(|param| param.sort()), Spelling::Solver);
            format!(
                "(declare-fun {} ({params}) {})",
                Numbering::default().fold(fold),
                fold.result.text(Spelling::Solver)
            )
        };
        sorts
            + &String::from_iter(arbitrary.into_iter().map(declaration))
            + &define_folds(&defined, &mut Numbering::default()).concat()
    }
}
