//! An exact simplex tableau over bounded columns, after Dutertre and de Moura,
//! "A Fast Linear-Arithmetic Solver for DPLL(T)" (2006).

use crate::base::spend_on_entries;
use crate::logic::Num;

/// After so many pivots, and two more for each row, the simplex turns to Bland's rule, which cannot cycle.
const PIVOTS_BEFORE_BLAND: usize = 20;

/// `real + epsilon * ε` for a positive ε smaller than any number: this is how bounds are strict.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Delta {
    pub real: Num,
    pub epsilon: Num,
}

impl Delta {
    fn plus_scaled(&self, other: &Delta, factor: &Num) -> Delta {
        let epsilon = match other.epsilon.is_zero() {
            true => self.epsilon.clone(),
            false => &self.epsilon + &(&other.epsilon * factor),
        };
        Delta { real: &self.real + &(&other.real * factor), epsilon }
    }

    /// `(target - self) / rate`.
    fn steps_to(&self, target: &Delta, rate: &Num) -> Delta {
        Delta { real: &(&target.real - &self.real) / rate, epsilon: &(&target.epsilon - &self.epsilon) / rate }
    }
}

impl From<Num> for Delta {
    fn from(real: Num) -> Delta {
        Delta { real, epsilon: Num::ZERO }
    }
}

/// Weights of columns, ordered by column.
pub type Sparse = Vec<(usize, Num)>;

#[derive(Clone, Default)]
struct Column {
    value: Delta,
    /// Lower, then upper.
    bounds: [Option<Delta>; 2],
    row: Option<usize>,
}

impl Column {
    fn can_move(&self, up: bool) -> bool {
        self.bounds[usize::from(up)].as_ref().is_none_or(|bound| *bound != self.value)
    }

    /// The bound that the value is beyond.
    fn broken(&self) -> Option<&Delta> {
        let [lower, upper] = &self.bounds;
        lower.as_ref().filter(|lower| self.value < **lower).or(upper.as_ref().filter(|upper| self.value > **upper))
    }
}

#[derive(Clone)]
struct Row {
    basic: usize,
    parts: Sparse,
}

#[derive(Clone, Default)]
pub struct Tableau {
    columns: Vec<Column>,
    rows: Vec<Row>,
    trail: Vec<(usize, bool, Option<Delta>)>,
    /// The length of the trail when two bounds of one column crossed.
    crossed_at: Option<usize>,
}

pub enum Optimum {
    /// The columns now hold a point where it is reached.
    At(Delta),
    /// A direction in which the objective falls for ever.
    Ray(Sparse),
}

/// `weight * (column - bound) >= 0`. The weight is a Farkas coefficient, negated for an upper bound.
pub struct WeightedBound {
    pub column: usize,
    pub bound: Delta,
    pub weight: Num,
}

/// Why no point is within all bounds.
enum Obstacle {
    /// The two bounds of this column.
    Crossed(usize),
    /// This row is out of bounds, and none of its columns can move to help.
    Row(usize),
}

fn weight(parts: &Sparse, column: usize) -> Option<&Num> {
    parts.binary_search_by_key(&column, |part| part.0).ok().map(|at| &parts[at].1)
}

/// `parts + factor * other`, without the column `skipped` of `parts`.
fn combine(parts: &Sparse, skipped: usize, other: &Sparse, factor: &Num) -> Sparse {
    spend_on_entries(parts.len() + other.len());
    let mut sum = Vec::with_capacity(parts.len() + other.len());
    let mut mine = parts.iter().filter(|part| part.0 != skipped).peekable();
    for (column, weight) in other {
        let mut weight = weight * factor;
        while let Some(next) = mine.next_if(|next| next.0 <= *column) {
            if next.0 == *column {
                weight = &weight + &next.1;
            } else {
                sum.push(next.clone());
            }
        }
        if !weight.is_zero() {
            sum.push((*column, weight));
        }
    }
    sum.extend(mine.cloned());
    sum
}

impl Tableau {
    /// An unbounded column.
    pub fn add_column(&mut self) -> usize {
        self.columns.push(Column::default());
        self.columns.len() - 1
    }

    /// An unbounded column that equals a sum of others.
    pub fn add_sum(&mut self, sum: &[(usize, Num)]) -> usize {
        let (parts, value, basic) = (self.in_nonbasic(sum), self.value_of(sum), self.columns.len());
        self.columns.push(Column { value, bounds: [None, None], row: Some(self.rows.len()) });
        self.rows.push(Row { basic, parts });
        basic
    }

    pub fn value(&self, column: usize) -> &Delta {
        &self.columns[column].value
    }

    fn value_of(&self, sum: &[(usize, Num)]) -> Delta {
        sum.iter().fold(Delta::default(), |total, (column, weight)| total.plus_scaled(self.value(*column), weight))
    }

    fn in_nonbasic(&self, sum: &[(usize, Num)]) -> Sparse {
        let mut parts: Sparse = sum.iter().filter(|(column, _)| self.columns[*column].row.is_none()).cloned().collect();
        parts.sort_by_key(|part| part.0);
        for (column, weight) in sum {
            if let Some(row) = self.columns[*column].row {
                parts = combine(&parts, usize::MAX, &self.rows[row].parts, weight);
            }
        }
        parts
    }

    pub fn bound(&mut self, column: usize, upper: bool, bound: Delta) {
        spend_on_entries(1);
        let is_beyond = |value: &Delta, bound: &Delta| if upper { value > bound } else { value < bound };
        let entry = &mut self.columns[column];
        if self.crossed_at.is_some() || entry.bounds[usize::from(upper)].as_ref().is_some_and(|b| !is_beyond(b, &bound))
        {
            return;
        }
        let crosses = entry.bounds[usize::from(!upper)].as_ref().is_some_and(|other| is_beyond(other, &bound));
        let must_move = entry.row.is_none() && is_beyond(&entry.value, &bound);
        self.trail.push((column, upper, entry.bounds[usize::from(upper)].replace(bound.clone())));
        if crosses {
            self.crossed_at = Some(self.trail.len());
        } else if must_move {
            let step = self.value(column).steps_to(&bound, &Num::ONE);
            self.shift(column, &step);
        }
    }

    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    /// Forgets the bounds set since the mark.
    pub fn undo(&mut self, mark: usize) {
        for (column, upper, old) in self.trail.drain(mark..).rev() {
            self.columns[column].bounds[usize::from(upper)] = old;
        }
        self.crossed_at = self.crossed_at.filter(|&at| at <= mark);
    }

    /// Moves to a point within all bounds, if there is one.
    pub fn is_feasible(&mut self) -> bool {
        self.obstacle().is_none()
    }

    /// Bounds that contradict each other, of which only those set since the mark are listed. `None` if feasible.
    pub fn conflict_since(&mut self, mark: usize) -> Option<Vec<WeightedBound>> {
        let weights = match self.obstacle()? {
            Obstacle::Crossed(column) => vec![(column, Num::ONE), (column, -Num::ONE)],
            Obstacle::Row(index) => {
                let Row { basic, parts } = &self.rows[index];
                let column = &self.columns[*basic];
                let sign =
                    if column.broken().is_some_and(|bound| column.value < *bound) { Num::ONE } else { -Num::ONE };
                parts
                    .iter()
                    .map(|(column, weight)| (*column, -(weight * &sign)))
                    .chain([(*basic, sign.clone())])
                    .collect()
            }
        };
        let recent = |(column, weight): (usize, Num)| {
            let upper = weight.is_negative();
            let bound = self.columns[column].bounds[usize::from(upper)].clone()?;
            let is_recent = self.trail[mark..].iter().any(|entry| (entry.0, entry.1) == (column, upper));
            is_recent.then_some(WeightedBound { column, bound, weight })
        };
        Some(weights.into_iter().filter_map(recent).collect())
    }

    fn obstacle(&mut self) -> Option<Obstacle> {
        if let Some(length) = self.crossed_at {
            return Some(Obstacle::Crossed(self.trail[length - 1].0));
        }
        for pivots in 0.. {
            spend_on_entries(self.rows.len());
            // Short rows and free columns keep the tableau sparse; Bland's rule ensures an end.
            let bland = pivots > PIVOTS_BEFORE_BLAND + 2 * self.rows.len();
            let broken = self.rows.iter().enumerate().filter(|(_, row)| self.columns[row.basic].broken().is_some());
            let Some((index, row)) = broken.min_by_key(|(_, row)| if bland { row.basic } else { row.parts.len() })
            else {
                break;
            };
            let basic = &self.columns[row.basic];
            let target = basic.broken().expect("a broken row");
            let up = basic.value < *target;
            let helps = |(column, weight): &&(usize, Num)| self.columns[*column].can_move(up == weight.is_positive());
            let tightness =
                |column: usize| if bland { 0 } else { self.columns[column].bounds.iter().flatten().count() };
            let Some((entering, weight)) = row.parts.iter().filter(helps).min_by_key(|part| tightness(part.0)) else {
                return Some(Obstacle::Row(index));
            };
            let (entering, step) = (*entering, basic.value.steps_to(target, weight));
            self.shift(entering, &step);
            self.pivot(index, entering);
        }
        None
    }

    /// The point must be feasible.
    pub fn minimise(&mut self, objective: &[(usize, Num)]) -> Optimum {
        let mut costs = self.in_nonbasic(objective);
        loop {
            let improves = |(column, cost): &&(usize, Num)| self.columns[*column].can_move(cost.is_negative());
            let Some((entering, cost)) = costs.iter().find(improves).cloned() else {
                return Optimum::At(self.value_of(objective));
            };
            let sign = Num::from(-cost.signum());
            let rates = self.rows.iter().filter_map(|row| Some((row.basic, weight(&row.parts, entering)? * &sign)));
            let moving: Sparse = std::iter::once((entering, sign.clone())).chain(rates).collect();
            let room = |(column, rate): &(usize, Num)| {
                let Column { value, bounds, .. } = &self.columns[*column];
                Some((value.steps_to(bounds[usize::from(rate.is_positive())].as_ref()?, rate), *column))
            };
            let Some((step, blocking)) = moving.iter().filter_map(room).min() else { return Optimum::Ray(moving) };
            self.shift(entering, &Delta::default().plus_scaled(&step, &sign));
            if let Some(row) = self.columns[blocking].row {
                self.pivot(row, entering);
                costs = combine(&costs, entering, &self.rows[row].parts, &cost);
            }
        }
    }

    fn shift(&mut self, nonbasic: usize, step: &Delta) {
        spend_on_entries(self.rows.len());
        self.columns[nonbasic].value = self.value(nonbasic).plus_scaled(step, &Num::ONE);
        for row in &self.rows {
            if let Some(weight) = weight(&row.parts, nonbasic) {
                let value = &mut self.columns[row.basic].value;
                *value = value.plus_scaled(step, weight);
            }
        }
    }

    fn pivot(&mut self, index: usize, entering: usize) {
        let Row { basic: leaving, parts } =
            std::mem::replace(&mut self.rows[index], Row { basic: entering, parts: vec![] });
        let inverse = &Num::ONE / weight(&parts, entering).expect("a column of the row");
        let others: Sparse = parts.into_iter().filter(|part| part.0 != entering).collect();
        let solved = combine(&vec![(leaving, inverse.clone())], usize::MAX, &others, &-inverse);
        for row in &mut self.rows {
            if let Some(factor) = weight(&row.parts, entering) {
                row.parts = combine(&row.parts, entering, &solved, factor);
            }
        }
        self.rows[index].parts = solved;
        self.columns[leaving].row = None;
        self.columns[entering].row = Some(index);
    }
}
