//! A sort that munu lacks gives one error. Later commands that fail for the same sort are skipped.

use super::{Context, Step};
use crate::formats::{Asked, Question};
use crate::kernel::{Map, Problem, Term};
use crate::syntax::{Error, Sexpr};

impl Context {
    /// What becomes of a command that has failed. One that is skipped counts as a refused assertion would.
    pub(super) fn after_failure(&mut self, command: &Sexpr, error: Error) -> Result<Step, Error> {
        if self.refusals.repeats_dialect(command) {
            return Ok(Step::Skipped);
        }
        let (Some(sort), Some((name, args))) = (&error.lacking_sort, command.application()) else { return Err(error) };
        let was_reported = self.env.lacking_sort(sort).is_some();
        self.env.refuse(sort, sort);
        introduced_names(name, args).into_iter().for_each(|introduced| self.env.refuse(introduced, sort));
        let unanswerable = |asked| {
            let question = Question::new(Problem::closed(Map::default(), Term::bool(true)), asked);
            Ok(Step::Asks(Box::new(Question { lacks_assertion: true, ..question })))
        };
        match name {
            _ if !was_reported || self.forgives_refusals => Err(error),
            "check-valid" | "check-property" => unanswerable(Asked::Validity),
            "check-inductive" => unanswerable(Asked::Inductiveness),
            "check-sat-assuming" => unanswerable(Asked::Satisfiability),
            "query" => unanswerable(Asked::Derivability),
            "find-bounds" | "suggest" => Err(error),
            _ => Ok(Step::Skipped),
        }
    }
}

/// The names that the command would have declared or defined, and perhaps some more.
fn introduced_names<'e>(command: &str, args: &'e [Sexpr]) -> Vec<&'e str> {
    let naming: Vec<&Sexpr> = match command {
        "declare-datatype" | "declare-datatypes" => args.iter().collect(),
        "assert-equation" | "define-view" => args.iter().skip(1).take(1).collect(),
        "define-action" | "define-invariant" => Vec::new(),
        _ if command.starts_with("declare-") || command.starts_with("define-") => args.iter().take(1).collect(),
        _ => Vec::new(),
    };
    naming.into_iter().flat_map(Sexpr::parts).filter_map(Sexpr::symbol).collect()
}
