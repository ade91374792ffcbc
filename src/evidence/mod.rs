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
mod flaw;
mod oracle;
mod plain;
mod play;
mod repeated;
mod replay;
mod restrict;
mod run;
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
pub use plain::Simplifier;
pub use repeated::Repeated;
pub use replay::Step;
pub use run::{End, Run, Transition, run};
pub use slips::{Slip, slips};
pub use strategy::{Decision, Options, Strategy, has_decisions, strategy};
pub use system_slips::system_slips;
pub use trace::{Ending, Trace, trace};

use crate::base::{Halt, Stop};
use crate::kernel::{self, Method, Verdict};
use crate::logic::Problem;
use crate::portfolio::{Engine, Settings, Solver};
use crate::smt::Solvers;
use std::sync::Arc;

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
        let engines = Engine::ALL.into_iter().filter(|engine| ![Engine::Equational, Engine::Strategy].contains(engine));
        let settings = Settings { engines: engines.collect(), ..self.settings.clone() };
        let outcome = Solver::new(self.solvers.clone()).check(problem, &settings, self.stop);
        outcome.answer.or_else(|_| self.stop.check().and(Err(lacking("no proof by claims was found"))))
    }

    /// The verdict itself, unless its witness is equational and so holds no strategy.
    pub fn playable(&self, verdict: &Verdict) -> Result<Verdict, Halt> {
        match verdict.witness().method {
            Method::Equational { .. } => self.solve(&Arc::<kernel::Problem>::clone(verdict.problem()).into()),
            _ => Ok(verdict.clone()),
        }
    }
}

fn lacking(why: &str) -> Halt {
    Halt::GaveUp(why.into())
}
