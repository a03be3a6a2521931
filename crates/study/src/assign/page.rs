//! The report of an assignment.

use passus_report::{Chart, Colour, Figure, Mark, Page, Picture, Plan, Ramp, Scale, Svg, Table, Width};
use passus_results::inputs;
use passus_run::{Prepared, Scene, Status};

use super::results::{Assignment, Change, Found, Goal, LinkFlow, Outcome, Round, RouteShare};
use crate::route_learning::Assigned;

/// More names than this would cover a plan.
const MOST_NAMED: usize = 40;

pub fn of(prepared: &Prepared, assignment: &Assignment, found: &Found) -> String {
    let mut page = Page::new(&format!("Routes of {}", assignment.name));
    page.verdict(&assignment.verdicts().join(" "), assignment.status != Status::Finished);
    assignment.warnings.iter().for_each(|warning| page.warning(warning));
    let figures = assignment.outcomes().flat_map(|(goal, outcome)| {
        let [time, gap] = if goal == Goal::Nash {
            ["Travel time, equilibrium", "Gap to equilibrium"]
        } else {
            ["Travel time, optimum", "Gap to optimum"]
        };
        [
            Figure { label: time, value: format!("{:.1}", outcome.figures.mean_travel_time), unit: "s" },
            Figure { label: gap, value: format!("{:.1}", 100.0 * outcome.figures.gap), unit: "%" },
        ]
    });
    let price = assignment.price_of_anarchy.map(|price| Figure {
        label: "Price of anarchy",
        value: format!("{price:.2}"),
        unit: "",
    });
    page.figures(&figures.chain(price).collect::<Vec<_>>());

    if assignment.outcomes().any(|(_, outcome)| outcome.rounds.len() > 1) {
        learning(&mut page, assignment);
    }
    let most = assignment.outcomes().flat_map(|(_, outcome)| outcome.links.first()).map(|link| link.people).max();
    let scale = Scale::covering("People on a link", Ramp::Load, [0.0, most.unwrap_or(0).max(10) as f64]);
    for ((goal, outcome), assigned) in assignment.outcomes().zip(found.goals.iter().flatten()) {
        page.heading(goal.task());
        for svg in link_flows(prepared, assigned, "Link flows", Some(&scale)) {
            page.picture(&Picture { svg, caption: String::new() });
        }
        let round = outcome.final_round;
        page.note(&format!("The final plans are those of round {round}. A link is drawn as the way that one of its people would take alone."));
        tables(&mut page, outcome);
    }

    page.heading("Changes to the plan");
    let row = |change: &Change| {
        let Change { nash_people, system_people, scenario, .. } = change;
        vec![
            change.action(),
            nash_people.to_string(),
            system_people.to_string(),
            format!("It {}", change.finding()),
            scenario.clone().unwrap_or_default(),
        ]
    };
    let columns = &["Change", "People there, equilibrium", "Optimum", "Result of a new assignment", "Scenario"];
    page.table(&Table { columns, rows: assignment.changes.iter().map(row).collect(), words: &[0, 3, 4] });
    if !assignment.changes.is_empty() {
        page.note(
            "Each change was tried alone, and for these people only. One that helps here may harm an evacuation.",
        );
    }
    page.heading("Inputs");
    inputs(
        &mut page,
        &prepared.complete,
        &prepared.world.layout,
        &prepared.origin,
        vec![vec!["Seed".into(), assignment.seed.to_string()]],
    );
    page.into_html(&format!("Made by passus {}, with passus assign and seed {}.", assignment.passus, assignment.seed))
}

fn learning(page: &mut Page, assignment: &Assignment) {
    page.heading("Learning");
    let time =
        by_round(assignment, "Mean travel time by round", "Mean travel time (s)", |round| round.mean_travel_time);
    page.picture(&Picture { svg: time, caption: "In each round a tenth of the people look for a better way.".into() });
    let caption = "The share of all costs that people would save if each took their best way, and nothing else changed. \
        For the optimum, costs include the delay caused to others, and the gap need not vanish.";
    page.picture(&Picture {
        svg: by_round(assignment, "Gap by round", "Gap (%)", |round| 100.0 * round.gap),
        caption: caption.into(),
    });
}

fn by_round(assignment: &Assignment, title: &str, label: &str, read: impl Fn(&Round) -> f64) -> Svg {
    let last = assignment.outcomes().map(|(_, outcome)| outcome.rounds.len()).max().unwrap_or(0);
    let mut chart = Chart::new(title, "Round", label, [0.0, last.max(10) as f64]);
    for (goal, outcome) in assignment.outcomes() {
        let colour = Colour::series(usize::from(goal == Goal::System));
        chart.add(
            goal.task(),
            Mark::Line,
            colour,
            (1..).zip(&outcome.rounds).map(|(number, round)| [f64::from(number), read(round)]),
        );
    }
    chart.draw(Width::Half)
}

/// One picture for each floor that has a link in use.
pub fn link_flows(prepared: &Prepared, assigned: &Assigned, title: &str, scale: Option<&Scale>) -> Vec<Svg> {
    let (layout, scene) = (&prepared.world.layout, Scene::of(&prepared.complete, &prepared.world.layout, true));
    let own = Scale::covering("People on a link", Ramp::Load, [0.0, prepared.world.people() as f64]);
    let mut pictures = Vec::new();
    for (floor, mut drawing) in scene.drawings(None).into_iter().enumerate() {
        let gateways = layout.gateways.iter().filter(|gateway| gateway.floor == floor);
        drawing.lines = gateways.map(|gateway| (gateway.id.as_str(), gateway.line)).collect();
        drawing.lines.iter_mut().skip(MOST_NAMED).for_each(|(name, _)| *name = "");
        drawing.areas.clear();
        let links = assigned.links.iter().filter(|link| link.floor == floor);
        let ways: Vec<_> = links.map(|link| (&link.course[..], link.people as f64)).collect();
        let title = if layout.floors.len() > 1 { format!("{title}, {}", drawing.name) } else { title.into() };
        pictures.extend((!ways.is_empty()).then(|| Plan::alone(&drawing).flows(&title, &ways, scale.unwrap_or(&own))));
    }
    pictures
}

fn tables(page: &mut Page, outcome: &Outcome) {
    let has_legs = outcome.routes.iter().any(|route| route.leg != Some(0));
    let route = |RouteShare { source, leg, via, people, share, mean_time }: &RouteShare| {
        let leg = leg.map_or(", after the alarm".into(), |leg| format!(", leg {leg}"));
        let source = if has_legs { format!("{source}{leg}") } else { source.clone() };
        vec![source, via.join(" → "), people.to_string(), format!("{:.1}", 100.0 * share), format!("{mean_time:.1}")]
    };
    let columns = &["Source", "Route", "People", "Share (%)", "Mean time (s)"];
    page.table(&Table { columns, rows: outcome.routes.iter().map(route).collect(), words: &[0, 1] });
    let link = |LinkFlow { from, to, floor, people, mean_time, mean_delay }: &LinkFlow| {
        vec![
            format!("{from} → {to}"),
            floor.clone(),
            people.to_string(),
            format!("{mean_time:.1}"),
            format!("{mean_delay:.1}"),
        ]
    };
    let columns = &["Link", "Floor", "People", "Mean time (s)", "Of that, delay (s)"];
    page.table(&Table { columns, rows: outcome.links.iter().map(link).collect(), words: &[0, 1] });
}
