//! Is there an endless fair run? A ranking shows that there is none, and a lasso or a recurrent set shows one.

pub mod accelerate;
mod explore;
mod fairness;
mod lasso;
mod protocols;
mod rank;
pub mod ranking;
mod shift;

pub use explore::Explore;
pub use fairness::Liveness;
pub use lasso::Bmc;
pub use protocols::Rankings;
pub use rank::Rank;
