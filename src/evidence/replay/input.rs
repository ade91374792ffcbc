//! The user's equations or clauses as one side sees them: each body is a list of branches.

use crate::evidence::Call;
use crate::evidence::call::{unpacked, with_packed_calls};
use crate::formats::horn::NumberedClause;
use crate::kernel::{self, Connective, Problem, Quantifier};
use crate::logic::{Kind, Literal, Lowering, Map, Model, Pred, Set, Substitution, Term};
use std::cell::RefCell;
use std::rc::Rc;

pub struct Input<'a> {
    problem: &'a Problem,
    source: Source<'a>,
    constants: Substitution,
    /// The constants that have no value.
    pub(super) open: Vec<Term>,
    lowering: Lowering,
    bodies: Map<Option<Literal>, Rc<Body>>,
}

enum Source<'a> {
    /// With the formula that the opponent of the query must refute.
    Equations(kernel::Term),
    /// With the positions of each head's clauses.
    Clauses(&'a [NumberedClause], Map<Option<Pred>, Vec<usize>>),
}

pub struct Body {
    pub params: Vec<Term>,
    pub branches: Vec<Branch>,
}

/// A clause, or one part of the first disjunction in a body that has several parts with calls.
pub struct Branch {
    pub number: usize,
    /// The variables of its `exists`s.
    pub picks: Vec<Term>,
    /// Over the parameters and the picks, in negation normal form, with packed calls.
    pub formula: Term,
    pub(super) callees: Set<Literal>,
}

impl Body {
    /// Puts in the arguments of a call of it.
    pub fn at(&self, call: Option<&Call>) -> Substitution {
        Substitution::new(&self.params, call.map_or(&[], |call| &call.args))
    }
}

impl<'a> Input<'a> {
    /// The side that refutes the query.
    pub fn refuting(problem: &'a Problem, query: kernel::Term, constants: &Model) -> Input<'a> {
        Input::new(problem, Source::Equations(query), constants)
    }

    /// The side that derives facts.
    pub fn deriving(problem: &'a Problem, clauses: &'a [NumberedClause]) -> Input<'a> {
        let mut by_head: Map<Option<Pred>, Vec<usize>> = Map::default();
        for (position, numbered) in clauses.iter().enumerate() {
            by_head.entry(numbered.clause.head.as_ref().map(|head| head.0)).or_default().push(position);
        }
        Input::new(problem, Source::Clauses(clauses, by_head), &Model::default())
    }

    fn new(problem: &'a Problem, source: Source<'a>, constants: &Model) -> Input<'a> {
        let mut lowering = Lowering::default();
        let mut open = lowering.terms(&problem.constants);
        open.retain(|constant| constants.get(constant).is_none());
        Input { problem, source, constants: constants.substitution(), open, lowering, bodies: Map::default() }
    }

    /// That of a literal, or with `None` the query.
    pub fn body(&mut self, owner: Option<Literal>) -> Rc<Body> {
        if !self.bodies.contains_key(&owner) {
            let equation = owner.map(|literal| self.problem.equation(literal));
            let params = equation.map_or(Vec::new(), |equation| self.lowering.terms(&equation.params));
            let branches = match &self.source {
                Source::Equations(query) => {
                    let formula = equation.map_or(query, |equation| &equation.body).clone();
                    self.branches_of(formula, owner.is_some_and(|literal| literal.positive))
                }
                Source::Clauses(clauses, by_head) => {
                    let positions = by_head.get(&owner.map(|literal| literal.pred)).into_iter().flatten();
                    positions.map(|&at| clause_branch(at, &clauses[at], &params, &mut self.lowering)).collect()
                }
            };
            self.bodies.insert(owner, Rc::new(Body { params, branches }));
        }
        self.bodies[&owner].clone()
    }

    /// The parts with calls come first, in their order, so that the nth rule of a location is its nth branch.
    fn branches_of(&mut self, mut formula: kernel::Term, mut positive: bool) -> Vec<Branch> {
        let (mut vars, mut guards, mut endings) = (Vec::new(), Vec::new(), Vec::new());
        let guarded = |vars: &[Term], guards: &[Term], part: Term| {
            Term::exists(vars.to_vec(), Term::and(guards.iter().cloned().chain([part])))
        };
        let leading = loop {
            let split = |parts: Vec<(kernel::Term, bool)>| -> (Vec<_>, Vec<_>) {
                parts.into_iter().partition(|(part, _)| part.has_calls())
            };
            (formula, positive) = match formula.connective(positive) {
                _ if !formula.has_calls() => break vec![(formula, positive)],
                Connective::Same(part, sign) => (part, sign),
                Connective::Bind(Quantifier::Exists, bound, body) => {
                    vars.extend(self.lowering.terms(bound));
                    (body.clone(), positive)
                }
                Connective::All(parts) if parts.iter().filter(|(part, _)| part.has_calls()).count() == 1 => {
                    let (mut calling, plain) = split(parts);
                    guards.extend(plain.iter().map(|(part, sign)| self.lowering.signed(part, *sign)));
                    calling.remove(0)
                }
                Connective::Any(parts) => {
                    let (mut calling, plain) = split(parts);
                    endings.extend(
                        plain.iter().map(|(part, sign)| guarded(&vars, &guards, self.lowering.signed(part, *sign))),
                    );
                    if calling.len() > 1 {
                        break calling;
                    }
                    calling.remove(0)
                }
                _ => break vec![(formula, positive)],
            };
        };
        let leading = leading.iter().map(|(part, sign)| guarded(&vars, &guards, self.lowering.signed(part, *sign)));
        let formulas = Vec::from_iter(leading.chain(endings));
        formulas.iter().zip(0..).map(|(formula, number)| opened(number, &self.constants.apply(formula))).collect()
    }
}

fn clause_branch(number: usize, numbered: &NumberedClause, params: &[Term], lowering: &mut Lowering) -> Branch {
    let clause = &numbered.clause;
    let (vars, body) = (lowering.terms(&clause.vars), lowering.signed(&clause.body, true));
    match &clause.head {
        Some((_, args)) => {
            let is_head = Vec::from_iter(Term::equalities(params, &lowering.terms(args)));
            opened(number, &Term::exists(vars, Term::and(is_head.into_iter().chain([body])).nnf()))
        }
        // What a query asks is printed at the values of its variables, so they all stay.
        None => {
            let branch = opened(number, &body);
            Branch { picks: [vars, branch.picks].concat(), ..branch }
        }
    }
}

/// The `exists`s that no `forall` encloses become picks, unless an equality defines their variables.
fn opened(number: usize, formula: &Term) -> Branch {
    let picks = RefCell::new(Vec::new());
    let formula = with_packed_calls(formula).with_fewer_quantifiers();
    let formula = formula.rewrite(Term::has_quantifiers, |part, go| match part.kind() {
        Kind::Bind(Quantifier::Exists, ..) => {
            let (_, vars, body) = part.open().expect("a binder");
            picks.borrow_mut().extend(vars);
            go(&body)
        }
        Kind::And(_) | Kind::Or(_) => part.map_children(go),
        _ => part.clone(),
    });
    let callees = formula.calls().into_iter().map(|(pred, _)| unpacked(pred)).collect();
    Branch { number, picks: picks.into_inner(), formula, callees }
}
