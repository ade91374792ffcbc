//! Keeps the files in `grammar/` true.
//!
//! Each has a sample that uses all of its tokens, and that both it and the reader accept.
//! Whatever the reader accepts among random mutations of the sample, the grammar must accept too.

mod ebnf;

use super::script::{COMMANDS, Context, Step};
use super::{Format, witness};
use crate::syntax::{Reader, parse_all};
use ebnf::Grammar;

fn file(path: &str) -> String {
    std::fs::read_to_string(format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn grammar(name: &str) -> Grammar {
    let terms =
        if matches!(name, "hes" | "issy" | "pyv" | "tslmt") { String::new() } else { file("grammar/terms.ebnf") };
    Grammar::new(&(file(&format!("grammar/{name}.ebnf")) + &terms))
}

fn assert_all_tokens_used(name: &str, sample: &[&str]) {
    let own = Grammar::new(&file(&format!("grammar/{name}.ebnf"))).tokens;
    // A file has only one of `s.t.` and `where`.
    let unused: Vec<&String> = own.iter().filter(|token| *token != "where" && !sample.contains(&&***token)).collect();
    assert!(unused.is_empty(), "no sample of {name}.ebnf has {unused:?}");
}

fn compare(name: &str, sample: &str, comment: &str, reads: impl Fn(&str) -> Result<(), String>) {
    let grammar = grammar(name);
    let tokens = grammar.split(sample, comment);
    assert_eq!(reads(sample), Ok(()));
    assert!(grammar.accepts(&tokens), "{name}.ebnf rejects its sample");
    assert_all_tokens_used(name, &tokens);
    let mut random = fastrand::Rng::with_seed(1);
    let mut refused_by_both = 0;
    for round in 0..1500 {
        let (mut mutant, at) = (tokens.clone(), random.usize(..tokens.len()));
        let other = tokens[random.usize(..tokens.len())];
        match round % 3 {
            0 => drop(mutant.remove(at)),
            1 => mutant.insert(at, other),
            _ => mutant[at] = other,
        }
        if reads(&mutant.join(" ")).is_ok() {
            let place = mutant[at.saturating_sub(6)..mutant.len().min(at + 6)].join(" ");
            assert!(grammar.accepts(&mutant), "munu reads what {name}.ebnf rejects: {place}");
        } else if round < 60 {
            refused_by_both += usize::from(!grammar.accepts(&mutant));
        }
    }
    assert!(refused_by_both > 0, "{name}.ebnf accepts anything");
}

fn reader(format: Format) -> impl Fn(&str) -> Result<(), String> {
    move |text| format.read(text).map(drop).map_err(|error| error.to_string())
}

#[test]
fn the_grammars_of_whole_files_are_true() {
    compare("hes", &file("tests/grammar/sample.hes"), "//", reader(Format::Hes));
    compare("pyv", &file("tests/grammar/sample.pyv"), "#", reader(Format::Pyv));
    compare("ari", &file("tests/grammar/sample.ari"), ";", reader(Format::Ari));
    compare("its", &file("tests/grammar/sample.its.smt2"), ";", reader(Format::Its));
    compare("vmt", &file("tests/grammar/sample.vmt"), ";", reader(Format::Vmt));
}

#[test]
fn the_grammars_of_games_are_true() {
    compare("rpg", &file("tests/grammar/sample.rpg"), ";", reader(Format::Rpg));
    compare("issy", &file("tests/grammar/sample.issy"), "//", reader(Format::Issy));
    compare("tslmt", &file("tests/grammar/sample.tslmt"), "//", reader(Format::Tslmt));
}

#[test]
fn the_grammar_of_scripts_is_true() {
    let (grammar, sample) = (grammar("protocol"), file("tests/grammar/sample.smt2"));
    assert_all_tokens_used("terms", &grammar.split(&sample, ";"));
    assert!(COMMANDS.iter().all(|command| grammar.tokens.contains(command.name)));
    compare("protocol", &sample, ";", |text| {
        let mut context = Context::default();
        for command in Reader::new(text.as_bytes()) {
            let command = command.map_err(|error| error.to_string())?;
            let step = context.execute(&command).map_err(|error| error.to_string())?;
            // A context does not read the session's own commands; the golden scripts cover those.
            if matches!(step, Step::Other) && !sample.contains(&command.to_string()) {
                return Err(format!("{command} was changed"));
            }
        }
        Ok(())
    });
}

#[test]
fn the_grammar_of_witnesses_is_true() {
    let problem = super::written(
        &("(declare-datatype Nat ((zero) (next (last Nat)))) (declare-sort Node 0)".to_owned()
            + &file("examples/countdown.smt2")),
    );
    let (grammar, samples) = (grammar("witness"), file("tests/grammar/sample.witness"));
    assert_all_tokens_used("witness", &grammar.split(&samples, ";"));
    for sample in parse_all(&samples).unwrap() {
        let printed = witness::text(&witness::read(&sample, &problem).unwrap(), &problem);
        for text in [sample.to_string(), printed] {
            assert!(grammar.accepts(&grammar.split(&text, ";")), "{text}");
        }
    }
}

#[test]
fn the_examples_follow_the_grammars() {
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples")).unwrap() {
        let path = entry.unwrap().path();
        let (name, comment) = match path.extension().and_then(|extension| extension.to_str()) {
            Some("smt2") => ("protocol", ";"),
            Some("ari") => ("ari", ";"),
            Some("vmt") => ("vmt", ";"),
            Some("pyv") => ("pyv", "#"),
            Some("rpg") => ("rpg", ";"),
            Some(name @ ("hes" | "issy" | "tslmt")) => (name, "//"),
            _ => continue,
        };
        let (grammar, text) = (grammar(name), std::fs::read_to_string(&path).unwrap());
        assert!(grammar.accepts(&grammar.split(&text, comment)), "{}", path.display());
    }
}
