//! Internal to passus: the local server and its web front. What the routes do is the `passus` crate's affair.

mod assets;
mod guard;
mod pace;
mod project;
mod reel;
mod server;
mod socket;

pub use pace::Pace;
pub use project::{Project, Saved};
pub use reel::{Look, Reel};
pub use server::{Handler, Response, Server};
pub use socket::{Cut, Line, Switchboard};
