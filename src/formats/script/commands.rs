//! The table of commands, from which usage errors, help and completion are made.

use crate::formats::foreign::dialect_with;
use crate::syntax::{Error, Sexpr};

pub struct Command {
    pub name: &'static str,
    arguments: &'static str,
    pub summary: &'static str,
}

const fn entry(name: &'static str, arguments: &'static str, summary: &'static str) -> Command {
    Command { name, arguments, summary }
}

pub const COMMANDS: &[Command] = &[
    entry("declare-pred", " X (Sort*)", "Declares a predicate that an equation will define."),
    entry("assert-equation", " mu|nu X ((x Sort)*) body", "X is the least (mu) or greatest (nu) solution."),
    entry("declare-const", " c Sort", "Declares an arbitrary value."),
    entry("declare-fun", " P (Sort*) Sort", "Declares an arbitrary function, or a predicate for Horn clauses."),
    entry("define-fun", " f ((x Sort)*) Sort body", "Abbreviates a term."),
    entry("define-const", " c Sort term", "Abbreviates a term without parameters."),
    entry("declare-sort", " S 0", "Declares any non-empty set."),
    entry("declare-finite-sort", " S", "Declares any non-empty finite set."),
    entry("define-sort", " S (T*) Sort", "Abbreviates a sort."),
    entry("declare-sort-parameter", " T", "Declares a sort that each use of a define-fun chooses."),
    entry("declare-datatype", " D ((C (selector Sort)*)+)", "Declares a datatype by its constructors."),
    entry("declare-datatypes", " ((D arity)+) (datatype+)", "Declares datatypes that may hold each other."),
    entry("define-fun-rec", " f ((x Sort)*) Sort body", "Defines a function by structural recursion."),
    entry("define-funs-rec", " ((f ((x Sort)*) Sort)+) (body+)", "The same, for functions that call each other."),
    entry("assert", " formula", "Adds an assumption, or a Horn clause."),
    entry("check-valid", " formula", "Do the assumptions imply the formula?"),
    entry("check-sat", "", "Do the assertions, or the Horn clauses, have a model?"),
    entry("check-sat-assuming", " (formula*)", "The same, with these formulas too."),
    entry("check-sat-using", " tactic", "The same as check-sat. The tactic is ignored."),
    entry("check-goals", "", "Do the Horn clauses have a model, with each named goal alone?"),
    entry("find-bounds", " X", "For which arguments does X hold?"),
    entry("declare-system", " S ((x Sort)*) initial", "Declares state variables, and how they start."),
    entry(
        "define-action",
        " S name ((p Sort)*) guard ((x term)*) [:fair weak|strong [:for (p+)]]",
        "Adds a step to a system.",
    ),
    entry("define-view", " S name ((x Sort)*) Sort term", "Abbreviates a term that may read a system's state."),
    entry("define-invariant", " S name formula", "Offers one conjunct of a system's invariant."),
    entry("suggest-ranking", " S ((x Sort)*) term+", "Offers numbers that fall as a system makes progress."),
    entry("check-inductive", " S", "Do those hold at the start, and does each action keep them?"),
    entry("get-invariant", "", "Prints the conjuncts that prove the last safety property."),
    entry("check-property", " S formula", "Does every fair run satisfy the temporal formula?"),
    entry("simulate", " S n", "Prints a random run of up to n steps."),
    entry("explore", " S", "Lets you step through a system, by choosing among its enabled actions."),
    entry("suggest", " X ((x Sort)*) region [:measure (level*)]", "Offers an invariant or a ranking to later checks."),
    entry("get-trace", " [n]", "Prints a run that shows why the query fails."),
    entry("get-derivation", "", "Prints the facts that lead to a contradiction, or to the query."),
    entry("get-proof", "", "Prints the same as z3 does."),
    entry("get-strategy", "", "Prints the winner's choices."),
    entry("play", "", "Lets you take the losing side, against the winner's choices."),
    entry("move", " n|value+", "Makes your next move in that play, or your next step in a system."),
    entry("get-witness", " [:choices]", "Prints the proof of the last verdict."),
    entry("get-explanation", "", "Explains the last answer in plain sentences."),
    entry("get-model", "", "Prints a counterexample, an example, or a model of the clauses."),
    entry("get-value", " (term+)", "Evaluates terms in that model."),
    entry("get-unsat-core", "", "Prints named assertions that are unsat together."),
    entry("get-unsat-assumptions", "", "Prints such formulas of check-sat-assuming."),
    entry("get-assertions", "", "Prints the assertions in scope."),
    entry("declare-rel", " P (Sort*)", "Declares a predicate for rules."),
    entry("declare-var", " x Sort", "Declares a variable for rules and queries."),
    entry("rule", " clause [name [bound]]", "Adds a Horn clause over such variables."),
    entry("query", " P|formula", "Do the rules derive it? sat means that they do."),
    entry("push", " [n]", "Opens scopes."),
    entry("pop", " [n]", "Closes scopes, and forgets what was added in them."),
    entry("reset-assertions", "", "Forgets all declarations and assertions."),
    entry("reset", "", "Forgets those and the options."),
    entry("set-logic", " name", "With HORN, every assertion must be a Horn clause."),
    entry("set-info", " :key [value]", "Is accepted and ignored."),
    entry("set-option", " :key value", "Sets :timeout (milliseconds), :engine and others."),
    entry("get-option", " :key", "Prints an option's value."),
    entry("get-info", " :key", "Prints :reason-unknown, :all-statistics and others."),
    entry("echo", " \"text\"", "Prints the string."),
    entry("help", " [command]", "Describes the commands."),
    entry("exit", "", "Ends munu."),
];

/// The commands of SMT-LIB and z3 that munu lacks, and without which a later check still means the same.
const UNSUPPORTED: &[&str] = &[
    "apply",
    "declare-map",
    "declare-tactic",
    "declare-type-var",
    "display",
    "display-dimacs",
    "display-tactic",
    "euf-project",
    "eufi",
    "eval",
    "get-assignment",
    "get-consequences",
    "get-interpolant",
    "get-objectives",
    "get-proof-graph",
    "get-user-tactics",
    "help-simplifier",
    "help-tactic",
    "labels",
    "mbi",
    "mbp",
    "mbp-qel",
    "prefer",
    "qe-lite",
    "qel",
    "reset-preferences",
    "set-initial-value",
    "set-simplifier",
    "simplify",
];

/// Those that would change what a later check asks, or which model it must give.
const UNSUPPORTED_CHANGES: &[&str] = &[
    "assert-not",
    "assert-soft",
    "assume",
    "del",
    "include",
    "infer",
    "maximize",
    "minimize",
    "model-add",
    "model-del",
];

impl Command {
    pub fn usage(&self) -> String {
        format!("({}{})", self.name, self.arguments)
    }
}

pub fn command(name: &str) -> Option<&'static Command> {
    COMMANDS.iter().find(|command| command.name == name)
}

pub fn is_unsupported(name: &str) -> bool {
    UNSUPPORTED.contains(&name)
        || is_unsupported_change(name)
        || ["dbg-", "ff-"].iter().any(|family| name.starts_with(family))
}

pub(super) fn is_unsupported_change(name: &str) -> bool {
    UNSUPPORTED_CHANGES.contains(&name)
}

/// Whether munu knows the command, supported or not.
pub fn is_command(name: &str) -> bool {
    command(name).is_some() || is_unsupported(name)
}

/// The command that the name is, or is most likely a slip for.
pub(super) fn meant_by(name: &str) -> Option<&'static str> {
    if is_unsupported(name) {
        return UNSUPPORTED.iter().copied().find(|known| *known == name);
    }
    let name = name.to_lowercase();
    let slips = |known: &'static str| {
        let tolerance = if known.len() > 5 { 2 } else { 1 };
        let distance = (name.len().abs_diff(known.len()) <= tolerance).then(|| strsim::osa_distance(&name, known))?;
        (distance <= tolerance).then_some((distance, known))
    };
    COMMANDS.iter().filter_map(|command| slips(command.name)).min().map(|(_, known)| known)
}

pub fn unknown_command(name: &Sexpr) -> Error {
    if let Some(dialect) = name.symbol().and_then(dialect_with) {
        return name.error(format!("munu does not read {dialect}, which has the command {name}"));
    }
    let error = name.error(format!("unknown command {}", name.excerpt()));
    error.suggest(name.symbol().unwrap_or(""), COMMANDS.iter().map(|command| command.name))
}

/// The error for an expression that matches no command's shape.
pub fn misused(expr: &Sexpr) -> Error {
    match expr.list() {
        Some([head, ..]) => match head.symbol().and_then(command) {
            Some(command) => expr.error(format!("expected {}", command.usage())),
            None => unknown_command(head),
        },
        _ => expr.expected("a command in parentheses"),
    }
}
