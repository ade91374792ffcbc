//! Chooses how far the sums of an invariant reach.
//!
//! A claim whose ghost bounds a sum holds for ranges of every length. A call takes it at one that has the caller's range
//! and every index of the obligation.

use crate::kernel::{Choice, Kind, Obligation, Op, Point, Rules, Set, Sort, Subject, Term, Witness};

/// Whether each ghost is such a bound, and there is one.
pub(super) fn suits(witness: &Witness) -> bool {
    let mut bounds = Set::default();
    Term::walk(witness.claims.iter().map(|claim| &claim.region), |term| {
        bounds.extend(term.as_sum().map_or(Set::default(), |(_, _, ends)| Term::free_vars(ends)));
        term.has_sums()
    });
    let mut ghosts = witness.claims.iter().flat_map(|claim| &claim.ghosts).peekable();
    ghosts.peek().is_some() && ghosts.all(|ghost| bounds.contains(ghost))
}

/// `None` if the prover has another choice to make.
pub(super) fn choices(rules: &Rules, witness: &Witness, subject: Subject) -> Option<Vec<Choice>> {
    let (obligation, root) = Obligation::start(rules, subject);
    let call = |point| match obligation.point(point) {
        Point::Call(literal, args) => Some((point, *literal, args)),
        Point::Exists(..) => None,
    };
    let calls = root.points.clone().map(call).collect::<Option<Vec<_>>>()?;
    let mut numbers = Set::default();
    Term::walk(calls.iter().flat_map(|call| call.2).chain([&root.formula]), |term| {
        if let Kind::Apply(Op::Select | Op::Store | Op::Sum, args) = term.kind() {
            numbers.extend(args.get(1).cloned().filter(|index| index.sort() == Sort::Int));
        }
        true
    });
    let reach = Term::of(Op::Add, numbers.into_iter().map(|number| Term::of(Op::Abs, [number])).chain([Term::int(1)]));
    let enter = |point: usize, claim: usize| Choice {
        point,
        claim: Some(claim),
        terms: vec![reach.clone(); witness.claims[claim].ghosts.len()],
    };
    Some(
        calls
            .iter()
            .flat_map(|&(point, literal, _)| rules.claims_of(literal).iter().map(move |&claim| enter(point, claim)))
            .collect(),
    )
}
