//! Floors as the studio's viewers draw them, flat and in three dimensions.

use passus_geometry::{Point, Region, Segment, shapes};
use passus_report::{segments, triangles};
use passus_run::Scene;
use passus_scenario::Layout;

use crate::messages::foreign::{Coordinates, FlatFloor};
use crate::messages::scenes::{self, Floor};

/// A flight or a landing: a strip that rises along its middle line. It is in the plan's coordinates.
struct Slope {
    line: Segment,
    width: f64,
    heights: [f64; 2],
    /// For each even part of its length, the floor that people there are recorded on.
    floors: Vec<usize>,
}

fn slopes(layout: &Layout) -> Vec<Slope> {
    let (entrances, mut slopes) = (&layout.facilities.entrances, Vec::new());
    // The latest flight's far end, and its height.
    let mut before = None;
    for passage in layout.facilities.passages.iter().filter(|own| own.rise != 0.0 && !own.stations.is_empty()) {
        let [near, far] = passage.entrances.map(|entrance| entrances[entrance]);
        let landing: Option<(passus_scenario::Entrance, f64)> = before.filter(|_| near.is_on_landing);
        let foot = landing.map_or(layout.floors[near.floor].elevation, |(_, height)| height);
        if let Some((last, _)) = landing {
            let corners = [last, near].map(|entrance| {
                [-0.5, 0.5].map(|side| [0.0, 1.0].map(|out| entrance.at(out * entrance.width, side * entrance.width)))
            });
            let (along, across) = (near.inward, near.inward.perp());
            let span = |axis: Point| {
                let places = corners.as_flattened().as_flattened().iter().map(|corner| corner.dot(axis));
                places.fold([f64::MAX, f64::MIN], |[least, most], place| [least.min(place), most.max(place)])
            };
            let ([back, front], [right, left]) = (span(along), span(across));
            let end = |place: f64| along * place + across * right.midpoint(left);
            let line = Segment::new(end(back), end(front));
            slopes.push(Slope { line, width: left - right, heights: [foot; 2], floors: vec![near.floor] });
        }
        slopes.push(Slope {
            line: Segment::new(near.centre, far.centre),
            width: passage.width,
            heights: [foot, foot + passage.rise],
            floors: passage.stations.iter().map(|station| station.floor).collect(),
        });
        before = Some((far, foot + passage.rise));
    }
    slopes
}

/// A recording has no `layout`, and its floors are taken to be storeys.
pub fn floors(scene: &Scene, layout: Option<&Layout>) -> Vec<Floor> {
    const STOREY: f64 = 3.0;
    let slopes = layout.map_or(Vec::new(), slopes);
    let floor = |(index, drawing): (usize, &passus_report::FloorDrawing)| {
        let own: Vec<_> = slopes.iter().filter(|slope| slope.floors.contains(&index)).collect();
        let strip = |slope: &&Slope| {
            let Segment { from, to } = slope.line.shifted(-drawing.origin);
            shapes::wall(&[from, to], slope.width + 0.002)
        };
        let level =
            (!own.is_empty()).then(|| drawing.walkable.without(&Region::from_polygons(own.iter().flat_map(strip))));
        let entrances = layout
            .into_iter()
            .flat_map(|layout| &layout.facilities.entrances)
            .filter(|entrance| entrance.floor == index);
        let openings = entrances.map(|entrance| entrance.edge().shifted(-drawing.origin));
        let slope = |slope: &&Slope| {
            let Segment { from, to } = slope.line.shifted(-drawing.origin);
            let holds = slope.floors.iter().map(|&floor| floor == index).collect();
            scenes::Slope {
                from: from.to_array(),
                to: to.to_array(),
                width: slope.width,
                heights: slope.heights,
                holds,
            }
        };
        Floor {
            flat: FlatFloor(passus_report::floor_json(drawing)),
            origin: drawing.origin.to_array(),
            elevation: layout.map_or(index as f64 * STOREY, |layout| layout.floors[index].elevation),
            slopes: own.iter().map(slope).collect(),
            openings: Coordinates(segments(openings)),
            level_ground: level.as_ref().map(|level| Coordinates(triangles([level]))),
            level_walls: level.as_ref().map(|level| Coordinates(segments(level.edges()))),
        }
    };
    scene.drawings(None).iter().enumerate().map(floor).collect()
}
