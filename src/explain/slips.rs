//! Notes on likely slips.

use super::phrases::{assignments, ground_call, introduced, name_of};
use crate::evidence::Slip;
use crate::kernel::Problem;
use crate::logic::Literal;
use crate::syntax::quote_symbol;

pub fn slip(slip: &Slip, problem: &Problem) -> String {
    let name = |pred| name_of(problem, Literal { pred, positive: true });
    match slip {
        Slip::Contradictory => "Note: the assumptions contradict each other, so every query holds.".into(),
        Slip::Unconditional(pred) => {
            format!("Note: {} is true everywhere, since it is a nu with no condition that can fail.", name(*pred))
        }
        Slip::Stuck { call, holds } => {
            let outcome = if *holds { "holds there without reaching its goal" } else { "fails there" };
            let (call, name) = (ground_call(problem, call), name(call.literal.pred));
            format!("Note: no branch applies at {call}, which is reachable. So {name} {outcome}.")
        }
        Slip::NoRun => "Note: the system has no fair run, so every property holds.".into(),
        Slip::Deadlock(state) => format!("Note: the system can deadlock{}.", introduced("at", &assignments(&state.0))),
        Slip::NeverEnabled(action) => format!("Note: the action {} is never enabled.", quote_symbol(action)),
        Slip::ForcedStep => "Note: the property holds only because a run must take some enabled action, fair or not. \
            If it could stutter, as in TLA+, the property would fail."
            .into(),
        Slip::Order(outer, inner) => format!(
            "Note: the verdict rests on {} being asserted before {}. In the other order it is the opposite.",
            name(*outer),
            name(*inner)
        ),
    }
}
