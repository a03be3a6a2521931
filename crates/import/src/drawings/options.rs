//! What the user says about the drawings.

use crate::Refusal;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Options {
    /// Overrides the files' unit: `m`, `cm`, `mm`, `in`, `ft`, `deg` and others.
    pub unit: Option<String>,
    /// Patterns of layer names, each with its role.
    pub layers: Vec<(String, String)>,
    /// The floors' ids, lowest first, each with the pattern of its layers.
    pub floors: Vec<(String, String)>,
    /// The height from one floor to the next, in m.
    pub storey_height: Option<f64>,
    /// The widest gap between lines that is closed, in m.
    pub gap: Option<f64>,
    /// The number of people in each source that states no count.
    pub people: Option<u32>,
}

pub(super) fn check_options(options: &Options) -> Result<(), Refusal> {
    let people = options.people.map(f64::from);
    for (flag, value, least, most, unit) in [
        ("--gap", options.gap, 0.0, 1.0, "m"),
        ("--storey-height", options.storey_height, 0.1, 100.0, "m"),
        ("--people", people, 1.0, 1e7, "people"),
    ] {
        if let Some(value) = value.filter(|value| !(least..=most).contains(value)) {
            let remedy = format!("give from {least} to {most} {unit}");
            return Err(Refusal::new(format!("{flag} {value} is out of range"), remedy));
        }
    }
    Ok(())
}
