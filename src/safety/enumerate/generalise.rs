//! From the list of all reachable states to a short inductive invariant, and to a short measure.
//!
//! This is PDR with an oracle in place of its search. A state that meets the goal, or from which a step breaks a lemma, is
//! not in the list. So some of its literals hold together in no listed state, and the fewest such give a new lemma. Every
//! lemma is true of all reachable states, so none is ever withdrawn, and one that a step keeps stays kept.
//!
//! A level of the measure is learnt in the same way. *Frame* h is made of lemmas that hold in the listed states of height
//! at most h. No step may leave a frame, and an odd one must enter the frame below. The measure is a state's lowest frame.

use super::Graph;
use super::cube::separating_cube;
use super::cycles::Heights;
use super::literals::{Literal, Vocabulary};
use crate::base::{Halt, Stop};
use crate::game::Proof;
use crate::logic::{Sort, Term};
use crate::solve::{Incremental, Solvers};
use fixedbitset::FixedBitSet;

/// With more lemmas the kernel would take too long.
const MOST_LEMMAS: usize = 4000;
/// Lemmas that stand for fewer states than this each are slower to check than a diagram, unless they are few.
const FEWEST_STATES_PER_LEMMA: usize = 8;
const FEW_LEMMAS: usize = 200;
/// With more states the literals would take too much memory.
const MOST_STATES: usize = 2_000_000;
/// A greater height is that of a counter, which lemmas describe poorly.
const MOST_FRAMES: usize = 200;

pub(super) struct Generaliser {
    literals: Vec<Literal>,
    all_states: FixedBitSet,
    solver: Box<dyn Incremental>,
    /// Switches the step on.
    stepping: Term,
    invariant: Vec<Term>,
    /// The levels of the measure that are finished, and the one that is being learnt.
    measure: Vec<Vec<Term>>,
    level: Option<Level>,
    levels_begun: usize,
    open: Vec<Obligation>,
    pub lemmas: usize,
}

/// A condition on a state or a step that the lemmas have yet to exclude.
struct Obligation {
    assumptions: Vec<Term>,
    /// The frame that the state is in, or `None` for the invariant.
    frame: Option<usize>,
}

struct Level {
    heights: Vec<i64>,
    /// The greatest height needs none, since that is the invariant.
    frames: Vec<Frame>,
    /// Switch on that the step is one which this level must not rise on, and that it is one on which it must drop.
    is_ranked: Term,
    is_odd: Term,
}

struct Frame {
    /// It implies those of the higher frames.
    switch: Term,
    states: FixedBitSet,
    /// Those that fail in the next frame.
    lemmas: Vec<Term>,
}

fn gave_up(why: &str) -> Halt {
    Halt::GaveUp(format!("the states cannot be generalised: {why}"))
}

impl Generaliser {
    pub fn new(graph: &Graph, solvers: &Solvers, stop: &Stop) -> Result<Generaliser, Halt> {
        if graph.states.len() > MOST_STATES {
            return Err(gave_up("they are too many"));
        }
        let Vocabulary { literals, domains } = Vocabulary::of(graph, stop)?;
        let mut all_states = FixedBitSet::with_capacity(graph.states.len());
        all_states.insert_range(..);
        let (mut solver, stepping) = (graph.system.solver(solvers, stop)?, Term::var("stepping", Sort::Bool));
        solver.assert(&stepping.implies(&graph.system.step));
        let goal = Obligation { assumptions: vec![graph.system.goal.clone(), !&stepping], frame: None };
        let (invariant, measure, open) = (Vec::new(), Vec::new(), vec![goal]);
        let mut generaliser = Generaliser {
            literals,
            all_states,
            solver,
            stepping,
            invariant,
            measure,
            level: None,
            levels_begun: 0,
            open,
            lemmas: 0,
        };
        generaliser.add_to_invariant(Term::and(domains), graph);
        Ok(generaliser)
    }

    /// The opponent's proof. It goes on where a stop has ended it.
    pub fn proof(&mut self, graph: &Graph, heights: &Heights, stop: &Stop) -> Result<Proof, Halt> {
        self.solver.resume(stop);
        loop {
            self.discharge(graph)?;
            self.measure.extend(self.level.take().map(|level| vec![level.measure()]));
            let Some((priority, heights)) = heights.get(self.levels_begun) else { break };
            let keeps = |earlier: &Term| graph.system.primed(earlier).at_least(earlier);
            let earlier_are_kept = Term::and(self.measure.iter().flatten().map(keeps));
            let is_ranked = Term::and([graph.game.has_priorities(|[_, own]| own >= *priority), earlier_are_kept]);
            self.measure.resize(priority.level(), Vec::new());
            self.begin_level(heights, &is_ranked, &graph.game.has_priorities(|[_, own]| own == *priority))?;
        }
        log::info!("{} lemmas generalise the states", self.lemmas);
        Ok(graph.game.invariant_proof(&Term::and(self.invariant.iter().cloned()), &self.measure))
    }

    fn begin_level(&mut self, heights: &[i64], is_ranked: &Term, is_odd: &Term) -> Result<(), Halt> {
        let greatest = heights.iter().copied().max().unwrap_or(0);
        if greatest as usize > MOST_FRAMES {
            return Err(gave_up("their heights are too great"));
        }
        let frame = |height| {
            let mut states = FixedBitSet::with_capacity(heights.len());
            states.extend((0..heights.len()).filter(|&state| heights[state] <= height));
            Frame { switch: Term::var("frame", Sort::Bool), states, lemmas: Vec::new() }
        };
        let frames = Vec::from_iter((0..greatest).map(frame));
        frames.windows(2).for_each(|pair| self.solver.assert(&pair[0].switch.implies(&pair[1].switch)));
        let [is_ranked, is_odd] = [is_ranked, is_odd].map(|condition| {
            let switch = Term::var("such", Sort::Bool);
            self.solver.assert(&switch.implies(&Term::and([self.stepping.clone(), condition.clone()])));
            switch
        });
        let level = Level { heights: heights.to_vec(), frames, is_ranked, is_odd };
        self.open.push(level.no_step_from(0, [level.is_odd.clone()]));
        (self.level, self.levels_begun) = (Some(level), self.levels_begun + 1);
        Ok(())
    }

    /// Learns lemmas until no obligation is open.
    fn discharge(&mut self, graph: &Graph) -> Result<(), Halt> {
        while let Some(Obligation { assumptions, frame }) = self.open.last() {
            if !self.solver.check_assuming(assumptions)? {
                self.open.pop();
                continue;
            }
            let state = self.solver.model(&graph.system.vars)?;
            let mut values = state.evaluator();
            let own =
                Vec::from_iter(self.literals.iter().filter(|literal| values.truth(&literal.formula) == Some(true)));
            let listed =
                frame.zip(self.level.as_ref()).map_or(&self.all_states, |(frame, level)| &level.frames[frame].states);
            let cube =
                separating_cube(&own, listed).ok_or_else(|| gave_up("no literals tell a bad state from them"))?;
            let mut inside = self.all_states.clone();
            cube.iter().for_each(|literal| inside.intersect_with(&literal.holds));
            let lemma = Term::or(cube.iter().map(|literal| !&literal.formula));
            match self.level.as_ref().and_then(|level| inside.ones().map(|state| level.heights[state]).min()) {
                Some(lowest_failure) => self.add_to_frame(lemma, lowest_failure as usize - 1, graph),
                None => self.add_to_invariant(lemma, graph),
            }
            self.lemmas += 1;
            if self.lemmas > (graph.states.len() / FEWEST_STATES_PER_LEMMA).clamp(FEW_LEMMAS, MOST_LEMMAS) {
                return Err(gave_up("they need too many lemmas"));
            }
        }
        Ok(())
    }

    fn add_to_invariant(&mut self, lemma: Term, graph: &Graph) {
        self.solver.assert(&lemma);
        let assumptions = graph.system.primed(&lemma).negated().conjuncts().into_iter().chain([self.stepping.clone()]);
        self.open.push(Obligation { assumptions: assumptions.collect(), frame: None });
        self.invariant.push(lemma);
    }

    fn add_to_frame(&mut self, lemma: Term, height: usize, graph: &Graph) {
        let level = self.level.as_mut().expect("frames belong to a level");
        self.solver.assert(&level.frames[height].switch.implies(&lemma));
        let breaks = graph.system.primed(&lemma).negated().conjuncts();
        self.open.push(level.no_step_from(height + 1, breaks.iter().chain([&level.is_odd]).cloned()));
        self.open.push(level.no_step_from(height, breaks));
        level.frames[height].lemmas.push(lemma);
    }
}

impl Level {
    /// That no ranked step from the frame meets the conditions.
    fn no_step_from(&self, height: usize, conditions: impl IntoIterator<Item = Term>) -> Obligation {
        let switch = self.frames.get(height).map(|frame| frame.switch.clone());
        let frame = switch.is_some().then_some(height);
        Obligation {
            assumptions: switch.into_iter().chain([self.is_ranked.clone()]).chain(conditions).collect(),
            frame,
        }
    }

    fn measure(&self) -> Term {
        self.frames.iter().zip(1..).fold(Term::int(0), |within, (frame, outside)| {
            Term::ite(&Term::and(frame.lemmas.iter().cloned()), &within, &Term::int(outside))
        })
    }
}
