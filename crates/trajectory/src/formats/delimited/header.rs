//! All that comes before the first row: titles, comments, the columns' names and their units.

use super::statements::Statements;
use crate::formats::columns::Columns;
use crate::formats::numbers::{is_number, is_sheet_error};
use crate::{Error, Format};

/// How many lines the header is looked for in.
const LONGEST_HEADER: usize = 500;
const SEPARATORS: [Separator; 5] =
    [Separator::Mark(b'\t'), Separator::Mark(b';'), Separator::Mark(b'|'), Separator::Blanks, Separator::Mark(b',')];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Separator {
    Mark(u8),
    Blanks,
}

impl Separator {
    /// Good enough for one line that is looked at. The rows themselves go through a CSV reader.
    fn split(self, line: &str) -> Vec<&str> {
        let mut is_quoted = false;
        let cells = line.split(|character: char| {
            is_quoted ^= character == '"';
            !is_quoted
                && if let Self::Mark(mark) = self { character == char::from(mark) } else { character.is_whitespace() }
        });
        cells
            .filter(|cell| self != Self::Blanks || !cell.is_empty())
            .map(|cell| cell.trim().trim_matches('"'))
            .collect()
    }
}

pub struct Header {
    pub columns: Columns,
    /// Whether the names stand in a row of their own, as opposed to a comment or nowhere.
    pub has_row_of_names: bool,
    /// Whether there are no names, so that the order of the columns is assumed.
    pub is_unnamed: bool,
    pub separator: Separator,
    pub statements: Statements,
    /// How many lines it takes up.
    pub lines: usize,
}

pub fn is_comment(line: &str) -> bool {
    let line = line.trim_start_matches([' ', '\t', '"']);
    let is_viswalks = line.strip_prefix('*').is_some_and(|rest| !rest.starts_with(char::is_alphanumeric));
    line.starts_with(['#', '%']) && !is_sheet_error(line) || line.starts_with("//") || is_viswalks
}

fn is_blank(line: &str) -> bool {
    line.chars().all(|character| character.is_whitespace() || ",;|\"".contains(character))
}

/// The names in a line that is split at any separator, where `x [m]` and `x in m` stay one name.
fn words(line: &str) -> Columns {
    let line = line.replace(" in ", "/").replace(" [", "[").replace(" (", "(").replace(" / ", "/");
    let is_gap = |character: char| character.is_whitespace() || ",;|:#%\"".contains(character);
    Columns::new(line.trim_start_matches('/').split(is_gap).filter(|word| !word.is_empty()))
}

fn known(columns: &Columns) -> usize {
    columns.essential().into_iter().flatten().count()
}

/// The reading of a line as names in which most are known, and its separator unless it is a comment.
fn names_in(line: &str) -> (Columns, Option<Separator>) {
    let by_mark = SEPARATORS.into_iter().filter(|&separator| separator != Separator::Blanks && !is_comment(line));
    let readings = by_mark.map(|separator| (Columns::new(separator.split(line)), Some(separator)));
    let by_words = (words(line), (!is_comment(line)).then_some(Separator::Blanks));
    readings
        .chain([by_words])
        .reduce(|best, next| if known(&next.0) > known(&best.0) { next } else { best })
        .expect("one reading")
}

/// The separator with which a line has numbers in the places of the time, x and y.
fn separator_of(line: &str, [_, places @ ..]: [usize; 4]) -> Option<Separator> {
    SEPARATORS.into_iter().filter(|_| !is_comment(line)).find(|separator| {
        let cells = separator.split(line);
        places.iter().all(|&place| cells.get(place).is_some_and(|cell| is_number(cell)))
    })
}

impl Header {
    pub fn read(text: &str) -> Result<Self, Error> {
        let lines: Vec<_> = text.lines().take(LONGEST_HEADER).collect();
        let is_short = |line: &str| line.len() < 1 << 16;
        let is_row = |line: &&str| is_short(line) && separator_of(line, [0, 1, 2, 3]).is_some();
        let candidates = lines.iter().enumerate().filter(|(_, line)| is_short(line) && !is_row(line));
        let candidates: Vec<_> = candidates.map(|(number, line)| (number, names_in(line))).collect();
        let whole = || candidates.iter().filter(|(_, (columns, _))| known(columns) == 4);
        let named = whole().find(|(_, (_, separator))| separator.is_some_and(|own| own != Separator::Blanks));
        let first_row = lines.iter().position(is_row);
        let above_rows = || whole().rfind(|(number, _)| first_row.is_none_or(|first| *number < first));
        let mut header = match named.or_else(above_rows).cloned() {
            Some((number, (columns, separator))) => {
                Self::with_names(&lines, number, columns, separator).map_err(|error| error.at_line(number + 1, text))?
            }
            None => Self::without_names(&lines, first_row, text)?,
        };
        for (number, line) in (1..).zip(&lines[..header.lines]) {
            if header.columns.format() == Format::Viswalk {
                header.statements.take_legend(line).map_err(|error| error.at_line(number, text))?;
                continue;
            }
            header.statements.take(line).map_err(|error| error.at_line(number, text))?;
        }
        header.statements.unit = header.columns.unit(header.statements.unit)?;
        Ok(header)
    }

    /// Checks a comment among the rows, which in joined files is the next one's header.
    pub fn check_later(&self, comment: &str) -> Result<(), Error> {
        let (mut statements, columns) = (self.statements, words(comment));
        statements.take(comment)?;
        if known(&columns) == 4 && columns.len() == self.columns.len() {
            statements.agree(Statements { unit: columns.unit(None)?, ..Statements::default() })?;
            if columns.essential() != self.columns.essential() {
                return Err(Error::content("the order of its columns changes", "convert the parts one by one"));
            }
        }
        Ok(())
    }

    fn with_names(lines: &[&str], number: usize, mut columns: Columns, own: Option<Separator>) -> Result<Self, Error> {
        let next_row =
            |from: usize| (from..lines.len()).find(|&next| !is_blank(lines[next]) && !is_comment(lines[next]));
        let mut first = next_row(number + 1);
        if let Some((units, separator)) = first.zip(own)
            && columns.take_units(&separator.split(lines[units]))
        {
            first = next_row(units + 1);
        }
        let row = first.map_or("", |first| lines[first]);
        let widest = SEPARATORS.iter().map(|separator| separator.split(row).len()).max();
        if own.is_none_or(|own| own == Separator::Blanks) && widest < Some(columns.len()) {
            columns.skip_prose();
        }
        // R writes each row's name first, in quotes, and no name for that column.
        if row.starts_with('"') && own.is_some_and(|own| own.split(row).len() == columns.len() + 1) {
            columns.add_first();
        }
        let places = columns.require()?;
        let of_rows = || lines[first?..].iter().find_map(|line| separator_of(line, places));
        let separator = own.filter(|&own| own != Separator::Blanks).or_else(of_rows).unwrap_or(Separator::Blanks);
        let has_row_of_names = own == Some(separator);
        // SUMO leaves cells empty, so each blank counts.
        let has_empty_cells = separator == Separator::Blanks && columns.format() == Format::Sumo;
        let separator = if has_empty_cells { Separator::Mark(b' ') } else { separator };
        Ok(Self {
            columns,
            has_row_of_names,
            is_unnamed: false,
            separator,
            statements: Statements::default(),
            lines: first.unwrap_or(lines.len()),
        })
    }

    /// PeTrack's order holds, unless the line above the rows seems to name others.
    fn without_names(lines: &[&str], first_row: Option<usize>, text: &str) -> Result<Self, Error> {
        let separator = first_row.and_then(|first| separator_of(lines[first], [0, 1, 2, 3]));
        let width = first_row.zip(separator).map(|(first, separator)| separator.split(lines[first]).len());
        for (number, line) in
            lines[..first_row.unwrap_or(lines.len())].iter().enumerate().filter(|(_, line)| line.len() < 1 << 16)
        {
            let (columns, own) = names_in(line);
            let is_full_row = separator
                .filter(|&separator| separator != Separator::Blanks && own.is_some())
                .is_some_and(|separator| {
                    Some(separator.split(line).iter().filter(|cell| !cell.is_empty() && !is_number(cell)).count())
                        == width
                });
            let is_prose = line.contains(':') && columns.format() != Format::Viswalk
                || width.is_some_and(|width| width != columns.len());
            let is_misplaced = |(usual, own): (usize, Option<usize>)| own.is_some_and(|own| own != usual);
            let has_other_order =
                is_comment(line) && first_row == Some(number + 1) && (0..).zip(columns.essential()).any(is_misplaced);
            if is_full_row || (known(&columns) >= 2 || has_other_order) && !is_prose {
                columns.require().map_err(|error| error.at_line(number + 1, text))?;
            }
        }
        let Some((first, separator)) = first_row.zip(separator) else {
            let remedy = "give a table with a row for each person and time, and the columns id, t or frame, x and y";
            return Err(Error::content("it holds no trajectories in a format that passus knows", remedy));
        };
        // A damaged first row must not pass for a title.
        let is_damaged_row = |line: &&&str| {
            !is_comment(line) && separator.split(line).iter().take(2).filter(|cell| is_number(cell)).count() == 2
        };
        let damaged = lines[..first].iter().rev().take_while(is_damaged_row).count();
        let columns = Columns::new(["id", "frame", "x", "y"]);
        Ok(Self {
            columns,
            has_row_of_names: false,
            is_unnamed: true,
            separator,
            statements: Statements::default(),
            lines: first - damaged,
        })
    }
}
