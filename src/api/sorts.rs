//! Sorts, as callers name them.

use super::Error;
use super::forms::{list, symbol, word};
use crate::syntax::{Kind, Sexpr, Span};
use std::fmt;

/// What a variable ranges over. [`AnySort`] has the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Sort {
    /// True and false.
    Bool,
    /// The integers, of any size.
    Int,
    /// The real numbers.
    Real,
}

impl fmt::Display for Sort {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}

/// A [`Sort`], a bit-vector, an array or a datatype.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct AnySort(Shape);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Shape {
    Bits(u32),
    Named(String, Vec<AnySort>),
}

impl AnySort {
    /// The bit-vectors of this width.
    pub fn bit_vector(width: u32) -> AnySort {
        AnySort(Shape::Bits(width))
    }

    /// The arrays that have an element at each index.
    pub fn array(index: impl Into<AnySort>, element: impl Into<AnySort>) -> AnySort {
        AnySort::named("Array", &[index.into(), element.into()])
    }

    /// A declared datatype or abbreviation, with sorts for its parameters. Within a declaration, also a parameter.
    pub fn named(name: &str, args: &[AnySort]) -> AnySort {
        AnySort(Shape::Named(name.into(), args.to_vec()))
    }

    pub(super) fn to_sexpr(&self) -> Result<Sexpr, Error> {
        match &self.0 {
            Shape::Bits(width) => {
                let width = Sexpr { kind: Kind::Numeral(width.to_string().into()), span: Span::START };
                Ok(list(vec![word("_"), word("BitVec"), width]))
            }
            Shape::Named(name, args) if args.is_empty() => symbol(name),
            Shape::Named(name, args) => {
                [symbol(name)].into_iter().chain(args.iter().map(AnySort::to_sexpr)).collect::<Result<_, _>>().map(list)
            }
        }
    }
}

impl From<Sort> for AnySort {
    fn from(sort: Sort) -> AnySort {
        AnySort::named(&sort.to_string(), &[])
    }
}
