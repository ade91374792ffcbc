//! Which of a rule's undeclared variables are Booleans. A wrong guess is caught when the rule's sorts are checked.

use crate::formats::terms::{Env, Symbol};
use crate::kernel::graph::closure;
use crate::kernel::{Map, Set, Sort};
use crate::syntax::Sexpr;

/// What has a sort: all formulas together, or one variable.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node<'a> {
    Formula,
    Variable(&'a str),
}

/// The variables of `terms` that stand where a formula must, or that must have the sort of one. `formulas` are
/// among the terms, and `declared` are variables that are known to be Booleans.
pub(super) fn boolean_symbols<'a>(
    terms: impl Iterator<Item = &'a Sexpr>,
    formulas: Vec<&'a Sexpr>,
    declared: Vec<&'a str>,
    env: &Env,
) -> Set<&'a str> {
    let applications = Vec::from_iter(terms.flat_map(Sexpr::parts).filter_map(Sexpr::application));
    let binders = applications.iter().filter(|(head, _)| matches!(*head, "forall" | "exists" | "let"));
    let entries = binders.filter_map(|(_, args)| args.first()?.list()).flatten();
    let bound = entries.filter_map(|entry| Some(entry.application()?.0)).collect();
    let mut graph = SameSort { env, bound, links: Map::default() };

    // These come first, since stored witnesses speak of a rule's variables by position.
    let mut found = under_connectives(formulas.clone());
    formulas.into_iter().for_each(|formula| graph.require_formula(formula));
    declared.into_iter().for_each(|name| graph.link(Node::Formula, Node::Variable(name)));
    applications.into_iter().for_each(|(head, args)| graph.add(head, args));
    let reached = closure([Node::Formula], |node| graph.links.get(&node).cloned().unwrap_or_default());
    found
        .extend(reached.into_iter().filter_map(|node| if let Node::Variable(name) = node { Some(name) } else { None }));
    found
}

fn is_connective(head: &str) -> bool {
    matches!(head, "and" | "or" | "not" | "=>" | "xor")
}

fn under_connectives(mut formulas: Vec<&Sexpr>) -> Set<&str> {
    let mut found = Set::default();
    while let Some(formula) = formulas.pop() {
        match formula.application() {
            Some((head, parts)) if is_connective(head) => formulas.extend(parts),
            _ => found.extend(formula.symbol()),
        }
    }
    found
}

/// Links what must have one sort.
struct SameSort<'a, 'e> {
    env: &'e Env,
    /// The names that a binder in the rule has. They may mean several things, so they tell nothing.
    bound: Set<&'a str>,
    links: Map<Node<'a>, Vec<Node<'a>>>,
}

impl<'a> SameSort<'a, '_> {
    fn add(&mut self, head: &str, args: &'a [Sexpr]) {
        match (self.signature(head), head, args) {
            (Some((sorts, _)), ..) => {
                let formulas = args.iter().zip(sorts).filter(|(_, sort)| *sort == Sort::Bool);
                formulas.for_each(|(arg, _)| self.require_formula(arg));
            }
            (_, "=" | "distinct", _) => self.unify(args),
            (_, "ite", [test, branches @ ..]) => {
                self.require_formula(test);
                self.unify(branches);
            }
            (_, "forall" | "exists", [_, body]) => self.require_formula(body),
            _ if is_connective(head) => args.iter().for_each(|arg| self.require_formula(arg)),
            _ => {}
        }
    }

    fn signature(&self, name: &str) -> Option<(Vec<Sort>, Sort)> {
        if let Symbol::Definition(definition) = self.env.get(name)? { Some(definition.signature()) } else { None }
    }

    /// What has the term's sort, unless the term is plainly no formula.
    fn node(&self, mut term: &'a Sexpr) -> Option<Node<'a>> {
        while let Some(("ite", [_, branch, _])) = term.application() {
            term = branch;
        }
        let head =
            term.symbol().or(term.application().map(|(head, _)| head)).filter(|name| !self.bound.contains(name))?;
        match (self.signature(head), head) {
            (Some((_, result)), _) => (result == Sort::Bool).then_some(Node::Formula),
            (_, "true" | "false") => Some(Node::Formula),
            _ if term.symbol().is_some() => Some(Node::Variable(head)),
            (_, "=" | "distinct" | "<" | "<=" | ">" | ">=" | "forall" | "exists") => Some(Node::Formula),
            _ => is_connective(head).then_some(Node::Formula),
        }
    }

    fn require_formula(&mut self, term: &'a Sexpr) {
        self.node(term).into_iter().for_each(|node| self.link(Node::Formula, node));
    }

    fn unify(&mut self, terms: &'a [Sexpr]) {
        let nodes = Vec::from_iter(terms.iter().filter_map(|term| self.node(term)));
        nodes.windows(2).for_each(|pair| self.link(pair[0], pair[1]));
    }

    fn link(&mut self, one: Node<'a>, other: Node<'a>) {
        self.links.entry(one).or_default().push(other);
        self.links.entry(other).or_default().push(one);
    }
}
