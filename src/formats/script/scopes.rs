//! `push`, `pop` and `reset`.

use super::Context;
use crate::formats::terms::Mark;
use crate::syntax::{Error, Sexpr};

/// How much there was of everything when scopes were opened.
#[derive(Clone, Copy, Default)]
pub(super) struct Frame {
    /// The number of scopes open after that `push`, which may have opened many.
    depth: u64,
    env: Mark,
    pub equations: usize,
    relations: usize,
    flags: usize,
    assertions: usize,
    suggestions: usize,
    systems: usize,
    pub actions: usize,
    views: usize,
    pub invariants: usize,
    system_suggestions: usize,
}

fn count(given: Option<&Sexpr>) -> Result<u64, Error> {
    given.map_or(Ok(1), |expr| expr.numeral::<u32>().map(u64::from).ok_or_else(|| expr.expected("a number of scopes")))
}

impl Context {
    /// The number of open scopes.
    pub fn depth(&self) -> u64 {
        self.frames.last().map_or(0, |frame| frame.depth)
    }

    pub(super) fn push(&mut self, given: Option<&Sexpr>) -> Result<(), Error> {
        let count = count(given)?;
        if count > 0 {
            self.frames.push(Frame {
                depth: self.depth() + count,
                env: self.env.mark(),
                equations: self.equations.len(),
                relations: self.relations.len(),
                flags: self.flags.len(),
                assertions: self.assertions.len(),
                suggestions: self.suggestions.len(),
                systems: self.systems.len(),
                actions: self.actions.len(),
                views: self.views.len(),
                invariants: self.invariants.len(),
                system_suggestions: self.system_suggestions.len(),
            });
        }
        Ok(())
    }

    pub(super) fn pop(&mut self, given: Option<&Sexpr>, command: &Sexpr) -> Result<(), Error> {
        let (count, open) = (count(given)?, self.depth());
        let too_many = || command.error(format!("cannot pop {count}: the number of open scopes is {open}"));
        let depth = open.checked_sub(count).ok_or_else(too_many)?;
        while let Some(frame) = self.frames.pop_if(|frame| frame.depth > depth) {
            self.restore(frame);
            if self.depth() < depth {
                self.frames.push(Frame { depth, ..frame });
            }
        }
        self.refusals.close_scopes(depth);
        Ok(())
    }

    /// Whether an entry at this position may be written again. One of an outer scope would stay changed after `pop`.
    pub(super) fn may_replace(&self, position: usize, count: fn(&Frame) -> usize) -> bool {
        self.allows_replacing && position >= self.frames.last().map_or(0, count)
    }

    pub(super) fn clear(&mut self) {
        self.frames.clear();
        self.restore(Frame::default());
        self.refusals.clear(self.has_global_declarations);
    }

    fn restore(&mut self, frame: Frame) {
        if !self.has_global_declarations {
            self.env.restore(frame.env);
            self.relations.truncate(frame.relations);
            self.flags.truncate(frame.flags);
        }
        self.equations.truncate(frame.equations);
        self.callees.truncate(frame.equations);
        self.assertions.truncate(frame.assertions);
        self.suggestions.truncate(frame.suggestions);
        self.systems.truncate(frame.systems);
        self.actions.truncate(frame.actions);
        self.views.truncate(frame.views);
        self.invariants.truncate(frame.invariants);
        self.system_suggestions.truncate(frame.system_suggestions);
    }
}
