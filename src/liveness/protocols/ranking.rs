//! A ranking as terms: the measure that it gives, and the safety property that it rests on.

use super::extremes;
use crate::formats::Names;
use crate::kernel::{Op, Quantifier, Sort, Term, Witness};
use crate::model::first_order::{Move, Protocol, Watch, WatchedStep, folded};
use std::slice::from_ref;

pub(super) struct Ranking {
    pub components: Vec<Term>,
    /// Each is the number of a justice condition, and a formula that says which of its values are helpful.
    pub helpers: Vec<(usize, Term)>,
    /// Present if some value is helpful wherever the watch goes on, with the formula for that.
    pub always_helped: Option<Term>,
    /// The variable that a violation sets.
    flag: Term,
}

impl Default for Ranking {
    fn default() -> Ranking {
        Ranking::new(Vec::new(), Vec::new())
    }
}

impl Ranking {
    pub fn new(components: Vec<Term>, helpers: Vec<(usize, Term)>) -> Ranking {
        Ranking { components, helpers, always_helped: None, flag: Term::var("violated", Sort::Bool) }
    }

    pub fn text(&self) -> String {
        let text = |term: &Term| term.to_smtlib(&mut Names::default());
        let mut helpers =
            Vec::from_iter(self.helpers.iter().map(|(justice, helps)| format!("{} for {justice}", text(helps))));
        helpers.sort();
        let always = if self.always_helped.is_some() { "always " } else { "" };
        format!(
            "{}; {always}helpful are {}",
            Vec::from_iter(self.components.iter().map(text)).join(", "),
            helpers.join(", ")
        )
    }

    /// For each helper, that some helpful value passes the test, which is given the number of the justice condition.
    fn some_helpful(&self, watch: &Watch, test: impl Fn(usize, &Term) -> Term) -> Vec<Term> {
        let some = |(justice, helps): &(usize, Term)| {
            let passes = folded(&Term::of(Op::And, [helps.clone(), test(*justice, helps)]));
            Term::bind(Quantifier::Exists, watch.justice[*justice].values.clone(), passes)
        };
        self.helpers.iter().map(some).collect()
    }

    fn has_helper(&self, watch: &Watch) -> Vec<Term> {
        self.some_helpful(watch, |_, _| Term::bool(true))
    }

    /// After the components comes one that is higher once the present round awaits no helpful value. So a round that ends has
    /// lowered an earlier one.
    pub fn proof(&self, lemmas: &[Term], watch: &Watch) -> Witness {
        let without_flag = |lemma: &Term| folded(&lemma.substitute(from_ref(&self.flag), &[Term::bool(false)]));
        let (lemmas, extremes) = (Vec::from_iter(lemmas.iter().map(without_flag)), extremes::mentions(watch));
        let awaits_helper =
            Term::of(Op::Or, self.some_helpful(watch, |justice, _| watch.justice[justice].is_awaited.clone()));
        let measure = |last: Term| {
            Vec::from_iter(self.components.iter().cloned().chain((!self.helpers.is_empty()).then_some(last)))
        };
        let has_passed = |needs_helper: Term| {
            Term::of(Op::Ite, [Term::of(Op::And, [needs_helper, awaits_helper.negation()]), Term::int(2), Term::int(0)])
        };
        match &self.always_helped {
            // That there is a helper is then shown once, and not again with each step.
            Some(goes_on) => {
                watch.proof(&lemmas, &measure(has_passed(goes_on.clone())), Some((&extremes, &measure(Term::int(1)))))
            }
            None => watch.proof(
                &[lemmas, extremes].concat(),
                &measure(has_passed(Term::of(Op::Or, self.has_helper(watch)))),
                None,
            ),
        }
    }

    fn is_violated_by(&self, step: &WatchedStep, watch: &Watch) -> Term {
        let after = |term: &Term| term.substitute(&watch.protocol.variables, &step.own.args);
        let loses_helper = self.some_helpful(watch, |justice, helps| {
            let ends = if after(helps) == *helps { Term::bool(false) } else { after(helps).negation() };
            Term::of(Op::Or, [step.meets[justice].clone(), ends])
        });
        let lacks_helper = Term::of(Op::Or, self.has_helper(watch)).negation();
        let exceeds = |one: &Term, other: &Term| {
            Term::of(
                Op::And,
                [
                    Term::of(Op::Greater, [one.clone(), other.clone()]),
                    Term::of(Op::AtLeast, [one.clone(), Term::int(0)]),
                ],
            )
        };
        let changed = self.components.iter().filter(|component| after(component) != **component);
        changed.rfold(Term::of(Op::Or, [lacks_helper].into_iter().chain(loses_helper)), |later, old| {
            let new = after(old);
            Term::of(Op::Or, [exceeds(&new, old), Term::of(Op::And, [exceeds(old, &new).negation(), later])])
        })
    }

    /// The protocol with a flag that must stay false, and for each step a move that sets it if the step is a violation.
    pub fn as_safety(&self, watch: &Watch) -> Protocol {
        let mut protocol = watch.protocol.clone();
        if !watch.needs_ranking {
            return protocol;
        }
        protocol.start.args.push(Term::bool(false));
        protocol.moves.iter_mut().for_each(|own| own.args.push(self.flag.clone()));
        let test = |step: &WatchedStep| Move {
            args: [&watch.protocol.variables[..], &[self.is_violated_by(step, watch)]].concat(),
            ..step.own.clone()
        };
        protocol.moves.extend(watch.steps.iter().map(test));
        protocol.moves.extend(self.always_helped.iter().map(|goes_on| Move {
            picks: Vec::new(),
            guards: vec![goes_on.clone()],
            args: [&watch.protocol.variables[..], &[Term::of(Op::Or, self.has_helper(watch)).negation()]].concat(),
        }));
        protocol.variables.push(self.flag.clone());
        protocol.safety.push(self.flag.negation());
        protocol.topics.extend(self.has_helper(watch));
        protocol
    }
}
