//! What is special about reactive games: states without a move, controllers, and the explanation.

use super::{Answer, Session};
use crate::base::Halt;
use crate::evidence::{self, Duel, Language, Means};
use crate::explain;
use crate::formats::reactive::{Game, Hazard};
use crate::formats::{Format, Question};
use crate::kernel::Verdict;
use crate::logic::lower;
use crate::syntax::{Error, Span};

impl Session {
    /// All that a text asks, in any format but that of scripts.
    pub fn read_file(&self, format: Format, text: &str) -> Result<Vec<Question>, Error> {
        if !format.is_game() {
            return format.read_all(text);
        }
        let read = self.limits().enforce(|| format.read(text));
        let question =
            read.map_err(|failure| Span::START.error(format!("{failure} while the game was translated")))??;
        let game = question.game.as_ref().expect("a game");
        game.hazards.iter().try_for_each(|hazard| self.exclude(hazard, game))?;
        Ok(vec![question])
    }

    fn exclude(&self, Hazard { location, span, states }: &Hazard, game: &Game) -> Result<(), Error> {
        let variables = Vec::from_iter(game.variables.iter().map(lower));
        let states = lower(states).nnf().with_fewer_quantifiers();
        match self.with_means(|means| means.solvers.lease(means.stop)?.decide(&states, &variables)) {
            Ok(None) => Ok(()),
            Ok(Some(state)) => Err(span.error(explain::dead_end(location, &state))),
            Err(why) => {
                Err(span.error(format!("munu cannot tell whether the system always has a move at {location}: {why}")))
            }
        }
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
