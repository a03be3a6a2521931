//! The ground that people are measured on.

use passus_geometry::{Bounds, Point, Region, shapes};
use passus_trajectory::{Error, Table};

use crate::FloorFrame;

#[derive(Clone)]
pub struct MeasuredFloor {
    pub id: String,
    pub site: FloorFrame,
    /// Not empty. It is relative to the site's origin, and lies where x and y are positive.
    pub walkable: Region,
    /// Without a plan, `walkable` is only a box around the people.
    pub has_walls: bool,
    /// Where people are carried, so that standing close is no congestion.
    pub conveyors: Region,
}

impl MeasuredFloor {
    /// Open ground that reaches `margin` beyond a table's people on one floor.
    pub fn open(table: &Table, index: usize, margin: f64) -> Result<Self, Error> {
        let Bounds { min, max } = crowd_bounds(table, index)?.grown(margin);
        let (origin, id) = (min.floor(), table.floor_ids[index].clone());
        let walkable = Region::from_polygons([shapes::rect(Point::ZERO, max.ceil() - origin)]);
        Ok(Self {
            id,
            site: FloorFrame { floor: index as u32, origin, ..FloorFrame::default() },
            walkable,
            has_walls: false,
            conveyors: Region::default(),
        })
    }

    pub fn bounds(&self) -> Bounds {
        self.walkable.bounds().expect("a floor is not empty")
    }

    /// Whether a local position is strictly inside the walls. A seam is no wall.
    pub fn holds(&self, local: Point) -> bool {
        const OFF_SEAM: f64 = 1e-4;
        let x = self.site.period.map_or(local.x, |period| local.x.clamp(OFF_SEAM, period - OFF_SEAM));
        self.walkable.holds(Point::new(x, local.y))
    }

    /// How many of a table's rows lie in or on a wall, or on open ground far from all others.
    pub fn count_outside(floors: &[Self], table: &Table) -> Result<u64, Error> {
        let (mut rows, mut count) = (table.rows()?, 0);
        while let Some(batch) = rows.next_batch()? {
            let floors = batch.iter().map(|row| (&floors[row.floor as usize], row.position));
            count += floors.filter(|(floor, position)| !floor.holds(floor.site.local(*position))).count() as u64;
        }
        Ok(count)
    }
}

/// The box around a floor's rows, without the few far ones that a tracker writes when it has lost somebody.
fn crowd_bounds(table: &Table, floor: usize) -> Result<Bounds, Error> {
    /// Within this many metres nothing counts as far.
    const NEAR: f64 = 100.0;
    let all = table.index.bounds.get(floor).copied().flatten().unwrap_or(Bounds::around(Point::ZERO, 0.0));
    if all.size().max_element() < NEAR {
        return Ok(all);
    }
    let each_batch = |take: &mut dyn FnMut(&mut dyn Iterator<Item = Point>)| {
        let mut rows = table.rows()?;
        while let Some(batch) = rows.next_batch()? {
            take(&mut batch.iter().filter(|row| row.floor as usize == floor).map(|row| row.position));
        }
        Ok::<_, Error>(())
    };
    let mut sample = Vec::new();
    each_batch(&mut |points| sample.extend(points.step_by(1 + table.index.rows as usize / 20_000)))?;
    let [[left, right], [bottom, top]] = [0, 1].map(|axis| {
        sample.sort_by(|a, b| a[axis].total_cmp(&b[axis]));
        [sample.len() / 50, sample.len() - 1 - sample.len() / 50].map(|rank| sample[rank][axis])
    });
    let core = Bounds { min: Point::new(left, bottom), max: Point::new(right, top) };
    let (near, mut kept) = (core.grown(NEAR + 5.0 * core.size().max_element()), core);
    let boxed = |point| Bounds::around(point, 0.0);
    each_batch(&mut |points| kept = points.map(boxed).filter(|own| own.meets(near)).fold(kept, Bounds::union))?;
    Ok(kept)
}
