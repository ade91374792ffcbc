//! Telling the formats apart by the start of their text.

use super::hes::{Token, lex};
use super::{Format, script};
use crate::syntax::{MAX_DEPTH, Reader};

/// What the start of an input says about its format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clue {
    Certain(Format),
    /// This format, unless more text says otherwise.
    Likely(Format),
    /// Nothing could be answered yet in any format.
    Missing,
}

/// Judges `text`, which may be cut off anywhere.
pub fn detect(text: &str) -> Clue {
    let start = skip_script_comments(text);
    let is_commented = text.trim_start().starts_with(';');
    if !is_commented && (start.starts_with("//") || start.starts_with("/*") || has_equations(start)) {
        return Clue::Certain(Format::Hes);
    }
    let Some(inside) = start.strip_prefix('(') else {
        let is_quantified = matches!(lex(start).next(), Some((Ok(Token::Forall | Token::Exists), _)));
        return match start {
            "" => Clue::Missing,
            _ if is_quantified && !is_commented => Clue::Certain(Format::Hes),
            _ => Clue::Likely(Format::Script),
        };
    };
    let mut words = Reader::new(inside.as_bytes()).map_while(|word| Some(word.ok()?.symbol()?.to_owned()));
    let (head, subject) = (words.next(), words.next());
    match (head.as_deref(), subject.as_deref()) {
        // No format allows such nesting, so the refusal need not wait for more.
        _ if !inside.contains(')') && inside.matches('(').count() >= MAX_DEPTH => Clue::Certain(Format::Script),
        _ if !inside.contains(')') => Clue::Missing,
        (Some("format"), _) => Clue::Certain(Format::Ari),
        (Some("declare-sort"), Some("Loc")) => Clue::Certain(Format::Its),
        (Some(head), _) if is_commented || script::command(head).is_some() => Clue::Certain(Format::Script),
        _ => Clue::Likely(Format::Script),
    }
}

fn skip_script_comments(text: &str) -> &str {
    let mut rest = text.trim_start();
    while rest.starts_with(';') {
        rest = rest.trim_start_matches(|c| c != '\n' && c != '\r').trim_start();
    }
    rest
}

/// Whether the text starts with a query and the `s.t.` of a `.hes` file.
fn has_equations(text: &str) -> bool {
    let (mut depth, mut lists, mut others) = (0_usize, 0, 0);
    for (token, range) in lex(text) {
        match token {
            Ok(Token::Where) if depth == 0 => return true,
            Ok(Token::Semicolon) => return false,
            Err(()) if text[range.start..].starts_with(['"', '|', '/']) => return false,
            Ok(Token::Open) => depth += 1,
            Ok(Token::Close) => {
                depth = depth.saturating_sub(1);
                lists += usize::from(depth == 0);
            }
            _ => others += usize::from(depth == 0),
        }
        if lists == 2 && others == 0 {
            return false;
        }
    }
    false
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_content_tells_the_format() {
        use {Clue::*, Format::*};
        for (text, expected) in [
            ("", Missing),
            ("; s.t.\n(decl", Missing),
            ("(declare-sort Lo", Missing),
            ("(exit)", Certain(Script)),
            ("(echo \") s.t.\")", Certain(Script)),
            ("(exit) ; where\n", Certain(Script)),
            ("(exit 3) s.t. exit (x: int): bool =nu true;", Certain(Hes)),
            ("(format 3) where", Certain(Hes)),
            ("(Climb 1)", Likely(Script)),
            ("/* a", Certain(Hes)),
            ("forall (x: int).", Certain(Hes)),
            ("X (1) (2) s.t.", Certain(Hes)),
            ("; é\r(format LCTRS)", Certain(Ari)),
            ("( declare-sort\tLoc 0)", Certain(Its)),
        ] {
            assert_eq!(detect(text), expected, "{text}");
        }
    }
}
