//! `set-option` and `get-option`.

use crate::portfolio::{Engine, Settings};
use crate::syntax::{Error, Sexpr};
use std::time::Duration;

pub const OPTIONS: &[&str] = &[
    ":print-success",
    ":timeout",
    ":random-seed",
    ":method",
    ":engine",
    ":scc",
    ":alternation-depth",
    ":exchange",
    ":produce-models",
    ":produce-proofs",
];

#[derive(Clone, Default)]
pub struct Options {
    pub settings: Settings,
    pub timeout: Option<Duration>,
    /// Whether the witness follows each verdict.
    pub prints_witness: bool,
    /// Whether witnesses are printed with their choices.
    pub prints_choices: bool,
    /// Whether the trace or the derivation follows each verdict that has one.
    pub prints_trace: bool,
    /// Whether an explanation follows each answer.
    pub explains: bool,
    pub print_success: bool,
    /// Only remembered: models are always there.
    pub produce_models: bool,
    /// The same for derivations.
    pub produce_proofs: bool,
}

impl Options {
    /// Tells whether the option exists.
    pub(super) fn set(&mut self, key: &str, value: &Sexpr) -> Result<bool, Error> {
        match key {
            ":print-success" => self.print_success = flag(value)?,
            ":produce-models" => self.produce_models = flag(value)?,
            ":produce-proofs" => self.produce_proofs = flag(value)?,
            ":scc" => self.settings.scc = flag(value)?,
            ":alternation-depth" => self.settings.alternation_depth = flag(value)?,
            ":exchange" => self.settings.exchange = flag(value)?,
            ":random-seed" => self.settings.seed = value.numeral().ok_or_else(|| value.expected("a natural number"))?,
            ":timeout" => {
                let milliseconds = value.numeral().ok_or_else(|| value.expected("a number of milliseconds"))?;
                self.timeout = Some(Duration::from_millis(milliseconds)).filter(|limit| !limit.is_zero());
            }
            ":method" => self.settings.method = word(value)?.parse().map_err(|why: String| value.error(why))?,
            ":engine" => self.settings.engines = engines(value)?,
            _ => return Ok(false),
        }
        Ok(true)
    }

    pub(super) fn get(&self, key: &str) -> Option<String> {
        let engines = || self.settings.engines.iter().map(Engine::to_string).collect::<Vec<_>>().join(" ");
        Some(match key {
            ":print-success" => self.print_success.to_string(),
            ":produce-models" => self.produce_models.to_string(),
            ":produce-proofs" => self.produce_proofs.to_string(),
            ":scc" => self.settings.scc.to_string(),
            ":alternation-depth" => self.settings.alternation_depth.to_string(),
            ":exchange" => self.settings.exchange.to_string(),
            ":random-seed" => self.settings.seed.to_string(),
            ":timeout" => self.timeout.unwrap_or_default().as_millis().to_string(),
            ":method" => self.settings.method.to_string(),
            ":engine" => match self.settings.engines.len() {
                0 => "all".into(),
                1 => engines(),
                _ => format!("({})", engines()),
            },
            _ => return None,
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
