//! The table behind hash-consing, so that equal terms are one allocation.
//!
//! It holds every node, and now and then frees those that only it holds. Parents go first, so
//! dropping a term never recurses.

use super::term::{Kind, Node};
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

const FIRST_SWEEP: usize = 1 << 16;

struct Store {
    nodes: HashTable<(u64, Arc<Node>)>,
    next_id: u64,
    sweep_at: usize,
}

fn store() -> MutexGuard<'static, Store> {
    static STORE: Mutex<Store> = Mutex::new(Store { nodes: HashTable::new(), next_id: 0, sweep_at: FIRST_SWEEP });
    STORE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The node of this kind. If it is new, `make` gets the kind and an id above all others.
pub(super) fn intern(kind: Kind, make: impl FnOnce(Kind, u64) -> Node) -> Arc<Node> {
    let hash = FxBuildHasher.hash_one(&kind);
    let mut store = store();
    if let Some((_, node)) = store.nodes.find(hash, |(other, node)| *other == hash && node.kind == kind) {
        return node.clone();
    }
    if store.nodes.len() >= store.sweep_at {
        store.sweep();
    }
    store.next_id += 1;
    let node = Arc::new(make(kind, store.next_id));
    store.nodes.insert_unique(hash, (hash, node.clone()), |entry| entry.0);
    node
}

impl Store {
    fn sweep(&mut self) {
        let mut all: Vec<_> = std::mem::take(&mut self.nodes).into_iter().collect();
        all.sort_by_cached_key(|(_, node)| std::cmp::Reverse(node.id));
        for (hash, node) in all {
            if Arc::strong_count(&node) > 1 {
                self.nodes.insert_unique(hash, (hash, node), |entry| entry.0);
            }
        }
        self.sweep_at = FIRST_SWEEP.max(3 * self.nodes.len());
    }
}
