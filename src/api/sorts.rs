//! Sorts, as callers name them.

use super::Error;
use super::forms::{list, symbol, word};
use crate::base::lock;
use crate::syntax::{Kind, Sexpr, Span, quote_symbol};
use std::collections::BTreeSet;
use std::fmt;
use std::sync::Mutex;

/// What a variable ranges over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Sort {
    /// True and false.
    Bool,
    /// The integers, of any size.
    Int,
    /// The real numbers.
    Real,
    /// The bit-vectors of this width.
    BitVector(u32),
    /// A name with sorts for its parameters, as [`Sort::named`] and [`Sort::array`] make.
    Named(&'static str, &'static [Sort]),
}

/// Each named sort is kept once and for good, so that [`Sort`] can be `Copy`.
static NAMED: Mutex<BTreeSet<&(String, Vec<Sort>)>> = Mutex::new(BTreeSet::new());

impl Sort {
    /// The bit-vectors of this width.
    pub fn bit_vector(width: u32) -> Sort {
        Sort::BitVector(width)
    }

    /// The arrays that have an element at each index.
    pub fn array(index: Sort, element: Sort) -> Sort {
        Sort::named("Array", &[index, element])
    }

    /// A declared datatype or abbreviation, with sorts for its parameters. Within a declaration, also a parameter.
    pub fn named(name: &str, args: &[Sort]) -> Sort {
        let (mut named, wanted) = (lock(&NAMED), (name.to_owned(), args.to_vec()));
        let kept = named.get(&wanted).copied().unwrap_or_else(|| Box::leak(Box::new(wanted)));
        named.insert(kept);
        Sort::Named(&kept.0, &kept.1)
    }

    pub(super) fn to_sexpr(self) -> Result<Sexpr, Error> {
        match self {
            Sort::Bool | Sort::Int | Sort::Real => Ok(word(self)),
            Sort::BitVector(width) => {
                let width = Sexpr { kind: Kind::Numeral(width.to_string().into()), span: Span::START };
                Ok(list(vec![word("_"), word("BitVec"), width]))
            }
            Sort::Named(name, []) => symbol(name),
            Sort::Named(name, args) => {
                let args = args.iter().map(|arg| arg.to_sexpr());
                [symbol(name)].into_iter().chain(args).collect::<Result<_, _>>().map(list)
            }
        }
    }
}

/// In SMT-LIB.
impl fmt::Display for Sort {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Sort::Bool | Sort::Int | Sort::Real => fmt::Debug::fmt(self, f),
            Sort::BitVector(width) => write!(f, "(_ BitVec {width})"),
            Sort::Named(name, []) => f.write_str(&quote_symbol(name)),
            Sort::Named(name, args) => {
                let args = Vec::from_iter(args.iter().map(Sort::to_string));
                write!(f, "({} {})", quote_symbol(name), args.join(" "))
            }
        }
    }
}
