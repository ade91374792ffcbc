//! Features that tie a number or a flag to the processes: that some process owns it, or that it counts them.

use super::{Feature, Maker, tests};
use crate::base::Halt;
use crate::formats::terms::{indicator, sum_of};
use crate::kernel::{Kind, Op, Quantifier, Term};
use crate::model::first_order::{Domain, DomainId, Protocol, Role, Symbol};
use std::slice::from_ref;

/// That a cell of one process has, or has not, some truth value or constructor.
struct Mark {
    process: Term,
    domain: DomainId,
    formula: Term,
}

impl Maker<'_> {
    fn marks(&self, protocol: &Protocol) -> Vec<Mark> {
        let marks = |Feature { params, formula, domains, .. }: &Feature| {
            let subject =
                if let Kind::Apply(Op::Equal | Op::Test(_), sides) = formula.kind() { &sides[0] } else { formula };
            let is_alone = formula == subject || formula.children()[1..].iter().all(|other| !other.has_variables());
            let is_mark =
                is_alone && !subject.sort().is_numeric() && protocol.variables.contains(subject.as_selection().0);
            let mark = |holds| Mark { process: params[0].clone(), domain: domains[0], formula: formula.signed(holds) };
            if is_mark && params.len() == 1 { vec![mark(true), mark(false)] } else { Vec::new() }
        };
        self.features.iter().flat_map(marks).collect()
    }

    /// That some process has a mark; and that one which has it has some value in a cell, which may be any number.
    pub(super) fn add_owners(&mut self, protocol: &Protocol) -> Result<(), Halt> {
        let (marks, signature) = (self.marks(protocol), self.signature());
        let is_owned = |own: &&Symbol| {
            matches!(signature.domain(own.value), Domain::Numbers(_) | Domain::Elements(_)) && own.role == Role::State
        };
        let tables = signature.symbols.iter().filter(|own| own.indices.len() == 1).filter(is_owned);
        let tables =
            Vec::from_iter(tables.map(|own| (own.cell(), signature.class(own.indices[0]), signature.class(own.value))));
        for Mark { process, formula, .. } in &marks {
            self.add(&[], Term::bind(Quantifier::Exists, vec![process.clone()], formula.clone()), true)?;
        }
        for ((index, cell, _), processes, values) in tables {
            let value = Term::var("n", cell.sort());
            self.compiler.bind_within(&value, values)?;
            self.variable_domains.insert(values);
            let scalars = Vec::from_iter(
                self.operands(values)?.into_iter().filter(|own| own.params.is_empty()).map(|own| own.term),
            );
            let kind = self.signature().domain(values).clone();
            let compared = scalars
                .iter()
                .flat_map(|scalar| [[scalar, &value], [&value, scalar]])
                .filter(|_| value.sort().is_numeric());
            for atom in
                compared.map(|sides| Term::of(Op::Less, sides.map(Term::clone))).chain(tests(&kind, &value, true, &[]))
            {
                self.add(from_ref(&value), atom, false)?;
            }
            let own_marks = marks.iter().filter(|mark| mark.domain == processes);
            for mark in [None]
                .into_iter()
                .chain(own_marks.map(|mark| Some(mark.formula.substitute(from_ref(&mark.process), &index))))
            {
                for owned in scalars.iter().chain([&value]) {
                    let owns = mark.iter().cloned().chain([Term::of(Op::Equal, [cell.clone(), owned.clone()])]);
                    self.add(
                        from_ref(&value),
                        Term::bind(Quantifier::Exists, index.clone(), Term::of(Op::And, owns)),
                        true,
                    )?;
                }
            }
        }
        Ok(())
    }

    /// That a counter has moved from its first value, up or down, by the number of processes with some mark. Where the
    /// problem itself counts, also that those are a majority.
    pub(super) fn add_counters(&mut self, protocol: &Protocol, initial: &[Term]) {
        let (ranges, signature) = (self.compiler.ranges(protocol), self.signature());
        // A number that processes keep copies of is a ticket or a clock.
        let is_copied = |value| {
            signature
                .symbols
                .iter()
                .any(|own| !own.indices.is_empty() && signature.class(own.value) == signature.class(value))
        };
        let is_counted = |value| {
            matches!(signature.domain(value), Domain::Numbers(numbers) if numbers.are_counted) && !is_copied(value)
        };
        let counters = signature
            .symbols
            .iter()
            .filter(|own| own.role == Role::State && own.path.is_empty() && is_counted(own.value));
        let first_value = |counter: &Term| {
            let equalities = initial
                .iter()
                .filter(|own| matches!(own.kind(), Kind::Apply(Op::Equal, sides) if sides.contains(counter)));
            let is_fixed = |value: &&Term| Term::free_vars([*value]).iter().all(|var| protocol.constants.contains(var));
            equalities.flat_map(Term::children).find(is_fixed).cloned()
        };
        let counters =
            Vec::from_iter(counters.filter_map(|own| Some((own.variable.clone(), first_value(&own.variable)?))));
        let has_sums = protocol.moves.iter().flat_map(|own| &own.guards).chain(&protocol.safety).any(Term::has_sums);
        for Mark { process, domain, formula } in self.marks(protocol) {
            let bounds = if process.sort().is_finite() {
                Some(Vec::new())
            } else {
                ranges.get(&domain).map(|range| range.bounds().into())
            };
            let index = process.fresh_copy();
            let marked = indicator(formula.substitute(from_ref(&process), from_ref(&index)));
            let whole = bounds.as_ref().and_then(|bounds| sum_of(&index, bounds, &Term::int(1)));
            let Some(count) = bounds.and_then(|bounds| sum_of(&index, &bounds, &marked)).filter(Term::has_sums) else {
                continue;
            };
            if let Some(whole) = whole.filter(|_| has_sums) {
                let _ = self.add(
                    &[],
                    Term::of(Op::Greater, [Term::of(Op::Multiply, [Term::int(2), count.clone()]), whole]),
                    false,
                );
            }
            for ((counter, first), op) in
                counters.iter().flat_map(|counter| [(counter, Op::Add), (counter, Op::Subtract)])
            {
                let _ = self.add(
                    &[],
                    Term::of(Op::Equal, [counter.clone(), Term::of(op, [first.clone(), count.clone()])]),
                    true,
                );
            }
        }
    }
}
