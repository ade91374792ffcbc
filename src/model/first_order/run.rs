//! Random steps, of all the states of a batch at once. One move is drawn, and some of the lanes that can take it do.

use super::batch::{Batch, Lanes, Mask};
use super::compile::{CompiledMove, System};
use super::evaluate::{Reader, Value};
use super::expression::Expr;
use super::plan::Plan;
use super::signature::DomainId;
use super::universe::Universe;
use crate::base::{Ticks, spend};
use fastrand::Rng;
use std::sync::Arc;

/// How often a move's guard is tried with new picks.
const MOST_TRIES: usize = 24;
/// A run draws each move from so many times to so many, on average.
const DRAWS_PER_MOVE: std::ops::Range<usize> = 8..64;
/// A second pass mends a value that rests on one which the plan gives later.
const PASSES: usize = 2;
const CELL_COST: Ticks = 10;

pub struct Walker {
    system: Arc<System>,
    /// By move.
    plans: Vec<Plan>,
    pub rng: Rng,
}

impl Walker {
    pub fn new(universe: &Universe, system: &Arc<System>) -> Walker {
        let plan =
            |own: &CompiledMove| Plan::of(&own.effect, |symbol| !universe.signature.symbols[symbol].is_plain_pick());
        Walker { system: system.clone(), plans: system.moves.iter().map(plan).collect(), rng: Rng::with_seed(0) }
    }

    /// The batches after the start. From each to the next, a lane takes one step or stays.
    pub fn run(&mut self, start: &Batch) -> impl Iterator<Item = Batch> {
        // Lanes that favour different moves reach different states.
        let tastes = Vec::from_iter(self.plans.iter().map(|_| Mask::random(&mut self.rng)));
        let (draws, mut now) = (self.plans.len() * self.rng.usize(DRAWS_PER_MOVE), start.clone());
        (0..draws).filter_map(move |_| {
            let (taken, rng) = (self.rng.usize(..self.plans.len()), &mut self.rng);
            let willing = Mask::random(rng) & (tastes[taken] | Mask::random(rng) & Mask::random(rng));
            now = self.step(&now, taken, willing)?.0;
            Some(now.clone())
        })
    }

    /// The states after those of the willing lanes that can have taken the move with this number; and those lanes.
    pub fn step(&mut self, now: &Batch, taken: usize, willing: Mask) -> Option<(Batch, Mask)> {
        let (next, slots) = (now.cells.clone(), vec![0; now.universe.signature.slots.len()]);
        spend(2 * CELL_COST * next.len() as Ticks);
        let step = Step { now, next, slots, lanes: Lanes, rng: &mut self.rng };
        let (cells, moved) = step.take(&self.system.moves[taken], &self.plans[taken], willing)?;
        Some((Batch { universe: now.universe.clone(), existence: now.existence.clone(), cells }, moved))
    }
}

struct Step<'a> {
    now: &'a Batch,
    next: Vec<Value<Lanes>>,
    slots: Vec<i32>,
    lanes: Lanes,
    rng: &'a mut Rng,
}

impl Step<'_> {
    fn reader(&mut self) -> Reader<'_, Lanes> {
        let Step { now, next, slots, lanes, .. } = self;
        Reader { universe: &now.universe, algebra: lanes, existence: &now.existence, frames: [&now.cells, next], slots }
    }

    /// The next cells, and the lanes that move. `None` if none does.
    fn take(mut self, own: &CompiledMove, plan: &Plan, willing: Mask) -> Option<(Vec<Value<Lanes>>, Mask)> {
        let now = self.now;
        let (plain, tables): (Vec<usize>, Vec<usize>) =
            own.picks.iter().partition(|&&pick| now.universe.tables[pick].indices.is_empty());
        let enabled = Some(self.pick(&plain, &own.guard, willing)).filter(|lanes| !lanes.is_empty())?;
        for &symbol in own.changed.iter().chain(&tables) {
            // An effect seldom leaves a cell of a table open.
            if now.universe.tables[symbol].indices.is_empty() || self.rng.usize(..4) == 0 {
                self.scramble(symbol, enabled);
            }
        }
        let mut unmet = enabled;
        for _ in 0..PASSES {
            self.follow(plan, unmet);
            unmet = unmet & !self.reader().truth(&own.effect);
            if unmet.is_empty() {
                return Some((self.next, enabled));
            }
        }
        for position in own.changed.iter().flat_map(|&symbol| now.universe.tables[symbol].cells.clone()) {
            self.write(position, now.cells[position].clone(), unmet);
        }
        (unmet != enabled).then_some((self.next, enabled & !unmet))
    }

    /// Gives the picks values that meet the guard, and tells in which lanes. Each try has the same values in all.
    fn pick(&mut self, picks: &[usize], guard: &Expr, willing: Mask) -> Mask {
        let universe = &self.now.universe;
        let domains = Vec::from_iter(picks.iter().map(|&pick| universe.signature.symbols[pick].value));
        let mut found = Vec::from_iter(
            domains
                .iter()
                .map(|&domain| Vec::from_iter(universe.windows[domain].values().map(|own| (own, Mask::NONE)))),
        );
        let (tuples, mut waiting) = (found.iter().fold(1_usize, |count, own| count.saturating_mul(own.len())), willing);
        for _ in 0..tuples.min(MOST_TRIES) {
            let (drawn, mut met) = (Vec::from_iter(found.iter().map(|cases| self.rng.usize(..cases.len()))), waiting);
            for (number, &pick) in picks.iter().enumerate() {
                let value = found[number][drawn[number]].0;
                self.next[universe.tables[pick].cells.start] = Value::Known(value);
                met = met & self.reader().exists(domains[number], value);
            }
            met = met & self.reader().truth(guard);
            found.iter_mut().zip(drawn).for_each(|(cases, case)| cases[case].1 = cases[case].1 | met);
            waiting = waiting & !met;
            if waiting.is_empty() {
                break;
            }
        }
        let enabled = willing & !waiting;
        for (&pick, mut cases) in picks.iter().zip(found) {
            cases[0].1 = cases[0].1 | !enabled;
            cases.retain(|(_, lanes)| !lanes.is_empty());
            self.next[universe.tables[pick].cells.start] = Value::of(cases);
        }
        enabled
    }

    /// Gives the symbol's cells any values.
    fn scramble(&mut self, symbol: usize, lanes: Mask) {
        let universe = &self.now.universe;
        let domain = universe.signature.symbols[symbol].value;
        for position in universe.tables[symbol].cells.clone() {
            for share in [lanes, lanes & Mask::random(self.rng)] {
                let value = self.rng.i32(universe.windows[domain].values());
                let possible = share & self.reader().exists(domain, value);
                self.write(position, Value::Known(value), possible);
            }
        }
    }

    fn write(&mut self, position: usize, value: Value<Lanes>, lanes: Mask) {
        let options = [(lanes, value), (!lanes, self.next[position].clone())];
        self.next[position] = self.reader().one_of(&options);
    }

    fn follow(&mut self, plan: &Plan, mut lanes: Mask) {
        match plan {
            _ if lanes.is_empty() => {}
            Plan::All(steps) => steps.iter().for_each(|step| self.follow(step, lanes)),
            Plan::Any(options) => {
                let (idle, active) = options.split_at(options.partition_point(|option| option.plan.is_idle()));
                let (last, first) = active.split_at(self.rng.usize(..active.len().max(1)));
                for option in idle.iter().chain(first).chain(last) {
                    let able = lanes & self.reader().truth(&option.condition);
                    self.follow(&option.plan, able);
                    lanes = lanes & !able;
                }
            }
            Plan::ForAll(slot, domain, body) => {
                for element in self.now.universe.windows[*domain].values() {
                    self.slots[*slot] = element;
                    let having = lanes & self.reader().exists(*domain, element);
                    self.follow(body, having);
                }
            }
            Plan::ForSome(slot, domain, body) => {
                for element in self.shuffled(*domain) {
                    self.slots[*slot] = element;
                    let able = lanes & self.reader().exists(*domain, element) & self.reader().truth(&body.condition);
                    self.follow(&body.plan, able);
                    lanes = lanes & !able;
                }
            }
            Plan::Branch(test, plans) => {
                let holds = self.reader().truth(test);
                self.follow(&plans[0], lanes & holds);
                self.follow(&plans[1], lanes & !holds);
            }
            Plan::Assign { symbol, indices, value } => self.assign(*symbol, indices, value, lanes),
        }
    }

    fn shuffled(&mut self, domain: DomainId) -> Vec<i32> {
        let mut elements = Vec::from_iter(self.now.universe.windows[domain].values());
        self.rng.shuffle(&mut elements);
        elements
    }

    /// A lane whose value lies outside the window keeps the old one.
    fn assign(&mut self, symbol: usize, indices: &[Expr], value: &Expr, mut lanes: Mask) {
        let universe = &self.now.universe;
        let window = universe.windows[universe.signature.symbols[symbol].value].values();
        let mut value = self.reader().value(value);
        if !value.cases().all(|(own, _)| window.contains(&own)) {
            let outside =
                value.cases().filter(|(own, _)| !window.contains(own)).fold(Mask::NONE, |all, case| all | case.1);
            let mut cases = Vec::from_iter(window.map(|own| (own, value.is(own))));
            cases[0].1 = cases[0].1 | outside;
            (value, lanes) = (Value::of(cases), lanes & !outside);
        }
        match self.reader().known_position(symbol, indices) {
            Some(position) => self.write(position, value, lanes),
            None => {
                for (here, position) in self.reader().places(symbol, indices) {
                    self.write(position, value.clone(), lanes & here);
                }
            }
        }
    }
}
