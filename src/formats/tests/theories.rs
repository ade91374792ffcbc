//! Arrays, datatypes and bit-vectors. z3 reads each text too, and judges what munu made of it.

use super::{refusal, z3};
use crate::formats::{to_checked_script, to_script, written};

const DECLARATIONS: &str = "(declare-datatypes ((Rows 1) (Colour 0))
      ((par (T) ((nil) (cons (head T) (tail (Rows T))))) ((red) (green) (blue))))
    (declare-const x (_ BitVec 3)) (declare-const y (_ BitVec 3)) (declare-const n Int)
    (declare-const l (Rows Int)) (declare-const c Colour) (declare-const a (Array Int Bool))";

/// As munu prints it, with all abbreviations written out.
fn as_read(formula: &str) -> String {
    let script = to_script(&written(&format!("{DECLARATIONS} (check-valid {formula})")));
    let (_, goal) = script.split_once("(check-valid ").unwrap();
    goal.trim_end().strip_suffix(')').unwrap().to_owned()
}

#[test]
fn each_spelling_means_what_z3_takes_it_for() {
    let binary = ["bvudiv_i", "bvurem_i", "bvsdiv_i", "bvsrem_i", "bvsmod_i", "ext_rotate_left", "ext_rotate_right"];
    let tests = ["bvuaddo", "bvsaddo", "bvusubo", "bvssubo", "bvumulo", "bvsmulo", "bvsdivo", "bvumul_noovfl"];
    let mut formulas = Vec::from_iter(binary.map(|name| format!("(bvult ({name} x y) (bvadd x y #b001))")));
    formulas.extend(tests.map(|name| format!("({name} x y)")));
    formulas.extend(["bvsmul_noovfl", "bvsmul_noudfl"].map(|name| format!("({name} x y)")));
    formulas.extend(["bv2int", "ubv_to_int", "sbv_to_int", "bv2nat"].map(|name| format!("(= n ({name} x))")));
    formulas.extend(["bvredor", "bvredand"].map(|name| format!("(= #b1 ({name} x))")));
    formulas.extend(
        [
            "(bvnego x)",
            "(= x (bvxnor x y #b011))",
            "(iff (equals n (~ n)) (&& (equiv x y) (if (distinct n) (xor (> n 1)) (if_then_else (< n 0) true false))))",
            "(= l ((_ update-field head) (tail l) n) (as nil (Rows Int)))",
            "(= (cons 1 l) ((_ update-field head) (cons 2 l) n))",
            "(select ((as const (Set Int)) true) n)",
            "((_ bit2bool 1) x)",
            "(= x ((_ int_to_bv 3) n) ((_ rotate_left 7) y) (_ bv13 3))",
            "(= (concat x #xA) ((_ sign_extend 1) ((_ repeat 2) y)))",
            "(= n (match l ((nil 0) ((cons h t) (match t (((cons k u) (+ h k)) (other 1)))))))",
            "(match c ((green true) (other (is-red other))))",
            "(= l (cons n (as nil (Rows Int))) ((as cons (Rows Int)) 1 (tail l)))",
            "(= a (lambda ((k Int)) (or (= k 1) (= n k))))",
            "(= a (lambda ((k Int)) (> k n)))",
            "(= a (store ((as const (Array Int Bool)) false) n true))",
        ]
        .map(String::from),
    );
    for formula in formulas {
        let read = as_read(&formula);
        assert_eq!(
            z3(&format!("{DECLARATIONS} (assert (xor {formula} {read})) (check-sat)")),
            "unsat",
            "{formula}: {read}"
        );
    }
}

#[test]
fn converting_keeps_the_declarations() {
    for declarations in [
        "(declare-datatypes (T) ((Pair (pair (left T) (right T))) (Maybe no (yes (it Pair))))) (declare-const k (Maybe Int))",
        "(declare-datatypes () ((Light stop go))) (declare-const k Light)",
        "(declare-datatype Outer ((outer (all (Array Int Inner))))) (declare-datatype Inner ((inner))) (declare-const k Outer)",
        "(define-sort Map (V) (Array Int V)) (declare-datatype N ((z) (s (p N)))) (declare-const k (Map N))
         (define-funs-rec ((even ((n N)) Bool) (odd ((n N)) Bool))
           ((or (= n z) (odd (p n))) (and (is-s n) (even (p n)))))",
    ] {
        let converted = to_script(&written(&format!("{declarations} (check-valid (= k k))")));
        assert_eq!(to_script(&written(&converted)), converted);
        assert_eq!(z3(&converted.replace("(check-valid (= k k))", "(check-sat)")), "sat", "{converted}");
    }
}

#[test]
fn converting_tells_namesakes_apart() {
    for (script, expected) in [
        ("(declare-datatype T ((leaf) (up (up T)))) (check-valid (match leaf ((leaf true) ((up t) (= t leaf)))))", "(up_1 leaf)"),
        (
            "(declare-datatype A ((a (wrap Int)))) (define-const one Int (wrap (a 1)))
             (declare-datatype B ((wrap (inner A)))) (check-valid (= (inner (wrap (a one))) (a 1)))",
            "(wrap (a (wrap_1 (a 1))))",
        ),
        (
            "(define-const two Int (+ 1 1)) (declare-datatype E ((+ (l Int) (r Int)))) (check-valid (= two (l (+ 2 0))))",
            "(= (+ 1 1) (l (+_1 2 0)))",
        ),
        (
            "(declare-datatype N ((z) (s (p N)))) (define-fun-rec size ((n N)) Int (match n ((z 0) ((s m) (+ 1 (size m))))))
             (declare-datatype Bag ((bag (size Int)))) (check-valid (= (size z) (size (bag 0))))",
            "(= (size z) (size_1 (bag 0)))",
        ),
    ] {
        let converted = to_checked_script(&written(script)).unwrap();
        assert!(converted.contains(expected), "{converted}");
    }
}

#[test]
fn a_script_that_would_be_misread_is_not_given() {
    let script = "(define-sort Row () (Array Int Int)) (declare-datatype Array (par (I E) ((pair (i I) (e E)))))
        (declare-const k Row) (check-valid (= k k))";
    let error = to_checked_script(&written(script)).unwrap_err();
    assert!(error.message.ends_with("the declarations would be read as something else"), "{error}");
}

#[test]
fn what_is_malformed_is_refused_at_its_place() {
    for (commands, expected) in [
        ("(declare-const k (_ BitVec 0))", "column 28: expected a width from 1 to 65536, found 0"),
        ("(declare-const k (Array Int))", "column 18: Array takes 2 arguments, not 1"),
        ("(assert (= x (bvadd x #x1)))", "column 23: expected a term of sort (_ BitVec 3), found #x1"),
        ("(assert (bvult n x))", "column 16: expected a bit-vector, found n of sort Int"),
        ("(assert (= x ((_ extract 3 1) x)))", "column 15: (_ extract 3 1) must give from 1 to 65536 bits"),
        ("(assert (= x #b12))", "column 14: expected binary digits"),
        ("(assert (select n 1))", "column 17: expected an array"),
        ("(assert (select a true))", "column 19: expected an Int"),
        ("(assert (= n (head c)))", "column 20: expected a datatype that has head"),
        ("(assert ((_ is red) l))", "column 16: expected a constructor of (Rows Int)"),
        ("(assert (match c ((red true) (green false))))", "column 18: this match has no case for blue"),
        ("(declare-const k (Rows Bool)) (assert (= l nil))", "column 44: the sort of nil is ambiguous"),
        ("(declare-datatype Stream ((more (next Stream))))", "column 19: Stream has no finite value"),
        ("(declare-datatype Rose ((rose (all (Array Int Rose))) (bud)))", "column 19: Rose holds itself in an array"),
        (
            "(declare-datatype Nest (par (T) ((end) (in (out (Nest (Rows T)))))))",
            "column 49: a datatype that holds itself",
        ),
        ("(declare-datatype Dye ((red)))", "column 25: red is already declared"),
        ("(declare-datatype Box ((box (it Itn)))) (declare-const k Box)", "column 33: the sort Itn is not supported"),
        ("(declare-datatype Box ((no) (box (it Itn)))) (assert (= no no))", "column 38: the sort Itn is not"),
        (
            "(declare-datatype A ((p (b B)))) (declare-datatype B ((q) (r (back A))))",
            "column 52: datatypes that hold each",
        ),
        ("(declare-pred P ()) (assert (select (store a 0 P) n))", "column 48: the predicate P stands inside"),
        ("(define-fun-rec f () Int (rem 1 f))", "column 17: the recursion of f is not structural"),
        (
            "(declare-datatype A ((p (b B)))) (push) (declare-datatype B ((q))) (pop) (declare-const k A)",
            "column 28: the sort B is not supported",
        ),
        ("(define-fun-rec f ((k Int)) Int (f (- k 1)))", "column 17: the recursion of f is not structural"),
    ] {
        let error = refusal(&format!("{}\n{commands} (check-valid true)", DECLARATIONS.replace('\n', " ")));
        assert!(error.starts_with(&format!("line 2 {expected}")), "{commands}: {error}");
    }
}

#[test]
fn a_sort_cannot_grow_without_bound() {
    let doubled = (1..20).map(|n| format!("(define-sort S{n} () (Array S{0} S{0}))", n - 1));
    let error = refusal(&format!("(define-sort S0 () Int) {} (check-valid true)", doubled.collect::<String>()));
    assert!(error.ends_with("this sort has more than 1000 symbols"), "{error}");
}

#[test]
fn an_inferred_sort_cannot_either() {
    let doubled = format!("(let ((t 0)) {} true{})", "(let ((t (pair t t)))".repeat(40), ")".repeat(40));
    let error = refusal(&format!("(declare-datatype P (par (A B) ((pair (l A) (r B))))) (check-valid {doubled})"));
    assert!(error.ends_with("this sort has more than 1000 symbols"), "{error}");
}

#[test]
fn a_variable_named_const_hides_no_constant_array() {
    let formula = "(forall ((const Bool)) (= a ((as const (Array Int Bool)) const)))";
    assert_eq!(as_read(formula), formula);
}

#[test]
fn the_names_of_the_theories_operators_stay_free() {
    let script = "(declare-const store Int)\n(declare-pred select (Int))\n\
        (assert-equation nu select ((concat Int)) (select (+ concat store)))\n(check-valid (select 0))\n";
    assert_eq!(to_script(&written(script)), script);
}
