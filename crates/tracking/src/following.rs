//! All sensors' frames in order of time: detected side by side, and tracked one after another.

use std::ops::{ControlFlow, Range};

use glam::{DVec3, Vec3Swizzles};
use passus_scenario::Random;
use rayon::prelude::*;

use crate::background::{Background, spread};
use crate::detection::Detector;
use crate::quantile::quantile;
use crate::tracker::Tracker;
use crate::{Depth, Fault, Flaw, Frames, Rig, Sensor, Walk, picture, plausibility};

/// How many frames each thread detects in before the tracker takes them.
const FRAMES_A_THREAD: usize = 32;
/// Heads lean this far over walls, in m.
const LEANING: f64 = 0.2;
/// Two sensors agree on a head if they find it within these seconds and metres.
const MEANWHILE: f64 = 0.07;
const SAME_PLACE: f64 = 0.25;

/// One sensor's frames, ready to be tracked.
pub struct Stream<'a> {
    frames: &'a dyn Frames,
    /// The frames that are yet to come.
    left: Range<usize>,
    detector: Detector,
    /// Whether its frames are full even without people.
    is_full: bool,
    /// The time and the detections of its latest frame.
    latest: (f64, Vec<DVec3>),
    pub report: StreamReport,
}

#[derive(Default)]
pub struct StreamReport {
    /// How many frames were read.
    pub frames: usize,
    pub detections: usize,
    /// Each kind of flaw, with its count and its first frame's name.
    pub flaws: Vec<(Flaw, usize, String)>,
    /// How many frames the timestamps leave out.
    pub dropped: usize,
    pub doubt: Option<Fault>,
    /// Of its detections in the view of another sensor, how many there were and how many that one had too.
    pub shared: [usize; 2],
    /// The frame with the most detections, and their number.
    pub busiest: Option<(usize, usize)>,
}

impl<'a> Stream<'a> {
    /// Learns its background, and checks its depth scale and its pose against its frames. `during` is in their time.
    pub fn new(rig: &Rig, sensor: &Sensor, frames: &'a dyn Frames, during: [f64; 2]) -> Result<Self, Fault> {
        let (Sensor { camera, file, .. }, settings, times) = (sensor, rig.file.detection, frames.times());
        let sampled: Vec<_> = spread(times.len()).collect();
        let (mut samples, flaws): (Vec<_>, Vec<_>) = sampled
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
        let is_full = quantile(&mut samples.iter().map(Depth::fullness).collect::<Vec<_>>(), 0.75) > 0.6;
        samples.retain(|frame| !(is_full && frame.is_blank()));
        let usual = spacing(times).unwrap_or(f64::INFINITY);
        if !(1e-3..=rig.file.tracking.max_gap).contains(&usual) {
            let cause = format!("nobody can be followed through frames that are {usual:.2e} s apart");
            return Err((
                cause,
                "check \"time_unit\", \"fps\" and the files' names; tracking wants 15 frames a second".into(),
            ));
        }
        let doubt = plausibility::check(&samples, camera, &settings)?;
        let background = match &file.background {
            Some(name) => Background::given(&passus_text::find(&rig.folder, name), camera, settings.background_margin)?,
            None => Background::learned(&samples, camera, settings.background_margin),
        };
        let first = times.partition_point(|&time| time < during[0]);
        let left = first..times.partition_point(|&time| time <= during[1]).max(first);
        let report = StreamReport { doubt, dropped: dropped(&times[left.clone()]), ..StreamReport::default() };
        Ok(Self {
            frames,
            left,
            detector: Detector { camera: *camera, background, settings },
            is_full,
            latest: (f64::NEG_INFINITY, Vec::new()),
            report,
        })
    }

    fn detect(&self, rig: &Rig, index: usize) -> Result<Vec<DVec3>, Flaw> {
        let frame =
            Some(self.frames.read(index)?).filter(|own| !(self.is_full && own.is_blank())).ok_or(Flaw::Blank)?;
        let mut tops = self.detector.detect(&frame, &mut Random::new(0, index as u32, "sample"));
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

fn gaps(times: &[f64]) -> impl Iterator<Item = f64> {
    times.windows(2).map(|pair| pair[1] - pair[0])
}

/// The usual seconds between two frames.
fn spacing(times: &[f64]) -> Option<f64> {
    (times.len() > 1).then(|| quantile(&mut gaps(times).take(1000).collect::<Vec<_>>(), 0.5))
}

/// How many frames are lacking between these.
fn dropped(times: &[f64]) -> usize {
    let lacking = |usual: f64| gaps(times).map(move |gap| (gap / usual - 0.6).max(0.0) as usize);
    spacing(times).into_iter().flat_map(lacking).fold(0, usize::saturating_add)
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
        Self {
            rig,
            streams,
            start,
            tracker: Tracker::new(rig.file.tracking, rig.file.detection.max_height),
            latest: f64::NEG_INFINITY,
        }
    }

    /// The time of the latest frame that was tracked.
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

    /// Counts how many of a frame's detections the other sensors confirm.
    fn compare(&mut self, number: usize, time: f64, tops: Vec<DVec3>) {
        let mut shared = self.streams[number].report.shared;
        let others =
            self.streams.iter().enumerate().filter(|(other, own)| *other != number && time - own.latest.0 < MEANWHILE);
        for (_, Stream { detector, latest: (_, theirs), .. }) in others {
            for top in tops.iter().filter(|&&top| detector.camera.holds(top, SAME_PLACE)) {
                shared =
                    [shared[0] + 1, shared[1] + usize::from(theirs.iter().any(|own| own.distance(*top) < SAME_PLACE))];
            }
        }
        (self.streams[number].report.shared, self.streams[number].latest) = (shared, (time, tops));
    }

    /// About the walks as a whole.
    pub fn doubts(&self) -> impl Iterator<Item = String> {
        let (all, Tracker { unused, cut_off, .. }) =
            (self.streams.iter().map(|own| own.report.detections).sum::<usize>(), &self.tracker);
        let lost = (5 * unused > all).then(|| {
            format!("{unused} of {all} detections formed no track; look at the pictures, and for runners or few frames widen \"gate\"")
        });
        let tall = (4 * cut_off > self.tracker.walks()).then(|| {
            format!(
                "{cut_off} of the people reach up to \"max_height\"; check \"depth_scale\" and the sensors' heights"
            )
        });
        lost.into_iter().chain(tall)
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
            walks.extend(self.tracker.take(time, tops.as_deref().unwrap_or_default()));
            tops.into_iter().for_each(|tops| self.compare(stream, time, tops));
        }
        (walks, self.latest.min(self.tracker.earliest()))
    }

    /// Tracks until `take` breaks or the frames end. `take` gets the walks that have ended, a time before which no
    /// later one begins, and the frames left.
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
