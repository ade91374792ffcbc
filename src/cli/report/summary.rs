//! The verdicts of a run beside those that were expected.

use crate::cli::messages::Checked;
use std::io::{self, IsTerminal};

/// The words that say the same in different formats.
const SYNONYMS: [[&str; 4]; 2] =
    [["valid", "YES", "Realizable", "inductive"], ["invalid", "NO", "Unrealizable", "not-inductive"]];

pub(super) struct Summary {
    /// For a check that expects nothing itself.
    usual_expectation: Option<String>,
    lists_all: bool,
    checks: usize,
    rows: Vec<Row>,
}

struct Row {
    name: String,
    verdict: String,
    seconds: f64,
    has_label: bool,
    /// What was expected instead.
    unmet: Option<String>,
}

impl Summary {
    pub fn new(usual_expectation: Option<String>, lists_all: bool) -> Summary {
        Summary { usual_expectation, lists_all, checks: 0, rows: Vec::new() }
    }

    /// Bounds are no verdict.
    pub fn expected_of<'a>(&'a self, check: &'a Checked) -> Option<&'a str> {
        check.label.expected.as_deref().or(self.usual_expectation.as_deref()).filter(|_| check.verdict() != "bounds")
    }

    pub fn add(&mut self, check: &Checked) {
        self.checks += 1;
        let (verdict, expected) = (check.verdict(), self.expected_of(check));
        let is_met =
            |word: &&str| *word == verdict || SYNONYMS.iter().any(|own| own.contains(word) && own.contains(&verdict));
        let row = Row {
            name: check.label.name.clone().unwrap_or_else(|| format!("check {}", self.checks)),
            verdict: verdict.into(),
            seconds: check.seconds,
            has_label: check.label.name.is_some() || expected.is_some(),
            unmet: expected.filter(|word| !is_met(word)).map(str::to_owned),
        };
        self.rows.extend((self.lists_all || row.has_label).then_some(row));
    }

    pub fn is_as_expected(&self) -> bool {
        self.rows.iter().all(|row| row.unmet.is_none())
    }

    /// A client that gives no label may read both channels from one pipe, and gets none.
    pub fn lines(&self) -> Vec<String> {
        let is_wanted = self.rows.iter().any(|row| row.has_label) || io::stderr().is_terminal();
        if self.is_as_expected() && !(is_wanted && self.rows.len() > 1) {
            return Vec::new();
        }
        let widest = |width: fn(&Row) -> usize| self.rows.iter().map(width).max().unwrap_or(0);
        let (names, verdicts) = (widest(|row| row.name.chars().count()), widest(|row| row.verdict.len()));
        let line = |Row { name, verdict, seconds, unmet, .. }: &Row| {
            let remark = unmet.as_ref().map_or(String::new(), |word| format!("  expected {word}"));
            format!("{name:names$}  {verdict:verdicts$}  {seconds:6.2} s{remark}")
        };
        let unmet = self.rows.iter().filter(|row| row.unmet.is_some()).count();
        let total = (unmet > 0).then(|| format!("Not as expected: {unmet} of {}.", self.rows.len()));
        self.rows.iter().map(line).chain(total).collect()
    }
}
