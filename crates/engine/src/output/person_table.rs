//! Named columns with a value for each person. A system adds a column by writing to a new name.

use std::collections::BTreeMap;

#[derive(Clone, Debug, PartialEq)]
pub enum Cell {
    Number(f64),
    Text(String),
}

impl From<f64> for Cell {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl From<&String> for Cell {
    fn from(text: &String) -> Self {
        Self::Text(text.clone())
    }
}

/// It keeps nothing, and so costs nothing, until it is switched on.
#[derive(Default)]
pub struct PersonTable {
    pub(crate) is_on: bool,
    /// Each column has a cell for each id, as far as any was written.
    columns: BTreeMap<&'static str, Vec<Option<Cell>>>,
}

impl PersonTable {
    /// Lists the columns that have been written to, in alphabetical order.
    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        self.columns.keys().copied()
    }

    pub fn get(&self, id: u32, column: &str) -> Option<&Cell> {
        self.columns.get(column)?.get(id as usize)?.as_ref()
    }

    pub(crate) fn set(&mut self, id: u32, column: &'static str, value: impl Into<Cell>) {
        if self.is_on {
            *self.cell(id, column) = Some(value.into());
        }
    }

    /// Adds to a number, which starts at 0.
    pub(crate) fn add(&mut self, id: u32, column: &'static str, amount: f64) {
        if self.is_on
            && let Cell::Number(sum) = self.cell(id, column).get_or_insert(Cell::Number(0.0))
        {
            *sum += amount;
        }
    }

    fn cell(&mut self, id: u32, column: &'static str) -> &mut Option<Cell> {
        let cells = self.columns.entry(column).or_default();
        cells.resize(cells.len().max(id as usize + 1), None);
        &mut cells[id as usize]
    }
}
