//! `munu check`: judges saved witnesses, and runs no search.

use super::Status;
use super::args::Args;
use super::input::{Input, read_text};
use super::output::{complain, say, say_error};
use super::saved::{self, Saved};
use crate::base::Stop;
use crate::base::tuning::evidence::EXPLAINING;
use crate::evidence::{Means, flaw_of_witness};
use crate::formats::reactive::Game;
use crate::formats::script::Context;
use crate::formats::{self, Asked, Format, Question, bounds};
use crate::kernel::{self, Problem, Refusal, Verdict, Witness};
use crate::session::Session;
use crate::smt::Solvers;
use crate::syntax::{Error, Reader, Span};
use crate::{certify, explain};
use anyhow::Result;
use std::path::Path;
use std::sync::Arc;

pub fn run(input: Input, saved_file: &Path, exports: bool, args: &Args) -> Result<Status> {
    let (format, text, saved_text) = (input.format, input.text()?, read_text(saved_file)?);
    // An export needs a solver only to find choices.
    let solvers = Solvers::new(args.smt_config());
    let solvers = if exports { solvers.ok() } else { Some(solvers?) };
    let questions = match questions(format, &text) {
        Ok(questions) => questions,
        Err(error) => return say_error(&error).map(|()| Status::Faulty),
    };
    let forms = match saved::forms(&saved_text) {
        Ok(forms) => forms,
        Err(error) => return report(&malformed(error), exports),
    };
    let saved = saved::by_check(&forms);
    if saved.is_empty() {
        return report(&Refusal::Rejected("the file holds no (witness ...)".into()), exports);
    }
    if saved.len() > questions.len() {
        let (found, wanted) = (saved.len(), questions.len());
        return report(&Refusal::Rejected(format!("there are {found} answers for {wanted} checks")), exports);
    }
    let mut worst = Status::Fine;
    for (index, question) in questions.into_iter().enumerate() {
        let stop = args.stop();
        let _memory = solvers.as_ref().map(|solvers| solvers.guard_memory(&stop));
        let outcome = stop.run(|| {
            let (asked, game) = (question.asked, question.game.clone());
            let (problem, witness) = claim(question, saved.get(index).unwrap_or(&Saved::default()))?;
            match &solvers {
                Some(solvers) if !exports => {
                    let means = Means { solvers, settings: &args.options().settings, stop: &stop };
                    let judged = judge(&problem, &witness, asked, means).map(|_| "accepted".into());
                    judged.map_err(|refusal| game.and_then(|game| dead_end(&game, means)).unwrap_or(refusal))
                }
                _ => {
                    let script = export(&problem, witness, asked, solvers.as_ref(), &stop)?;
                    let separator = if index > 0 { "(reset)\n" } else { "" };
                    Ok(format!("{separator}{}", script.trim_end()))
                }
            }
        });
        let outcome = outcome.unwrap_or_else(|_| Err(Refusal::Undecided("the check was stopped".into())));
        match outcome {
            Ok(text) => say(&text)?,
            Err(refusal) => {
                let status = report(&refusal, exports)?;
                worst = if worst == Status::Faulty { worst } else { status };
            }
        }
    }
    Ok(worst)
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
    let witness = migrated(problem, &witness, asked).unwrap_or(witness);
    let with_choices = solvers.and_then(|solvers| certify::with_choices(problem, witness.clone(), solvers, stop).ok());
    kernel::export(problem, &with_choices.unwrap_or(witness))
}

fn judge(problem: &Arc<Problem>, witness: &Witness, asked: Asked, means: Means) -> Result<Verdict, Refusal> {
    let check = |witness| certify::check(problem, witness, means.solvers, means.stop);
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
fn report(refusal: &Refusal, exports: bool) -> Result<Status> {
    if exports {
        complain(&refusal.to_string())
    } else {
        say(&refusal.to_string())?
    }
    Ok(if matches!(refusal, Refusal::Rejected(_)) { Status::Faulty } else { Status::Undecided })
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

/// The problem that a saved witness is about, and the witness.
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
    let witness = formats::witness::read(form, &problem).map_err(malformed)?;
    let proved = question.asked.word(Some(witness.valid));
    match saved.answer.map(|answer| answer.word().unwrap_or("valid")) {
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
