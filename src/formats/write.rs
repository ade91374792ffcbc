//! Printing a problem as a script.

use super::Names;
use super::definitions::{declare_families, define_folds};
use crate::kernel::{Fixpoint, Kind, Naming, Op, Problem, Quantifier, Sort, Spelling, Term};
use crate::syntax::quote_symbol;

/// A script with one `check-valid`, a command to a line.
pub fn to_script(problem: &Problem) -> String {
    let mut names = Names::of(problem);
    let mut out = declare_families(&problem.vocabulary.families);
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

/// A witness gives values to the leading variables, so they are named before anything else is.
fn goal_text(problem: &Problem) -> String {
    let (mut names, mut prefix, mut depth, mut matrix) = (Names::of(problem), String::new(), 0, &problem.goal);
    while let Kind::Bind(Quantifier::Forall, vars, body) = matrix.kind() {
        prefix += &format!("(forall {} ", names.bind_all(vars));
        (depth, matrix) = (depth + 1, body);
    }
    // A script cannot presuppose, so it asks for the presupposition too.
    let with_presupposed = |presupposed: &Term| Term::of(Op::And, [matrix.clone(), presupposed.clone()]);
    let matrix = problem.presupposition.as_ref().map_or_else(|| matrix.clone(), with_presupposed);
    prefix + &matrix.to_smtlib(&mut names) + &")".repeat(depth)
}
