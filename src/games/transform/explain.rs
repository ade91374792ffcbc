//! A problem's components and priorities, and the constraints that a method makes of it, as text.

use super::{Constraint, Constraints, Method, Order, Priorities, Role, Unknown, UnknownId};
use crate::game::Game;
use crate::kernel::graph::CallGraph;
use crate::logic::{Names, Naming, Pred, Problem, Sort, Spelling, Term};
use crate::syntax::quote_symbol;

/// About the equations as they were written, on the side that proves the query.
pub fn explain(problem: &Problem, method: Method, scc: bool, alternation_depth: bool) -> String {
    let graph = CallGraph::new(problem, problem.asked(true), |_| false);
    let mut lines = describe_groups(problem, &Priorities::new(problem, &graph, scc, alternation_depth), scc);
    let game = Game::new(problem, |graph| Priorities::new(problem, graph, scc, alternation_depth).priorities);
    let shown = if method == Method::Auto { "parity, with which auto begins".into() } else { method.to_string() };
    lines.push(format!("method: {shown}"));
    match Constraints::new(&game, scc, |_| method) {
        Ok(constraints) => {
            lines.push("unknowns:".into());
            lines.extend(constraints.unknowns.iter().map(|unknown| describe_unknown(&constraints, unknown)));
            lines.push("constraints:".into());
            let (query, others) = constraints.clauses.split_last().expect("the query's clause");
            lines.extend([query].into_iter().chain(others).map(|clause| describe_clause(&constraints, clause)));
        }
        Err(error) => lines.push(error.to_string()),
    }
    lines.join("\n") + "\n"
}

fn describe_groups(problem: &Problem, found: &Priorities, scc: bool) -> Vec<String> {
    let mut lines = Vec::new();
    for (number, group) in found.groups.iter().rev().enumerate() {
        lines.push(if scc { format!("component {}:", number + 1) } else { "all equations:".into() });
        for literal in group {
            let name = quote_symbol(&problem.equation(*literal).name);
            let name = if literal.positive { name.into_owned() } else { format!("(not {name})") };
            let kind = if problem.is_least(*literal) { "mu" } else { "nu" };
            let (depth, priority) = (found.depths[literal], found.priorities[literal]);
            lines.push(format!("  {kind} {name}: alternation depth {depth}, priority {priority}"));
        }
    }
    lines
}

fn describe_unknown(constraints: &Constraints, unknown: &Unknown) -> String {
    let name = |index: &UnknownId| quote_symbol(&constraints.unknowns[*index].name).into_owned();
    let tuple = |measures: &[UnknownId]| format!("({})", Vec::from_iter(measures.iter().map(name)).join(" "));
    let meaning = match &unknown.role {
        Role::Region { .. } => "region".into(),
        Role::Summary { from, node } => {
            format!(
                "relates an earlier visit of {} to {}",
                name(&UnknownId::region_of(*from)),
                name(&UnknownId::region_of(*node))
            )
        }
        Role::Skolem { sort, .. } => format!("Skolem function to {sort}"),
        Role::Measure { .. } => "tuple of piecewise affine functions".into(),
        Role::Counter { .. } => "piecewise affine function, the value of a fresh counter".into(),
        Role::Enough { counter } => format!("the counter is at least {}", name(counter)),
        Role::Progress { before, order: Order::Disjunctive, .. } => {
            format!("some component of {} drops", name(&before[0]))
        }
        Role::Progress { before, after, order: Order::Parity(priority) } => {
            let sign = if priority.is_odd() { ">" } else { ">=" };
            format!("{} {sign} {}, lexicographically", tuple(before), tuple(after))
        }
    };
    let sorts = Vec::from_iter(unknown.params.iter().map(|param| param.sort().to_string()));
    format!("  {} ({}): {meaning}", quote_symbol(&unknown.name), sorts.join(" "))
}

/// As in the paper, a function is shown as a predicate whose last argument is its value.
fn describe_clause(constraints: &Constraints, clause: &Constraint) -> String {
    let (mut vars, mut hypotheses) = (clause.variables(), vec![clause.hypothesis.clone()]);
    for (var, function) in &clause.values {
        let args = [&constraints.unknowns[*function].params[..], std::slice::from_ref(var)].concat();
        hypotheses.push(Term::call(function.pred(), args));
        vars.push(var.clone());
    }
    let hypothesis = Term::and(hypotheses);
    Names::default().with_bound(&vars, |names, binders| {
        let mut naming = Unknowns { names, constraints };
        let mut text = clause.body.to_smtlib(&mut naming);
        if !hypothesis.is_true() {
            text = format!("(=> {} {text})", hypothesis.to_smtlib(&mut naming));
        }
        if vars.is_empty() { format!("  {text}") } else { format!("  (forall {binders} {text})") }
    })
}

struct Unknowns<'a> {
    names: &'a mut Names,
    constraints: &'a Constraints,
}

impl Naming for Unknowns<'_> {
    fn bind(&mut self, term: &Term) -> String {
        self.names.bind(term)
    }

    fn unbind(&mut self, term: &Term) {
        self.names.unbind(term);
    }

    fn write_variable(&mut self, var: &Term, out: &mut String) {
        self.names.write_variable(var, out);
    }

    fn predicate(&self, pred: Pred, args: &[Term]) -> (String, Vec<Sort>) {
        let name = &self.constraints.unknowns[UnknownId::called(pred)].name;
        (quote_symbol(name).into_owned(), args.iter().map(Term::sort).collect())
    }

    fn spelling(&self) -> Spelling {
        Spelling::User
    }

    fn least_shared_size(&self) -> usize {
        self.names.least_shared_size()
    }
}
