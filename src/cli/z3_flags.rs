//! z3's command line, so that a tool can launch munu in its place.

use super::args::Args;
use clap::CommandFactory;
use clap::error::ErrorKind;
use std::ffi::OsString;
use std::path::Path;

/// They change nothing that munu prints.
const IGNORED: [&str; 7] = ["-smt2", "-nw", "-v:", "-dbg:", "-rs:", "-parallel", "-ini:"];

/// After these comes a file's name, which may look like a `key=value`.
const BEFORE_FILE: [&str; 5] = ["-c", "--config", "--controller", "--itf", "--smt-path"];

/// The keys of z3's global parameters, from version 4.8 on.
const GLOBAL_PARAMETERS: &str = "auto_config ctrl_c debug_ref_count dot_proof_file dump_models encoding \
    memory_high_watermark memory_high_watermark_mb memory_max_alloc_count memory_max_size model model_compress \
    model_validate proof rlimit smtlib2_compliant stats suppress_platform_verbose timeout trace trace_file_name \
    type_check unicode unsat_core verbose warning well_sorted_check";

/// What comes before the first dot in the keys of its other parameters.
const MODULES: &str = "ackermannization algebraic combined_solver factor fixedpoint fp lp model model_evaluator nlsat \
    nnf opt parallel parser pi pp rcf rewriter sat sls smt solver tactic tptp";

/// The arguments, with munu's own in place of z3's. Like the parser after it, it ends the program at a wrong one.
pub fn translated(args: impl IntoIterator<Item = OsString>) -> Vec<OsString> {
    let mut args = args.into_iter();
    let (mut found, mut reads_stdin) = (Vec::from_iter(args.next()), false);
    while let Some(arg) = args.next() {
        let word = arg.to_str().unwrap_or_default();
        let is_file = !word.starts_with('-') && Path::new(word).exists();
        match meaning(word).filter(|_| !is_file) {
            Some(own) => found.extend(own.map(OsString::from)),
            None if word == "-in" => reads_stdin = true,
            None if word == "--" => found.extend([arg].into_iter().chain(args.by_ref())),
            None if BEFORE_FILE.contains(&word) => found.extend([arg].into_iter().chain(args.next())),
            None if is_long_with_one_dash(word) => refuse(word),
            None => found.push(arg),
        }
    }
    found.extend(reads_stdin.then(|| "-".into()));
    found
}

/// The parser would read another tool's `-horn` as `-h`, and its `-cex` as `-c ex`.
fn is_long_with_one_dash(word: &str) -> bool {
    matches!(word.as_bytes(), [b'-', first, second, ..] if first.is_ascii_alphabetic() && *second != b'=')
}

fn refuse(word: &str) -> ! {
    let message = format!("unexpected argument '{word}': it is neither munu's nor one of z3's that munu takes");
    Args::command().error(ErrorKind::UnknownArgument, message).exit()
}

/// Anything else with an `=` is the name of a file.
fn is_parameter(word: &str) -> bool {
    let Some((key, value)) = word.split_once('=') else { return false };
    let key = key.to_lowercase().replace('-', "_");
    let is_among = |names: &str, name: &str| names.split(' ').any(|known| known == name);
    let is_known = match key.split_once('.') {
        Some((module, _)) => is_among(MODULES, module) && !key.contains('/'),
        None => is_among(GLOBAL_PARAMETERS, &key),
    };
    let has_file_ending = value.rsplit_once('.').is_some_and(|(_, ending)| ending.starts_with(char::is_alphabetic));
    is_known && (!has_file_ending || key.contains("file") || key.ends_with("log"))
}

/// `None` if it is not z3's, and `Some(None)` if it is ignored.
fn meaning(word: &str) -> Option<Option<String>> {
    let in_seconds = |milliseconds: &str| {
        milliseconds.parse().map_or(milliseconds.into(), |count: f64| (count / 1000.0).to_string())
    };
    let (key, value) = word.split_at(word.find([':', '=']).map_or(word.len(), |position| position + 1));
    if key.ends_with('=') && !is_parameter(word) {
        return None;
    }
    Some(match key {
        "-T:" => Some(format!("--timeout={value}")),
        "-t:" | "timeout=" => Some(format!("--timeout={}", in_seconds(value))),
        "-memory:" if value == "0" => None,
        "-memory:" => Some(format!("--memory={value}")),
        "-file:" => Some(value.into()),
        "-version" => Some("--version".into()),
        "-st" => Some("--statistics".into()),
        "stats=" if value == "true" => Some("--statistics".into()),
        "rlimit=" => Some(format!("--rlimit={value}")),
        "memory_max_size=" if value != "0" => Some(format!("--memory={value}")),
        "-model" => Some("--model".into()),
        "dump_models=" if value == "true" => Some("--model".into()),
        _ if key.ends_with('=') || IGNORED.contains(&key) => None,
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_new_file_is_not_taken_for_a_parameter() {
        let args = ["munu", "--controller", "proof=3", "fp.engine=spacer", "-T:5", "--", "-horn"].map(OsString::from);
        assert_eq!(translated(args), ["munu", "--controller", "proof=3", "--timeout=5", "--", "-horn"]);
    }
}
