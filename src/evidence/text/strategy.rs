//! `(strategy …)`.

use super::{Writer, form};
use crate::evidence::{Decision, Options, Strategy};
use crate::logic::Sort;
use crate::syntax::quote_symbol;

pub fn strategy(strategy: &Strategy) -> String {
    let mut writer = Writer::new(&strategy.problem);
    form("strategy", strategy.decisions.iter().flat_map(|decision| writer.decision(decision)))
}

impl Writer<'_> {
    fn decision(&mut self, decision: &Decision) -> Vec<String> {
        let owner = decision.owner.map_or("query".into(), |literal| self.literal(literal));
        self.with_bound(&decision.vars, |writer, binders| match &decision.options {
            Options::Branches(parts) => {
                let number = writer.term(&decision.term(0), Sort::Int);
                let signed = parts.iter().map(|(part, positive)| part.signed(*positive));
                let parts = Vec::from_iter(signed.map(|part| part.to_smtlib(&mut writer.names)));
                vec![format!("(branch {owner} {binders} {number} :of ({}))", parts.join(" "))]
            }
            Options::Variables(vars) => {
                let pick = |(position, var): (usize, &crate::logic::Term)| {
                    let term = writer.term(&decision.term(position), var.sort());
                    format!("(pick {owner} {binders} {} {term})", quote_symbol(var.name()))
                };
                vars.iter().enumerate().map(pick).collect()
            }
        })
    }
}
