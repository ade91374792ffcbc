//! The start, the moves and the safety conditions of a problem with at most one recursive predicate, a greatest one.

use super::parts::Parts;
use crate::formats::terms::for_all_mentioned;
use crate::kernel::graph::closure;
use crate::kernel::{Claim, Kind, Literal, Map, Method, Op, Problem, Quantifier, Set, Sort, Term, Witness};
use crate::syntax::deep;

/// Bounds the unfolding of shared formulas.
pub(super) const MOST_PARTS: usize = 5000;
/// With more in one conjunct, an invariant has too many instances however it is written.
const MOST_SHARED_VARIABLES: usize = 3;

#[derive(Clone)]
pub struct Protocol {
    /// `None` if the query calls nothing. Its leading variables are then the one state.
    pub literal: Option<Literal>,
    pub constants: Vec<Term>,
    pub assumptions: Vec<Term>,
    pub variables: Vec<Term>,
    pub start: Move,
    pub moves: Vec<Move>,
    pub safety: Vec<Term>,
    /// Further formulas that lemmas may speak of.
    pub topics: Vec<Term>,
}

#[derive(Clone, Default)]
pub struct Move {
    pub picks: Vec<Term>,
    pub guards: Vec<Term>,
    /// The next value of each variable.
    pub args: Vec<Term>,
}

impl Protocol {
    /// `None` if the problem has another shape.
    pub fn of(problem: &Problem) -> Option<Protocol> {
        if problem.assumptions.iter().any(Term::has_calls) {
            return None;
        }
        let (constants, assumptions) =
            (problem.constants.clone(), problem.assumptions.iter().flat_map(conjuncts).collect());
        let Some(literal) = recursive_literal(problem)? else {
            let (picks, matrix) = Some(problem.leading_foralls()).filter(|(_, matrix)| !matrix.has_calls())?;
            let variables = Vec::from_iter(picks.iter().map(Term::fresh_copy));
            let safety = vec![matrix.substitute(&picks, &variables)];
            let start = Move { args: picks.clone(), picks, guards: Vec::new() };
            return Some(Protocol {
                literal: None,
                constants,
                assumptions,
                variables,
                start,
                moves: Vec::new(),
                safety,
                topics: Vec::new(),
            });
        };
        let (equation, recursive) = (problem.equation(literal), [literal]);
        let query = Parts::of(&problem.goal, true, &recursive, problem).filter(|query| query.conditions.is_empty())?;
        let body = Parts::of(&equation.body, literal.positive, &recursive, problem)?;
        let [start] = <[Move; 1]>::try_from(query.moves_to(literal).to_vec()).ok()?;
        let moves = body.moves_to(literal).iter().filter(|own| own.args != equation.params).cloned().collect();
        let (variables, safety) = (equation.params.clone(), body.conditions.iter().flat_map(conjuncts).collect());
        Some(Protocol {
            literal: Some(literal),
            constants,
            assumptions,
            variables,
            start,
            moves,
            safety,
            topics: Vec::new(),
        })
    }

    /// The conjuncts of those claims that are about its states.
    pub fn conjuncts_of(&self, claims: &[Claim]) -> Vec<Term> {
        let own = claims.iter().filter(|claim| Some(claim.literal) == self.literal && claim.ghosts.is_empty());
        own.flat_map(|claim| conjuncts(&claim.region.substitute(&claim.params, &self.variables))).collect()
    }

    /// The assumptions, the safety conditions and these formulas.
    pub fn invariant(&self, lemmas: &[Term]) -> Term {
        let is_news = |own: &&Term| !self.assumptions.contains(own) && **own != Term::bool(true);
        let own = Set::from_iter(self.safety.iter().chain(lemmas).filter(is_news).cloned());
        Term::of(Op::And, [self.assumptions.clone(), with_shared_variables(own)].concat())
    }

    /// That this is inductive.
    pub fn proof(&self, lemmas: &[Term]) -> Witness {
        let claim = |literal| Claim {
            literal,
            params: self.variables.clone(),
            ghosts: Vec::new(),
            region: self.invariant(lemmas),
            measure: Vec::new(),
        };
        Witness { claims: Vec::from_iter(self.literal.map(claim)), ..Witness::new(true, Method::Parity) }
    }
}

/// Joins the universal conjuncts whose variables have the same sorts. A step then mentions few elements, at which to take them.
fn with_shared_variables(conjuncts: Set<Term>) -> Vec<Term> {
    let opened = Vec::from_iter(conjuncts.iter().map(|conjunct| conjunct.leading(Quantifier::Forall)));
    if opened.iter().any(|(vars, body)| vars.len() > MOST_SHARED_VARIABLES || body.has_quantifiers()) {
        return Vec::from_iter(conjuncts);
    }
    let mut groups: Map<Vec<Sort>, (Vec<Term>, Vec<Term>)> = Map::default();
    for (vars, body) in opened {
        let (shared, bodies) =
            groups.entry(vars.iter().map(Term::sort).collect()).or_insert((vars.clone(), Vec::new()));
        bodies.push(body.substitute(&vars, shared));
    }
    groups.into_values().map(|(vars, bodies)| Term::bind(Quantifier::Forall, vars, Term::of(Op::And, bodies))).collect()
}

/// The cycles of calls that the query leads to, callees first.
pub(super) fn recursive_components(problem: &Problem) -> Vec<Vec<Literal>> {
    let reached = closure(problem.asked(true), |literal| problem.callees(literal));
    let mut components = crate::kernel::graph::components(reached, |literal| problem.callees(literal));
    components.retain(|members| members.len() > 1 || problem.callees(members[0]).contains(&members[0]));
    components
}

/// `Some(None)` if the query needs no recursion, and `None` if it needs more than one greatest predicate.
fn recursive_literal(problem: &Problem) -> Option<Option<Literal>> {
    match recursive_components(problem).concat()[..] {
        [] => Some(None),
        [only] if !problem.is_least(only) => Some(Some(only)),
        _ => None,
    }
}

/// Formulas whose conjunction this is. A `forall` is given to each.
pub fn conjuncts(formula: &Term) -> Vec<Term> {
    let split = |part: &Term| deep(|| conjuncts(part));
    match (formula.kind(), formula.children().first().map(Term::kind)) {
        (Kind::Bool(true), _) => Vec::new(),
        _ if formula.size() > 100 * MOST_PARTS => vec![formula.clone()],
        (Kind::Apply(Op::And, parts), _) => parts.iter().flat_map(split).collect(),
        (Kind::Apply(Op::Or, parts), _) if parts.len() == 1 => split(&parts[0]),
        (Kind::Apply(Op::Not, _), Some(Kind::Apply(Op::Not, inner))) => split(&inner[0]),
        (Kind::Apply(Op::Not, _), Some(Kind::Apply(Op::Or, parts))) => {
            parts.iter().flat_map(|part| split(&part.negation())).collect()
        }
        (Kind::Bind(Quantifier::Forall, vars, body), _) => match &split(body)[..] {
            [only] if only == body => vec![formula.clone()],
            parts => parts.iter().map(|part| for_all_mentioned(vars, part)).collect(),
        },
        _ => vec![formula.clone()],
    }
}
