//! The response to `find-bounds`, and the query that it stands for.

use super::Names;
use super::terms::{Env, call};
use crate::kernel::{Op, Pred, Problem, Quantifier, Term, Verdict};
use crate::syntax::{Error, Sexpr, quote_symbol};
use std::sync::Arc;

/// The problem that is valid just when the bounds hold: under the assumptions, `lower` implies the
/// predicate, which implies `upper`. If they are `exact`, then `upper` also implies `lower`.
///
/// The bounds are formulas over `params`, which have the sorts of the predicate's parameters.
pub fn problem(
    problem: &Problem,
    pred: Pred,
    params: &[Term],
    lower: &Term,
    upper: &Term,
    exact: bool,
) -> Arc<Problem> {
    assert!(params.iter().map(Term::sort).eq(problem.equations[&pred].params.iter().map(Term::sort)));
    let call = call(pred, params);
    let mut parts = vec![lower.implies(&call), call.implies(upper)];
    if exact && lower != upper {
        parts.push(upper.implies(lower));
    }
    let goal = Term::bind(Quantifier::Forall, params.to_vec(), Term::of(Op::And, parts));
    Arc::new(Problem { goal, ..problem.clone() })
}

/// The response, read off the verdict on a [`problem`], so that what is printed is what was checked.
pub fn write(verdict: &Verdict, pred: Pred) -> String {
    let problem = verdict.problem();
    let (params, statement) = problem.leading_foralls();
    let [from_below, from_above, coincide @ ..] = statement.children() else { panic!("no statement of bounds") };
    assert!(verdict.is_valid() && from_below.children()[1] == call(pred, &params));
    let (lower, upper) = (&from_below.children()[0], &from_above.children()[1]);
    let exact = lower == upper || !coincide.is_empty();
    Names::of(problem).with_bound(&params, |names, params| {
        let (name, lower_text) = (quote_symbol(&problem.equations[&pred].name), lower.to_smtlib(names));
        let upper_text = if upper == lower { lower_text.clone() } else { upper.to_smtlib(names) };
        format!("(bounds {name} {params} :lower {lower_text} :upper {upper_text} :exact {exact})")
    })
}

/// The [`problem`] that a response stands for.
pub fn read(asked: &Problem, pred: Pred, response: &Sexpr) -> Result<Arc<Problem>, Error> {
    let equation = &asked.equations[&pred];
    let (binders, lower_text, upper_text, attributes) = match response.application() {
        Some(("bounds", [name, binders, lower_key, lower, upper_key, upper, attributes @ ..]))
            if name.symbol() == Some(&equation.name)
                && (lower_key.keyword(), upper_key.keyword()) == (Some(":lower"), Some(":upper")) =>
        {
            (binders, lower, upper, attributes)
        }
        _ => return Err(response.expected(&format!("the bounds of {}", equation.name))),
    };
    let env = Env::of(asked);
    let mut scope = env.scope();
    let params = scope.bind(binders)?;
    if !params.iter().map(Term::sort).eq(equation.params.iter().map(Term::sort)) {
        return Err(binders.expected(&format!("the parameters of {}", equation.name)));
    }
    let lower = scope.formula(lower_text)?;
    // Reading one text twice would give two terms if it binds a variable.
    let is_same = upper_text.to_string() == lower_text.to_string();
    let upper = if is_same { lower.clone() } else { scope.formula(upper_text)? };
    Ok(problem(asked, pred, &params, &lower, &upper, says_exact(attributes)?))
}

fn says_exact(attributes: &[Sexpr]) -> Result<bool, Error> {
    let mut is_exact = false;
    for (index, key) in attributes.iter().enumerate().filter(|(_, key)| key.keyword() == Some(":exact")) {
        match attributes.get(index + 1).and_then(Sexpr::symbol) {
            Some("true") => is_exact = true,
            Some("false") => {}
            _ => return Err(key.error(":exact must be true or false")),
        }
    }
    Ok(is_exact)
}
