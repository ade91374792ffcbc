//! `get-invariant` and `--invariant`.

use super::{Answer, Response, Session};
use crate::base::Halt;
use crate::certify;
use crate::evidence::{Means, lacking};
use crate::formats::temporal::{Induction, Invariant};
use crate::formats::terms::conjunction;
use crate::formats::{Asked, Names, Notation, Question, pyv};
use crate::kernel::{Literal, Op, Problem, Quantifier, Set, Term};
use crate::model::first_order::{Protocol, conjuncts};
use crate::safety::protocols::breaks_within;
use crate::syntax::{Error, Sexpr, quote_symbol};
use std::sync::Arc;
use std::time::Duration;

/// A conjunct stays if it takes longer to show that the others can do without it.
const LONGEST_TRIAL: Duration = Duration::from_secs(2);
const SMALL_BOUNDS: [usize; 3] = [2, 3, 4];

impl Session {
    pub(super) fn invariant(&self, command: &Sexpr) -> Result<Vec<Response>, Error> {
        self.invariant_after(self.current_answer(command)?)
            .map_err(|why| command.error(format!("there is no invariant: {why}")))
    }

    /// The conjuncts that the user's own need to be inductive, and to imply the property.
    pub(super) fn invariant_after(&self, answer: &Answer) -> Result<Vec<Response>, String> {
        let question = &answer.question;
        let (Some(induction), Some(safety), Some(true)) = (&question.induction, &question.safety, answer.is_valid())
        else {
            return Err("the last check must have proved that a formula about a system's state always holds".into());
        };
        let found = self.with_means(|means| {
            let completion = Completion { session: self, induction, safety, means };
            Ok(completion.without_redundant(completion.inductive_conjuncts(answer)?))
        })?;
        match &question.notation {
            Notation::Script => Ok(commands(induction, &found).into_iter().map(Response::Expression).collect()),
            Notation::Pyv(taken) => {
                let declarations = found.iter().map(|formula| pyv::declaration(formula, taken).map(Response::Text));
                declarations
                    .collect::<Result<_, _>>()
                    .map_err(|lack| format!("the one that was found needs what a .pyv file lacks: {lack}"))
            }
        }
    }
}

pub(super) fn commands(induction: &Induction, formulas: &[Term]) -> Vec<String> {
    let mut names = Names::as_declared(&induction.base);
    induction.system.variables.iter().for_each(|variable| names.keep(variable));
    let is_free = |name: &String| induction.invariants.iter().all(|own| *own.name != **name);
    let command = |(name, formula): (String, &Term)| {
        let text = formula.with_applications(&induction.base.vocabulary.functions).to_smtlib(&mut names);
        format!("(define-invariant {} {name} {text})", quote_symbol(&induction.system.name))
    };
    (1..).map(|number| format!("inv{number}")).filter(is_free).zip(formulas).map(command).collect()
}

/// The same for conjuncts that differ only in the names of their bound variables, which a proof may have changed.
fn likeness(conjunct: &Term) -> (String, Vec<Term>) {
    (format!("{conjunct:?}"), Vec::from_iter(Term::free_vars([conjunct])))
}

fn likenesses(formula: &Term) -> Set<(String, Vec<Term>)> {
    conjuncts(formula).iter().map(likeness).collect()
}

struct Completion<'a> {
    session: &'a Session,
    induction: &'a Induction,
    safety: &'a Term,
    means: Means<'a>,
}

impl Completion<'_> {
    /// Those of the answer's own proof will do, unless the user's need more than the property does.
    fn inductive_conjuncts(&self, answer: &Answer) -> Result<Vec<Term>, Halt> {
        if let Some(own) = self.conjuncts_in(answer).filter(|own| self.suffice(own, Duration::MAX)) {
            return Ok(own);
        }
        let all = conjunction([self.safety, &self.induction.conjunction()]);
        let answer = self.find(Question::about_invariant(self.induction.clone(), all), Duration::MAX);
        if answer.is_valid() == Some(false) {
            return Err(lacking("one of the invariants that the system has does not hold"));
        }
        let found = self.conjuncts_in(&answer).filter(|found| self.suffice(found, Duration::MAX));
        self.means.stop.check().and(found.ok_or_else(|| lacking("none was found that is inductive")))
    }

    /// Of the region in which the witness keeps the property, those that the user has not written.
    fn conjuncts_in(&self, answer: &Answer) -> Option<Vec<Term>> {
        let verdict = self.means.playable(answer.verdict.as_ref().ok().filter(|verdict| verdict.is_valid())?).ok()?;
        let literal = Literal { pred: answer.question.translation.as_ref()?.invariant?, positive: true };
        let Induction { system, base, invariants } = self.induction;
        let claims =
            verdict.witness().claims.iter().filter(|claim| claim.literal == literal && !claim.region.is_false());
        let regions = claims.map(|claim| {
            Term::bind(Quantifier::Exists, claim.ghosts.clone(), claim.region.clone())
                .substitute(&claim.params, &system.variables)
        });
        let written = base.assumptions.iter().chain(invariants.iter().map(|invariant| &invariant.formula));
        let written = likenesses(&conjunction(written));
        // The variables of a `forall` around the property are constants to its proof.
        let closed = |conjunct: Term| {
            let mut rigid = Term::free_vars([&conjunct]);
            rigid.retain(|var| !base.constants.contains(var) && !system.variables.contains(var));
            Term::bind(Quantifier::Forall, Vec::from_iter(rigid), conjunct)
        };
        Some(
            conjuncts(&Term::of(Op::Or, regions))
                .into_iter()
                .filter(|own| !written.contains(&likeness(own)))
                .map(closed)
                .collect(),
        )
    }

    /// The largest are tried first. Without one, another may be needed no more.
    fn without_redundant(&self, mut kept: Vec<Term>) -> Vec<Term> {
        let mut is_stale = true;
        while std::mem::take(&mut is_stale) {
            let mut order = kept.clone();
            order.sort_by_key(|conjunct| std::cmp::Reverse(conjunct.size()));
            for spare in order {
                let others = Vec::from_iter(kept.iter().filter(|own| **own != spare).cloned());
                let limit = self.means.stop.remaining().map_or(LONGEST_TRIAL, |left| LONGEST_TRIAL.min(left / 2));
                if limit > LONGEST_TRIAL / 8 && !self.fail_when_small(&others, limit) && self.suffice(&others, limit) {
                    (kept, is_stale) = (others, true);
                }
            }
        }
        kept
    }

    /// The system, with these and all the user's conjuncts as its property. `None` unless one has a quantifier.
    fn as_protocol(&self, conjuncts: &[Term]) -> Option<(Arc<Problem>, Protocol)> {
        let all = conjunction([&self.induction.conjunction()].into_iter().chain(conjuncts));
        let problem =
            Question::about_invariant(self.induction.clone(), Some(all).filter(Term::has_quantifiers)?).problem;
        Some((problem.clone(), Protocol::of(&problem).filter(|protocol| protocol.literal.is_some())?))
    }

    /// A solver is slow to find a counterexample to a quantified invariant.
    fn fail_when_small(&self, conjuncts: &[Term], limit: Duration) -> bool {
        let Some((_, protocol)) = self.as_protocol(conjuncts) else { return false };
        let (invariant, stop) = (conjunction(&protocol.safety), self.means.stop.within(limit / 8));
        SMALL_BOUNDS.into_iter().any(|bound| breaks_within(&protocol, &invariant, bound, &stop) == Ok(true))
    }

    fn suffice(&self, conjuncts: &[Term], limit: Duration) -> bool {
        let mut all = self.induction.clone();
        all.invariants.extend(conjuncts.iter().map(|formula| Invariant { name: "".into(), formula: formula.clone() }));
        let holds = |problem| self.find(Question::new(problem, Asked::Validity), limit).is_valid() == Some(true);
        let Some((problem, protocol)) = self.as_protocol(conjuncts) else {
            return holds(all.problem_keeping(&all.conjunction(), self.safety));
        };
        let stated = likenesses(&all.conjunction());
        (likenesses(self.safety).is_subset(&stated) || holds(all.problem_keeping(&Term::bool(true), self.safety)))
            && certify::check(&problem, protocol.proof(&[]), self.means.solvers, &self.means.stop.within(limit)).is_ok()
    }

    fn find(&self, question: Question, limit: Duration) -> Answer {
        Answer::find(question, &self.session.solver, self.means.settings, &self.means.stop.within(limit))
    }
}
