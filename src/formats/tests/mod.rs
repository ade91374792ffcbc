//! What each reader makes of its input, stated as an equivalent script.

mod hes;
mod horn;
mod transitions;

use super::{Format, problem, to_script};
use crate::base::Stop;
use crate::logic::{Pred, Problem, Sort, Term};
use crate::smt::{Config, Solvers};

/// The message with which a text is refused.
fn refusal(text: &str) -> String {
    Format::of(text).read(text).map(|question| to_script(&question.problem)).unwrap_err().to_string()
}

/// Calls become an arbitrary test of their arguments, different for each predicate.
fn without_calls(formula: &Term, problem: &Problem, points: &[Vec<Term>], flip: bool) -> Term {
    formula.map_calls(|pred: Pred, args| {
        let point = &points[problem.equations.get_index_of(&pred).unwrap()];
        let is_point = Term::and(args.iter().zip(&point[1..]).map(|(arg, value)| arg.equals(value)));
        Term::and([point[0].clone(), is_point]).iff(&Term::bool(flip))
    })
}

/// Asserts that the text, and its conversion, have the script's equations and query up to equivalence.
fn assert_means(text: &str, script: &str) {
    let solvers = Solvers::new(Config::default()).unwrap();
    let (read, expected) = (problem(text), problem(script));
    let converted = to_script(&read);
    let heads = |problem: &Problem| -> Vec<_> {
        problem.equations.values().map(|e| (e.name.clone(), e.fixpoint, e.params.len())).collect()
    };
    let point = |params: &[Term]| {
        [Term::var("on", Sort::Bool)].into_iter().chain(params.iter().map(Term::fresh_copy)).collect()
    };
    let points: Vec<Vec<Term>> = expected.equations.values().map(|equation| point(&equation.params)).collect();
    for found in [read, problem(&converted)] {
        assert_eq!(heads(&found), heads(&expected), "{converted}");
        let bodies = found.equations.values().zip(expected.equations.values());
        let bodies = bodies.map(|(one, other)| (one.body.substitute(&one.params, &other.params), other.body.clone()));
        for (one, other) in bodies.chain([(found.goal.clone(), expected.goal.clone())]) {
            for flip in [false, true] {
                let same =
                    without_calls(&one, &found, &points, flip).iff(&without_calls(&other, &expected, &points, flip));
                let differs = same.negated().with_fewer_quantifiers();
                let difference = solvers.lease(&Stop::never()).unwrap().decide(&differs, &[]);
                assert_eq!(difference, Ok(None), "{one:?} is not {other:?} in\n{converted}");
            }
        }
    }
}
