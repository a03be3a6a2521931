//! A sheet with a row for each trip.

use super::sheet::{FORM, Sheet, count_unit, is_blank};
use super::totals;
use super::units::{self, Count};
use crate::Trip;
use crate::csv_rows::CsvRow;
use crate::shape::Fault;

/// The names that each column goes by. The first three must be there.
const NAMES: [&[&str]; 7] = [
    &["from", "origin"],
    &["to", "destination"],
    &["count", "people", "trips"],
    &["start"],
    &["end"],
    &["population"],
    &["unit", "units"],
];
const COUNT: usize = 2;
const TIMES: [usize; 2] = [3, 4];

pub struct List {
    places: [Option<usize>; 7],
    count: Option<Count>,
    /// The seconds in the units of the start and the end, if they are stated.
    seconds: [Option<f64>; 2],
}

impl List {
    /// Finds the columns. It returns None unless the header names origins and destinations.
    pub fn new(header: &[String]) -> Option<Self> {
        let place = |column: usize| {
            let is_named = |name: &str| NAMES[column].contains(&name.to_lowercase().as_str());
            // Only numbers have units, but "population (s)" is a plural.
            let has_unit = |label: &String| {
                let (name, unit) = units::split(label);
                let is_marked = unit.starts_with(['(', '[', '/']) || units::rate_in(unit).is_some();
                let is_unit = is_marked || units::seconds_in(unit).is_some();
                is_named(name) && ((COUNT..=TIMES[1]).contains(&column) && is_unit || unit == "(s)")
            };
            header.iter().position(|label| is_named(label)).or_else(|| header.iter().position(has_unit))
        };
        let places = std::array::from_fn(place);
        places[..2].iter().all(Option::is_some).then_some(Self { places, count: None, seconds: [None; 2] })
    }

    pub fn read(mut self, sheet: &mut Sheet, (first, header): &CsvRow, mut rows: &[CsvRow]) {
        let Some(count) = self.places[COUNT] else {
            return sheet.problems.error(sheet.path, format!("{:?} has no column \"count\"", sheet.name), FORM);
        };
        for (index, other) in header.iter().enumerate().filter(|(index, _)| !self.places.contains(&Some(*index))) {
            if rows.iter().any(|(_, cells)| cells.get(index).is_some_and(|cell| !cell.is_empty())) {
                let remedy = "the columns are from, to, count, start, end, population and unit";
                sheet.problems.warning(
                    sheet.path,
                    format!("the column {other:?} of {:?} is not used", sheet.name),
                    remedy,
                );
            }
        }
        let mut in_header: Vec<_> = header.iter().map(|label| units::split(label).1.to_owned()).collect();
        in_header[count] = in_header[count].replace("(s)", "");
        let mut stated = vec![(*first, &in_header)];
        if let Some(((line, cells), rest)) = rows.split_first().filter(|((_, cells), _)| self.holds_units(cells, sheet))
        {
            stated.push((*line, cells));
            rows = rest;
        }
        for (line, cells) in stated {
            if let Err(fault) = self.take_units(cells) {
                return sheet.refuse(line, fault);
            }
        }
        // Each with its origin and its destination, and where the latest total ended.
        let (mut counts, mut summed) = (Vec::<([&str; 2], f64)>::new(), 0);
        for (line, cells) in rows {
            if !sheet.fits(*line, cells, header) {
                continue;
            }
            let [from, to, total, ..] = self.cells(cells);
            let of_places = |(ends, _): &&([&str; 2], f64)| {
                ends.iter().zip([from, to]).all(|(own, name)| !sheet.is_place(name) || own.eq_ignore_ascii_case(name))
            };
            let values = |counts: &[([&str; 2], f64)]| Vec::from_iter(counts.iter().filter(of_places).map(|own| own.1));
            let is_bare_sum = || from.is_empty() && to.is_empty() && totals::agrees(total, &values(&counts));
            if sheet.is_total(from) || sheet.is_total(to) || is_bare_sum() {
                let (all, recent) = (values(&counts), values(&counts[summed..]));
                // A total may also stand above its rows.
                let is_checked = !counts.is_empty() && !is_blank(total);
                if is_checked && !totals::agrees(total, &recent) {
                    sheet.check_total(*line, total, "", &all);
                } else if counts.is_empty() {
                    let later = rows.iter().map(|(_, cells)| self.cells(cells));
                    let later = later.filter(|own| !sheet.is_total(own[0]) && !sheet.is_total(own[1]));
                    let later = later.filter_map(|own| Some(([own[0], own[1]], sheet.number(own[COUNT]).ok()?)));
                    let all = values(&later.collect::<Vec<_>>());
                    sheet.check_total(*line, total, "", &all);
                }
                summed = counts.len();
                continue;
            }
            match self.trip(cells, sheet) {
                Ok((trip, unit)) => {
                    counts.push(([from, to], trip.count));
                    sheet.add(*line, trip, unit);
                }
                Err(fault) => sheet.refuse(*line, fault),
            }
        }
    }

    fn cells<'a>(&self, cells: &'a [String]) -> [&'a str; 7] {
        self.places.map(|place| place.and_then(|place| cells.get(place)).map_or("", String::as_str))
    }

    fn holds_units(&self, cells: &[String], sheet: &Sheet) -> bool {
        let [from, to, count, start, end, ..] = self.cells(cells);
        let has_words = [count, start, end].iter().any(|cell| !is_blank(cell));
        let has_numbers = [count, start, end].iter().any(|cell| cell.replace(',', ".").parse::<f64>().is_ok());
        has_words && !has_numbers && ![from, to].iter().any(|name| sheet.is_place(name) || sheet.is_total(name))
    }

    fn take_units(&mut self, cells: &[String]) -> Result<(), Fault> {
        let cells = self.cells(cells);
        self.count = count_unit(cells[COUNT], self.count)?;
        for (known, unit) in self.seconds.iter_mut().zip(TIMES.map(|column| cells[column])) {
            if is_blank(unit) {
                continue;
            }
            let seconds = units::seconds_in(unit).filter(|&new| known.is_none_or(|known| known == new));
            let cause = || format!("times cannot be read in {unit:?}");
            *known = Some(seconds.ok_or_else(|| (cause(), "give each column one unit: s, min or h".into()))?);
        }
        Ok(())
    }

    fn trip(&self, cells: &[String], sheet: &Sheet) -> Result<(Trip, Option<Count>), Fault> {
        let [from, to, count, start, end, population, unit] = self.cells(cells);
        if [from, to, count].contains(&"") {
            let cause = "the origin, the destination or the count is missing";
            return Err((cause.into(), "fill it in, or delete the row".into()));
        }
        // A unit on only one of the two columns holds for both.
        let time = |cell: &str, seconds: Option<f64>| match sheet.number(cell)? * seconds.unwrap_or(1.0) {
            time if (0.0..=1e6).contains(&time) => Ok(time),
            time => Err((format!("{time} s is not a time of the run"), "give times from 0 to 1000000 s".into())),
        };
        let [of_start, of_end] = self.seconds;
        let [start, end] = [(start, of_start.or(of_end)), (end, of_end.or(of_start))]
            .map(|(cell, seconds)| (!cell.is_empty()).then(|| time(cell, seconds)).transpose());
        let population = Some(population.to_owned()).filter(|name| !name.is_empty());
        let (start, end, count) = (start?, end?, sheet.number(count)?);
        let trip = Trip { from: from.into(), to: to.into(), count, start, end, population };
        Ok((trip, count_unit(unit, self.count)?))
    }
}
