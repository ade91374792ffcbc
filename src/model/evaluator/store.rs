//! A set of states, packed into bytes, in which each remembers how it was first reached.

use super::word::Word;
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;

/// States are numbered in the order of their arrival.
pub type StateId = u32;

#[derive(Default)]
pub struct StateStore {
    bytes: Vec<u8>,
    /// Where each state's bytes end.
    ends: Vec<usize>,
    /// An initial state is its own parent.
    parents: Vec<StateId>,
    /// Each state with the low bits of its hash, which spare a look at its bytes.
    index: HashTable<(StateId, u32)>,
}

impl StateStore {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn bytes_in_use(&self) -> usize {
        self.bytes.len() + self.len() * (size_of::<usize>() + 4 * size_of::<StateId>())
    }

    /// Gives the state's number, whether it is new or not.
    pub fn insert(&mut self, state: impl IntoIterator<Item = Word>, parent: Option<StateId>) -> StateId {
        let start = self.bytes.len();
        state.into_iter().for_each(|word| pack(word, &mut self.bytes));
        let hash = FxBuildHasher.hash_one(&self.bytes[start..]) as u32;
        let is_same = |&(id, other): &(StateId, u32)| other == hash && *self.packed(id) == self.bytes[start..];
        if let Some(&(known, _)) = self.index.find(spread(hash), is_same) {
            self.bytes.truncate(start);
            return known;
        }
        let id = self.len() as StateId;
        self.ends.push(self.bytes.len());
        self.parents.push(parent.unwrap_or(id));
        self.index.insert_unique(spread(hash), (id, hash), |&(_, hash)| spread(hash));
        id
    }

    pub fn state(&self, id: StateId) -> Vec<Word> {
        let unpack = |bytes: &[u8]| {
            let zigzag = bytes.iter().rfold(0, |high, byte| high << 7 | u64::from(byte & 0x7F));
            Word((zigzag >> 1) as i64 ^ -((zigzag & 1) as i64))
        };
        self.packed(id).split_inclusive(|byte| byte & 0x80 == 0).map(unpack).collect()
    }

    /// From an initial state, by the first arrivals.
    pub fn path_to(&self, last: StateId) -> Vec<StateId> {
        let parent = |&state: &StateId| Some(self.parents[state as usize]).filter(|&parent| parent != state);
        let mut path = Vec::from_iter(std::iter::successors(Some(last), parent));
        path.reverse();
        path
    }

    fn packed(&self, id: StateId) -> &[u8] {
        let start = (id as usize).checked_sub(1).map_or(0, |earlier| self.ends[earlier]);
        &self.bytes[start..self.ends[id as usize]]
    }
}

/// The table looks at both ends of a hash.
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

/// Seven bits to the byte, lowest first, with the sign in the lowest.
#[inline]
fn pack(Word(word): Word, bytes: &mut Vec<u8>) {
    let mut zigzag = ((word << 1) ^ (word >> 63)) as u64;
    while zigzag >= 0x80 {
        bytes.push(zigzag as u8 | 0x80);
        zigzag >>= 7;
    }
    bytes.push(zigzag as u8);
}
