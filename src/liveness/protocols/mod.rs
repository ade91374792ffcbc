//! Liveness for any number of processes: a ranking from a small instance, and then the invariants that it needs.
//!
//! A *ranking* is a lexicographic tuple of counts and numbers, with *helpers*. No step raises the tuple. A step that
//! does not lower it starts where some process is helpful, fails to meet that process's justice condition, and leaves it
//! helpful. So no just run goes on for ever. That is Manna and Pnueli's rule of helpful transitions.
//!
//! `steps` samples an instance, `vocabulary` lists what a ranking may say, and `fit` and `learn` find one.
//! That no step violates it is a safety property, for which `safety::protocols` infers lemmas.

mod extremes;
mod fit;
mod learn;
mod ranking;
mod steps;
mod vocabulary;

use crate::base::{Halt, Stop, Work, unless_unknown};
use crate::kernel::{Claim, Set};
use crate::logic::Problem;
use crate::model::first_order::{Proposal, Proposer, Watch};
use crate::safety::protocols::{Language, LemmaSearch};
use crate::solve::Solvers;
use learn::Learner;
use ranking::Ranking;
use std::collections::VecDeque;

/// A *lesson* is one try at learning a ranking. This is the bound of the instance in each.
const BOUNDS: [usize; 6] = [4, 3, 4, 5, 3, 4];
/// For a ranking's first search for lemmas. It doubles with each.
const FIRST_TURN: Work = Work(700);

#[derive(Default)]
pub struct Rankings {
    search: Option<RankingSearch>,
}

struct RankingSearch {
    watch: Watch,
    hints: Vec<Claim>,
    lessons: usize,
    learner: Option<Learner>,
    /// Whether a ranking is to be learnt before the next turn.
    is_lesson_due: bool,
    /// The rankings that have been learnt, as text.
    learnt: Set<String>,
    candidates: VecDeque<Candidate>,
}

/// A ranking, and the search for its lemmas.
struct Candidate {
    ranking: Ranking,
    lemmas: LemmaSearch,
    turn: Work,
    spent: Work,
}

impl Proposer for Rankings {
    fn propose(&mut self, problem: &Problem, _: &Solvers, stop: &Stop) -> Result<Option<Proposal>, Halt> {
        let search = match &mut self.search {
            Some(search) => search,
            none => {
                let Some(watch) = Watch::of(problem) else { return Ok(None) };
                let (lessons, learner, learnt, candidates) = Default::default();
                let hints = watch.own_claims(&problem.hints);
                none.insert(RankingSearch { watch, hints, lessons, learner, is_lesson_due: true, learnt, candidates })
            }
        };
        while search.lessons < BOUNDS.len() || !search.candidates.is_empty() {
            if search.lessons < BOUNDS.len() && (search.is_lesson_due || search.candidates.is_empty()) {
                search.learn(stop)?;
            } else if let Some(proposal) = search.take_turn(stop)? {
                return Ok(Some(proposal));
            }
        }
        Ok(None)
    }
}

impl RankingSearch {
    fn learn(&mut self, stop: &Stop) -> Result<(), Halt> {
        let ranking = match self.watch.needs_ranking {
            // An instance that is too large costs only its own lesson.
            true => unless_unknown(self.next_ranking(stop), None)?,
            false => Some(Ranking::default()),
        };
        (self.lessons, self.learner, self.is_lesson_due) = (self.lessons + 1, None, false);
        let Some(ranking) = ranking.filter(|ranking| self.learnt.insert(ranking.text())) else { return Ok(()) };
        log::info!("a ranking to try: {}", ranking.text());
        stop.note(|findings| (findings.ranking, findings.unranked_step) = (ranking.components.clone(), None));
        let protocol = ranking.as_safety(&self.watch);
        let hints = self.watch.protocol.conjuncts_of(&self.hints);
        let lemmas = LemmaSearch::new(protocol, hints, Language::Owned)?;
        self.candidates.push_front(Candidate { ranking, lemmas, turn: FIRST_TURN, spent: Work(0) });
        Ok(())
    }

    fn next_ranking(&mut self, stop: &Stop) -> Result<Option<Ranking>, Halt> {
        let learner = match &mut self.learner {
            Some(learner) => learner,
            none => none.insert(Learner::new(&self.watch, &self.hints, BOUNDS[self.lessons], self.lessons as u64)?),
        };
        learner.learn(&self.watch, stop)
    }

    fn take_turn(&mut self, stop: &Stop) -> Result<Option<Proposal>, Halt> {
        let candidate = self.candidates.front_mut().expect("there is one");
        let budget = stop.with_budget(Work(candidate.turn.0.saturating_sub(candidate.spent.0)));
        let outcome = candidate.lemmas.invariant(&budget);
        candidate.spent.0 += budget.spent().0;
        if let Ok(Some(lemmas)) = &outcome {
            // If the kernel refuses it, another ranking may have plainer lemmas.
            self.is_lesson_due = true;
            let witness = candidate.ranking.proof(lemmas, &self.watch);
            return Ok(Some(Proposal { instance: None, witness, patience: Some(candidate.lemmas.patience()) }));
        }
        stop.check()?;
        let candidate = self.candidates.pop_front().expect("there is one");
        if let Err(Halt::Stopped) = outcome {
            self.candidates.push_back(Candidate { turn: candidate.turn.times(2), spent: Work(0), ..candidate });
        }
        self.is_lesson_due = true;
        Ok(None)
    }
}
