//! Puts an explanation together. Evidence that is slow to find is left out of it.

use super::{Answer, Failure, Session};
use crate::evidence::{self, Ending, Means, Simplifier, Trace};
use crate::explain;
use crate::formats::Asked;
use crate::kernel::Verdict;
use crate::logic::{Model, lower, needs_instances};

/// The trace, the derivation or the play that shows a verdict.
#[derive(Default)]
struct CounterRun {
    lines: Vec<String>,
    /// Their values in it.
    constants: Model,
    /// If it is a trace of the user's own equations.
    trace: Option<Trace>,
}

impl CounterRun {
    /// A line with the constants, unless these values, which the reader has seen, include them.
    fn constants_beyond(&self, seen: &Model) -> Option<String> {
        let is_news = self.constants.0.iter().any(|(constant, value)| seen.get(constant) != Some(value));
        is_news.then(|| explain::constants(&self.constants))
    }
}

/// The values that the witness gives to the constants.
fn fixed_constants(verdict: &Verdict) -> Model {
    let value =
        |constant| Some((lower(constant), lower(verdict.witness().values.get(constant)?).as_value_or_closed_form()?));
    verdict.problem().constants.iter().filter_map(value).collect()
}

/// After `not-inductive`, a smallest step that shows it.
fn breaking_step(answer: &Answer) -> Vec<String> {
    let smallest = answer.breaches.as_ref().and_then(|breaches| breaches.smallest.as_ref());
    smallest.map_or(Vec::new(), |(run, problem)| explain::run_in(run, problem))
}

impl Session {
    pub(super) fn explain(&self, answer: &Answer) -> String {
        let mut lines = match &answer.verdict {
            Ok(verdict) => self.explain_verdict(answer, verdict),
            Err(failure) => self.explain_failure(answer, failure),
        };
        lines.extend(self.flawed_suggestions(answer));
        lines.join("\n")
    }

    /// What a person at the REPL is shown after a verdict without asking: the run, and any likely slip.
    pub(super) fn remarks(&self, answer: &Answer, verdict: &Verdict) -> Vec<String> {
        if answer.question.asked == Asked::Inductiveness {
            return breaking_step(answer);
        }
        let run = self.counter_run(answer);
        let mut lines = Vec::from_iter(
            explain::sizes(verdict.problem()).into_iter().chain(run.constants_beyond(&Model::default())),
        );
        lines.extend(run.lines);
        lines.extend(self.slips(answer, verdict, run.trace.as_ref()));
        lines
    }

    fn explain_verdict(&self, answer: &Answer, verdict: &Verdict) -> Vec<String> {
        let asked = answer.question.asked;
        if asked == Asked::Inductiveness {
            return [vec![explain::conclusion(asked, verdict.is_valid(), &Model::default())], breaking_step(answer)]
                .concat();
        }
        let is_about_system = answer.question.translation.is_some();
        let values = if is_about_system { fixed_constants(verdict) } else { self.notable_values(answer, verdict) };
        let mut lines = vec![match is_about_system {
            true => explain::property_conclusion(verdict.is_valid(), &values),
            false => explain::conclusion(asked, verdict.is_valid(), &values),
        }];
        let run = self.counter_run(answer);
        lines.extend(explain::sizes(verdict.problem()));
        lines.extend(run.constants_beyond(&values));
        let CounterRun { lines: run, trace, .. } = run;
        let is_shown = !run.is_empty() && !trace.as_ref().is_some_and(|trace| matches!(trace.ending, Ending::Forks));
        if asked == Asked::Realizability && !verdict.is_valid() && evidence::has_decisions(verdict) {
            lines.extend(self.environment_strategy(verdict));
        }
        lines.extend(run);
        if needs_instances(verdict.problem())
            || verdict.witness().terms().into_iter().any(crate::kernel::Term::has_sums)
        {
            lines.extend(explain::written_claims(verdict));
        } else if !is_shown {
            let claims =
                |means: Means| Ok(explain::claims(asked, verdict, &Simplifier::new(means.solvers, means.stop)));
            lines.extend(self.with_means(claims).unwrap_or_else(|why| vec![format!("The rest is left out: {why}.")]));
            if asked == Asked::Validity && !is_about_system && evidence::has_decisions(verdict) {
                let strategy = self.briefly(|means| evidence::strategy(verdict, means));
                lines.extend(strategy.iter().flat_map(explain::strategy));
            }
        }
        lines.extend(self.slips(answer, verdict, trace.as_ref()));
        lines
    }

    fn environment_strategy(&self, verdict: &Verdict) -> Vec<String> {
        let Some(mut strategy) = self.briefly(|means| evidence::strategy(verdict, means)) else { return Vec::new() };
        // The conclusion has given the start.
        strategy.decisions.retain(|decision| decision.owner.is_some());
        explain::strategy(&strategy)
    }

    fn notable_values(&self, answer: &Answer, verdict: &Verdict) -> Model {
        let example = || answer.has_example().then(|| self.briefly(|means| evidence::example(verdict, means)))?;
        self.failing_values(answer).or_else(example).unwrap_or_default()
    }

    /// It has no lines if the query holds.
    fn counter_run(&self, answer: &Answer) -> CounterRun {
        /// Enough of an endless run to see its pattern.
        const FURTHER_STEPS: usize = 4;
        if answer.question.asked == Asked::Consistency {
            return CounterRun::default();
        }
        if answer.question.asked.is_horn() {
            let derivation = self.briefly(|means| answer.derivation(means));
            let lines = derivation.map_or(Vec::new(), |found| explain::derivation(&found, &answer.question));
            return CounterRun { lines, ..CounterRun::default() };
        }
        if let (Some(game), Ok(verdict)) = (&answer.question.game, &answer.verdict) {
            return CounterRun { lines: self.sample_play(game, verdict), ..CounterRun::default() };
        }
        if let Some(translation) = &answer.question.translation {
            let run = self.briefly(|means| evidence::run(&answer.trace(FURTHER_STEPS, means)?, translation, means));
            let Some(run) = run else { return CounterRun::default() };
            return CounterRun { lines: explain::run(&run), constants: run.constants, trace: None };
        }
        let Some(trace) = self.briefly(|means| answer.trace(FURTHER_STEPS, means)) else {
            return CounterRun::default();
        };
        let lines = explain::trace(&trace, answer.question.asked);
        CounterRun { lines, constants: trace.constants.clone(), trace: Some(trace) }
    }

    fn slips(&self, answer: &Answer, verdict: &Verdict, trace: Option<&Trace>) -> Vec<String> {
        let find = |means: Means| match &answer.question.translation {
            Some(translation) => Ok(evidence::system_slips(verdict, translation, means)),
            None if answer.question.asked == Asked::Validity && !needs_instances(verdict.problem()) => {
                Ok(evidence::slips(verdict, trace, means))
            }
            None => Ok(Vec::new()),
        };
        let slips = self.briefly(find);
        let notes = slips.iter().flatten().map(|slip| explain::slip(slip, verdict.problem()));
        notes.chain(explain::chosen_constants(&answer.question)).collect()
    }

    /// For each side that has suggestions, the first place at which they fail.
    fn flawed_suggestions(&self, answer: &Answer) -> Vec<String> {
        let question = &answer.question;
        if question.suggestions.is_empty()
            || needs_instances(&question.problem)
            || answer.verdict.as_ref().is_err_and(|why| *why == Failure::Interrupted)
        {
            return Vec::new();
        }
        let sentence = |valid| {
            let flaw = |means: Means| {
                Ok(evidence::flaw_of_suggestions(&question.problem, &question.suggestions, valid, means))
            };
            let flaw = explain::flaw(&self.briefly(flaw)??, &question.problem, question.asked.is_horn());
            Some(format!("What was suggested is no proof by itself, since {flaw}."))
        };
        [true, false].into_iter().filter_map(sentence).collect()
    }

    fn explain_failure(&self, answer: &Answer, failure: &Failure) -> Vec<String> {
        let is_restricted = !self.options.settings.engines.is_empty();
        let cause = match failure {
            Failure::Timeout => "The time ran out. Try a longer --timeout.".into(),
            Failure::OutOfWork => "The limit on work was reached. Try a higher rlimit.".into(),
            Failure::Crash(how) => format!("The worker process ended with {how}."),
            Failure::Interrupted => "The check was interrupted.".into(),
            Failure::OutOfMemory => "The memory ran out. Try a higher --memory, or --threads 1.".into(),
            Failure::RefusedAssertion => "An assertion in scope was refused. Mend it, or pop its scope.".into(),
            Failure::Solver(trouble) => format!("The search ended after this: {trouble}. Try another SMT solver."),
            Failure::Incomplete if is_restricted => "The chosen engines gave up. Try without --engine.".into(),
            Failure::Incomplete => "Every engine gave up.".to_owned(),
        };
        let learnt = if *failure == Failure::Interrupted {
            explain::search_extent(&answer.findings)
        } else {
            self.learnt(answer)
        };
        [vec![cause], learnt, explain::resistance(&answer.question, &answer.resisting)].concat()
    }
}
