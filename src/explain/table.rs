//! A run as a table: a row a step, and only what has changed.

use super::phrases::abridged;
use crate::logic::{Map, Set};

/// With its sentences, a table of so many rows fits a screen.
const MOST_ROWS: usize = 32;
/// A wider table is written as lists of changes.
const WIDEST: usize = 100;

pub(super) struct Row {
    /// What led here.
    pub step: String,
    /// By column. One that is missing keeps its value.
    pub values: Map<String, String>,
}

/// `loop_start` is the row that the last one leads back to.
pub(super) fn table(rows: Vec<Row>, loop_start: Option<usize>) -> Vec<String> {
    let (fixed, columns) = split_columns(&rows);
    let is_in_loop = |number: usize| loop_start.is_some_and(|start| number >= start);
    let shown = abridged(rows.iter().enumerate().map(Some).collect(), MOST_ROWS, |_| None);

    let mut known: Map<&str, &str> = Map::default();
    let mut grid =
        vec![Vec::from_iter(["", "step", "by"].into_iter().chain(columns.iter().copied()).map(String::from))];
    for entry in shown {
        let Some((number, row)) = entry else {
            grid.push(vec![String::new(), "...".into()]);
            // What has changed in the gap is not known to the reader.
            known.clear();
            continue;
        };
        let mark = if loop_start == Some(number) {
            "loop"
        } else if is_in_loop(number) {
            "   :"
        } else {
            ""
        };
        let mut cells = vec![mark.into(), number.to_string(), row.step.clone()];
        for &column in &columns {
            let changed = row.values.get(column).filter(|value| known.insert(column, value) != Some(value));
            cells.push(changed.cloned().unwrap_or_default());
        }
        grid.push(cells);
    }
    let mut lines = aligned(&grid);
    if lines.iter().any(|line| line.chars().count() > WIDEST) {
        lines = aligned(&Vec::from_iter(grid[1..].iter().map(|cells| as_list(cells, &columns))));
    }
    if !fixed.is_empty() {
        lines.push(format!("Throughout, {}.", fixed.join(", ")));
    }
    lines
}

/// The columns that never change, each with its value, and the others.
fn split_columns(rows: &[Row]) -> (Vec<String>, Vec<&str>) {
    let mut values: Map<&str, Set<&str>> = Map::default();
    for (column, value) in rows.iter().flat_map(|row| &row.values) {
        values.entry(column).or_default().insert(value);
    }
    let is_fixed = |(_, seen): &(&str, Set<&str>)| seen.len() == 1 && rows.len() > 1;
    let (fixed, changing): (Vec<_>, Vec<_>) = values.into_iter().partition(is_fixed);
    let fixed = fixed.into_iter().map(|(column, seen)| format!("{column} = {}", seen[0]));
    (fixed.collect(), changing.into_iter().map(|(column, _)| column).collect())
}

fn as_list(cells: &[String], columns: &[&str]) -> Vec<String> {
    let (labels, values) = cells.split_at(cells.len().min(3));
    let changes = columns.iter().zip(values).filter(|(_, value)| !value.is_empty());
    let changes = Vec::from_iter(changes.map(|(column, value)| format!("{column} = {value}")));
    labels.iter().cloned().chain([changes.join(", ")]).collect()
}

pub(super) fn aligned(grid: &[Vec<String>]) -> Vec<String> {
    let width =
        |column: usize| grid.iter().filter_map(|cells| cells.get(column)).map(|cell| cell.chars().count()).max();
    let widths = Vec::from_iter((0..).map_while(width));
    let line = |cells: &Vec<String>| {
        let padded = cells.iter().zip(&widths).filter(|(_, width)| **width > 0);
        padded.map(|(cell, width)| format!("  {cell:width$}")).collect::<String>().trim_end().to_owned()
    };
    grid.iter().map(line).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn counting(steps: usize, name: &str) -> Vec<Row> {
        let row = |step: usize| {
            let values = [(name, step), ("half", step / 2), ("n", 7)];
            Row {
                step: "tick".into(),
                values: values.map(|(name, value)| (name.into(), value.to_string())).into_iter().collect(),
            }
        };
        (0..steps).map(row).collect()
    }

    #[test]
    fn a_table_shows_changes_and_marks_its_loop() {
        let expected = [
            "        step  by    x  half",
            "        0     tick  0  0",
            "  loop  1     tick  1",
            "     :  2     tick  2  1",
            "Throughout, n = 7.",
        ];
        assert_eq!(table(counting(3, "x"), Some(1)), expected);
    }

    #[test]
    fn a_long_table_loses_its_middle_and_a_wide_one_its_columns() {
        let lines = table(counting(1000, "x"), None);
        assert_eq!(lines.len(), MOST_ROWS + 2);
        assert_eq!(lines[17..19], ["  ...", "  985   tick  985  492"]);
        let name = "x".repeat(WIDEST);
        assert_eq!(table(counting(2, &name), None)[1], format!("  1  tick  {name} = 1"));
    }
}
