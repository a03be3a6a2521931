//! An excerpt as text, from which another machine gets the very same numbers.

use std::sync::{Arc, Mutex};

use passus_geometry::{Corners, Point, Region, Segment};
use passus_measure::{FloorFrame, MeasuredFloor};
use serde::{Deserialize, Serialize};

use super::excerpt::Excerpt;
use super::instruments::Instruments;
use super::recording::Recording;
use super::replay::Manner;
use super::walk::{Path, Walk};

#[derive(Serialize, Deserialize)]
struct Sent {
    origin: [f64; 2],
    walkable: Corners,
    conveyors: Corners,
    /// Each with its id and its first tick.
    walks: Vec<(u32, i64, Vec<[f64; 2]>)>,
    people: Vec<usize>,
    lines: [[[f64; 2]; 2]; 2],
    area: Corners,
    bandwidth: f64,
    manner: Manner,
}

impl Excerpt {
    pub fn to_text(&self) -> String {
        let (Recording { floor, walks, .. }, Instruments { lines, area, bandwidth }) =
            (&*self.recording, &self.instruments);
        let walk = |Walk { id, path, .. }: &Walk| (*id, path.first, path.places.iter().map(Point::to_array).collect());
        let sent = Sent {
            origin: floor.site.origin.into(),
            walkable: floor.walkable.corners(),
            conveyors: floor.conveyors.corners(),
            walks: walks.iter().map(walk).collect(),
            people: self.people.clone(),
            lines: lines.map(|line| [line.from.into(), line.to.into()]),
            area: area.corners(),
            bandwidth: *bandwidth,
            manner: self.manner,
        };
        serde_json::to_string(&sent).expect("plain data")
    }

    pub fn from_text(text: &str) -> Option<Self> {
        let Sent { origin, walkable, conveyors, walks, people, lines, area, bandwidth, manner } =
            serde_json::from_str(text).ok()?;
        let [walkable, conveyors, area] = [walkable, conveyors, area].map(Region::from_corners);
        let site = FloorFrame { origin: origin.into(), ..FloorFrame::default() };
        let walk = |(id, first, places): (u32, i64, Vec<[f64; 2]>)| {
            Walk::new(id, Path { first, places: places.into_iter().map(Point::from).collect() })
        };
        let recording = Recording {
            floor: MeasuredFloor { id: String::new(), site, walkable, has_walls: true, conveyors },
            walks: walks.into_iter().map(walk).collect(),
            stage: Mutex::default(),
        };
        let lines = lines.map(|[from, to]| Segment::new(from.into(), to.into()));
        Self::new(Arc::new(recording), people, Instruments { lines, area, bandwidth }, manner).ok()
    }
}
