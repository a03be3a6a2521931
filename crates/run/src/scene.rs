//! Where trajectories take place: the floors, and the instruments and targets on them.

use std::path::Path;

use passus_files::Error;
use passus_geometry::{Point, Region, Segment};
use passus_measure::{AreaMeter, Counts, FloorFrame, Instruments, LineCounter, MeasuredFloor};
use passus_report::FloorDrawing;
use passus_scenario::{
    Analysis, AreaPlan, Entry, FacilityPlan, Georeference, Layout, LinePlan, SourcePlan, TravelPlan, Way,
    region_from_wkt,
};
use passus_trajectory::Table;

/// How large people are drawn when nothing is known of them.
const USUAL_RADIUS: f64 = 0.18;

#[derive(Default)]
pub struct Scene {
    pub floors: Vec<MeasuredFloor>,
    pub lines: Vec<LinePlan>,
    pub areas: Vec<AreaPlan>,
    pub travel_times: Vec<TravelPlan>,
    pub analysis: Analysis,
    pub georeference: Option<Georeference>,
    targets: Vec<(String, usize, Region)>,
    facilities: Vec<FacilityPlan>,
    /// The outlines of zones, diversions and obstacles that appear, and the intermediate targets, each with its floor.
    outlines: Vec<(usize, Segment)>,
    sources: Vec<SourcePlan>,
    /// The seed is known only if the trajectories were simulated from these sources.
    seed: Option<u64>,
}

impl Scene {
    /// `is_own_run` says that the trajectories were simulated from this scenario.
    pub fn of(scenario: &passus_scenario::Scenario, layout: &Layout, is_own_run: bool) -> Self {
        let floor = |(index, plan): (usize, &passus_scenario::FloorPlan)| {
            let has_heading = |source: &SourcePlan| source.floor != index || matches!(source.way, Way::Heading(_));
            let is_loop = plan.period.is_some() && layout.sources.iter().all(has_heading);
            let site = FloorFrame { floor: index as u32, origin: plan.origin, period: plan.period, is_loop };
            MeasuredFloor {
                id: plan.id.clone(),
                site,
                walkable: plan.walkable.clone(),
                has_walls: true,
                conveyors: plan.conveyors.clone(),
            }
        };
        Self {
            floors: layout.floors.iter().enumerate().map(floor).collect(),
            lines: layout.lines.clone(),
            areas: layout.areas.clone(),
            travel_times: layout.travel_times.clone(),
            analysis: scenario.measurements.analysis.clone().unwrap_or_default(),
            georeference: scenario.georeference,
            targets: layout
                .targets
                .iter()
                .map(|target| {
                    (
                        if target.counter_of.is_some() { String::new() } else { target.id.clone() },
                        target.floor,
                        target.area.clone(),
                    )
                })
                .collect(),
            facilities: layout.facilities.all.clone(),
            outlines: outlines(layout),
            sources: layout.sources.clone(),
            seed: is_own_run.then_some(layout.seed),
        }
    }

    /// Adds open ground for the table's floors that have none yet. It reaches `margin` beyond the people.
    pub fn with_open_floors(mut self, table: &Table, margin: f64) -> Result<Self, passus_trajectory::Error> {
        for index in self.floors.len()..table.floor_ids.len() {
            self.floors.push(MeasuredFloor::open(table, index, margin)?);
        }
        Ok(self)
    }

    /// Gives one floor its walls, from a text in `file`.
    pub fn with_walls(mut self, floor: usize, text: &str, file: &Path) -> Result<Self, Error> {
        let (origin, walkable) = region_from_wkt(text.trim(), None).map_err(|(cause, remedy)| {
            Error::input(format!("in the geometry of {}: {cause}", file.display()), remedy)
        })?;
        if let Some(floor) = self.floors.get_mut(floor) {
            (floor.site.origin, floor.walkable, floor.has_walls) = (origin, walkable, true);
        }
        Ok(self)
    }

    pub fn radius_of(&self, id: u32) -> f64 {
        self.seed.and_then(|seed| passus_engine::radius_of(&self.sources, seed, id)).unwrap_or(USUAL_RADIUS)
    }

    /// The id, the count and the area of each source on a floor that has an area.
    pub fn source_areas(&self, floor: usize) -> impl Iterator<Item = (&str, u32, &Region)> {
        self.sources.chunk_by(|a, b| a.id == b.id).filter_map(move |shares| match &shares[0].entry {
            Entry::Area(area) if shares[0].floor == floor => {
                Some((shares[0].id.as_str(), shares.iter().map(|share| share.count).sum(), area))
            }
            _ => None,
        })
    }

    /// Whether a route ends at the target of this id.
    pub fn is_exit(&self, id: &str) -> bool {
        let mut ends = self.sources.iter().filter_map(|source| source.way.legs().last()).flat_map(|leg| &leg.targets);
        ends.any(|&target| self.targets[target].0 == id)
    }

    pub fn line_counters(&self, is_by_frames: bool) -> Vec<LineCounter> {
        self.lines.iter().map(|line| LineCounter::new(self.floors[line.floor].site, line.line, is_by_frames)).collect()
    }

    /// `during` gives each area's measuring time.
    pub fn area_meters(&self, during: impl Fn(&AreaPlan) -> Option<[f64; 2]>) -> Vec<AreaMeter> {
        self.areas
            .iter()
            .map(|area| AreaMeter::new(self.floors[area.floor].site, area.area.clone(), during(area)))
            .collect()
    }

    pub fn counts(&self, instruments: &Instruments) -> Vec<Counts> {
        let counts = |(line, counter): (&LinePlan, _)| {
            let counts = Counts::new(counter, &self.floors[line.floor]);
            Counts { width: line.width.unwrap_or(counts.width), ..counts }
        };
        self.lines.iter().zip(&instruments.lines).map(counts).collect()
    }

    /// The name of the nearest line, target or facility within a few metres of a local point.
    pub fn landmark(&self, floor: usize, local: Point) -> Option<String> {
        const NEAR: f64 = 5.0;
        let lines = self.lines.iter().filter(|line| line.floor == floor);
        let lines = lines.map(|line| ("line".to_owned(), &line.id, line.line.closest_point(local)));
        let targets = self.targets.iter().filter(|target| target.1 == floor && !target.0.is_empty());
        let targets = targets.filter_map(|(id, _, area)| Some(("target".to_owned(), id, area.closest_point(local)?)));
        let origin = self.floors[floor].site.origin;
        let facilities = self.facilities.iter().flat_map(|own| {
            let marks = own.marks.iter().filter(|(own, _)| *own == floor);
            marks.map(move |(_, mark)| (own.kind.noun(), &own.id, mark.shifted(-origin).closest_point(local)))
        });
        let nearest =
            lines.chain(targets).chain(facilities).min_by(|a, b| a.2.distance(local).total_cmp(&b.2.distance(local)));
        nearest.filter(|(.., at)| at.distance(local) <= NEAR).map(|(kind, id, _)| format!("{kind} “{id}”"))
    }

    pub fn has_stops(&self) -> bool {
        !(self.targets.is_empty() && self.facilities.is_empty())
    }

    /// The id of the nearest target or facility that is within a step of a row.
    pub fn stop_at(&self, row: &passus_trajectory::Row) -> Option<String> {
        const STEP: f64 = 1.0;
        let floor = row.floor as usize;
        let local = self.floors[floor].site.local(row.position);
        let targets =
            self.targets.iter().filter(|(id, own, area)| *own == floor && !id.is_empty() && area.touches(local, STEP));
        let targets = targets.filter_map(|(id, _, area)| Some((id, area.closest_point(local)?.distance(local))));
        let marks = self.facilities.iter().flat_map(|own| own.marks.iter().map(move |mark| (&own.id, mark)));
        let marks = marks
            .filter(|(_, mark)| mark.0 == floor)
            .map(|(id, mark)| (id, mark.1.distance_squared(row.position).sqrt()));
        targets
            .chain(marks)
            .filter(|(_, distance)| *distance <= STEP)
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .map(|(id, _)| id.clone())
    }

    pub fn drawings(&self, table: Option<&Table>) -> Vec<FloorDrawing<'_>> {
        let drawing = |index: usize| {
            let MeasuredFloor { id, site, walkable, has_walls, .. } = &self.floors[index];
            let sources = self.sources.iter().filter(|source| source.floor == index);
            let targets = self.targets.iter().filter(|target| target.1 == index);
            let here = |(floor, mark): &(usize, Segment)| (*floor == index).then(|| mark.shifted(-site.origin));
            FloorDrawing {
                name: id,
                facilities: self
                    .facilities
                    .iter()
                    .filter_map(|own| Some((own.id.as_str(), own.marks.iter().rev().find_map(here)?)))
                    .collect(),
                marks: (self.facilities.iter().flat_map(|own| &own.marks))
                    .chain(&self.outlines)
                    .filter_map(here)
                    .collect(),
                origin: site.origin,
                period: site.period,
                walkable,
                has_walls: *has_walls,
                sources: sources
                    .filter_map(|source| if let Entry::Area(area) = &source.entry { Some(area) } else { None })
                    .collect(),
                targets: targets.map(|(id, _, area)| (id.as_str(), area)).collect(),
                lines: self
                    .lines
                    .iter()
                    .filter(|line| line.floor == index)
                    .map(|line| (line.id.as_str(), line.line))
                    .collect(),
                areas: self.areas.iter().filter(|area| area.floor == index).map(|area| &area.area).collect(),
                stuck: Vec::new(),
                visited: table
                    .and_then(|table| *table.index.bounds.get(index)?)
                    .map(|bounds| bounds.shifted(-site.origin)),
            }
        };
        (0..self.floors.len()).map(drawing).collect()
    }
}

/// Gives the edges of zones, diversions, later obstacles and intermediate targets, in the plan's coordinates.
fn outlines(layout: &Layout) -> Vec<(usize, Segment)> {
    let zones = layout.zones.iter().map(|zone| (zone.floor, zone.area.clone()));
    let zones = zones.chain(layout.diversions.areas.iter().map(|own| (own.floor, own.area.clone())));
    let floors = layout.floors.iter().enumerate();
    let obstacles =
        floors.flat_map(|(index, floor)| floor.grounds.windows(2).map(move |pair| (index, pair[0].without(&pair[1]))));
    let edges = |(floor, area): (usize, Region)| {
        area.edges().map(|edge| (floor, edge.shifted(layout.floors[floor].origin))).collect::<Vec<_>>()
    };
    let gateways = layout.gateways.iter().map(|own| (own.floor, own.line.shifted(layout.floors[own.floor].origin)));
    zones.chain(obstacles).flat_map(edges).chain(gateways).collect()
}
