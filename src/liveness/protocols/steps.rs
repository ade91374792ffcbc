//! Sampled steps of a watched run, and what components and helpers do on them.

use super::vocabulary::{Number, Vocabulary};
use crate::base::{Ticks, spend};
use crate::kernel::Map;
use crate::model::first_order::{Batch, DomainId, Mask};
use itertools::Itertools;
use std::cell::{OnceCell, RefCell};

const MASK_COST: Ticks = 8;

/// An atom by its number, or its negation.
#[derive(Clone, Copy)]
pub(super) struct Literal {
    pub atom: usize,
    pub holds: bool,
}

#[derive(Clone)]
pub(super) enum Component {
    /// By its group in the vocabulary, and its place there.
    Number(usize, usize),
    /// 1 where the literal holds.
    Flag(Literal),
    /// How many elements satisfy all the literals. Where they cannot be counted, 1 if some does.
    Count(DomainId, Vec<Literal>),
    /// 1 while no element does.
    Absence(DomainId, Vec<Literal>),
    /// -1 unless the literal holds.
    Within(Literal, Box<Component>),
}

/// The helpful values of a justice condition.
#[derive(Clone)]
pub(super) struct Helper {
    pub justice: usize,
    /// Whether they are among those whose condition the state does not meet.
    pub is_unmet: bool,
    /// Each is about the value at that position, if it is about an element.
    pub literals: Vec<(Literal, usize)>,
}

/// Before a step, and after it.
pub(super) type Both<T> = [T; 2];

/// Steps of one move, side by side.
pub(super) struct Steps {
    /// The number of the watch's step.
    pub number: usize,
    pub lanes: Mask,
    states: Both<Batch>,
    /// By atom and element.
    atoms: Vec<OnceCell<Vec<Both<Mask>>>>,
    /// For each domain of the vocabulary, where each element is counted.
    counted: Vec<OnceCell<Vec<Mask>>>,
    justice: Vec<OnceCell<Vec<Tuple>>>,
    /// By group and place.
    numbers: RefCell<Map<(usize, usize), Levels>>,
}

/// Where a component is at least each of some ascending values.
type Levels = Vec<Both<Mask>>;

/// One tuple of values of a justice condition.
pub(super) struct Tuple {
    /// Of each value, in its window.
    pub positions: Vec<usize>,
    pub exists: Mask,
    pub is_met: Mask,
    pub is_unmet: Both<Mask>,
}

impl Steps {
    pub fn new(number: usize, lanes: Mask, states: Both<Batch>, vocabulary: &Vocabulary) -> Steps {
        fn cells<T>(count: usize) -> Vec<OnceCell<T>> {
            (0..count).map(|_| OnceCell::new()).collect()
        }
        let (atoms, counted, justice) =
            (cells(vocabulary.atoms.len()), cells(vocabulary.elements.len()), cells(vocabulary.justice.len()));
        Steps { number, lanes, states, atoms, counted, justice, numbers: RefCell::default() }
    }

    fn slots(&self) -> Vec<i32> {
        vec![0; self.states[0].universe.signature.slots.len()]
    }

    pub fn class(&self, domain: DomainId) -> DomainId {
        self.states[0].universe.signature.class(domain)
    }

    fn elements(&self, domain: DomainId) -> std::ops::Range<i32> {
        self.states[0].universe.windows[domain].values()
    }

    /// At the element with this position, if it is about one.
    pub fn truth(&self, literal: Literal, position: usize, vocabulary: &Vocabulary) -> Both<Mask> {
        spend(MASK_COST);
        let column = self.atoms[literal.atom].get_or_init(|| {
            let (atom, mut slots) = (&vocabulary.atoms[literal.atom], self.slots());
            let at = |element| {
                atom.domain.iter().for_each(|domain| slots[vocabulary.elements[domain].slot] = element);
                self.states.each_ref().map(|states| states.holds(&atom.expr, &mut slots))
            };
            atom.domain.map_or(0..1, |domain| self.elements(domain)).map(at).collect()
        });
        column[position.min(column.len() - 1)].map(|mask| if literal.holds { mask } else { !mask })
    }

    pub fn counted(&self, domain: DomainId, vocabulary: &Vocabulary) -> &[Mask] {
        let (number, _, element) = vocabulary.elements.get_full(&domain).expect("a domain of indices");
        self.counted[number].get_or_init(|| {
            let mut slots = self.slots();
            let at = |value| {
                slots[element.slot] = value;
                self.states[0].having(domain, value) & self.states[0].holds(&element.is_counted, &mut slots)
            };
            self.elements(domain).map(at).collect()
        })
    }

    pub fn tuples(&self, justice: usize, vocabulary: &Vocabulary) -> &[Tuple] {
        self.justice[justice].get_or_init(|| {
            let (own, mut slots) = (&vocabulary.justice[justice], self.slots());
            let tuples = own.domains.iter().map(|&domain| 0..self.elements(domain).len()).multi_cartesian_product();
            let tuple = |positions: Vec<usize>| {
                let mut exists = Mask::ALL;
                for ((&slot, &domain), &position) in own.slots.iter().zip(&own.domains).zip(&positions) {
                    slots[slot] = self.elements(domain).start + position as i32;
                    exists = exists & self.states[0].having(domain, slots[slot]);
                }
                let is_met = self.states[0].holds_on_step(&self.states[1], &own.meets[self.number], &mut slots);
                Tuple {
                    positions,
                    exists,
                    is_met,
                    is_unmet: self.states.each_ref().map(|states| states.holds(&own.is_unmet.1, &mut slots)),
                }
            };
            tuples.map(tuple).collect()
        })
    }

    /// Where the component is at least 0, at least 1, and so on.
    fn levels(&self, component: &Component, vocabulary: &Vocabulary) -> Levels {
        match component {
            Component::Number(group, place) => {
                let levels = || self.levels_of(&vocabulary.numbers[*group][*place]);
                self.numbers.borrow_mut().entry((*group, *place)).or_insert_with(levels).clone()
            }
            Component::Flag(literal) => vec![self.truth(*literal, 0, vocabulary)],
            Component::Count(domain, literals) => {
                let mut levels = self.tally(*domain, literals, vocabulary);
                levels.truncate(if vocabulary.elements[domain].bounds.is_some() { usize::MAX } else { 1 });
                levels
            }
            Component::Absence(domain, literals) => {
                vec![self.tally(*domain, literals, vocabulary)[0].map(|some| !some)]
            }
            Component::Within(literal, inner) => {
                let [before, after] = self.truth(*literal, 0, vocabulary);
                let zero = (!matches!(**inner, Component::Number(..))).then_some([Mask::ALL; 2]);
                zero.into_iter()
                    .chain(self.levels(inner, vocabulary))
                    .map(|[old, new]| [old & before, new & after])
                    .collect()
            }
        }
    }

    /// Only for the values that it takes.
    fn levels_of(&self, number: &Number) -> Levels {
        let values = self.states.each_ref().map(|states| states.values(&number.expr));
        let at_least = |cases: &Vec<(i32, Mask)>, level| {
            cases.iter().filter(|(value, _)| *value >= level).fold(Mask::NONE, |all, case| all | case.1)
        };
        let mut levels = Vec::from_iter(values.iter().flatten().map(|(value, _)| *value).filter(|&value| value >= 0));
        levels.sort_unstable();
        levels.dedup();
        levels.into_iter().map(|level| values.each_ref().map(|cases| at_least(cases, level))).collect()
    }

    /// Where at least one element satisfies the literals, at least two, and so on.
    fn tally(&self, domain: DomainId, literals: &[Literal], vocabulary: &Vocabulary) -> Levels {
        let mut levels = Levels::new();
        for (position, &is_counted) in self.counted(domain, vocabulary).iter().enumerate() {
            let mut carry = self.all(literals.iter().map(|&literal| (literal, position)), [is_counted; 2], vocabulary);
            spend(MASK_COST * levels.len() as Ticks);
            for level in &mut levels {
                (*level, carry) = ([0, 1].map(|at| level[at] | carry[at]), [0, 1].map(|at| level[at] & carry[at]));
            }
            levels.push(carry);
        }
        levels
    }

    fn all(
        &self,
        literals: impl Iterator<Item = (Literal, usize)>,
        within: Both<Mask>,
        vocabulary: &Vocabulary,
    ) -> Both<Mask> {
        literals.fold(within, |[before, after], (literal, position)| {
            let [old, new] = self.truth(literal, position, vocabulary);
            [before & old, after & new]
        })
    }

    /// Where the component rises, and where it drops.
    pub fn changes(&self, component: &Component, vocabulary: &Vocabulary) -> (Mask, Mask) {
        let levels = self.levels(component, vocabulary).into_iter();
        levels.fold((Mask::NONE, Mask::NONE), |(rises, drops), [before, after]| {
            (rises | after & !before, drops | before & !after)
        })
    }

    /// Where some value is helpful; and where one is, but the step meets its condition or ends that.
    pub fn help(&self, helper: &Helper, vocabulary: &Vocabulary) -> (Mask, Mask) {
        self.tuples(helper.justice, vocabulary).iter().fold((Mask::NONE, Mask::NONE), |(helped, lost), tuple| {
            let literals = helper
                .literals
                .iter()
                .map(|&(literal, value)| (literal, tuple.positions.get(value).copied().unwrap_or(0)));
            let within =
                if helper.is_unmet { tuple.is_unmet.map(|unmet| unmet & tuple.exists) } else { [tuple.exists; 2] };
            let [before, after] = self.all(literals, within, vocabulary);
            (helped | before, lost | before & (tuple.is_met | !after))
        })
    }

    pub fn are_helped(&self, helpers: &[Helper], vocabulary: &Vocabulary) -> bool {
        helpers.iter().fold(self.lanes, |left, helper| left & !self.help(helper, vocabulary).0).is_empty()
    }

    /// Whether the steps are as a ranking demands.
    pub fn obey(&self, components: &[Component], helpers: &[Helper], vocabulary: &Vocabulary) -> bool {
        let mut level = self.lanes;
        for component in components {
            let (rises, drops) = self.changes(component, vocabulary);
            if !(level & rises).is_empty() {
                return false;
            }
            level = level & !drops;
        }
        let help = helpers.iter().map(|helper| self.help(helper, vocabulary));
        let (helped, lost) = help.fold((Mask::NONE, Mask::NONE), |all, own| (all.0 | own.0, all.1 | own.1));
        (level & (lost | !helped)).is_empty()
    }
}
