//! From each input format to a [`Problem`](crate::kernel::Problem), and from a problem back to a script.
//!
//! Trusted: the kernel sees only what these readers build, so they translate
//! literally and leave all simplification to later passes.

pub mod bounds;
mod contents;
mod definitions;
mod detect;
mod foreign;
#[cfg(test)]
mod grammar_tests;
mod hes;
pub mod horn;
mod instance;
mod ltl;
mod monotone;
mod names;
pub mod pyv;
mod question;
pub mod reactive;
pub mod script;
pub mod temporal;
pub mod terms;
#[cfg(test)]
mod tests;
mod tokens;
mod transitions;
pub mod witness;
mod write;

pub use definitions::{define_folds, folds_in};
pub use detect::{opens_script, told_by};
pub use names::Names;
pub use question::{Asked, Notation, Question};
pub use write::{to_checked_script, to_script};

use crate::syntax::{Error, Span};
use std::path::Path;

/// The kinds of input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Format {
    /// Commands of the protocol, Horn clauses, or VMT-LIB, which its annotations tell from those
    Script,
    /// MuVal's equation systems
    Hes,
    /// An integer transition system in the ARI format
    Ari,
    /// An integer transition system in the older SMT-LIB format
    Its,
    /// VMT-LIB and nothing else
    Vmt,
    /// A reactive program game
    Rpg,
    /// Issy's games and formulas
    Issy,
    /// Temporal stream logic modulo theories
    Tslmt,
    /// mypyvy's transition systems
    Pyv,
    /// One that munu does not read, by its description
    #[serde(skip)]
    Foreign(#[serde(skip)] &'static str),
}

impl Format {
    /// The format of a complete text.
    pub fn of(text: &str) -> Format {
        told_by(text).unwrap_or_else(|| Format::Script.unless_unlike(text))
    }

    /// For a text whose content does not tell: this format, unless that is a script's and the text has no command.
    pub fn unless_unlike(self, text: &str) -> Format {
        if self == Format::Script && detect::lacks_commands(text) { Format::Foreign(foreign::UNKNOWN) } else { self }
    }

    /// For a file whose content does not tell.
    pub fn by_extension(path: &Path) -> Format {
        match path.extension().and_then(|extension| extension.to_str()) {
            Some("hes") => Format::Hes,
            Some("ari") => Format::Ari,
            Some("vmt") => Format::Vmt,
            Some("rpg") => Format::Rpg,
            Some("issy") => Format::Issy,
            Some("tslmt") => Format::Tslmt,
            Some("pyv") => Format::Pyv,
            _ => Format::Script,
        }
    }

    pub fn is_game(self) -> bool {
        matches!(self, Format::Rpg | Format::Issy | Format::Tslmt)
    }

    /// What the text asks; where it asks several things, the first.
    pub fn read(self, text: &str) -> Result<Question, Error> {
        if text.trim().is_empty() {
            return Err(Span::START.error("the input is empty"));
        }
        match self {
            Format::Script => Ok(script::first_questions(text)?.next().expect("a question")),
            Format::Hes => hes::read(text),
            Format::Ari => transitions::ari::read(text),
            Format::Its => transitions::smtlib::read(text),
            Format::Vmt => Ok(script::read_vmt(text)?.next().expect("a property")),
            Format::Foreign(name) => Err(Span::START.error(format!("munu does not read {name}"))),
            Format::Rpg => reactive::rpg::read(text),
            Format::Issy => reactive::issy::read(text),
            Format::Tslmt => reactive::tslmt::read(text),
            Format::Pyv => pyv::read(text),
        }
    }

    /// All that a text asks; of a script with checks, only the first.
    pub fn read_all(self, text: &str) -> Result<Vec<Question>, Error> {
        match self {
            Format::Script if !text.trim().is_empty() => Ok(script::first_questions(text)?.collect()),
            Format::Vmt => Ok(script::read_vmt(text)?.collect()),
            _ => Ok(vec![self.read(text)?]),
        }
    }
}

/// The problem of a text in any format, as it was written.
#[cfg(test)]
pub fn written(text: &str) -> std::sync::Arc<crate::kernel::Problem> {
    Format::of(text).read(text).unwrap_or_else(|error| panic!("{error} in:\n{text}")).problem
}

/// The same in the search's terms, for the tests of later modules.
#[cfg(test)]
pub fn problem(text: &str) -> crate::logic::Problem {
    written(text).into()
}
