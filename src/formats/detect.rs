//! Telling the formats apart by their text.

use super::foreign::foreign_format;
use super::hes::{Token, after_prelude};
use super::script::{self, Context};
use super::tokens::lex;
use super::{Format, pyv, reactive};
use crate::syntax::{Reader, Sexpr, too_deep};
use std::io::Read;

/// A text is no script if so many stray words come before its first command.
const MOST_STRAYS: usize = 8;

/// The format that a complete text shows, if it shows one.
pub fn told_by(text: &str) -> Option<Format> {
    let start = skip_script_comments(text);
    let is_commented = text.trim_start().starts_with(';');
    if pyv::opens_file(text) {
        return Some(Format::Pyv);
    }
    let is_hes = has_equations(start);
    if let Some(format) = reactive::format_of(start).or(foreign_format(text).map(Format::Foreign)).filter(|_| !is_hes) {
        return Some(format);
    }
    let is_quantified = matches!(lex(start).next(), Some((Ok(Token::Forall | Token::Exists), _)));
    if !is_commented && (is_hes || is_quantified || opens_infix_comment(start)) {
        return Some(Format::Hes);
    }
    let inside = start.strip_prefix('(')?;
    let mut words = Reader::new(inside.as_bytes()).map_while(|word| Some(word.ok()?.symbol()?.to_owned()));
    let head = words.next()?;
    let is_script = is_commented || script::is_command(&head);
    // A script may declare a sort `Loc` too.
    let transitions = transition_format(&head, words.next().as_deref());
    transitions.filter(|&format| format != Format::Its || text.contains("cfg_")).or(is_script.then_some(Format::Script))
}

/// By the first two words of the first list.
fn transition_format(head: &str, subject: Option<&str>) -> Option<Format> {
    match (head, subject) {
        ("format" | "meta-info", _) => Some(Format::Ari),
        ("declare-sort", Some("Loc")) => Some(Format::Its),
        _ => None,
    }
}

fn opens_infix_comment(text: &str) -> bool {
    text.starts_with("//") || text.starts_with("/*")
}

/// Whether a text opens with words that no script would have, as prose does.
pub(super) fn lacks_commands(text: &str) -> bool {
    let start = skip_script_comments(text);
    !start.is_empty() && !start.starts_with('(') && !opens_script(start.as_bytes())
}

/// Whether a stream opens as a script. If so it has read no further than the first command that may get a reply,
/// on which a client may be waiting. If not, only the whole text can tell its format.
pub fn opens_script(source: impl Read) -> bool {
    let (mut items, mut prelude, mut strays) = (Reader::new(source), Context::default(), 0);
    while strays < MOST_STRAYS
        && let Some(item) = items.next()
    {
        let head = match &item {
            Ok(item) => item.application().map(|(head, _)| head),
            Err(_) => items.broken_head(),
        };
        match (&item, head) {
            // A `.hes` file may open with these too.
            (Ok(command), Some("declare-datatype" | "declare-datatypes")) if prelude.execute(command).is_ok() => {
                continue;
            }
            (Ok(command), Some(head)) if strays == 0 && transition_format(head, subject(command)).is_some() => {
                return false;
            }
            (_, Some(head)) if script::is_command(head) || strays == 0 && may_mean_command(head) => return true,
            (Ok(word), None) if word.symbol().is_some_and(opens_infix_comment) => return false,
            (Ok(item), None) if strays == 0 && is_stray_command(item) => return true,
            (Err(error), _) if strays == 0 && (error.message == too_deep() || error.message.ends_with(')')) => {
                return true;
            }
            _ => strays += 1,
        }
    }
    false
}

fn subject(command: &Sexpr) -> Option<&str> {
    command.application()?.1.first()?.symbol()
}

/// Commands are in lower case. A `.hes` query in parentheses opens with a keyword or, by custom, a capital.
fn may_mean_command(head: &str) -> bool {
    let is_name = matches!(lex(head).next(), Some((Ok(Token::Name), _)));
    is_name && head.starts_with(|first: char| first.is_ascii_lowercase()) || script::is_command(&head.to_lowercase())
}

/// `()`, or a name such as `check-sat` without its parentheses.
fn is_stray_command(item: &Sexpr) -> bool {
    let is_bare_name = item.symbol().is_some_and(|name| name.contains('-') && script::is_command(name));
    is_bare_name || item.list().is_some_and(<[Sexpr]>::is_empty)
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
        use Format::*;
        for (text, expected) in [
            ("", None),
            ("(exit)", Some(Script)),
            ("(declare-fun x () Int)(define-fun y () Int (! x :next z))", Some(Script)),
            ("(echo \") s.t.\")", Some(Script)),
            ("(exit) ; where\n", Some(Script)),
            ("(exit 3) s.t. exit (x: int): bool =nu true;", Some(Hes)),
            ("(format 3) where", Some(Hes)),
            ("; a game\ninput i Int", Some(Rpg)),
            ("// a game\ninput int i", Some(Issy)),
            ("input int s.t.", Some(Hes)),
            ("var Int x", Some(Tslmt)),
            ("(Climb 1)", None),
            ("/* a", Some(Hes)),
            ("forall (x: int).", Some(Hes)),
            ("X (1) (2) s.t.", Some(Hes)),
            ("; é\r(format LCTRS)", Some(Ari)),
            ("( declare-sort\tLoc 0) (define-fun cfg_init", Some(Its)),
            ("(declare-sort Loc 0) (check-sat)", Some(Script)),
            ("# a lock\nsort node\nmutable", Some(Pyv)),
        ] {
            assert_eq!(told_by(text), expected, "{text}");
        }
    }
}
