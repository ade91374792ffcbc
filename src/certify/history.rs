//! Chooses ghosts that remember the last calls, as the regions of k-induction have them.
//!
//! Their names tell what they stand for. `x@n` is the parameter `x` as it was n calls ago, and `y@sn` the value that
//! the opponent gave to its variable `y` in that call. So each call passes on its own, a step older.

use crate::kernel::{Choice, Claim, Obligation, Point, Problem, Rules, Subject, Term, Witness};
use crate::logic::{default_value, raise};

/// `None` unless the witness has such ghosts, and the obligation no other choice.
pub(super) fn choices(problem: &Problem, rules: &Rules, witness: &Witness, subject: Subject) -> Option<Vec<Choice>> {
    let mut ghosts = witness.claims.iter().flat_map(|claim| &claim.ghosts).peekable();
    if ghosts.peek().is_none() || ghosts.any(|ghost| age_of(ghost).is_none()) {
        return None;
    }
    let (obligation, root) = Obligation::start(rules, subject);
    let caller: Option<&Claim> = if let Subject::Claim(index) = subject { Some(&witness.claims[index]) } else { None };
    // The caller's parameters and ghosts are numbered first, and the opponent's variables after them.
    let own = caller.map_or(0, |claim| claim.params.len() + claim.ghosts.len());
    let mut choices = Vec::new();
    for point in root.points {
        let Point::Call(literal, _) = obligation.point(point) else { return None };
        let known = Vec::from_iter(obligation.origins_before(point).iter().zip(&root.arbitrary));
        let constants = Vec::from_iter(problem.constants.iter().map(|constant| (constant, constant)));
        let (remembered, picked) = (&[&known[..own], &constants].concat(), &known[own..]);
        let source = |ghost: &Term| {
            let (name, candidates) = match age_of(ghost).expect("tested above") {
                (name, false, 1) => (name.to_owned(), &remembered[..]),
                (name, true, 1) => (name.to_owned(), picked),
                (name, is_pick, age) => {
                    (format!("{name}@{}{}", if is_pick { "s" } else { "" }, age - 1), &remembered[..])
                }
            };
            let found = candidates.iter().rfind(|(origin, _)| origin.name() == name && origin.sort() == ghost.sort());
            found.map_or_else(|| raise(&default_value(ghost.sort())), |(_, var)| (*var).clone())
        };
        for &claim in rules.claims_of(*literal) {
            choices.push(Choice {
                point,
                claim: Some(claim),
                terms: witness.claims[claim].ghosts.iter().map(source).collect(),
            });
        }
    }
    Some(choices)
}

/// The name that a ghost stands for, whether that is the opponent's variable, and how many calls ago.
fn age_of(ghost: &Term) -> Option<(&str, bool, usize)> {
    let (name, suffix) = ghost.name().rsplit_once('@')?;
    let age = suffix.trim_start_matches('s').parse().ok().filter(|&age| age > 0)?;
    Some((name, suffix.starts_with('s'), age))
}
