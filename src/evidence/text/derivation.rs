//! `(derivation …)`.

use super::{Writer, form};
use crate::evidence::{Derivation, Repeated, Step, raised_to};
use crate::formats::Question;
use crate::formats::horn::NumberedClause;
use crate::kernel::{self, Kind};
use crate::logic::lower;
use crate::syntax::quote_symbol;

pub fn derivation(derivation: &Derivation, question: &Question) -> String {
    let (mut writer, clauses) = (Writer::new(&question.problem), &question.clauses[..]);
    let mut entries = Vec::new();
    for ((item, sources), number) in derivation.0.iter().zip(derivation.sources()).zip(1..) {
        let from = Vec::from_iter(sources.iter().map(|source| (source + 1).to_string())).join(" ");
        let Repeated::Once(step) = item else {
            let last = writer.fact(&item.closing().inference.conclusion.expect("the goal is in no stretch"));
            entries.push(format!("(facts {number} {last} :from ({from}) :by {})", writer.stretch(item, clauses)));
            continue;
        };
        let clause = &clauses[step.branch];
        let fact = match (&step.inference.conclusion, clause.number) {
            (Some(call), _) => writer.fact(call),
            (None, Some(_)) => "false".into(),
            // The last fact is already what the query asks.
            (None, None) if matches!(clause.clause.body.kind(), Kind::Call(..)) => continue,
            (None, None) => instance(clause, step).to_smtlib(&mut writer.names),
        };
        entries.push(format!("(fact {number} {fact} {} :from ({from}))", citation(clause)));
    }
    form("derivation", entries)
}

fn citation(clause: &NumberedClause) -> String {
    let name = clause.name.as_ref().map_or(String::new(), |name| format!(" :name {}", quote_symbol(name)));
    format!(":clause {}{name}", clause.number.map_or("query".into(), |number| number.to_string()))
}

/// The body of a clause without a head, at the step's values.
fn instance(numbered: &NumberedClause, step: &Step) -> kernel::Term {
    let value = |var: &kernel::Term| raised_to(&step.picks.0[&lower(var)].to_term(), var.sort());
    numbered.clause.body.substitute(&numbered.clause.vars, &Vec::from_iter(numbered.clause.vars.iter().map(value)))
}

impl Writer<'_> {
    fn stretch(&mut self, item: &Repeated<Step>, clauses: &[NumberedClause]) -> String {
        match item {
            Repeated::Once(step) => {
                let fact = self.fact(step.inference.conclusion.as_ref().expect("the goal is in no stretch"));
                format!("(fact {fact} {})", citation(&clauses[step.branch]))
            }
            Repeated::Stretch { turn, count, body } => {
                let count = self.term(count, turn.sort());
                self.with_bound(std::slice::from_ref(turn), |writer, binder| {
                    form(&format!("steps {binder} {count}"), body.iter().map(|item| writer.stretch(item, clauses)))
                })
            }
        }
    }
}
