//! Printing of symbols, strings and s-expressions.

use super::{Kind, Sexpr, deep};
use std::borrow::Cow;
use std::fmt::{self, Write};

const RESERVED: &[&str] = &[
    "!",
    "_",
    "as",
    "BINARY",
    "DECIMAL",
    "exists",
    "forall",
    "HEXADECIMAL",
    "lambda",
    "let",
    "match",
    "NUMERAL",
    "par",
    "STRING",
    "assert",
    "check-sat",
    "check-sat-assuming",
    "declare-const",
    "declare-datatype",
    "declare-datatypes",
    "declare-fun",
    "declare-sort",
    "define-fun",
    "define-fun-rec",
    "define-funs-rec",
    "define-sort",
    "echo",
    "exit",
    "get-assertions",
    "get-assignment",
    "get-info",
    "get-model",
    "get-option",
    "get-proof",
    "get-unsat-assumptions",
    "get-unsat-core",
    "get-value",
    "pop",
    "push",
    "reset",
    "reset-assertions",
    "set-info",
    "set-logic",
    "set-option",
];

/// The name as SMT-LIB writes it: in bars unless it is a simple symbol.
pub fn quote_symbol(name: &str) -> Cow<'_, str> {
    let is_simple = |byte: u8| byte.is_ascii_alphanumeric() || b"~!@$%^&*_-+=<>.?/".contains(&byte);
    let unsigned = name.strip_prefix('-').unwrap_or(name);
    let needs_bars = name.is_empty()
        || !name.bytes().all(is_simple)
        || unsigned.starts_with(|c: char| c.is_ascii_digit())
        || RESERVED.contains(&name);
    if needs_bars { format!("|{name}|").into() } else { name.into() }
}

/// The text as a string literal.
pub fn quote_string(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}

fn write_flat(expr: &Sexpr, out: &mut impl Write) -> fmt::Result {
    match &expr.kind {
        Kind::List(items) => {
            out.write_char('(')?;
            for (index, item) in items.iter().enumerate() {
                if index > 0 {
                    out.write_char(' ')?;
                }
                deep(|| write_flat(item, out))?;
            }
            out.write_char(')')
        }
        Kind::Symbol { name, quoted: true } => write!(out, "|{name}|"),
        Kind::String(text) => out.write_str(&quote_string(text)),
        Kind::Symbol { name: text, .. }
        | Kind::Keyword(text)
        | Kind::Numeral(text)
        | Kind::Decimal(text)
        | Kind::Bits(text) => out.write_str(text),
    }
}

impl fmt::Display for Sexpr {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write_flat(self, out)
    }
}

impl fmt::Debug for Sexpr {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write_flat(self, out)
    }
}

/// A sink that fails once its room is used up.
struct Room(usize);

impl Write for Room {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0 = self.0.checked_sub(text.len()).ok_or(fmt::Error)?;
        Ok(())
    }
}

/// The expression over several lines, which fit in `width` where they can.
pub fn indent(expr: &Sexpr, width: usize) -> String {
    let mut out = String::new();
    write_indented(expr, 0, width, &mut out);
    out
}

fn write_indented(expr: &Sexpr, margin: usize, width: usize, out: &mut String) {
    let fits = write_flat(expr, &mut Room(width.saturating_sub(margin))).is_ok();
    let Some(items) = expr.list().filter(|_| !fits && margin < width / 2) else {
        return out.push_str(&expr.to_string());
    };
    out.push('(');
    let leading_atoms = items.iter().take_while(|item| item.list().is_none()).count();
    for (index, item) in items.iter().enumerate() {
        if index > 0 && (index < leading_atoms || items[index - 1].keyword().is_some()) {
            out.push(' ');
        } else if index > 0 {
            out.push('\n');
            out.push_str(&" ".repeat(margin + 2));
        }
        write_indented(item, margin + 2, width, out);
    }
    out.push(')');
}
