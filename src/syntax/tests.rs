use super::*;
use std::io::{self, Read};

/// Gives one byte at a time.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(&mut buffer[..1])
    }
}

/// Stands for a pipe that stays open and silent.
struct Silent;

impl Read for Silent {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        panic!("the reader waited for input that it did not need")
    }
}

fn transcript(source: impl Read) -> Vec<String> {
    let show = |item: Result<Sexpr, Error>| item.map_or_else(|e| e.to_string(), |e| e.to_string());
    Reader::new(decoded(source)).map(show).collect()
}

#[test]
fn an_expression_is_returned_without_waiting_for_more() {
    for text in ["(a (b))", "sat\n", "|a b|", "\"x\" "] {
        let mut reader = Reader::new(decoded(text.as_bytes().chain(Silent)));
        assert_eq!(reader.next().unwrap().unwrap().to_string(), text.trim());
    }
}

#[test]
fn an_error_is_returned_without_waiting_for_the_rest_of_its_expression() {
    for text in ["(a (1x ".to_owned(), "(".repeat(MAX_DEPTH + 1)] {
        assert!(Reader::new(text.as_bytes().chain(Silent)).next().unwrap().is_err());
    }
}

#[test]
fn a_long_token_is_not_read_again_for_each_byte() {
    for text in [format!("\"{}\"", "a\"\"".repeat(300_000)), format!("|{}|", "a ".repeat(500_000))] {
        assert!(transcript(Trickle(text.as_bytes())) == [text]);
    }
}

#[test]
fn reading_resumes_behind_a_faulty_expression() {
    assert_eq!(
        transcript(&b"(a (1x) b) (ok)\n  ) (\xC3\xA9 \x01) (open (|x"[..]),
        [
            "line 1 column 5: malformed number 1x",
            "(ok)",
            "line 2 column 3: unexpected )",
            "line 2 column 8: unexpected control character 0x01; is this a text file?",
            "line 2 column 18: this quoted symbol has no closing |",
        ]
    );
    assert_eq!(transcript(&b"\n(a (b)"[..]), ["line 2 column 1: the input ends before this ( is closed"]);
}

#[test]
fn every_encoding_reads_alike_in_any_pieces() {
    let text = "; café\r\n(|é 𝔸| \"a\"\"b\"\t-5 :k 1.5)";
    let utf16 =
        |mark: &str, bytes: fn(u16) -> [u8; 2]| format!("{mark}{text}").encode_utf16().flat_map(bytes).collect();
    let latin1_comment = [b"; caf\xE9\n", text.as_bytes()].concat();
    for bytes in [
        format!("\u{FEFF}{text}").into_bytes(),
        latin1_comment,
        utf16("\u{FEFF}", u16::to_le_bytes),
        utf16("\u{FEFF}", u16::to_be_bytes),
    ] {
        let expected = ["(|é 𝔸| \"a\"\"b\" -5 :k 1.5)"];
        assert_eq!(transcript(&bytes[..]), expected);
        assert_eq!(transcript(Trickle(&bytes)), expected);
    }
}

#[test]
fn nesting_is_safe_up_to_the_limit_and_refused_beyond() {
    let nest = |depth| "(".repeat(depth) + &")".repeat(depth);
    assert_eq!(parse(&nest(MAX_DEPTH)).unwrap().to_string(), nest(MAX_DEPTH));
    let answers = transcript((nest(MAX_DEPTH + 1) + "next").as_bytes());
    assert!(answers[0].ends_with("nesting is deeper than the limit of 250000"));
    assert_eq!(answers[1..], ["next"]);
}

#[test]
fn any_name_survives_quoting_and_indenting() {
    let mut random = fastrand::Rng::with_seed(1);
    let pieces = ["-", "5", ".", "let", "_", "!", " ", ";", "(", "\"", ":", "#x", "é", "'", "a", "\n"];
    for _ in 0..2000 {
        let name: String = (0..random.usize(..4)).map(|_| random.choice(pieces).unwrap()).collect();
        let text = format!("(f :key ({0} {0}) {1})", quote_symbol(&name), quote_string(&name));
        let reread = parse(&indent(&parse(&text).unwrap(), 12)).unwrap();
        assert_eq!(reread.to_string(), text);
        let items = reread.list().unwrap();
        assert_eq!(items[2].application().unwrap().0, name);
        assert_eq!(items[3].string().unwrap(), name);
    }
}
