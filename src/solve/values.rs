//! Reads the values in a solver's model.

use super::process::nonsense;
use crate::base::Halt;
use crate::formats::terms::Env;
use crate::logic::{Num, Sort, Term, Value, lower};
use crate::syntax::{self, Kind, Sexpr};

/// The values in a reply to `get-value` for these variables.
pub(super) fn read(reply: &str, vars: &[&Term]) -> Result<Vec<Value>, Halt> {
    if reply.contains("root-obj") || reply.contains("real_algebraic_number") {
        return Err(Halt::Unknown("its model has an irrational number".into()));
    }
    let parsed = syntax::parse(reply).map_err(|_| nonsense(reply))?;
    let pairs = parsed.list().filter(|pairs| pairs.len() == vars.len());
    let pairs = pairs.ok_or_else(|| nonsense(reply))?;
    let env = Env::for_solver(vars.iter().map(|var| var.sort()).filter(|sort| !sort.is_basic()));
    let values = pairs.iter().zip(vars).map(|(pair, var)| match pair.list() {
        Some([_, expr]) => value(expr, var.sort(), &env)
            .ok_or_else(|| Halt::Unknown(format!("its model has the value {}", expr.excerpt()))),
        _ => Err(nonsense(reply)),
    });
    values.collect()
}

fn value(expr: &Sexpr, sort: Sort, env: &Env) -> Option<Value> {
    match sort {
        Sort::Bool => expr.symbol()?.parse().ok().map(Value::Bool),
        Sort::Int => number(expr).filter(Num::is_integer).map(Value::Num),
        Sort::Real => number(expr).map(Value::Num),
        _ => lower(&env.scope().term_of(expr, sort).ok()?).as_value(),
    }
}

fn number(expr: &Sexpr) -> Option<Num> {
    if let Kind::Numeral(text) | Kind::Decimal(text) = &expr.kind {
        return Num::parse(text);
    }
    syntax::deep(|| match expr.application()? {
        ("-", [inner]) => Some(-number(inner)?),
        ("to_real", [inner]) => number(inner),
        ("/", [above, below]) => Some(number(above)? / number(below).filter(|n| !n.is_zero())?),
        _ => None,
    })
}
