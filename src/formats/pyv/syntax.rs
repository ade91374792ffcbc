//! A `.pyv` file as it was written. Each part knows the position of a token, for errors.

use crate::kernel::{Op, Quantifier};

/// The levels of the operators. A higher one binds more tightly.
pub(super) const IFF: u8 = 1;
pub(super) const IMPLIES: u8 = 2;
pub(super) const OR: u8 = 3;
pub(super) const AND: u8 = 4;
pub(super) const COMPARISON: u8 = 5;
pub(super) const SUM: u8 = 6;
pub(super) const PRODUCT: u8 = 7;

#[derive(Clone, Copy)]
pub(super) struct Name<'a> {
    pub text: &'a str,
    pub at: usize,
}

pub(super) struct Binder<'a> {
    pub name: Name<'a>,
    pub sort: Option<Name<'a>>,
}

pub(super) struct Expr<'a> {
    pub form: Form<'a>,
    pub at: usize,
}

pub(super) enum Form<'a> {
    Truth(bool),
    Numeral(&'a str),
    /// A variable, a symbol or a definition. `args` is `None` without parentheses.
    Use {
        name: Name<'a>,
        is_primed: bool,
        args: Option<Vec<Expr<'a>>>,
    },
    Apply(Op, Vec<Expr<'a>>),
    Iff(Box<[Expr<'a>; 2]>),
    New(Box<Expr<'a>>),
    Quantified(Quantifier, Vec<Binder<'a>>, Box<Expr<'a>>),
    /// With the value and the body.
    Let(Name<'a>, Box<[Expr<'a>; 2]>),
}

impl<'a> Expr<'a> {
    pub fn parts(&self) -> &[Expr<'a>] {
        match &self.form {
            Form::Truth(_) | Form::Numeral(_) | Form::Use { args: None, .. } => &[],
            Form::Use { args: Some(parts), .. } | Form::Apply(_, parts) => parts,
            Form::Iff(pair) | Form::Let(_, pair) => &pair[..],
            Form::New(only) | Form::Quantified(_, _, only) => std::slice::from_ref(only),
        }
    }
}

/// Grows the stack as it goes, so that a deep expression is safe to drop.
impl Drop for Expr<'_> {
    fn drop(&mut self) {
        if !self.parts().is_empty() {
            let form = std::mem::replace(&mut self.form, Form::Truth(true));
            stacker::maybe_grow(64 << 10, 1 << 20, || drop(form));
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mutability {
    Immutable,
    Mutable,
    /// Mutable, and never framed.
    Derived,
}

pub(super) struct SymbolDeclaration<'a> {
    pub name: Name<'a>,
    pub mutability: Mutability,
    pub params: Vec<Name<'a>>,
    /// `None` for a relation.
    pub result: Option<Name<'a>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Axiom,
    Init,
    Safety,
    Invariant,
    /// What holds of a derived relation in every state.
    Constraint,
    Transition,
    Definition,
    Theorem,
}

/// Any declaration that has a formula.
pub(super) struct Statement<'a> {
    pub purpose: Purpose,
    pub name: Option<Name<'a>>,
    /// How many states it may speak of: none, the present one, or the next too.
    pub states: usize,
    pub params: Vec<Binder<'a>>,
    pub modifies: Vec<Name<'a>>,
    pub body: Expr<'a>,
    pub at: usize,
}

#[derive(Default)]
pub(super) struct File<'a> {
    pub sorts: Vec<Name<'a>>,
    pub symbols: Vec<SymbolDeclaration<'a>>,
    pub statements: Vec<Statement<'a>>,
}
