//! What the supervisor and its worker tell each other, as lines of JSON.

use super::Status;
use crate::formats::Format;
use crate::formats::script::Label;
use crate::session::{Audience, Channels, Failure, Response};
use crate::syntax::{Error, Excerpt, Span};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::io::{self, BufRead, Write};
use std::time::Duration;

/// From the supervisor.
#[derive(Serialize, Deserialize)]
pub enum Order<J = Job> {
    /// Do the job, but for its first `done` items. The next check has used `elapsed` of its time already.
    Work { job: J, done: usize, elapsed: Option<Duration> },
    /// End the stage with this number, as a courtesy before the worker is killed.
    Interrupt(u64),
}

/// A job is a list of items, such as commands or the properties of a file. A limit costs one item.
#[derive(Serialize, Deserialize)]
pub enum Job {
    /// Take up a session that another worker has had.
    Restore(Restoration),
    SetAudience(Audience),
    Commands(Vec<Excerpt>),
    /// Ask what a script without a check leaves to be asked at its end.
    CloseScript,
    /// Solve a file in any other format.
    Solve(Document),
    /// Say what the options add to the answer of a check that was cut off.
    Remarks,
    Controller,
    ListNames,
    /// Run the subcommand of the command line. For `check`, the text is that of the saved witnesses.
    Tool(Document, String),
}

impl Job {
    /// The error for a document that munu does not read, which needs no worker.
    pub fn foreign_format(&self) -> Option<Error> {
        match self {
            Job::Solve(Document { format, text }) | Job::Tool(Document { format, text }, _) => {
                matches!(format, Format::Foreign(_)).then(|| format.read(text).err())?
            }
            _ => None,
        }
    }
}

#[derive(Serialize, Deserialize)]
pub struct Document {
    pub format: Format,
    pub text: String,
}

#[derive(Serialize, Deserialize)]
pub struct Restoration {
    pub audience: Audience,
    pub events: Vec<Event>,
    pub has_answered: bool,
    /// Why the last check has no verdict, if it has none.
    pub failure: Option<Failure>,
}

/// A piece of a session's history that still matters.
#[derive(Clone, Serialize, Deserialize)]
pub enum Event {
    Command(Excerpt),
    /// A limit cut off the command with this name.
    Refusal(String),
    /// The scope's commands are together too much for this limit.
    Overflow(Failure),
}

/// From the worker.
#[derive(Serialize, Deserialize)]
pub enum Notice {
    Begins(Stage),
    Says(Output),
    /// How far the search in hand has come.
    Found(Vec<String>),
    Channels(Channels),
    /// Of the check that has begun, with its place.
    Labelled(Label, Span),
    /// A check is over, with this reason if it has no verdict.
    Answered(Option<Failure>),
    /// An item is over.
    Completed(Effect),
    /// The worker could not stop all its threads, so another must go on after this one.
    Retires,
    Done(Status),
    /// munu cannot run, for this reason.
    Fatal(String),
}

#[derive(Serialize, Deserialize)]
pub enum Output {
    Response(Response),
    Error(Error),
    Controller(String),
    Names(Vec<String>),
    /// The supervisor makes it of a check's first response. The rest of those follow, until the item is over.
    Checked(Checked),
    ItemOver,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Checked {
    pub answer: String,
    pub label: Label,
    pub place: Span,
    pub seconds: f64,
    pub failure: Option<Failure>,
}

impl Checked {
    /// The answer's first word.
    pub fn verdict(&self) -> &str {
        self.answer.trim_start_matches('(').split(' ').next().unwrap_or_default()
    }
}

/// A stretch of an item's work, with what the supervisor needs to cut it off.
#[derive(Clone, Serialize, Deserialize)]
pub struct Stage {
    pub number: u64,
    pub activity: Activity,
    pub time_limit: Option<Duration>,
    /// Whether the job ends with this item.
    pub is_last: bool,
}

#[derive(Clone, Serialize, Deserialize)]
pub enum Activity {
    /// Reading the command at this place, which changes the session.
    Reading(Span),
    /// A check, whose answer is this word if it is cut off.
    Checking { unknown: String, has_remarks: bool },
    /// Writing a reply, or the evidence after a verdict, for the command at this place.
    Replying(Span),
    /// Judging a saved witness.
    Judging,
}

/// What an item means for a later worker.
#[derive(Clone, Serialize, Deserialize)]
pub enum Effect {
    None,
    /// It holds until its scope ends, and leaves so many scopes open.
    Scoped {
        depth: u64,
    },
    /// It holds beyond its scope, and so may others of that scope.
    Global {
        depth: u64,
    },
    Option,
    /// From this command on, the scope is too much for this limit.
    Overflow(Failure),
    /// It ended all scopes and what lay outside them, but for the options.
    Cleared,
    Reset {
        prints_success: bool,
    },
    Exit,
    /// It was a saved witness, and leaves this status.
    Judged(Status),
}

pub fn write(out: &mut impl Write, message: &impl Serialize) -> io::Result<()> {
    let mut line = serde_json::to_vec(message)?;
    line.push(b'\n');
    out.write_all(&line)
}

/// `None` once the other side has ended, even in the middle of a message.
pub fn read<T: DeserializeOwned>(source: &mut impl BufRead) -> Option<T> {
    let mut line = Vec::new();
    source.read_until(b'\n', &mut line).ok()?;
    serde_json::from_slice(&line).ok()
}
