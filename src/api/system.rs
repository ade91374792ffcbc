//! Building and parsing problems.

use super::{Error, bad_input};
use crate::formats::script::{Context, Step};
use crate::formats::{Format, Question, to_script};
use crate::kernel::Fixpoint;
use crate::syntax::{Kind, Reader, Sexpr, Span, parse};
use std::fmt;

/// What a variable ranges over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Sort {
    /// True and false.
    Bool,
    /// The integers, of any size.
    Int,
    /// The real numbers.
    Real,
}

impl fmt::Display for Sort {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}

/// Declarations, equations and assumptions. Formulas are written in SMT-LIB.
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

    /// Declares an arbitrary value.
    pub fn declare_constant(&mut self, name: &str, sort: Sort) -> Result<(), Error> {
        self.execute("declare-const", vec![symbol(name)?, word(sort)]).map(drop)
    }

    /// Declares a predicate that an equation will define.
    pub fn declare_predicate(&mut self, name: &str, sorts: &[Sort]) -> Result<(), Error> {
        self.execute("declare-pred", vec![symbol(name)?, list(sorts.iter().map(word).collect())]).map(drop)
    }

    /// Defines a declared predicate. Earlier equations are outer to later ones.
    pub fn add_equation(
        &mut self,
        fixpoint: Fixpoint,
        name: &str,
        params: &[(&str, Sort)],
        body: &str,
    ) -> Result<(), Error> {
        let kind = word(if fixpoint == Fixpoint::Least { "mu" } else { "nu" });
        let params = params.iter().map(|(name, sort)| Ok(list(vec![symbol(name)?, word(sort)])));
        let params = list(params.collect::<Result<_, Error>>()?);
        self.execute("assert-equation", vec![kind, symbol(name)?, params, parse(body).map_err(bad_input)?]).map(drop)
    }

    /// Adds an assumption for later queries.
    pub fn assume(&mut self, formula: &str) -> Result<(), Error> {
        self.execute("assert", vec![parse(formula).map_err(bad_input)?]).map(drop)
    }

    /// Asks whether the assumptions imply the formula, for all values of the constants.
    pub fn query(&self, formula: &str) -> Result<Query, Error> {
        parse(formula).and_then(|formula| self.0.check_valid(&formula)).map(Query).map_err(bad_input)
    }

    fn execute(&mut self, command: &str, mut args: Vec<Sexpr>) -> Result<Step, Error> {
        args.insert(0, word(command));
        self.0.execute(&list(args)).map_err(bad_input)
    }
}

impl Query {
    /// The first check of a script, or the problem of a `.hes` file or a transition system.
    ///
    /// It is valid just when munu would answer `valid`, `YES`, `sat` to `check-sat`, or `unsat` to `query`.
    pub fn parse(text: &str) -> Result<Query, Error> {
        let text = without_mark(text);
        Format::of(text).read(text).map(Query).map_err(bad_input)
    }

    /// The script that `munu convert` would print. Witnesses are about this script.
    pub fn to_script(&self) -> String {
        to_script(&self.0.problem)
    }
}

fn without_mark(text: &str) -> &str {
    text.strip_prefix('\u{FEFF}').unwrap_or(text)
}

fn word(text: impl ToString) -> Sexpr {
    Sexpr { kind: Kind::Symbol { name: text.to_string().into(), quoted: false }, span: Span::START }
}

fn symbol(name: &str) -> Result<Sexpr, Error> {
    if name.contains('|') {
        return Err(bad_input(Span::START.error(format!("SMT-LIB cannot write the name {name}, which holds a |"))));
    }
    Ok(word(name))
}

fn list(items: Vec<Sexpr>) -> Sexpr {
    Sexpr { kind: Kind::List(items), span: Span::START }
}
