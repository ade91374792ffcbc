//! Printing terms as strict SMT-LIB, with `let` for shared subterms.

use super::{Kind, Linear, Num, Relation, Sort, Term, deep};
use rustc_hash::FxHashMap;
use std::fmt::{self, Write};

mod names;
mod sharing;
pub use names::{ById, Names, Naming};
use sharing::{Lets, Scope, Scopes};

impl Term {
    /// Appends the term, as one of sort `sort`: an `Int` is converted where `Real` is asked for.
    pub fn write(&self, sort: Sort, naming: &mut dyn Naming, out: &mut String) {
        let (least_size, mut scopes) = (naming.least_shared_size(), Scopes::default());
        let lets = sharing::lets(self, least_size, &mut scopes);
        let aliases = FxHashMap::default();
        Printer { naming, out, least_size, scopes, lets, aliases, within: Scope::default() }.body(self, sort);
    }

    pub fn to_smtlib(&self, naming: &mut dyn Naming) -> String {
        let mut out = String::new();
        self.write(self.sort(), naming, &mut out);
        out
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
    least_size: usize,
    scopes: Scopes,
    /// Those that are not printed yet.
    lets: Lets,
    /// By subterm and home.
    aliases: FxHashMap<(Term, Scope), String>,
    /// The home of the term being printed, or the scope that it opens.
    within: Scope,
}

impl Printer<'_> {
    /// Prints the whole of the current scope, with its `let`s in front.
    fn body(&mut self, root: &Term, sort: Sort) {
        let groups = self.lets.remove(&self.within).unwrap_or_default();
        for group in &groups {
            self.out.push_str("(let (");
            for (index, term) in group.iter().enumerate() {
                let alias = self.naming.bind(term);
                let _ = write!(self.out, "{}({alias} ", if index > 0 { " " } else { "" });
                self.term(term, term.sort());
                self.out.push(')');
                self.aliases.insert((term.clone(), self.within), alias);
            }
            self.out.push_str(") ");
        }
        self.term(root, sort);
        self.out.push_str(&")".repeat(groups.len()));
        for term in groups.into_iter().flatten().rev() {
            self.naming.unbind(&term);
            self.aliases.remove(&(term, self.within));
        }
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
            return number.write_for(self.naming.spelling(), sort, self.out);
        }
        if sort == Sort::Real && term.sort() == Sort::Int {
            return self.apply("to_real", [(term, Sort::Int)]);
        }
        if term.is_var() {
            return self.naming.write_variable(term, self.out);
        }
        let outer = self.within;
        if term.size() >= self.least_size || term.has_quantifiers() {
            let home = self.scopes.home(term, outer);
            if let Some(alias) = self.aliases.get(&(term.clone(), home)) {
                return self.out.push_str(alias);
            }
            self.within = home;
        }
        deep(|| self.compound(term));
        self.within = outer;
    }

    fn compound(&mut self, term: &Term) {
        let sort = term.sort();
        match term.kind() {
            Kind::Bool(value) => self.out.push_str(if *value { "true" } else { "false" }),
            Kind::Var { .. } => unreachable!("a variable is not compound"),
            Kind::Sum(sum) => self.difference(sum, sort),
            Kind::Product(factors) => self.apply("*", factors.iter().map(|f| (f, sort))),
            Kind::Bits(value, _) => value.write(sort, self.out),
            Kind::Apply(operator, args) => match operator.in_kernel().text(self.naming.spelling()) {
                head if args.is_empty() => self.out.push_str(&head),
                head => self.apply(&head, args.iter().zip(operator.signature(args).0)),
            },
            Kind::Eq(left, right) => self.apply("=", [(left, left.sort()), (right, right.sort())]),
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
                    let (name, sort) = (self.naming.bind(var), var.sort().text(self.naming.spelling()));
                    let _ = write!(self.out, "{}({name} {})", if index > 0 { " " } else { "" }, sort);
                }
                self.out.push_str(") ");
                self.within = self.scopes.enter(term, vars, self.within);
                self.body(body, Sort::Bool);
                self.scopes.leave(vars);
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
