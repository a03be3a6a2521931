//! One pass over the frames, for all that depends on where everybody is at the same time.
//!
//! Frames are read in parallel and added up in order, so threads change no result.

use passus_geometry::Point;
use passus_trajectory::{Clock, Error, Frame, Frames, Table};
use rayon::prelude::*;

use crate::cells::{Cell, Cutoff, Ground, Occupants};
use crate::maps::{Painter, Strokes};
use crate::settings::Settings;
use crate::{Histogram, Maps, MeasuredFloor, Queue, Zone, ZoneFrame};

const SAMPLES_PER_BATCH: usize = 20_000;

/// What is around one person. Somebody in a wall has nothing.
#[derive(Clone, Copy, Debug, Default)]
pub struct Surroundings {
    /// The density is one over the area of their Voronoi cell.
    pub density: Option<f64>,
    /// The distance to the nearest person is from centre to centre, whatever is in between.
    pub neighbour_distance: Option<f64>,
    pub wall_distance: Option<f64>,
}

/// The distributions of five quantities over all people and frames.
#[derive(Default)]
pub struct Distributions {
    pub speed: Histogram,
    pub acceleration: Histogram,
    pub density: Histogram,
    pub neighbour_distance: Histogram,
    pub wall_distance: Histogram,
}

pub struct Survey<'a> {
    /// There is one for each floor of the table.
    pub floors: &'a [MeasuredFloor],
    pub settings: Settings,
    pub zones: &'a [Zone],
    pub queues: &'a [Option<Queue>],
    pub wants_crowd: bool,
    pub wants_maps: bool,
}

/// Series lack the frames in which nobody is anywhere.
#[derive(Default)]
pub struct Findings {
    /// Each frame, with the number of people in it.
    pub present: Vec<(i64, u32)>,
    pub zones: Vec<Vec<ZoneFrame>>,
    /// For each queue that there is, its measure at each frame of `present`.
    pub queues: Vec<Vec<f64>>,
    pub crowd: Option<Distributions>,
    pub maps: Option<Maps>,
}

#[derive(Default)]
struct Reading {
    zones: Vec<(usize, ZoneFrame)>,
    queues: Vec<Option<f64>>,
    surroundings: Vec<Surroundings>,
    strokes: Strokes,
}

impl Survey<'_> {
    /// If the crowd is wanted, `watch` gets each frame with the surroundings of its samples.
    pub fn run(
        &self,
        table: &Table,
        clock: &Clock,
        mut watch: impl FnMut(&Frame, &[Surroundings]),
    ) -> Result<Findings, Error> {
        let is_wanted = |floor: &MeasuredFloor| {
            let has_zone = self.zones.iter().any(|zone| zone.site.floor == floor.site.floor);
            self.wants_crowd || self.wants_maps || has_zone && self.settings.has_cells(floor)
        };
        let grounds: Vec<_> =
            self.floors.par_iter().map(|floor| is_wanted(floor).then(|| Ground::new(floor))).collect();
        let cutoff = self.settings.cutoff.map(Cutoff::new);
        let mut painter = self.wants_maps.then(|| Painter::new(self.floors, self.settings, clock, table));
        let mut findings = Findings {
            zones: vec![Vec::new(); self.zones.len()],
            queues: vec![Vec::new(); self.queues.len()],
            crowd: self.wants_crowd.then(Distributions::default),
            ..Findings::default()
        };
        let mut frames = Frames::new(table, clock.clone())?;
        let mut batch = next_batch(&mut frames)?;
        while !batch.is_empty() {
            let read = |frame| self.read(frame, &grounds, cutoff.as_ref(), painter.as_ref());
            let (next, readings) =
                rayon::join(|| next_batch(&mut frames), || batch.par_iter().map(read).collect::<Vec<_>>());
            for (frame, reading) in batch.iter().zip(readings) {
                findings.add(frame, &reading);
                painter.iter_mut().for_each(|painter| painter.add(frame, &reading.strokes));
                watch(frame, &reading.surroundings);
            }
            let [first, last] = [*clock.frames.start(), *clock.frames.end()].map(|frame| frame as f64);
            table.gauge.advance(batch[batch.len() - 1].number as f64 - first, last - first);
            batch = next?;
        }
        findings.maps = painter.map(Painter::finish);
        Ok(findings)
    }

    fn read(
        &self,
        frame: &Frame,
        grounds: &[Option<Ground>],
        cutoff: Option<&Cutoff>,
        painter: Option<&Painter>,
    ) -> Reading {
        let Frame { number, samples } = frame;
        let mut reading = Reading {
            queues: self.queues.iter().map(|queue| Some(queue.as_ref()?.measure(samples))).collect(),
            surroundings: vec![Surroundings::default(); if self.wants_crowd { samples.len() } else { 0 }],
            ..Reading::default()
        };
        for (floor, ground) in self.floors.iter().zip(grounds) {
            let is_here =
                |(_, zone): &(usize, &Zone)| zone.site.floor == floor.site.floor && zone.frames.contains(number);
            let zones: Vec<_> = self.zones.iter().enumerate().filter(is_here).collect();
            let ground = ground.as_ref().filter(|_| self.wants_crowd || self.wants_maps || !zones.is_empty());
            let occupants = ground.map(|ground| Occupants::new(ground, samples));
            let has_cells = self.settings.has_cells(floor);
            let bounded = occupants.as_ref().filter(|_| has_cells).map(|occupants| (occupants, cutoff));
            let read =
                |(index, zone): (usize, &Zone)| (index, zone.read(*number, samples, bounded, self.settings.sigma));
            reading.zones.extend(zones.into_iter().map(read));
            let Some((occupants, ground)) =
                occupants.as_ref().zip(ground).filter(|_| self.wants_crowd || self.wants_maps)
            else {
                continue;
            };
            let (cells, mut cell) = (occupants.cells(), Cell::default());
            for (person, &(place, local)) in cells.people.iter().enumerate().filter(|_| self.wants_crowd) {
                let area = has_cells
                    .then(|| cells.open(person, cutoff, &mut cell).and_then(|_| cells.close(person, &mut cell)));
                reading.surroundings[place] = Surroundings {
                    density: area.flatten().map(f64::recip),
                    neighbour_distance: cells.neighbour_distance(person),
                    wall_distance: ground.wall_distance(local),
                };
            }
            painter.inspect(|painter| painter.prepare(floor, cells, &mut reading.strokes));
        }
        reading
    }
}

fn next_batch(frames: &mut Frames) -> Result<Vec<Frame>, Error> {
    let (mut batch, mut samples) = (Vec::new(), 0);
    while (samples < SAMPLES_PER_BATCH || batch.len() < rayon::current_num_threads().min(4))
        && let Some(frame) = frames.next_frame()?
    {
        samples += frame.samples.len();
        batch.push(frame);
    }
    Ok(batch)
}

impl Findings {
    fn add(&mut self, frame: &Frame, reading: &Reading) {
        self.present.push((frame.number, frame.samples.len() as u32));
        reading.zones.iter().for_each(|&(zone, values)| self.zones[zone].push(values));
        self.queues.iter_mut().zip(&reading.queues).for_each(|(series, value)| series.extend(value));
        let Some(crowd) = &mut self.crowd else { return };
        for (sample, around) in frame.samples.iter().zip(&reading.surroundings) {
            for (histogram, value) in [
                (&mut crowd.speed, sample.velocity.map(Point::length)),
                (&mut crowd.acceleration, sample.acceleration.map(Point::length)),
                (&mut crowd.density, around.density),
                (&mut crowd.neighbour_distance, around.neighbour_distance),
                (&mut crowd.wall_distance, around.wall_distance),
            ] {
                value.into_iter().for_each(|value| histogram.add(value));
            }
        }
    }
}
