//! Terms compiled to a table, and evaluated over an array of words.

use super::word::{Values, Word};
use crate::logic::{Kind, Linear, Map, Num, Operator, Relation, Set, Sort, Term, Value, deep};

/// A term with fewer nodes is cheaper to evaluate again than to remember.
const LEAST_SHARED: usize = 8;
/// Evaluation makes room on the stack at every so many levels.
const LEVELS_PER_GUARD: usize = 32;

/// A position in [`Expressions`].
pub(super) type ExpressionId = u32;
/// The position of a variable's value in [`Memory`].
pub(super) type Slot = u32;

enum Expression {
    Constant(Word),
    Read(Slot),
    /// Whether the slot has this value.
    Holds(Slot, Word),
    Sum(Sum),
    Compare(Relation, Sum),
    Product(Vec<ExpressionId>),
    Equal(ExpressionId, ExpressionId),
    Not(ExpressionId),
    /// A conjunction or a disjunction, with the value of a part that decides it.
    Junction(Word, Vec<ExpressionId>),
    Ite(ExpressionId, ExpressionId, ExpressionId),
    /// The number is that of the operator with its sorts, in `signatures`.
    Apply(u32, Vec<ExpressionId>),
    /// It is evaluated once for each assignment or, if it reads only inputs, once for each of those.
    Shared {
        inner: ExpressionId,
        reads_only_inputs: bool,
    },
}

struct Sum {
    summands: Vec<ExpressionId>,
    weights: Vec<Num>,
    constant: Num,
    /// The weights and the constant, if all are small integers.
    small: Option<(Vec<i64>, i64)>,
}

#[derive(Default)]
pub(super) struct Expressions {
    table: Vec<Expression>,
    ids: Map<Term, ExpressionId>,
    signatures: Set<(Operator, Vec<Sort>)>,
    /// A variable's position is its slot. The inputs come first.
    pub variables: Set<Term>,
    pub inputs: usize,
}

/// The values of the variables, and those of shared terms with the moment at which they were computed.
#[derive(Default)]
pub(super) struct Memory {
    pub slots: Vec<Word>,
    pub values: Values,
    shared: Vec<(u64, Word)>,
    last_input: u64,
    last_assignment: u64,
}

impl Memory {
    pub fn load(&mut self, inputs: &[Word], slots: usize) {
        self.slots.resize(slots, Word::FALSE);
        self.slots[..inputs.len()].copy_from_slice(inputs);
        self.last_assignment += 1;
        self.last_input = self.last_assignment;
    }

    #[inline]
    pub fn assign(&mut self, slot: Slot, value: Word) {
        self.slots[slot as usize] = value;
        self.last_assignment += 1;
    }
}

impl Expressions {
    pub fn slot(&mut self, var: &Term) -> Slot {
        self.variables.insert_full(var.clone()).0 as Slot
    }

    pub fn compile(&mut self, term: &Term, values: &mut Values) -> ExpressionId {
        self.compile_at(term, 1, values)
    }

    fn compile_at(&mut self, term: &Term, depth: usize, values: &mut Values) -> ExpressionId {
        if let Some(&id) = self.ids.get(term) {
            self.share(id, term);
            return id;
        }
        let expression = deep(|| self.translate(term, depth + 1, values));
        let id = self.table.len() as ExpressionId;
        self.table.push(expression);
        self.ids.insert(term.clone(), id);
        if depth.is_multiple_of(LEVELS_PER_GUARD) {
            self.share(id, term);
        }
        id
    }

    fn share(&mut self, id: ExpressionId, term: &Term) {
        if term.size() < LEAST_SHARED || matches!(self.table[id as usize], Expression::Shared { .. }) {
            return;
        }
        let is_input = |var: &Term| self.variables.get_index_of(var).is_some_and(|slot| slot < self.inputs);
        let (inner, reads_only_inputs) = (self.table.len() as ExpressionId, term.free_vars().iter().all(is_input));
        let plain = std::mem::replace(&mut self.table[id as usize], Expression::Shared { inner, reads_only_inputs });
        self.table.push(plain);
    }

    fn translate(&mut self, term: &Term, depth: usize, values: &mut Values) -> Expression {
        if term.is_value() {
            return Expression::Constant(values.word_of(term));
        }
        if let Some((var, value)) = as_test_of_variable(term) {
            return Expression::Holds(self.slot(var), values.word_of(&value));
        }
        let mut parts = Vec::new();
        if !matches!(term.kind(), Kind::Bind(..) | Kind::Call(..)) {
            term.kind().for_each_child(|child| parts.push(self.compile_at(child, depth, values)));
        }
        match term.kind() {
            Kind::Var { .. } => Expression::Read(self.slot(term)),
            Kind::Sum(sum) => Expression::Sum(Sum::new(sum, parts)),
            Kind::Atom(relation, sum) => Expression::Compare(*relation, Sum::new(sum, parts)),
            Kind::Product(_) => Expression::Product(parts),
            Kind::Eq(..) => Expression::Equal(parts[0], parts[1]),
            Kind::Not(_) => Expression::Not(parts[0]),
            Kind::And(_) => Expression::Junction(Word::FALSE, parts),
            Kind::Or(_) => Expression::Junction(Word::TRUE, parts),
            Kind::Ite(..) => Expression::Ite(parts[0], parts[1], parts[2]),
            Kind::Apply(operator, args) => {
                let signature = (*operator, args.iter().map(Term::sort).collect());
                Expression::Apply(self.signatures.insert_full(signature).0 as u32, parts)
            }
            Kind::Bool(_) | Kind::Bits(..) | Kind::Bind(..) | Kind::Call(..) => Expression::Constant(Word::UNSPECIFIED),
        }
    }

    #[inline]
    pub fn evaluate(&self, id: ExpressionId, memory: &mut Memory) -> Word {
        match self.table[id as usize] {
            Expression::Constant(word) => word,
            Expression::Read(slot) => memory.slots[slot as usize],
            Expression::Holds(slot, word) => Word::of_bool(memory.slots[slot as usize] == word),
            _ => self.evaluate_compound(id, memory).unwrap_or(Word::UNSPECIFIED),
        }
    }

    fn specified(&self, id: ExpressionId, memory: &mut Memory) -> Option<Word> {
        Some(self.evaluate(id, memory)).filter(|&word| word != Word::UNSPECIFIED)
    }

    fn evaluate_compound(&self, id: ExpressionId, memory: &mut Memory) -> Option<Word> {
        Some(match &self.table[id as usize] {
            Expression::Constant(_) | Expression::Read(_) | Expression::Holds(..) => self.evaluate(id, memory),
            Expression::Sum(sum) => match self.small_sum(sum, memory).and_then(Word::of_integer) {
                Some(word) => word,
                None => {
                    let total = self.exact_sum(sum, memory)?;
                    memory.values.word(Value::Num(total))
                }
            },
            Expression::Compare(relation, sum) => Word::of_bool(match (self.small_sum(sum, memory), relation) {
                (Some(total), Relation::Eq) => total == 0,
                (Some(total), Relation::Ge) => total >= 0,
                (Some(total), Relation::Gt) => total > 0,
                (None, _) => relation.holds(&self.exact_sum(sum, memory)?),
            }),
            Expression::Product(factors) => {
                let product =
                    factors.iter().try_fold(Num::ONE, |all, &factor| Some(all * self.number(factor, memory)?))?;
                memory.values.word(Value::Num(product))
            }
            Expression::Equal(left, right) => {
                Word::of_bool(self.specified(*left, memory)? == self.specified(*right, memory)?)
            }
            Expression::Not(inner) => Word::of_bool(self.specified(*inner, memory)? == Word::FALSE),
            Expression::Junction(deciding, parts) => self.junction(*deciding, parts, memory),
            Expression::Ite(test, yes, no) => {
                let taken = if self.specified(*test, memory)? == Word::TRUE { yes } else { no };
                self.evaluate(*taken, memory)
            }
            Expression::Apply(signature, args) => self.application(*signature, args, memory),
            &Expression::Shared { inner, reads_only_inputs } => {
                let moment = if reads_only_inputs { memory.last_input } else { memory.last_assignment };
                if memory.shared.len() < self.table.len() {
                    memory.shared.resize(self.table.len(), (0, Word::FALSE));
                }
                if memory.shared[id as usize].0 != moment {
                    memory.shared[id as usize] = (moment, deep(|| self.evaluate(inner, memory)));
                }
                memory.shared[id as usize].1
            }
        })
    }

    pub fn number(&self, id: ExpressionId, memory: &mut Memory) -> Option<Num> {
        let word = self.evaluate(id, memory);
        memory.values.number(word)
    }

    /// `None` if some number on the way is not a small integer.
    fn small_sum(&self, sum: &Sum, memory: &mut Memory) -> Option<i64> {
        let (weights, constant) = sum.small.as_ref()?;
        sum.summands.iter().zip(weights).try_fold(*constant, |total, (&summand, weight)| {
            total.checked_add(self.evaluate(summand, memory).as_integer()?.checked_mul(*weight)?)
        })
    }

    fn exact_sum(&self, sum: &Sum, memory: &mut Memory) -> Option<Num> {
        let mut parts = sum.summands.iter().zip(&sum.weights);
        parts.try_fold(sum.constant.clone(), |total, (&summand, weight)| {
            Some(total + &self.number(summand, memory)? * weight)
        })
    }

    fn junction(&self, deciding: Word, parts: &[ExpressionId], memory: &mut Memory) -> Word {
        let mut result = Word::of_bool(deciding == Word::FALSE);
        for &part in parts {
            match self.evaluate(part, memory) {
                word if word == deciding => return deciding,
                Word::UNSPECIFIED => result = Word::UNSPECIFIED,
                _ => {}
            }
        }
        result
    }

    fn application(&self, signature: u32, args: &[ExpressionId], memory: &mut Memory) -> Word {
        let (operator, sorts) = &self.signatures[signature as usize];
        let (mut few, mut many) = ([Word::FALSE; 3], Vec::new());
        let words = if args.len() <= few.len() {
            &mut few[..args.len()]
        } else {
            many.resize(args.len(), Word::FALSE);
            &mut many[..]
        };
        words.iter_mut().zip(args).for_each(|(word, &arg)| *word = self.evaluate(arg, memory));
        let on_small_integers = || match (operator, words.first()?.as_integer()?, words.get(1)?.as_integer()?) {
            (Operator::Div, dividend, divisor) => Word::of_integer(dividend.checked_div_euclid(divisor)?),
            (Operator::Mod, dividend, divisor) => Word::of_integer(dividend.checked_rem_euclid(divisor)?),
            _ => None,
        };
        on_small_integers().unwrap_or_else(|| memory.values.apply(signature, *operator, sorts, words))
    }
}

impl Sum {
    fn new(sum: &Linear, summands: Vec<ExpressionId>) -> Sum {
        let weights = Vec::from_iter(sum.parts().iter().map(|(_, weight)| weight.clone()));
        let small = weights.iter().map(Num::to_i64).collect::<Option<_>>().zip(sum.constant.to_i64());
        Sum { summands, weights, constant: sum.constant.clone(), small }
    }
}

/// The commonest kind of guard: that a variable has some value.
fn as_test_of_variable(formula: &Term) -> Option<(&Term, Term)> {
    match formula.kind() {
        Kind::Not(flag) if flag.is_var() => Some((flag, Term::bool(false))),
        Kind::Eq(var, value) if var.is_var() && value.is_value() => Some((var, value.clone())),
        Kind::Atom(Relation::Eq, sum) => match sum.parts() {
            [(var, _)] if var.is_var() => Some((var, sum.solved_for(var).into_term())),
            _ => None,
        },
        _ => None,
    }
}
