//! A SAT solver in this process, for questions about Booleans, bit-vectors and small integers.
//!
//! `blast` turns terms into the gates of `circuit`, by way of `words` and `integers`, and `cnf` hands the gates to the
//! `batsat` crate. At the first question that this cannot answer, an SMT solver takes over with all the assertions.

mod blast;
mod circuit;
mod cnf;
mod finite;
mod integers;
#[cfg(test)]
mod tests;
mod words;

pub use circuit::{Bit, Circuit};
pub use cnf::Cnf;
pub use finite::are_finite;

use super::{Incremental, Profile, Smt, Solvers};
use crate::base::{Halt, Stop};
use crate::logic::{Kind, Map, Model, Term};
use blast::Blaster;

/// So many rounds of lemmas about integers are allowed, and one more for each question. Finite ranges seldom need more.
const SPARE_REFINEMENTS: usize = 300;
/// From this round on, a model counts if it satisfies the formulas, whatever it says of comparisons that they do not need.
const FIRST_EVALUATED_ROUND: usize = 3;

pub struct Sat {
    backend: Backend,
    assertions: Vec<Term>,
    stop: Stop,
    solvers: Solvers,
    if_linear: Profile,
}

enum Backend {
    Bits(Box<Bits>),
    Smt(Box<Smt>),
}

#[derive(Default)]
struct Bits {
    blaster: Blaster,
    cnf: Cnf,
    /// How many of the assertions have their gates.
    blasted: usize,
    questions: usize,
    refinements: usize,
    /// The last question's assumptions.
    assumed: Vec<Bit>,
    /// The inputs that switch on those of them that are clauses.
    switches: Map<Term, Bit>,
    /// The answer to the last question, until the assertions change.
    answer: Option<bool>,
}

impl Sat {
    /// `if_linear` is for the SMT solver that may take over.
    pub fn new(solvers: &Solvers, if_linear: Profile, stop: &Stop) -> Sat {
        let (solvers, stop) = (solvers.clone(), stop.clone());
        Sat { backend: Backend::Bits(Box::default()), assertions: Vec::new(), stop, solvers, if_linear }
    }

    fn hand_over(&mut self, assumptions: &[Term]) -> Result<(), Halt> {
        log::debug!("an SMT solver takes over from the SAT solver");
        let formulas = Vec::from_iter(self.assertions.iter().chain(assumptions));
        let mut smt = self.solvers.lease_for(&formulas, self.if_linear, &self.stop)?;
        self.assertions.drain(..).for_each(|assertion| smt.assert(&assertion));
        self.backend = Backend::Smt(Box::new(smt));
        Ok(())
    }
}

impl Incremental for Sat {
    fn assert(&mut self, formula: &Term) {
        match &mut self.backend {
            Backend::Smt(smt) => smt.assert(formula),
            Backend::Bits(bits) => {
                bits.answer = None;
                self.assertions.push(formula.clone());
            }
        }
    }

    fn check_assuming(&mut self, assumptions: &[Term]) -> Result<bool, Halt> {
        let bits = match &mut self.backend {
            Backend::Smt(smt) => return smt.check_assuming(assumptions),
            Backend::Bits(bits) => bits,
        };
        bits.answer = None;
        self.stop.check()?;
        bits.answer = bits.check(&self.assertions, assumptions, &self.stop)?;
        if let Some(answer) = bits.answer {
            return Ok(answer);
        }
        self.hand_over(assumptions)?;
        self.check_assuming(assumptions)
    }

    fn core(&mut self) -> Result<Vec<usize>, Halt> {
        match &mut self.backend {
            Backend::Smt(smt) => smt.core(),
            Backend::Bits(bits) if bits.answer == Some(false) => Ok(bits.cnf.core(&bits.assumed)),
            Backend::Bits(_) => Err(Halt::Failed("a core must follow `unsat` directly".into())),
        }
    }

    fn model(&mut self, vars: &[Term]) -> Result<Model, Halt> {
        match &mut self.backend {
            Backend::Smt(smt) => smt.model(vars),
            Backend::Bits(bits) if bits.answer == Some(true) => {
                Ok(vars.iter().map(|var| (var.clone(), bits.blaster.value(var, &bits.cnf))).collect())
            }
            Backend::Bits(_) => Err(Halt::Failed("a model must follow `sat` directly".into())),
        }
    }

    fn resume(&mut self, stop: &Stop) {
        self.stop = stop.clone();
        if let Backend::Smt(smt) = &mut self.backend {
            smt.resume(stop);
        }
    }
}

impl Bits {
    /// `None` if the question is one for an SMT solver.
    fn check(&mut self, assertions: &[Term], assumptions: &[Term], stop: &Stop) -> Result<Option<bool>, Halt> {
        while let Some(assertion) = assertions.get(self.blasted) {
            stop.check()?;
            let Some(()) = self.blaster.assert(assertion) else { return Ok(None) };
            self.blasted += 1;
        }
        let Some(()) = self.assume(assumptions) else { return Ok(None) };
        self.questions += 1;
        for round in 0..=(SPARE_REFINEMENTS + self.questions).saturating_sub(self.refinements) {
            if !self.cnf.solve(&mut self.blaster.circuit, &self.assumed, stop)? {
                return Ok(Some(false));
            }
            let violations = self.blaster.integers.violations(&self.cnf);
            if violations.is_empty() || round >= FIRST_EVALUATED_ROUND && self.satisfies(assertions, assumptions) {
                return Ok(Some(true));
            }
            for violation in violations {
                self.blaster.integers.exclude(violation, &mut self.blaster.circuit);
            }
            self.refinements += 1;
            stop.check()?;
        }
        Ok(None)
    }

    /// PDR assumes a new clause in nearly every question. So a clause gets a switch, which is turned off for good as soon as
    /// a question does without it, and the solver can drop the clause.
    fn assume(&mut self, assumptions: &[Term]) -> Option<()> {
        let mut earlier = std::mem::take(&mut self.switches);
        self.assumed.clear();
        for assumption in assumptions {
            let bit = if is_clause(assumption) {
                let known = earlier.swap_remove(assumption).or_else(|| self.switches.get(assumption).copied());
                let switch = known.or_else(|| self.new_switch(assumption))?;
                self.switches.insert(assumption.clone(), switch);
                switch
            } else {
                self.blaster.bit(assumption)?
            };
            self.assumed.push(bit);
        }
        earlier.into_values().for_each(|switch| self.blaster.circuit.require([!switch]));
        Some(())
    }

    fn new_switch(&mut self, clause: &Term) -> Option<Bit> {
        let switch = self.blaster.circuit.input();
        self.blaster.assert_unless(!switch, clause).map(|()| switch)
    }

    /// Whether the solver's model does.
    fn satisfies(&self, assertions: &[Term], assumptions: &[Term]) -> bool {
        let model = self.blaster.model(&self.cnf);
        let mut values = model.evaluator();
        assumptions.iter().chain(assertions).all(|formula| values.truth(formula) == Some(true))
    }
}

fn is_clause(formula: &Term) -> bool {
    match formula.kind() {
        Kind::Not(inner) => matches!(inner.kind(), Kind::And(_)),
        kind => matches!(kind, Kind::Or(_)),
    }
}
