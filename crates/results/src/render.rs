//! A picture or a video of trajectories, as a file.

use std::io::ErrorKind;
use std::path::Path;

use passus_files::{Error, StagedFile};
use passus_measure::Diagram;
use passus_report::{Container, FRAMES_A_SECOND, FloorDrawing, Plan, Svg, Video, Width};
use passus_scenario::nearest_name;
use passus_trajectory::{Clock, Frames};
use serde::Serialize;

use crate::analysis::{Effort, Wants};
use crate::measure::Measure;
use crate::pictures::{charts, maps, moments};
use crate::trajectories::{Subject, unreadable};

const WIDTHS: std::ops::RangeInclusive<u32> = 100..=8000;
const PNG_WIDTH: u32 = 1600;
const VIDEO_WIDTH: u32 = 960;
/// Unless a speed is given, a video is sped up to last no more seconds than this.
const USUAL_LENGTH: f64 = 30.0;
const LONGEST_VIDEO: f64 = 3600.0;
const MOST_STRETCHES: f64 = 200_000.0;

#[derive(Clone, Debug)]
enum View {
    People { at: Option<f64> },
    Trajectories,
    Map(String),
    Diagram,
}

/// A picture or a video, and its options.
///
/// It shows the lines and areas of a [`Measure`], keeps to its time, and makes maps with its settings.
#[derive(Clone, Debug)]
#[must_use]
pub struct Render {
    measure: Measure,
    view: View,
    width: Option<u32>,
    speed: Option<f64>,
    top: Option<f64>,
}

/// What was rendered.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Rendered {
    /// The time that a snapshot shows.
    pub time: Option<f64>,
    /// The number of a video's frames.
    pub frames: Option<u64>,
    /// How many times faster than life a video is.
    pub speed: Option<f64>,
    /// What is irregular about the input.
    pub warnings: Vec<String>,
}

impl Render {
    /// The people: in a picture at a busy moment, and in a video throughout.
    pub fn new(measure: Measure) -> Self {
        Self { measure, view: View::People { at: None }, width: None, speed: None, top: None }
    }

    /// The names that [`Render::map`] takes.
    pub fn maps() -> impl Iterator<Item = &'static str> {
        maps::KINDS.into_iter().map(|(name, _)| name)
    }

    /// Shows the people at this time.
    pub fn snapshot(self, time: f64) -> Self {
        Self { view: View::People { at: Some(time) }, ..self }
    }

    /// Shows everybody's path.
    pub fn trajectories(self) -> Self {
        Self { view: View::Trajectories, ..self }
    }

    /// Shows a map.
    pub fn map(self, name: impl Into<String>) -> Self {
        Self { view: View::Map(name.into()), ..self }
    }

    /// Shows the fundamental diagram of the areas.
    pub fn diagram(self) -> Self {
        Self { view: View::Diagram, ..self }
    }

    /// The value that a map's scale reaches, so that two maps can share one. Speeds and levels of service have fixed scales.
    pub fn scale_top(self, value: f64) -> Self {
        Self { top: Some(value), ..self }
    }

    /// In pixels.
    pub fn width(self, width: u32) -> Self {
        Self { width: Some(width), ..self }
    }

    /// How many times faster than life a video is. The default keeps it to 30 s.
    pub fn speed(self, speed: f64) -> Self {
        Self { speed: Some(speed), ..self }
    }

    /// Writes PNG, SVG, GIF or MP4, as `to` is named, and replaces `to` once the new file is whole.
    pub fn execute(self, to: impl AsRef<Path>) -> Result<Rendered, Error> {
        let to = to.as_ref();
        let extension = to.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let container = self.container(&extension, to)?;
        let mut subject = self.measure.subject()?;
        let (clock, during) = subject.clock(self.measure.window, Effort::Thorough)?;
        let mut rendered = Rendered { warnings: subject.warnings.clone(), ..Rendered::default() };
        subject.table.gauge.begin("drawing");
        let drawings = subject.scene.drawings(Some(&subject.table));
        let staged = if let Some(container) = container {
            self.film(&subject, &drawings, during, container, to, &mut rendered)?
        } else {
            let svg = self.picture(&subject, &drawings, clock, during, &mut rendered)?;
            let bytes = if extension == "svg" {
                Ok(svg.document(self.width).into())
            } else {
                passus_report::png(&svg, self.width.unwrap_or(PNG_WIDTH))
            };
            StagedFile::holding(to, &bytes.map_err(Error::writing(to))?)?
        };
        staged.commit().map(|()| rendered)
    }

    fn title(&self, subject: &Subject) -> String {
        let (input, floors) = (&self.measure.trajectories, &subject.scene.floors);
        let floor = input.choose_floor(&subject.table).ok().filter(|_| floors.len() > 1);
        floor.map_or(input.name(), |floor| format!("{} of {}", floors[floor].id, input.name()))
    }

    /// None for a picture. Refuses options that do not go with the kind of file.
    fn container(&self, extension: &str, to: &Path) -> Result<Option<Container>, Error> {
        if let Some(width) = self.width.filter(|width| !WIDTHS.contains(width)) {
            return Err(Error::input(
                format!("a picture cannot be {width} pixels wide"),
                format!("give {} to {}", WIDTHS.start(), WIDTHS.end()),
            ));
        }
        if let Some(top) = self.top.filter(|top| !(1e-3..=1e12).contains(top)) {
            return Err(Error::input(format!("a scale cannot reach {top}"), "give a value of 0.001 or more"));
        }
        match (extension, &self.view) {
            ("png" | "svg", _) if self.speed.is_some() => {
                Err(Error::input("only a video has a speed", "leave out --speed, or write .gif or .mp4"))
            }
            ("png" | "svg", _) => Ok(None),
            ("gif", View::People { at: None }) => Ok(Some(Container::Gif)),
            ("mp4", View::People { at: None }) => Ok(Some(Container::Mp4)),
            ("gif" | "mp4", _) => Err(Error::input(
                "a video only shows people as they move",
                "write .png or .svg, or give a video's time with --during",
            )),
            _ => Err(Error::input(
                format!("passus cannot render the format of {}", to.display()),
                "give a name that ends in .png, .svg, .gif or .mp4",
            )),
        }
    }

    fn picture(
        &self,
        subject: &Subject,
        drawings: &[FloorDrawing],
        clock: Clock,
        during: [f64; 2],
        rendered: &mut Rendered,
    ) -> Result<Svg, Error> {
        let (file, name) = (self.measure.trajectories.file(), self.title(subject));
        let time = self.measure.window.map_or(String::new(), |_| format!(", {:.0} s to {:.0} s", during[0], during[1]));
        let plan = || {
            self.measure.trajectories.choose_floor(&subject.table).map(|floor| (floor, Plan::alone(&drawings[floor])))
        };
        let sample = |wants: Wants, warnings: &mut Vec<String>| {
            let sampled = subject.sample(clock, &[], wants, None, &file)?;
            let outside = passus_measure::MeasuredFloor::count_outside(&subject.scene.floors, &subject.table)
                .map_err(unreadable(&file))?;
            subject.table.gauge.begin("drawing");
            warnings.extend(subject.doubts_about_frames(&sampled, outside));
            Ok::<_, Error>(sampled)
        };
        match &self.view {
            View::People { at } => {
                let ((floor, plan), [from, to]) = (plan()?, during);
                let time = at.unwrap_or_else(|| moments::busy_time(subject).clamp(from, to.max(from)));
                if !(from..=to).contains(&time) {
                    return Err(Error::input(
                        format!("nothing is recorded at {time} s"),
                        format!("give a time from {from:.2} to {to:.2}"),
                    ));
                }
                rendered.time = Some(time);
                let frame = moments::frame_at(subject, time).map_err(unreadable(&file))?;
                Ok(plan.snapshot(&name, time, &moments::people(subject, frame.as_ref(), floor)))
            }
            View::Trajectories => {
                let (floor, plan) = plan()?;
                Ok(moments::trails(subject, plan, floor, &format!("{name}{time}"), during, MOST_STRETCHES)
                    .map_err(unreadable(&file))?
                    .svg)
            }
            View::Map(wanted) => {
                let unknown = || {
                    Error::input(
                        format!("there is no map {wanted:?}"),
                        nearest_name(wanted, &Self::maps().collect::<Vec<_>>()),
                    )
                };
                let (_, kind) =
                    maps::KINDS.into_iter().find(|(own, _)| own.eq_ignore_ascii_case(wanted)).ok_or_else(unknown)?;
                let (floor, plan) = plan()?;
                let found = sample(Wants { maps: true, ..Wants::default() }, &mut rendered.warnings)?.findings.maps;
                Ok(maps::draw(
                    &found.expect("maps were wanted"),
                    floor,
                    kind,
                    &plan,
                    &format!("{time}: {name}"),
                    self.top,
                )
                .0
                .svg)
            }
            View::Diagram => {
                let series = sample(Wants { areas: true, ..Wants::default() }, &mut rendered.warnings)?.findings.zones;
                let areas: Vec<_> = subject
                    .scene
                    .areas
                    .iter()
                    .zip(&series)
                    .map(|(area, series)| (area.id.as_str(), Diagram::new(series)))
                    .collect();
                if areas.iter().all(|(_, diagram)| diagram.points.is_empty()) {
                    return Err(Error::input(
                        "a fundamental diagram needs an area with people in it",
                        "give one with --area",
                    ));
                }
                let [speed, flow] =
                    charts::diagram(&format!("{time}: {name}"), &areas).map(|chart| chart.draw(Width::Half));
                Ok(speed.beside(&flow))
            }
        }
    }

    fn film(
        &self,
        subject: &Subject,
        drawings: &[FloorDrawing],
        [from, until]: [f64; 2],
        container: Container,
        to: &Path,
        rendered: &mut Rendered,
    ) -> Result<StagedFile, Error> {
        let (floor, file) = (self.measure.trajectories.choose_floor(&subject.table)?, self.measure.trajectories.file());
        let speed = self.speed.unwrap_or(((until - from) / USUAL_LENGTH).ceil().max(1.0));
        let slowest = ((until - from) / LONGEST_VIDEO * 100.0).ceil().max(1.0) / 100.0;
        if !(slowest..f64::INFINITY).contains(&speed) {
            return Err(Error::input(
                format!("the speed cannot be {speed}"),
                format!("give at least {slowest}, or a shorter time with --during"),
            ));
        }
        let mut clock =
            Clock { rate: f64::from(FRAMES_A_SECOND) / speed, offset: from, frames: 0..=0, reach: moments::REACH };
        clock.frames = clock.frames_during([from, until]);
        let plan = Plan::alone(&drawings[floor]);
        let (stage, staged) = (plan.stage(&self.title(subject)), StagedFile::new(to)?);
        let mut video = Video::new(staged.path(), container, &stage, self.width.unwrap_or(VIDEO_WIDTH)).map_err(
            |error| match error.kind() {
                ErrorKind::NotFound => {
                    Error::input("MP4 needs ffmpeg, which is not on the PATH", "install ffmpeg, or write a .gif")
                }
                _ => Error::writing(to)(error),
            },
        )?;
        let mut frames = Frames::new(&subject.table, clock.clone()).map_err(unreadable(&file))?;
        let (mut next, mut overlays) = (frames.next_frame().map_err(unreadable(&file))?, Vec::new());
        subject.table.gauge.begin("drawing the frames");
        for number in clock.frames.clone() {
            subject.table.gauge.advance(number as f64, *clock.frames.end() as f64);
            let frame = next.take_if(|frame| frame.number == number);
            if frame.is_some() {
                next = frames.next_frame().map_err(unreadable(&file))?;
            }
            overlays.push(plan.cast(&stage, clock.time_of(number), &moments::people(subject, frame.as_ref(), floor)));
            if overlays.len() == 2 * rayon::current_num_threads().min(8) || number == *clock.frames.end() {
                video.add(&std::mem::take(&mut overlays)).map_err(Error::writing(to))?;
            }
        }
        video.finish().map_err(Error::writing(to))?;
        (rendered.frames, rendered.speed) = (Some(*clock.frames.end() as u64 + 1), Some(speed));
        Ok(staged)
    }
}
