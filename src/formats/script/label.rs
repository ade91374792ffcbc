//! `:named` and `:expect` on a check. They bear on how its answer is reported, and not on what is asked.

use crate::syntax::{Error, Sexpr};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Label {
    pub name: Option<String>,
    /// `valid` or `invalid`.
    pub expected: Option<String>,
}

impl Label {
    /// Any command but a check with a well-formed label has an empty one.
    pub fn of(command: &Sexpr) -> Label {
        match command.application() {
            Some(("check-valid", [_, attributes @ ..]) | ("check-property", [_, _, attributes @ ..])) => {
                Label::read(attributes).unwrap_or_default()
            }
            _ => Label::default(),
        }
    }

    pub(super) fn read(attributes: &[Sexpr]) -> Result<Label, Error> {
        let mut label = Label::default();
        for pair in attributes.chunks(2) {
            let (key, value) = (&pair[0], pair.get(1));
            let (slot, word, wanted) = match key.keyword() {
                Some(":named") => (&mut label.name, value.and_then(Sexpr::symbol), "a name"),
                Some(":expect") => {
                    let word = value.and_then(Sexpr::symbol).filter(|word| matches!(*word, "valid" | "invalid"));
                    (&mut label.expected, word, "valid or invalid")
                }
                _ => return Err(key.expected(":named, :expect or )")),
            };
            let word = word.ok_or_else(|| value.unwrap_or(key).error(format!("expected {wanted} after {key}")))?;
            if slot.replace(word.to_owned()).is_some() {
                return Err(key.error(format!("{key} is given twice")));
            }
        }
        Ok(label)
    }
}
