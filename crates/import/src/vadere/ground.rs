//! The topography's bounds, obstacles, teleporter, stairs and instruments.

use passus_geometry::{Bounds, Point, Region, Segment};
use serde_json::{Value, json};

use crate::Notes;
use crate::imported::{unused_id, without_empty_parts};
use crate::node::{Node, last_word};
use crate::notes::counted;
use crate::outline::Outline;
use crate::shapes::tidy;

/// Vadere's soft bodies may squeeze through a gap of over twice this. Ours cannot, and `check` then says so.
const HALF_SHUT_GAP: f64 = 0.15;

pub(super) struct Ground {
    pub walkable: Region,
    /// The parts of the floor between which no gap is wide enough for anybody.
    compartments: Vec<Region>,
    pub has_obstacles: bool,
    /// The two x between which a teleporter keeps people.
    pub lap: Option<[f64; 2]>,
    pub floor: Value,
}

pub(super) fn point(node: &Node) -> Point {
    Point::new(node.get("x").required(), node.get("y").required())
}

fn corners_of_box(node: &Node) -> Vec<Point> {
    let size = Point::new(node.get("width").required(), node.get("height").required());
    Bounds { min: point(node), max: point(node) + size }.corners().into()
}

/// An element's shape, and its name. Vadere gives many the id −1, and those are named by their place in the list.
pub(super) fn element(node: &Node, noun: &str, index: usize, notes: &mut Notes) -> Option<(String, Outline)> {
    node.skip_keys("visible");
    let id = node.get("id").number().filter(|id| *id >= 0.0);
    let (name, shape) =
        (id.map_or(format!("{noun} no. {}", index + 1), |id| format!("{noun} {id}")), node.get("shape"));
    let outline = match shape.get("type").text_or("").to_uppercase().as_str() {
        "RECTANGLE" => Outline::polygon(&shape, corners_of_box(&shape), &name, notes),
        "POLYGON" => Outline::polygon(&shape, shape.get("points").items().iter().map(point).collect(), &name, notes),
        "CIRCLE" => {
            let (centre, radius) = (point(&shape.get("center")), shape.get("radius").required().max(0.005));
            Outline::extent(&shape, &[centre - radius, centre + radius]).map(|_| Outline::circle(centre, radius))
        }
        other => {
            notes.miss(format!("{name}, whose shape is of the kind {other:?}"));
            node.skip();
            None
        }
    };
    Some((name, outline?))
}

impl Ground {
    pub fn read(topography: &Node, notes: &mut Notes) -> Self {
        let attributes = topography.get("attributes");
        let (frame, is_bounded) = (attributes.get("bounds"), attributes.get("bounded").flag_or(true));
        let wall = attributes.get("boundingBoxWidth").number_or(0.5).max(0.0);
        let bounds = Outline::extent(&frame, &corners_of_box(&frame)).unwrap_or(Bounds::around(Point::ZERO, 1.0));
        let mut bounds = bounds.grown(if is_bounded { -wall } else { 0.0 });
        if bounds.size().min_element() <= 0.0 {
            frame.fail("leave no floor inside their walls");
            bounds = Bounds::around(Point::ZERO, 1.0);
        }
        if !is_bounded {
            notes.approximate("the topography's open edges are walls");
        }
        let lap = lap(&topography.get("teleporter"), bounds, notes);
        lap.into_iter().for_each(|[from, to]| (bounds.min.x, bounds.max.x) = (from, to));
        let whole = Outline::rect(bounds);

        let listed = topography.get("obstacles").items();
        let read = listed.iter().enumerate().filter_map(|(index, node)| element(node, "obstacle", index, notes));
        let (inside, outside): (Vec<_>, Vec<_>) = read.map(|(_, own)| own).partition(|own| own.lies_on(&whole.region));
        notes.carry(format!("the bounds, with {}", counted(inside.len(), "obstacle")));
        if !outside.is_empty() {
            notes.ignore(format!("{} outside the bounds", counted(outside.len(), "obstacle")));
        }
        let obstacles: Vec<_> = inside.iter().map(|own| &own.json).collect();
        let walkable = whole.region.without(&Region::union(inside.iter().map(|own| &own.region)));
        let passable = walkable.grown(-HALF_SHUT_GAP);
        Self {
            compartments: passable.polygons().iter().map(|part| Region::from_polygons([part.clone()])).collect(),
            walkable,
            has_obstacles: !inside.is_empty(),
            lap,
            floor: without_empty_parts(
                json!({"periodic": lap.map(|_| "x"), "walkable": whole.json, "obstacles": obstacles}),
            ),
        }
    }

    /// Whether both are on the floor, and walls leave no way from the one to the other.
    pub fn divides(&self, from: &Region, to: &Region) -> bool {
        if self.compartments.len() < 2 || self.lap.is_some() {
            return false;
        }
        let touched = |area: &Region| {
            let near = Outline::of(area.grown(2.0 * HALF_SHUT_GAP));
            (0..self.compartments.len()).filter(|&part| near.lies_on(&self.compartments[part])).collect::<Vec<_>>()
        };
        let (from, to) = (touched(from), touched(to));
        !from.is_empty() && !to.is_empty() && !from.iter().any(|part| to.contains(part))
    }
}

/// A teleporter moves whoever passes its x back by its shift, and the other way round.
fn lap(teleporter: &Node, bounds: Bounds, notes: &mut Notes) -> Option<[f64; 2]> {
    if !teleporter.exists() {
        return None;
    }
    teleporter.skip_keys("id visible shape");
    let (position, shift) = (point(&teleporter.get("position")), point(&teleporter.get("shift")));
    let lap = [position.x + shift.x, position.x];
    if shift.x > -5.0 || lap[0] < bounds.min.x || lap[1] > bounds.max.x {
        notes.miss("a teleporter that does not join two places of the floor at least 5 m apart, from right to left");
        return None;
    }
    notes.carry(format!("the teleporter, as a periodic floor from x = {} to {}", tidy(lap[0]), tidy(lap[1])));
    notes.approximate("people see each other across the teleporter, which in Vadere they do not");
    Some(lap)
}

/// Vadere's stairs lie in the plane and have no sides, so they are zones.
pub(super) fn stairs(topography: &Node, ground: &Ground, takes_treads: bool, notes: &mut Notes) -> Vec<Value> {
    let mut zones = Vec::new();
    for (index, node) in topography.get("stairs").items().iter().enumerate() {
        let Some((name, outline)) = element(node, "stairs", index, notes) else { continue };
        let (treads, upward) = (node.get("treadCount").number_or(1.0).max(1.0), point(&node.get("upwardDirection")));
        let heights = || outline.region.rings().flatten().map(|corner| corner.dot(upward.normalize_or(Point::X)));
        let length = heights().fold(f64::MIN, f64::max) - heights().fold(f64::MAX, f64::min);
        if !takes_treads {
            notes.ignore("stairs, which this model walks as level floor in Vadere too");
        } else if !outline.lies_on(&ground.walkable) {
            notes.ignore(format!("{name}, off the floor"));
        } else {
            let tread = tidy((length / treads).clamp(0.05, 100.0));
            zones.push(json!({"id": unused_id(&name, &zones), "area": outline.json, "tread": tread}));
            notes.approximate(
                "on stairs a step is one tread long in any direction, where Vadere puts feet on the treads' lines",
            );
        }
    }
    if !zones.is_empty() {
        notes.carry(format!("{} of stairs, as zones with a tread", counted(zones.len(), "flight")));
    }
    zones
}

pub(super) fn measurements(topography: &Node, writers: &Node, ground: &Ground, notes: &mut Notes) -> Value {
    let (mut areas, mut lines) = (Vec::new(), Vec::new());
    for (index, node) in topography.get("measurementAreas").items().iter().enumerate() {
        match element(node, "measurement area", index, notes) {
            Some((name, outline)) if outline.lies_on(&ground.walkable) => {
                let id = unused_id(name.trim_start_matches("measurement area "), &areas);
                areas.push(json!({"id": id, "area": outline.json}));
            }
            Some((name, _)) => notes.ignore(format!("{name}, off the floor")),
            None => {}
        }
    }
    let processors = writers.get("processors").items();
    let is_line = |node: &&Node| last_word(node.get("type").text_or("")) == "PedestrianLineCrossProcessor";
    for node in processors.iter().filter(is_line) {
        let (id, attributes) = (node.get("id").number_or(0.0), node.get("attributes"));
        let ends = ["p1", "p2"].map(|key| Some(attributes.get(key)).filter(Node::exists).map(|end| point(&end)));
        let line = ends[0].zip(ends[1]).map(|(from, to)| Segment::new(from, to));
        match line.filter(|line| (0.01..1e4).contains(&line.length()) && ground.walkable.is_near(*line, 1e-5)) {
            Some(Segment { from, to }) => {
                lines.push(
                    json!({"id": unused_id(&id.to_string(), &lines), "from": from.to_array(), "to": to.to_array()}),
                );
            }
            None => notes.ignore(format!("the line of processor {id}, off the floor")),
        }
    }
    notes.carry_count(areas.len(), "measurement area");
    notes.carry_count(lines.len(), "measurement line");
    if processors.len() > lines.len() {
        notes.ignore(format!(
            "{}: passus writes its own results",
            counted(processors.len() - lines.len(), "output processor")
        ));
    }
    writers.skip();
    without_empty_parts(json!({"lines": lines, "areas": areas}))
}

pub(super) fn georeference(topography: &Node, notes: &mut Notes) -> Option<Value> {
    let system = Some(topography.get("attributes").get("referenceCoordinateSystem")).filter(Node::exists)?;
    system.skip();
    let code = system.get("epsgCode").text_or("");
    let Some(epsg) = code.to_uppercase().strip_prefix("EPSG:").and_then(|code| code.trim().parse::<u32>().ok()) else {
        notes.ignore(format!("the coordinate system {code:?}, which is no EPSG code"));
        return None;
    };
    notes.carry(format!("the coordinate system EPSG:{epsg}"));
    let offset = Some(system.get("translation")).filter(Node::exists).map(|offset| point(&offset).to_array());
    Some(without_empty_parts(json!({"epsg": epsg, "offset": offset})))
}
