//! Numbers as expressions of C: calls to the functions of `arithmetic.c`, which are exact or set the flag `overflow`.

use crate::base::Halt;
use crate::evidence::controller::expression::{Expressions, NOT_ARITHMETIC};
use crate::evidence::lacking;
use crate::logic::{Kind, Linear, Num, Operator, Sort, Term, deep};

/// Each paragraph is a function, which calls only earlier ones.
const ARITHMETIC: &str = include_str!("arithmetic.c");

/// The functions that the code needs. A compiler would warn of others.
pub(super) fn functions_for(code: &str) -> String {
    let mut needed = Vec::new();
    for function in ARITHMETIC.trim_end().rsplit("\n\n") {
        let heading = function.lines().find(|line| line.starts_with("static")).expect("a function");
        let name = heading.split_inclusive('(').next().and_then(|start| start.rsplit(' ').next()).expect("its name");
        if [code].iter().chain(&needed).any(|caller| caller.contains(name)) {
            needed.push(function);
        }
    }
    needed.iter().rev().map(|function| format!("\n{function}\n")).collect()
}

fn checked(sort: Sort, operation: &str, left: &str, right: &str) -> String {
    format!("{}_{operation}(&overflow, {left}, {right})", if sort == Sort::Int { "whole" } else { "fraction" })
}

fn literal(number: &Num, sort: Sort) -> Result<String, Halt> {
    if sort == Sort::Real {
        let [numerator, denominator] = [number.numerator(), number.denominator()];
        return Ok(format!("(Fraction){{{}, {}}}", literal(&numerator, Sort::Int)?, literal(&denominator, Sort::Int)?));
    }
    match number.to_i64() {
        Some(i64::MIN) => Ok("WHOLE_MIN".into()),
        Some(number) => Ok(number.to_string()),
        None => Err(lacking("a number does not fit a long long; a controller in Python has no such limit")),
    }
}

impl Expressions {
    /// A `long long` for the sort `Int`, and else a `Fraction`.
    pub(in crate::evidence::controller) fn number_in_c(&mut self, term: &Term, sort: Sort) -> Result<String, Halt> {
        deep(|| match term.kind() {
            _ if term.sort() == Sort::Int && sort == Sort::Real => {
                Ok(format!("(Fraction){{{}, 1}}", self.number_in_c(term, Sort::Int)?))
            }
            _ if term.sort() != sort => Ok(format!("fraction_floor({})", self.number_in_c(term, Sort::Real)?)),
            Kind::Var { .. } => Ok(self.names[term].clone()),
            Kind::Sum(sum) => self.sum_in_c(sum, sort),
            Kind::Product(factors) => {
                let first = self.number_in_c(&factors[0], sort)?;
                let times =
                    |product: String, factor| Ok(checked(sort, "mul", &product, &self.number_in_c(factor, sort)?));
                factors[1..].iter().try_fold(first, times)
            }
            Kind::Ite(test, yes, no) => Ok(format!(
                "({} ? {} : {})",
                self.text(test)?,
                self.number_in_c(yes, sort)?,
                self.number_in_c(no, sort)?
            )),
            Kind::Apply(Operator::Floor, args) => self.number_in_c(&args[0], Sort::Int),
            Kind::Apply(operator @ (Operator::Div | Operator::Quotient | Operator::Mod), args) => {
                let (dividend, divisor) = (self.number_in_c(&args[0], sort)?, self.number_in_c(&args[1], sort)?);
                Ok(match operator {
                    Operator::Mod => format!("whole_mod({dividend}, {divisor})"),
                    _ => checked(sort, "div", &dividend, &divisor),
                })
            }
            _ => Err(lacking(NOT_ARITHMETIC)),
        })
    }

    pub(in crate::evidence::controller) fn comparison_in_c(
        &mut self,
        left: &Term,
        sign: &str,
        right: &Term,
    ) -> Result<String, Halt> {
        let sort = if [left, right].iter().all(|side| side.sort() == Sort::Int) { Sort::Int } else { Sort::Real };
        let (left, right) = (self.number_in_c(left, sort)?, self.number_in_c(right, sort)?);
        Ok(match sort {
            Sort::Int => format!("{left} {sign} {right}"),
            _ => format!("fraction_compare({left}, {right}) {sign} 0"),
        })
    }

    /// It starts with a positive summand where there is one, since a negation may overflow.
    fn sum_in_c(&mut self, sum: &Linear, sort: Sort) -> Result<String, Halt> {
        let mut parts = Vec::from_iter(sum.parts());
        parts.sort_by_key(|(_, weight)| weight.is_negative());
        let mut constant = (!sum.constant.is_zero()).then(|| literal(&sum.constant, sort)).transpose()?;
        let mut total = constant.take_if(|_| parts.first().is_none_or(|(_, weight)| weight.is_negative()));
        for (term, weight) in parts {
            let value = self.number_in_c(term, sort)?;
            let (operation, summand) = match weight {
                _ if weight.is_one() => ("add", value),
                _ if weight.abs().is_one() && sort == Sort::Int && total.is_some() => ("sub", value),
                _ => ("add", checked(sort, "mul", &literal(weight, sort)?, &value)),
            };
            total = Some(total.map(|total| checked(sort, operation, &total, &summand)).unwrap_or(summand));
        }
        match (total, constant) {
            (Some(total), Some(constant)) => Ok(checked(sort, "add", &total, &constant)),
            (Some(total), None) => Ok(total),
            (None, _) => literal(&Num::ZERO, sort),
        }
    }
}
