//! Gives each relation a number for each of its arrays: the total of the positive cells.
//!
//! A store changes the total by what it changes in one cell, and no cells exceed it. So where clauses move amounts between
//! cells, a bound on the total is inductive, and no bound on one cell or two is.

use crate::kernel;
use crate::logic::{Kind, Map, Num, Op, Relation, Set, Sort, Term, deep, lower, raise};
use crate::model::clauses::{Application, Clause, Clauses, PerRelation, RelationId};

/// Of one array in one clause, so many reads are also bounded in pairs.
const MOST_PAIRED_READS: usize = 4;
/// A smaller number is not taken for the largest index.
const LEAST_LARGEST_INDEX: i64 = 255;

/// Which cells count.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Extent {
    /// From zero to this index, which suits clauses whose numbers have a largest one.
    UpTo(Num),
    /// Between -k and k, for every k. A clause takes its premises at a k that exceeds all its indices.
    Growing,
}

pub struct Totals {
    extent: Extent,
    /// For each relation, the positions of its arrays, each with the parameter for its total.
    observed: PerRelation<Vec<(usize, Term)>>,
    params: PerRelation<Vec<Term>>,
}

fn holds_amounts(term: &Term) -> bool {
    term.sort() == Sort::array(Sort::Int, Sort::Int)
}

impl Extent {
    /// Those that are worth trying: none, unless some clause adds a variable amount to a cell.
    pub fn suiting(clauses: &Clauses) -> Vec<Extent> {
        let (mut moves_amounts, mut largest) = (false, Num::ZERO);
        let is_cell = |term: &Term| matches!(term.as_theory(), Some((Op::Select, [array, _])) if holds_amounts(array));
        Term::walk_all(clauses.terms(), |term| {
            if let Kind::Sum(sum) | Kind::Atom(_, sum) = term.kind() {
                let least_summands = if matches!(term.kind(), Kind::Atom(Relation::Eq, _)) { 3 } else { 2 };
                let is_value = !matches!(term.kind(), Kind::Atom(Relation::Ge | Relation::Gt, _));
                moves_amounts |= is_value && sum.parts().len() >= least_summands && sum.terms().any(is_cell);
                largest = largest.clone().max(sum.constant.abs().ceil());
            }
            true
        });
        let bounded = (largest >= LEAST_LARGEST_INDEX.into()).then_some(Extent::UpTo(largest));
        bounded.into_iter().chain([Extent::Growing]).filter(|_| moves_amounts).collect()
    }
}

impl Totals {
    pub fn new(clauses: &Clauses, extent: Extent) -> Totals {
        let observed = |params: &Vec<Term>| {
            let arrays = (0..params.len()).filter(|&position| holds_amounts(&params[position]));
            arrays.map(|position| (position, Term::var("total", Sort::Int))).collect()
        };
        Totals { extent, observed: clauses.params.iter().map(observed).collect(), params: clauses.params.clone() }
    }

    /// The same clauses, with the totals as further parameters.
    pub fn clauses(&self, clauses: &Clauses) -> Clauses {
        let longer = |(params, observed): (&Vec<Term>, &Vec<(usize, Term)>)| {
            params.iter().chain(observed.iter().map(|(_, total)| total)).cloned().collect()
        };
        let params = self.params.iter().zip(&self.observed).map(longer).collect();
        Clauses::new(params, clauses.clauses.iter().map(|clause| self.clause(clause)).collect())
    }

    fn clause(&self, clause: &Clause) -> Clause {
        let mut accounts = Accounts { extent: &self.extent, totals: Map::default(), reads: Map::default() };
        let mut parts = Vec::new();
        if let Some(head) = clause.head {
            for (position, own) in &self.observed[head] {
                let total = accounts.total(&self.params[head][*position]);
                parts.push(match self.extent {
                    Extent::UpTo(_) => own.equals(&total),
                    Extent::Growing => Term::and([own.at_least(&Term::int(0)), own.at_most(&total)]),
                });
            }
        }
        let call = |Application { relation, args }: &Application| {
            let totals = self.observed[*relation].iter().map(|(position, _)| accounts.total(&args[*position]));
            Application { relation: *relation, args: args.iter().cloned().chain(Vec::from_iter(totals)).collect() }
        };
        let body = clause.body.iter().map(call).collect();
        parts.push(accounts.with_equal_totals(&clause.constraint.nnf(), &mut Map::default()));
        Term::walk_all(clause.terms(), |term| {
            if let Some((Op::Select, [array, index])) =
                term.as_theory().filter(|(_, args)| args.first().is_some_and(holds_amounts))
            {
                accounts.note_read(array, index);
            }
            term.has_theory()
        });
        Clause { head: clause.head, body, constraint: Term::and(parts.into_iter().chain(accounts.bounds())) }
    }

    /// A solution of [`Totals::clauses`] as one of the original clauses.
    pub fn solution(&self, found: PerRelation<Term>) -> PerRelation<Term> {
        let [cells, index, reach] = [("cells", Sort::array(Sort::Int, Sort::Int)), ("i", Sort::Int), ("k", Sort::Int)]
            .map(|(name, sort)| Term::var(name, sort));
        let amounts = kernel::Term::lambda(raise(&index), raise(&positive_part(&cells.select(&index))));
        let amounts = lower(&amounts.expect("it has no call"));
        let (low, high) = match &self.extent {
            Extent::UpTo(last) => (Term::int(0), Term::num(last + &Num::ONE)),
            Extent::Growing => (-&reach, reach.clone()),
        };
        let sum = Term::theory(Op::Sum, vec![amounts, low, high]);
        let restated = |(relation, formula): (RelationId, &Term)| {
            let total_of = |position: usize| {
                sum.substitute(std::slice::from_ref(&cells), &self.params[relation][position..=position])
            };
            let observed: &Vec<(usize, Term)> = &self.observed[relation];
            let formula = formula.substitute_from(
                &observed.iter().map(|(position, total)| (total.clone(), total_of(*position))).collect(),
            );
            Term::forall(Vec::from_iter(formula.mentions(&reach).then(|| reach.clone())), formula)
        };
        found.iter_enumerated().map(restated).collect()
    }
}

fn positive_part(amount: &Term) -> Term {
    Term::ite(&amount.above(&Term::int(0)), amount, &Term::int(0))
}

/// The totals of the arrays in one clause.
struct Accounts<'a> {
    extent: &'a Extent,
    totals: Map<Term, Term>,
    reads: Map<Term, Set<Term>>,
}

impl Accounts<'_> {
    /// What an element at this index adds to a total.
    fn share(&self, index: &Term, element: &Term) -> Term {
        match self.extent {
            Extent::UpTo(last) => {
                let counts = Term::and([index.at_least(&Term::int(0)), index.at_most(&Term::num(last.clone()))]);
                Term::ite(&counts, &positive_part(element), &Term::int(0))
            }
            Extent::Growing => positive_part(element),
        }
    }

    fn total(&mut self, array: &Term) -> Term {
        if let Some(known) = self.totals.get(array) {
            return known.clone();
        }
        let total = deep(|| match (array.kind(), array.as_theory()) {
            (Kind::Ite(test, yes, no), _) => Term::ite(test, &self.total(yes), &self.total(no)),
            (_, Some((Op::Constant(_), [element]))) if positive_part(element) == Term::int(0) => Term::int(0),
            (_, Some((Op::Store, [below, index, element]))) => {
                self.note_read(below, index);
                &(&self.total(below) + &self.share(index, element)) - &self.share(index, &below.select(index))
            }
            _ => Term::var("total", Sort::Int),
        });
        self.totals.insert(array.clone(), total.clone());
        total
    }

    fn note_read(&mut self, array: &Term, index: &Term) {
        self.reads.entry(array.clone()).or_default().insert(index.clone());
    }

    /// For a formula in negation normal form.
    fn with_equal_totals(&mut self, formula: &Term, done: &mut Map<Term, Term>) -> Term {
        if !done.contains_key(formula) {
            let stronger = deep(|| match formula.kind() {
                Kind::And(_) | Kind::Or(_) => formula.map_children(|part| self.with_equal_totals(part, done)),
                Kind::Eq(left, right) if holds_amounts(left) => {
                    Term::and([formula.clone(), self.total(left).equals(&self.total(right))])
                }
                _ => formula.clone(),
            });
            done.insert(formula.clone(), stronger);
        }
        done[formula].clone()
    }

    /// No total is below zero, below one of its cells, or below two.
    fn bounds(mut self) -> Vec<Term> {
        let is_counted = |array: &&Term| array.array_roots().iter().any(|root| self.totals.contains_key(root));
        for array in Vec::from_iter(self.reads.keys().filter(is_counted).cloned()) {
            self.total(&array);
        }
        let mut bounds = Vec::new();
        for (array, total) in &self.totals {
            let indices = Vec::from_iter(self.reads.get(array).into_iter().flatten());
            let share = |index: &Term| self.share(index, &array.select(index));
            bounds.push(total.at_least(&Term::int(0)));
            for (position, index) in indices.iter().enumerate() {
                bounds.push(share(index).at_most(total));
                let paired = indices[..position].iter().filter(|_| position < MOST_PAIRED_READS);
                bounds.extend(
                    paired.map(|other| Term::or([index.equals(other), (&share(index) + &share(other)).at_most(total)])),
                );
            }
        }
        bounds
    }
}
