//! The kernel's own solver process. Nothing else writes to it; others can only end it, by its id.
//!
//! Each query is followed by a numbered `echo`, and the reply must be exactly one answer and that echo.
//! So an error, or an answer that was meant for another query, is never taken for `unsat`.

use super::cases::{Casebook, Silence};
use super::{Kind, Op, Set, Term};
use crate::syntax::with_cvc5_numerals;
use rsmt2::{SmtConf, Solver};
use std::io::{Read, Write};
use std::path::Path;
use std::time::{Duration, Instant};

/// Tells the id that rsmt2 hides, and silences an error stream that nobody would read.
/// Huge pages halve z3's start-up, which is mostly page faults.
/// `MUNU_NESTED` stops a munu that goes by a solver's name from starting solvers in its turn.
const LAUNCHER: &str = r#"echo $$
export MUNU_NESTED=1
export GLIBC_TUNABLES="glibc.malloc.hugetlb=1:glibc.malloc.top_pad=16777216${GLIBC_TUNABLES:+:$GLIBC_TUNABLES}"
exec "$0" "$@" 2>/dev/null"#;

/// Does what `MUNU_NESTED` does, through a wrapper that clears the environment. To z3 it names a file that is never used.
pub const NESTED_ARGUMENT: &str = "trace_file_name=munu-nested";

const LONGEST_LINE: usize = 200;
/// Where several of z3's tactics take turns, the length of the first. It cannot change which answer comes.
const FIRST_TURN: Duration = Duration::from_millis(150);
/// What each byte of the script adds to it, so that a large query is not begun over and over.
const TURN_PER_BYTE: Duration = Duration::from_micros(4);

const PLAIN: &str = "(check-sat)";
const SMT: &str = "(check-sat-using (then simplify smt))";
const DEFAULT: &str = "(check-sat-using default)";
const SOLVING: &str = "(check-sat-using (then simplify propagate-values solve-eqs simplify smt))";
const LARGEST_CLAUSE: &str = "(using-params split-clause :split_largest_clause true)";
const BY_CELLS: &str = "(check-sat-using (then simplify propagate-values solve-eqs \
    (using-params simplify :blast_select_store true :expand_select_ite true) (using-params smt :relevancy 0)))";
/// Answers only if putting in the equalities settles it, as at one state of a run.
const EVALUATING: &str = "(check-sat-using (then simplify propagate-values solve-eqs simplify))";
const QSAT: &str = "(check-sat-using (then simplify qe-light qsat))";
const QE2: &str = "(check-sat-using (then simplify qe-light qe2 smt))";
const QE: &str = "(check-sat-using (then simplify qe smt))";

/// A tactic of z3's that suits some formulas without quantifiers, and is then tried first.
#[derive(Clone, Copy)]
pub enum Tactic {
    /// Takes the cases of each conditional, so that an operator meets constants.
    Conditionals,
    Cells,
    Rows,
    /// Takes the cases of several disjunctions, in the order in which they stand.
    States,
    /// Puts in the equalities of each case, so that equal operands give one product, which is never bit-blasted.
    Equalities,
}

impl Tactic {
    fn command(self) -> String {
        let by_cases = |split: &str, solve: &str, depth: usize| {
            let round =
                format!("(then (using-params simplify :elim_and true) (or-else {split} skip) propagate-values{solve})");
            format!("(check-sat-using (then (repeat {round} {depth}) simplify smt))")
        };
        match self {
            Tactic::Conditionals => {
                by_cases("split-clause", " solve-eqs", 3).replace(" smt)", " blast-term-ite simplify smt)")
            }
            Tactic::Cells => BY_CELLS.into(),
            Tactic::Rows => by_cases(LARGEST_CLAUSE, "", 1),
            Tactic::States => by_cases("split-clause", "", 4),
            Tactic::Equalities => by_cases(LARGEST_CLAUSE, " solve-eqs", 2),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Z3,
    Cvc5,
}

impl Dialect {
    /// The command that installs a solver that munu relies on.
    pub fn installation(self) -> &'static str {
        match self {
            Dialect::Z3 => "pip install --upgrade z3-solver",
            Dialect::Cvc5 => "apt install cvc5",
        }
    }

    /// Refuses an old solver, given its reply to `(get-info :version)`.
    pub fn check_version(self, reply: &str) -> Result<(), String> {
        let (major, minor) = if self == Dialect::Z3 { (4, 12) } else { (1, 0) };
        let (version, numbers) = version_in(reply).ok_or_else(|| format!("it replied {}", reply.escape_debug()))?;
        if numbers < vec![major, minor] {
            let how = self.installation();
            return Err(format!(
                "version {version} is too old to be relied on: get {major}.{minor} or later with `{how}`"
            ));
        }
        Ok(())
    }

    /// Whether the solver that gave this reply needs [its own literals](with_cvc5_numerals).
    pub fn has_own_literals(self, reply: &str) -> bool {
        self == Dialect::Cvc5 && version_in(reply).is_some_and(|(_, numbers)| numbers >= vec![1, 2])
    }
}

/// As text, and its leading numbers.
fn version_in(reply: &str) -> Option<(&str, Vec<u32>)> {
    let version = reply.strip_prefix("(:version")?.split('"').nth(1)?;
    Some((version, version.split(|c: char| !c.is_ascii_digit()).map_while(|number| number.parse().ok()).collect()))
}

pub struct Link {
    solver: Solver<()>,
    pub(super) dialect: Dialect,
    process_id: i32,
    queries: u64,
    has_own_literals: bool,
    /// Set from the start of a query until its reply has been read whole.
    is_broken: bool,
    pub casebook: Casebook,
    /// It cannot change which answer comes.
    pub first_tactic: fn(&Term) -> Option<Tactic>,
}

/// Starts a solver, and reads nothing but the line with its process id.
pub fn launch(path: &Path, dialect: Dialect) -> Result<(Solver<()>, i32), String> {
    // This preset adds no arguments of its own.
    let mut conf = SmtConf::yices_2("/bin/sh");
    conf.option("-c").option(LAUNCHER).option(path.to_string_lossy());
    match dialect {
        Dialect::Z3 => conf.option("-in").option("-smt2").option(NESTED_ARGUMENT),
        // From version 1.2, cvc5 refuses constant arrays without the last.
        Dialect::Cvc5 => conf.option("--incremental").option("--lang=smt2").option("--arrays-exp"),
    };
    let cannot_start = |why: String| format!("cannot start {}: {why}", path.display());
    let mut solver = Solver::new(conf, ()).map_err(|error| cannot_start(error.to_string()))?;
    let id = read_line(&mut solver).and_then(|line| line.parse().map_err(|_| "it has no process id".into()));
    Ok((solver, id.map_err(cannot_start)?))
}

fn read_line(solver: &mut Solver<()>) -> Result<String, String> {
    let (mut line, mut byte) = (Vec::new(), [0]);
    while byte != *b"\n" && line.len() < LONGEST_LINE {
        solver.read_exact(&mut byte).map_err(|_| "it ended unexpectedly")?;
        line.extend(byte);
    }
    Ok(String::from_utf8_lossy(&line).trim().to_owned())
}

impl Link {
    /// Does not wait for the solver to be ready.
    pub fn start(path: &Path, dialect: Dialect) -> Result<Link, String> {
        let (solver, process_id) = launch(path, dialect)?;
        let (queries, has_own_literals, is_broken, casebook) = Default::default();
        let first_tactic = |_: &Term| None;
        let mut link =
            Link { solver, dialect, process_id, queries, has_own_literals, is_broken, casebook, first_tactic };
        // The first check is slow, so an empty one is made while the search runs.
        let logic = if dialect == Dialect::Cvc5 { "(set-logic ALL)" } else { "" };
        link.send(&format!("(get-info :version){logic}(push 1)(check-sat)(pop 1)\n"))?;
        Ok(link)
    }

    pub fn process_id(&self) -> i32 {
        self.process_id
    }

    /// A broken link answers nothing more.
    pub fn is_broken(&self) -> bool {
        self.is_broken
    }

    /// Whether the script, which asserts `formula`, has a model. `None` if the solver gives up.
    pub(super) fn is_satisfiable(&mut self, script: &str, formula: &Term) -> Result<Option<bool>, String> {
        let first = (self.first_tactic)(formula).filter(|_| !formula.has_quantifiers()).map(Tactic::command);
        let all = Set::from_iter(first.into_iter().chain(z3_commands(formula)));
        let mut commands =
            if self.dialect == Dialect::Z3 { Vec::from_iter(all.iter().map(String::as_str)) } else { vec![PLAIN] };
        // Each tactic fails on some easy problem, so they take turns that double.
        let mut turn = FIRST_TURN + TURN_PER_BYTE.saturating_mul(script.len().try_into().unwrap_or(u32::MAX));
        while commands.len() > 1 {
            let mut unfinished = Vec::new();
            for command in commands {
                match self.ask_z3_within(script, command, turn)? {
                    Err(Silence::OutOfTime) => unfinished.push(command),
                    Err(Silence::GaveUp) => {}
                    Ok(answer) => return Ok(Some(answer)),
                }
            }
            (commands, turn) = (unfinished, turn.saturating_mul(2));
        }
        commands.first().map_or(Ok(None), |command| self.ask(script, command))
    }

    /// The same for one case of a formula. cvc5 takes no limit on one query, so it is asked only where no cases are left.
    pub(super) fn is_satisfiable_within(
        &mut self,
        script: &str,
        turn: Duration,
        has_cases: bool,
    ) -> Result<Result<bool, Silence>, String> {
        match self.dialect {
            Dialect::Cvc5 if has_cases => Ok(Err(Silence::OutOfTime)),
            Dialect::Cvc5 => Ok(self.ask(script, PLAIN)?.ok_or(Silence::GaveUp)),
            Dialect::Z3 => {
                // The time that instantiation takes varies widely with the seed.
                let command = format!("(check-sat-using (using-params smt :random_seed {}))", self.queries);
                self.ask_z3_within(script, &command, turn + TURN_PER_BYTE.saturating_mul(script.len() as u32 / 2))
            }
        }
    }

    fn ask_z3_within(&mut self, script: &str, command: &str, turn: Duration) -> Result<Result<bool, Silence>, String> {
        let limit = |milliseconds: u128| format!("(set-option :timeout {})", milliseconds.min(u32::MAX.into()));
        let started = Instant::now();
        let answer = self.ask(script, &format!("{}\n{command}\n{}", limit(turn.as_millis()), limit(u128::MAX)))?;
        Ok(answer.ok_or(if started.elapsed() >= turn { Silence::OutOfTime } else { Silence::GaveUp }))
    }

    fn ask(&mut self, script: &str, command: &str) -> Result<Option<bool>, String> {
        if std::mem::replace(&mut self.is_broken, true) {
            return Err("it failed earlier".into());
        }
        if self.queries == 0 {
            let version = read_line(&mut self.solver)?;
            self.dialect.check_version(&version)?;
            self.has_own_literals = self.dialect.has_own_literals(&version);
            if read_line(&mut self.solver)? != "sat" {
                return Err("it cannot satisfy an empty problem".into());
            }
        }
        self.queries += 1;
        let marker = format!("query {}", self.queries);
        self.send(&format!("(push 1)\n{script}{command}\n(echo \"{marker}\")\n(pop 1)\n"))?;
        let answer = match &read_line(&mut self.solver)?[..] {
            "sat" => Some(true),
            "unsat" => Some(false),
            "unknown" => None,
            other => return Err(format!("it replied {}", other.escape_debug())),
        };
        if read_line(&mut self.solver)?.trim_matches('"') != marker {
            return Err("it answered out of turn".into());
        }
        self.is_broken = false;
        Ok(answer)
    }

    fn send(&mut self, text: &str) -> Result<(), String> {
        let text = if self.has_own_literals { &with_cvc5_numerals(text) } else { text };
        log::trace!("solver {} <- {text}", self.process_id);
        let written = self.solver.write_all(text.as_bytes()).and_then(|()| self.solver.flush());
        written.map_err(|_| "it ended unexpectedly".into())
    }
}

/// After a `push`, z3 eliminates no quantifiers unless a tactic says so.
pub fn z3_commands(formula: &Term) -> Vec<String> {
    // Those tactics are trusted only with arithmetic. They know no uninterpreted function, which a division by zero
    // is too. And `qe` is unsound for a negative modulus.
    let commands: &[&str] = match () {
        _ if formula.has_bit_vectors() && !formula.has_quantifiers() => &[EVALUATING, SOLVING, DEFAULT],
        _ if formula.has_theory() => &[PLAIN, SOLVING],
        _ if formula.has_irregular_division() || formula.has_calls() => &[PLAIN, SMT],
        _ if formula.has_quantifiers() => &[QSAT, SMT, QE2, QE],
        _ if formula.has_products() => &[PLAIN, DEFAULT, SMT, &Tactic::Equalities.command()],
        _ if formula.count(|term| matches!(term.kind(), Kind::Apply(Op::ToInt | Op::IsInt, _))) > 0 => {
            &[PLAIN, SOLVING]
        }
        _ => &[PLAIN],
    };
    commands.iter().map(|&command| command.into()).collect()
}
