//! `(trace …)`.

use super::{Writer, form};
use crate::evidence::{Call, Ending, Repeated, Step, Trace};
use crate::logic::{Model, Set, Sort, Term, lower};
use crate::syntax::quote_symbol;

pub fn trace(trace: &Trace) -> String {
    let idle = if let Ending::Loop { idle, .. } = &trace.ending { idle } else { &Set::default() };
    let mut writer = Writer::new(&trace.problem);
    let mut parts = writer.opening(&trace.constants);
    // The step from the query is no step of the run.
    parts.extend(trace.steps.iter().flat_map(|item| writer.step_and_state(item, idle)).skip(1));
    match &trace.ending {
        Ending::Fails { .. } | Ending::Forks => {}
        Ending::Loop { to, .. } => *parts.last_mut().expect("a state") = format!("(loop {to})"),
        Ending::Forever { region, .. } => parts.push(format!("(forever {})", writer.term(region, Sort::Bool))),
    }
    form("trace", parts)
}

impl Writer<'_> {
    /// The sizes of the sorts, and the constants.
    pub(super) fn opening(&mut self, constants: &Model) -> Vec<String> {
        let sizes = self.problem.vocabulary.all_size_entries();
        sizes.chain(self.entries(constants).map(|entry| format!("(constant {entry})"))).collect()
    }

    /// `(head (name value)…)`.
    pub(super) fn valuation(&mut self, head: &str, model: &Model) -> String {
        form(head, self.entries(model).map(|entry| format!("({entry})")))
    }

    /// Each variable's name and value.
    fn entries(&mut self, model: &Model) -> impl Iterator<Item = String> {
        model
            .0
            .iter()
            .map(|(var, value)| format!("{} {}", quote_symbol(var.name()), self.term(&value.to_term(), var.sort())))
    }

    fn step_and_state(&mut self, item: &Repeated<Step>, idle: &Set<Term>) -> [String; 2] {
        let step = match item {
            Repeated::Once(Step { branch, picks, .. }) => self.valuation(&format!("step branch{}", branch + 1), picks),
            Repeated::Stretch { turn, count, body } => {
                let count = self.term(count, turn.sort());
                self.with_bound(std::slice::from_ref(turn), |writer, binder| {
                    form(
                        &format!("steps {binder} {count}"),
                        body.iter().flat_map(|item| writer.step_and_state(item, idle)),
                    )
                })
            }
        };
        [step, self.state(&Trace::reached(item), idle)]
    }

    /// The call as the query's side makes it.
    fn state(&mut self, call: &Call, idle: &Set<Term>) -> String {
        let mut arguments = self.arguments(call);
        arguments.retain(|(param, _)| idle.is_empty() || !idle.contains(&lower(param)));
        let entries = arguments.into_iter().map(|(param, arg)| format!("({} {arg})", quote_symbol(param.name())));
        form(&format!("call {}", self.literal(call.literal.complement())), entries)
    }
}
