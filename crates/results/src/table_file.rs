//! A table that is written row by row, as CSV or as a JSON list of objects.

use std::fmt::Write as _;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use passus_files::Error;
use passus_files::folder::Files;
use passus_scenario::TableFormat;

#[derive(Clone, Copy)]
pub enum Cell<'a> {
    Text(&'a str),
    Number(f64),
    Missing,
}

impl<'a> From<&'a str> for Cell<'a> {
    fn from(text: &'a str) -> Self {
        Self::Text(text)
    }
}

impl From<f64> for Cell<'_> {
    fn from(number: f64) -> Self {
        // Nine decimals drop the noise of sums such as 0.1 + 0.2.
        let rounded = if number.abs() < 1e6 { (number * 1e9).round() / 1e9 + 0.0 } else { number };
        if number.is_finite() { Self::Number(rounded) } else { Self::Missing }
    }
}

impl From<u32> for Cell<'_> {
    fn from(number: u32) -> Self {
        Self::Number(number.into())
    }
}

impl From<Option<f64>> for Cell<'_> {
    fn from(number: Option<f64>) -> Self {
        number.map_or(Self::Missing, Self::from)
    }
}

/// Makes a row of cells from values of any kind.
#[macro_export]
macro_rules! row {
    ($($value:expr),* $(,)?) => { &[$($crate::table_file::Cell::from($value)),*] };
}
pub use row;

enum Output {
    Csv(Box<csv::Writer<File>>),
    Json(BufWriter<File>),
}

/// The file is only made once it has a row. A failure is kept for [`TableFile::finish`].
pub struct TableFile {
    path: PathBuf,
    /// The file's final name, for messages.
    name: PathBuf,
    format: TableFormat,
    columns: Vec<String>,
    output: io::Result<Option<Output>>,
    text: String,
}

impl TableFile {
    pub fn new(folder: &Files, stem: &str, format: TableFormat, columns: &[&str]) -> Self {
        let columns = columns.iter().map(|&column| column.into()).collect();
        let name = format!("{stem}.{}", if format == TableFormat::Csv { "csv" } else { "json" });
        let (path, name) = (folder.path_of(&name), folder.destination.join(name));
        Self { path, name, format, columns, output: Ok(None), text: String::new() }
    }

    pub fn add(&mut self, cells: &[Cell]) {
        debug_assert_eq!(cells.len(), self.columns.len());
        if let Err(error) = self.write(cells) {
            self.output = Err(error);
        }
    }

    fn write(&mut self, cells: &[Cell]) -> io::Result<()> {
        let Ok(output) = &mut self.output else { return Ok(()) };
        let is_first = output.is_none();
        let output = match output {
            Some(output) => output,
            None if self.format == TableFormat::Json => {
                output.insert(Output::Json(BufWriter::new(File::create(&self.path)?)))
            }
            None => {
                let mut csv = csv::Writer::from_path(&self.path)?;
                csv.write_record(self.columns.iter().map(|column| passus_text::to_cell(column).into_owned()))?;
                output.insert(Output::Csv(Box::new(csv)))
            }
        };
        match output {
            Output::Csv(csv) => {
                for cell in cells {
                    self.text.clear();
                    match cell {
                        Cell::Text(text) => self.text += &passus_text::to_cell(text),
                        Cell::Number(number) => write!(self.text, "{number}").map_err(io::Error::other)?,
                        Cell::Missing => {}
                    }
                    csv.write_field(&self.text)?;
                }
                Ok(csv.write_record(None::<&[u8]>)?)
            }
            Output::Json(file) => {
                file.write_all(if is_first { b"[\n" } else { b",\n" })?;
                for (place, (column, cell)) in self.columns.iter().zip(cells).enumerate() {
                    write!(file, "{}\"{column}\":", if place == 0 { '{' } else { ',' })?;
                    match cell {
                        Cell::Text(text) => serde_json::to_writer(&mut *file, text)?,
                        Cell::Number(number) => write!(file, "{number}")?,
                        Cell::Missing => write!(file, "null")?,
                    }
                }
                file.write_all(b"}")
            }
        }
    }

    pub fn finish(self) -> Result<(), Error> {
        let close = |output: Option<Output>| match output {
            None => Ok(()),
            Some(Output::Csv(csv)) => csv.into_inner().map_err(csv::IntoInnerError::into_error)?.sync_all(),
            Some(Output::Json(mut file)) => {
                file.write_all(b"\n]\n")?;
                file.into_inner()?.sync_all()
            }
        };
        self.output.and_then(close).map_err(Error::writing(&self.name))
    }
}
