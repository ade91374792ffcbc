//! Asks a SAT solver whether lemmas hold at the start and after each step, in one universe.

use super::atoms::Atoms;
use super::lemma::{Cube, Literal};
use crate::base::{Halt, Stop};
use crate::kernel::Set;
use crate::model::first_order::{Expr, Frame, Grounder, State, System};
use crate::solve::Bit;
use std::sync::Arc;

/// What a lemma says.
#[derive(Clone)]
pub(super) enum Statement {
    Formula(Arc<Expr>),
    Excludes(Cube),
}

const NOW: usize = 0;
const NEXT: usize = 1;

pub(super) struct Induction {
    atoms: Arc<Atoms>,
    grounder: Grounder,
    frames: [Frame; 2],
    /// For each frame, the bits of those atoms that have been needed.
    bits: [Vec<Option<Bit>>; 2],
    starts: Bit,
    /// For each move, that it is taken, and the symbols that it changes.
    moves: Vec<(Bit, Vec<usize>)>,
}

pub(super) enum Step {
    /// By the assumed lemmas at these positions.
    Keeps(Vec<usize>),
    /// With the states before and after.
    Breaks(Vec<State>),
}

impl Induction {
    pub fn new(atoms: &Arc<Atoms>, system: &System) -> Induction {
        let mut grounder = Grounder::new(&atoms.universe, system);
        let frames = [grounder.first.clone(), grounder.new_frame()];
        let starts = grounder.starts(system);
        let moves =
            system.moves.iter().map(|own| (grounder.takes(own, frames.each_ref()), own.changed.clone())).collect();
        Induction {
            atoms: atoms.clone(),
            grounder,
            frames,
            bits: [(); 2].map(|()| vec![None; atoms.len()]),
            starts,
            moves,
        }
    }

    /// A bit that makes the lemma hold before the step.
    pub fn switch_for(&mut self, lemma: &Statement) -> Bit {
        let switch = self.grounder.circuit.input();
        for failure in self.failures(lemma, NOW, false) {
            self.grounder.circuit.require(Vec::from_iter(failure.into_iter().chain([switch]).map(|bit| !bit)));
        }
        switch
    }

    pub fn retire(&mut self, switch: Bit) {
        self.grounder.circuit.require([!switch]);
    }

    /// An initial state in which the lemma fails.
    pub fn failing_start(&mut self, lemma: &Statement, stop: &Stop) -> Result<Option<State>, Halt> {
        let assumptions = [self.starts, self.fails(lemma, NOW)];
        Ok(self.grounder.solve(&assumptions, stop)?.then(|| self.grounder.state(&self.frames[NOW])))
    }

    /// What a step does to the lemma, from a state that has the assumed ones.
    pub fn step(&mut self, lemma: &Statement, assumed: &[Bit], stop: &Stop) -> Result<Step, Halt> {
        Ok(match self.ask(lemma, assumed, stop)? {
            Ok(support) => Step::Keeps(support),
            Err(met) => Step::Breaks(self.grounder.shrunk_model(&met, &self.frames, stop)?),
        })
    }

    /// The same where a breaking step is of no use.
    pub fn support(&mut self, lemma: &Statement, assumed: &[Bit], stop: &Stop) -> Result<Option<Vec<usize>>, Halt> {
        Ok(self.ask(lemma, assumed, stop)?.ok())
    }

    /// The positions of the assumed lemmas that keep this one, or else assumptions of which the solver has a model.
    fn ask(&mut self, lemma: &Statement, assumed: &[Bit], stop: &Stop) -> Result<Result<Vec<usize>, Vec<Bit>>, Halt> {
        let (fails, features) = (self.fails(lemma, NEXT), self.atoms.features.clone());
        let is_touched = |changed: &[usize]| match lemma {
            Statement::Formula(formula) => formula.reads(changed),
            Statement::Excludes(cube) => {
                cube.literals.iter().any(|literal| features[literal.feature].expr.reads(changed))
            }
        };
        let mut support = Set::default();
        for (taken, _) in self.moves.iter().filter(|(_, changed)| is_touched(changed)) {
            let assumptions = [&[*taken, fails], assumed].concat();
            if self.grounder.solve(&assumptions, stop)? {
                return Ok(Err(assumptions));
            }
            support.extend(self.grounder.core(&assumptions).into_iter().filter_map(|position| position.checked_sub(2)));
        }
        Ok(Ok(support.into_iter().collect()))
    }

    /// That the lemma fails, up to symmetry.
    fn fails(&mut self, lemma: &Statement, frame: usize) -> Bit {
        let failures = self.failures(lemma, frame, true);
        let bits = Vec::from_iter(failures.into_iter().map(|conjuncts| self.grounder.circuit.and(conjuncts)));
        self.grounder.circuit.or(bits)
    }

    /// The conjunctions, one of which holds where the lemma fails.
    fn failures(&mut self, lemma: &Statement, frame: usize, up_to_symmetry: bool) -> Vec<Vec<Bit>> {
        match lemma {
            Statement::Formula(formula) => vec![vec![!self.grounder.holds(formula, &self.frames[frame])]],
            Statement::Excludes(cube) => {
                let groups = cube.literals_by_depth();
                let mut instances =
                    Instances { cube, groups: &groups, frame, up_to_symmetry, elements: Vec::new(), found: Vec::new() };
                instances.extend(self, Vec::new());
                instances.found
            }
        }
    }

    fn bit(&mut self, literal: &Literal, elements: &[i32], frame: usize) -> Bit {
        let (feature, tuple) = (&self.atoms.features[literal.feature], literal.args.iter().map(|&arg| elements[arg]));
        let atom = self.bits[frame][self.atoms.number(literal.feature, tuple.clone())].get_or_insert_with(|| {
            feature.slots.iter().zip(tuple).for_each(|(&slot, element)| self.grounder.slots[slot] = element);
            self.grounder.holds(&feature.expr, &self.frames[frame])
        });
        atom.negated_if(!literal.holds)
    }
}

/// Lists a cube at each tuple of elements.
struct Instances<'a> {
    cube: &'a Cube,
    groups: &'a [Vec<&'a Literal>],
    frame: usize,
    /// The elements of a declared sort are alike, so each variable then takes an earlier one's, or the first unused.
    up_to_symmetry: bool,
    elements: Vec<i32>,
    found: Vec<Vec<Bit>>,
}

impl Instances<'_> {
    fn extend(&mut self, induction: &mut Induction, mut conjuncts: Vec<Bit>) {
        conjuncts.extend(
            self.groups[self.elements.len()].iter().map(|literal| induction.bit(literal, &self.elements, self.frame)),
        );
        conjuncts.retain(|bit| *bit != Bit::TRUE);
        let domain = match self.cube.domains.get(self.elements.len()) {
            _ if conjuncts.contains(&Bit::FALSE) => return,
            Some(&domain) => domain,
            None => return self.found.push(conjuncts),
        };
        let window = induction.atoms.universe.windows[domain];
        let earlier = self.cube.domains.iter().zip(&self.elements).filter(|(own, _)| **own == domain);
        let first_unused = earlier.map(|(_, element)| element + 1).max().unwrap_or(0);
        let last = if self.up_to_symmetry && window.size_cell.is_some() { first_unused } else { i32::MAX };
        for element in window.values().take_while(|&element| element <= last) {
            self.elements.push(element);
            self.extend(induction, [&conjuncts[..], &[induction.grounder.exists(domain, element)]].concat());
            self.elements.pop();
        }
    }
}
