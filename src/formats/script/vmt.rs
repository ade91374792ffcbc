//! VMT-LIB: declarations and definitions, among which annotations mark a transition system and its properties.

use super::Context;
use super::declarations::uninterpreted;
use crate::formats::temporal::{Action, Operators, Runs, System, VMT_OPERATORS, translate};
use crate::formats::terms::{Annotation, Definition, Symbol, conjunction};
use crate::formats::{Asked, Question};
use crate::kernel::{Map, Problem, Quantifier, Set, Sort, Term};
use crate::syntax::{Error, Reader, Sexpr, Span};
use std::collections::BTreeMap;
use std::sync::Arc;

/// Any of these in a definition makes a file VMT-LIB.
pub const VMT_KEYWORDS: &[&str] =
    &[":next", ":init", ":trans", ":invar-property", ":live-property", ":ltl-property", ":ltlf-property"];

/// Other annotations are hints. To pass over one of these would change the answer.
const CONSTRAINTS_OF_SMV: &[&str] = &[":invar", ":fairness", ":justice", ":compassion"];

#[derive(Clone, Copy)]
enum Kind {
    Invariant,
    /// It holds from some point on.
    Live,
    Ltl,
}

#[derive(Default)]
struct Model {
    context: Context,
    operators: Operators,
    /// Each state variable's next value.
    next: Map<Term, Term>,
    /// Both of each pair.
    paired: Set<Term>,
    initial: Vec<Term>,
    transition: Vec<Term>,
    properties: BTreeMap<u64, (Kind, Term, Span)>,
}

/// A question for each property, in the order of their numbers.
pub fn read_vmt(text: &str) -> Result<Vec<Question>, Error> {
    let mut model = Model { operators: Operators::new(VMT_OPERATORS), ..Model::default() };
    for command in Reader::new(text.as_bytes()) {
        model.execute(&command?)?;
    }
    if model.properties.is_empty() {
        return Err(Span::START.error("the file has no :invar-property, :live-property or :ltl-property"));
    }
    model.properties.values().map(|(kind, formula, span)| model.question(*kind, formula, *span)).collect()
}

impl Model {
    fn execute(&mut self, command: &Sexpr) -> Result<(), Error> {
        let is_operator = |name: &Sexpr| name.symbol().is_some_and(|name| self.operators.named(name).is_some());
        match command.application().ok_or_else(|| command.expected("a command in parentheses"))? {
            ("declare-fun" | "define-fun", [name, ..]) if is_operator(name) => match has_vmt_annotation(command) {
                true => Err(name.error(format!("{name} is built in, so its definition can have no annotation"))),
                false => Ok(()),
            },
            ("define-fun", [name, params, sort, body]) if params.list().is_some_and(<[Sexpr]>::is_empty) => {
                self.define(name, sort, body)
            }
            ("define-const", [name, sort, body]) => self.define(name, sort, body),
            ("declare-fun", [name, sorts, _]) if sorts.list().is_some_and(|sorts| !sorts.is_empty()) => {
                Err(uninterpreted(name))
            }
            ("assert", [formula]) if formula.symbol() == Some("true") => Ok(()),
            ("set-info" | "set-option" | "set-logic" | "exit", _) => Ok(()),
            (name, _) if is_declaration(name) && has_vmt_annotation(command) => {
                Err(command.error("only a definition without parameters may have an annotation of VMT-LIB"))
            }
            (name, _) if is_declaration(name) => self.context.execute(command).map(drop),
            _ => Err(command.error(format!("{} has no meaning in VMT-LIB", command.excerpt()))),
        }
    }

    fn define(&mut self, name: &Sexpr, sort: &Sexpr, body: &Sexpr) -> Result<(), Error> {
        let (name, sort) = (self.context.env.new_name(name)?, self.context.env.sort(sort)?);
        let mut scope = self.context.env.scope();
        scope.operators = std::mem::take(&mut self.operators);
        let term = scope.term_of(body, sort)?;
        let annotations = std::mem::take(&mut scope.annotations);
        self.operators = scope.operators;
        annotations.into_iter().try_for_each(|annotation| self.note(annotation))?;
        self.context.env.declare(name, Symbol::Definition(Definition::new(Vec::new(), term)));
        Ok(())
    }

    fn note(&mut self, Annotation { term, keyword, value, span }: Annotation) -> Result<(), Error> {
        let keyword = keyword.as_str();
        if keyword == ":next" {
            return self.pair(term, &value.ok_or_else(|| span.error(":next needs a name"))?, span);
        }
        if CONSTRAINTS_OF_SMV.contains(&keyword) {
            return Err(span.error(format!("VMT-LIB has no {keyword}; say it in :init, :trans or the property")));
        }
        if !VMT_KEYWORDS.contains(&keyword) {
            let unknown =
                || span.error(format!("VMT-LIB has no {keyword}")).suggest(keyword, VMT_KEYWORDS.iter().copied());
            return if may_mean_keyword(keyword) { Err(unknown()) } else { Ok(()) };
        }
        let is_known = |var: &Term| self.context.env.is_constant(var) || self.operators.first_in([var]).is_some();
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
    fn pair(&mut self, current: Term, name: &str, span: Span) -> Result<(), Error> {
        if !self.context.env.is_constant(&current) {
            return Err(span.error(":next must mark a declared constant"));
        }
        let next = match self.context.env.get(name) {
            Some(Symbol::Constant(next)) if next.sort() == current.sort() => next.clone(),
            Some(_) => return Err(span.error(format!("{name} is no constant of sort {}", current.sort()))),
            None => {
                let next = Term::var(name, current.sort());
                self.context.env.declare(next.name(), Symbol::Constant(next.clone()));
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

    fn question(&self, kind: Kind, formula: &Term, span: Span) -> Result<Question, Error> {
        let base = self.context.problem(Term::bool(true), span)?;
        let inputs = Vec::from_iter(base.constants.iter().filter(|var| !self.next.contains_key(*var)).cloned());
        let inputs_in = |formula: &Term| {
            let vars = Term::free_vars([formula]);
            Vec::from_iter(inputs.iter().filter(|input| vars.contains(*input)).cloned())
        };
        let (initial, guard) = (conjunction(&self.initial), conjunction(&self.transition));
        // Tools differ on whether the first step shares it.
        let later = self.operators.variables_under(&conjunction(&[guard.clone(), formula.clone()]));
        if let Some(input) = inputs_in(&initial).into_iter().find(|input| later.contains(input)) {
            return Err(span.error(format!(":init may not constrain {}, which is no state variable", input.name())));
        }
        let mut operators = self.operators.clone();
        let (property, runs) = match kind {
            // It must hold for all inputs and, if it mentions a next value, for all steps.
            Kind::Invariant => {
                let looks_ahead = inputs_in(formula).iter().any(|input| self.paired.contains(input));
                let holds = if looks_ahead { guard.implies(formula) } else { formula.clone() };
                (operators.always(Term::bind(Quantifier::Forall, inputs_in(&holds), holds)), Runs::Any)
            }
            Kind::Live => {
                let stays = operators.always(formula.clone());
                (operators.eventually(stays), Runs::Infinite)
            }
            Kind::Ltl => (formula.clone(), Runs::Infinite),
        };
        let updates = self.next.values().cloned().collect();
        let system = System {
            name: "vmt".into(),
            variables: self.next.keys().cloned().collect(),
            initial: Term::bind(Quantifier::Exists, inputs_in(&initial), initial),
            actions: vec![Action { name: "trans".into(), params: Vec::new(), guard, updates, fairness: None }],
            inputs,
            runs,
        };
        let base = Problem { constants: Vec::new(), ..base };
        let (problem, translation) = translate(Arc::new(system), &property, operators, base);
        Ok(Question { translation: Some(Arc::new(translation)), ..Question::new(problem, Asked::Validity) })
    }
}

/// Whether an unknown annotation is more likely a slip, or another kind of property, than a hint.
fn may_mean_keyword(keyword: &str) -> bool {
    let keyword = keyword.to_lowercase();
    keyword.ends_with("property") || VMT_KEYWORDS.iter().any(|meant| strsim::osa_distance(&keyword, meant) <= 1)
}

/// Whether any of [`VMT_KEYWORDS`] stands in the command.
pub fn has_vmt_annotation(command: &Sexpr) -> bool {
    command.parts().any(|part| part.keyword().is_some_and(|keyword| VMT_KEYWORDS.contains(&keyword)))
}

/// Whether a VMT-LIB file may start with the command, as a script may.
pub fn is_declaration(command: &str) -> bool {
    const SORTS: &[&str] = &["define-sort", "declare-sort", "declare-datatype", "declare-datatypes"];
    const TERMS: &[&str] =
        &["declare-const", "declare-fun", "define-const", "define-fun", "define-fun-rec", "define-funs-rec"];
    SORTS.contains(&command) || TERMS.contains(&command)
}
