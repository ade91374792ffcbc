//! `play` and `move`. A session keeps only the moves, and plays them again for each new one.

use super::{Response, Session, text};
use crate::base::Halt;
use crate::evidence::{Duel, Means, Prompt};
use crate::explain;
use crate::formats::terms::Env;
use crate::kernel::Verdict;
use crate::logic::{Term, lower};
use crate::syntax::{Error, Sexpr, parse};

pub(super) struct Playing {
    verdict: Verdict,
    moves: Vec<Sexpr>,
}

impl Session {
    pub(super) fn play(&mut self, command: &Sexpr) -> Result<Vec<Response>, Error> {
        let answer = self.current_answer(command)?;
        let verdict = answer.verdict.as_ref().map_err(|_| command.error("there is no winner after unknown"))?;
        let sides = text(explain::sides(&answer.question, verdict.is_valid()));
        let verdict = self.with_means(|means| means.playable(verdict)).map_err(|why| no_play(command, &why))?;
        let playing = Playing { verdict, moves: Vec::new() };
        let opening = self.replayed(&playing, None, command)?;
        (self.playing, self.exploration) = (Some(playing), None);
        Ok([sides, opening].concat())
    }

    pub(super) fn make_move(&mut self, command: &Sexpr) -> Result<Vec<Response>, Error> {
        let playing = self.playing.as_ref().ok_or_else(|| command.error("no play has begun; (play) begins one"))?;
        let responses = self.replayed(playing, Some(command), command)?;
        self.playing.as_mut().expect("found above").moves.push(parse(&command.to_string())?);
        Ok(responses)
    }

    /// Tells what follows the new move, or else the start.
    fn replayed(&self, playing: &Playing, new: Option<&Sexpr>, command: &Sexpr) -> Result<Vec<Response>, Error> {
        let (question, env) = (&self.current_answer(command)?.question, Env::of(playing.verdict.problem()));
        let replay = |means: Means| {
            let (mut duel, mut told) = (Duel::start(&playing.verdict, means)?, 0);
            for each in playing.moves.iter().chain(new) {
                told = duel.events.len();
                if let Err(error) = make(each, &mut duel, &env)? {
                    return Ok(Err(error));
                }
            }
            Ok(Ok(text(explain::moves(question, &duel.events[told..], &duel.prompt).join("\n"))))
        };
        self.with_means(replay).map_err(|why| no_play(command, &why))?
    }
}

fn no_play(command: &Sexpr, why: &str) -> Error {
    command.error(format!("munu cannot play on: {why}"))
}

/// The inner error is the person's.
fn make(command: &Sexpr, duel: &mut Duel, env: &Env) -> Result<Result<(), Error>, Halt> {
    let args = command.application().map_or(&[][..], |(_, args)| args);
    Ok(match duel.prompt.clone() {
        Prompt::Over => Err(command.error("the play is over; (play) begins another")),
        Prompt::Branch(branches) => match args.first().and_then(Sexpr::numeral::<usize>) {
            Some(number) if args.len() == 1 && (1..=branches.len()).contains(&number) => {
                Ok(duel.take_branch(number - 1)?)
            }
            _ => Err(command.error(format!("expected (move n), with n from 1 to {}", branches.len()))),
        },
        Prompt::Values(vars) => match values(command, args, &vars, env) {
            Ok(values) if duel.pick_values(&values)? => Ok(()),
            Ok(_) => Err(command.error("these values are not allowed, or lose at once; others do not")),
            Err(error) => Err(error),
        },
    })
}

fn values(command: &Sexpr, args: &[Sexpr], vars: &[Term], env: &Env) -> Result<Vec<Term>, Error> {
    if args.len() != vars.len() {
        return Err(command.error(format!(
            "expected a value for each of {}",
            Vec::from_iter(vars.iter().map(Term::name)).join(", ")
        )));
    }
    let value = |(arg, var): (&Sexpr, &Term)| {
        let term = env.scope().term_of(arg, var.sort())?;
        Some(lower(&term)).filter(Term::is_value).ok_or_else(|| arg.expected("a value"))
    };
    args.iter().zip(vars).map(value).collect()
}
