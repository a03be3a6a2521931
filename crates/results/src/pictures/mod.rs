//! What the pictures of reports and of `render` show, and what they are called.

pub mod charts;
pub mod maps;
pub mod moments;
