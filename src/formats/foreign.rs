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
    (&["node"], "Lustre"),
    (&["#langivy"], "Ivy"),
    (&["mtype=", "activeproc", "proctype"], "Promela"),
    (&["procedure"], "Boogie"),
    (&["pragmasolid"], "Solidity"),
    (&["aag", "aig"], "AIGER"),
    (&["fof(", "cnf(", "tff(", "thf("], "TPTP"),
    (&["(define(dom", "(define(pro"], "PDDL"),
    (&["{\"", "[{", "[\""], "JSON"),
    (&["<?xml"], "XML"),
    (&["%PDF"], "PDF"),
    (&["\x1F\u{FFFD}"], "a file that is compressed with gzip; unpack it first"),
];

/// Languages that open as a script does, by the commands that are their own.
const DIALECTS: &[(&[&str], &str)] = &[
    (&["define-system", "check-system", "declare-enum-sort"], "MoXI"),
    (&["synth-fun", "synth-inv", "constraint", "inv-constraint", "check-synth"], "SyGuS"),
    (&["define-state-type", "define-states", "define-transition", "define-transition-system"], "MCMT"),
];

pub const UNKNOWN: &str = "this text: it is no SMT-LIB script, .hes or .pyv file, transition system or game";

const NO_TEXT: &str = "binary data, UTF-32, or UTF-16 without a byte-order mark; is this a text file?";

/// The language that has this command.
pub fn dialect_with(command: &str) -> Option<&'static str> {
    DIALECTS.iter().find(|(commands, _)| commands.contains(&command)).map(|(_, name)| *name)
}

/// No opening has more characters than this.
const LONGEST_OPENING: usize = 12;

pub fn foreign_format(text: &str) -> Option<&'static str> {
    if text
        .trim_start()
        .strip_prefix("----")
        .is_some_and(|rest| rest.trim_start_matches(['-', ' ']).starts_with("MODULE"))
    {
        return Some("TLA+");
    }
    let is_comment = |line: &&str| ["% ", "%%", "--", "//", ";", "c "].iter().any(|mark| line.starts_with(mark));
    let characters = text.lines().map(str::trim_start).filter(|line| !is_comment(line)).flat_map(str::chars);
    let start = String::from_iter(characters.filter(|c| !c.is_whitespace()).take(LONGEST_OPENING));
    // A PBES may open with its sorts and functions.
    let has_pbes = ["sort", "map", "glob"].iter().any(|word| start.starts_with(word)) && text.contains("\npbes");
    let opens = |(openings, _): &&(&[&str], &str)| openings.iter().any(|opening| start.starts_with(opening));
    let known = if has_pbes { OPENINGS.first() } else { OPENINGS.iter().find(opens) };
    let is_binary = !start.starts_with('(') && start.contains(char::is_control) || start.starts_with("(\0");
    known.map(|(_, name)| *name).or(is_binary.then_some(NO_TEXT))
}
