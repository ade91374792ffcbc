//! The protocol's session, with methods for its commands.

use super::evidence::{self, Bounds, Definition, Fact, Trace, Value};
use super::forms::{application, binders, datatype, equation, list, sorts, symbol, term, terms, without_mark, word};
use super::{Answer, Budget, Error, Query, Solver, Sort, Verdict, bad_input};
use crate::evidence::Language;
use crate::formats::Format;
use crate::kernel::Fixpoint;
use crate::session::{self, Failure, Options, Response};
use crate::syntax::{Reader, Sexpr, Span};
use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::time::{Duration, Instant};

/// Declarations and assertions in scopes, with options and the evidence for the last check.
///
/// Each method is the command of `protocol-spec.md` that has its name. Formulas are written in SMT-LIB, and a call that
/// fails changes nothing.
///
/// ```
/// use munu::{Session, Sort, Value, Verdict};
///
/// let mut session = Session::new()?;
/// session.declare_system("Clock", &[("now", Sort::Int)], "(= now 0)")?;
/// session.define_action("Clock", "tick", &[], "true", &[("now", "(+ now 2)")], None)?;
/// assert_eq!(session.check_property("Clock", "(always (< now 3))")?, Verdict::Invalid);
/// assert_eq!(session.trace()?.states[2].values, [("now".to_owned(), Value::Int(4.into()))]);
/// # Ok::<(), munu::Error>(())
/// ```
pub struct Session {
    inner: session::Session,
    budget: Rc<RefCell<Budget>>,
}

/// The answer to `check-sat`, or to `query`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Satisfiability {
    /// There is a model; or the rules derive the query.
    Sat,
    /// There is none; or they do not.
    Unsat,
    /// Neither was proved.
    Unknown(Failure),
}

/// The answer to `check-inductive`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Inductiveness {
    /// The invariants hold at the start, and every action keeps them.
    Inductive,
    /// Each invariant that fails, with the action that breaks it or `start`.
    NotInductive(Vec<(String, String)>),
    /// Neither was proved.
    Unknown(Failure),
}

/// When a run must take an action again and again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fairness {
    /// If it is at last always enabled.
    Weak,
    /// If it is enabled again and again.
    Strong,
}

fn texts(responses: Vec<Response>) -> impl Iterator<Item = String> {
    responses.into_iter().filter_map(|response| match response {
        Response::Text(text) | Response::Expression(text) => Some(text),
        Response::Error(why) => Some(session::error_text(&why)),
        Response::Advice(_) => None,
    })
}

impl Session {
    /// With the SMT solver that [`Solver::new`] finds.
    pub fn new() -> Result<Session, Error> {
        Solver::new().map(Session::from)
    }

    /// Runs any commands, and gives their replies. It stops at the first error.
    pub fn execute(&mut self, script: &str) -> Result<Vec<String>, Error> {
        let mut replies = Vec::new();
        for command in Reader::new(without_mark(script).as_bytes()) {
            replies.extend(texts(command.and_then(|command| self.inner.execute(&command)).map_err(bad_input)?));
            if self.inner.has_ended() {
                self.inner.resume();
                let properties = self.inner.context.closing_questions().map_err(bad_input)?;
                replies.extend(texts(properties.map(|property| self.inner.ask(property, Instant::now())).collect()));
            }
        }
        Ok(replies)
    }

    /// Solves the text of a `.hes` or `.pyv` file, a transition system, a VMT-LIB file or a game. A verdict is valid where munu
    /// would answer `valid`, `YES` or `Realizable`.
    pub fn solve(&mut self, text: &str) -> Result<Vec<Verdict>, Error> {
        let text = without_mark(text);
        let questions = self.inner.read_file(Format::of(text), text).map_err(bad_input)?;
        let verdict = |question| {
            self.inner.ask(question, Instant::now());
            self.verdict()
        };
        Ok(questions.into_iter().map(verdict).collect())
    }

    /// Sets the time limit, and lets the budget's handles cancel checks. After that, set a new one to go on.
    pub fn set_budget(&mut self, budget: &Budget) {
        self.set_timeout(budget.time);
        self.budget.replace(budget.clone());
    }

    /// For each check, and each request for evidence. `None` is no limit.
    pub fn set_timeout(&mut self, limit: Option<Duration>) {
        self.inner.set_timeout(limit);
    }

    /// The name has no colon, and the value is in SMT-LIB.
    pub fn set_option(&mut self, name: &str, value: &str) -> Result<(), Error> {
        match self.reply("set-option", vec![term(&format!(":{name}"))?, term(value)?])?.as_str() {
            "unsupported" => Err(bad_input(Span::START.error(format!("there is no option {name}")))),
            _ => Ok(()),
        }
    }

    /// Opens a scope.
    pub fn push(&mut self) -> Result<(), Error> {
        self.command("push", Vec::new())
    }

    /// Closes one, and forgets what was added in it.
    pub fn pop(&mut self) -> Result<(), Error> {
        self.command("pop", Vec::new())
    }

    /// Declares a set of any size but zero. [`Sort::named`] refers to it.
    pub fn declare_sort(&mut self, name: &str) -> Result<(), Error> {
        self.command("declare-sort", vec![symbol(name)?, term("0")?])
    }

    /// The same for a finite set.
    pub fn declare_finite_sort(&mut self, name: &str) -> Result<(), Error> {
        self.command("declare-finite-sort", vec![symbol(name)?])
    }

    /// Declares an arbitrary function.
    pub fn declare_function(&mut self, name: &str, params: &[Sort], result: Sort) -> Result<(), Error> {
        self.command("declare-fun", vec![symbol(name)?, sorts(params)?, result.to_sexpr()?])
    }

    /// By its sort parameters and its constructors, each with its selectors.
    pub fn declare_datatype(
        &mut self,
        name: &str,
        params: &[&str],
        constructors: &[(&str, &[(&str, Sort)])],
    ) -> Result<(), Error> {
        self.command("declare-datatype", datatype(name, params, constructors)?)
    }

    /// Declares an arbitrary value.
    pub fn declare_constant(&mut self, name: &str, sort: Sort) -> Result<(), Error> {
        self.command("declare-const", vec![symbol(name)?, sort.to_sexpr()?])
    }

    /// Declares a predicate that an equation will define.
    pub fn declare_predicate(&mut self, name: &str, params: &[Sort]) -> Result<(), Error> {
        self.command("declare-pred", vec![symbol(name)?, sorts(params)?])
    }

    /// Declares a predicate of Horn clauses.
    pub fn declare_relation(&mut self, name: &str, params: &[Sort]) -> Result<(), Error> {
        self.command("declare-rel", vec![symbol(name)?, sorts(params)?])
    }

    /// Defines a declared predicate. Earlier equations are outer to later ones.
    pub fn add_equation(
        &mut self,
        fixpoint: Fixpoint,
        name: &str,
        params: &[(&str, Sort)],
        body: &str,
    ) -> Result<(), Error> {
        self.command("assert-equation", equation(fixpoint, name, params, body)?)
    }

    /// Adds an assumption or a Horn clause. Give it a name for cores by `(! formula :named name)`.
    pub fn assert(&mut self, formula: &str) -> Result<(), Error> {
        self.command("assert", vec![term(formula)?])
    }

    /// Declares the variables of a system, and its initial states.
    pub fn declare_system(&mut self, name: &str, variables: &[(&str, Sort)], initial: &str) -> Result<(), Error> {
        self.command("declare-system", vec![symbol(name)?, list(binders(variables)?), term(initial)?])
    }

    /// Adds a step to a system. Each update is a variable, or a cell such as `(select a i)`, and its new value.
    pub fn define_action(
        &mut self,
        system: &str,
        name: &str,
        params: &[(&str, Sort)],
        guard: &str,
        updates: &[(&str, &str)],
        fairness: Option<Fairness>,
    ) -> Result<(), Error> {
        self.action(system, name, params, guard, updates, fairness.map(|fairness| (fairness, &[][..])))
    }

    /// The same for an action that is fair for each value of the named parameters apart.
    pub fn define_action_fair_for(
        &mut self,
        system: &str,
        name: &str,
        params: &[(&str, Sort)],
        guard: &str,
        updates: &[(&str, &str)],
        (fairness, fair_for): (Fairness, &[&str]),
    ) -> Result<(), Error> {
        self.action(system, name, params, guard, updates, Some((fairness, fair_for)))
    }

    fn action(
        &mut self,
        system: &str,
        name: &str,
        params: &[(&str, Sort)],
        guard: &str,
        updates: &[(&str, &str)],
        fairness: Option<(Fairness, &[&str])>,
    ) -> Result<(), Error> {
        let place = |text: &str| if text.starts_with("(select ") { term(text) } else { symbol(text) };
        let updates = updates.iter().map(|(own, value)| Ok(list(vec![place(own)?, term(value)?])));
        let updates = list(updates.collect::<Result<_, Error>>()?);
        let mut args = vec![symbol(system)?, symbol(name)?, list(binders(params)?), term(guard)?, updates];
        if let Some((fairness, fair_for)) = fairness {
            args.extend([term(":fair")?, word(format!("{fairness:?}").to_lowercase())]);
            if !fair_for.is_empty() {
                args.extend([
                    term(":for")?,
                    list(fair_for.iter().map(|param| symbol(param)).collect::<Result<_, _>>()?),
                ]);
            }
        }
        self.command("define-action", args)
    }

    /// Defines an abbreviation that may read a system's state.
    pub fn define_view(
        &mut self,
        system: &str,
        name: &str,
        params: &[(&str, Sort)],
        sort: Sort,
        body: &str,
    ) -> Result<(), Error> {
        let args = vec![symbol(system)?, symbol(name)?, list(binders(params)?), sort.to_sexpr()?, term(body)?];
        self.command("define-view", args)
    }

    /// Adds a named conjunct to a system's invariant. It is never trusted.
    pub fn define_invariant(&mut self, system: &str, name: &str, formula: &str) -> Result<(), Error> {
        self.command("define-invariant", vec![symbol(system)?, symbol(name)?, term(formula)?])
    }

    /// Whether those conjuncts are inductive together. If not, [`Session::trace`] has a smallest failing step.
    pub fn check_inductive(&mut self, system: &str) -> Result<Inductiveness, Error> {
        let failures = self.evidence("check-inductive", vec![symbol(system)?], evidence::failures)?;
        Ok(match self.verdict() {
            Verdict::Valid => Inductiveness::Inductive,
            Verdict::Invalid => Inductiveness::NotInductive(failures),
            Verdict::Unknown(failure) => Inductiveness::Unknown(failure),
        })
    }

    /// After a valid safety property, the `define-invariant` commands that complete its proof.
    pub fn invariant(&mut self) -> Result<Vec<String>, Error> {
        Ok(texts(self.inner.execute(&application("get-invariant", Vec::new())).map_err(bad_input)?).collect())
    }

    /// Offers an invariant for a predicate or a system, perhaps with a lexicographic measure.
    pub fn suggest(
        &mut self,
        name: &str,
        params: &[(&str, Sort)],
        region: &str,
        measure: &[&str],
    ) -> Result<(), Error> {
        let mut args = vec![symbol(name)?, list(binders(params)?), term(region)?];
        if !measure.is_empty() {
            args.extend([term(":measure")?, list(vec![terms(measure)?])]);
        }
        self.command("suggest", args)
    }

    /// Whether the assumptions imply the formula.
    pub fn check_valid(&mut self, formula: &str) -> Result<Verdict, Error> {
        self.command("check-valid", vec![term(formula)?]).map(|()| self.verdict())
    }

    /// Whether every fair run of the system satisfies the formula.
    pub fn check_property(&mut self, system: &str, formula: &str) -> Result<Verdict, Error> {
        self.command("check-property", vec![symbol(system)?, term(formula)?]).map(|()| self.verdict())
    }

    /// A random run of up to so many steps. It follows the option `random-seed`.
    pub fn simulate(&mut self, system: &str, steps: u16) -> Result<Trace, Error> {
        self.evidence("simulate", vec![symbol(system)?, term(&steps.to_string())?], evidence::trace)
    }

    /// Whether the assertions have a model, together with these formulas.
    pub fn check_sat(&mut self, assuming: &[&str]) -> Result<Satisfiability, Error> {
        self.reply("check-sat-assuming", vec![terms(assuming)?]).map(|word| self.satisfiability(&word))
    }

    /// Whether the clauses derive the formula.
    pub fn query(&mut self, formula: &str) -> Result<Satisfiability, Error> {
        self.reply("query", vec![term(formula)?]).map(|word| self.satisfiability(&word))
    }

    /// For which arguments a predicate holds. `None` if no bounds were checked.
    pub fn find_bounds(&mut self, predicate: &str) -> Result<Option<Bounds>, Error> {
        let reply = term(&self.reply("find-bounds", vec![symbol(predicate)?])?)?;
        Ok(reply.list().map(|_| evidence::bounds(&reply)))
    }

    /// A model after sat, a counterexample after invalid, or an example for a leading `exists`.
    pub fn model(&mut self) -> Result<Vec<Definition>, Error> {
        self.evidence("get-model", Vec::new(), evidence::model)
    }

    /// How many elements each declared sort has in that model.
    pub fn sizes(&mut self) -> Result<Vec<(String, usize)>, Error> {
        self.evidence("get-model", Vec::new(), evidence::sizes)
    }

    /// Those of some terms in that model.
    pub fn values(&mut self, of: &[&str]) -> Result<Vec<Value>, Error> {
        self.evidence("get-value", vec![terms(of)?], evidence::values_of_terms)
    }

    /// After an invalid verdict.
    pub fn trace(&mut self) -> Result<Trace, Error> {
        self.evidence("get-trace", Vec::new(), evidence::trace)
    }

    /// After Horn clauses were unsat, or a query was derived.
    pub fn derivation(&mut self) -> Result<Vec<Fact>, Error> {
        self.evidence("get-derivation", Vec::new(), evidence::derivation)
    }

    /// After unsat, the names of assertions that are unsat together with the unnamed ones.
    pub fn unsat_core(&mut self) -> Result<Vec<String>, Error> {
        self.evidence("get-unsat-core", Vec::new(), evidence::names)
    }

    /// The same for the formulas given to [`Session::check_sat`].
    pub fn unsat_assumptions(&mut self) -> Result<Vec<String>, Error> {
        self.evidence("get-unsat-assumptions", Vec::new(), evidence::names)
    }

    /// The `(witness …)` that the kernel accepted.
    pub fn witness(&mut self) -> Result<String, Error> {
        self.reply("get-witness", Vec::new())
    }

    /// The winner's `(strategy …)`.
    pub fn strategy(&mut self) -> Result<String, Error> {
        self.reply("get-strategy", Vec::new())
    }

    /// The last answer, for a person.
    pub fn explanation(&mut self) -> Result<String, Error> {
        self.reply("get-explanation", Vec::new())
    }

    /// The text of a program that wins the game which [`Session::solve`] has found realizable.
    pub fn controller(&mut self, language: Language) -> Result<String, Error> {
        let program =
            self.inner.controller(language).unwrap_or_else(|| Err("the last answer was not Realizable".into()));
        program.map_err(|why| bad_input(Span::START.error(format!("there is no controller: {why}"))))
    }

    /// The verdict and its evidence, which share the budget's time.
    pub(super) fn answer(mut self, query: &Query) -> Answer {
        let started = Instant::now();
        self.inner.ask(query.0.clone(), started);
        let time_left = self.budget.borrow().time.map(|time| time.saturating_sub(started.elapsed()));
        self.set_timeout(time_left);
        let witness = self.inner.last_answer().and_then(|answer| answer.witness_text(false));
        Answer { verdict: self.verdict(), witness, counterexample: self.inner.printed_counterexample() }
    }

    fn reply(&mut self, command: &str, args: Vec<Sexpr>) -> Result<String, Error> {
        let responses = self.inner.execute(&application(command, args)).map_err(bad_input)?;
        Ok(texts(responses).next().unwrap_or_default())
    }

    fn command(&mut self, command: &str, args: Vec<Sexpr>) -> Result<(), Error> {
        self.reply(command, args).map(drop)
    }

    fn evidence<T>(&mut self, command: &str, args: Vec<Sexpr>, read: fn(&Sexpr) -> T) -> Result<T, Error> {
        Ok(read(&term(&self.reply(command, args)?)?))
    }

    fn verdict(&self) -> Verdict {
        Verdict::of(self.inner.last_answer().expect("a check has just ended"))
    }

    fn satisfiability(&self, word: &str) -> Satisfiability {
        match self.verdict() {
            Verdict::Unknown(failure) => Satisfiability::Unknown(failure),
            _ if word == "sat" => Satisfiability::Sat,
            _ => Satisfiability::Unsat,
        }
    }
}

impl From<Solver> for Session {
    fn from(solver: Solver) -> Session {
        let budget = Rc::new(RefCell::new(Budget::unlimited()));
        let (present, covered) = (budget.clone(), Cell::new(None));
        let canceller: session::Canceller = Box::new(move |stop| covered.set(Some(present.borrow().cover(stop))));
        let mut inner = session::Session::new(solver.0, Options::default(), canceller);
        inner.context.forgives_refusals = true;
        Session { inner, budget }
    }
}
