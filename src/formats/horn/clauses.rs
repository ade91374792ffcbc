//! Finding the clauses in a formula, however its generator chose to write them.

use crate::logic::{Kind, Pred, Quantifier, Set, Term, deep};
use rustc_hash::FxHashMap;

/// Bounds the work on a formula whose shared parts hold heads.
const MOST_CLAUSES: usize = 1_000_000;

/// `forall vars. body => head`. The body negates no predicate, and no head means `false`.
#[derive(Clone)]
pub struct Clause {
    pub vars: Vec<Term>,
    pub body: Term,
    pub head: Option<(Pred, Vec<Term>)>,
}

/// Clauses whose conjunction is the closed formula, or why it is not Horn.
pub fn clauses(formula: &Term) -> Result<Vec<Clause>, &'static str> {
    let mut splitter = Splitter::default();
    splitter.split(formula, true)?;
    Ok(splitter.found)
}

#[derive(Default)]
struct Splitter {
    /// The variables bound, and the premises assumed, on the way to the current part.
    vars: Set<Term>,
    premises: Vec<Term>,
    has_head: FxHashMap<(Term, bool), bool>,
    found: Vec<Clause>,
}

fn signed(term: &Term, positive: bool) -> Term {
    if positive { term.clone() } else { !term }
}

impl Splitter {
    /// Whether the formula, or its negation, has a call that is not negated.
    fn has_head(&mut self, term: &Term, positive: bool) -> bool {
        if !term.has_calls() {
            return false;
        }
        if let Some(&known) = self.has_head.get(&(term.clone(), positive)) {
            return known;
        }
        let found = deep(|| match term.kind() {
            Kind::Not(inner) => self.has_head(inner, !positive),
            Kind::And(parts) | Kind::Or(parts) => parts.iter().any(|part| self.has_head(part, positive)),
            Kind::Ite(test, yes, no) => test.has_calls() || self.has_head(yes, positive) || self.has_head(no, positive),
            Kind::Bind(_, _, body) => self.has_head(body, positive),
            _ => positive,
        });
        self.has_head.insert((term.clone(), positive), found);
        found
    }

    fn emit(&mut self, last_premise: Term, head: Option<(Pred, Vec<Term>)>) -> Result<(), &'static str> {
        let body = Term::and(self.premises.iter().cloned().chain([last_premise]));
        self.found.push(Clause { vars: self.vars.iter().cloned().collect(), body, head });
        if self.found.len() > MOST_CLAUSES { Err("it stands for more than a million clauses") } else { Ok(()) }
    }

    fn split(&mut self, term: &Term, positive: bool) -> Result<(), &'static str> {
        deep(|| match (term.kind(), positive) {
            _ if term.as_bool() == Some(positive) => Ok(()),
            (Kind::Not(inner), _) => self.split(inner, !positive),
            (Kind::Bind(Quantifier::Forall, vars, body), true)
            | (Kind::Bind(Quantifier::Exists, vars, body), false) => {
                // An abbreviation can nest a binder inside itself.
                let is_nested = vars.iter().any(|var| self.vars.contains(var));
                let (vars, body) = match is_nested.then(|| term.open()).flatten() {
                    Some((_, vars, body)) => (vars, body),
                    None => (vars.clone(), body.clone()),
                };
                let outer = self.vars.len();
                self.vars.extend(vars);
                self.split(&body, positive)?;
                self.vars.truncate(outer);
                Ok(())
            }
            _ if !self.has_head(term, positive) => self.emit(premise(term, positive), None),
            (Kind::Call(pred, args), _) => self.emit(Term::bool(true), Some((*pred, args.clone()))),
            (Kind::And(parts), true) | (Kind::Or(parts), false) => {
                parts.iter().try_for_each(|part| self.split(part, positive))
            }
            (Kind::And(parts) | Kind::Or(parts), _) => self.disjunction(parts.iter().map(|part| (part, positive))),
            (Kind::Ite(test, yes, no), _) => {
                self.disjunction([(test, false), (yes, positive)])?;
                self.disjunction([(test, true), (no, positive)])
            }
            _ => Err("its head is under an existential quantifier"),
        })
    }

    fn disjunction<'a>(&mut self, parts: impl IntoIterator<Item = (&'a Term, bool)>) -> Result<(), &'static str> {
        let (heads, others): (Vec<_>, Vec<_>) = parts.into_iter().partition(|&(part, sign)| self.has_head(part, sign));
        let outer = self.premises.len();
        self.premises.extend(others.into_iter().map(|(part, sign)| premise(part, sign)));
        match heads[..] {
            [] => self.emit(Term::bool(true), None)?,
            [(head, sign)] => self.split(head, sign)?,
            _ => return Err("it has two heads, or negates a predicate in its body"),
        }
        self.premises.truncate(outer);
        Ok(())
    }
}

/// The negation of a disjunct, as a conjunction where it can be one.
fn premise(disjunct: &Term, positive: bool) -> Term {
    match disjunct.kind() {
        Kind::Or(parts) if positive => Term::and(parts.iter().map(|part| !part)),
        _ => signed(disjunct, !positive),
    }
}
