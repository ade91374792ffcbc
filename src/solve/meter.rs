//! Limits and counts a solver's work by its own count of resources, which does not depend on the load.

use std::time::{Duration, Instant};

use super::SolverKind;
use crate::base::{Halt, Stop, Ticks, Work, cost, spend};

/// The halt of a query that has used up its limit, and might succeed with a higher one.
pub(super) fn exhausted() -> Halt {
    Halt::Unknown("the query reached its limit".into())
}

/// The allowance of one query, from its start until it is paid for.
pub(super) struct Meter {
    kind: SolverKind,
    /// What one of the solver's resource units costs.
    price: Ticks,
    /// `None` if neither the query nor its stop has a limit.
    allowance: Option<Work>,
    /// `None` if the clock may have no say.
    started: Option<Instant>,
}

impl Meter {
    pub fn for_query(kind: SolverKind, stop: &Stop, limit: Option<Work>, deterministic: bool) -> Meter {
        let price = match kind {
            SolverKind::Z3 => cost::Z3_RESOURCE,
            SolverKind::Cvc5 => cost::CVC5_RESOURCE,
        };
        let left = stop.budget_left().map(|left| left.max(cost::SHORTEST_QUERY));
        let allowance = limit.into_iter().chain(left).min();
        Meter { kind, price, allowance, started: (!deterministic).then(Instant::now) }
    }

    pub fn for_script(stop: &Stop, deterministic: bool) -> Meter {
        Meter { price: cost::Z3_SCRIPT_RESOURCE, ..Meter::for_query(SolverKind::Z3, stop, None, deterministic) }
    }

    /// The allowance in the solver's units, unless it is more than the solver's option can hold.
    pub fn resources(&self) -> Option<u64> {
        let resources = self.allowance?.ticks().div_ceil(self.price).max(1);
        (resources <= u64::from(u32::MAX)).then_some(resources)
    }

    /// The commands to put before and after a check. The limit must not outlast the check, since
    /// z3 would apply it to `push` too.
    pub fn limiting_commands(&self) -> [String; 2] {
        let option = match self.kind {
            SolverKind::Z3 => ":rlimit",
            SolverKind::Cvc5 => ":reproducible-resource-limit",
        };
        let set = |value: u64| format!("(set-option {option} {value})");
        self.resources().map(|resources| [set(resources), set(0)]).unwrap_or_default()
    }

    /// After how long the keeper is to end the query, whatever the solver has counted.
    pub fn backstop(&self) -> Option<Duration> {
        self.started?;
        self.allowance?.max(cost::SHORTEST_QUERY).typical_time().checked_mul(cost::BACKSTOP)
    }

    /// Spends what the query cost. One that was cut off costs at least its allowance.
    pub fn pay(&self, bytes: usize, resources: u64, was_cut_off: bool) {
        let counted = cost::QUERY + bytes as Ticks * cost::BYTE + resources.saturating_mul(self.price);
        let waited = self.started.map_or(0, |started| (started.elapsed() / cost::BACKSTOP).as_nanos() as Ticks);
        // A short wait is mostly the operating system's doing.
        let waited = if waited > cost::SHORTEST_QUERY.ticks() { waited } else { 0 };
        let allowed = self.allowance.filter(|_| was_cut_off).map_or(0, Work::ticks);
        spend(counted.max(waited).max(allowed));
    }
}
