//! Finding the clauses in a formula, however its generator chose to write them.

use super::complement;
use crate::formats::terms::conjunction;
use crate::kernel::{Connective, Kind, Op, Pred, Quantifier, Set, Term};
use crate::syntax::deep;
use rustc_hash::FxHashMap;

/// Bounds the work on a formula whose shared parts hold heads.
const MOST_CLAUSES: usize = 1_000_000;

/// `forall vars. body => head`, where no head means `false`. Only in z3's rules may the body negate a predicate.
#[derive(Clone, Debug)]
pub struct HornClause {
    pub vars: Vec<Term>,
    pub body: Term,
    pub head: Option<(Pred, Vec<Term>)>,
}

/// Clauses whose conjunction is the closed formula, or why it is not Horn.
pub fn clauses(formula: &Term) -> Result<Vec<HornClause>, &'static str> {
    let mut splitter = Splitter::default();
    splitter.split(formula, true)?;
    Ok(splitter.found)
}

/// Whether it is a chain of implications with a premise that negates a predicate.
pub fn negates_premise(mut formula: &Term) -> bool {
    while let Kind::Apply(Op::Implies, parts) = formula.leading(Quantifier::Forall).1.kind()
        && let Some((conclusion, premises)) = parts.split_last()
    {
        if premises.iter().flat_map(|premise| premise.literals(true)).any(|literal| !literal.positive) {
            return true;
        }
        formula = conclusion;
    }
    false
}

/// An implication as it stands, if its conclusion is a call. What it negates must not depend on that.
pub fn rule_with_negation(formula: &Term) -> Option<HornClause> {
    let (vars, implication) = formula.leading(Quantifier::Forall);
    let Kind::Apply(Op::Implies, parts) = implication.kind() else { return None };
    let (conclusion, premises) = parts.split_last()?;
    let Kind::Call(pred, args) = conclusion.kind() else { return None };
    Some(HornClause { vars, body: conjunction(premises), head: Some((*pred, args.to_vec())) })
}

impl HornClause {
    pub fn negates(&self) -> bool {
        self.body.literals(true).iter().any(|literal| !literal.positive)
    }
}

#[derive(Default)]
struct Splitter {
    /// The variables bound, and the premises assumed, on the way to the current part.
    vars: Set<Term>,
    premises: Vec<Term>,
    has_head: FxHashMap<(Term, bool), bool>,
    found: Vec<HornClause>,
}

/// Whether the formula, or its negation, is the word `true`.
fn is_true(term: &Term, positive: bool) -> bool {
    matches!(term.kind(), Kind::Bool(value) if *value == positive)
}

/// The negation of a disjunct.
fn premise(disjunct: &Term, positive: bool) -> Term {
    if positive { complement(disjunct) } else { disjunct.clone() }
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
        let found = deep(|| match term.connective(positive) {
            Connective::Same(part, sign) => self.has_head(&part, sign),
            Connective::All(parts) | Connective::Any(parts) => {
                parts.iter().any(|(part, sign)| self.has_head(part, *sign))
            }
            Connective::Bind(_, _, body) => self.has_head(body, positive),
            Connective::Call(..) => positive,
            Connective::Atom => false,
        });
        self.has_head.insert((term.clone(), positive), found);
        found
    }

    fn emit(&mut self, head: Option<(Pred, Vec<Term>)>) -> Result<(), &'static str> {
        let (vars, body) = (self.vars.iter().cloned().collect(), conjunction(&self.premises));
        self.found.push(HornClause { vars, body, head });
        if self.found.len() > MOST_CLAUSES { Err("it stands for more than a million clauses") } else { Ok(()) }
    }

    /// Finds the clauses of "the premises imply the formula", or its negation.
    fn split(&mut self, term: &Term, positive: bool) -> Result<(), &'static str> {
        deep(|| match (term.connective(positive), term.kind()) {
            _ if is_true(term, positive) => Ok(()),
            (Connective::Same(part, sign), _) => self.split(&part, sign),
            (Connective::Bind(Quantifier::Forall, vars, body), _) => self.split_under(vars, body, positive),
            (Connective::Any(parts), Kind::Apply(Op::And | Op::Or | Op::Implies, _)) => self.disjunction(&parts),
            _ if !self.has_head(term, positive) => self.disjunction(&[(term.clone(), positive)]),
            (Connective::Call(literal, args), _) => self.emit(Some((literal.pred, args.to_vec()))),
            (_, Kind::Apply(Op::Ite, parts)) => {
                self.disjunction(&[(parts[0].clone(), false), (parts[1].clone(), positive)])?;
                self.disjunction(&[(parts[0].clone(), true), (parts[2].clone(), positive)])
            }
            (Connective::All(parts), _) => parts.iter().try_for_each(|(part, sign)| self.split(part, *sign)),
            (Connective::Any(parts), _) => self.disjunction(&parts),
            (Connective::Bind(..) | Connective::Atom, _) => Err("its head is under an existential quantifier"),
        })
    }

    fn split_under(&mut self, written: &[Term], body: &Term, positive: bool) -> Result<(), &'static str> {
        // An abbreviation can nest a binder inside itself.
        let unused = |var: &Term| if self.vars.contains(var) { var.fresh_copy() } else { var.clone() };
        let (outer, vars): (usize, Vec<Term>) = (self.vars.len(), written.iter().map(unused).collect());
        let body = body.substitute(written, &vars);
        self.vars.extend(vars);
        self.split(&body, positive)?;
        self.vars.truncate(outer);
        Ok(())
    }

    /// At most one part has a head, and the negations of the others are premises for it.
    fn disjunction(&mut self, parts: &[(Term, bool)]) -> Result<(), &'static str> {
        let (heads, others): (Vec<_>, Vec<_>) = parts.iter().partition(|(part, sign)| self.has_head(part, *sign));
        let outer = self.premises.len();
        self.premises.extend(others.iter().map(|(part, sign)| premise(part, *sign)));
        match heads[..] {
            // The head `true` asks for nothing.
            [] if others.iter().any(|(part, sign)| is_true(part, *sign)) => {}
            [] => self.emit(None)?,
            [(head, sign)] => self.split(head, *sign)?,
            _ => return Err("it has two heads, or negates a predicate in its body"),
        }
        self.premises.truncate(outer);
        Ok(())
    }
}
