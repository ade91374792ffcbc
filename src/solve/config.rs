//! Which SMT solver to run, and where it is.

use std::env;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, anyhow, bail};
use indexmap::IndexSet;
use strum::{Display, EnumString};
use which::{which, which_all};

use crate::kernel::{Dialect, NESTED_ARGUMENT};

/// What a nested munu says in place of its version.
pub const NESTED_REPLY: &str = "(:version \"munu\")";

/// Whether a munu has started this process as its SMT solver. It must then print [`NESTED_REPLY`] and end.
pub fn is_nested() -> bool {
    env::var_os("MUNU_NESTED").is_some() || env::args_os().any(|argument| argument == NESTED_ARGUMENT)
}

/// The SMT solvers that munu can drive.
#[derive(Clone, Copy, Debug, Display, EnumString, PartialEq, Eq)]
#[strum(serialize_all = "lowercase", parse_err_ty = String, parse_err_fn = no_such_solver)]
pub enum SolverKind {
    /// Microsoft's z3, the default.
    Z3,
    /// cvc5.
    Cvc5,
}

fn no_such_solver(name: &str) -> String {
    format!("`{name}` is no SMT solver: use z3 or cvc5")
}

impl SolverKind {
    pub(super) fn dialect(self) -> Dialect {
        match self {
            SolverKind::Z3 => Dialect::Z3,
            SolverKind::Cvc5 => Dialect::Cvc5,
        }
    }

    /// Refuses munu itself and old solvers, given the reply to `(get-info :version)`.
    pub(super) fn check_version(self, reply: &str) -> Result<(), String> {
        if reply == NESTED_REPLY {
            return Err(format!("it is munu itself: get the real {self} with `{}`", self.dialect().installation()));
        }
        self.dialect().check_version(reply)
    }
}

/// The user's choices. The default takes `MUNU_SMT`, else z3, else cvc5.
#[derive(Clone, Debug, Default)]
pub struct Config {
    /// `--smt`.
    pub kind: Option<SolverKind>,
    /// `--smt-path`.
    pub path: Option<PathBuf>,
    /// `--confirm`.
    pub confirm: Option<SolverKind>,
    /// How long to wait for the solver's version. One that is slower is asked again when it is needed.
    pub patience: Option<Duration>,
}

/// An installed solver.
#[derive(Debug)]
pub(super) struct Program {
    pub kind: SolverKind,
    pub path: PathBuf,
}

impl Config {
    /// The programs that go by the solver's name, in the order in which to try them. There is at least one.
    pub(super) fn candidates(&self) -> Result<Vec<Program>> {
        let wanted = match self.kind.or_else(|| kind_by_name(self.path.as_ref()?)) {
            Some(kind) => Some(kind),
            None => kind_from_environment()?,
        };
        let preferred = wanted.unwrap_or(SolverKind::Z3);
        if let Some(given) = &self.path {
            return Ok(resolve(given)?.into_iter().map(|path| Program { kind: preferred, path }).collect());
        }
        let kinds = wanted.map_or(vec![SolverKind::Z3, SolverKind::Cvc5], |kind| vec![kind]);
        kinds.into_iter().map(installed).find(|programs| !programs.is_empty()).ok_or_else(|| {
            let what = wanted.map_or("SMT solver".into(), |kind| kind.to_string());
            let how = preferred.dialect().installation();
            anyhow!("found no {what} beside munu or on PATH: get one with `{how}`, or name one with --smt-path")
        })
    }
}

fn installed(kind: SolverKind) -> Vec<Program> {
    let name = kind.to_string();
    let own = own_folders().into_iter().filter_map(|folder| which(folder.join(&name)).ok());
    let paths: IndexSet<PathBuf> = own.chain(which_all(&name).into_iter().flatten()).collect();
    paths.into_iter().map(|path| Program { kind, path }).collect()
}

fn kind_from_environment() -> Result<Option<SolverKind>> {
    let name = env::var("MUNU_SMT").ok().filter(|name| !name.is_empty());
    name.map(|name| name.parse().map_err(|why| anyhow!("MUNU_SMT: {why}"))).transpose()
}

fn kind_by_name(path: &Path) -> Option<SolverKind> {
    let name = path.file_name()?.to_string_lossy();
    [SolverKind::Cvc5, SolverKind::Z3].into_iter().find(|kind| name.contains(&kind.to_string()))
}

/// A file, or else a bare name on `PATH`.
fn resolve(given: &Path) -> Result<Vec<PathBuf>> {
    let file = which(Path::new(".").join(given));
    let paths: Vec<PathBuf> = file.map_or_else(|_| which_all(given).into_iter().flatten().collect(), |path| vec![path]);
    if paths.is_empty() {
        let fault = if given.exists() { "is not executable" } else { "does not exist" };
        bail!("the SMT solver {} {fault}", given.display());
    }
    Ok(paths)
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_missing_solver_is_named() {
        let config = Config { path: Some("/no/such/z3".into()), ..Config::default() };
        let message = config.candidates().unwrap_err().to_string();
        assert_eq!(message, "the SMT solver /no/such/z3 does not exist");
    }
}
