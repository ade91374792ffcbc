//! Building and parsing problems.

use super::forms::{self, application, datatype, equation, symbol, term, without_mark};
use super::{Error, Sort, bad_input};
use crate::formats::script::Context;
use crate::formats::{Format, Question, to_script};
use crate::kernel::Fixpoint;
use crate::syntax::{Reader, Sexpr};

/// The declarations, equations and assumptions of a [`Session`](super::Session), without its SMT solver.
/// Formulas are written in SMT-LIB.
///
/// A call that fails changes nothing.
pub struct System(Context);

/// A system and a formula whose validity is asked.
#[derive(Clone, Debug)]
pub struct Query(pub(super) Question);

impl Default for System {
    fn default() -> System {
        let mut context = Context::default();
        context.forgives_refusals = true;
        System(context)
    }
}

impl System {
    /// A system with nothing in it.
    pub fn new() -> System {
        System::default()
    }

    /// The system that a script leaves behind. Its checks are not run.
    pub fn parse(script: &str) -> Result<System, Error> {
        let (mut system, mut commands) = (System::new(), Reader::new(without_mark(script).as_bytes()));
        while system.0.next_question(&mut commands).transpose().map_err(bad_input)?.is_some() {}
        Ok(system)
    }

    /// Declares a datatype by its sort parameters and its constructors, each with its selectors. Datatypes that hold
    /// each other, and recursive functions, are declared in the script for [`System::parse`].
    pub fn declare_datatype(
        &mut self,
        name: &str,
        params: &[&str],
        constructors: &[(&str, &[(&str, Sort)])],
    ) -> Result<(), Error> {
        self.execute("declare-datatype", datatype(name, params, constructors)?)
    }

    /// Declares a set of any size but zero. [`Sort::named`] refers to it.
    pub fn declare_sort(&mut self, name: &str) -> Result<(), Error> {
        self.execute("declare-sort", vec![symbol(name)?, term("0")?])
    }

    /// Declares an arbitrary function.
    pub fn declare_function(&mut self, name: &str, params: &[Sort], result: Sort) -> Result<(), Error> {
        self.execute("declare-fun", vec![symbol(name)?, forms::sorts(params)?, result.to_sexpr()?])
    }

    /// Declares an arbitrary value.
    pub fn declare_constant(&mut self, name: &str, sort: Sort) -> Result<(), Error> {
        self.execute("declare-const", vec![symbol(name)?, sort.to_sexpr()?])
    }

    /// Declares a predicate that an equation will define.
    pub fn declare_predicate(&mut self, name: &str, sorts: &[Sort]) -> Result<(), Error> {
        self.execute("declare-pred", vec![symbol(name)?, forms::sorts(sorts)?])
    }

    /// Defines a declared predicate. Earlier equations are outer to later ones.
    pub fn add_equation(
        &mut self,
        fixpoint: Fixpoint,
        name: &str,
        params: &[(&str, Sort)],
        body: &str,
    ) -> Result<(), Error> {
        self.execute("assert-equation", equation(fixpoint, name, params, body)?)
    }

    /// Adds an assumption for later queries.
    pub fn assume(&mut self, formula: &str) -> Result<(), Error> {
        self.execute("assert", vec![term(formula)?])
    }

    /// Asks whether the assumptions imply the formula, for all values of the constants.
    pub fn query(&self, formula: &str) -> Result<Query, Error> {
        self.0.check_valid(&term(formula)?).map(Query).map_err(bad_input)
    }

    fn execute(&mut self, command: &str, args: Vec<Sexpr>) -> Result<(), Error> {
        self.0.execute(&application(command, args)).map(drop).map_err(bad_input)
    }
}

impl Query {
    /// The first check of a script, or the problem of a `.hes` file or a transition system.
    ///
    /// It is valid just when munu would answer `valid`, `YES`, `Realizable`, `unsat` to `query`, or to `check-sat`
    /// `sat` for Horn clauses without constants and `unsat` otherwise.
    pub fn parse(text: &str) -> Result<Query, Error> {
        let text = without_mark(text);
        Format::of(text).read(text).map(Query).map_err(bad_input)
    }

    /// The script that `munu convert` would print. Witnesses are about this script.
    pub fn to_script(&self) -> String {
        to_script(&self.0.problem)
    }
}
