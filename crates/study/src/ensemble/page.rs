//! The report of an ensemble.

use passus_report::{Chart, Colour, Mark, Page, Picture, Plan, Ramp, Scale, Table, Width};
use passus_run::wording::figure;

use super::jams;
use super::journal::Record;
use super::results::{EnsembleCase, EnsembleSummary, Estimate, Sensitivity, Statistics, Trouble, main_estimates};
use super::sample::Sample;
use super::wording::decimals;
use crate::statistics::{sorted, within};

/// There are no more colours, and no more would fit in a chart.
const MOST_DRAWN: usize = 8;
const MOST_VERDICTS: usize = 4;

pub fn of(sample: &Sample, summary: &EnsembleSummary) -> String {
    let mut page = Page::new(&format!("Ensemble of {}", summary.name));
    summary.about_troubles().into_iter().for_each(|troubles| page.verdict(&troubles, true));
    summary
        .verdicts()
        .filter(|_| summary.cases.len() <= MOST_VERDICTS)
        .for_each(|verdict| page.verdict(&verdict, false));
    summary.warnings.iter().for_each(|warning| page.warning(warning));
    page.note(&summary.method());
    let name = summary.figure_name();
    let label = name[..name.ceil_char_boundary(1)].to_uppercase() + &name[name.ceil_char_boundary(1)..];
    page.heading(&label);
    overview(&mut page, summary);
    let charts = [
        egress_curves(sample),
        distribution(sample, summary, &label),
        convergence(sample, summary, &label),
        sweep(summary, &label),
    ];
    for (chart, caption) in charts.into_iter().flatten() {
        page.picture(&Picture { svg: chart.draw(Width::Half), caption });
    }
    if summary.cases.len() > MOST_DRAWN {
        page.note(&format!("Curves are drawn for the first {MOST_DRAWN} cases."));
    }

    page.heading("Runs that were stuck or failed");
    let row = |trouble: &Trouble| vec![trouble.case.clone(), trouble.flags(), trouble.finding()];
    page.table(&Table {
        columns: &["Case", "To see it, add to passus run", "Outcome"],
        rows: summary.troubles.iter().map(row).collect(),
        words: &[0, 1, 2],
    });

    page.heading("Sensitivity");
    let row = |case: &EnsembleCase, own: &Sensitivity| {
        vec![case.name.clone(), own.input.clone(), own.first_order.spelt(2), own.total.spelt(2)]
    };
    let rows: Vec<_> =
        summary.cases.iter().flat_map(|case| case.sensitivity.iter().map(move |own| row(case, own))).collect();
    if !rows.is_empty() {
        page.table(&Table { columns: &["Case", "Input", "Alone", "With its interactions"], rows, words: &[0, 1] });
        page.note("Sobol's indices are shares of the variance. The seed stands for all that is left to chance.");
    }

    page.heading("How often a place jams");
    (0..sample.cases.len()).for_each(|case| maps(&mut page, sample, case));
    for case in &summary.cases {
        page.heading(&format!("The figures that vary in {}", case.name));
        figures(&mut page, case);
    }
    inputs(&mut page, sample);
    page.into_html(&format!(
        "Made by passus {}, with passus ensemble. runs.csv has every run's figures.",
        summary.passus
    ))
}

/// The first case of each layout. The names of the others say how they differ.
fn inputs(page: &mut Page, sample: &Sample) {
    for (case, layout) in sample.cases.iter().filter_map(|case| Some((case, case.layout.as_ref()?))) {
        let seeds = vec!["Seeds".into(), format!("{}, from {} on", sample.runs, case.complete.seed)];
        let uncertain = case.uncertain.iter().map(|(path, _)| vec![path.clone(), "drawn anew for each run".into()]);
        page.heading(&format!("Inputs of {}", case.name));
        passus_results::inputs(
            page,
            &case.complete,
            layout,
            &case.origin,
            std::iter::once(seeds).chain(uncertain).collect(),
        );
        page.listing(Some("The whole scenario"), &serde_json::to_string_pretty(&case.complete).expect("plain data"));
    }
}

/// A line may break before the interval, but not within it.
fn cell(estimate: Estimate, decimals: usize) -> String {
    estimate.spelt(decimals).replace(" to ", "\u{a0}to\u{a0}")
}

fn overview(page: &mut Page, summary: &EnsembleSummary) {
    let row = |(number, case): (usize, &EnsembleCase)| {
        let (main, places) = (summary.main(case), decimals(summary.main(case)));
        let name = if summary.cases.len() > 1 { format!("{number}. {}", case.name) } else { case.name.clone() };
        let counts = [case.finished, case.duration_reached, case.stuck, case.failed]
            .map(|count| count.to_string())
            .join("\u{a0}/\u{a0}");
        let estimates = [main.mean, main.sd, main.p95].map(|estimate| cell(estimate, places));
        let difference = case.difference.as_ref().map_or(String::new(), |difference| cell(difference.mean, places));
        [name, counts].into_iter().chain(estimates).chain((summary.cases.len() > 1).then_some(difference)).collect()
    };
    let columns = [
        "Case",
        "Finished / cut off / stuck / failed",
        "Mean",
        "Deviation",
        "95th percentile",
        "Difference on the same seeds",
    ];
    page.table(&Table {
        columns: &columns[..5 + usize::from(summary.cases.len() > 1)],
        rows: (1..).zip(&summary.cases).map(row).collect(),
        words: &[0],
    });
}

fn drawn<'a>(sample: &'a Sample) -> impl Iterator<Item = (usize, String)> + 'a {
    let name = |case: usize| if sample.cases.len() > 1 { format!("Case {}", case + 1) } else { String::new() };
    (0..sample.cases.len().min(MOST_DRAWN)).map(move |case| (case, name(case)))
}

/// From a little below the least to a little above the greatest. None without finite values.
fn around(values: impl Iterator<Item = f64>) -> Option<[f64; 2]> {
    let values = sorted(&values.filter(|value| value.is_finite()).collect::<Vec<_>>());
    let (low, high) = (*values.first()?, *values.last()?);
    let margin = (0.05 * (high - low)).max(1e-3 * high.abs()).max(1e-6);
    Some([low - margin, high + margin])
}

fn egress_curves(sample: &Sample) -> Option<(Chart, String)> {
    let end = drawn(sample)
        .flat_map(|(case, _)| sample.records(case, 0))
        .filter_map(|record| record.curve.last().copied())
        .reduce(f64::max)?;
    let mut chart = Chart {
        y_range: Some([0.0, 100.0]),
        ..Chart::new("Egress curve", "Time (s)", "People who have arrived (%)", [0.0, end])
    };
    for (case, name) in drawn(sample) {
        let times = |step: usize| {
            sorted(
                &sample
                    .records(case, 0)
                    .map(|record| record.curve.get(step).copied().unwrap_or(f64::INFINITY))
                    .collect::<Vec<_>>(),
            )
        };
        let by_step: Vec<_> = (0..=Record::CURVE_STEPS).map(times).collect();
        // A share that a run never reaches lies beyond the right edge.
        let curve = |share: f64| {
            let point = move |(step, times): (usize, &Vec<f64>)| {
                [within(times, share).min(2.0 * end), 100.0 * step as f64 / Record::CURVE_STEPS as f64]
            };
            by_step.iter().enumerate().map(point)
        };
        chart.add("", Mark::Band, Colour::series(case), curve(0.05).chain(curve(0.95).rev()));
        chart.add(&name, Mark::Line, Colour::series(case), curve(0.5));
    }
    Some((chart, "The median time for each share of the people, in a band that holds 90% of the runs.".into()))
}

fn distribution(sample: &Sample, summary: &EnsembleSummary, label: &str) -> Option<(Chart, String)> {
    let values = |case: usize| sorted(&sample.values(case, 0, &summary.figure));
    let range = around(drawn(sample).flat_map(|(case, _)| values(case)))?;
    let mut chart =
        Chart { y_range: Some([0.0, 100.0]), ..Chart::new("Distribution", label, "Runs that stay within (%)", range) };
    chart.add("95%", Mark::Dashed, Colour::REFERENCE, range.map(|end| [end, 95.0]));
    for (case, name) in drawn(sample) {
        let known = values(case).into_iter().filter(|value| value.is_finite());
        let mut points: Vec<_> = [range[0]]
            .into_iter()
            .chain(known)
            .zip(0..)
            .map(|(value, runs)| [value, 100.0 * f64::from(runs) / sample.runs as f64])
            .collect();
        points.push([range[1], points[points.len() - 1][1]]);
        chart.add(&name, Mark::Steps, Colour::series(case), points);
    }
    Some((chart, String::new()))
}

fn convergence(sample: &Sample, summary: &EnsembleSummary, label: &str) -> Option<(Chart, String)> {
    let values =
        Some(sample.values(0, 0, &summary.figure)).filter(|values| values.len() >= 10 && sample.cases.len() == 1)?;
    let counts = (5..values.len()).step_by(values.len().div_ceil(100)).chain([values.len()]);
    let estimates: Vec<_> = counts.map(|count| (count as f64, main_estimates(&values[..count]))).collect();
    let y_range = around(
        estimates.iter().flat_map(|(_, [mean, p95])| [mean.interval[0], mean.interval[1], p95.value, p95.interval[1]]),
    );
    let mut chart =
        Chart { y_range: Some(y_range?), ..Chart::new("Convergence", "Runs", label, [0.0, values.len() as f64]) };
    for (kind, name) in ["Mean", "95th percentile"].into_iter().enumerate() {
        let bounded = || estimates.iter().filter(|(_, own)| own[kind].margin().is_finite());
        let edge = |end: usize| bounded().map(move |(count, own)| [*count, own[kind].interval[end]]);
        chart.add("", Mark::Band, Colour::series(kind), edge(0).chain(edge(1).rev()));
        let points =
            estimates.iter().map(|(count, own)| [*count, own[kind].value]).filter(|[_, value]| value.is_finite());
        chart.add(name, Mark::Line, Colour::series(kind), points);
    }
    Some((chart, "The estimates after each number of runs, in their confidence intervals.".into()))
}

/// The figure against the one path that is varied, if its values are numbers.
fn sweep(summary: &EnsembleSummary, label: &str) -> Option<(Chart, String)> {
    let path = summary.cases[0].values.keys().next().filter(|_| summary.cases[0].values.len() == 1)?;
    let values: Vec<f64> = summary.cases.iter().map(|case| case.values[path].parse().ok()).collect::<Option<_>>()?;
    let mut chart = Chart::new("By value", path, label, around(values.iter().copied())?);
    // The cases of a second scenario follow those of the first, and begin with the same value again.
    let each = summary
        .cases
        .iter()
        .rposition(|case| case.values == summary.cases[0].values)
        .filter(|&first| first > 0)
        .unwrap_or(values.len());
    for (layout, cases) in summary.cases.chunks(each).enumerate() {
        let name = if each < values.len() { ["A: ", "B: "][layout % 2] } else { "" };
        let points = |value: fn(&Statistics) -> Option<f64>| {
            let mut points: Vec<_> = values
                .iter()
                .zip(cases)
                .map(|(&at, case)| [at, value(summary.main(case)).unwrap_or(f64::NAN)])
                .collect();
            points.sort_by(|a, b| a[0].total_cmp(&b[0]));
            points
        };
        chart.add(&format!("{name}Mean"), Mark::Line, Colour::series(layout), points(|own| own.mean.value));
        chart.add("", Mark::Dots, Colour::series(layout), points(|own| own.mean.value));
        chart.add(&format!("{name}95th percentile"), Mark::Dashed, Colour::series(layout), points(|own| own.p95.value));
    }
    Some((chart, String::new()))
}

fn maps(page: &mut Page, sample: &Sample, case: usize) {
    let is_mapped = sample.jobs.iter().any(|job| job.is_mapped);
    let runs: Vec<_> =
        sample.records(case, 0).filter_map(|record| record.jams.as_deref()).filter(|_| is_mapped).collect();
    let (scene, name) = (&sample.cases[case].scene, &sample.cases[case].name);
    let (settings, mut has_jams) = (jams::settings(scene), false);
    let (density, speed, seconds) = (settings.jam_density, settings.jam_speed, jams::LEAST_SECONDS);
    let jam = format!("{seconds} s or more of at least {density} people per m² at up to {speed} m/s");
    for (floor, drawing) in scene.drawings(None).iter().enumerate().filter(|_| !runs.is_empty()) {
        let raster = jams::shares(scene, floor, &runs);
        if raster.highest() > Some(0.0) && !page.is_full() {
            let title = if scene.floors.len() > 1 { format!("{}: {name}", drawing.name) } else { name.clone() };
            let svg =
                Plan::on_page(drawing).map(&title, &raster, &Scale::above_zero("Runs (%)", Ramp::Heat, 100.0), false);
            page.picture(&Picture { svg, caption: format!("The share of {} runs with {jam}.", runs.len()) });
        }
        has_jams |= raster.highest() > Some(0.0);
    }
    if !has_jams && !runs.is_empty() {
        page.note(&format!("{name}: no place in any run had {jam}. Simulated queues are looser than real ones, so look at the waits too."));
    }
}

fn figures(page: &mut Page, case: &EnsembleCase) {
    let is_of_interest = |(path, own): &(&String, &Statistics)| {
        let is_detail = ["steps", "agent_seconds"].contains(&path.as_str())
            || path.contains(".left_to_right.")
            || path.contains(".right_to_left.");
        !is_detail && own.min != own.max
    };
    let row = |(path, own): (&String, &Statistics)| {
        let plain = [own.sd.value, own.min, own.p95.value, own.max].map(|value| figure(value, decimals(own)));
        [path.clone(), own.mean.spelt(decimals(own))].into_iter().chain(plain).collect()
    };
    let rows = case.figures.iter().filter(is_of_interest).map(row).collect();
    page.table(&Table {
        columns: &["Figure", "Mean", "Deviation", "Least", "95th percentile", "Greatest"],
        rows,
        words: &[0],
    });
}
