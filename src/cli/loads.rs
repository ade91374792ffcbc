//! The files that the REPL has loaded, so that loading a model again replaces it.

use super::supervisor::Position;
use crate::kernel::Set;
use crate::syntax::{Excerpt, Sexpr};
use std::path::{Path, PathBuf};

#[derive(Default)]
pub struct Loads(Vec<Load>);

pub struct Load {
    pub file: PathBuf,
    /// Where the session stood before it.
    pub position: Position,
    declared: Set<String>,
}

impl Load {
    pub fn new(file: &Path, commands: &[Excerpt], position: Position) -> Load {
        let declared = commands.iter().flat_map(declared_names).collect();
        Load { file: file.canonicalize().unwrap_or(file.into()), position, declared }
    }

    fn is_replaced_by(&self, later: &Load) -> bool {
        self.file == later.file || !self.declared.is_disjoint(&later.declared)
    }
}

impl Loads {
    /// Gives the earlier load that this one replaces, if any. The session must then return to where that began.
    pub fn add(&mut self, load: Load) -> Option<Load> {
        let first = self.0.iter().position(|earlier| earlier.is_replaced_by(&load));
        let replaced = first.and_then(|first| self.0.drain(first..).next());
        self.0.push(load);
        replaced
    }

    /// For a session that has forgotten all declarations.
    pub fn clear(&mut self) {
        self.0.clear();
    }
}

fn declared_names(command: &Excerpt) -> Vec<String> {
    let declares = |head: &str| head.starts_with("declare-") || head.starts_with("define-") && head != "define-action";
    let parsed = command.head().filter(|head| declares(head)).and_then(|_| command.parse().ok());
    let Some((_, [subject, ..])) = parsed.as_ref().and_then(Sexpr::application) else { return Vec::new() };
    // Commands that declare several things list them, each with its name first.
    let subjects = subject.list().unwrap_or(std::slice::from_ref(subject));
    let name = |subject: &Sexpr| subject.symbol().or(subject.application().map(|(name, _)| name)).map(str::to_owned);
    subjects.iter().filter_map(name).collect()
}
