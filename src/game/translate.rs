//! The game of a problem, with a node for each literal that the query leads to.

use super::{Callee, Game, Node, NodeId, Priority, Side};
use crate::logic::graph::CallGraph;
use crate::logic::{Kind, Literal, Map, Problem, Set, Term, deep};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// What lifting needs to know of the user's equations. Literals are those of the primal side.
#[derive(Clone, Debug)]
pub struct Origin {
    pub graph: CallGraph,
    /// On the primal side, and for the complement.
    pub priorities: Map<Literal, (Priority, Priority)>,
    /// Those that get no claim, so that the checker unfolds them.
    pub inlined: Set<Literal>,
}

impl Game {
    /// The primal side's game. `prioritise` is asked about each side's graph.
    pub fn new(problem: &Problem, prioritise: impl Fn(&CallGraph) -> Map<Literal, usize>) -> Game {
        let (leading, goal) = problem.leading_foralls();
        let inputs = Vec::from_iter(problem.constants.iter().cloned().chain(leading).collect::<Set<Term>>());
        let query = Term::or(problem.assumptions.iter().map(|assumed| !assumed).chain([goal]));
        let graph = CallGraph::new(problem, problem.asked(true), |_| false);
        let complements = |literals: &Set<Literal>| literals.iter().map(|literal| literal.complement()).collect();
        let dual_graph = CallGraph(graph.0.iter().map(|(from, to)| (from.complement(), complements(to))).collect());
        let (primal, dual) = (prioritise(&graph), prioritise(&dual_graph));
        let priorities: Map<Literal, (Priority, Priority)> = graph
            .0
            .keys()
            .map(|&literal| (literal, (Priority(primal[&literal]), Priority(dual[&literal.complement()]))))
            .collect();

        let constants: Set<&Term> = problem.constants.iter().collect();
        let in_bodies = Term::free_vars_of(graph.0.keys().map(|&literal| &problem.equation(literal).body));
        let passed: Vec<Term> = in_bodies.into_iter().filter(|var| constants.contains(var)).collect();
        let translate = |formula: Term, priorities: (Priority, Priority)| {
            Translator { graph: &graph, passed: &passed, priorities, done: FxHashMap::default() }.formula(&formula)
        };
        let node = |(&literal, &priorities): (&Literal, &(Priority, Priority))| {
            let equation = problem.equation(literal);
            let body = if literal.positive { equation.body.nnf() } else { equation.body.negated() };
            Node {
                name: equation.name.clone(),
                literal,
                params: [&equation.params[..], &passed].concat(),
                body: translate(body, priorities),
                invariant: Term::bool(true),
                context: Term::bool(true),
            }
        };
        let nodes = priorities.iter().map(node).collect();
        let query = Term::forall(inputs.clone(), translate(query.nnf(), Default::default()));
        let origin = Arc::new(Origin { graph, priorities, inlined: Set::default() });
        Game { nodes, query, inputs, side: Side::Primal, origin }
    }
}

struct Translator<'a> {
    graph: &'a CallGraph,
    /// The constants, which every call passes on.
    passed: &'a [Term],
    priorities: (Priority, Priority),
    done: FxHashMap<Term, Term>,
}

impl Translator<'_> {
    fn formula(&mut self, formula: &Term) -> Term {
        if !formula.has_calls() {
            return formula.clone();
        }
        if let Some(known) = self.done.get(formula) {
            return known.clone();
        }
        let result = deep(|| match formula.kind() {
            Kind::Call(..) => self.call(formula, true),
            Kind::Not(call) => self.call(call, false),
            _ => formula.map_children(|child| self.formula(child)),
        });
        self.done.insert(formula.clone(), result.clone());
        result
    }

    fn call(&self, call: &Term, positive: bool) -> Term {
        let Kind::Call(pred, args) = call.kind() else { unreachable!("negation normal form") };
        let node = self.graph.0.get_index_of(&Literal { pred: *pred, positive }).expect("a literal of the graph");
        let (priority, dual_priority) = self.priorities;
        Callee { node: NodeId::new(node), priority, dual_priority }.call([args, self.passed].concat())
    }
}
