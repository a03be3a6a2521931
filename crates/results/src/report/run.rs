//! The report of a run.

use passus_engine::Tally;
use passus_geometry::Point;
use passus_report::{Chart, Colour, Figure, Mark, Page, Table};
use passus_run::wording::figure;
use passus_run::{Counted, Prepared, Scene, Status, Summary, verdict_on};
use passus_scenario::Way;
use passus_trajectory::Error;

use super::draft::Report;
use super::inputs::inputs;
use crate::analysis::Sampled;
use crate::pictures::charts::cumulative;
use crate::trajectories::Subject;

pub fn of_run(
    prepared: &Prepared,
    summary: &Summary,
    tally: &Tally,
    scene: &Scene,
    counted: &Counted,
    frames: Option<(&Subject, &Sampled)>,
) -> Result<String, Error> {
    let mut drawings = scene.drawings(frames.map(|(subject, _)| &subject.table));
    for drawing in &mut drawings {
        let stuck = summary.stuck.iter().filter(|person| person.floor == drawing.name);
        drawing.stuck = stuck.map(|person| Point::new(person.x, person.y) - drawing.origin).collect();
    }
    let span = [0.0, summary.end_time];
    let mut report = Report { page: Page::new(&summary.name), scene, drawings: &drawings, span, counted, frames };
    let is_alarming = matches!(summary.status, Status::Stuck | Status::Interrupted);
    report.page.verdict(&(verdict_on(summary) + &report.about_jams()), is_alarming);
    summary.warnings.iter().for_each(|warning| report.page.warning(warning));

    let with_route = prepared.world.layout.sources.iter().filter(|source| matches!(source.way, Way::Route(_)));
    let kept_away = if summary.status == Status::Finished { summary.not_spawned } else { 0 };
    let travellers = with_route.map(|source| u64::from(source.count)).sum::<u64>().saturating_sub(kept_away);
    let arrivals = sorted(&tally.arrivals);
    report
        .page
        .figures(&figures(summary, &arrivals, travellers).into_iter().chain(report.longest_jam()).collect::<Vec<_>>());
    let egress = (travellers > 0).then(|| {
        let mut chart = Chart::new("Egress curve", "Time (s)", "People arrived", span);
        chart.add("", Mark::Dashed, Colour::REFERENCE, span.map(|time| [time, travellers as f64]));
        chart.add("", Mark::FilledSteps, Colour::series(0), cumulative(&arrivals, span));
        chart
    });
    report.overview(egress)?;
    report.stuck(summary);
    report.exits(&prepared.world.layout, summary, tally);
    report.facilities(&prepared.world.layout, summary, tally);
    report.floors(tally);
    report.body(prepared.complete.measurements.analysis.is_some())?;
    report.inputs(prepared, summary);
    let footer = format!("Made by passus {}. This is one run: other seeds give other figures.", summary.passus);
    Ok(report.page.into_html(&footer))
}

pub fn sorted(times: &[f64]) -> Vec<f64> {
    let mut times = times.to_vec();
    times.sort_by(f64::total_cmp);
    times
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
    [
        time("Egress time", summary.egress_time),
        time("95% arrived", share_arrived(95)),
        time("Half arrived", share_arrived(50)),
        count("Arrived", summary.arrived),
        count("Stuck", summary.stuck.len() as u64),
    ]
    .into_iter()
    .chain(summary.helping.iter().flat_map(|own| [count("Injured", own.injured), count("Helped", own.helped)]))
    .collect()
}

impl Report<'_> {
    fn stuck(&mut self, summary: &Summary) {
        let rows = summary.stuck.iter().map(|person| {
            let values = [(person.x, 2), (person.y, 2), (person.since, 0)]
                .map(|(value, decimals)| figure(Some(value), decimals));
            let cause = if person.trapped { "Trapped: no way is left" } else { "Blocked" };
            let cause = if person.left_behind { "Left behind: nobody came for them" } else { cause };
            [person.id.to_string(), person.floor.clone()].into_iter().chain(values).chain([cause.into()]).collect()
        });
        self.page.heading("Stuck");
        self.page.table(&Table {
            columns: &["Person", "Floor", "x (m)", "y (m)", "Since (s)", "Cause"],
            rows: rows.collect(),
            words: &[0, 1, 5],
        });
    }

    fn inputs(&mut self, prepared: &Prepared, summary: &Summary) {
        let more = std::iter::once(vec!["Seed".into(), summary.seed.to_string()]).chain(self.method()).collect();
        self.page.heading("Inputs");
        inputs(&mut self.page, &prepared.complete, &prepared.world.layout, &prepared.origin, more);
        self.page.note("This command repeats the run, in this page's folder:");
        self.page.listing(None, "passus run scenario.json");
        self.page.listing(
            Some("All of scenario.json"),
            &serde_json::to_string_pretty(&prepared.complete).expect("plain data"),
        );
    }
}
