//! The response to `find-bounds`, and the query that it stands for.

use crate::logic::read::Env;
use crate::logic::{Names, Pred, Problem, Term, verbatim};
use crate::syntax::{Error, Sexpr, quote_symbol};

/// The bounds are over the parameters of the predicate's equation.
pub fn write(problem: &Problem, pred: Pred, lower: &Term, upper: &Term, exact: bool) -> String {
    let equation = &problem.equations[&pred];
    Names::of(problem).with_bound(&equation.params, |names, params| {
        let (name, lower, upper) = (quote_symbol(&equation.name), lower.to_smtlib(names), upper.to_smtlib(names));
        format!("(bounds {name} {params} :lower {lower} :upper {upper} :exact {exact})")
    })
}

/// The problem that is valid just when the bounds in a response hold.
pub fn read(problem: &Problem, pred: Pred, response: &Sexpr) -> Result<Problem, Error> {
    let equation = &problem.equations[&pred];
    let (binders, lower, upper) = match response.application() {
        Some(("bounds", [name, binders, lower_key, lower, upper_key, upper, ..]))
            if name.symbol() == Some(&equation.name)
                && (lower_key.keyword(), upper_key.keyword()) == (Some(":lower"), Some(":upper")) =>
        {
            (binders, lower, upper)
        }
        _ => return Err(response.expected(&format!("the bounds of {}", equation.name))),
    };
    let env = Env::of(problem);
    let mut scope = env.scope();
    let params = scope.bind(binders)?;
    if !params.iter().map(Term::sort).eq(equation.params.iter().map(Term::sort)) {
        return Err(binders.expected(&format!("the parameters of {}", equation.name)));
    }
    let (lower, upper, call) = (scope.formula(lower)?, scope.formula(upper)?, Term::call(pred, params.clone()));
    let both = verbatim::and(vec![verbatim::implies(&lower, &call), verbatim::implies(&call, &upper)]);
    Ok(Problem { goal: Term::forall(params, both), ..problem.clone() })
}
