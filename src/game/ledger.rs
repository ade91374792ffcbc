//! The regions proved so far on both sides of a game, which engines share.
//!
//! A query has one ledger, though some engines work on its game and others on a simplification.
//! Pieces are stored as they were recorded, and each handle translates those of the other game when
//! it first reads them. Nothing here is checked: a piece that proves false is [evicted](Ledger::evict).

mod refinement;

use crate::base::lock;
use crate::game::{Game, NodeId, Piece, Side};
use crate::logic::{Map, Set, Term};
use refinement::Refinement;
use std::sync::{Arc, Mutex, MutexGuard};

/// A handle on the ledger that speaks of the nodes and parameters of one game.
#[derive(Default)]
pub struct Ledger {
    log: Arc<Mutex<Log>>,
    /// How this handle's game relates to the one that the ledger was made for, if it is another.
    refinement: Option<Arc<Refinement>>,
    views: [Mutex<View>; 2],
    /// For each side as the runner of this game's transition system. `None` until some are published.
    invariants: [Mutex<Option<Set<Term>>>; 2],
}

/// Names a piece of one side in every handle: its batch, and its position there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PieceId(usize, usize);

#[derive(Default)]
struct Log {
    batches: [Vec<Arc<Batch>>; 2],
    evicted: [Set<PieceId>; 2],
    recorded: usize,
}

/// Pieces that rest on each other and on earlier batches.
struct Batch {
    /// That of the handle which recorded them.
    refinement: Option<Arc<Refinement>>,
    /// Each with its [states](Piece::states).
    pieces: Vec<(Piece, Term)>,
}

/// One side of the log, as far as a handle has read it, in the terms of its game.
#[derive(Default)]
struct View {
    batches_read: usize,
    evictions_seen: usize,
    pieces: Map<PieceId, Piece>,
    /// For each node, the regions that need no quantifier.
    regions: Map<NodeId, Vec<Term>>,
    stages: usize,
}

impl Ledger {
    /// A handle for `simplified`, which was made from this handle's `game` with no more inlining.
    pub fn for_simplified(&self, game: &Game, simplified: &Game) -> Ledger {
        assert!(self.refinement.is_none(), "only the first handle has further ones");
        let refinement = Some(Arc::new(Refinement::new(game, simplified)));
        Ledger { log: self.log.clone(), refinement, ..Ledger::default() }
    }

    /// Adds pieces that rest on each other and on earlier ones.
    pub fn record(&self, side: Side, pieces: Vec<Piece>) {
        let pieces = Vec::from_iter(pieces.into_iter().map(with_states).filter(|(_, states)| !states.is_false()));
        if !pieces.is_empty() {
            let mut log = lock(&self.log);
            log.recorded += pieces.len();
            log.batches[side].push(Arc::new(Batch { refinement: self.refinement.clone(), pieces }));
        }
    }

    /// Adds lemmas about the reachable states of the runner's system. They are inductive together with the earlier ones.
    pub fn publish_invariant(&self, runner: Side, lemmas: impl IntoIterator<Item = Term>) {
        lock(&self.invariants[runner]).get_or_insert_default().extend(lemmas);
    }

    /// All those lemmas, oldest first. `None` if nobody has looked for any yet.
    pub fn invariant(&self, runner: Side) -> Option<Vec<Term>> {
        lock(&self.invariants[runner]).as_ref().map(|lemmas| lemmas.iter().cloned().collect())
    }

    /// For when one of them may be false.
    pub fn forget_invariants(&self) {
        self.invariants.iter().for_each(|lemmas| *lock(lemmas) = None);
    }

    /// Takes pieces out of every handle.
    pub fn evict(&self, side: Side, pieces: impl IntoIterator<Item = PieceId>) {
        lock(&self.log).evicted[side].extend(pieces);
    }

    /// Where the side is known to win at the node, given its invariant. Has no quantifier.
    pub fn won(&self, side: Side, node: NodeId) -> Term {
        Term::or(self.view(side).regions.get(&node).into_iter().flatten().cloned())
    }

    /// All of a side's pieces, oldest first.
    pub fn pieces(&self, side: Side) -> Map<PieceId, Piece> {
        self.view(side).pieces.clone()
    }

    /// All of a side's pieces, followed by `last` at later stages.
    pub fn followed_by(&self, side: Side, last: Vec<Piece>) -> Vec<Piece> {
        let view = self.view(side);
        let later = last.into_iter().map(|piece| Piece { stage: piece.stage + view.stages, ..piece });
        view.pieces.values().cloned().chain(later).collect()
    }

    /// Starts at zero, and grows with every piece that is recorded or evicted through any handle.
    pub fn version(&self) -> usize {
        let log = lock(&self.log);
        log.recorded + log.evictions()
    }

    /// How many pieces it holds, on both sides.
    pub fn size(&self) -> usize {
        let log = lock(&self.log);
        log.recorded - log.evictions()
    }

    /// The side's view, brought up to date. The log is not locked while pieces are translated.
    fn view(&self, side: Side) -> MutexGuard<'_, View> {
        let mut view = lock(&self.views[side]);
        let log = lock(&self.log);
        if view.evictions_seen < log.evicted[side].len() {
            *view = View { evictions_seen: log.evicted[side].len(), ..View::default() };
        }
        let unread = log.batches[side][view.batches_read..].to_vec();
        let evicted = if unread.is_empty() { Set::default() } else { log.evicted[side].clone() };
        drop(log);
        for batch in unread {
            let pieces = self.translated(&batch);
            view.append(pieces, &evicted);
        }
        view
    }

    /// A batch's pieces in this handle's terms, with `None` for those whose node is gone.
    fn translated(&self, batch: &Batch) -> Vec<Option<(Piece, Term)>> {
        let recorded = || batch.pieces.iter().map(|(piece, _)| piece.clone());
        let coarse: Vec<Piece> = match (&batch.refinement, &self.refinement) {
            (None, None) => return batch.pieces.iter().cloned().map(Some).collect(),
            (Some(theirs), Some(own)) if Arc::ptr_eq(theirs, own) => {
                return batch.pieces.iter().cloned().map(Some).collect();
            }
            (Some(theirs), _) => theirs.to_coarse(recorded().collect()),
            (None, _) => recorded().collect(),
        };
        let own = |piece| match &self.refinement {
            Some(own) => own.to_fine(piece),
            None => Some(piece),
        };
        coarse.into_iter().map(|piece| own(piece).map(with_states)).collect()
    }
}

fn with_states(piece: Piece) -> (Piece, Term) {
    let states = piece.states();
    (piece, states)
}

impl Log {
    fn evictions(&self) -> usize {
        self.evicted.iter().map(Set::len).sum()
    }
}

impl View {
    /// Enters the next batch, at stages above all earlier ones.
    fn append(&mut self, batch: Vec<Option<(Piece, Term)>>, evicted: &Set<PieceId>) {
        let first_stage = self.stages;
        for (position, entry) in batch.into_iter().enumerate() {
            let id = PieceId(self.batches_read, position);
            let Some((mut piece, states)) = entry else { continue };
            if states.is_false() || evicted.contains(&id) {
                continue;
            }
            piece.stage += first_stage;
            self.stages = self.stages.max(piece.stage + 1);
            if !states.has_quantifiers() {
                self.regions.entry(piece.node).or_default().push(states);
            }
            self.pieces.insert(id, piece);
        }
        self.batches_read += 1;
    }
}
