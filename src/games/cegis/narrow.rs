//! Leaves to the templates only the states that are still open, and puts the proof together again.
//!
//! A state is settled if the body holds there with every call false, and lost if the body fails
//! with every call true. The ledger adds to both.

use crate::arith::project::without_quantifiers;
use crate::base::{Halt, Stop, unless_unknown};
use crate::game::{Callee, Descent, Game, NodeId, PerNode, Piece, Priority, Proof};
use crate::games::cegis::tuning::{ELIMINATION_BUDGET, MOST_SUBTERMS};
use crate::games::transform::{Constraints, Solution};
use crate::kernel::graph::closure;
use crate::logic::{Kind, Map, Memo, Rewrite, Set, Term};
use crate::model::Task;
use crate::simplify::prune;
use crate::solve::Smt;

pub(super) struct Narrowed {
    pub game: Game,
    settled: PerNode<Term>,
    open: PerNode<Term>,
    /// Narrowing can split a component, and calls between its parts then descend by stage.
    stages: PerNode<usize>,
    /// The ledger's pieces have measures, which a disjunctive witness cannot use.
    disjunctive: bool,
}

/// The game without the quantifiers that enclose no call, as far as the solver removes them.
pub(super) fn without_plain_quantifiers(task: &Task, stop: &Stop) -> Result<Game, Halt> {
    let smt = task.solvers.lease(&stop.with_budget(ELIMINATION_BUDGET))?;
    let (mut game, mut remover) = (task.game.clone(), QuantifierRemover { smt, memo: Memo::default() });
    game.query = remover.rewrite(&game.query);
    for node in &mut game.nodes {
        node.body = remover.rewrite(&node.body);
    }
    stop.check().map(|()| game)
}

struct QuantifierRemover {
    smt: Smt,
    memo: Memo,
}

impl Rewrite for QuantifierRemover {
    type Output = Term;

    fn memo(&mut self) -> &mut Memo {
        &mut self.memo
    }

    fn base_case(&mut self, formula: &Term, _: &()) -> Option<Term> {
        (!formula.has_quantifiers() || self.smt.stop().check().is_err()).then(|| formula.clone())
    }

    fn rule(&mut self, formula: &Term, _: ()) -> Term {
        match formula.has_calls() {
            true => formula.map_children(|child| self.rewrite(child)),
            false => without_quantifiers(&mut self.smt, formula).map_or_else(|_| formula.clone(), |plain| plain.nnf()),
        }
    }
}

/// What is left of a body if every call and quantifier has this value, without the parts that the
/// invariant makes idle.
fn with_calls(value: bool, body: &Term, invariant: &Term, smt: &mut Smt) -> Result<Term, Halt> {
    let is_affected = |formula: &Term| formula.has_calls() || formula.has_quantifiers();
    let plain = body.rewrite(is_affected, |formula, go| match formula.kind() {
        Kind::And(_) | Kind::Or(_) => formula.map_children(go),
        Kind::Bind(quantifier, vars, inner) => {
            let bound = Term::bind(*quantifier, vars.clone(), go(inner)).with_fewer_quantifiers();
            if bound.has_quantifiers() { Term::bool(value) } else { bound }
        }
        _ => Term::bool(value),
    });
    let mut kept = Vec::new();
    for part in plain.juncts(value) {
        let decides = if value { part.negated() } else { part.clone() };
        if part.size() <= MOST_SUBTERMS && !part.is_nonlinear() && may_hold(smt, [invariant.clone(), decides])? {
            kept.push(part);
        }
    }
    Ok(prune(&Term::junction(value, kept), invariant, smt.stop()))
}

/// Whether the conjunction is satisfiable, for all that the solver can tell.
pub(super) fn may_hold(smt: &mut Smt, parts: impl IntoIterator<Item = Term>) -> Result<bool, Halt> {
    unless_unknown(smt.is_sat(&Term::and(parts)), true)
}

impl Narrowed {
    pub fn new(game: &Game, task: &Task, disjunctive: bool, smt: &mut Smt) -> Result<Narrowed, Halt> {
        let small = |known: Term| Term::or(known.disjuncts().into_iter().filter(|part| part.size() <= MOST_SUBTERMS));
        let (mut settled, mut won, mut open) = (PerNode::new(), PerNode::new(), PerNode::new());
        for (index, node) in game.nodes.iter_enumerated() {
            smt.stop().check()?;
            let recorded = if disjunctive { Term::bool(false) } else { small(task.won(index)) };
            let unrecorded = Term::and([node.invariant.clone(), recorded.negated()]);
            settled.push(Term::and([with_calls(false, &node.body, &unrecorded, smt)?, recorded.negated()]));
            won.push(Term::or([settled[index].clone(), recorded]).nnf());
            let may_win = with_calls(true, &node.body, &node.invariant, smt)?;
            let undecided = Term::and([may_win, won[index].negated(), small(task.lost(index)).negated()]);
            let is_left = may_hold(smt, [node.invariant.clone(), undecided.clone()])?;
            open.push(if is_left { prune(&undecided, &node.invariant, smt.stop()) } else { Term::bool(false) });
        }
        // A call succeeds where the callee is won, and is left to the templates only where it is open.
        let narrow = |formula: &Term| {
            formula.map_calls(|pred, args| {
                let index = Callee::from(pred).node;
                let at = |formula: &Term| game.nodes[index].at(formula, args);
                Term::or([at(&won[index]), Term::and([at(&open[index]), Term::call(pred, args.to_vec())])])
            })
        };
        let mut narrowed = game.clone();
        narrowed.query = narrow(&game.query);
        for (node, open) in narrowed.nodes.iter_mut().zip(&open) {
            node.body = Term::or([node.invariant.negated(), open.negated(), narrow(&node.body)]);
        }
        let stages = narrowed.component_numbers().into_iter().map(|number| number + 1).collect();
        Ok(Narrowed { game: narrowed, settled, open, stages, disjunctive })
    }

    pub fn is_disjunctive(&self) -> bool {
        self.disjunctive
    }

    /// Pieces for nodes whose clauses hold, and whose callees are among them.
    pub fn pieces(&self, constraints: &Constraints, solution: &Solution, nodes: &[NodeId]) -> Vec<Piece> {
        let settled = self.settled.iter_enumerated().map(|(node, region)| Piece::new(node, region.clone()));
        let found = nodes.iter().map(|&node| {
            let piece = constraints.piece(solution, node);
            Piece { region: Term::and([piece.region, self.open[node].clone()]), stage: self.stages[node], ..piece }
        });
        settled.chain(found).filter(|piece| !piece.region.is_false()).collect()
    }

    pub fn proof(&self, task: &Task, constraints: &Constraints, solution: &Solution) -> Proof {
        let pieces = self.pieces(constraints, solution, &Vec::from_iter(self.open.indices()));
        if !self.disjunctive {
            return task.proof_with_ledger(pieces);
        }
        Proof { descents: self.completed(task.game, constraints.descents(solution)), ..task.proof(pieces) }
    }

    /// Adds the paths that cannot lead back: to settled states, and out of the head's loop.
    fn completed(&self, whole: &Game, found: Vec<Descent>) -> Vec<Descent> {
        let calls = |game: &Game, node: NodeId| -> Set<Callee> {
            game.nodes[node].body.calls().into_iter().map(|(pred, _)| Callee::from(pred)).collect()
        };
        let edges = PerNode::from_iter(whole.nodes.indices().map(|node| calls(&self.game, node)));
        let mut descents: Map<(NodeId, Priority), Descent> =
            found.into_iter().map(|d| ((d.head, d.priority), d)).collect();
        for (head, node) in whole.nodes.iter_enumerated() {
            for Callee { priority, .. } in calls(whole, head).into_iter().filter(|callee| callee.priority.is_odd()) {
                let history = node.params.iter().map(Term::fresh_copy).collect();
                let empty = Descent { head, priority, history, summaries: Vec::new(), ranks: Vec::new() };
                descents.entry((head, priority)).or_insert(empty);
            }
        }
        for descent in descents.values_mut() {
            let starts = edges[descent.head].iter().filter(|callee| callee.priority == descent.priority);
            let onward = |node: NodeId| edges[node].iter().filter(|c| c.priority >= descent.priority).map(|c| c.node);
            let mut reached = closure(starts.map(|callee| callee.node), onward);
            for (node, _) in &descent.summaries {
                reached.swap_remove(node);
            }
            descent.summaries.extend(reached.into_iter().map(|node| (node, Term::bool(true))));
            descent.summaries.extend(self.settled.clone().into_iter_enumerated());
            let ended = &self.settled[descent.head];
            let was_open = whole.nodes[descent.head].at(ended, &descent.history).negated();
            for (_, summary) in &mut descent.summaries {
                *summary = Term::and([was_open.clone(), summary.clone()]);
            }
            descent.ranks.push(Term::ite(ended, &Term::int(0), &Term::int(1)));
        }
        descents.into_values().collect()
    }
}
