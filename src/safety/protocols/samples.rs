//! States that every lemma must admit. Each atom has a column with a bit for each, so a cube is tested on many at once.

use super::atoms::Atoms;
use super::lemma::{Cube, Literal};
use crate::base::{Ticks, spend};
use crate::model::first_order::{Batch, DomainId, Mask};
use std::collections::VecDeque;
use std::sync::Arc;

const MASK_COST: Ticks = 12;
/// Beyond these, only a block that refutes a lemma is kept.
const MOST_BLOCKS: usize = 150;
const MOST_COLUMNS: usize = 500_000;

/// The atoms' truths in the states of one batch.
pub(super) struct Block {
    pub atoms: Arc<Atoms>,
    /// By atom.
    columns: Vec<Mask>,
    existence: Arc<[Vec<Mask>]>,
}

/// Some states of a block, in which the cube holds with these values for its variables.
pub(super) struct Match<'a> {
    pub block: &'a Block,
    pub states: Mask,
    pub elements: Vec<i32>,
}

/// The blocks may be of several universes. The telling ones come first.
#[derive(Default)]
pub(super) struct Samples(pub VecDeque<Block>);

impl Samples {
    pub fn offer(&mut self, block: Block, is_telling: bool) {
        if is_telling {
            self.0.push_front(block);
        } else if self.0.len() < MOST_BLOCKS.min(MOST_COLUMNS / block.columns.len().max(1)) {
            self.0.push_back(block);
        }
    }

    /// Makes room for those of a new universe.
    pub fn halve(&mut self) {
        self.0.truncate(self.0.len() / 2);
    }
}

impl Block {
    pub fn of(atoms: &Arc<Atoms>, batch: &Batch) -> Block {
        let mut columns = Vec::with_capacity(atoms.len());
        atoms.evaluate(batch, |_, _, holds| columns.push(holds));
        Block { atoms: atoms.clone(), columns, existence: batch.existence.clone() }
    }

    /// Those of the states in which the literal holds of these elements.
    pub fn meeting(&self, states: Mask, literal: &Literal, elements: impl Iterator<Item = i32>) -> Mask {
        spend(MASK_COST);
        let column = self.columns[self.atoms.number(literal.feature, elements)];
        states & if literal.holds { column } else { !column }
    }

    /// Those of the states in which the element exists.
    pub fn having(&self, states: Mask, domain: DomainId, element: i32) -> Mask {
        self.atoms.universe.windows[domain]
            .size_cell
            .map_or(states, |sort| states & self.existence[sort][element as usize])
    }

    /// The groups are the cube's [literals by depth](Cube::literals_by_depth).
    pub fn find(&self, cube: &Cube, groups: &[Vec<&Literal>]) -> Option<Match<'_>> {
        let mut elements = Vec::new();
        let states = self.extend(cube, groups, Mask::ALL, &mut elements)?;
        Some(Match { block: self, states, elements })
    }

    fn extend(&self, cube: &Cube, groups: &[Vec<&Literal>], mut states: Mask, elements: &mut Vec<i32>) -> Option<Mask> {
        for literal in &groups[elements.len()] {
            states = self.meeting(states, literal, literal.args.iter().map(|&arg| elements[arg]));
            if states.is_empty() {
                return None;
            }
        }
        let Some(&domain) = cube.domains.get(elements.len()) else {
            return Some(states).filter(|states| !states.is_empty());
        };
        for element in self.atoms.universe.windows[domain].values() {
            elements.push(element);
            if let found @ Some(_) = self.extend(cube, groups, self.having(states, domain, element), elements) {
                return found;
            }
            elements.pop();
        }
        None
    }
}
