//! Density and speed in a measurement area, frame by frame.

use std::ops::RangeInclusive;

use passus_geometry::convex::{self, Convex, Pieces};
use passus_geometry::{Bounds, Point, Region};
use passus_trajectory::Sample;

use crate::cells::{Cell, Cells, Cutoff, Occupants};
use crate::{FloorFrame, gaussian};

/// How far around a zone people are gathered, before all are.
const MARGINS: [f64; 2] = [2.5, 12.0];

pub struct Zone {
    pub(crate) site: FloorFrame,
    /// Both ends included.
    pub frames: RangeInclusive<i64>,
    region: Region,
    bounds: Bounds,
    area: f64,
    triangles: Vec<([Point; 3], Bounds)>,
}

/// Densities are in people per m², and speeds in m/s.
#[derive(Clone, Copy, Debug, Default)]
pub struct ZoneFrame {
    pub frame: i64,
    pub people: u32,
    /// People over the area (Seer 2015, eq. 6.5).
    pub density: f64,
    /// The mean over those inside (eq. 6.8).
    pub speed: Option<f64>,
    /// Of how many people that is the mean.
    timed: u32,
    pub gaussian_density: f64,
    /// Everybody is spread over their cell, and what falls in the area is counted.
    pub voronoi_density: Option<f64>,
    /// Each point of the area has the speed of the person whose cell it is in.
    pub voronoi_speed: Option<f64>,
    /// Those inside over the sum of their cells (eq. 6.6).
    pub cell_density: Option<f64>,
}

/// The means over a zone's frames. All are None if it has none.
#[derive(Clone, Copy, Debug, Default)]
pub struct ZoneMeans {
    pub density: Option<f64>,
    /// Over everybody's frames inside.
    pub speed: Option<f64>,
    /// Over the frames, of which an empty one counts as 0.
    pub speed_by_frame: Option<f64>,
    pub gaussian_density: Option<f64>,
    pub voronoi_density: Option<f64>,
    pub voronoi_speed: Option<f64>,
    /// Over the frames with somebody inside.
    pub cell_density: Option<f64>,
}

impl Zone {
    /// `region` must not be empty.
    pub fn new(site: FloorFrame, region: Region, frames: RangeInclusive<i64>) -> Self {
        let counter_clockwise =
            |[a, b, c]: [Point; 3]| if (b - a).perp_dot(c - a) < 0.0 { [a, c, b] } else { [a, b, c] };
        let triangles =
            region.triangles().into_iter().map(counter_clockwise).filter(|corners| convex::area(corners) > 0.0);
        Self {
            site,
            frames,
            bounds: region.bounds().expect("the area is not empty"),
            area: region.area(),
            triangles: triangles.filter_map(|corners| Some((corners, Bounds::of(corners)?))).collect(),
            region,
        }
    }

    /// The shifts by which something in this box comes to meet the zone's box.
    fn laps_meeting(&self, bounds: Bounds) -> impl Iterator<Item = Point> {
        self.site.laps().filter(move |&lap| bounds.shifted(lap).meets(self.bounds))
    }

    fn holds(&self, local: Point) -> bool {
        self.laps_meeting(Bounds::around(local, 0.0)).any(|lap| self.region.holds(local + lap))
    }

    /// `occupants` are those of the zone's floor, if their cells have an end.
    pub(crate) fn read(
        &self,
        frame: i64,
        samples: &[Sample],
        occupants: Option<(&Occupants, Option<&Cutoff>)>,
        sigma: f64,
    ) -> ZoneFrame {
        let (mut reading, mut speeds, mut bells) = (ZoneFrame { frame, ..ZoneFrame::default() }, 0.0, 0.0);
        for sample in samples.iter().filter(|sample| sample.row.floor == self.site.floor) {
            let local = self.site.local(sample.row.position);
            for lap in self.laps_meeting(Bounds::around(local, gaussian::REACH * sigma)) {
                bells += gaussian::share_in(&self.region, local + lap, sigma);
            }
            if self.holds(local) {
                reading.people += 1;
                reading.timed += u32::from(sample.velocity.is_some());
                speeds += sample.velocity.map_or(0.0, Point::length);
            }
        }
        reading.density = f64::from(reading.people) / self.area;
        reading.speed = (reading.timed > 0).then(|| speeds / f64::from(reading.timed));
        reading.gaussian_density = bells / self.area;
        let Some((occupants, cutoff)) = occupants else { return reading };
        // Those nearby mostly settle the cells that reach the zone, and in a large crowd they are few.
        let nearby = MARGINS.into_iter().filter(|&margin| cutoff.is_none_or(|cutoff| 1.1 * cutoff.radius < margin));
        let mut attempts = nearby.filter_map(|margin| occupants.cells_within(self.bounds.grown(margin)));
        (attempts.find_map(|cells| self.read_cells(samples, &cells, cutoff, reading)))
            .or_else(|| self.read_cells(samples, occupants.cells(), cutoff, reading))
            .expect("with everybody, all cells are sure")
    }

    /// None if somebody whom `cells` leave out could change the result.
    fn read_cells(
        &self,
        samples: &[Sample],
        cells: &Cells,
        cutoff: Option<&Cutoff>,
        reading: ZoneFrame,
    ) -> Option<ZoneFrame> {
        let (mut cell, mut scratch) = (Cell::default(), Convex::default());
        let [mut people, mut speeds, mut inside, mut areas_inside] = [0.0; 4];
        for (person, &(place, local)) in cells.people.iter().enumerate() {
            let may_reach = |lap: Point| cells.may_reach(person, self.bounds.shifted(lap));
            if !self.site.laps().any(may_reach) {
                continue;
            }
            let Some(bounds) = cells.open(person, cutoff, &mut cell) else { continue };
            scratch.set(cell.open.corners().iter().copied());
            scratch.cut_to(&self.bounds.corners());
            cells.is_sure_of(person, scratch.corners()).then_some(())?;
            let meets_triangle = |lap: Point| self.triangles.iter().any(|(_, own)| own.meets(bounds.shifted(lap)));
            if !self.laps_meeting(bounds).any(meets_triangle) {
                continue;
            }
            let Some(area) = cells.close(person, &mut cell) else { continue };
            cell.pieces.iter().all(|piece| cells.is_sure_of(person, piece)).then_some(())?;
            let overlaps = self.laps_meeting(bounds).map(|lap| self.overlap(&cell.pieces, lap, &mut scratch));
            let overlap = overlaps.sum::<f64>() / cells.sharing(person);
            people += overlap / area;
            speeds += overlap * samples[place].velocity.map_or(0.0, Point::length);
            if self.holds(local) {
                (inside, areas_inside) = (inside + 1.0, areas_inside + area);
            }
        }
        Some(ZoneFrame {
            voronoi_density: Some(people / self.area),
            voronoi_speed: Some(speeds / self.area),
            cell_density: (inside > 0.0).then(|| inside / areas_inside),
            ..reading
        })
    }

    fn overlap(&self, pieces: &Pieces, lap: Point, scratch: &mut Convex) -> f64 {
        let mut area = 0.0;
        for piece in pieces.iter() {
            let shifted = || piece.iter().map(|corner| corner + lap);
            let Some(bounds) = Bounds::of(shifted()) else { continue };
            for (triangle, _) in self.triangles.iter().filter(|(_, own)| own.meets(bounds)) {
                scratch.set(shifted());
                scratch.cut_to(triangle);
                area += convex::area(scratch.corners());
            }
        }
        area
    }

    /// `series` may lack frames in which nobody is anywhere.
    pub fn means(&self, series: &[ZoneFrame], has_cells: bool) -> ZoneMeans {
        let frames = (*self.frames.end() as f64 - *self.frames.start() as f64 + 1.0).max(0.0);
        let mean = |value: fn(&ZoneFrame) -> Option<f64>, count: f64| {
            (count > 0.0).then(|| series.iter().filter_map(value).fold(0.0, |sum, value| sum + value) / count)
        };
        let timed = series.iter().map(|frame| f64::from(frame.timed)).sum();
        let occupied = series.iter().filter(|frame| frame.cell_density.is_some()).count() as f64;
        ZoneMeans {
            density: mean(|frame| Some(frame.density), frames),
            speed: mean(|frame| Some(frame.speed? * f64::from(frame.timed)), timed),
            speed_by_frame: mean(|frame| frame.speed, frames),
            gaussian_density: mean(|frame| Some(frame.gaussian_density), frames),
            voronoi_density: mean(|frame| frame.voronoi_density, frames).filter(|_| has_cells),
            voronoi_speed: mean(|frame| frame.voronoi_speed, frames).filter(|_| has_cells),
            cell_density: mean(|frame| frame.cell_density, occupied),
        }
    }
}

#[cfg(test)]
mod tests {
    use passus_geometry::shapes::rect;
    use passus_trajectory::Row;

    use super::*;
    use crate::MeasuredFloor;
    use crate::cells::Ground;

    #[test]
    fn leaving_out_distant_people_changes_nothing() {
        let square =
            |x: f64, y: f64, size: Point| Region::from_polygons([rect(Point::new(x, y), Point::new(x, y) + size)]);
        let walls = (0..30).map(f64::from).map(|k| square(k * 1.9, k * 17.0 % 55.0, Point::new(0.2, 5.0)));
        let walkable = square(0.0, 0.0, Point::splat(60.0)).without(&Region::union(&walls.collect::<Vec<_>>()));
        let floor = MeasuredFloor {
            id: String::new(),
            site: FloorFrame::default(),
            walkable,
            has_walls: true,
            conveyors: Region::default(),
        };
        let (ground, cutoff) = (Ground::new(&floor), Cutoff::new(1.0));
        for frame in 0..400 {
            // From a few people to a dense crowd, and denser towards one corner.
            let place = |id: u32| (f64::from(id + 999 * frame) * Point::new(0.754_877_666, 0.569_840_291)).fract();
            let row = |id| Row { id, floor: 0, time: 0.0, position: place(id) * place(id) * 60.0 };
            let samples: Vec<_> = (0..3 + 3 * frame)
                .map(|id| Sample { row: row(id), track: id, velocity: Some(Point::X), acceleration: None })
                .collect();
            let corner = place(5000) * 50.0;
            let zone = Zone::new(floor.site, square(corner.x, corner.y, Point::new(3.0, 2.0)), 0..=0);
            let (occupants, cutoff) = (Occupants::new(&ground, &samples), Some(&cutoff).filter(|_| frame % 3 == 0));
            let quick = zone.read(0, &samples, Some((&occupants, cutoff)), 0.7);
            let whole = zone.read_cells(&samples, occupants.cells(), cutoff, quick).unwrap();
            let figures = |frame: ZoneFrame| {
                [frame.voronoi_density, frame.voronoi_speed, frame.cell_density].map(|figure| figure.unwrap_or(-1.0))
            };
            assert!(
                figures(quick).iter().zip(figures(whole)).all(|(a, b)| (a - b).abs() < 1e-9),
                "{quick:?} {whole:?}"
            );
        }
    }
}
