//! The rows of a user's CSV file, whatever separates its cells.

pub(crate) const SEPARATORS: [u8; 4] = *b",;\t|";

/// A line's number and its cells.
pub type CsvRow = (u64, Vec<String>);

/// The separator that gives the most columns, and the rows that are not blank, comments or titles.
pub fn csv_rows(text: &str) -> (u8, Vec<CsvRow>) {
    let rows = |separator: u8| {
        let mut builder = csv::ReaderBuilder::new();
        builder.delimiter(separator).has_headers(false).flexible(true).comment(Some(b'#'));
        let records = builder.from_reader(text.as_bytes()).into_records().map_while(Result::ok);
        let row = move |record: csv::StringRecord| {
            // A record's position is where the one before it ended.
            let (line, start) = record.position().map_or((1, 0), |at| (at.line(), at.byte() as usize));
            let skipped = text[start..].lines().take_while(|line| line.is_empty() || line.starts_with('#')).count();
            let unquoted = |cell: &str| passus_text::from_cell(cell.trim().trim_matches('"')).to_owned();
            (line + skipped as u64, record.iter().map(unquoted).collect::<Vec<_>>())
        };
        // Spreadsheets may begin with "sep=;".
        let filled = records.map(row).filter(|(_, cells)| {
            cells.iter().any(|cell| !cell.is_empty()) && !cells[0].to_lowercase().starts_with("sep=")
        });
        // A title fills only the first of several cells.
        filled.skip_while(|(_, cells)| cells.len() > 1 && cells[1..].iter().all(String::is_empty))
    };
    let columns = |&separator: &u8| rows(separator).next().map_or(0, |(_, cells)| cells.len());
    let separator = SEPARATORS.into_iter().max_by_key(columns).unwrap_or(b',');
    (separator, rows(separator).collect())
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_title_above_the_header_is_passed_over() {
        let (separator, rows) = super::csv_rows("Monday;;\n;;\n;east;west\nnorth;1,5;2\n");
        assert_eq!((separator, rows[0].0, rows[1].1[1].as_str()), (b';', 3, "1,5"));
    }
}
