//! Formulas in negation normal form, each stored once.

use crate::formats::temporal::{Operators, Temporal};
use crate::kernel::{Connective, Kind, Map, Set, Term};
use crate::syntax::deep;

/// A position in [`Formulas`].
pub(super) type Formula = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Bool(bool),
    /// By its position, with its sign.
    Letter(usize, bool),
    And(Formula, Formula),
    Or(Formula, Formula),
    Next(Formula),
    Until(Formula, Formula),
    Release(Formula, Formula),
}

/// The least n for which a formula is in Σn, and in Πn. Σn has up to n alternating layers with `until` outermost, and
/// Πn the same with `release`. So Π1 is safety, Σ1 reachability, `F G a` is in Σ2 and `G F a` in Π2.
#[derive(Clone, Copy)]
pub(super) struct Class {
    pub sigma: usize,
    pub pi: usize,
}

#[derive(Default)]
pub(super) struct Formulas {
    pub letters: Set<Term>,
    nodes: Map<Node, Class>,
    rewritten: Map<Node, Formula>,
    negations: Map<Formula, Formula>,
}

impl Node {
    pub fn children(self) -> Vec<Formula> {
        match self {
            Node::Bool(_) | Node::Letter(..) => Vec::new(),
            Node::Next(only) => vec![only],
            Node::And(a, b) | Node::Or(a, b) | Node::Until(a, b) | Node::Release(a, b) => vec![a, b],
        }
    }

    pub fn map(self, mut replace: impl FnMut(Formula) -> Formula) -> Node {
        let mut replace = |child| deep(|| replace(child));
        match self {
            Node::Bool(_) | Node::Letter(..) => self,
            Node::Next(only) => Node::Next(replace(only)),
            Node::And(a, b) => Node::And(replace(a), replace(b)),
            Node::Or(a, b) => Node::Or(replace(a), replace(b)),
            Node::Until(a, b) => Node::Until(replace(a), replace(b)),
            Node::Release(a, b) => Node::Release(replace(a), replace(b)),
        }
    }
}

impl Formulas {
    pub fn count(&self) -> usize {
        self.nodes.len()
    }

    pub fn node(&self, formula: Formula) -> Node {
        self.nodes.keys()[formula]
    }

    pub fn class(&self, formula: Formula) -> Class {
        self.nodes[formula]
    }

    /// A formula that is equivalent to the node, and in no higher class.
    pub fn make(&mut self, node: Node) -> Formula {
        if let Some(&known) = self.rewritten.get(&node) {
            return known;
        }
        let formula =
            deep(|| self.rewrite(node)).unwrap_or_else(|| self.nodes.insert_full(node, self.class_of(node)).0);
        self.rewritten.insert(node, formula);
        formula
    }

    fn class_of(&self, node: Node) -> Class {
        let highest =
            |level: fn(Class) -> usize| node.children().into_iter().map(|child| level(self.class(child))).max();
        let (sigma, pi) = (highest(|class| class.sigma).unwrap_or(1), highest(|class| class.pi).unwrap_or(1));
        match node {
            Node::Until(..) => Class { sigma, pi: sigma + 1 },
            Node::Release(..) => Class { sigma: pi + 1, pi },
            _ => Class { sigma, pi },
        }
    }

    pub fn junction(&mut self, all: bool, parts: Vec<Formula>) -> Formula {
        let neutral = self.make(Node::Bool(all));
        parts
            .into_iter()
            .fold(neutral, |left, right| self.make(if all { Node::And(left, right) } else { Node::Or(left, right) }))
    }

    pub fn eventually(&mut self, formula: Formula) -> Formula {
        let meanwhile = self.make(Node::Bool(true));
        self.make(Node::Until(meanwhile, formula))
    }

    pub fn always(&mut self, formula: Formula) -> Formula {
        let releaser = self.make(Node::Bool(false));
        self.make(Node::Release(releaser, formula))
    }

    pub fn negation(&mut self, formula: Formula) -> Formula {
        if !self.negations.contains_key(&formula) {
            let dual = match self.node(formula).map(|child| self.negation(child)) {
                Node::Bool(holds) => Node::Bool(!holds),
                Node::Letter(letter, holds) => Node::Letter(letter, !holds),
                Node::And(a, b) => Node::Or(a, b),
                Node::Or(a, b) => Node::And(a, b),
                Node::Next(only) => Node::Next(only),
                Node::Until(a, b) => Node::Release(a, b),
                Node::Release(a, b) => Node::Until(a, b),
            };
            let negation = self.make(dual);
            self.negations.insert(formula, negation);
        }
        self.negations[&formula]
    }

    /// The variables of the `exclusive` groups are letters of their own.
    pub fn read(&mut self, property: &Term, operators: &Operators, exclusive: &[Vec<Term>]) -> Formula {
        self.letters.extend(exclusive.iter().flatten().cloned());
        let apart = self.letters.iter().chain(operators.meanings.keys()).cloned().collect();
        Reader { formulas: self, operators, apart, done: Map::default() }.signed(property, true)
    }
}

struct Reader<'a> {
    formulas: &'a mut Formulas,
    operators: &'a Operators,
    /// The variables that no larger letter may hold.
    apart: Set<Term>,
    done: Map<Term, Formula>,
}

impl Reader<'_> {
    fn signed(&mut self, term: &Term, positive: bool) -> Formula {
        if !self.done.contains_key(term) {
            let formula = deep(|| self.formula(term));
            self.done.insert(term.clone(), formula);
        }
        if positive { self.done[term] } else { self.formulas.negation(self.done[term]) }
    }

    fn formula(&mut self, term: &Term) -> Formula {
        let is_letter = term.is_var() || !Term::free_vars([term]).iter().any(|var| self.apart.contains(var));
        let node = match (self.operators.meanings.get(term), term.kind(), term.connective(true)) {
            (Some(Temporal::Next(later)), ..) => Node::Next(self.signed(later, true)),
            (Some(Temporal::Until(meanwhile, goal)), ..) => {
                Node::Until(self.signed(meanwhile, true), self.signed(goal, true))
            }
            (Some(_), ..) => unreachable!("the readers of games have no other operator"),
            (_, Kind::Bool(holds), _) => Node::Bool(*holds),
            (.., Connective::Same(part, sign)) => return self.signed(&part, sign),
            _ if is_letter => Node::Letter(self.formulas.letters.insert_full(term.clone()).0, true),
            (.., Connective::All(parts)) => return self.junction(true, &parts),
            (.., Connective::Any(parts)) => return self.junction(false, &parts),
            _ => unreachable!("the reader has refused a misplaced operator"),
        };
        self.formulas.make(node)
    }

    fn junction(&mut self, all: bool, parts: &[(Term, bool)]) -> Formula {
        let parts = parts.iter().map(|(part, sign)| self.signed(part, *sign)).collect();
        self.formulas.junction(all, parts)
    }
}
