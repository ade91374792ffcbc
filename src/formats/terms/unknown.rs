//! The error for a symbol that means nothing where it stands, with a guess at what was meant.

use super::{Scope, is_built_in_function, operator_names};
use crate::syntax::{Error, Sexpr};

/// The functions of SMT-LIB and z3 that munu lacks, by what they belong to. A name that ends in a dot is a prefix.
const LACKING: &[(&str, &str)] = &[
    ("transcendental functions", "sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh exp pi euler root-obj"),
    ("names for the value of a division by zero", "/0 div0 mod0 bvudiv0 bvurem0 bvsdiv0 bvsrem0 bvsmod0"),
    ("operators on whole arrays or sets", "default array-ext union intersection setminus complement subset set."),
    ("strings or sequences", "str. seq. re. char. int.to.str"),
    ("floating-point numbers", "fp fp. RNE RNA RTP RTN RTZ"),
    ("functions as values", "@"),
    ("bit-vectors that are listed bit by bit", "mkbv bit0 bit1"),
];

fn lacking_theory(name: &str) -> Option<&'static str> {
    let is_meant = |listed: &str| listed == name || listed.ends_with('.') && name.starts_with(listed);
    LACKING.iter().find(|(_, names)| names.split(' ').any(is_meant)).map(|(theory, _)| *theory)
}

impl Scope<'_> {
    pub(super) fn unknown(&self, name: &str, expr: &Sexpr) -> Error {
        let built_in = operator_names()
            .chain(["forall", "exists", "let", "match", "true", "false"])
            .chain(super::sums::WORDS)
            .chain(self.operators.names())
            .map(|name| -> &str { name });
        let known = self.local_names().chain(built_in).chain(self.env().names());
        match (self.env().lacking_sort(name), lacking_theory(name)) {
            (Some(sort), _) => {
                let error = expr.error(format!("{expr} was not declared, since munu lacks the sort {sort}"));
                Error { lacking_sort: Some(sort), ..error }
            }
            _ if is_built_in_function(name) || self.is_destructor(name) => {
                expr.error(format!("{name} needs arguments"))
            }
            (_, Some(theory)) => expr.error(format!("{expr} is not declared, and munu has no {theory}")),
            _ => {
                let error = expr.error(format!("unknown symbol {}", expr.excerpt())).suggest(name, known);
                Error { suggestion: self.prefix_form(name).or(error.suggestion.clone()), ..error }
            }
        }
    }

    /// How SMT-LIB writes what looks like an operator of C, or like `x-1`.
    fn prefix_form(&self, name: &str) -> Option<String> {
        const SPELLINGS: [(&str, &str); 5] =
            [("!=", "distinct"), ("==", "="), ("&&", "and"), ("%", "mod"), ("->", "=>")];
        let spelling = |operator| SPELLINGS.iter().find(|(theirs, _)| *theirs == operator).map(|(_, own)| *own);
        let is_operand =
            |text: &str| self.is_local(text) || self.env().get(text).is_some() || text.parse::<u64>().is_ok();
        let applied = |operator| {
            let (left, right) =
                name.rsplit_once(operator).filter(|(left, right)| is_operand(left) && is_operand(right))?;
            Some(format!("({} {left} {right})", spelling(operator).unwrap_or(operator)))
        };
        let mut operators = ["!=", "==", "<=", ">=", "<", ">", "=", "+", "-", "*", "%"].into_iter();
        spelling(name).map(str::to_owned).or_else(|| operators.find_map(applied))
    }
}
