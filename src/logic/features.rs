//! What occurs anywhere in a term, as a set of flags, so that asking takes no walk.

use super::Sort;

#[derive(Clone, Copy)]
pub(super) struct Features(u8);

impl Features {
    pub const NONE: Features = Features(0);
    pub const CALL: Features = Features(1);
    pub const QUANTIFIER: Features = Features(2);
    pub const NONLINEAR: Features = Features(4);
    /// A division that may be by zero, or a selector that may meet another constructor.
    pub const PARTIAL: Features = Features(8);
    pub const NOT_AFFINE: Features = Features(16);
    pub const THEORY: Features = Features(32);
    pub const VECTOR: Features = Features(64);
    pub const NOT_VALUE: Features = Features(128);

    pub fn of(sort: Sort) -> Features {
        match sort {
            Sort::Bool | Sort::Int | Sort::Real => Features::NONE,
            Sort::BitVec(_) => Features::THEORY | Features::NOT_AFFINE | Features::VECTOR,
            Sort::Array(_) | Sort::Datatype(_) | Sort::Declared(_) | Sort::Parameter(_) => {
                Features::THEORY | Features::NOT_AFFINE
            }
        }
    }

    pub fn has(self, feature: Features) -> bool {
        self.0 & feature.0 != 0
    }
}

impl std::ops::BitOr for Features {
    type Output = Features;
    fn bitor(self, other: Features) -> Features {
        Features(self.0 | other.0)
    }
}
