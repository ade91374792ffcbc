use super::{assert_means, assert_valid, refusal, written, z3};
use crate::formats::to_script;
use crate::kernel::{Numbering, Quantifier};

#[test]
fn operators_bind_and_round_as_in_muval() {
    for fact in [
        "10 - 3 - 2 = 5",
        "10 - 3 + 2 - 0.5 = 8.5",
        "2 + 3 * 4 = 14",
        "-7 / 2 = -4 /\\ 7 div -2 = -3 /\\ -7 / -2 = 4",
        "-7 % 2 = 1 /\\ 7 mod -2 = 1",
        "12 / 2 * 3 = 18",
        "7. / 2 = 3.5 /\\ (1.0 + 6) / 2 = 3.5 /\\ 7.0 div 2 = 3.5",
        "false => false => false",
        "true or true and false",
        "not (false <=> false => true)",
        "not true \\/ true",
        "! 1 = 2",
        "1 < 2 = true",
        "/* a\n comment */ true // and another",
    ] {
        assert_valid("", &written(&format!("{fact}\nwhere")).goal, fact);
    }
}

#[test]
fn no_rounding_says_anything_about_a_division_by_zero() {
    for guess in [
        "(-3) tdiv 0 = -(3 tdiv 0)",
        "(-3) trem 0 = -(3 trem 0)",
        "3 cdiv 0 = -((-3) fdiv 0)",
        "3 fdiv 0 = 3 div 0",
        "3 crem 0 = 3 frem 0",
        "0 tdiv 0 = 1 / 0",
        "3 tdiv (2 - 2) = 3 ediv (2 - 2)",
    ] {
        let goal = written(&format!("{guess} s.t.")).goal.to_smtlib(&mut Numbering::default());
        for claim in [format!("(not {goal})"), goal] {
            assert_eq!(z3(&format!("(assert {claim}) (check-sat)")), "sat", "{guess}");
        }
    }
    let mirrored = "forall (d: int). d = 2 \\/ d = -2 => (-3) tdiv d = -(3 tdiv d) /\\ 3 cdiv d = -((-3) fdiv d) s.t.";
    assert_valid("", written(mirrored).goal.leading(Quantifier::Forall).1, mirrored);
}

#[test]
fn variables_and_predicates_have_separate_names() {
    assert_means(
        "forall (x: int). x x s.t. x (x: int): bool =nu x - 1 > 0 /\\ abs () \\/ x (x + 1); abs: bool =mu abs;",
        "(declare-pred x (Int)) (declare-pred abs ())
         (assert-equation nu x ((v Int)) (or (and (> v 1) abs) (x (+ v 1)))) (assert-equation mu abs () abs)
         (check-valid (forall ((v Int)) (x v)))",
    );
}

#[test]
fn a_binder_hides_a_parameter_as_far_as_its_bracket() {
    assert_means(
        "P 0 0 s.t. P (#a: int) (num: int): bool=mu (exists (#a: int). #a > 5 /\\ P #a -2) /\\ #a=num;",
        "(declare-pred P (Int Int))
         (assert-equation mu P ((a Int) (n Int)) (and (exists ((b Int)) (and (> b 5) (P b (- 2)))) (= a n)))
         (check-valid (P 0 0))",
    );
}

#[test]
fn a_free_variable_takes_its_sort_from_a_datatype() {
    for (text, expected) in [
        ("(declare-datatype B ((mk (v Real)))) v (mk x) <= 0 or v (mk x) >= 1 s.t.", "(forall ((x Real))"),
        ("(declare-datatype T ((tt) (ff) (maybe))) x = tt or x = ff s.t.", "(forall ((x T))"),
    ] {
        let script = to_script(&written(text));
        assert!(script.contains(expected), "{script}");
    }
}

#[test]
fn faults_are_named_with_their_place() {
    for (text, expected) in [
        ("X s.t.\nX: bool =mu not X;", "2 column 1: X depends on its own negation"),
        ("X s.t. X: bool =mu Y => true; Y: bool =nu X;", "1 column 8: X depends on its own negation: it negates Y"),
        ("X s.t. X: bool =mu true; X: bool =nu true;", "1 column 26: X has two equations"),
        ("X 1 s.t.", "1 column 1: X has no equation"),
        ("X 1.0 s.t. X (i: int): bool =mu true;", "1 column 3: expected an int, found a real"),
        ("X (X true) s.t. X (b: bool): bool =mu b;", "1 column 3: the predicate X stands inside an argument"),
        ("(declare-datatype B ((mk (v Bool))))\nv (mk X) s.t. X: bool =mu true;", "2 column 7: the predicate X stands"),
        ("X s.t. X (a: array): bool =mu true;", "1 column 14: the sort array is not supported"),
        ("X s.t. X: bool =mu true", "1 column 24: expected an operator or ;, found the end"),
        ("X s.t. X: bool =mu true\nY: bool =mu true;", "2 column 1: expected an operator or ;, found Y"),
        ("1.5 % 2 = 0 s.t.", "1 column 1: expected an int, found a real"),
        ("0.5 = 1/2 s.t.", "1 column 8: / of two ints rounds"),
        ("2. * -(1/2 + 1) < 0 s.t.", "1 column 9: / of two ints rounds"),
        ("X (1/2) s.t. X (r: real): bool =mu true;", "1 column 5: / of two ints rounds"),
        ("(declare-datatype B ((mk (v Real))))\nv (mk (1/2)) = 0 s.t.", "2 column 9: / of two ints rounds"),
        ("x div 2 * 2.0 = x s.t.", "1 column 1: expected an int, found a real"),
        ("/* open", "1 column 1: this comment has no closing */"),
    ] {
        assert!(refusal(text).starts_with(&format!("line {expected}")), "{text}: {}", refusal(text));
    }
}
