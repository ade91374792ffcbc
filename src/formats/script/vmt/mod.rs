//! VMT-LIB: declarations and definitions, among which annotations mark a transition system and its properties.
//!
//! Such a file opens as a script does, and a script may carry the same annotations. So they are noted in any script,
//! and count only if it ends without a question of its own.

mod quotients;

use super::{Context, Step, is_command, misused};
use crate::formats::temporal::{Action, Operators, Runs, System, VMT_OPERATORS, translate};
use crate::formats::terms::{Annotation, Env, Scope, Symbol, conjunction};
use crate::formats::{Asked, Question};
use crate::kernel::{Map, Problem, Quantifier, Set, Sort, Term};
use crate::syntax::{Error, Reader, Sexpr, Span};
use quotients::Quotients;
use std::collections::BTreeMap;
use std::sync::Arc;

/// Any of these in a definition marks a script as VMT-LIB.
const VMT_KEYWORDS: &[&str] =
    &[":next", ":init", ":trans", ":invar-property", ":live-property", ":ltl-property", ":ltlf-property"];

/// These name a term or steer a search. Any other annotation may change the meaning.
const HINTS: &[&str] = &[":named", ":pattern", ":no-pattern", ":qid", ":skolemid", ":weight", ":predicate"];

const CONSTRAINTS_OF_SMV: &[&str] = &[":invar", ":fairness", ":justice", ":compassion"];

const QUESTIONS: &[&str] = &[
    "check-sat",
    "check-sat-assuming",
    "check-sat-using",
    "check-valid",
    "check-property",
    "check-inductive",
    "check-goals",
    "query",
    "find-bounds",
];

#[derive(Clone, Copy)]
enum Kind {
    Invariant,
    /// It holds from some point on.
    Live,
    Ltl,
}

/// What the annotations of a script have said so far.
pub(super) struct Marks {
    is_marked: bool,
    /// Whether the script has asked something, or has had an error. Then it has no closing questions.
    pub is_settled: bool,
    /// The first reason why the script is no VMT-LIB.
    fault: Option<Error>,
    operators: Operators,
    /// Each state variable's next value.
    next: Map<Term, Term>,
    /// Both of each pair.
    paired: Set<Term>,
    /// The next values that only a `:next` has declared.
    undeclared: Set<Term>,
    quotients: Quotients,
    initial: Vec<Term>,
    transition: Vec<Term>,
    properties: BTreeMap<u64, (Kind, Term, Span)>,
}

impl Default for Marks {
    fn default() -> Marks {
        Marks {
            is_marked: false,
            is_settled: false,
            fault: None,
            operators: Operators::new(VMT_OPERATORS),
            next: Map::default(),
            paired: Set::default(),
            undeclared: Set::default(),
            quotients: Quotients::default(),
            initial: Vec::new(),
            transition: Vec::new(),
            properties: BTreeMap::new(),
        }
    }
}

/// A question for each property, in the order of their numbers. Each is translated only when it is taken.
#[derive(Default)]
pub struct Properties {
    model: Option<Box<Model>>,
    rest: std::vec::IntoIter<(Kind, Term, Span)>,
}

/// What the properties share.
struct Model {
    system: System,
    base: Problem,
    operators: Operators,
    next_values: Set<Term>,
}

impl Properties {
    /// One question that is valid just when all these are, if they are several invariants about the state alone.
    pub fn together(&self) -> Option<Question> {
        let (model, properties) = (self.model.as_ref()?, self.rest.as_slice());
        let all = conjunction(&Vec::from_iter(properties.iter().map(|(_, formula, _)| formula.clone())));
        let variables = Set::from_iter(&model.system.variables);
        let are_alike = properties.iter().all(|(kind, ..)| matches!(kind, Kind::Invariant))
            && Term::free_vars([&all]).iter().all(|var| variables.contains(var));
        (are_alike && properties.len() > 1).then(|| model.question(Kind::Invariant, &all))
    }
}

impl Iterator for Properties {
    type Item = Question;

    fn next(&mut self) -> Option<Question> {
        self.nth(0)
    }

    fn nth(&mut self, skipped: usize) -> Option<Question> {
        let (kind, formula, _) = self.rest.nth(skipped)?;
        Some(self.model.as_ref()?.question(kind, &formula))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.rest.size_hint()
    }
}

impl ExactSizeIterator for Properties {}

/// Reads a text that must be VMT-LIB. It has at least one property.
pub fn read_vmt(text: &str) -> Result<Properties, Error> {
    let mut context = Context::default();
    for command in Reader::new(text.as_bytes()) {
        let command = command?;
        let outcome = match command.application() {
            Some(("exit", _)) => break,
            Some(("set-info" | "set-option" | "set-logic", _)) => continue,
            _ => context.execute(&command),
        };
        context.vmt.fault.take().map_or(outcome, Err)?;
    }
    context.properties()
}

/// Whether a complete script has no command that asks something.
pub fn asks_nothing(text: &str) -> bool {
    let asks = |command: Sexpr| command.application().is_some_and(|(name, _)| QUESTIONS.contains(&name));
    !QUESTIONS.iter().any(|name| text.contains(name)) || !Reader::new(text.as_bytes()).flatten().any(asks)
}

impl Context {
    /// For the end of the input, or `exit`: the properties of a script that has VMT-LIB's annotations and has asked
    /// nothing itself. Any other script has none, and nor has one that has had an error.
    pub fn closing_questions(&mut self) -> Result<Properties, Error> {
        if !self.vmt.is_marked || std::mem::replace(&mut self.vmt.is_settled, true) {
            return Ok(Properties::default());
        }
        self.vmt.fault.take().map_or_else(|| self.properties(), Err)
    }

    /// Must be told of a check that is left out when a script is replayed.
    pub fn note_question(&mut self) {
        self.vmt.is_settled = true;
    }

    fn properties(&self) -> Result<Properties, Error> {
        let marks = &self.vmt;
        if marks.properties.is_empty() {
            return Err(Span::START.error("the file has no :invar-property, :live-property or :ltl-property"));
        }
        marks.quotients.refuse_those_of_integers(&self.env)?;
        let (initial, guard) = (conjunction(&marks.initial), conjunction(&marks.transition));
        let asked = marks.properties.values().map(|(_, formula, _)| formula).chain(marks.operators.arguments());
        let base = self.problem(conjunction(asked.chain([&initial, &guard])), Span::START)?;
        // A function stays the same throughout a run.
        let (functions, variables): (Vec<Term>, Vec<Term>) =
            base.constants.iter().cloned().partition(|var| base.vocabulary.functions.contains_key(var));
        let inputs = Vec::from_iter(variables.into_iter().filter(|var| !marks.next.contains_key(var)));
        let initial_inputs = occurring(&inputs, &initial);
        // Tools differ on whether the first step shares it.
        for (_, formula, span) in marks.properties.values().filter(|_| !initial_inputs.is_empty()) {
            let later = marks.operators.variables_under(&conjunction(&[guard.clone(), formula.clone()]));
            if let Some(name) = initial_inputs.iter().find(|input| later.contains(*input)).map(Term::name) {
                return Err(span.error(format!(":init may not constrain {name}, which is no state variable")));
            }
        }
        let updates = marks.next.values().cloned().collect();
        let system = System {
            name: "vmt".into(),
            variables: marks.next.keys().cloned().collect(),
            initial: Term::bind(Quantifier::Exists, initial_inputs, initial),
            actions: vec![Action::new("trans", Vec::new(), guard, updates)],
            inputs,
            runs: Runs::Infinite,
        };
        let model = Model {
            system,
            base: Problem { constants: functions, assumptions: Vec::new(), ..base },
            operators: marks.operators.clone(),
            next_values: marks.next.values().cloned().collect(),
        };
        Ok(Properties {
            model: Some(Box::new(model)),
            rest: Vec::from_iter(marks.properties.values().cloned()).into_iter(),
        })
    }
}

fn occurring(inputs: &[Term], formula: &Term) -> Vec<Term> {
    let vars = Term::free_vars([formula]);
    inputs.iter().filter(|input| vars.contains(*input)).cloned().collect()
}

impl Marks {
    /// Is shown each command before it is executed.
    pub fn observe(&mut self, command: &Sexpr) {
        let name = command.application().map_or("", |(name, _)| name);
        if !self.is_settled && self.fault.is_none() {
            self.fault = self.check_shape(command).err();
            self.quotients.observe(command);
        }
        self.is_marked = self.is_marked || is_declaration(name) && has_vmt_annotation(command);
        self.is_settled |= QUESTIONS.contains(&name);
    }

    /// Refuses a check that could rest on a temporal operator, which it would take for a variable.
    pub fn admit(&self, step: Step, command: &Sexpr) -> Result<Step, Error> {
        match self.operators.meanings.keys().next() {
            Some(proxy) if matches!(step, Step::Asks(_)) => {
                Err(command
                    .error(format!("a script that has {} is VMT-LIB, which has no checks of its own", proxy.name())))
            }
            _ => Ok(step),
        }
    }

    fn check_shape(&self, command: &Sexpr) -> Result<(), Error> {
        let is_operator = |name: &Sexpr| name.symbol().is_some_and(|name| self.operators.named(name).is_some());
        match command.application().ok_or_else(|| command.expected("a command in parentheses"))? {
            ("declare-fun" | "define-fun", [name, ..]) if is_operator(name) => match has_vmt_annotation(command) {
                true => Err(name.error(format!("{name} is built in, so its definition can have no annotation"))),
                false => Ok(()),
            },
            ("define-fun", [_, params, ..]) if params.list().is_some_and(<[Sexpr]>::is_empty) => Ok(()),
            ("assert", [formula]) if formula.symbol() == Some("true") => Ok(()),
            ("define-const" | "set-info" | "set-option" | "set-logic" | "exit", _) => Ok(()),
            (name, _) if is_declaration(name) => {
                let is_annotation = |part: &Sexpr| part.keyword().is_some_and(|keyword| !HINTS.contains(&keyword));
                let stray = command.parts().find(|part| is_annotation(part) || is_operator(part));
                stray.map_or(Ok(()), |part| {
                    Err(part.error(format!("only a definition without parameters may have {part}")))
                })
            }
            (name, _) if !is_command(name) => Err(misused(command)),
            _ => Err(command.error(format!("{} has no meaning in VMT-LIB", command.excerpt()))),
        }
    }

    /// The body of a definition without parameters, and its annotations.
    pub fn read<'a>(
        &mut self,
        mut scope: Scope<'a>,
        body: &'a Sexpr,
        sort: Sort,
    ) -> Result<(Term, Vec<Annotation>), Error> {
        scope.operators = std::mem::take(&mut self.operators);
        let term = scope.term_of(body, sort);
        self.operators = scope.operators;
        Ok((term?, scope.annotations))
    }

    pub fn note_all(&mut self, annotations: Vec<Annotation>, env: &mut Env) {
        for annotation in annotations {
            let fault = self.note(annotation, env).err();
            self.fault = self.fault.take().or(fault);
        }
    }

    /// Whether a `:next` has anticipated this declaration of a constant.
    pub fn has_declared(&mut self, name: &Sexpr, sort: Option<Sort>, env: &Env) -> bool {
        match name.symbol().and_then(|name| env.get(name)) {
            Some(Symbol::Constant(next)) => Some(next.sort()) == sort && self.undeclared.swap_remove(next),
            _ => false,
        }
    }

    fn note(&mut self, Annotation { term, keyword, value, span }: Annotation, env: &mut Env) -> Result<(), Error> {
        let (keyword, term) = (keyword.as_str(), env.with_functions(&term));
        if keyword == ":next" {
            return self.pair(term, &value.ok_or_else(|| span.error(":next needs a name"))?, span, env);
        }
        if CONSTRAINTS_OF_SMV.contains(&keyword) {
            return Err(span.error(format!("VMT-LIB has no {keyword}; say it in :init, :trans or the property")));
        }
        if !VMT_KEYWORDS.contains(&keyword) {
            let unknown = || {
                span.error(format!("VMT-LIB has no {keyword}, and to ignore it could change the answer"))
                    .suggest(keyword, VMT_KEYWORDS.iter().copied())
            };
            return if HINTS.contains(&keyword) { Ok(()) } else { Err(unknown()) };
        }
        let is_known = |var: &Term| env.is_constant(var) || self.operators.first_in([var]).is_some();
        if term.sort() != Sort::Bool || !self.operators.variables_under(&term).iter().all(is_known) {
            return Err(span.error(format!("{keyword} must mark a formula that is under no quantifier")));
        }
        let stray = if keyword == ":ltl-property" {
            self.operators.first_misplaced(&term)
        } else {
            self.operators.first_in([&term])
        };
        if let Some(operator) = stray {
            return Err(span.error(format!("{operator} may stand only in an :ltl-property, under Boolean connectives")));
        }
        let kind = match keyword {
            ":init" | ":trans" if value.as_ref().is_some_and(|value| value != "true") => {
                return Err(span.error(format!("the value of {keyword} can only be true")));
            }
            ":init" | ":trans" => {
                if keyword == ":init" { &mut self.initial } else { &mut self.transition }.push(term);
                return Ok(());
            }
            ":invar-property" => Kind::Invariant,
            ":live-property" => Kind::Live,
            ":ltl-property" => Kind::Ltl,
            _ => return Err(span.error("properties of finite traces, :ltlf-property, are not supported")),
        };
        let number = value
            .and_then(|value| value.parse().ok())
            .ok_or_else(|| span.error(format!("{keyword} needs a number")))?;
        match self.properties.insert(number, (kind, term, span)) {
            None => Ok(()),
            Some(_) => Err(span.error(format!("two properties have the number {number}"))),
        }
    }

    /// A next value that the file has not declared is declared here.
    fn pair(&mut self, current: Term, name: &str, span: Span, env: &mut Env) -> Result<(), Error> {
        if !matches!(env.get(current.name()), Some(Symbol::Constant(known)) if *known == current) {
            return Err(span.error(":next must mark a declared constant"));
        }
        let next = match env.get(name) {
            Some(Symbol::Constant(next)) if next.sort() == current.sort() => next.clone(),
            Some(_) => return Err(span.error(format!("{name} is no constant of sort {}", current.sort()))),
            None => {
                let next = Term::var(name, current.sort());
                env.declare(next.name(), Symbol::Constant(next.clone()));
                self.undeclared.insert(next.clone());
                next
            }
        };
        if self.next.get(&current) != Some(&next)
            && !(self.paired.insert(current.clone()) && self.paired.insert(next.clone()))
        {
            return Err(span.error(format!("{} or {name} is in another :next already", current.name())));
        }
        self.next.insert(current, next);
        Ok(())
    }
}

impl Model {
    fn question(&self, kind: Kind, formula: &Term) -> Question {
        let inputs_in = |formula: &Term| occurring(&self.system.inputs, formula);
        let guard = &self.system.actions[0].guard;
        let mut operators = self.operators.clone();
        let (property, runs) = match kind {
            // It must hold for all inputs and, if it mentions a next value, for all steps.
            Kind::Invariant => {
                let looks_ahead = inputs_in(formula).iter().any(|input| self.next_values.contains(input));
                let holds = if looks_ahead { guard.implies(formula) } else { formula.clone() };
                (operators.always(Term::bind(Quantifier::Forall, inputs_in(&holds), holds)), Runs::Any)
            }
            Kind::Live => {
                let stays = operators.always(formula.clone());
                (operators.eventually(stays), Runs::Infinite)
            }
            Kind::Ltl => (formula.clone(), Runs::Infinite),
        };
        let system = Arc::new(System { runs, ..self.system.clone() });
        let (problem, translation) = translate(system, &property, operators, self.base.clone());
        Question { translation: Some(Arc::new(translation)), ..Question::new(problem, Asked::Validity) }
    }
}

/// Whether any of [`VMT_KEYWORDS`] stands in the command.
fn has_vmt_annotation(command: &Sexpr) -> bool {
    command.parts().any(|part| part.keyword().is_some_and(|keyword| VMT_KEYWORDS.contains(&keyword)))
}

/// Whether the command declares or defines something, in a way that VMT-LIB allows.
fn is_declaration(command: &str) -> bool {
    const SORTS: &[&str] =
        &["define-sort", "declare-sort", "declare-finite-sort", "declare-datatype", "declare-datatypes"];
    const TERMS: &[&str] =
        &["declare-const", "declare-fun", "define-const", "define-fun", "define-fun-rec", "define-funs-rec"];
    SORTS.contains(&command) || TERMS.contains(&command)
}
