//! Where `:regular-output-channel` and `:diagnostic-output-channel` send their text.

use crate::syntax::{Error, Sexpr, quote_string};
use std::fs::File;
use std::sync::Arc;

#[derive(Clone)]
pub enum Channel {
    Stdout,
    Stderr,
    /// With its name.
    File(String, Arc<File>),
}

impl Channel {
    /// As in SMT-LIB, a file is appended to.
    pub(super) fn open(expr: &Sexpr) -> Result<Channel, Error> {
        match expr.string().ok_or_else(|| expr.expected("\"stdout\", \"stderr\" or the name of a file, in quotes"))? {
            "stdout" => Ok(Channel::Stdout),
            "stderr" => Ok(Channel::Stderr),
            name => match File::options().create(true).append(true).open(name) {
                Ok(file) => Ok(Channel::File(name.into(), Arc::new(file))),
                Err(why) => Err(expr.error(format!("cannot open {name}: {why}"))),
            },
        }
    }

    pub(super) fn text(&self) -> String {
        quote_string(match self {
            Channel::Stdout => "stdout",
            Channel::Stderr => "stderr",
            Channel::File(name, _) => name,
        })
    }
}
