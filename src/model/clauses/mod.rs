//! Constrained Horn clauses.
//!
//! [`Clauses`] know nothing of games. A *solution* gives each relation a formula such that all clauses
//! hold, so that the goal is excluded. A *derivation* leads from facts to the goal. Just one of the two
//! exists. [`GameClauses`] are those of a game, with the ways back from both to a proof.

mod game;
mod reachability;
mod split;

pub use game::{GameClauses, Purpose};

use crate::arith::Simplex;
use crate::game::NodeId;
use crate::logic::{Kind, Quantifier, Set, Substitution, Term, Value, solve_equalities};
use index_vec::index_vec;

index_vec::define_index_type! {
    /// A relation of some Horn clauses.
    pub struct RelationId = u32;
    DISPLAY_FORMAT = "{}";
    DEBUG_FORMAT = "{}";
}

/// One value for each relation.
pub type PerRelation<T> = index_vec::IndexVec<RelationId, T>;

/// A game's nodes are the first relations of any clauses that are made from it.
impl From<NodeId> for RelationId {
    fn from(node: NodeId) -> RelationId {
        RelationId::new(node.index())
    }
}

impl RelationId {
    /// The node of the same number, for a relation that stands for one.
    pub fn node(self) -> NodeId {
        NodeId::new(self.index())
    }
}

/// A relation at some arguments.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Application {
    pub relation: RelationId,
    pub args: Vec<Term>,
}

/// A relation at a point.
pub type Fact = (RelationId, Vec<Value>);

/// The head holds at its own parameters if the body and the constraint do.
#[derive(Clone, Debug)]
pub struct Clause {
    /// `None` for the goal.
    pub head: Option<RelationId>,
    pub body: Vec<Application>,
    /// Has neither calls nor quantifiers.
    pub constraint: Term,
}

#[derive(Clone, Debug)]
pub struct Clauses {
    /// The parameters of each relation.
    pub params: PerRelation<Vec<Term>>,
    pub clauses: Vec<Clause>,
    /// The relations that head a clause, before any reversal. The others are plainly empty.
    derivable: Set<RelationId>,
    is_reversed: bool,
}

impl Clause {
    /// The arguments of its calls, then its constraint.
    pub fn terms(&self) -> impl Iterator<Item = &Term> + Clone {
        self.body.iter().flat_map(|call| &call.args).chain([&self.constraint])
    }

    pub fn vars(&self) -> Set<Term> {
        Term::free_vars_of(self.terms())
    }

    pub fn substituted(&self, substitution: &mut Substitution) -> Clause {
        let constraint = substitution.apply(&self.constraint);
        let call = |call: &Application| Application { args: substitution.apply_all(&call.args), ..*call };
        Clause { head: self.head, body: self.body.iter().map(call).collect(), constraint }
    }

    /// With these arguments for the head's `params`, and new variables for the rest.
    pub fn instance(&self, params: &[Term], args: &[Term]) -> Clause {
        let locals = self.vars().into_iter().map(|var| (var.clone(), var.fresh_copy()));
        self.substituted(&mut locals.chain(params.iter().cloned().zip(args.iter().cloned())).collect())
    }

    /// With its equalities solved, or `None` if it plainly derives nothing new. `params` are the head's.
    fn simplified(self, params: &[Term]) -> Option<Clause> {
        Some(self.solved(params)).filter(|clause| !clause.constraint.is_false() && !clause.assumes_its_head(params))
    }

    /// Such a clause is a tautology, yet slows Spacer down. `params` are the head's.
    fn assumes_its_head(&self, params: &[Term]) -> bool {
        self.body.iter().filter(|call| Some(call.relation) == self.head).any(|call| {
            let mut known = Simplex::of(&self.constraint.conjuncts());
            params.iter().zip(&call.args).all(|(param, arg)| param == arg || known.entails(&param.equals(arg)))
        })
    }

    /// Without the variables that an equality defines, except for `kept`.
    pub fn solved(self, kept: &[Term]) -> Clause {
        let kept: Set<Term> = kept.iter().cloned().collect();
        let locals = self.vars().difference(&kept).cloned().collect();
        let (definitions, rest) = solve_equalities(&locals, self.constraint.conjuncts());
        Clause { constraint: Term::and(rest), ..self }.substituted(&mut definitions.into_iter().collect())
    }
}

impl Clauses {
    pub fn new(params: PerRelation<Vec<Term>>, clauses: Vec<Clause>) -> Clauses {
        let derivable = clauses.iter().filter_map(|clause| clause.head).collect();
        Clauses { params, clauses, derivable, is_reversed: false }
    }

    pub fn head_params(&self, clause: &Clause) -> &[Term] {
        clause.head.map_or(&[], |head| &self.params[head])
    }

    /// The clause's variables, and the parameters of its head even if it does not mention them.
    pub fn vars_with_head(&self, clause: &Clause) -> Set<Term> {
        let mut vars = clause.vars();
        vars.extend(self.head_params(clause).iter().cloned());
        vars
    }

    /// The calls of a clause, then its head.
    pub fn applications(&self, clause: &Clause) -> Vec<Application> {
        let head = clause.head.map(|relation| Application { relation, args: self.params[relation].clone() });
        clause.body.iter().cloned().chain(head).collect()
    }

    /// The parameters, the constraints and the arguments of the calls.
    pub fn terms(&self) -> impl Iterator<Item = &Term> + Clone {
        self.params.iter().flatten().chain(self.clauses.iter().flat_map(Clause::terms))
    }

    /// A formula over a relation's parameters, at the arguments of a call.
    pub fn at(&self, formula: &Term, call: &Application) -> Term {
        formula.substitute(&self.params[call.relation], &call.args)
    }

    /// Adds to each body what the lemmas say of its calls. They are for the first relations. Tells whether any was new.
    pub fn assume(&mut self, lemmas: &PerRelation<Term>) -> bool {
        let mut has_changed = false;
        for index in 0..self.clauses.len() {
            let Clause { body, constraint, .. } = &self.clauses[index];
            let known = body.iter().filter_map(|call| Some(self.at(lemmas.get(call.relation)?, call)));
            let strengthened = Term::and(known.chain([constraint.clone()]));
            has_changed |= strengthened != *constraint;
            self.clauses[index].constraint = strengthened;
        }
        has_changed
    }

    /// The clauses read from the goal to the facts, so that a relation holds where the goal needs it.
    /// `None` unless they are linear.
    ///
    /// ```text
    /// P(x) <- x = 0                goal <- P(x), x = 0
    /// P(x) <- P(x - 1)    becomes  P(x) <- P(x + 1)
    /// goal <- P(x), x < 0          P(x) <- x < 0
    /// ```
    pub fn reversed(&self) -> Option<Clauses> {
        let clauses = self.clauses.iter().rev().map(|clause| self.reverse(clause)).collect::<Option<_>>()?;
        let (params, derivable) = (self.params.clone(), self.derivable.clone());
        Some(Clauses { params, clauses, derivable, is_reversed: !self.is_reversed })
    }

    fn reverse(&self, clause: &Clause) -> Option<Clause> {
        let old = self.head_params(clause);
        let args: Vec<Term> = old.iter().map(Term::fresh_copy).collect();
        let renamed = clause.substituted(&mut Substitution::new(old, &args));
        let (head, params, values) = match &renamed.body[..] {
            [] => (None, &[][..], &[][..]),
            [call] => (Some(call.relation), &self.params[call.relation][..], &call.args[..]),
            _ => return None,
        };
        let constraint = Term::and(Term::equalities(params, values).chain([renamed.constraint.clone()]));
        let body = Vec::from_iter(clause.head.map(|relation| Application { relation, args }));
        Some(Clause { head, body, constraint }.solved(params))
    }

    /// Where the clauses, as they were before any reversal, cannot derive a relation. `solution` solves
    /// them as they are now.
    pub fn underivable(&self, relation: RelationId, solution: &PerRelation<Term>) -> Term {
        match self.is_reversed {
            _ if !self.derivable.contains(&relation) => Term::bool(true),
            true => solution[relation].nnf(),
            false => solution[relation].negated(),
        }
    }

    /// For each relation, the positions of the clauses that call it, once for each call.
    pub fn users(&self) -> PerRelation<Vec<usize>> {
        let mut users: PerRelation<Vec<usize>> = index_vec![Vec::new(); self.params.len()];
        for (index, clause) in self.clauses.iter().enumerate() {
            clause.body.iter().for_each(|call| users[call.relation].push(index));
        }
        users
    }

    /// Keeps the clauses whose premises could all be derived, were the constraints true.
    fn without_idle_clauses(mut self) -> Clauses {
        let mut waiting = self.users();
        let mut missing: Vec<usize> = self.clauses.iter().map(|clause| clause.body.len()).collect();
        let mut ready: Vec<usize> = (0..missing.len()).filter(|&index| missing[index] == 0).collect();
        while let Some(index) = ready.pop() {
            let Some(head) = self.clauses[index].head else { continue };
            for user in std::mem::take(&mut waiting[head]) {
                missing[user] -= 1;
                ready.extend((missing[user] == 0).then_some(user));
            }
        }
        let mut missing = missing.into_iter();
        self.clauses.retain(|_| missing.next() == Some(0));
        Clauses::new(self.params, self.clauses)
    }
}

/// The variables and the conjuncts of each clause in a relation's body, which is in negation normal form.
pub fn written_clauses(body: &Term) -> Vec<(Vec<Term>, Vec<Term>)> {
    let opened = |clause: &Term| match clause.kind() {
        Kind::Bind(Quantifier::Exists, vars, inside) => (vars.clone(), inside.conjuncts()),
        _ => (Vec::new(), clause.conjuncts()),
    };
    body.disjuncts().iter().map(opened).collect()
}

/// The parameters of the relations that stand for a game's nodes.
pub fn node_params(game: &crate::game::Game) -> PerRelation<Vec<Term>> {
    game.nodes.iter().map(|node| node.params.clone()).collect()
}

/// `P(0)`, `P(x + 2) <- P(x)`, and a goal that needs `P` at this value.
#[cfg(test)]
pub fn even_numbers(goal: i64) -> Clauses {
    let (relation, x) = (RelationId::new(0), Term::var("x", crate::logic::Sort::Int));
    let call = |arg: Term| vec![Application { relation, args: vec![arg] }];
    let clauses = vec![
        Clause { head: Some(relation), body: Vec::new(), constraint: x.equals(&Term::int(0)) },
        Clause { head: Some(relation), body: call(&x - &Term::int(2)), constraint: Term::bool(true) },
        Clause { head: None, body: call(Term::int(goal)), constraint: Term::bool(true) },
    ];
    Clauses::new(index_vec![vec![x]], clauses)
}
