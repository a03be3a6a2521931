//! GeoJSON features as marks. Their properties stand in for layers.

use std::collections::{BTreeMap, BTreeSet};

use passus_geometry::Point;
use serde_json::Value;
use unicode_normalization::UnicodeNormalization;

use super::drawing::{Coordinates, Drawing, Form, Mark};
use super::parameters::{Fault, Parameters};
use super::role::Role;
use super::roles::Roles;
use super::systems::{System, WGS_84, epsg_code};
use crate::notes::counted;
use crate::{Notes, Refusal};

/// Properties that say what a feature is.
const KIND_KEYS: [&str; 7] = ["role", "layer", "type", "kind", "category", "class", "feature_type"];
const LEVEL_KEYS: [&str; 4] = ["floor", "level", "storey", "story"];
/// OpenStreetMap's tags. An empty list of values stands for any.
const TAGS: [(&str, &[&str], Role); 15] = [
    ("entrance", &[], Role::Exits),
    ("exit", &[], Role::Exits),
    ("door", &[], Role::Doors),
    ("stairs", &[], Role::Stairs),
    ("highway", &["steps", "elevator"], Role::Stairs),
    ("indoor", &["wall"], Role::Walls),
    ("indoor", &["column"], Role::Obstacles),
    ("indoor", &["room", "corridor", "area"], Role::Rooms),
    ("indoor", &["level"], Role::Walkable),
    ("highway", &["pedestrian", "footway", "platform"], Role::Walkable),
    ("place", &["square"], Role::Walkable),
    ("barrier", &["gate", "entrance", "turnstile", "lift_gate", "kerb"], Role::Unknown),
    ("barrier", &["wall", "fence", "retaining_wall", "handrail"], Role::Walls),
    ("barrier", &[], Role::Obstacles),
    ("natural", &["water", "tree", "scrub"], Role::Obstacles),
];
const BUILDING: &str = "building";
/// The layers of polygons, lines and points of which nothing else is known.
const BARE: [&str; 3] = ["polygons", "lines", "points"];

struct Feature<'a> {
    /// The keys of the properties are in lower case.
    properties: Vec<(String, String)>,
    forms: Vec<(&'a str, Form)>,
    /// For each form, the name of the coordinate system that applies to it.
    systems: Vec<Option<String>>,
}

pub(super) fn read(text: &str, roles: &Roles, drawing: &mut Drawing, notes: &mut Notes) -> Result<(), Refusal> {
    // A sequence of features, one on each line, is GeoJSON too.
    let text = text.replace('\u{1e}', " ");
    let roots: Result<Vec<Value>, _> = serde_json::Deserializer::from_str(&text).into_iter().collect();
    let roots =
        roots.map_err(|error| Refusal::new(format!("the JSON is not valid: {error}"), "export the file again"))?;
    let mut features = Vec::new();
    for root in &roots {
        let system = system(root);
        for item in root["features"].as_array().or(root.as_array()).map_or(std::slice::from_ref(root), Vec::as_slice) {
            features.push(Feature::new(item, system.as_deref()).map_err(|cause| {
                Refusal::new(format!("feature {} {cause}", features.len() + 1), "export the file again as GeoJSON")
            })?);
        }
    }
    let empty = features.iter().filter(|feature| feature.forms.is_empty()).count();
    if empty > 0 {
        notes.ignore(format!("{} without geometry", counted(empty, "feature")));
    }
    features.retain(|feature| !feature.forms.is_empty());
    drawing.coordinates = common_coordinates(&mut features)?;
    let kinds: Vec<_> = features.iter().map(|feature| feature.kind(roles)).collect();
    // A building is in the way on a square, but is the floor of its rooms.
    let has = |role| kinds.iter().any(|(name, own)| *own == role && name != BUILDING);
    let building = if has(Role::Walkable) && !has(Role::Rooms) { Role::Obstacles } else { Role::Walkable };
    let is_bare = |name: &str| BARE.contains(&name);
    let has_named_floor = kinds.iter().any(|(name, role)| role.makes_floor() && *role != Role::Walls && !is_bare(name));
    let has_solid_buildings = building == Role::Obstacles && kinds.iter().any(|(name, _)| name == BUILDING);
    let mut unused = BTreeSet::new();
    for (feature, (name, role)) in features.into_iter().zip(kinds) {
        let is_private = ["private", "no"].contains(&feature.get("access").unwrap_or_default());
        let role = roles.given(&name).unwrap_or(match name.as_str() {
            BUILDING => building,
            // It may lead into a house, and not off the square.
            name if name.starts_with("entrance:") && (has_solid_buildings || is_private) => Role::Unknown,
            // It may be a stage or a pond.
            name if is_bare(name) && has_named_floor => Role::Unknown,
            _ => role,
        });
        feature.draw(&name, role, drawing, &mut unused, notes)?;
    }
    if !unused.is_empty() {
        notes.ignore(format!("the properties {}", Vec::from_iter(unused).join(", ")));
    }
    Ok(())
}

/// The name of the coordinate system that a collection, a feature or a geometry states. The last two keys are Esri's.
fn system(object: &Value) -> Option<String> {
    let member = |object: &Value, keys: &[&str]| {
        let find = |key: &&str| {
            object.as_object()?.iter().find(|(own, value)| own.eq_ignore_ascii_case(key) && !value.is_null())
        };
        keys.iter().find_map(find).map(|(_, value)| value.clone())
    };
    let crs = member(object, &["crs", "srsName", "srid", "spatialReference"])?;
    let inner = member(&crs, &["properties"]).unwrap_or(crs.clone());
    let name = member(&inner, &["name", "code", "urn", "href", "latestWkid", "wkid", "wkt"]).unwrap_or(inner);
    Some(plain(&name).unwrap_or(crs.to_string()))
}

/// Geometries in different systems are all brought to degrees, which those that name none are in already.
fn common_coordinates(features: &mut [Feature]) -> Result<Coordinates, Refusal> {
    let names: BTreeSet<Option<String>> = features.iter().flat_map(|feature| feature.systems.clone()).collect();
    let codes: BTreeSet<Option<u32>> = names.iter().map(|name| epsg_code(name.as_deref()?)).collect();
    if names.len() <= 1 || (codes.len() == 1 && !codes.contains(&None)) {
        return Ok(names.into_iter().flatten().next().map_or(Coordinates::Unstated, Coordinates::Named));
    }
    let systems = names.iter().flatten().map(|name| Ok((name, System::named(name)?)));
    let systems: BTreeMap<&String, System> = systems.collect::<Result<_, Refusal>>()?;
    for ((_, form), name) in features.iter_mut().flat_map(|feature| feature.forms.iter_mut().zip(&feature.systems)) {
        match name {
            Some(name) => systems[name].to_degrees(form)?,
            None if form.points().all(|at| at.x.abs() <= 360.0 && at.y.abs() <= 90.0) => {}
            None => {
                let cause = "some geometries name their coordinate system, and others that are not in degrees do not";
                return Err(Refusal::new(cause, "give the \"crs\" once, for the whole collection"));
            }
        }
    }
    Ok(Coordinates::Named(WGS_84.into()))
}

fn plain(value: &Value) -> Option<String> {
    match value {
        Value::String(text) if !text.trim().is_empty() => Some(text.trim().nfc().collect()),
        Value::Number(number) => number.as_f64().map(|number| number.to_string()),
        Value::Bool(true) => Some("yes".into()),
        _ => None,
    }
}

impl<'a> Feature<'a> {
    fn new(item: &'a Value, outer: Option<&str>) -> Result<Self, String> {
        let objects = [&item["properties"], &item["properties"]["tags"]].into_iter().filter_map(Value::as_object);
        let text = |value: &Value| plain(value).or((value.is_array() || value.is_object()).then(|| value.to_string()));
        let mut properties: Vec<_> =
            objects.flatten().filter_map(|(key, value)| Some((key.to_lowercase(), text(value)?))).collect();
        properties.extend(item["id"].as_str().map(|id| ("id".into(), id.into())));
        let mut feature = Self { properties, forms: Vec::new(), systems: Vec::new() };
        collect(item.get("geometry").unwrap_or(item), system(item).as_deref().or(outer), &mut feature)?;
        Ok(feature)
    }

    fn get(&self, key: &str) -> Option<&str> {
        self.properties.iter().find(|(own, _)| own == key).map(|(_, value)| value.as_str())
    }

    /// The name of its layer, and the role that goes with it.
    fn kind(&self, roles: &Roles) -> (String, Role) {
        let stated = || KIND_KEYS.iter().filter_map(|key| self.get(key));
        let names = || ["name", "id"].into_iter().filter_map(|key| self.get(key));
        let given = stated().chain(names()).find_map(|name| Some((name.into(), roles.given(name)?)));
        let common = |name: &str| Some((name.into(), Role::by_name(name)?));
        let is_area = self.forms.iter().any(|(_, form)| matches!(form, Form::Polygon(_)));
        let tagged = || {
            TAGS.iter().find_map(|&(key, values, role)| {
                let value =
                    self.get(key).filter(|value| *value != "no" && (values.is_empty() || values.contains(value)))?;
                // A footway's line is its middle, not its edge.
                Some((format!("{key}:{value}"), if role == Role::Walkable && !is_area { Role::Unknown } else { role }))
            })
        };
        let is_building =
            self.get(BUILDING).is_some_and(|value| value != "no") || stated().any(|name| name == BUILDING);
        let foreign = ["highway", "railway", "waterway", "amenity", "landuse", "leisure", "natural", "man_made"];
        given
            .or_else(|| self.get("role").map(|role| common(role).unwrap_or((role.into(), Role::Unknown))))
            .or_else(|| stated().find_map(common))
            .or_else(tagged)
            .or_else(|| is_building.then(|| (BUILDING.into(), Role::Walkable)))
            .or_else(|| foreign.iter().find_map(|key| Some((format!("{key}:{}", self.get(key)?), Role::Unknown))))
            .or_else(|| names().find_map(common))
            .or_else(|| stated().find(|name| name.parse::<f64>().is_err()).map(|name| (name.into(), Role::Unknown)))
            .unwrap_or_else(|| bare(&self.forms[0].1))
    }

    fn draw(
        self,
        name: &str,
        role: Role,
        drawing: &mut Drawing,
        unused: &mut BTreeSet<String>,
        notes: &mut Notes,
    ) -> Result<(), Refusal> {
        let mut parameters =
            Parameters { id: self.get("id").or(self.get("name")).map(Into::into), ..Default::default() };
        for (key, value) in self.properties.iter().filter(|_| role.is_used()) {
            let key = key.as_str();
            let is_read = [&KIND_KEYS[..], &LEVEL_KEYS, &["id", "name", "elevation", BUILDING]]
                .iter()
                .any(|keys| keys.contains(&key))
                || TAGS.iter().any(|tag| tag.0 == key);
            let applies = match key {
                "thickness" | "width" => role.is_solid() || role == Role::Exits,
                "wait" | "waiting_time" => matches!(role, Role::Exits | Role::Waypoints),
                _ => role == Role::Sources,
            };
            match if applies { parameters.set(key, value) } else { Err(Fault::UnknownKey) } {
                Err(Fault::BadValue) => {
                    let cause =
                        format!("a feature of \"{name}\" has {key} = {value}, which is out of range or ambiguous");
                    return Err(Refusal::new(cause, "give a plain number, in metres and seconds"));
                }
                Err(Fault::UnknownKey) if !is_read && role == Role::Sources => {
                    notes.approximate(format!("the sources' property {key} is left out"));
                }
                Err(Fault::UnknownKey) if !is_read => drop(unused.insert(key.into())),
                _ => {}
            }
        }
        let mut listed = BTreeSet::new();
        let levels: Vec<Option<String>> = match LEVEL_KEYS.iter().find_map(|key| self.get(key)) {
            Some(list) => list
                .trim_matches(['[', ']'])
                .split([';', ','])
                .flat_map(|own| levels_in(own.trim()))
                .filter(|level| listed.insert(level.clone()))
                .map(Some)
                .collect(),
            None => vec![None],
        };
        for level in levels {
            let layer = drawing.layer(name, level.as_deref(), || role)?;
            let elevation = self.get("elevation").and_then(|text| text.parse().ok()).filter(|at: &f64| at.abs() < 1e4);
            drawing.layers[layer].elevation = drawing.layers[layer].elevation.or(elevation);
            for (kind, form) in &self.forms {
                drawing.count(layer, kind);
                let parameters = (parameters != Parameters::default()).then(|| Box::new(parameters.clone()));
                drawing.add(Mark { layer, form: as_drawn(form.clone(), role), parameters })?;
            }
        }
        Ok(())
    }
}

/// "-1-2" is a range.
fn levels_in(text: &str) -> Vec<String> {
    let ends = |(at, _): (usize, &str)| Some(text[..at].parse::<i8>().ok()?..=text[at + 1..].parse().ok()?);
    let range = text.match_indices('-').find_map(ends).filter(|range| !range.is_empty());
    range.map_or(vec![text.into()], |range| range.map(|level| level.to_string()).collect())
}

/// The layer and role of a geometry of which nothing else is known.
pub(super) fn bare(form: &Form) -> (String, Role) {
    match form {
        Form::Polygon(_) => (BARE[0].into(), Role::Walkable),
        Form::Path(_) => (BARE[1].into(), Role::Walls),
        _ => (BARE[2].into(), Role::Unknown),
    }
}

/// A wall's plain polygon may be its body or a fence round a site, like a closed line in CAD.
pub(super) fn as_drawn(form: Form, role: Role) -> Form {
    match form {
        Form::Polygon(mut rings) if role == Role::Walls && rings.len() == 1 => {
            let mut ring = rings.remove(0);
            ring.extend(ring.first().copied());
            Form::Path(ring)
        }
        other => other,
    }
}

fn collect<'a>(geometry: &'a Value, outer: Option<&str>, feature: &mut Feature<'a>) -> Result<(), String> {
    fn list<T>(value: &Value, item: impl Fn(&Value) -> Option<T>) -> Option<Vec<T>> {
        value.as_array()?.iter().map(item).collect()
    }
    if geometry.is_null() {
        return Ok(());
    }
    let kind = geometry["type"].as_str().ok_or("has no \"type\"")?;
    let system = system(geometry).or(outer.map(String::from));
    let point = |at: &Value| Some(Point::new(at[0].as_f64()?, at[1].as_f64()?));
    let folded = kind.to_lowercase();
    let single: &dyn Fn(&Value) -> Option<Form> = match folded.trim_start_matches("multi") {
        "point" => &|at| point(at).map(Form::Point),
        "linestring" => &|line| list(line, point).map(Form::Path),
        "polygon" => &|rings| list(rings, |ring| list(ring, point)).map(Form::Polygon),
        "geometrycollection" => {
            let parts = geometry["geometries"].as_array().ok_or("has no \"geometries\"")?;
            return parts.iter().try_for_each(|part| collect(part, system.as_deref(), feature));
        }
        _ => return Err(format!("has the type \"{kind}\", which is no GeoJSON geometry")),
    };
    let coordinates = &geometry["coordinates"];
    let parts = if folded.starts_with("multi") {
        list(coordinates, single)
    } else {
        single(coordinates).map(|form| vec![form])
    };
    let parts = parts.ok_or_else(|| format!("has coordinates that are not those of a {kind}"))?;
    feature.forms.extend(parts.into_iter().map(|form| (kind, form)));
    feature.systems.resize(feature.forms.len(), system);
    Ok(())
}
