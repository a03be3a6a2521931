//! Internal to passus: the models in which people move from footfall to footfall.
//!
//! They have the layers of Seitz's thesis. A `DecisionRule` chooses a step from one person's `Situation`, and
//! `locomotion` carries it out: in order of time on several threads, at the ticks of a clock, or by forces. The
//! engine's social layer adjusts speed and direction. Any rule combines with any locomotion, and `locomotion`
//! knows no rule by name.
//!
//! Each model is a folder with a `DecisionRule`, and with a `kind` that describes it to the table of models.

#[cfg(test)]
mod fixture;
pub mod heuristics;
mod locomotion;
pub mod optimal_steps;
