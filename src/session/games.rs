//! What is special about reactive games: states without a move, controllers, and the explanation.

use super::{Answer, Failure, Session};
use crate::base::Halt;
use crate::evidence::{self, Duel, Language, Means};
use crate::explain;
use crate::formats::reactive::{Game, Hazard};
use crate::formats::{Format, Question};
use crate::kernel::Verdict;
use crate::logic::lower;
use crate::syntax::Error;

/// Why a game was not read, though its file has no fault.
pub struct Unread {
    pub reason: Failure,
    pub advice: String,
}

impl Session {
    /// All that a text asks, in any format but that of scripts.
    ///
    /// The error is the file's.
    pub fn read_file(&mut self, format: Format, text: &str) -> Result<Result<Vec<Question>, Unread>, Error> {
        if !format.is_game() {
            return format.read_all(text).map(Ok);
        }
        let game = self.read_game(format, text)?;
        if game.is_err() {
            // That counts as `Unknown`, and the evidence for an earlier answer must not pass for this game's.
            self.last = None;
        }
        Ok(game.map(|question| vec![question]))
    }

    fn read_game(&self, format: Format, text: &str) -> Result<Result<Question, Unread>, Error> {
        let question = match self.limits().enforce(|| format.read(text)) {
            Ok(read) => read?,
            Err(reason) => {
                return Ok(Err(Unread { advice: format!("{reason} while the game was translated"), reason }));
            }
        };
        match self.with_means(|means| Self::find_dead_end(question.game.as_ref().expect("a game"), means)) {
            Ok(None) => Ok(Ok(question)),
            Ok(Some(error)) => Err(error),
            Err(why) => Ok(Err(Unread {
                reason: Failure::Incomplete,
                advice: format!("it is not clear whether the system always has a move: {why}"),
            })),
        }
    }

    /// The error for a state in which no input leaves the system a move, if there is one.
    /// The kernel gives such a game no verdict, but could not say where it is stuck.
    pub fn find_dead_end(game: &Game, means: Means) -> Result<Option<Error>, Halt> {
        let variables = Vec::from_iter(game.variables.iter().map(lower));
        let mut smt = means.solvers.lease(means.stop)?;
        for Hazard { location, span, states } in &game.hazards {
            if let Some(state) = smt.decide(&lower(states).nnf().with_fewer_quantifiers(), &variables)? {
                return Ok(Some(span.error(explain::dead_end(location, &state))));
            }
        }
        Ok(None)
    }

    /// For the last answer. `None` unless that was `Realizable`.
    pub fn controller(&self, language: Language) -> Option<Result<String, String>> {
        let Answer { question, verdict, .. } = self.last.as_ref()?;
        let (game, verdict) = (question.game.as_ref()?, verdict.as_ref().ok().filter(|verdict| verdict.is_valid())?);
        Some(self.with_means(|means| evidence::controller(game, verdict, means)?.text(language)))
    }

    pub(super) fn sample_play(&self, game: &Game, verdict: &Verdict) -> Vec<String> {
        let play = |means: Means| {
            let verdict = means.playable(verdict)?;
            let mut duel = Duel::start(&verdict, means)?;
            duel.play_sample()?;
            Ok::<_, Halt>(explain::sample_play(game, &duel.events, &duel.prompt))
        };
        if verdict.is_valid() { Vec::new() } else { self.briefly(play).unwrap_or_default() }
    }
}
