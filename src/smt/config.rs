//! Which SMT solver to run, and where it is.

use std::env;
use std::fmt;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use anyhow::{Result, anyhow, bail};

use crate::kernel::Dialect;

/// The SMT solvers that munu can drive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SolverKind {
    /// Microsoft's z3, the default.
    Z3,
    /// cvc5.
    Cvc5,
}

impl SolverKind {
    pub(super) fn dialect(self) -> Dialect {
        match self {
            SolverKind::Z3 => Dialect::Z3,
            SolverKind::Cvc5 => Dialect::Cvc5,
        }
    }

    fn name(self) -> &'static str {
        match self {
            SolverKind::Z3 => "z3",
            SolverKind::Cvc5 => "cvc5",
        }
    }

    /// A warning if `version` is older than the oldest release that munu relies on.
    pub(super) fn version_warning(self, version: &str) -> Option<String> {
        let (major, minor) = match self {
            SolverKind::Z3 => (4, 12),
            SolverKind::Cvc5 => (1, 0),
        };
        let mut numbers = version.split(|c: char| !c.is_ascii_digit());
        let found: (u32, u32) = (numbers.next()?.parse().ok()?, numbers.next()?.parse().ok()?);
        (found < (major, minor))
            .then(|| format!("{self} {version} is too old to be relied on: use {major}.{minor} or later"))
    }
}

impl fmt::Display for SolverKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for SolverKind {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        match name {
            "z3" => Ok(SolverKind::Z3),
            "cvc5" => Ok(SolverKind::Cvc5),
            _ => Err(format!("`{name}` is no SMT solver: use z3 or cvc5")),
        }
    }
}

/// The user's choices. The default takes `MUNU_SMT`, else z3, else cvc5.
#[derive(Clone, Debug, Default)]
pub struct Config {
    /// `--smt`.
    pub kind: Option<SolverKind>,
    /// `--smt-path`.
    pub path: Option<PathBuf>,
    /// `--memory`, in bytes.
    pub memory: Option<u64>,
}

/// An installed solver.
#[derive(Debug)]
pub(super) struct Program {
    pub kind: SolverKind,
    pub path: PathBuf,
}

impl Config {
    pub(super) fn locate(&self) -> Result<Program> {
        if let Some(given) = &self.path {
            let kind = match self.kind.or_else(|| kind_by_name(given)) {
                Some(kind) => kind,
                None => kind_from_environment()?.unwrap_or(SolverKind::Z3),
            };
            let path = resolve(given)?;
            return Ok(Program { kind, path });
        }
        let wanted = match self.kind {
            Some(kind) => Some(kind),
            None => kind_from_environment()?,
        };
        let kinds = wanted.map_or(vec![SolverKind::Z3, SolverKind::Cvc5], |kind| vec![kind]);
        let folders: Vec<PathBuf> = own_folders().into_iter().chain(path_folders()).collect();
        let found = kinds.into_iter().find_map(|kind| {
            let path = find_in(&folders, Path::new(kind.name()))?;
            Some(Program { kind, path })
        });
        found.ok_or_else(|| anyhow!(how_to_install(wanted)))
    }
}

fn how_to_install(wanted: Option<SolverKind>) -> String {
    let (what, how) = match wanted {
        None => ("no SMT solver", "pip install z3-solver"),
        Some(SolverKind::Z3) => ("no z3", "pip install z3-solver"),
        Some(SolverKind::Cvc5) => ("no cvc5", "apt install cvc5"),
    };
    format!("found {what} beside munu or on PATH: get one with `{how}`, or name one with --smt-path")
}

fn kind_from_environment() -> Result<Option<SolverKind>> {
    let name = env::var("MUNU_SMT").ok().filter(|name| !name.is_empty());
    name.map(|name| name.parse().map_err(|why| anyhow!("MUNU_SMT: {why}"))).transpose()
}

fn kind_by_name(path: &Path) -> Option<SolverKind> {
    let name = path.file_name()?.to_string_lossy();
    [SolverKind::Cvc5, SolverKind::Z3].into_iter().find(|kind| name.contains(kind.name()))
}

/// A file, or else a bare name on `PATH`.
fn resolve(given: &Path) -> Result<PathBuf> {
    if is_executable(given) {
        return Ok(std::path::absolute(given)?);
    }
    let is_bare = given.components().count() == 1;
    match find_in(&path_folders(), given).filter(|_| is_bare) {
        Some(path) => Ok(path),
        None if given.exists() => bail!("the SMT solver {} is not executable", given.display()),
        None => bail!("the SMT solver {} does not exist", given.display()),
    }
}

/// The executable's folder, then `.tools/bin` of the checkout that it was built in.
fn own_folders() -> Vec<PathBuf> {
    let Ok(executable) = env::current_exe().and_then(|path| path.canonicalize()) else {
        return Vec::new();
    };
    let beside = executable.parent().map(Path::to_path_buf);
    let checkout = executable.ancestors().find(|folder| folder.ends_with("target")).and_then(Path::parent);
    let tools = checkout.map(|root| root.join(".tools/bin"));
    beside.into_iter().chain(tools).collect()
}

fn path_folders() -> Vec<PathBuf> {
    env::var_os("PATH").map_or(Vec::new(), |path| env::split_paths(&path).collect())
}

fn find_in(folders: &[PathBuf], name: &Path) -> Option<PathBuf> {
    let mut candidates = folders.iter().map(|folder| folder.join(name));
    candidates.find(|path| is_executable(path))
}

fn is_executable(path: &Path) -> bool {
    path.metadata().is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_old_versions_get_a_warning() {
        for (kind, version, old) in [
            (SolverKind::Z3, "4.8.12", true),
            (SolverKind::Z3, "4.12.0", false),
            (SolverKind::Z3, "5.5.0", false),
            (SolverKind::Cvc5, "0.0.12", true),
            (SolverKind::Cvc5, "1.0.3", false),
        ] {
            assert_eq!(kind.version_warning(version).is_some(), old, "{version}");
        }
    }

    #[test]
    fn a_missing_solver_is_named() {
        let config = Config { path: Some("/no/such/z3".into()), ..Config::default() };
        let message = config.locate().unwrap_err().to_string();
        assert_eq!(message, "the SMT solver /no/such/z3 does not exist");
    }
}
