//! What `passus track` gives, as JSON and in words.

use std::fmt;

use passus_files::VERSION;
use passus_run::Status;
use passus_run::wording::{count, people};
use passus_tracking::{Evaluation, Flaw, Folder, Sensor, Stream};
use serde::Serialize;

use super::rig::CheckedRig;

#[derive(Serialize)]
pub struct Pose {
    pub id: String,
    pub position: [f64; 3],
    pub quaternion: [f64; 4],
    /// Of its matches, in m.
    pub residual: Option<f64>,
}

#[derive(Serialize)]
pub struct Poses {
    pub sensors: Vec<Pose>,
    pub warnings: Vec<String>,
}

#[derive(Serialize)]
pub struct SensorFigures {
    #[serde(flatten)]
    pub pose: Pose,
    pub frames: usize,
    pub damaged: usize,
    pub missing: usize,
    pub detections: usize,
}

#[derive(Serialize)]
pub struct Tracked {
    pub passus: String,
    pub name: String,
    pub status: Status,
    /// The timestamp that is time 0 in the trajectories.
    pub start: f64,
    pub during: [f64; 2],
    pub people: usize,
    pub sensors: Vec<SensorFigures>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub evaluation: Option<Evaluation>,
    pub warnings: Vec<String>,
}

impl Pose {
    fn of(Sensor { file, camera, residual }: &Sensor) -> Self {
        Self {
            id: file.id.clone(),
            position: camera.position.into(),
            quaternion: camera.quaternion.into(),
            residual: *residual,
        }
    }
}

impl CheckedRig {
    pub fn poses(&self) -> Poses {
        Poses { sensors: self.rig.sensors.iter().map(Pose::of).collect(), warnings: self.warnings.clone() }
    }
}

fn doubts_about(stream: &Stream, frames: &Folder) -> Vec<String> {
    let (report, frames_of) = (&stream.report, |number: usize| count(number as u64, "frame"));
    let skipped = report.flaws.iter().map(|(flaw, number, first)| {
        let kind = match flaw {
            Flaw::Missing => "missing",
            Flaw::Damaged => "damaged",
            Flaw::Blank => "blank",
            Flaw::NotDepth => "not 16-bit grey",
            Flaw::Size(_) => "of another size",
        };
        format!("{} skipped as {kind}, beginning with {first}", frames_of(*number))
    });
    let dropped = (report.dropped > 0).then(|| format!("{} missing between its timestamps", frames_of(report.dropped)));
    let unplaced = (frames.unplaced > 0)
        .then(|| format!("{} skipped for having no time, or that of another", frames_of(frames.unplaced)));
    let doubt = report.doubt.as_ref().map(|(cause, remedy)| format!("{cause}; {remedy}"));
    let idle = (report.detections == 0 && doubt.is_none()).then(|| {
        "it found nobody; look at its picture, and check its pose, \"depth_scale\" and \"min_height\"".to_owned()
    });
    let [shared, confirmed] = report.shared;
    let apart = (shared >= 10 && 10 * confirmed < 6 * shared).then(|| {
        format!(
            "other sensors confirm only {confirmed} of its {shared} detections in their view, so people may count twice; \
             check the poses and the clocks"
        )
    });
    skipped.chain(dropped).chain(apart).chain(unplaced).chain(doubt).chain(idle).collect()
}

impl Tracked {
    pub(super) fn new(
        checked: &CheckedRig,
        streams: &[Stream],
        folders: &[Folder],
        start: f64,
        during: [f64; 2],
        people: usize,
        is_whole: bool,
    ) -> Self {
        let (mut sensors, mut warnings) = (Vec::new(), checked.warnings.clone());
        for ((sensor, stream), frames) in checked.rig.sensors.iter().zip(streams).zip(folders) {
            let report = &stream.report;
            let flawed = |is_missing| {
                report
                    .flaws
                    .iter()
                    .filter(move |own| (own.0 == Flaw::Missing) == is_missing)
                    .map(|own| own.1)
                    .sum::<usize>()
            };
            let (damaged, missing) = (flawed(false), flawed(true).saturating_add(report.dropped));
            sensors.push(SensorFigures {
                pose: Pose::of(sensor),
                frames: report.frames,
                damaged,
                missing,
                detections: report.detections,
            });
            warnings.extend(
                doubts_about(stream, frames).into_iter().map(|doubt| format!("sensor {:?}: {doubt}", sensor.file.id)),
            );
        }
        let (name, status) =
            (checked.rig.file.name.clone(), if is_whole { Status::Finished } else { Status::Interrupted });
        Self { passus: VERSION.into(), name, status, start, during, people, sensors, evaluation: None, warnings }
    }

    pub(super) fn judge(&mut self, evaluation: Option<Evaluation>) {
        let is_apart =
            self.people > 0 && evaluation.as_ref().is_some_and(|own| own.people == 0 || own.people == own.missed);
        self.warnings
            .extend(is_apart.then(|| "no true track matches; check the truth's unit, its clock and its axes".into()));
        self.evaluation = evaluation;
    }

    pub(super) fn verdict(&self) -> String {
        let frames = count(self.sensors.iter().map(|own| own.frames as u64).sum(), "frame");
        let ending = if self.status == Status::Interrupted { " It was interrupted there." } else { "" };
        let [from, to] = self.during;
        let mut text =
            format!("Tracked {} in {frames}, from {from:.1} s to {to:.1} s.{ending}", people(self.people as u64));
        if let Some(own @ Evaluation { detection_rate: Some(rate), precision: Some(precision), .. }) = &self.evaluation
        {
            text += &format!(
                " The detection rate is {:.1}% and the precision {:.1} cm. Of {} in view, {} missed; {}, and {} identity switch{}.",
                100.0 * rate,
                100.0 * precision,
                people(own.people as u64),
                own.missed,
                count(own.false_positives as u64, "false positive"),
                own.identity_switches,
                if own.identity_switches == 1 { "" } else { "es" },
            );
        }
        text
    }
}

impl fmt::Display for Pose {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let [x, y, z] = self.position;
        write!(
            out,
            "Sensor {:?} is at ({x:.3}, {y:.3}, {z:.3}), with the quaternion {:.4?}",
            self.id, self.quaternion
        )?;
        self.residual.map_or(Ok(()), |residual| write!(out, " and a residual of {:.0} mm", 1000.0 * residual))
    }
}

impl fmt::Display for Poses {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.sensors.iter().try_for_each(|pose| writeln!(out, "{pose}."))
    }
}

impl fmt::Display for Tracked {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let mut calibrated = self.sensors.iter().map(|own| &own.pose).filter(|pose| pose.residual.is_some());
        calibrated.try_for_each(|pose| writeln!(out, "{pose}."))?;
        out.write_str(&self.verdict())
    }
}
