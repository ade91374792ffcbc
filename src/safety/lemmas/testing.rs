//! Evaluates formulas about the functions at small random values.

use super::theory::Theory;
use crate::base::spend_on_entries;
use crate::kernel::graph::closure;
use crate::logic::{Constructor, Fold, Kind, Linear, Map, Op, Operator, Relation, Set, Sort, Term};
use crate::logic::{deep, default_value, is_recursive, solve_equalities};
use fastrand::Rng;

const TESTS: usize = 300;
/// How many values each sort has to draw from.
const POOL: usize = 96;
/// The integers that are drawn, the likelier ones twice.
const INTEGERS: [Datum; 9] = [-1, 0, 0, 1, 1, 2, 2, 3, 4];
/// The size of the largest values, in constructors of a recursive sort.
const USUAL_SIZE: usize = 6;
/// The calls that one evaluation may make.
const MOST_CALLS: usize = 600;
/// With more values and calls on record, they are forgotten.
const MOST_REMEMBERED: usize = 400_000;

/// An integer, a truth value, or the number of a datatype's value.
pub type Datum = i64;

pub struct Tester {
    constructions: Set<(Constructor, Vec<Datum>)>,
    calls: Map<Call, Datum>,
    pools: Map<Sort, Vec<Datum>>,
    /// The constructions that have become terms. As a tree, one may be exponentially large.
    terms: Map<Datum, Term>,
    rng: Rng,
    largest: usize,
    calls_left: usize,
}

/// A function at values.
pub type Call = (Fold, Vec<Datum>);

impl Default for Tester {
    fn default() -> Tester {
        Tester::new(0, USUAL_SIZE)
    }
}

/// Whether the sort's values are made of integers, Booleans and constructors alone.
pub fn is_testable(sort: Sort) -> bool {
    let is_plain = |part: &Sort| matches!(part, Sort::Int | Sort::Bool | Sort::Datatype(_));
    closure([sort], Sort::parts).iter().all(is_plain)
}

/// Formulas without the variables that their equations define, since random values would hardly ever meet those.
struct Solved {
    vars: Vec<Term>,
    formula: Term,
    /// What the other variables are.
    defined: Vec<Term>,
}

impl Solved {
    fn new(formulas: &[Term]) -> Solved {
        let (definitions, rest) =
            solve_equalities(&Term::free_vars_of(formulas), Term::and(formulas.to_vec()).conjuncts());
        let (formula, defined) = (Term::and(rest), Vec::from_iter(definitions.into_values()));
        Solved { vars: Vec::from_iter(Term::free_vars_of(defined.iter().chain([&formula]))), formula, defined }
    }
}

impl Tester {
    pub fn new(seed: u64, largest: usize) -> Tester {
        let (constructions, calls, pools, terms) = Default::default();
        Tester { constructions, calls, pools, terms, rng: Rng::with_seed(seed), largest, calls_left: 0 }
    }

    pub fn is_full(&self) -> bool {
        self.constructions.len() + self.calls.len() > MOST_REMEMBERED
    }

    /// Whether some test makes all the formulas true.
    pub fn satisfies(&mut self, formulas: &[Term], theory: &Theory) -> bool {
        if self.is_full() {
            *self = Tester::default();
        }
        self.satisfying(&Solved::new(formulas), theory).is_some()
    }

    /// All the calls of a test that makes the formulas true.
    pub fn satisfying_calls(&mut self, formulas: &[Term], theory: &Theory) -> Option<Vec<Call>> {
        let solved = Solved::new(formulas);
        let values = self.satisfying(&solved, theory)?;
        self.calls.clear();
        for term in solved.defined.iter().chain([&solved.formula]) {
            self.evaluate(term, &solved.vars, &values, theory)?;
        }
        Some(self.calls.keys().cloned().collect())
    }

    fn satisfying(&mut self, Solved { vars, formula, .. }: &Solved, theory: &Theory) -> Option<Vec<Datum>> {
        (0..TESTS).find_map(|_| {
            Some(self.sample(vars)).filter(|values| self.evaluate(formula, vars, values, theory) == Some(1))
        })
    }

    pub fn term(&mut self, value: Datum, sort: Sort) -> Term {
        match sort {
            Sort::Bool => Term::bool(value == 1),
            Sort::Datatype(_) if self.terms.contains_key(&value) => self.terms[&value].clone(),
            Sort::Datatype(_) => {
                let (constructor, data) = self.constructions[value as usize].clone();
                let field = |(datum, sort): (Datum, Sort)| deep(|| self.term(datum, sort));
                let fields = data.into_iter().zip(constructor.field_sorts()).map(field).collect();
                self.terms.entry(value).or_insert(Term::construct(constructor, fields)).clone()
            }
            _ => Term::int(value),
        }
    }

    /// Now and then two variables get the same value.
    pub fn sample(&mut self, vars: &[Term]) -> Vec<Datum> {
        let mut values: Vec<Datum> = Vec::new();
        for (position, var) in vars.iter().enumerate() {
            let twin = self.rng.usize(..=position);
            let is_copied = twin < position && vars[twin].sort() == var.sort() && self.rng.u8(..3) == 0;
            values.push(if is_copied { values[twin] } else { self.draw(var.sort()) });
        }
        values
    }

    fn draw(&mut self, sort: Sort) -> Datum {
        if !self.pools.contains_key(&sort) {
            // Small values are the likelier.
            let size = |number: usize, largest: usize| number % (largest + 1) * number / POOL + number % 2;
            let pool = (0..POOL).map(|number| self.random(sort, size(number, self.largest))).collect();
            self.pools.insert(sort, pool);
        }
        self.pools[&sort][self.rng.usize(..POOL)]
    }

    fn random(&mut self, sort: Sort, size: usize) -> Datum {
        if sort == Sort::Bool {
            return self.rng.i64(0..2);
        }
        let Some(datatype) = sort.as_datatype() else { return self.rng.choice(INTEGERS).unwrap_or(0) };
        let holds_own = |own: &Constructor| closure(own.field_sorts(), Sort::parts).contains(&sort);
        let fitting =
            Vec::from_iter(datatype.constructors().filter(|own| holds_own(own) == (size > 0 && is_recursive(sort))));
        let smallest = || default_value(sort).as_construction().expect("a datatype's value").0;
        let constructor = self.rng.choice(fitting).unwrap_or_else(smallest);
        let (sorts, mut left) = (constructor.field_sorts(), size.saturating_sub(1));
        let is_recursive_field = |field: Sort| closure([field], Sort::parts).contains(&sort);
        let mut fields = Vec::new();
        for (position, &field) in sorts.iter().enumerate() {
            let own = match is_recursive_field(field) {
                true if sorts[position + 1..].iter().any(|&later| is_recursive_field(later)) => self.rng.usize(..=left),
                true => left,
                false => self.rng.usize(..4),
            };
            left -= if is_recursive_field(field) { own } else { 0 };
            fields.push(self.random(field, own));
        }
        self.constructions.insert_full((constructor, fields)).0 as Datum
    }

    /// The term at these values of the variables. `None` if it is unspecified, too large, or takes too long.
    pub fn evaluate(&mut self, term: &Term, vars: &[Term], values: &[Datum], theory: &Theory) -> Option<Datum> {
        self.calls_left = MOST_CALLS;
        spend_on_entries(term.size());
        self.value(term, (vars, values), theory)
    }

    fn value(&mut self, term: &Term, scope: (&[Term], &[Datum]), theory: &Theory) -> Option<Datum> {
        match term.kind() {
            Kind::Bool(value) => Some((*value).into()),
            Kind::Var { .. } => Some(scope.1[scope.0.iter().position(|var| var == term)?]),
            Kind::Sum(sum) => self.sum(sum, scope, theory),
            Kind::Atom(relation, sum) => {
                let value = self.sum(sum, scope, theory)?;
                Some((if *relation == Relation::Eq { value == 0 } else { value >= 0 }).into())
            }
            Kind::Product(factors) => factors
                .iter()
                .try_fold(1, |product: Datum, factor| product.checked_mul(self.value(factor, scope, theory)?)),
            Kind::Ite(test, yes, no) => {
                let branch = if self.value(test, scope, theory)? == 1 { yes } else { no };
                self.value(branch, scope, theory)
            }
            Kind::Eq(left, right) => {
                Some((self.value(left, scope, theory)? == self.value(right, scope, theory)?).into())
            }
            Kind::Not(inner) => Some(1 - self.value(inner, scope, theory)?),
            Kind::And(parts) | Kind::Or(parts) => {
                let neutral = Some(matches!(term.kind(), Kind::And(_)).into());
                parts
                    .iter()
                    .map(|part| self.value(part, scope, theory))
                    .find(|value| *value != neutral)
                    .unwrap_or(neutral)
            }
            Kind::Apply(operator, args) => {
                let args = args.iter().map(|arg| self.value(arg, scope, theory)).collect::<Option<_>>()?;
                self.applied(*operator, args, theory)
            }
            Kind::Bits(..) | Kind::Bind(..) | Kind::Call(..) => None,
        }
    }

    fn sum(&mut self, sum: &Linear, scope: (&[Term], &[Datum]), theory: &Theory) -> Option<Datum> {
        sum.parts().iter().try_fold(sum.constant.to_i64()?, |total, (summand, weight)| {
            total.checked_add(self.value(summand, scope, theory)?.checked_mul(weight.to_i64()?)?)
        })
    }

    fn applied(&mut self, operator: Operator, args: Vec<Datum>, theory: &Theory) -> Option<Datum> {
        match operator {
            Operator::Div => args[0].checked_div_euclid(args[1]),
            Operator::Mod => args[0].checked_rem_euclid(args[1]),
            Operator::Theory(Op::Construct(own)) => Some(self.constructions.insert_full((own, args)).0 as Datum),
            Operator::Theory(Op::Test(own)) => Some((self.constructions[args[0] as usize].0 == own).into()),
            Operator::Theory(Op::Field(owner, field)) => {
                let (constructor, fields) = &self.constructions[args[0] as usize];
                (*constructor == owner).then(|| fields[field])
            }
            Operator::Theory(Op::Fold(symbol)) => {
                let call = (symbol, args);
                if let Some(&known) = self.calls.get(&call) {
                    return Some(known);
                }
                self.calls_left = self.calls_left.checked_sub(1)?;
                let function = &theory.functions[&symbol];
                spend_on_entries(function.body.size());
                let value = deep(|| self.value(&function.body, (&function.params, &call.1), theory))?;
                self.calls.insert(call, value);
                Some(value)
            }
            _ => None,
        }
    }
}
