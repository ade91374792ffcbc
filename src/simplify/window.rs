//! A problem about processes that are integers in a range, for one length of that range; and the way back.
//!
//! The range becomes an enumeration, with one more member that stands for all integers outside it. Each array over the
//! integers, and each bound variable that indexes one, is then over that. Binders and calls keep their places, so a
//! witness's choices keep their numbers. Nothing here is trusted: the kernel judges the witness that comes back.

use crate::formats::terms::constant_value;
use crate::kernel::{
    Choice, Claim, Constructor, Equation, Family, Kind, Map, Num, Op, Problem, Quantifier, Set, Sort, Term, Variant,
    Witness,
};
use crate::logic::{Expander, Rewrite, lower, raise};
use crate::model::first_order::{IndexRange, defined_arrays};
use crate::syntax::deep;
use std::slice::from_ref;

pub struct Window {
    /// The first is for the outside, and stands at the integer below the range.
    members: Vec<(Constructor, Term)>,
    /// The values of the constants that give each range its length.
    fixed: Map<Term, Term>,
    /// Whether the problem's own guards keep its steps within the range.
    is_guarded: bool,
    /// The variables that are of the enumeration.
    indices: Set<Term>,
    narrowed: Map<Term, Term>,
    widened: Map<Term, Term>,
}

fn equal(left: &Term, right: &Term) -> Term {
    Term::of(Op::Equal, [left.clone(), right.clone()])
}

fn at_sort(var: &Term, sort: Sort) -> Term {
    let Kind::Var { name, serial, .. } = var.kind() else { unreachable!("a variable") };
    Term::with_serial(name.clone(), sort, *serial)
}

impl Window {
    /// `None` if the first range cannot be given that length. With none, the window starts at zero.
    pub fn new(ranges: &[IndexRange], length: usize) -> Option<Window> {
        let (low, mut fixed) = (ranges.first().map_or(0, |range| range.low), Map::default());
        let end = Num::from(low) + Num::from(length as i64);
        for (number, range) in ranges.iter().enumerate() {
            let constants = Vec::from_iter(Term::free_vars([&range.high]));
            let high_at = |value: &Num| {
                constant_value(
                    &range.high.substitute(&constants, &vec![Term::number(value.clone(), Sort::Int); constants.len()]),
                )
            };
            let value = constants
                .iter()
                .all(|constant| constant.sort() == Sort::Int)
                .then(|| Some(&end - &high_at(&Num::ZERO)?))
                .flatten();
            match value.filter(|value| high_at(value).as_ref() == Some(&end)) {
                Some(value) => fixed
                    .extend(constants.into_iter().map(|constant| (constant, Term::number(value.clone(), Sort::Int)))),
                None if number == 0 => return None,
                None => {}
            }
        }
        let family = Family::declare("Window", 0);
        family.variants.get_or_init(|| {
            (0..=length).map(|number| Variant { name: format!("at{number}").into(), fields: Vec::new() }).collect()
        });
        let members =
            family.at(Vec::new()).as_datatype()?.constructors().zip((low.checked_sub(1)?..).map(Term::int)).collect();
        let (indices, narrowed, widened) = Default::default();
        Some(Window { members, fixed, is_guarded: !ranges.is_empty(), indices, narrowed, widened })
    }

    fn sort(&self) -> Sort {
        self.members[0].0.sort()
    }

    /// Replaces one sort of indices, at any depth of arrays.
    fn reindexed(sort: Sort, [from, to]: [Sort; 2]) -> Sort {
        let Some(array) = sort.as_array() else { return sort };
        Sort::array(if array.index == from { to } else { array.index }, Window::reindexed(array.element, [from, to]))
    }

    /// `None` if an array stands inside another kind of value.
    pub fn problem(&mut self, problem: &Problem) -> Option<Problem> {
        let (leading, matrix) = problem.leading_foralls();
        let mut equations = Map::default();
        for (&pred, own) in &problem.equations {
            equations.insert(
                pred,
                Equation { params: self.narrow_all(&own.params)?, body: self.narrow(&own.body)?, ..own.clone() },
            );
        }
        let constants =
            Vec::from_iter(problem.constants.iter().filter(|constant| !self.fixed.contains_key(*constant)).cloned());
        Some(Problem {
            equations,
            constants: self.narrow_all(&constants)?,
            assumptions: self.narrow_all(&problem.assumptions)?,
            goal: Term::bind(Quantifier::Forall, self.narrow_all(&leading)?, self.narrow(&matrix)?),
            ..problem.clone()
        })
    }

    fn narrow_all(&mut self, terms: &[Term]) -> Option<Vec<Term>> {
        terms.iter().map(|term| deep(|| self.narrow(term))).collect()
    }

    fn narrow(&mut self, term: &Term) -> Option<Term> {
        if let Some(known) = self.narrowed.get(term).or(self.fixed.get(term)) {
            return Some(known.clone());
        }
        let sort = Window::reindexed(term.sort(), [Sort::Int, self.sort()]);
        let narrowed = match term.kind() {
            Kind::Var { .. } if self.indices.contains(term) => self.integer(&at_sort(term, self.sort())),
            Kind::Var { .. } => at_sort(term, sort),
            Kind::Bind(quantifier, vars, body) => {
                let (vars, body) = self.binder(vars, body)?;
                let is_outside = |var: &Term| Term::of(Op::Test(self.members[0].0), [var.clone()]);
                let is_step = *quantifier == Quantifier::Forall && body.has_calls();
                let strays = vars.iter().filter(|var| is_step && var.sort() == self.sort()).map(is_outside);
                let off_sets = vars.iter().filter(|var| is_step && self.is_guarded && self.is_growing_set(var, &body));
                let outside = Term::of(Op::Construct(self.members[0].0), []);
                let lacks_outside =
                    |set: &Term| Term::of(Op::Not, [Term::of(Op::Select, [set.clone(), outside.clone()])]);
                let idle = Vec::from_iter(strays.chain(off_sets.map(lacks_outside)));
                Term::bind(*quantifier, vars.clone(), Term::of(Op::Or, idle.into_iter().chain([body])))
            }
            Kind::Apply(Op::Lambda(closure), _) if closure.index.sort() == Sort::Int => {
                let (index, body) = term.as_lambda()?;
                self.indices.insert(index.clone());
                Term::lambda(at_sort(&index, self.sort()), self.narrow(&body)?)?
            }
            Kind::Apply(Op::Sum, args) if args.len() > 1 => {
                let summands = Vec::from_iter(self.members[1..].iter().map(|(_, at)| term.summand(at)));
                Term::of(Op::Add, self.narrow_all(&summands)?)
            }
            Kind::Apply(op @ (Op::Select | Op::Store), args) if args[1].sort() == Sort::Int => {
                let mut narrowed = self.narrow_all(args)?;
                narrowed[1] = if self.indices.contains(&args[1]) {
                    at_sort(&args[1], self.sort())
                } else {
                    self.member(&narrowed[1])
                };
                Term::apply(*op, narrowed).ok()?
            }
            Kind::Apply(Op::Constant(_), args) => Term::apply(Op::Constant(sort), self.narrow_all(args)?).ok()?,
            Kind::Apply(op, args) => Term::apply(*op, self.narrow_all(args)?).ok()?,
            Kind::Bool(_) | Kind::Number(..) | Kind::Call(..) => term.with_children(self.narrow_all(term.children())?),
        };
        self.narrowed.insert(term.clone(), narrowed.clone());
        Some(narrowed)
    }

    /// Whether a step chooses it to include another set, as it does the processes for which a strongly fair action stays
    /// off. Those outside the range always belong there, and to leave them open would only multiply the states.
    fn is_growing_set(&self, var: &Term, step: &Term) -> bool {
        let is_cell = |term: &Term| matches!(term.kind(), Kind::Apply(Op::Select, _));
        let is_inclusion = |term: &Term| match (term.kind(), term.children()) {
            (Kind::Apply(Op::Implies, _), [old, new]) => is_cell(old) && is_cell(new) && new.children()[0] == *var,
            _ => false,
        };
        var.sort() == Sort::array(self.sort(), Sort::Bool) && step.count(is_inclusion) > 0
    }

    fn binder(&mut self, vars: &[Term], body: &Term) -> Option<(Vec<Term>, Term)> {
        let copies = Vec::from_iter(vars.iter().map(Term::fresh_copy));
        let body = body.substitute(vars, &copies);
        Term::walk([&body], |term| {
            if let Kind::Apply(Op::Select | Op::Store, args) = term.kind() {
                self.indices
                    .extend(Some(args[1].clone()).filter(|index| index.sort() == Sort::Int && copies.contains(index)));
            }
            true
        });
        let narrowed = |var: &Term| {
            at_sort(
                var,
                if self.indices.contains(var) {
                    self.sort()
                } else {
                    Window::reindexed(var.sort(), [Sort::Int, self.sort()])
                },
            )
        };
        Some((copies.iter().map(narrowed).collect(), self.narrow(&body)?))
    }

    /// For a term of the enumeration.
    fn integer(&self, member: &Term) -> Term {
        let choose = |other, (own, at): &(Constructor, Term)| {
            Term::of(Op::Ite, [Term::of(Op::Test(*own), [member.clone()]), at.clone(), other])
        };
        self.members[1..].iter().fold(self.members[0].1.clone(), choose)
    }

    /// The inverse of that.
    fn member(&self, integer: &Term) -> Term {
        let made = |own: &Constructor| Term::of(Op::Construct(*own), []);
        let choose = |other, (own, at): &(Constructor, Term)| Term::of(Op::Ite, [equal(integer, at), made(own), other]);
        self.members[1..].iter().fold(made(&self.members[0].0), choose)
    }

    /// A witness about the original problem, from one that refutes the narrowed one.
    pub fn witness(&mut self, narrow: &Witness, original: &Problem) -> Option<Witness> {
        let mut witness = Witness {
            values: self.fixed.clone(),
            ranges: narrow.ranges.clone(),
            needs_choices: true,
            ..Witness::new(false, narrow.method.clone())
        };
        witness.priorities = narrow.priorities.clone();
        for (var, value) in &narrow.values {
            witness.values.insert(self.widened_variable(var), raise(&lower(&self.widen(value)?)));
        }
        // The one cell for the outside cannot give an array whose formula differs from index to index.
        let formulas = defined_arrays(original, &witness.values);
        let leaves_outside_open = self.is_guarded || !formulas.is_empty();
        witness.values.extend(formulas);
        for claim in &narrow.claims {
            let [params, ghosts] = [&claim.params, &claim.ghosts]
                .map(|vars| Vec::from_iter(vars.iter().map(|var| self.widened_variable(var))));
            let mut conjuncts = vec![self.widen(&claim.region)?];
            for (narrow, wide) in
                claim.params.iter().zip(&params).filter(|(narrow, wide)| {
                    narrow != wide && (!leaves_outside_open || picks_array_like(wide, original))
                })
            {
                conjuncts.push(equal(wide, &self.tabulated(narrow)?));
            }
            let measure = claim.measure.iter().map(|level| self.widen_all(level)).collect::<Option<_>>()?;
            witness.claims.push(Claim {
                literal: claim.literal,
                params,
                ghosts,
                region: Term::of(Op::And, conjuncts),
                measure,
            });
        }
        for (&subject, choices) in &narrow.choices {
            let widened = |choice: &Choice| Some(Choice { terms: self.widen_all(&choice.terms)?, ..choice.clone() });
            witness.choices.insert(subject, choices.iter().map(widened).collect::<Option<_>>()?);
        }
        Some(witness)
    }

    fn widened_sort(&self, sort: Sort) -> Sort {
        if sort == self.sort() { Sort::Int } else { Window::reindexed(sort, [self.sort(), Sort::Int]) }
    }

    fn widened_variable(&self, var: &Term) -> Term {
        at_sort(var, self.widened_sort(var.sort()))
    }

    fn widen_all(&mut self, terms: &[Term]) -> Option<Vec<Term>> {
        terms.iter().map(|term| deep(|| self.widen(term))).collect()
    }

    fn widen(&mut self, term: &Term) -> Option<Term> {
        if !term.has_theory() || self.widened.contains_key(term) {
            return Some(self.widened.get(term).unwrap_or(term).clone());
        }
        let window = self.sort();
        let is_table = |term: &Term| term.sort().as_array().is_some_and(|array| array.index == window);
        let widened = match term.kind() {
            Kind::Var { .. } if term.sort() == window => {
                let (var, last) = (self.widened_variable(term), &self.members[self.members.len() - 1].1);
                let is_inside = Term::of(Op::AtMost, [self.members[1].1.clone(), var.clone(), last.clone()]);
                Term::of(Op::Ite, [is_inside, var, self.members[0].1.clone()])
            }
            Kind::Var { .. } => self.widened_variable(term),
            Kind::Apply(Op::Construct(own), _) if term.sort() == window => self.members[own.index].1.clone(),
            Kind::Apply(Op::Test(own), args) if own.sort() == window => {
                equal(&self.widen(&args[0])?, &self.members[own.index].1)
            }
            Kind::Apply(Op::Constant(_) | Op::Store, _) if is_table(term) => self.tabulated(term)?,
            Kind::Apply(Op::Equal, sides) if is_table(&sides[0]) => {
                let cells = Vec::from_iter(sides.iter().map(|side| self.cells(side)));
                let agree =
                    (0..self.members.len()).map(|at| Term::of(Op::Equal, cells.iter().map(|side| side[at].clone())));
                Term::of(Op::And, self.widen_all(&Vec::from_iter(agree))?)
            }
            Kind::Apply(Op::Constant(sort), args) => {
                Term::apply(Op::Constant(self.widened_sort(*sort)), self.widen_all(args)?).ok()?
            }
            Kind::Apply(op, args) => Term::apply(*op, self.widen_all(args)?).ok()?,
            Kind::Bind(quantifier, vars, body) => {
                Term::bind(*quantifier, vars.iter().map(|var| self.widened_variable(var)).collect(), self.widen(body)?)
            }
            Kind::Bool(_) | Kind::Number(..) | Kind::Call(..) => term.clone(),
        };
        self.widened.insert(term.clone(), widened.clone());
        Some(widened)
    }

    fn cells(&self, table: &Term) -> Vec<Term> {
        let cell =
            |(member, _): &(Constructor, Term)| lower(&table.selected(from_ref(&Term::of(Op::Construct(*member), []))));
        self.members.iter().map(|member| raise(&Expander::default().rewrite(&cell(member)))).collect()
    }

    /// The array over the integers that has the table's cells, and the outside one everywhere else.
    fn tabulated(&mut self, table: &Term) -> Option<Term> {
        let cells = self.widen_all(&self.cells(table))?;
        let outside = Term::apply(Op::Constant(self.widened_sort(table.sort())), cells[..1].to_vec()).ok()?;
        self.members
            .iter()
            .zip(cells)
            .skip(1)
            .try_fold(outside, |array, ((_, at), cell)| Term::apply(Op::Store, vec![array, at.clone(), cell]).ok())
    }
}

/// Whether a body binds an array of that name. Its new value may then rest on the old one's cells outside the range.
fn picks_array_like(param: &Term, problem: &Problem) -> bool {
    let mut is_found = false;
    Term::walk(problem.equations.values().map(|equation| &equation.body), |term| {
        is_found |= matches!(term.kind(), Kind::Bind(_, vars, _) if vars.iter().any(|var| (var.name(), var.sort()) == (param.name(), param.sort())));
        term.has_quantifiers()
    });
    is_found
}
