//! Evidence as s-expressions, each on one line. `protocol-spec.md` gives the forms.

mod derivation;
mod run;
mod strategy;
mod trace;
mod z3;

pub use derivation::derivation;
pub use run::run;
pub use strategy::strategy;
pub use trace::trace;
pub use z3::{answer, certificate, proof};

use super::{Call, raised_to};
use crate::formats::Names;
use crate::kernel::{self, Naming, Problem};
use crate::logic::{Literal, Sort, Term, raise};
use crate::syntax::quote_symbol;

/// Writes the search's terms with the user's names.
struct Writer<'a> {
    problem: &'a Problem,
    names: Names,
}

impl<'a> Writer<'a> {
    fn new(problem: &'a Problem) -> Writer<'a> {
        Writer { problem, names: Names::of(problem) }
    }

    fn term(&mut self, term: &Term, sort: Sort) -> String {
        raised_to(term, sort).to_smtlib(&mut self.names)
    }

    /// The arguments, each with its parameter.
    fn arguments(&mut self, call: &Call) -> Vec<(&'a kernel::Term, String)> {
        let params = self.problem.equation(call.literal).params.iter();
        params.zip(&call.args).map(|(param, arg)| (param, self.term(arg, param.sort()))).collect()
    }

    /// A relation of Horn clauses at its arguments.
    fn fact(&mut self, call: &Call) -> String {
        let name = quote_symbol(&self.problem.equation(call.literal).name);
        let args: String = self.arguments(call).into_iter().map(|(_, arg)| format!(" {arg}")).collect();
        if args.is_empty() { name.into() } else { format!("({name}{args})") }
    }

    fn literal(&self, literal: Literal) -> String {
        let name = self.names.predicate(literal.pred);
        if literal.positive { name } else { format!("(not {name})") }
    }

    /// Binds the variables while `write` runs, which gets their list.
    fn with_bound<T>(&mut self, vars: &[Term], write: impl FnOnce(&mut Self, String) -> T) -> T {
        let vars = Vec::from_iter(vars.iter().map(raise));
        let binders = Vec::from_iter(vars.iter().map(|var| format!("({} {})", self.names.bind(var), var.sort())));
        let result = write(self, format!("({})", binders.join(" ")));
        vars.iter().rev().for_each(|var| self.names.unbind(var));
        result
    }
}

fn form(head: &str, parts: impl IntoIterator<Item = String>) -> String {
    format!("({head}{})", parts.into_iter().map(|part| format!(" {part}")).collect::<String>())
}
