//! Going through a subject's rows and frames, and all that is found there.

use std::path::Path;

use passus_files::Error;
use passus_measure::{Counts, Findings, Histogram, Instruments, Maps, Queue, Settings, Survey, Zone, find_steps};
use passus_run::Counted;
use passus_scenario::AreaPlan;
use passus_trajectory::Clock;

use super::individuals::Individuals;
use crate::trajectories::{Subject, unreadable};

/// What was found frame by frame.
pub struct Sampled {
    pub clock: Clock,
    pub settings: Settings,
    pub zones: Vec<Zone>,
    pub findings: Findings,
    /// The lengths of the steps, where the crowd was wanted.
    pub steps: Histogram,
}

#[derive(Clone, Copy, Default)]
pub struct Wants {
    pub areas: bool,
    pub queues: bool,
    pub crowd: bool,
    pub maps: bool,
}

impl Wants {
    pub const ALL: Self = Self { areas: true, queues: true, crowd: true, maps: true };
}

impl Subject {
    /// With `exact_during`, areas are measured on the rows themselves, within that time.
    pub fn count(&self, exact_during: Option<[f64; 2]>, file: &Path) -> Result<Counted, Error> {
        let mut instruments = Instruments::default();
        instruments.lines = self.scene.line_counters(self.table.rate().is_some());
        if let Some([from, to]) = exact_during {
            let within =
                |area: &AreaPlan| Some(area.during.map_or([from, to], |[start, end]| [start.max(from), end.min(to)]));
            instruments.areas = self.scene.area_meters(within);
        }
        if !instruments.lines.is_empty() || !instruments.areas.is_empty() {
            self.table.gauge.begin("following the paths");
            instruments.record_table(&self.table).map_err(unreadable(file))?;
        }
        let areas = instruments.areas.iter().map(|area| area.figures(self.span[1])).collect();
        Ok(Counted { lines: self.scene.counts(&instruments), areas })
    }

    fn settings(&self) -> Result<Settings, Error> {
        let (own, usual) = (&self.scene.analysis, Settings::default());
        let extent = self.scene.floors.iter().map(|floor| floor.bounds().max.max_element()).fold(0.0, f64::max);
        let least = extent / Maps::MOST_CELLS_A_SIDE;
        if let Some(size) = own.cell_size.filter(|&size| size < least) {
            let cause = format!("cells of {size} m are too small for a floor that is {extent:.0} m across");
            return Err(Error::input(
                cause,
                format!("give a cell size of at least {} m", (least * 100.0).ceil() / 100.0),
            ));
        }
        Ok(Settings {
            cutoff: own.voronoi_cutoff,
            sigma: own.gaussian_sigma.unwrap_or(usual.sigma),
            cell_size: own.cell_size,
            jam_density: own.jam_density.unwrap_or(usual.jam_density),
            jam_speed: own.jam_speed.unwrap_or(usual.jam_speed),
        })
    }

    /// `file` names the table in messages.
    pub fn sample(
        &self,
        mut clock: Clock,
        lines: &[Counts],
        wants: Wants,
        mut individuals: Option<Individuals>,
        file: &Path,
    ) -> Result<Sampled, Error> {
        let (Self { table, scene, .. }, settings) = (self, self.settings()?);
        let zone = |area: &AreaPlan| {
            let own = area.during.map_or(clock.frames.clone(), |during| clock.frames_during(during));
            let frames = *own.start().max(clock.frames.start())..=*own.end().min(clock.frames.end());
            Zone::new(scene.floors[area.floor].site, area.area.clone(), frames)
        };
        let zones: Vec<_> = scene.areas.iter().filter(|_| wants.areas).map(zone).collect();
        let queues: Vec<_> = lines.iter().map(|counts| wants.queues.then(|| Queue::at(counts))?).collect();
        let survey = Survey {
            floors: &scene.floors,
            settings,
            zones: &zones,
            queues: &queues,
            wants_crowd: wants.crowd,
            wants_maps: wants.maps,
        };
        let whole = clock.frames.clone();
        if zones.is_empty() && !wants.queues && !wants.crowd && !wants.maps {
            clock.frames = *whole.end() + 1..=*whole.end();
        }
        table.gauge.begin("measuring the frames");
        let findings = survey.run(table, &clock, |frame, surroundings| {
            individuals.iter_mut().for_each(|tables| tables.add_frame(frame, surroundings, &table.floor_ids));
        });
        let findings = findings.map_err(unreadable(file))?;
        clock.frames = whole;
        let (mut steps, [from, to]) = (Histogram::default(), clock.span());
        if wants.crowd {
            let take = |step: passus_measure::Step| {
                if (from..to + 1.0 / clock.rate).contains(&step.time) {
                    steps.add(step.length);
                    individuals.iter_mut().for_each(|tables| tables.add_step(step));
                }
            };
            table.gauge.begin("finding the steps");
            find_steps(table, take).map_err(unreadable(file))?;
        }
        individuals.map(Individuals::finish).transpose()?;
        Ok(Sampled { clock, settings, zones, findings, steps })
    }
}
