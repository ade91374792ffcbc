//! `munu check`: judges saved witnesses, and runs no search.

use super::link::Link;
use super::saved::{self, Saved};
use crate::base::Stop;
use crate::cli::Status;
use crate::cli::args::Args;
use crate::cli::messages::{Activity, Document, Effect};
use crate::cli::output::complain;
use crate::evidence::{EXPLAINING, Means, flaw_of_witness};
use crate::formats::reactive::Game;
use crate::formats::script::Context;
use crate::formats::{self, Asked, Format, Question, bounds};
use crate::kernel::{self, Problem, Refusal, Verdict, Witness};
use crate::session::Session;
use crate::solve::Solvers;
use crate::syntax::{Error, Reader, Span};
use crate::{certify, explain};
use anyhow::Result;
use std::sync::Arc;

/// The first `done` checks are judged already.
pub fn run(
    document: &Document,
    saved: &str,
    exports: bool,
    done: usize,
    args: &Args,
    link: &mut Link,
) -> Result<Status> {
    let options = args.options();
    link.begin(Activity::Judging, options.time_limit());
    // An export needs a solver only to find choices.
    let solvers = Solvers::new(args.smt_config());
    let solvers = if exports { solvers.ok() } else { Some(solvers?) };
    let questions = match questions(document.format, &document.text) {
        Ok(questions) => questions,
        Err(error) => {
            link.say_error(error);
            return Ok(Status::Faulty);
        }
    };
    let forms = match saved::forms(saved) {
        Ok(forms) => forms,
        Err(error) => return Ok(report(&malformed(error), exports, link)),
    };
    let (saved, count) = (saved::by_check(&forms), questions.len());
    if saved.is_empty() {
        return Ok(report(&Refusal::Rejected("the file holds no (witness ...)".into()), exports, link));
    }
    if saved.len() > count {
        let why = format!("there are {} answers for {count} checks", saved.len());
        return Ok(report(&Refusal::Rejected(why), exports, link));
    }
    for (index, question) in questions.into_iter().enumerate().skip(done) {
        link.is_last = index + 1 == count;
        link.begin(Activity::Judging, options.time_limit());
        let stop = link.stop(options.time_limit());
        let (asked, game) = (question.asked, question.game.clone());
        let outcome =
            claim(question, saved.get(index).unwrap_or(&Saved::default())).and_then(
                |(problem, witness)| match &solvers {
                    Some(solvers) if !exports => {
                        let means = Means { solvers, settings: &options.settings, stop: &stop };
                        let judged = judge(&problem, &witness, asked, means).map(|_| "accepted".into());
                        judged.map_err(|refusal| game.and_then(|game| dead_end(&game, means)).unwrap_or(refusal))
                    }
                    _ => {
                        let script = export(&problem, witness, asked, solvers.as_ref(), &stop)?;
                        let separator = if index > 0 { "(reset)\n" } else { "" };
                        Ok(format!("{separator}{}", script.trim_end()))
                    }
                },
            );
        let status = match outcome {
            Ok(text) => {
                link.say(text);
                Status::Fine
            }
            Err(refusal) => report(&refusal, exports, link),
        };
        link.complete(Effect::Judged(status));
    }
    Ok(Status::Fine)
}

fn migrated(problem: &Arc<Problem>, witness: &Witness, asked: Asked) -> Option<Witness> {
    let has_rules = asked.is_horn() || matches!(asked, Asked::Termination(_));
    certify::migrated(&problem.clone().into(), witness, has_rules)
}

/// The obligations as a script, with choices where a solver finds them.
fn export(
    problem: &Arc<Problem>,
    witness: Witness,
    asked: Asked,
    solvers: Option<&Solvers>,
    stop: &Stop,
) -> Result<String, Refusal> {
    // A witness of version 0.1.0 is exported in its migrated form only where it needs that.
    let is_rejected =
        |solvers| matches!(certify::check(problem, witness.clone(), solvers, stop), Err(Refusal::Rejected(_)));
    let successor = migrated(problem, &witness, asked).filter(|_| solvers.is_some_and(is_rejected));
    let witness = successor.unwrap_or(witness);
    let with_choices = solvers.and_then(|solvers| certify::with_choices(problem, witness.clone(), solvers, stop).ok());
    kernel::export(problem, &with_choices.unwrap_or(witness))
}

fn judge(problem: &Arc<Problem>, witness: &Witness, asked: Asked, means: Means) -> Result<Verdict, Refusal> {
    let confirmed = |verdict| certify::confirmed(verdict, means.solvers, means.stop);
    let check = |witness| certify::check(problem, witness, means.solvers, means.stop).and_then(confirmed);
    let refusal = match check(witness.clone()) {
        Ok(verdict) => return Ok(verdict),
        Err(refusal) => refusal,
    };
    let second_try = match refusal {
        // Poor hints must not cost the answer.
        Refusal::Undecided(_) if !witness.choices.is_empty() => {
            Some(Witness { choices: Default::default(), ..witness.clone() })
        }
        Refusal::Undecided(_) => None,
        Refusal::Rejected(_) => migrated(problem, witness, asked),
    };
    second_try.and_then(|witness| check(witness).ok()).ok_or_else(|| with_flaw(refusal, problem, witness, asked, means))
}

/// The reason to reject every witness of a game, if there is one.
fn dead_end(game: &Game, means: Means) -> Option<Refusal> {
    Some(Refusal::Rejected(Session::find_dead_end(game, means).ok()??.to_string()))
}

/// Adds to a rejection which part fails, and at which values.
fn with_flaw(refusal: Refusal, problem: &Problem, witness: &Witness, asked: Asked, means: Means) -> Refusal {
    let Refusal::Rejected(why) = &refusal else { return refusal };
    match flaw_of_witness(problem, witness, Means { stop: &means.stop.with_budget(EXPLAINING), ..means }) {
        Some(flaw) => Refusal::Rejected(format!("{why}: {}", explain::flaw(&flaw, problem, asked.is_horn()))),
        None => refusal,
    }
}

/// An exported script must stay a script, so there the refusal goes to standard error.
fn report(refusal: &Refusal, exports: bool, link: &mut Link) -> Status {
    if exports {
        complain(&refusal.to_string())
    } else {
        link.say(refusal.to_string())
    }
    if matches!(refusal, Refusal::Rejected(_)) { Status::Faulty } else { Status::Undecided }
}

fn malformed(error: Error) -> Refusal {
    Refusal::Rejected(format!("the witness is malformed at {error}"))
}

/// As in a run, a script goes on after a bad command.
fn questions(format: Format, text: &str) -> Result<Vec<Question>, Error> {
    if format != Format::Script {
        return format.read_all(text);
    }
    let (mut context, mut commands) = (Context::default(), Reader::new(text.as_bytes()));
    let (mut questions, mut errors) = (Vec::new(), Vec::new());
    while let Some(result) = context.next_question(&mut commands) {
        match result {
            Ok(question) => questions.push(question),
            Err(error) => errors.push(error),
        }
    }
    if questions.is_empty() {
        return Err(errors.into_iter().next().unwrap_or_else(|| Span::START.error("the script has no check")));
    }
    errors.iter().for_each(|error| complain(&format!("munu: skipped a command of the script: {error}")));
    Ok(questions)
}

/// The problem or the instance that a saved witness is about, and the witness.
fn claim(question: Question, saved: &Saved) -> Result<(Arc<Problem>, Witness), Refusal> {
    if question.lacks_assertion {
        return Err(Refusal::Undecided("an assertion in the scope of this check was refused".into()));
    }
    let form = saved.witness.ok_or_else(|| Refusal::Undecided("there is no witness for this check".into()))?;
    let problem = match (question.asked, saved.answer) {
        (Asked::Bounds(pred), Some(answer)) => bounds::read(&question.problem, pred, answer).map_err(malformed)?,
        (Asked::Bounds(_), None) => return Err(Refusal::Undecided("the (bounds ...) are missing".into())),
        _ => question.problem,
    };
    let instance = formats::witness::instance(form, &problem).map_err(malformed)?;
    let problem = instance.as_ref().map_or(problem, |instance| instance.problem().clone());
    let witness = formats::witness::read(form, &problem).map_err(malformed)?;
    if witness.valid && instance.is_some() {
        return Err(Refusal::Rejected("only a witness for `invalid` may give sizes".into()));
    }
    let proved = question.asked.word(Some(witness.valid));
    match saved.answer.map(|answer| {
        answer.word().unwrap_or(if question.asked == Asked::Inductiveness { "not-inductive" } else { "valid" })
    }) {
        // The saved run may have been of the file that this script was converted from.
        Some("YES" | "Realizable") if witness.valid => Ok((problem, witness)),
        Some("NO" | "Unrealizable") if !witness.valid => Ok((problem, witness)),
        Some("sat" | "unsat") if question.asked == Asked::Validity => Ok((problem, witness)),
        Some(word) if word != proved && word != Asked::Validity.word(Some(witness.valid)) => {
            Err(Refusal::Rejected(format!("the answer is {word}, but the witness is for {proved}")))
        }
        _ => Ok((problem, witness)),
    }
}
