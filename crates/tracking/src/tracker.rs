//! From detections to trajectories (Seer 2015, section 2.1.3).

use glam::{DVec3, Vec3Swizzles};
use passus_geometry::Point;
use passus_trajectory::Spline;

use crate::quantile::quantile;
use crate::rig::TrackingSettings;

/// The frame rate of the trajectories, as in eq. 2.5.
pub const FRAMES_A_SECOND: f64 = 10.0;
/// A few close detections can give any velocity, so a prediction has at most this one, in m/s.
const FASTEST: f64 = 3.0;
/// By how many metres the gate widens in a second without a detection.
const WIDENING: f64 = 0.5;
/// A track with fewer detections is noise, and yields to others.
const FEWEST: usize = 3;
/// No two heads are this near, so a detection beside a taken one is a second sight of the same, in m.
const SAME_HEAD: f64 = 0.15;

/// One person's smoothed positions, on the frames from `first` on.
#[derive(Clone)]
pub struct Walk {
    pub id: u32,
    pub first: i64,
    pub places: Vec<Point>,
    /// The median of their detections.
    pub height: f64,
}

impl Walk {
    pub fn frames(&self) -> std::ops::Range<i64> {
        self.first..self.first + self.places.len() as i64
    }

    pub fn at(&self, frame: i64) -> Option<Point> {
        self.places.get(usize::try_from(frame - self.first).ok()?).copied()
    }
}

/// Detections with their times.
struct Track(Vec<(f64, DVec3)>);

impl Track {
    fn latest(&self) -> f64 {
        self.0[self.0.len() - 1].0
    }

    /// The position at `time` on the straight line that fits its latest detections best.
    fn predict(&self, time: f64, history: usize) -> DVec3 {
        let recent = &self.0[self.0.len().saturating_sub(history)..];
        let (count, start) = (recent.len() as f64, recent[0].0);
        let middle = start + recent.iter().map(|(time, _)| time - start).sum::<f64>() / count;
        let centre = recent.iter().map(|(_, top)| top).sum::<DVec3>() / count;
        let moment: Point = recent.iter().map(|(time, top)| (top - centre).xy() * (time - middle)).sum();
        let spread: f64 = recent.iter().map(|(time, _)| (time - middle).powi(2)).sum();
        centre + ((moment / spread.max(1e-4)).clamp_length_max(FASTEST) * (time - middle)).extend(0.0)
    }
}

pub struct Tracker {
    settings: TrackingSettings,
    tracks: Vec<Track>,
    walks: u32,
    /// Detections that are in no walk.
    pub unused: usize,
    /// Walks that come within a hand of this height were cut off by it.
    max_height: f64,
    pub cut_off: usize,
}

impl Tracker {
    pub fn new(settings: TrackingSettings, max_height: f64) -> Self {
        Self { settings, tracks: Vec::new(), walks: 0, unused: 0, max_height, cut_off: 0 }
    }

    /// Takes one sensor's frame, no earlier than the one before, and gives the walks that have ended by then.
    pub fn take(&mut self, time: f64, tops: &[DVec3]) -> Vec<Walk> {
        let (ended, TrackingSettings { history, gate, .. }) = (self.end_before(time), self.settings);
        let mut pairs = Vec::new();
        for (index, track) in self.tracks.iter().enumerate() {
            let (expected, gap) = (track.predict(time, history), time - track.latest());
            // Somebody who has only just been seen may be going any way.
            let unknown = if track.0.len() < FEWEST { FASTEST * gap.min(0.2) } else { 0.0 };
            let near = tops.iter().enumerate().map(|(top, place)| (place.distance(expected), top));
            let near = near.filter(|(distance, _)| *distance <= gate + WIDENING * gap + unknown);
            pairs.extend(near.map(|(distance, top)| (track.0.len() < FEWEST, distance, index, top)));
        }
        pairs.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        let (mut is_served, mut is_taken) = (vec![false; self.tracks.len()], vec![false; tops.len()]);
        for (_, _, track, top) in pairs {
            if !is_served[track] && !is_taken[top] {
                (is_served[track], is_taken[top]) = (true, true);
                self.tracks[track].0.push((time, tops[top]));
            }
        }
        for (index, top) in tops.iter().enumerate() {
            let is_seen = |(other, &is_taken): (&DVec3, &bool)| is_taken && other.xy().distance(top.xy()) < SAME_HEAD;
            if !tops.iter().zip(&is_taken).any(is_seen) {
                is_taken[index] = true;
                self.tracks.push(Track(vec![(time, *top)]));
            }
        }
        ended
    }

    /// The walks of those who have been out of sight for too long by this time.
    pub fn end_before(&mut self, time: f64) -> Vec<Walk> {
        let TrackingSettings { max_gap, min_duration, smoothing, .. } = self.settings;
        let ended = self.tracks.extract_if(.., |track| time - track.latest() > max_gap);
        let walk = |track: Track| {
            let [start, end] = [track.0[0].0, track.latest()];
            let [first, last] = [(start * FRAMES_A_SECOND).ceil() as i64, (end * FRAMES_A_SECOND).floor() as i64];
            if track.0.len() < FEWEST || end - start < min_duration || last <= first {
                self.unused += track.0.len();
                return None;
            }
            let spline = Spline::new(track.0.iter().map(|(time, top)| (*time, top.xy())), smoothing);
            let height = quantile(&mut track.0.iter().map(|(_, top)| top.z).collect::<Vec<_>>(), 0.5);
            (self.walks, self.cut_off) = (self.walks + 1, self.cut_off + usize::from(height > self.max_height - 0.08));
            Some(Walk {
                id: self.walks,
                first,
                places: (first..=last).map(|frame| spline.at(frame as f64 / FRAMES_A_SECOND)).collect(),
                height,
            })
        };
        ended.filter_map(walk).collect()
    }

    pub fn walks(&self) -> usize {
        self.walks as usize
    }

    /// No walk that is yet to end begins before this time.
    pub fn earliest(&self) -> f64 {
        self.tracks.iter().map(|track| track.0[0].0).fold(f64::INFINITY, f64::min)
    }
}
