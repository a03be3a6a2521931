//! From a study's `data` to recordings and scenarios that are ready to run.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use passus_geometry::{Point, Segment};
use passus_results::{TrajectoryInput, Unit};
use passus_run::{Scenario, ScenarioInput, input_of};
use passus_scenario::{Document, Problems, region_from_wkt};
use serde_json::json;

use super::curves;
use super::data::{Data, Evidence, Measured, Probe};
use super::failure::fault_of;
use super::format::{
    Area, CurveSource, DataItem, FreeSpeeds, LengthUnit, Objective, Purpose, ReplayKind, ScenarioSource,
};
use crate::calibration::{Corridor, Excerpt, Fault, Instruments, Manner, Recording, repeats_for};

/// Each kind of data, and the keys that go with it.
const KINDS: [(&str, &[&str]); 3] = [
    (
        "recording",
        &[
            "fps",
            "unit",
            "geometry",
            "floor",
            "during",
            "kept_aside",
            "objective",
            "replay",
            "free_speeds",
            "lines",
            "area",
            "smoothing",
            "bandwidth",
        ],
    ),
    ("curve", &["width", "length", "two_way", "during", "tolerance"]),
    ("scenario", &["set", "measured", "tolerance"]),
];
/// Open ground reaches this many metres beyond the people.
const MARGIN: f64 = 1.5;

/// Files are written back with their whole paths, so that the stored study can be run from anywhere.
pub fn read_all(items: &mut [DataItem], folder: &Path, problems: &mut Problems) -> Vec<Data> {
    let mut all = Vec::<Data>::new();
    for (index, item) in items.iter_mut().enumerate() {
        let (path, mut doubts) = (format!("data.{index}"), Vec::new());
        let found = check_keys(item).and_then(|()| match (item.recording.is_some(), item.curve.is_some()) {
            (true, _) => recording(item, folder, &mut doubts),
            (_, true) => curve(item, folder).map(|evidence| vec![(item.purpose, evidence)]),
            _ => figures(item, folder).map(|evidence| vec![(item.purpose, evidence)]),
        });
        if item.id.is_empty() || all.iter().any(|other| other.id == item.id) {
            item.id = format!("{} {}", if item.id.is_empty() { "data" } else { &item.id }, index + 1);
        }
        doubts
            .into_iter()
            .for_each(|(cause, remedy)| problems.warning(&path, format!("in {:?}: {cause}", item.id), remedy));
        match found {
            Ok(parts) => all.extend(parts.into_iter().map(|(purpose, evidence)| Data {
                id: item.id.clone(),
                path: path.clone(),
                purpose,
                weight: item.weight.unwrap_or(1.0),
                evidence,
                packed: Default::default(),
            })),
            Err((cause, remedy)) => problems.error(path, format!("in {:?}: {cause}", item.id), remedy),
        }
    }
    if !problems.has_errors() && all.iter().all(|data| data.purpose == Purpose::Validation) {
        problems.error(
            "data",
            "all data are for validation, so there is nothing to fit",
            "set \"use\" to \"calibration\" for some",
        );
    }
    all
}

fn check_keys(item: &DataItem) -> Result<(), Fault> {
    let given = json!(item);
    let [(kind, keys)] = KINDS.into_iter().filter(|(kind, _)| !given[kind].is_null()).collect::<Vec<_>>()[..] else {
        return Err((
            "each item of \"data\" is one kind of data".into(),
            "give one of \"recording\", \"curve\" and \"scenario\"".into(),
        ));
    };
    let foreign = KINDS.iter().flat_map(|(_, keys)| *keys).find(|key| !given[key].is_null() && !keys.contains(key));
    foreign.map_or(Ok(()), |key| Err((format!("{key:?} does not go with {kind:?}"), "remove it".into())))
}

fn whole_path(name: &mut String, folder: &Path) -> PathBuf {
    let path = passus_text::find(folder, name);
    *name = std::path::absolute(&path).unwrap_or(path.clone()).display().to_string();
    path
}

fn name_after(id: &mut String, file: &Path) {
    // Archives give each run a folder, and all of them the same file name.
    let is_generic = file.file_stem().is_some_and(|stem| stem.to_string_lossy().to_lowercase().starts_with("traj"));
    let name = file.parent().and_then(Path::file_name).filter(|_| is_generic).or(file.file_stem());
    if id.is_empty() {
        *id = name.unwrap_or_default().to_string_lossy().into();
    }
}

fn recording(item: &mut DataItem, folder: &Path, doubts: &mut Vec<Fault>) -> Result<Vec<(Purpose, Evidence)>, Fault> {
    let trajectories = TrajectoryInput {
        path: whole_path(item.recording.get_or_insert_default(), folder),
        fps: item.fps,
        unit: item.unit.map(|unit| match unit {
            LengthUnit::M => Unit::Metre,
            LengthUnit::Cm => Unit::Centimetre,
            LengthUnit::Mm => Unit::Millimetre,
            LengthUnit::Ft => Unit::Foot,
        }),
        geometry: item.geometry.as_mut().map(|name| whole_path(name, folder)),
        floor: item.floor.clone(),
        gauge: Default::default(),
    };
    name_after(&mut item.id, &trajectories.path);
    let subject = trajectories.subject(MARGIN).map_err(fault_of)?;
    let floor = &subject.scene.floors[trajectories.choose_floor(&subject.table).map_err(fault_of)?];
    doubts.extend(subject.warnings.iter().map(|warning| (warning.clone(), "`passus measure` tells more".into())));
    doubts.extend((!floor.has_walls).then(|| {
        (
            "no walls are known, so people are replayed on open ground".into(),
            "give its geometry if there were any".into(),
        )
    }));
    let recording = Arc::new(Recording::new(&subject.table, floor, item.smoothing.unwrap_or(0.98))?);
    let instruments = instruments(item, &recording)?;
    let manner = Manner {
        is_alone: item.replay == Some(ReplayKind::Alone),
        has_recorded_speeds: item.free_speeds != Some(FreeSpeeds::Model),
    };
    let mut people = recording.walkers(item.during.unwrap_or([f64::NEG_INFINITY, f64::INFINITY]));
    let share = item.kept_aside.unwrap_or(0.3) * f64::from(item.purpose == Purpose::Calibration);
    let mut aside = (share * people.len() as f64).round() as usize;
    if item.kept_aside.is_none() && (1..Excerpt::FEWEST_PEOPLE).contains(&aside) {
        doubts.push(("there are too few people to keep some aside".into(), "validate the fit on other data".into()));
        aside = 0;
    }
    let (fewest, all) = (Excerpt::FEWEST_PEOPLE, people.len());
    if aside > 0 && all >= fewest && aside.min(all - aside) < fewest {
        let cause = format!(
            "there is too little data: {aside} of {all} people would be kept aside, and each part needs {fewest}"
        );
        return Err((cause, "change \"kept_aside\", or set it to 0".into()));
    } else if let Some([from, to]) = item.during.filter(|_| all < fewest) {
        let cause = format!(
            "there is too little data: {all} walking people appear from {from} s to {to} s, and {fewest} are needed"
        );
        return Err((cause, "widen \"during\", with the earlier end first".into()));
    }
    let later = people.split_off(people.len() - aside);
    let parts = [(item.purpose, people)].into_iter().chain((aside > 0).then_some((Purpose::Validation, later)));
    let objective = item.objective.unwrap_or(Objective::Trajectories);
    let excerpt = |(purpose, people)| {
        let excerpt = Excerpt::new(recording.clone(), people, instruments.clone(), manner)?;
        excerpt.check(objective.measure())?;
        Ok((purpose, Evidence::Recording(Box::new(excerpt), objective)))
    };
    parts.map(excerpt).collect()
}

fn instruments(item: &DataItem, recording: &Recording) -> Result<Instruments, Fault> {
    let (usual, origin) = (Instruments::usual(recording), recording.floor.site.origin);
    let line = |[x1, y1, x2, y2]: [f64; 4]| Segment::new(Point::new(x1, y1), Point::new(x2, y2)).shifted(-origin);
    if item.lines.map(|lines| lines.map(line)).is_some_and(|[one, other]| one.shortest_link(&other).length() < 0.1) {
        return Err((
            "the two \"lines\" meet, so there is no way between them to time".into(),
            "put them some metres apart".into(),
        ));
    }
    let area = item.area.as_ref().map(|area| match area {
        Area::Rect([x0, y0, x1, y1]) => format!("POLYGON (({x0} {y0}, {x1} {y0}, {x1} {y1}, {x0} {y1}, {x0} {y0}))"),
        Area::Wkt(text) => text.clone(),
    });
    Ok(Instruments {
        lines: item.lines.map_or(usual.lines, |lines| lines.map(line)),
        area: area.map(|wkt| region_from_wkt(&wkt, Some(origin))).transpose()?.map_or(usual.area, |(_, region)| region),
        bandwidth: item.bandwidth.unwrap_or(usual.bandwidth),
    })
}

fn curve(item: &mut DataItem, folder: &Path) -> Result<Evidence, Fault> {
    let source = item.curve.take().unwrap_or(CurveSource::Points(Vec::new()));
    if let CurveSource::Named(name) = &source {
        name_after(&mut item.id, Path::new(name));
    }
    let points = curves::points(&source, folder)?;
    let corridor = Corridor {
        width: item.width.unwrap_or(4.0),
        length: item.length.unwrap_or(20.0),
        is_two_way: item.two_way.unwrap_or(false),
        during: item.during.unwrap_or([30.0, 70.0]),
    };
    let probe = |&[density, value]: &[f64; 2]| {
        let (scenario, repeats) = corridor.at(density);
        let measured =
            vec![Measured { path: Corridor::FIGURE.into(), value, tolerance: item.tolerance.unwrap_or(0.05) }];
        Probe { scenario: Scenario::parse(&scenario.to_string()), repeats, measured }
    };
    let evidence =
        Evidence::Curve(points.iter().map(|[density, _]| *density).collect(), points.iter().map(probe).collect());
    item.curve = Some(CurveSource::Points(points));
    Ok(evidence)
}

fn figures(item: &mut DataItem, folder: &Path) -> Result<Evidence, Fault> {
    let mut scenario = match item.scenario.get_or_insert(ScenarioSource::File(String::new())) {
        ScenarioSource::Whole(keys) => ScenarioInput::new(Document::new(json!(keys).to_string(), folder), None).into(),
        ScenarioSource::File(name) => {
            let file = whole_path(name, folder);
            name_after(&mut item.id, &file);
            Scenario::open(file).map_err(fault_of)?
        }
    };
    for (path, value) in item.set.iter().flatten() {
        if ["model", "seed"].contains(&path.split('.').next().unwrap_or_default()) {
            return Err((format!("{path:?} is replaced by the study's own"), "set it at the top of the study".into()));
        }
        scenario.set(path, &value.to_string());
    }
    let measured = |(path, &value): (&String, &f64)| match item.tolerance.unwrap_or(0.05 * value.abs()) {
        0.0 => Err((format!("{path:?} is 0, so 5% of it is no tolerance"), "add \"tolerance\"".into())),
        tolerance => Ok(Measured { path: path.clone(), value, tolerance }),
    };
    let measured: Vec<_> = item.measured.iter().flatten().map(measured).collect::<Result<_, Fault>>()?;
    if measured.is_empty() {
        return Err((
            "there is too little data: nothing was measured".into(),
            "add \"measured\", such as {\"egress_time\": 95}".into(),
        ));
    }
    let (_, layout) = input_of(&scenario).layout().map_err(fault_of)?;
    let repeats = repeats_for(layout.sources.iter().map(|source| f64::from(source.count)).sum());
    Ok(Evidence::Figures(Box::new(Probe { scenario, repeats, measured })))
}
