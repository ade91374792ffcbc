//! Inputs that are long enough to take the short cuts for long inputs. `scripts/benchmark.py scaling` times them.

use crate::support::answers;

fn each(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect()
}

#[test]
fn a_long_nest_of_differences_and_multiples_keeps_its_signs() {
    let binders = each(120, |i| format!("(y{i} Int)"));
    let left = format!("{}0{}", "(- ".repeat(120), each(120, |i| format!(" y{i})")));
    let right = format!("{}0{}", each(120, |i| format!("(- y{i} ")), ")".repeat(120));
    let scaled = format!("{}0{}", each(120, |i| format!("(+ y{i} (* (- 1) ")), "))".repeat(120));
    let negated_sum = format!("(- (+ {}))", each(120, |i| format!(" y{i}")));
    for (one, other, verdict) in
        [(&left, &negated_sum, "valid"), (&right, &scaled, "valid"), (&left, &right, "invalid")]
    {
        assert_eq!(answers(&format!("(check-valid (forall ({binders}) (= {one} {other})))")).trim(), verdict);
    }
}

#[test]
fn one_row_of_a_long_table_decides() {
    let facts = each(80, |i| format!("(assert (Edge {i} {}))", i + 1));
    for (property, verdict) in [("(< x y)", "sat"), ("(distinct (+ x y) 101)", "unsat")] {
        let query = format!("(assert (forall ((x Int) (y Int)) (=> (Edge x y) {property})))");
        let script = format!("(set-logic HORN)(declare-fun Edge (Int Int) Bool){facts}{query}(check-sat)");
        assert_eq!(answers(&script).trim(), verdict);
    }
}

#[test]
fn the_last_store_of_a_long_chain_counts() {
    let chain = format!("{}a{}", "(store ".repeat(40), each(40, |i| format!(" {} {i})", i % 30)));
    let script = format!(
        "(declare-const a (Array Int Int))(declare-const b (Array Int Int))(assert (= b {chain}))\
         (check-sat)(get-value ((select b 3) (select b 20)))"
    );
    assert_eq!(answers(&script).trim(), "sat\n(((select b 3) 33) ((select b 20) 20))");
}

#[test]
fn values_follow_the_last_check_and_later_declarations() {
    let script = "(check-valid (forall ((n Int)) (distinct n 7)))(get-value (n))\
        (declare-const n Bool)(get-value (n_1))\
        (declare-const x Int)(check-sat-assuming ((= x 1)))(get-value (x))(check-sat-assuming ((= x 2)))(get-value (x))";
    assert_eq!(answers(script).trim(), "invalid\n((n 7))\n((n_1 7))\nsat\n((x 1))\nsat\n((x 2))");
}
