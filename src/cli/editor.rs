//! What the line editor knows about munu: when a command is complete, and how a name goes on.

use crate::formats::script::COMMANDS;
use crate::formats::temporal::SCRIPT_OPERATORS;
use crate::formats::terms::operator_names;
use crate::session::OPTIONS;
use crate::syntax::is_unfinished;
use rustyline::completion::Completer;
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};

const WORDS: &[&str] = &[
    "forall",
    "exists",
    "let",
    "match",
    "true",
    "false",
    ":fair",
    "mu",
    "nu",
    "Bool",
    "Int",
    "Real",
    "Array",
    "BitVec",
    "const",
    "extract",
    "zero_extend",
    "sign_extend",
    "repeat",
    "rotate_left",
    "rotate_right",
    "int_to_bv",
];
const INFO_KEYS: &[&str] = &[
    ":name",
    ":version",
    ":authors",
    ":error-behavior",
    ":assertion-stack-levels",
    ":reason-unknown",
    ":all-statistics",
];

#[derive(Default)]
pub struct Assistant {
    /// The declared names, as they are written.
    pub names: Vec<String>,
}

impl Assistant {
    /// Where the last word of `typed` starts, and the ways to complete it.
    fn completions(&self, typed: &str) -> (usize, Vec<String>) {
        let before = typed.trim_end_matches(|c: char| !c.is_whitespace() && !"()".contains(c));
        let commands = || COMMANDS.iter().map(|command| command.name).collect();
        let built_in =
            || WORDS.iter().copied().chain(operator_names()).chain(SCRIPT_OPERATORS.iter().map(|entry| entry.0));
        let known: Vec<&str> = match before.trim_end() {
            text if text.strip_suffix('(').is_some_and(|earlier| !is_unfinished(earlier)) => commands(),
            text if text.ends_with("(help") => commands(),
            text if text.ends_with("-option") => OPTIONS.to_vec(),
            text if text.ends_with("(get-info") => INFO_KEYS.to_vec(),
            text if text.ends_with(":fair") => vec!["weak", "strong"],
            _ => self.names.iter().map(String::as_str).chain(built_in()).collect(),
        };
        let matching = known.into_iter().filter(|word| word.starts_with(&typed[before.len()..]));
        (before.len(), matching.map(str::to_owned).collect())
    }
}

impl Completer for Assistant {
    type Candidate = String;

    fn complete(&self, line: &str, cursor: usize, _: &rustyline::Context) -> rustyline::Result<(usize, Vec<String>)> {
        Ok(self.completions(&line[..cursor]))
    }
}

impl Validator for Assistant {
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        Ok(if is_unfinished(context.input()) { ValidationResult::Incomplete } else { ValidationResult::Valid(None) })
    }
}

impl Hinter for Assistant {
    type Hint = String;
}

impl Highlighter for Assistant {}

impl rustyline::Helper for Assistant {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_offered_depends_on_the_place() {
        let assistant = Assistant { names: vec!["chess".into()] };
        for (typed, start, expected) in [
            (
                "(che",
                1,
                &[
                    "check-valid",
                    "check-sat",
                    "check-sat-assuming",
                    "check-sat-using",
                    "check-goals",
                    "check-inductive",
                    "check-property",
                ][..],
            ),
            ("(push) (check-v", 8, &["check-valid"]),
            ("(check-valid (che", 14, &["chess"]),
            ("(check-property S (eve", 19, &["eventually"]),
            ("(set-option :t", 12, &[":timeout"]),
        ] {
            let (found_start, found) = assistant.completions(typed);
            assert_eq!((found_start, found.iter().map(String::as_str).collect()), (start, expected.to_vec()));
        }
    }
}
