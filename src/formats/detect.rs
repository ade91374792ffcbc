//! Telling the formats apart by the start of their text.

use super::foreign::foreign_format;
use super::hes::{Token, after_prelude};
use super::tokens::lex;
use super::{Format, reactive, script};
use crate::syntax::{MAX_DEPTH, Reader, is_unfinished};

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
    if let Some(game) = reactive::format_of(start).filter(|_| !has_equations(start)) {
        return Clue::Certain(game);
    }
    if let Some(name) = foreign_format(text).filter(|_| !has_equations(start)) {
        return Clue::Certain(Format::Foreign(name));
    }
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
        (Some(head), _) if may_start_vmt(head) => script_or_vmt(start),
        (Some(head), _) if is_commented || script::command(head).is_some() => Clue::Certain(Format::Script),
        _ => Clue::Likely(Format::Script),
    }
}

fn may_start_vmt(command: &str) -> bool {
    script::is_declaration(command) || matches!(command, "set-info" | "set-logic" | "set-option")
}

/// VMT-LIB starts as a script does. Its annotations come before any command that a client waits on.
fn script_or_vmt(text: &str) -> Clue {
    let has_keyword = script::VMT_KEYWORDS.iter().any(|keyword| text.contains(keyword));
    let has_request = ["(check-", "(query", ":print-success"].iter().any(|request| text.contains(request));
    for command in Reader::new(text.as_bytes()) {
        match command.as_ref().ok().and_then(|command| Some((command, command.application()?.0))) {
            None if command.is_err() && is_unfinished(text) => break,
            Some((command, head))
                if has_keyword && head.starts_with("define-") && script::has_vmt_annotation(command) =>
            {
                return Clue::Certain(Format::Vmt);
            }
            Some((_, head)) if may_start_vmt(head) && (has_keyword || !has_request) => {}
            Some((_, "assert")) if has_keyword && !has_request => {}
            _ => return Clue::Certain(Format::Script),
        }
    }
    if has_request { Clue::Certain(Format::Script) } else { Clue::Likely(Format::Script) }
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
    let text = after_prelude(text);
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
            ("(declare-fun x () Int)(define-fun", Likely(Script)),
            ("(declare-fun x () Int)(assert (> x 0))", Certain(Script)),
            ("(set-option :print-success true)", Certain(Script)),
            ("; (check-sat)\n(declare-fun x () Int)(define-fun y () Int (! x :next z))", Certain(Vmt)),
            ("(echo \") s.t.\")", Certain(Script)),
            ("(exit) ; where\n", Certain(Script)),
            ("(exit 3) s.t. exit (x: int): bool =nu true;", Certain(Hes)),
            ("(format 3) where", Certain(Hes)),
            ("; a game\ninput i Int", Certain(Rpg)),
            ("// a game\ninput int i", Certain(Issy)),
            ("input int s.t.", Certain(Hes)),
            ("var Int x", Certain(Tslmt)),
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
