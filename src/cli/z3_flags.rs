//! z3's command line, so that a tool can launch munu in its place.

use std::ffi::OsString;
use std::path::Path;

/// They change nothing that munu prints.
const IGNORED: [&str; 8] = ["-smt2", "-nw", "-st", "-v:", "-dbg:", "-rs:", "-parallel", "-ini:"];

/// After these comes a file's name, which may look like a `key=value`.
const BEFORE_FILE: [&str; 5] = ["--", "-c", "--config", "--controller", "--smt-path"];

/// The arguments, with munu's own in place of z3's.
pub fn translated(args: impl IntoIterator<Item = OsString>) -> Vec<OsString> {
    let (mut found, mut reads_stdin): (Vec<OsString>, bool) = (Vec::new(), false);
    for arg in args {
        let is_value = found.last().is_none_or(|last| BEFORE_FILE.iter().any(|own| last == own));
        match arg.to_str().filter(|_| !is_value && !Path::new(&arg).exists()) {
            Some("-in") => reads_stdin = true,
            word => match word.and_then(meaning) {
                Some(own) => found.extend(own.map(OsString::from)),
                None => found.push(arg),
            },
        }
    }
    found.extend(reads_stdin.then(|| "-".into()));
    found
}

/// `None` if it is not z3's, and `Some(None)` if it is ignored.
fn meaning(word: &str) -> Option<Option<String>> {
    let in_seconds = |milliseconds: &str| {
        milliseconds.parse().map_or(milliseconds.into(), |count: f64| (count / 1000.0).to_string())
    };
    let (key, value) = word.split_at(word.find([':', '=']).map_or(word.len(), |position| position + 1));
    let is_parameter = key.ends_with('=') && key.starts_with(char::is_alphabetic) && !key.contains('/');
    Some(match key {
        "-T:" => Some(format!("--timeout={value}")),
        "-t:" | "timeout=" => Some(format!("--timeout={}", in_seconds(value))),
        "-memory:" if value == "0" => None,
        "-memory:" => Some(format!("--memory={value}")),
        "-file:" => Some(value.into()),
        "-version" => Some("--version".into()),
        "-model" => Some("--model".into()),
        "dump_models=" if value == "true" => Some("--model".into()),
        _ if is_parameter || IGNORED.contains(&key) => None,
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_new_file_is_not_taken_for_a_parameter() {
        let args = ["munu", "--controller", "n=3.py", "fp.engine=spacer", "-T:5"].map(OsString::from);
        assert_eq!(translated(args), ["munu", "--controller", "n=3.py", "--timeout=5"]);
    }
}
