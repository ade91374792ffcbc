//! Features that tie a number or a flag to the processes: that some process owns it, or that it counts them.

use super::{Feature, Maker};
use crate::formats::terms::{indicator, sum_of};
use crate::kernel::{Kind, Op, Quantifier, Sort, Term};
use crate::model::first_order::{Domain, DomainId, Protocol, Role};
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
            let subject = if let Kind::Apply(Op::Equal | Op::Test(_), sides) = formula.kind() { &sides[0] } else { formula };
            let is_alone = formula == subject || formula.children()[1..].iter().all(|other| !other.has_variables());
            let is_mark = is_alone && !subject.sort().is_numeric() && protocol.variables.contains(subject.as_selection().0);
            let mark = |holds| Mark { process: params[0].clone(), domain: domains[0], formula: formula.signed(holds) };
            if is_mark && params.len() == 1 { vec![mark(true), mark(false)] } else { Vec::new() }
        };
        self.features.iter().flat_map(marks).collect()
    }

    /// That some process has a mark, and that one which has it also has some number.
    pub(super) fn add_owners(&mut self, protocol: &Protocol) {
        let mut owned = Vec::new();
        for Mark { process, domain, formula } in self.marks(protocol) {
            let some = |body| Term::bind(Quantifier::Exists, vec![process.clone()], body);
            owned.push((Vec::new(), some(formula.clone())));
            for feature in &self.features {
                let Kind::Apply(Op::Equal, sides) = feature.formula.kind() else { continue };
                let is_of_values = sides[0].sort() != Sort::Bool && sides[0].sort().as_datatype().is_none() && sides[1].has_variables();
                for place in (0..feature.params.len()).filter(|&place| is_of_values && feature.params.len() <= 2 && feature.domains[place] == domain) {
                    let mut args = Vec::from_iter(feature.params.iter().map(Term::fresh_copy));
                    args[place] = process.clone();
                    let has_number = feature.formula.substitute(&feature.params, &args);
                    args.remove(place);
                    owned.extend((!has_number.children().contains(&process)).then(|| (args, some(Term::of(Op::And, [formula.clone(), has_number])))));
                }
            }
        }
        for (params, formula) in owned {
            // What cannot be compiled is no feature.
            let _ = self.add(&params, formula, true);
        }
    }

    /// That a counter has moved from its first value, up or down, by the number of processes with some mark.
    pub(super) fn add_counters(&mut self, protocol: &Protocol, initial: &[Term]) {
        let (ranges, signature) = (self.compiler.ranges(protocol), self.signature());
        let is_counted = |value| matches!(signature.domain(value), Domain::Numbers(numbers) if numbers.are_counted);
        let counters = signature.symbols.iter().filter(|own| own.role == Role::State && own.path.is_empty() && is_counted(own.value));
        let first_value = |counter: &Term| {
            let equalities = initial.iter().filter(|own| matches!(own.kind(), Kind::Apply(Op::Equal, sides) if sides.contains(counter)));
            let is_fixed = |value: &&Term| Term::free_vars([*value]).iter().all(|var| protocol.constants.contains(var));
            equalities.flat_map(Term::children).find(is_fixed).cloned()
        };
        let counters = Vec::from_iter(counters.filter_map(|own| Some((own.variable.clone(), first_value(&own.variable)?))));
        for Mark { process, domain, formula } in self.marks(protocol) {
            let bounds = if process.sort().is_finite() { Some(Vec::new()) } else { ranges.get(&domain).map(|range| range.bounds().into()) };
            let index = process.fresh_copy();
            let marked = indicator(formula.substitute(from_ref(&process), from_ref(&index)));
            let Some(count) = bounds.and_then(|bounds| sum_of(&index, &bounds, &marked)).filter(Term::has_sums) else { continue };
            for ((counter, first), op) in counters.iter().flat_map(|counter| [(counter, Op::Add), (counter, Op::Subtract)]) {
                let _ = self.add(&[], Term::of(Op::Equal, [counter.clone(), Term::of(op, [first.clone(), count.clone()])]), true);
            }
        }
    }
}
