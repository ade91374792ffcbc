//! How a formula is read as a game: one step of its negation normal form.

use super::{Kind, Literal, Op, Quantifier, Set, Sort, Term};
use rustc_hash::FxHashSet;

/// The top of a formula, or of its negation. Each part comes with whether it is unnegated.
pub enum Connective<'a> {
    Same(Term, bool),
    All(Vec<(Term, bool)>),
    Any(Vec<(Term, bool)>),
    Bind(Quantifier, &'a [Term], &'a Term),
    Call(Literal, &'a [Term]),
    /// It has no part that is a formula.
    Atom,
}

impl Term {
    pub fn connective(&self, positive: bool) -> Connective<'_> {
        let (op, args) = match self.kind() {
            Kind::Call(pred, args) => return Connective::Call(Literal { pred: *pred, positive }, args),
            Kind::Bind(quantifier, vars, body) => {
                return Connective::Bind(if positive { *quantifier } else { quantifier.dual() }, vars, body);
            }
            Kind::Apply(op, args) if args.iter().all(|arg| arg.sort() == Sort::Bool) => (*op, &args[..]),
            _ => return Connective::Atom,
        };
        let and = |parts| if positive { Connective::All(parts) } else { Connective::Any(parts) };
        let or = |parts| if positive { Connective::Any(parts) } else { Connective::All(parts) };
        let signed = |parts: &[Term], sign| parts.iter().map(|part| (part.clone(), sign)).collect::<Vec<_>>();
        let iff = |a: &Term, b: &Term| Term::of(Op::Ite, [a.clone(), b.clone(), b.negation()]);
        match (op, args) {
            (Op::Not, [inner]) => Connective::Same(inner.clone(), !positive),
            (Op::And, _) => and(signed(args, positive)),
            (Op::Or, _) => or(signed(args, positive)),
            (Op::Implies, [premises @ .., last]) => {
                or([signed(premises, !positive), vec![(last.clone(), positive)]].concat())
            }
            (Op::Ite, [test, yes, no]) => {
                let branch = |test: Term, taken: &Term| (Term::of(Op::And, [test, taken.signed(positive)]), true);
                Connective::Any(vec![branch(test.clone(), yes), branch(test.negation(), no)])
            }
            (Op::Equal, _) => and(args.windows(2).map(|pair| (iff(&pair[0], &pair[1]), positive)).collect()),
            (Op::Xor, [first, rest @ ..]) => {
                Connective::Same(rest.iter().fold(first.clone(), |left, right| iff(&left, right).negation()), positive)
            }
            (Op::Distinct, _) => {
                let pairs = (0..args.len()).flat_map(|later| (0..later).map(move |earlier| (earlier, later)));
                and(pairs.map(|(earlier, later)| (iff(&args[earlier], &args[later]), !positive)).collect())
            }
            _ => Connective::Atom,
        }
    }

    /// The literals called in the negation normal form of this formula, or of its negation.
    pub fn literals(&self, positive: bool) -> Set<Literal> {
        let (mut found, mut seen) = (Set::default(), FxHashSet::default());
        let mut pending = vec![(self.clone(), positive)];
        while let Some((formula, positive)) = pending.pop() {
            if !formula.has_calls() || !seen.insert((formula.clone(), positive)) {
                continue;
            }
            match formula.connective(positive) {
                Connective::Same(part, sign) => pending.push((part, sign)),
                Connective::All(parts) | Connective::Any(parts) => pending.extend(parts.into_iter().rev()),
                Connective::Bind(_, _, body) => pending.push((body.clone(), positive)),
                Connective::Call(literal, _) => drop(found.insert(literal)),
                Connective::Atom => unreachable!("a call stands inside a term"),
            }
        }
        found
    }
}
