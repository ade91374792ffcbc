//! What each reader makes of its input, stated as an equivalent script. z3 judges the equivalence.

mod hes;
mod horn;
mod temporal;
mod terms;
mod theories;
mod transitions;
mod witness;

use super::{Format, to_checked_script, to_script, written};
use crate::kernel::{Numbering, Op, Problem, Term};
use std::io::Write;
use std::process::{Command, Stdio};

/// The message with which a text is refused.
fn refusal(text: &str) -> String {
    Format::of(text).read(text).map(|question| to_script(&question.problem)).unwrap_err().to_string()
}

/// Asserts that z3 finds the formula valid, after these definitions of its predicates.
fn assert_valid(definitions: &str, formula: &Term, context: &str) {
    use crate::kernel::Naming;
    let (mut script, mut names) = (definitions.to_owned(), Numbering::default());
    for var in Term::free_vars([formula]) {
        script += &format!("(declare-const {} {})", names.variable(&var), var.sort());
    }
    let check = if formula.has_quantifiers() { "(check-sat-using (then simplify qe smt))" } else { "(check-sat)" };
    script += &format!("(assert (not {})) {check}", formula.to_smtlib(&mut names));
    assert_eq!(z3(&script), "unsat", "{script}\n{context}");
}

/// What z3 answers.
fn z3(script: &str) -> String {
    let mut z3 =
        Command::new("z3").args(["-in", "-T:120"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    z3.stdin.take().unwrap().write_all(script.as_bytes()).unwrap();
    String::from_utf8_lossy(&z3.wait_with_output().unwrap().stdout).trim().to_owned()
}

/// Defines each predicate as an arbitrary test of its arguments: it differs from `usual` at one point at most.
fn arbitrary_predicates(problem: &Problem, usual: bool) -> String {
    let mut script = String::new();
    for (pred, equation) in &problem.equations {
        let (name, mut params, mut tests) = (format!("p{}", pred.0), String::new(), String::new());
        for (index, sort) in equation.params.iter().map(Term::sort).enumerate() {
            script += &format!("(declare-const {name}_{index} {sort})");
            params += &format!("(x{index} {sort})");
            tests += &format!("(= x{index} {name}_{index})");
        }
        script += &format!("(declare-const {name}_on Bool)");
        script += &format!("(define-fun {name} ({params}) Bool (xor {usual} (and {name}_on {tests})))");
    }
    script
}

/// Asserts that the text, and its conversion, have the script's equations and query up to equivalence.
fn assert_means(text: &str, script: &str) {
    let (read, expected) = (written(text), written(script));
    let converted = to_checked_script(&read).unwrap();
    let heads = |problem: &Problem| -> Vec<_> {
        problem.equations.iter().map(|(&pred, e)| (pred, e.name.clone(), e.fixpoint, e.params.len())).collect()
    };
    for found in [read, written(&converted)] {
        assert_eq!(heads(&found), heads(&expected), "{converted}");
        let bodies = found.equations.values().zip(expected.equations.values());
        let bodies = bodies.map(|(one, other)| [one.body.substitute(&one.params, &other.params), other.body.clone()]);
        let pairs = bodies.chain([[found.goal.clone(), expected.goal.clone()]]);
        let same = Term::of(Op::And, pairs.map(|pair| Term::of(Op::Equal, pair)));
        for usual in [false, true] {
            assert_valid(&arbitrary_predicates(&expected, usual), &same, &converted);
        }
    }
}

#[test]
fn every_example_converts_to_the_same_problem() {
    let mut converted = 0;
    for file in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples")).unwrap() {
        let text = std::fs::read_to_string(file.as_ref().unwrap().path()).unwrap_or_default();
        if let Ok(question) = Format::of(&text).read(&text) {
            assert_eq!(to_checked_script(&question.problem).err(), None, "{file:?}");
            converted += 1;
        }
    }
    assert!(converted > 5);
}
