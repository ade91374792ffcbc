//! Values as machine words.

use crate::logic::{Num, Operator, Set, Sort, Term, Value};
use rustc_hash::FxHashMap;

/// Past this many remembered applications the memory of them starts afresh.
const MOST_APPLICATIONS: usize = 1 << 20;

/// A Boolean or a small integer, or else the position of a value in a [`Values`]. Equal values have equal words.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Word(pub(super) i64);

impl Word {
    pub(super) const FALSE: Word = Word(0);
    pub(super) const TRUE: Word = Word(2);
    /// Of a division by zero, or of a selector on the wrong constructor.
    pub(super) const UNSPECIFIED: Word = Word(-1);

    pub(super) fn of_bool(value: bool) -> Word {
        if value { Word::TRUE } else { Word::FALSE }
    }

    pub(super) fn of_integer(value: i64) -> Option<Word> {
        value.checked_mul(2).map(Word)
    }

    pub fn as_integer(self) -> Option<i64> {
        (self.0 & 1 == 0).then_some(self.0 >> 1)
    }
}

/// The values that fit no word, and what operators have made of them.
#[derive(Default)]
pub struct Values {
    large: Set<Value>,
    applications: FxHashMap<(u32, [Word; 3]), Word>,
}

impl Values {
    pub fn word(&mut self, value: Value) -> Word {
        let small = match &value {
            Value::Bool(truth) => Some(Word::of_bool(*truth)),
            Value::Num(number) => number.to_i64().and_then(Word::of_integer),
            Value::Theory(_) => None,
        };
        small.unwrap_or_else(|| Word(self.large.insert_full(value).0 as i64 * 2 + 1))
    }

    pub fn word_of(&mut self, term: &Term) -> Word {
        term.as_value().map_or(Word::UNSPECIFIED, |value| self.word(value))
    }

    pub fn value(&self, word: Word, sort: Sort) -> Value {
        match word.as_integer() {
            Some(truth) if sort == Sort::Bool => Value::Bool(truth != 0),
            Some(integer) => Value::Num(integer.into()),
            None => self.large[(word.0 >> 1) as usize].clone(),
        }
    }

    pub(super) fn number(&self, word: Word) -> Option<Num> {
        (word != Word::UNSPECIFIED).then(|| self.value(word, Sort::Real).as_num().cloned())?
    }

    /// `site` names the operator together with the sorts, for applications of up to three arguments.
    pub(super) fn apply(&mut self, site: u32, operator: Operator, sorts: &[Sort], args: &[Word]) -> Word {
        if args.contains(&Word::UNSPECIFIED) {
            return Word::UNSPECIFIED;
        }
        let key =
            (args.len() <= 3).then(|| (site, std::array::from_fn(|at| args.get(at).copied().unwrap_or_default())));
        if let Some(&known) = key.and_then(|key| self.applications.get(&key)) {
            return known;
        }
        let terms = Vec::from_iter(args.iter().zip(sorts).map(|(&arg, &sort)| self.value(arg, sort).to_term()));
        let result = self.word_of(&Term::apply(operator, &terms));
        if self.applications.len() >= MOST_APPLICATIONS {
            self.applications.clear();
        }
        self.applications.extend(key.map(|key| (key, result)));
        result
    }
}
