//! Runs and recordings, streamed chunk by chunk from their files.

use std::collections::VecDeque;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex};

use passus_files::{Error, folder};
use passus_measure::Maps;
use passus_results::pictures::maps;
use passus_results::{Effort, Measure, Subject, TrajectoryInput, Unit, Wants, subject_of, unreadable};
use passus_run::{Scenario, input_of, is_foreign};
use passus_trajectory::{Clock, Part, Rows, Track};

use super::errors::unusable;
use super::live::{number_in, role_names};
use super::lock::locked;
use super::{draft, plan};
use crate::chunker::{Appearance, Chunker};
use crate::messages::foreign::Overlay;
use crate::messages::scenes::{Chunk, MapOverlay, Recording, ReplayScene, Scene};
use crate::project::Project;

const MOST_OPEN: usize = 4;
/// A chunk holds about this many rows, and lasts from 1 to 8 s.
const ROWS_A_CHUNK: f64 = 20_000.0;
/// A leg that lasts more seconds than this is shown as a wait and a leap.
const LEAD: f64 = 10.0;

type Order = (usize, Sender<Result<Vec<u8>, passus_trajectory::Error>>);

pub struct Replay {
    subject: Arc<Subject>,
    file: std::path::PathBuf,
    clock: Clock,
    description: ReplayScene,
    maps: Mutex<Option<Maps>>,
    reader: Sender<Order>,
}

#[derive(Default)]
pub struct Replays(Mutex<VecDeque<(Recording, Arc<Replay>)>>);

impl Replays {
    /// Reads the files anew.
    pub fn open(&self, project: &Project, recording: &Recording) -> Result<Arc<Replay>, Error> {
        let replay = Arc::new(Replay::new(recording.trajectories(project)?)?);
        let mut open = locked(&self.0);
        open.retain(|(other, _)| other != recording);
        open.push_front((recording.clone(), replay.clone()));
        open.truncate(MOST_OPEN);
        Ok(replay)
    }

    pub fn get(&self, project: &Project, recording: &Recording) -> Result<Arc<Replay>, Error> {
        let known = locked(&self.0).iter().find(|(other, _)| other == recording).map(|(_, replay)| replay.clone());
        known.map_or_else(|| self.open(project, recording), Ok)
    }
}

impl Recording {
    fn trajectories(&self, project: &Project) -> Result<TrajectoryInput, Error> {
        let path = project.path(&self.path).map_err(unusable(&self.path))?;
        if path.is_dir() || path.ends_with(folder::TRAJECTORIES) {
            let run = if path.is_dir() { &path } else { path.parent().unwrap_or(&project.root) };
            project.check_entries(run, |_| true).map_err(unusable(&self.path))?;
            let scenario = run.join(folder::SCENARIO);
            scenario.exists().then(|| draft::open(project, &project.name_of(&scenario))).transpose()?;
        }
        let units = [("m", Unit::Metre), ("cm", Unit::Centimetre), ("mm", Unit::Millimetre), ("ft", Unit::Foot)];
        let unit = units.into_iter().find(|(name, _)| self.unit.as_deref() == Some(name)).map(|(_, unit)| unit);
        let geometry = self.geometry.as_ref().map(|name| {
            let file = project.path(name).map_err(unusable(name))?;
            let is_other_tools =
                passus_import::Format::of(&file).is_some_and(|own| own != passus_import::Format::Drawing);
            // A scenario may name files, which must be in the folder too.
            draft::open(project, name)?;
            if is_other_tools {
                Err(Error::input(format!("{name} is another tool's file"), "import it first"))
            } else {
                Ok(file)
            }
        });
        Ok(TrajectoryInput { fps: self.fps, unit, geometry: geometry.transpose()?, ..TrajectoryInput::new(path) })
    }
}

/// Where a track ended, or on a floor without targets, which way it led.
fn destination(subject: &Subject, track: &Track) -> Option<String> {
    let way = track.last.position - track.first.position;
    let direction = match (way.x.abs() > way.y.abs(), way.x > 0.0, way.y > 0.0) {
        (true, true, _) => "towards +x",
        (true, false, _) => "towards −x",
        (false, _, true) => "towards +y",
        (false, _, false) => "towards −y",
    };
    if subject.scene.has_stops() { subject.scene.stop_at(&track.last) } else { Some(direction.into()) }
}

impl Replay {
    fn new(trajectories: TrajectoryInput) -> Result<Self, Error> {
        let mut subject = subject_of(&Measure::new(trajectories.clone().into()))?;
        let (clock, _) = subject.clock(None, Effort::Thorough)?;
        let (run, summary) = trajectories.run().unzip();
        // Only a scenario knows the heights.
        let scenario = trajectories.geometry.clone().or(run).filter(|path| !is_foreign(path));
        let layout =
            scenario.and_then(|path| input_of(&Scenario::open(path).ok()?).layout().ok()).map(|(_, layout)| layout);
        let (index, [start, end], mut names) = (&subject.table.index, subject.span, Vec::new());
        let number = |track| destination(&subject, track).map_or(0, |name| number_in(&mut names, name));
        let targets: Vec<u16> = index.tracks.iter().map(number).collect();
        let length = (ROWS_A_CHUNK * (end - start) / index.rows as f64).round().clamp(1.0, 8.0);
        let layout = layout.filter(|own| own.floors.len() == subject.scene.floors.len());
        let of_run =
            summary.iter().filter_map(|own| own["warnings"].as_array()).flatten().filter_map(|own| own.as_str());
        let description = ReplayScene {
            scene: Scene {
                floors: plan::floors(&subject.scene, layout.as_ref()),
                start,
                chunk_length: length,
                targets: names,
                roles: role_names(subject.table.roles.is_some()),
                people: index.tracks.len() as u64,
            },
            name: trajectories.name(),
            end,
            egress_time: summary.as_ref().and_then(|summary| summary["egress_time"].as_f64()),
            warnings: of_run.map(String::from).chain(subject.warnings.iter().cloned()).collect(),
        };
        let (subject, (reader, orders)) = (Arc::new(subject), channel());
        let own = subject.clone();
        std::thread::Builder::new()
            .spawn(move || ChunkReader::serve(&own, &targets, length, &orders))
            .map_err(|error| Error::Threads(error.to_string()))?;
        Ok(Self { subject, file: trajectories.file(), clock, description, maps: Mutex::new(None), reader })
    }

    pub fn describe(&self) -> ReplayScene {
        self.description.clone()
    }

    pub fn chunk(&self, number: usize) -> Result<Chunk, Error> {
        let (sender, answer) = channel();
        let answer = self.reader.send((number.min(u32::MAX as usize), sender)).ok().and_then(|()| answer.recv().ok());
        let bytes = answer.ok_or_else(|| Error::input("the replay has stopped", "open it again"))?;
        bytes.map(Chunk).map_err(unreadable(&self.file))
    }

    pub fn map(&self, name: &str, floor: usize) -> Result<MapOverlay, Error> {
        let kind = maps::KINDS.into_iter().find(|(own, _)| *own == name && floor < self.subject.scene.floors.len());
        let (_, kind) =
            kind.ok_or_else(|| Error::input(format!("there is no map {name:?} of that floor"), "choose another"))?;
        let mut known = locked(&self.maps);
        if known.is_none() {
            let wants = Wants { maps: true, ..Wants::default() };
            *known = self.subject.sample(self.clock.clone(), &[], wants, None, &self.file)?.findings.maps;
        }
        let map = maps::Map::new(known.as_ref().expect("maps were wanted"), floor, kind, None);
        Ok(MapOverlay { overlay: Overlay(passus_report::overlay(&map.raster, &map.scale)), caption: map.caption })
    }
}

/// Reads on through the rows. To go back, it begins again.
struct ChunkReader<'a> {
    rows: Rows<'a>,
    chunker: Chunker,
    read_until: f64,
}

impl<'a> ChunkReader<'a> {
    fn serve(subject: &'a Subject, targets: &[u16], length: f64, orders: &Receiver<Order>) {
        let mut running: Option<Self> = None;
        for (number, answer) in orders {
            let reader =
                running.take().filter(|own| own.chunker.next <= number).map_or_else(|| Self::new(subject, length), Ok);
            let chunk = reader.and_then(|reader| running.insert(reader).chunk(subject, targets, number));
            let _ = answer.send(chunk);
        }
    }

    fn new(subject: &'a Subject, length: f64) -> Result<Self, passus_trajectory::Error> {
        let origins = subject.scene.floors.iter().map(|floor| floor.site.origin).collect();
        let longest_leg = subject.table.rate().map_or(f64::INFINITY, |rate| (1.5 / rate).max(1.5));
        let chunker = Chunker::new(origins, subject.span[0], length, longest_leg);
        Ok(Self { rows: subject.table.rows()?, chunker, read_until: f64::MIN })
    }

    fn chunk(
        &mut self,
        subject: &Subject,
        targets: &[u16],
        number: usize,
    ) -> Result<Vec<u8>, passus_trajectory::Error> {
        let (index, roles) = (&subject.table.index, subject.table.roles.as_ref());
        self.chunker.next = number;
        let lead = subject.table.rate().map_or(LEAD, |rate| 1.5 / rate + 1.5);
        while self.read_until < self.chunker.window()[1] + lead {
            let Some(rows) = self.rows.next_batch()? else { break };
            for &row in rows {
                let target = || index.position_of(row.id).map_or(0, |track| targets[track]);
                let appearance = || Appearance { radius: subject.scene.radius_of(row.id), target: target() };
                self.chunker.add(row, roles.map_or(Part::default(), |roles| roles.at(row.id, row.time)), appearance);
                self.read_until = row.time;
            }
        }
        Ok(self
            .chunker
            .cut(|row| index.position_of(row.id).is_some_and(|track| row.time < index.tracks[track].last.time)))
    }
}
