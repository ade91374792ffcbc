//! One incremental conversation with a solver.
//!
//! Commands gather in a [`Script`]. A query sends what the process has not seen yet in one write,
//! and a process that was lost is replaced by sending all of it again.

use std::fmt::Write;

use super::process::{Process, Profile, ended, nonsense};
use super::{Script, Solvers, values};
use crate::base::{Halt, Stop, Work, cost, spend};
use crate::logic::{Map, Model, Pred, Sort, Term, Value};

/// The most bytes of assertions that a thread will send again, so that another can have its solver.
const LONGEST_REPLAY: usize = 8000;

/// A stack of assertions and the solver that holds it. Dropping it frees the solver.
pub struct Smt {
    solvers: Solvers,
    stop: Stop,
    pub(super) limit: Option<Work>,
    profile: Profile,
    script: Script,
    /// Borrowed at the first query.
    process: Option<Process>,
    seen: Seen,
    /// The answer to the last check, until the assertions change.
    answer: Option<bool>,
    /// The numbers of the last check's switches, each with the index of its first assumption.
    assumed: Map<usize, usize>,
    outgoing: String,
}

/// How far the process is in step with the script.
#[derive(Default)]
struct Seen {
    bytes: usize,
    /// Scopes that both have open.
    shared_depth: usize,
    /// Scopes that the process has open.
    depth: usize,
}

/// Pops when it is dropped.
struct OpenScope<'a>(&'a mut Smt);

impl Drop for OpenScope<'_> {
    fn drop(&mut self) {
        self.0.pop();
    }
}

impl Smt {
    pub(super) fn new(solvers: Solvers, stop: Stop) -> Smt {
        // The process outlives the lease, so nothing may enter its bottom scope.
        let mut script = Script::default();
        script.writes_cells = !solvers.is_z3();
        script.push();
        Smt {
            solvers,
            stop,
            limit: None,
            profile: Profile::General,
            script,
            process: None,
            seen: Seen::default(),
            answer: None,
            assumed: Map::default(),
            outgoing: String::new(),
        }
    }

    /// Before the first query.
    pub fn with_profile(mut self, profile: Profile) -> Smt {
        self.profile = profile;
        self
    }

    /// Later queries end when this stop fires.
    pub fn resume(&mut self, stop: &Stop) {
        self.stop = stop.clone();
    }

    pub fn stop(&self) -> &Stop {
        &self.stop
    }

    pub fn solvers(&self) -> &Solvers {
        &self.solvers
    }

    /// Limits each later query. One that runs out gives [`Halt::Unknown`] and loses no assertion.
    pub fn set_limit(&mut self, limit: Option<Work>) {
        self.limit = limit;
    }

    pub fn push(&mut self) {
        self.answer = None;
        self.script.push();
    }

    pub fn pop(&mut self) {
        assert!(self.script.depth() > 1, "a pop has its push");
        self.answer = None;
        self.script.pop();
        self.seen.bytes = self.seen.bytes.min(self.script.text().len());
        self.seen.shared_depth = self.seen.shared_depth.min(self.script.depth());
    }

    /// Runs `work` in a scope of its own: what it asserts is gone afterwards, however it ends.
    pub fn scoped<T>(&mut self, work: impl FnOnce(&mut Smt) -> T) -> T {
        self.push();
        let scope = OpenScope(self);
        work(scope.0)
    }

    pub fn assert(&mut self, formula: &Term) {
        self.answer = None;
        self.script.assert(formula);
    }

    /// Makes calls of `pred` stand for an arbitrary relation, until this scope ends.
    pub fn declare_predicate(&mut self, pred: Pred, sorts: Vec<Sort>) {
        self.answer = None;
        self.script.declare_predicate(pred, sorts);
    }

    /// Whether the assertions are satisfiable.
    pub fn check(&mut self) -> Result<bool, Halt> {
        self.check_assuming(&[])
    }

    /// Whether the assertions are satisfiable together with these formulas.
    pub fn check_assuming(&mut self, assumptions: &[Term]) -> Result<bool, Halt> {
        self.assumed.clear();
        if assumptions.is_empty() {
            return self.run_check("(check-sat)\n", self.limit);
        }
        let mut command = String::from("(check-sat-assuming (");
        for (index, assumption) in assumptions.iter().enumerate() {
            let number = self.script.write_switch(assumption, &mut command);
            self.assumed.entry(number).or_insert(index);
            command.push(' ');
        }
        command.push_str("))\n");
        self.run_check(&command, self.limit)
    }

    /// Right after `unsat`: the indices, ascending, of assumptions that suffice for it.
    pub fn core(&mut self) -> Result<Vec<usize>, Halt> {
        self.expect_answer(false)?;
        if self.assumed.is_empty() {
            return Ok(Vec::new());
        }
        let assumed = std::mem::take(&mut self.assumed);
        let core = self.inspect("(get-unsat-assumptions)\n", |reply| {
            let index = |name: &str| assumed.get(&name.get(1..)?.parse::<usize>().ok()?).copied();
            let names = reply.strip_prefix('(').and_then(|r| r.strip_suffix(')'));
            let core = names.and_then(|names| names.split_whitespace().map(index).collect());
            let mut core: Vec<usize> = core.ok_or_else(|| nonsense(reply))?;
            core.sort_unstable();
            core.dedup();
            Ok(core)
        });
        self.assumed = assumed;
        core
    }

    /// Right after `sat`: values of the variables, with 0 or `false` for those not asserted about.
    pub fn model(&mut self, vars: &[Term]) -> Result<Model, Halt> {
        self.expect_answer(true)?;
        let default = |var: &Term| (var.clone(), Value::default_of(var.sort()));
        let mut model: Model = vars.iter().map(default).collect();
        let numbered = vars.iter().filter(|var| var.is_var()).filter_map(|var| Some((var, self.script.number(var)?)));
        let (known, numbers): (Vec<&Term>, Vec<usize>) = numbered.unzip();
        if !known.is_empty() {
            let mut command = String::from("(get-value (");
            for number in numbers {
                let _ = write!(command, "v{number} ");
            }
            command.push_str("))\n");
            let values = self.inspect(&command, |reply| values::read(reply, &known))?;
            model.0.extend(known.into_iter().cloned().zip(values));
        }
        Ok(model)
    }

    /// Whether the assertions are satisfiable together with the formula.
    pub fn is_sat(&mut self, formula: &Term) -> Result<bool, Halt> {
        Ok(self.find(formula, &[])?.is_some())
    }

    /// Values of the variables that satisfy the assertions and the formula, if there are any.
    pub fn find(&mut self, formula: &Term, vars: &[Term]) -> Result<Option<Model>, Halt> {
        self.find_by(formula, vars, Smt::check)
    }

    pub(super) fn find_by(
        &mut self,
        formula: &Term,
        vars: &[Term],
        check: impl FnOnce(&mut Smt) -> Result<bool, Halt>,
    ) -> Result<Option<Model>, Halt> {
        if formula.is_false() {
            return self.stop.check().map(|()| None);
        }
        self.scoped(|smt| {
            smt.assert(formula);
            check(smt)?.then(|| smt.model(vars)).transpose()
        })
    }

    /// A solver that dies may have been killed from outside, so a second one gets the same query.
    pub(super) fn run_check(&mut self, command: &str, limit: Option<Work>) -> Result<bool, Halt> {
        let mut answer = self.send_check(command, limit);
        if answer.as_ref().is_err_and(|halt| *halt == ended()) {
            answer = self.send_check(command, limit);
        }
        self.answer = answer.as_ref().ok().copied();
        answer
    }

    fn send_check(&mut self, command: &str, limit: Option<Work>) -> Result<bool, Halt> {
        self.stop.check()?;
        if self.script.text().len() <= LONGEST_REPLAY && self.solvers.must_yield() {
            self.hand_back();
        }
        let process = match &mut self.process {
            Some(process) => process,
            none => none.insert(self.solvers.borrow(Some(self.profile), &self.stop)?),
        };
        self.outgoing.clear();
        if self.seen.depth > self.seen.shared_depth {
            let closed = self.seen.depth - self.seen.shared_depth;
            let _ = write!(self.outgoing, "(pop {closed})");
        }
        let text = self.script.text();
        self.outgoing.push_str(&text[self.seen.bytes..]);
        self.seen = Seen { bytes: text.len(), shared_depth: self.script.depth(), depth: self.script.depth() };
        let answer = process.check(&self.outgoing, command, &self.stop, &self.solvers.meter(&self.stop, limit));
        self.release_if_spoilt();
        answer
    }

    fn expect_answer(&self, sat: bool) -> Result<(), Halt> {
        match self.answer {
            Some(answer) if answer == sat => Ok(()),
            _ => Err(Halt::Failed("a model must follow `sat` directly, and a core `unsat`".into())),
        }
    }

    /// Asks about the last check.
    fn inspect<T>(&mut self, command: &str, read: impl FnOnce(&str) -> Result<T, Halt>) -> Result<T, Halt> {
        let process = self.process.as_mut().ok_or_else(ended)?;
        spend(cost::QUERY + command.len() as u64 * cost::BYTE);
        let backstop = self.solvers.meter(&self.stop, self.limit).backstop();
        let result = process.converse(&self.stop, backstop, |process| {
            process.send(command)?;
            match read(process.receive()?) {
                Err(failure @ Halt::Failed(_)) => Err(failure),
                harmless => Ok(harmless),
            }
        });
        self.release_if_spoilt();
        result?
    }

    fn release_if_spoilt(&mut self) {
        if self.process.as_ref().is_some_and(Process::is_spoilt) {
            self.hand_back();
        }
    }

    /// The next query borrows a process again, and tells it everything.
    fn hand_back(&mut self) {
        if let Some(mut process) = self.process.take() {
            if !process.is_spoilt() {
                process.tell(&format!("(pop {})\n", self.seen.depth));
            }
            self.solvers.release(process, true);
            self.seen = Seen::default();
        }
    }
}

impl Drop for Smt {
    fn drop(&mut self) {
        self.hand_back();
    }
}
