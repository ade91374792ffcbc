//! Files as people save them.

use crate::support::{Scratch, in_project, run};

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn every_format_reads_alike_however_it_was_saved() {
    let scratch = Scratch::new();
    for (sample, comment) in [
        ("examples/countdown.smt2", ";"),
        ("examples/horn.smt2", ";"),
        ("examples/countdown.hes", "//"),
        ("examples/gcd.ari", ";"),
        ("tests/grammar/sample.its.smt2", ";"),
    ] {
        let text = std::fs::read_to_string(in_project(sample)).unwrap();
        let (clean, windows) = (run(&["convert", sample], ""), text.replace('\n', "\r\n"));
        assert!(clean.status == 0 && clean.out.contains("(check-valid"), "{clean:?}");
        for (change, bytes) in [
            ("a byte-order mark", format!("\u{FEFF}{text}").into_bytes()),
            ("UTF-16 from PowerShell", utf16(&format!("\u{FEFF}{windows}"), u16::to_le_bytes)),
            ("big-endian UTF-16", utf16(&format!("\u{FEFF}{text}"), u16::to_be_bytes)),
            ("CRLF", windows.into_bytes()),
            ("CR", text.replace('\n', "\r").into_bytes()),
            ("Latin-1", [comment.as_bytes(), b" caf\xE9 \xA9\n", text.as_bytes()].concat()),
            ("tabs", text.replace(' ', "\t").into_bytes()),
            ("no final newline", text.trim_end().into()),
            ("a long header", (format!("{comment} a licence\n\n").repeat(20_000) + &text).into_bytes()),
        ] {
            assert_eq!(run(&["convert", "-"], &bytes).result(), clean.result(), "{sample} with {change} on a pipe");
            let file = scratch.file(if sample.ends_with("hes") { "wrong.smt2" } else { "wrong.hes" }, bytes);
            assert_eq!(run(&["convert", &file], "").result(), clean.result(), "{sample} with {change}");
        }
    }
}

#[test]
fn a_script_in_utf16_runs_and_a_witness_in_it_is_checked() {
    let encoded = |text: &str| utf16(&format!("\u{FEFF}{text}\r\n"), u16::to_le_bytes);
    assert_eq!(run(&[], encoded("(echo \"é𝔸\")")).result(), (0, "\"é𝔸\""));
    let witness = encoded("valid\r\n(witness valid parity (claim Halts ((x Int)) (>= x 0) :measure ((x))))");
    assert_eq!(run(&["check", "examples/countdown.hes", "-"], witness).result(), (0, "accepted"));
}

#[test]
fn what_cannot_be_read_gets_its_cause() {
    let scratch = Scratch::new();
    for (name, bytes, status, cause) in [
        ("empty.smt2", &b""[..], 0, "the input is empty"),
        ("empty.hes", b"", 1, "the input is empty"),
        ("empty.ari", b"\n", 1, "the input is empty"),
        ("packed.smt2", b"\x1F\x8B\x08\x00", 1, "compressed with gzip"),
        ("wide.smt2", b"\xFF\xFE\x00\x00(\x00\x00\x00", 1, "UTF-32"),
        ("unmarked.smt2", b"(\0e\0x\0i\0t\0)\0", 1, "byte-order mark"),
        ("program", b"\x7FELF\x02\x01", 1, "is this a text file?"),
    ] {
        let run = run(&[&scratch.file(name, bytes)], "");
        assert!(run.status == status && (run.out.contains(cause) || run.err.contains(cause)), "{name}: {run:?}");
    }
}

#[test]
fn bytes_that_are_not_text_are_refused_in_a_symbol() {
    for text in [
        &b"(declare-const a\xE9 Int) (check-valid (= a\xE9 a\xE8))"[..],
        b"(declare-const |\xC3\xA9| Int) (check-valid (= |\xC3\xA9| |\xE9|))",
        b"forall (a\xE9: int). a\xE9 = a\xE8 s.t.",
        b"(format LCTRS) (theory Ints) (fun f\xE9 (-> Int Int)) (entrypoint f\xE8)",
        b"type Safety output x\xE9 Int loc a 1 init a",
        b"state int x\xE9 formula { assert true }",
    ] {
        let run = run(&[], text);
        assert!(run.status == 1 && run.out.lines().all(|line| line.starts_with("(error")), "{run:?}");
    }
}

#[test]
fn names_stay_names() {
    let scratch = Scratch::new();
    for name in ["exit", "check-sat", "let", "abs", "and", "select", "v1", "p0", "t", "x", "valid", "a b;c", "-1", "é"]
    {
        let script = format!(
            "(declare-pred |{name}| (Int)) (assert-equation mu |{name}| ((x_1 Int)) (or (= x_1 0) (|{name}| (- x_1 1))))
             (check-valid (forall ((n Int)) (=> (>= n 0) (|{name}| n)))) (reset)
             (declare-const |{name}| Int) (check-valid (distinct |{name}| 3))"
        );
        let file = scratch.file("script", script);
        let saved = run(&["--witness", &file], "").out;
        assert_eq!(run(&["check", &file, "-"], &saved).result(), (0, "accepted\naccepted"), "{name}: {saved}");
    }
}
