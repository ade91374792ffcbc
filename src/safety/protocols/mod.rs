//! Safety for any number of processes, by way of small instances.
//!
//! `offered` takes the user's invariant to the kernel as it stands, `instances` looks for the smallest bug, and `infer`
//! for an invariant. All work on the [first-order system](crate::model::first_order) of the problem as it was written.

mod atoms;
mod features;
mod induction;
mod infer;
mod instances;
mod lemma;
mod offered;
mod sampler;
mod samples;
mod separate;

pub use features::{Language, features};
pub use infer::{Infer, LemmaSearch};
pub use instances::Instances;
pub use offered::{Offered, breaks_within};
