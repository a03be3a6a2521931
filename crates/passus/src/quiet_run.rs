//! One of many runs: on one thread, and with nothing written.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use passus_engine::Tally;
use passus_trajectory::Row;
use serde_json::Value;

use crate::figures::summarise;
use crate::recorder::Recorder;
use crate::scenario::Prepared;
use crate::scene::Scene;
use crate::{Error, Summary, Timing};

/// How far a study of many runs has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct StudyProgress<'a> {
    /// The runs, evaluations or calibrations that are done.
    pub done: usize,
    /// How many there will be at most.
    pub total: usize,
    /// The same in words, with what is known so far.
    pub message: &'a str,
}

/// `watch` gets each interval's rows. Breaking ends the run as interrupted.
pub fn run(
    prepared: &Prepared,
    mut watch: impl FnMut(&[Row]) -> ControlFlow<()>,
) -> Result<(Summary, Tally, Scene), Error> {
    let Prepared { world, model, complete, .. } = prepared;
    let scene = Scene::of(complete, &world.layout, true);
    let mut recorder = Recorder::new(&scene, None, false)?;
    let mut simulation = model.start(world, &passus_study::one_thread());
    while simulation.ending().is_none() && watch(simulation.advance()).is_continue() {
        simulation.fault().map_or(Ok(()), |fault| Err(Error::Module(fault.into())))?;
        recorder.record(simulation.latest())?;
    }
    let end_time = simulation.time();
    let _ = watch(simulation.closing_rows());
    let counted = recorder.close(simulation.latest(), &scene, end_time)?;
    let summary = summarise(prepared, &simulation, &scene, &counted, Timing { setup_s: 0.0, loop_s: 0.0 });
    Ok((summary, simulation.into_tally(), scene))
}

impl Summary {
    /// Its figures by their paths, such as `lines.door.flow`.
    pub(crate) fn figures(&self) -> BTreeMap<String, Option<f64>> {
        fn collect(path: &str, value: &Value, figures: &mut BTreeMap<String, Option<f64>>) {
            match value {
                Value::Object(members) => {
                    members.iter().for_each(|(key, own)| collect(&format!("{path}.{key}"), own, figures))
                }
                Value::Number(_) | Value::Null => drop(figures.insert(path[1..].into(), value.as_f64())),
                _ => {}
            }
        }
        let mut figures = BTreeMap::new();
        collect("", &serde_json::json!(self), &mut figures);
        figures.retain(|path, _| path != "seed" && !path.starts_with("timing."));
        figures
    }
}
