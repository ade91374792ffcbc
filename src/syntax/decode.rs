//! Files as people save them: byte-order marks, UTF-16 and Latin-1.

use std::borrow::Cow;
use std::io::{self, Read};

/// The bytes as UTF-8, with any that are not read as Latin-1.
pub fn text_of(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = std::str::from_utf8(bytes) {
        return text.into();
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|&byte| char::from(byte)));
    }
    text.into()
}

#[derive(Clone, Copy)]
enum Encoding {
    Bytes,
    Utf16(fn([u8; 2]) -> u16),
}

/// Drops a byte-order mark and turns UTF-16 into UTF-8, never waiting for more than a character.
pub struct Decoder<R> {
    source: R,
    encoding: Option<Encoding>,
    undecoded: Vec<u8>,
    decoded: io::Cursor<Vec<u8>>,
}

impl<R: Read> Decoder<R> {
    pub fn new(source: R) -> Self {
        Decoder { source, encoding: None, undecoded: Vec::new(), decoded: io::Cursor::default() }
    }

    fn detect(&mut self, at_end: bool) -> io::Result<Option<Encoding>> {
        let (encoding, mark) = match self.undecoded[..] {
            [_] | [0xEF, 0xBB] if !at_end => return Ok(None),
            [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
                return Err(invalid("it is in UTF-32; save it as UTF-8"));
            }
            [0x1F, 0x8B, ..] => return Err(invalid("it is compressed with gzip; unpack it first")),
            [0xEF, 0xBB, 0xBF, ..] => (Encoding::Bytes, 3),
            [0xFF, 0xFE, ..] => (Encoding::Utf16(u16::from_le_bytes), 2),
            [0xFE, 0xFF, ..] => (Encoding::Utf16(u16::from_be_bytes), 2),
            [1..=0x7F, 0, ..] => (Encoding::Utf16(u16::from_le_bytes), 0),
            [0, 1..=0x7F, ..] => (Encoding::Utf16(u16::from_be_bytes), 0),
            _ => (Encoding::Bytes, 0),
        };
        self.undecoded.drain(..mark);
        Ok(Some(encoding))
    }

    fn decode(&mut self, encoding: Encoding, at_end: bool) -> io::Result<Vec<u8>> {
        let Encoding::Utf16(unit) = encoding else {
            return Ok(std::mem::take(&mut self.undecoded));
        };
        let mut units: Vec<u16> = self.undecoded.chunks_exact(2).map(|pair| unit([pair[0], pair[1]])).collect();
        if matches!(units.last(), Some(0xD800..0xDC00)) {
            units.pop();
        }
        self.undecoded.drain(..2 * units.len());
        match String::from_utf16(&units) {
            Ok(text) if !at_end || self.undecoded.is_empty() => Ok(text.into_bytes()),
            _ => Err(invalid("it has a broken UTF-16 character")),
        }
    }
}

fn invalid(cause: &str) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, cause)
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = self.decoded.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let count = self.source.read(buffer)?;
            if matches!(self.encoding, Some(Encoding::Bytes)) {
                return Ok(count);
            }
            self.undecoded.extend_from_slice(&buffer[..count]);
            if self.encoding.is_none() {
                self.encoding = self.detect(count == 0)?;
            }
            if let Some(encoding) = self.encoding {
                self.decoded = io::Cursor::new(self.decode(encoding, count == 0)?);
            }
            if count == 0 {
                return self.decoded.read(buffer);
            }
        }
    }
}
