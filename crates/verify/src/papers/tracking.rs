use std::ops::ControlFlow;
use std::path::Path;

use passus_scenario::{Document, Problems, Random};
use passus_tracking::{Evaluation, Film, Following, Rig, Stage, Stream, Truth, USUAL_HEIGHTS};
use passus_trajectory::{Hints, Table, Unit};
use serde_json::{Value, json};

use crate::experiment::{Check, Curve, Experiment, Figure, Kind, Outcome};
use crate::trial::Trial;

/// It takes the folder of recorded experiments.
pub const TRACKING: Experiment<fn(&Path) -> Outcome> = Experiment {
    id: "tracking/corridor",
    title: "Tracking with three depth sensors",
    source: "Seer 2015, section 2.2 and table 2.2",
    method: "Three sensors hang at 4.5 m along a corridor, 2 m apart. Their frames are rendered from trajectories of \
        Forschungszentrum Jülich's data archive, tracked, and held against those trajectories. No physical sensor \
        has been tried. The detection rate is over all frames in which somebody's whole head is in a picture.",
    assumed: "The sensors have 640 by 480 pixels, a focal length of 525, a range of 4 m and clocks of their own. They are \
        calibrated from nine points that are each off by 1.5 cm along each axis. Bodies are ellipsoids, 1.52 to 1.96 m \
        tall. Without the recordings, simulated counterflow at the same density stands in.",
    run,
};

/// A recording, with its frame rate, its corridor's middle and direction in degrees, and its steady time.
struct RecordedCorridor {
    folder: &'static str,
    density: u32,
    rate: f64,
    middle: [f64; 2],
    direction: f64,
    during: [f64; 2],
}

const CORRIDORS: [RecordedCorridor; 3] = [
    RecordedCorridor {
        folder: "counterflow2013-bi-400-b03",
        density: 1,
        rate: 25.0,
        middle: [0.0, 2.05],
        direction: 0.0,
        during: [0.0, 135.0],
    },
    RecordedCorridor {
        folder: "counterflow-bot-360-160-160",
        density: 2,
        rate: 16.0,
        middle: [1.8, 0.0],
        direction: 90.0,
        during: [22.0, 56.0],
    },
    RecordedCorridor {
        folder: "corridor-uo-180-180-070",
        density: 3,
        rate: 16.0,
        middle: [0.9, 0.0],
        direction: 90.0,
        during: [32.0, 87.0],
    },
];

fn rig_of(file: &Value) -> Option<Rig> {
    Rig::read(&Document::new(file.to_string(), Path::new("")), &mut Problems::default())
}

/// The true rig, and the one that its calibration gives.
fn rigs(middle: [f64; 2], direction: f64, walkable: &str) -> Option<[Value; 2]> {
    let (sine, cosine) = libm::sincos(direction.to_radians());
    let sensor = |along: f64| {
        json!({
            "frames": "", "depth_scale": 5000,
            "intrinsics": {"width": 640, "height": 480, "fx": 525, "fy": 525, "cx": 319.5, "cy": 239.5},
            "pose": {"position": [middle[0] + along * cosine, middle[1] + along * sine, 4.5], "heading": direction + 90.0},
        })
    };
    let real = json!({"walkable": walkable, "sensors": [sensor(-2.0), sensor(0.0), sensor(2.0)]});
    let (mut calibrated, mut random) = (real.clone(), Random::new(1, 0, "matches"));
    for (index, sensor) in rig_of(&real)?.sensors.iter().enumerate() {
        let mut pair = |number: u32| {
            // Seer's cardboard stood at 1.587 m.
            let [x, y] = [number % 3, number / 3].map(|own| f64::from(own) - 1.0);
            let world = sensor.camera.position.with_z(1.587) + passus_geometry::Point::new(x, y).extend(0.0);
            let seen = sensor.camera.quaternion.inverse() * (world - sensor.camera.position);
            json!({"world": world.to_array(), "camera": seen.to_array().map(|part| part + 0.015 * random.normal())})
        };
        calibrated["sensors"][index]["matches"] = (0..9).map(&mut pair).collect();
        calibrated["sensors"][index].as_object_mut()?.shift_remove("pose");
    }
    Some([real, calibrated])
}

struct TrackingCase {
    name: String,
    truth: Truth,
    rigs: [Value; 2],
    during: [f64; 2],
}

impl RecordedCorridor {
    fn recorded(&self, recordings: &Path) -> Option<TrackingCase> {
        let (folder, hints) =
            (recordings.join(self.folder), Hints { rate: Some(self.rate), unit: Some(Unit::Centimetre) });
        let truth = Truth::of(&Table::open(&folder.join("traj.txt"), hints).ok()?, 0, 0.0).ok()?;
        let rigs = rigs(self.middle, self.direction, &std::fs::read_to_string(folder.join("geometry.wkt")).ok()?)?;
        Some(TrackingCase { name: self.folder.into(), truth, rigs, during: self.during })
    }

    fn simulated(&self) -> TrackingCase {
        let source = |heading| json!({"area": {"rect": [0, 0, 20, 4]}, "count": 40 * self.density, "heading": heading});
        let scenario = json!({
            "duration": 40,
            "floors": [{"walkable": {"rect": [0, 0, 20, 4]}, "periodic": "x"}],
            "sources": [source("+x"), source("-x")],
        });
        // Each lap of the endless corridor is somebody else to the sensors.
        let (table, mut rows) = (Trial::run(&scenario, 1).table(), Vec::new());
        let mut stored = table.rows().expect("they are in memory");
        while let Some(batch) = stored.next_batch().expect("they are in memory") {
            rows.extend(batch.iter().map(|&(mut row)| {
                let lap = (row.position.x / 20.0).floor();
                (row.id, row.position.x) = (row.id + 1000 * (lap + 100.0) as u32, row.position.x - 20.0 * lap);
                row
            }));
        }
        TrackingCase {
            name: format!("simulated counterflow, as there is no {}", self.folder),
            truth: Truth::of(&Table::of_run(rows, table.floor_ids.clone()), 0, 0.0).expect("they are in memory"),
            rigs: rigs([10.0, 2.0], 0.0, "POLYGON ((0 0, 20 0, 20 4, 0 4, 0 0))").expect("the rig is sound"),
            during: [5.0, 39.0],
        }
    }
}

impl TrackingCase {
    /// Empty if the rig is refused.
    fn track(&self, is_thesis_alone: bool) -> Evaluation {
        let (stage, mut files) = (Stage::new(&self.truth, USUAL_HEIGHTS), self.rigs.clone());
        if is_thesis_alone {
            files[1]["detection"]["head_spacing"] = 0.into();
        }
        let [Some(real), Some(rig)] = files.each_ref().map(rig_of) else { return Evaluation::default() };
        let films: Vec<_> =
            (0..rig.sensors.len()).map(|number| Film::new(&stage, &real, number, self.during)).collect();
        let streams =
            rig.sensors.iter().zip(&films).map(|(sensor, film)| Stream::new(&rig, sensor, film, self.during).ok());
        let Some(streams) = streams.collect() else { return Evaluation::default() };
        let mut walks = Vec::new();
        let _ = Following::new(&rig, streams, 0.0).run(|ended, _, _| {
            walks.extend(ended);
            Ok::<_, ()>(ControlFlow::Continue(()))
        });
        self.truth.judge(&walks, &rig, self.during)
    }
}

fn check(name: &'static str, expected: &str, crowd: &TrackingCase, found: &Evaluation) -> Check {
    let [rate, mean, precision] =
        [found.detection_rate, found.mean_detection_rate, found.precision].map(|own| 100.0 * own.unwrap_or(f64::NAN));
    let Evaluation { people, missed, false_positives, identity_switches, .. } = found;
    let measured = format!(
        "{rate:.1}% and {precision:.1} cm, over {}. The mean of its {people} people's rates is {mean:.1}%, with {missed} missed, \
         {false_positives} false positives and {identity_switches} identity switches",
        crowd.name
    );
    let kind = Kind::Own("The thesis's figures are for real sensors, and ours for frames that we render ourselves");
    Check::new(name, kind, expected, measured, rate >= 96.0 && precision <= 4.0)
}

fn run(recordings: &Path) -> Outcome {
    const WANTED: &str = "a detection rate of at least 96%, and a precision of 4 cm or better";
    let crowds = CORRIDORS.each_ref().map(|site| site.recorded(recordings).unwrap_or_else(|| site.simulated()));
    let (found, alone) = (crowds.each_ref().map(|crowd| crowd.track(false)), crowds[0].track(true));
    let denser = |density: u32| format!("The thesis has no figures at {density} per m². We ask the same: {WANTED}");
    let checks = vec![
        check(
            "one",
            &format!("94% to 96% and 3.4 to 4.1 cm, up to 1 per m². We ask for {WANTED}"),
            &crowds[0],
            &found[0],
        ),
        check("unaided", "The same by the thesis's steps alone, without our parting of heads", &crowds[0], &alone),
        check("two", &denser(2), &crowds[1], &found[1]),
        check("three", &denser(3), &crowds[2], &found[2]),
    ];
    let curve = |(name, own): (&str, &Evaluation)| {
        let within =
            |centimetres: f64| own.distances.iter().filter(|&&distance| 100.0 * distance <= centimetres).count();
        let point = |centimetres: f64| [centimetres, 100.0 * within(centimetres) as f64 / own.distances.len() as f64];
        Curve::ours(name, (0..=40).map(|step| point(f64::from(step) / 4.0)))
    };
    let curves = ["1 per m²", "2 per m²", "3 per m²", "1 per m², unaided"]
        .into_iter()
        .zip(found.iter().chain([&alone]))
        .map(curve);
    let figures = vec![Figure::plot(
        "Distance from the true position",
        "Distance (cm)",
        "Positions within it (%)",
        curves.collect(),
    )];
    Outcome { checks, figures, scenario: Value::Null }
}
