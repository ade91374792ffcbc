//! `set-option` and `get-option`.

use super::{Channel, Channels};
use crate::base::Work;
use crate::kernel::Map;
use crate::portfolio::{Engine, Settings};
use crate::syntax::{Error, Sexpr};
use std::time::Duration;

pub const OPTIONS: &[&str] = &[
    ":print-success",
    ":timeout",
    ":rlimit",
    ":random-seed",
    ":method",
    ":engine",
    ":scc",
    ":alternation-depth",
    ":exchange",
    ":produce-models",
    ":produce-proofs",
    ":produce-unsat-cores",
    ":produce-unsat-assumptions",
    ":produce-assertions",
    ":global-declarations",
    ":regular-output-channel",
    ":diagnostic-output-channel",
];

/// Flags that are only remembered. munu always keeps its evidence, and the context reads the last for itself.
const REMEMBERED_FLAGS: [&str; 7] = [
    ":produce-models",
    ":produce-proofs",
    ":produce-unsat-cores",
    ":produce-unsat-assumptions",
    ":produce-assertions",
    ":interactive-mode",
    ":global-declarations",
];

/// Options that tune other solvers, beside those of z3's modules, which have a dot.
const FOREIGN: [&str; 10] = [
    ":incremental",
    ":verbosity",
    ":auto_config",
    ":auto-config",
    ":model",
    ":model_validate",
    ":proof",
    ":unsat_core",
    ":well_sorted_check",
    ":smtlib2_compliant",
];

/// z3 counts about this many of its resource units in a millisecond on Horn clauses.
const RESOURCES_PER_WORK: u64 = 1000;
/// Not all work is counted, so a limit on work also ends at this many times its usual time.
const WORK_BACKSTOP: u32 = 5;
/// What starting the solvers may add to that.
const START_UP: Duration = Duration::from_secs(1);

#[derive(Clone, Default)]
pub struct Options {
    pub settings: Settings,
    pub timeout: Option<Duration>,
    /// The limit on work, in z3's resource units. 0 is none.
    pub rlimit: u64,
    /// Whether the witness follows each verdict.
    pub prints_witness: bool,
    /// Whether witnesses are printed with their choices.
    pub prints_choices: bool,
    /// Whether the trace or the derivation follows each verdict that has one.
    pub prints_trace: bool,
    pub prints_invariant: bool,
    /// Whether an explanation follows each answer.
    pub explains: bool,
    pub print_success: bool,
    /// Whether the model follows each answer that has one.
    pub prints_model: bool,
    /// Whether the statistics follow each answer.
    pub prints_statistics: bool,
    pub channels: Channels,
    /// The values of options that change nothing.
    pub remembered: Map<String, String>,
}

impl Options {
    pub fn has_global_declarations(&self) -> bool {
        self.remembered.get(":global-declarations").is_some_and(|value| value == "true")
    }

    /// Whether something that is particular to its check follows `valid`.
    pub fn remarks_on_validity(&self) -> bool {
        self.prints_witness || self.prints_invariant || self.explains || self.prints_statistics
    }

    pub fn work_limit(&self) -> Option<Work> {
        (self.rlimit > 0).then(|| Work(self.rlimit.div_ceil(RESOURCES_PER_WORK)))
    }

    /// For each check, and for each reply.
    pub fn time_limit(&self) -> Option<Duration> {
        let backstop = self.work_limit().map(|work| work.typical_time().saturating_mul(WORK_BACKSTOP) + START_UP);
        self.timeout.into_iter().chain(backstop).min()
    }

    /// Tells whether the option exists.
    pub(super) fn set(&mut self, key: &str, value: &Sexpr) -> Result<bool, Error> {
        match key {
            ":print-success" => self.print_success = flag(value)?,
            ":regular-output-channel" => self.channels.regular = Channel::named(value)?,
            ":diagnostic-output-channel" => self.channels.diagnostic = Channel::named(value)?,
            ":scc" => self.settings.scc = flag(value)?,
            ":alternation-depth" => self.settings.alternation_depth = flag(value)?,
            ":exchange" => self.settings.exchange = flag(value)?,
            ":random-seed" => self.settings.seed = value.numeral().ok_or_else(|| value.expected("a natural number"))?,
            ":timeout" => {
                let milliseconds = value.numeral().ok_or_else(|| value.expected("a number of milliseconds"))?;
                self.timeout = Some(Duration::from_millis(milliseconds)).filter(|limit| !limit.is_zero());
            }
            ":rlimit" | ":reproducible-resource-limit" => {
                self.rlimit = value.numeral().ok_or_else(|| value.expected("a natural number"))?
            }
            ":dump_models" | ":dump-models" => self.prints_model = flag(value)?,
            ":method" => self.settings.method = word(value)?.parse().map_err(|why: String| value.error(why))?,
            ":engine" => self.settings.engines = engines(value)?,
            _ if REMEMBERED_FLAGS.contains(&key) => drop(self.remembered.insert(key.into(), flag(value)?.to_string())),
            _ if FOREIGN.contains(&key) || key.contains('.') => {
                drop(self.remembered.insert(key.into(), value.to_string()))
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    pub(super) fn get(&self, key: &str) -> Option<String> {
        let engines = || self.settings.engines.iter().map(Engine::to_string).collect::<Vec<_>>().join(" ");
        Some(match key {
            ":print-success" => self.print_success.to_string(),
            ":regular-output-channel" => self.channels.regular.text(),
            ":diagnostic-output-channel" => self.channels.diagnostic.text(),
            ":scc" => self.settings.scc.to_string(),
            ":alternation-depth" => self.settings.alternation_depth.to_string(),
            ":exchange" => self.settings.exchange.to_string(),
            ":random-seed" => self.settings.seed.to_string(),
            ":timeout" => self.timeout.unwrap_or_default().as_millis().to_string(),
            ":rlimit" | ":reproducible-resource-limit" => self.rlimit.to_string(),
            ":dump_models" | ":dump-models" => self.prints_model.to_string(),
            ":method" => self.settings.method.to_string(),
            ":engine" => match self.settings.engines.len() {
                0 => "all".into(),
                1 => engines(),
                _ => format!("({})", engines()),
            },
            _ => return self.remembered.get(key).cloned().or(REMEMBERED_FLAGS.contains(&key).then(|| "false".into())),
        })
    }
}

fn flag(value: &Sexpr) -> Result<bool, Error> {
    value.symbol().and_then(|word| word.parse().ok()).ok_or_else(|| value.expected("true or false"))
}

fn word(value: &Sexpr) -> Result<&str, Error> {
    value.symbol().or(value.string()).ok_or_else(|| value.expected("a name"))
}

/// `all`, a name, a list of names, or names with commas between them as on the command line.
fn engines(value: &Sexpr) -> Result<Vec<Engine>, Error> {
    let mut engines = Vec::new();
    for item in value.list().unwrap_or(std::slice::from_ref(value)) {
        for name in word(item)?.split(',').map(str::trim) {
            if matches!(name, "all" | "auto") {
                return Ok(Vec::new());
            }
            engines.push(name.parse().map_err(|why: String| item.error(why))?);
        }
    }
    Ok(engines)
}
