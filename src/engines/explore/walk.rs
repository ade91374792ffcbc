//! One depth-first symbolic run from the query, in the manner of LoAT's ADCL: whenever it closes
//! a cycle it asks whether it can stay there, and replaces the cycle by a shortcut.

use super::lore::{Ending, Goal, Lore};
use super::pieces::{Writer, merged};
use super::step::{Instance, Step, Taken};
use crate::base::{Halt, unless_unknown};
use crate::game::{Game, NodeId, Piece};
use crate::logic::{Map, Model, Sort, Substitution, Term};
use crate::reason::arith::Simplex;
use crate::reason::flow::product_lemmas;
use crate::smt::Smt;
use std::sync::Arc;

const LONGEST_CYCLE: usize = 60;
/// Of the traps found on other runs, and of the shortcuts, how many are tried at each state.
const SAMPLE: usize = 4;
const LARGEST_VALUE: usize = 300;

/// How much one walk may do.
#[derive(Clone, Copy, Debug)]
pub(super) struct Limits {
    pub states: usize,
    pub depth: usize,
    /// How many earlier visits of a node may start a cycle.
    pub visits: usize,
    /// How strongly it prefers calls that it has made less often.
    pub curiosity: f64,
}

struct Frame {
    instance: Instance,
    /// The steps from here that are yet to be tried, the next one last.
    options: Vec<Arc<Step>>,
}

pub(super) struct Walk<'a> {
    pub game: &'a Game,
    pub lore: &'a mut Lore,
    pub smt: &'a mut Smt,
    pub random: &'a mut fastrand::Rng,
    pub limits: Limits,
}

#[derive(Default)]
struct Path {
    frames: Vec<Frame>,
    condition: Simplex,
    /// How often the walk has made each call.
    uses: Map<usize, usize>,
}

impl Path {
    fn state(&self) -> &[Term] {
        self.frames.last().map_or(&[], |frame| &frame.instance.next)
    }

    fn node(&self) -> Option<NodeId> {
        self.frames.last().map(|frame| frame.instance.taken.step.edge.to)
    }

    fn steps_from(&self, start: usize) -> Vec<Arc<Step>> {
        self.frames[start..].iter().map(|frame| frame.instance.taken.step.clone()).collect()
    }

    /// Opens a scope with these facts, unless they cannot hold.
    fn enter(&mut self, facts: &[Term]) -> bool {
        self.condition.push();
        facts.iter().for_each(|fact| self.condition.assume(fact));
        if facts.iter().any(Term::is_nonlinear) {
            product_lemmas(&mut self.condition, facts);
        }
        self.condition.is_feasible() || {
            self.condition.pop();
            false
        }
    }

    fn admits(&mut self, facts: &[Term]) -> bool {
        let admitted = self.enter(facts);
        if admitted {
            self.condition.pop();
        }
        admitted
    }

    fn take(&mut self, step: &Arc<Step>) -> bool {
        let is_modest = |instance: &Instance| {
            instance.next.iter().all(|value| value.size() <= LARGEST_VALUE && value.linear().constant.is_small())
        };
        let Some(instance) = step.from(self.state()).filter(is_modest) else { return false };
        let possible = self.enter(&instance.guard);
        if possible {
            *self.uses.entry(step.first_call()).or_default() += 1;
            self.frames.push(Frame { instance, options: Vec::new() });
        }
        possible
    }

    fn back(&mut self) -> Option<Frame> {
        let frame = self.frames.pop()?;
        self.condition.pop();
        Some(frame)
    }

    /// Puts the shortcut in place of the steps from `start` on, or else after them.
    fn cut_short(&mut self, start: usize, shortcut: &Arc<Step>) -> bool {
        let mut undone = Vec::new();
        while self.frames.len() > start {
            undone.extend(self.back());
        }
        if self.take(shortcut) {
            return true;
        }
        for frame in undone.into_iter().rev() {
            self.condition.push();
            frame.instance.guard.iter().for_each(|fact| self.condition.assume(fact));
            self.frames.push(frame);
        }
        self.take(shortcut)
    }
}

impl Walk<'_> {
    /// Returns what it found, and whether it left no run untried.
    pub fn run(&mut self) -> Result<(Option<Vec<Piece>>, bool), Halt> {
        let mut path = Path::default();
        if let Some(found) = self.try_goals(&mut path, self.lore.query.exits.clone())? {
            return Ok((Some(found), true));
        }
        let mut starts = self.options(&path);
        let mut is_complete = true;
        for _ in 0..self.limits.states {
            self.smt.stop().check()?;
            loop {
                match path.frames.last_mut().map_or(&mut starts, |frame| &mut frame.options).pop() {
                    Some(step) if path.take(&step) => break,
                    Some(_) => {}
                    None if path.back().is_none() => return Ok((None, is_complete)),
                    None => {}
                }
            }
            if let Some(found) = self.arrive(&mut path)? {
                return Ok((Some(found), true));
            }
            is_complete &= path.frames.len() < self.limits.depth
                && self.lore.places.iter().all(|place| place.shortcuts.is_empty());
            if path.frames.len() < self.limits.depth {
                path.frames.last_mut().expect("a frame").options = self.options(&path);
            }
        }
        Ok((None, false))
    }

    fn options(&mut self, path: &Path) -> Vec<Arc<Step>> {
        let place = path.node().map_or(&self.lore.query, |node| &self.lore.places[node]);
        let last = path.frames.last().map(|frame| frame.instance.taken.step.id);
        let shortcuts = self.random.choose_multiple(place.shortcuts.iter().filter(|step| Some(step.id) != last), 1);
        let mut score = |step: &Arc<Step>| {
            let uses = path.uses.get(&step.first_call()).copied().unwrap_or(0) as f64;
            (self.limits.curiosity * (1.0 + uses).ln() + self.random.f64(), step.clone())
        };
        let mut scored: Vec<(f64, Arc<Step>)> = place.calls.iter().chain(shortcuts).map(&mut score).collect();
        scored.sort_by(|a, b| b.0.total_cmp(&a.0));
        scored.into_iter().map(|(_, step)| step).collect()
    }

    fn arrive(&mut self, path: &mut Path) -> Result<Option<Vec<Piece>>, Halt> {
        let node = path.node().expect("a frame");
        let place = &self.lore.places[node];
        let mut goals = place.exits.clone();
        goals.extend(self.random.choose_multiple(place.traps.iter().cloned(), SAMPLE));
        let recent = (0..path.frames.len()).rev().take(LONGEST_CYCLE);
        let starts = recent.filter(|&at| path.frames[at].instance.taken.step.edge.from == Some(node));
        let mut repeatable = Vec::new();
        for start in starts.take(self.limits.visits) {
            let steps = path.steps_from(start);
            if steps.len() == 1 && steps[0].repeats.is_some() {
                continue;
            }
            if let Some(known) = self.lore.about(&steps, self.game, self.smt)? {
                goals.extend(
                    known
                        .goals
                        .iter()
                        .filter(|new| !goals.iter().any(|old| Arc::ptr_eq(old, new)))
                        .cloned()
                        .collect::<Vec<_>>(),
                );
                repeatable.push((start, known.shortcuts.clone()));
            }
        }
        if let Some(found) = self.try_goals(path, goals)? {
            return Ok(Some(found));
        }
        for (start, mut shortcuts) in repeatable {
            self.random.shuffle(&mut shortcuts);
            let mut is_shorter = shortcuts.iter().any(|shortcut| path.cut_short(start, shortcut));
            if !is_shorter {
                let wishes = self.current_values(path);
                let learnt = self.lore.new_shortcut(&path.steps_from(start), wishes, self.smt)?;
                is_shorter = learnt.is_some_and(|shortcut| path.cut_short(start, &shortcut));
            }
            if is_shorter {
                let place = &self.lore.places[node];
                let traps = self.random.choose_multiple(place.traps.iter().cloned(), SAMPLE);
                return self.try_goals(path, [place.exits.clone(), traps].concat());
            }
        }
        Ok(None)
    }

    /// That the parameters have values which the path allows.
    fn current_values(&self, path: &mut Path) -> Vec<Term> {
        path.condition.is_feasible();
        let params = path.node().map_or(&[][..], |node| &self.game.nodes[node].params);
        let numbers = params.iter().zip(path.state()).filter(|(param, _)| param.sort() != Sort::Bool);
        numbers.map(|(param, value)| param.equals(&Term::num(path.condition.value(&value.linear())))).collect()
    }

    fn try_goals(&mut self, path: &mut Path, goals: Vec<Arc<Goal>>) -> Result<Option<Vec<Piece>>, Halt> {
        let params = path.node().map_or(&[][..], |node| &self.game.nodes[node].params);
        for goal in goals {
            let condition = Term::and(Substitution::new(params, path.state()).apply_all(&goal.condition));
            if condition.is_false() || !path.admits(&condition.conjuncts()) {
                continue;
            }
            let instances = || path.frames.iter().map(|frame| &frame.instance);
            let whole = Term::and(instances().flat_map(|instance| &instance.guard).cloned().chain([condition]));
            let vars =
                Term::free_vars_of(instances().flat_map(|instance| &instance.taken.choices).chain(&goal.choices));
            if let Some(model) = unless_unknown(self.smt.decide(&whole, &Vec::from_iter(vars)), None)? {
                return Ok(Some(self.write(path, &goal, &model)));
            }
        }
        Ok(None)
    }

    fn write(&self, path: &Path, goal: &Goal, model: &Model) -> Vec<Piece> {
        let mut values = model.substitution();
        let concrete = |Frame { instance: Instance { taken, .. }, .. }: &Frame| Taken {
            step: taken.step.clone(),
            choices: values.apply_all(&taken.choices),
        };
        let steps: Vec<Taken> = path.frames.iter().map(concrete).collect();
        let mut writer = Writer::new(self.game);
        let state = writer.stem(&steps);
        match &goal.ending {
            Ending::Exit => path.node().into_iter().for_each(|node| writer.exit(node, &state)),
            Ending::Recurrent(cycle) => writer.recurrent(cycle, &goal.condition),
            Ending::Endless(translation) => {
                let start = [state, values.apply_all(&translation.cycle.choices)].concat();
                writer.endless(&translation.cycle, &translation.values(model), &start);
            }
        }
        merged(writer.pieces)
    }
}
