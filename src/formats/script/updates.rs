//! The updates of an action: of whole variables, and of single cells.

use crate::formats::temporal::System;
use crate::formats::terms::{Scope, constant_value, stored};
use crate::kernel::{Kind, Num, Op, Term};
use crate::syntax::{Error, Sexpr, deep};

/// A variable by its position, or one of its cells.
struct Target {
    variable: usize,
    indices: Vec<Term>,
}

/// The next value of each of the system's variables. All updates read the old state.
pub(super) fn updates<'a>(
    system: &System,
    guard: &Term,
    entries: &'a Sexpr,
    scope: &mut Scope<'a>,
) -> Result<Vec<Term>, Error> {
    let (mut updates, mut written) = (system.variables.clone(), vec![Vec::<Vec<Term>>::new(); system.variables.len()]);
    for entry in entries.expect_list("a list of (variable term)")? {
        let Some([place, value]) = entry.list() else { return Err(entry.expected("(variable term)")) };
        let Target { variable, indices } = target(system, place, entry, scope)?;
        let name = system.variables[variable].name();
        match written[variable].iter().find(|earlier| may_overlap(earlier, &indices, guard)) {
            Some(earlier) if earlier.is_empty() || indices.is_empty() || *earlier == indices => {
                return Err(entry.error(format!("{name} is updated twice")));
            }
            Some(_) => {
                return Err(entry.error(format!(
                    "two updates may write one cell of {name}; say in the guard that their indices are distinct"
                )));
            }
            None => {}
        }
        let term = scope.term_of(value, system.variables[variable].selected(&indices).sort())?;
        if term.has_calls() {
            return Err(
                value.error("an update cannot call a predicate; give the action a parameter, and test it in the guard")
            );
        }
        updates[variable] = stored(&updates[variable], &indices, term);
        written[variable].push(indices);
    }
    Ok(updates)
}

fn target<'a>(system: &System, place: &'a Sexpr, entry: &Sexpr, scope: &mut Scope<'a>) -> Result<Target, Error> {
    let (mut root, mut written_indices) = (place, Vec::new());
    while let Some(("select", [array, index])) = root.application() {
        written_indices.insert(0, index);
        root = array;
    }
    let name = root.symbol().ok_or_else(|| entry.expected("(variable term) or ((select variable index) term)"))?;
    let Some(variable) = system.variables.iter().position(|var| var.name() == name) else {
        let error = entry.error(format!("{name} is no variable of {}", system.name));
        return Err(error.suggest(name, system.variables.iter().map(Term::name)));
    };
    let sorts = system.variables[variable].sort().curried().0;
    if written_indices.len() > sorts.len() {
        return Err(
            place.error(format!("{name} is of sort {}, so it has no such cell", system.variables[variable].sort()))
        );
    }
    let mut indices = Vec::new();
    for (index, sort) in written_indices.into_iter().zip(sorts) {
        let term = Some(scope.term_of(index, sort)?).filter(|term| !term.has_calls());
        indices.push(term.ok_or_else(|| index.error("an index cannot call a predicate"))?);
    }
    Ok(Target { variable, indices })
}

/// Unless some pair of indices plainly differs, or the guard says so in one of its conjuncts.
fn may_overlap(ones: &[Term], others: &[Term], guard: &Term) -> bool {
    !ones.iter().zip(others).any(|(one, other)| plainly_differ(one, other) || is_said_to_differ(one, other, guard))
}

fn plainly_differ(one: &Term, other: &Term) -> bool {
    match (one.kind(), other.kind()) {
        (Kind::Bool(_), Kind::Bool(_)) | (Kind::Number(..), Kind::Number(..)) => one != other,
        (Kind::Apply(Op::Construct(own), _), Kind::Apply(Op::Construct(theirs), _)) => own != theirs,
        _ => {
            let [(base, offset), (other_base, other_offset)] = [one, other].map(with_offset);
            base == other_base && offset != other_offset
        }
    }
}

/// The term as some base plus a number.
fn with_offset(term: &Term) -> (Option<&Term>, Num) {
    let shifted = |base, offset: &Term, sign: i64| Some((Some(base), constant_value(offset)? * Num::from(sign)));
    let split = match (term.kind(), term.children()) {
        (Kind::Apply(Op::Add, _), [left, right]) => shifted(left, right, 1).or_else(|| shifted(right, left, 1)),
        (Kind::Apply(Op::Subtract, _), [left, right]) => shifted(left, right, -1),
        _ => None,
    };
    constant_value(term).map(|value| (None, value)).or(split).unwrap_or((Some(term), Num::ZERO))
}

fn is_said_to_differ(one: &Term, other: &Term, guard: &Term) -> bool {
    let relates_both = |args: &[Term]| one != other && args.contains(one) && args.contains(other);
    match guard.kind() {
        Kind::Apply(Op::And, parts) => parts.iter().any(|part| deep(|| is_said_to_differ(one, other, part))),
        Kind::Apply(Op::Distinct | Op::Less | Op::Greater, args) => relates_both(args),
        Kind::Apply(Op::Not, inner) => {
            matches!(inner[0].kind(), Kind::Apply(Op::Equal, sides) if sides.len() == 2 && relates_both(sides))
        }
        _ => false,
    }
}
