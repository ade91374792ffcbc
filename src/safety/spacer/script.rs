//! Horn clauses as a script for z3.

use super::SpacerOptions;
use crate::logic::{ById, Constructor, Map, Naming, Op, Pred, Sort, Spelling, Term, is_record};
use crate::model::clauses::{Clause, Clauses, RelationId};
use crate::solve::Declared;
use std::cell::RefCell;
use std::fmt::Write;

/// The transformations after which an answer is no longer about the clauses as they are written.
const DISABLED: [&str; 5] = ["slice", "inline_linear", "inline_eager", "subsumption_checker", "compress_unbound"];

/// Asks for both a model and a proof; the one that does not exist gets an error.
pub(super) fn write(clauses: &Clauses, options: SpacerOptions) -> String {
    let mut out = String::from("(set-option :produce-proofs true)(set-option :fp.engine spacer)\n");
    for transformation in DISABLED.iter().filter(|_| !options.transformed) {
        let _ = writeln!(out, "(set-option :fp.xform.{transformation} false)");
    }
    let _ = writeln!(out, "(set-option :fp.spacer.global {})", options.global);
    let _ = writeln!(out, "(set-option :fp.spacer.random_seed {})(set-logic HORN)", options.seed as u32);
    out += &Declared::default().add(clauses.terms().filter(|term| term.has_theory()));
    for (relation, params) in clauses.params.iter().enumerate() {
        let sorts = Sort::list(params.iter().map(Term::sort), Spelling::Solver);
        let _ = writeln!(out, "(declare-fun p{relation} ({sorts}) Bool)");
    }
    for clause in &clauses.clauses {
        write_clause(clauses, clause, &mut out);
    }
    out + "(check-sat)(get-model)(get-proof)"
}

fn write_clause(clauses: &Clauses, clause: &Clause, out: &mut String) {
    let call = |relation: RelationId, args: &[Term]| Term::call(Pred(relation.raw().into()), args.to_vec());
    let head = clause.head.map_or(Term::bool(false), |head| call(head, &clauses.params[head]));
    let calls = clause.body.iter().map(|application| call(application.relation, &application.args));
    let body = without_selectors(&Term::and(calls.chain([clause.constraint.clone()])));
    // A binder needs a variable even where the clause has none.
    out.push_str("(assert (forall ((unused Bool)");
    for var in Term::free_vars_of([&head, &body]) {
        let _ = write!(out, " ({} {})", ById.bind(&var), var.sort().text(Spelling::Solver));
    }
    out.push_str(") (=>");
    for part in [body, head] {
        out.push(' ');
        part.write(Sort::Bool, &mut Relations(clauses), out);
    }
    out.push_str(")))\n");
}

/// Spacer refuses a selector that may meet another constructor. So the fields become variables, which are
/// arbitrary in that case.
fn without_selectors(body: &Term) -> Term {
    let fields: RefCell<Map<(Constructor, Term), Vec<Term>>> = RefCell::default();
    let is_affected = |part: &Term| part.has_theory() && part.may_be_unspecified();
    let replaced = body.rewrite(is_affected, |part, go| match part.as_theory() {
        Some((Op::Field(owner, field), [value])) if !is_record(owner.sort()) => {
            let key = (owner, go(value));
            let new = || owner.field_sorts().into_iter().map(|sort| Term::var("field", sort)).collect();
            fields.borrow_mut().entry(key).or_insert_with(new)[field].clone()
        }
        _ => part.map_children(go),
    });
    let definition = |((owner, value), fields): ((Constructor, Term), Vec<Term>)| {
        value.is_made_by(owner).implies(&value.equals(&Term::construct(owner, fields)))
    };
    Term::and([replaced].into_iter().chain(fields.into_inner().into_iter().map(definition)))
}

/// Names by id, and knows where an integer argument must become a real.
struct Relations<'a>(&'a Clauses);

impl Naming for Relations<'_> {
    fn bind(&mut self, term: &Term) -> String {
        ById.bind(term)
    }

    fn unbind(&mut self, _: &Term) {}

    fn write_variable(&mut self, var: &Term, out: &mut String) {
        ById.write_variable(var, out);
    }

    fn predicate(&self, pred: Pred, _: &[Term]) -> (String, Vec<Sort>) {
        ById.predicate(pred, &self.0.params[pred.0 as usize])
    }

    fn least_shared_size(&self) -> usize {
        ById.least_shared_size()
    }
}
