//! The rows that are read or written at a time, held column by column.

pub(super) const ROWS_PER_GROUP: usize = 1 << 17;
pub(super) const ROWS_PER_BATCH: usize = 1 << 12;

#[derive(Default)]
pub(super) struct Columns {
    pub id: Vec<i32>,
    pub t: Vec<f64>,
    pub x: Vec<f64>,
    pub y: Vec<f64>,
}

impl Columns {
    pub fn clear(&mut self) {
        self.id.clear();
        self.t.clear();
        self.x.clear();
        self.y.clear();
    }
}
