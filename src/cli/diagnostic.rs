//! Errors for a person at a terminal, with the source underlined.

use crate::syntax::Error;
use std::env;

/// How much of a long line is shown on each side of the place.
const CONTEXT: usize = 50;

pub fn is_dumb_terminal() -> bool {
    env::var_os("TERM").is_some_and(|name| name == "dumb")
}

pub fn wants_colour() -> bool {
    env::var_os("NO_COLOR").is_none_or(|value| value.is_empty()) && !is_dumb_terminal()
}

/// `line` is the line of the source that the error is in.
pub fn render(error: &Error, line: &str, in_colour: bool) -> String {
    let red = |text: &str| if in_colour { format!("\x1b[1;31m{text}\x1b[0m") } else { text.to_owned() };
    let (before, width) = (error.span.column as usize - 1, (error.span.width as usize).clamp(1, CONTEXT));
    let hidden = before.saturating_sub(CONTEXT);
    let shown = line.chars().skip(hidden).take(before - hidden + CONTEXT);
    let shown: String = shown.map(|c| if c.is_control() { ' ' } else { c }).collect();
    let (margin, carets) = (" ".repeat(before - hidden), red(&"^".repeat(width)));
    let hint = error.suggestion.as_ref().map_or(String::new(), |name| format!(" did you mean {name}?"));
    format!("{} {}\n  {shown}\n  {margin}{carets}{hint}", red("error:"), error.message)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::Span;

    #[test]
    fn the_carets_stay_under_the_place_in_a_long_line() {
        let line = format!("{}\tHlts 1)", "é".repeat(200));
        let error = Span { line: 1, column: 202, width: 4 }.error("unknown symbol Hlts").suggest("Hlts", ["Halts"]);
        let (shown, margin) = ("é".repeat(49), " ".repeat(50));
        let expected = format!("error: unknown symbol Hlts\n  {shown} Hlts 1)\n  {margin}^^^^ did you mean Halts?");
        assert_eq!(render(&error, &line, false), expected);
    }
}
