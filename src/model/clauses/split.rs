//! Cuts the bodies of a game into clauses, at the disjunctions that hold calls.
//!
//! ```text
//! P(x) =mu x = 0 \/ exists y. y < x /\ P(y) /\ (Q(y) \/ Q(x))
//! ```
//! becomes
//! ```text
//! P(x) <- x = 0
//! P(x) <- y < x, P(y), Q(y)
//! P(x) <- y < x, P(y), Q(x)
//! ```
//! Where multiplying out would make too many clauses, a subformula gets a relation of its own.

use super::{Application, Clause, Clauses, GameClauses, PerRelation, Purpose, RelationId, node_params};
use crate::arith::unquantify::Unquantifier;
use crate::base::{Halt, Stop};
use crate::game::{Callee, Game, NodeId, PerNode};
use crate::logic::{Kind, Map, Memo, Quantifier, Rewrite, Set, Term};
use crate::model::Task;
use crate::model::rules::{Rule, Walk};

/// A conjunction is multiplied out up to this many rules. Beyond that its parts become relations.
const MOST_MULTIPLIED_RULES: usize = 16;
/// A subformula with more rules becomes a relation, since it may be shared.
const MOST_NESTED_RULES: usize = 256;
/// A game whose calls lie deeper has no clauses, since each level copies the rules below it.
const DEEPEST_CALL: usize = 400;

/// A formula holds just if one of its rules does.
type Disjuncts = Vec<Rule<RelationId>>;

/// The policy for the walk that keeps sibling calls.
struct ClauseBuilder<'a> {
    task: &'a Task<'a>,
    purpose: Purpose,
    stop: &'a Stop,
    unquantifier: Unquantifier,
    /// Whether each node's cycles are all least ones. Derivations prove the others only in part.
    is_least: PerNode<bool>,
    params: PerRelation<Vec<Term>>,
    clauses: Vec<Clause>,
    /// The nodes called so far, which are also the queue of those to define.
    nodes: Set<NodeId>,
    bounds: Map<NodeId, Term>,
    memo: Memo<Result<Disjuncts, Halt>>,
}

impl GameClauses {
    /// The clauses for which the task's side is the deriving one. `None` if the query calls no relation,
    /// or calls are nested too deeply.
    pub(in crate::model) fn of(task: &Task, purpose: Purpose, stop: &Stop) -> Result<Option<GameClauses>, Halt> {
        let game = task.game;
        let mut builder = ClauseBuilder {
            task,
            purpose,
            stop,
            unquantifier: Unquantifier::new(task.solvers.lease(stop)?),
            is_least: least_nodes(game),
            params: node_params(game),
            clauses: Vec::new(),
            nodes: Set::default(),
            bounds: Map::default(),
            memo: Memo::default(),
        };
        if !builder.calls_relation(&game.query) || depth_of_calls(game) > DEEPEST_CALL {
            return Ok(None);
        }
        builder.define(None, &game.query)?;
        let mut defined = 0;
        while let Some(&node) = builder.nodes.get_index(defined) {
            builder.define_node(node)?;
            defined += 1;
        }
        let ClauseBuilder { params, mut clauses, nodes, bounds, .. } = builder;
        // They were made from the goal down, last disjunct first. Solvers do better with facts first.
        clauses.reverse();
        let horn = Clauses::new(params, clauses).without_idle_clauses();
        Ok((defined > 0).then_some(GameClauses { horn, nodes, purpose, bounds, has_lemmas: false }))
    }
}

/// The most connectives and binders above any call.
fn depth_of_calls(game: &Game) -> usize {
    let mut depths: Map<&Term, usize> = Map::default();
    Term::walk_all(game.formulas(), |term| term.has_calls() && depths.insert(term, 0).is_none());
    // A term is ordered after its children.
    depths.sort_unstable_keys();
    for index in 0..depths.len() {
        let mut below = 0;
        let term = *depths.get_index(index).expect("a term").0;
        term.kind().for_each_child(|child| below = depths.get(child).map_or(below, |&depth| below.max(depth)));
        depths[index] = below + 1;
    }
    depths.into_values().max().unwrap_or(0)
}

fn least_nodes(game: &Game) -> PerNode<bool> {
    let mut is_least = index_vec::index_vec![false; game.nodes.len()];
    for component in game.components() {
        let is_odd = game.calls_among(&component).iter().all(|(_, callee)| callee.priority.is_odd());
        component.into_iter().for_each(|node| is_least[node] = is_odd);
    }
    is_least
}

impl Walk for ClauseBuilder<'_> {
    type Output = Disjuncts;

    fn enters(&self, formula: &Term) -> bool {
        match formula.kind() {
            Kind::Call(pred, _) => self.fits(Callee::from(*pred)),
            kind => !matches!(kind, Kind::Bind(Quantifier::Forall, ..)),
        }
    }

    /// A nested junction may be shared, and is then split only once.
    fn flattens(&self) -> bool {
        false
    }

    fn leaf(&mut self, formula: &Term) -> Result<Disjuncts, Halt> {
        let game = self.task.game;
        let bounded = game.expand(formula, |callee| self.bound(callee.node));
        let constraint = self.unquantifier.rewrite(&bounded)?;
        Ok(Vec::from_iter((!constraint.is_false()).then(|| Rule::guarded(vec![constraint]))))
    }

    fn call(&mut self, callee: Callee, args: &[Term]) -> Result<Disjuncts, Halt> {
        self.nodes.insert(callee.node);
        Ok(vec![Rule::calling(callee.node.into(), args.to_vec())])
    }

    fn binder(&mut self, _: Quantifier, _: Vec<Term>, body: &Term) -> Result<Disjuncts, Halt> {
        self.rewrite(body)
    }

    fn junction(&mut self, all: bool, parts: &[Term]) -> Result<Disjuncts, Halt> {
        if all {
            return self.multiply(parts);
        }
        let rules: Result<Vec<Disjuncts>, Halt> = parts.iter().map(|part| self.rewrite(part)).collect();
        Ok(rules?.concat())
    }
}

/// Walks each distinct subformula once.
impl Rewrite for ClauseBuilder<'_> {
    type Output = Result<Disjuncts, Halt>;

    fn memo(&mut self) -> &mut Memo<Result<Disjuncts, Halt>> {
        &mut self.memo
    }

    fn rule(&mut self, formula: &Term, _: ()) -> Result<Disjuncts, Halt> {
        self.stop.check()?;
        let rules = self.walk(formula)?;
        if rules.len() > MOST_NESTED_RULES { self.named(formula, rules) } else { Ok(rules) }
    }
}

impl ClauseBuilder<'_> {
    fn fits(&self, callee: Callee) -> bool {
        self.is_least[callee.node] || self.purpose == Purpose::Derive
    }

    /// The ledger is read once for each node, since other engines may write to it meanwhile.
    fn bound(&mut self, node: NodeId) -> Term {
        self.bounds.entry(node).or_insert_with(|| self.purpose.bound(self.task, node)).clone()
    }

    fn calls_relation(&self, formula: &Term) -> bool {
        let mut found = false;
        formula.walk(|term| {
            let enters = term.has_calls() && self.enters(term);
            found |= enters && matches!(term.kind(), Kind::Call(..));
            enters
        });
        found
    }

    fn define_node(&mut self, id: NodeId) -> Result<(), Halt> {
        let node = &self.task.game.nodes[id];
        self.define(Some(id.into()), &Term::and([node.invariant.clone(), node.body.clone()]))?;
        if !self.is_least[id] {
            // No derivation shows what is won by playing for ever, so that is taken from the ledger.
            let won = self.bound(id);
            self.define(Some(id.into()), &Term::and([node.invariant.clone(), won]))?;
        }
        Ok(())
    }

    fn define(&mut self, head: Option<RelationId>, formula: &Term) -> Result<(), Halt> {
        for part in formula.disjuncts().iter().rev() {
            let rules = self.rewrite(part)?;
            self.add(head, rules)?;
        }
        Ok(())
    }

    fn add(&mut self, head: Option<RelationId>, rules: Disjuncts) -> Result<(), Halt> {
        let params = head.map_or(&[][..], |head| &self.params[head]);
        for Rule { guard, calls } in rules.into_iter().rev() {
            self.stop.check()?;
            let body = calls.into_iter().map(|(relation, args)| Application { relation, args }).collect();
            self.clauses.extend(Clause { head, body, constraint: Term::and(guard) }.simplified(params));
        }
        Ok(())
    }

    /// The rules of a conjunction: one for each way to pick a rule of every part.
    fn multiply(&mut self, parts: &[Term]) -> Result<Disjuncts, Halt> {
        let mut product = vec![Rule::guarded(Vec::new())];
        for part in parts {
            let mut rules = self.rewrite(part)?;
            if product.len().min(rules.len()) > 1 && product.len() * rules.len() > MOST_MULTIPLIED_RULES {
                rules = self.named(part, rules)?;
            }
            product = match &rules[..] {
                // Extending in place keeps a long conjunction linear.
                [only] => product.into_iter().map(|left| left.and(only)).collect(),
                _ => product.iter().flat_map(|left| rules.iter().map(|right| left.clone().and(right))).collect(),
            };
        }
        Ok(product)
    }

    /// A single call of a new relation, which has the formula's rules.
    fn named(&mut self, formula: &Term, rules: Disjuncts) -> Result<Disjuncts, Halt> {
        let args = Vec::from_iter(formula.free_vars());
        let relation = self.params.push(args.clone());
        self.add(Some(relation), rules)?;
        Ok(vec![Rule::calling(relation, args)])
    }
}
