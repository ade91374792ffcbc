//! Other tools' spellings: z3's and MuVal's command lines, today's `.hes` files, the whole ARI format, and foreign formats.

use crate::support::{Scratch, answers, run};

#[test]
fn munu_takes_the_place_of_z3_and_of_muval() {
    let script = "(declare-const x Int) (assert (= x 2)) (check-sat)";
    let flags = ["-in", "-smt2", "-T:100", "-t:100000", "-memory:0", "-v:0", "-nw", "fp.engine=spacer", "-model"];
    assert_eq!(run(&flags, script).result(), (0, "sat\n((define-fun x () Int 2))"));
    let timed_out = run(&["-t:50", "-in"], format!("{} (get-info :reason-unknown)", crate::support::ENDLESS));
    assert_eq!(timed_out.result(), (0, "unknown\n(:reason-unknown \"timeout\")"));
    assert_eq!(
        run(&["--config", "a=b.json", "--problem", "PLTS-Term", "-v", "examples/gcd.ari"], "").result(),
        (0, "YES")
    );
    assert_eq!(run(&["-p", "CHC", "examples/horn.smt2"], "").status, 0);
}

#[test]
fn responses_follow_the_output_channel() {
    let scratch = Scratch::new();
    let file = scratch.file("replies", "earlier\n");
    let channel = |name: &str| format!("(set-option :regular-output-channel \"{name}\")");
    let run =
        run(&[], format!("{} (check-valid true) (pop) {} (check-valid false)", channel(&file), channel("stdout")));
    assert_eq!(run.result(), (1, "invalid"));
    assert!(std::fs::read_to_string(file).unwrap().starts_with("earlier\nvalid\n(error "));
}

#[test]
fn each_kind_of_division_rounds_its_own_way() {
    let mut facts = Vec::new();
    for (a, b) in [-7_i64, -6, 0, 7].into_iter().flat_map(|a| [(a, 3), (a, -3)]) {
        let exact = a as f64 / b as f64;
        let quotients = [("e", a.div_euclid(b)), ("t", a / b), ("f", exact.floor() as i64), ("c", exact.ceil() as i64)];
        facts.extend(
            quotients.map(|(kind, q)| format!("({a}) {kind}div ({b}) = {q} /\\ ({a}) {kind}rem ({b}) = {}", a - b * q)),
        );
    }
    assert_eq!(answers(&format!("{} /\\ (-7) rem 3 = -1 s.t.", facts.join(" /\\ "))), "valid");
}

#[test]
fn hes_files_are_read_as_muval_reads_them_today() {
    let lists = "// lists\n(declare-datatype L ((nil) (cons (hd Int) (tl L))))\n(declare-datatypes ((U 0)) (((u))))\n";
    for (file, verdict) in [
        ("n <= 0 \\/ n >= 1 s.t.".into(), "valid"),
        ("Whole n s.t. Whole (r: real): bool =nu r <= 0 \\/ r >= 1;".into(), "invalid"),
        ("n <= 0 \\/ n >=. 1 s.t.".into(), "invalid"),
        ("n <= 0 \\/ n >= 1 \\/ m != n \\/ m > 1.5 s.t.".into(), "invalid"),
        ("P tt \\/ P b s.t. P (b: bool): bool =nu b = ff;".into(), "invalid"),
        ("at@1 2 s.t. at@1 (x: int): bool =nu x!=1;".into(), "valid"),
        ("P 2 1 s.t. P (x!: int) (rem: int): bool =nu x!=2 /\\ rem = 1;".into(), "valid"),
        ("1 /. 2 -. real(-3/2) = abs. (-. 2.0 *. real(1)) s.t.".into(), "valid"),
        (format!("{lists} Ends l s.t. Ends (l: L): bool =mu is_nil l \\/ Ends (tl l);"), "valid"),
        (format!("{lists} forall (l: L). hd (cons 1 l) = 1 => l = nil s.t."), "invalid"),
    ] {
        assert_eq!(answers(&file), verdict, "{file}");
    }
    assert!(run(&[], "P 1 s.t. P (x: int): bool =nu x = y;").out.contains("y is not a variable here"));
}

#[test]
fn ari_files_may_have_sorts_booleans_definitions_and_declared_variables() {
    let start = "(format LCTRS) (theory Ints) (sort Done) (fun f (-> Int Bool Done)) (entrypoint f)
        (define-fun limit () Int 3) (define-fun above ((x Int)) Bool (> x limit))";
    for (rule, verdict) in [
        ("(f x b) (f y c) :guard (and (above x) (< y x)) :var ((x Int) (y Int) (c Bool))", "YES"),
        ("(f x true) (f x c) :guard (not c)", "YES"),
        ("(f x b) (f x c) :guard (or b d)", "NO"),
        ("(f limit b) (f 4 b)", "YES"),
    ] {
        assert_eq!(answers(&format!("{start} (rule {rule})")), verdict, "{rule}");
    }
    assert!(run(&[], format!("{start} (rule (f x b) (f x b) :var ((x Bool)))")).out.contains("another sort"));
}

#[test]
fn a_foreign_format_gets_one_error_that_names_it() {
    for (text, name) in [
        ("% a comment\npbes mu X(n: Nat) = val(n > 2);\ninit X(0);", "PBES"),
        ("(GOAL COMPLEXITY)\n(STARTTERM (FUNCTIONSYMBOLS a))\n(VAR x)\n(RULES a(x) -> a(x - 1))", "KoAT"),
        ("-- a model\nMODULE main\nVAR x : boolean;", "SMV"),
        ("node up(on: bool) returns (k: int);\nlet k = 0 -> pre k + 1; tel", "Lustre"),
        ("------ MODULE Up ------\nVARIABLE k\nInit == k = 0\n======", "TLA+"),
        ("(set-logic QF_LIA) (define-system Up :init true) (check-system Up :query (q ()))", "MoXI"),
        ("(set-logic LIA) (synth-fun f () Int) (constraint (> f 0)) (check-synth)", "SyGuS"),
        ("{ \"name\": \"up\", \"size\": [1, 2] }", "JSON"),
        ("Dear reader,\nthis letter (of two lines) asks for nothing at all.", "no SMT-LIB script"),
        ("\u{1}\u{2}(\u{3} a b c", "binary"),
    ] {
        let run = run(&[], text);
        assert!(run.status == 1 && run.out.lines().count() == 1 && run.out.contains(name), "{run:?}");
    }
}

#[test]
fn the_reason_after_a_verdict_is_empty() {
    let replies = answers("(check-sat) (get-info :reason-unknown)");
    assert_eq!(replies, "sat\n(:reason-unknown \"\")");
}
