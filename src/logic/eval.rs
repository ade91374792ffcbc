//! Values of terms under an assignment.

use super::{Kind, Linear, Map, Memo, Num, Rewrite, Rewritten, Sort, Substitution, Term, default_value};

/// The size from which the evaluator remembers a term's value. Smaller ones are faster to compute again.
const LEAST_REMEMBERED_VALUE: usize = 12;

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Value {
    Bool(bool),
    Num(Num),
    /// An array, a datatype's value or a bit-vector, as the one term that spells it. Only a closed form has several.
    Theory(Term),
}

impl Value {
    /// `false`, zero, or a small value made of those.
    pub fn default_of(sort: Sort) -> Value {
        match sort {
            Sort::Bool => Value::Bool(false),
            Sort::Int | Sort::Real => Value::Num(Num::ZERO),
            _ => Value::Theory(default_value(sort)),
        }
    }

    pub fn as_num(&self) -> Option<&Num> {
        match self {
            Value::Num(value) => Some(value),
            Value::Bool(_) | Value::Theory(_) => None,
        }
    }

    pub fn to_term(&self) -> Term {
        match self {
            Value::Bool(value) => Term::bool(*value),
            Value::Num(value) => Term::num(value.clone()),
            Value::Theory(value) => value.clone(),
        }
    }
}

impl Term {
    pub fn as_value(&self) -> Option<Value> {
        self.is_value().then(|| match (self.as_bool(), self.as_num()) {
            (Some(value), _) => Value::Bool(value),
            (_, Some(value)) => Value::Num(value.clone()),
            _ => Value::Theory(self.clone()),
        })
    }

    /// A value, or a *closed form*: a `lambda` with no free variable, and values stored in it.
    pub fn as_value_or_closed_form(&self) -> Option<Value> {
        let is_closed_form = || self.has_lambda_root() && self.free_vars().is_empty();
        self.as_value().or_else(|| is_closed_form().then(|| Value::Theory(self.clone())))
    }
}

/// Values of variables.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Model(pub Map<Term, Value>);

impl Model {
    pub fn insert(&mut self, var: Term, value: Value) {
        self.0.insert(var, value);
    }

    pub fn get(&self, var: &Term) -> Option<&Value> {
        self.0.get(var)
    }

    /// For many terms that share subterms.
    pub fn evaluator(&self) -> Evaluator<'_> {
        Evaluator { model: self, memo: Memo::default() }
    }

    pub fn value(&self, term: &Term) -> Option<Value> {
        self.evaluator().value(term)
    }

    pub fn truth(&self, formula: &Term) -> Option<bool> {
        self.evaluator().truth(formula)
    }

    pub fn number(&self, term: &Term) -> Option<Num> {
        self.evaluator().number(term)
    }

    pub fn substitution(&self) -> Substitution {
        self.0.iter().map(|(var, value)| (var.clone(), value.to_term())).collect()
    }
}

impl FromIterator<(Term, Value)> for Model {
    fn from_iter<I: IntoIterator<Item = (Term, Value)>>(pairs: I) -> Model {
        Model(pairs.into_iter().collect())
    }
}

/// Gives `None` where the value rests on a missing variable, a call, a quantifier, a
/// division by zero, a selector on the wrong constructor, or whether two spellings of an array agree.
pub struct Evaluator<'a> {
    model: &'a Model,
    memo: Memo<Evaluation>,
}

/// To have no value is an answer here and not a failure, so it is remembered too.
#[derive(Clone)]
pub struct Evaluation(Option<Value>);

impl Rewritten for Evaluation {}

impl Rewrite for Evaluator<'_> {
    type Output = Evaluation;

    fn memo(&mut self) -> &mut Memo<Evaluation> {
        &mut self.memo
    }

    fn base_case(&mut self, term: &Term, _: &()) -> Option<Evaluation> {
        (term.size() < LEAST_REMEMBERED_VALUE).then(|| self.rule(term, ()))
    }

    fn rule(&mut self, term: &Term, _: ()) -> Evaluation {
        Evaluation(self.compute(term))
    }
}

impl Evaluator<'_> {
    pub fn truth(&mut self, formula: &Term) -> Option<bool> {
        match self.value(formula)? {
            Value::Bool(value) => Some(value),
            Value::Num(_) | Value::Theory(_) => None,
        }
    }

    pub fn number(&mut self, term: &Term) -> Option<Num> {
        match self.value(term)? {
            Value::Num(value) => Some(value),
            Value::Bool(_) | Value::Theory(_) => None,
        }
    }

    pub fn sum(&mut self, sum: &Linear) -> Option<Num> {
        let mut total = sum.constant.clone();
        for (term, weight) in sum.parts() {
            total = total + &self.number(term)? * weight;
        }
        Some(total)
    }

    pub fn value(&mut self, term: &Term) -> Option<Value> {
        self.rewrite(term).0
    }

    fn compute(&mut self, term: &Term) -> Option<Value> {
        Some(match term.kind() {
            Kind::Bool(value) => Value::Bool(*value),
            _ if term.has_theory() && term.is_value() => Value::Theory(term.clone()),
            Kind::Bits(..) => unreachable!("a value"),
            Kind::Var { .. } => self.model.get(term)?.clone(),
            Kind::Sum(sum) => Value::Num(self.sum(sum)?),
            Kind::Product(factors) => {
                Value::Num(factors.iter().try_fold(Num::ONE, |product, f| Some(product * self.number(f)?))?)
            }
            Kind::Apply(operator, args) => {
                let args: Option<Vec<Value>> = args.iter().map(|arg| self.value(arg)).collect();
                operator.evaluate(&args?)?
            }
            Kind::Eq(left, right) => {
                let sides = [self.value(left)?, self.value(right)?];
                let is_closed_form = |side: &Value| matches!(side, Value::Theory(array) if !array.is_value());
                let is_same = sides[0] == sides[1];
                (is_same || !sides.iter().any(is_closed_form)).then_some(Value::Bool(is_same))?
            }
            Kind::Ite(test, yes, no) => {
                let taken = if self.truth(test)? { yes } else { no };
                self.value(taken)?
            }
            Kind::Atom(relation, sum) => Value::Bool(relation.holds(&self.sum(sum)?)),
            Kind::Not(inner) => Value::Bool(!self.truth(inner)?),
            Kind::And(parts) => Value::Bool(!self.any_is(false, parts)?),
            Kind::Or(parts) => Value::Bool(self.any_is(true, parts)?),
            Kind::Bind(..) | Kind::Call(..) => return None,
        })
    }

    fn any_is(&mut self, wanted: bool, parts: &[Term]) -> Option<bool> {
        let mut answer = Some(false);
        for part in parts {
            match self.truth(part) {
                Some(value) if value == wanted => return Some(true),
                Some(_) => {}
                None => answer = None,
            }
        }
        answer
    }
}
