//! Printing terms as strict SMT-LIB, with `let` for shared subterms.
//!
//! A shared subterm is named just inside the innermost binder that it depends on, so that sharing
//! survives binders. A first pass lays the term out, and a second writes it.

use super::{Fold, Kind, Num, Op, Pred, Quantifier, Set, Sort, Spelling, Term};
use crate::syntax::deep;
use rustc_hash::FxHashMap;
use std::borrow::Cow;
use std::collections::BTreeSet;
use std::fmt::{self, Write};

const LARGEST_BARE_SUM: usize = 1000;

/// What variables and predicates are called. Two names that are in use together must differ.
pub trait Naming {
    /// Names a variable, or a shared subterm, until the matching `unbind`.
    fn bind(&mut self, term: &Term) -> String;
    fn unbind(&mut self, term: &Term);
    /// Its name from `bind` or, if it is free, one that stays.
    fn variable(&mut self, var: &Term) -> String;
    fn predicate(&self, pred: Pred) -> String;
    fn fold(&mut self, fold: Fold) -> String;
    /// What stands at the head of its applications.
    fn operator(&mut self, op: Op) -> Cow<'static, str> {
        if let Op::Fold(fold) = op { self.fold(fold).into() } else { op.text(self.spelling()) }
    }
    fn spelling(&self) -> Spelling;
    /// Smaller subterms are repeated instead of named.
    fn least_shared_size(&self) -> usize;
}

/// For solvers: numbers in order of appearance, so that no user's name ever reaches them.
#[derive(Default)]
pub struct Numbering(Set<Term>);

impl Naming for Numbering {
    fn bind(&mut self, term: &Term) -> String {
        format!("v{}", self.0.insert_full(term.clone()).0)
    }

    fn unbind(&mut self, _: &Term) {}

    fn variable(&mut self, var: &Term) -> String {
        self.bind(var)
    }

    fn predicate(&self, pred: Pred) -> String {
        format!("p{}", pred.0)
    }

    fn fold(&mut self, fold: Fold) -> String {
        Op::Fold(fold).text(Spelling::Solver).into_owned()
    }

    fn spelling(&self) -> Spelling {
        Spelling::Solver
    }

    fn least_shared_size(&self) -> usize {
        4
    }
}

impl Term {
    pub fn to_smtlib(&self, naming: &mut dyn Naming) -> String {
        let mut layout = Layout { scopes: vec![Scope::default()], ..Layout::default() };
        let root = layout.place(self);
        let (aliases, heights) = (vec![None; layout.items.len()], heights(&layout.items, naming));
        let mut writer = Writer { items: &layout.items, aliases, heights, naming, out: String::new() };
        writer.scope(&layout.scopes[0].items, root);
        writer.out
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.to_smtlib(&mut Numbering::default()))
    }
}

impl Num {
    pub fn write(&self, sort: Sort, out: &mut String) {
        let (open, close) = if self.is_negative() { ("(- ", ")") } else { ("", "") };
        let size = self.abs();
        let _ = match sort {
            Sort::BitVec(width) if width % 4 == 0 => write!(out, "#x{}", size.digits(16, width / 4)),
            Sort::BitVec(width) => write!(out, "#b{}", size.digits(2, width)),
            _ if !size.is_integer() => write!(out, "{open}(/ {}.0 {}.0){close}", size.numerator(), size.denominator()),
            Sort::Real => write!(out, "{open}{size}.0{close}"),
            _ => write!(out, "{open}{size}{close}"),
        };
    }

    /// cvc5 fills an array with nothing but a value, and takes `(/ (- 1) 2)` for one, but not `(- (/ 1.0 2.0))`.
    pub fn write_for(&self, spelling: Spelling, sort: Sort, out: &mut String) {
        if spelling == Spelling::User || sort != Sort::Real || self.is_integer() && !self.is_negative() {
            return self.write(sort, out);
        }
        out.push_str("(/ ");
        self.numerator().write(Sort::Int, out);
        let _ = write!(out, " {})", self.denominator());
    }
}

/// A subterm under one meaning of its variables. Items are referred to by index, children first.
struct Item {
    term: Term,
    children: Vec<usize>,
    uses: usize,
    /// How many binders enclose the scope that it belongs to.
    depth: usize,
    /// For a binder, the variables as they are printed, and the items of its own scope.
    vars: Vec<Term>,
    inside: Vec<usize>,
}

/// The whole term, or the body of a binder.
#[derive(Default)]
struct Scope {
    items: Vec<usize>,
    /// The depths of the items that were used within it.
    depths_used: BTreeSet<usize>,
}

#[derive(Default)]
struct Layout {
    items: Vec<Item>,
    /// The open scopes, outermost first, and their items.
    scopes: Vec<Scope>,
    visible: FxHashMap<Term, usize>,
}

impl Layout {
    fn place(&mut self, term: &Term) -> usize {
        let index = match (self.visible.get(term), term.kind()) {
            (Some(&index), _) => index,
            (None, Kind::Bind(_, vars, body)) => deep(|| self.place_binder(term, vars, body, &[])),
            (None, Kind::Apply(Op::Lambda(_), _)) => {
                let (index, body) = term.as_lambda().expect("a lambda");
                deep(|| self.place_binder(term, &[index], &body, &[]))
            }
            (None, Kind::Apply(Op::Sum, _)) => {
                let (index, body, bounds) = term.as_sum().expect("a sum");
                deep(|| self.place_binder(term, &[index], &body, bounds))
            }
            (None, _) => {
                let children: Vec<usize> = term.children().iter().map(|child| deep(|| self.place(child))).collect();
                let depth = children.iter().map(|&child| self.items[child].depth).max();
                self.add(term, children, depth.unwrap_or(0))
            }
        };
        self.items[index].uses += 1;
        let depth = self.items[index].depth;
        self.innermost().depths_used.insert(depth);
        index
    }

    fn place_binder(&mut self, binder: &Term, written: &[Term], body: &Term, bounds: &[Term]) -> usize {
        let bounds = Vec::from_iter(bounds.iter().map(|bound| self.place(bound)));
        // A variable that is in use already gets a copy, so that a visible term has one meaning.
        let depth = self.scopes.len();
        self.scopes.push(Scope::default());
        let mut vars = Vec::new();
        for var in written {
            let var = if self.visible.contains_key(var) { var.fresh_copy() } else { var.clone() };
            self.add(&var, Vec::new(), depth);
            vars.push(var);
        }
        let body = self.place(&body.substitute(written, &vars));

        let Scope { items: inside, mut depths_used } = self.scopes.pop().expect("pushed above");
        for &item in &inside {
            self.visible.remove(&self.items[item].term);
        }
        depths_used.remove(&depth);
        depths_used.extend(bounds.iter().map(|&bound| self.items[bound].depth));
        let index = self.add(binder, [vec![body], bounds].concat(), depths_used.last().copied().unwrap_or(0));
        (self.items[index].vars, self.items[index].inside) = (vars, inside);
        // Merging the smaller set into the larger keeps deep nests from being quadratic.
        let outer = &mut self.innermost().depths_used;
        if outer.len() < depths_used.len() {
            std::mem::swap(outer, &mut depths_used);
        }
        outer.extend(depths_used);
        index
    }

    fn add(&mut self, term: &Term, children: Vec<usize>, depth: usize) -> usize {
        let index = self.items.len();
        self.items.push(Item { term: term.clone(), children, uses: 0, depth, vars: Vec::new(), inside: Vec::new() });
        self.scopes[depth].items.push(index);
        self.visible.insert(term.clone(), index);
        index
    }

    fn innermost(&mut self) -> &mut Scope {
        self.scopes.last_mut().expect("the outermost scope stays open")
    }
}

struct Writer<'a> {
    items: &'a [Item],
    /// For each item, the name that a `let` has given it.
    aliases: Vec<Option<String>>,
    /// For each item, the most named ones on a path down from it, itself included.
    heights: Vec<usize>,
    naming: &'a mut dyn Naming,
    out: String,
}

fn deserves_name(item: &Item, naming: &dyn Naming) -> bool {
    item.uses > 1 && item.term.size() >= naming.least_shared_size()
}

fn heights(items: &[Item], naming: &dyn Naming) -> Vec<usize> {
    let mut heights: Vec<usize> = Vec::with_capacity(items.len());
    for item in items {
        let below = item.children.iter().map(|&child| heights[child]).max().unwrap_or(0);
        heights.push(below + usize::from(deserves_name(item, naming)));
    }
    heights
}

impl Writer<'_> {
    /// Items of one height do not use each other, so they share a `let`.
    fn scope(&mut self, members: &[usize], root: usize) {
        let mut named: Vec<usize> = members.to_vec();
        named.retain(|&index| deserves_name(&self.items[index], self.naming));
        named.sort_by_key(|&index| self.heights[index]);
        let groups: Vec<&[usize]> = named.chunk_by(|&a, &b| self.heights[a] == self.heights[b]).collect();
        for group in &groups {
            self.out.push_str("(let (");
            for (position, &index) in group.iter().enumerate() {
                let alias = self.naming.bind(&self.items[index].term);
                self.out.extend([if position > 0 { " (" } else { "(" }, &alias, " "]);
                self.named_item(index);
                self.out.push(')');
                self.aliases[index] = Some(alias);
            }
            self.out.push_str(") ");
        }
        self.item(root);
        self.out.push_str(&")".repeat(groups.len()));
        named.iter().rev().for_each(|&index| self.naming.unbind(&self.items[index].term));
    }

    /// cvc5 flattens a sum of sums as a tree, so a large shared one is multiplied by one, which stops that.
    fn named_item(&mut self, index: usize) {
        let term = &self.items[index].term;
        let is_large_sum = matches!(term.kind(), Kind::Apply(Op::Add, _)) && term.size() > LARGEST_BARE_SUM;
        if !is_large_sum || self.naming.spelling() == Spelling::User {
            return self.item(index);
        }
        self.out.push_str("(* ");
        Num::ONE.write(term.sort(), &mut self.out);
        self.out.push(' ');
        self.item(index);
        self.out.push(')');
    }

    fn item(&mut self, index: usize) {
        if let Some(alias) = &self.aliases[index] {
            return self.out.push_str(alias);
        }
        let item = &self.items[index];
        deep(|| match item.term.kind() {
            Kind::Bool(value) => self.out.push_str(if *value { "true" } else { "false" }),
            Kind::Number(value, sort) => value.write_for(self.naming.spelling(), *sort, &mut self.out),
            Kind::Var { .. } => self.out.push_str(&self.naming.variable(&item.term)),
            Kind::Apply(Op::Lambda(_), _) => self.binder("lambda", item),
            Kind::Apply(Op::Sum, args) => self.binder(if args.len() == 1 { "sum-over" } else { "sum-between" }, item),
            Kind::Apply(Op::Applied, _) => {
                let function = self.naming.variable(&item.term.children()[0]);
                self.application(&function, &item.children[1..])
            }
            Kind::Apply(op, _) => {
                let head = self.naming.operator(*op);
                self.application(&head, &item.children)
            }
            Kind::Call(pred, _) => self.application(&self.naming.predicate(*pred), &item.children),
            Kind::Bind(Quantifier::Forall, ..) => self.binder("forall", item),
            Kind::Bind(Quantifier::Exists, ..) => self.binder("exists", item),
        })
    }

    fn binder(&mut self, word: &str, item: &Item) {
        let spelling = self.naming.spelling();
        let entry = |var: &Term| format!("({} {})", self.naming.bind(var), var.sort().text(spelling));
        let entries: Vec<String> = item.vars.iter().map(entry).collect();
        self.out.extend(["(", word, " (", &entries.join(" "), ") "]);
        for &bound in &item.children[1..] {
            self.item(bound);
            self.out.push(' ');
        }
        self.scope(&item.inside, item.children[0]);
        self.out.push(')');
        item.vars.iter().rev().for_each(|var| self.naming.unbind(var));
    }

    fn application(&mut self, head: &str, args: &[usize]) {
        if args.is_empty() {
            return self.out.push_str(head);
        }
        self.out.extend(["(", head]);
        for &arg in args {
            self.out.push(' ');
            self.item(arg);
        }
        self.out.push(')');
    }
}
