//! From a run in a universe to a witness that refutes the problem.

use super::Proposal;
use super::compile::System;
use super::protocol::Protocol;
use super::signature::{Access, Domain};
use super::universe::{State, Universe};
use crate::kernel::{Claim, DeclaredSort, Instance, Map, Method, Op, Problem, Sort, Term, Witness};
use std::sync::Arc;

/// The path leads from an initial state, which still has the picks of the start, to one that is not safe.
pub fn refutation(
    problem: &Arc<Problem>,
    protocol: &Protocol,
    system: &System,
    universe: &Universe,
    path: &[State],
) -> Proposal {
    let sizes = sizes(problem, universe, &path[0]);
    let instance = (!sizes.is_empty()).then(|| Instance::new(problem, sizes));
    let restated = |term: &Term| instance.as_ref().map_or(term.clone(), |instance| instance.term(term));
    let value = |variable: &Term, state: &State| {
        Table { universe, state, variable }.value(variable.sort(), restated(variable).sort(), &[], &[])
    };
    let mut witness = Witness::new(false, Method::Parity);
    for input in problem.constants.iter().chain(&problem.leading_foralls().0) {
        witness.values.insert(restated(input), value(system.start.next_values.get(input).unwrap_or(input), &path[0]));
    }
    let params = Vec::from_iter(protocol.variables.iter().map(restated));
    for (literal, (distance, state)) in protocol.literal.into_iter().cycle().zip(path.iter().rev().enumerate()) {
        let fixed = params
            .iter()
            .zip(&protocol.variables)
            .map(|(param, own)| Term::of(Op::Equal, [param.clone(), value(own, state)]));
        let (region, measure) = (Term::of(Op::And, fixed), vec![vec![Term::int(distance as i64)]]);
        witness.claims.push(Claim {
            literal: literal.complement(),
            params: params.clone(),
            ghosts: Vec::new(),
            region,
            measure,
        });
    }
    Proposal { instance, witness, patience: None }
}

/// A sort that no symbol has gets one element.
fn sizes(problem: &Problem, universe: &Universe, state: &State) -> Map<DeclaredSort, usize> {
    let mut sizes = Map::from_iter(problem.vocabulary.sorts.iter().map(|&sort| (sort, 1)));
    for domain in universe.sorts() {
        if let Domain::Elements(sort) = universe.signature.domain(domain) {
            sizes.insert(*sort, universe.elements(domain, state).len());
        }
    }
    sizes
}

/// The cells of one variable.
struct Table<'a> {
    universe: &'a Universe,
    state: &'a State,
    variable: &'a Term,
}

impl Table<'_> {
    /// What lies at the end of the path. It has the sort `written`, which in the instance is `sort`.
    fn value(&self, written: Sort, sort: Sort, path: &[Access], indices: &[i32]) -> Term {
        let (signature, extended) = (&self.universe.signature, |access| [path, &[access]].concat());
        let is_below = |symbol: &super::Symbol| symbol.variable == *self.variable && symbol.path.starts_with(path);
        // Of those below a datatype, its own comes first.
        let symbol = signature.symbols.iter().position(is_below).expect("each variable has symbols");
        if let Some((written, array)) = written.as_array().zip(sort.as_array()) {
            let element = |index| {
                self.value(written.element, array.element, &extended(Access::Index), &[indices, &[index]].concat())
            };
            let mut elements = self.universe.elements(signature.symbols[symbol].indices[indices.len()], self.state);
            let usual = element(elements.next().expect("no domain is empty"));
            let others =
                elements.map(|index| (plain(array.index, index), element(index))).filter(|(_, own)| *own != usual);
            return others.fold(Term::of(Op::Constant(sort), [usual.clone()]), |all, (index, own)| {
                Term::of(Op::Store, [all, index, own])
            });
        }
        let value = self.state[self.universe.position(symbol, indices)].into();
        let Some((written, datatype)) = written.as_datatype().zip(sort.as_datatype()) else {
            return plain(sort, value);
        };
        let [owner, made] =
            [written, datatype].map(|datatype| datatype.constructors().nth(value as usize).expect("a tag"));
        let fields = owner.field_sorts().into_iter().zip(made.field_sorts()).enumerate();
        Term::of(
            Op::Construct(made),
            fields.map(|(field, (written, sort))| {
                self.value(written, sort, &extended(Access::Field(owner, field)), indices)
            }),
        )
    }
}

fn plain(sort: Sort, value: i32) -> Term {
    match sort {
        Sort::Bool => Term::bool(value == 1),
        Sort::Datatype(datatype) => {
            Term::of(Op::Construct(datatype.constructors().nth(value as usize).expect("an element")), [])
        }
        _ => Term::number(i64::from(value).into(), sort),
    }
}
