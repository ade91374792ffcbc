//! Where the directions of a template come from.

use crate::logic::{Kind, Linear, Num, Relation, Term};

/// The directions in which a literal bounds its variables: two for an equality.
pub fn of_literal(literal: &Term) -> Vec<Linear> {
    let Kind::Atom(relation, sum) = literal.kind() else { return Vec::new() };
    let direction = sum.with_constant(Num::ZERO);
    if *relation == Relation::Eq { vec![-&direction, direction] } else { vec![direction] }
}

/// The sum and the difference of each number and each earlier one. With their negations and the
/// intervals these are the directions of Miné, "The Octagon Abstract Domain" (2006).
pub fn octagon(numbers: &[Linear]) -> impl Iterator<Item = [Linear; 2]> {
    numbers.iter().enumerate().flat_map(|(index, a)| numbers[..index].iter().map(move |b| [a + b, a - b]))
}

/// Sums with weights of one and minus one, up to their sign: all of each length, while there are
/// at most `most` in all.
pub fn octahedron(numbers: &[Linear], most: usize) -> Vec<Linear> {
    let mut longest = Vec::from_iter(numbers.iter().cloned().zip(0..));
    let mut found = Vec::new();
    while !longest.is_empty() && found.len() + longest.len() <= most {
        found.extend(longest.iter().map(|(sum, _)| sum.clone()));
        let extended = longest.iter().flat_map(|(sum, last)| {
            let later = numbers.iter().enumerate().skip(last + 1);
            later.flat_map(move |(at, number)| [(sum + number, at), (sum - number, at)])
        });
        longest = extended.take(most).collect();
    }
    found
}
