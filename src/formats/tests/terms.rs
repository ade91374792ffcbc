use super::assert_valid;
use crate::formats::Names;
use crate::formats::terms::{Env, Symbol};
use crate::kernel::{Numbering, Sort, Term};
use crate::syntax::{parse, with_cvc5_numerals};

/// Knows `P (Int)`, `Q (Bool)` and the constants `i`, `j`, `r` and `b`.
fn env() -> Env {
    let mut env = Env::default();
    env.declare_predicate("P", vec![Sort::Int]);
    env.declare_predicate("Q", vec![Sort::Bool]);
    let constants = [("i", Sort::Int), ("j", Sort::Int), ("r", Sort::Real), ("b", Sort::Bool)];
    let constants = constants.map(|(name, sort)| Term::var(name, sort));
    for constant in &constants {
        env.declare(constant.name(), Symbol::Constant(constant.clone()));
    }
    env
}

fn read(env: &Env, text: &str) -> Result<Term, String> {
    let expr = parse(text).unwrap();
    env.scope().term(&expr).map_err(|error| error.to_string())
}

#[test]
fn operators_mean_what_smtlib_says() {
    for fact in [
        "(= (- 10 3 2) 5)",
        "(= (div -7 2) (- 4))",
        "(= (div 7 -2) -3)",
        "(= (div 100 5 2) 10)",
        "(= (mod -7 -2) 1)",
        "(= (rem 7 -2) -1)",
        "(= (/ 1 2 2) 0.25)",
        "(= (to_int -0.5) -1)",
        "(= (abs -2.) (to_real 2))",
        "(= (^ 2.0 -2) (** 2 -2.0) 0.25)",
        "(not (is_int 1.5))",
        "((_ divisible 3) -6)",
        "(not (< 1 3 2))",
        "(not (distinct 1 2 1))",
        "(=> false true false)",
        "(xor true true true)",
        "(= false false false)",
        "(and (and) (not (or)))",
        "(let ((i 1) (j 2)) (let ((i j) (j i)) (> i j)))",
        "(let ((|let| 1) (and 2)) (and (! (< |let| and) :pattern (x))))",
        "(> (* 4294967296 4294967296) 18446744073709551615)",
    ] {
        assert_valid("", &read(&env(), fact).unwrap(), fact);
    }
}

#[test]
fn bad_terms_are_refused_with_their_place() {
    for (text, expected) in [
        ("(P r)", "4: expected an Int, found r of sort Real"),
        ("(P 2.0)", "4: expected an Int, found 2.0 of sort Real"),
        ("(and b (and i))", "13: expected a formula, found i of sort Int"),
        ("(= i b)", "6: expected a number, found b of sort Bool"),
        ("(P (^ 2.0 0))", "4: expected an Int, found (^ 2.0 0) of sort Real"),
        ("(P (^ 2 2.0))", "4: expected an Int, found (^ 2 2.0) of sort Real"),
        ("(** 2 -1)", "2: a negative power of an Int may or may not be rounded; write the base as a Real"),
        ("(! b :named c (< i 0))", "15: expected a keyword, found (< i 0)"),
        ("(! b :named)", "6: :named needs a name"),
        ("(P 1 2)", "2: P takes 1 argument, not 2"),
        ("(not)", "2: not takes 1 argument, not 0"),
        ("(distinct (P 1))", "2: distinct takes 2 to 1000 arguments, not 1"),
        ("(< i)", "2: < takes at least 2 arguments, not 1"),
        ("(or (let ((k b)) k) k)", "21: unknown symbol k"),
        ("(let ((P 1)) (P 1))", "15: P is a variable here and takes no arguments"),
        ("(let ((k 1) (k 2)) k)", "13: k is bound twice"),
        ("(ite (P 1) 1 1)", "6: the predicate P stands inside a number or an argument"),
        ("(Q (and false (P 1)))", "4: the predicate P stands inside a number or an argument"),
        (
            "(forall ((a (Seq Int))) b)",
            "13: the sort (Seq Int) is not supported; munu has Bool, Int, Real, arrays, bit-vectors, and declared sorts and datatypes",
        ),
    ] {
        assert_eq!(read(&env(), text), Err(format!("line 1 column {expected}")));
    }
}

#[test]
fn no_call_is_dropped() {
    for text in
        ["(and false (P 1))", "(=> (P 1) true)", "(ite true b (P 1))", "(= (P 1) (P 1))", "(or (P 1) (not (P 1)))"]
    {
        assert!(read(&env(), text).unwrap().has_calls(), "{text}");
    }
}

fn random_term(random: &mut fastrand::Rng, sort: Sort, depth: usize) -> String {
    let shapes: &[&str] = match (sort, depth) {
        (Sort::Bool, 0) => &["b", "true", "(< i j)"],
        (Sort::Int, 0) => &["i", "j", "(- 3)", "2"],
        (Sort::Real, 0) => &["r", "i", "(/ 1 2)", "2.0"],
        (Sort::Bool, _) => &["(and B B)", "(=> B B)", "(xor B B)", "(= I I)", "(< R R)", "(>= I R)", "(ite B B B)"],
        (Sort::Int, _) => {
            &["(- I I)", "(* I I)", "(mod I 3)", "(div I (- 2))", "(to_int R)", "(ite B I I)", "(let ((j I)) I)"]
        }
        (Sort::Real, _) => &["(+ R R)", "(* R R)", "(/ R 3)", "(abs R)", "(ite B R I)", "(- R)"],
        _ => unreachable!("only arithmetic is generated"),
    };
    let shape = shapes[random.usize(..shapes.len())];
    let fill = |c| match c {
        'B' => random_term(random, Sort::Bool, depth - 1),
        'I' => random_term(random, Sort::Int, depth - 1),
        'R' => random_term(random, Sort::Real, depth - 1),
        _ => c.to_string(),
    };
    shape.chars().map(fill).collect()
}

#[test]
fn printed_terms_read_back_as_themselves() {
    let (env, mut random) = (env(), fastrand::Rng::with_seed(7));
    for round in 0..600 {
        let text = random_term(&mut random, [Sort::Bool, Sort::Int, Sort::Real][round % 3], 4);
        let term = read(&env, &text).unwrap();
        assert_eq!(read(&env, &term.to_smtlib(&mut Names::default())), Ok(term), "{text}");
    }
}

#[test]
fn numbers_reach_each_cvc5_as_values() {
    let text = "(< (select ((as const (Array Int Real)) (- 0.5)) i) (+ -2.0 1.5 (/ 3 r) (- i) (- -4) (- 5 6)))";
    let script = read(&env(), text).unwrap().to_smtlib(&mut Numbering::default());
    let expected = |[half, two, more, four]: [&str; 4]| {
        let fill = format!("(select ((as const (Array Int Real)) {half}) v0)");
        format!("(< {fill} (+ {two} {more} (/ 3.0 v1) (to_real (- v0)) (to_real (- {four})) (to_real (- 5 6))))")
    };
    assert_eq!(script, expected(["(/ (- 1) 2)", "(/ (- 2) 1)", "(/ 3 2)", "(- 4)"]));
    assert_eq!(with_cvc5_numerals(&script), expected(["-1/2", "-2/1", "3/2", "-4"]));
}
