//! Numerals, and their values: exact rationals of any size, kept in two machine words while they fit.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};
use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Div, Mul, Neg, Sub};

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Num(Repr);

/// Always in lowest terms and `Small` whenever possible, so derived equality is right.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    Small(i64, i64),
    Big(Box<BigRational>),
}

impl Num {
    pub const ZERO: Num = Num(Repr::Small(0, 1));
    pub const ONE: Num = Num(Repr::Small(1, 1));

    /// Reads `12`, `-12`, `1.25` or `1.`.
    pub fn parse(text: &str) -> Option<Num> {
        if let Ok(small) = text.parse::<i64>() {
            return Some(small.into());
        }
        let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
        let digits = whole.strip_prefix('-').unwrap_or(whole);
        if digits.is_empty() || !digits.bytes().chain(fraction.bytes()).all(|b| b.is_ascii_digit()) {
            return None;
        }
        let numerator: BigInt = format!("{whole}{fraction}").parse().ok()?;
        let denominator = BigInt::from(10).pow(u32::try_from(fraction.len()).ok()?);
        Some(Num::from_big(BigRational::new(numerator, denominator)))
    }

    pub fn power_of_two(exponent: u32) -> Num {
        if exponent < 63 { (1 << exponent).into() } else { Num::from_integer(BigInt::from(1) << exponent) }
    }

    pub fn from_integer(integer: BigInt) -> Num {
        Num::from_big(integer.into())
    }

    /// Rounds toward zero.
    pub fn to_integer(&self) -> BigInt {
        self.big().to_integer()
    }

    /// Of a natural number, padded with zeros.
    pub fn digits(&self, radix: u32, count: u32) -> String {
        let digits = self.to_integer().to_str_radix(radix);
        "0".repeat(count as usize - digits.len()) + &digits
    }

    fn from_big(big: BigRational) -> Num {
        match (big.numer().to_i64(), big.denom().to_i64()) {
            (Some(n), Some(d)) => Num(Repr::Small(n, d)),
            _ => Num(Repr::Big(Box::new(big))),
        }
    }

    #[inline]
    fn fraction(n: i128, d: i128) -> Num {
        match (i64::try_from(n), i64::try_from(d)) {
            (Ok(n), Ok(1)) => Num(Repr::Small(n, 1)),
            (Ok(n), Ok(d)) if n != i64::MIN && d != i64::MIN => {
                let divisor = n.gcd(&d) * d.signum();
                Num(Repr::Small(n / divisor, d / divisor))
            }
            _ => Num::from_big(BigRational::new(n.into(), d.into())),
        }
    }

    fn big(&self) -> BigRational {
        match &self.0 {
            Repr::Small(n, d) => BigRational::new_raw((*n).into(), (*d).into()),
            Repr::Big(big) => (**big).clone(),
        }
    }

    pub fn signum(&self) -> i64 {
        match &self.0 {
            Repr::Small(n, _) => n.signum(),
            Repr::Big(big) if big.is_negative() => -1,
            Repr::Big(_) => 1,
        }
    }

    pub fn is_zero(&self) -> bool {
        matches!(self.0, Repr::Small(0, _))
    }

    pub fn is_one(&self) -> bool {
        matches!(self.0, Repr::Small(1, 1))
    }

    pub fn is_positive(&self) -> bool {
        self.signum() > 0
    }

    pub fn is_negative(&self) -> bool {
        self.signum() < 0
    }

    pub fn is_integer(&self) -> bool {
        match &self.0 {
            Repr::Small(_, d) => *d == 1,
            Repr::Big(big) => big.is_integer(),
        }
    }

    /// Whether numerator and denominator both fit a machine word.
    pub fn is_small(&self) -> bool {
        matches!(self.0, Repr::Small(..))
    }

    pub fn to_i64(&self) -> Option<i64> {
        match self.0 {
            Repr::Small(n, 1) => Some(n),
            _ => None,
        }
    }

    pub fn abs(&self) -> Num {
        if self.is_negative() { -self } else { self.clone() }
    }

    pub fn numerator(&self) -> Num {
        self * &self.denominator()
    }

    pub fn denominator(&self) -> Num {
        match &self.0 {
            Repr::Small(_, d) => (*d).into(),
            Repr::Big(big) => Num::from_big(big.denom().clone().into()),
        }
    }

    pub fn floor(&self) -> Num {
        match &self.0 {
            Repr::Small(n, d) => n.div_euclid(*d).into(),
            Repr::Big(big) => Num::from_big(big.floor()),
        }
    }

    pub fn ceil(&self) -> Num {
        -(-self).floor()
    }

    /// SMT-LIB's `div`, which leaves a remainder that is never negative.
    pub fn div_euclid(&self, divisor: &Num) -> Num {
        let exact = self / divisor;
        if divisor.is_positive() { exact.floor() } else { exact.ceil() }
    }

    /// SMT-LIB's `mod`.
    pub fn rem_euclid(&self, divisor: &Num) -> Num {
        self - &(divisor * &self.div_euclid(divisor))
    }

    /// The largest rational of which both are whole multiples.
    pub fn gcd(&self, other: &Num) -> Num {
        match (&self.0, &other.0) {
            (Repr::Small(a, 1), Repr::Small(b, 1)) => Num::fraction(a.unsigned_abs().gcd(&b.unsigned_abs()).into(), 1),
            _ => {
                let (a, b) = (self.big(), other.big());
                Num::from_big(BigRational::new(a.numer().gcd(b.numer()), a.denom().lcm(b.denom())))
            }
        }
    }

    pub fn lcm(&self, other: &Num) -> Num {
        (self * other).abs() / self.gcd(other)
    }
}

impl From<i64> for Num {
    fn from(n: i64) -> Num {
        Num(Repr::Small(n, 1))
    }
}

impl Default for Num {
    fn default() -> Num {
        Num::ZERO
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident, |$a:ident, $b:ident, $c:ident, $d:ident| $small:expr) => {
        impl $trait for &Num {
            type Output = Num;
            #[inline]
            fn $method(self, other: &Num) -> Num {
                if let (Repr::Small(a, b), Repr::Small(c, d)) = (&self.0, &other.0) {
                    let [$a, $b, $c, $d] = [*a, *b, *c, *d].map(i128::from);
                    let (numerator, denominator) = $small;
                    return Num::fraction(numerator, denominator);
                }
                Num::from_big(self.big().$method(other.big()))
            }
        }
        impl $trait<&Num> for Num {
            type Output = Num;
            #[inline]
            fn $method(self, other: &Num) -> Num {
                (&self).$method(other)
            }
        }
        impl $trait for Num {
            type Output = Num;
            #[inline]
            fn $method(self, other: Num) -> Num {
                (&self).$method(&other)
            }
        }
    };
}

operator!(Add, add, |a, b, c, d| (a * d + c * b, b * d));
operator!(Sub, sub, |a, b, c, d| (a * d - c * b, b * d));
operator!(Mul, mul, |a, b, c, d| (a * c, b * d));
operator!(Div, div, |a, b, c, d| {
    assert!(c != 0, "division by zero");
    (a * d, b * c)
});

impl Neg for &Num {
    type Output = Num;
    fn neg(self) -> Num {
        match &self.0 {
            Repr::Small(n, d) if *n != i64::MIN => Num(Repr::Small(-n, *d)),
            _ => Num::from_big(-self.big()),
        }
    }
}

impl Neg for Num {
    type Output = Num;
    fn neg(self) -> Num {
        -&self
    }
}

impl Ord for Num {
    fn cmp(&self, other: &Num) -> Ordering {
        match (&self.0, &other.0) {
            (Repr::Small(a, b), Repr::Small(c, d)) => {
                (i128::from(*a) * i128::from(*d)).cmp(&(i128::from(*c) * i128::from(*b)))
            }
            _ => self.big().cmp(&other.big()),
        }
    }
}

impl PartialOrd for Num {
    fn partial_cmp(&self, other: &Num) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Prints `-3` or `1/2`; terms have their own SMT-LIB printer.
impl fmt::Display for Num {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &self.0 {
            Repr::Small(n, 1) => write!(f, "{n}"),
            Repr::Small(n, d) => write!(f, "{n}/{d}"),
            Repr::Big(big) => write!(f, "{big}"),
        }
    }
}

impl fmt::Debug for Num {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// The script with cvc5's own numerals, such as `-1/2` for `(/ (- 1) 2)`. From version 1.2 it takes only those
/// for values, and before that it cannot read them.
pub fn with_cvc5_numerals(script: &str) -> String {
    let is_natural = |word: &str| word.bytes().all(|byte| byte.is_ascii_digit());
    let mut out = String::with_capacity(script.len());
    for piece in script.split_inclusive(')') {
        out.push_str(piece);
        // What has just been closed, if it has no bracket inside.
        let Some(open) = out.strip_suffix(')') else { continue };
        let Some(start) = open.rfind(['(', ')']) else { continue };
        let literal = match Vec::from_iter(open[start..].splitn(4, ' '))[..] {
            ["(-", size] if is_natural(size) => format!("-{size}"),
            ["(/", above, below] if is_natural(above.trim_start_matches('-')) && is_natural(below) => {
                format!("{above}/{below}")
            }
            _ => continue,
        };
        out.replace_range(start.., &literal);
    }
    out
}
