//! Formulas and functions with holes, which the SMT solver fills.
//!
//! They stay linear at any arguments, so the value of a Skolem function may be one of them.

use super::growth::Shape;
use super::qualifiers::conjunction;
use crate::logic::{Linear, Model, Num, Sort, Substitution, Term};

/// What a template stands for.
#[derive(Clone)]
pub(super) enum Codomain {
    /// A disjunction of cubes.
    Truth,
    /// A tuple of affine functions, chosen by the first cube that holds. Weights are multiples of the number.
    Numbers(Sort, Num),
}

pub(super) struct Template {
    params: Vec<Term>,
    qualifiers: Vec<Term>,
    cubes: Vec<Cube>,
    /// One more than the cubes, or none for a formula.
    pieces: Vec<Vec<Affine>>,
    pub holes: Vec<Term>,
    /// What the holes must satisfy.
    pub bounds: Vec<Term>,
}

/// A conjunction of the qualifiers that are switched on, and perhaps of an inequality of its own.
struct Cube {
    is_used: Term,
    switches: Vec<Term>,
    fitted: Option<Affine>,
}

struct Affine {
    /// Each weight is a difference of two naturals, and all of those sum to `most` or less.
    weights: Vec<[Term; 2]>,
    most: usize,
    scale: Num,
    constant: Term,
    sort: Sort,
}

impl Template {
    /// `reach` bounds the constants.
    pub fn new(params: &[Term], qualifiers: Vec<Term>, codomain: &Codomain, shape: Shape, reach: &Num) -> Template {
        let (cubes, pieces, holes, bounds) = Default::default();
        let mut template = Template { params: params.to_vec(), qualifiers, cubes, pieces, holes, bounds };
        let is_formula = matches!(codomain, Codomain::Truth);
        for _ in 0..shape.cases - usize::from(!is_formula) {
            let is_used = template.hole(Sort::Bool);
            let switches = (0..template.qualifiers.len()).map(|_| template.hole(Sort::Bool)).collect();
            let fits = is_formula && shape.weight > 0;
            let fitted = fits.then(|| template.affine(Sort::Real, &Num::ONE, shape.weight, reach));
            template.cubes.push(Cube { is_used, switches, fitted });
        }
        if let Codomain::Numbers(sort, scale) = codomain {
            for _ in 0..shape.cases {
                let piece = (0..shape.components).map(|_| template.affine(*sort, scale, shape.weight, reach)).collect();
                template.pieces.push(piece);
            }
        }
        template
    }

    fn hole(&mut self, sort: Sort) -> Term {
        self.holes.push(Term::var("hole", sort));
        self.holes[self.holes.len() - 1].clone()
    }

    fn affine(&mut self, sort: Sort, scale: &Num, most: usize, reach: &Num) -> Affine {
        let count = if most == 0 { 0 } else { self.params.len() };
        let weights: Vec<[Term; 2]> = (0..count).map(|_| [(); 2].map(|()| self.hole(Sort::Int))).collect();
        let is_fractional = sort == Sort::Real && self.params.iter().any(|param| param.sort() == Sort::Real);
        let constant = self.hole(if is_fractional || count == 0 { sort } else { Sort::Int });
        let reach = Term::num(reach * scale);
        self.bounds.extend(weights.iter().flatten().map(|part| part.at_least(&Term::int(0))));
        self.bounds.push(Term::sum(weights.concat()).at_most(&Term::int(most as i64)));
        self.bounds.extend([constant.at_most(&reach), constant.at_least(&-&reach)]);
        Affine { weights, most, scale: scale.clone(), constant, sort }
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

    /// The inequalities that the cubes have of their own.
    pub fn inequalities(&self, model: &Model) -> Vec<Term> {
        let used = self.cubes.iter().filter(|cube| model.truth(&cube.is_used) == Some(true));
        used.filter_map(|cube| self.inequality(cube, model)).collect()
    }

    fn inequality(&self, cube: &Cube, model: &Model) -> Option<Term> {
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

impl Affine {
    /// An argument as a number that suits this function's sort.
    fn feature(&self, arg: &Term) -> Term {
        match arg.sort() {
            Sort::Bool => Term::ite(arg, &Term::int(1), &Term::int(0)),
            _ if self.sort == Sort::Int => arg.floor(),
            _ => arg.clone(),
        }
    }

    fn at(&self, args: &[Term]) -> Term {
        let mut summands = vec![(self.constant.clone(), Num::ONE)];
        for (parts, arg) in self.weights.iter().zip(args) {
            let feature = self.feature(arg);
            for (part, factor) in parts.iter().zip([self.scale.clone(), -&self.scale]) {
                if let Some(number) = feature.as_num() {
                    summands.push((part.clone(), number * &factor));
                    continue;
                }
                let unit = |count: usize| Term::ite(&part.at_least(&Term::int(count as i64)), &feature, &Term::int(0));
                summands.extend((1..=self.most).map(|count| (unit(count), factor.clone())));
            }
        }
        Linear::weighted(summands).into_term()
    }

    fn filled(&self, params: &[Term], model: &Model) -> Term {
        let number = |hole: &Term| model.number(hole).unwrap_or_default();
        let weights = self.weights.iter().map(|[up, down]| &(number(up) - number(down)) * &self.scale);
        Linear::weighted(params.iter().map(|param| self.feature(param)).zip(weights))
            .offset(&number(&self.constant))
            .into_term()
    }
}
