//! Models, bounds, traces and derivations as values. `protocol-spec.md` says what each means.

use crate::kernel::Num;
use crate::session::replies::{attribute, items, name};
use crate::syntax::{Kind, Sexpr};
use num_bigint::BigInt;
use num_rational::BigRational;

/// A value of any sort.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Value {
    /// True or false.
    Bool(bool),
    /// An integer, of any size.
    Int(BigInt),
    /// A real, exactly.
    Real(BigRational),
    /// A bit-vector, an array, a datatype's value or an element of a declared sort, in SMT-LIB.
    Other(String),
}

/// Names with their values.
pub type Values = Vec<(String, Value)>;

/// The meaning of a constant, a predicate or a fold in a model.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Definition {
    /// Without bars.
    pub name: String,
    /// Each with its sort in SMT-LIB.
    pub params: Vec<(String, String)>,
    /// In SMT-LIB.
    pub body: String,
    /// The body as a value, if there are no parameters.
    pub value: Option<Value>,
}

/// A predicate holds wherever `lower` does, and only where `upper` does.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bounds {
    /// Each with its sort in SMT-LIB.
    pub params: Vec<(String, String)>,
    /// In SMT-LIB.
    pub lower: String,
    /// In SMT-LIB.
    pub upper: String,
    /// Whether the two are equivalent.
    pub is_exact: bool,
}

/// A run that shows why a query or a property fails.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Trace {
    /// How many elements each declared sort has in this run.
    pub sizes: Vec<(String, usize)>,
    /// Those of the problem.
    pub constants: Values,
    /// The nth step leaves the nth state.
    pub states: Vec<State>,
    /// As many as the states in a lasso, and else one fewer.
    pub steps: Vec<Step>,
    /// The position of the state to which the last step leads back.
    pub loops_to: Option<usize>,
    /// A formula within which the run goes on for ever.
    pub forever: Option<String>,
    /// Inputs that break the property in the last state, where no step can be taken with them.
    pub inputs: Values,
}

/// A state of a system, or a call of a predicate.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct State {
    /// The literal that is called, in SMT-LIB. `None` in a system.
    pub call: Option<String>,
    /// Of the variables or parameters.
    pub values: Values,
}

/// What leads from one state to the next.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Step {
    /// An action or a branch, with its parameters.
    Named(String, Values),
    /// Many steps, as the protocol folds them.
    Stretch(String),
}

/// One line of a derivation.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fact {
    /// `false` for a contradiction.
    pub predicate: String,
    /// Its arguments.
    pub args: Vec<Value>,
    /// The clause's number among those in scope, from 1. `None` for the query, and for a folded stretch.
    pub clause: Option<usize>,
    /// The positions of the earlier facts that it follows from.
    pub premises: Vec<usize>,
}

fn params(binders: &Sexpr) -> Vec<(String, String)> {
    items(binders).iter().map(items).map(|entry| (name(&entry[0]), entry[1].to_string())).collect()
}

fn values(entries: &[Sexpr]) -> Values {
    entries.iter().map(items).map(|entry| (name(&entry[0]), value(&entry[1]))).collect()
}

fn value(expr: &Sexpr) -> Value {
    basic_value(expr).unwrap_or_else(|| Value::Other(expr.to_string()))
}

/// A Boolean or a number, as munu prints them.
fn basic_value(expr: &Sexpr) -> Option<Value> {
    match (&expr.kind, expr.application()) {
        (Kind::Numeral(digits), _) => digits.parse().ok().map(Value::Int),
        (Kind::Decimal(digits), _) => {
            let number = Num::parse(digits)?;
            Some(Value::Real(BigRational::new(number.numerator().to_integer(), number.denominator().to_integer())))
        }
        (_, Some(("-", [size]))) => match basic_value(size)? {
            Value::Int(size) => Some(Value::Int(-size)),
            Value::Real(size) => Some(Value::Real(-size)),
            _ => None,
        },
        (_, Some(("/", [dividend, divisor]))) => match (basic_value(dividend)?, basic_value(divisor)?) {
            (Value::Real(dividend), Value::Real(divisor)) => Some(Value::Real(dividend / divisor)),
            _ => None,
        },
        _ => expr.word()?.parse().ok().map(Value::Bool),
    }
}

pub(super) fn values_of_terms(reply: &Sexpr) -> Vec<Value> {
    items(reply).iter().map(|pair| value(&items(pair)[1])).collect()
}

pub(super) fn names(reply: &Sexpr) -> Vec<String> {
    items(reply).iter().map(name).collect()
}

pub(super) fn model(reply: &Sexpr) -> Vec<Definition> {
    let definition = |own: &Sexpr, binders: &Sexpr, body: &Sexpr| Definition {
        name: name(own),
        params: params(binders),
        body: body.to_string(),
        value: items(binders).is_empty().then(|| value(body)),
    };
    let definitions = |entry: &Sexpr| match items(entry) {
        [_, own, binders, _, body] => vec![definition(own, binders, body)],
        [_, heads, bodies] => items(heads)
            .iter()
            .map(items)
            .zip(items(bodies))
            .map(|(head, body)| definition(&head[0], &head[1], body))
            .collect(),
        _ => unreachable!("a model has only definitions"),
    };
    items(reply).iter().filter(|entry| size(entry).is_none()).flat_map(definitions).collect()
}

fn size(entry: &Sexpr) -> Option<(String, usize)> {
    let ("sort", [own, size]) = entry.application()? else { return None };
    Some((name(own), size.numeral()?))
}

pub(super) fn sizes(reply: &Sexpr) -> Vec<(String, usize)> {
    items(reply).iter().filter_map(size).collect()
}

/// Of `(not-inductive …)`.
pub(super) fn failures(reply: &Sexpr) -> Vec<(String, String)> {
    items(reply).iter().skip(1).map(items).map(|entry| (name(&entry[1]), name(&entry[2]))).collect()
}

pub(super) fn bounds(reply: &Sexpr) -> Bounds {
    let text = |keyword| attribute(reply, keyword).expect("bounds have it").to_string();
    Bounds {
        params: params(&items(reply)[2]),
        lower: text(":lower"),
        upper: text(":upper"),
        is_exact: text(":exact") == "true",
    }
}

pub(super) fn trace(reply: &Sexpr) -> Trace {
    let mut trace = Trace::default();
    for entry in &items(reply)[1..] {
        match entry.application().expect("an entry of a trace") {
            ("sort", _) => trace.sizes.extend(size(entry)),
            ("constant", [own, given]) => trace.constants.push((name(own), value(given))),
            ("state", given) => trace.states.push(State { call: None, values: values(given) }),
            ("call", [literal, given @ ..]) => {
                trace.states.push(State { call: Some(literal.to_string()), values: values(given) })
            }
            ("step", [own, given @ ..]) => trace.steps.push(Step::Named(name(own), values(given))),
            ("loop", [position]) => trace.loops_to = position.numeral(),
            ("inputs", given) => trace.inputs = values(given),
            ("forever", [region]) => trace.forever = Some(region.to_string()),
            _ => trace.steps.push(Step::Stretch(entry.to_string())),
        }
    }
    trace
}

pub(super) fn derivation(reply: &Sexpr) -> Vec<Fact> {
    let fact = |entry: &Sexpr| {
        let stated = &items(entry)[2];
        let (predicate, args) = items(stated).split_first().unwrap_or((stated, &[]));
        let premises = attribute(entry, ":from").into_iter().flat_map(items).filter_map(Sexpr::numeral::<usize>);
        Fact {
            predicate: name(predicate),
            args: args.iter().map(value).collect(),
            clause: attribute(entry, ":clause").and_then(Sexpr::numeral),
            premises: premises.map(|number| number - 1).collect(),
        }
    };
    items(reply)[1..].iter().map(fact).collect()
}
