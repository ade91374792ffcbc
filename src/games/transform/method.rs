//! The names of the transformations.

use std::fmt;
use std::str::FromStr;

/// How least fixed points are turned into greatest ones.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Method {
    /// Whichever of the others succeeds, component by component.
    #[default]
    Auto,
    /// Every call obeys a parity relation (Kura and Unno).
    Parity,
    /// A rank drops from one visit of a least predicate to the next (Unno, Terauchi, Gu and Koskinen).
    WellFounded,
    /// One of several ranks drops between any two visits (Tsukada, Unno, Padon and Shoham).
    Disjunctive,
    /// Counters bound the unfoldings (Kobayashi, Nishikawa, Igarashi and Unno).
    Counter,
}

impl Method {
    /// Every method, the default first.
    pub const ALL: [Method; 5] =
        [Method::Auto, Method::Parity, Method::WellFounded, Method::Disjunctive, Method::Counter];
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Method::Auto => "auto",
            Method::Parity => "parity",
            Method::WellFounded => "well-founded",
            Method::Disjunctive => "disjunctive",
            Method::Counter => "counter",
        })
    }
}

impl FromStr for Method {
    type Err = String;

    fn from_str(name: &str) -> Result<Method, String> {
        Method::ALL.into_iter().find(|method| method.to_string() == name).ok_or_else(|| {
            format!("unknown method `{name}`; the methods are {}", Method::ALL.map(|m| m.to_string()).join(", "))
        })
    }
}
