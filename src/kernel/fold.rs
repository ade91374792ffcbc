//! Folds: functions that are defined by structural recursion on a datatype.
//!
//! No solver is given their definitions, since a solver believes any. It sees a fold as an arbitrary function,
//! with some instances of its equations and of its range. Those are true, so what follows from them is true too.

use super::{Constructor, Kind, Lasting, Map, Op, Range, Set, Sort, Term};
use std::slice::from_ref;
use std::sync::{Arc, OnceLock};

/// Bounds the facts for one obligation. Leaving a fact out can only make the obligation harder.
const MOST_INSTANCES: usize = 50_000;

pub type Fold = Lasting<Function>;

pub struct Function {
    pub name: Arc<str>,
    /// Distinct variables.
    pub params: Vec<Term>,
    pub result: Sort,
    recursion: OnceLock<Recursion>,
}

#[derive(Clone)]
pub struct Recursion {
    /// The position of the parameter that it takes apart.
    pub subject: usize,
    /// One for each constructor.
    pub branches: Vec<Branch>,
}

/// The fold's value at a constructor, over variables for the fields and the other parameters.
#[derive(Clone)]
pub struct Branch {
    pub fields: Vec<Term>,
    pub body: Term,
}

impl Fold {
    /// It has no equations until [`Fold::define`] accepts some.
    pub fn declare(name: &str, params: Vec<Term>, result: Sort) -> Fold {
        Lasting::keep(Function { name: name.into(), params, result, recursion: OnceLock::new() })
    }

    /// Defines all the folds or, if their recursion is not structural, none. They may use each other only on a
    /// field, and other folds only if those are defined. So the equations have exactly one solution.
    pub fn define(group: Map<Fold, Recursion>) -> bool {
        let is_structural = group.iter().all(|(fold, recursion)| fold.admits(recursion, &group));
        is_structural && group.into_iter().all(|(fold, recursion)| fold.recursion.set(recursion).is_ok())
    }

    fn admits(self, recursion: &Recursion, group: &Map<Fold, Recursion>) -> bool {
        let Some(subject) = self.params.get(recursion.subject) else { return false };
        let Some(datatype) = subject.sort().as_datatype() else { return false };
        let admits_branch = |(constructor, Branch { fields, body }): (Constructor, &Branch)| {
            let bound: Set<&Term> = self.params.iter().chain(fields).collect();
            let descends = |(callee, args): (Fold, &[Term])| match group.get(&callee) {
                Some(theirs) => args.get(theirs.subject).is_some_and(|arg| fields.contains(arg)),
                None => callee.recursion().is_some(),
            };
            fields.iter().map(Term::sort).eq(constructor.field_sorts())
                && bound.len() == self.params.len() + fields.len()
                && bound.iter().all(|var| var.is_var())
                && Term::free_vars([body]).iter().all(|var| var != subject && bound.contains(var))
                && body.sort() == self.result
                && !body.has_calls()
                && !body.has_quantifiers()
                && applications([body]).into_iter().all(descends)
        };
        self.recursion().is_none()
            && datatype.constructors().len() == recursion.branches.len()
            && datatype.constructors().zip(&recursion.branches).all(admits_branch)
    }

    pub fn recursion(self) -> Option<&'static Recursion> {
        self.get().recursion.get()
    }

    /// The folds that its equations use.
    pub fn callees(self) -> Vec<Fold> {
        let branches = self.recursion().into_iter().flat_map(|recursion| &recursion.branches);
        applications(branches.map(|branch| &branch.body)).into_iter().map(|(callee, _)| callee).collect()
    }

    /// What it equals at these arguments, by one use of its equations.
    pub fn unfolded(self, args: &[Term]) -> Option<Term> {
        let Recursion { subject, branches } = self.recursion()?;
        let subject = &args[*subject];
        let at = |constructor: Constructor, fields: &[Term]| {
            let branch = &branches[constructor.index];
            branch.body.substitute(&[&self.params[..], &branch.fields].concat(), &[args, fields].concat())
        };
        if let Kind::Apply(Op::Construct(constructor), fields) = subject.kind() {
            return Some(at(*constructor, fields));
        }
        let by_selectors = |constructor| at(constructor, &subject.fields(constructor));
        let mut constructors = subject.sort().as_datatype()?.constructors();
        let last = by_selectors(constructors.next_back()?);
        Some(constructors.rfold(last, |otherwise, constructor| {
            Term::of(
                Op::Ite,
                [Term::of(Op::Test(constructor), [subject.clone()]), by_selectors(constructor), otherwise],
            )
        }))
    }
}

impl Term {
    /// Each of the constructor's selectors, applied to this term.
    pub fn fields(&self, constructor: Constructor) -> Vec<Term> {
        let select = |field| Term::of(Op::Field(constructor, field), [self.clone()]);
        (0..constructor.variant().fields.len()).map(select).collect()
    }
}

/// The distinct applications of folds in the terms.
pub fn applications<'a>(terms: impl IntoIterator<Item = &'a Term>) -> Vec<(Fold, &'a [Term])> {
    let mut found = Vec::new();
    Term::walk(terms, |term| {
        if let Kind::Apply(Op::Fold(fold), args) = term.kind() {
            found.push((*fold, &args[..]));
        }
        term.has_folds()
    });
    found
}

/// That the term, a value of the fold, is within all the fold's ranges.
fn within(ranges: &[Range], fold: Fold, value: &Term) -> Term {
    let own = ranges.iter().filter(|range| range.fold == fold);
    Term::of(Op::And, own.map(|range| range.formula.substitute(from_ref(&range.value), from_ref(value))))
}

/// The steps of a structural induction: each branch is in range if the folds that it uses are.
pub(super) fn induction(ranges: &[Range], index: usize) -> Term {
    let step = |Branch { body, .. }: &Branch| {
        let hypothesis = |(fold, args): (Fold, &[Term])| within(ranges, fold, &Term::of(Op::Fold(fold), args.to_vec()));
        let hypotheses = Term::of(Op::And, applications([body]).into_iter().map(hypothesis));
        hypotheses.implies(&within(&ranges[index..=index], ranges[index].fold, body))
    };
    Term::of(Op::And, ranges[index].fold.recursion().expect("checked with the shapes").branches.iter().map(step))
}

/// Instances of ranges and equations for the folds in a formula. A fold is also applied to each constructor term
/// there. It is unfolded at all constructor terms, and through `depth` selectors elsewhere.
pub(super) fn facts(formula: &Term, ranges: &[Range], depth: usize) -> Term {
    let mut instances: Map<Term, usize> = seeds(formula).into_iter().map(|seed| (seed, depth)).collect();
    let (mut facts, mut next) = (Vec::new(), 0);
    while let Some((instance, &depth)) = instances.get_index(next).filter(|_| next < MOST_INSTANCES) {
        let (instance, &Kind::Apply(Op::Fold(fold), _)) = (instance.clone(), instance.kind()) else { unreachable!() };
        let args = instance.children();
        facts.push(within(ranges, fold, &instance));
        let is_constructed = fold.recursion().is_some_and(|recursion| is_construction(&args[recursion.subject]));
        if let Some(depth) = depth.checked_sub(usize::from(!is_constructed))
            && let Some(value) = fold.unfolded(args)
        {
            for (callee, args) in applications([&value]) {
                instances.entry(Term::of(Op::Fold(callee), args.to_vec())).or_insert(depth);
            }
            facts.push(Term::of(Op::Equal, [instance.clone(), value]));
        }
        next += 1;
    }
    Term::of(Op::And, facts)
}

fn is_construction(term: &Term) -> bool {
    matches!(term.kind(), Kind::Apply(Op::Construct(_), _))
}

/// The formula's applications of folds, and the same with each of its constructor terms as the subject.
fn seeds(formula: &Term) -> Set<Term> {
    let mut constructions: Map<Sort, Vec<&Term>> = Map::default();
    Term::walk([formula], |term| {
        if is_construction(term) {
            constructions.entry(term.sort()).or_default().push(term);
        }
        term.has_theory()
    });
    let mut seeds = Set::default();
    for (fold, args) in applications([formula]) {
        seeds.insert(Term::of(Op::Fold(fold), args.to_vec()));
        let Some(&Recursion { subject, .. }) = fold.recursion() else { continue };
        for &construction in constructions.get(&args[subject].sort()).into_iter().flatten() {
            let mut args = args.to_vec();
            args[subject] = construction.clone();
            seeds.insert(Term::of(Op::Fold(fold), args));
        }
    }
    seeds
}
