//! The worker's part in running a script: each command, and what it means for the journal.

use super::{Retirement, Worker};
use crate::cli::messages::{Activity, Effect, Event, Notice, Restoration};
use crate::cli::supervisor::GRACE_OUTSIDE_CHECKS;
use crate::formats::script::Label;
use crate::session::{Executed, Failure, Response};
use crate::syntax::{Error, Excerpt, Span};

/// A scope whose commands are together too much for a limit. They are passed over, and its checks have no verdict.
pub(super) struct Overflow {
    depth: u64,
    failure: Failure,
}

/// What a command does, as far as its name tells.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Check,
    Request,
    /// It opens or closes scopes.
    Scoping,
    Statement,
}

impl Role {
    fn of(command: &Excerpt) -> Role {
        match command.head().unwrap_or_default() {
            "check-valid" | "check-sat" | "check-sat-assuming" | "check-sat-using" | "check-property" | "query"
            | "check-inductive" | "find-bounds" => Role::Check,
            "echo" | "help" | "exit" | "play" | "move" | "simulate" | "explore" | "check-goals" | "set-option" => {
                Role::Request
            }
            name if name.starts_with("get-") => Role::Request,
            "push" | "pop" | "reset" | "reset-assertions" => Role::Scoping,
            _ => Role::Statement,
        }
    }
}

impl Worker {
    pub(super) fn execute_all(&mut self, commands: &[Excerpt], done: usize) -> Result<(), Retirement> {
        for (position, command) in commands.iter().enumerate().skip(done) {
            self.link.is_last = position + 1 == commands.len();
            self.execute(command)?;
            if self.session.has_ended() {
                // It is the supervisor who ends. The REPL goes on after a file's `exit`.
                self.session.resume();
                break;
            }
        }
        Ok(())
    }

    fn execute(&mut self, command: &Excerpt) -> Result<(), Retirement> {
        let (role, had_global_declarations) = (Role::of(command), self.session.options().has_global_declarations());
        match role {
            Role::Check => drop(self.begin_check("unknown")),
            Role::Request => self.begin_reply(command.start),
            Role::Scoping | Role::Statement => self.link.begin(Activity::Reading(command.start), self.time_left()),
        }
        if role == Role::Statement && self.overflow.is_none() && self.is_overdue() {
            self.give_up_scope(Failure::Timeout);
            self.link.respond(self.session.acknowledgement());
            self.link.complete(Effect::Overflow(Failure::Timeout));
            return Ok(());
        }
        let is_passed_over = self.is_passed_over(role);
        let outcome = self.respond(command, role);
        self.announce_channels();
        let executed = match outcome {
            Ok((executed, responses)) => {
                self.link.respond(responses);
                Some(executed)
            }
            Err(error) => {
                self.link.say_error(error);
                None
            }
        };
        let depth = self.session.context.depth();
        let effect = match (executed, command.head()) {
            (Some(Executed::Checked), _) => return self.conclude_check(command.start),
            (Some(_), Some("set-option")) => Effect::Option,
            (Some(_), Some("exit")) => Effect::Exit,
            (Some(_), Some("reset")) => Effect::Reset { prints_success: self.session.options().print_success },
            _ if is_passed_over || matches!(role, Role::Check | Role::Request) => Effect::None,
            _ if had_global_declarations => Effect::Global { depth },
            (Some(_), Some("set-logic")) => Effect::Option,
            (Some(_), Some("reset-assertions")) => Effect::Cleared,
            _ => Effect::Scoped { depth },
        };
        self.link.complete(effect);
        Ok(())
    }

    /// Whether reading a file has used up the time of its first check.
    fn is_overdue(&self) -> bool {
        let limit = self.session.options().time_limit().map(|limit| limit.saturating_add(GRACE_OUTSIDE_CHECKS));
        self.session.clock_start.zip(limit).is_some_and(|(start, limit)| start.elapsed() > limit)
    }

    fn give_up_scope(&mut self, failure: Failure) {
        self.overflow.get_or_insert(Overflow { depth: self.session.context.depth(), failure });
    }

    /// The answer to a check in a scope that was given up.
    fn fail_check(&mut self, failure: Failure) -> Vec<Response> {
        self.session.clock_start = None;
        self.session.note_failure(failure);
        vec![Response::Text("unknown".into())]
    }

    fn is_passed_over(&self, role: Role) -> bool {
        self.overflow.is_some() && matches!(role, Role::Check | Role::Statement)
    }

    fn respond(&mut self, command: &Excerpt, role: Role) -> Result<(Executed, Vec<Response>), Error> {
        let parsed = (role != Role::Statement || self.overflow.is_none()).then(|| command.parse());
        if let (Role::Check, Some(Ok(check))) = (role, &parsed) {
            self.link.send_now(&Notice::Labelled(Label::of(check), command.start));
        }
        if let (Role::Check, Some(overflow)) = (role, &self.overflow) {
            return Ok((Executed::Checked, self.fail_check(overflow.failure.clone())));
        }
        let Some(parsed) = parsed else { return Ok((Executed::Stated, self.session.acknowledgement())) };
        let expr = parsed.inspect_err(|_| self.session.context.note_refusal(command.head()))?;
        let outcome = self.session.respond(&expr)?;
        let is_cleared = matches!(command.head(), Some("reset" | "reset-assertions"));
        self.overflow.take_if(|overflow| is_cleared || overflow.depth > self.session.context.depth());
        Ok(outcome)
    }

    fn announce_channels(&mut self) {
        if self.channels != self.session.options().channels {
            self.channels = self.session.options().channels.clone();
            self.link.send(&Notice::Channels(self.channels.clone()));
        }
    }

    pub(super) fn close_script(&mut self, done: usize) -> Result<(), Retirement> {
        let read_at = self.begin_check("unknown");
        if let Some(overflow) = &self.overflow {
            let answer = self.fail_check(overflow.failure.clone());
            self.link.respond(answer);
            return self.conclude_check(Span::START);
        }
        let properties = self.session.context.closing_questions();
        self.ask_properties(properties, done, read_at)
    }

    /// Each event has met the time limit before, so there is none now. Its responses were given then.
    pub(super) fn restore(&mut self, restoration: Restoration) {
        self.link.begin(Activity::Reading(Span::START), None);
        self.set_audience(restoration.audience);
        for event in restoration.events {
            match event {
                Event::Command(command) => drop(self.respond(&command, Role::of(&command))),
                Event::Refusal(name) => self.session.context.note_refusal(Some(&name)),
                Event::Overflow(failure) => self.give_up_scope(failure),
            }
        }
        self.channels = self.session.options().channels.clone();
        if restoration.has_answered {
            self.session.take_over(restoration.failure);
        }
    }
}
