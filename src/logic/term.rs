//! Hash-consed terms: equal terms are one allocation, and compare in one step.

use super::features::Features;
use super::var_set::VarSet;
use super::{Linear, Num, Op, Operator, Pred, Quantifier, Set, Sort, store};
use rustc_hash::FxHashSet;
use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, OnceLock};

/// How an atom's sum compares with zero. Integer atoms never use `Gt`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Relation {
    Eq,
    Ge,
    Gt,
}

#[derive(PartialEq, Eq, Hash)]
pub enum Kind {
    Bool(bool),
    /// The serial number tells variables apart. The name is for people, and a hint to heuristics.
    Var {
        name: Arc<str>,
        sort: Sort,
        serial: u64,
    },
    /// Also a plain number.
    Sum(Linear),
    /// A bit-vector's unsigned value, and its width.
    Bits(Num, u32),
    Product(Vec<Term>),
    Apply(Operator, Vec<Term>),
    /// Of any sort. An equivalence `a = b` is `Ite(a, b, not b)`, which engines split like any other.
    Ite(Term, Term, Term),
    /// A comparison of numbers, equalities included.
    Atom(Relation, Linear),
    /// An equality at a sort that has no normal form for it. A value comes last, and else the newer term.
    Eq(Term, Term),
    Not(Term),
    And(Vec<Term>),
    Or(Vec<Term>),
    Bind(Quantifier, Vec<Term>, Term),
    Call(Pred, Vec<Term>),
}

impl Kind {
    /// Visits the direct subterms, but not a binder's list of variables.
    pub fn for_each_child<'a>(&'a self, mut visit: impl FnMut(&'a Term)) {
        match self {
            Kind::Bool(_) | Kind::Bits(..) | Kind::Var { .. } => {}
            Kind::Sum(sum) | Kind::Atom(_, sum) => sum.terms().for_each(visit),
            Kind::Product(parts)
            | Kind::Apply(_, parts)
            | Kind::And(parts)
            | Kind::Or(parts)
            | Kind::Call(_, parts) => parts.iter().for_each(visit),
            Kind::Eq(a, b) => [a, b].into_iter().for_each(visit),
            Kind::Not(a) | Kind::Bind(_, _, a) => visit(a),
            Kind::Ite(a, b, c) => [a, b, c].into_iter().for_each(visit),
        }
    }

    fn sort(&self) -> Sort {
        match self {
            Kind::Var { sort, .. } => *sort,
            Kind::Sum(sum) if sum.is_integer() => Sort::Int,
            Kind::Product(factors) if factors.iter().all(|f| f.sort() == Sort::Int) => Sort::Int,
            Kind::Sum(_) | Kind::Product(_) => Sort::Real,
            Kind::Bits(_, width) => Sort::BitVec(*width),
            Kind::Apply(operator, args) => operator.signature(args).1,
            // The branches have one sort, unless one is an integer and the other a real.
            Kind::Ite(_, yes, no) if yes.sort() == Sort::Int => no.sort(),
            Kind::Ite(_, yes, _) => yes.sort(),
            Kind::Bool(_) | Kind::Atom(..) | Kind::Eq(..) => Sort::Bool,
            Kind::Not(_) | Kind::And(_) | Kind::Or(_) | Kind::Bind(..) | Kind::Call(..) => Sort::Bool,
        }
    }

    fn own_features(&self) -> Features {
        match self {
            Kind::Call(..) => Features::CALL,
            Kind::Bind(_, vars, _) => vars.iter().fold(Features::QUANTIFIER, |all, var| all | Features::of(var.sort())),
            Kind::Product(_) => Features::NONLINEAR | Features::NOT_AFFINE,
            Kind::Apply(operator, args) => operator.features(args),
            Kind::Ite(_, yes, _) if yes.sort() == Sort::Bool => Features::NONE,
            Kind::Ite(..) | Kind::Eq(..) => Features::NOT_AFFINE,
            Kind::Bool(_) | Kind::Bits(..) | Kind::Var { .. } | Kind::Sum(_) | Kind::Atom(..) => Features::NONE,
            Kind::Not(_) | Kind::And(_) | Kind::Or(_) => Features::NONE,
        }
    }

    /// Whether it is a value if its children are.
    fn builds_value(&self) -> bool {
        match self {
            Kind::Sum(sum) => sum.as_num().is_some(),
            Kind::Apply(Operator::Theory(op), _) => matches!(op, Op::Construct(_) | Op::Constant(_) | Op::Store),
            kind => matches!(kind, Kind::Bool(_) | Kind::Bits(..)),
        }
    }
}

pub(super) struct Node {
    pub(super) kind: Kind,
    pub(super) id: u64,
    /// Filled when it is first asked for.
    pub(super) free: OnceLock<VarSet>,
    variable_bits: u64,
    size: u32,
    binder_depth: u16,
    sort: Sort,
    features: Features,
}

impl Node {
    pub(super) fn new(kind: Kind, id: u64) -> Node {
        let mut variable_bits = match kind {
            Kind::Var { serial, .. } => 1 << (serial % 64),
            _ => 0,
        };
        let sort = kind.sort();
        let valueless = if kind.builds_value() { Features::NONE } else { Features::NOT_VALUE };
        let (mut size, mut binder_depth, mut features) =
            (1u32, 0u16, kind.own_features() | Features::of(sort) | valueless);
        kind.for_each_child(|child| {
            variable_bits |= child.0.variable_bits;
            size = size.saturating_add(child.0.size);
            binder_depth = binder_depth.max(child.0.binder_depth);
            features = features | child.0.features;
        });
        binder_depth = binder_depth.saturating_add(matches!(kind, Kind::Bind(..)).into());
        Node { sort, kind, id, free: OnceLock::new(), variable_bits, size, binder_depth, features }
    }
}

/// A term of any sort; a formula is one of sort `Bool`. Cheap to clone and to send to another thread.
#[derive(Clone)]
pub struct Term(pub(super) Arc<Node>);

impl Term {
    /// Takes the node as it is; the named constructors normalise.
    pub(super) fn new(kind: Kind) -> Term {
        store::intern(kind)
    }

    /// A variable that differs from every other, whatever its name.
    pub fn var(name: impl Into<Arc<str>>, sort: Sort) -> Term {
        let serial = crate::kernel::new_serial();
        Term::new(Kind::Var { name: name.into(), sort, serial })
    }

    /// A new variable with this variable's name and sort.
    pub fn fresh_copy(&self) -> Term {
        match self.kind() {
            Kind::Var { name, sort, .. } => Term::var(name.clone(), *sort),
            _ => Term::var("t", self.sort()),
        }
    }

    pub fn call(pred: Pred, args: Vec<Term>) -> Term {
        Term::new(Kind::Call(pred, args))
    }

    pub fn kind(&self) -> &Kind {
        &self.0.kind
    }

    /// Never reused, and above the id of every subterm.
    pub fn id(&self) -> u64 {
        self.0.id
    }

    /// The tightest sort: `Int` for a term such as `2.0` or `(to_real n)`.
    pub fn sort(&self) -> Sort {
        self.0.sort
    }

    /// The number of nodes when written without sharing; saturates.
    pub fn size(&self) -> usize {
        self.0.size as usize
    }

    /// The number of nodes when each shared one counts once. It takes a walk.
    pub fn distinct_subterms(&self) -> usize {
        let mut count = 0;
        self.walk(|_| {
            count += 1;
            true
        });
        count
    }

    /// The most binders on one path down from here; saturates.
    pub(super) fn binder_depth(&self) -> usize {
        self.0.binder_depth.into()
    }

    /// A variable's name; empty for other terms.
    pub fn name(&self) -> &str {
        match self.kind() {
            Kind::Var { name, .. } => name,
            _ => "",
        }
    }

    pub fn is_var(&self) -> bool {
        matches!(self.kind(), Kind::Var { .. })
    }

    pub fn is_true(&self) -> bool {
        self.as_bool() == Some(true)
    }

    pub fn is_false(&self) -> bool {
        self.as_bool() == Some(false)
    }

    pub fn as_bool(&self) -> Option<bool> {
        match self.kind() {
            Kind::Bool(value) => Some(*value),
            _ => None,
        }
    }

    pub fn as_num(&self) -> Option<&Num> {
        match self.kind() {
            Kind::Sum(sum) => sum.as_num(),
            _ => None,
        }
    }

    pub fn has_calls(&self) -> bool {
        self.0.features.has(Features::CALL)
    }

    pub fn has_quantifiers(&self) -> bool {
        self.0.features.has(Features::QUANTIFIER)
    }

    pub fn is_nonlinear(&self) -> bool {
        self.0.features.has(Features::NONLINEAR)
    }

    /// Whether a part of it has a sort that is not [basic](Sort::is_basic).
    pub fn has_theory(&self) -> bool {
        self.0.features.has(Features::THEORY)
    }

    pub fn has_bit_vectors(&self) -> bool {
        self.0.features.has(Features::VECTOR)
    }

    /// Whether it is a literal, or made of literals by constructors, constant arrays and stores.
    pub fn is_value(&self) -> bool {
        !self.0.features.has(Features::NOT_VALUE)
    }

    /// The sorts that are not basic among the terms' parts and bound variables.
    pub fn theory_sorts<'a>(terms: impl IntoIterator<Item = &'a Term>) -> Set<Sort> {
        let mut sorts = Set::default();
        Term::walk_all(terms, |term| {
            let bound = if let Kind::Bind(_, vars, _) = term.kind() { &vars[..] } else { &[] };
            sorts.extend(bound.iter().chain([term]).map(Term::sort).filter(|sort| !sort.is_basic()));
            term.has_theory()
        });
        sorts
    }

    /// Whether it divides by something other than a nonzero number, or has a selector that may not apply.
    pub fn may_be_unspecified(&self) -> bool {
        self.0.features.has(Features::PARTIAL)
    }

    /// Whether it is made of weighted sums of variables, their comparisons, and logic alone.
    pub fn is_affine(&self) -> bool {
        !self.0.features.has(Features::NOT_AFFINE)
    }

    /// A Bloom filter of the variables that occur in it.
    pub(super) fn variable_bits(&self) -> u64 {
        self.0.variable_bits
    }

    /// Whether it or a subterm passes the test. `enter` says whether to look below one that fails.
    pub fn has_part(&self, enter: impl Fn(&Term) -> bool, test: impl Fn(&Term) -> bool) -> bool {
        let mut found = false;
        self.walk(|term| {
            found |= test(term);
            !found && enter(term)
        });
        found
    }

    /// Visits each distinct subterm once, parents first. `enter` says whether to go below it.
    pub fn walk<'a>(&'a self, enter: impl FnMut(&'a Term) -> bool) {
        Term::walk_all([self], enter)
    }

    pub fn walk_all<'a>(roots: impl IntoIterator<Item = &'a Term>, mut enter: impl FnMut(&'a Term) -> bool) {
        let mut seen = FxHashSet::default();
        let mut pending: Vec<&Term> = roots.into_iter().collect();
        pending.reverse();
        while let Some(term) = pending.pop() {
            crate::syntax::checkpoint();
            if seen.insert(term.id()) && enter(term) {
                let first = pending.len();
                term.kind().for_each_child(|child| pending.push(child));
                pending[first..].reverse();
            }
        }
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.id());
    }
}

impl Ord for Term {
    fn cmp(&self, other: &Term) -> Ordering {
        self.id().cmp(&other.id())
    }
}

impl PartialOrd for Term {
    fn partial_cmp(&self, other: &Term) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
