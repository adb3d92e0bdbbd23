//! Many designs from one machine file, solved on all cores and reported in order.

mod batch;
mod designs;
mod fingerprint;
mod journal;
mod list;
mod options;
mod ordered;
mod parameter;
mod plan;
mod row;
mod run;
mod storage;
mod tally;

pub use batch::Batch;
pub(crate) use designs::Shard;
pub use options::{Conditions, SweepOptions};
pub(crate) use parameter::Parameter;
pub(crate) use plan::Plan;
pub use row::Row;
pub use run::{Sweep, Swept, sweep};
