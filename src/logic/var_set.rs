//! Persistent sets of variables, so that each term can know its free ones.
//!
//! Under n nested binders the sets have n² members in all, but each differs little from the next,
//! so they share their structure. They are Patricia trees over serial numbers with a bitmap at each
//! leaf (Okasaki and Gill, "Fast Mergeable Integer Maps", 1998).

use super::{Kind, Term};
use std::sync::Arc;

/// A leaf covers as many serial numbers as a word has bits.
const LEAF_LEVEL: u32 = u64::BITS.ilog2();

/// Equal sets have the same shape.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct VarSet(Option<Arc<Tree>>);

/// Members from `start` up to `start + 2^level`.
#[derive(PartialEq, Eq, Hash)]
struct Tree {
    start: u64,
    level: u32,
    content: Content,
}

#[derive(PartialEq, Eq, Hash)]
enum Content {
    /// Not zero.
    Bits(u64),
    /// Neither is empty.
    Halves([VarSet; 2]),
}

const EMPTY: &VarSet = &VarSet(None);

pub(super) fn serial(var: &Term) -> u64 {
    match var.kind() {
        Kind::Var { serial, .. } => *serial,
        _ => panic!("{var:?} is no variable"),
    }
}

impl VarSet {
    pub fn single(var: &Term) -> VarSet {
        let (serial, width) = (serial(var), u64::from(u64::BITS));
        let leaf =
            Tree { start: serial - serial % width, level: LEAF_LEVEL, content: Content::Bits(1 << (serial % width)) };
        VarSet(Some(Arc::new(leaf)))
    }

    pub fn of<'a>(vars: impl IntoIterator<Item = &'a Term>) -> VarSet {
        vars.into_iter().fold(VarSet::default(), |set, var| set.union(var.free_set()))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    pub fn contains(&self, var: &Term) -> bool {
        self.intersects(var.free_set())
    }

    pub fn intersects(&self, other: &VarSet) -> bool {
        !self.intersection(other).is_empty()
    }

    pub fn union(&self, other: &VarSet) -> VarSet {
        self.combine(other, |a, b| a | b)
    }

    pub fn intersection(&self, other: &VarSet) -> VarSet {
        self.combine(other, |a, b| a & b)
    }

    pub fn difference(&self, other: &VarSet) -> VarSet {
        self.combine(other, |a, b| a & !b)
    }

    /// The members' serial numbers, in rising order.
    pub fn serials(&self) -> Vec<u64> {
        let (mut found, mut pending) = (Vec::new(), vec![self]);
        while let Some(set) = pending.pop() {
            match set.0.as_deref() {
                Some(Tree { start, content: Content::Bits(bits), .. }) => {
                    found.extend((0..u64::from(u64::BITS)).filter(|bit| bits >> bit & 1 == 1).map(|bit| start + bit))
                }
                Some(Tree { content: Content::Halves([low, high]), .. }) => pending.extend([high, low]),
                None => {}
            }
        }
        found
    }

    /// Applies a bitwise operation. It descends only where both sets have members and differ.
    fn combine(&self, other: &VarSet, operation: fn(u64, u64) -> u64) -> VarSet {
        let kept_if = |left, right, set: &VarSet| if operation(left, right) == 1 { set.clone() } else { VarSet(None) };
        let (left, right) = match (&self.0, &other.0) {
            (_, None) => return kept_if(1, 0, self),
            (None, _) => return kept_if(0, 1, other),
            (Some(left), Some(right)) if Arc::ptr_eq(left, right) => return kept_if(1, 1, self),
            (Some(left), Some(right)) => (left, right),
        };
        let level = left.level.max(right.level).max(u64::BITS - (left.start ^ right.start).leading_zeros());
        let content = match (&left.content, &right.content) {
            (Content::Bits(left), Content::Bits(right)) if level == LEAF_LEVEL => match operation(*left, *right) {
                0 => return VarSet(None),
                bits => Content::Bits(bits),
            },
            _ => {
                let (mine, theirs) = (self.halves(left, level), other.halves(right, level));
                match [0, 1].map(|half| mine[half].combine(theirs[half], operation)) {
                    [VarSet(None), only] | [only, VarSet(None)] => return only,
                    halves => Content::Halves(halves),
                }
            }
        };
        let tree = Tree { start: left.start >> level << level, level, content };
        let unchanged = [left, right].into_iter().find(|old| tree.is_copy_of(old));
        VarSet(Some(unchanged.cloned().unwrap_or_else(|| Arc::new(tree))))
    }

    /// Its members in the two halves of the range of this level around it. `tree` is its own.
    fn halves<'a>(&'a self, tree: &'a Tree, level: u32) -> [&'a VarSet; 2] {
        match &tree.content {
            Content::Halves([low, high]) if tree.level == level => [low, high],
            _ if tree.start >> (level - 1) & 1 == 0 => [self, EMPTY],
            _ => [EMPTY, self],
        }
    }
}

impl Tree {
    /// Looks one level deep. Both trees lie in one range, which is this one's.
    fn is_copy_of(&self, other: &Tree) -> bool {
        let address = |set: &VarSet| set.0.as_ref().map(Arc::as_ptr);
        match (&self.content, &other.content) {
            (Content::Bits(mine), Content::Bits(theirs)) => mine == theirs,
            (Content::Halves(mine), Content::Halves(theirs)) => mine.iter().map(address).eq(theirs.iter().map(address)),
            _ => false,
        }
    }
}
