//! Internal to passus: the studio, which shows a folder's scenarios and runs in the browser.
//!
//! [`Studio`] starts the `server`, which keeps strangers out through its `guard` and serves the web front in `web/`.
//! The page asks `routes` for all else: checking a draft, importing, starting jobs, and replaying trajectories.
//! Each request and its reply are typed once, in `messages`, for both sides.
//! Every file that they touch goes through `project`, which keeps to the folder.
//!
//! Live runs and replays reach the page as chunks of a few seconds, which `chunker` cuts from the rows.
//! The [`Switchboard`] of WebSockets has the same guard, and is what `passus serve` listens with.

mod assets;
mod chunker;
mod guard;
mod launch;
mod messages;
mod pace;
mod project;
mod response;
mod routes;
mod server;
mod socket;

pub use launch::{OpenStudio, Studio};
pub use socket::{Cut, Line, Switchboard};
