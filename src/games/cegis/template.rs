//! Formulas and functions with holes, which the SMT solver fills.
//!
//! They stay linear at any arguments, so the value of a Skolem function may be one of them.

use super::affine::{Affine, Numbers};
use super::growth::TemplateSize;
use crate::arith::with_equalities;
use crate::logic::{Kind, Linear, Map, Model, Num, Relation, Sort, Substitution, Term, Value};

/// A disjunction of cubes, or a tuple of affine functions that is chosen by the first cube that holds.
pub(super) struct UnknownTemplate {
    params: Vec<Term>,
    qualifiers: Vec<Term>,
    cubes: Vec<CubeTemplate>,
    /// One more than the cubes, or none for a formula.
    pieces: Vec<Vec<Affine>>,
    /// Bounds the constants.
    constant_bound: Num,
}

/// A conjunction of the qualifiers that are switched on, and perhaps of an inequality of its own.
struct CubeTemplate {
    is_used: Term,
    switches: Vec<Term>,
    fitted: Option<Affine>,
}

impl UnknownTemplate {
    /// Without `numbers` it is a formula.
    pub fn new(
        params: &[Term],
        mut qualifiers: Vec<Term>,
        numbers: Option<Numbers>,
        size: TemplateSize,
        constant_bound: Num,
    ) -> UnknownTemplate {
        // A disequality excludes one value at a time, so it is the first to be switched off.
        qualifiers.sort_by_key(|qualifier| matches!(qualifier.kind(), Kind::Not(_)));
        let affine = |numbers: &Numbers| Affine::new(params.len(), numbers, size.weight);
        let cube = |_| CubeTemplate {
            is_used: Term::var("used", Sort::Bool),
            switches: qualifiers.iter().map(|_| Term::var("on", Sort::Bool)).collect(),
            fitted: (numbers.is_none() && size.weight > 0).then(|| affine(&Numbers::of(Sort::Real))),
        };
        let cubes = (usize::from(numbers.is_some())..size.cases).map(cube).collect();
        let piece = |_| numbers.as_ref().map(|numbers| (0..size.components).map(|_| affine(numbers)).collect());
        let pieces = (0..size.cases).filter_map(piece).collect();
        UnknownTemplate { params: params.to_vec(), qualifiers, cubes, pieces, constant_bound }
    }

    fn affines(&self) -> impl Iterator<Item = &Affine> {
        self.cubes.iter().flat_map(|cube| &cube.fitted).chain(self.pieces.iter().flatten())
    }

    pub fn holes(&self) -> impl Iterator<Item = &Term> {
        let switches = self.cubes.iter().flat_map(|cube| cube.switches.iter().chain([&cube.is_used]));
        switches.chain(self.affines().flat_map(Affine::holes))
    }

    /// What the holes must satisfy.
    pub fn bounds(&self) -> Term {
        Term::and(self.affines().map(|affine| affine.bounds(&self.constant_bound)))
    }

    /// Its value at the arguments, in terms of the holes.
    pub fn at(&self, args: &[Term]) -> Vec<Term> {
        let truths = if self.cubes.is_empty() { Vec::new() } else { self.qualifiers_at(args) };
        let cubes = self.cubes.iter().map(|cube| {
            let violated = cube.switches.iter().zip(&truths).filter(|(_, truth)| !truth.is_true());
            let respected =
                violated.map(|(switch, truth)| if truth.is_false() { !switch } else { switch.implies(truth) });
            let fitted = cube.fitted.iter().map(|affine| affine.at(args).at_least(&Term::int(0)));
            Term::and([cube.is_used.clone()].into_iter().chain(respected).chain(fitted))
        });
        self.assemble(cubes.collect(), |affine| affine.at(args))
    }

    fn qualifiers_at(&self, args: &[Term]) -> Vec<Term> {
        let point: Model =
            self.params.iter().zip(args).filter_map(|(p, arg)| Some((p.clone(), arg.as_value()?))).collect();
        let (mut evaluator, mut substitution) = (point.evaluator(), Substitution::new(&self.params, args));
        let truth = |qualifier| evaluator.truth(qualifier).map_or_else(|| substitution.apply(qualifier), Term::bool);
        self.qualifiers.iter().map(truth).collect()
    }

    /// Its value over the parameters, with the holes filled.
    pub fn filled(&self, model: &Model) -> Vec<Term> {
        let is_on = |switch: &Term| model.truth(switch) == Some(true);
        let cubes = self.cubes.iter().map(|cube| {
            let chosen = cube.switches.iter().zip(&self.qualifiers).filter(|(switch, _)| is_on(switch));
            let literals = chosen.map(|(_, qualifier)| qualifier.clone()).chain(self.inequality(cube, model));
            if is_on(&cube.is_used) { conjunction(literals.collect()) } else { Term::bool(false) }
        });
        self.assemble(cubes.collect(), |affine| affine.filled(&self.params, model))
    }

    /// Switches off the qualifiers that exclude none of the points that the others admit, the latest first.
    pub fn generalise<'a>(&self, model: &mut Model, points: impl Iterator<Item = &'a [Term]>) {
        if !self.pieces.is_empty() || self.cubes.iter().any(|cube| cube.fitted.is_some()) {
            return;
        }
        let is_on = |switch: &Term| model.truth(switch) == Some(true);
        let chosen =
            |cube: &CubeTemplate| Vec::from_iter((0..cube.switches.len()).filter(|&at| is_on(&cube.switches[at])));
        let used =
            Vec::from_iter(self.cubes.iter().filter(|cube| is_on(&cube.is_used)).map(|cube| (cube, chosen(cube))));
        // For each point outside, and each cube, the qualifiers that keep it out.
        let mut outside: Vec<Vec<Vec<usize>>> = Vec::new();
        for args in points.filter(|_| !used.is_empty()) {
            let point: Model =
                self.params.iter().zip(args).filter_map(|(p, arg)| Some((p.clone(), model.value(arg)?))).collect();
            let fails = |at: &usize| point.truth(&self.qualifiers[*at]) == Some(false);
            let barriers = Vec::from_iter(used.iter().map(|(_, on)| Vec::from_iter(on.iter().copied().filter(fails))));
            outside.extend(barriers.iter().all(|barrier| !barrier.is_empty()).then_some(barriers));
        }
        for (index, (cube, on)) in used.iter().enumerate() {
            for at in on.iter().rev() {
                if outside.iter().all(|barriers| barriers[index] != [*at]) {
                    outside.iter_mut().for_each(|barriers| barriers[index].retain(|other| other != at));
                    model.insert(cube.switches[*at].clone(), Value::Bool(false));
                }
            }
        }
    }

    /// The inequalities that the cubes have of their own.
    pub fn inequalities(&self, model: &Model) -> Vec<Term> {
        let used = self.cubes.iter().filter(|cube| model.truth(&cube.is_used) == Some(true));
        used.filter_map(|cube| self.inequality(cube, model)).collect()
    }

    fn inequality(&self, cube: &CubeTemplate, model: &Model) -> Option<Term> {
        Some(cube.fitted.as_ref()?.filled(&self.params, model).at_least(&Term::int(0)))
    }

    fn assemble(&self, cubes: Vec<Term>, value: impl Fn(&Affine) -> Term) -> Vec<Term> {
        let Some((last, others)) = self.pieces.split_last() else { return vec![Term::or(cubes)] };
        let component = |(at, otherwise): (usize, &Affine)| {
            let cases = cubes.iter().zip(others);
            cases.rfold(value(otherwise), |rest, (cube, piece)| Term::ite(cube, &value(&piece[at]), &rest))
        };
        last.iter().enumerate().map(component).collect()
    }
}

/// Keeps the strongest of the bounds on each sum, and joins two that meet into an equality.
fn conjunction(literals: Vec<Term>) -> Term {
    let mut bounds: Map<Linear, (Num, bool, Term)> = Map::default();
    let mut others = Vec::new();
    for literal in literals {
        match literal.kind() {
            Kind::Atom(relation @ (Relation::Ge | Relation::Gt), sum) => {
                let bound = (sum.constant.clone(), *relation == Relation::Ge, literal.clone());
                let known = bounds.entry(sum.with_constant(Num::ZERO)).or_insert_with(|| bound.clone());
                *known = bound.min(known.clone());
            }
            _ => others.push(literal),
        }
    }
    let is_implied = |other: &Term| {
        let Kind::Not(equality) = other.kind() else { return false };
        let Kind::Atom(_, sum) = equality.kind() else { return false };
        let excludes = |sum: &Linear| bounds.get(&sum.with_constant(Num::ZERO)).is_some_and(|b| b.0 < sum.constant);
        excludes(sum) || excludes(&-sum)
    };
    others.retain(|other| !is_implied(other));
    let is_empty = |(sum, bound): (&Linear, &(Num, bool, Term))| {
        bounds.get(&-sum).is_some_and(|opposite| (&bound.0 + &opposite.0).is_negative())
    };
    if bounds.iter().any(is_empty) {
        return Term::bool(false);
    }
    Term::and(with_equalities(bounds.into_values().map(|(_, _, literal)| literal).chain(others)))
}
