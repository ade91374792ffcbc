//! Printing a problem as a script.

use crate::logic::{Fixpoint, Names, Problem};
use crate::syntax::quote_symbol;

/// A script with one `check-valid`, a command to a line.
pub fn to_script(problem: &Problem) -> String {
    let mut names = Names::of(problem);
    let mut out = String::new();
    for constant in &problem.constants {
        out += &format!("(declare-const {} {})\n", quote_symbol(constant.name()), constant.sort());
    }
    for equation in problem.equations.values() {
        let sorts: Vec<String> = equation.params.iter().map(|param| param.sort().to_string()).collect();
        out += &format!("(declare-pred {} ({}))\n", quote_symbol(&equation.name), sorts.join(" "));
    }
    for equation in problem.equations.values() {
        let kind = if equation.fixpoint == Fixpoint::Least { "mu" } else { "nu" };
        out += &names.with_bound(&equation.params, |names, params| {
            let (name, body) = (quote_symbol(&equation.name), equation.body.to_smtlib(names));
            format!("(assert-equation {kind} {name} {params} {body})\n")
        });
    }
    for assumption in &problem.assumptions {
        out += &format!("(assert {})\n", assumption.to_smtlib(&mut names));
    }
    out + &format!("(check-valid {})\n", problem.goal.to_smtlib(&mut names))
}
