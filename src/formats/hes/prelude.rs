//! The datatypes that a `.hes` file may declare before its query, in SMT-LIB.

use super::Token;
use crate::formats::terms::{Env, Symbol};
use crate::formats::tokens::lex;
use crate::kernel::{Sort, Term};
use crate::syntax::{Error, parse, parse_all, quote_symbol};
use std::ops::Range;

#[derive(Default)]
pub(super) struct Datatypes(pub Env);

/// Where the declarations stand.
fn commands(text: &str) -> Vec<Range<usize>> {
    let mut found: Vec<Range<usize>> = Vec::new();
    loop {
        let after = found.last().map_or(0, |last| last.end);
        let Some((Ok(Token::Open), open)) = lex(&text[after..]).next() else { return found };
        let start = after + open.start;
        let length = length_of_list(&text[start..]);
        match length.filter(|_| text[start + 1..].trim_start().starts_with("declare-datatype")) {
            Some(length) => found.push(start..start + length),
            None => return found,
        }
    }
}

fn length_of_list(text: &str) -> Option<usize> {
    let (mut depth, mut skips_to) = (0, None);
    for (position, character) in text.char_indices() {
        match (skips_to, character) {
            (Some(end), _) => skips_to = Some(end).filter(|&end| end != character),
            (None, '|') => skips_to = Some('|'),
            (None, ';') => skips_to = Some('\n'),
            (None, '(') => depth += 1,
            (None, ')') if depth == 1 => return Some(position + 1),
            (None, ')') => depth -= 1,
            _ => {}
        }
    }
    None
}

pub fn after_prelude(text: &str) -> &str {
    &text[commands(text).last().map_or(0, |last| last.end)..]
}

/// The declarations, and the text with blanks in their place.
pub(super) fn split(text: &str) -> Result<(Datatypes, String), Error> {
    let (commands, rest) = (commands(text), after_prelude(text));
    let blanked = |keeps: &dyn Fn(usize) -> bool| {
        let own = text[..text.len() - rest.len()].char_indices();
        String::from_iter(
            own.map(|(position, character)| if character == '\n' || keeps(position) { character } else { ' ' }),
        )
    };
    let mut env = Env::default();
    for command in parse_all(&blanked(&|position| commands.iter().any(|range| range.contains(&position))))? {
        match command.application() {
            Some(("declare-datatype", [name, body])) => env.declare_datatype(name, body)?,
            Some(("declare-datatypes", [names, bodies])) => env.declare_datatypes(names, bodies)?,
            _ => return Err(command.expected("declare-datatype or declare-datatypes, with two arguments")),
        }
    }
    Ok((Datatypes(env), blanked(&|_| false) + rest))
}

impl Datatypes {
    pub fn sort(&self, name: &str) -> Option<Sort> {
        self.0.sort(&parse(&quote_symbol(name)).ok()?).ok().filter(|sort| sort.as_datatype().is_some())
    }

    /// Whether it is a constructor or a selector.
    pub fn has(&self, name: &str) -> bool {
        self.is_constructor(name) || self.0.has_selector(name)
    }

    fn is_constructor(&self, name: &str) -> bool {
        matches!(self.0.get(name), Some(Symbol::Constructor(..) | Symbol::Operator(_)))
    }

    /// `None` unless the name is one of those, or `is_C` for a constructor. The error is a message.
    pub fn apply(&self, name: &str, args: &[Term]) -> Option<Result<Term, String>> {
        let tested = name.strip_prefix("is_").filter(|tested| self.is_constructor(tested));
        let function = if self.has(name) { name.to_owned() } else { format!("is-{}", tested?) };
        let names = Vec::from_iter((1..=args.len()).map(|number| format!("argument {number}")));
        let expr =
            parse(&format!("(|{function}| {})", String::from_iter(names.iter().map(|name| format!("|{name}|")))))
                .ok()?;
        let mut scope = self.0.scope();
        names.iter().zip(args).for_each(|(name, arg)| scope.define(name, arg.clone()));
        Some(scope.term(&expr).map_err(|error| error.message.replace('|', "")))
    }
}
