//! What is special about reactive games: states without a move, controllers, and the explanation.

use super::{Answer, Session};
use crate::base::Halt;
use crate::evidence::{self, Duel, Language, Means};
use crate::explain;
use crate::formats::reactive::{Game, Hazard};
use crate::formats::{Format, Question};
use crate::kernel::Verdict;
use crate::logic::lower;
use crate::syntax::Error;

impl Session {
    /// All that a text asks, in any format but that of scripts.
    pub fn read_file(&self, format: Format, text: &str) -> Result<Vec<Question>, Error> {
        let questions = format.read_all(text)?;
        for game in questions.iter().filter_map(|question| question.game.as_ref()) {
            if let Ok(Some(error)) = self.with_means(|means| Self::find_dead_end(game, means)) {
                return Err(error);
            }
        }
        Ok(questions)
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
