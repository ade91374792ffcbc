//! The start, the moves and the safety conditions of a problem with at most one recursive predicate, a greatest one.

use crate::formats::terms::for_all_mentioned;
use crate::kernel::graph::closure;
use crate::kernel::{Claim, Connective, Kind, Literal, Map, Method, Op, Problem, Quantifier, Set, Sort, Term, Witness};
use crate::syntax::deep;

/// Bounds the unfolding of shared formulas.
const MOST_PARTS: usize = 5000;
/// With more in one conjunct, an invariant has too many instances however it is written.
const MOST_SHARED_VARIABLES: usize = 3;

pub struct Protocol {
    /// `None` if the query calls nothing. Its leading variables are then the one state.
    pub literal: Option<Literal>,
    pub constants: Vec<Term>,
    pub assumptions: Vec<Term>,
    pub variables: Vec<Term>,
    pub start: Move,
    pub moves: Vec<Move>,
    pub safety: Vec<Term>,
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
            });
        };
        let equation = problem.equation(literal);
        let (query, body) = (
            Parts::of(&problem.goal, true, literal, problem)?,
            Parts::of(&equation.body, literal.positive, literal, problem)?,
        );
        let [start] = <[Move; 1]>::try_from(query.moves).ok().filter(|_| query.conditions.is_empty())?;
        let moves = body.moves.into_iter().filter(|own| own.args != equation.params).collect();
        let (variables, safety) = (equation.params.clone(), body.conditions.iter().flat_map(conjuncts).collect());
        Some(Protocol { literal: Some(literal), constants, assumptions, variables, start, moves, safety })
    }

    /// The conjuncts of those claims that are about its states.
    pub fn conjuncts_of(&self, claims: &[Claim]) -> Vec<Term> {
        let own = claims.iter().filter(|claim| Some(claim.literal) == self.literal && claim.ghosts.is_empty());
        own.flat_map(|claim| conjuncts(&claim.region.substitute(&claim.params, &self.variables))).collect()
    }

    /// That the safety conditions and these formulas are an inductive invariant.
    pub fn proof(&self, lemmas: &[Term]) -> Witness {
        let own =
            Set::from_iter(self.safety.iter().chain(lemmas).filter(|own| !self.assumptions.contains(own)).cloned());
        let conjuncts = [self.assumptions.clone(), with_shared_variables(own)].concat();
        let claim = |literal| Claim {
            literal,
            params: self.variables.clone(),
            ghosts: Vec::new(),
            region: Term::of(Op::And, conjuncts),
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

/// `Some(None)` if the query needs no recursion, and `None` if it needs more than one greatest predicate.
fn recursive_literal(problem: &Problem) -> Option<Option<Literal>> {
    let reached = closure(problem.asked(true), |literal| problem.callees(literal));
    let cycles = crate::kernel::graph::components(reached, |literal| problem.callees(literal));
    let mut recursive = cycles.iter().filter(|cycle| cycle.len() > 1 || problem.callees(cycle[0]).contains(&cycle[0]));
    match (recursive.next().map(Vec::as_slice), recursive.next()) {
        (None, _) => Some(None),
        (Some(&[only]), None) if !problem.is_least(only) => Some(Some(only)),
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

/// A formula as a conjunction of conditions, and of guarded calls of the recursive predicate.
struct Parts<'a> {
    problem: &'a Problem,
    recursive: Literal,
    conditions: Vec<Term>,
    moves: Vec<Move>,
    /// The variables and guards around the present subformula.
    context: Move,
    visits: usize,
}

impl<'a> Parts<'a> {
    fn of(formula: &Term, positive: bool, recursive: Literal, problem: &'a Problem) -> Option<Parts<'a>> {
        let (conditions, moves, context, visits) = Default::default();
        let mut parts = Parts { problem, recursive, conditions, moves, context, visits };
        parts.add(formula, positive).map(|()| parts)
    }

    fn add(&mut self, formula: &Term, positive: bool) -> Option<()> {
        self.visits = Some(self.visits + 1).filter(|&visits| visits <= MOST_PARTS)?;
        if !formula.has_calls() {
            let holds = formula.signed(positive);
            let guarded = if self.context.guards.is_empty() {
                holds
            } else {
                Term::of(Op::And, self.context.guards.clone()).implies(&holds)
            };
            self.conditions.push(for_all_mentioned(&self.context.picks, &guarded));
            return Some(());
        }
        deep(|| match formula.connective(positive) {
            Connective::Same(part, sign) => self.add(&part, sign),
            Connective::All(parts) => parts.iter().try_for_each(|(part, sign)| self.add(part, *sign)),
            Connective::Any(parts) => {
                let (calling, others): (Vec<_>, Vec<_>) = parts.into_iter().partition(|(part, _)| part.has_calls());
                let [(only, sign)] = &calling[..] else { return None };
                let guards = others.iter().flat_map(|(part, sign)| conjuncts(&part.signed(!sign))).collect();
                self.add_within(&[], guards, only, *sign)
            }
            Connective::Bind(Quantifier::Forall, vars, body)
                if vars.iter().all(|var| !self.context.picks.contains(var)) =>
            {
                self.add_within(vars, Vec::new(), body, positive)
            }
            Connective::Call(literal, args) if literal == self.recursive => {
                self.moves.push(Move { args: args.to_vec(), ..self.context.clone() });
                Some(())
            }
            Connective::Call(literal, args) => {
                let equation = self.problem.equation(literal);
                self.add(&equation.body.substitute(&equation.params, args), literal.positive)
            }
            Connective::Bind(..) | Connective::Atom => None,
        })
    }

    fn add_within(&mut self, picks: &[Term], guards: Vec<Term>, formula: &Term, positive: bool) -> Option<()> {
        let outer = self.context.clone();
        self.context.picks.extend_from_slice(picks);
        self.context.guards.extend(guards);
        self.add(formula, positive)?;
        self.context = outer;
        Some(())
    }
}
