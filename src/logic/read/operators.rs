//! The operators of SMT-LIB's Core, Ints and Reals.

use super::Typed;
use crate::logic::{Sort, Term, verbatim};

pub const OPERATORS: &[&str] = &[
    "not", "and", "or", "xor", "=>", "implies", "=", "distinct", "ite", "+", "-", "*", "/", "div", "mod", "rem", "abs",
    "<", "<=", ">", ">=", "to_real", "to_int", "is_int",
];

/// `distinct` makes a term for each pair of its arguments.
const MOST_DISTINCT: usize = 1000;

/// Why an operator does not apply.
pub(super) enum Misuse {
    Unknown,
    /// What it takes.
    Count(&'static str),
    /// An argument's position, and what should stand there.
    Sort(usize, &'static str),
    /// The position of an argument that would put a call inside a number.
    Call(usize),
}

fn check_count(name: &str, count: usize) -> Result<(), Misuse> {
    let (fits, wanted) = match name {
        "and" | "or" => (true, ""),
        "+" | "-" | "*" => (count >= 1, "at least 1 argument"),
        "not" | "abs" | "to_real" | "to_int" | "is_int" => (count == 1, "1 argument"),
        "mod" | "rem" => (count == 2, "2 arguments"),
        "ite" => (count == 3, "3 arguments"),
        "distinct" => ((2..=MOST_DISTINCT).contains(&count), "2 to 1000 arguments"),
        "=" | "<" | "<=" | ">" | ">=" | "=>" | "implies" | "xor" | "/" | "div" => (count >= 2, "at least 2 arguments"),
        _ => return Err(Misuse::Unknown),
    };
    if fits { Ok(()) } else { Err(Misuse::Count(wanted)) }
}

/// Checks the sorts of the arguments, and gives the widest of them.
fn operand_sort(name: &str, args: &[Typed]) -> Result<Sort, Misuse> {
    let first = usize::from(name == "ite");
    let (wanted, what) = match name {
        "ite" if args[0].sort != Sort::Bool => return Err(Misuse::Sort(0, "a formula")),
        "not" | "and" | "or" | "xor" | "=>" | "implies" => (Sort::Bool, "a formula"),
        "=" | "distinct" | "ite" if args[first].sort == Sort::Bool => (Sort::Bool, "a formula"),
        "div" | "mod" | "rem" => (Sort::Int, "an Int"),
        _ => (Sort::Real, "a number"),
    };
    match args[first..].iter().position(|arg| !arg.fits(wanted)) {
        Some(index) => Err(Misuse::Sort(first + index, what)),
        None => Ok(args.iter().map(|arg| arg.sort).max().unwrap_or(Sort::Bool)),
    }
}

fn equal(left: &Term, right: &Term) -> Term {
    if left.sort() == Sort::Bool { verbatim::iff(left, right) } else { left.equals(right) }
}

pub(super) fn apply(name: &str, args: &[Typed]) -> Result<Typed, Misuse> {
    check_count(name, args.len())?;
    let operands = operand_sort(name, args)?;
    let arg = |index: usize| &args[index].term;
    let terms = || args.iter().map(|arg| arg.term.clone());
    let fold = |combine: fn(&Term, &Term) -> Term| {
        args[1..].iter().fold(arg(0).clone(), |left, right| combine(&left, &right.term))
    };
    let chain = |relate: fn(&Term, &Term) -> Term| match args {
        [left, right] => relate(&left.term, &right.term),
        _ => verbatim::and(args.windows(2).map(|pair| relate(&pair[0].term, &pair[1].term)).collect()),
    };
    let (sort, term) = match name {
        "not" => (Sort::Bool, !arg(0)),
        "and" => (Sort::Bool, verbatim::and(terms().collect())),
        "or" => (Sort::Bool, verbatim::or(terms().collect())),
        "xor" => (Sort::Bool, fold(|left, right| !verbatim::iff(left, right))),
        "=>" | "implies" => {
            let last = args.len() - 1;
            let parts = terms().take(last).map(|premise| !premise).chain([arg(last).clone()]);
            (Sort::Bool, verbatim::or(parts.collect()))
        }
        "=" => (Sort::Bool, chain(equal)),
        "distinct" => {
            let pairs = (0..args.len()).flat_map(|j| (0..j).map(move |i| (i, j)));
            (Sort::Bool, verbatim::and(pairs.map(|(i, j)| !equal(arg(i), arg(j))).collect()))
        }
        "<" => (Sort::Bool, chain(Term::below)),
        "<=" => (Sort::Bool, chain(Term::at_most)),
        ">" => (Sort::Bool, chain(Term::above)),
        ">=" => (Sort::Bool, chain(Term::at_least)),
        "ite" if operands != Sort::Bool && arg(0).has_calls() => return Err(Misuse::Call(0)),
        "ite" => (operands, verbatim::ite(arg(0), arg(1), arg(2))),
        "+" => (operands, Term::sum(terms())),
        "-" if args.len() == 1 => (operands, -arg(0)),
        "-" => (operands, arg(0) - &Term::sum(terms().skip(1))),
        "*" => (operands, fold(|left, right| left * right)),
        "/" => (Sort::Real, fold(Term::real_div)),
        "div" => (Sort::Int, fold(Term::int_div)),
        "mod" => (Sort::Int, fold(Term::modulo)),
        // z3's `rem` has the divisor's sign. At zero its value is unrelated to that of `mod`.
        "rem" => match arg(1).as_num().filter(|divisor| !divisor.is_zero()) {
            Some(divisor) => (Sort::Int, fold(Term::modulo).scaled(&divisor.signum().into())),
            None => return Err(Misuse::Sort(1, "a nonzero numeral")),
        },
        "abs" => (operands, arg(0).abs()),
        "to_real" => (Sort::Real, arg(0).clone()),
        "to_int" => (Sort::Int, arg(0).floor()),
        "is_int" => (Sort::Bool, arg(0).floor().equals(arg(0))),
        _ => return Err(Misuse::Unknown),
    };
    Ok(Typed { term, sort })
}
