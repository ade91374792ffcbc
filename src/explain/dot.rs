//! The graph of calls in Graphviz's language.

use super::claims::merged;
use super::edges;
use super::infix::infix;
use super::phrases::abridged;
use crate::certify::lowered;
use crate::evidence::{Simplifier, Trace};
use crate::games::transform::Priorities;
use crate::kernel::Verdict;
use crate::kernel::graph::CallGraph;
use crate::logic::{Literal, Map, Names, Problem, Set, Term};

const MOST_STEP_NUMBERS: usize = 8;

/// What a drawing adds to the equations. Literals are those of the query's side.
#[derive(Default)]
pub struct Marks {
    nodes: Map<Literal, String>,
    /// From a caller, or from the query.
    edges: Map<(Option<Literal>, Literal), String>,
    colour: &'static str,
}

impl Marks {
    /// The edges that the run takes, each with the numbers of its steps.
    pub fn of_trace(trace: &Trace) -> Marks {
        let mut numbers: Map<_, Set<String>> = Map::default();
        for (number, item) in trace.steps.iter().enumerate() {
            for inference in item.written().into_iter().map(|step| &step.inference) {
                let caller = inference.conclusion.as_ref().map(|call| call.literal.complement());
                let callee = inference.premises.last().expect("a step of a run has a premise").literal.complement();
                numbers.entry((caller, callee)).or_default().insert(number.to_string());
            }
        }
        let label =
            |numbers: Set<String>| abridged(Vec::from_iter(numbers), MOST_STEP_NUMBERS, |_| "...".into()).join(", ");
        let edges =
            Map::from_iter(numbers.into_iter().map(|(edge, numbers)| (edge, format!("step {}", label(numbers)))));
        let nodes = edges.keys().map(|&(_, callee)| (callee, String::new())).collect();
        Marks { nodes, edges, colour: "red" }
    }

    /// Where each literal was proved to hold, or to fail.
    pub fn of_proof(verdict: &Verdict, simplifier: &Simplifier) -> Marks {
        let mut regions: Map<Literal, Vec<Term>> = Map::default();
        for claim in merged(&lowered(verdict.witness()).claims) {
            let literal = if verdict.is_valid() { claim.literal } else { claim.literal.complement() };
            regions.entry(literal).or_default().push(Term::exists(claim.ghosts, claim.region));
        }
        let (outcome, colour) = if verdict.is_valid() { ("holds", "darkgreen") } else { ("fails", "red") };
        let label = |regions| match simplifier.simplified(&Term::or(regions)) {
            region if region.is_true() => format!("{outcome} everywhere"),
            region => format!("{outcome} where {}", infix(&region, &mut Names::default())),
        };
        let nodes = regions.into_iter().map(|(literal, regions)| (literal, label(regions))).collect();
        Marks { nodes, edges: Map::default(), colour }
    }

    /// The attributes of a node or an edge with these lines of text, and perhaps a mark.
    fn attributes(&self, mut lines: Vec<String>, mark: Option<&String>) -> String {
        lines.extend(mark.filter(|mark| !mark.is_empty()).cloned());
        let style = mark.map_or(String::new(), |_| format!(", color={}, penwidth=2", self.colour));
        format!("label=\"{}\"{style}", Vec::from_iter(lines.iter().map(|line| escape(line))).join("\\n"))
    }
}

/// A node for each literal, and a frame around each component that holds a cycle.
pub fn dot(problem: &Problem, scc: bool, alternation_depth: bool, marks: &Marks) -> String {
    let asked = problem.asked(true);
    let reached = CallGraph::new(problem, asked.iter().copied(), |_| false).0;
    let others = problem.equations.keys().map(|&pred| Literal { pred, positive: true });
    let others = others.filter(|literal| !reached.contains_key(&literal.complement()));
    let graph = CallGraph::new(problem, asked.iter().copied().chain(others), |_| false);
    let priorities = Priorities::new(problem, &graph, scc, alternation_depth).priorities;

    // Users' names appear only in labels, so that none is taken for a keyword.
    let id = |literal: &Literal| format!("n{}", graph.0.get_index_of(literal).expect("a literal of the graph"));
    let node = |literal: &Literal| {
        let (kind, shape) = if problem.is_least(*literal) { ("mu", "ellipse") } else { ("nu", "box") };
        let name = format!("{}{}", if literal.positive { "" } else { "not " }, problem.equation(*literal).name);
        let lines = vec![name, format!("{kind}, priority {}", priorities[literal])];
        format!("{} [shape={shape}, {}];", id(literal), marks.attributes(lines, marks.nodes.get(literal)))
    };
    let mut lines = vec!["query [shape=plaintext];".to_owned()];
    let mut frames = 0;
    for component in graph.components() {
        if graph.is_cyclic(&component) {
            frames += 1;
            lines.push(format!("subgraph cluster_{frames} {{"));
            lines.push(format!("  label=\"component {frames}\";"));
            lines.extend(component.iter().map(|literal| format!("  {}", node(literal))));
            lines.push("}".into());
        } else {
            lines.push(node(&component[0]));
        }
    }
    for caller in [None].into_iter().chain(graph.0.keys().copied().map(Some)) {
        let from = caller.as_ref().map_or("query".into(), id);
        for (callee, labels) in edges::labels(problem, caller) {
            let attributes = marks.attributes(labels, marks.edges.get(&(caller, callee)));
            lines.push(format!("{from} -> {} [{attributes}];", id(&callee)));
        }
    }
    format!("digraph equations {{\n  {}\n}}", lines.join("\n  "))
}

fn escape(name: &str) -> String {
    name.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;").replace(['\n', '\r'], " ")
}
