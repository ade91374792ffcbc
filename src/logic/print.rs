//! Printing terms as strict SMT-LIB, with `let` for shared subterms.

use super::{Kind, Linear, Map, Num, Relation, Sort, Term, deep};
use rustc_hash::FxHashMap;
use std::fmt::{self, Write};

mod names;
pub use names::{ById, Names, Naming};

impl Term {
    /// Appends the term, as one of sort `sort`: an `Int` is converted where `Real` is asked for.
    pub fn write(&self, sort: Sort, naming: &mut dyn Naming, out: &mut String) {
        Printer { naming, out, shared: FxHashMap::default() }.scope(self, sort);
    }

    pub fn to_smtlib(&self, naming: &mut dyn Naming) -> String {
        let mut out = String::new();
        self.write(self.sort(), naming, &mut out);
        out
    }
}

impl Num {
    pub fn write(&self, sort: Sort, out: &mut String) {
        let (open, close) = if self.is_negative() { ("(- ", ")") } else { ("", "") };
        let size = self.abs();
        let _ = match sort {
            _ if !size.is_integer() => write!(out, "{open}(/ {}.0 {}.0){close}", size.numerator(), size.denominator()),
            Sort::Real => write!(out, "{open}{size}.0{close}"),
            _ => write!(out, "{open}{size}{close}"),
        };
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.to_smtlib(&mut Names::default()))
    }
}

struct Printer<'a> {
    naming: &'a mut dyn Naming,
    out: &'a mut String,
    shared: FxHashMap<Term, String>,
}

/// The subterms outside binders that deserve a name, in groups that use only earlier groups.
fn shared_subterms(root: &Term, least_size: usize) -> Vec<Vec<&Term>> {
    if root.size() < 2 * least_size {
        return Vec::new();
    }
    let mut uses: Map<&Term, usize> = Map::default();
    root.walk(|term| {
        let enter = term.size() > least_size && !matches!(term.kind(), Kind::Bind(..));
        if enter {
            term.kind().for_each_child(|child| {
                if child.size() >= least_size {
                    *uses.entry(child).or_default() += 1;
                }
            });
        }
        enter
    });
    uses.sort_unstable_keys();
    let mut groups: Vec<Vec<&Term>> = Vec::new();
    let mut groups_used: FxHashMap<&Term, usize> = FxHashMap::default();
    for (term, count) in uses {
        let mut group = 0;
        term.kind().for_each_child(|child| group = group.max(groups_used.get(child).copied().unwrap_or(0)));
        if count > 1 {
            groups.resize(groups.len().max(group + 1), Vec::new());
            groups[group].push(term);
        }
        groups_used.insert(term, group + usize::from(count > 1));
    }
    groups.retain(|group| !group.is_empty());
    groups
}

impl Printer<'_> {
    /// Sharing starts afresh under each binder, where a subterm may mean something else.
    fn scope(&mut self, root: &Term, sort: Sort) {
        let outer = std::mem::take(&mut self.shared);
        let groups = shared_subterms(root, self.naming.least_shared_size());
        let mut aliases = Vec::new();
        for group in &groups {
            self.out.push_str("(let (");
            for (index, &term) in group.iter().enumerate() {
                let alias = self.naming.bind(term);
                let _ = write!(self.out, "{}({alias} ", if index > 0 { " " } else { "" });
                self.term(term, term.sort());
                self.out.push(')');
                self.shared.insert(term.clone(), alias);
                aliases.push(term);
            }
            self.out.push_str(") ");
        }
        self.term(root, sort);
        self.out.push_str(&")".repeat(groups.len()));
        aliases.into_iter().rev().for_each(|term| self.naming.unbind(term));
        self.shared = outer;
    }

    fn apply<'t>(&mut self, head: &str, args: impl IntoIterator<Item = (&'t Term, Sort)>) {
        self.out.push('(');
        self.out.push_str(head);
        for (arg, sort) in args {
            self.out.push(' ');
            self.term(arg, sort);
        }
        self.out.push(')');
    }

    fn term(&mut self, term: &Term, sort: Sort) {
        if let Some(number) = term.as_num() {
            return number.write(sort, self.out);
        }
        if sort == Sort::Real && term.sort() == Sort::Int {
            return self.apply("to_real", [(term, Sort::Int)]);
        }
        if term.is_var() {
            return self.naming.write_variable(term, self.out);
        }
        match self.shared.get(term) {
            Some(alias) => self.out.push_str(alias),
            None => deep(|| self.compound(term)),
        }
    }

    fn compound(&mut self, term: &Term) {
        let sort = term.sort();
        match term.kind() {
            Kind::Bool(value) => self.out.push_str(if *value { "true" } else { "false" }),
            Kind::Var { .. } => unreachable!("a variable is not compound"),
            Kind::Sum(sum) => self.difference(sum, sort),
            Kind::Product(factors) => self.apply("*", factors.iter().map(|f| (f, sort))),
            Kind::Div(a, b) => self.apply("div", [(a, sort), (b, sort)]),
            Kind::Mod(a, b) => self.apply("mod", [(a, sort), (b, sort)]),
            Kind::Quotient(a, b) => self.apply("/", [(a, sort), (b, sort)]),
            Kind::Floor(a) => self.apply("to_int", [(a, Sort::Real)]),
            Kind::Ite(test, yes, no) => match no.kind() {
                Kind::Not(inner) if inner == yes => self.apply("=", [(test, sort), (yes, sort)]),
                _ => self.apply("ite", [(test, Sort::Bool), (yes, sort), (no, sort)]),
            },
            Kind::Atom(relation, sum) => self.atom(*relation, sum),
            Kind::Not(inner) => self.apply("not", [(inner, sort)]),
            Kind::And(parts) => self.apply("and", parts.iter().map(|part| (part, sort))),
            Kind::Or(parts) => self.apply("or", parts.iter().map(|part| (part, sort))),
            Kind::Bind(quantifier, vars, body) => {
                self.out.push_str(if *quantifier == super::Quantifier::Forall { "(forall (" } else { "(exists (" });
                for (index, var) in vars.iter().enumerate() {
                    let name = self.naming.bind(var);
                    let _ = write!(self.out, "{}({name} {})", if index > 0 { " " } else { "" }, var.sort());
                }
                self.out.push_str(") ");
                self.scope(body, Sort::Bool);
                self.out.push(')');
                vars.iter().rev().for_each(|var| self.naming.unbind(var));
            }
            Kind::Call(pred, args) => {
                let (name, sorts) = self.naming.predicate(*pred, args);
                if args.is_empty() { self.out.push_str(&name) } else { self.apply(&name, args.iter().zip(sorts)) }
            }
        }
    }

    /// Writes `x - y + 3 >= 0` as `(>= x (- y 3))`, and `3 - x >= 0` as `(<= x 3)`.
    fn atom(&mut self, relation: Relation, sum: &Linear) {
        let sort = if sum.has_integer_summands() { Sort::Int } else { Sort::Real };
        let flip = sum.parts().iter().all(|(_, weight)| weight.is_negative());
        self.out.push_str(match (relation, flip) {
            (Relation::Eq, _) => "(= ",
            (Relation::Ge, false) => "(>= ",
            (Relation::Gt, false) => "(> ",
            (Relation::Ge, true) => "(<= ",
            (Relation::Gt, true) => "(< ",
        });
        self.side(sum, if flip { -1 } else { 1 }, &Num::ZERO, sort);
        self.out.push(' ');
        if flip {
            sum.constant.write(sort, self.out)
        } else {
            self.side(sum, -1, &-&sum.constant, sort)
        }
        self.out.push(')');
    }

    fn difference(&mut self, sum: &Linear, sort: Sort) {
        if sum.parts().iter().all(|(_, weight)| weight.is_positive()) {
            return self.side(sum, 1, &sum.constant, sort);
        }
        self.out.push_str("(- ");
        if !sum.constant.is_zero() || sum.parts().iter().any(|(_, weight)| weight.is_positive()) {
            self.side(sum, 1, &sum.constant, sort);
            self.out.push(' ');
        }
        self.side(sum, -1, &Num::ZERO, sort);
        self.out.push(')');
    }

    /// The summands whose weight has this sign, without that sign, plus a constant.
    fn side(&mut self, sum: &Linear, sign: i64, constant: &Num, sort: Sort) {
        let summands = || sum.parts().iter().filter(|(_, weight)| weight.signum() == sign);
        let count = summands().count();
        if count == 0 {
            return constant.write(sort, self.out);
        }
        if !constant.is_zero() {
            self.out.push_str(if constant.is_positive() { "(+ " } else { "(- " });
        }
        let own_list = count > 1 && !constant.is_positive();
        self.out.push_str(if own_list { "(+ " } else { "" });
        for (index, (term, weight)) in summands().enumerate() {
            self.out.push_str(if index > 0 { " " } else { "" });
            let size = weight.abs();
            if size.is_one() {
                self.term(term, sort);
            } else {
                self.out.push_str("(* ");
                size.write(sort, self.out);
                self.out.push(' ');
                self.term(term, sort);
                self.out.push(')');
            }
        }
        self.out.push_str(if own_list { ")" } else { "" });
        if !constant.is_zero() {
            self.out.push(' ');
            constant.abs().write(sort, self.out);
            self.out.push(')');
        }
    }
}
