//! The commands that are still in scope, from which a new worker takes up the session.

use crate::cli::messages::{Effect, Event};
use crate::session::Failure;
use crate::syntax::Excerpt;

#[derive(Default)]
pub struct Journal {
    entries: Vec<Entry>,
    /// The number of open scopes.
    depth: u64,
    written: u64,
}

struct Entry {
    event: Event,
    life: Life,
    depth_before: u64,
    position: Position,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Life {
    Scope,
    /// It may rest on other commands of its scope, so the whole scope stays in the journal.
    Global,
    Option,
}

/// A moment in the session.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position(u64);

impl Journal {
    pub fn events(&self) -> Vec<Event> {
        self.entries.iter().map(|entry| entry.event.clone()).collect()
    }

    pub fn position(&self) -> Position {
        Position(self.written)
    }

    pub fn record(&mut self, command: &Excerpt, effect: &Effect) {
        let event = || Event::Command(command.clone());
        match *effect {
            Effect::None | Effect::Exit | Effect::Judged(_) => {}
            Effect::Overflow(ref failure) => self.give_up_scope(failure.clone()),
            Effect::Option => self.append(event(), Life::Option),
            Effect::Scoped { depth } => {
                let is_undone = depth < self.depth && self.opening_at(depth).is_some_and(|first| self.drop_from(first));
                if !is_undone {
                    self.append(event(), Life::Scope);
                }
                self.depth = depth;
            }
            Effect::Global { depth } => {
                self.append(event(), Life::Global);
                self.depth = depth;
            }
            Effect::Cleared => {
                if !self.drop_from(0) {
                    self.append(event(), Life::Scope);
                }
                self.depth = 0;
            }
            Effect::Reset { prints_success } => {
                (self.entries, self.depth) = (Vec::new(), 0);
                let option = Excerpt::new(format!("(set-option :print-success {prints_success})"));
                self.append(Event::Command(option), Life::Option);
            }
        }
    }

    pub fn record_refusal(&mut self, command: &Excerpt) {
        self.append(Event::Refusal(command.head().unwrap_or_default().into()), Life::Scope);
    }

    /// Whether a limit has cut off a command of the innermost scope.
    pub fn has_refusal_in_scope(&self) -> bool {
        self.entries[self.scope_start()..].iter().any(|entry| matches!(entry.event, Event::Refusal(_)))
    }

    /// Forgets the innermost scope's commands. Its checks then have no verdict.
    pub fn give_up_scope(&mut self, failure: Failure) {
        self.drop_from(self.scope_start());
        self.append(Event::Overflow(failure), Life::Scope);
    }

    /// Forgets all since then but the options.
    pub fn return_to(&mut self, position: Position) {
        let first = self.entries.partition_point(|entry| entry.position < position);
        self.depth = self.entries.get(first).map_or(self.depth, |entry| entry.depth_before);
        self.keep_only_options_from(first);
    }

    fn append(&mut self, event: Event, life: Life) {
        self.entries.push(Entry { event, life, depth_before: self.depth, position: self.position() });
        self.written += 1;
    }

    /// The `push` that left this depth, unless one opened several scopes across it.
    fn opening_at(&self, depth: u64) -> Option<usize> {
        let last_outside = self.entries.iter().rposition(|entry| entry.depth_before <= depth)?;
        (self.entries[last_outside].depth_before == depth).then_some(last_outside)
    }

    fn scope_start(&self) -> usize {
        self.entries.iter().rposition(|entry| entry.depth_before != self.depth).map_or(0, |opening| opening + 1)
    }

    /// Tells whether these entries could go.
    fn drop_from(&mut self, first: usize) -> bool {
        let may_go = self.entries[first..].iter().all(|entry| entry.life != Life::Global);
        if may_go {
            self.keep_only_options_from(first);
        }
        may_go
    }

    fn keep_only_options_from(&mut self, first: usize) {
        let dropped = self.entries.split_off(first);
        let depth_before = dropped.first().map_or(0, |entry| entry.depth_before);
        let options = dropped.into_iter().filter(|entry| entry.life == Life::Option);
        self.entries.extend(options.map(|entry| Entry { depth_before, ..entry }));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn kept(history: &[(&str, Effect)]) -> String {
        let mut journal = Journal::default();
        history.iter().for_each(|(text, effect)| journal.record(&Excerpt::new(*text), effect));
        let text = |event| if let Event::Command(command) = event { command.text } else { "?".into() };
        Vec::from_iter(journal.events().into_iter().map(text)).join(" ")
    }

    fn scoped(text: &str, depth: u64) -> (&str, Effect) {
        (text, Effect::Scoped { depth })
    }

    #[test]
    fn a_closed_scope_leaves_only_its_options() {
        let inner = [scoped("push", 2), scoped("c", 2), ("option", Effect::Option), scoped("pop", 1)];
        let history = [&[scoped("a", 0), scoped("push", 1), scoped("b", 1)], &inner[..]].concat();
        assert_eq!(kept(&history), "a push b option");
        assert_eq!(kept(&[&history[..], &[scoped("pop", 0), scoped("d", 0)]].concat()), "a option d");
        assert_eq!(kept(&[&history[..], &[("clear", Effect::Cleared)]].concat()), "option");
    }

    #[test]
    fn a_scope_stays_if_it_is_half_closed_or_has_a_global_declaration() {
        assert_eq!(kept(&[scoped("push2", 2), scoped("a", 2), scoped("pop", 1)]), "push2 a pop");
        assert_eq!(kept(&[scoped("push2", 2), scoped("a", 2), scoped("pop", 1), scoped("pop", 0)]), "");
        assert_eq!(kept(&[scoped("push", 1), ("a", Effect::Global { depth: 1 }), scoped("pop", 0)]), "push a pop");
    }
}
