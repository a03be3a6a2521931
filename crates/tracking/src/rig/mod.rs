//! From a rig file to sensors with their poses.

mod calibration;
mod format;

use std::path::{Path, PathBuf};

use glam::{DQuat, DVec3};
use passus_geometry::{Point, Region};
use passus_scenario::{Document, FORMAT, Problems, region_from_wkt};
use serde_json::Value;

use crate::{Camera, Fault};
pub use format::{DetectionSettings, Intrinsics, RigFile, SensorFile, TimeUnit, TrackingSettings};
use format::{Match, PoseFile};

/// A residual above the first is doubtful, and one above the second no calibration. In m; Seer's were 0.019 to 0.067.
const RESIDUALS: [f64; 2] = [0.1, 0.3];
/// In m. Map coordinates are below it.
const FARTHEST: f64 = 1e8;

pub struct Rig {
    pub file: RigFile,
    /// What the file's names are relative to.
    pub folder: PathBuf,
    pub sensors: Vec<Sensor>,
    /// With the point that it is relative to.
    pub walkable: Option<(Point, Region)>,
}

pub struct Sensor {
    pub file: SensorFile,
    pub camera: Camera,
    /// Of its matches, in m.
    pub residual: Option<f64>,
}

impl Rig {
    pub fn schema() -> Value {
        schemars::schema_for!(RigFile).to_value()
    }

    /// None if `problems` has errors. It reads no frames.
    pub fn read(document: &Document, problems: &mut Problems) -> Option<Self> {
        let mut file: RigFile = document.read_as(&Self::schema(), problems)?;
        if file.format > FORMAT.into() {
            let cause = format!("the file has format {}, and this passus reads format {FORMAT}", file.format);
            problems.error("format", cause, "install a newer passus");
        }
        if file.detection.max_height <= file.detection.min_height {
            problems.error(
                "detection",
                "\"max_height\" is not above \"min_height\"",
                "give heights such as 1.5 and 2.1",
            );
        }
        let walkable = file.walkable.as_deref().map(|text| floor(text, document.folder())).transpose();
        let walkable = walkable.map_err(|(cause, remedy)| problems.error("walkable", cause, remedy)).unwrap_or(None);
        let mut sensors = Vec::<Sensor>::new();
        for (index, own) in file.sensors.iter_mut().enumerate() {
            let path = format!("sensors.{index}");
            if own.id.is_empty() {
                own.id = (index + 1).to_string();
            }
            if sensors.iter().any(|other| other.file.id == own.id) {
                problems.error(
                    format!("{path}.id"),
                    format!("two sensors are called {:?}", own.id),
                    "give each its own id",
                );
            }
            if !problems.has_error_at(&path) {
                sensors.extend(Sensor::read(own, &file.detection, &path, problems));
            }
        }
        (!problems.has_errors()).then(|| Self { file, folder: document.folder().into(), sensors, walkable })
    }

    /// Whether some sensor's picture holds the whole of a head whose top is there.
    pub fn sees(&self, place: Point, height: f64) -> bool {
        self.sensors.iter().any(|sensor| sensor.camera.holds_head(place.extend(height)))
    }
}

fn floor(text: &str, folder: &Path) -> Result<(Point, Region), Fault> {
    if text.contains('(') && !text.to_lowercase().ends_with(".wkt") {
        return region_from_wkt(text.trim(), None);
    }
    let file = passus_text::find(folder, text);
    let unreadable = |error| (format!("cannot read {}: {error}", file.display()), "give WKT, or a WKT file".to_owned());
    region_from_wkt(passus_text::read(&file).map_err(unreadable)?.content.trim(), None)
}

fn point(values: [f64; 3]) -> Result<DVec3, Fault> {
    let is_near = values.iter().all(|value| value.abs() < FARTHEST);
    is_near.then(|| values.into()).ok_or_else(|| (format!("{values:?} is too far away"), "give metres".into()))
}

fn rotation(&PoseFile { heading, tilt, quaternion, .. }: &PoseFile) -> Result<DQuat, Fault> {
    let about = |axis: DVec3, degrees: f64| {
        let (sine, cosine) = libm::sincos(degrees.to_radians() / 2.0);
        DQuat::from_vec4((axis * sine).extend(cosine))
    };
    match quaternion.map(DQuat::from_array) {
        None => Ok(about(DVec3::Z, heading.unwrap_or(0.0)) * about(DVec3::X, 180.0 + tilt.unwrap_or(0.0))),
        Some(_) if heading.or(tilt).is_some() => {
            Err(("the rotation is given twice".into(), "give \"quaternion\", or \"heading\" and \"tilt\"".into()))
        }
        Some(given) if (given.length() - 1.0).abs() < 0.01 => Ok(given.normalize()),
        Some(_) => Err(("the quaternion's length is not 1".into(), "give [qx, qy, qz, qw] of a rotation".into())),
    }
}

impl Sensor {
    fn read(file: &SensorFile, detection: &DetectionSettings, path: &str, problems: &mut Problems) -> Option<Self> {
        let key = if file.matches.is_some() { "matches" } else { "pose" };
        let (path, named) = (format!("{path}.{key}"), |cause: String| format!("sensor {:?}: {cause}", file.id));
        let sensor = Self::posed(file).and_then(|own| own.camera.check_sight(detection.min_height).map(|()| own));
        let sensor = sensor.map_err(|(cause, remedy)| problems.error(&path, named(cause), remedy)).ok()?;
        if let Some(residual) = sensor.residual.filter(|&residual| residual > RESIDUALS[0]) {
            let cause = named(format!("no pose brings the matches nearer than {residual:.2} m, as a root mean square"));
            let remedy = "look for a mistyped or swapped point, and check that the world's x, y and z are right-handed";
            if residual > RESIDUALS[1] {
                problems.error(path, cause, remedy)
            } else {
                problems.warning(path, cause, remedy)
            }
        }
        Some(sensor)
    }

    fn posed(file: &SensorFile) -> Result<Self, Fault> {
        let SensorFile { intrinsics, depth_scale, .. } = *file;
        let pair = |own: &Match| match (own.camera, own.pixel) {
            (Some(camera), None) => Ok((point(own.world)?, point(camera)?)),
            (None, Some([column, row, value])) if value > 0.0 => {
                Ok((point(own.world)?, point((intrinsics.ray(column, row) * value / depth_scale).into())?))
            }
            _ => Err((
                "a match needs one place to the sensor".into(),
                "give \"camera\", or a \"pixel\" with a value above 0".into(),
            )),
        };
        let (rotation, position, residual) = match (&file.pose, &file.matches) {
            (Some(pose), None) => (rotation(pose)?, point(pose.position)?, None),
            (None, Some(matches)) => {
                let fit = calibration::fit(&matches.iter().map(pair).collect::<Result<Vec<_>, Fault>>()?)?;
                (fit.rotation, fit.position, Some(fit.residual))
            }
            _ => return Err(("it needs one pose".into(), "give either \"pose\" or \"matches\"".into())),
        };
        Ok(Self { file: file.clone(), camera: Camera::new(intrinsics, depth_scale, rotation, position), residual })
    }
}
