//! Route assignment by learning from run to run (Crociani and Lämmel 2016, section 3).

mod links;
mod memory;
mod remedies;
mod round;
mod search;
mod usage;

pub use links::Objective;
pub use remedies::{Remedy, is_clearly_better, propose_remedies};
pub use round::{Halt, Round};
pub use search::{Search, Stop};
pub use usage::{Assigned, LinkUse, RouteUse};
