//! Where a witness or a suggestion fails, in one sentence.

use super::phrases::{assignments, ground_call, introduced, listed};
use crate::evidence::{Call, Fault, Flaw};
use crate::kernel::Problem;
use crate::logic::{Names, Term};

/// Starts in lower case, and has no full stop.
pub fn flaw(flaw: &Flaw, problem: &Problem, is_horn: bool) -> String {
    let values = introduced("for", &assignments(flaw.values.iter().map(|(var, value)| (var, value))));
    let text = |call: &Call| ground_call(problem, call);
    // What is claimed of a relation is that it is not derivable, so its steps run against the clauses.
    let is_invariant = is_horn && flaw.call.as_ref().is_none_or(|call| !call.literal.positive);
    match (&flaw.call, &flaw.fault) {
        (None, Fault::Outside(premise)) if is_invariant => {
            format!("the goal fails{values}: the invariant allows {}, from which it is reached", text(premise))
        }
        (Some(fact), Fault::Outside(premise)) if is_invariant => {
            format!(
                "a step fails{values}: the invariant allows {}, but not {}, which follows",
                text(premise),
                text(fact)
            )
        }
        (Some(fact), Fault::Condition(_)) if is_invariant => {
            format!("the start fails{values}: {} is derivable, but the invariant excludes it", text(fact))
        }
        (None, Fault::Outside(callee) | Fault::Measure(callee, _)) => {
            format!("the start fails{values}: the query needs {}, which is in no region", text(callee))
        }
        (None, Fault::Condition(place)) => {
            let place = place.as_ref().map_or("the query".into(), text);
            format!("the start fails{values}: a condition of {place} is not met")
        }
        (Some(caller), Fault::Outside(callee)) => {
            format!("a step fails{values}: {} needs {}, which is in no region", text(caller), text(callee))
        }
        (Some(caller), Fault::Condition(place)) => {
            let place = place.as_ref().filter(|place| *place != caller).map_or("its body".into(), text);
            format!("a step fails{values}: {} is in the region, but a condition of {place} is not met", text(caller))
        }
        (Some(caller), Fault::Measure(callee, [before, after])) => {
            let change = match before.is_empty() && after.is_empty() {
                true => "there is no measure to drop".into(),
                false => format!("the measure goes from {} to {}", measure(before), measure(after)),
            };
            format!("the measure fails{values}: {} calls {}, and {change}", text(caller), text(callee))
        }
    }
}

fn measure(components: &[Term]) -> String {
    let text = listed(components, &mut Names::default());
    if components.len() == 1 { text } else { format!("({text})") }
}
