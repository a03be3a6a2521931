//! Whether a study can be calibrated.

use std::ops::ControlFlow;

use passus_models::Dial;
use passus_run::wording::count;
use passus_run::{Prepared, figures_by_path, run_quietly};
use passus_scenario::{Problems, nearest_name};
use serde_json::{Map, Value};

use super::data::{Data, Probe};
use super::failure::fault_of;
use super::format::{Bounds, DataItem, FreeSpeeds, Method, Purpose, StudyFile};
use super::input::Study;
use super::reading;
use super::variables::{Candidate, Tunable};
use crate::calibration::Fault;

/// What a regression sets for itself.
const FIXED_IN_REGRESSION: [&str; 4] = ["time_step", "top_speed", "contact_stiffness", "contact_friction"];

pub fn read(study: &Study, file: &mut StudyFile, problems: &mut Problems) -> Option<(Tunable, Vec<Data>)> {
    if !file.models.is_empty() {
        problems.error("models", "a calibration has one model", "give it as \"model\", or use `passus compare`");
    }
    let (data, speeds_count) = (reading::read_all(&mut file.data, study.folder(), problems), speeds_count(&file.data));
    if let Some(theirs) = data.iter().flat_map(Data::probes).find_map(Probe::own_model) {
        inherit(&mut file.model, theirs);
    }
    let is_regression = file.method == Method::Regression;
    // With τ free, a regression explains smooth tracks best by no forces at all. Seer keeps it fixed.
    let is_usual = |dial: &Dial| match dial.key.as_str() {
        "mean_speed" => speeds_count,
        "relaxation_time" if is_regression => false,
        _ => dial.is_usual,
    };
    let tunable = Tunable::read(&mut file.model, &mut file.fit, "", is_usual, study, problems)?;
    refuse_idle_speeds(&file.fit, &file.data, "", problems);
    if is_regression && (file.model["type"] != "social-force" || data.iter().any(|data| data.excerpt().is_none())) {
        problems.error(
            "method",
            "a regression needs the accelerations of \"social-force\", and of recordings",
            "use that model and only recordings, or another method",
        );
    }
    for key in FIXED_IN_REGRESSION.into_iter().filter(|&key| is_regression && file.fit.contains_key(key)) {
        problems.error(
            format!("fit.{key}"),
            format!("{key:?} has no part in a regression"),
            "do not fit it, or use another method",
        );
    }
    let start = tunable.with(&tunable.variables.iter().map(|variable| variable.start).collect::<Vec<_>>());
    data.iter().for_each(|data| try_out(data, &start, problems));
    let fitted = || data.iter().filter(|data| data.purpose == Purpose::Calibration);
    let (figures, variables) =
        (fitted().flat_map(Data::probes).map(|probe| probe.measured.len()).sum::<usize>(), tunable.variables.len());
    if !problems.has_errors() && figures < variables && fitted().all(|data| data.excerpt().is_none()) {
        let cause = format!(
            "there is too little data: {} cannot decide {variables} parameters",
            count(figures as u64, "figure")
        );
        problems.error("data", cause, "add data, or name fewer parameters with --fit");
    }
    Some((tunable, data))
}

/// The study's model starts from that of its scenario, unless it is of another type. Another preset only takes the type.
fn inherit(own: &mut Map<String, Value>, mut theirs: Map<String, Value>) {
    let kind =
        |model: &Map<String, Value>| model.get("type").and_then(Value::as_str).map(|name| name.trim().to_lowercase());
    let has_file = own.get("preset").and_then(Value::as_str).is_some_and(passus_models::is_preset_file);
    if !has_file && kind(own).is_none_or(|own| own == kind(&theirs).unwrap_or("optimal-steps".into())) {
        theirs.retain(|key, _| key == "type" || !own.contains_key("preset"));
        *own = theirs.into_iter().chain(std::mem::take(own)).collect();
    }
}

fn speeds_count(items: &[DataItem]) -> bool {
    let draws_speeds = |item: &DataItem| item.recording.is_none() || item.free_speeds == Some(FreeSpeeds::Model);
    items.iter().any(|item| item.purpose == Purpose::Calibration && draws_speeds(item))
}

pub fn refuse_idle_speeds(fit: &Bounds, items: &[DataItem], prefix: &str, problems: &mut Problems) {
    for key in ["mean_speed", "speed_sd"].into_iter().filter(|&key| !speeds_count(items) && fit.contains_key(key)) {
        let cause = format!("{key:?} has no effect on people with recorded speeds");
        problems.error(format!("{prefix}fit.{key}"), cause, "set \"free_speeds\" to \"model\", or do not fit it");
    }
}

/// Notes if a model cannot be run on the data, and what is doubtful about that.
pub fn try_out(data: &Data, model: &Candidate, problems: &mut Problems) {
    match doubts_about(data, model) {
        Ok(doubts) => doubts
            .into_iter()
            .for_each(|(cause, remedy)| problems.warning(&data.path, format!("in {:?}: {cause}", data.id), remedy)),
        Err((cause, remedy)) => problems.error(&data.path, format!("in {:?}: {cause}", data.id), remedy),
    }
}

fn doubts_about(data: &Data, model: &Candidate) -> Result<Vec<Fault>, Fault> {
    let mut doubts = Vec::new();
    if let Some((excerpt, choice)) = data.excerpt().map(|excerpt| (excerpt, model.choice())) {
        let choice = choice?;
        excerpt.prepare(&choice)?;
        let cause = "a route rule has no effect, as everybody goes to their recorded destination";
        doubts.extend(choice.has_rule().then(|| (cause.into(), "fit it to a scenario's measured figures".into())));
    }
    for probe in data.probes() {
        let prepared = Prepared::new(&probe.under(model, 1)).map_err(fault_of)?;
        let figures = figures_by_path(&run_quietly(&prepared, &mut |_| ControlFlow::Break(())).map_err(fault_of)?.0);
        if let Some(unknown) = probe.measured.iter().find(|own| !figures.contains_key(&own.path)) {
            let known: Vec<_> = figures.keys().map(String::as_str).collect();
            return Err((
                format!("the scenario's summary has no figure {:?}", unknown.path),
                nearest_name(&unknown.path, &known),
            ));
        }
        doubts.extend(prepared.warnings.into_iter().map(|warning| (warning.cause, warning.remedy)));
    }
    doubts.dedup();
    Ok(doubts)
}
