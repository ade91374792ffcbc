//! `(trace …)` for a system.

use super::{Writer, form};
use crate::evidence::{End, Run, Transition};
use crate::kernel::Problem;
use crate::logic::{Model, Sort, Term};
use crate::syntax::quote_symbol;

pub fn run(run: &Run, problem: &Problem) -> String {
    let mut writer = Writer::new(problem);
    let mut parts = writer.opening(&run.constants);
    parts.push(writer.system_state(run, &run.start));
    for (transition, state) in &run.steps {
        parts.push(match transition {
            Transition::Action(name, picks) => {
                let head = format!("step {}", quote_symbol(name));
                form(&head, writer.entries(picks).map(|entry| format!("({entry})")))
            }
            Transition::Stretch(count) => format!("(steps :turns {})", writer.term(count, count.sort())),
        });
        parts.push(writer.system_state(run, state));
    }
    match &run.end {
        End::Open | End::Refutes | End::Part(_) | End::Breaks(_) => {}
        End::Inputs(inputs) => parts.push(form("inputs", writer.entries(inputs).map(|entry| format!("({entry})")))),
        End::Loop(to) => *parts.last_mut().expect("a state") = format!("(loop {to})"),
        End::Forever(_, region) => parts.push(format!("(forever {})", writer.under_own_names(run, region))),
    }
    form("trace", parts)
}

impl Writer<'_> {
    fn system_state(&mut self, run: &Run, values: &[Term]) -> String {
        let state: Model = run.variables.iter().cloned().zip(values.iter().filter_map(Term::as_value)).collect();
        form("state", self.entries(&state).map(|entry| format!("({entry})")))
    }

    fn under_own_names(&mut self, run: &Run, region: &Term) -> String {
        self.with_bound(&run.variables, |writer, _| writer.term(region, Sort::Bool))
    }
}
