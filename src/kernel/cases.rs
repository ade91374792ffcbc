//! Has a quantified obligation decided case by case, where it is too hard as a whole.
//!
//! `a or (b and c)` is valid just if `a or b` and `a or c` are. So a step is taken action by action, and then conjunct
//! by conjunct of the invariant.

use super::sums::LAST_ATTEMPT;
use super::{Kind, Link, Map, Op, Term};
use crate::syntax::deep;
use std::collections::VecDeque;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

/// For a case at first. It cannot change which answer comes.
const FIRST_TURN: Duration = Duration::from_millis(100);
/// What a query costs at least. A formula gets no longer than its cases would take.
const LEAST_QUERY: Duration = Duration::from_millis(2);
/// The facts about a sum are quadratic in the indices that are written, so a case with more is taken path by path.
const MOST_STORES: usize = 3;
const MOST_ENTRIES: usize = 2000;

/// The scripts that some links have begun, each with whether it was `unsat`, so that two checks of one witness divide the work.
#[derive(Clone, Default)]
pub struct Casebook(Arc<Mutex<Map<String, bool>>>);

impl Casebook {
    /// Notes that the script is begun, or refuted. Tells which was known before.
    fn note(&self, script: &str, is_refuted: bool) -> Option<bool> {
        let mut entries = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if entries.len() >= MOST_ENTRIES {
            entries.clear();
        }
        let known = entries.get(script).copied();
        entries.insert(script.to_owned(), is_refuted || known == Some(true));
        known
    }
}

/// Whether the formula's negation has a model. `None` if the solver gives up.
pub(super) fn is_refutable(
    formula: &Term,
    denial: impl Fn(&Term, usize) -> String,
    link: &mut Link,
) -> Result<Option<bool>, String> {
    let mut pending = VecDeque::from([(formula.clone(), FIRST_TURN, 0)]);
    while let Some((case, turn, attempt)) = pending.pop_front() {
        let parts = if case.has_sums() && case.count(is_store) > MOST_STORES { case.paths() } else { case.cases() };
        // The facts about sums are many. They are put off unless the conclusion has a sum, and then told to single cases.
        let attempt = attempt.max(usize::from(case.children().iter().skip(1).any(Term::has_sums)));
        if attempt > 0 && parts.len() > 1 {
            pending.extend(parts.into_iter().map(|part| (part, turn, 0)));
            continue;
        }
        let script = denial(&case, attempt);
        let limit = if parts.len() > 1 { LEAST_QUERY.saturating_mul(parts.len() as u32) } else { turn };
        let answer = match link.casebook.note(&script, false) {
            Some(true) => continue,
            Some(false) if turn == FIRST_TURN => Err(Silence::OutOfTime),
            _ => link.is_satisfiable_within(&script, limit, parts.len() > 1)?,
        };
        match answer {
            Ok(false) => _ = link.casebook.note(&script, true),
            _ if case.has_sums() && attempt < LAST_ATTEMPT => pending.push_back((case, turn, attempt + 1)),
            Ok(true) => return Ok(Some(true)),
            Err(_) if parts.len() > 1 => pending.extend(parts.into_iter().map(|part| (part, turn, 0))),
            Err(Silence::OutOfTime) => pending.push_back((case, turn.saturating_mul(2), 0)),
            Err(Silence::GaveUp) => return Ok(None),
        }
    }
    Ok(Some(false))
}

/// Why the solver has no answer.
pub(super) enum Silence {
    OutOfTime,
    GaveUp,
}

fn is_store(term: &Term) -> bool {
    matches!(term.kind(), Kind::Apply(Op::Store, _))
}

impl Term {
    /// Formulas that are all valid just if this one is. The conclusion of an obligation is its last disjunct.
    pub fn cases(&self) -> Vec<Term> {
        self.split(false)
    }

    /// The same by any disjunct that writes to arrays, if the conclusion has no cases.
    fn paths(&self) -> Vec<Term> {
        Some(self.cases()).filter(|cases| cases.len() > 1).unwrap_or_else(|| self.split(true))
    }

    fn split(&self, by_stores: bool) -> Vec<Term> {
        let cases = deep(|| match self.kind() {
            Kind::Apply(Op::And, parts) if !by_stores || self.count(is_store) > 0 => {
                let is_nested = |part: &Term| matches!(part.kind(), Kind::Apply(Op::And, _));
                Some(
                    parts
                        .iter()
                        .flat_map(|part| if is_nested(part) { part.cases() } else { vec![part.clone()] })
                        .collect(),
                )
            }
            Kind::Apply(Op::Or, parts) => {
                (0..parts.len()).rev().take(if by_stores { parts.len() } else { 1 }).find_map(|at| {
                    let with_others = |case: Term| Term::of(Op::Or, [&parts[..at], &[case], &parts[at + 1..]].concat());
                    let cases = parts[at].split(by_stores);
                    (cases.len() > 1).then(|| cases.into_iter().map(with_others).collect())
                })
            }
            _ => None,
        });
        cases.unwrap_or_else(|| vec![self.clone()])
    }
}
