use crate::formats::{bounds, witness, written};
use crate::kernel::{Choice, Op, Pred, Sort, Subject, Term};
use crate::syntax::parse;

const HALTS: &str = "(declare-pred Halts (Int)) (assert-equation mu Halts ((x Int)) (or (= x 0) (Halts (- x 1))))
    (check-valid (forall ((r Real) (Halts Int)) false))";

fn reprinted(text: &str) -> String {
    let problem = written(HALTS);
    witness::text(&witness::read(&parse(text).unwrap(), &problem).unwrap(), &problem).replace("\n  ", " ")
}

#[test]
fn choices_are_read_as_they_are_printed() {
    let text = "(witness valid parity (claim Halts ((x Int)) (>= x 0) :measure ((x))) \
        (choices query () (0 :claim 0)) (choices (claim 0) ((v Int 3)) (1 (+ v 1) 2.0)) (choices (since 2) ()))";
    assert_eq!(reprinted(text), text);
    let read = witness::read(&parse(text).unwrap(), &written(HALTS)).unwrap();
    let terms =
        vec![Term::of(Op::Add, [Term::numbered(3, Sort::Int), Term::int(1)]), Term::number(2.into(), Sort::Real)];
    assert_eq!(read.choices[&Subject::Claim(0)], [Choice { point: 1, claim: None, terms }]);
}

#[test]
fn a_malformed_hint_is_ignored() {
    for hint in
        ["", "goal ()", "query (v)", "query ((v Int -1))", "query () (0 stray)", "query () ()", "query () (0 :claim)"]
    {
        assert_eq!(reprinted(&format!("(witness valid parity (choices {hint}))")), "(witness valid parity)");
    }
}

#[test]
fn a_value_is_one_number_under_the_name_that_convert_gives() {
    let expected = "(witness invalid parity (value r (- (/ 1.0 2.0))) (value Halts_1 3))";
    assert_eq!(reprinted("(witness invalid parity (value Halts 3) (value r (/ (- 1) 2)))"), expected);
    assert_eq!(reprinted(expected), expected);
}

#[test]
fn exact_bounds_claim_to_coincide_unless_they_are_written_alike() {
    let conjuncts = |rest: &str| {
        let response = parse(&format!("(bounds Halts ((x Int)) {rest})")).unwrap();
        bounds::read(&written(HALTS), Pred(0), &response).map(|problem| problem.leading_foralls().1.children().len())
    };
    let bound = "(exists ((k Int)) (<= 0 k x))";
    assert_eq!(conjuncts(&format!(":lower {bound} :upper {bound} :exact true")), Ok(2));
    assert_eq!(conjuncts(":lower false :upper true :exact false"), Ok(2));
    assert_eq!(conjuncts(":lower false :upper true :exact true"), Ok(3));
    assert!(conjuncts(":lower false :upper true :exact yes").is_err());
}
