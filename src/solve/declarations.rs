//! Tells a solver of the datatypes and folds that the search's terms use.

use crate::formats::define_folds;
use crate::kernel::graph::closure;
use crate::kernel::{Numbering, declare_sorts};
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
    /// Unlike the kernel, the search gives folds their definitions, so that its models are true ones.
    pub fn add<'a>(&mut self, terms: impl IntoIterator<Item = &'a Term> + Clone) -> String {
        let applied = terms.clone().into_iter().flat_map(Term::folds);
        let folds = Vec::from_iter(closure(applied, Fold::callees).into_iter().filter(|&fold| self.folds.insert(fold)));
        let unfolded = folds.iter().filter_map(|fold| fold.unfolded(&fold.params));
        let in_folds =
            unfolded.chain(folds.iter().flat_map(|fold| fold.params.clone())).flat_map(|term| term.theory_sorts());
        let sorts = declare_sorts(Term::theory_sorts(terms).into_iter().chain(in_folds), &mut self.sorts);
        sorts + &define_folds(&folds, &mut Numbering::default()).concat()
    }
}
