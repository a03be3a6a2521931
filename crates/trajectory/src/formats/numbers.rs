//! Numbers as people and spreadsheets write them.

use crate::Error;

/// What tables hold where they have no value.
const MISSING: [&str; 8] = ["", "nan", "-nan", "na", "n/a", "null", "none", "-"];

/// Whether a text begins with what a spreadsheet leaves of a failed formula, such as `#DIV/0!`.
pub fn is_sheet_error(text: &str) -> bool {
    let is_code = |rest: &str| {
        rest.trim_start_matches(|character: char| character.is_ascii_uppercase() || "/0".contains(character))
            .starts_with(['!', '?'])
    };
    text.starts_with("#N/A")
        || text.starts_with("#NV")
        || text.strip_prefix('#').is_some_and(|rest| rest.starts_with(char::is_uppercase) && is_code(rest))
}

/// A number with a decimal point or comma, and the mark if it has one. With both marks, the first
/// groups the thousands.
fn parse(cell: &str) -> Option<(f64, Option<char>)> {
    if let Ok(value) = cell.parse::<f64>() {
        return value.is_finite().then(|| (value, cell.contains('.').then_some('.')));
    }
    let marks: Vec<_> = cell.chars().filter(|character| ".,".contains(*character)).collect();
    let decimal = marks.last().copied().filter(|last| marks.iter().filter(|mark| *mark == last).count() == 1);
    let (whole, fraction) = decimal.and_then(|mark| cell.rsplit_once(mark)).unwrap_or((cell, "0"));
    let mut groups = whole.split(['.', ',', '\'', '’', ' ', '\u{a0}', '\u{202f}']);
    let mut digits = groups.next()?.replace('−', "-");
    for group in groups {
        digits += Some(group).filter(|group| group.len() == 3)?;
    }
    let value: f64 = format!("{digits}.{fraction}").parse().ok()?;
    (value.is_finite() && !fraction.is_empty() && cell.contains(|character: char| character.is_ascii_digit()))
        .then_some((value, decimal))
}

pub fn is_number(cell: &str) -> bool {
    parse(cell).is_some()
}

/// For a column that may hold anything. Whatever is no number counts as missing.
pub fn number_if_any(cell: &str) -> f64 {
    Some(cell).filter(|cell| !cell.is_empty()).and_then(parse).map_or(f64::NAN, |(value, _)| value)
}

/// Reads the numbers of one file, which must agree on their decimal mark.
#[derive(Default)]
pub struct Numbers {
    decimal_mark: Option<char>,
}

impl Numbers {
    /// A missing value is not a number.
    pub fn read(&mut self, cell: &str) -> Result<f64, Error> {
        match parse(cell) {
            Some((_, Some(mark))) if *self.decimal_mark.get_or_insert(mark) != mark => {
                let cause = format!("{cell:?} has another decimal mark than the numbers before it");
                Err(Error::content(cause, "save the file with one decimal mark, and without separators of thousands"))
            }
            Some((value, _)) => Ok(value),
            None if is_sheet_error(cell) || MISSING.iter().any(|word| cell.eq_ignore_ascii_case(word)) => Ok(f64::NAN),
            None => {
                let start: String = cell.chars().take(40).collect();
                let remedy = match cell.contains(':') {
                    true => "give times as numbers of seconds, not as clock times or dates",
                    false => "correct the value, or put # before the line",
                };
                Err(Error::content(format!("{start:?} is not a number"), remedy))
            }
        }
    }
}

/// Watches whole numbers for a mark that may separate thousands, as in 749 beside 7,842.
#[derive(Default)]
pub struct Thousands {
    is_ruled_out: bool,
    marked: Option<String>,
    has_hundreds: bool,
}

impl Thousands {
    pub fn note(&mut self, cell: &str) {
        if self.is_ruled_out {
            return;
        }
        let digits = cell.trim_start_matches(['-', '+', '−']);
        match digits.split_once(['.', ',']) {
            Some((whole, rest)) if (1..=3).contains(&whole.len()) && !whole.starts_with('0') && rest.len() == 3 => {
                self.marked.get_or_insert_with(|| cell.into());
            }
            Some(_) => self.is_ruled_out = true,
            None => self.has_hundreds |= digits.len() == 3 && is_number(digits),
        }
    }

    pub fn check(&self) -> Result<(), Error> {
        let Some(example) = self.marked.as_ref().filter(|_| self.has_hundreds && !self.is_ruled_out) else {
            return Ok(());
        };
        let cause = format!("in positions such as {example:?}, the mark may separate thousands or decimals");
        Err(Error::content(cause, "save the file without separators of thousands, or with four decimals"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_read_in_any_usual_spelling() {
        for cell in ["-1234.5", "-1234,5", "-1.234,5", "-1,234.5", "−1 234,5", "-1'234.50", "-1,2345E+03"] {
            assert_eq!(Numbers::default().read(cell).unwrap(), -1234.5, "{cell}");
        }
        for cell in ["1,", "1.2.3", "inf", "12:30", "1 5", "x"] {
            assert!(Numbers::default().read(cell).is_err(), "{cell}");
        }
        assert!(
            ["", "NaN", "-", "#N/A", "#DIV/0!", "#WERT!"]
                .into_iter()
                .all(|cell| Numbers::default().read(cell).unwrap().is_nan())
        );
    }

    #[test]
    fn a_comma_for_thousands_is_not_taken_for_a_decimal_one() {
        let mut numbers = Numbers::default();
        assert_eq!(numbers.read("987.5").unwrap(), 987.5);
        assert!(numbers.read("1,234").is_err());
    }
}
