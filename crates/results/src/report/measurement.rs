//! The report of a measurement.

use passus_report::{Chart, Colour, Figure, Mark, Page, Table};
use passus_run::Counted;
use passus_run::wording::figure;
use passus_trajectory::Error;

use super::draft::Report;
use crate::analysis::{Measurement, Sampled};
use crate::pictures::charts;
use crate::trajectories::Subject;

pub fn of_measurement(
    subject: &Subject,
    counted: &Counted,
    sampled: &Sampled,
    measurement: &Measurement,
    command: &str,
) -> Result<String, Error> {
    let (scene, span, drawings) = (&subject.scene, subject.span, subject.scene.drawings(Some(&subject.table)));
    let mut report = Report {
        page: Page::new(&measurement.name),
        scene,
        drawings: &drawings,
        span,
        counted,
        frames: Some((subject, sampled)),
    };
    let busiest = scene
        .lines
        .iter()
        .rev()
        .map(|line| (&line.id, &measurement.lines[&line.id]))
        .max_by_key(|(_, line)| line.crossings);
    let about_line = busiest.and_then(|(id, line)| {
        let (first, last) = line.first.zip(line.last)?;
        Some(format!(
            " {} of them crossed line “{id}”, from {first:.1} s to {last:.1} s.",
            line.crossings.min(measurement.people)
        ))
    });
    report
        .page
        .verdict(&format!("{}{}{}", measurement.verdict(), about_line.unwrap_or_default(), report.about_jams()), false);
    measurement.warnings.iter().for_each(|warning| report.page.warning(warning));

    let number = |label, value: Option<f64>, decimals, unit| {
        value.map(|value| Figure { label, value: figure(Some(value), decimals), unit })
    };
    let area = scene.areas.first().map(|area| &measurement.areas[&area.id]).filter(|_| scene.areas.len() == 1);
    let figures = [
        number("People", Some(measurement.people as f64), 0, ""),
        number("Last seen", Some(measurement.last), 1, "s"),
        number("Line's flow", busiest.filter(|_| scene.lines.len() == 1).and_then(|(_, line)| line.flow), 2, "1/s"),
        number("Area's density", area.and_then(|area| area.density), 2, "1/m²"),
        number("Mean speed", sampled.findings.crowd.as_ref().and_then(|crowd| crowd.speed.mean()), 2, "m/s"),
        report.longest_jam(),
    ];
    report.page.figures(&figures.into_iter().flatten().collect::<Vec<_>>());

    let mut chart = Chart::new("People who came and left", "Time (s)", "People", span);
    let tracks = &subject.table.index.tracks;
    let came: Vec<_> = tracks.iter().map(|track| track.first.time).collect();
    let mut left: Vec<_> = tracks.iter().map(|track| track.last.time).collect();
    left.sort_by(f64::total_cmp);
    // Of several who are there in the last frame, it is not known when they left.
    let staying = left.iter().filter(|&&time| time == measurement.last).count();
    left.truncate(left.len() - if staying > 1 { staying } else { 0 });
    chart.add("First seen", Mark::Steps, Colour::BACKGROUND, charts::cumulative(&came, span));
    chart.add("Last seen", Mark::FilledSteps, Colour::series(0), charts::cumulative(&left, span));
    report.overview(Some(chart))?;
    report.body(true)?;

    let file = format!("{}, {} rows, in {}", measurement.format, measurement.rows, measurement.unit);
    let rows = [vec!["Trajectories".into(), file]].into_iter().chain(report.method()).collect();
    report.page.heading("Inputs");
    report.page.table(&Table { columns: &["Input", "Value"], rows, words: &[0, 1] });
    report.page.note("This command repeats the measurement:");
    report.page.listing(None, command);
    Ok(report.page.into_html(&format!(
        "Made by passus {}. The tables in this page's folder hold the figures in full.",
        measurement.passus
    )))
}
