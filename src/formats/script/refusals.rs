//! Which refused commands leave a context that the user did not mean, so that later checks get no verdict.

use super::{Context, Step, commands};
use crate::formats::foreign::dialect_with;
use crate::formats::terms::Symbol;
use crate::kernel::{Map, Sort};
use crate::syntax::{Error, Sexpr, parse};
use std::sync::Arc;

/// What a command may define. Each kind has names of its own.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Subject {
    Symbol(Box<str>),
    Sort(Box<str>),
    Equation(Box<str>),
    System(Box<str>),
    Action(Box<str>, Box<str>),
    View(Box<str>, Box<str>),
    Invariant(Box<str>, Box<str>),
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Doubt {
    /// Something that a check would rest on is missing.
    Gap,
    /// It has a definition, and another was refused.
    Redefined(Subject),
    /// A command of this name could not be parsed, so it is not known what it would have defined.
    Unparsed(&'static str),
}

#[derive(Default)]
pub(super) struct Refusals {
    /// Each with the number of scopes whose closing ends it.
    doubts: Map<Doubt, u64>,
    /// The last command that defined each, whether or not that is still in scope.
    definitions: Map<Subject, Arc<str>>,
    /// Then a `pop` closes another scope than the one that is meant.
    has_lost_push: bool,
    /// The foreign language that an error has named.
    dialect: Option<&'static str>,
}

impl Refusals {
    /// Whether a check would be about another problem than the one that was sent.
    pub fn withholds_verdicts(&self) -> bool {
        !self.doubts.is_empty()
    }

    fn raise(&mut self, doubt: Doubt, depth: u64) {
        self.doubts.entry(doubt).and_modify(|earlier| *earlier = depth.min(*earlier)).or_insert(depth);
    }

    pub fn close_scopes(&mut self, still_open: u64) {
        self.doubts.retain(|_, depth| *depth <= still_open);
        if self.has_lost_push {
            self.raise(Doubt::Gap, 0);
        }
    }

    pub fn clear(&mut self, keeps_declarations: bool) {
        let is_of_declaration = |doubt: &Doubt| {
            matches!(doubt, Doubt::Redefined(Subject::Symbol(_) | Subject::Sort(_)) | Doubt::Unparsed(_))
        };
        self.doubts.retain(|doubt, _| keeps_declarations && is_of_declaration(doubt));
        (self.has_lost_push, self.dialect) = (false, None);
    }

    /// Whether the command is of a foreign language that an earlier error has named.
    pub fn repeats_dialect(&mut self, command: &Sexpr) -> bool {
        let dialect = command.application().and_then(|(name, _)| dialect_with(name));
        dialect.is_some() && std::mem::replace(&mut self.dialect, dialect) == dialect
    }
}

impl Context {
    /// Must be told of a command that could not even be parsed, with its name if it has one.
    pub fn note_refusal(&mut self, name: Option<&str>) {
        self.note_loss(name);
        let defines = |name: &&str| *name == "assert-equation" || name.starts_with("de");
        if let Some(name) = name.and_then(commands::meant_by).filter(defines) {
            let depth = if self.has_global_declarations { 0 } else { self.depth() };
            self.refusals.raise(Doubt::Unparsed(name), depth);
        }
    }

    fn note_loss(&mut self, name: Option<&str>) {
        self.vmt.is_settled |= !matches!(name, Some("set-info" | "set-option"));
        let Some(name) = name.filter(|_| !self.forgives_refusals) else { return };
        let depth = self.depth();
        match commands::meant_by(name) {
            _ if dialect_with(name).is_some() || commands::is_unsupported_change(name) => {
                self.refusals.raise(Doubt::Gap, depth)
            }
            Some("assert" | "rule" | "define-action" | "define-invariant") => self.refusals.raise(Doubt::Gap, depth),
            Some("push") => self.refusals.has_lost_push = true,
            Some("pop") if self.refusals.has_lost_push => self.refusals.raise(Doubt::Gap, 0),
            // Every later `pop` is off too, until no scope is open.
            Some("pop") if depth > 0 => self.refusals.raise(Doubt::Gap, 1),
            Some("reset" | "reset-assertions") => self.refusals.raise(Doubt::Gap, 0),
            _ => {}
        }
    }

    /// Gives the error, with its consequence if it was for a redefinition.
    pub(super) fn note_failure(&mut self, command: &Sexpr, mut error: Error) -> Error {
        self.note_loss(command.application().map(|(name, _)| name).or(command.symbol()));
        if self.note_redefinitions(command) {
            error.message += "; checks get no verdict while the earlier definition stands";
        }
        error
    }

    /// Tells whether the command, which had no effect, differs from a definition in force.
    fn note_redefinitions(&mut self, command: &Sexpr) -> bool {
        let Some((name, args)) = command.application() else { return false };
        let (subjects, text) = (subjects(commands::meant_by(name).unwrap_or(name), args), normalised(name, args));
        let mut differs = false;
        let mut defined = Vec::from_iter(subjects.into_iter().filter(|subject| self.is_defined(subject)));
        if defined.is_empty() && name.starts_with("declare-datatype") {
            // The constructors of a new datatype may be taken.
            let words = args.iter().flat_map(Sexpr::parts).filter_map(Sexpr::symbol);
            defined.extend(words.filter(|word| self.env.get(word).is_some()).map(|word| Subject::Symbol(word.into())));
        }
        for subject in defined {
            let is_repeated = self.refusals.definitions.get(&subject).is_some_and(|earlier| **earlier == *text);
            if is_repeated || self.has_signature(name, args) {
                // To say the first again is to mean it.
                self.refusals.doubts.swap_remove(&Doubt::Redefined(subject));
                continue;
            }
            let is_global = self.has_global_declarations && matches!(subject, Subject::Symbol(_) | Subject::Sort(_));
            self.refusals.raise(Doubt::Redefined(subject), if is_global { 0 } else { self.depth() });
            differs = true;
        }
        differs
    }

    pub(super) fn note_success(&mut self, command: &Sexpr, step: &Step) {
        let Some((name, args)) = command.application() else { return };
        if matches!(step, Step::Other) {
            if commands::is_unsupported_change(name) {
                self.refusals.raise(Doubt::Gap, self.depth());
            }
            self.note_redefinitions(command);
            return;
        }
        let subjects = subjects(name, args);
        if subjects.is_empty() {
            return;
        }
        let text: Arc<str> = normalised(name, args).into();
        for subject in subjects {
            self.refusals.doubts.swap_remove(&Doubt::Redefined(subject.clone()));
            self.refusals.definitions.insert(subject, text.clone());
        }
        // A person who saw the error has now written the command again.
        if let Some(command) = commands::command(name).filter(|_| self.forgives_refusals) {
            self.refusals.doubts.swap_remove(&Doubt::Unparsed(command.name));
        }
    }

    /// Whether the command only declares a symbol, and that has been declared with the same sorts.
    fn has_signature(&self, command: &str, args: &[Sexpr]) -> bool {
        let (sorts_in, sort_of) = (|list| self.env.sort_list(list).ok(), |sort| self.env.sort(sort).ok());
        let (params, result) = match (command, args) {
            ("declare-pred" | "declare-rel", [_, params, ..]) => (sorts_in(params), Some(Sort::Bool)),
            ("declare-fun", [_, params, result]) => (sorts_in(params), sort_of(result)),
            ("declare-const" | "declare-var", [_, sort]) => (Some(Vec::new()), sort_of(sort)),
            _ => return false,
        };
        let (Some(name), Some(params), Some(result)) = (args[0].symbol(), params, result) else { return false };
        self.env.overloads(name).any(|symbol| match symbol {
            Symbol::Constant(own) | Symbol::RuleVariable(own) => params.is_empty() && own.sort() == result,
            Symbol::Function(own, arity) => {
                *arity == params.len() && own.sort() == Sort::function(params.iter().copied(), result)
            }
            Symbol::Predicate(_, own) => *own == params && result == Sort::Bool,
            _ => false,
        })
    }

    fn is_defined(&self, subject: &Subject) -> bool {
        match subject {
            Subject::Symbol(name) => self.env.get(name).is_some(),
            Subject::Sort(name) => {
                let is_plain = || parse(name).is_ok_and(|sort| self.env.sort(&sort).is_ok());
                is_plain()
                    || self.refusals.definitions.contains_key(subject) && self.env.names().any(|own| *own == **name)
            }
            Subject::Equation(name) => self.equations.values().any(|equation| *equation.name == **name),
            Subject::System(name) => self.systems.contains_key(&**name),
            Subject::Action(system, name) => {
                self.actions.iter().any(|(owner, action)| **owner == **system && *action.name == **name)
            }
            Subject::View(system, name) => {
                self.views.iter().any(|(owner, view)| **owner == **system && *view.name == **name)
            }
            Subject::Invariant(system, name) => {
                self.invariants.iter().any(|(owner, own)| **owner == **system && *own.name == **name)
            }
        }
    }
}

/// What the command would define, as far as its shape shows.
fn subjects(command: &str, args: &[Sexpr]) -> Vec<Subject> {
    let name_at = |position: usize| args.get(position).and_then(Sexpr::symbol).map(Box::from);
    let listed = || args.first().and_then(Sexpr::list).unwrap_or_default().iter().filter_map(Sexpr::application);
    let of_system =
        |kind: fn(_, _) -> Subject| Vec::from_iter(name_at(0).zip(name_at(1)).map(|(system, name)| kind(system, name)));
    match command {
        "declare-pred" | "declare-const" | "declare-fun" | "declare-rel" | "declare-var" | "define-fun"
        | "define-const" | "define-fun-rec" => Vec::from_iter(name_at(0).map(Subject::Symbol)),
        "define-funs-rec" => listed().map(|(name, _)| Subject::Symbol(name.into())).collect(),
        "define-sort" | "declare-sort" | "declare-finite-sort" | "declare-sort-parameter" | "declare-datatype" => {
            Vec::from_iter(name_at(0).map(Subject::Sort))
        }
        "declare-datatypes" if listed().next().is_some() => {
            listed().map(|(name, _)| Subject::Sort(name.into())).collect()
        }
        // In z3's older form each name stands before its constructors.
        "declare-datatypes" => {
            let bodies = args.get(1).and_then(Sexpr::list).unwrap_or_default();
            bodies.iter().filter_map(Sexpr::application).map(|(name, _)| Subject::Sort(name.into())).collect()
        }
        "assert-equation" => Vec::from_iter(name_at(1).or(name_at(0)).map(Subject::Equation)),
        "declare-system" => Vec::from_iter(name_at(0).map(Subject::System)),
        "define-action" => of_system(Subject::Action),
        "define-view" => of_system(Subject::View),
        "define-invariant" => of_system(Subject::Invariant),
        _ => Vec::new(),
    }
}

/// The command's text, in which a constant is spelt alike with and without an empty list of parameters.
fn normalised(command: &str, args: &[Sexpr]) -> String {
    let (command, skipped) = match (command, args.get(1).and_then(Sexpr::list)) {
        ("define-fun", Some([])) => ("define-const", Some(1)),
        _ => (command, None),
    };
    let kept = args.iter().enumerate().filter(|(position, _)| Some(*position) != skipped);
    kept.fold(command.to_owned(), |text, (_, arg)| text + " " + &arg.to_string())
}
