//! Sequences in which a stretch that repeats is written once.

use crate::logic::{Num, Op, Sort, Substitution, Term};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Repeated<T> {
    Once(T),
    /// The body for each `turn` from zero to `count - 1`. Both are integers, or bit-vectors of one width.
    Stretch {
        turn: Term,
        count: Term,
        body: Vec<Repeated<T>>,
    },
}

impl<T> Repeated<T> {
    /// Each item replaced by any number of others.
    pub(super) fn flat_map<U>(&self, replace: &mut dyn FnMut(&T) -> Vec<U>) -> Vec<Repeated<U>> {
        match self {
            Repeated::Once(item) => replace(item).into_iter().map(Repeated::Once).collect(),
            Repeated::Stretch { turn, count, body } => {
                let body = body.iter().flat_map(|inner| inner.flat_map(replace)).collect();
                vec![Repeated::Stretch { turn: turn.clone(), count: count.clone(), body }]
            }
        }
    }

    /// As it is written, over the turns around it.
    pub fn first(&self) -> &T {
        match self {
            Repeated::Once(item) => item,
            Repeated::Stretch { body, .. } => body[0].first(),
        }
    }

    /// The items as they are written.
    pub fn written(&self) -> Vec<&T> {
        match self {
            Repeated::Once(item) => vec![item],
            Repeated::Stretch { body, .. } => body.iter().flat_map(Repeated::written).collect(),
        }
    }
}

/// What has terms to put a turn's number in.
pub trait Instance: Clone {
    fn at(&self, substitution: &mut Substitution) -> Self;
}

impl<T: Instance> Instance for Repeated<T> {
    fn at(&self, substitution: &mut Substitution) -> Self {
        match self {
            Repeated::Once(item) => Repeated::Once(item.at(substitution)),
            Repeated::Stretch { turn, count, body } => Repeated::Stretch {
                turn: turn.clone(),
                count: substitution.apply(count),
                body: body.iter().map(|inner| inner.at(substitution)).collect(),
            },
        }
    }
}

impl Instance for super::Inference {
    fn at(&self, substitution: &mut Substitution) -> Self {
        self.substituted(substitution)
    }
}

impl<T: Instance> Repeated<T> {
    /// The item of the first turn.
    pub fn opening(&self) -> T {
        match self {
            Repeated::Once(item) => item.clone(),
            Repeated::Stretch { turn, body, .. } => in_turn(&body[0].opening(), turn, numeral(&Num::ZERO, turn.sort())),
        }
    }

    /// The last item of the last turn.
    pub fn closing(&self) -> T {
        match self {
            Repeated::Once(item) => item.clone(),
            Repeated::Stretch { turn, count, body } => {
                in_turn(&body[body.len() - 1].closing(), turn, minus(count, &numeral(&Num::ONE, turn.sort())))
            }
        }
    }

    /// The same items from the last to the first.
    pub(super) fn reversed(&self) -> Repeated<T> {
        let Repeated::Stretch { turn, count, body } = self else { return self.clone() };
        let from_the_end = minus(&minus(count, &numeral(&Num::ONE, turn.sort())), turn);
        let body = body.iter().rev().map(|inner| in_turn(&inner.reversed(), turn, from_the_end.clone())).collect();
        Repeated::Stretch { turn: turn.clone(), count: count.clone(), body }
    }
}

/// The items one by one, or `None` if there are more than `most`.
pub(super) fn listed<T: Instance>(items: &[Repeated<T>], most: usize) -> Option<Vec<T>> {
    let mut list = Vec::new();
    for item in items {
        match item {
            Repeated::Once(item) => list.push(item.clone()),
            Repeated::Stretch { turn, count, body } => {
                let count = size_of(count)?.to_i64().filter(|&count| count as usize <= most)?;
                for number in 0..count {
                    let number = numeral(&number.into(), turn.sort());
                    let body = Vec::from_iter(body.iter().map(|inner| in_turn(inner, turn, number.clone())));
                    list.extend(listed(&body, most.checked_sub(list.len())?)?);
                }
            }
        }
    }
    (list.len() <= most).then_some(list)
}

pub(super) fn in_turn<T: Instance>(item: &T, turn: &Term, number: Term) -> T {
    item.at(&mut Substitution::from_iter([(turn.clone(), number)]))
}

/// A number, or a bit-vector's unsigned value.
pub fn size_of(value: &Term) -> Option<Num> {
    value.as_num().cloned().or_else(|| value.as_bits(false))
}

pub(super) fn numeral(value: &Num, sort: Sort) -> Term {
    sort.width().map_or_else(|| Term::num(value.clone()), |width| Term::bits(value, width))
}

pub(super) fn plus(left: &Term, right: &Term) -> Term {
    if left.sort().is_numeric() { left + right } else { Term::theory(Op::BvAdd, vec![left.clone(), right.clone()]) }
}

pub(super) fn minus(left: &Term, right: &Term) -> Term {
    if left.sort().is_numeric() { left - right } else { Term::theory(Op::BvSub, vec![left.clone(), right.clone()]) }
}

/// That the turn is one of the first `count`.
pub(super) fn is_among(turn: &Term, count: &Term) -> Term {
    match turn.sort().is_numeric() {
        true => Term::and([turn.at_least(&Term::int(0)), turn.below(count)]),
        false => Term::theory(Op::BvUlt, vec![turn.clone(), count.clone()]),
    }
}
