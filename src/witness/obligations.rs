//! The implications that a witness stands for, with their calls expanded.

use rustc_hash::FxHashMap;

use super::pieces::{Piece, Pieces, Point};
use super::progress::{self, Summaries};
use super::shape::{self, literal_text};
use super::{Method, Since, Witness, structure};
use crate::base::{Halt, Stop};
use crate::logic::{Kind, Literal, Map, Pred, Problem, Set, Sort, Substitution, Term, deep};

/// What an obligation is about. Entries are given by their index in the witness.
#[derive(Clone, Copy)]
pub(super) enum Subject {
    Query,
    Claim(usize),
    /// A summary that returns to its literal.
    Return(usize),
}

pub(super) struct Goal {
    pub premise: Term,
    pub conclusion: Term,
    /// Whether some call was offered only part of its claims.
    pub is_narrowed: bool,
}

pub(super) struct Obligations<'a> {
    problem: &'a Problem,
    witness: &'a Witness,
    stop: &'a Stop,
    components: Map<Literal, usize>,
    pieces: Pieces,
    since: &'a [Since],
    summaries: Summaries<'a>,
    /// The components whose calls make progress by summaries.
    summarised: Set<usize>,
    /// The values of constants.
    values: Substitution,
    bodies: FxHashMap<Literal, Term>,
}

impl<'a> Obligations<'a> {
    /// Fails if the witness breaks a rule that needs no solver.
    pub fn new(problem: &'a Problem, witness: &'a Witness, stop: &'a Stop) -> Result<Obligations<'a>, String> {
        shape::check(problem, witness)?;
        let components = match witness.method {
            Method::Equational { .. } => Map::default(),
            _ => structure::components(problem, witness)?,
        };
        let (since, rankings) = match &witness.method {
            Method::Disjunctive { since, rankings } => (&since[..], &rankings[..]),
            _ => (&[][..], &[][..]),
        };
        let mut values = values_among(witness, &problem.constants);
        Ok(Obligations {
            problem,
            witness,
            stop,
            pieces: Pieces::new(&witness.claims, &mut values),
            since,
            summaries: Summaries::new(since, rankings),
            summarised: since.iter().filter_map(|summary| components.get(&summary.from).copied()).collect(),
            components,
            values,
            bodies: FxHashMap::default(),
        })
    }

    pub fn subjects(&self) -> Vec<Subject> {
        let claims = (0..self.pieces.all.len()).filter(|&index| !self.pieces.all[index].claim.region.is_false());
        let returns = (0..self.since.len()).filter(|&index| self.since[index].from == self.since[index].to);
        [Subject::Query].into_iter().chain(claims.map(Subject::Claim)).chain(returns.map(Subject::Return)).collect()
    }

    /// The predicates whose calls remain in the obligations, with the sorts of their parameters.
    pub fn uninterpreted(&self) -> Vec<(Pred, Vec<Sort>)> {
        let equations = self.problem.equations.iter();
        let remaining = equations.filter(|_| matches!(self.witness.method, Method::Equational { .. }));
        remaining.map(|(pred, equation)| (*pred, equation.params.iter().map(Term::sort).collect())).collect()
    }

    pub fn describe(&self, subject: Subject) -> String {
        match subject {
            Subject::Query => "the query".into(),
            Subject::Claim(index) => {
                let piece = &self.pieces.all[index];
                format!("claim {} for {}", piece.number, literal_text(self.problem, piece.claim.literal))
            }
            Subject::Return(index) => {
                format!("the descent between visits of {}", literal_text(self.problem, self.since[index].from))
            }
        }
    }

    /// The obligation, with each call offered about `reach` claims on each side of the caller's.
    pub fn goal(&mut self, subject: Subject, reach: usize) -> Result<Goal, Halt> {
        let (premise, formula, caller) = match subject {
            Subject::Query => (Term::bool(true), self.query(), None),
            Subject::Claim(index) => {
                let point = self.pieces.all[index].any_point();
                (point.region.clone(), self.body(point.literal, &point.args), Some(point))
            }
            Subject::Return(index) => {
                let summary = &self.since[index];
                (self.values.apply(&summary.relation), self.values.apply(&self.summaries.descends(summary)), None)
            }
        };
        let (reach, level) = match (&caller, &self.witness.method) {
            (Some(point), _) => (reach, self.priority(point.literal)),
            (None, Method::Equational { unfold }) => (usize::MAX, *unfold),
            (None, _) => (usize::MAX, 0),
        };
        let mut expansion = Expansion { of: self, caller, reach, is_narrowed: false, done: FxHashMap::default() };
        let conclusion = expansion.formula(&formula, level);
        let is_narrowed = expansion.is_narrowed;
        self.stop.check()?;
        Ok(Goal { premise, conclusion, is_narrowed })
    }

    /// That the assumptions imply the goal, or the negation of that.
    fn query(&mut self) -> Term {
        let (mut vars, matrix) = self.problem.leading_foralls();
        let matrix = values_among(self.witness, &vars).apply(&matrix);
        vars.retain(|var| !self.witness.values.contains_key(var));
        let query = Term::and(self.problem.assumptions.iter().cloned()).implies(&Term::forall(vars, matrix));
        self.prepared(&query, self.witness.valid)
    }

    fn body(&mut self, literal: Literal, args: &[Term]) -> Term {
        let equation = self.problem.equation(literal);
        if !self.bodies.contains_key(&literal) {
            let body = self.prepared(&equation.body, literal.positive);
            self.bodies.insert(literal, body);
        }
        self.bodies[&literal].substitute(&equation.params, args)
    }

    fn prepared(&mut self, formula: &Term, positive: bool) -> Term {
        let formula = self.values.apply(formula);
        if positive { formula.nnf() } else { formula.negated() }.with_fewer_quantifiers()
    }

    fn priority(&self, literal: Literal) -> usize {
        structure::priority(self.problem, self.witness, literal)
    }
}

fn values_among(witness: &Witness, vars: &[Term]) -> Substitution {
    vars.iter().filter_map(|var| Some((var.clone(), witness.values.get(var)?.to_term()))).collect()
}

/// Replaces the calls of one obligation. A replacement mentions only the call's arguments, the
/// constants and the caller's variables, so no binder captures anything.
struct Expansion<'e, 'a> {
    of: &'e mut Obligations<'a>,
    caller: Option<Point>,
    reach: usize,
    is_narrowed: bool,
    done: FxHashMap<(Term, usize), Term>,
}

impl Expansion<'_, '_> {
    /// `level` is the lowest priority so far or, in an equational witness, the unfoldings left.
    fn formula(&mut self, formula: &Term, level: usize) -> Term {
        if !formula.has_calls() {
            return formula.clone();
        }
        let key = (formula.clone(), level);
        if let Some(known) = self.done.get(&key) {
            return known.clone();
        }
        let expanded = deep(|| match formula.kind() {
            Kind::And(_) | Kind::Or(_) | Kind::Bind(..) => formula.map_children(|part| self.formula(part, level)),
            Kind::Not(call) => self.call(call, false, level),
            _ => self.call(formula, true, level),
        });
        self.done.insert(key, expanded.clone());
        expanded
    }

    /// `false` is a safe replacement for anything, which also ends a stopped expansion.
    fn call(&mut self, call: &Term, positive: bool, level: usize) -> Term {
        let Kind::Call(pred, args) = call.kind() else { return Term::bool(false) };
        if args.iter().any(Term::has_calls) || self.of.stop.check().is_err() {
            return Term::bool(false);
        }
        let literal = Literal { pred: *pred, positive };
        if matches!(self.of.witness.method, Method::Equational { .. }) {
            let itself = if positive { call.clone() } else { !call };
            let Some(level) = level.checked_sub(1) else { return itself };
            let body = self.of.body(literal, args);
            Term::or([itself, self.formula(&body, level)])
        } else if self.of.pieces.is_claimed(literal) {
            self.claimed(literal, args, level)
        } else {
            let body = self.of.body(literal, args);
            self.formula(&body, level.min(self.of.priority(literal)))
        }
    }

    fn claimed(&mut self, literal: Literal, args: &[Term], priority: usize) -> Term {
        let of = &mut *self.of;
        let rank = self.caller.as_ref().map_or(0, |caller| caller.rank);
        let (pieces, left_out) = of.pieces.near(literal, args, rank, self.reach);
        self.is_narrowed |= left_out;
        let component = of.components[&literal];
        let caller = self.caller.as_ref().filter(|caller| of.components[&caller.literal] == component);
        let inside = |measured| Term::or(pieces.iter().map(|piece| entered(piece, args, measured, priority)));
        match caller {
            Some(caller) if of.summarised.contains(&component) => {
                let progress = of.summaries.progress((caller.literal, &caller.args), (literal, args), priority);
                Term::and([inside(None), of.values.apply(&progress)])
            }
            _ => inside(caller),
        }
    }
}

/// That some ghosts put the arguments in the piece's region, with progress from the caller's measure.
fn entered(piece: &Piece, args: &[Term], caller: Option<&Point>, priority: usize) -> Term {
    let claim = &piece.claim;
    let ghosts: Vec<Term> = claim.ghosts.iter().map(Term::fresh_copy).collect();
    let vars = claim.params.iter().chain(&claim.ghosts).cloned();
    let mut at_call: Substitution = vars.zip(args.iter().chain(&ghosts).cloned()).collect();
    let progress = caller.map_or(Term::bool(true), |caller| {
        let compared = claim.measure.iter().take(priority.div_ceil(2));
        let after: Vec<Vec<Term>> = compared.map(|level| at_call.apply_all(level)).collect();
        progress::parity(&caller.measure, &after, priority)
    });
    if progress.is_false() {
        return progress;
    }
    Term::exists(ghosts, Term::and([at_call.apply(&claim.region), progress]))
}
