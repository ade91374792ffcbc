//! Cuts the bodies of a game into clauses, at the disjunctions that hold calls.

use super::{Application, Clause, Clauses, Purpose, RelationId};
use crate::base::{Halt, Stop};
use crate::game::{Callee, Game, PerNode};
use crate::logic::{Kind, Map, Quantifier, Set, Term, deep};
use crate::reason::Task;
use crate::reason::arith::project::without_quantifiers;
use crate::smt::Smt;
use rustc_hash::FxHashMap;

/// A conjunction is multiplied out up to this many cases. Beyond that its parts become relations.
const MOST_MULTIPLIED: usize = 16;
/// A subformula with more cases becomes a relation, since it may be shared.
const MOST_NESTED: usize = 256;
/// Each level copies the cases below it, so deeper calls are left to other engines.
const DEEPEST: usize = 400;

#[derive(Clone, Default)]
struct Case {
    body: Vec<Application>,
    constraints: Vec<Term>,
}

struct Splitter<'a> {
    task: &'a Task<'a>,
    smt: Smt,
    /// Whether each node's cycles are all least ones. Derivations prove the others only in part.
    is_least: PerNode<bool>,
    result: Clauses,
    cases: FxHashMap<Term, Vec<Case>>,
    constraints: FxHashMap<Term, Term>,
}

impl Clauses {
    /// The clauses for which the task's side is the deriving one. `None` if the query calls no relation,
    /// or calls are nested too deeply.
    pub fn of(task: &Task, purpose: Purpose, stop: &Stop) -> Result<Option<Clauses>, Halt> {
        let game = task.game;
        let params = game.nodes.iter().map(|node| node.params.clone()).collect();
        let mut splitter = Splitter {
            task,
            smt: task.solvers.lease(stop)?,
            is_least: least_nodes(game),
            result: Clauses {
                params,
                clauses: Vec::new(),
                nodes: Set::default(),
                derivable: Set::default(),
                purpose,
                bounds: Map::default(),
                has_lemmas: false,
                is_reversed: false,
            },
            cases: FxHashMap::default(),
            constraints: FxHashMap::default(),
        };
        if !splitter.calls_relation(&game.query) || depth_of_calls(game) > DEEPEST {
            return Ok(None);
        }
        splitter.define(None, &game.query)?;
        let mut next = 0;
        while let Some(&index) = splitter.result.nodes.get_index(next) {
            let node = &game.nodes[index];
            splitter.define(Some(index.into()), &Term::and([node.invariant.clone(), node.body.clone()]))?;
            if !splitter.is_least[index] {
                let won = splitter.result.bounds.entry(index).or_insert_with(|| task.won(index)).clone();
                splitter.define(Some(index.into()), &Term::and([node.invariant.clone(), won]))?;
            }
            next += 1;
        }
        splitter.result.clauses.reverse();
        splitter.result.drop_idle_clauses();
        Ok(Some(splitter.result).filter(|_| next > 0))
    }

    /// Keeps the clauses whose premises could all be derived, were the constraints true.
    fn drop_idle_clauses(&mut self) {
        let mut waiting: super::PerRelation<Vec<usize>> = index_vec::index_vec![Vec::new(); self.params.len()];
        let mut missing: Vec<usize> = self.clauses.iter().map(|clause| clause.body.len()).collect();
        for (index, clause) in self.clauses.iter().enumerate() {
            clause.body.iter().for_each(|call| waiting[call.relation].push(index));
        }
        let mut ready: Vec<usize> = (0..missing.len()).filter(|&index| missing[index] == 0).collect();
        while let Some(index) = ready.pop() {
            let Some(head) = self.clauses[index].head else { continue };
            self.derivable.insert(head);
            for user in std::mem::take(&mut waiting[head]) {
                missing[user] -= 1;
                ready.extend((missing[user] == 0).then_some(user));
            }
        }
        let mut missing = missing.into_iter();
        self.clauses.retain(|_| missing.next() == Some(0));
    }
}

fn depth_of_calls(game: &Game) -> usize {
    let mut depths: Map<&Term, usize> = Map::default();
    Term::walk_all(game.formulas(), |term| term.has_calls() && depths.insert(term, 0).is_none());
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

impl Splitter<'_> {
    fn fits(&self, callee: Callee) -> bool {
        self.is_least[callee.node] || self.result.purpose == Purpose::Derive
    }

    fn calls_relation(&self, formula: &Term) -> bool {
        let mut found = false;
        formula.walk(|term| {
            found |= matches!(term.kind(), Kind::Call(pred, _) if self.fits(Callee::from(*pred)));
            term.has_calls() && !matches!(term.kind(), Kind::Bind(Quantifier::Forall, ..))
        });
        found
    }

    fn define(&mut self, head: Option<RelationId>, formula: &Term) -> Result<(), Halt> {
        for part in formula.disjuncts().iter().rev() {
            let cases = self.split(part)?;
            self.add(head, cases);
        }
        Ok(())
    }

    fn add(&mut self, head: Option<RelationId>, cases: Vec<Case>) {
        for Case { body, constraints } in cases.into_iter().rev() {
            let clause = Clause { head, body, constraint: Term::and(constraints) };
            let params = self.result.head_params(&clause);
            let clause = clause.solved(params);
            if !clause.constraint.is_false() && !clause.assumes_its_head(params) {
                self.result.clauses.push(clause);
            }
        }
    }

    fn split(&mut self, formula: &Term) -> Result<Vec<Case>, Halt> {
        if let Some(known) = self.cases.get(formula) {
            return Ok(known.clone());
        }
        self.smt.stop().check()?;
        let mut cases = deep(|| self.split_anew(formula))?;
        if cases.len() > MOST_NESTED {
            cases = vec![self.named(formula, cases)];
        }
        self.cases.insert(formula.clone(), cases.clone());
        Ok(cases)
    }

    fn split_anew(&mut self, formula: &Term) -> Result<Vec<Case>, Halt> {
        match formula.kind() {
            Kind::Call(pred, args) if self.fits(Callee::from(*pred)) => {
                let node = Callee::from(*pred).node;
                let relation = node.into();
                self.result.nodes.insert(node);
                Ok(vec![Case { body: vec![Application { relation, args: args.clone() }], constraints: Vec::new() }])
            }
            Kind::Bind(Quantifier::Exists, ..) if formula.has_calls() => self.split(&opened(formula)),
            Kind::Or(parts) if formula.has_calls() => {
                let cases: Result<Vec<_>, Halt> = parts.iter().map(|part| self.split(part)).collect();
                Ok(cases?.concat())
            }
            Kind::And(parts) if formula.has_calls() => self.multiply(parts),
            _ => {
                let Clauses { bounds, purpose, .. } = &mut self.result;
                let bounded = self.task.game.expand(formula, |Callee { node, .. }| {
                    bounds.entry(node).or_insert_with(|| purpose.bound(self.task, node)).clone()
                });
                let constraint = self.constraint(&bounded)?;
                let case = (!constraint.is_false()).then(|| Case { body: Vec::new(), constraints: vec![constraint] });
                Ok(Vec::from_iter(case))
            }
        }
    }

    fn multiply(&mut self, parts: &[Term]) -> Result<Vec<Case>, Halt> {
        let mut product = vec![Case::default()];
        for part in parts {
            let mut cases = self.split(part)?;
            if product.len().min(cases.len()) > 1 && product.len() * cases.len() > MOST_MULTIPLIED {
                cases = vec![self.named(part, cases)];
            }
            let join = |mut left: Case, right: &Case| {
                left.body.extend_from_slice(&right.body);
                left.constraints.extend_from_slice(&right.constraints);
                left
            };
            product = match &cases[..] {
                [only] => product.into_iter().map(|left| join(left, only)).collect(),
                _ => product.iter().flat_map(|left| cases.iter().map(|right| join(left.clone(), right))).collect(),
            };
        }
        Ok(product)
    }

    /// A call of a new relation that has these cases.
    fn named(&mut self, formula: &Term, cases: Vec<Case>) -> Case {
        let (relation, args) = (self.result.params.next_idx(), Vec::from_iter(formula.free_vars()));
        self.result.params.push(args.clone());
        self.add(Some(relation), cases);
        Case { body: vec![Application { relation, args }], constraints: Vec::new() }
    }

    /// Frees the variables of `exists`, and eliminates those of `forall`.
    fn constraint(&mut self, formula: &Term) -> Result<Term, Halt> {
        if !formula.has_quantifiers() {
            return Ok(formula.clone());
        }
        if let Some(known) = self.constraints.get(formula) {
            return Ok(known.clone());
        }
        let result = deep(|| match formula.kind() {
            Kind::Bind(Quantifier::Exists, ..) => self.constraint(&opened(formula)),
            Kind::And(parts) | Kind::Or(parts) => {
                let parts: Result<Vec<Term>, Halt> = parts.iter().map(|part| self.constraint(part)).collect();
                Ok(Term::junction(matches!(formula.kind(), Kind::And(_)), parts?))
            }
            _ => without_quantifiers(&mut self.smt, &formula.with_fewer_quantifiers()),
        })?;
        self.constraints.insert(formula.clone(), result.clone());
        Ok(result)
    }
}

fn opened(binder: &Term) -> Term {
    binder.open().expect("a binder").2
}
