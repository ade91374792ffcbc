//! Linear Horn clauses as transitions: from the arguments of the premise, and some choices, to those of the head.

use crate::logic::{Kind, Literal, Map, Op, Pred, Problem, Set, Sort, Substitution, Term, solve_equalities};
use crate::model::clauses::written_clauses;

/// Of the ways to set the Boolean variables of one clause.
const MOST_CASES: usize = 12;
const MOST_TRANSITIONS: usize = 200;
/// In nodes.
const LARGEST_PROGRAM: usize = 30_000;
/// In which an array that is left open may differ from a constant.
const FREE_CELLS: usize = 2;

pub struct Transition {
    /// `None` for a fact.
    pub source: Option<Pred>,
    /// `None` for the goal.
    pub target: Option<Pred>,
    pub inputs: Vec<Term>,
    pub choices: Vec<Term>,
    /// It and the terms below are over the inputs and the choices.
    pub guard: Term,
    pub outputs: Vec<Term>,
    /// For each variable that the clause binds.
    pub picks: Map<Term, Term>,
}

/// A transition with terms for its inputs and choices.
#[derive(Clone)]
pub struct Firing {
    pub transition: usize,
    pub inputs: Vec<Term>,
    pub choices: Vec<Term>,
}

impl Firing {
    pub fn at(&self, transition: &Transition) -> Substitution {
        let vars = transition.inputs.iter().chain(&transition.choices);
        vars.cloned().zip(self.inputs.iter().chain(&self.choices).cloned()).collect()
    }

    pub fn substituted(&self, values: &mut Substitution) -> Firing {
        Firing { inputs: values.apply_all(&self.inputs), choices: values.apply_all(&self.choices), ..*self }
    }
}

/// A term over new variables, none of which is an array.
pub fn unknown_value(var: &Term) -> Term {
    let Some(array) = var.sort().as_array() else { return var.fresh_copy() };
    let element = || Term::var("element", array.element);
    let cells = (0..FREE_CELLS).map(|_| (Term::var("index", Sort::Int), element()));
    Term::theory(Op::Constant(var.sort()), vec![element()]).store_all(cells)
}

fn is_supported(sort: Sort) -> bool {
    sort.as_array().is_some_and(|array| array.index == Sort::Int && matches!(array.element, Sort::Int | Sort::Bool))
}

/// Those of the clauses that have at most one premise. `None` unless the problem is Horn clauses over plain arrays.
pub fn of(problem: &Problem) -> Option<Vec<Transition>> {
    let is_closed = problem.constants.is_empty() && problem.assumptions.is_empty() && problem.leading.is_empty();
    let sorts = Set::from_iter(problem.terms().flat_map(|term| term.theory_sorts()).filter(|sort| !sort.is_basic()));
    let is_small = problem.formulas().map(|formula| formula.size()).sum::<usize>() <= LARGEST_PROGRAM;
    if !is_closed || !is_small || sorts.is_empty() || !sorts.into_iter().all(is_supported) {
        return None;
    }
    let relations =
        problem.all_equations().filter(|(pred, _)| problem.is_least(Literal { pred: **pred, positive: true }));
    let heads = relations.map(|(&pred, equation)| (Some(pred), &equation.params[..], equation.body.nnf()));
    let mut found = Vec::new();
    for (target, params, body) in heads.chain([(None, &[][..], problem.goal.negated())]) {
        for (bound, conjuncts) in written_clauses(&body) {
            found.extend(of_clause(target, params, &bound, conjuncts));
        }
    }
    (found.len() <= MOST_TRANSITIONS).then_some(found)
}

fn of_clause(target: Option<Pred>, params: &[Term], bound: &[Term], conjuncts: Vec<Term>) -> Vec<Transition> {
    let (calls, mut constraints): (Vec<Term>, Vec<Term>) = conjuncts.into_iter().partition(Term::has_calls);
    let (source, args) = match &Vec::from_iter(calls.iter().map(Term::kind))[..] {
        _ if constraints.iter().any(Term::has_quantifiers) => return Vec::new(),
        [] => (None, &[][..]),
        [Kind::Call(pred, args)] => (Some(*pred), &args[..]),
        _ => return Vec::new(),
    };
    let inputs = Vec::from_iter(args.iter().map(Term::fresh_copy));
    constraints.extend(Term::equalities(&inputs, args));
    let locals = Set::from_iter(params.iter().chain(bound).cloned());
    let transition = |(guard, values): (Term, Vec<Term>)| {
        let mut choices = Vec::from_iter(Term::free_vars_of(values.iter().chain([&guard])));
        choices.retain(|var| !inputs.contains(var));
        let (outputs, picks) = values.split_at(params.len());
        let picks = bound.iter().cloned().zip(picks.iter().cloned()).collect();
        Transition { source, target, inputs: inputs.clone(), choices, guard, outputs: outputs.to_vec(), picks }
    };
    cases(Term::and(constraints), &locals).into_iter().map(transition).collect()
}

/// Guards, each with a term for every local variable. Compilers hide equalities behind Boolean ones, so those get values.
fn cases(constraint: Term, locals: &Set<Term>) -> Vec<(Term, Vec<Term>)> {
    let (mut pending, mut found) = (vec![(constraint, Vec::from_iter(locals.iter().cloned()))], Vec::new());
    for _ in 0..MOST_CASES * locals.len().max(1) {
        let Some((constraint, values)) = pending.pop().filter(|_| found.len() < MOST_CASES) else { break };
        let (definitions, rest) = solve_equalities(locals, constraint.conjuncts());
        let (guard, values) = (Term::and(rest), Substitution::from_iter(definitions).apply_all(&values));
        let is_flag = |var: &Term| var.sort() == Sort::Bool && locals.contains(var);
        let given = |flag: &Term, truth: bool| {
            let mut fixing = Substitution::from_iter([(flag.clone(), Term::bool(truth))]);
            (fixing.apply(&guard), fixing.apply_all(&values))
        };
        match guard.free_vars().into_iter().find(is_flag) {
            Some(flag) => pending.extend([given(&flag, false), given(&flag, true)]),
            None => found.extend((!guard.is_false()).then_some((guard, values))),
        }
    }
    found
}
