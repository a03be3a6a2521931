//! Text with a row on each line: CSV, PeTrack and Jülich text, Vadere, Pathfinder, crowd:it, Viswalk and SUMO.

mod header;
mod statements;

use super::columns::Role;
use super::numbers::{Numbers, Thousands, is_sheet_error, number_if_any};
use super::sumo::Traffic;
use crate::draft::Draft;
use crate::storeys::Meaning;
use crate::{Error, Format, Gauge};
use header::{Header, Separator, is_comment};

/// Where PeTrack has z.
const FIFTH: usize = 4;

/// One of Vadere's rows: where and when a step begins and ends.
struct Step {
    id: u32,
    floor: u32,
    start: [f64; 3],
    end: [f64; 3],
}

struct Reader {
    draft: Draft,
    numbers: Numbers,
    thousands: Thousands,
    /// The columns of the id, the time, x and y.
    essential: [usize; 4],
    floor: Option<usize>,
    elevation: Option<usize>,
    /// The column that holds a whole point, and the number of those that are stored.
    point: Option<(usize, usize)>,
    traffic: Option<Traffic>,
    step_end: Option<[usize; 3]>,
    /// With more cells than this, some value has a separator in it.
    most_cells: usize,
    /// With fewer, it is not known which is missing.
    fewest_cells: usize,
    steps: Vec<Step>,
}

pub fn read(text: &str, gauge: &Gauge) -> Result<Draft, Error> {
    let header = Header::read(text)?;
    let Header { ref columns, has_row_of_names, is_unnamed, separator, statements, lines } = header;
    let body = &text[text.split_inclusive('\n').take(lines).map(str::len).sum()..];
    let is_plain = !has_row_of_names || separator == Separator::Blanks;
    let format = match columns.format() {
        Format::Csv if is_plain && columns.find(Role::Time).is_none() => Format::PeTrack,
        format => format,
    };
    let widths = body.lines().filter(|line| !is_comment(line)).take(20).map(|line| blank_separated(line).count());
    let mut widths: Vec<_> = widths.filter(|&width| width > 0 && separator == Separator::Blanks).collect();
    widths.sort_unstable();
    let mut reader = Reader {
        draft: Draft::new(
            format,
            columns.timing(statements.rate, statements.per_second)?,
            columns.lengths(statements.unit)?,
        ),
        numbers: Numbers::default(),
        thousands: Thousands::default(),
        essential: columns.require()?,
        floor: columns.find(Role::Floor),
        elevation: if is_unnamed { Some(FIFTH) } else { columns.elevation() },
        point: columns.point().map(|point| (point, columns.len() - 3)),
        traffic: Traffic::of_table(columns)?,
        step_end: match [Role::EndTime, Role::EndX, Role::EndY].map(|role| columns.find(role)) {
            [Some(time), Some(x), Some(y)] => Some([time, x, y]),
            _ => None,
        },
        most_cells: if is_plain { usize::MAX } else { columns.len() },
        fewest_cells: widths.get(widths.len() / 2).copied().unwrap_or(0),
        steps: Vec::new(),
    };
    reader.draft.heights = columns.heights();
    if is_unnamed {
        (reader.draft.heights.meaning, reader.draft.is_order_assumed) = (Meaning::Unnamed, true);
    }
    let all_lines = body.bytes().filter(|&byte| byte == b'\n').count();
    let mut take = |number: usize, cells: Result<&[&str], Error>| {
        if number.is_multiple_of(1 << 14) {
            gauge.advance(number as f64, all_lines as f64);
        }
        let read = |cells: &[&str]| match cells.first() {
            Some(first) if is_comment(first) => header.check_later(&cells.join(" ")),
            _ => reader.take(cells),
        };
        cells.and_then(read).or_else(|error| {
            // Files that were joined repeat their header.
            let own = body.lines().nth(number - 1);
            let is_header = text.lines().take(lines).any(|line| Some(line) == own);
            if is_header { Ok(()) } else { Err(error.at_line(lines + number, text)) }
        })
    };
    match separator {
        Separator::Mark(mark) => each_record(body, mark, take)?,
        Separator::Blanks => {
            let mut cells = Vec::new();
            for (index, line) in body.lines().enumerate() {
                cells.clear();
                match is_comment(line) {
                    true => cells.push(line),
                    false => cells.extend(blank_separated(line).map(|cell| cell.trim_matches('"'))),
                }
                take(index + 1, Ok(&cells))?;
            }
        }
    }
    reader.finish()
}

/// The cells of a line, up to any comment.
fn blank_separated(line: &str) -> impl Iterator<Item = &str> {
    line.split_ascii_whitespace().take_while(|cell| !cell.starts_with('#') || is_sheet_error(cell))
}

/// Gives each record's cells, with the number of its line.
fn each_record(
    body: &str,
    mark: u8,
    mut take: impl FnMut(usize, Result<&[&str], Error>) -> Result<(), Error>,
) -> Result<(), Error> {
    if !body.contains('"') {
        let mut cells = Vec::new();
        return body.lines().enumerate().try_for_each(|(index, line)| {
            cells.clear();
            // Cells are too short for the search for a single character to pay.
            cells.extend(line.split(|character| character == char::from(mark)).map(str::trim));
            take(index + 1, Ok(&cells))
        });
    }
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(mark).has_headers(false).flexible(true);
    let (mut csv, mut record) = (builder.from_reader(body.as_bytes()), csv::StringRecord::new());
    while csv.read_record(&mut record).map_err(|error| Error::Format(error.to_string()))? {
        // The reader's position is before the blank lines that it skipped.
        let start = record.position().expect("the reader gives positions");
        let skipped = body[start.byte() as usize..].lines().take_while(|line| line.is_empty());
        let number = start.line() as usize + skipped.count();
        // A quote that is never closed would swallow the rows after it.
        let swallowed = |cell: &str| cell.split('\n').skip(1).any(|line| line.matches(char::from(mark)).count() >= 3);
        let cells: Vec<_> = record.iter().map(str::trim).collect();
        let unclosed = || Error::content("a quotation mark is not closed", "close it, or delete it");
        take(number, if record.iter().any(swallowed) { Err(unclosed()) } else { Ok(&cells) })?;
    }
    Ok(())
}

impl Reader {
    fn take(&mut self, cells: &[&str]) -> Result<(), Error> {
        if cells.iter().all(|cell| cell.is_empty()) {
            return Ok(());
        }
        let with_parts = self.point.map(|(point, stored)| {
            let own = (0..stored).map(|place| cells.get(place).copied().unwrap_or_default());
            let parts = cells.get(point).into_iter().flat_map(|cell| cell.split_whitespace());
            own.chain(parts).chain(cells.iter().skip(stored).copied()).collect::<Vec<_>>()
        });
        let cells = with_parts.as_deref().unwrap_or(cells);
        if cells.iter().skip(self.most_cells).any(|cell| !cell.is_empty()) {
            let cause = format!("the row has {} values, and the header names {}", cells.len(), self.most_cells);
            return Err(Error::content(
                cause,
                "name every column; with decimal commas, separate the values by semicolons",
            ));
        }
        let cell = |place: usize| cells.get(place).copied().unwrap_or_default();
        let mut three = |places: [usize; 3]| {
            let [time, x, y] = places.map(|place| self.numbers.read(cell(place)));
            Ok::<_, Error>([time?, x?, y?])
        };
        let [id, places @ ..] = self.essential;
        let (start, end) = (three(places)?, self.step_end.map(three).transpose()?);
        places[1..].iter().for_each(|&place| self.thousands.note(cell(place)));
        let walker = match self.traffic.as_mut().map(|traffic| traffic.walker_in_row(|place| cell(place).into())) {
            Some(Ok(None)) => return Ok(()),
            other => other.transpose()?.flatten(),
        };
        if cell(id).is_empty()
            || is_sheet_error(cell(id))
            || cells.len() < self.fewest_cells
            || self.floor.is_some_and(|floor| cell(floor).is_empty())
        {
            self.draft.incomplete += 1;
            return Ok(());
        }
        let id = self.draft.id(walker.as_deref().unwrap_or(cell(id)));
        let floor = self.floor.map_or(0, |floor| self.draft.floor(passus_text::from_cell(cell(floor))));
        let elevation = self.elevation.map(|place| number_if_any(cell(place)));
        if self.draft.push(id, floor, start)? {
            self.draft.elevations.extend(elevation);
            self.steps.extend(end.map(|end| Step { id, floor, start, end }));
        }
        Ok(())
    }

    /// Adds the ends of those steps after which the person waits or leaves.
    fn finish(mut self) -> Result<Draft, Error> {
        self.thousands.check()?;
        self.traffic.take().map(|traffic| traffic.finish(&mut self.draft)).transpose()?;
        self.steps.sort_by(|a, b| a.id.cmp(&b.id).then(a.start[0].total_cmp(&b.start[0])));
        for (place, step) in self.steps.iter().enumerate() {
            let next = self.steps.get(place + 1).filter(|next| next.id == step.id);
            if step.end[0] > step.start[0] && next.is_none_or(|next| next.start[0] > step.end[0] + 1e-6) {
                self.draft.push(step.id, step.floor, step.end)?;
            }
        }
        Ok(self.draft)
    }
}
