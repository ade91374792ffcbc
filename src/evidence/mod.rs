//! What people and callers read, in their own terms: runs, derivations, strategies and controllers.
//!
//! A checked witness is the winner's strategy, so one extractor serves all engines. `play` reads the witness's
//! choices and plays them. `replay` then holds the result against the user's own equations or clauses, and shortens
//! it. Nothing here runs unless it is asked for.
//!
//! Where there is no such evidence, the error is a [`Halt::GaveUp`] that says why.

mod call;
mod controller;
mod derivation;
mod duel;
mod example;
mod fills;
mod flaw;
mod oracle;
mod play;
mod repeated;
mod replay;
mod restrict;
mod run;
mod simplifier;
mod simulation;
mod slips;
mod strategy;
mod system_slips;
pub mod text;
mod trace;

pub use call::{Call, Inference};
pub use controller::{Language, controller};
pub use derivation::{Derivation, derivation};
pub use duel::{Duel, Event, Prompt};
pub use example::example;
pub use flaw::{Fault, Flaw, flaw_of_suggestions, flaw_of_witness};
pub use repeated::Repeated;
pub use replay::Step;
pub use run::{End, Run, Transition, breaking_step, run};
pub use simplifier::Simplifier;
pub use simulation::{Offer, Simulation};
pub use slips::{Slip, slips};
pub use strategy::{Decision, Options, Strategy, has_decisions, strategy};
pub use system_slips::system_slips;
pub use trace::{Ending, Subject, Trace, trace};

use crate::base::{Halt, Stop, Work};
use crate::kernel::{self, Method, Verdict};
use crate::logic::{Problem, Sort, Term, raise};
use crate::portfolio::{Engine, Settings, Solver};
use crate::solve::Solvers;
use std::sync::Arc;

/// A run or a derivation with no more steps is listed in full. `protocol-spec.md` promises this number.
const MOST_LISTED: usize = 10_000;
/// A play that cannot be folded is given up after so many rounds.
const MOST_VISITS: usize = 100_000;
/// For the trace, the derivation or the strategy in an explanation, and for finding a flaw.
pub const EXPLAINING: Work = Work(5000);
/// For looking for one kind of slip.
const SLIP: Work = Work(300);

/// What it takes to ask further questions.
#[derive(Clone, Copy)]
pub struct Means<'a> {
    pub solvers: &'a Solvers,
    pub settings: &'a Settings,
    pub stop: &'a Stop,
}

impl Means<'_> {
    /// A verdict by claims, from a search that leaves the session's ledger alone.
    pub fn solve(&self, problem: &Problem) -> Result<Verdict, Halt> {
        let engines = <Engine as strum::VariantArray>::VARIANTS
            .iter()
            .copied()
            .filter(|engine| ![Engine::Equational, Engine::Strategy].contains(engine));
        let settings = Settings { engines: engines.collect(), ..self.settings.clone() };
        let outcome = Solver::new(self.solvers.clone()).check(problem, &settings, self.stop);
        outcome.answer.or_else(|_| self.stop.check().and(Err(lacking("no proof by claims was found"))))
    }

    /// The same within the small budget for a slip.
    fn solve_briefly(&self, problem: kernel::Problem) -> Option<Verdict> {
        Means { stop: &self.stop.with_budget(SLIP), ..*self }.solve(&Arc::new(problem).into()).ok()
    }

    /// The verdict itself, unless its witness is equational and so holds no strategy.
    pub fn playable(&self, verdict: &Verdict) -> Result<Verdict, Halt> {
        match verdict.witness().method {
            Method::Equational { .. } => self.solve(&Arc::<kernel::Problem>::clone(verdict.problem()).into()),
            _ => Ok(verdict.clone()),
        }
    }
}

/// The kernel's term of this sort. To the search a whole number is an `Int`, whatever it is the value of.
pub fn raised_to(term: &Term, sort: Sort) -> kernel::Term {
    raise(term).fitted(sort).expect("a term of the sort")
}

const NEEDS_MEMORY: &str = "the witness's choices need memory; (get-witness :choices) has them";
const NO_MOVE: &str = "the witness's choices have no move here";
const NO_TERMS: &str = "the witness was checked without terms for its choices";

pub fn lacking(why: &str) -> Halt {
    Halt::GaveUp(why.into())
}
