//! Converting keeps the verdict, and the witness, whatever things are called.

use super::seeds;
use crate::formats::terms::operator_names;
use crate::formats::{Format, to_checked_script, to_script, witness};
use crate::syntax::parse;
use crate::{Budget, Query, Solver, Verdict};
use std::time::Duration;

/// Beside the operators: words of SMT-LIB, names that the printer makes up, and names that need bars.
const WORDS: &[&str] = &[
    "true", "false", "let", "forall", "!", "_", "as", "assert", "t", "x", "x_1", "x1", "div_1", ">=_1", "a b", "1", "é",
];

/// The ones that a `.hes` file can spell.
const HES_WORDS: &[&str] =
    &["abs", "ite", "xor", "distinct", "to_real", "rem", "let", "_", "as", "t", "x", "x_1", "#x1"];

/// Steps from `x` to `z`, and whether each ends from every `x`.
const LOOPS: &[(&str, bool)] = &[
    ("(and (> x 0) (= z (div x 2)))", true),
    ("(and (>= x 0) (= z (div x 2)))", false),
    ("(and (< x 0) (= z x))", false),
    ("(and (not (<= x 0)) (= z (- x 1)))", true),
    ("(or (and (>= x 1) (= (+ z 2) x)) (and (< x (- 1)) (= z (+ x 1))))", true),
    ("(and (= (mod x 2) 1) (= z (+ (* 1 x) 2)))", false),
    ("(and (distinct x 0) (= z (ite (> x 0) (- x 1) (- (abs x) 1))))", true),
];

fn transition_system(first: &str, second: &str, random: &mut fastrand::Rng) -> (String, bool) {
    let (step, ends) = random.choice(LOOPS).unwrap();
    let text = format!(
        "(format LCTRS) (theory Ints) (fun |{first}| (-> Int Int Int)) (fun |{second}| (-> Int Int))
         (entrypoint |{first}|) (rule (|{first}| x y) (|{first}| z y) :guard {step})
         (rule (|{first}| x y) (|{second}| y)) (rule (|{second}| x) (|{second}| z) :guard {step})"
    );
    (text, *ends)
}

fn equations(random: &mut fastrand::Rng) -> (String, bool) {
    let [name, var] = [(); 2].map(|()| random.choice(HES_WORDS).unwrap());
    let floor = random.i32(-1..=0);
    let text = format!(
        "forall ({var}: int). {var} >= {floor} => {name} ({var})
         s.t. {name} ({var}: real): bool =mu 0 <= {var} /\\ {var} < 1 \\/ {name} ({var} - 1);"
    );
    (text, floor == 0)
}

fn assert_converting_keeps(solver: &mut Solver, (text, is_valid): (String, bool)) {
    let original = Format::of(&text).read(&text).unwrap_or_else(|error| panic!("{error} in\n{text}"));
    let script = to_checked_script(&original.problem).unwrap_or_else(|error| panic!("{error} for\n{text}"));
    let converted = Format::Script.read(&script).unwrap_or_else(|error| panic!("{error} in\n{script}"));
    assert_eq!(to_script(&converted.problem), script, "{text}");
    for input in [&text, &script] {
        let answer = solver.check(&Query::parse(input).unwrap(), &Budget::time(Duration::from_secs(120)));
        assert_eq!(answer.verdict(), if is_valid { &Verdict::Valid } else { &Verdict::Invalid }, "{input}");
        // The witness has the same entries for either problem, and the two print as one script.
        let printed = parse(answer.witness().unwrap()).unwrap();
        let reread = [&original, &converted].map(|question| {
            let read =
                witness::read(&printed, &question.problem).unwrap_or_else(|error| panic!("{error} in {printed}"));
            witness::text(&read, &question.problem)
        });
        assert_eq!(reread[0], reread[1], "{input}");
    }
}

#[test]
fn converting_keeps_the_verdict() {
    let (mut solver, names): (_, Vec<&str>) =
        (Solver::new().unwrap(), operator_names().chain(WORDS.iter().copied()).collect());
    for seed in seeds(names.len() as u64) {
        let mut random = fastrand::Rng::with_seed(seed);
        let first = seed as usize % names.len();
        let second = (first + random.usize(1..names.len())) % names.len();
        assert_converting_keeps(&mut solver, transition_system(names[first], names[second], &mut random));
        assert_converting_keeps(&mut solver, equations(&mut random));
    }
}
