use crate::formats::Format;

const PRELUDE: &str = "sort s\nimmutable constant k: s\nmutable relation p(s)\n";

#[test]
fn a_fault_is_named_with_its_place() {
    for (text, expected) in [
        ("safety q(X)", "line 4 column 8: "),
        ("safety p(X, X)", "line 4 column 8: "),
        ("safety p(1)", "line 4 column 10: expected an expression of sort s, found one of sort int"),
        (
            "safety new(p(X))",
            "line 4 column 1: only a transition or a twostate declaration may use the next value of p",
        ),
        ("axiom p(k)", "line 4 column 1: an axiom or a zerostate declaration cannot use p, which is mutable"),
        ("transition t() modifies p new(p'(k))", "p is moved to the next state twice"),
        ("transition t() modifies p p(k')", "line 4 column 29: only a mutable symbol takes a prime, and k is none"),
        ("definition d() = d", "line 4 column 1: this declaration is defined in terms of itself"),
        ("safety p(k) <-> p(k) <-> p(k)", "line 4 column 22: <-> cannot follow <-> without parentheses"),
        ("automaton { }", "line 4 column 1: automaton is from an older mypyvy, and is not supported"),
        ("sat trace { any", "line 4 column 11: this { is never closed"),
    ] {
        let error = Format::Pyv.read(&format!("{PRELUDE}{text}")).map(drop).expect_err(text).to_string();
        assert!(error.contains(expected), "{text}: {error}");
    }
}
