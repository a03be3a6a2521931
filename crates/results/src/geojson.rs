//! A plan, its results and its trajectories as GeoJSON (RFC 7946).

use std::collections::BTreeMap;
use std::io::{self, Write};

use passus_geometry::{Point, Region};
use passus_import::drawings::{Projection, unit_of_system};
use passus_run::Scene;
use passus_scenario::Georeference;
use passus_trajectory::Row;
use serde_json::{Value, json};

/// From the plan's coordinates to those of the file.
enum Earth {
    Degrees {
        projection: Projection,
        offset: Point,
    },
    /// A projected system that the file names, or none at all.
    Plane {
        epsg: Option<u32>,
        /// Of the system, in m.
        unit: f64,
        offset: Point,
    },
}

impl Earth {
    fn new(georeference: Option<Georeference>) -> Self {
        let Some(Georeference { longitude, latitude, epsg, offset }) = georeference else {
            return Self::Plane { epsg: None, unit: 1.0, offset: Point::ZERO };
        };
        let around = longitude.zip(latitude).map(|(longitude, latitude)| Projection::around(longitude, latitude));
        let offset = offset.map_or(Point::ZERO, Point::from_array);
        match (around.or_else(|| Projection::utm(epsg?)), epsg.and_then(unit_of_system)) {
            (Some(projection), _) => Self::Degrees { projection, offset },
            // Metres cannot be those of a system of angles.
            (None, Some(None)) => Self::new(None),
            (None, unit) => Self::Plane { epsg, unit: unit.flatten().unwrap_or(1.0), offset },
        }
    }

    /// To about a tenth of a millimetre.
    fn place(&self, point: Point) -> [f64; 2] {
        let (place, scale) = match self {
            Self::Degrees { projection, offset } => (projection.to_degrees((point + offset).to_array()), 1e9),
            Self::Plane { unit, offset, .. } => (((point + offset) / unit).to_array(), 1e4),
        };
        place.map(|value| (value * scale).round() / scale + 0.0)
    }

    fn area(&self, region: &Region, origin: Point) -> Value {
        let polygons = region.polygons().iter().map(|polygon| {
            let rings = std::iter::once(polygon.exterior()).chain(polygon.interiors());
            rings.map(|ring| ring.coords().map(|at| self.place(origin + Point::from(at.x_y()))).collect()).collect()
        });
        json!({"type": "MultiPolygon", "coordinates": polygons.collect::<Vec<Vec<Vec<_>>>>()})
    }

    /// One point is no line.
    fn line(&self, points: impl Iterator<Item = Point>) -> Value {
        match &points.map(|point| self.place(point)).collect::<Vec<_>>()[..] {
            [only] => json!({"type": "Point", "coordinates": only}),
            points => json!({"type": "LineString", "coordinates": points}),
        }
    }
}

/// Gathers each person's rows, since a feature holds a whole path.
pub struct GeoJson {
    earth: Earth,
    tracks: BTreeMap<u32, Vec<Row>>,
}

impl GeoJson {
    pub fn new(scene: &Scene, warnings: &mut Vec<String>) -> Self {
        let earth = Earth::new(scene.georeference);
        if let Earth::Plane { epsg: None, .. } = earth {
            warnings
                .push("no \"georeference\" is known, so the coordinates are the plan's metres and not degrees".into());
        }
        Self { earth, tracks: BTreeMap::new() }
    }

    pub fn add(&mut self, rows: &[Row]) {
        rows.iter().for_each(|row| self.tracks.entry(row.id).or_default().push(*row));
    }

    /// `summary` is that of the run, or null.
    pub fn write(&self, scene: &Scene, summary: &Value, out: &mut impl Write) -> io::Result<()> {
        write!(out, r#"{{"type": "FeatureCollection", "#)?;
        if let Earth::Plane { epsg: Some(epsg), .. } = self.earth {
            write!(out, r#""crs": {{"type": "name", "properties": {{"name": "urn:ogc:def:crs:EPSG::{epsg}"}}}}, "#)?;
        }
        write!(out, r#""features": ["#)?;
        for (index, (properties, geometry)) in
            self.plan(scene, summary).into_iter().chain(self.paths(scene)).enumerate()
        {
            let feature = json!({"type": "Feature", "properties": properties, "geometry": geometry});
            write!(out, "{}\n{feature}", if index == 0 { "" } else { "," })?;
        }
        writeln!(out, "\n]}}")?;
        out.flush()
    }

    fn plan(&self, scene: &Scene, summary: &Value) -> Vec<(Value, Value)> {
        let (mut features, earth) = (Vec::new(), &self.earth);
        for (index, floor) in scene.drawings(None).iter().enumerate().filter(|(_, floor)| floor.has_walls) {
            let mut add = |role: &str, id: &str, figures: &Value, geometry: Value| {
                let mut properties = json!({"role": role, "id": id, "floor": floor.name});
                let numbers = figures.as_object().into_iter().flatten().filter(|(_, value)| value.is_number());
                numbers.for_each(|(key, value)| properties[key] = value.clone());
                features.push((properties, geometry));
            };
            let whole = json!({"egress_time": summary["egress_time"], "spawned": summary["spawned"], "arrived": summary["arrived"]});
            add("walkable", floor.name, &whole, earth.area(floor.walkable, floor.origin));
            for (id, count, area) in scene.source_areas(index) {
                add("sources", id, &json!({"count": count}), earth.area(area, floor.origin));
            }
            for (id, area) in floor.targets.iter().filter(|(id, _)| !id.is_empty()) {
                let role = if scene.is_exit(id) { "exits" } else { "waypoints" };
                add(role, id, &summary["targets"][id], earth.area(area, floor.origin));
            }
            for (role, key, lines) in [("facility", "facilities", &floor.facilities), ("line", "lines", &floor.lines)] {
                for (id, line) in lines {
                    add(
                        role,
                        id,
                        &summary[key][id],
                        earth.line([line.from, line.to].into_iter().map(|end| end + floor.origin)),
                    );
                }
            }
            for area in scene.areas.iter().filter(|area| area.floor == index) {
                add("measurement", &area.id, &summary["areas"][&area.id], earth.area(&area.area, floor.origin));
            }
        }
        features
    }

    /// One for each person and stay on a floor.
    fn paths(&self, scene: &Scene) -> impl Iterator<Item = (Value, Value)> {
        self.tracks.values().flat_map(|track| track.chunk_by(|a, b| a.floor == b.floor)).map(move |rows| {
            let times: Vec<_> = rows.iter().map(|row| (row.time * 1e3).round() / 1e3).collect();
            let (floor, [start, end]) = (&scene.floors[rows[0].floor as usize].id, [times[0], times[times.len() - 1]]);
            let properties = json!({"role": "trajectory", "id": rows[0].id, "floor": floor, "start": start, "end": end, "times": times});
            (properties, self.earth.line(rows.iter().map(|row| row.position)))
        })
    }
}
