//! `get-info` and `help`.

use super::{Response, Session, keyword, unsupported};
use crate::formats::script::{COMMANDS, command, unknown_command};
use crate::kernel::Map;
use crate::syntax::{Error, Sexpr, quote_string};

/// The keys of every run, each with its value where a check has not come so far.
const STATISTICS: [(&str, &str); 12] = [
    ("engine", "none"),
    ("job", "none"),
    ("time", "0.000"),
    ("time-translate", "0.000"),
    ("time-simplify", "0.000"),
    ("time-check", "0.000"),
    ("shared-pieces", "0"),
    ("rejected-witnesses", "0"),
    ("undecided-witnesses", "0"),
    ("evicted-pieces", "0"),
    ("panics", "0"),
    ("quantified-obligations", "0"),
];

impl Session {
    pub(super) fn info(&self, key: &Sexpr) -> Result<Vec<Response>, Error> {
        let value = match keyword(key)? {
            ":name" => quote_string(env!("CARGO_PKG_NAME")),
            ":version" => quote_string(env!("CARGO_PKG_VERSION")),
            ":authors" => quote_string("the munu developers"),
            ":error-behavior" => "continued-execution".into(),
            ":assertion-stack-levels" => self.context.depth().to_string(),
            ":reason-unknown" => match self.last.as_ref().map(|answer| &answer.verdict) {
                Some(Err(failure)) => quote_string(&failure.to_string()),
                // Clients of z3 ask after every check.
                Some(Ok(_)) => quote_string(""),
                None => return Err(key.error("the last answer was not unknown")),
            },
            ":all-statistics" => return Ok(vec![self.statistics()]),
            _ => return Ok(unsupported()),
        };
        Ok(vec![Response::Expression(format!("({key} {value})"))])
    }

    pub(super) fn statistics(&self) -> Response {
        let mut last = Map::from_iter(self.last.iter().flat_map(|answer| answer.statistics.clone()));
        let entry =
            |(key, usual): (&str, &str)| format!(":{key} {} ", last.shift_remove(key).as_deref().unwrap_or(usual));
        let pairs = String::from_iter(STATISTICS.map(entry));
        let engines = last.iter().filter_map(|(key, time)| Some(format!("({} {time})", key.strip_prefix("time-")?)));
        let engines = Vec::from_iter(engines).join(" ");
        Response::Expression(format!("({pairs}:time-by-engine ({engines}) :checks {})", self.checks))
    }
}

pub(super) fn help(topic: Option<&Sexpr>) -> Result<String, Error> {
    let commands = match topic {
        Some(name) => std::slice::from_ref(name.symbol().and_then(command).ok_or_else(|| unknown_command(name))?),
        None => COMMANDS,
    };
    let width = commands.iter().map(|command| command.usage().len()).max().unwrap_or(0);
    let lines = commands.iter().map(|command| format!("{:width$}  {}", command.usage(), command.summary));
    Ok(lines.collect::<Vec<_>>().join("\n"))
}
