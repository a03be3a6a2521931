//! What a program that steers a run does to it between two intervals (Seer 2015, section 4.1.3).

pub(crate) mod commands;
pub(crate) mod placing;
pub(crate) mod refitting;
#[cfg(test)]
mod tests;
