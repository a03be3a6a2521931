//! What titles and comments say about the frame rate and the units.

use crate::formats::columns::per_second;
use crate::{Error, Unit};

const RATE_KEYS: [&str; 6] = ["framerate", "frame rate", "frame_rate", "frame-rate", "frames per second", "fps"];
const ABOUT_PLACES: [&str; 7] = ["x", "coordinate", "coordinates", "position", "positions", "length", "lengths"];

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Statements {
    pub rate: Option<f64>,
    pub unit: Option<Unit>,
    /// How many of the units of time make a second.
    pub per_second: Option<f64>,
}

impl Statements {
    /// Adds what a line says, unless that contradicts what was said before.
    pub fn take(&mut self, line: &str) -> Result<(), Error> {
        let line = line.trim_start_matches(|character: char| !character.is_alphanumeric()).to_lowercase();
        self.agree(Self {
            rate: rate_in(&line),
            unit: named_in(&line, &ABOUT_PLACES, Unit::named),
            per_second: named_in(&line, &["t", "time", "times"], per_second),
        })
    }

    /// Viswalk describes each attribute in a comment that ends in its unit, if it has one.
    pub fn take_legend(&mut self, line: &str) -> Result<(), Error> {
        let line = line.trim_start_matches(|character: char| !character.is_alphanumeric()).to_lowercase();
        let unit = line.rsplit_once('[').and_then(|(_, rest)| Unit::named(rest.split_once(']')?.0));
        self.agree(Self { unit: unit.filter(|_| line.starts_with("coordcent")), ..Self::default() })
    }

    pub fn agree(&mut self, other: Self) -> Result<(), Error> {
        fn settle<T: Copy + PartialEq>(known: &mut Option<T>, new: Option<T>, what: &str) -> Result<(), Error> {
            if new.is_some_and(|new| *known.get_or_insert(new) != new) {
                let remedy = "correct the header; files that were joined must first be converted alike";
                return Err(Error::content(format!("it states two different {what}"), remedy));
            }
            Ok(())
        }
        settle(&mut self.rate, other.rate, "frame rates")?;
        settle(&mut self.unit, other.unit, "units of length")?;
        settle(&mut self.per_second, other.per_second, "units of time")
    }
}

/// From a line such as `framerate: 25 fps` or `frame rate (camera 2) = 30000/1001`.
fn rate_in(line: &str) -> Option<f64> {
    let rest = RATE_KEYS.into_iter().find_map(|key| line.strip_prefix(key))?.trim_start();
    let rest = if rest.starts_with(['(', '[']) { rest.split_once([')', ']'])?.1 } else { rest };
    let rest = rest.trim_start_matches(|character: char| character.is_whitespace() || ":=,;\"".contains(character));
    let number = rest.split(|character: char| !character.is_ascii_digit() && !".,-/".contains(character)).next()?;
    let number = number.trim_end_matches([',', '.', '/']).replace(',', ".");
    let (frames, seconds) = number.split_once('/').unwrap_or((&number, "1"));
    Some(frames.parse::<f64>().ok()? / seconds.parse::<f64>().ok()?)
}

/// The unit in a line such as `unit: cm`, or in a clause about one of `subjects` such as `x and y in metres`.
fn named_in<T>(line: &str, subjects: &[&str], named: fn(&str) -> Option<T>) -> Option<T> {
    let is_part = |character: char| character.is_alphanumeric() || character == '/';
    let words: Vec<_> = line.split(|character| !is_part(character)).filter(|word| !word.is_empty()).collect();
    let mut start = 0;
    (0..words.len().saturating_sub(1)).filter(|&place| ["in", "unit", "units"].contains(&words[place])).find_map(
        |place| {
            let (clause, name) = (&words[start.min(place)..place], words[place + 1]);
            if Unit::named(name).is_some() || per_second(name).is_some() {
                start = place + 2;
            }
            named(name).filter(|_| place == 0 && words[0] != "in" || clause.iter().any(|word| subjects.contains(word)))
        },
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(lines: &[&str]) -> Result<Statements, Error> {
        let mut statements = Statements::default();
        lines.iter().try_for_each(|line| statements.take(line)).map(|()| statements)
    }

    #[test]
    fn the_rate_is_only_taken_from_a_line_that_gives_it() {
        for line in ["#framerate: 12.5 fps", "FPS=12,5;;;", "frame rate [1/s]\t12.50", "Frame rate (camera 2): 25/2"] {
            assert_eq!(
                read(&["FPS study, run 12", "project: run_25fps.pet", line]).unwrap().rate,
                Some(12.5),
                "{line}"
            );
        }
        assert!(read(&["framerate: 25", "framerate: 50"]).is_err());
    }

    #[test]
    fn a_unit_belongs_to_its_own_clause() {
        let others =
            ["height unit: cm", "vx: x component of the velocity (in m/s)", "recorded in munich, heights in cm"];
        for line in ["X,Y,Z: the agents coordinates (in metres)", "unit: m", "z in cm, x and y in m", "x in m, z in cm"]
        {
            assert_eq!(
                read(&[&others[..], &[line]].concat()).unwrap(),
                Statements { unit: Some(Unit::Metre), ..Statements::default() }
            );
        }
        assert_eq!(read(&["time unit: ms"]).unwrap().per_second, Some(1000.0));
    }
}
