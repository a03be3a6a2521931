//! The commands that make many runs, each as a call of the library and a reply.

use std::path::{Path, PathBuf};

use passus_files::Error;
use passus_run::Status;
use passus_study::{Calibrate, Compare, Ensemble, Study};
use serde_json::{Value, json};

use super::progress::StudyWatcher;
use super::reply::{Exit, Reply, warn};
use super::scenario_arguments::{default_out, open};
use super::study_arguments::{CalibrateArguments, CompareArguments, EnsembleArguments, StudyArguments, finite, listed};

pub fn ensemble(arguments: EnsembleArguments) -> Result<Reply, Error> {
    let EnsembleArguments { input, runs, vary, uncertain, against, precision, figure, no_maps, out, threads } =
        arguments;
    let (scenario, other) = (open(&input.scenario, &input)?, against.map(|file| open(&file, &input)).transpose()?);
    let out = out.unwrap_or_else(|| default_out(&input.scenario, "-ensemble"));
    let mut ensemble = Ensemble::new(&scenario).out(&out).figure(&figure).maps(!no_maps);
    ensemble = runs.into_iter().fold(ensemble, Ensemble::runs);
    ensemble = other.iter().fold(ensemble, Ensemble::against);
    ensemble = precision.into_iter().fold(ensemble, Ensemble::precision);
    ensemble = threads.into_iter().fold(ensemble, Ensemble::threads);
    ensemble = vary.iter().fold(ensemble, |ensemble, (path, values)| ensemble.vary(path, listed(values)));
    for (path, values) in &uncertain {
        ensemble = match values.split_once(':').and_then(|(min, max)| finite(min).zip(finite(max))) {
            Some((min, max)) => ensemble.uncertain(path, min, max),
            None => ensemble.uncertain_among(path, listed(values)),
        };
    }
    let mut watcher = StudyWatcher::start("Stopping. The runs that are done are kept.");
    let summary = ensemble.execute_with(move |progress| watcher.watch(progress))?;

    warn(&summary.warnings);
    let report = format!("Open the report: {}", out.join("report.html").display());
    let (exit, advice) = match summary.status {
        Status::Interrupted => (Exit::Interrupted, "Give the same command again to go on.".into()),
        _ if summary.troubles.iter().any(|trouble| trouble.error.is_some()) => (Exit::Failed, report),
        Status::Stuck => (Exit::Stuck, report),
        _ => (Exit::Done, report),
    };
    Ok(Reply { exit, text: format!("{summary}\n{advice}"), json: json!(summary) })
}

fn usage(cause: &str, remedy: &str) -> Reply {
    Reply::failure(Exit::BadInput, format!("error: {cause}\n  help: {remedy}"), &[])
}

fn is_study(path: &Path) -> bool {
    path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("json")) || path.join("study.json").exists()
}

/// The study file, or one made of the recordings, the `objectives` and any `more` data.
fn study(arguments: &StudyArguments, objectives: &[String], more: Vec<Value>) -> Result<Study, Reply> {
    let StudyArguments { inputs, geometry, fps, unit, floor, replay, .. } = arguments;
    let flags = [
        ("geometry", json!(geometry)),
        ("fps", json!(fps)),
        ("unit", json!(unit)),
        ("floor", json!(floor)),
        ("replay", json!(replay)),
        ("objective", json!(objectives)),
    ];
    let flags =
        flags.iter().filter_map(|(key, values)| Some((*key, values.as_array().filter(|values| !values.is_empty())?)));
    if let Some(file) = inputs.iter().find(|path| is_study(path)) {
        return match inputs.len() == 1 && more.is_empty() && flags.count() == 0 {
            true => Ok(Study::open(file)?),
            false => Err(usage(
                "a study file holds all of its data",
                "add the other data to it, and change its keys with --set; to compare two scenarios, use `passus ensemble A --against B`",
            )),
        };
    }
    let mut data: Vec<_> = inputs.iter().map(|path| json!({"recording": path.display().to_string()})).collect();
    for (key, values) in flags {
        if data.is_empty() || ![1, data.len()].contains(&values.len()) {
            let cause = format!("there are {} of --{key} for {} recordings", values.len(), data.len());
            return Err(usage(&cause, "give it once for all recordings, or once for each"));
        }
        data.iter_mut().zip(values.iter().cycle()).for_each(|(item, value)| item[key] = value.clone());
    }
    data.extend(more);
    if data.is_empty() {
        return Err(usage("there are no data", "give a study file or recordings; --help shows examples"));
    }
    let mut study = Study::parse("{}");
    study.set("data", &Value::from(data).to_string());
    Ok(study)
}

fn override_values(study: &mut Study, arguments: &StudyArguments) {
    let StudyArguments { method, evaluations, seeds, seed, set, .. } = arguments;
    let flags = [
        ("method", json!(method)),
        ("evaluations", json!(evaluations)),
        ("seeds", json!(seeds)),
        ("seed", json!(seed)),
    ];
    for (key, value) in flags.into_iter().filter(|(_, value)| !value.is_null()) {
        study.set(key, &value.to_string());
    }
    for (path, value) in set {
        study.set(path, value);
    }
}

fn reply(status: Status, text: String, json: Value) -> Reply {
    Reply { exit: if status == Status::Interrupted { Exit::Interrupted } else { Exit::Done }, text, json }
}

pub fn calibrate(arguments: CalibrateArguments) -> Result<Reply, Reply> {
    let CalibrateArguments { curve, scenario, measured, model, preset, fit, study: common, objective } = arguments;
    let given = measured.len();
    let measured: serde_json::Map<_, _> = measured.into_iter().map(|(path, value)| (path, value.into())).collect();
    if measured.len() < given {
        return Err(usage("a figure is given twice with --measured", "give the mean of your measurements"));
    }
    let figures = scenario.iter().map(|file| json!({"scenario": file, "measured": measured}));
    let mut study =
        study(&common, &objective, curve.iter().map(|name| json!({"curve": name})).chain(figures).collect())?;
    for (path, value) in [("model.type", model), ("model.preset", preset)] {
        value.into_iter().for_each(|value| _ = study.set(path, &value));
    }
    if !fit.is_empty() {
        study.set("fit", &Value::from_iter(fit).to_string());
    }
    override_values(&mut study, &common);
    let first =
        common.inputs.first().cloned().or(curve.first().or(scenario.as_ref()).map(PathBuf::from)).unwrap_or_default();
    let out = common.out.unwrap_or_else(|| default_out(&first, "-calibration"));
    let calibrate = common.threads.into_iter().fold(Calibrate::new(&study).out(&out), Calibrate::threads);
    let mut watcher =
        StudyWatcher::start("Stopping, and saving the best values so far. Press Ctrl-C again to drop them.");
    let calibration = calibrate.execute_with(move |progress| watcher.watch(progress))?;

    warn(&calibration.warnings);
    let [report, preset] = ["report.html", "preset.json"].map(|name| out.join(name).display().to_string());
    let text = format!(
        "{calibration}\nOpen the report: {report}\nUse the values: passus run SCENARIO --set model.preset={preset}"
    );
    Ok(reply(calibration.status, text, json!(calibration)))
}

pub fn compare(CompareArguments { model, study: common }: CompareArguments) -> Result<Reply, Reply> {
    let mut study = study(&common, &[], Vec::new())?;
    let contender = |name: &String| {
        let (kind, preset) = name.split_once(':').map_or((name.as_str(), None), |(kind, preset)| (kind, Some(preset)));
        json!({"name": name, "model": {"type": kind, "preset": preset}})
    };
    if !model.is_empty() {
        study.set("models", &Value::from_iter(model.iter().map(contender)).to_string());
    }
    override_values(&mut study, &common);
    let out = common.out.unwrap_or_else(|| default_out(&common.inputs[0], "-comparison"));
    let compare = common.threads.into_iter().fold(Compare::new(&study).out(&out), Compare::threads);
    let mut watcher = StudyWatcher::start("Stopping.");
    let comparison = compare.execute_with(move |progress| watcher.watch(progress))?;

    warn(&comparison.warnings);
    let advice = (comparison.status == Status::Finished)
        .then(|| format!("\nOpen the report: {}", out.join("report.html").display()));
    Ok(reply(comparison.status, format!("{comparison}{}", advice.unwrap_or_default()), json!(comparison)))
}
