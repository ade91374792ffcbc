//! The rules about single entries: sorts, variables and values.

use super::{Lemma, Literal, Method, Problem, Range, Set, Sort, Term, Witness};
use crate::syntax::quote_symbol;

pub(super) fn check(problem: &Problem, witness: &Witness) -> Result<(), String> {
    let shapes = Shapes { problem, constants: problem.constants.iter().collect() };
    shapes.values(witness)?;
    witness.ranges.iter().try_for_each(check_range)?;
    witness.lemmas.iter().try_for_each(|lemma| shapes.lemma(lemma))?;
    for claim in &witness.claims {
        let (lists, measure) = ([(claim.literal, &claim.params)], claim.measure.concat());
        shapes.entry("a claim", &lists, &claim.ghosts, Some(&claim.region), &measure)?;
    }
    match &witness.method {
        Method::Parity => {}
        Method::Equational { .. } if witness.claims.is_empty() => {}
        Method::Equational { .. } => return Err("an equational witness has no claims".into()),
        Method::Disjunctive { since, rankings } => {
            for summary in since {
                let lists = [(summary.from, &summary.history), (summary.to, &summary.params)];
                shapes.entry("a summary", &lists, &[], Some(&summary.relation), &[])?;
                if summary.priority % 2 == 0 {
                    return Err(format!("a summary for {} has an even priority", problem.literal_text(summary.from)));
                }
            }
            for ranking in rankings {
                shapes.entry("a ranking", &[(ranking.literal, &ranking.params)], &[], None, &ranking.components)?;
            }
        }
    }
    Ok(())
}

fn check_range(Range { fold, value, formula }: &Range) -> Result<(), String> {
    let is_about_value = value.is_var()
        && value.sort() == fold.result
        && formula.sort() == Sort::Bool
        && Term::free_vars([formula]).iter().all(|var| var == value)
        && !formula.has_calls()
        && !formula.has_quantifiers()
        && !formula.has_folds();
    match fold.recursion() {
        Some(_) if is_about_value => Ok(()),
        Some(_) => Err(format!("the range of {} is no plain formula over its value", quote_symbol(&fold.name))),
        None => Err(format!("{} has a range but no equations", quote_symbol(&fold.name))),
    }
}

struct Shapes<'a> {
    problem: &'a Problem,
    constants: Set<&'a Term>,
}

impl Shapes<'_> {
    fn lemma(&self, Lemma { vars, formula }: &Lemma) -> Result<(), String> {
        let bound = Set::from_iter(
            vars.iter().filter(|var| var.is_var() && var.as_numbered().is_none() && !self.constants.contains(var)),
        );
        let is_closed = !vars.is_empty()
            && bound.len() == vars.len()
            && Term::free_vars([formula]).iter().all(|var| bound.contains(var));
        let is_plain = formula.sort() == Sort::Bool && !formula.has_calls() && !formula.has_quantifiers();
        if is_closed && is_plain { Ok(()) } else { Err("a lemma is no plain formula over its own variables".into()) }
    }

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
            if value.sort() != var.sort() || value.has_variables() || value.has_calls() {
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
        let fault = |fault: &str| Err(format!("{what} for {} {fault}", self.problem.literal_text(lists[0].0)));
        for (literal, params) in lists {
            if !params.iter().map(Term::sort).eq(self.problem.equation(*literal).params.iter().map(Term::sort)) {
                return fault("has the wrong parameters");
            }
        }
        let mut bound = Set::default();
        for var in lists.iter().flat_map(|(_, params)| *params).chain(ghosts) {
            if !var.is_var() || var.as_numbered().is_some() || self.constants.contains(var) || !bound.insert(var) {
                return fault("does not bind distinct variables");
            }
        }
        if formula.is_some_and(|f| f.sort() != Sort::Bool) || numbers.iter().any(|n| !n.sort().is_numeric()) {
            return fault("has a term of the wrong sort");
        }
        let terms = || formula.into_iter().chain(numbers);
        if terms().any(Term::has_calls) {
            return fault("mentions a predicate");
        }
        match Term::free_vars(terms()).iter().find(|var| !bound.contains(var) && !self.constants.contains(var)) {
            Some(stray) => fault(&format!("mentions {}, which it does not bind", quote_symbol(stray.name()))),
            None => Ok(()),
        }
    }
}
