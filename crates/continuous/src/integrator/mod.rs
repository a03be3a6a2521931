//! What the continuous models share. A model is a [`Law`], and [`Continuous`] integrates it.

pub mod angles;
mod body;
mod guard;
mod law;
mod model;
mod snapshot;
mod survey;
pub mod view;

pub use body::Body;
pub use law::Law;
pub use model::Continuous;
pub use survey::Survey;
