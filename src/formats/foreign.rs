//! Formats that people may take munu to read. Each gets one error that names it.

/// How a file of the format starts, with its blanks and comments removed.
const OPENINGS: &[(&[&str], &str)] = &[
    (&["pbes"], "a PBES of mCRL2"),
    (&["(GOAL", "(STARTTERM"], "KoAT's text format; munu reads its ARI form"),
    (&["(VAR", "(RULES"], "a term rewriting system"),
    (&["START:"], "T2's format"),
    (&["MODULE"], "SMV; nuXmv can write it as VMT-LIB"),
    (&["INFO{"], "TLSF"),
    (&["#include", "externint", "externvoid", "intmain("], "C"),
    (&["pcnf"], "DIMACS"),
    (&["1sortbitvec"], "BTOR2"),
    (&["HOA:"], "an automaton in the HOA format"),
    (&["%HES"], "the HES format of higher-order fixed-point logic"),
];

/// No opening has more characters than this.
const LONGEST_OPENING: usize = 12;

pub fn foreign_format(text: &str) -> Option<&'static str> {
    let is_comment = |line: &&str| ["% ", "%%", "--", "//", ";", "c "].iter().any(|mark| line.starts_with(mark));
    let characters = text.lines().map(str::trim_start).filter(|line| !is_comment(line)).flat_map(str::chars);
    let start = String::from_iter(characters.filter(|c| !c.is_whitespace()).take(LONGEST_OPENING));
    // A PBES may open with its sorts and functions.
    let has_pbes = ["sort", "map", "glob"].iter().any(|word| start.starts_with(word)) && text.contains("\npbes");
    let opens = |(openings, _): &&(&[&str], &str)| openings.iter().any(|opening| start.starts_with(opening));
    if has_pbes { OPENINGS.first() } else { OPENINGS.iter().find(opens) }.map(|(_, name)| *name)
}
