//! Every engine, and the configurations in which it runs. Options, help, statistics and property tests derive from here.

use super::sizes::BySizes;
use super::suggested::Suggested;
use crate::games::transform::Method;
use crate::games::{Cegis, Direct, Equational, Iterate, Strategy};
use crate::liveness::{Bmc, Explore, Liveness, Rank, Rankings};
use crate::model::Search;
use crate::model::first_order::Proposer;
use crate::safety::protocols::{Infer, Instances, Language, Offered};
use crate::safety::{
    Abstract, Backend, Enumerate, Equalities, Execution, Fills, Ground, Houdini, Induction, Lemmas, Pdr, Simulate,
    Spacer, Tests, Tuning, Unfold,
};
use strum::{Display, EnumString, VariantArray};

/// What `--engine` names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Display, EnumString, VariantArray)]
#[strum(serialize_all = "lowercase", parse_err_ty = String, parse_err_fn = unknown_engine)]
pub enum Engine {
    Rank,
    Explore,
    Iterate,
    Unfold,
    Houdini,
    Spacer,
    Equational,
    Cegis,
    Strategy,
    Abstract,
    Bmc,
    Induction,
    Pdr,
    Liveness,
    Enumerate,
    Simulate,
    Execute,
    Instances,
    Infer,
    Lemmas,
}

fn unknown_engine(name: &str) -> String {
    let names = Vec::from_iter(Engine::VARIANTS.iter().map(Engine::to_string));
    format!("unknown engine {name}; the engines are {}", names.join(", "))
}

/// An engine with its options.
#[derive(Clone, Copy, Debug)]
pub(super) struct Configuration {
    pub name: &'static str,
    /// `None` for those that are always on.
    pub engine: Option<Engine>,
    pub start: Start,
    /// Whether a seed, or the number of a variant, changes the search.
    pub has_variants: bool,
}

/// Makes a search that has learnt nothing yet.
#[derive(Clone, Copy, Debug)]
pub(super) enum Start {
    OnGame(fn(&Setup) -> Box<dyn Search>),
    OnProblem(fn(&Setup) -> Box<dyn Proposer>),
}

/// What a configuration may depend on.
#[derive(Clone, Debug, Default)]
pub(super) struct Setup {
    /// Whether the game is clauses whose facts are a program's bad states, as with a `nu` that follows its steps.
    pub starts_from_goal: bool,
    pub method: Method,
    pub scc: bool,
    pub deterministic: bool,
    /// The user's seed and the jobs that they leave out, for a job that holds races of its own.
    pub seed: u64,
    pub without: Vec<String>,
    /// Zero for a job of the lineup. Spare cores get further ones.
    pub variant: usize,
}

const fn of(engine: Engine, name: &'static str, start: fn(&Setup) -> Box<dyn Search>) -> Configuration {
    Configuration { name, engine: Some(engine), start: Start::OnGame(start), has_variants: false }
}

const fn varied(configuration: Configuration) -> Configuration {
    Configuration { has_variants: true, ..configuration }
}

const fn always_on(name: &'static str, start: fn(&Setup) -> Box<dyn Search>) -> Configuration {
    Configuration { name, engine: None, start: Start::OnGame(start), has_variants: false }
}

const fn proposing(
    engine: Option<Engine>,
    name: &'static str,
    start: fn(&Setup) -> Box<dyn Proposer>,
) -> Configuration {
    Configuration { name, engine, start: Start::OnProblem(start), has_variants: false }
}

fn plain<S: Search + Default + 'static>(_: &Setup) -> Box<dyn Search> {
    Box::new(S::default())
}

pub(super) const DIRECT: Configuration = always_on("direct", |_| Box::new(Direct));
pub(super) const SUGGESTED: Configuration = always_on("suggested", plain::<Suggested>);

pub(super) const SPACER: Configuration = varied(of(Engine::Spacer, "spacer", |setup| spacer(&[STOCK, GUIDED], setup)));
pub(super) const GUIDED_SPACER: Configuration =
    varied(of(Engine::Spacer, "guided-spacer", |setup| spacer(&[GUIDED, INFORMED, REVERSED], setup)));
pub(super) const TRANSFORMED_SPACER: Configuration =
    of(Engine::Spacer, "transformed-spacer", |_| Box::new(Spacer::new(vec![TRANSFORMED])));
pub(super) const ABSTRACT_SPACER: Configuration =
    of(Engine::Abstract, "abstract-spacer", |_| Box::new(Abstract::new(Backend::Spacer)));
pub(super) const ABSTRACT_HOUDINI: Configuration =
    of(Engine::Abstract, "abstract-houdini", |_| Box::new(Abstract::new(Backend::Invariants)));
pub(super) const HOUDINI: Configuration = of(Engine::Houdini, "houdini", |setup| houdini(setup.starts_from_goal));
pub(super) const BACKWARD_HOUDINI: Configuration =
    of(Engine::Houdini, "backward-houdini", |setup| houdini(!setup.starts_from_goal));
pub(super) const EQUALITIES: Configuration =
    of(Engine::Houdini, "equalities", |setup| Box::new(Equalities::new(setup.starts_from_goal)));
pub(super) const UNFOLD: Configuration = of(Engine::Unfold, "unfold", plain::<Unfold>);
pub(super) const GROUND: Configuration = of(Engine::Unfold, "ground", plain::<Ground>);
pub(super) const PDR: Configuration = of(Engine::Pdr, "pdr", plain::<Pdr>);
pub(super) const INDUCTION: Configuration = of(Engine::Induction, "induction", plain::<Induction>);
pub(super) const EXECUTE: Configuration = of(Engine::Execute, "execute", plain::<Execution>);
pub(super) const ENUMERATE: Configuration = of(Engine::Enumerate, "enumerate", plain::<Enumerate>);
pub(super) const SIMULATE: Configuration = of(Engine::Simulate, "simulate", plain::<Simulate>);

pub(super) const OFFERED: Configuration = proposing(None, "offered", |_| Box::new(Offered::default()));
pub(super) const INSTANCES: Configuration =
    proposing(Some(Engine::Instances), "instances", |_| Box::new(Instances::default()));
pub(super) const BY_SIZES: Configuration =
    proposing(Some(Engine::Instances), "by-sizes", |setup| Box::new(BySizes::new(setup)));
pub(super) const SECONDED: Configuration = proposing(None, "seconded", |_| Box::new(Offered::second()));
pub(super) const INFER: Configuration =
    proposing(Some(Engine::Infer), "infer", |_| Box::new(Infer::new(Language::Universal)));
pub(super) const INFER_EXISTS: Configuration =
    proposing(Some(Engine::Infer), "infer-exists", |_| Box::new(Infer::new(Language::Mined)));
pub(super) const RANKINGS: Configuration =
    proposing(Some(Engine::Infer), "rankings", |_| Box::new(Rankings::default()));

pub(super) const FILLS: Configuration = proposing(Some(Engine::Unfold), "fills", |_| Box::new(Fills::default()));
pub(super) const LEMMAS: Configuration = proposing(Some(Engine::Lemmas), "lemmas", |_| Box::new(Lemmas::default()));

pub(super) const TESTS: Configuration = proposing(Some(Engine::Lemmas), "tests", |_| Box::new(Tests::default()));

pub(super) const RANK: Configuration = of(Engine::Rank, "rank", plain::<Rank>);
pub(super) const EXPLORE: Configuration = varied(of(Engine::Explore, "explore", plain::<Explore>));
pub(super) const LIVENESS: Configuration = of(Engine::Liveness, "liveness", plain::<Liveness>);
pub(super) const BMC: Configuration = of(Engine::Bmc, "bmc", |_| Box::new(Bmc::unrolling()));
pub(super) const RANDOM_LASSO: Configuration = varied(of(Engine::Bmc, "random-lasso", |_| Box::new(Bmc::random())));

pub(super) const ITERATE: Configuration = of(Engine::Iterate, "iterate", plain::<Iterate>);
pub(super) const STRATEGY: Configuration = of(Engine::Strategy, "strategy", plain::<Strategy>);
pub(super) const EQUATIONAL: Configuration = of(Engine::Equational, "equational", plain::<Equational>);
pub(super) const CEGIS: Configuration = varied(of(Engine::Cegis, "cegis", cegis));

/// Spacer as z3 ships it.
const STOCK: Tuning = Tuning { global: false, lemmas: false, reversed: false, transformed: false };
const GUIDED: Tuning = Tuning { global: true, lemmas: true, ..STOCK };
const INFORMED: Tuning = Tuning { lemmas: true, ..STOCK };
const REVERSED: Tuning = Tuning { reversed: true, ..GUIDED };
const REVERSED_UNGUIDED: Tuning = Tuning { reversed: true, ..INFORMED };
const TRANSFORMED: Tuning = Tuning { transformed: true, ..STOCK };

/// It tries the tunings in turn. Both forms of one problem are read in the direction of the program's steps.
fn spacer(own: &[Tuning], setup: &Setup) -> Box<dyn Search> {
    let mut tunings = own.to_vec();
    if let Some(number) = setup.variant.checked_sub(1) {
        // Those that the job itself never tries come first.
        tunings = vec![REVERSED_UNGUIDED, REVERSED, INFORMED, GUIDED, STOCK];
        tunings.sort_by_key(|tuning| own.contains(tuning));
        let turned = number % tunings.len();
        tunings.rotate_left(turned);
    }
    tunings.iter_mut().for_each(|tuning| tuning.reversed ^= setup.starts_from_goal);
    Box::new(Spacer::new(tunings))
}

fn houdini(from_goal: bool) -> Box<dyn Search> {
    Box::new(if from_goal { Houdini::from_goal() } else { Houdini::from_facts() })
}

/// A method that the user has chosen stays in the variants.
fn cegis(setup: &Setup) -> Box<dyn Search> {
    let is_varied = setup.method == Method::Auto && setup.variant > 0;
    let method = if is_varied { Method::ALL[setup.variant % Method::ALL.len()] } else { setup.method };
    Box::new(Cegis::new(method, setup.scc))
}
