//! The derivation in a witness whose arrays are closed forms, and so cannot be played at values.
//!
//! Its claims list the facts in order. Those with a ghost give one fact for each turn of a loop.

use super::repeated::{Instance, Repeated, in_turn};
use super::{Call, Inference};
use crate::kernel::{Claim, Witness};
use crate::logic::{
    Expander, Kind, Lowering, Map, Num, Op, Operator, Rewrite, Set, Substitution, Term, solve_equalities,
};

/// With more facts, arrays are not written cell by cell, which would be quadratic. `protocol-spec.md` promises this number.
pub(super) const MOST_TABULATED: usize = 400;

/// A claim as a fact, over its turn if it has one.
struct Fact {
    call: Call,
    /// The variable, and how many turns there are.
    turns: Option<(Term, Term)>,
}

fn fact(claim: &Claim<Term>) -> Option<Fact> {
    let (values, bounds) = solve_equalities(&Set::from_iter(claim.params.iter().cloned()), claim.region.conjuncts());
    let args = claim.params.iter().map(|param| values.get(param).cloned()).collect::<Option<_>>()?;
    let count = |turn: &Term| {
        bounds.iter().find_map(|bound| match bound.kind() {
            Kind::Atom(_, sum) if sum.weight(turn).is_negative() => {
                Some(&sum.solved_for(turn).into_term() + &Term::int(1))
            }
            _ => None,
        })
    };
    let turns = match &claim.ghosts[..] {
        [] => None,
        [turn] => Some((turn.clone(), count(turn)?)),
        _ => return None,
    };
    Some(Fact { call: Call { literal: claim.literal, args }, turns })
}

/// In no order. A stretch runs from its conclusion to its premise. `None` if the witness has another shape.
pub(super) fn inferences(witness: &Witness) -> Option<Vec<Repeated<Inference>>> {
    let mut lowering = Lowering::default();
    let facts = witness.claims.iter().map(|claim| fact(&lowering.claim(claim))).collect::<Option<Vec<_>>>()?;
    let (mut items, mut premises) = (Vec::new(), Vec::new());
    for group in facts.chunk_by(|one, other| one.turns.is_some() && one.turns == other.turns) {
        let calls = Vec::from_iter(group.iter().map(|fact| fact.call.clone()));
        let Some((turn, count)) = &group[0].turns else {
            items.extend(chain(&mut premises, calls));
            continue;
        };
        let at = |number: Term| Vec::from_iter(calls.iter().map(|call| in_turn(call, turn, number.clone())));
        // The first turn starts from a fact that is written in another way.
        items.extend(chain(&mut premises, at(Term::int(0))));
        let body = chain(&mut Vec::from_iter(calls.last().cloned()), at(turn + &Term::int(1)));
        let count = count - &Term::int(1);
        premises = Vec::from_iter(at(count.clone()).pop());
        items.push(Repeated::Stretch { turn: turn.clone(), count, body }.reversed());
    }
    items.push(Repeated::Once(Inference { conclusion: None, premises }));
    Some(items)
}

/// Each fact from the one before. The last becomes the premise.
fn chain(premises: &mut Vec<Call>, facts: Vec<Call>) -> Vec<Repeated<Inference>> {
    let step =
        |fact: Call| Inference { premises: std::mem::replace(premises, vec![fact.clone()]), conclusion: Some(fact) };
    facts.into_iter().map(step).map(Repeated::Once).collect()
}

impl Instance for Call {
    fn at(&self, substitution: &mut Substitution) -> Call {
        self.substituted(substitution)
    }
}

/// The ground inferences with each array as a value. `None` if one has too many cells.
pub(super) fn tabulated(inferences: &[Inference]) -> Option<Vec<Inference>> {
    let mut tables = Map::default();
    let mut call = |call: &Call| {
        let args = call.args.iter().map(|arg| value_of(arg, &mut tables)).collect::<Option<_>>()?;
        Some(Call { literal: call.literal, args })
    };
    let inference = |Inference { conclusion, premises }: &Inference| {
        let conclusion = if let Some(own) = conclusion { Some(call(own)?) } else { None };
        Some(Inference { conclusion, premises: premises.iter().map(&mut call).collect::<Option<_>>()? })
    };
    inferences.iter().map(inference).collect()
}

fn value_of(term: &Term, done: &mut Map<Term, Term>) -> Option<Term> {
    if let Some(known) = done.get(term).or(term.is_value().then_some(term)) {
        return Some(known.clone());
    }
    let parts = term.try_map_children(|part| value_of(part, done).ok_or(())).ok()?;
    let value = if matches!(parts.as_theory(), Some((Op::Lambda(_), _))) { table(&parts)? } else { parts };
    done.insert(term.clone(), value.clone());
    Some(value)
}

/// The closed form differs from the array that it fills only between the bounds that it compares its index with.
fn table(closed_form: &Term) -> Option<Term> {
    let index = Term::var("index", closed_form.sort().arguments()[0]);
    let element = closed_form.select(&index);
    let (mut untouched, mut bounds) = (&element, Vec::new());
    while let Kind::Ite(is_written, _, otherwise) = untouched.kind() {
        bounds.extend(is_written.conjuncts().iter().filter_map(|bound| boundary(bound, &index)));
        untouched = otherwise;
    }
    let base = match untouched.as_theory() {
        Some((Op::Select, [base, _])) => base.clone(),
        _ => Term::theory(Op::Constant(closed_form.sort()), vec![Some(untouched.clone()).filter(Term::is_value)?]),
    };
    let (first, last) = (bounds.iter().min().copied().unwrap_or(0), bounds.iter().max().copied().unwrap_or(0));
    let cell = |at: i64| {
        (
            Term::int(at),
            Expander::default().rewrite(&element.substitute(std::slice::from_ref(&index), &[Term::int(at)])),
        )
    };
    (last.checked_sub(first)? <= 16 * MOST_TABULATED as i64).then(|| base.store_all((first..=last).map(cell)))
}

/// Where a comparison of the index, or of its quotient by a stride, is about to change.
fn boundary(comparison: &Term, index: &Term) -> Option<i64> {
    let Kind::Atom(_, sum) = comparison.kind() else { return None };
    let [(part, _)] = sum.parts() else { return None };
    let value = sum.solved_for(part).into_term();
    match part.as_application() {
        _ if part == index => value.as_num().map(Num::floor)?.to_i64(),
        Some((Operator::Div, [distance, stride])) => boundary(&distance.at_least(&(&value * stride)), index),
        _ => None,
    }
}
