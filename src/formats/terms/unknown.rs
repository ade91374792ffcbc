//! The error for a symbol that means nothing where it stands, with a guess at what was meant.

use super::{Scope, is_operator, operator_names};
use crate::syntax::{Error, Sexpr};

impl Scope<'_> {
    pub(super) fn unknown(&self, name: &str, expr: &Sexpr) -> Error {
        let built_in = operator_names()
            .chain(["forall", "exists", "let", "match", "true", "false"])
            .chain(self.operators.names())
            .map(|name| -> &str { name });
        let known = self.local_names().chain(built_in).chain(self.env().names());
        match self.env().lacking_sort(name) {
            Some(sort) => {
                let error = expr.error(format!("{expr} was not declared, since munu lacks the sort {sort}"));
                Error { lacking_sort: Some(sort), ..error }
            }
            None if is_operator(name) || self.is_destructor(name) => expr.error(format!("{name} needs arguments")),
            None => {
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
