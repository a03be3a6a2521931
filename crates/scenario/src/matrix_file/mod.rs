//! Trips from a CSV file: a row for each trip, or a square matrix with the origins down its side.

mod list;
mod sheet;
mod square;
mod totals;
mod units;

use std::path::Path;

use crate::csv_rows::{SEPARATORS, csv_rows};
use crate::{Demand, Problems, Trip};
use list::List;
use sheet::{FORM, Sheet};

/// Reads the trips of a file, each with the start of a message about it. What is wrong goes to `problems` under `path`.
pub(crate) fn read(
    folder: &Path,
    name: &str,
    path: &str,
    demand: &Demand,
    places: &[String],
    problems: &mut Problems,
) -> Vec<(String, Trip)> {
    let file = passus_text::find(folder, name);
    let passus_text::Text { content, code_page_assumed } = match passus_text::read(&file) {
        Ok(text) => text,
        Err(error) => {
            let cause = format!("cannot read {}: {error}", file.display());
            problems.error(path, cause, "give the path of a CSV file, relative to the scenario");
            return Vec::new();
        }
    };
    // A typed title has no separator. Its line stays, empty, so that the others keep their numbers.
    let titles = content.lines().take_while(|line| !line.contains(SEPARATORS.map(char::from))).count();
    let untitled = "\n".repeat(titles) + &content.split_inclusive('\n').skip(titles).collect::<String>();
    let (separator, rows) = csv_rows(&untitled);
    let Some((header, rows)) = rows.split_first().filter(|(header, rows)| header.1.len() > 1 && !rows.is_empty())
    else {
        problems.error(path, format!("{name:?} holds no trips"), FORM);
        return Vec::new();
    };
    let above = content.lines().take(header.0 as usize - 1);
    let comments = content.lines().filter(|line| line.starts_with('#'));
    let notes = rows.iter().filter(|(_, cells)| cells[1..].iter().all(String::is_empty) && !places.contains(&cells[0]));
    let rate_in_title = above.chain(comments).chain(notes.map(|(_, cells)| cells[0].as_str())).find_map(units::rate_in);
    let mut sheet = Sheet {
        name,
        path,
        separator,
        code_page_assumed,
        demand,
        places,
        problems,
        trips: Vec::new(),
        rate_in_title,
        is_title_doubtful: false,
        has_scaled: false,
    };
    match List::new(&header.1) {
        Some(list) => list.read(&mut sheet, header, rows),
        None => square::read(&mut sheet, header, rows),
    }
    sheet.finish()
}
