//! `/` of integers, which pySMT writes for its integer division and z3 reads as real division.
//!
//! A term no longer shows which operands were written as integers. So a definition with a quotient is kept with
//! its operands annotated, and is read again once the script has turned out to be VMT-LIB.

use crate::formats::temporal::{Operators, VMT_OPERATORS};
use crate::formats::terms::{Annotation, Env};
use crate::kernel::{Map, Sort, Term};
use crate::syntax::{Error, Kind, Sexpr, deep};

/// No keyword of the input has a blank.
const OPERAND: &str = ":operand of /";

#[derive(Default)]
pub(super) struct Quotients {
    /// The parameters and the body of each definition.
    definitions: Vec<(Option<Sexpr>, Sexpr)>,
}

impl Quotients {
    pub fn observe(&mut self, command: &Sexpr) {
        let (params, body) = match command.application() {
            Some(("define-fun" | "define-fun-rec", [_, params, _, body])) => (Some(params), body),
            Some(("define-const", [_, _, body])) => (None, body),
            _ => return,
        };
        if body.parts().any(is_doubtful) {
            self.definitions.push((params.map(annotated), annotated(body)));
        }
    }

    /// A quotient of constants is how fractions are written, so it may stay.
    pub fn refuse_those_of_integers(&self, env: &Env) -> Result<(), Error> {
        for (params, body) in &self.definitions {
            let mut scope = env.scope();
            scope.operators = Operators::new(VMT_OPERATORS);
            params.iter().try_for_each(|params| scope.bind(params).map(drop))?;
            scope.term(body)?;
            let mut quotients: Map<(u32, u32), Vec<&Annotation>> = Map::default();
            for operand in scope.annotations.iter().filter(|annotation| annotation.keyword == OPERAND) {
                quotients.entry((operand.span.line, operand.span.column)).or_default().push(operand);
            }
            if let Some(operands) = quotients.values().find(|operands| is_ambiguous(operands)) {
                let advice = "write div to round, as pySMT does, or to_real for real division";
                return Err(operands[0].span.error(format!("/ of integers is ambiguous in VMT-LIB; {advice}")));
            }
        }
        Ok(())
    }
}

fn is_ambiguous(operands: &[&Annotation]) -> bool {
    let terms = || operands.iter().map(|operand| &operand.term);
    terms().all(|term| term.sort() == Sort::Int) && !Term::free_vars(terms()).is_empty()
}

/// Whether it is a quotient whose text does not show it to be harmless.
fn is_doubtful(expr: &Sexpr) -> bool {
    let Some(("/", operands)) = expr.application() else { return false };
    !operands.iter().all(|operand| matches!(operand.kind, Kind::Numeral(_)))
        && !operands.iter().any(|operand| matches!(operand.kind, Kind::Decimal(_)))
}

/// A copy in which each operand of a doubtful quotient has an annotation at that quotient's place.
fn annotated(expr: &Sexpr) -> Sexpr {
    let at_quotient = |kind| Sexpr { kind, span: expr.span };
    let mark = |operand| {
        let bang = at_quotient(Kind::Symbol { name: "!".into(), quoted: false });
        at_quotient(Kind::List(vec![bang, annotated(operand), at_quotient(Kind::Keyword(OPERAND.into()))]))
    };
    let kind = deep(|| match &expr.kind {
        Kind::List(items) if is_doubtful(expr) => {
            Kind::List([annotated(&items[0])].into_iter().chain(items[1..].iter().map(mark)).collect())
        }
        Kind::List(items) => Kind::List(items.iter().map(annotated).collect()),
        Kind::Symbol { name, quoted } => Kind::Symbol { name: name.clone(), quoted: *quoted },
        Kind::Keyword(text) => Kind::Keyword(text.clone()),
        Kind::Numeral(text) => Kind::Numeral(text.clone()),
        Kind::Decimal(text) => Kind::Decimal(text.clone()),
        Kind::String(text) => Kind::String(text.clone()),
        Kind::Bits(text) => Kind::Bits(text.clone()),
    });
    Sexpr { kind, span: expr.span }
}
