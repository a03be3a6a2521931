//! One run of a built-in scenario, kept in memory.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::Arc;

use passus_engine::{Ending, Tally, World};
use passus_files::Error;
use passus_geometry::Segment;
use passus_measure::{AreaFigures, AreaMeter, Counts, FloorFrame, Instruments, LineCounter, MeasuredFloor};
use passus_run::drive::{self, Interval, Observer};
use passus_run::{Prepared, one_thread};
use passus_scenario::Scenario;
use passus_study::Track;
use passus_trajectory::{Role, Roles, Row, Table};
use rayon::prelude::*;
use serde_json::Value;

use crate::scenarios::built_in;

pub struct Trial {
    pub scenario: Scenario,
    pub world: Arc<World>,
    pub end_time: f64,
    pub lines: Vec<Counts>,
    pub(crate) areas: Vec<AreaFigures>,
    pub(crate) egress_time: Option<f64>,
    pub(crate) tally: Tally,
    rows: Vec<Row>,
    roles: Option<Roles>,
}

/// Keeps the rows that pass `sift`, and all closing rows.
struct KeptRows<'a> {
    sift: &'a mut dyn FnMut(&Row) -> bool,
    rows: Vec<Row>,
    closing: Vec<Row>,
}

impl Observer for KeptRows<'_> {
    fn interval(&mut self, interval: Interval) -> Result<ControlFlow<()>, Error> {
        self.rows.extend(interval.rows.iter().filter(|row| (self.sift)(row)));
        Ok(ControlFlow::Continue(()))
    }

    fn closing(&mut self, interval: Interval) -> Result<(), Error> {
        self.closing = interval.rows.to_vec();
        Ok(())
    }
}

impl Trial {
    /// What `read` finds in the runs with the seeds from 1 to `seeds`, which share all cores.
    pub(crate) fn each<T: Send>(scenario: &Value, seeds: u64, read: impl Fn(Self) -> T + Sync) -> Vec<T> {
        (1..=seeds).into_par_iter().map(|seed| read(Self::run(scenario, seed))).collect()
    }

    /// The scenario must be sound, and have its instruments on its first floor.
    pub(crate) fn run(scenario: &Value, seed: u64) -> Self {
        Self::sifted(scenario, seed, |_| true)
    }

    /// A run that keeps, and measures, only the rows that pass `sift`.
    pub(crate) fn sifted(scenario: &Value, seed: u64, sift: impl FnMut(&Row) -> bool) -> Self {
        Self::of(built_in(scenario, seed), sift)
    }

    pub(crate) fn of(prepared: Prepared, mut sift: impl FnMut(&Row) -> bool) -> Self {
        let (mut simulation, Prepared { complete: scenario, world, .. }) = (prepared.start(&one_thread()), prepared);
        let mut kept = KeptRows { sift: &mut sift, rows: Vec::new(), closing: Vec::new() };
        drive::run(&mut simulation, &mut [&mut kept]).expect("keeping rows cannot fail");
        drive::close(&mut simulation, &mut [&mut kept]).expect("keeping rows cannot fail");
        let KeptRows { mut rows, closing, .. } = kept;

        let (layout, floor) = (&world.layout, first_floor(&world));
        let site = floor.site;
        let mut instruments = Instruments::default();
        instruments.lines = layout.lines.iter().map(|line| LineCounter::new(site, line.line, false)).collect();
        instruments.areas =
            layout.areas.iter().map(|area| AreaMeter::new(site, area.area.clone(), area.during)).collect();
        instruments.record(&rows);
        instruments.record_closing(&closing);
        rows.extend(closing);

        let (end_time, has_finished) = (simulation.time(), simulation.ending() == Some(Ending::AllArrived));
        Self {
            scenario,
            end_time,
            lines: instruments.lines.iter().map(|line| Counts::new(line, &floor)).collect(),
            areas: instruments.areas.iter().map(|area| area.figures(end_time)).collect(),
            egress_time: simulation.tally().arrivals.iter().copied().reduce(f64::max).filter(|_| has_finished),
            roles: simulation.latest().1.cloned(),
            tally: simulation.into_tally(),
            rows,
            world,
        }
    }

    pub fn table(&self) -> Table {
        let mut table =
            Table::of_run(self.rows.clone(), self.world.layout.floors.iter().map(|floor| floor.id.clone()).collect());
        (table.is_cut_off, table.roles) = (self.egress_time.is_none(), self.roles.clone());
        table
    }

    pub(crate) fn tracks(&self) -> BTreeMap<u32, Track> {
        let mut tracks = BTreeMap::<_, Track>::new();
        self.rows.iter().for_each(|row| tracks.entry(row.id).or_default().rows.push(*row));
        tracks
    }

    /// Gives a person's roles, each with the time at which it begins.
    pub(crate) fn roles_of(&self, id: u32) -> impl Iterator<Item = (f64, Role)> {
        self.roles.iter().flat_map(move |roles| roles.of(id)).map(|(time, part)| (*time, part.role))
    }

    /// The people who pass along x per metre and second, in a rectangle between two times (Edie 1963).
    pub(crate) fn flow_through(&self, [left, bottom, right, top]: [f64; 4], [from, to]: [f64; 2]) -> f64 {
        let mut latest = BTreeMap::new();
        let legs = self.rows.iter().filter_map(|row| Some((latest.insert(row.id, row)?, row)));
        let is_inside = |(start, end): &(&Row, &Row)| {
            (from..to).contains(&start.time.midpoint(end.time))
                && (bottom..top).contains(&start.position.y.midpoint(end.position.y))
        };
        let way = legs
            .filter(is_inside)
            .map(|(start, end)| end.position.x.clamp(left, right) - start.position.x.clamp(left, right));
        way.sum::<f64>() / ((right - left) * (top - bottom) * (to - from))
    }

    /// Everybody's steps, in the plan's coordinates. One that was let pass has no length.
    pub(crate) fn steps(&self) -> impl Iterator<Item = Segment> {
        let mut latest = BTreeMap::new();
        self.rows.iter().filter_map(move |row| Some(Segment::new(latest.insert(row.id, row.position)?, row.position)))
    }
}

pub fn first_floor(world: &World) -> MeasuredFloor {
    let plan = &world.layout.floors[0];
    let site = FloorFrame { floor: 0, origin: plan.origin, period: plan.period, is_loop: plan.period.is_some() };
    MeasuredFloor {
        id: plan.id.clone(),
        site,
        walkable: plan.walkable.clone(),
        has_walls: true,
        conveyors: plan.conveyors.clone(),
    }
}
