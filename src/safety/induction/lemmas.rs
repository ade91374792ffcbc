//! Finds the mined candidates that are k-inductive together, for k = 1, 2, …, as in Kahsai, Ge and Tinelli,
//! "Instantiation-Based Invariant Discovery" (2011).

use crate::base::{Halt, Stop, Work, unless_unknown};
use crate::logic::{Set, Term};
use crate::model::Task;
use crate::model::system::{GameSystem, Path, TransitionSystem};
use crate::safety::facts::{candidates, drop_refuted, known_invariant};
use crate::solve::Smt;

/// The greatest k.
pub(super) const DEEPEST_LEMMA: usize = 6;
/// For one query.
const QUERY: Work = Work(300);

pub(super) struct LemmaSearch {
    system: TransitionSystem,
    /// What the lemmas rest on.
    pub invariant: Vec<Term>,
    path: Path,
    /// It has the path's steps, and the invariant of each state.
    smt: Smt,
    /// They hold in the first `sifted` states of every run.
    pub candidates: Vec<Term>,
    sifted: usize,
    /// The last k that was tried.
    depth: usize,
}

impl LemmaSearch {
    pub fn new(task: &Task, game: &GameSystem, stop: &Stop) -> Result<LemmaSearch, Halt> {
        let (system, invariant) = (game.oriented(), known_invariant(task, game, stop)?);
        let (path, mut smt) = (Path::new(&system), system.lease(task.solvers, stop)?);
        smt.set_limit(Some(QUERY));
        let mut candidates = candidates(&system, &game.suggested, &mut smt)?;
        let proved = Set::from_iter(&invariant);
        candidates.retain(|candidate| !proved.contains(candidate));
        smt.assert(&system.at(&Term::and(invariant.iter().cloned()), &path.states[0]));
        Ok(LemmaSearch { system, invariant, path, smt, candidates, sifted: 0, depth: 0 })
    }

    /// The next k, and the candidates that are k-inductive.
    pub fn deepen(&mut self, deepest: usize, stop: &Stop) -> Result<(usize, Vec<Term>), Halt> {
        if self.depth == deepest {
            return Err(Halt::GaveUp("k is too large".into()));
        }
        let LemmaSearch { system, invariant, path, smt, candidates, .. } = self;
        smt.resume(stop);
        if self.sifted == self.depth {
            smt.scoped(|smt| {
                smt.assert(&path.said_of(0, &system.initial, system));
                drop_refuted(candidates, system, &[], &path.states[path.steps()], smt)
            })?;
            smt.assert(&path.extend(system));
            smt.assert(&system.at(&Term::and(invariant.iter().cloned()), &path.states[path.steps()]));
            self.sifted += 1;
        }
        let ((last, earlier), mut lemmas) = (path.states.split_last().expect("a state"), candidates.clone());
        let sifting = drop_refuted(&mut lemmas, system, earlier, last, smt);
        let lemmas = unless_unknown(sifting.map(|()| lemmas), Vec::new())?;
        self.depth += 1;
        Ok((self.depth, lemmas))
    }
}
