//! The command line. Its comments are the help.

use crate::evidence::Language;
use crate::formats::Format;
use crate::games::transform::Method;
use crate::portfolio::{Engine, Settings};
use crate::session::Options;
use crate::solve::{Config, SolverKind};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Parser, Subcommand, ValueEnum, ValueHint};
use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;
use strum::VariantArray;

const SEARCH: &str = "Search";
const VERDICTS: [&str; 10] =
    ["valid", "invalid", "sat", "unsat", "YES", "NO", "Realizable", "Unrealizable", "inductive", "not-inductive"];
const MUVAL: &str = "For callers of MuVal";

/// A solver for first-order fixed-point logic, with a checked witness for every verdict.
#[derive(Parser)]
#[command(name = "munu", version, args_override_self = true, disable_help_subcommand = true)]
#[command(
    after_help = "Exit status: 1 after an error in the input, 2 if munu could not run, 4 after an unexpected verdict, and else 0.
z3's -in, -smt2, -T:SECONDS, -t:MILLISECONDS, -memory:MEGABYTES, -model and key=value are accepted too.
Set MUNU_LOG to info or debug for a log on standard error."
)]
pub struct Args {
    #[command(subcommand)]
    pub tool: Option<Tool>,
    /// A script, Horn clauses, a .hes or .pyv file, VMT-LIB, a transition system or a game [default: standard input, or a REPL]
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: Option<PathBuf>,
    /// The format of the input [default: told from its content]
    #[arg(long, global = true)]
    format: Option<FormatName>,
    /// Print the witness after each verdict
    #[arg(long)]
    witness: bool,
    /// Print the witness with the prover's choices, as hints for a later check
    #[arg(long)]
    choices: bool,
    /// Print the model after each sat
    #[arg(long)]
    model: bool,
    /// Print a run, or a derivation, after each verdict that has one
    #[arg(long)]
    pub trace: bool,
    /// Print the inductive invariant after each safety property that is valid
    #[arg(long)]
    invariant: bool,
    /// Explain each answer in plain sentences
    #[arg(long)]
    explain: bool,
    /// Say each second how far a check has come, on standard error
    #[arg(long)]
    pub progress: bool,
    /// Print the statistics after each answer
    #[arg(long)]
    statistics: bool,
    /// End with status 4 unless each check without an :expect gets this verdict
    #[arg(long, value_name = "VERDICT", value_parser = VERDICTS)]
    pub expect: Option<String>,
    /// Print each response as a JSON object on one line
    #[arg(long, conflicts_with = "play")]
    pub json: bool,
    /// Write each trace in the Informal Trace Format of Apalache and Quint
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub itf: Option<PathBuf>,
    /// Write a controller for a realizable game, to a .py or a .c file
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, value_parser = program_file)]
    pub controller: Option<(PathBuf, Language)>,
    /// After the verdict, take the losing side against munu
    #[arg(long, requires = "file")]
    pub play: bool,
    /// Time limit for each check [default: none]
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Memory limit for munu and its solvers together, such as 500 or 4G [default: 3/4 of what there is]
    #[arg(long, global = true, value_name = "MEGABYTES", value_parser = bytes)]
    memory: Option<u64>,
    /// Limit on the work of each check, in z3's resource units [default: none]
    #[arg(long, global = true, value_name = "N", default_value_t = 0, hide_default_value = true)]
    rlimit: u64,
    /// The SMT solver [default: z3 if there is one]
    #[arg(long, global = true, value_name = "SOLVER", value_parser = one_of([SolverKind::Z3, SolverKind::Cvc5]))]
    smt: Option<SolverKind>,
    /// The SMT solver's executable
    #[arg(long, global = true, value_name = "FILE", value_hint = ValueHint::ExecutablePath)]
    smt_path: Option<PathBuf>,
    /// A second SMT solver, which must also prove each of the kernel's obligations
    #[arg(long, global = true, value_name = "SOLVER", value_parser = one_of([SolverKind::Z3, SolverKind::Cvc5]))]
    confirm: Option<SolverKind>,

    /// Run only these engines; cegis is the paper's [default: all]
    #[arg(long, global = true, help_heading = SEARCH, value_name = "NAME,...", value_delimiter = ',')]
    #[arg(value_parser = one_of(Engine::VARIANTS.iter().copied()))]
    engine: Vec<Engine>,
    /// Leave out these jobs, as the statistics name them
    #[arg(long, global = true, help_heading = SEARCH, value_name = "JOB,...", value_delimiter = ',')]
    #[arg(value_parser = PossibleValuesParser::new(Settings::job_names()), hide_possible_values = true)]
    without: Vec<String>,
    /// How cegis turns least fixed points into greatest ones
    #[arg(long, global = true, help_heading = SEARCH, default_value_t, value_parser = one_of(Method::ALL))]
    method: Method,
    /// Do not treat strongly connected components one by one
    #[arg(long, global = true, help_heading = SEARCH)]
    no_scc: bool,
    /// Do not lower priorities to the alternation depth
    #[arg(long, global = true, help_heading = SEARCH)]
    no_alternation_depth: bool,
    /// Do not share proved bounds between engines, sides and queries
    #[arg(long, global = true, help_heading = SEARCH)]
    no_exchange: bool,
    /// How many searches run at once [default: the cores allowed, up to 8; 1 with --deterministic]
    #[arg(long, global = true, help_heading = SEARCH, value_name = "N", default_value_t = Settings::default().threads)]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=256).map(usize::from))]
    #[arg(hide_default_value = true, default_value_if("deterministic", "true", "1"))]
    threads: usize,
    /// Count work instead of time, so that a run on one thread repeats its output exactly
    #[arg(long, global = true, help_heading = SEARCH)]
    deterministic: bool,
    /// The seed of all random choices
    #[arg(long, global = true, help_heading = SEARCH, value_name = "N", default_value_t = 0)]
    seed: u64,

    /// Ignored
    #[arg(short = 'c', long, help_heading = MUVAL, value_name = "CONFIG")]
    config: Option<PathBuf>,
    /// The kind of problem, where the content does not tell
    #[arg(short = 'p', long, ignore_case = true, help_heading = MUVAL, value_name = "PROBLEM")]
    problem: Option<MuValProblem>,
    /// Ignored
    #[arg(short = 'v', long, help_heading = MUVAL)]
    verbose: bool,
}

#[derive(Subcommand)]
pub enum Tool {
    /// Print the problem as a script with one check-valid
    Convert {
        /// The problem, in any format; - is standard input
        file: PathBuf,
    },
    /// Check a witness: accepted (status 0), rejected (1) or undecided (3)
    Check {
        /// Print the obligations instead, as an SMT-LIB script whose every check-sat must answer unsat
        #[arg(long)]
        export: bool,
        /// The problem, in any format
        file: PathBuf,
        /// A witness, or the saved output of --witness; - is standard input
        witness: PathBuf,
    },
    /// Print the components, priorities and constraints that --method makes
    Explain {
        /// Draw the equations for Graphviz instead
        #[arg(long)]
        dot: bool,
        /// Solve the problem, and mark this in the drawing
        #[arg(long, requires = "dot")]
        mark: Option<Mark>,
        /// The problem, in any format; - is standard input
        file: PathBuf,
    },
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Mark {
    /// The run that shows why the query fails
    Trace,
    /// Where each predicate was proved to hold or to fail
    Proof,
}

#[derive(Clone, Copy, ValueEnum)]
enum FormatName {
    /// Commands of the protocol, or Horn clauses
    #[value(alias = "smt2", alias = "horn")]
    Script,
    /// MuVal's equation systems
    Hes,
    /// An integer transition system in the ARI format
    Ari,
    /// An integer transition system in the older SMT-LIB format
    Its,
    /// A transition system with properties, in VMT-LIB
    Vmt,
    /// A reactive program game
    Rpg,
    /// Issy's games and formulas
    Issy,
    /// Temporal stream logic modulo theories
    Tslmt,
    /// mypyvy's transition systems
    Pyv,
}

#[derive(Clone, Copy, ValueEnum)]
enum MuValProblem {
    Muclp,
    #[value(alias = "plts-term")]
    Pltsterm,
    Chc,
    Smt,
}

impl Args {
    pub fn options(&self) -> Options {
        Options {
            settings: Settings {
                engines: self.engine.clone(),
                without: self.without.clone(),
                method: self.method,
                scc: !self.no_scc,
                alternation_depth: !self.no_alternation_depth,
                exchange: !self.no_exchange,
                threads: self.threads,
                deterministic: self.deterministic,
                seed: self.seed,
            },
            timeout: self.timeout.filter(|limit| !limit.is_zero()),
            rlimit: self.rlimit,
            prints_statistics: self.statistics,
            prints_witness: self.witness || self.choices,
            prints_choices: self.choices,
            prints_trace: self.trace || self.itf.is_some(),
            prints_invariant: self.invariant,
            prints_model: self.model,
            explains: self.explain,
            ..Options::default()
        }
    }

    /// In bytes.
    pub fn memory_limit(&self) -> Option<u64> {
        self.memory.or_else(super::memory::default_limit)
    }

    pub fn smt_config(&self) -> Config {
        Config {
            kind: self.smt,
            path: self.smt_path.clone(),
            confirm: self.confirm,
            patience: self.options().time_limit(),
        }
    }

    /// The format that `--format` forces.
    pub fn format(&self) -> Option<Format> {
        self.format.map(|name| match name {
            FormatName::Script => Format::Script,
            FormatName::Hes => Format::Hes,
            FormatName::Ari => Format::Ari,
            FormatName::Its => Format::Its,
            FormatName::Vmt => Format::Vmt,
            FormatName::Rpg => Format::Rpg,
            FormatName::Issy => Format::Issy,
            FormatName::Tslmt => Format::Tslmt,
            FormatName::Pyv => Format::Pyv,
        })
    }

    /// The format that `-p` implies.
    pub fn likely_format(&self) -> Option<Format> {
        self.problem.map(|problem| match problem {
            MuValProblem::Muclp => Format::Hes,
            MuValProblem::Pltsterm => Format::Its,
            MuValProblem::Chc | MuValProblem::Smt => Format::Script,
        })
    }
}

/// Lists the values, for the help and for shell completion.
fn one_of<T>(values: impl IntoIterator<Item = T>) -> impl TypedValueParser<Value = T>
where
    T: ToString + FromStr<Err = String> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(values.into_iter().map(|value| value.to_string())).try_map(|name| name.parse::<T>())
}

fn program_file(name: &str) -> Result<(PathBuf, Language), &'static str> {
    match name.rsplit_once('.') {
        Some((_, "py")) => Ok((name.into(), Language::Python)),
        Some((_, "c")) => Ok((name.into(), Language::C)),
        _ => Err("expected a name that ends in .py or .c"),
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let limit = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    limit.ok_or("expected a number of seconds, such as 10 or 0.5")
}

fn bytes(text: &str) -> Result<u64, &'static str> {
    let digits = text.trim_end_matches(char::is_alphabetic);
    let unit: Option<u64> = match text[digits.len()..].to_lowercase().as_str() {
        "" | "m" | "mb" | "mib" => Some(1 << 20),
        "g" | "gb" | "gib" => Some(1 << 30),
        _ => None,
    };
    let size = unit.zip(digits.parse().ok()).and_then(|(unit, count)| unit.checked_mul(count));
    size.filter(|&size| size > 0).ok_or("expected megabytes or gigabytes, such as 500 or 4G")
}
