//! What a run's report says.

use std::fs::File;
use std::path::Path;

use passus_geometry::Point;
use passus_report::{Figure, FloorDrawing, Page, Replay, Table};
use passus_scenario::{Entry, Layout, Way};
use passus_trajectory::{Error, ParquetReader, Row};

use crate::scenario::Prepared;
use crate::wording::figure;
use crate::{Status, Summary};

/// `summary.json` has them all.
const MOST_STUCK_LISTED: usize = 50;

pub fn html(
    prepared: &Prepared,
    summary: &Summary,
    arrivals: &[f64],
    trajectories: Option<&Path>,
) -> Result<String, Error> {
    let (layout, model) = (&prepared.world.layout, &prepared.complete.model);
    let mut arrivals = arrivals.to_vec();
    arrivals.sort_by(f64::total_cmp);
    let with_route = layout.sources.iter().filter(|source| matches!(source.way, Way::Route(_)));
    let travellers = with_route.map(|source| u64::from(source.count)).sum();
    let page = Page {
        title: &summary.name,
        verdict: summary.verdict(),
        is_alarming: matches!(summary.status, Status::Stuck | Status::Interrupted),
        warnings: &summary.warnings,
        figures: figures(summary, &arrivals, travellers),
        arrivals: &arrivals,
        travellers,
        end_time: summary.end_time,
        replay: trajectories.map(|path| replay(layout, summary, path)).transpose()?,
        radius_of: &|id| prepared.world.radius_of(id),
        tables: tables(summary),
        footer: format!(
            "Made by passus {} with the model {}, its preset {} and seed {}. Running scenario.json from this folder repeats the run. \
             It is one run: other seeds give other figures.",
            summary.passus, model["type"], model["preset"], summary.seed
        ),
    };
    Ok(page.into_html())
}

fn figures(summary: &Summary, arrivals: &[f64], travellers: u64) -> Vec<Figure> {
    let count = |label, count: u64| Figure { label, value: count.to_string(), unit: "" };
    let time = |label, time: Option<f64>| Figure {
        label,
        value: figure(time, 1),
        unit: if time.is_some() { "s" } else { "" },
    };
    if travellers == 0 {
        return vec![count("People", summary.spawned), time("Simulated", Some(summary.end_time))];
    }
    let share_arrived = |percent: u64| arrivals.get((travellers * percent).div_ceil(100) as usize - 1).copied();
    vec![
        time("Egress time", summary.egress_time),
        time("95% arrived", share_arrived(95)),
        time("Half arrived", share_arrived(50)),
        count("People", summary.spawned),
        count("Arrived", summary.arrived),
        count("Stuck", summary.stuck.len() as u64),
    ]
}

fn tables(summary: &Summary) -> Vec<Table> {
    let exits = summary.targets.iter().filter(|(_, target)| target.arrived > 0).map(|(id, target)| {
        vec![
            id.clone(),
            target.arrived.to_string(),
            format!("{:.0}%", 100.0 * target.arrived as f64 / summary.arrived as f64),
        ]
    });
    let lines = summary.lines.iter().map(|(id, line)| {
        vec![
            id.clone(),
            line.crossings.to_string(),
            figure(line.first, 1),
            figure(line.last, 1),
            figure(line.flow, 2),
            figure(line.flow_10_90, 2),
        ]
    });
    let areas = summary.areas.iter().map(|(id, area)| vec![id.clone(), figure(area.density, 2), figure(area.speed, 2)]);
    let stuck = summary.stuck.iter().take(MOST_STUCK_LISTED).map(|person| {
        vec![
            person.id.to_string(),
            person.floor.clone(),
            figure(Some(person.x), 2),
            figure(Some(person.y), 2),
            figure(Some(person.since), 0),
        ]
    });
    let stuck_title =
        if summary.stuck.len() > MOST_STUCK_LISTED { "Some of those stuck (summary.json lists all)" } else { "Stuck" };
    let line_columns =
        &["Line", "Crossings", "First (s)", "Last (s)", "Flow (people/s)", "Flow of the middle 80% (people/s)"];
    vec![
        Table { title: "Exits", columns: &["Target", "People", "Share"], rows: exits.collect() },
        Table { title: "Lines", columns: line_columns, rows: lines.collect() },
        Table {
            title: "Areas",
            columns: &["Area", "Mean density (people/m²)", "Mean speed (m/s)"],
            rows: areas.collect(),
        },
        Table {
            title: stuck_title,
            columns: &["Person", "Floor", "x (m)", "y (m)", "Since (s)"],
            rows: stuck.collect(),
        },
    ]
}

fn drawing<'a>(layout: &'a Layout, summary: &Summary, index: usize) -> FloorDrawing<'a> {
    let floor = &layout.floors[index];
    let sources = layout.sources.iter().filter(|source| source.floor == index);
    FloorDrawing {
        name: &floor.id,
        origin: floor.origin,
        period: floor.period,
        walkable: &floor.walkable,
        sources: sources
            .filter_map(|source| if let Entry::Area(area) = &source.entry { Some(area) } else { None })
            .collect(),
        targets: layout
            .targets
            .iter()
            .filter(|target| target.floor == index)
            .map(|target| (target.id.as_str(), &target.area))
            .collect(),
        lines: layout
            .lines
            .iter()
            .filter(|line| line.floor == index)
            .map(|line| (line.id.as_str(), line.line))
            .collect(),
        areas: layout.areas.iter().filter(|area| area.floor == index).map(|area| &area.area).collect(),
        stuck: summary
            .stuck
            .iter()
            .filter(|person| person.floor == floor.id)
            .map(|person| Point::new(person.x, person.y) - floor.origin)
            .collect(),
    }
}

/// Reading the file back costs the run nothing, and its size tells how much to thin.
fn replay<'a>(layout: &'a Layout, summary: &Summary, trajectories: &Path) -> Result<Replay<'a>, Error> {
    let mut reader = ParquetReader::new(File::open(trajectories)?)?;
    let drawings = (0..layout.floors.len()).map(|index| drawing(layout, summary, index)).collect();
    let mut replay = Replay::new(drawings, reader.row_count(), summary.spawned);
    let mut rows = Vec::new();
    while reader.read(&mut rows)? {
        let index_of = |id: &String| {
            layout.floors.iter().position(|floor| floor.id == *id).expect("the run wrote this file") as u32
        };
        let floors: Vec<_> = reader.floor_ids().iter().map(index_of).collect();
        rows.iter().for_each(|row| replay.add(&Row { floor: floors[row.floor as usize], ..*row }));
    }
    Ok(replay)
}
