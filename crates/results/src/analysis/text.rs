//! A measurement in plain words, for the terminal and the report.

use std::fmt;

use passus_run::describe_instruments;
use passus_run::wording::people;

use super::measurement::{Jam, Measurement};

/// `landmark` is what the worst jam is near.
pub fn about_jams(jams: &[Jam], names_floor: bool, landmark: Option<String>) -> String {
    let Some(Jam { floor, x, y, first, last, duration, most_people, .. }) = jams.first() else {
        return "Nothing jammed.".into();
    };
    let opening =
        if jams.len() == 1 { "It jammed".into() } else { format!("It jammed in {} places, worst", jams.len()) };
    let floor = if names_floor { format!(" on floor “{floor}”") } else { String::new() };
    let near = landmark.map_or(String::new(), |name| format!(", near {name}"));
    format!(
        "{opening} at ({x:.1}, {y:.1}){floor}{near}: for {duration:.0} s between {first:.0} s and {last:.0} s, with up to {most_people} people."
    )
}

impl Measurement {
    pub(crate) fn verdict(&self) -> String {
        let were = if self.people == 1 { "was" } else { "were" };
        let [from, to] = self.during;
        let is_partial = (from - self.first).max(self.last - to) > 1.01 / self.fps;
        let window = format!(" Apart from lines, all figures are for {from:.1} s to {to:.1} s only.");
        format!(
            "{} {were} seen, from {:.1} s to {:.1} s.{}",
            people(self.people),
            self.first,
            self.last,
            if is_partial { &window } else { "" }
        )
    }
}

impl fmt::Display for Measurement {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(out, "{}", self.verdict())?;
        describe_instruments(out, &self.lines, &self.areas, &self.travel_times)?;
        if let Some(speed) = self.crowd.as_ref().and_then(|crowd| crowd.get("speed")?.mean) {
            writeln!(out, "  They moved at {speed:.2} m/s on average.")?;
        }
        if let Some(jams) = &self.jams {
            writeln!(out, "  {}", about_jams(jams, jams.iter().any(|jam| jam.floor != jams[0].floor), None))?;
        }
        let [first, last] = self.frames;
        write!(
            out,
            "Read as {} in {}, and measured on frames {first} to {last} at {} a second.",
            self.format,
            self.unit,
            (self.fps * 1000.0).round() / 1000.0
        )
    }
}
