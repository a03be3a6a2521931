//! A sheet with the origins down its side and the destinations along its top.

use super::sheet::{FORM, Sheet, count_unit, is_blank};
use super::totals;
use super::units::{self, Count};
use crate::Trip;
use crate::csv_rows::CsvRow;
use crate::shape::Fault;

struct Destination<'a> {
    name: &'a str,
    unit: Option<Count>,
    is_total: bool,
}

fn cell(cells: &[String], place: usize) -> &str {
    cells.get(place).map_or("", String::as_str)
}

fn holds_units((_, cells): &CsvRow, sheet: &Sheet) -> bool {
    let mut filled = cells[1..].iter().filter(|cell| !is_blank(cell)).peekable();
    let is_word =
        |cell: &String| cell.contains(|character: char| character.is_alphabetic() || "%#".contains(character));
    let is_unit =
        |text: &str| Count::named(text).is_some() || units::rate_in(text).is_some() || units::has_factor(text);
    let is_labelled = filled.peek().is_some() || is_unit(&cells[0]);
    is_labelled && filled.all(is_word) && !sheet.is_place(&cells[0]) && !sheet.is_total(&cells[0])
}

/// A unit may stand in the corner, after each name, or in a row below the names.
fn destinations<'a>(sheet: &Sheet, header: &'a [String], below: &[String]) -> Result<Vec<Destination<'a>>, Fault> {
    let corners = [cell(header, 0), cell(below, 0)];
    let with_factor = corners.into_iter().find(|text| units::has_factor(text)).unwrap_or_default();
    let corner = count_unit(with_factor, corners.into_iter().find_map(units::rate_in).map(Count::Rate))?;
    // A unit that is written once, as in a merged cell, holds for all columns.
    let common = below.iter().skip(1).find(|cell| !is_blank(cell)).map_or("", String::as_str);
    let destination = |(place, label): (usize, &'a String)| {
        let marked = label.rfind(['(', '[']).map(|at| (label[..at].trim(), &label[at..]));
        let marked = marked.filter(|(name, _)| !sheet.is_place(label) && sheet.is_place(name));
        let (name, unit) = marked.unwrap_or((label, ""));
        let own = Some(cell(below, place)).filter(|cell| !is_blank(cell)).unwrap_or(common);
        let unit = count_unit(own, count_unit(unit, corner)?)?;
        Ok(Destination { name, unit, is_total: sheet.is_total(name) })
    };
    header.iter().enumerate().skip(1).map(destination).collect()
}

pub fn read(sheet: &mut Sheet, (first, header): &CsvRow, rows: &[CsvRow]) {
    let (below, rows) = rows.split_at(usize::from(holds_units(&rows[0], sheet)));
    let (line, below) = below.first().map_or((*first, &[][..]), |(line, cells)| (*line, cells));
    let destinations = match destinations(sheet, header, below) {
        Ok(destinations) => destinations,
        Err(fault) => return sheet.refuse(line, fault),
    };
    // For each destination its counts, and the rows of totals with the number of counts above them.
    let (mut columns, mut sums) = (vec![Vec::new(); destinations.len()], Vec::new());
    for (line, cells) in rows {
        if !sheet.fits(*line, cells, header) {
            continue;
        }
        let is_bare_sum = || {
            let mut filled = cells[1..].iter().zip(&columns).zip(&destinations);
            filled.all(|((cell, values), to)| is_blank(cell) || !is_counted(to) || totals::agrees(cell, values))
        };
        if sheet.is_total(&cells[0]) || cells[0].is_empty() && is_bare_sum() {
            sums.push((*line, cells, columns[0].len()));
            continue;
        }
        match counts(sheet, &destinations, cells) {
            Ok(counts) => {
                add_row(sheet, *line, &destinations, cells, &counts);
                columns.iter_mut().zip(counts).for_each(|(column, count)| column.push(count.unwrap_or(0.0)));
            }
            Err(fault) => sheet.refuse(*line, fault),
        }
    }
    let mut summed = 0;
    for (line, cells, above) in sums {
        for ((to, own), total) in destinations.iter().zip(&columns).zip(&cells[1..]) {
            let own = if is_counted(to) { std::slice::from_ref(own) } else { &columns[..] };
            let values =
                |rows: std::ops::Range<usize>| Vec::from_iter(own.iter().flat_map(|own| &own[rows.clone()]).copied());
            if above == summed || !totals::agrees(total, &values(summed..above)) {
                let of = if is_counted(to) { format!("to {:?} ", to.name) } else { String::new() };
                sheet.check_total(line, total, &of, &values(0..columns[0].len()));
            }
        }
        summed = above;
    }
}

/// A column without a name can only hold sums.
fn is_counted(to: &Destination) -> bool {
    !to.is_total && !to.name.is_empty()
}

fn counts(sheet: &Sheet, destinations: &[Destination], cells: &[String]) -> Result<Vec<Option<f64>>, Fault> {
    let count = |(place, to): (usize, &Destination)| {
        let filled = Some(cell(cells, place + 1)).filter(|cell| !is_blank(cell) && is_counted(to));
        filled
            .map(|cell| sheet.number(cell).map_err(|(cause, remedy)| (cause, format!("{remedy}; {FORM}"))))
            .transpose()
    };
    destinations.iter().enumerate().map(count).collect()
}

fn add_row(sheet: &mut Sheet, line: u64, destinations: &[Destination], cells: &[String], counts: &[Option<f64>]) {
    let values: Vec<_> = counts.iter().flatten().copied().collect();
    for ((to, count), cell) in destinations.iter().zip(counts).zip(&cells[1..]) {
        if let Some(count) = *count {
            let trip =
                Trip { from: cells[0].clone(), to: to.name.into(), count, start: None, end: None, population: None };
            sheet.add(line, trip, to.unit);
        } else if to.is_total {
            sheet.check_total(line, cell, &format!("from {:?} ", cells[0]), &values);
        } else if !is_blank(cell) && !totals::agrees(cell, &values) {
            let cause = format!("{cell:?} stands in a column without a name, and is not the row's total");
            sheet.refuse(line, (cause, "name the destination above it".into()));
        }
    }
}
