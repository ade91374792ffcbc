//! Places in the source, and the error that bad input gets.

use serde::{Deserialize, Serialize};

/// A stretch of one line. Lines and columns count characters from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Span {
    pub line: u32,
    pub column: u32,
    pub width: u32,
}

impl Span {
    pub const START: Span = Span { line: 1, column: 1, width: 1 };

    /// Moves the start of the span past `text`.
    pub fn advance(&mut self, text: &[u8]) {
        for &byte in text {
            if byte == b'\n' {
                self.line = self.line.saturating_add(1);
                self.column = 1;
            } else if !is_continuation(byte) {
                self.column = self.column.saturating_add(1);
            }
        }
    }

    /// The span that starts here and covers the first line of `text`.
    pub fn covering(self, text: &[u8]) -> Span {
        let line = text.iter().take_while(|&&byte| byte != b'\n');
        let width = line.filter(|&&byte| !is_continuation(byte)).count();
        Span { width: u32::try_from(width).unwrap_or(u32::MAX), ..self }
    }

    pub fn error(self, message: impl Into<String>) -> Error {
        Error { span: self, message: message.into(), suggestion: None, lacking_sort: None }
    }
}

fn is_continuation(byte: u8) -> bool {
    byte & 0xC0 == 0x80
}

/// A fault in the input, with its place.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error, Serialize, Deserialize)]
#[error("line {} column {}: {message}", span.line, span.column)]
pub struct Error {
    pub span: Span,
    pub message: String,
    /// A known name that is close to an unknown one.
    pub suggestion: Option<String>,
    /// The name of the sort that munu lacks, if that is the root of the fault.
    pub lacking_sort: Option<String>,
}

impl Error {
    /// Suggests the name among `known` that `name` is most likely a slip for.
    /// Only the first few hundred are tried, so that many errors among many names stay cheap.
    pub fn suggest<'a>(mut self, name: &str, known: impl IntoIterator<Item = &'a str>) -> Error {
        const LONGEST_NAME: usize = 64;
        const MOST_TRIED: usize = 300;
        if name.len() <= LONGEST_NAME {
            let (name, tolerance) = (name.to_lowercase(), (name.len() + 1) / 3);
            self.suggestion = known
                .into_iter()
                .take(MOST_TRIED)
                .filter(|other| other.len().abs_diff(name.len()) <= tolerance)
                .map(|other| (strsim::osa_distance(&name, &other.to_lowercase()), other))
                .filter(|&(distance, _)| distance <= tolerance)
                .min()
                .map(|(_, other)| other.to_owned());
        }
        self
    }
}
