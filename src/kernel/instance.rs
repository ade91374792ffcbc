//! A problem with a size for each declared sort, which is then an enumeration.
//!
//! A query is valid only if it holds for all non-empty sorts, so what refutes an instance refutes the problem.

use super::graph::{closure, components};
use super::{
    Branch, Constructor, DeclaredSort, Equation, Family, Fold, Kind, Lambda, Map, Op, Problem, Quantifier, Recursion,
    Sort, Term, Variant, Vocabulary,
};
use crate::syntax::deep;
use std::slice::from_ref;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// The most elements of one sort.
pub const LARGEST_SIZE: usize = 64;

pub struct Instance {
    original: Arc<Problem>,
    problem: Arc<Problem>,
    mapping: Mutex<Mapping>,
}

#[derive(Default)]
struct Mapping {
    enumerations: Map<DeclaredSort, Family>,
    families: Map<Family, Family>,
    folds: Map<Fold, Fold>,
    terms: Map<Term, Term>,
}

impl Instance {
    /// Each size is from 1 to [`LARGEST_SIZE`].
    pub fn new(original: &Arc<Problem>, sizes: Map<DeclaredSort, usize>) -> Arc<Instance> {
        let enumerations = sizes.iter().map(|(&sort, &size)| (sort, enumeration(sort, size))).collect();
        let mut mapping = Mapping { enumerations, ..Mapping::default() };
        let mut problem = mapping.problem(original);
        problem.vocabulary.sizes.extend(sizes);
        Arc::new(Instance { original: original.clone(), problem: Arc::new(problem), mapping: Mutex::new(mapping) })
    }

    pub fn original(&self) -> &Arc<Problem> {
        &self.original
    }

    pub fn problem(&self) -> &Arc<Problem> {
        &self.problem
    }

    /// What a term about the original comes to. A variable always comes to the same one.
    pub fn term(&self, term: &Term) -> Term {
        self.mapping().term(term)
    }

    pub fn sort(&self, sort: Sort) -> Sort {
        self.mapping().sort(sort)
    }

    fn mapping(&self) -> MutexGuard<'_, Mapping> {
        self.mapping.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn enumeration(sort: DeclaredSort, size: usize) -> Family {
    assert!((1..=LARGEST_SIZE).contains(&size));
    let element = |number| Variant { name: format!("@{}_{number}", sort.name).into(), fields: Vec::new() };
    let family = Family::declare(&sort.name, 0);
    family.variants.get_or_init(|| (0..size).map(element).collect());
    family
}

/// Leaves a sum as it is unless it is over an enumeration.
fn written_out(sum: Term) -> Term {
    let index = sum.children()[0].sort().arguments()[0];
    let Some(elements) = index.as_datatype().filter(|_| index.parts().is_empty()) else { return sum };
    Term::of(Op::Add, elements.constructors().map(|element| sum.summand(&Term::of(Op::Construct(element), []))))
}

impl Mapping {
    fn problem(&mut self, problem: &Problem) -> Problem {
        let Vocabulary { sorts, sizes, families, folds, functions } = &problem.vocabulary;
        let enumerations = Vec::from_iter(self.enumerations.values().copied());
        let vocabulary = Vocabulary {
            sorts: sorts.iter().filter(|sort| !self.enumerations.contains_key(*sort)).copied().collect(),
            sizes: sizes.clone(),
            families: enumerations.into_iter().chain(families.iter().map(|&family| self.family(family))).collect(),
            folds: folds.iter().map(|&fold| self.fold(fold)).collect(),
            functions: functions.iter().map(|(function, &arity)| (self.term(function), arity)).collect(),
        };
        let mut equation =
            |own: &Equation| Equation { params: self.terms(&own.params), body: self.term(&own.body), ..own.clone() };
        let equations = problem.equations.iter().map(|(&pred, own)| (pred, equation(own))).collect();
        // The leading variables stay, since a counterexample gives their values.
        let (leading, matrix) = problem.leading_foralls();
        Problem {
            equations,
            constants: self.terms(&problem.constants),
            assumptions: self.terms(&problem.assumptions),
            goal: Term::bind(Quantifier::Forall, self.terms(&leading), self.term(&matrix)),
            presupposition: problem.presupposition.as_ref().map(|formula| self.term(formula)),
            vocabulary,
        }
    }

    fn sort(&mut self, sort: Sort) -> Sort {
        let args = Vec::from_iter(sort.arguments().into_iter().map(|arg| self.sort(arg)));
        match sort {
            Sort::Declared(declared) => self.enumerations.get(&declared).map_or(sort, |family| family.at(args)),
            Sort::Array(_) => Sort::array(args[0], args[1]),
            Sort::Datatype(datatype) => self.family(datatype.family).at(args),
            Sort::Bool | Sort::Int | Sort::Real | Sort::BitVec(_) | Sort::Parameter(_) => sort,
        }
    }

    fn family(&mut self, family: Family) -> Family {
        if family.at((0..family.arity as u32).map(Sort::Parameter).collect()).declared_parts().is_empty() {
            return family;
        }
        if !self.families.contains_key(&family) {
            let copy = Family::declare(&family.name, family.arity);
            self.families.insert(family, copy);
            let mut variant = |Variant { name, fields }: &Variant| Variant {
                name: name.clone(),
                fields: fields.iter().map(|(selector, sort)| (selector.clone(), self.sort(*sort))).collect(),
            };
            let variants = family.variants().iter().map(&mut variant).collect();
            copy.variants.get_or_init(|| variants);
        }
        self.families[&family]
    }

    fn fold(&mut self, fold: Fold) -> Fold {
        let unmapped =
            Vec::from_iter(closure([fold], Fold::callees).into_iter().filter(|own| !self.folds.contains_key(own)));
        for group in components(unmapped, Fold::callees) {
            for &own in &group {
                let copy = Fold::declare(&own.name, self.terms(&own.params), self.sort(own.result));
                self.folds.insert(own, copy);
            }
            let defined = Fold::define(group.into_iter().map(|own| (self.folds[&own], self.recursion(own))).collect());
            assert!(defined, "the recursion stays structural");
        }
        self.folds[&fold]
    }

    fn recursion(&mut self, fold: Fold) -> Recursion {
        let Recursion { subject, branches } = fold.recursion().expect("a fold in a term is defined");
        let branch = |own: &Branch| Branch { fields: self.terms(&own.fields), body: self.term(&own.body) };
        Recursion { subject: *subject, branches: branches.iter().map(branch).collect() }
    }

    fn terms(&mut self, terms: &[Term]) -> Vec<Term> {
        terms.iter().map(|term| deep(|| self.term(term))).collect()
    }

    fn term(&mut self, term: &Term) -> Term {
        if !term.has_theory() || self.terms.contains_key(term) {
            return self.terms.get(term).unwrap_or(term).clone();
        }
        let children = self.terms(term.children());
        let mapped = match term.kind() {
            Kind::Var { name, sort, serial } => Term::with_serial(name.clone(), self.sort(*sort), *serial),
            Kind::Apply(Op::Sum, _) => written_out(Term::of(Op::Sum, children)),
            Kind::Apply(op, _) => Term::of(self.operator(*op), children),
            Kind::Bind(quantifier, vars, _) => self.quantified(*quantifier, vars, children[0].clone()),
            Kind::Bool(_) | Kind::Number(..) | Kind::Call(..) => term.with_children(children),
        };
        self.terms.insert(term.clone(), mapped.clone());
        mapped
    }

    /// Where no move depends on it, a quantifier over a declared sort is written out.
    fn quantified(&mut self, quantifier: Quantifier, vars: &[Term], mut body: Term) -> Term {
        let (junction, mut kept) = (if quantifier == Quantifier::Forall { Op::And } else { Op::Or }, Vec::new());
        for written in vars {
            let var = self.term(written);
            match (written.sort(), var.sort()) {
                (Sort::Declared(_), Sort::Datatype(elements)) if !body.has_calls() => {
                    let at = |element| body.substitute(from_ref(&var), &[Term::of(Op::Construct(element), [])]);
                    body = Term::of(junction, Vec::from_iter(elements.constructors().map(at)));
                }
                _ => kept.push(var),
            }
        }
        Term::bind(quantifier, kept, body)
    }

    fn operator(&mut self, op: Op) -> Op {
        let mut constructor = |own: Constructor| Constructor {
            datatype: self.sort(own.sort()).as_datatype().expect("a datatype stays one"),
            ..own
        };
        match op {
            Op::Construct(own) => Op::Construct(constructor(own)),
            Op::Test(own) => Op::Test(constructor(own)),
            Op::Field(own, field) => Op::Field(constructor(own), field),
            Op::Constant(sort) => Op::Constant(self.sort(sort)),
            Op::Fold(fold) => Op::Fold(self.fold(fold)),
            Op::Lambda(own) => {
                Op::Lambda(Lambda::of(self.terms(&own.captured), self.term(&own.index), self.term(&own.body)))
            }
            _ => op,
        }
    }
}
