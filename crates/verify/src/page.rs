//! The page of a verification: for each experiment, the paper's figures beside ours.

use passus_report::{Chart, Colour, FloorDrawing, Mark, Page, Picture, Plan, Svg, Table, Width};
use passus_results::Subject;
use passus_results::pictures::{charts, moments};
use passus_run::Scene;
use passus_trajectory::Error;

use crate::experiment::{Experiment, Figure, Outcome, Plot, Style};
use crate::results::{Check, CheckKind, Verification};
use crate::trial::Trial;

/// Of the trails in one picture.
const MOST_STRETCHES: f64 = 12_000.0;

const OF_PAPERS: &str = "Each experiment is run with the paper's parameters, as far as it gives them. Where a paper leaves a layout open, we assumed one, \
    and its egress times depend on that.";
const OF_RIMEA: &str = "The layouts follow the test suites of JuPedSim and Vadere, and not the text of the RiMEA guideline itself. Only test 1 has \
    a window in figures there. All other criteria are those of passus, and are stated with each test. Passing shows that the \
    model behaves as intended, and not that it predicts a real crowd.";
const OF_KINDS: &str = "A published figure is a number that the source prints, and a published trend an order or a pattern that it \
    states. The tolerances are ours. An own expectation echoes an input, is not in the source, or rests on something that we chose \
    with the result at hand. Meeting it shows that a rule works, and is no validation.";

pub struct Section {
    pub experiment: Experiment<()>,
    pub checks: Vec<Check>,
    pub outcome: Outcome,
}

/// `model` is the one that RiMEA's tests were run with.
pub fn of(verification: &Verification, sections: Vec<Section>, model: &serde_json::Value) -> Result<String, Error> {
    let is_rimea = verification.tested.is_some();
    let mut page = Page::new(if is_rimea { "The RiMEA tests" } else { "The papers' experiments" });
    page.verdict(&verification.verdict(), is_rimea && verification.has_failures());
    page.note(&format!(
        "{} A figure after ± is the margin of a mean, at 95% confidence. Pictures of people show the run with seed 1.",
        if is_rimea { OF_RIMEA } else { OF_PAPERS }
    ));
    page.note(OF_KINDS);
    let verdict = |check: &Check| {
        let mark = if check.kind == CheckKind::NotCheckable {
            '–'
        } else if check.passed {
            '✓'
        } else {
            '✗'
        };
        format!("{mark} {}", verification.finding(check)).replace(' ', "\u{a0}")
    };
    let kinds = || CheckKind::ALL.into_iter().filter(|kind| verification.counts[kind].total > 0);
    let overview = |Section { experiment, checks, .. }: &Section| {
        let scores = kinds().map(|kind| kind.score(checks).unwrap_or_default().replace(' ', "\u{a0}"));
        let worst = checks.iter().min_by_key(|check| check.passed).filter(|_| is_rimea);
        [experiment.title.into(), experiment.source.into()]
            .into_iter()
            .chain(scores)
            .chain(worst.map(verdict))
            .collect()
    };
    let mut columns = vec![if is_rimea { "Test" } else { "Experiment" }, "Source"];
    columns.extend(kinds().map(|kind| kind.names()[1]).chain(is_rimea.then_some("Verdict")));
    page.table(&Table { columns: &columns, rows: sections.iter().map(overview).collect(), words: &[0, 1] });
    for Section { experiment, checks, outcome } in sections {
        page.heading(experiment.title);
        page.note(&format!("{}. {}", experiment.source, experiment.method));
        page.note(&format!("What we assumed. {}", experiment.assumed));
        let row =
            |check: &Check| vec![check.expected.clone(), check.standing(), check.measured.clone(), verdict(check)];
        let columns = ["Criterion", "Kind", "passus", "Verdict"];
        page.table(&Table { columns: &columns, rows: checks.iter().map(row).collect(), words: &[0, 1, 2] });
        for figure in outcome.figures {
            draw(figure)?.into_iter().for_each(|svg| page.picture(&Picture { svg, caption: String::new() }));
        }
        if !outcome.scenario.is_null() {
            page.listing(Some(&format!("A scenario of {}", experiment.id)), &format!("{:#}", outcome.scenario));
        }
    }
    if is_rimea {
        page.heading("The model");
        page.listing(None, &format!("{model:#}"));
    }
    Ok(page.into_html(&format!(
        "Made by passus {}, with passus verify {}.",
        verification.passus,
        if is_rimea { "rimea" } else { "papers" }
    )))
}

/// Nothing if there is nothing to show, as of lanes where nobody passed.
fn draw(figure: Figure) -> Result<Vec<Svg>, Error> {
    Ok(match figure {
        Figure::Plot(plot) => vec![chart(plot).draw(Width::Half)],
        Figure::Flows(prepared, found) => found
            .iter()
            .flat_map(|(title, assigned)| passus_study::link_flows(&prepared, assigned, title, None))
            .collect(),
        Figure::Lanes(title, trial) => charts::lanes("", &trial.lines[0])
            .map(|chart| Chart { title, ..chart }.draw(Width::Half))
            .into_iter()
            .collect(),
        Figure::Snapshot(title, trial, time) => {
            let subject = subject(&trial);
            let people = moments::people(&subject, moments::frame_at(&subject, time)?.as_ref(), 0);
            vec![Plan::on_page(&subject.scene.drawings(None)[0]).snapshot(&title, time, &people)]
        }
        Figure::Floors(trial, time) => {
            let subject = subject(&trial);
            let frame = moments::frame_at(&subject, time)?;
            let snapshot = |(floor, drawing): (usize, &FloorDrawing)| {
                Plan::alone(drawing).snapshot(drawing.name, time, &moments::people(&subject, frame.as_ref(), floor))
            };
            subject.scene.drawings(None).iter().enumerate().map(snapshot).collect()
        }
        Figure::Groups(title, trial, times) => {
            let (subject, mut people) = (subject(&trial), Vec::new());
            for time in times {
                let frame = moments::frame_at(&subject, time)?;
                let rows =
                    frame.iter().flat_map(|frame| &frame.samples).map(|sample| sample.row).filter(|row| row.floor == 0);
                let groups =
                    rows.map(|row| subject.table.roles.as_ref().map_or(0, |roles| roles.at(row.id, time).group));
                people.extend(moments::people(&subject, frame.as_ref(), 0).into_iter().zip(groups));
            }
            vec![Plan::on_page(&subject.scene.drawings(None)[0]).groups(&title, &people)]
        }
        Figure::Trails(title, trial) => {
            let subject = subject(&trial);
            let drawings = subject.scene.drawings(None);
            vec![moments::trails(&subject, Plan::on_page(&drawings[0]), 0, &title, subject.span, MOST_STRETCHES)?.svg]
        }
    })
}

fn subject(trial: &Trial) -> Subject {
    let scene = Scene::of(&trial.scenario, &trial.world.layout, true);
    Subject { table: trial.table(), scene, span: [0.0, trial.end_time], warnings: Vec::new() }
}

fn chart(Plot { title, x_label, y_label, y_range, curves }: Plot) -> Chart {
    let xs = curves.iter().flat_map(|curve| &curve.points).map(|[x, _]| *x);
    let x_range = xs.fold([0.0, 0.0], |[low, high], x| [x.min(low), x.max(high)]);
    let mut chart = Chart { y_range, ..Chart::new(title, x_label, y_label, x_range) };
    for (index, curve) in curves.into_iter().enumerate() {
        let (mark, colour) = match curve.style {
            Style::Ours => (Mark::Line, Colour::series(index)),
            Style::Reference => (Mark::Dashed, Colour::REFERENCE),
            Style::Measured => (Mark::Dots, Colour::REFERENCE),
        };
        chart.add(&curve.name, mark, colour, curve.points);
    }
    chart
}
