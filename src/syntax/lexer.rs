//! The tokens of SMT-LIB, over bytes, so that a comment may be in any encoding.

use super::Kind;
use logos::{Lexer, Logos};

/// Every byte starts a token, and an unfinished string or quoted symbol is one too.
/// So a token that stops short of the end of the buffer is final.
#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(utf8 = false)]
pub enum Token {
    #[token(b"(")]
    Open,
    #[token(b")")]
    Close,
    #[regex(br"[ \t\r\n\x0C]+")]
    Blank,
    #[regex(br";[^\r\n]*", allow_greedy = true)]
    Comment,
    #[regex(br"\|[^|]*\|?")]
    Quoted,
    #[token(b"\"", finish_string)]
    String,
    #[regex(br#"[^ \t\r\n\x0C();|"]+"#)]
    Word,
}

impl Token {
    /// Whether more input could make `text` longer.
    pub fn may_continue(self, text: &[u8]) -> bool {
        match self {
            Token::Open | Token::Close | Token::Blank => false,
            Token::Quoted => !is_closed(text),
            Token::Comment | Token::String | Token::Word => true,
        }
    }

    /// A test of the bytes that follow the unfinished `text`, in turn, for whether the token ends there.
    pub fn end_finder(self, text: &[u8]) -> impl FnMut(u8) -> bool + use<> {
        let mut in_string = self == Token::String && has_open_quote(text);
        // The match stays outside the closure: LLVM has hoisted its jump table out of the caller's loop, past the range check.
        let delimiters: &[u8] = match self {
            Token::Comment => b"\r\n",
            Token::Quoted => b"|",
            Token::Word => b" \t\r\n\x0C();|\"",
            Token::String | Token::Open | Token::Close | Token::Blank => b"",
        };
        let is_string = self == Token::String;
        move |byte| {
            in_string ^= is_string && byte == b'"';
            if is_string { !in_string && byte != b'"' } else { delimiters.is_empty() || delimiters.contains(&byte) }
        }
    }
}

/// By hand, because logos would recurse at each doubled quote.
fn finish_string(lexer: &mut Lexer<Token>) {
    let (rest, ends_at) = (lexer.remainder(), Token::String.end_finder(lexer.slice()));
    lexer.bump(rest.iter().copied().position(ends_at).unwrap_or(rest.len()));
}

fn has_open_quote(string: &[u8]) -> bool {
    string.iter().filter(|&&byte| byte == b'"').count() % 2 == 1
}

fn is_closed(quoted: &[u8]) -> bool {
    quoted.len() >= 2 && quoted.ends_with(b"|")
}

fn between_delimiters(text: &[u8]) -> String {
    String::from_utf8_lossy(&text[1..text.len() - 1]).replace("\r\n", "\n")
}

/// All bytes that are not text decode alike, so two names that held them could be taken for one.
fn intact(name: String) -> Result<Box<str>, String> {
    if name.contains(char::REPLACEMENT_CHARACTER) {
        return Err("this symbol has bytes that are not UTF-8; save the file as UTF-8".into());
    }
    Ok(name.into())
}

pub fn quoted(text: &[u8]) -> Result<Kind, String> {
    if !is_closed(text) {
        return Err("this quoted symbol has no closing |".into());
    }
    Ok(Kind::Symbol { name: intact(between_delimiters(text))?, quoted: true })
}

pub fn string(text: &[u8]) -> Result<Kind, String> {
    if has_open_quote(text) {
        return Err("this string has no closing quote".into());
    }
    Ok(Kind::String(between_delimiters(text).replace("\"\"", "\"").into()))
}

pub fn word(bytes: &[u8]) -> Result<Kind, String> {
    if let Some(byte) = bytes.iter().find(|byte| byte.is_ascii_control()) {
        return Err(format!("unexpected control character 0x{byte:02X}; is this a text file?"));
    }
    let text = intact(String::from_utf8_lossy(bytes).into())?;
    let digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    let unsigned = text.strip_prefix('-').unwrap_or(&text);
    if unsigned.starts_with(|c: char| c.is_ascii_digit()) {
        return match unsigned.split_once('.') {
            None if digits(unsigned) => Ok(Kind::Numeral(text)),
            Some((whole, fraction)) if digits(whole) && digits(fraction) => Ok(Kind::Decimal(text)),
            _ => Err(format!("malformed number {text}")),
        };
    }
    Ok(match bytes {
        [b':', ..] => Kind::Keyword(text),
        [b'#', b'x' | b'b', rest @ ..] if !rest.is_empty() && rest.iter().all(u8::is_ascii_hexdigit) => {
            Kind::Bits(text)
        }
        _ => Kind::Symbol { name: text, quoted: false },
    })
}
