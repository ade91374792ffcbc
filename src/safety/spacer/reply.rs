//! Reads Spacer's models and refutations.

use super::HornAnswer;
use crate::formats::terms::{Env, Scope};
use crate::kernel;
use crate::logic::{Map, Sort, Term, Value, deep, lower};
use crate::model::clauses::{Clauses, Fact, PerRelation, RelationId};
use crate::syntax::Sexpr;

/// The replies are those to a [script](super::script::write). `None` if they hold no usable answer.
pub(super) fn read(replies: &[Sexpr], clauses: &Clauses) -> Option<HornAnswer> {
    let env = Env::for_solver(Term::theory_sorts(clauses.terms()));
    let answer = match replies {
        [.., verdict, model, _] if verdict.symbol() == Some("sat") => {
            solution(model, clauses, &env).map(HornAnswer::Solution)
        }
        [.., verdict, _, proof] if verdict.symbol() == Some("unsat") => {
            let mut refutation = Refutation { scope: env.scope(), aliases: Map::default(), facts: Vec::new() };
            refutation.visit(proof).map(|()| HornAnswer::Derivation(refutation.facts))
        }
        _ => None,
    };
    answer.or_else(|| {
        log::info!("no use for Spacer's reply: {:?}", Vec::from_iter(replies.iter().map(Sexpr::excerpt)));
        None
    })
}

/// One of z3's terms, and new variables for the sorted names that it is over.
fn read_term(binders: &Sexpr, expr: &Sexpr, env: &Env) -> Option<(Vec<Term>, Term)> {
    let mut scope = env.scope();
    let vars = scope.bind(binders).ok()?;
    let term = scope.term(expr).inspect_err(|error| log::info!("in Spacer's model: {error}")).ok()?;
    Some((vars.iter().map(lower).collect(), lower(&term)))
}

fn relation_named(symbol: &Sexpr) -> Option<RelationId> {
    symbol.symbol()?.strip_prefix('p')?.parse().ok().map(RelationId::from_raw)
}

/// A relation that the model leaves out is empty.
fn solution(model: &Sexpr, clauses: &Clauses, env: &Env) -> Option<PerRelation<Term>> {
    let mut solution = index_vec::index_vec![Term::bool(false); clauses.params.len()];
    for entry in model.list()? {
        let Some(("define-fun", [name, binders, _, body])) = entry.application() else { continue };
        let Some(relation) = relation_named(name) else { continue };
        let (vars, body) = read_term(binders, body, env).filter(|(_, body)| body.sort() == Sort::Bool)?;
        let params = clauses.params.get(relation).filter(|params| params.len() == vars.len())?;
        solution[relation] = body.substitute(&vars, params).nnf().with_fewer_quantifiers();
    }
    Some(solution)
}

/// The conclusions of a proof's `hyper-res` steps, in the order of its text.
struct Refutation<'a> {
    /// Has the aliases that some value has used.
    scope: Scope<'a>,
    /// What the proof's `let`s name. z3 never reuses a name.
    aliases: Map<&'a str, &'a Sexpr>,
    facts: Vec<Fact>,
}

impl<'a> Refutation<'a> {
    fn visit(&mut self, expr: &'a Sexpr) -> Option<()> {
        deep(|| match expr.application() {
            Some(("forall" | "asserted", _)) => Some(()),
            Some(("let", [bindings, body])) => {
                for binding in bindings.list()? {
                    let [name, value] = binding.list()? else { return None };
                    self.visit(value)?;
                    self.aliases.insert(name.symbol()?, value);
                }
                self.visit(body)
            }
            _ => {
                let parts = expr.list().unwrap_or_default();
                parts.iter().try_for_each(|part| self.visit(part))?;
                match (parts.first().and_then(Sexpr::list), parts.last()) {
                    (Some([_, rule, ..]), Some(last)) if rule.symbol() == Some("hyper-res") => self.conclude(last),
                    _ => Some(()),
                }
            }
        })
    }

    fn conclude(&mut self, conclusion: &'a Sexpr) -> Option<()> {
        let conclusion = self.resolved(conclusion);
        let (name, args) = conclusion.list().map_or(Some((conclusion, &[][..])), <[Sexpr]>::split_first)?;
        if let Some(relation) = relation_named(name) {
            let values = args.iter().map(|arg| self.value(arg)).collect::<Option<_>>()?;
            self.facts.push((relation, values));
        }
        Some(())
    }

    fn resolved(&self, expr: &'a Sexpr) -> &'a Sexpr {
        expr.symbol().and_then(|name| self.aliases.get(name).copied()).unwrap_or(expr)
    }

    fn value(&mut self, expr: &'a Sexpr) -> Option<Value> {
        lower(&self.term(expr)?).as_value()
    }

    fn term(&mut self, expr: &'a Sexpr) -> Option<kernel::Term> {
        let mut pending = vec![expr];
        while let Some(part) = pending.pop() {
            pending.extend(part.list().unwrap_or_default());
            if let Some((&name, &value)) = part.symbol().and_then(|name| self.aliases.get_key_value(name))
                && !self.scope.is_local(name)
            {
                let value = deep(|| self.term(value))?;
                self.scope.define(name, value);
            }
        }
        self.scope.term(expr).inspect_err(|error| log::info!("in Spacer's proof: {error}")).ok()
    }
}
