//! Solves plain Horn clauses with z3's Spacer.
//!
//! Each attempt is a script for a process of its own, and cannot be resumed. Spacer's own inlining
//! and slicing are off unless an attempt asks for them, since they leave quantifiers in models and gaps in refutations.

mod reply;
mod script;
pub(super) mod search;
#[cfg(test)]
mod tests;

use crate::base::{Halt, Stop};
use crate::logic::Term;
use crate::model::clauses::{Clauses, Fact, PerRelation};
use crate::solve::Solvers;

/// One way to run Spacer.
#[derive(Clone, Copy, Debug, Default)]
pub struct SpacerOptions {
    /// Global guidance, which curbs diverging lemmas.
    pub global: bool,
    /// Whether it reads linear clauses from the goal to the facts.
    pub reversed: bool,
    /// Whether z3 first transforms the clauses. Only a solution is then of use.
    pub transformed: bool,
    pub seed: u64,
}

/// About the clauses as they were given, whatever the options.
#[derive(Clone, Debug)]
pub enum HornAnswer {
    /// A formula for each relation, under which all clauses hold.
    Solution(PerRelation<Term>),
    /// Facts that lead to the goal. Premises come before their conclusions.
    Derivation(Vec<Fact>),
}

/// The answer of the first attempt in which Spacer neither fails nor gives up. `None` if there is no
/// such attempt, or the solver is not z3. Its only error is that the stop fired.
pub fn solve(
    clauses: &Clauses,
    attempts: &[SpacerOptions],
    solvers: &Solvers,
    stop: &Stop,
) -> Result<Option<HornAnswer>, Halt> {
    if !solvers.is_z3() {
        return Ok(None);
    }
    for &options in attempts {
        log::debug!("spacer, {options:?}");
        let reversed = options.reversed.then(|| clauses.reversed()).flatten();
        let asked = reversed.as_ref().unwrap_or(clauses);
        let answer = match solvers.run_script(stop, &script::write(asked, options)) {
            Ok(replies) => reply::read(&replies, asked),
            Err(Halt::Stopped) => return Err(Halt::Stopped),
            Err(_) => None,
        };
        let has_gaps = |answer: &HornAnswer| options.transformed && matches!(answer, HornAnswer::Derivation(_));
        if let Some(answer) = answer.filter(|answer| !has_gaps(answer)) {
            return Ok(Some(if reversed.is_some() { answer.reversed() } else { answer }));
        }
    }
    Ok(None)
}

impl HornAnswer {
    /// The same for the reversed clauses: what the goal never needs may hold, and a path is read backwards.
    fn reversed(self) -> HornAnswer {
        match self {
            HornAnswer::Solution(solution) => HornAnswer::Solution(solution.iter().map(Term::negated).collect()),
            HornAnswer::Derivation(facts) => HornAnswer::Derivation(facts.into_iter().rev().collect()),
        }
    }
}
