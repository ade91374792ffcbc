//! A game as Horn clauses.
//!
//! On the *deriving* side the prover picks all values and must end every play, so its regions are
//! the least solution of some clauses. A derivation of the goal wins for that side. A solution
//! that excludes the goal wins for the other, whose regions are its complements.

mod split;

use crate::game::{NodeId, Piece, Proof};
use crate::logic::{Map, Set, Substitution, Term, Value, solve_equalities};
use crate::reason::Task;
use crate::reason::arith::Simplex;

/// Larger lemmas cost more than they help.
const LARGEST_LEMMA: usize = 4000;

index_vec::define_index_type! {
    /// A relation of some Horn clauses.
    pub struct RelationId = u32;
    DISPLAY_FORMAT = "{}";
    DEBUG_FORMAT = "{}";
}

/// One value for each relation.
pub type PerRelation<T> = index_vec::IndexVec<RelationId, T>;

/// A game's nodes are the first relations of its clauses.
impl From<NodeId> for RelationId {
    fn from(node: NodeId) -> RelationId {
        RelationId::new(node.index())
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Application {
    pub relation: RelationId,
    pub args: Vec<Term>,
}

/// The head holds at its own parameters if the body and the constraint do.
#[derive(Clone, Debug)]
pub struct Clause {
    /// `None` for the goal.
    pub head: Option<RelationId>,
    pub body: Vec<Application>,
    /// Has neither calls nor quantifiers.
    pub constraint: Term,
}

/// How to treat the calls that do not fit in clauses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// They hold unless they are known to be lost, so that solutions count.
    Solve,
    /// They hold only where they are known to be won, so that derivations count.
    Derive,
}

#[derive(Clone, Debug)]
pub struct Clauses {
    /// The parameters of each relation. The game's nodes come first; the rest name subformulas.
    pub params: PerRelation<Vec<Term>>,
    pub clauses: Vec<Clause>,
    /// The relations that are nodes and that the query leads to.
    nodes: Set<NodeId>,
    /// The relations that are not plainly empty.
    derivable: Set<RelationId>,
    purpose: Purpose,
    /// What the ledger said of each node that the clauses do not capture.
    bounds: Map<NodeId, Term>,
    has_lemmas: bool,
    is_reversed: bool,
}

/// A relation at a point.
pub type Fact = (RelationId, Vec<Value>);

impl Purpose {
    fn bound(self, task: &Task, node: NodeId) -> Term {
        match self {
            Purpose::Solve => task.lost(node).negated(),
            Purpose::Derive => task.won(node),
        }
    }
}

impl Clause {
    pub fn vars(&self) -> Set<Term> {
        Term::free_vars_of(self.body.iter().flat_map(|call| &call.args).chain([&self.constraint]))
    }

    pub fn substituted(&self, substitution: &mut Substitution) -> Clause {
        let constraint = substitution.apply(&self.constraint);
        let call = |call: &Application| Application { args: substitution.apply_all(&call.args), ..*call };
        Clause { head: self.head, body: self.body.iter().map(call).collect(), constraint }
    }

    /// Such a clause derives nothing new, yet slows Spacer down. `params` are the head's.
    fn assumes_its_head(&self, params: &[Term]) -> bool {
        self.body.iter().filter(|call| Some(call.relation) == self.head).any(|call| {
            let mut known = Simplex::of(&self.constraint.conjuncts());
            params.iter().zip(&call.args).all(|(param, arg)| param == arg || known.entails(&param.equals(arg)))
        })
    }

    /// Without the variables that an equality defines, except for `kept`.
    fn solved(self, kept: &[Term]) -> Clause {
        let kept: Set<Term> = kept.iter().cloned().collect();
        let locals = self.vars().difference(&kept).cloned().collect();
        let (definitions, rest) = solve_equalities(&locals, self.constraint.conjuncts());
        Clause { constraint: Term::and(rest), ..self }.substituted(&mut definitions.into_iter().collect())
    }
}

impl Clauses {
    /// Whether both solutions and derivations count.
    pub fn is_exact(&self) -> bool {
        self.bounds.is_empty()
    }

    /// Whether the ledger now has a better bound for some call that did not fit.
    pub fn is_stale(&self, task: &Task) -> bool {
        self.bounds.iter().any(|(&node, bound)| self.purpose.bound(task, node) != *bound)
    }

    pub fn is_reversed(&self) -> bool {
        self.is_reversed
    }

    pub fn head_params(&self, clause: &Clause) -> &[Term] {
        clause.head.map_or(&[], |head| &self.params[head])
    }

    /// A formula over a relation's parameters, at the arguments of a call.
    pub fn at(&self, formula: &Term, call: &Application) -> Term {
        formula.substitute(&self.params[call.relation], &call.args)
    }

    /// Adds to each body that its calls are not among those known to be lost.
    pub fn with_lemmas(mut self, task: &Task) -> Clauses {
        debug_assert!(!self.is_reversed);
        let lemma = |node| {
            let regions = task.lost(node).disjuncts().into_iter().filter(|region| region.size() <= LARGEST_LEMMA);
            Term::or(regions).negated()
        };
        let lemmas: PerRelation<Term> = task.game.nodes.indices().map(lemma).collect();
        for index in 0..self.clauses.len() {
            let Clause { body, constraint, .. } = &self.clauses[index];
            let known = body.iter().filter_map(|call| Some(self.at(lemmas.get(call.relation)?, call)));
            let strengthened = Term::and(known.chain([constraint.clone()]));
            self.has_lemmas |= strengthened != *constraint;
            self.clauses[index].constraint = strengthened;
        }
        self
    }

    /// Linear clauses read from the goal to the facts, so that a relation holds where the goal needs it.
    pub fn reversed(&self) -> Option<Clauses> {
        let reverse = |clause: &Clause| {
            let old = self.head_params(clause);
            let args: Vec<Term> = old.iter().map(Term::fresh_copy).collect();
            let renamed = clause.substituted(&mut Substitution::new(old, &args));
            let (head, params, values) = match &renamed.body[..] {
                [] => (None, &[][..], &[][..]),
                [call] => (Some(call.relation), &self.params[call.relation][..], &call.args[..]),
                _ => return None,
            };
            let passed = Term::equalities(params, values);
            let constraint = Term::and(passed.chain([renamed.constraint.clone()]));
            let body = Vec::from_iter(clause.head.map(|relation| Application { relation, args }));
            Some(Clause { head, body, constraint }.solved(params))
        };
        let clauses = self.clauses.iter().rev().map(reverse).collect::<Option<_>>()?;
        Some(Clauses { clauses, is_reversed: !self.is_reversed, ..self.clone() })
    }

    /// The other side's pieces, from a formula for each relation that is closed under the clauses.
    pub fn safe_pieces(&self, solution: &PerRelation<Term>) -> Vec<Piece> {
        let region = |node: NodeId| match self.is_reversed {
            _ if !self.derivable.contains(&RelationId::from(node)) => Term::bool(true),
            true => solution[RelationId::from(node)].nnf(),
            false => solution[RelationId::from(node)].negated(),
        };
        self.nodes.iter().copied().map(|node| Piece::new(node, region(node))).collect()
    }

    /// The other side's proof, from a solution that excludes the goal.
    pub fn safety_proof(&self, task: &Task, solution: &PerRelation<Term>) -> Proof {
        self.proof(&task.opposite(), self.safe_pieces(solution))
    }

    /// The deriving side's proof, from facts that each follow from earlier ones.
    pub fn derivation_proof(&self, task: &Task, mut facts: Vec<Fact>) -> Proof {
        if self.is_reversed {
            facts.reverse();
        }
        let facts: Set<Fact> =
            facts.into_iter().filter(|(relation, _)| self.nodes.contains(&NodeId::new(relation.index()))).collect();
        let piece = |(stage, (relation, values)): (usize, Fact)| {
            let fixed = self.params[relation].iter().zip(values).map(|(param, value)| param.equals(&value.to_term()));
            Piece { stage, ..Piece::new(NodeId::new(relation.index()), Term::and(fixed)) }
        };
        let pieces = facts.into_iter().enumerate().map(piece).collect();
        if self.is_exact() { task.proof(pieces) } else { task.proof_with_ledger(pieces) }
    }

    fn proof(&self, task: &Task, pieces: Vec<Piece>) -> Proof {
        if self.is_exact() && !self.has_lemmas { task.proof(pieces) } else { task.proof_with_ledger(pieces) }
    }
}
