//! When a call makes progress: by measures, or by summaries of paths.

use super::{Kind, Literal, Map, Num, Op, Quantifier, Ranking, Since, Sort, Substitution, Term};

/// The parity relation between two measures, from Kura and Unno's "Solving First-Order Fixed-Point Logics via a
/// Least-to-Greatest Transformation Based on Game Semantics".
pub(super) fn parity(before: &[Vec<Term>], after: &[Vec<Term>], priority: usize) -> Term {
    let zero = Term::int(0);
    let mut pairs = Vec::new();
    for level in 0..priority.div_ceil(2).min(before.len().max(after.len())) {
        let [old, new] = [before, after].map(|measure| measure.get(level).map_or(&[][..], Vec::as_slice));
        for index in 0..old.len().max(new.len()) {
            pairs.push((old.get(index).unwrap_or(&zero), new.get(index).unwrap_or(&zero)));
        }
    }
    // From the last component back: this one drops, or it is kept and the rest make progress.
    let mut progress = Term::bool(priority.is_multiple_of(2));
    for (old, new) in pairs.into_iter().rev() {
        let [drops, is_kept] = drops_and_is_kept(old, new);
        progress = Term::of(Op::Or, [drops, Term::of(Op::And, [is_kept, progress])]);
    }
    progress
}

fn drops_and_is_kept(old: &Term, new: &Term) -> [Term; 2] {
    // For the values of two bit-vectors this means the same as the rest, and solvers decide it far sooner.
    let word = |number: &Term| matches!(number.kind(), Kind::Apply(Op::ToNat, _)).then(|| number.children()[0].clone());
    if let Some(width) = word(old).or(word(new)).and_then(|word| word.sort().width()) {
        let at_width = |number: &Term| match number.kind() {
            Kind::Number(value, Sort::Int) if !value.is_negative() && *value < Num::power_of_two(width) => {
                Some(Term::number(value.clone(), Sort::BitVec(width)))
            }
            _ => word(number).filter(|word| word.sort() == Sort::BitVec(width)),
        };
        if let (Some(old), Some(new)) = (at_width(old), at_width(new)) {
            return [Op::BvUgt, Op::BvUge].map(|op| Term::of(op, [old.clone(), new.clone()]));
        }
    }
    let at_least = |a: &Term, b: &Term| Term::of(Op::AtLeast, [a.clone(), b.clone()]);
    let is_bottom = Term::of(Op::Less, [new.clone(), Term::int(0)]);
    let falls = at_least(old, &Term::of(Op::Add, [new.clone(), Term::int(1)]));
    let drops = Term::of(Op::And, [at_least(old, &Term::int(0)), Term::of(Op::Or, [falls, is_bottom.clone()])]);
    [drops, Term::of(Op::Or, [at_least(old, new), is_bottom])]
}

/// The summaries and rankings of a disjunctive witness.
#[derive(Default)]
pub(super) struct Summaries<'a> {
    /// By the literal that they end in, then by priority and start.
    ending_in: Map<Literal, Map<(usize, Literal), Vec<&'a Since>>>,
    rankings: Map<Literal, Vec<&'a Ranking>>,
}

impl<'a> Summaries<'a> {
    pub fn new(since: &'a [Since], rankings: &'a [Ranking]) -> Summaries<'a> {
        let mut summaries = Summaries::default();
        for summary in since {
            let by_start = summaries.ending_in.entry(summary.to).or_default();
            by_start.entry((summary.priority, summary.from)).or_default().push(summary);
        }
        for ranking in rankings {
            summaries.rankings.entry(ranking.literal).or_default().push(ranking);
        }
        summaries
    }

    /// A call of odd priority starts a summary, and every call extends those of no higher priority.
    pub fn progress(&self, caller: (Literal, &[Term]), callee: (Literal, &[Term]), priority: usize) -> Term {
        let mut demands = Vec::new();
        if priority % 2 == 1 {
            demands.push(self.holds((priority, caller.0), caller.1, callee));
        }
        for (&start, entries) in self.ending_in.get(&caller.0).into_iter().flatten() {
            if start.0 <= priority {
                let history: Vec<Term> = entries[0].history.iter().map(Term::fresh_copy).collect();
                let extends = self.holds(start, &history, caller).implies(&self.holds(start, &history, callee));
                demands.push(Term::bind(Quantifier::Forall, history, extends));
            }
        }
        Term::of(Op::And, demands)
    }

    /// That some ranking drops from the start to the end of a summary that returns to its literal.
    pub fn descends(&self, summary: &Since) -> Term {
        let drops = |ranking: &&Ranking| {
            let at = |args: &[Term]| [Substitution::new(&ranking.params, args).apply_all(&ranking.components)];
            parity(&at(&summary.history), &at(&summary.params), 1)
        };
        Term::of(Op::Or, self.rankings.get(&summary.from).into_iter().flatten().map(drops))
    }

    fn holds(&self, start: (usize, Literal), history: &[Term], (end, args): (Literal, &[Term])) -> Term {
        let entries = self.ending_in.get(&end).and_then(|by_start| by_start.get(&start));
        let values = [history, args].concat();
        let relates = |own: &&Since| own.relation.substitute(&[&own.history[..], &own.params].concat(), &values);
        Term::of(Op::Or, entries.into_iter().flatten().map(relates))
    }
}
