//! Terms as they were written: shared, sort-checked, and never simplified.

use super::{DeclaredSort, Map, Misuse, Num, Op, Pred, Set, Sort, store};
use crate::syntax::deep;
use rustc_hash::FxHashSet;
use std::hash::{Hash, Hasher};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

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
    /// For a bit-vector, its unsigned value.
    Number(Num, Sort),
    /// The serial number tells variables apart; the name is only for people.
    Var {
        name: Arc<str>,
        sort: Sort,
        serial: u64,
    },
    Apply(Op, Vec<Term>),
    Bind(Quantifier, Vec<Term>, Term),
    Call(Pred, Vec<Term>),
}

impl Kind {
    /// The direct subterms, but not a binder's list of variables.
    fn children(&self) -> &[Term] {
        match self {
            Kind::Bool(_) | Kind::Number(..) | Kind::Var { .. } => &[],
            Kind::Apply(_, args) | Kind::Call(_, args) => args,
            Kind::Bind(_, _, body) => std::slice::from_ref(body),
        }
    }

    fn own_features(&self) -> u16 {
        let is_positive = |term: &Term| matches!(term.kind(), Kind::Number(value, _) if value.is_positive());
        match self {
            Kind::Var { .. } => VARIABLE,
            Kind::Call(..) => CALL,
            Kind::Bind(_, vars, _) => vars.iter().fold(QUANTIFIER, |all, var| all | var.0.features & (THEORY | VECTOR)),
            Kind::Apply(Op::Fold(_), _) => FOLD,
            Kind::Apply(Op::Lambda(closure), _) => LAMBDA | closure.body.0.features & SUM,
            Kind::Apply(Op::Sum, _) => LAMBDA | SUM,
            Kind::Apply(Op::Multiply, args) if args.iter().filter(|arg| arg.has_variables()).count() > 1 => PRODUCT,
            Kind::Apply(Op::Divide | Op::Div | Op::Mod, args) if !args[1..].iter().all(is_positive) => DIVISION,
            Kind::Bool(_) | Kind::Number(..) | Kind::Apply(..) => 0,
        }
    }
}

/// Declares a bit of a node's features, and the method that asks whether some part of a term has it.
macro_rules! features {
    ($($(#[$doc:meta])* $method:ident $bit:ident = $position:literal;)*) => {
        $(const $bit: u16 = 1 << $position;)*
        impl Term {
            $($(#[$doc])* pub fn $method(&self) -> bool { self.0.features & $bit != 0 })*
        }
    };
}

features! {
    /// Free or bound.
    has_variables VARIABLE = 0;
    has_calls CALL = 1;
    has_quantifiers QUANTIFIER = 2;
    /// Whether it multiplies variables.
    has_products PRODUCT = 3;
    /// Whether it divides by anything but a positive numeral.
    has_irregular_division DIVISION = 4;
    /// Whether a part of it has a sort that is not [basic](Sort::is_basic).
    has_theory THEORY = 5;
    has_bit_vectors VECTOR = 6;
    has_folds FOLD = 7;
    has_lambdas LAMBDA = 8;
    has_sums SUM = 9;
}

fn sort_features(sort: Sort) -> u16 {
    match sort {
        Sort::Bool | Sort::Int | Sort::Real => 0,
        Sort::BitVec(_) => THEORY | VECTOR,
        Sort::Array(_) | Sort::Datatype(_) | Sort::Declared(_) | Sort::Parameter(_) => THEORY,
    }
}

/// Serial numbers from here on belong to [`Term::numbered`].
const FIRST_NUMBERED: u64 = 1 << 62;

/// A serial number that no variable has.
pub fn new_serial() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

pub(super) struct Node {
    pub kind: Kind,
    pub id: u64,
    sort: Sort,
    size: u32,
    features: u16,
}

/// Cheap to clone and to compare. Calls stand only where a formula does, outside all arguments of calls.
#[derive(Clone)]
pub struct Term(Arc<Node>);

impl Term {
    pub(super) fn new(kind: Kind, sort: Sort) -> Term {
        Term(store::intern(kind, |kind, id| {
            let size = kind.children().iter().fold(1, |size: u32, child| size.saturating_add(child.0.size));
            let own = kind.own_features() | sort_features(sort);
            let features = kind.children().iter().fold(own, |all, child| all | child.0.features);
            Node { kind, id, sort, size, features }
        }))
    }

    pub fn bool(value: bool) -> Term {
        Term::new(Kind::Bool(value), Sort::Bool)
    }

    pub fn number(value: Num, sort: Sort) -> Term {
        let fits = match sort {
            Sort::BitVec(width) => value.is_integer() && !value.is_negative() && value < Num::power_of_two(width),
            _ => sort == Sort::Real || sort == Sort::Int && value.is_integer(),
        };
        assert!(fits, "{value} is not of sort {sort}");
        Term::new(Kind::Number(value, sort), sort)
    }

    pub fn int(value: i64) -> Term {
        Term::number(value.into(), Sort::Int)
    }

    /// A variable that differs from every other, whatever its name.
    pub fn var(name: impl Into<Arc<str>>, sort: Sort) -> Term {
        Term::with_serial(name.into(), sort, new_serial())
    }

    /// The variable with these parts.
    pub fn with_serial(name: Arc<str>, sort: Sort, serial: u64) -> Term {
        Term::new(Kind::Var { name, sort, serial }, sort)
    }

    /// The variable that an obligation introduces after `number` others. Choices speak of these.
    pub fn numbered(number: u32, sort: Sort) -> Term {
        Term::with_serial("v".into(), sort, FIRST_NUMBERED + u64::from(number))
    }

    pub fn fresh_copy(&self) -> Term {
        Term::var(self.name(), self.sort())
    }

    /// An `Int` that stands for a `Real` gets its `to_real`. An associative operator on one argument is that
    /// argument, and `and` and `or` of none are `true` and `false`, since not every solver reads those forms.
    pub fn apply(op: Op, args: Vec<Term>) -> Result<Term, Misuse> {
        let given: Vec<Sort> = args.iter().map(Term::sort).collect();
        let (wanted, sort) = op.instance(&given)?;
        if let Some(index) = args.iter().position(|arg| arg.has_calls() && !(sort == Sort::Bool && op.is_connective()))
        {
            return Err(Misuse::Call(index));
        }
        let args = fitted(args, &wanted);
        Ok(match (op, &args[..]) {
            (Op::And | Op::Or, []) => Term::bool(op == Op::And),
            (Op::And | Op::Or | Op::Add | Op::Multiply, [only]) => only.clone(),
            (Op::BvAnd | Op::BvOr | Op::BvXor | Op::BvAdd | Op::BvMul, [only]) => only.clone(),
            _ => Term::new(Kind::Apply(op, args), sort),
        })
    }

    /// [`Term::apply`], for arguments that are known to fit.
    pub fn of(op: Op, args: impl IntoIterator<Item = Term>) -> Term {
        Term::apply(op, args.into_iter().collect()).unwrap_or_else(|misuse| panic!("{op:?} misused: {misuse:?}"))
    }

    /// `sorts` are those of the predicate's parameters.
    pub fn call(pred: Pred, sorts: &[Sort], args: Vec<Term>) -> Result<Term, Misuse> {
        if args.len() != sorts.len() {
            return Err(Misuse::Count(sorts.len()..=sorts.len()));
        }
        for (index, (arg, &sort)) in args.iter().zip(sorts).enumerate() {
            if !arg.sort().fits(sort) {
                return Err(Misuse::Sort(index, sort));
            }
            if arg.has_calls() {
                return Err(Misuse::Call(index));
            }
        }
        Ok(Term::new(Kind::Call(pred, fitted(args, sorts)), Sort::Bool))
    }

    /// Just the body if there is no variable.
    pub fn bind(quantifier: Quantifier, vars: Vec<Term>, body: Term) -> Term {
        assert!(body.sort() == Sort::Bool && vars.iter().all(|var| var.is_var() && var.as_numbered().is_none()));
        if vars.is_empty() { body } else { Term::new(Kind::Bind(quantifier, vars, body), Sort::Bool) }
    }

    pub fn negation(&self) -> Term {
        Term::of(Op::Not, [self.clone()])
    }

    /// The formula if `positive`, and else its negation.
    pub fn signed(&self, positive: bool) -> Term {
        if positive { self.clone() } else { self.negation() }
    }

    pub fn implies(&self, conclusion: &Term) -> Term {
        Term::of(Op::Implies, [self.clone(), conclusion.clone()])
    }

    /// This term at a sort that it fits.
    pub fn fitted(&self, sort: Sort) -> Option<Term> {
        self.sort().fits(sort).then(|| match self.kind() {
            _ if self.sort() == sort => self.clone(),
            Kind::Number(value, _) => Term::number(value.clone(), sort),
            _ => Term::new(Kind::Apply(Op::ToReal, vec![self.clone()]), sort),
        })
    }

    pub fn kind(&self) -> &Kind {
        &self.0.kind
    }

    pub fn children(&self) -> &[Term] {
        self.0.kind.children()
    }

    pub fn sort(&self) -> Sort {
        self.0.sort
    }

    /// The number of nodes when written without sharing; saturates.
    pub fn size(&self) -> usize {
        self.0.size as usize
    }

    /// A variable's name; empty for other terms.
    pub fn name(&self) -> &str {
        if let Kind::Var { name, .. } = self.kind() { name } else { "" }
    }

    pub fn as_numbered(&self) -> Option<u32> {
        let Kind::Var { serial, .. } = self.kind() else { return None };
        serial.checked_sub(FIRST_NUMBERED).map(|number| number as u32)
    }

    pub fn is_var(&self) -> bool {
        matches!(self.kind(), Kind::Var { .. })
    }

    pub fn is_false(&self) -> bool {
        matches!(self.kind(), Kind::Bool(false))
    }

    /// Those that the terms' parts and bound variables are made of, within a `lambda` too.
    pub fn declared_sorts<'a>(terms: impl IntoIterator<Item = &'a Term>) -> Set<DeclaredSort> {
        let (mut sorts, mut inner) = (Set::default(), Set::default());
        Term::walk(terms, |term| {
            sorts.insert(term.sort());
            match term.kind() {
                Kind::Bind(_, vars, _) => sorts.extend(vars.iter().map(Term::sort)),
                Kind::Apply(Op::Lambda(closure), _) => inner.extend(deep(|| Term::declared_sorts([&closure.body]))),
                _ => {}
            }
            term.has_theory()
        });
        sorts.into_iter().flat_map(Sort::declared_parts).chain(inner).collect()
    }

    /// The same node over other subterms.
    pub fn with_children(&self, children: Vec<Term>) -> Term {
        match self.kind() {
            Kind::Apply(op, _) => Term::of(*op, children),
            Kind::Call(pred, _) => Term::new(Kind::Call(*pred, children), Sort::Bool),
            Kind::Bind(quantifier, vars, _) => Term::bind(*quantifier, vars.clone(), children[0].clone()),
            Kind::Bool(_) | Kind::Number(..) | Kind::Var { .. } => self.clone(),
        }
    }

    /// The sorts of its parts and bound variables, or at least those that are not basic.
    pub fn theory_sorts(&self) -> Set<Sort> {
        let mut sorts = Set::default();
        Term::walk([self], |term| {
            sorts.insert(term.sort());
            if let Kind::Bind(_, vars, _) = term.kind() {
                sorts.extend(vars.iter().map(Term::sort));
            }
            term.has_theory()
        });
        sorts
    }

    /// Visits each distinct subterm once, parents first. `enter` says whether to go below it.
    pub fn walk<'a>(roots: impl IntoIterator<Item = &'a Term>, mut enter: impl FnMut(&'a Term) -> bool) {
        let mut seen = FxHashSet::default();
        let mut pending: Vec<&Term> = roots.into_iter().collect();
        pending.reverse();
        while let Some(term) = pending.pop() {
            if seen.insert(term) && enter(term) {
                pending.extend(term.children().iter().rev());
            }
        }
    }

    /// How many distinct subterms pass the test.
    pub fn count(&self, test: impl Fn(&Term) -> bool) -> usize {
        let mut found = 0;
        Term::walk([self], |term| {
            found += usize::from(test(term));
            true
        });
        found
    }

    /// In order of appearance.
    pub fn free_vars<'a>(terms: impl IntoIterator<Item = &'a Term>) -> Set<Term> {
        free_vars(terms.into_iter().collect(), &mut Map::default())
    }

    /// The variables of the leading binders of one kind, and the formula under them.
    pub fn leading(&self, quantifier: Quantifier) -> (Vec<Term>, &Term) {
        let (mut vars, mut matrix) = (Vec::new(), self);
        while let Kind::Bind(kind, bound, body) = matrix.kind()
            && *kind == quantifier
        {
            vars.extend_from_slice(bound);
            matrix = body;
        }
        (vars, matrix)
    }
}

fn fitted(args: Vec<Term>, sorts: &[Sort]) -> Vec<Term> {
    args.iter().zip(sorts).map(|(arg, &sort)| arg.fitted(sort).expect("checked")).collect()
}

fn free_vars<'a>(roots: Vec<&'a Term>, of_binder: &mut Map<&'a Term, Set<Term>>) -> Set<Term> {
    let mut found = Set::default();
    Term::walk(roots, |term| {
        if let Kind::Bind(quantifier, ..) = term.kind() {
            if !of_binder.contains_key(term) {
                let (bound, matrix) = term.leading(*quantifier);
                let inside = deep(|| free_vars(vec![matrix], of_binder));
                of_binder.insert(term, &inside - &Set::from_iter(bound));
            }
            found.extend(of_binder[term].iter().cloned());
            return false;
        }
        if term.is_var() {
            found.insert(term.clone());
        }
        term.has_variables()
    });
    found
}

impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.id);
    }
}
