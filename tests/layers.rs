//! The order of imports among the folders of `src`, as `docs/architecture.md` gives it.

use std::fs;
use std::path::Path;

/// Each may import those before it, and those on its own line.
const LAYERS: &[&[&str]] = &[
    &["syntax"],
    &["kernel"],
    &["formats"],
    &["base"],
    &["logic"],
    &["solve"],
    &["game"],
    &["arith"],
    &["model"],
    &["simplify"],
    &["safety"],
    &["liveness"],
    &["games"],
    &["certify"],
    &["portfolio"],
    &["evidence"],
    &["explain"],
    &["session"],
    &["cli", "api"],
    // These test the whole program, and are no part of it.
    &["properties", "fuzz"],
];

/// The harness of the engines' tests, which must reach the checker.
const HARNESS: &str = "portfolio::testing";
/// The random systems, which import nothing of munu's and which any test may use.
const RANDOM_SYSTEMS: &str = "properties::finite";

/// The words and punctuation of a file, without its comments and strings.
fn tokens(source: &str) -> Vec<&str> {
    let token = r##"(?s)//[^\n]*|r#".*?"#|"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)'|\w+|::|\S"##;
    let all = regex_lite::Regex::new(token).unwrap().find_iter(source).map(|found| found.as_str()).collect::<Vec<_>>();
    all.into_iter().filter(|token| !token.starts_with("//") && !token.contains('"')).collect()
}

/// Reads a path or a tree of them, such as `a::{b, c::d}`, from the front of the tokens.
fn read_paths<'a>(tokens: &mut &[&'a str], mut path: Vec<&'a str>, found: &mut Vec<Vec<&'a str>>) {
    while let [first, rest @ ..] = *tokens {
        *tokens = rest;
        match *first {
            "{" => {
                while tokens[0] != "}" {
                    read_paths(tokens, path.clone(), found);
                    while !matches!(tokens[0], "," | "}") {
                        *tokens = &tokens[1..];
                    }
                    *tokens = tokens.strip_prefix(&[","]).unwrap_or(tokens);
                }
                *tokens = &tokens[1..];
                return;
            }
            "crate" => path.clear(),
            "super" => drop(path.pop()),
            name => path.push(name),
        }
        let Some(rest) = tokens.strip_prefix(&["::"]) else { break };
        *tokens = rest;
    }
    found.push(path);
}

/// All paths in a module's file that begin with `crate` or `super`, from the crate's root, each after the
/// module that has it.
fn imports<'a>(module: &[&'a str], source: &'a str) -> Vec<(Vec<&'a str>, Vec<&'a str>)> {
    let tokens = tokens(source);
    // For each open brace, the name of the module that it opens, if it does.
    let (mut rest, mut braces, mut found) = (&tokens[..], Vec::new(), Vec::new());
    loop {
        rest = match rest {
            [] => return found,
            ["crate" | "super", "::", ..] => {
                let here: Vec<&str> = module.iter().copied().chain(braces.iter().copied().flatten()).collect();
                let mut paths = Vec::new();
                read_paths(&mut rest, here.clone(), &mut paths);
                found.extend(paths.into_iter().map(|path| (here.clone(), path)));
                rest
            }
            ["mod", name, "{", rest @ ..] => {
                braces.push(Some(*name));
                rest
            }
            [token, rest @ ..] => {
                match *token {
                    "{" => braces.push(None),
                    "}" => drop(braces.pop()),
                    _ => {}
                }
                rest
            }
        };
    }
}

/// The rule that the module breaks by importing the path, if any.
fn broken_rule(module: &[&str], path: &[&str]) -> Option<&'static str> {
    // The crate's root exports the types of `api`.
    let path = if path.first().is_some_and(|name| name.starts_with(char::is_uppercase)) { &["api"] } else { path };
    let layer = |path: &[&str]| LAYERS.iter().position(|names| path.first().is_some_and(|name| names.contains(name)));
    let (Some(own), Some(other)) = (layer(module), layer(path)) else { return Some("no layer is listed for it") };
    let is_test = module.contains(&"tests") || module.contains(&"testing");
    if is_test && [HARNESS, RANDOM_SYSTEMS].iter().any(|shared| path.join("::").starts_with(shared)) {
        return None;
    }
    match (module, path) {
        // Tests state their problems as text, through two helpers in `formats`. One returns the search's terms.
        (_, ["formats", "problem" | "written"]) if is_test => None,
        (["formats"], ["logic", "Problem"]) => None,
        (["kernel", ..], [name, ..]) if !["kernel", "syntax"].contains(name) => Some("the kernel imports only syntax"),
        _ => (other > own).then_some("it lies in a higher layer"),
    }
}

fn broken_rules(module: &[&str], source: &str) -> Vec<String> {
    let describe = |(module, path): (Vec<&str>, Vec<&str>)| {
        broken_rule(&module, &path).map(|rule| format!("{} imports {}: {rule}", module.join("::"), path.join("::")))
    };
    imports(module, source).into_iter().filter_map(describe).collect()
}

/// Calls `visit` with the module path and the text of each file below the crate's root.
fn visit_modules(folder: &Path, parents: &[&str], visit: &mut impl FnMut(&[&str], &str)) {
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        let module = if name == "mod" { parents.to_vec() } else { [parents, &[name]].concat() };
        if path.is_dir() {
            visit_modules(&path, &module, visit);
        } else if path.extension().is_some_and(|ending| ending == "rs") && !matches!(module[..], ["lib" | "main"]) {
            visit(&module, &fs::read_to_string(&path).unwrap());
        }
    }
}

#[test]
fn every_import_keeps_the_order() {
    let (mut broken, mut seen) = (Vec::new(), Vec::new());
    visit_modules(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &[], &mut |module, source| {
        broken.extend(broken_rules(module, source));
        seen.push(module[0].to_owned());
    });
    assert!(broken.is_empty(), "\n{}", broken.join("\n"));
    for name in LAYERS.concat() {
        assert!(seen.iter().any(|folder| folder == name), "there is no {name}");
    }
}

#[test]
fn a_breach_is_found_however_it_is_written() {
    for (module, source, breaches) in [
        ("logic::term", "use crate::{base::Stop, solve::{self as s, Smt}};", 2),
        ("logic::term", "fn f() { crate::game::Game::new(); }", 1),
        ("logic::term", "use super::super::solve::Smt;", 1),
        ("logic::term", "mod tests { use super::super::Sort; } // crate::solve::Smt", 0),
        ("logic::term", "const A: &str = \"crate::solve::Smt\"; use crate::Solver;", 1),
        ("kernel::rules", "use crate::syntax::Sexpr; use crate::formats::problem;", 1),
        ("safety::pdr", "use crate::liveness::Rank; use crate::portfolio::testing::Trial;", 2),
    ] {
        assert_eq!(broken_rules(&Vec::from_iter(module.split("::")), source).len(), breaches, "{source}");
    }
}
