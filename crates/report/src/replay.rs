//! The plan and the tracks, packed for the page's viewer (`web/tracks.js` unpacks them).

use base64::prelude::*;
use passus_geometry::{Bounds, Point, Region, Segment};
use passus_trajectory::Row;
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

/// At up to seven characters a row, this keeps the page under 15 MB.
const MOST_ROWS: u64 = 2_000_000;
const MOST_PEOPLE: u64 = 100_000;
/// Leaving out more footfalls than this would visibly cut corners, so people are left out instead.
const WIDEST_FOOTFALL_SPACING: u64 = 3;
/// A row after this many seconds ends a wait, and is always kept.
const WAIT: f64 = 1.5;

/// One floor, relative to `origin`.
pub struct FloorDrawing<'a> {
    pub name: &'a str,
    pub origin: Point,
    pub period: Option<f64>,
    pub walkable: &'a Region,
    pub sources: Vec<&'a Region>,
    pub targets: Vec<(&'a str, &'a Region)>,
    pub lines: Vec<(&'a str, Segment)>,
    pub areas: Vec<&'a Region>,
    pub stuck: Vec<Point>,
}

fn coordinates(points: impl IntoIterator<Item = Point>) -> Value {
    points.into_iter().flat_map(|point| point.to_array()).map(|value| (value * 1000.0).round() / 1000.0).collect()
}

fn triangles<'a>(regions: impl IntoIterator<Item = &'a Region>) -> Value {
    coordinates(regions.into_iter().flat_map(Region::triangles).flatten())
}

fn segments(segments: impl IntoIterator<Item = Segment>) -> Value {
    coordinates(segments.into_iter().flat_map(|segment| [segment.from, segment.to]))
}

impl FloorDrawing<'_> {
    fn to_json(&self) -> Value {
        let on_seam = |edge: &Segment| {
            self.period.is_some_and(|period| {
                [0.0, period].iter().any(|x| (edge.from.x - x).abs() + (edge.to.x - x).abs() < 1e-6)
            })
        };
        let named = self.targets.iter().filter_map(|(name, area)| Some((name, area.bounds()?)));
        let named = named.chain(self.lines.iter().map(|(name, line)| (name, line.bounds())));
        let labels: Value = named
            .map(|(text, Bounds { min, max })| json!({"text": text, "x": min.midpoint(max).x, "y": max.y}))
            .collect();
        let bounds = self.walkable.bounds().into_iter().flat_map(|bounds| [bounds.min, bounds.max]);
        json!({
            "name": self.name,
            "period": self.period,
            "bounds": coordinates(bounds),
            "walkable": triangles([self.walkable]),
            "walls": segments(self.walkable.edges().filter(|edge| !on_seam(edge))),
            "sources": triangles(self.sources.iter().copied()),
            "targets": triangles(self.targets.iter().map(|(_, area)| *area)),
            "instruments": segments(self.lines.iter().map(|(_, line)| *line).chain(self.areas.iter().flat_map(|area| area.edges()))),
            "stuck": coordinates(self.stuck.iter().copied()),
            "labels": labels,
        })
    }
}

/// Hundredths of a second and centimetres.
type Sample = [i64; 3];

#[derive(Default)]
struct Track {
    floor: u32,
    seen: u64,
    latest: Sample,
    kept: u64,
    latest_kept: Sample,
    /// For each kept row, its difference from the one before.
    bytes: Vec<u8>,
}

impl Track {
    fn keep_latest(&mut self) {
        for (now, before) in self.latest.into_iter().zip(self.latest_kept) {
            push_number(&mut self.bytes, now - before);
        }
        (self.latest_kept, self.kept) = (self.latest, self.kept + 1);
    }
}

/// Seven bits a byte, with the sign in the lowest bit.
fn push_number(bytes: &mut Vec<u8>, number: i64) {
    let mut rest = ((number << 1) ^ (number >> 63)) as u64;
    while rest >= 0x80 {
        bytes.push(rest as u8 | 0x80);
        rest >>= 7;
    }
    bytes.push(rest as u8);
}

pub struct Replay<'a> {
    floors: Vec<FloorDrawing<'a>>,
    tracks: FxHashMap<u32, Track>,
    footfall_spacing: u64,
    person_spacing: u64,
}

impl<'a> Replay<'a> {
    /// A replay that is thinned as much as a run of this many rows and people needs.
    pub fn new(floors: Vec<FloorDrawing<'a>>, rows: u64, people: u64) -> Self {
        let thinning = rows.div_ceil(MOST_ROWS).max(1);
        let person_spacing = thinning.div_ceil(WIDEST_FOOTFALL_SPACING).max(people.div_ceil(MOST_PEOPLE));
        Self {
            floors,
            tracks: FxHashMap::default(),
            footfall_spacing: thinning.div_ceil(person_spacing),
            person_spacing,
        }
    }

    /// Takes a row whose floor is an index into the drawings.
    pub fn add(&mut self, row: &Row) {
        if !u64::from(row.id.wrapping_sub(1)).is_multiple_of(self.person_spacing) {
            return;
        }
        let position = row.position - self.floors[row.floor as usize].origin;
        let sample = [row.time, position.x, position.y].map(|value| (value * 100.0).round() as i64);
        let track = self.tracks.entry(row.id).or_default();
        let ends_wait = (sample[0] - track.latest[0]) as f64 > 100.0 * WAIT && sample[1..] == track.latest[1..];
        (track.floor, track.latest) = (row.floor, sample);
        if ends_wait || track.seen.is_multiple_of(self.footfall_spacing) {
            track.keep_latest();
        }
        track.seen += 1;
    }

    /// What the reader must know about the thinning, if there is any.
    pub(crate) fn note(&self) -> Option<String> {
        let shown: Vec<_> = [(self.person_spacing, "people"), (self.footfall_spacing, "footfalls")]
            .into_iter()
            .filter(|(spacing, _)| *spacing > 1)
            .map(|(spacing, what)| format!("one in {spacing} {what}"))
            .collect();
        (!shown.is_empty()).then(|| {
            format!("To keep this page small, the replay shows {}. The figures use all of them.", shown.join(" and "))
        })
    }

    /// JSON that can stand inside a script element.
    pub(crate) fn into_json(self, end_time: f64, radius_of: &dyn Fn(u32) -> f64) -> String {
        let mut tracks: Vec<_> = self.tracks.into_iter().collect();
        tracks.sort_by_key(|(id, _)| *id);
        let (mut bytes, mut rows) = (Vec::new(), 0);
        for (id, track) in &mut tracks {
            if track.latest != track.latest_kept {
                track.keep_latest();
            }
            for number in [i64::from(track.floor), (radius_of(*id) * 1000.0).round() as i64, track.kept as i64] {
                push_number(&mut bytes, number);
            }
            bytes.extend(std::mem::take(&mut track.bytes));
            rows += track.kept;
        }
        let floors: Value = self.floors.iter().map(FloorDrawing::to_json).collect();
        let packed = json!({"people": tracks.len(), "rows": rows, "bytes": BASE64_STANDARD.encode(bytes)});
        json!({"endTime": end_time, "isThinned": self.person_spacing > 1, "floors": floors, "tracks": packed})
            .to_string()
            .replace('<', "\\u003c")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_run_is_thinned_to_fit_and_says_so() {
        for (rows, people) in
            [(1000, 10), (2_000_001, 8000), (7_000_000, 8000), (900_000_000, 500_000), (1_000_000, 500_000)]
        {
            let replay = Replay::new(Vec::new(), rows, people);
            assert!(rows / replay.person_spacing / replay.footfall_spacing <= MOST_ROWS);
            assert!(people / replay.person_spacing <= MOST_PEOPLE);
            assert_eq!(replay.note().is_some(), rows > 1000);
        }
    }
}
