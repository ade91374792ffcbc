//! Text in and out: encodings, tokens, s-expressions and their places in the source.

mod error;
mod interrupt;
mod lexer;
mod number;
mod print;
mod reader;
mod sexpr;
mod split;
#[cfg(test)]
mod tests;

pub use error::{Error, Span};
pub use interrupt::{checkpoint, checkpoints_passed, interruptible};
pub use number::{Num, with_cvc5_numerals};
pub use print::{indent, quote_string, quote_symbol};
pub use reader::{MAX_DEPTH, Reader, is_unfinished, parse, parse_all, too_deep};
pub use sexpr::{Kind, Sexpr};
pub use split::{Excerpt, Splitter, split};

/// Runs one level of a recursion over input or terms, on a new stack segment if this one is low.
/// It is a [`checkpoint`] too.
pub fn deep<T>(step: impl FnOnce() -> T) -> T {
    checkpoint();
    stacker::maybe_grow(128 << 10, 8 << 20, step)
}

/// The text of a stream in UTF-8, or in the encoding that its byte-order mark names.
/// Bytes that are not text become U+FFFD, which no reader takes in a symbol.
pub fn decoded(source: impl std::io::Read) -> impl std::io::Read {
    encoding_rs_io::DecodeReaderBytesBuilder::new().encoding(Some(encoding_rs::UTF_8)).bom_override(true).build(source)
}
