//! The table of operators. Each means what SMT-LIB says, since it reaches the solver by its name.

use super::{Constructor, Fold, Lambda, MOST_BITS, Sort, Spelling};
use std::borrow::Cow;
use std::ops::RangeInclusive;

/// What may stand in one place of a signature.
#[derive(Clone, Copy)]
enum Place {
    Is(Sort),
    /// One sort for all the places that are marked so.
    Any,
    /// The same, but `Int` or `Real`.
    Number,
    /// The same, but a bit-vector.
    Vector,
    /// The same, but an array. It is the first argument.
    Array,
    /// That array's sort of indices.
    Index,
    Element,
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
const VECTOR: Place = Place::Vector;
const ARRAY: Place = Place::Array;
const MANY: usize = usize::MAX;

macro_rules! operators {
    ($($op:ident $name:literal $count:expr, $args:expr => $result:expr;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Op {
            $($op,)*
            // The signatures of the rest depend on their data: see `Op::computed_instance`.
            Concat,
            /// From the first bit down to the second.
            Extract(u32, u32),
            ZeroExtend(u32),
            SignExtend(u32),
            Repeat(u32),
            RotateLeft(u32),
            RotateRight(u32),
            /// From an integer to a bit-vector of this width.
            ToBits(u32),
            /// The array of this sort that has one value everywhere.
            Constant(Sort),
            Construct(Constructor),
            Test(Constructor),
            /// The selector at this position. On another constructor its value is unspecified.
            Field(Constructor, usize),
            Fold(Fold),
            Lambda(Lambda),
            /// Of the numbers in an array: all of them if its indices are finitely many, and else those from one integer up to another.
            Sum,
            /// An array and indices, printed as the application of a function. No problem or witness has it.
            Applied,
        }

        impl Op {
            /// Those that a plain symbol names.
            pub const ALL: &[Op] = &[$(Op::$op,)* Op::Concat];

            fn signature(self) -> Option<&'static Signature> {
                match self {
                    $(Op::$op => Some(const { &Signature { name: $name, count: $count, args: &$args, result: $result } }),)*
                    _ => None,
                }
            }
        }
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
    Select   "select"   2..=2,    [ARRAY, Place::Index] => Place::Element;
    Store    "store"    3..=3,    [ARRAY, Place::Index, Place::Element] => ARRAY;
    BvNot    "bvnot"    1..=1,    [VECTOR] => VECTOR;
    BvNeg    "bvneg"    1..=1,    [VECTOR] => VECTOR;
    BvAnd    "bvand"    1..=MANY, [VECTOR] => VECTOR;
    BvOr     "bvor"     1..=MANY, [VECTOR] => VECTOR;
    BvXor    "bvxor"    1..=MANY, [VECTOR] => VECTOR;
    BvAdd    "bvadd"    1..=MANY, [VECTOR] => VECTOR;
    BvMul    "bvmul"    1..=MANY, [VECTOR] => VECTOR;
    BvNand   "bvnand"   2..=2,    [VECTOR] => VECTOR;
    BvNor    "bvnor"    2..=2,    [VECTOR] => VECTOR;
    BvXnor   "bvxnor"   2..=2,    [VECTOR] => VECTOR;
    BvSub    "bvsub"    2..=2,    [VECTOR] => VECTOR;
    BvUdiv   "bvudiv"   2..=2,    [VECTOR] => VECTOR;
    BvUrem   "bvurem"   2..=2,    [VECTOR] => VECTOR;
    BvSdiv   "bvsdiv"   2..=2,    [VECTOR] => VECTOR;
    BvSrem   "bvsrem"   2..=2,    [VECTOR] => VECTOR;
    BvSmod   "bvsmod"   2..=2,    [VECTOR] => VECTOR;
    BvShl    "bvshl"    2..=2,    [VECTOR] => VECTOR;
    BvLshr   "bvlshr"   2..=2,    [VECTOR] => VECTOR;
    BvAshr   "bvashr"   2..=2,    [VECTOR] => VECTOR;
    BvComp   "bvcomp"   2..=2,    [VECTOR] => Place::Is(Sort::BitVec(1));
    BvUlt    "bvult"    2..=2,    [VECTOR] => BOOL;
    BvUle    "bvule"    2..=2,    [VECTOR] => BOOL;
    BvUgt    "bvugt"    2..=2,    [VECTOR] => BOOL;
    BvUge    "bvuge"    2..=2,    [VECTOR] => BOOL;
    BvSlt    "bvslt"    2..=2,    [VECTOR] => BOOL;
    BvSle    "bvsle"    2..=2,    [VECTOR] => BOOL;
    BvSgt    "bvsgt"    2..=2,    [VECTOR] => BOOL;
    BvSge    "bvsge"    2..=2,    [VECTOR] => BOOL;
    ToNat    "bv2nat"   1..=1,    [VECTOR] => INT;
}

/// Why an operator does not apply.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Misuse {
    /// How many arguments it takes; the end is `usize::MAX` if there is no most.
    Count(RangeInclusive<usize>),
    /// An argument's position, and the sort that it should fit.
    Sort(usize, Sort),
    /// An argument's position, and the kind of sort that it should have.
    Kind(usize, &'static str),
    /// The result would have no bits or too many, or an index lies outside the argument.
    Width,
    /// The position of an argument that would put a call inside something other than a formula.
    Call(usize),
}

impl Op {
    pub fn named(name: &str) -> Option<Op> {
        let tabled = Op::ALL.iter().copied().find(|op| op.signature().is_some_and(|row| row.name == name));
        tabled.or((name == "concat").then_some(Op::Concat))
    }

    /// What stands at the head of its applications.
    pub fn text(self, spelling: Spelling) -> Cow<'static, str> {
        Cow::Owned(match self {
            Op::Concat => "concat".into(),
            Op::Extract(high, low) => format!("(_ extract {high} {low})"),
            Op::ZeroExtend(bits) => format!("(_ zero_extend {bits})"),
            Op::SignExtend(bits) => format!("(_ sign_extend {bits})"),
            Op::Repeat(times) => format!("(_ repeat {times})"),
            Op::RotateLeft(bits) => format!("(_ rotate_left {bits})"),
            Op::RotateRight(bits) => format!("(_ rotate_right {bits})"),
            Op::ToBits(width) => format!("(_ int2bv {width})"),
            Op::Constant(sort) => format!("(as const {})", sort.text(spelling)),
            Op::Construct(made) if spelling == Spelling::User && made.is_qualified() => {
                format!("(as {} {})", made.name(spelling), made.sort())
            }
            Op::Construct(constructor) => constructor.name(spelling),
            Op::Test(constructor) => format!("(_ is {})", constructor.name(spelling)),
            Op::Field(constructor, field) => constructor.selector_name(field, spelling),
            Op::Fold(fold) if spelling == Spelling::Solver => format!("f{}", fold.serial()),
            Op::Fold(fold) => crate::syntax::quote_symbol(&fold.name).into_owned(),
            Op::Lambda(_) => "lambda".into(),
            Op::Sum => "sum".into(),
            Op::Applied => String::new(),
            tabled => return tabled.signature().expect("a row of the table").name.into(),
        })
    }

    /// Whether a formula made with it from formulas can be read as a game. Only then may those call predicates.
    pub fn is_connective(self) -> bool {
        matches!(self, Op::Not | Op::And | Op::Or | Op::Xor | Op::Implies | Op::Equal | Op::Distinct | Op::Ite)
    }

    /// For arguments of these sorts: the sort that each is taken at, and the sort of the result.
    pub fn instance(self, given: &[Sort]) -> Result<(Vec<Sort>, Sort), Misuse> {
        let (wanted, result) = match self.signature() {
            Some(signature) => signature.instance(given)?,
            None => self.computed_instance(given)?,
        };
        if wanted.len() != given.len() {
            return Err(Misuse::Count(wanted.len()..=wanted.len()));
        }
        match (0..given.len()).find(|&index| !given[index].fits(wanted[index])) {
            Some(index) => Err(Misuse::Sort(index, wanted[index])),
            None => Ok((wanted, result)),
        }
    }

    fn computed_instance(self, given: &[Sort]) -> Result<(Vec<Sort>, Sort), Misuse> {
        let width = |index: usize| match given.get(index) {
            Some(sort) => sort.width().map(u64::from).ok_or(Misuse::Kind(index, "a bit-vector")),
            None => Err(Misuse::Count(1..=1)),
        };
        let bits = |width: u64| match u32::try_from(width) {
            Ok(width @ 1..=MOST_BITS) => Ok(Sort::BitVec(width)),
            _ => Err(Misuse::Width),
        };
        let unary = |width: u64| Ok((given[..1].to_vec(), bits(width)?));
        match self {
            Op::Concat if given.len() < 2 => Err(Misuse::Count(2..=MANY)),
            Op::Concat => Ok((given.to_vec(), bits((0..given.len()).map(width).sum::<Result<_, _>>()?)?)),
            Op::Extract(high, low) if u64::from(high) >= width(0)? || low > high => Err(Misuse::Width),
            Op::Extract(high, low) => unary(u64::from(high - low) + 1),
            Op::ZeroExtend(more) | Op::SignExtend(more) => unary(width(0)? + u64::from(more)),
            Op::Repeat(times) => unary(width(0)? * u64::from(times)),
            Op::RotateLeft(_) | Op::RotateRight(_) => unary(width(0)?),
            Op::ToBits(width) => Ok((vec![Sort::Int], bits(width.into())?)),
            Op::Constant(sort) => Ok((vec![sort.as_array().expect("the sort of an array").element], sort)),
            Op::Construct(constructor) => Ok((constructor.field_sorts(), constructor.sort())),
            Op::Test(constructor) => Ok((vec![constructor.sort()], Sort::Bool)),
            Op::Field(constructor, field) => Ok((vec![constructor.sort()], constructor.field_sorts()[field])),
            Op::Fold(fold) => Ok((fold.params.iter().map(|param| param.sort()).collect(), fold.result)),
            Op::Lambda(closure) => Ok((closure.captured.iter().map(|var| var.sort()).collect(), closure.sort())),
            Op::Sum => match given[0].as_array().filter(|array| array.element.is_numeric()) {
                Some(array) if array.index.is_finite() => Ok((vec![given[0]], array.element)),
                Some(array) if array.index == Sort::Int => Ok((vec![given[0], Sort::Int, Sort::Int], array.element)),
                _ => Err(Misuse::Kind(0, "numbers at finitely many indices")),
            },
            Op::Applied => {
                let element = |array: Sort, _| array.as_array().expect("an index for each array").element;
                Ok((given.to_vec(), given[1..].iter().fold(given[0], element)))
            }
            tabled => unreachable!("{tabled:?} is a row of the table"),
        }
    }
}

impl Signature {
    fn instance(&self, given: &[Sort]) -> Result<(Vec<Sort>, Sort), Misuse> {
        if !self.count.contains(&given.len()) {
            return Err(Misuse::Count(self.count.clone()));
        }
        let place = |index: usize| self.args[index.min(self.args.len() - 1)];
        let mut common = None;
        for (index, &sort) in given.iter().enumerate() {
            match place(index) {
                Place::Is(_) | Place::Index | Place::Element => {}
                Place::Number if !sort.is_numeric() => return Err(Misuse::Sort(index, Sort::Real)),
                Place::Vector if sort.width().is_none() => return Err(Misuse::Kind(index, "a bit-vector")),
                Place::Array if sort.as_array().is_none() => return Err(Misuse::Kind(index, "an array")),
                // An `Int` gives way to a later `Real`.
                _ if common.is_none_or(|so_far: Sort| so_far.fits(sort)) => common = Some(sort),
                _ => {}
            }
        }
        let array = || common.and_then(Sort::as_array).expect("the first argument");
        let resolve = |place| match place {
            Place::Is(sort) => sort,
            Place::Any | Place::Number | Place::Vector | Place::Array => common.expect("an argument in such a place"),
            Place::Index => array().index,
            Place::Element => array().element,
        };
        Ok(((0..given.len()).map(|index| resolve(place(index))).collect(), resolve(self.result)))
    }
}
