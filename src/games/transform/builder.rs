//! What the transformations share: regions, clauses, and Skolem functions for `exists`.

use super::constraints::{Segment, SummarisedLoop, TooLarge};
use super::{Constraint, Constraints, Order, Role, Unknown, UnknownId};
use crate::game::{Callee, Game, NodeId, Priority};
use crate::logic::{Kind, Map, Memo, Quantifier, Rewrite, Set, Term};
use index_vec::IndexVec;

/// The methods that remember visits are quadratic in the size of a component, and give up here.
const MOST_UNKNOWNS: usize = 200_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct CallArc {
    pub from: NodeId,
    pub to: NodeId,
    pub priority: Priority,
}

/// What a method adds to a node's clause and to its claim.
#[derive(Default)]
pub(super) struct Extras {
    pub ghosts: Vec<Term>,
    pub values: Vec<(Term, UnknownId)>,
    pub hypotheses: Vec<Term>,
    pub measure: Vec<Vec<Segment>>,
}

pub(super) struct ConstraintBuilder<'a> {
    pub game: &'a Game,
    pub loops: Vec<SummarisedLoop>,
    unknowns: IndexVec<UnknownId, Unknown>,
    clauses: Map<usize, (Constraint, Vec<Vec<Segment>>)>,
}

pub(super) fn apply(unknown: UnknownId, args: &[&[Term]]) -> Term {
    Term::call(unknown.pred(), args.concat())
}

pub(super) fn copies(vars: &[Term]) -> Vec<Term> {
    vars.iter().map(|var| Term::var(format!("{}_old", var.name()), var.sort())).collect()
}

/// The odd priorities of the edges, ascending. Only their levels need a measure.
pub(super) fn odd_priorities(edges: &Set<CallArc>) -> Vec<Priority> {
    let mut odd: Vec<Priority> = edges.iter().map(|edge| edge.priority).filter(|priority| priority.is_odd()).collect();
    odd.sort_unstable();
    odd.dedup();
    odd
}

impl Extras {
    /// Appends to the level on which this priority, or the next odd one, must drop.
    pub fn extend_measure(&mut self, priority: Priority, parts: impl IntoIterator<Item = Segment>) {
        self.measure.resize(self.measure.len().max(priority.level() + 1), Vec::new());
        self.measure[priority.level()].extend(parts);
    }
}

impl<'a> ConstraintBuilder<'a> {
    pub fn new(game: &'a Game) -> ConstraintBuilder<'a> {
        let mut builder =
            ConstraintBuilder { game, loops: Vec::new(), unknowns: IndexVec::new(), clauses: Map::default() };
        for node in game.nodes.indices() {
            let (name, params) = (builder.name(node), builder.params(node).to_vec());
            builder.unknowns.push(Unknown { name, params, role: Role::Region { node } });
        }
        builder
    }

    pub fn name(&self, node: NodeId) -> String {
        let node = &self.game.nodes[node];
        if node.literal.positive { node.name.to_string() } else { format!("not.{}", node.name) }
    }

    pub fn params(&self, node: NodeId) -> &'a [Term] {
        &self.game.nodes[node].params
    }

    pub fn edges_within(&self, nodes: &[NodeId]) -> Set<CallArc> {
        let edge = |(from, callee): (NodeId, Callee)| CallArc { from, to: callee.node, priority: callee.priority };
        self.game.calls_among(nodes).into_iter().map(edge).collect()
    }

    pub fn declare(&mut self, name: String, params: &[&[Term]], role: Role) -> Result<UnknownId, TooLarge> {
        let id = self.unknowns.push(Unknown { name, params: params.concat(), role });
        if self.unknowns.len() > MOST_UNKNOWNS { Err(TooLarge) } else { Ok(id) }
    }

    /// A relation between measures of one node and those of another.
    pub fn declare_progress(
        &mut self,
        name: String,
        (before, after): (Vec<UnknownId>, Vec<UnknownId>),
        order: Order,
    ) -> Result<UnknownId, TooLarge> {
        let (old, new) = (copies(&self.unknowns[before[0]].params), self.unknowns[after[0]].params.clone());
        self.declare(name, &[&old, &new], Role::Progress { before, after, order })
    }

    /// Adds a node's clause, in which each call must land in the callee's region and meet `demand`.
    /// The id after the last node's stands for the query.
    pub fn add_clause(
        &mut self,
        node: NodeId,
        extras: Extras,
        mut demand: impl FnMut(CallArc, &[Term]) -> Term,
    ) -> Result<(), TooLarge> {
        let (params, formula) = match self.game.nodes.get(node) {
            Some(node) => (&node.params[..], &node.body),
            None => (&[][..], &self.game.query),
        };
        // A demand mentions the parameters, so no binder may hide one.
        let body = without_hiding(formula, params).map_calls(|pred, args| {
            let Callee { node: to, priority, .. } = Callee::from(pred);
            Term::and([apply(UnknownId::region_of(to), &[args]), demand(CallArc { from: node, to, priority }, args)])
        });
        let region = (node < self.game.nodes.len()).then(|| apply(UnknownId::region_of(node), &[params]));
        let hypothesis = Term::and(region.into_iter().chain(extras.hypotheses));
        let (ghosts, values) = (extras.ghosts, extras.values);
        let clause = Constraint { params: params.to_vec(), ghosts, locals: Vec::new(), values, hypothesis, body };
        let clause = Skolemiser::run(self, node.index(), clause)?;
        self.clauses.insert(node.index(), (clause, extras.measure));
        Ok(())
    }

    pub fn finish(mut self) -> Result<Constraints, TooLarge> {
        self.add_clause(self.game.nodes.next_idx(), Extras::default(), |_, _| Term::bool(true))?;
        self.clauses.sort_keys();
        let (clauses, measures) = self.clauses.into_values().unzip();
        Ok(Constraints { unknowns: self.unknowns, clauses, measures, loops: self.loops })
    }
}

/// Substitution renames every binder that would capture a variable of its values.
fn without_hiding(formula: &Term, params: &[Term]) -> Term {
    let mut hides = false;
    formula.walk(|term| {
        hides |= matches!(term.kind(), Kind::Bind(_, vars, _) if vars.iter().any(|var| params.contains(var)));
        term.has_quantifiers()
    });
    if !hides {
        return formula.clone();
    }
    let others = copies(params);
    formula.substitute(params, &others).substitute(&others, params)
}

/// Makes each `forall` variable a local of the clause, and each `exists` variable the value of a
/// new unknown function of the opponent's choices that it can see.
struct Skolemiser<'a, 'b> {
    builder: &'a mut ConstraintBuilder<'b>,
    index: usize,
    clause: Constraint,
    /// For each variable in use, the opponent's choices that it stands for.
    sources: Map<Term, Vec<Term>>,
    memo: Memo<Result<Term, TooLarge>>,
}

impl Skolemiser<'_, '_> {
    /// Ghosts are no source, since the prover needs no memory to win.
    fn run(builder: &mut ConstraintBuilder, index: usize, clause: Constraint) -> Result<Constraint, TooLarge> {
        let params = clause.params.iter().map(|param| (param.clone(), vec![param.clone()]));
        let ghosts = clause.ghosts.iter().chain(clause.values.iter().map(|(var, _)| var));
        let sources = params.chain(ghosts.map(|ghost| (ghost.clone(), Vec::new()))).collect();
        let body = clause.body.clone();
        let mut skolemiser = Skolemiser { builder, index, clause, sources, memo: Memo::default() };
        let body = skolemiser.rewrite(&body)?;
        Ok(Constraint { body, ..skolemiser.clause })
    }

    fn binder(&mut self, whole: &Term, quantifier: Quantifier, vars: &[Term], body: &Term) -> Result<Term, TooLarge> {
        if quantifier == Quantifier::Forall {
            self.sources.extend(vars.iter().map(|var| (var.clone(), vec![var.clone()])));
            self.clause.locals.extend_from_slice(vars);
            return self.rewrite(body);
        }
        let visible: Set<Term> = whole.free_vars().iter().flat_map(|var| self.sources[var].clone()).collect();
        let visible = Vec::from_iter(visible);
        for var in vars {
            let name = format!("choice.{}.{}", self.builder.unknowns.len(), var.name());
            let role = Role::Skolem { clause: self.index, sort: var.sort() };
            self.clause.values.push((var.clone(), self.builder.declare(name, &[&visible], role)?));
            self.sources.insert(var.clone(), visible.clone());
        }
        self.rewrite(body)
    }
}

impl Rewrite for Skolemiser<'_, '_> {
    type Output = Result<Term, TooLarge>;

    fn memo(&mut self) -> &mut Memo<Self::Output> {
        &mut self.memo
    }

    fn base_case(&mut self, formula: &Term, _: &()) -> Option<Self::Output> {
        (!formula.has_quantifiers()).then(|| Ok(formula.clone()))
    }

    fn rule(&mut self, formula: &Term, _: ()) -> Self::Output {
        match formula.kind() {
            Kind::And(_) | Kind::Or(_) => formula.try_map_children(|part| self.rewrite(part)),
            // Two binders of one variable must not end up as one local.
            Kind::Bind(_, vars, _) if vars.iter().any(|var| self.sources.contains_key(var)) => {
                let (quantifier, vars, body) = formula.open().expect("a binder");
                self.binder(formula, quantifier, &vars, &body)
            }
            Kind::Bind(quantifier, vars, body) => self.binder(formula, *quantifier, vars, body),
            _ => Ok(formula.clone()),
        }
    }
}
