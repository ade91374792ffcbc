//! k-induction: Sheeran, Singh and Stålmarck, "Checking Safety Properties Using Induction and a SAT-Solver" (2000).
//!
//! The loop keeps this: no path of fewer than k steps leads to the goal. So the goal is unreachable once no path of k
//! steps that avoids it can enter it.
//!
//! One job runs just that. The *strengthened* one assumes cheap invariants throughout, and also lemmas that are only
//! k-inductive, as in Jovanović and Dutertre, "Property-Directed k-Induction" (2016). munu takes them from mined
//! candidates and from the frames of a short PDR.
//!
//! The proof is an ordinary region, whose ghosts are the last k - 1 calls.

use crate::arith::project::without_quantifiers;
use crate::base::{Halt, Stop, Work, unless_unknown};
use crate::game::Proof;
use crate::logic::{Model, Sort, Term};
use crate::model::system::{GameSystem, Path, TransitionSystem, state_in};
use crate::model::{Search, Task};
use crate::safety::facts::{Facts, drop_refuted};
use crate::safety::pdr::Pdr;
use crate::solve::Smt;
use std::sync::Arc;

/// The greatest k.
const DEEPEST: usize = 100;
/// The same without invariants.
const DEEPEST_BARE: usize = 10;
/// The greatest k for which lemmas are sought.
const DEEPEST_LEMMA: usize = 6;
/// For one query about them.
const LEMMA_QUERY: Work = Work(300);
/// At this k, PDR is asked for further candidates,
const DEPTH_FOR_PDR: usize = 6;
/// and gets so much.
const PDR: Work = Work(400);

/// Proves either side of a game with one node, whose runner is the task's side.
pub struct Induction {
    is_strengthened: bool,
    attempt: Option<Attempt>,
}

struct Attempt {
    is_strengthened: bool,
    game: Arc<GameSystem>,
    /// Oriented. Neither its goal nor its initial states have a local.
    system: TransitionSystem,
    invariant: Term,
    /// They hold on all paths of fewer steps than `depth`.
    candidates: Vec<Term>,
    /// Those that are k-inductive together, for a k up to `depth`.
    lemmas: Vec<Term>,
    depth: usize,
    has_asked_pdr: bool,
}

impl Induction {
    pub fn new(is_strengthened: bool) -> Induction {
        Induction { is_strengthened, attempt: None }
    }
}

impl Search for Induction {
    fn run(&mut self, task: &Task, stop: &Stop) -> Result<Option<Proof>, Halt> {
        if self.attempt.is_none() {
            self.attempt = Attempt::new(self.is_strengthened, task, stop)?;
        }
        self.attempt.as_mut().map_or(Ok(None), |attempt| attempt.deepen(task, stop))
    }

    fn handles(&self, _: Sort) -> bool {
        true
    }

    fn reads_ledger(&self) -> bool {
        false
    }
}

impl Attempt {
    fn new(is_strengthened: bool, task: &Task, stop: &Stop) -> Result<Option<Attempt>, Halt> {
        if !task.game.is_exact() || task.game.stands_for_words() {
            return Ok(None);
        }
        let Some(game) = task.system(stop)?.filter(|game| game.priorities.is_empty()) else { return Ok(None) };
        let (mut system, mut smt) = (game.oriented(), task.solvers.lease(stop)?);
        let mut closed =
            |formula: &Term| without_quantifiers(&mut smt, &Term::exists(system.locals_of(formula), formula.clone()));
        let initial = if game.is_backward { system.initial.clone() } else { closed(&system.initial)? };
        (system.goal, system.initial) = (closed(&system.goal)?, initial);
        drop(smt);
        let Facts { invariant, doubtful } =
            if is_strengthened { Facts::of(&system, &game.suggested, task.solvers, stop)? } else { Facts::default() };
        Ok(Some(Attempt {
            is_strengthened,
            game,
            system,
            invariant: Term::and(invariant),
            candidates: doubtful,
            lemmas: Vec::new(),
            depth: 0,
            has_asked_pdr: !is_strengthened,
        }))
    }

    fn deepen(&mut self, task: &Task, stop: &Stop) -> Result<Option<Proof>, Halt> {
        let system = self.system.clone();
        let mut path = Path::new(&system);
        // Both solvers have the same steps. Only the first starts from the initial states.
        let (mut base, mut step) = (system.lease(task.solvers, stop)?, system.lease(task.solvers, stop)?);
        base.assert(&path.said_of(0, &system.initial, &system));
        step.assert(&system.at(&self.invariant, &path.states[0]));
        let deepest = if self.is_strengthened { DEEPEST } else { DEEPEST_BARE };
        while path.steps() < deepest {
            // After a stop the path is built again, and what was settled before is not asked.
            let (last, is_new) = (path.steps(), path.steps() >= self.depth);
            let reaches = path.said_of(last, &system.goal, &system);
            if is_new && let Some(model) = self.find(&reaches, &path.states.concat(), &mut base)? {
                return Ok(Some(self.game.path_proof(path.states.iter().map(|vars| state_in(&model, vars)).collect())));
            }
            if is_new && self.is_strengthened && last < DEEPEST_LEMMA {
                let outcome = drop_refuted(&mut self.candidates, &system, &[], &path.states[last], &mut base);
                let are_sifted = unless_unknown(outcome.map(|()| true), false)?;
                if !are_sifted {
                    self.candidates.clear();
                }
            }
            let relation = Term::and([path.extend(&system), system.at(&self.invariant, &path.states[last + 1])]);
            [&mut base, &mut step].into_iter().for_each(|smt| smt.assert(&Term::and([relation.clone(), !&reaches])));
            if is_new {
                if self.is_inductive(&path, &mut step)? {
                    return Ok(Some(self.proof(path.steps())));
                }
                self.depth = path.steps();
            }
            if self.depth == DEPTH_FOR_PDR && !self.has_asked_pdr {
                self.has_asked_pdr = true;
                drop((base, step));
                return match self.ask_pdr(task, stop) {
                    Some(proof) => Ok(Some(proof)),
                    None => self.deepen(task, stop),
                };
            }
        }
        Ok(None)
    }

    fn find(&self, formula: &Term, vars: &[Term], smt: &mut Smt) -> Result<Option<Model>, Halt> {
        if self.is_strengthened {
            smt.check_assuming(std::slice::from_ref(formula))?.then(|| smt.model(vars)).transpose()
        } else {
            smt.find_afresh(formula, vars)
        }
    }

    /// Whether the path, which avoids the goal before its last state, does so there too.
    fn is_inductive(&mut self, path: &Path, smt: &mut Smt) -> Result<bool, Halt> {
        let (system, (last, earlier)) = (&self.system, path.states.split_last().expect("a state"));
        let enters = |lemmas: &[Term]| {
            let all = Term::and(lemmas.iter().cloned());
            Term::and(path.states.iter().map(|state| system.at(&all, state)).chain([system.at(&system.goal, last)]))
        };
        if self.find(&enters(&self.lemmas), &[], smt)?.is_none() {
            return Ok(true);
        }
        if !self.is_strengthened || !(2..=DEEPEST_LEMMA).contains(&path.steps()) {
            return Ok(false);
        }
        let mut lemmas = self.candidates.clone();
        smt.set_limit(Some(LEMMA_QUERY));
        let is_proved = unless_unknown(drop_refuted(&mut lemmas, system, earlier, last, smt).map(|()| true), false)?;
        smt.set_limit(None);
        if !is_proved || lemmas.len() <= self.lemmas.len() {
            return Ok(false);
        }
        self.lemmas = lemmas;
        Ok(!smt.check_assuming(&[enters(&self.lemmas)])?)
    }

    /// If PDR has no proof, the lemmas of its frames become candidates, and the search starts again.
    fn ask_pdr(&mut self, task: &Task, stop: &Stop) -> Option<Proof> {
        let mut pdr = Pdr::new(self.system.clone(), self.invariant.conjuncts());
        match pdr.reach(&self.system.goal, task.solvers, &stop.with_budget(PDR)) {
            Ok(Some(path)) => return Some(self.game.path_proof(path)),
            Ok(None) => return Some(self.game.invariant_proof(&Term::and(pdr.invariant), &[])),
            Err(_) => self.candidates.extend(pdr.conjectures()),
        }
        (self.depth, self.lemmas) = (0, Vec::new());
        None
    }

    /// The opponent's proof, once the lemmas and the goal's negation are inductive over so many steps.
    fn proof(&self, depth: usize) -> Proof {
        let property = Term::and(self.lemmas.iter().cloned().chain([self.system.goal.negated()]));
        self.game.induction_proof(&self.system.initial, &self.invariant, &property, depth)
    }
}
