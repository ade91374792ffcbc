//! The table of operators. Each means what SMT-LIB says, since it reaches the solver by its name.

use super::Sort;
use std::ops::RangeInclusive;

/// What may stand in one place of a signature.
#[derive(Clone, Copy)]
enum Place {
    Is(Sort),
    /// One sort for all the places that are marked so.
    Any,
    /// The same, but `Int` or `Real`.
    Number,
}

struct Signature {
    name: &'static str,
    count: RangeInclusive<usize>,
    /// The last one repeats.
    args: &'static [Place],
    result: Place,
}

const BOOL: Place = Place::Is(Sort::Bool);
const INT: Place = Place::Is(Sort::Int);
const REAL: Place = Place::Is(Sort::Real);
const ANY: Place = Place::Any;
const NUMBER: Place = Place::Number;
const MANY: usize = usize::MAX;

macro_rules! operators {
    ($($op:ident $name:literal $count:expr, $args:expr => $result:expr;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Op { $($op),* }

        impl Op {
            pub const ALL: &[Op] = &[$(Op::$op),*];
        }

        const SIGNATURES: &[Signature] =
            &[$(Signature { name: $name, count: $count, args: &$args, result: $result }),*];
    };
}

operators! {
    Not      "not"      1..=1,    [BOOL] => BOOL;
    And      "and"      0..=MANY, [BOOL] => BOOL;
    Or       "or"       0..=MANY, [BOOL] => BOOL;
    Xor      "xor"      2..=MANY, [BOOL] => BOOL;
    Implies  "=>"       2..=MANY, [BOOL] => BOOL;
    Equal    "="        2..=MANY, [ANY] => BOOL;
    Distinct "distinct" 2..=1000, [ANY] => BOOL;
    Ite      "ite"      3..=3,    [BOOL, ANY] => ANY;
    Add      "+"        1..=MANY, [NUMBER] => NUMBER;
    Subtract "-"        1..=MANY, [NUMBER] => NUMBER;
    Multiply "*"        1..=MANY, [NUMBER] => NUMBER;
    Divide   "/"        2..=MANY, [REAL] => REAL;
    Div      "div"      2..=MANY, [INT] => INT;
    Mod      "mod"      2..=2,    [INT] => INT;
    Abs      "abs"      1..=1,    [NUMBER] => NUMBER;
    Less     "<"        2..=MANY, [NUMBER] => BOOL;
    AtMost   "<="       2..=MANY, [NUMBER] => BOOL;
    Greater  ">"        2..=MANY, [NUMBER] => BOOL;
    AtLeast  ">="       2..=MANY, [NUMBER] => BOOL;
    ToReal   "to_real"  1..=1,    [INT] => REAL;
    ToInt    "to_int"   1..=1,    [REAL] => INT;
    IsInt    "is_int"   1..=1,    [REAL] => BOOL;
}

/// Why an operator does not apply.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Misuse {
    /// How many arguments it takes; the end is `usize::MAX` if there is no most.
    Count(RangeInclusive<usize>),
    /// An argument's position, and the sort that it should fit.
    Sort(usize, Sort),
    /// The position of an argument that would put a call inside something other than a formula.
    Call(usize),
}

impl Op {
    pub fn named(name: &str) -> Option<Op> {
        Op::ALL.iter().copied().find(|op| op.name() == name)
    }

    pub fn name(self) -> &'static str {
        SIGNATURES[self as usize].name
    }

    /// For arguments of these sorts: the sort that each is taken at, and the sort of the result.
    pub(super) fn instance(self, given: &[Sort]) -> Result<(Vec<Sort>, Sort), Misuse> {
        let signature = &SIGNATURES[self as usize];
        if !signature.count.contains(&given.len()) {
            return Err(Misuse::Count(signature.count.clone()));
        }
        let place = |index: usize| signature.args[index.min(signature.args.len() - 1)];
        let mut common = None;
        for (index, &sort) in given.iter().enumerate() {
            match place(index) {
                Place::Is(_) => {}
                Place::Number if !sort.is_numeric() => return Err(Misuse::Sort(index, Sort::Real)),
                // An `Int` gives way to a later `Real`.
                Place::Any | Place::Number if common.is_none_or(|so_far: Sort| so_far.fits(sort)) => {
                    common = Some(sort);
                }
                Place::Any | Place::Number => {}
            }
        }
        let resolve = |place| match place {
            Place::Is(sort) => sort,
            Place::Any | Place::Number => common.expect("an argument in such a place"),
        };
        let wanted: Vec<Sort> = (0..given.len()).map(|index| resolve(place(index))).collect();
        match (0..given.len()).find(|&index| !given[index].fits(wanted[index])) {
            Some(index) => Err(Misuse::Sort(index, wanted[index])),
            None => Ok((wanted, resolve(signature.result))),
        }
    }
}
