//! What the user asks to have measured, from its checks to the finished folder.

use std::path::PathBuf;

use passus_files::Error;
use passus_files::folder::{self, Destination, Kind};
use passus_geometry::{Point, Segment};
use passus_run::wording::quoted;
use passus_scenario::{Analysis, AreaPlan, LinePlan, TableFormat, TravelPlan, nearest_name, region_from_wkt};

use crate::analysis::{Effort, Measurement, Window};
use crate::report;
use crate::trajectories::{Subject, Trajectories, TrajectoryInput, unreadable};

/// How far maps of open ground reach beyond the people, unless their cells reach further.
const MARGIN: f64 = 1.5;

/// Lines, areas and settings to measure trajectories with. Lengths are in metres and times in seconds.
///
/// Without lines and areas, those of the run's scenario are used. Settings override the scenario's.
#[derive(Clone, Debug)]
#[must_use]
pub struct Measure {
    pub(crate) trajectories: TrajectoryInput,
    pub(crate) window: Option<Window>,
    pub(super) out: Option<PathBuf>,
    lines: Vec<[f64; 4]>,
    areas: Vec<String>,
    travel_times: Vec<[String; 2]>,
    pub(super) settings: Analysis,
}

impl Measure {
    /// A measurement that writes nothing.
    pub fn new(trajectories: Trajectories) -> Self {
        let (lines, areas, travel_times, settings) = Default::default();
        Self { trajectories: trajectories.into(), window: None, out: None, lines, areas, travel_times, settings }
    }

    /// Adds a line. Lines get the ids `1`, `2` and so on.
    pub fn line(mut self, from: [f64; 2], to: [f64; 2]) -> Self {
        self.lines.push([from[0], from[1], to[0], to[1]]);
        self
    }

    /// Adds an area, given as WKT. Areas get the ids `1`, `2` and so on.
    pub fn area(mut self, wkt: impl Into<String>) -> Self {
        self.areas.push(wkt.into());
        self
    }

    /// Times people between two lines, by their ids. Without any, they are timed from each added line to the next, and back.
    pub fn travel_time(mut self, from: impl Into<String>, to: impl Into<String>) -> Self {
        self.travel_times.push([from.into(), to.into()]);
        self
    }

    /// Keeps to these frames, both included. Lines always count throughout.
    pub fn frames(self, first: i64, last: i64) -> Self {
        Self { window: Some(Window::Frames([first, last])), ..self }
    }

    /// Keeps to this time. Lines always count throughout.
    pub fn during(self, from: f64, to: f64) -> Self {
        Self { window: Some(Window::Seconds([from, to])), ..self }
    }

    /// Takes speeds from this many frames before to this many after.
    pub fn frame_step(mut self, frames: u32) -> Self {
        self.settings.frame_step = Some(frames);
        self
    }

    /// Cuts Voronoi cells to this radius.
    pub fn voronoi_cutoff(mut self, radius: f64) -> Self {
        self.settings.voronoi_cutoff = Some(radius);
        self
    }

    /// The standard deviation of a person's bell in the Gaussian density. The default is 0.7.
    pub fn gaussian_sigma(mut self, sigma: f64) -> Self {
        self.settings.gaussian_sigma = Some(sigma);
        self
    }

    /// The side of the maps' cells.
    pub fn cell_size(mut self, side: f64) -> Self {
        self.settings.cell_size = Some(side);
        self
    }

    /// Somebody is congested from this many people per m² on. The default is 2.
    pub fn jam_density(mut self, density: f64) -> Self {
        self.settings.jam_density = Some(density);
        self
    }

    /// Somebody is congested up to this speed. The default is 0.5.
    pub fn jam_speed(mut self, speed: f64) -> Self {
        self.settings.jam_speed = Some(speed);
        self
    }

    /// The length of the intervals in the table of flows.
    pub fn interval(mut self, seconds: f64) -> Self {
        self.settings.interval = Some(seconds);
        self
    }

    /// Writes a folder with the report and the tables. It replaces an earlier measurement there, but nothing else.
    pub fn out(self, folder: impl Into<PathBuf>) -> Self {
        Self { out: Some(folder.into()), ..self }
    }

    /// Whether the folder gets the large tables: a row for each person and frame, and one for each step.
    pub fn individuals(mut self, individuals: bool) -> Self {
        self.settings.individuals = individuals;
        self
    }

    /// Whether the tables are JSON instead of CSV.
    pub fn json_tables(mut self, json: bool) -> Self {
        self.settings.tables = if json { TableFormat::Json } else { TableFormat::Csv };
        self
    }

    /// Each number that can be set, with its flag and its limits.
    fn numbers(settings: &Analysis) -> [(&'static str, Option<f64>, [f64; 2]); 7] {
        [
            ("--frame-step", settings.frame_step.map(f64::from), [1.0, 10_000.0]),
            ("--voronoi-cutoff", settings.voronoi_cutoff, [0.1, 100.0]),
            ("--gaussian-sigma", settings.gaussian_sigma, [0.05, 10.0]),
            ("--cell-size", settings.cell_size, [0.02, 100.0]),
            ("--jam-density", settings.jam_density, [0.0, 20.0]),
            ("--jam-speed", settings.jam_speed, [0.0, 100.0]),
            ("--interval", settings.interval, [0.1, 1e6]),
        ]
    }

    /// Reads the trajectories, and puts the instruments and the settings into their scene.
    pub(crate) fn subject(&self) -> Result<Subject, Error> {
        for (flag, value, [least, most]) in Self::numbers(&self.settings) {
            if let Some(value) = value.filter(|value| !(least..=most).contains(value)) {
                return Err(Error::input(
                    format!("{flag} cannot be {value}"),
                    format!("give a value from {least} to {most}"),
                ));
            }
        }
        let mut subject =
            self.trajectories.subject(self.settings.voronoi_cutoff.map_or(MARGIN, |radius| radius.max(MARGIN)))?;
        let (own, theirs) = (&self.settings, &subject.scene.analysis);
        subject.scene.analysis = Analysis {
            // For a file with frame numbers, the rate only says how to read them.
            fps: self
                .trajectories
                .fps
                .filter(|_| subject.table.numbered_at.is_none())
                .or(theirs.fps.filter(|_| subject.table.rate().is_none())),
            frame_step: own.frame_step.or(theirs.frame_step),
            voronoi_cutoff: own.voronoi_cutoff.or(theirs.voronoi_cutoff),
            gaussian_sigma: own.gaussian_sigma.or(theirs.gaussian_sigma),
            cell_size: own.cell_size.or(theirs.cell_size),
            jam_density: own.jam_density.or(theirs.jam_density),
            jam_speed: own.jam_speed.or(theirs.jam_speed),
            interval: own.interval.or(theirs.interval),
            ..own.clone()
        };
        let has_instruments = !self.lines.is_empty() || !self.areas.is_empty();
        if has_instruments || self.trajectories.floor.is_some() {
            let floor = self.trajectories.choose_floor(&subject.table)?;
            has_instruments.then(|| self.place_instruments(&mut subject, floor)).transpose()?;
        }
        self.place_travel_times(&mut subject)?;
        Ok(subject)
    }

    fn place_instruments(&self, Subject { scene, warnings, .. }: &mut Subject, index: usize) -> Result<(), Error> {
        let floor = &scene.floors[index];
        let outside = if floor.has_walls { "outside the walkable area" } else { "far from everybody" };
        (scene.lines, scene.areas, scene.travel_times) = Default::default();
        for (number, &[x1, y1, x2, y2]) in (1..).zip(&self.lines) {
            let line = Segment::new(Point::new(x1, y1), Point::new(x2, y2)).shifted(-floor.site.origin);
            if !(1e-3..=1e5).contains(&line.length()) {
                let cause = format!("line {number} runs from ({x1}, {y1}) to ({x2}, {y2})");
                return Err(Error::input(cause, "give two points that are 1 mm to 100 km apart"));
            }
            if !floor.walkable.is_near(line, 1e-4) {
                warnings.push(format!("line {number} lies {outside}; its coordinates must be in metres"));
            }
            scene.lines.push(LinePlan { id: number.to_string(), floor: index, line, width: None });
        }
        for (number, wkt) in (1..).zip(&self.areas) {
            let (_, area) = region_from_wkt(wkt, Some(floor.site.origin))
                .map_err(|(cause, remedy)| Error::input(format!("in area {number}: {cause}"), remedy))?;
            let percent = 100.0 * (1.0 - area.within(&floor.walkable).area() / area.area());
            if percent > if floor.has_walls { 10.0 } else { 99.0 } {
                warnings.push(format!(
                    "{percent:.0}% of area {number} lies {outside}, and its densities refer to all of it"
                ));
            }
            scene.areas.push(AreaPlan { id: number.to_string(), floor: index, area, during: None });
        }
        Ok(())
    }

    fn place_travel_times(&self, Subject { scene, .. }: &mut Subject) -> Result<(), Error> {
        let ids: Vec<_> = scene.lines.iter().map(|line| line.id.as_str()).collect();
        let index_of = |id: &String| {
            let remedy = || if ids.is_empty() { "give lines with --line".into() } else { nearest_name(id, &ids) };
            ids.iter()
                .position(|own| own == id)
                .ok_or_else(|| Error::input(format!("there is no line {id:?}"), remedy()))
        };
        let mut pairs = self
            .travel_times
            .iter()
            .map(|[from, to]| Ok([index_of(from)?, index_of(to)?]))
            .collect::<Result<Vec<_>, Error>>()?;
        if pairs.iter().any(|[from, to]| from == to) {
            return Err(Error::input("a travel time ends where it begins", "name two lines, as in --travel 1,2"));
        }
        if pairs.is_empty() {
            pairs.extend((1..self.lines.len()).flat_map(|next| [[next - 1, next], [next, next - 1]]));
        }
        let plans =
            pairs.into_iter().map(|[from, to]| TravelPlan { id: format!("{}-{}", ids[from], ids[to]), from, to });
        scene.travel_times.extend(plans.collect::<Vec<_>>());
        Ok(())
    }

    /// The command that asks for the same, for a POSIX shell.
    pub(crate) fn command_line(&self) -> String {
        let TrajectoryInput { path, fps, unit, geometry, floor, .. } = &self.trajectories;
        let mut flags = vec![
            ("--geometry", geometry.as_ref().map(|file| file.display().to_string())),
            ("--floor", floor.clone()),
            ("--fps", fps.map(|fps| fps.to_string())),
            ("--unit", unit.map(|unit| unit.internal().symbol().into())),
        ];
        flags.extend(self.lines.iter().map(|line| ("--line", Some(line.map(|value| value.to_string()).join(",")))));
        flags.extend(self.areas.iter().map(|wkt| ("--area", Some(wkt.clone()))));
        flags.extend(self.travel_times.iter().map(|pair| ("--travel", Some(pair.join(",")))));
        flags.extend(self.window.map(|window| match window {
            Window::Frames([first, last]) => ("--frames", Some(format!("{first}:{last}"))),
            Window::Seconds([from, to]) => ("--during", Some(format!("{from}:{to}"))),
        }));
        flags
            .extend(Self::numbers(&self.settings).map(|(flag, value, _)| (flag, value.map(|value| value.to_string()))));
        flags.push(("--tables", (self.settings.tables == TableFormat::Json).then(|| "json".into())));
        flags.push(("--out", self.out.as_ref().map(|out| out.display().to_string())));
        let flags: String =
            flags.into_iter().filter_map(|(flag, value)| Some(format!(" {flag}={}", quoted(&value?)))).collect();
        let path = path.display().to_string();
        let path = if path.starts_with('-') { format!("./{path}") } else { path };
        format!(
            "passus measure {}{flags}{}",
            quoted(&path),
            if self.settings.individuals { " --individuals" } else { "" }
        )
    }
}

/// Reads the trajectories of a measurement, and places its instruments.
pub fn subject_of(measure: &Measure) -> Result<Subject, Error> {
    measure.subject()
}

impl Measure {
    /// Reads the trajectories and measures them.
    pub fn execute(self) -> Result<Measurement, Error> {
        let destination = self.out.as_deref().map(|out| Destination::check(out, Kind::Measurement)).transpose()?;
        let is_inside = |input: &&PathBuf| {
            let out = self.out.as_ref().and_then(|out| out.canonicalize().ok());
            out.zip(input.canonicalize().ok()).is_some_and(|(out, input)| input.starts_with(out))
        };
        if let Some(input) = [&self.trajectories.path].into_iter().chain(&self.trajectories.geometry).find(is_inside) {
            return Err(Error::input(
                format!("{} lies in the folder that would be replaced", input.display()),
                "choose another folder with --out",
            ));
        }
        let (mut subject, file) = (self.subject()?, self.trajectories.file());
        let (clock, during) = subject.clock(self.window, Effort::Thorough)?;
        // Unless frames are asked for, a run's areas give exactly what its summary gives.
        let is_exact =
            subject.table.rate().is_none() && self.trajectories.fps.is_none() && self.settings.frame_step.is_none();
        let counted = subject.count(is_exact.then_some(during), &file)?;
        let folder = destination.map(Destination::stage).transpose()?;
        let (measurement, sampled) = subject.measure(
            self.trajectories.name(),
            clock,
            &counted,
            folder.as_ref().map(|folder| &folder.files),
            &file,
        )?;
        if let Some(folder) = folder {
            subject.table.gauge.begin("writing the report");
            let page = report::of_measurement(&subject, &counted, &sampled, &measurement, &self.command_line());
            folder.files.write(folder::REPORT, &page.map_err(unreadable(&file))?)?;
            folder.commit(false)?;
        }
        Ok(measurement)
    }
}
