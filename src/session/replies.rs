//! For those who take munu's own replies apart, and so know their shapes.

use crate::syntax::Sexpr;

/// None for an atom.
pub fn items(expr: &Sexpr) -> &[Sexpr] {
    expr.list().unwrap_or(&[])
}

/// A symbol without its bars, or else the text.
pub fn name(expr: &Sexpr) -> String {
    expr.symbol().map_or_else(|| expr.to_string(), str::to_owned)
}

/// What follows the keyword in a list.
pub fn attribute<'e>(expr: &'e Sexpr, keyword: &str) -> Option<&'e Sexpr> {
    items(expr).iter().skip_while(|key| key.keyword() != Some(keyword)).nth(1)
}
