//! Cuts a solver's output into replies, without parsing or copying them.

use crate::base::Halt;

const CHUNK: usize = 1 << 14;
/// Bounds what a solver that never finishes its reply can cost.
const LONGEST_REPLY: usize = 1 << 28;

#[derive(Default)]
pub(super) struct Framer {
    buffer: Vec<u8>,
    /// `buffer[start..end]` has been read but not handed out.
    start: usize,
    end: usize,
}

impl Framer {
    pub fn is_drained(&self) -> bool {
        self.buffer[self.start..self.end].trim_ascii().is_empty()
    }

    /// The next atom or balanced list. `read` gives at least one more byte.
    pub fn next(&mut self, mut read: impl FnMut(&mut [u8]) -> Result<usize, Halt>) -> Result<&str, Halt> {
        let (mut length, mut depth, mut quote) = (0, 0usize, None);
        loop {
            if self.start + length == self.end {
                self.make_room()?;
                self.end += read(&mut self.buffer[self.end..])?;
            }
            let byte = self.buffer[self.start + length];
            length += 1;
            match (quote, byte) {
                (Some(open), _) if open == byte => quote = None,
                (Some(_), _) => {}
                (None, b'"' | b'|') => quote = Some(byte),
                (None, b'(') => depth += 1,
                (None, b')') if depth <= 1 => break,
                (None, b')') => depth -= 1,
                _ if depth > 0 || !byte.is_ascii_whitespace() => {}
                _ if length == 1 => (self.start, length) = (self.start + 1, 0),
                _ => break,
            }
        }
        let reply = &self.buffer[self.start..][..length];
        self.start += length;
        str::from_utf8(reply.trim_ascii()).map_err(|_| Halt::Failed("its reply is not text".into()))
    }

    fn make_room(&mut self) -> Result<(), Halt> {
        if self.start > 0 {
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
        }
        if self.end > LONGEST_REPLY {
            return Err(Halt::Failed("its reply does not end".into()));
        }
        self.buffer.resize(self.end + CHUNK, 0);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn replies_are_framed_however_they_arrive() {
        let output = "\nsat\n(error \"a ) and a \"\" quote\")\n((|x)| (- 1)))unsat\r\n";
        for size in 1..8 {
            let mut chunks = output.as_bytes().chunks(size);
            let mut framer = Framer::default();
            let mut replies = Vec::new();
            while let Ok(reply) = framer.next(|buffer| {
                let chunk = chunks.next().ok_or(Halt::Stopped)?;
                buffer[..chunk.len()].copy_from_slice(chunk);
                Ok(chunk.len())
            }) {
                replies.push(reply.to_owned());
            }
            let error = "(error \"a ) and a \"\" quote\")";
            assert_eq!(replies, ["sat", error, "((|x)| (- 1)))", "unsat"]);
        }
    }
}
