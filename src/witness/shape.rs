//! The rules about single entries: sorts, variables and values.

use super::{Method, Witness};
use crate::logic::{Literal, Problem, Set, Sort, Term, Value};
use crate::syntax::quote_symbol;

/// A literal as a witness writes it.
pub(super) fn literal_text(problem: &Problem, literal: Literal) -> String {
    let name = quote_symbol(&problem.equation(literal).name);
    if literal.positive { name.into_owned() } else { format!("(not {name})") }
}

pub(super) fn check(problem: &Problem, witness: &Witness) -> Result<(), String> {
    let rules = Rules { problem, constants: problem.constants.iter().collect() };
    rules.values(witness)?;
    for claim in &witness.claims {
        let (lists, measure) = ([(claim.literal, &claim.params)], claim.measure.concat());
        rules.entry("a claim", &lists, &claim.ghosts, Some(&claim.region), &measure)?;
    }
    match &witness.method {
        Method::Parity => {}
        Method::Equational { .. } if witness.claims.is_empty() => {}
        Method::Equational { .. } => return Err("an equational witness has no claims".into()),
        Method::Disjunctive { since, rankings } => {
            for summary in since {
                let lists = [(summary.from, &summary.history), (summary.to, &summary.params)];
                rules.entry("a summary", &lists, &[], Some(&summary.relation), &[])?;
                if summary.priority % 2 == 0 {
                    return Err(format!("a summary for {} has an even priority", literal_text(problem, summary.from)));
                }
            }
            for ranking in rankings {
                rules.entry("a ranking", &[(ranking.literal, &ranking.params)], &[], None, &ranking.components)?;
            }
        }
    }
    Ok(())
}

struct Rules<'a> {
    problem: &'a Problem,
    constants: Set<&'a Term>,
}

impl Rules<'_> {
    fn values(&self, witness: &Witness) -> Result<(), String> {
        if witness.valid && !witness.values.is_empty() {
            return Err("only a witness for `invalid` may fix values".into());
        }
        let leading: Set<Term> = self.problem.leading_foralls().0.into_iter().collect();
        for (var, value) in &witness.values {
            let name = quote_symbol(var.name());
            if !self.constants.contains(var) && !leading.contains(var) {
                return Err(format!("{name} is neither a constant nor a variable of the query's leading forall"));
            }
            let fits = match value {
                Value::Bool(_) => var.sort() == Sort::Bool,
                Value::Num(number) => var.sort() == Sort::Real || var.sort() == Sort::Int && number.is_integer(),
            };
            if !fits {
                return Err(format!("the value of {name} is not of sort {}", var.sort()));
            }
        }
        Ok(())
    }

    /// An entry that binds the parameters of some literals, and ghosts, in a formula and numbers.
    fn entry(
        &self,
        what: &str,
        lists: &[(Literal, &Vec<Term>)],
        ghosts: &[Term],
        formula: Option<&Term>,
        numbers: &[Term],
    ) -> Result<(), String> {
        if lists.iter().any(|(literal, _)| !self.problem.equations.contains_key(&literal.pred)) {
            return Err(format!("{what} is about a predicate with no equation"));
        }
        let fault = |fault: &str| Err(format!("{what} for {} {fault}", literal_text(self.problem, lists[0].0)));
        for (literal, params) in lists {
            if !params.iter().map(Term::sort).eq(self.problem.equation(*literal).params.iter().map(Term::sort)) {
                return fault("has the wrong parameters");
            }
        }
        let mut bound = Set::default();
        for var in lists.iter().flat_map(|(_, params)| *params).chain(ghosts) {
            if !var.is_var() || self.constants.contains(var) || !bound.insert(var) {
                return fault("does not bind distinct variables");
            }
        }
        if formula.is_some_and(|f| f.sort() != Sort::Bool) || numbers.iter().any(|n| n.sort() == Sort::Bool) {
            return fault("has a term of the wrong sort");
        }
        let terms = || formula.into_iter().chain(numbers);
        if terms().any(Term::has_calls) {
            return fault("mentions a predicate");
        }
        match Term::free_vars_of(terms()).iter().find(|var| !bound.contains(var) && !self.constants.contains(var)) {
            Some(stray) => fault(&format!("mentions {}, which it does not bind", quote_symbol(stray.name()))),
            None => Ok(()),
        }
    }
}
