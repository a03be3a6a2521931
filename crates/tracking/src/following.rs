//! All sensors' frames in order of time: detected side by side, and tracked one after another.

use std::ops::{ControlFlow, Range};

use glam::{DVec3, Vec3Swizzles};
use passus_scenario::Random;
use rayon::prelude::*;

use crate::background::{Background, spread};
use crate::detection::Detector;
use crate::tracker::Tracker;
use crate::{Fault, Flaw, Frames, Rig, Sensor, Walk, picture, plausibility, quantile};

/// How many frames each thread detects in before the tracker takes them.
const FRAMES_A_THREAD: usize = 32;
/// Heads lean this far over walls, in m.
const LEANING: f64 = 0.2;

/// One sensor's frames, ready to be tracked.
pub struct Stream<'a> {
    frames: &'a dyn Frames,
    /// The frames that are yet to come.
    left: Range<usize>,
    detector: Detector,
    pub report: StreamReport,
}

#[derive(Default)]
pub struct StreamReport {
    /// Those that were read.
    pub frames: usize,
    pub detections: usize,
    /// Each kind of flaw, with its count and its first frame's name.
    pub flaws: Vec<(Flaw, usize, String)>,
    /// How many frames the timestamps leave out.
    pub dropped: usize,
    pub doubt: Option<Fault>,
    /// The frame with the most detections, and their number.
    pub busiest: Option<(usize, usize)>,
}

impl<'a> Stream<'a> {
    /// Learns its background, and checks its depth scale and its pose against its frames. `during` is in their time.
    pub fn new(rig: &Rig, sensor: &Sensor, frames: &'a dyn Frames, during: [f64; 2]) -> Result<Self, Fault> {
        let (Sensor { camera, file, .. }, settings, times) = (sensor, rig.file.detection, frames.times());
        let sampled: Vec<_> = spread(times.len()).collect();
        let (samples, flaws): (Vec<_>, Vec<_>) = sampled
            .par_iter()
            .map(|&index| frames.read(index))
            .partition_map(|frame| frame.map_or_else(rayon::iter::Either::Right, rayon::iter::Either::Left));
        if samples.is_empty() {
            let (own, name) = (camera.intrinsics, frames.name(sampled.first().copied().unwrap_or(0)));
            return Err(match flaws.first() {
                Some(Flaw::Size([width, height])) => (
                    format!("its frames have {width} by {height} pixels, and not {} by {}", own.width, own.height),
                    "give the \"intrinsics\" of that resolution".into(),
                ),
                Some(Flaw::NotDepth) => {
                    (format!("its frames, such as {name}, are not 16-bit grey"), "give the depth frames".into())
                }
                _ => (
                    format!("its frames, such as {name}, are missing or damaged"),
                    "check the folder and its list".into(),
                ),
            });
        }
        let doubt = plausibility::check(&samples, camera, &settings)?;
        let background = match &file.background {
            Some(name) => Background::given(&passus_text::find(&rig.folder, name), camera, settings.background_margin)?,
            None => Background::learned(&samples, camera, settings.background_margin),
        };
        let first = times.partition_point(|&time| time < during[0]);
        let left = first..times.partition_point(|&time| time <= during[1]).max(first);
        let report = StreamReport { doubt, dropped: dropped(&times[left.clone()]), ..StreamReport::default() };
        Ok(Self { frames, left, detector: Detector { camera: *camera, background, settings }, report })
    }

    fn detect(&self, rig: &Rig, index: usize) -> Result<Vec<DVec3>, Flaw> {
        let mut tops = self.detector.detect(&self.frames.read(index)?, &mut Random::new(0, index as u32, "sample"));
        tops.retain(|top| {
            rig.walkable.as_ref().is_none_or(|(origin, floor)| floor.touches(top.xy() - origin, LEANING))
        });
        Ok(tops)
    }

    fn note(&mut self, index: usize, found: &Result<Vec<DVec3>, Flaw>) {
        let report = &mut self.report;
        match found {
            Ok(tops) => {
                (report.frames, report.detections) = (report.frames + 1, report.detections + tops.len());
                report.busiest = report.busiest.filter(|&(_, most)| most >= tops.len()).or(Some((index, tops.len())));
            }
            Err(flaw) => {
                match report.flaws.iter_mut().find(|own| std::mem::discriminant(&own.0) == std::mem::discriminant(flaw))
                {
                    Some((_, count, _)) => *count += 1,
                    None => report.flaws.push((flaw.clone(), 1, self.frames.name(index))),
                }
            }
        }
    }

    /// A PNG of a frame with its detections, and their tops.
    pub fn picture(&self, rig: &Rig, index: usize) -> Option<(Vec<u8>, Vec<DVec3>)> {
        let (frame, tops) = (self.frames.read(index).ok()?, self.detect(rig, index).ok()?);
        Some((picture::of(&frame, &self.detector, &tops), tops))
    }
}

/// How many frames are lacking between these, at their usual spacing.
fn dropped(times: &[f64]) -> usize {
    let gaps = || times.windows(2).map(|pair| pair[1] - pair[0]);
    let mut first: Vec<_> = gaps().take(1000).collect();
    let usual = (!first.is_empty()).then(|| quantile(&mut first, 0.5));
    usual.map_or(0, |usual| gaps().map(|gap| (gap / usual - 0.6).max(0.0) as usize).fold(0, usize::saturating_add))
}

pub struct Following<'a> {
    rig: &'a Rig,
    pub streams: Vec<Stream<'a>>,
    /// The frames' time that counts as 0.
    start: f64,
    tracker: Tracker,
    latest: f64,
}

impl<'a> Following<'a> {
    pub fn new(rig: &'a Rig, streams: Vec<Stream<'a>>, start: f64) -> Self {
        Self { rig, streams, start, tracker: Tracker::new(rig.file.tracking), latest: f64::NEG_INFINITY }
    }

    /// Of the latest frame that was tracked.
    pub fn time(&self) -> f64 {
        self.latest
    }

    pub fn frames_left(&self) -> usize {
        self.streams.iter().map(|stream| stream.left.len()).sum()
    }

    /// The next frame's stream, index and time.
    fn next_frame(&mut self) -> Option<(usize, usize, f64)> {
        let due = self.streams.iter().enumerate().filter(|(_, stream)| !stream.left.is_empty());
        let due = due.map(|(number, stream)| (number, stream.frames.times()[stream.left.start]));
        let (number, time) = due.min_by(|a, b| a.1.total_cmp(&b.1))?;
        Some((number, self.streams[number].left.next()?, time - self.start))
    }

    /// Tracks some more frames.
    fn advance(&mut self) -> (Vec<Walk>, f64) {
        let batch: Vec<_> =
            std::iter::from_fn(|| self.next_frame()).take(FRAMES_A_THREAD * rayon::current_num_threads()).collect();
        let found: Vec<_> = batch
            .par_iter()
            .with_max_len(1)
            .map(|&(stream, index, _)| self.streams[stream].detect(self.rig, index))
            .collect();
        let mut walks = Vec::new();
        for (&(stream, index, time), tops) in batch.iter().zip(found) {
            self.streams[stream].note(index, &tops);
            self.latest = time;
            walks.extend(self.tracker.take(time, &tops.unwrap_or_default()));
        }
        (walks, self.latest.min(self.tracker.earliest()))
    }

    /// Until it breaks, gives `take` the walks that have ended, a time before which no later one begins, and the frames left.
    pub fn run<E>(
        &mut self,
        mut take: impl FnMut(Vec<Walk>, f64, usize) -> Result<ControlFlow<()>, E>,
    ) -> Result<(), E> {
        while self.frames_left() > 0 {
            let (walks, settled) = self.advance();
            if take(walks, settled, self.frames_left())?.is_break() {
                break;
            }
        }
        take(self.tracker.end_before(f64::INFINITY), f64::INFINITY, self.frames_left()).map(drop)
    }
}
