//! The examples in the manual.
//!
//! A block with `; => reply` comments is run as an input. A `console` block is run in a shell.

use crate::support::{Scratch, assert_replies_as_commented, files_in, finish, in_project, matches};
use std::process::Command;

/// The pages whose `console` blocks need nothing but munu and the examples.
const WITH_SESSIONS: [&str; 9] = [
    "docs/json.md",
    "docs/protocols.md",
    "docs/model-checking.md",
    "docs/synthesis.md",
    "docs/formats.md",
    "docs/witnesses.md",
    "docs/tutorial.md",
    "docs/limits.md",
    "docs/muval.md",
];

/// Each fenced block's language and text.
fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'))
}

#[test]
fn inputs_give_the_replies_shown() {
    let pages = files_in("").into_iter().chain(files_in("docs"));
    for path in pages.filter(|path| path.extension().is_some_and(|extension| extension == "md")) {
        let page = std::fs::read_to_string(&path).unwrap();
        for (_, text) in blocks(&page).filter(|(_, text)| text.contains("; => ") || text.contains("// => ")) {
            assert_replies_as_commented(&format!("{}:\n{text}", path.display()), text);
        }
    }
}

#[test]
fn commands_print_what_is_shown() {
    for name in WITH_SESSIONS {
        let (scratch, page) = (Scratch::new(), std::fs::read_to_string(in_project(name)).unwrap());
        scratch.link("munu");
        std::os::unix::fs::symlink(in_project("examples"), scratch.path("examples")).unwrap();
        let sessions = blocks(&page).filter(|(language, _)| *language == "console");
        for step in sessions.flat_map(|(_, text)| text.strip_prefix("$ ").unwrap().split("\n$ ")) {
            let (command, expected) = step.split_once('\n').unwrap_or((step, ""));
            let folder = scratch.path("");
            let line = format!("cd '{folder}' && PATH='{folder}':$PATH && {command}");
            let run = finish(Command::new("sh").args(["-c", &line]), b"");
            assert!(matches(expected, &format!("{}{}", run.out, run.err)), "{name}: {command} gave {run:?}");
        }
    }
}
