//! Finds the answers and witnesses in the saved output of a run, or in a file of witnesses.

use crate::syntax::{Error, Sexpr, parse_all};

const ANSWERS: &[&str] = &[
    "valid",
    "invalid",
    "unknown",
    "sat",
    "unsat",
    "YES",
    "NO",
    "MAYBE",
    "Realizable",
    "Unrealizable",
    "Unknown",
    "inductive",
];

/// What the saved output has about one check.
#[derive(Default)]
pub struct Saved<'a> {
    /// The verdict, or the `(bounds ...)`.
    pub answer: Option<&'a Sexpr>,
    pub witness: Option<&'a Sexpr>,
}

/// The s-expressions of the text. Explanations are seldom such, so where the whole does not parse, only the lines
/// count on which munu prints its answers and witnesses.
pub fn forms(text: &str) -> Result<Vec<Sexpr>, Error> {
    parse_all(text).or_else(|error| {
        // The other lines stay as blank ones, so that later errors have their places.
        let lines = Vec::from_iter(text.lines().map(|line| if is_answer_or_witness(line) { line } else { "" }));
        parse_all(&lines.join("\n")).ok().filter(|forms| forms.iter().any(is_witness)).ok_or(error)
    })
}

fn is_answer_or_witness(line: &str) -> bool {
    ANSWERS.contains(&line)
        || ["(witness ", "(bounds ", "(not-inductive "].iter().any(|opening| line.starts_with(opening))
}

fn is_witness(form: &Sexpr) -> bool {
    matches!(form.application(), Some(("witness", _)))
}

/// A sentence about a predicate called `valid` starts with that word too, but goes on.
fn is_answer(form: &Sexpr, next: Option<&Sexpr>) -> bool {
    let goes_on = next.is_some_and(|next| next.span.line == form.span.line && !is_witness(next));
    let is_verdict = form.span.column == 1 && !goes_on && form.word().is_some_and(|word| ANSWERS.contains(&word));
    is_verdict || matches!(form.application(), Some(("bounds" | "not-inductive", _)))
}

/// An answer starts the next check. So does a witness, in a file without answers.
pub fn by_check(forms: &[Sexpr]) -> Vec<Saved<'_>> {
    let mut all: Vec<Saved> = Vec::new();
    for (position, form) in forms.iter().enumerate() {
        match all.last_mut() {
            _ if is_answer(form, forms.get(position + 1)) => all.push(Saved { answer: Some(form), witness: None }),
            _ if !is_witness(form) => {}
            Some(last) if last.witness.is_none() => last.witness = Some(form),
            // `get-witness` repeats what `--witness` has printed.
            Some(Saved { answer: Some(_), witness: Some(first) }) if first.to_string() == form.to_string() => {}
            _ => all.push(Saved { answer: None, witness: Some(form) }),
        }
    }
    all
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn explanations_are_passed_over() {
        for sentence in ["At step 3, P(2*k) fails.", "P holds where (too long; left out).", "valid(x) holds."] {
            let text = format!("valid\n(witness valid parity)\n{sentence}\ninvalid\n(witness invalid parity)\n");
            let forms = forms(&text).unwrap();
            let places = |saved: &Saved| [saved.answer, saved.witness].map(|form| form.unwrap().span.line);
            assert_eq!(Vec::from_iter(by_check(&forms).iter().map(places)), [[1, 2], [4, 5]], "{sentence}");
        }
    }

    #[test]
    fn a_malformed_witness_keeps_its_error() {
        let error = forms("valid\n(witness valid parity\n  (claim P () 2x))").err().unwrap();
        assert_eq!((error.span.line, error.message.as_str()), (3, "malformed number 2x"));
    }
}
