//! What both forms of a file of trips share: reading its cells, and collecting its trips and problems.

use super::totals;
use super::units::Count;
use crate::problem::Problem;
use crate::shape::Fault;
use crate::{Demand, Problems, Trip};

pub(super) const FORM: &str =
    "name the columns from, to and count, or write a matrix with the origins in its first column";

/// A file that is being read.
pub(super) struct Sheet<'a> {
    pub name: &'a str,
    /// The path of the key that names the file.
    pub path: &'a str,
    pub separator: u8,
    pub code_page_assumed: bool,
    pub demand: &'a Demand,
    /// The ids of the targets and the facilities.
    pub places: &'a [String],
    pub problems: &'a mut Problems,
    pub trips: Vec<(String, Trip)>,
    /// The seconds of a rate that a title or a note mentions, which may or may not be the unit of the counts.
    pub rate_in_title: Option<f64>,
    pub is_title_doubtful: bool,
    pub has_scaled: bool,
}

pub(super) fn is_blank(cell: &str) -> bool {
    ["", "-", "–", "[-]", "(-)"].contains(&cell)
}

/// The unit in a cell, which must agree with one that is `known` from elsewhere. A rate says more than "people".
pub(super) fn count_unit(cell: &str, known: Option<Count>) -> Result<Option<Count>, Fault> {
    let remedy = "give the counts in people, or as one rate such as people/h".into();
    match (Count::named(cell), known) {
        _ if is_blank(cell) => Ok(known),
        (None, _) => Err((format!("counts cannot be read in {cell:?}"), remedy)),
        (Some(Count::Rate(new)), Some(Count::Rate(old))) if new != old => {
            Err((format!("{cell:?} is not the rate that was stated before"), remedy))
        }
        (Some(Count::People), Some(_)) => Ok(known),
        (new, _) => Ok(new),
    }
}

impl Sheet<'_> {
    fn place(&self, line: u64) -> String {
        let doubt = if self.code_page_assumed { ", which is not Unicode and was read as Windows-1252" } else { "" };
        format!("in {:?}{doubt}, line {line}: ", self.name)
    }

    pub fn refuse(&mut self, line: u64, (cause, remedy): Fault) {
        self.problems.push(Problem::error(self.path, self.place(line) + &cause, remedy));
    }

    /// Refuses a row that is longer than the header.
    pub fn fits(&mut self, line: u64, cells: &[String], header: &[String]) -> bool {
        let fits = cells.iter().skip(header.len()).all(String::is_empty);
        if !fits {
            let remedy = "put names that hold the separator in quotes";
            self.refuse(line, ("there are more cells than columns".into(), remedy.into()));
        }
        fits
    }

    pub fn is_place(&self, name: &str) -> bool {
        self.places.iter().any(|id| id == name) || passus_text::only_alike(name, self.places).is_some()
    }

    /// A target may be called "total" too.
    pub fn is_total(&self, label: &str) -> bool {
        totals::is_total(label) && !self.is_place(label)
    }

    pub fn check_total(&mut self, line: u64, cell: &str, of: &str, values: &[f64]) {
        if !is_blank(cell) && !totals::agrees(cell, values) {
            let cause = self.place(line) + &totals::disagreement(cell, of, values);
            self.problems.warning(self.path, cause, "only the cells count; check that none is missing");
        }
    }

    pub fn number(&self, cell: &str) -> Result<f64, Fault> {
        let is_grouped = |mark: char| {
            cell.split_once(mark).is_some_and(|(whole, rest)| {
                (1..=3).contains(&whole.len()) && !whole.starts_with('0') && rest.len() == 3
            })
        };
        if is_grouped(',') || (self.separator == b';' && is_grouped('.')) {
            return Err((
                format!("{cell:?} may be in thousands or a decimal"),
                "write it without a mark for thousands, or with four decimals".into(),
            ));
        }
        let value = cell
            .replace(',', ".")
            .replace(['\u{a0}', '\u{202f}'], "")
            .parse()
            .ok()
            .filter(|value: &f64| value.is_finite());
        value.ok_or_else(|| (format!("{cell:?} is not a number"), "give counts in people, and times in seconds".into()))
    }

    /// The time over which a trip's people appear. None if they are all there at once.
    fn seconds_of(&self, trip: &Trip) -> Option<f64> {
        let until_end = trip.end.or(self.demand.end).map(|end| end - trip.start.unwrap_or(self.demand.start));
        until_end.or_else(|| {
            let periods = self.demand.profile.as_ref()?;
            let [starts, ends] = [0, 1].map(|place| periods.iter().map(move |period| period[place]));
            Some(ends.reduce(f64::max)? - starts.reduce(f64::min)?)
        })
    }

    pub fn add(&mut self, line: u64, mut trip: Trip, unit: Option<Count>) {
        match (unit, self.seconds_of(&trip)) {
            (Some(Count::Rate(per)), Some(seconds)) if seconds > 0.0 => {
                self.has_scaled |= seconds != per;
                trip.count = trip.count * seconds / per;
            }
            (Some(Count::Rate(per)), None) if !self.problems.has_error_at(self.path) => {
                let cause = format!("the counts are people in {per} s, but nothing says for how long they come");
                self.refuse(line, (cause, "give the demand an \"end\", or give the counts in people".into()));
            }
            (Some(Count::Rate(_)), _) => {}
            (_, seconds) => self.is_title_doubtful |= self.rate_in_title.is_some_and(|per| Some(per) != seconds),
        }
        self.trips.push((self.place(line), trip));
    }

    pub fn finish(self) -> Vec<(String, Trip)> {
        let (name, people) = (self.name, self.trips.iter().map(|(_, trip)| trip.count).sum::<f64>());
        if self.has_scaled {
            let cause =
                format!("the counts in {name:?} are rates, which make {people:.0} people over the trips' times");
            self.problems.warning(self.path, cause, "check \"start\" and \"end\", or give the counts in people");
        }
        if self.is_title_doubtful {
            let cause = format!(
                "a title or a note in {name:?} speaks of a rate, but its counts are taken as {people:.0} people in all"
            );
            self.problems.warning(
                self.path,
                cause,
                "if they are rates, add a row of units such as people/h below the names",
            );
        }
        if self.trips.is_empty() && !self.problems.has_error_at(self.path) {
            self.problems.warning(self.path, format!("{name:?} holds no trips"), FORM);
        }
        self.trips
    }
}
