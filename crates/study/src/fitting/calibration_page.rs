//! The report of a calibration.

use passus_report::{Chart, Colour, Mark, Page, Table};
use passus_run::Status;
use passus_run::wording::figure;

use super::calibration::{Calibration, DataFit, FigureFit, FittedParameter, TimesTest};
use super::data::{Data, Evidence};
use super::fit::{Found, Work};
use super::plots::{self, show};

pub fn of(work: &Work, found: &Found, calibration: &Calibration) -> String {
    let mut page = Page::new(&format!("Calibration of {} to {}", calibration.model, calibration.name));
    page.verdict(&calibration.verdict(), calibration.status != Status::Finished);
    calibration.warnings.iter().for_each(|warning| page.warning(warning));
    page.heading("Parameters");
    parameters(&mut page, calibration);
    page.heading("Misfit");
    let row = |data: &DataFit| {
        vec![
            data.id.clone(),
            data.objective.clone(),
            data.purpose().into(),
            figure(data.before, 4),
            figure(data.after, 4),
        ]
    };
    let rows = calibration.data.iter().map(row).collect();
    page.table(&Table { columns: &["Data", "Objective", "Use", "Before", "After"], rows, words: &[0, 1, 2] });
    page.note(
        "Less is better, and all are taken on seeds that the search did not use. For trajectories it is the mean distance in m, \
        and for curves and figures the mean square of the errors in tolerances. The manual defines the others.",
    );
    search(&mut page, &found.history);
    page.heading("Measured figures");
    let rows =
        calibration.data.iter().flat_map(|data| data.figures.iter().map(move |own| figure_row(data, own))).collect();
    let columns = ["Data", "Figure", "Use", "Measured", "Tolerance", "Before", "After", "Within"];
    page.table(&Table { columns: &columns, rows, words: &[0, 1, 2] });
    for (data, fit) in work.data.iter().zip(&calibration.data) {
        curve(&mut page, data, fit);
    }
    for (data, fit) in work.data.iter().zip(&calibration.data) {
        recording(&mut page, work, found, data, fit);
    }
    page.heading("The preset");
    page.note("To use it, give a scenario \"model\": {\"preset\": \"PATH/preset.json\"}.");
    page.listing(None, &format!("{:#}", work.tunable.preset(&calibration.name, &found.values)));
    page.listing(Some("The study"), &format!("{:#}", work.file.stored()));
    page.into_html(&format!("Made by passus {}, with the method {}.", calibration.passus, calibration.method))
}

fn parameters(page: &mut Page, calibration: &Calibration) {
    let row = |FittedParameter { key, before, value, bounds: [low, high], standard_error, individual_quartiles }: &FittedParameter| {
        let quartiles = individual_quartiles.map_or("–".into(), |[low, median, high]| format!("{median} ({low} to {high})"));
        vec![key.clone(), format!("{low} to {high}"), before.to_string(), value.to_string(), figure(*standard_error, 4), quartiles]
    };
    let columns =
        ["Parameter", "Bounds", "Before", "Fitted", "Standard error", "For each person: median and quartiles"];
    let columns = &columns[..if calibration.method == "regression" { 6 } else { 4 }];
    let rows = calibration.parameters.iter().map(|own| row(own)[..columns.len()].to_vec()).collect();
    page.table(&Table { columns, rows, words: &[0] });
}

fn search(page: &mut Page, history: &[f64]) {
    let least = history.iter().scan(f64::INFINITY, |least, &misfit| {
        *least = least.min(misfit);
        Some(*least)
    });
    let points = |misfits: Vec<f64>| (1..).map(f64::from).zip(misfits).map(<[f64; 2]>::from).collect::<Vec<_>>();
    if let Some(start) = history.first().filter(|start| start.is_finite()) {
        let chart = Chart::new("The search", "Evaluation", "Misfit of all fitted data", [0.0, history.len() as f64]);
        let mut chart = Chart { y_range: Some([0.0, 1.3 * start]), ..chart };
        chart.add(
            "Tried",
            Mark::Dots,
            Colour::BACKGROUND,
            points(history.into()).into_iter().filter(|[_, misfit]| *misfit < 1.3 * start),
        );
        chart.add("Least so far", Mark::Steps, Colour::series(0), points(least.collect()));
        show(page, &chart, "");
    }
}

fn figure_row(data: &DataFit, own: &FigureFit) -> Vec<String> {
    let numbers = [Some(own.measured), Some(own.tolerance), own.before, own.after].map(|value| figure(value, 3));
    let words = [data.id.clone(), own.name.clone(), data.purpose().into()];
    words.into_iter().chain(numbers).chain([if own.is_met() { "✓" } else { "✗" }.into()]).collect()
}

fn curve(page: &mut Page, data: &Data, fit: &DataFit) {
    let Evidence::Curve(densities, _) = &data.evidence else { return };
    let mut chart = Chart::new(
        format!("{} ({})", fit.id, fit.purpose()),
        "Density (1/m²)",
        "Speed (m/s)",
        [0.0, 1.05 * densities[densities.len() - 1]],
    );
    let points = |speed: fn(&FigureFit) -> Option<f64>| {
        densities.iter().zip(&fit.figures).map(move |(&at, own)| [at, speed(own).unwrap_or(f64::NAN)])
    };
    chart.add("Before", Mark::Line, Colour::series(0), points(|own| own.before));
    chart.add("After", Mark::Line, Colour::series(1), points(|own| own.after));
    chart.add("Measured", Mark::Dots, Colour::REFERENCE, points(|own| Some(own.measured)));
    show(page, &chart, "");
}

fn recording(page: &mut Page, work: &Work, found: &Found, data: &Data, fit: &DataFit) {
    let Some(excerpt) = data.excerpt() else { return };
    let replay = |(name, values): (&'static str, &[f64])| {
        Some((name, work.tunable.with(values).replay(excerpt, work.fresh_seeds(1).first).ok()?))
    };
    let replays: Vec<_> =
        [("Before", &work.tunable.before()[..]), ("After", &found.values)].into_iter().filter_map(replay).collect();
    page.heading(&format!("{}: {} people ({})", fit.id, excerpt.people(), fit.purpose()));
    plots::distributions(page, "", excerpt, &replays);
    replays.iter().for_each(|(name, replayed)| plots::paths(page, name, excerpt, replayed));
    let row = |(name, TimesTest { people, censored, distance, p }): (&str, TimesTest)| {
        let finding = if p < 0.05 { "They differ" } else { "No difference is shown" };
        vec![
            name.into(),
            people.to_string(),
            censored.to_string(),
            format!("{distance:.3}"),
            format!("{p:.3}"),
            finding.into(),
        ]
    };
    let rows = ["Before", "After"].into_iter().zip(fit.walking_times.into_iter().flatten()).map(row).collect();
    page.table(&Table {
        columns: &["Walking times", "People", "Censored", "Kolmogorov–Smirnov distance", "p", "At 5%"],
        rows,
        words: &[0],
    });
}
