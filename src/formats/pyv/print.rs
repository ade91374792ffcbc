//! Formulas in the language of `.pyv` files.

use super::lexer::is_keyword;
use super::syntax::{AND, COMPARISON, IFF, IMPLIES, OR, PRODUCT, SUM};
use crate::kernel::{Kind, Map, Op, Quantifier, Set, Sort, Spelling, Term};
use crate::syntax::deep;

/// The language has no way to share a subterm, so a larger formula is not written.
const LARGEST_FORMULA: usize = 100_000;

/// The levels below and above those of the operators.
const OPEN_ENDED: u8 = 0;
const ATOM: u8 = PRODUCT + 1;

/// `taken` has the file's own names. The error says what the language lacks.
pub fn declaration(formula: &Term, taken: &Set<String>) -> Result<String, String> {
    if formula.size() > LARGEST_FORMULA {
        return Err("a way to write so large a formula".into());
    }
    Ok(format!("invariant {}", Printer { taken, bound: Map::default() }.operand(formula, OPEN_ENDED)?))
}

pub(super) fn sort_text(sort: Sort) -> String {
    match sort {
        Sort::Int => "int".into(),
        Sort::Bool => "bool".into(),
        Sort::Declared(declared) => declared.name.to_string(),
        other => other.to_string(),
    }
}

struct Printer<'t> {
    taken: &'t Set<String>,
    bound: Map<Term, String>,
}

impl Printer<'_> {
    /// In parentheses if it binds less tightly than `needed`.
    fn operand(&mut self, term: &Term, needed: u8) -> Result<String, String> {
        let (level, text) = deep(|| self.expression(term))?;
        Ok(if level < needed { format!("({text})") } else { text })
    }

    fn joined(&mut self, parts: &[Term], separator: &str, needed: u8) -> Result<String, String> {
        Ok(parts.iter().map(|part| self.operand(part, needed)).collect::<Result<Vec<_>, _>>()?.join(separator))
    }

    fn expression(&mut self, term: &Term) -> Result<(u8, String), String> {
        match term.kind() {
            _ if term.sort().as_array().is_some() || term.sort() == Sort::Real => {
                Err(format!("terms of sort {}", term.sort()))
            }
            Kind::Bool(value) => Ok((ATOM, value.to_string())),
            Kind::Number(value, _) if value.is_negative() => Ok((SUM, format!("0 - {}", value.abs()))),
            Kind::Number(value, _) => Ok((ATOM, value.to_string())),
            Kind::Var { name, .. } => Ok((ATOM, self.bound.get(term).map_or(&**name, String::as_str).into())),
            Kind::Apply(Op::Select, _) => {
                let (symbol, args) = term.as_selection();
                let name = Some(symbol.name()).filter(|_| symbol.is_var()).ok_or("terms for whole relations")?;
                Ok((ATOM, format!("{name}({})", self.joined(&args, ", ", OPEN_ENDED)?)))
            }
            Kind::Apply(op, args) => self.application(*op, args),
            Kind::Bind(quantifier, vars, body) => self.quantified(*quantifier, vars, body),
            Kind::Call(..) => Err("predicates".into()),
        }
    }

    fn application(&mut self, op: Op, args: &[Term]) -> Result<(u8, String), String> {
        let (level, sign) = match (op, args) {
            (Op::Not, [inner]) => {
                return match inner.kind() {
                    Kind::Apply(Op::Equal, sides) if sides.len() == 2 => self.application(Op::Distinct, sides),
                    _ => Ok((ATOM, format!("!{}", self.operand(inner, ATOM)?))),
                };
            }
            (Op::Ite, [test, yes, no]) => {
                let (test, yes, no) = (self.operand(test, IFF)?, self.operand(yes, IFF)?, self.operand(no, IFF)?);
                return Ok((OPEN_ENDED, format!("if {test} then {yes} else {no}")));
            }
            (Op::Subtract, [only]) => return Ok((SUM, format!("0 - {}", self.operand(only, PRODUCT)?))),
            (Op::Distinct, [_, _, _, ..]) => {
                return Ok((ATOM, format!("distinct({})", self.joined(args, ", ", OPEN_ENDED)?)));
            }
            (Op::Equal, [left, _]) if left.sort() == Sort::Bool => (IFF, "<->".into()),
            (Op::Implies, _) => (IMPLIES, "->".into()),
            (Op::Or, _) => (OR, "|".into()),
            (Op::And, _) => (AND, "&".into()),
            (Op::Distinct, _) => (COMPARISON, "!=".into()),
            (Op::Equal | Op::Less | Op::AtMost | Op::Greater | Op::AtLeast, [_, _]) => {
                (COMPARISON, op.text(Spelling::User))
            }
            (Op::Add | Op::Subtract, _) => (SUM, op.text(Spelling::User)),
            (Op::Multiply, _) => (PRODUCT, op.text(Spelling::User)),
            _ => return Err(format!("the operator {}", op.text(Spelling::User))),
        };
        Ok((level, self.joined(args, &format!(" {sign} "), level + 1)?))
    }

    fn quantified(&mut self, quantifier: Quantifier, vars: &[Term], body: &Term) -> Result<(u8, String), String> {
        let (outer, mut binders) = (self.bound.clone(), Vec::new());
        for var in vars {
            let name = self.free_name(var);
            binders.push(format!("{name}:{}", sort_text(var.sort())));
            self.bound.insert(var.clone(), name);
        }
        let word = if quantifier == Quantifier::Forall { "forall" } else { "exists" };
        let text = format!("{word} {}. {}", binders.join(", "), self.operand(body, OPEN_ENDED)?);
        self.bound = outer;
        Ok((OPEN_ENDED, text))
    }

    /// In capitals, as is the custom there.
    fn free_name(&self, var: &Term) -> String {
        let letters = String::from_iter(var.name().chars().filter(char::is_ascii_alphanumeric)).to_uppercase();
        let stem = if letters.starts_with(|first: char| first.is_ascii_alphabetic()) { letters } else { "X".into() };
        let is_free = |name: &String| {
            !self.taken.contains(name) && !is_keyword(name) && self.bound.values().all(|own| own != name)
        };
        [stem.clone()]
            .into_iter()
            .chain((1..).map(|number| format!("{stem}_{number}")))
            .find(is_free)
            .expect("an unused name")
    }
}
