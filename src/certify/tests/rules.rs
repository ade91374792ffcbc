//! For each rule, a witness that keeps it and a near miss that is refused for breaking it.

use super::*;
use crate::kernel::{Claim, Num, Op, Quantifier, Sort, Term, export};

#[test]
fn claims_must_cover_the_query_and_be_closed_under_calls() {
    expect(
        &format!("{DRAIN} (check-valid (Drain 10))"),
        &[
            (&format!("valid parity {EVEN_LEVELS}"), ACCEPTED),
            (&format!("invalid parity {EVEN_LEVELS} (claim (not Drain) ((l Int)) (< l 0))"), "the query does not hold"),
            ("valid parity (claim Drain ((l Int)) (= l 0))", "the query does not hold"),
            ("valid parity (claim Drain ((l Int)) (>= l 0) :measure ((l)))", "claim 1 for Drain does not hold"),
            (&format!("valid parity {EVEN_LEVELS} (claim Drain ((l Int)) (= l 1))"), "claim 2 for Drain does not hold"),
            ("valid parity", "no claim cuts a cycle through Drain"),
            (&format!("valid parity (note anything) {EVEN_LEVELS}"), ACCEPTED),
        ],
    );
}

#[test]
fn assumptions_are_premises_and_a_counterexample_must_meet_them() {
    let script = |query| format!("{DRAIN} (declare-const n Int) (assert (Drain n)) (check-valid {query})");
    expect(&script("(>= n 0)"), &[("valid parity (claim (not Drain) ((l Int)) (< l 0))", ACCEPTED)]);
    expect(
        &script("(< n 3)"),
        &[
            (&format!("invalid parity (value n 4) {EVEN_LEVELS}"), ACCEPTED),
            (&format!("invalid parity (value n 5) {EVEN_LEVELS}"), "the query does not hold"),
        ],
    );
}

#[test]
fn values_fix_constants_and_leading_variables() {
    let script = "(declare-const c Int) (declare-const b Bool)
        (check-valid (forall ((c Int) (r Real)) (forall ((r Real)) (or b (> r 0) (> c 0)))))";
    expect(
        script,
        &[
            ("invalid parity (value b false)", ACCEPTED),
            ("invalid parity (value b false) (value c 7) (value r 0.5)", ACCEPTED),
            ("invalid parity", "the query does not hold"),
            ("invalid parity (value b true)", "the query does not hold"),
            ("valid parity (value b true)", "only a witness for `invalid` may fix values"),
            ("invalid parity (value b false) (value b true)", "b has two values"),
            ("invalid parity (value b (not b))", "expected a number or a Boolean, found (not b)"),
            ("invalid parity (value d 1)", "d is neither a constant nor a variable of the query's leading forall"),
        ],
    );
    expect(
        "(check-valid (forall ((n Int)) (> n 0)))",
        &[("invalid parity (value n 0)", ACCEPTED), ("invalid parity (value n 1)", "the query does not hold")],
    );
}

#[test]
fn entries_must_be_well_formed() {
    expect(
        &format!("{DRAIN} (check-valid (Drain 0))"),
        &[
            ("valid parity (claim Drain ((l Int)) (= l 0))", ACCEPTED),
            ("valid parity (claim Drain ((l Real)) (= l 0))", "a claim for Drain has the wrong parameters"),
            ("valid parity (claim Drain () true)", "a claim for Drain has the wrong parameters"),
            ("valid parity (claim Drain ((l Int)) (Drain l))", "a claim for Drain mentions a predicate"),
            ("valid parity (claim Drian ((l Int)) true)", "Drian has no equation"),
            ("valid parity (claim Drain ((l Int)) true :measure)", "expected a keyword and its value, found :measure"),
            ("valid parity (priority Drain -1)", "found -1"),
            ("valid parity (priority Drain 1) (priority Drain 3)", "Drain has two priorities"),
            ("valid magic", "expected parity, disjunctive or equational, found magic"),
            ("true parity", "expected valid or invalid, found true"),
        ],
    );
}

/// Engines hand over witnesses that no reader has seen.
#[test]
fn what_no_text_can_say_is_rejected_too() {
    let problem = written(&format!("{DRAIN} (declare-const n Int) (check-valid (not (Drain n)))"));
    let sound = read(&problem, &format!("invalid parity (value n 2) {EVEN_LEVELS}")).unwrap();
    let solvers = solvers();
    let (n, stray) = (&problem.constants[0], Term::var("stray", Sort::Int));
    let half = Term::number(Num::ONE / Num::from(2), Sort::Real);
    type Change<'a> = &'a dyn Fn(&mut Witness);
    let cases: [(Change, &str); 8] = [
        (&|_| {}, ACCEPTED),
        (&|w| w.values[n] = half.clone(), "the value of n is not of sort Int"),
        (&|w| drop(w.values.insert(stray.clone(), half.clone())), "of the query's leading forall"),
        (&|w| w.claims[0].measure[0].push(stray.clone()), "mentions stray, which it does not bind"),
        (&|w| w.claims[0].measure[0].push(Term::bool(true)), "has a term of the wrong sort"),
        (&|w| w.claims[0].ghosts = w.claims[0].params.clone(), "does not bind distinct variables"),
        (&|w| w.claims[0].ghosts.push(n.clone()), "does not bind distinct variables"),
        (&|w| w.claims[0].literal.pred.0 += 1, "is about a predicate with no equation"),
    ];
    for (change, expected) in cases {
        let mut witness = sound.clone();
        change(&mut witness);
        let answer = judge(&problem, &witness, &solvers);
        assert!(answer.ends_with(expected), "{answer}");
    }
}

#[test]
fn a_ghost_is_not_captured_by_the_variable_that_it_reuses() {
    let problem = written(
        "(declare-pred P (Int)) (assert-equation nu P ((x Int)) (and (>= x 0) (forall ((y Int)) (P y))))
        (check-valid (P 1))",
    );
    let mut witness = read(&problem, "valid parity (claim P ((x Int)) true)").unwrap();
    let equation = &problem.equations[0];
    let y = equation.body.children()[1].leading(Quantifier::Forall).0[0].clone();
    let x = equation.params[0].clone();
    let region = Term::of(Op::AtLeast, [x.clone(), y.clone(), Term::int(0)]);
    witness.claims[0] = Claim { params: vec![x], ghosts: vec![y], region, ..witness.claims[0].clone() };
    let answer = judge(&problem, &witness, &solvers());
    assert_eq!(answer, "rejected: claim 1 for P does not hold");
}

#[test]
fn a_component_drops_by_one_or_to_the_bottom() {
    let shrink = |step: &str| {
        format!(
            "(declare-pred L (Real)) (assert-equation mu L ((r Real)) (or (<= r 0) (L {step})))
            (check-valid (forall ((r Real)) (L r)))"
        )
    };
    let fails = "claim 1 for L does not hold";
    expect(
        &shrink("(- r 0.5)"),
        &[
            ("valid parity (claim L ((r Real)) true :measure (((* 2 r))))", ACCEPTED),
            ("valid parity (claim L ((r Real)) true :measure ((r)))", fails),
            ("valid parity (claim L ((r Real)) true :measure (((- (* 2 r) 1))))", fails),
            ("valid parity (claim L ((r Real)) true :measure (((- r) (* 2 r))))", fails),
            ("valid parity (claim L ((r Real)) true :measure (((- (- r) 1) (* 2 r))))", ACCEPTED),
            ("valid parity (claim L ((r Real)) true :measure ((0) ((* 2 r))))", fails),
            ("valid parity (priority L 3) (claim L ((r Real)) true :measure ((0) ((* 2 r))))", ACCEPTED),
            ("valid parity (priority L 18446744073709551615) (claim L ((r Real)) true :measure (((* 2 r))))", ACCEPTED),
        ],
    );
    expect(&shrink("(/ r 2)"), &[("valid parity (claim L ((r Real)) true :measure ((r)))", fails)]);
}

#[test]
fn a_missing_component_is_zero() {
    let script = "(declare-pred A (Bool)) (assert-equation mu A ((b Bool)) (or b (A true))) (check-valid (A false))";
    expect(
        script,
        &[
            ("valid parity (claim A ((b Bool)) (not b) :measure ((1))) (claim A ((b Bool)) b)", ACCEPTED),
            ("valid parity (claim A ((b Bool)) (not b)) (claim A ((b Bool)) b :measure ((-1)))", ACCEPTED),
            ("valid parity (claim A ((b Bool)) (not b)) (claim A ((b Bool)) b)", "claim 1 for A does not hold"),
        ],
    );
}

#[test]
fn priorities_follow_the_nesting() {
    let script = |idle: &str| {
        format!(
            "(declare-pred Fail (Int)) (declare-pred Idle (Int))
            (assert-equation mu Fail ((n Int)) (or (<= n 0) (Idle (- n 1))))
            (assert-equation nu Idle ((n Int)) (and (Idle {idle}) (Fail n)))
            (check-valid (Idle 5))"
        )
    };
    let outranked = "the priority of Fail must be odd, and the lowest on its cycles";
    let claim = "(claim Idle ((n Int)) true :measure ((n)))";
    expect(
        &script("n"),
        &[
            (&format!("valid parity (priority Idle 2) {claim}"), ACCEPTED),
            (&format!("valid parity {claim}"), outranked),
            (&format!("valid parity (priority Fail 2) (priority Idle 2) {claim}"), outranked),
            (&format!("valid parity (priority Idle 1) {claim}"), "claim 1 for Idle does not hold"),
            ("valid parity (priority Idle 2) (claim Idle ((n Int)) true)", "claim 1 for Idle does not hold"),
        ],
    );
    // An even priority forbids a rise.
    expect(&script("(+ n 1)"), &[(&format!("valid parity (priority Idle 2) {claim}"), "Idle does not hold")]);
}

#[test]
fn the_graph_has_every_written_call_until_a_false_claim_cuts_it() {
    let script = "(declare-pred Top ()) (declare-pred Dead ()) (assert-equation mu Top () (or true Dead))
        (assert-equation mu Dead () (or Dead Top)) (check-valid Top)";
    expect(
        script,
        &[
            ("valid parity (claim Dead () false)", ACCEPTED),
            ("valid parity (claim Top () true)", "no claim cuts a cycle through Dead"),
            ("valid parity (claim Top () false)", "the query does not hold"),
        ],
    );
}

#[test]
fn only_calls_within_a_component_need_progress() {
    let script = |back: &str| {
        format!(
            "(declare-pred A ()) (declare-pred B ()) (assert-equation mu A () B)
            (assert-equation mu B () (or true {back})) (check-valid A)"
        )
    };
    let witness = "valid parity (claim A () true) (claim B () true)";
    expect(&script("B"), &[(witness, ACCEPTED)]);
    expect(&script("A"), &[(witness, "claim 1 for A does not hold")]);
}

#[test]
fn a_predicate_may_not_depend_on_its_own_negation() {
    let mut liar = written("(declare-pred P ()) (assert-equation nu P () P) (check-valid P)");
    let witness = read(&liar, "valid parity (claim P () true) (claim (not P) () true)").unwrap();
    Arc::make_mut(&mut liar).equations[0].body = liar.equations[0].body.negation();
    let answer = judge(&liar, &witness, &solvers());
    assert!(answer.ends_with("depends on its own negation"), "{answer}");
}

#[test]
fn ghosts_are_given_to_the_caller_and_chosen_for_the_callee() {
    let claim = |region: &str| format!("valid parity (claim Drain ((l Int)) {region} :ghost ((k Int)) :measure ((k)))");
    expect(
        &format!("{DRAIN} (check-valid (Drain 2000000000000))"),
        &[
            (&claim("(and (>= k 0) (= l (* 2 k)))"), ACCEPTED),
            (&claim("(= l (* 2 k))"), "claim 1 for Drain does not hold"),
            (&claim("(and (>= k 0) (= l k))"), "claim 1 for Drain does not hold"),
        ],
    );
}

#[test]
fn no_value_of_a_division_by_zero_may_be_relied_on() {
    let (either, fails) = (["valid parity", "invalid parity"], "the query does not hold");
    for query in ["(= (div 1 0) 0)", "(= (mod 1 0) 1)", "(exists ((x Int)) (< 0 x 3 (div x 0)))", "(> (/ 1 0) 0)"] {
        expect(&format!("(check-valid {query})"), &either.map(|witness| (witness, fails)));
    }
    expect(
        "(declare-const n Int) (check-valid (= (div 6 n) 2))",
        &[("invalid parity (value n 1)", ACCEPTED), ("invalid parity (value n 0)", fails)],
    );
    expect("(declare-const n Int) (check-valid (=> (= n 0) (= (div 1 n) (div 1 0))))", &[("valid parity", ACCEPTED)]);
}

#[test]
fn a_long_run_may_be_listed_in_any_order() {
    let script = "(declare-pred Up (Int))
        (assert-equation nu Up ((n Int)) (or (= n 300) (exists ((m Int)) (and (< n m (+ n 2)) (Up m)))))
        (check-valid (Up 0))";
    let run = |stride: usize, gap: usize| {
        let states = (0..301).map(|index| index * stride % 301).filter(|&n| n != gap);
        format!("valid parity {}", states.map(|n| format!("(claim Up ((n Int)) (= n {n}))")).collect::<String>())
    };
    expect(script, &[(&run(1, 301), ACCEPTED), (&run(30, 301), ACCEPTED), (&run(1, 200), "200 for Up does not hold")]);
}

#[test]
fn summaries_must_start_extend_and_descend() {
    let script = "(declare-pred L (Int Int))
        (assert-equation mu L ((x Int) (y Int))
          (=> (and (> x 0) (> y 0)) (and (L x (- y 1)) (forall ((z Int)) (L (- x 1) z)))))
        (check-valid (forall ((x Int) (y Int)) (L x y)))";
    let witness = |priority: usize, relation: &str, rankings: &[&str]| {
        let rankings: String = rankings.iter().map(|r| format!("(ranking L ((x Int) (y Int)) ({r}))")).collect();
        format!(
            "valid disjunctive (claim L ((x Int) (y Int)) true) {rankings}
            (since {priority} L ((a Int) (b Int)) L ((x Int) (y Int)) {relation})"
        )
    };
    let (closed, fails) = ("(and (> a 0) (> b 0) (or (< x a) (and (= x a) (< y b))))", "claim 1 for L does not hold");
    expect(
        script,
        &[
            (&witness(1, closed, &["x", "y"]), ACCEPTED),
            (&witness(1, closed, &["x y"]), ACCEPTED),
            (&witness(1, closed, &["x"]), "the descent between visits of L does not hold"),
            (&witness(1, "(and (> a 0) (< x a))", &["x"]), fails),
            (&witness(1, "(and (> a 0) (> b 0) (or (< x a) (< y b)))", &["x", "y"]), fails),
            (&witness(3, closed, &["x", "y"]), fails),
            (&witness(2, closed, &["x", "y"]), "a summary for L has an even priority"),
            (&witness(1, "(L a b)", &["x"]), "a summary for L mentions a predicate"),
            ("valid disjunctive (claim L ((x Int) (y Int)) true :measure ((x y)))", ACCEPTED),
            ("valid disjunctive (claim L ((x Int) (y Int)) true)", fails),
        ],
    );
}

#[test]
fn an_equational_witness_uses_equations_but_not_their_being_least() {
    let script = |query: &str| format!("{DRAIN} (declare-const n Int) (check-valid {query})");
    let fails = "the query does not hold";
    expect(
        &script("(=> (Drain n) (Drain (+ n 4)))"),
        &[
            ("valid equational (unfold 2)", ACCEPTED),
            ("valid equational (unfold 1)", fails),
            ("invalid equational (unfold 2)", fails),
            (&format!("valid equational (unfold 2) {EVEN_LEVELS}"), "an equational witness has no claims"),
        ],
    );
    expect(&script("(not (Drain 1))"), &[("valid equational (unfold 9)", fails), ("invalid equational", fails)]);
    expect(&script("(not (Drain n))"), &[("invalid equational (value n 2) (unfold 2)", ACCEPTED)]);
}

#[test]
fn a_stopped_check_is_undecided() {
    let problem = written(&format!("{DRAIN} (check-valid (Drain 1))"));
    let (witness, solvers) = (read(&problem, "valid equational (unfold 99999999999)").unwrap(), solvers());
    let answer = check(&problem, witness, &solvers, &Stop::never().within(Duration::from_millis(20)));
    assert!(matches!(answer, Err(Refusal::Undecided(_))), "{answer:?}");
}

#[test]
fn text_keeps_names_apart() {
    let problem = written(
        "(declare-const |a b| Real) (declare-pred k (Int)) (assert-equation nu k ((x Int)) (k x)) (check-valid (k 0))",
    );
    let text = "invalid parity (value |a b| -1) (priority (not k) 3) (priority k 0)
        (claim (not k) ((k Int)) (> k |a b|) :ghost ((and Bool)) :measure (() (k 0.5) ()))";
    let printed = "(witness invalid parity\n  (value |a b| (- 1.0))\n  (priority (not k) 3)\n  \
        (claim (not k) ((k_1 Int)) (> (to_real k_1) |a b|) :ghost ((and_1 Bool)) :measure (() (k_1 (/ 1.0 2.0)))))";
    assert_eq!(witness::text(&read(&problem, text).unwrap(), &problem), printed);
}

#[test]
fn exported_obligations_are_unsatisfiable_just_if_the_witness_holds() {
    let problem = written(&format!("{DRAIN} (check-valid (forall ((n Int)) (=> (>= n 0) (Drain (* 2 n)))))"));
    let solver = std::env::var("MUNU_SMT").unwrap_or("z3".into());
    for (text, expected) in [
        (&format!("valid parity {EVEN_LEVELS}")[..], "unsat\nunsat\n"),
        ("valid parity (claim Drain ((l Int)) (>= l 0) :measure ((l)))", "unsat\nsat\n"),
        ("valid equational (unfold 2)", "sat\n"),
    ] {
        let file = tempfile::Builder::new().suffix(".smt2").tempfile().unwrap();
        std::fs::write(&file, export(&problem, &read(&problem, text).unwrap()).unwrap()).unwrap();
        let output = std::process::Command::new(&solver).arg(file.path()).output().unwrap();
        assert_eq!(String::from_utf8_lossy(&output.stdout), expected);
    }
    let uncut = export(&problem, &read(&problem, "valid parity").unwrap());
    assert_eq!(uncut, Err(Refusal::Rejected("no claim cuts a cycle through Drain".into())));
}

#[test]
fn a_binder_that_reuses_a_constant_does_not_capture_it() {
    let problem = written(
        "(declare-const c Int) (declare-pred P ()) (assert-equation nu P () (> c 0)) (check-valid (=> (= c 0) P))",
    );
    let c = &problem.constants[0];
    let is_positive = Term::of(Op::Greater, [c.clone(), Term::int(0)]);
    let some_is_positive = Term::bind(Quantifier::Exists, vec![c.clone()], is_positive.clone());
    let solvers = solvers();
    for (region, expected) in [
        (Term::of(Op::And, [some_is_positive.clone(), is_positive]), "rejected: the query does not hold"),
        (some_is_positive, "rejected: claim 1 for P does not hold"),
    ] {
        let mut witness = read(&problem, "valid parity (claim P () true)").unwrap();
        witness.claims[0].region = region;
        assert_eq!(judge(&problem, &witness, &solvers), expected);
    }
}

#[test]
fn a_shared_binder_is_opened_afresh_for_each_sign_and_argument() {
    let above = "(define-fun above ((x Int)) Bool (forall ((y Int)) (=> (> y x) (> y 0))))";
    for (query, valid) in [
        ("(= (above 0) (not (above (- 1))))", true),
        ("(= (above 0) (above (- 1)))", false),
        ("(xor (above 0) (above 1) (above (- 5)))", false),
        ("(distinct (above 3) (above (- 3)))", true),
        ("(= (ite (above 0) 1 2) (ite (above (- 1)) 2 1))", true),
    ] {
        let [right, wrong] = [valid, !valid].map(|valid| if valid { "valid parity" } else { "invalid parity" });
        expect(&format!("{above} (check-valid {query})"), &[(right, ACCEPTED), (wrong, "the query does not hold")]);
    }
}

/// z3's `qe` tactic refutes this true sentence.
#[test]
fn a_negative_modulus_reaches_no_elimination_tactic() {
    let problem = written("(check-valid (exists ((x Int)) (forall ((y Int)) (= (mod y (- 5)) (* 3 x)))))");
    let (witness, solvers) = (read(&problem, "valid parity").unwrap(), solvers());
    let stop = Stop::never().within(Duration::from_secs(2));
    assert!(solvers.with_link(&stop, |link| kernel::check(&problem, &witness, link)).is_err());
}
