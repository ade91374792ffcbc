//! Options, subcommands and exit statuses.

use crate::support::{COUNTDOWN, ENDLESS, Scratch, answers, finish, in_project, matches, munu, run};
use std::process::Command;

const GROWS: &str = "(format LCTRS) (theory Ints) (fun up (-> Int Int)) (entrypoint up)
    (rule (up abs) (up abs) :guard (= abs 5))";

#[test]
fn status_2_means_that_munu_could_not_run() {
    for (args, cause) in [
        (&["--no-such-option"][..], "unexpected argument"),
        (&["--timeout", "soon"], "expected a number of seconds"),
        (&["--engine", "cegis,magic"], "invalid value 'magic'"),
        (&["--threads", "0"], "0 is not in 1..=256"),
        (&["--memory", "4X"], "expected megabytes or gigabytes"),
        (&["no-such-file"], "cannot read no-such-file"),
        (&["size=4.smt2"], "cannot read size=4.smt2"),
        (&["depth=4"], "cannot read depth=4"),
        (&["model=small.vmt"], "cannot read model=small.vmt"),
        (&["-horn", "-t:10", "examples/horn.smt2"], "unexpected argument '-horn'"),
        (&["-in", "-hsmt"], "unexpected argument '-hsmt'"),
        (&["-cex", "examples/horn.smt2"], "unexpected argument '-cex'"),
        (&["explain", "-help"], "unexpected argument '-help'"),
        (&["examples"], "cannot read examples"),
        (&["--smt-path", "no-such-solver"], "no-such-solver does not exist"),
        (&["check", "examples/countdown.smt2", "no-such-file"], "cannot read no-such-file"),
    ] {
        let run = run(args, "");
        assert!(run.result() == (2, "") && run.err.contains(cause), "{args:?}: {run:?}");
    }
}

#[test]
fn options_reach_the_session_and_survive_a_reset() {
    let args = ["--timeout=1.5", "--seed=7", "--engine=rank,cegis", "--method=counter", "--no-scc"];
    let keys = ["timeout", "random-seed", "engine", "method", "scc", "alternation-depth"];
    let script: String = keys.iter().map(|key| format!("(get-option :{key})")).collect();
    let run = run(&args, format!("(set-option :timeout 9) (reset) {script}"));
    assert_eq!(run.result(), (0, "1500\n7\n(rank cegis)\ncounter\nfalse\ntrue"));
}

#[test]
fn the_log_goes_to_standard_error_and_only_when_asked_for() {
    assert_eq!(run(&["examples/countdown.smt2"], "").err, "");
    let logged = finish(munu().arg("examples/countdown.smt2").env("MUNU_LOG", "info"), b"");
    assert!(logged.result() == (0, "valid") && logged.err.contains(" INFO "), "{logged:?}");
}

#[test]
fn no_comes_with_a_start_state_and_a_witness_for_the_converted_script() {
    let (scratch, solved) = (Scratch::new(), run(&["--witness"], GROWS));
    assert!(matches("NO\n(witness invalid ...)\n(start-state up (abs_1 5))", &solved.out), "{solved:?}");
    for text in [GROWS.to_owned(), run(&["convert", "-"], GROWS).out] {
        assert_eq!(run(&["check", &scratch.file("problem", text), "-"], &solved.out).result(), (0, "accepted"));
    }
}

#[test]
fn check_judges_each_saved_answer() {
    let checks = "(check-valid (Halts 3)) (check-valid (Halts -1))";
    let scratch = Scratch::new();
    let script = scratch.file("script", format!("{COUNTDOWN} {checks}"));
    let holds = "(witness valid parity (claim Halts ((x Int)) (>= x 0) :measure ((x))))";
    let fails = "(witness invalid parity (claim (not Halts) ((x Int)) (< x 0)))";
    let no_measure = "(witness valid parity (claim Halts ((x Int)) (>= x 0)))";
    for (saved, status, expected) in [
        (format!("{holds} {fails}"), 0, "accepted\naccepted"),
        (format!("valid\n{holds}\n{holds}\nsuccess\ninvalid\n{fails}\n((x 1))"), 0, "accepted\naccepted"),
        (format!("unknown\ninvalid\n{fails}"), 3, "undecided: there is no witness for this check\naccepted"),
        (format!("{no_measure} {fails}"), 1, "rejected: ... does not hold: the measure fails...\naccepted"),
        (format!("invalid\n{holds}"), 1, "rejected: the answer is invalid, but the witness is for valid\nundecided..."),
        (format!("{holds} {fails} {fails}"), 1, "rejected: there are 3 answers for 2 checks"),
        ("(witness valid".into(), 1, "rejected: the witness is malformed at line 1 column 1: ..."),
        (String::new(), 1, "rejected: the file holds no (witness ...)"),
    ] {
        let run = run(&["check", &script, "-"], &saved);
        assert!(run.status == status && matches(expected, &run.out), "{saved}: {run:?}");
    }
}

#[test]
fn check_judges_the_bounds_as_they_were_printed() {
    let scratch = Scratch::new();
    let script = scratch.file("script", format!("{COUNTDOWN} (find-bounds Halts)"));
    let saved = run(&["--witness", &script], "").out;
    assert_eq!(run(&["check", &script, "-"], &saved).result(), (0, "accepted"), "{saved}");
    let witness = saved.lines().nth(1).unwrap();
    let too_wide = format!("(bounds Halts ((x Int)) :lower (>= x -1) :upper true :exact false)\n{witness}");
    assert_eq!(run(&["check", &script, "-"], too_wide).status, 1);
    // A bound that is `true` or `false` still leaves a call in the query, which the witness must cut off.
    for kind in ["mu", "nu"] {
        let text = format!("(declare-pred X (Int)) (assert-equation {kind} X ((x Int)) (X (+ x 1))) (find-bounds X)");
        let script = scratch.file(kind, text);
        let saved = run(&["--witness", &script], "").out;
        assert_eq!(run(&["check", &script, "-"], &saved).result(), (0, "accepted"), "{saved}");
    }
}

#[test]
fn export_prints_a_plain_script() {
    let witness = "(witness valid parity (claim Halts ((x Int)) (>= x 0) :measure ((x))))";
    let run = run(&["check", "--export", "examples/countdown.smt2", "-"], witness);
    assert_eq!((run.status, run.out.matches("(check-sat)").count()), (0, 2), "{run:?}");
}

#[test]
fn a_drawing_keeps_hostile_names_inside_their_labels() {
    let script = r#"(declare-pred |"]; \| ()) (declare-pred query ())
        (assert-equation nu |"]; \| () query) (assert-equation mu query () (or query |"]; \|)) (check-valid query)"#;
    let drawing = run(&["explain", "--dot", "-"], script).out;
    assert!(drawing.contains(r#"n1 [shape=box, label="\"]; \\\nnu, priority 2"];"#), "{drawing}");
    assert!(drawing.contains(r#"n0 [shape=ellipse, label="query\nmu, priority 3"];"#), "{drawing}");
    assert_eq!((drawing.matches("subgraph").count(), drawing.matches(" -> ").count()), (1, 4));
}

#[test]
fn explanations_say_what_holds_what_fails_and_what_resisted() {
    let explained = run(&["--explain", "examples/countdown.smt2"], "").out;
    let expected = "valid\nThe query holds.\nHalts(x) holds where .... What decreases on its recursion is ...x....";
    assert!(matches(expected, &explained), "{explained}");
    let explained = run(&["--explain"], GROWS).out;
    assert!(explained.starts_with("NO\nSome run that starts with abs_1 = 5 never ends.\n"), "{explained}");
    let explained = answers(&format!("(set-option :timeout 2000) {ENDLESS} (get-explanation)"));
    assert!(explained.contains("The time ran out") && explained.contains("the component of C,"), "{explained}");
}

#[test]
fn munu_stands_in_for_muval() {
    let scratch = Scratch::new();
    let program = scratch.link("main.exe");
    for (kind, file, verdict) in [("muclp", "examples/countdown.hes", "valid"), ("pltsterm", "examples/gcd.ari", "YES")]
    {
        let run = finish(Command::new(&program).args(["-c", "config/absent.json", "-p", kind, file]), b"");
        assert_eq!((run.result(), run.err.as_str()), ((0, verdict), ""));
    }
}

#[test]
fn shells_can_complete_options_and_their_values() {
    for shell in ["bash", "zsh", "fish"] {
        let script = run(&["completions", shell], "").out;
        assert!(["no-alternation-depth", "well-founded", "cegis"].iter().all(|word| script.contains(word)), "{shell}");
    }
}

#[test]
fn explain_shows_datatypes_by_their_own_names() {
    let explained = run(&["explain", &in_project("examples/lists.smt2").display().to_string()], "").out;
    assert!(explained.contains("((_ is nil) rest)") && explained.contains("(tail rest)"), "{explained}");
}

#[test]
fn the_statistics_name_a_job_that_can_be_left_out() {
    let script = format!("{COUNTDOWN} (check-valid (forall ((n Int)) (=> (>= n 0) (Halts n))))");
    let by_rank = run(&["--statistics", "--threads", "1", "--engine", "rank"], &script);
    assert!(by_rank.out.starts_with("valid\n") && by_rank.out.contains(":job rank "), "{by_rank:?}");
    assert_eq!(run(&["--engine", "rank", "--without", "rank"], &script).out, "unknown\n");
    assert_eq!(run(&["--without", "rnak"], "").status, 2);
}
