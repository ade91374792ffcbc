//! Horn clauses over the observers of the arrays and datatypes in others.
//!
//! A relation `P(x, a)` becomes `P#(x, k, v)`, read as "for all ghosts k, `P#(x, k, observers(a, k))`". A call is
//! repeated for several values of the ghosts. The result derives at least the observations of what the original
//! derives, so only its solutions count.

use super::observers::numbers_of;
use super::{Cells, Feature, Leaves, Observers};
use crate::base::{Halt, Stop};
use crate::logic::{Kind, Num, Op, Pred, Set, Sort, Substitution, Term, solve_equalities};
use crate::model::clauses::{Application, Clause, Clauses, PerRelation, RelationId};
use itertools::Itertools;

/// How many values a call tries for a ghost.
const MOST_INDICES_OF_CALL: usize = 5;
/// How often a call is repeated at most.
const MOST_INSTANCES_OF_CALL: usize = 12;

/// What to observe.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Scheme {
    pub features: Vec<Feature>,
    pub cells: Cells,
    /// See [`Observers::splits_all`].
    pub splits_all: bool,
}

/// The abstract relations. Their parameters are the basic ones, then the ghosts, then the observations.
pub struct Abstraction<'a> {
    concrete: &'a Clauses,
    observers: Observers,
    relations: PerRelation<Observed>,
}

#[derive(Clone)]
struct Observed {
    ghosts: Vec<Term>,
    observers: Vec<Term>,
    /// One for each observer.
    stand_ins: Vec<Term>,
}

/// A clause of the abstraction.
pub struct Abstracted {
    pub clause: Clause,
    /// For each of its calls, the position of the concrete one that it is an instance of.
    pub origins: Vec<usize>,
}

fn basic(params: &[Term], terms: &[Term]) -> Vec<Term> {
    params.iter().zip(terms).filter(|(param, _)| param.sort().is_basic()).map(|(_, term)| term.clone()).collect()
}

impl<'a> Abstraction<'a> {
    pub fn new(concrete: &'a Clauses, scheme: &Scheme) -> Abstraction<'a> {
        let mut observers = Observers::new(&scheme.features, concrete.terms());
        observers.splits_all = scheme.splits_all;
        let mut ghosts = vec![observers.ghost.clone()];
        ghosts.resize_with(scheme.cells.ghosts().max(1), || observers.ghost.fresh_copy());
        let observed = |(params, cells): (&Vec<Term>, Vec<Term>)| {
            let values = params.iter().filter(|param| !param.sort().is_basic()).chain(&cells);
            let seen: Vec<Term> = values.flat_map(|value| observers.of(value)).collect();
            let used = Term::free_vars_of(&seen);
            let ghosts = ghosts.iter().filter(|ghost| used.contains(*ghost)).cloned().collect();
            Observed { ghosts, stand_ins: seen.iter().map(Term::fresh_copy).collect(), observers: seen }
        };
        let relations = concrete.params.iter().zip(scheme.cells.observed(concrete, &ghosts)).map(observed).collect();
        Abstraction { concrete, observers, relations }
    }

    pub fn params(&self, relation: RelationId) -> Vec<Term> {
        let (params, Observed { ghosts, stand_ins, .. }) = (&self.concrete.params[relation], &self.relations[relation]);
        [&basic(params, params)[..], ghosts, stand_ins].concat()
    }

    /// The ghosts of all relations.
    pub fn ghosts(&self) -> Vec<Term> {
        Vec::from_iter(self.relations.iter().flat_map(|observed| observed.ghosts.clone()).collect::<Set<Term>>())
    }

    /// The parameters of all relations that stand for what is observed at a ghost.
    pub fn elements(&self) -> Set<Term> {
        let mut elements = Set::default();
        for Observed { ghosts, observers, stand_ins } in &self.relations {
            let is_at_ghost = |observer: &Term| ghosts.iter().any(|ghost| observer.mentions(ghost));
            let at_ghosts = observers.iter().zip(stand_ins).filter(|(observer, _)| is_at_ghost(observer));
            elements.extend(at_ghosts.map(|(_, stand_in)| stand_in.clone()));
        }
        elements
    }

    /// All the observers, by which two abstractions can be told apart. The ghosts are all written alike.
    pub fn fingerprint(&self) -> Vec<Term> {
        let anonymous = |observed: &Observed| {
            let zeros = vec![Term::int(0); observed.ghosts.len()];
            Substitution::new(&observed.ghosts, &zeros).apply_all(&observed.observers)
        };
        let options = [Term::bool(self.observers.splits_all), Term::int(self.ghosts().len() as i64)];
        self.relations.iter().flat_map(anonymous).chain(options).collect()
    }

    /// One for each of the concrete clauses, in their order.
    pub fn clauses(&self, stop: &Stop) -> Result<Clauses, Halt> {
        let each = self.concrete.clauses.iter().map(|clause| stop.check().map(|()| self.clause(clause).clause));
        Ok(Clauses::new(
            self.relations.indices().map(|relation| self.params(relation)).collect(),
            each.collect::<Result<_, _>>()?,
        ))
    }

    /// What turns a solution of [`Abstraction::clauses`] into one of the concrete clauses.
    pub fn way_back(&self) -> impl Fn(&PerRelation<Term>) -> PerRelation<Term> + Send + use<> {
        let relations = self.relations.clone();
        move |solution| {
            let concrete = |(observed, formula): (&Observed, &Term)| {
                let formula = formula.substitute(&observed.stand_ins, &observed.observers);
                Term::forall(observed.ghosts.iter().filter(|ghost| formula.mentions(ghost)).cloned().collect(), formula)
            };
            relations.iter().zip(solution).map(concrete).collect()
        }
    }

    pub fn clause(&self, clause: &Clause) -> Abstracted {
        // The head's arrays and datatypes are no parameters now, so equalities may define them.
        let values = clause.vars().into_iter().filter(|var| !var.sort().is_basic()).collect();
        let (definitions, rest) = solve_equalities(&values, clause.constraint.conjuncts());
        let mut defined: Substitution = definitions.into_iter().collect();
        let clause = Clause { constraint: Term::and(rest), ..clause.clone() }.substituted(&mut defined);

        let mut leaves = Leaves::new(&self.observers, None);
        let head = clause.head.map(|head| &self.relations[head]);
        let mut parts = Vec::new();
        if let Some(Observed { observers, stand_ins, .. }) = head {
            parts.extend(
                Term::equalities(stand_ins, &defined.apply_all(observers)).map(|observed| leaves.add(&observed)),
            );
        }
        parts.push(leaves.assume(&clause.constraint.nnf()));
        let basic_args = clause.body.iter().flat_map(|call| basic(&self.concrete.params[call.relation], &call.args));
        basic_args.for_each(|arg| drop(leaves.add(&arg)));

        let has_ghosts = clause.body.iter().any(|call| !self.relations[call.relation].ghosts.is_empty());
        let reads = if has_ghosts { leaves.reads() } else { Vec::new() };
        let (mut called, mut origins) = (Vec::new(), Vec::new());
        for (position, call) in clause.body.iter().enumerate() {
            for ghosts in self.instances(&clause, call, head.map_or(&[], |head| &head.ghosts), &reads) {
                // Calls ride along in the formula, so that the leaves in their arguments are replaced too.
                parts.push(leaves.add(&Term::call(Pred(origins.len() as u64), self.arguments(call, &ghosts))));
                called.push(call.relation);
                origins.push(position);
            }
        }
        let purified = leaves.purified(&Term::and(parts));
        let application =
            |(pred, args): (Pred, &[Term])| Application { relation: called[pred.0 as usize], args: args.to_vec() };
        let body: Vec<Application> = purified.formula.calls().into_iter().map(application).collect();
        let constraint = Term::and([purified.formula.map_calls(|_, _| Term::bool(true)), purified.lemmas]).nnf();
        origins.truncate(body.len());
        let kept = clause.head.map_or(Vec::new(), |head| self.params(head));
        Abstracted { clause: Clause { head: clause.head, body, constraint }.solved(&kept), origins }
    }

    fn arguments(&self, call: &Application, ghosts: &[Term]) -> Vec<Term> {
        let (params, callee) = (&self.concrete.params[call.relation], &self.relations[call.relation]);
        let mut at_call = Substitution::new(&[params, &callee.ghosts[..]].concat(), &[&call.args, ghosts].concat());
        [basic(params, &call.args), ghosts.to_vec(), at_call.apply_all(&callee.observers)].concat()
    }

    /// The values of the callee's ghosts at which the call is made: the head's own, and those that reach what the
    /// clause reads. Where the head has none, folds are also asked about the numbers that the calls pass.
    fn instances(&self, clause: &Clause, call: &Application, own: &[Term], reads: &[(Term, Term)]) -> Vec<Vec<Term>> {
        let callee = &self.relations[call.relation];
        let Some(ghost) = callee.ghosts.first() else { return vec![Vec::new()] };
        // The ghost is renamed, since the head has the same.
        let unknown = ghost.fresh_copy();
        let observers = self.arguments(call, &vec![unknown.clone(); callee.ghosts.len()]);
        let mut values: Set<Term> = own.iter().cloned().collect();
        for (array, pattern) in Term::accesses(&observers).into_iter().filter(|(_, index)| index.mentions(&unknown)) {
            let roots = array.array_roots();
            let indices = reads.iter().filter(|(read, _)| roots.contains(read)).map(|(_, index)| index);
            values.extend(indices.filter_map(|index| solved_index(pattern, &unknown, index)));
        }
        if own.is_empty() && observers.iter().any(|observer| counts(observer, &unknown)) {
            let is_element =
                |arg: &&Term| !arg.is_value() && self.observers.of(arg).iter().all(|seen| !seen.mentions(ghost));
            let passed = clause.body.iter().flat_map(|call| &call.args).filter(|arg| arg.sort() != Sort::Bool);
            values.extend(passed.filter(is_element).flat_map(numbers_of));
        }
        values.extend(values.is_empty().then_some(unknown));
        values.truncate(MOST_INDICES_OF_CALL);
        let mut tuples = callee.ghosts.iter().map(|_| values.iter().cloned()).multi_cartesian_product().collect_vec();
        // Two cells at one index say no more than one does.
        tuples.sort_by_key(|tuple| tuple.len() > 1 && tuple[0] == tuple[1]);
        tuples.truncate(MOST_INSTANCES_OF_CALL);
        tuples
    }
}

/// Whether a fold in the term has the ghost as an argument.
fn counts(term: &Term, ghost: &Term) -> bool {
    let mut found = false;
    term.walk(|part| {
        found |= matches!(part.as_theory(), Some((Op::Fold(_), args)) if args.contains(ghost));
        !found && !matches!(part.kind(), Kind::Var { .. })
    });
    found
}

/// The value of the unknown at which the pattern is the index, if it is plainly a whole number.
pub fn solved_index(pattern: &Term, unknown: &Term, index: &Term) -> Option<Term> {
    if !unknown.sort().is_numeric() || !index.sort().is_numeric() || !pattern.sort().is_numeric() {
        return (pattern == unknown && index.sort() == unknown.sort()).then(|| index.clone());
    }
    let difference = (pattern - index).linear();
    let value = (difference.weight(unknown) != Num::ZERO).then(|| difference.solved_for(unknown).into_term())?;
    (value.sort().fits(unknown.sort()) && !value.mentions(unknown)).then_some(value)
}
