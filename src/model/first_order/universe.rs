//! Bounds on the domains, and where each cell then lies in a state.
//!
//! A state says how many elements each declared sort has, up to its bound. So one universe holds all smaller ones.

use super::signature::{Domain, DomainId, Role, Signature};
use super::unsupported;
use crate::base::Halt;
use crate::kernel::{Map, Set};
use std::ops::Range;
use std::sync::Arc;

const MOST_CELLS: usize = 20_000;
/// A window reaches no landmark that is further from zero.
const FARTHEST_LANDMARK: i32 = 16;
/// The most constructors of a datatype.
const MOST_TAGS: usize = 100;

/// The sizes of the declared sorts, and then the cells of each symbol.
pub type State = Vec<i8>;

/// For each declared sort its most elements, and for each domain of numbers its largest, unless a landmark calls for more.
pub type Bounds = Map<DomainId, usize>;

/// The values of a domain.
#[derive(Clone, Copy)]
pub struct Window {
    pub least: i32,
    pub width: usize,
    /// For a declared sort, the cell that says how many of them exist.
    pub size_cell: Option<usize>,
}

impl Window {
    pub fn values(self) -> Range<i32> {
        self.least..self.least + self.width as i32
    }

    /// The position of a tuple with one more value, among all such. One outside the window counts as the nearest.
    pub fn extend(self, position: usize, value: i32) -> usize {
        position * self.width + value.saturating_sub(self.least).clamp(0, self.width as i32 - 1) as usize
    }
}

pub struct Table {
    pub indices: Vec<Window>,
    pub cells: Range<usize>,
}

pub struct Universe {
    pub signature: Arc<Signature>,
    pub bounds: Bounds,
    /// By domain.
    pub windows: Vec<Window>,
    /// By symbol.
    pub tables: Vec<Table>,
    /// How many cells there are, and how many of them come before those of the picks.
    pub cells: usize,
    pub lasting_cells: usize,
}

impl Signature {
    /// This bound for each declared sort, and about as many values for each domain of numbers.
    pub fn bounds(&self, bound: usize) -> Bounds {
        let entry = |id| match self.domain(id) {
            Domain::Elements(_) => Some((id, bound)),
            Domain::Numbers(numbers) if !numbers.are_ordered => Some((id, bound - 1)),
            Domain::Numbers(numbers) => Some((id, bound + usize::from(numbers.are_counted || !self.is_index(id)))),
            Domain::Truth | Domain::Tags(_) => None,
        };
        // Other domains hold only the values of terms, which no window limits.
        let of_symbols = self.symbols.iter().flat_map(|symbol| symbol.indices.iter().chain([&symbol.value]));
        let used = Set::from_iter(of_symbols.chain(&self.slots).map(|&id| self.class(id)));
        self.domain_ids().filter(|id| used.contains(id)).filter_map(entry).collect()
    }
}

impl Universe {
    pub fn new(signature: &Arc<Signature>, bounds: Bounds) -> Result<Universe, Halt> {
        let (mut windows, mut cells) = (Vec::new(), 0);
        for id in signature.domain_ids() {
            let beyond = bounds.get(&signature.class(id)).copied().unwrap_or(0);
            windows.push(window(signature.domain(id), beyond, cells)?);
            cells += usize::from(windows[id].size_cell.is_some());
        }
        let (mut tables, mut lasting_cells) = (Vec::new(), cells);
        for symbol in &signature.symbols {
            let indices = Vec::from_iter(symbol.indices.iter().map(|&domain| windows[domain]));
            let end =
                indices.iter().fold(1_usize, |count, index| count.saturating_mul(index.width)).saturating_add(cells);
            if end > MOST_CELLS {
                return Err(unsupported("so many cells"));
            }
            tables.push(Table { indices, cells: cells..end });
            cells = end;
            lasting_cells = if symbol.role == Role::Pick { lasting_cells } else { end };
        }
        Ok(Universe { signature: signature.clone(), bounds, windows, tables, cells, lasting_cells })
    }

    /// Those that exist in the state.
    pub fn elements(&self, domain: DomainId, state: &[i8]) -> Range<i32> {
        let window = self.windows[domain];
        window.size_cell.map_or(window.values(), |cell| 0..state[cell].into())
    }

    /// The domains of the declared sorts.
    pub fn sorts(&self) -> impl Iterator<Item = DomainId> {
        self.signature.domain_ids().filter(|&id| self.windows[id].size_cell.is_some())
    }

    pub fn position(&self, symbol: usize, indices: &[i32]) -> usize {
        let table = &self.tables[symbol];
        table.cells.start
            + table.indices.iter().zip(indices).fold(0, |position, (window, &index)| window.extend(position, index))
    }

    /// The positions of the symbol's cells at the elements that exist in the state.
    pub fn existing_cells(&self, symbol: usize, state: &[i8]) -> Vec<usize> {
        let mut positions = vec![0];
        for &domain in &self.signature.symbols[symbol].indices {
            let extended = |&position: &usize| {
                self.elements(domain, state).map(move |element| self.windows[domain].extend(position, element))
            };
            positions = positions.iter().flat_map(extended).collect();
        }
        positions.into_iter().map(|position| self.tables[symbol].cells.start + position).collect()
    }
}

/// Each window of numbers has one below its landmarks.
fn window(domain: &Domain, bound: usize, next_cell: usize) -> Result<Window, Halt> {
    let from_zero = |width| Window { least: 0, width, size_cell: None };
    Ok(match domain {
        Domain::Truth => from_zero(2),
        Domain::Elements(_) => Window { size_cell: Some(next_cell), ..from_zero(bound) },
        Domain::Tags(datatype) if datatype.constructors().len() > MOST_TAGS => {
            return Err(unsupported("so many constructors"));
        }
        Domain::Tags(datatype) => from_zero(datatype.constructors().len()),
        Domain::Numbers(numbers) => {
            let near = numbers.landmarks.iter().filter(|landmark| landmark.unsigned_abs() <= FARTHEST_LANDMARK as u32);
            let (least, most) = near.fold((0, 0), |(least, most), &landmark| (least.min(landmark), most.max(landmark)));
            let most = (bound as i32).max(most + (bound as i32 - 2).max(1));
            Window { least: least - 1, ..from_zero((most - least + 2) as usize) }
        }
    })
}
