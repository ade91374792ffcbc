//! The one interface through which PDR and the unrollers ask their questions.

use super::sat::{Sat, are_finite};
use super::{Profile, Smt, Solvers};
use crate::base::{Halt, Stop};
use crate::logic::{Model, Term};

/// A solver whose assertions only grow. It may be kept from one slice to the next, with all that it has learnt.
pub trait Incremental: Send {
    fn assert(&mut self, formula: &Term);

    /// Whether the assertions are satisfiable together with these formulas.
    fn check_assuming(&mut self, assumptions: &[Term]) -> Result<bool, Halt>;

    /// Right after `unsat`: the indices, ascending, of assumptions that suffice for it.
    fn core(&mut self) -> Result<Vec<usize>, Halt>;

    /// Right after `sat`: values of the variables.
    fn model(&mut self, vars: &[Term]) -> Result<Model, Halt>;

    /// Later questions end when this stop fires.
    fn resume(&mut self, stop: &Stop);
}

impl Solvers {
    /// One that suits many questions about formulas like these. `if_linear` is for an SMT solver and linear arithmetic.
    pub fn incremental(&self, like: &[&Term], if_linear: Profile, stop: &Stop) -> Result<Box<dyn Incremental>, Halt> {
        if are_finite(like) {
            return Ok(Box::new(Sat::new(self, if_linear, stop)));
        }
        Ok(Box::new(self.lease_for(like, if_linear, stop)?))
    }

    /// An SMT solver, chosen in the same way.
    pub fn lease_for(&self, like: &[&Term], if_linear: Profile, stop: &Stop) -> Result<Smt, Halt> {
        let is_linear =
            like.iter().all(|each| !each.is_nonlinear() && !each.has_theory() && !each.may_be_unspecified());
        Ok(self.lease(stop)?.with_profile(if is_linear { if_linear } else { Profile::General }))
    }
}

impl Incremental for Smt {
    fn assert(&mut self, formula: &Term) {
        Smt::assert(self, formula);
    }

    fn check_assuming(&mut self, assumptions: &[Term]) -> Result<bool, Halt> {
        Smt::check_assuming(self, assumptions)
    }

    fn core(&mut self) -> Result<Vec<usize>, Halt> {
        Smt::core(self)
    }

    fn model(&mut self, vars: &[Term]) -> Result<Model, Halt> {
        Smt::model(self, vars)
    }

    fn resume(&mut self, stop: &Stop) {
        Smt::resume(self, stop);
    }
}
