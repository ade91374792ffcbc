//! What the targets in `fuzz/` run. Each function panics on a fault of munu's, and on nothing else.

use std::sync::LazyLock;
use std::time::Duration;

use crate::base::Stop;
use crate::certify::check;
use crate::formats::{self, Format, to_script};
use crate::kernel::{Refusal, Witness};
use crate::solve::{Config, Solvers};
use crate::syntax::parse;

const BRIEF: Duration = Duration::from_millis(200);

/// Commands of the protocol, and Horn clauses.
pub fn script(bytes: &[u8]) {
    converts(Format::Script, bytes);
}

/// MuVal's format.
pub fn hes(bytes: &[u8]) {
    converts(Format::Hes, bytes);
}

/// The formats of transition systems.
pub fn transitions(bytes: &[u8]) {
    converts(Format::Ari, bytes);
    converts(Format::Its, bytes);
    converts(Format::Vmt, bytes);
}

/// mypyvy's format.
pub fn pyv(bytes: &[u8]) {
    converts(Format::Pyv, bytes);
}

/// The formats of games.
pub fn games(bytes: &[u8]) {
    [Format::Rpg, Format::Issy, Format::Tslmt].into_iter().for_each(|format| converts(format, bytes));
}

/// Whatever a reader accepts must be accepted again after `munu convert`.
fn converts(format: Format, bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    Format::of(&text);
    if let Ok(question) = format.read(&text) {
        let script = to_script(&question.problem);
        let again = Format::Script.read(&script).unwrap_or_else(|error| panic!("{error} in\n{script}"));
        assert_eq!(again.problem.equations.len(), question.problem.equations.len(), "{script}");
    }
}

/// A script followed by a witness. Gives whether the witness was accepted. If so, it must survive
/// printing, and must not prove the opposite verdict too.
pub fn witness(bytes: &[u8]) -> bool {
    static SOLVERS: LazyLock<Solvers> = LazyLock::new(|| Solvers::new(Config::default()).expect("an SMT solver"));
    let text = String::from_utf8_lossy(bytes);
    let (script, form) = text.split_at(text.find("(witness").unwrap_or(0));
    let Ok(question) = Format::Script.read(script) else { return false };
    let read = |text: &str| formats::witness::read(&parse(text)?, &question.problem);
    let Ok(witness) = read(form) else { return false };
    let judge =
        |witness: &Witness, limit| check(&question.problem, witness.clone(), &SOLVERS, &Stop::never().within(limit));
    if judge(&witness, if cfg!(test) { 300 * BRIEF } else { BRIEF }).is_err() {
        return false;
    }
    let printed = formats::witness::text(&witness, &question.problem);
    let reread = read(&printed).unwrap_or_else(|error| panic!("{error} in\n{printed}"));
    assert!(!matches!(judge(&reread, BRIEF), Err(Refusal::Rejected(_))), "{printed}");
    let opposite = Witness { valid: !witness.valid, values: Default::default(), ..witness };
    assert!(judge(&opposite, BRIEF).is_err(), "{printed}");
    true
}

#[cfg(test)]
mod tests {
    use super::*;

    fn files(folder: &str) -> impl Iterator<Item = Vec<u8>> {
        let entries = std::fs::read_dir(format!("{}/{folder}", env!("CARGO_MANIFEST_DIR"))).unwrap();
        entries.filter_map(|entry| std::fs::read(entry.unwrap().path()).ok())
    }

    #[test]
    fn the_readers_survive_damaged_examples() {
        let mut rng = fastrand::Rng::with_seed(0);
        for sound in files("examples").chain(files("fuzz/seeds/readers")) {
            let damaged = (0..100).map(|_| {
                let mut bytes = sound.clone();
                bytes.swap(rng.usize(..sound.len()), rng.usize(..sound.len()));
                bytes
            });
            for bytes in damaged.chain([sound.clone()]) {
                [script, hes, transitions, pyv, games].iter().for_each(|target| target(&bytes));
            }
        }
    }

    #[test]
    fn the_seed_witnesses_are_accepted() {
        files("fuzz/seeds/witness").for_each(|bytes| assert!(witness(&bytes), "{}", String::from_utf8_lossy(&bytes)));
    }
}
