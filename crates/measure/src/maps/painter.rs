//! Adding up the maps. Everybody paints their Voronoi cell, so nothing shows through a wall.

use passus_geometry::{Point, convex};
use passus_trajectory::{Clock, Frame, Table};

use super::grid::Grid;
use super::jams;
use super::results::{CUTOFF, MapKind, Maps};
use super::sums::{FloorMaps, Patch};
use super::waiting::Waiting;
use crate::cells::{Cell, Cells, Cutoff};
use crate::{MeasuredFloor, Settings};

/// A place is occupied within this many metres of somebody's path.
const OCCUPIED: f64 = 0.5;
const CELL_SIZES: [f64; 7] = [0.2, 0.25, 0.5, 1.0, 2.0, 5.0, 10.0];
pub(super) const MOST_CELLS_A_SIDE: f64 = 800.0;
/// The most cells on all floors together.
const MOST_CELLS: f64 = 500_000.0;

/// The cells of one frame, as stretches of scan lines.
#[derive(Default)]
pub struct Strokes {
    /// A sample's place in its frame, its density, the number who share its cell, and where its stretches end.
    people: Vec<(usize, f64, f64, usize)>,
    stretches: Vec<(u32, [f64; 2])>,
}

pub struct Painter<'a> {
    floors: &'a [MeasuredFloor],
    table: &'a Table,
    cutoff: Cutoff,
    maps: Maps,
    waiting: Waiting,
    /// For each floor, the frame and the cell of everybody who was congested.
    congested: Vec<Vec<(i64, [u32; 2])>>,
}

/// How many scan lines cross a row of cells, and how far apart they are.
fn scan_lines(cell_size: f64) -> (u32, f64) {
    let count = (cell_size / 0.25).ceil().min(8.0);
    (count as u32, cell_size / count)
}

fn scan(corners: &[Point], cell_size: f64, mut visit: impl FnMut(u32, [f64; 2])) {
    convex::scan(corners, scan_lines(cell_size).1, |line, left, right| {
        u32::try_from(line).into_iter().for_each(|line| visit(line, [left, right]));
    });
}

impl<'a> Painter<'a> {
    pub fn new(floors: &'a [MeasuredFloor], settings: Settings, clock: &Clock, table: &'a Table) -> Self {
        let affordable = (floors.iter().map(|floor| floor.walkable.area()).sum::<f64>() / MOST_CELLS).sqrt();
        let begin = |floor: &MeasuredFloor| {
            let extent = floor.bounds().max;
            let least = affordable.max(extent.max_element() / MOST_CELLS_A_SIDE);
            let fitting = CELL_SIZES.into_iter().find(|&size| size >= least).unwrap_or(least.ceil());
            let mut patches = Grid::<Patch>::new(extent, settings.cell_size.unwrap_or(fitting));
            let (lines, spacing) = scan_lines(patches.cell_size);
            for triangle in floor.walkable.triangles() {
                scan(&triangle, patches.cell_size, |line, stretch| {
                    patches.along((line / lines) as usize, stretch, |patch, [from, to]| {
                        patch.area += (to - from) * spacing
                    });
                });
            }
            let squares = Grid::new(extent, (extent.max_element() / Maps::MOST_CELLS_A_SIDE).ceil().max(1.0));
            FloorMaps { patches, squares, is_periodic: floor.site.period.is_some(), is_used: false }
        };
        let people = table.index.tracks.len();
        Self {
            floors,
            table,
            cutoff: Cutoff::new(settings.cutoff.unwrap_or(CUTOFF)),
            maps: Maps {
                floors: floors.iter().map(begin).collect(),
                clock: clock.clone(),
                settings,
                jams: Vec::new(),
                samples: 0,
                painted: 0,
                congested_seconds: vec![0.0; people],
            },
            waiting: Waiting::new(people, clock.rate),
            congested: vec![Vec::new(); floors.len()],
        }
    }

    /// The part of the work that needs no other frame.
    pub fn prepare(&self, floor: &MeasuredFloor, cells: &Cells, strokes: &mut Strokes) {
        let (mut cell, cell_size) = (Cell::default(), self.maps.floors[floor.site.floor as usize].patches.cell_size);
        for (person, &(place, _)) in cells.people.iter().enumerate() {
            cells.open(person, Some(&self.cutoff), &mut cell);
            let Some(area) = cells.close(person, &mut cell) else { continue };
            for piece in cell.pieces.iter() {
                scan(piece, cell_size, |line, stretch| strokes.stretches.push((line, stretch)));
            }
            strokes.people.push((place, 1.0 / area, cells.sharing(person), strokes.stretches.len()));
        }
    }

    pub fn add(&mut self, frame: &Frame, strokes: &Strokes) {
        let (settings, rate) = (self.maps.settings, self.maps.clock.rate);
        let (frames_per_bin, bins) = self.maps.peak_bins();
        let bin = (((frame.number - self.maps.clock.frames.start()) as f64 / frames_per_bin) as u32).min(u32::MAX - 1);
        (self.maps.samples, self.maps.painted) =
            (self.maps.samples + frame.samples.len(), self.maps.painted + strokes.people.len());
        let mut start = 0;
        for &(place, density, sharing, end) in &strokes.people {
            let sample = &frame.samples[place];
            let (track, index) = (sample.track as usize, sample.row.floor as usize);
            let (site, speed) = (self.floors[index].site, sample.velocity.map(Point::length));
            let local = site.local(sample.row.position);
            // Those who have yet to set off are neither held up nor slow, however close they stand.
            let has_set_off = sample.row.position != self.table.index.tracks[track].first.position;
            let is_congested = has_set_off
                && density >= settings.jam_density
                && speed.is_some_and(|speed| speed <= settings.jam_speed)
                && !self.floors[index].conveyors.contains(local);
            self.waiting.add(sample, local, &mut self.maps.floors);
            let FloorMaps { patches, is_used, .. } = &mut self.maps.floors[index];
            *is_used = true;
            if is_congested {
                self.maps.congested_seconds[track] += 1.0 / rate;
                self.congested[index].push((frame.number, patches.cell_of(local).map(|place| place as u32)));
            }
            add_centre(patches, local);
            let (lines, spacing) = scan_lines(patches.cell_size);
            let reach = OCCUPIED.max(spacing) + speed.unwrap_or(0.0) / rate / 2.0;
            for &(line, stretch) in &strokes.stretches[std::mem::replace(&mut start, end)..end] {
                let up = (f64::from(line) + 0.5) * spacing - local.y;
                for lap in site.laps() {
                    let [left, right] = stretch.map(|x| (x + lap.x).clamp(0.0, site.period.unwrap_or(f64::MAX)));
                    patches.along((line / lines) as usize, [left, right], |patch, [from, to]| {
                        let area = (to - from) * spacing / sharing;
                        patch.add_people(density * area, bin, bins);
                        if let Some(speed) = speed.filter(|_| has_set_off) {
                            patch.timed_people += density * area;
                            patch.speeds += density * area * speed;
                        }
                        patch.congested_area += if is_congested { area } else { 0.0 };
                        let across = (local.x + lap.x).max(from).min(to) - (local.x + lap.x);
                        if across * across + up * up <= reach * reach {
                            patch.last_occupied = Some(sample.row.time);
                        }
                    });
                }
            }
        }
    }

    pub fn finish(mut self) -> Maps {
        self.waiting.finish(&mut self.maps.floors);
        for (floor, congested) in self.floors.iter().zip(&self.congested).filter(|(_, congested)| !congested.is_empty())
        {
            let congestion = self.maps.raster(floor.site.floor as usize, MapKind::Congestion);
            let found = jams::find(floor, &congestion, &self.maps.clock, congested);
            self.maps.jams.extend(found);
        }
        self.maps.jams.sort_by(|a, b| b.person_seconds.total_cmp(&a.person_seconds));
        self.maps
    }
}

fn add_centre(patches: &mut Grid<Patch>, local: Point) {
    let place = local / patches.cell_size - 0.5;
    for corner in [Point::ZERO, Point::X, Point::Y, Point::ONE].map(|corner| place.floor() + corner) {
        let cell = patches.cell_of((corner + 0.5) * patches.cell_size);
        patches.at(cell).centres += (1.0 - (corner - place).abs()).element_product();
    }
}
