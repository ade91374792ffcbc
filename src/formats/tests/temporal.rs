use super::{refusal, written};
use crate::formats::to_script;

#[test]
fn an_annotation_that_cannot_count_is_refused() {
    let model = "(declare-const x Int) (define-fun pair () Int (! x :next y))";
    for (definition, expected) in [
        ("(define-fun t ((n Int)) Bool (! (= y x) :trans true))", "only a definition without parameters"),
        ("(define-fun p () Bool (forall ((k Int)) (! (ltl.G (> x k)) :ltl-property 0)))", "under no quantifier"),
        ("(define-fun i () Bool (! (> x 0) :invar true))", "VMT-LIB has no :invar"),
        ("(define-fun i () Bool (! (> x 0) :inti true))", "VMT-LIB has no :inti"),
        ("(define-fun p () Bool (! (> x 0) :invariant-property 0))", "VMT-LIB has no :invariant-property"),
        ("(define-fun ltl.G () Bool (! (> x 0) :init true))", "ltl.G is built in"),
        (
            "(declare-const k Int) (define-fun i () Bool (! (= k 0) :init true))
             (define-fun t () Bool (! (= y k) :trans true)) (define-fun p () Bool (! (= x 0) :invar-property 0))",
            ":init may not constrain k",
        ),
    ] {
        let message = refusal(&format!("{model} {definition}"));
        assert!(message.contains(expected), "{definition}: {message}");
    }
}

#[test]
fn an_unused_path_quantifier_gets_no_equation() {
    let problem = written(
        "(declare-system S ((x Int)) true)
         (check-property S (forall ((y Int)) (let ((unused (all-runs (always (> x y))))) true)))",
    );
    assert_eq!(problem.equations.len(), 1, "{}", to_script(&problem));
}

#[test]
fn an_assertion_before_the_annotations_does_not_hide_them() {
    let text = "(declare-const x Int) (assert (> x 0)) (define-fun p () Bool (! (> x 0) :invar-property 0))";
    assert!(refusal(text).contains("has no meaning in VMT-LIB"), "{}", refusal(text));
}
