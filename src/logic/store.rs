//! The table behind hash-consing.
//!
//! There is one for the process, so that terms cross threads without translation. It is split by
//! hash into shards with a lock each, so that threads seldom wait for each other.
//!
//! What it holds cannot change what a term means, but it can change the course of a search and the
//! look of an answer: terms are ordered by id, ids are given out in order of creation, and a term
//! that is freed and built again gets a new one. So the table frees by how much has been built, and
//! never by the clock. As long as one thread at a time works with terms, their order repeats.

use super::term::{Kind, Node, Term};
use crate::base::{cost, lock, spend};
use crate::syntax::checkpoint;
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard};

/// The weight of the term store, in small nodes, below which it frees nothing unasked.
const FIRST_SWEEP: usize = 1 << 16;
/// By what factor the store grows from the end of one sweep to the next.
const SWEEP_GROWTH: usize = 3;
/// How many children of a node weigh as much as a further node.
const CHILDREN_PER_WEIGHT: usize = 16;

const SHARDS: usize = 32;

/// Each node with its hash.
type Table = HashTable<(u64, Arc<Node>)>;

/// Aligned so that no two locks share a cache line.
#[repr(align(128))]
struct Shard(Mutex<Table>);

static STORE: [Shard; SHARDS] = [const { Shard(Mutex::new(HashTable::new())) }; SHARDS];
static NEXT_ID: AtomicU64 = AtomicU64::new(1);
/// The weight of all nodes in the store.
static WEIGHT: AtomicUsize = AtomicUsize::new(0);
/// The weight at which the next sweep is due.
static SWEEP_AT: AtomicUsize = AtomicUsize::new(FIRST_SWEEP);

/// By the middle bits, since a table picks buckets by the low ones and tags by the high ones.
fn shard_of(hash: u64) -> usize {
    (hash >> 40) as usize % SHARDS
}

/// Roughly its memory, in small nodes.
fn weight(kind: &Kind) -> usize {
    let mut children = 0;
    kind.for_each_child(|_| children += 1);
    1 + children / CHILDREN_PER_WEIGHT
}

pub(super) fn intern(kind: Kind) -> Term {
    checkpoint();
    spend(cost::TERM);
    let hash = FxBuildHasher.hash_one(&kind);
    let mut table = lock(&STORE[shard_of(hash)].0);
    if let Some((_, node)) = table.find(hash, |(other, node)| *other == hash && node.kind == kind) {
        return Term(node.clone());
    }
    let total = WEIGHT.fetch_add(weight(&kind), Relaxed);
    let node = Arc::new(Node::new(kind, NEXT_ID.fetch_add(1, Relaxed)));
    table.insert_unique(hash, (hash, node.clone()), |entry| entry.0);
    drop(table);
    // Of the threads that find a sweep due, the one that moves the mark does it.
    let due = SWEEP_AT.load(Relaxed);
    if total >= due && SWEEP_AT.compare_exchange(due, usize::MAX, Relaxed, Relaxed).is_ok() {
        sweep(&mut lock_all());
    }
    Term(node)
}

fn lock_all() -> Vec<MutexGuard<'static, Table>> {
    STORE.iter().map(|shard| lock(&shard.0)).collect()
}

/// Frees the nodes that only the store holds. A parent goes while the store still holds its
/// children, so dropping never recurses.
fn sweep(tables: &mut [MutexGuard<Table>]) {
    let mut dead: Vec<Arc<Node>> = Vec::new();
    for table in tables.iter_mut() {
        dead.extend(table.extract_if(|(_, node)| Arc::strong_count(node) == 1).map(|(_, node)| node));
    }
    let (mut freed, mut children) = (0, Vec::new());
    while let Some(node) = dead.pop() {
        freed += weight(&node.kind);
        node.kind.for_each_child(|child| children.push(child.0.clone()));
        if let Kind::Bind(_, vars, _) = &node.kind {
            children.extend(vars.iter().map(|var| var.0.clone()));
        }
        drop(node);
        // Two holders are the store and this loop.
        for child in children.drain(..).filter(|child| Arc::strong_count(child) == 2) {
            let hash = FxBuildHasher.hash_one(&child.kind);
            if let Ok(entry) = tables[shard_of(hash)].find_entry(hash, |(_, node)| Arc::ptr_eq(node, &child)) {
                entry.remove();
                dead.push(child);
            }
        }
    }
    let left = WEIGHT.fetch_sub(freed, Relaxed) - freed;
    SWEEP_AT.store(FIRST_SWEEP.max(SWEEP_GROWTH * left), Relaxed);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::logic::Sort;

    #[test]
    fn one_collection_frees_a_deep_term_and_spares_what_is_in_use() {
        let (kept, leaf) = (Term::var("kept", Sort::Bool), Term::var("leaf", Sort::Bool));
        let (in_use, watched) = (!&kept, Arc::downgrade(&leaf.0));
        drop((0..100_000).fold(leaf, |term, _| !Term::and([term, kept.clone()])));
        sweep(&mut lock_all());
        assert!(watched.upgrade().is_none());
        assert_eq!(!&kept, in_use);
    }
}
