//! A value as munu prints it, taken apart.

use crate::kernel::Map;
use crate::session::replies::{items, name};
use crate::syntax::{Kind, Sexpr};

/// What lies deeper stays text, since readers of JSON recurse.
const DEEPEST: usize = 40;
/// For each byte of a value's text, since its shared parts are written out.
const MOST_PARTS_PER_BYTE: usize = 100;

pub(super) enum Datum {
    Truth(bool),
    /// Its digits, perhaps after a minus sign.
    Integer(String),
    /// A constructor without fields, or an element of a declared sort.
    Name(String),
    Constructed(String, Vec<Datum>),
    /// The cells have different indices.
    Array {
        index_sort: String,
        default: Box<Datum>,
        cells: Vec<(Datum, Datum)>,
    },
    /// A real, a bit-vector, or a value that has a `lambda` or is too large to take apart.
    Text(String),
}

impl Datum {
    pub fn of(value: &Sexpr) -> Datum {
        let text = value.to_string();
        let mut reader = Reader { shared: Map::default(), parts_left: MOST_PARTS_PER_BYTE * text.len() };
        reader.datum(value, 0).unwrap_or(Datum::Text(text))
    }
}

struct Reader<'e> {
    /// munu's `let`s give each name one meaning.
    shared: Map<&'e str, &'e Sexpr>,
    parts_left: usize,
}

impl<'e> Reader<'e> {
    fn resolved(&mut self, mut expr: &'e Sexpr) -> Option<&'e Sexpr> {
        loop {
            self.parts_left = self.parts_left.checked_sub(1)?;
            expr = match (expr.application(), expr.symbol().and_then(|own| self.shared.get(own))) {
                (Some(("let", [bindings, body])), _) => {
                    let pairs = items(bindings).iter().map(items);
                    self.shared.extend(pairs.filter_map(|pair| Some((pair.first()?.symbol()?, pair.get(1)?))));
                    body
                }
                (Some(("as", [inner, _])), _) => inner,
                (_, Some(meaning)) => meaning,
                _ => return Some(expr),
            };
        }
    }

    fn datum(&mut self, expr: &'e Sexpr, depth: usize) -> Option<Datum> {
        let expr = self.resolved(expr).filter(|_| depth < DEEPEST)?;
        Some(match (&expr.kind, expr.application()) {
            (Kind::Numeral(digits), _) => Datum::Integer(digits.to_string()),
            (Kind::Symbol { .. }, _) => {
                expr.word().and_then(|word| word.parse().ok()).map_or_else(|| Datum::Name(name(expr)), Datum::Truth)
            }
            (_, Some(("-", [size]))) if matches!(size.kind, Kind::Numeral(_)) => Datum::Integer(format!("-{size}")),
            (_, Some(("-" | "/" | "_", _))) => Datum::Text(expr.to_string()),
            (_, Some(("lambda", [_, _]))) => return None,
            (_, Some(("store", [_, _, _]))) => self.array(expr, depth)?,
            (Kind::List(_), _) if constant_array(expr).is_some() => self.array(expr, depth)?,
            (Kind::List(parts), _) => {
                let (head, fields) = parts.split_first()?;
                let fields = fields.iter().map(|field| self.datum(field, depth + 1)).collect::<Option<_>>()?;
                Datum::Constructed(name(items(head).get(1).unwrap_or(head)), fields)
            }
            _ => Datum::Text(expr.to_string()),
        })
    }

    fn array(&mut self, mut expr: &'e Sexpr, depth: usize) -> Option<Datum> {
        let mut written = Map::default();
        while let Some(("store", [rest, index, element])) = expr.application() {
            written.entry(index.to_string()).or_insert((index, element));
            expr = self.resolved(rest)?;
        }
        let (index_sort, default) = constant_array(expr)?;
        let mut cell = |(index, element)| self.datum(index, depth + 1).zip(self.datum(element, depth + 1));
        let cells = written.into_values().rev().map(&mut cell).collect::<Option<_>>()?;
        Some(Datum::Array { index_sort: name(index_sort), default: Box::new(self.datum(default, depth + 1)?), cells })
    }
}

/// The sort of its indices, and its element.
fn constant_array(expr: &Sexpr) -> Option<(&Sexpr, &Sexpr)> {
    let [head, element] = items(expr) else { return None };
    let ("as", [word, sort]) = head.application()? else { return None };
    Some((items(sort).get(1)?, element)).filter(|_| word.symbol() == Some("const"))
}
