//! `(trace …)` for a system.

use super::{Writer, form};
use crate::evidence::{End, Run, Transition};
use crate::kernel::Problem;
use crate::logic::Sort;
use crate::syntax::quote_symbol;

pub fn run(run: &Run, problem: &Problem) -> String {
    let mut writer = Writer::new(problem);
    let mut parts = writer.opening(&run.constants);
    parts.push(writer.valuation("state", &run.state(&run.start)));
    for (transition, state) in &run.steps {
        parts.push(match transition {
            Transition::Action(name, picks) => writer.valuation(&format!("step {}", quote_symbol(name)), picks),
            Transition::Stretch(count) => format!("(steps :turns {})", writer.term(count, count.sort())),
        });
        parts.push(writer.valuation("state", &run.state(state)));
    }
    match &run.end {
        End::Open | End::Refutes | End::Part(_) | End::Breaks(_) => {}
        End::Inputs(inputs) => parts.push(writer.valuation("inputs", inputs)),
        End::Loop(to) => *parts.last_mut().expect("a state") = format!("(loop {to})"),
        End::Forever(_, region) => {
            let region = writer.with_bound(&run.variables, |writer, _| writer.term(region, Sort::Bool));
            parts.push(format!("(forever {region})"));
        }
    }
    form("trace", parts)
}
