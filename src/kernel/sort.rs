//! Sorts.

use super::graph::closure;
use super::{Datatype, Lasting, Map, Set};
use std::fmt;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

/// The widest bit-vector.
pub const MOST_BITS: u32 = 1 << 16;

/// What a term ranges over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Sort {
    Bool,
    Int,
    Real,
    /// Of this width, from 1 to [`MOST_BITS`].
    BitVec(u32),
    Array(Lasting<ArraySort>),
    Datatype(Datatype),
    Declared(DeclaredSort),
    /// In a declaration, the sort parameter at this position. No term has it.
    Parameter(u32),
}

/// Any non-empty set. Only a sum asks whether it is finite.
pub type DeclaredSort = Lasting<SortDeclaration>;

pub struct SortDeclaration {
    pub name: Arc<str>,
    pub is_finite: bool,
}

impl DeclaredSort {
    pub fn declare(name: &str, is_finite: bool) -> DeclaredSort {
        Lasting::keep(SortDeclaration { name: name.into(), is_finite })
    }
}

pub struct ArraySort {
    pub index: Sort,
    pub element: Sort,
}

/// Whose names are printed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Spelling {
    #[default]
    User,
    /// Numbers, so that no user's name ever reaches a solver. Each instance of a datatype is one of its own.
    Solver,
}

impl Sort {
    pub fn array(index: Sort, element: Sort) -> Sort {
        static ALL: LazyLock<Mutex<Map<(Sort, Sort), Sort>>> = LazyLock::new(Mutex::default);
        let mut all = ALL.lock().unwrap_or_else(PoisonError::into_inner);
        *all.entry((index, element)).or_insert_with(|| Sort::Array(Lasting::keep(ArraySort { index, element })))
    }

    /// That of a function, as nested arrays.
    pub fn function(params: impl DoubleEndedIterator<Item = Sort>, result: Sort) -> Sort {
        params.rfold(result, |element, index| Sort::array(index, element))
    }

    /// The inverse of that: all its indices, and a result that is no array.
    pub fn curried(self) -> (Vec<Sort>, Sort) {
        let (mut indices, mut element) = (Vec::new(), self);
        while let Some(array) = element.as_array() {
            indices.push(array.index);
            element = array.element;
        }
        (indices, element)
    }

    /// The declared sorts that its values are made of.
    pub fn declared_parts(self) -> Set<DeclaredSort> {
        let declared = |part| if let Sort::Declared(declared) = part { Some(declared) } else { None };
        closure([self], |sort| [sort.parts(), sort.arguments()].concat()).into_iter().filter_map(declared).collect()
    }

    /// Whether it surely has finitely many values.
    pub fn is_finite(self) -> bool {
        closure([self], Sort::parts).into_iter().all(|part| match part {
            Sort::Int | Sort::Real | Sort::Parameter(_) => false,
            Sort::Declared(declared) => declared.is_finite,
            _ => !closure(part.parts(), Sort::parts).contains(&part),
        })
    }

    pub fn is_numeric(self) -> bool {
        matches!(self, Sort::Int | Sort::Real)
    }

    /// Whether it is `Bool`, `Int` or `Real`. The others are the *theory* sorts.
    pub fn is_basic(self) -> bool {
        matches!(self, Sort::Bool | Sort::Int | Sort::Real)
    }

    pub fn width(self) -> Option<u32> {
        if let Sort::BitVec(width) = self { Some(width) } else { None }
    }

    pub fn as_array(self) -> Option<&'static ArraySort> {
        if let Sort::Array(array) = self { Some(array.get()) } else { None }
    }

    pub fn as_datatype(self) -> Option<Datatype> {
        if let Sort::Datatype(datatype) = self { Some(datatype) } else { None }
    }

    /// Whether a term of this sort may stand where `wanted` is needed.
    pub fn fits(self, wanted: Sort) -> bool {
        self == wanted || (self, wanted) == (Sort::Int, Sort::Real)
    }

    /// The sorts that its text is made of.
    pub fn arguments(self) -> Vec<Sort> {
        match self {
            Sort::Array(array) => vec![array.index, array.element],
            Sort::Datatype(datatype) => datatype.args.clone(),
            Sort::Bool | Sort::Int | Sort::Real | Sort::BitVec(_) | Sort::Declared(_) | Sort::Parameter(_) => {
                Vec::new()
            }
        }
    }

    /// The sorts that its values are made of.
    pub fn parts(self) -> Vec<Sort> {
        match self {
            Sort::Datatype(datatype) => datatype.constructors().flat_map(|each| each.field_sorts()).collect(),
            _ => self.arguments(),
        }
    }

    /// With these sorts for the parameters.
    pub fn instantiated(self, args: &[Sort]) -> Sort {
        let inner: Vec<Sort> = self.arguments().iter().map(|sort| sort.instantiated(args)).collect();
        match self {
            Sort::Parameter(position) => args[position as usize],
            Sort::Array(_) => Sort::array(inner[0], inner[1]),
            Sort::Datatype(datatype) => datatype.family.at(inner),
            Sort::Bool | Sort::Int | Sort::Real | Sort::BitVec(_) | Sort::Declared(_) => self,
        }
    }

    /// As SMT-LIB writes it.
    pub fn text(self, spelling: Spelling) -> String {
        let applied = |head: &str| {
            let args: Vec<String> = self.arguments().iter().map(|arg| arg.text(spelling)).collect();
            if args.is_empty() { head.to_owned() } else { format!("({head} {})", args.join(" ")) }
        };
        match self {
            Sort::Bool | Sort::Int | Sort::Real => format!("{self:?}"),
            Sort::BitVec(width) => format!("(_ BitVec {width})"),
            Sort::Array(_) => applied("Array"),
            Sort::Datatype(datatype) if spelling == Spelling::Solver => format!("D{}", datatype.serial()),
            Sort::Datatype(datatype) => applied(&crate::syntax::quote_symbol(&datatype.family.name)),
            Sort::Declared(declared) if spelling == Spelling::Solver => format!("U{}", declared.serial()),
            Sort::Declared(declared) => applied(&crate::syntax::quote_symbol(&declared.name)),
            Sort::Parameter(position) => applied(&format!("|T {position}|")),
        }
    }

    /// The texts of the sorts, with spaces between them.
    pub fn list(sorts: impl IntoIterator<Item = Sort>, spelling: Spelling) -> String {
        sorts.into_iter().map(|sort| sort.text(spelling)).collect::<Vec<_>>().join(" ")
    }
}

impl fmt::Display for Sort {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.text(Spelling::User))
    }
}
