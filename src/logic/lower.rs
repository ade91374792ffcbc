//! From the kernel's terms to normal forms. A variable is the same variable on both sides.

use super::{Linear, Sort, Term, deep};
use crate::kernel::{self, Kind, Op};
use rustc_hash::FxHashMap;

/// An equivalent term in normal form. It may have lost calls.
pub fn lower(term: &kernel::Term) -> Term {
    Lowering::default().term(term)
}

/// Shares its results among many terms.
#[derive(Default)]
pub struct Lowering {
    done: FxHashMap<kernel::Term, Term>,
    /// How many parents each subterm of the present root has.
    parents: FxHashMap<kernel::Term, usize>,
}

impl Lowering {
    pub fn term(&mut self, root: &kernel::Term) -> Term {
        self.parents = FxHashMap::default();
        kernel::Term::walk([root], |term| {
            let is_new = !self.done.contains_key(term);
            for child in term.children().iter().filter(|child| is_new && !child.children().is_empty()) {
                *self.parents.entry(child.clone()).or_default() += 1;
            }
            is_new
        });
        self.part(root)
    }

    pub fn terms(&mut self, terms: &[kernel::Term]) -> Vec<Term> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    pub fn claim(&mut self, claim: &kernel::Claim) -> kernel::Claim<Term> {
        kernel::Claim {
            literal: claim.literal,
            params: self.terms(&claim.params),
            ghosts: self.terms(&claim.ghosts),
            region: self.term(&claim.region),
            measure: claim.measure.iter().map(|level| self.terms(level)).collect(),
        }
    }

    /// The formula or its negation, in negation normal form.
    pub fn signed(&mut self, formula: &kernel::Term, positive: bool) -> Term {
        let lowered = self.term(formula);
        if positive { lowered.nnf() } else { lowered.negated() }
    }

    fn part(&mut self, term: &kernel::Term) -> Term {
        if let Some(known) = self.done.get(term) {
            return known.clone();
        }
        let lowered = deep(|| match term.kind() {
            Kind::Bool(value) => Term::bool(*value),
            Kind::Number(value, Sort::BitVec(width)) => Term::bits(value, *width),
            Kind::Number(value, _) => Term::num(value.clone()),
            Kind::Var { name, sort, serial } => {
                Term::new(super::Kind::Var { name: name.clone(), sort: *sort, serial: *serial })
            }
            Kind::Bind(quantifier, vars, body) => Term::bind(*quantifier, self.parts(vars), self.part(body)),
            Kind::Call(pred, args) => Term::call(*pred, self.parts(args)),
            Kind::Apply(op @ (Op::And | Op::Or), _) => Term::junction(*op == Op::And, self.juncts(term, *op)),
            Kind::Apply(Op::Store, _) => self.stores(term),
            _ if term.summands().is_some() => {
                let leaves = term.nested_summands(|link| self.is_unshared(link));
                Linear::weighted(leaves.into_iter().map(|(leaf, weight)| (self.part(leaf), weight))).into_term()
            }
            Kind::Apply(op, args) => application(*op, &self.parts(args)),
        });
        self.done.insert(term.clone(), lowered.clone());
        lowered
    }

    fn parts(&mut self, terms: &[kernel::Term]) -> Vec<Term> {
        terms.iter().map(|term| self.part(term)).collect()
    }

    /// The operands of a nest of one connective. Link by link, a long one would be quadratic, as would a sum.
    fn juncts(&mut self, root: &kernel::Term, op: Op) -> Vec<Term> {
        let (mut found, mut pending) = (Vec::new(), vec![root]);
        while let Some(term) = pending.pop() {
            match term.kind() {
                Kind::Apply(inner, args) if *inner == op && (term == root || self.is_unshared(term)) => {
                    pending.extend(args.iter().rev())
                }
                _ => found.push(self.part(term)),
            }
        }
        found
    }

    /// A chain of stores, all at once.
    fn stores(&mut self, root: &kernel::Term) -> Term {
        let (mut array, mut writes) = (root, Vec::new());
        while let Kind::Apply(Op::Store, args) = array.kind()
            && (array == root || self.is_unshared(array))
        {
            writes.push((&args[1], &args[2]));
            array = &args[0];
        }
        let array = self.part(array);
        array.store_all(writes.into_iter().rev().map(|(index, element)| (self.part(index), self.part(element))))
    }

    fn is_unshared(&self, term: &kernel::Term) -> bool {
        self.parents.get(term) == Some(&1) && !self.done.contains_key(term)
    }
}

fn application(op: Op, args: &[Term]) -> Term {
    let fold = |combine: fn(&Term, &Term) -> Term| args[1..].iter().fold(args[0].clone(), |a, b| combine(&a, b));
    let chain = |relate: fn(&Term, &Term) -> Term| Term::and(args.windows(2).map(|pair| relate(&pair[0], &pair[1])));
    match op {
        Op::Not => !&args[0],
        Op::Xor => fold(|left, right| !left.iff(right)),
        Op::Implies => {
            let (conclusion, premises) = args.split_last().expect("two arguments");
            Term::or(premises.iter().map(|premise| !premise).chain([conclusion.clone()]))
        }
        Op::Equal => chain(Term::equals),
        Op::Distinct => {
            let differs_from_earlier =
                |later: usize| args[..later].iter().map(move |earlier| !earlier.equals(&args[later]));
            Term::and((0..args.len()).flat_map(differs_from_earlier))
        }
        Op::Ite => Term::ite(&args[0], &args[1], &args[2]),
        Op::Multiply => fold(|left, right| left * right),
        Op::Divide => fold(Term::real_div),
        Op::Div => fold(Term::int_div),
        Op::Mod => fold(Term::modulo),
        Op::Abs => args[0].abs(),
        Op::Less => chain(Term::below),
        Op::AtMost => chain(Term::at_most),
        Op::Greater => chain(Term::above),
        Op::AtLeast => chain(Term::at_least),
        Op::ToReal => args[0].clone(),
        Op::ToInt => args[0].floor(),
        Op::IsInt => args[0].floor().equals(&args[0]),
        Op::And | Op::Or | Op::Add | Op::Subtract | Op::Store => unreachable!("nests of {op:?} are lowered at once"),
        _ => Term::theory(op, args.to_vec()),
    }
}
