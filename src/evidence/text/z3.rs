//! Derivations and invariants in the shapes that z3 prints, for the clients that read those.
//!
//! A derivation is a tree of hyper-resolution steps. Each lists its clause, then its premises, then its fact. The
//! clause without a head derives a new predicate, from which `false` follows.

use super::{Writer, form};
use crate::base::Halt;
use crate::evidence::{Derivation, Repeated, lacking};
use crate::formats::horn::{HornClause, with_running_totals};
use crate::formats::{Names, Question};
use crate::kernel::{self, Kind, Map, Pred, Problem, Set};
use crate::logic::lower;
use crate::syntax::quote_symbol;

/// The response to `get-proof`.
pub fn proof(derivation: &Derivation, question: &Question) -> Result<String, Halt> {
    let goal = unused_name("query!0", &question.problem);
    Ok(format!("((set-logic HORN) (declare-fun {goal} () Bool) (proof {}))", answer(derivation, question)?))
}

/// What `:print-answer` adds.
pub fn answer(derivation: &Derivation, question: &Question) -> Result<String, Halt> {
    let (mut writer, goal) = (Writer::new(&question.problem), unused_name("query!0", &question.problem));
    let (mut lets, mut asserted) = (Vec::new(), Set::default());
    for (number, (item, sources)) in derivation.0.iter().zip(derivation.sources()).enumerate() {
        let Repeated::Once(step) = item else {
            return Err(lacking("it is too long for this form; use (get-derivation)"));
        };
        if asserted.insert(step.branch) {
            let clause = writer.clause(&question.clauses[step.branch].clause, &goal);
            lets.push(format!("(let ((@c{} (asserted {clause}))) ", step.branch + 1));
        }
        let positions: String = (1..=sources.len()).map(|position| format!(" 0 {position}")).collect();
        let premises: String = sources.iter().map(|source| format!(" @x{}", source + 1)).collect();
        let fact = step.inference.conclusion.as_ref().map_or(goal.clone(), |call| writer.fact(call));
        let (name, clause) = (number + 1, step.branch + 1);
        lets.push(format!("(let ((@x{name} ((_ hyper-res 0 0{positions}) @c{clause}{premises} {fact}))) "));
    }
    let (last, closing) = (derivation.0.len(), ")".repeat(lets.len()));
    Ok(format!("{}(mp @x{last} (asserted (=> {goal} false)) false){closing}", lets.concat()))
}

/// What `:print-certificate` adds to `unsat`: each relation equals its meaning.
pub fn certificate(meanings: &Map<Pred, kernel::Term>, problem: &Problem) -> String {
    let mut names = Names::of(problem);
    let equality = |(pred, meaning): (&Pred, &kernel::Term)| {
        let params = &problem.equations[pred].params;
        let meaning = with_running_totals(meaning, params);
        let sorts = Vec::from_iter(params.iter().map(kernel::Term::sort));
        let call = kernel::Term::call(*pred, &sorts, params.clone()).expect("its own parameters");
        names.with_bound(params, |names, binders| {
            let equality = format!("(= {} {})", call.to_smtlib(names), meaning.to_smtlib(names));
            if params.is_empty() { equality } else { format!("(forall {binders} {equality})") }
        })
    };
    match Vec::from_iter(meanings.iter().map(equality)) {
        equalities if equalities.len() > 1 => form("and", equalities),
        mut equalities => equalities.pop().unwrap_or("true".into()),
    }
}

fn unused_name(stem: &str, problem: &Problem) -> String {
    let mut name = stem.to_owned();
    while problem.equations.values().any(|equation| *equation.name == name) {
        name.push('0');
    }
    name
}

impl Writer<'_> {
    fn clause(&mut self, clause: &HornClause, goal: &str) -> String {
        self.with_bound(&Vec::from_iter(clause.vars.iter().map(lower)), |writer, binders| {
            let head = match &clause.head {
                None => goal.to_owned(),
                Some((pred, args)) => {
                    let name = quote_symbol(&writer.problem.equations[pred].name);
                    let args = Vec::from_iter(args.iter().map(|arg| arg.to_smtlib(&mut writer.names)));
                    if args.is_empty() { name.into() } else { form(&name, args) }
                }
            };
            let matrix = match clause.body.kind() {
                Kind::Bool(true) => head,
                _ => format!("(=> {} {head})", clause.body.to_smtlib(&mut writer.names)),
            };
            if clause.vars.is_empty() { matrix } else { format!("(forall {binders} {matrix})") }
        })
    }
}
