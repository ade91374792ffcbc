//! Where `:regular-output-channel` and `:diagnostic-output-channel` send their text.

use crate::syntax::{Error, Sexpr, quote_string};
use serde::{Deserialize, Serialize};
use std::fs::File;
use std::io;

#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
pub enum Channel {
    Stdout,
    Stderr,
    File(String),
}

#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Channels {
    pub regular: Channel,
    pub diagnostic: Channel,
}

impl Default for Channels {
    fn default() -> Channels {
        Channels { regular: Channel::Stdout, diagnostic: Channel::Stderr }
    }
}

impl Channel {
    pub(super) fn named(expr: &Sexpr) -> Result<Channel, Error> {
        match expr.string().ok_or_else(|| expr.expected("\"stdout\", \"stderr\" or the name of a file, in quotes"))? {
            "stdout" => Ok(Channel::Stdout),
            "stderr" => Ok(Channel::Stderr),
            name => match Channel::open_file(name) {
                Ok(_) => Ok(Channel::File(name.into())),
                Err(why) => Err(expr.error(format!("cannot open {name}: {why}"))),
            },
        }
    }

    /// As in SMT-LIB, a file is appended to.
    pub fn open_file(name: &str) -> io::Result<File> {
        File::options().create(true).append(true).open(name)
    }

    pub(super) fn text(&self) -> String {
        quote_string(match self {
            Channel::Stdout => "stdout",
            Channel::Stderr => "stderr",
            Channel::File(name) => name,
        })
    }
}
