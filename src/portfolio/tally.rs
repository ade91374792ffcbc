//! Where a check's time went, and what went wrong in it.

use crate::logic::Map;
use std::time::Duration;

#[derive(Default)]
pub(super) struct Tally {
    pub times: Map<String, Duration>,
    pub rejected: usize,
    pub undecided: usize,
    pub panics: usize,
    pub solver_trouble: Option<String>,
}

impl Tally {
    pub fn statistics(&self, winner: Option<&str>, elapsed: Duration, shared_pieces: usize) -> Vec<(String, String)> {
        let seconds = |time: &Duration| format!("{:.3}", time.as_secs_f64());
        let counts = [
            ("shared-pieces", shared_pieces),
            ("rejected-witnesses", self.rejected),
            ("undecided-witnesses", self.undecided),
            ("panics", self.panics),
        ];
        let mut statistics = Vec::from_iter(winner.map(|engine| ("engine".into(), engine.into())));
        statistics.push(("time".into(), seconds(&elapsed)));
        statistics.extend(self.times.iter().map(|(what, time)| (format!("time-{what}"), seconds(time))));
        statistics.extend(counts.map(|(what, count)| (what.into(), count.to_string())));
        statistics
    }
}
