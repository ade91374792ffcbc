//! Printing a problem as a script.

mod comparison;

use super::definitions::{declare_families, define_folds};
use super::{Format, Names};
use crate::kernel::{DeclaredSort, Fixpoint, Kind, Naming, Op, Problem, Quantifier, Sort, Spelling, Term};
use crate::syntax::{Error, Span, quote_symbol};
use comparison::difference;

/// [`to_script`], once the script has been read again and found to state the same problem.
pub fn to_checked_script(problem: &Problem) -> Result<String, Error> {
    let text = to_script(problem);
    let failure = |why: String| Span::START.error(format!("munu cannot write this problem as a script: {why}"));
    let read =
        Format::Script.read(&text).map_err(|error| failure(format!("it would be refused, since {}", error.message)))?;
    match difference(&Problem { goal: asked(problem), ..problem.clone() }, &read.problem) {
        Some(part) => Err(failure(format!("{part} would be read as something else"))),
        None => Ok(text),
    }
}

/// A script with one `check-valid`, a command to a line.
pub fn to_script(problem: &Problem) -> String {
    let mut names = Names::of(problem);
    let declaration = |sort: &DeclaredSort| match sort.is_finite {
        true => format!("(declare-finite-sort {})\n", quote_symbol(&sort.name)),
        false => format!("(declare-sort {} 0)\n", quote_symbol(&sort.name)),
    };
    let mut out = String::from_iter(problem.vocabulary.sorts.iter().map(declaration));
    out += &declare_families(&problem.vocabulary.families, &names);
    out.extend(define_folds(&problem.vocabulary.folds, &mut names).into_iter().map(|command| command + "\n"));
    for constant in &problem.constants {
        out += &format!("(declare-const {} {})\n", quote_symbol(constant.name()), constant.sort());
    }
    for (&pred, equation) in &problem.equations {
        let sorts = Sort::list(equation.params.iter().map(Term::sort), Spelling::User);
        out += &format!("(declare-pred {} ({sorts}))\n", names.predicate(pred));
    }
    for (&pred, equation) in &problem.equations {
        let kind = if equation.fixpoint == Fixpoint::Least { "mu" } else { "nu" };
        out += &names.with_bound(&equation.params, |names, params| {
            let (name, body) = (names.predicate(pred), equation.body.to_smtlib(names));
            format!("(assert-equation {kind} {name} {params} {body})\n")
        });
    }
    for assumption in &problem.assumptions {
        out += &format!("(assert {})\n", assumption.to_smtlib(&mut names));
    }
    out + &format!("(check-valid {})\n", goal_text(problem))
}

/// A script cannot presuppose, so it asks for the presupposition too, under the leading variables.
fn asked(problem: &Problem) -> Term {
    let Some(presupposed) = &problem.presupposition else { return problem.goal.clone() };
    let (vars, matrix) = problem.leading_foralls();
    Term::bind(Quantifier::Forall, vars, Term::of(Op::And, [matrix, presupposed.clone()]))
}

/// A witness gives values to the leading variables, so they are named before anything else is.
fn goal_text(problem: &Problem) -> String {
    let goal = asked(problem);
    let (mut names, mut prefix, mut depth, mut matrix) = (Names::of(problem), String::new(), 0, &goal);
    while let Kind::Bind(Quantifier::Forall, vars, body) = matrix.kind() {
        prefix += &format!("(forall {} ", names.bind_all(vars));
        (depth, matrix) = (depth + 1, body);
    }
    prefix + &matrix.to_smtlib(&mut names) + &")".repeat(depth)
}
