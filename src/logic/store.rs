//! The table behind hash-consing.
//!
//! It is one per process, so that terms cross threads without translation and
//! no caller threads a store through its code. It carries no meaning: nothing
//! that is in it can change a result. It holds every node, and now and then
//! frees those that only it holds, parents first, so dropping never recurses.

use super::term::{Kind, Node, Term};
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;
use std::sync::{Arc, Mutex, PoisonError};

const FIRST_SWEEP: usize = 1 << 16;

struct Store {
    nodes: HashTable<(u64, Arc<Node>)>,
    next_id: u64,
    sweep_at: usize,
}

static STORE: Mutex<Store> = Mutex::new(Store { nodes: HashTable::new(), next_id: 0, sweep_at: FIRST_SWEEP });

pub(super) fn intern(kind: Kind) -> Term {
    let hash = FxBuildHasher.hash_one(&kind);
    let mut store = STORE.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((_, node)) = store.nodes.find(hash, |(h, node)| *h == hash && node.kind == kind) {
        return Term(node.clone());
    }
    if store.nodes.len() >= store.sweep_at {
        store.sweep();
    }
    store.next_id += 1;
    let node = Arc::new(Node::new(kind, store.next_id));
    store.nodes.insert_unique(hash, (hash, node.clone()), |entry| entry.0);
    Term(node)
}

impl Store {
    fn sweep(&mut self) {
        let mut all: Vec<_> = self.nodes.drain().map(|(hash, node)| (node.id, hash, node)).collect();
        all.sort_unstable_by_key(|entry| std::cmp::Reverse(entry.0));
        for (_, hash, node) in all {
            if Arc::strong_count(&node) > 1 {
                self.nodes.insert_unique(hash, (hash, node), |entry| entry.0);
            }
        }
        self.sweep_at = FIRST_SWEEP.max(3 * self.nodes.len());
    }
}
