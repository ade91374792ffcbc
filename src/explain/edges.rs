//! What a drawing writes on its edges: each call's arguments, and the conditions on the way to it.

use super::infix::{conjunct, written};
use super::phrases::{abridged, introduced};
use crate::formats;
use crate::kernel::{Connective, Problem, Term};
use crate::logic::{self, Literal, Lowering, Map, Names, Set, deep};

const MOST_CALLS: usize = 6;
const LONGEST_LINE: usize = 70;

/// For each callee of a literal, or with `None` of the query.
pub(super) fn labels(problem: &Problem, caller: Option<Literal>) -> Map<Literal, Vec<String>> {
    let (guards, passed, found, lowering) = Default::default();
    let mut walk = Walk { names: formats::Names::of(problem), guards, passed, found, lowering };
    match caller {
        Some(literal) => walk.formula(&problem.equation(literal).body, literal.positive),
        None => {
            problem.assumptions.iter().for_each(|assumption| walk.formula(assumption, false));
            walk.formula(&problem.goal, true);
        }
    }
    let abridged = |lines| abridged(Vec::from_iter(lines), MOST_CALLS, |count| format!("and {count} more"));
    walk.found.into_iter().map(|(callee, lines)| (callee, abridged(lines))).collect()
}

struct Walk {
    names: formats::Names,
    lowering: Lowering,
    guards: Vec<logic::Term>,
    /// A shared part is labelled by the first way to it.
    passed: Set<(Term, bool)>,
    found: Map<Literal, Set<String>>,
}

impl Walk {
    fn formula(&mut self, formula: &Term, positive: bool) {
        if !formula.has_calls() || !self.passed.insert((formula.clone(), positive)) {
            return;
        }
        deep(|| match formula.connective(positive) {
            Connective::Same(part, sign) => self.formula(&part, sign),
            Connective::Bind(_, _, body) => self.formula(body, positive),
            Connective::All(parts) => self.parts(&parts, true),
            Connective::Any(parts) => self.parts(&parts, false),
            Connective::Call(literal, args) => self.call(literal, args),
            Connective::Atom => {}
        })
    }

    /// A call matters where the other conjuncts hold, and where the other disjuncts do not.
    fn parts(&mut self, parts: &[(Term, bool)], is_conjunction: bool) {
        let outer = self.guards.len();
        for (part, sign) in parts.iter().filter(|(part, _)| !part.has_calls()) {
            self.guards.extend(self.lowering.signed(part, *sign == is_conjunction).conjuncts());
        }
        parts.iter().for_each(|(part, sign)| self.formula(part, *sign));
        self.guards.truncate(outer);
    }

    /// The nearest condition comes first, since a long line loses its end.
    fn call(&mut self, callee: Literal, args: &[Term]) {
        let args = Vec::from_iter(args.iter().map(|arg| written(arg, &mut self.names))).join(", ");
        let guards = self.guards.iter().rev().take(LONGEST_LINE).map(|guard| conjunct(guard, &mut Names::default()));
        let mut line = format!("({args}){}", introduced("if", &Vec::from_iter(guards).join(" and ")));
        if let Some((end, _)) = line.char_indices().nth(LONGEST_LINE) {
            line.replace_range(end.., "...");
        }
        self.found.entry(callee).or_default().insert(line);
    }
}
