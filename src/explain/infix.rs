//! Terms in the notation of mathematics.

use crate::logic::{Names, Term};
use crate::syntax::{Kind, Sexpr, parse};
use crate::{formats, kernel};

/// Nobody reads more than this many nodes. The bound also keeps the recursion shallow.
const LONGEST: usize = 400;

const QUANTIFIER: u8 = 0;
const OR: u8 = 1;
const AND: u8 = 2;
const COMPARISON: u8 = 3;
const SUM: u8 = 4;
const PRODUCT: u8 = 5;
const ATOM: u8 = 6;

pub fn infix(term: &Term, names: &mut Names) -> String {
    from_smtlib((term.size() <= LONGEST).then(|| term.to_smtlib(names)), QUANTIFIER)
}

/// The same, fit to stand in a conjunction.
pub fn conjunct(term: &Term, names: &mut Names) -> String {
    from_smtlib((term.size() <= LONGEST).then(|| term.to_smtlib(names)), AND)
}

/// The same for a term as the user wrote it.
pub fn written(term: &kernel::Term, names: &mut formats::Names) -> String {
    from_smtlib((term.size() <= LONGEST).then(|| term.to_smtlib(names)), QUANTIFIER)
}

fn from_smtlib(text: Option<String>, needed: u8) -> String {
    match text.map(|text| parse(&text)) {
        Some(Ok(expr)) => operand(&expr, needed),
        _ => "(too long to show here; the witness has it)".into(),
    }
}

/// In brackets if it binds less tightly than `needed`.
fn operand(expr: &Sexpr, needed: u8) -> String {
    let (level, text) = write(expr);
    if level < needed { format!("({text})") } else { text }
}

fn joined(args: &[Sexpr], separator: &str, needed: u8) -> String {
    args.iter().map(|arg| operand(arg, needed)).collect::<Vec<_>>().join(separator)
}

fn write(expr: &Sexpr) -> (u8, String) {
    let Some((head, args)) = expr.application() else {
        return match &expr.kind {
            Kind::Decimal(digits) => (ATOM, digits.trim_end_matches(".0").into()),
            Kind::List(items) if items.len() > 1 => indexed(&items[0], &items[1..]),
            _ => (ATOM, expr.to_string()),
        };
    };
    let bindings = |list: &Sexpr, entry: fn(&[Sexpr]) -> String| {
        list.list().into_iter().flatten().filter_map(Sexpr::list).map(entry).collect::<Vec<_>>().join(", ")
    };
    match (head, args) {
        ("or", _) => (OR, joined(args, " or ", COMPARISON)),
        ("=>", [premise, conclusion]) => {
            (QUANTIFIER, format!("if {} then {}", operand(premise, OR), operand(conclusion, OR)))
        }
        ("distinct", [_, _]) => (COMPARISON, joined(args, " != ", SUM)),
        ("and", _) => (AND, joined(args, " and ", AND)),
        ("not", [inner]) => match inner.application() {
            Some(("=", sides @ [_, _])) => (COMPARISON, joined(sides, " != ", SUM)),
            _ => (COMPARISON, format!("not {}", operand(inner, ATOM))),
        },
        ("=" | "<" | "<=" | ">" | ">=", _) => (COMPARISON, joined(args, &format!(" {head} "), SUM)),
        ("+", _) => (SUM, joined(args, " + ", SUM)),
        ("-", [inner]) => (SUM, format!("-{}", operand(inner, PRODUCT))),
        ("-", [first, rest @ ..]) => (SUM, format!("{} - {}", operand(first, SUM), joined(rest, " - ", PRODUCT))),
        ("*", _) => (PRODUCT, joined(args, "*", ATOM)),
        ("/", _) => decimal(args).map_or_else(|| (PRODUCT, joined(args, "/", ATOM)), |text| (ATOM, text)),
        ("div" | "mod", _) => (PRODUCT, joined(args, &format!(" {head} "), ATOM)),
        ("select", [array, index]) => (ATOM, format!("{}[{}]", operand(array, ATOM), operand(index, QUANTIFIER))),
        ("store", [array, index, element]) => {
            (ATOM, format!("{}[{} := {}]", operand(array, ATOM), operand(index, OR), operand(element, OR)))
        }
        ("as", [constructor, _]) => element(constructor).map_or_else(|| write(constructor), |text| (ATOM, text)),
        ("to_real", [inner]) => write(inner),
        ("to_int", [inner]) => (ATOM, format!("floor({})", operand(inner, QUANTIFIER))),
        ("ite", [test, yes, no]) => {
            let [test, yes, no] = [test, yes, no].map(|part| operand(part, OR));
            (QUANTIFIER, format!("if {test} then {yes} else {no}"))
        }
        ("forall" | "exists", [vars, body]) => {
            let (which, vars) = (if head == "forall" { "all" } else { "some" }, bindings(vars, |e| e[0].to_string()));
            (QUANTIFIER, format!("for {which} {vars}: {}", operand(body, QUANTIFIER)))
        }
        ("sum-over" | "sum-between", [vars, bounds @ .., term]) => {
            let range =
                if bounds.is_empty() { String::new() } else { format!(" from {}", joined(bounds, " up to ", SUM)) };
            let (what, term) = match term.application() {
                Some(("ite", [test, one, zero])) if (one.numeral(), zero.numeral()) == (Some(1), Some(0)) => {
                    ("count", test)
                }
                _ => ("sum", term),
            };
            (
                ATOM,
                format!(
                    "{what}({}{range}: {})",
                    bindings(vars, |entry| entry[0].to_string()),
                    operand(term, QUANTIFIER)
                ),
            )
        }
        ("lambda", [vars, body]) => {
            (ATOM, format!("[{}: {}]", bindings(vars, |entry| entry[0].to_string()), operand(body, QUANTIFIER)))
        }
        ("let", [values, body]) => {
            let values = bindings(values, |entry| format!("{} = {}", entry[0], operand(&entry[1], SUM)));
            (QUANTIFIER, format!("let {values} in {}", operand(body, QUANTIFIER)))
        }
        _ => (ATOM, format!("{head}({})", joined(args, ", ", QUANTIFIER))),
    }
}

/// `Node0` for `@Node_0`.
fn element(constructor: &Sexpr) -> Option<String> {
    let (sort, number) = constructor.symbol()?.strip_prefix('@')?.rsplit_once('_')?;
    let separator = if sort.ends_with(|last: char| last.is_ascii_digit()) { "_" } else { "" };
    Some(format!("{sort}{separator}{number}"))
}

/// A quotient of numerals as a decimal fraction, if that is short.
fn decimal(parts: &[Sexpr]) -> Option<String> {
    const MOST_PLACES: u32 = 6;
    let [numerator, denominator] = parts else { return None };
    let (numerator, denominator) = (natural(numerator)?, natural(denominator).filter(|&number| number > 0)?);
    let places = (1..=MOST_PLACES).find(|&places| 10u64.pow(places) % denominator == 0)?;
    let fraction = numerator % denominator * 10u64.pow(places) / denominator;
    Some(format!("{}.{fraction:0width$}", numerator / denominator, width = places as usize))
}

/// One that is small enough to be scaled by a power of ten.
fn natural(expr: &Sexpr) -> Option<u64> {
    match (&expr.kind, expr.application()) {
        (Kind::Numeral(digits) | Kind::Decimal(digits), _) => {
            digits.trim_end_matches(".0").parse::<u32>().ok().map(u64::from)
        }
        (_, Some(("to_real", [inner]))) => natural(inner),
        _ => None,
    }
}

/// An application whose head is a list.
fn indexed(head: &Sexpr, args: &[Sexpr]) -> (u8, String) {
    match head.application() {
        Some(("_", [is, constructor])) if is.symbol() == Some("is") => {
            (COMPARISON, format!("{} is {constructor}", joined(args, ", ", ATOM)))
        }
        Some(("_", [name, indices @ ..])) => {
            (ATOM, format!("{name}[{}]({})", joined(indices, ":", ATOM), joined(args, ", ", QUANTIFIER)))
        }
        Some(("as", [name, _])) if name.symbol() == Some("const") => {
            (ATOM, format!("[all {}]", joined(args, ", ", OR)))
        }
        Some(("as", [name, _])) => (ATOM, format!("{name}({})", joined(args, ", ", QUANTIFIER))),
        _ => (ATOM, format!("{head}({})", joined(args, ", ", QUANTIFIER))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fractions_are_decimal_where_that_is_exact() {
        let text = from_smtlib(Some("(- (/ 21.0 20.0) (/ 1.0 3.0) (/ 1 8) (/ x 2))".into()), QUANTIFIER);
        assert_eq!(text, "1.05 - 1/3 - 0.125 - x/2");
    }

    #[test]
    fn nested_quotients_are_written_once() {
        let text = format!("{}x{}", "(/ ".repeat(60), " y)".repeat(60));
        assert_eq!(from_smtlib(Some(text), QUANTIFIER), format!("{}x/y{}", "(".repeat(59), ")/y".repeat(59)));
    }

    #[test]
    fn brackets_stand_where_the_meaning_needs_them() {
        for (formula, expected) in [
            ("(> (- x (+ y z)) 2)", "x >= y + z + 3"),
            ("(and (or (= x 0) (distinct y 1)) (<= z -2))", "(x = 0 or y != 1) and z <= -2"),
            ("(= (* 2 (mod (+ x 1) 3)) y)", "y = 2*((x + 1) mod 3)"),
            ("(or (< x 0) (exists ((k Int)) (= x (* 2 k))))", "x <= -1 or (for some k: x = 2*k)"),
            ("(= (abs (- 1 x y)) z)", "z = (if x + y <= 1 then 1 - (x + y) else x + y - 1)"),
        ] {
            let constants = "(declare-const x Int) (declare-const y Int) (declare-const z Int)";
            let problem = crate::formats::problem(&format!("{constants} (check-valid {formula})"));
            assert_eq!(infix(&problem.goal, &mut Names::of(&problem)), expected);
        }
    }
}
