//! Formulas as expressions of Python or C, and numbers as expressions of Python. Those of C are in `c::checked`.

use super::Language::{self, C, Python};
use crate::base::Halt;
use crate::evidence::lacking;
use crate::logic::{Kind, Linear, Map, Num, Operator, Relation, Set, Sort, Term, deep};

/// An expression repeats what its term shares.
const LARGEST_TERM: usize = 200_000;

pub(super) const NOT_ARITHMETIC: &str = "a choice of the witness is no arithmetic expression";

const RESERVED: &str = "and as assert async await break class continue def del elif else except finally for from global \
    if import in is lambda nonlocal not or pass raise return try while with yield None True False Fraction Move \
    ValueError floor div mod quotient auto bool case char const default do double enum extern false float goto inline int \
    long register restrict short signed sizeof static struct switch true typedef union unsigned void volatile \
    linux unix asm typeof WHOLE_MAX WHOLE_MIN";

/// How tightly an expression binds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Junction,
    Negation,
    Comparison,
    Sum,
    Product,
    Atom,
}

/// Gives out identifiers that both languages allow, each once.
pub(super) struct Identifiers(Set<String>);

impl Identifiers {
    pub fn new() -> Identifiers {
        Identifiers(RESERVED.split_whitespace().map(str::to_owned).collect())
    }

    pub fn like(&mut self, name: &str) -> String {
        let mut identifier = name.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        if !identifier.starts_with(|c: char| c.is_ascii_alphabetic()) {
            identifier.insert(0, 'v');
        }
        while !self.0.insert(identifier.clone()) {
            identifier.push('_');
        }
        identifier
    }
}

/// A string literal of either language.
pub(super) fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n").replace('\r', "\\r"))
}

pub(super) struct Expressions {
    language: Language,
    /// For each variable.
    pub names: Map<Term, String>,
    /// The helper functions of Python that have been called.
    pub helpers: Set<Operator>,
}

impl Expressions {
    pub fn new(language: Language) -> Expressions {
        Expressions { language, names: Map::default(), helpers: Set::default() }
    }

    pub fn text(&mut self, term: &Term) -> Result<String, Halt> {
        self.operand(printable(term)?, Level::Junction)
    }

    fn operand(&mut self, term: &Term, needed: Level) -> Result<String, Halt> {
        let (level, text) = deep(|| self.write(term))?;
        Ok(if level < needed { format!("({text})") } else { text })
    }

    fn joined(&mut self, terms: &[Term], separator: &str, needed: Level) -> Result<String, Halt> {
        Ok(terms.iter().map(|term| self.operand(term, needed)).collect::<Result<Vec<_>, _>>()?.join(separator))
    }

    fn word(&self, python: &'static str, c: &'static str) -> &'static str {
        if self.language == Python { python } else { c }
    }

    fn write(&mut self, term: &Term) -> Result<(Level, String), Halt> {
        Ok(match term.kind() {
            Kind::Bool(true) => (Level::Atom, self.word("True", "true").into()),
            Kind::Bool(false) => (Level::Atom, self.word("False", "false").into()),
            Kind::Var { .. } => (Level::Atom, self.names[term].clone()),
            Kind::Sum(sum) => (Level::Sum, self.sum(sum)?),
            Kind::Product(factors) => (Level::Product, self.joined(factors, " * ", Level::Atom)?),
            Kind::Atom(relation, sum) => (Level::Comparison, self.comparison(*relation, sum, true)?),
            Kind::Not(inner) => match inner.kind() {
                Kind::Atom(relation, sum) => (Level::Comparison, self.comparison(*relation, sum, false)?),
                _ => (Level::Negation, format!("{}{}", self.word("not ", "!"), self.operand(inner, Level::Atom)?)),
            },
            Kind::And(parts) => (Level::Junction, self.joined(parts, self.word(" and ", " && "), Level::Negation)?),
            Kind::Or(parts) => (Level::Junction, self.joined(parts, self.word(" or ", " || "), Level::Negation)?),
            Kind::Ite(test, yes, no) => {
                let [test, yes, no] = [self.text(test)?, self.text(yes)?, self.text(no)?];
                let text = if self.language == Python {
                    format!("({yes} if {test} else {no})")
                } else {
                    format!("({test} ? {yes} : {no})")
                };
                (Level::Atom, text)
            }
            Kind::Apply(operator @ (Operator::Div | Operator::Mod | Operator::Quotient | Operator::Floor), args) => {
                self.helpers.insert(*operator);
                let name = format!("{operator:?}").to_lowercase();
                (Level::Atom, format!("{name}({})", self.joined(args, ", ", Level::Junction)?))
            }
            Kind::Apply(..) | Kind::Bits(..) | Kind::Eq(..) | Kind::Bind(..) | Kind::Call(..) => {
                return Err(lacking(NOT_ARITHMETIC));
            }
        })
    }

    /// With no negative weight on either side.
    fn comparison(&mut self, relation: Relation, sum: &Linear, holds: bool) -> Result<String, Halt> {
        // Of whole numbers `a >= b + 1` says `a > b`, which has no sum that could overflow.
        if relation == Relation::Ge && sum.is_integer() && sum.constant == -Num::ONE {
            return self.comparison(Relation::Gt, &sum.with_constant(Num::ZERO), holds);
        }
        let positive = Linear::weighted(sum.parts().iter().filter(|(_, weight)| weight.is_positive()).cloned());
        let negative = &positive - sum;
        let (sign, mirrored) = match (relation, holds) {
            (Relation::Eq, true) => ("==", "=="),
            (Relation::Eq, false) => ("!=", "!="),
            (Relation::Ge, true) => (">=", "<="),
            (Relation::Ge, false) => ("<", ">"),
            (Relation::Gt, true) => (">", "<"),
            (Relation::Gt, false) => ("<=", ">="),
        };
        let (left, sign, right) = match positive.parts() {
            [] => (negative.with_constant(Num::ZERO), mirrored, Linear::from(sum.constant.clone())),
            _ => (positive, sign, negative),
        };
        match self.language {
            Python => Ok(format!("{} {sign} {}", self.sum(&left)?, self.sum(&right)?)),
            C => self.comparison_in_c(&left.into_term(), sign, &right.into_term()),
        }
    }

    fn sum(&mut self, sum: &Linear) -> Result<String, Halt> {
        let mut summands = Vec::new();
        for (term, weight) in sum.parts() {
            let factor = if weight.abs().is_one() { String::new() } else { format!("{} * ", number(&weight.abs())) };
            summands.push((weight.is_negative(), factor + &self.operand(term, Level::Atom)?));
        }
        if !sum.constant.is_zero() || summands.is_empty() {
            summands.push((sum.constant.is_negative(), number(&sum.constant.abs())));
        }
        summands.sort_by_key(|(is_negative, _)| *is_negative);
        let signed = |(position, (is_negative, text)): (usize, (bool, String))| match (position, is_negative) {
            (0, false) => text,
            (0, true) => format!("-{text}"),
            (_, false) => format!(" + {text}"),
            (_, true) => format!(" - {text}"),
        };
        Ok(summands.into_iter().enumerate().map(signed).collect())
    }

    /// The same as [`Expressions::text`], with the type that the variable has.
    pub fn value_for(&mut self, var: &Term, term: &Term) -> Result<String, Halt> {
        match (self.language, var.sort(), term.sort()) {
            (C, Sort::Int | Sort::Real, _) => self.number_in_c(printable(term)?, var.sort()),
            (Python, Sort::Real, Sort::Int) => Ok(format!("Fraction({})", self.text(term)?)),
            _ => self.text(term),
        }
    }
}

fn printable(term: &Term) -> Result<&Term, Halt> {
    if term.size() > LARGEST_TERM { Err(lacking("a test is too large to print")) } else { Ok(term) }
}

fn number(size: &Num) -> String {
    if size.is_integer() {
        size.numerator().to_string()
    } else {
        format!("Fraction({}, {})", size.numerator(), size.denominator())
    }
}
