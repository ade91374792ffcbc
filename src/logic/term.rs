//! Hash-consed terms: equal terms are one allocation, and compare in one step.

use super::{Linear, Num, Pred, Set, store};
use rustc_hash::FxHashSet;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;
use std::sync::atomic::{self, AtomicU64};

/// What a variable ranges over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Sort {
    /// True and false.
    Bool,
    /// The integers, of any size.
    Int,
    /// The real numbers.
    Real,
}

impl Sort {
    /// Whether its values are numbers, which can be added and compared.
    pub fn is_numeric(self) -> bool {
        match self {
            Sort::Int | Sort::Real => true,
            Sort::Bool => false,
        }
    }
}

impl fmt::Display for Sort {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}

/// How an atom's sum compares with zero. Integer atoms never use `Gt`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Relation {
    Eq,
    Ge,
    Gt,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quantifier {
    Forall,
    Exists,
}

impl Quantifier {
    pub fn dual(self) -> Quantifier {
        match self {
            Quantifier::Forall => Quantifier::Exists,
            Quantifier::Exists => Quantifier::Forall,
        }
    }
}

#[derive(PartialEq, Eq, Hash)]
pub enum Kind {
    Bool(bool),
    /// The serial number tells variables apart; the name is only for people.
    Var {
        name: Arc<str>,
        sort: Sort,
        serial: u64,
    },
    /// Also a plain number.
    Sum(Linear),
    Product(Vec<Term>),
    Div(Term, Term),
    Mod(Term, Term),
    /// Real division by something other than a nonzero number.
    Quotient(Term, Term),
    Floor(Term),
    /// Of any sort. An equivalence `a = b` is `Ite(a, b, not b)`.
    Ite(Term, Term, Term),
    Atom(Relation, Linear),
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
            Kind::Bool(_) | Kind::Var { .. } => {}
            Kind::Sum(sum) | Kind::Atom(_, sum) => sum.terms().for_each(visit),
            Kind::Product(parts) | Kind::And(parts) | Kind::Or(parts) | Kind::Call(_, parts) => {
                parts.iter().for_each(visit)
            }
            Kind::Div(a, b) | Kind::Mod(a, b) | Kind::Quotient(a, b) => [a, b].into_iter().for_each(visit),
            Kind::Floor(a) | Kind::Not(a) | Kind::Bind(_, _, a) => visit(a),
            Kind::Ite(a, b, c) => [a, b, c].into_iter().for_each(visit),
        }
    }

    fn sort(&self) -> Sort {
        match self {
            Kind::Var { sort, .. } => *sort,
            Kind::Sum(sum) if sum.is_integer() => Sort::Int,
            Kind::Product(factors) if factors.iter().all(|f| f.sort() == Sort::Int) => Sort::Int,
            Kind::Sum(_) | Kind::Product(_) | Kind::Quotient(..) => Sort::Real,
            Kind::Div(..) | Kind::Mod(..) | Kind::Floor(_) => Sort::Int,
            Kind::Ite(_, yes, no) => yes.sort().max(no.sort()),
            _ => Sort::Bool,
        }
    }

    fn own_features(&self) -> u8 {
        match self {
            Kind::Call(..) => CALL,
            Kind::Bind(..) => QUANTIFIER,
            Kind::Product(_) => NONLINEAR | IMPURE,
            Kind::Div(_, by) | Kind::Mod(_, by) if by.as_num().is_some_and(|n| !n.is_zero()) => IMPURE,
            Kind::Div(..) | Kind::Mod(..) | Kind::Quotient(..) => NONLINEAR | PARTIAL | IMPURE,
            Kind::Floor(_) => IMPURE,
            Kind::Ite(_, yes, _) if yes.sort() != Sort::Bool => IMPURE,
            _ => 0,
        }
    }
}

const CALL: u8 = 1;
const QUANTIFIER: u8 = 2;
const NONLINEAR: u8 = 4;
const PARTIAL: u8 = 8;
const IMPURE: u8 = 16;

pub(super) struct Node {
    pub(super) kind: Kind,
    pub(super) id: u64,
    variable_bits: u64,
    size: u32,
    sort: Sort,
    features: u8,
}

impl Node {
    pub(super) fn new(kind: Kind, id: u64) -> Node {
        let mut variable_bits = match kind {
            Kind::Var { serial, .. } => 1 << (serial % 64),
            _ => 0,
        };
        let (mut size, mut features) = (1u32, kind.own_features());
        kind.for_each_child(|child| {
            variable_bits |= child.0.variable_bits;
            size = size.saturating_add(child.0.size);
            features |= child.0.features;
        });
        Node { sort: kind.sort(), kind, id, variable_bits, size, features }
    }
}

/// A number or a formula. Cheap to clone and to send to another thread.
#[derive(Clone)]
pub struct Term(pub(super) Arc<Node>);

impl Term {
    /// Takes the node as it is; the named constructors normalise.
    pub(super) fn new(kind: Kind) -> Term {
        store::intern(kind)
    }

    /// A variable that differs from every other, whatever its name.
    pub fn var(name: impl Into<Arc<str>>, sort: Sort) -> Term {
        static SERIAL: AtomicU64 = AtomicU64::new(0);
        let serial = SERIAL.fetch_add(1, atomic::Ordering::Relaxed);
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
        self.0.features & CALL != 0
    }

    pub fn has_quantifiers(&self) -> bool {
        self.0.features & QUANTIFIER != 0
    }

    pub fn is_nonlinear(&self) -> bool {
        self.0.features & NONLINEAR != 0
    }

    /// Whether it divides by something other than a nonzero number.
    pub fn may_divide_by_zero(&self) -> bool {
        self.0.features & PARTIAL != 0
    }

    /// Whether all its arithmetic is weighted sums of variables.
    pub fn is_affine(&self) -> bool {
        self.0.features & IMPURE == 0
    }

    /// A Bloom filter of the variables that occur in it.
    pub(super) fn variable_bits(&self) -> u64 {
        self.0.variable_bits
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

    pub fn free_vars(&self) -> Set<Term> {
        Term::free_vars_of([self])
    }

    pub fn free_vars_of<'a>(terms: impl IntoIterator<Item = &'a Term>) -> Set<Term> {
        fn collect<'a>(roots: Vec<&'a Term>, of_binder: &mut super::Map<&'a Term, Set<Term>>) -> Set<Term> {
            let mut found = Set::default();
            Term::walk_all(roots, |term| match term.kind() {
                Kind::Var { .. } => !found.insert(term.clone()),
                Kind::Bind(_, bound, body) => {
                    if !of_binder.contains_key(term) {
                        let mut inside = super::deep(|| collect(vec![body], of_binder));
                        let bound: FxHashSet<&Term> = bound.iter().collect();
                        inside.retain(|var| !bound.contains(var));
                        of_binder.insert(term, inside);
                    }
                    found.extend(of_binder[term].iter().cloned());
                    false
                }
                _ => term.variable_bits() != 0,
            });
            found
        }
        collect(terms.into_iter().collect(), &mut Default::default())
    }

    /// Whether the variable occurs free.
    pub fn mentions(&self, var: &Term) -> bool {
        let mut found = false;
        if self.variable_bits() & var.variable_bits() != 0 {
            self.walk(|term| {
                found |= term == var;
                let hidden = matches!(term.kind(), Kind::Bind(_, bound, _) if bound.contains(var));
                !found && !hidden && term.variable_bits() & var.variable_bits() != 0
            });
        }
        found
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
