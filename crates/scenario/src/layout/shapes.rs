//! Between the file's shapes, polygons in the plan's coordinates, and regions around an origin.

use std::path::Path;

use geo::{MapCoords, Polygon, Translate};
use passus_geometry::{Bounds, Point, Region};
use wkt::ToWkt;

use crate::{Problems, Shape};

/// The widest that a floor or any shape may be, in metres.
const LARGEST_EXTENT: f64 = 10_000.0;

pub(super) fn bounds_of(polygons: &[Polygon]) -> Option<Bounds> {
    Bounds::of(polygons.iter().flat_map(|polygon| polygon.exterior().coords()).map(|corner| corner.x_y().into()))
}

pub(super) fn region_at(origin: Point, polygons: &[Polygon]) -> Region {
    Region::from_polygons(polygons.iter().map(|polygon| polygon.translate(-origin.x, -origin.y)))
}

/// The region of a WKT text and the point that it is relative to: `origin`, or else the whole metres
/// below and left of it. A failure is a cause and its remedy.
pub fn region_from_wkt(text: &str, origin: Option<Point>) -> Result<(Point, Region), (String, String)> {
    let polygons = Shape::Wkt(text.into()).polygons(Path::new(""))?;
    let bounds = bounds_of(&polygons).expect("the shape has an area");
    if let Some(fault) = too_large(bounds) {
        return Err(fault);
    }
    let origin = origin.unwrap_or(bounds.min.floor());
    let region = Some(region_at(origin, &polygons).sealed()).filter(|region| region.area() > 1e-6);
    Ok((origin, region.ok_or(("the shape has no area".into(), "give lengths in metres".into()))?))
}

/// A region in the plan's coordinates, to the micrometre.
pub fn region_to_wkt(region: &Region, origin: Point) -> String {
    let rounded = |value: f64| (value * 1e6).round() / 1e6;
    let polygons =
        region.polygons().map_coords(|at| geo::coord! { x: rounded(at.x + origin.x), y: rounded(at.y + origin.y) });
    if let [only] = &polygons.0[..] { only.wkt_string() } else { polygons.wkt_string() }
}

fn too_large(bounds: Bounds) -> Option<(String, String)> {
    let size = bounds.size();
    let cause = format!(
        "the shape is too large: it spans {:.0} m by {:.0} m, and the limit is {LARGEST_EXTENT} m",
        size.x, size.y
    );
    let remedy = "lengths are in metres: if it was drawn in millimetres, divide them by 1000";
    (size.max_element() > LARGEST_EXTENT).then(|| (cause, remedy.into()))
}

/// The polygons of the shape at `path`, if it is sound and not too large.
pub(super) fn checked_polygons(
    shape: &mut Shape,
    folder: &Path,
    path: &str,
    problems: &mut Problems,
) -> Option<Vec<Polygon>> {
    if problems.has_error_at(path) {
        return None;
    }
    let polygons = shape.polygons(folder).map_err(|(cause, remedy)| problems.error(path, cause, remedy)).ok()?;
    check_extent(bounds_of(&polygons)?, path, problems).then_some(polygons)
}

pub(super) fn check_extent(bounds: Bounds, path: &str, problems: &mut Problems) -> bool {
    too_large(bounds).map(|(cause, remedy)| problems.error(path, cause, remedy)).is_none()
}
