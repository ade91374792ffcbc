//! Terms over the cells of two states. Truth is 1.

use super::signature::DomainId;
use crate::kernel::Op;

#[derive(Clone)]
pub enum Expr {
    Value(i32),
    /// A bound variable.
    Slot(usize),
    Cell {
        symbol: usize,
        is_next: bool,
        indices: Vec<Expr>,
    },
    Not(Box<Expr>),
    /// A conjunction if `true`, and else a disjunction.
    Junction(bool, Vec<Expr>),
    Iff(Box<[Expr; 2]>),
    Equal(Box<[Expr; 2]>),
    Less(Box<[Expr; 2]>),
    Arithmetic(Op, Box<[Expr; 2]>),
    Ite(Box<[Expr; 3]>),
    /// A `forall` if `true`, and else an `exists`.
    Bind(bool, usize, DomainId, Box<Expr>),
    Sum(usize, DomainId, Box<Expr>),
}

impl Expr {
    pub fn parts(&self) -> &[Expr] {
        match self {
            Expr::Value(_) | Expr::Slot(_) => &[],
            Expr::Cell { indices: parts, .. } | Expr::Junction(_, parts) => parts,
            Expr::Not(only) | Expr::Bind(.., only) | Expr::Sum(.., only) => std::slice::from_ref(only),
            Expr::Iff(pair) | Expr::Equal(pair) | Expr::Less(pair) | Expr::Arithmetic(_, pair) => &pair[..],
            Expr::Ite(parts) => &parts[..],
        }
    }

    pub(super) fn negated(self) -> Expr {
        if let Expr::Not(inner) = self { *inner } else { Expr::Not(Box::new(self)) }
    }

    pub fn reads(&self, symbols: &[usize]) -> bool {
        matches!(self, Expr::Cell { symbol, .. } if symbols.contains(symbol))
            || self.parts().iter().any(|part| part.reads(symbols))
    }

    /// Whether it reads a symbol that passes the test in the next state.
    pub(super) fn reads_next(&self, test: &impl Fn(usize) -> bool) -> bool {
        matches!(self, Expr::Cell { symbol, is_next: true, .. } if test(*symbol))
            || self.parts().iter().any(|part| part.reads_next(test))
    }
}

/// A division by zero gives zero.
pub(super) fn calculate(op: Op, left: i32, right: i32) -> i32 {
    match op {
        Op::Add => left.saturating_add(right),
        Op::Subtract => left.saturating_sub(right),
        Op::Multiply => left.saturating_mul(right),
        Op::Div => left.checked_div_euclid(right).unwrap_or(0),
        _ => left.checked_rem_euclid(right).unwrap_or(0),
    }
}
