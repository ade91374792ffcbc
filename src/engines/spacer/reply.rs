//! Reads Spacer's models and refutations.

use crate::logic::read::Env;
use crate::logic::{Map, Term, Value, deep};
use crate::reason::clauses::{Clauses, Fact, PerRelation, RelationId};
use crate::syntax::Sexpr;

pub(super) enum Answer {
    /// A formula for each relation.
    Solution(PerRelation<Term>),
    /// Premises come before their conclusions.
    Derivation(Vec<Fact>),
}

pub(super) fn read(replies: &[Sexpr], clauses: &Clauses) -> Option<Answer> {
    let answer = match replies {
        [.., verdict, model, _] if verdict.symbol() == Some("sat") => solution(model, clauses).map(Answer::Solution),
        [.., verdict, _, proof] if verdict.symbol() == Some("unsat") => {
            let mut refutation = Refutation::default();
            refutation.visit(proof).map(|()| Answer::Derivation(refutation.facts))
        }
        _ => None,
    };
    answer.or_else(|| {
        log::info!("no use for Spacer's reply: {:?}", Vec::from_iter(replies.iter().map(Sexpr::excerpt)));
        None
    })
}

fn relation_named(symbol: &Sexpr) -> Option<RelationId> {
    symbol.symbol()?.strip_prefix('p')?.parse().ok().map(RelationId::from_raw)
}

fn solution(model: &Sexpr, clauses: &Clauses) -> Option<PerRelation<Term>> {
    let env = Env::default();
    let mut solution = index_vec::index_vec![Term::bool(false); clauses.params.len()];
    for entry in model.list()? {
        let Some(("define-fun", [name, binders, _, body])) = entry.application() else { continue };
        let Some(relation) = relation_named(name) else { continue };
        let mut scope = env.scope();
        let vars = scope.bind(binders).ok()?;
        let params = clauses.params.get(relation).filter(|params| params.len() == vars.len())?;
        solution[relation] = scope.formula(body).ok()?.substitute(&vars, params).nnf().with_fewer_quantifiers();
    }
    Some(solution)
}

/// The conclusions of a proof's `hyper-res` steps, in the order of its text.
#[derive(Default)]
struct Refutation<'a> {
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

    fn value(&self, expr: &'a Sexpr) -> Option<Value> {
        Env::default().scope().term(self.resolved(expr)).ok()?.term.as_value()
    }
}
