use passus_run::Prepared;
use passus_study::route_learning::{Assigned, Objective, Search, is_clearly_better, propose_remedies};
use rayon::prelude::*;
use serde_json::{Value, json};

use super::{MOST_ROUNDS, automaton, by_round};
use crate::experiment::{Check, Experiment, Figure, Kind, Outcome};
use crate::scenarios::{built_in, rects};

pub const BRAESS: Experiment = Experiment {
    id: "assignment/braess",
    title: "Braess's paradox",
    source: "Crociani and Lämmel 2016, section 4.1 and figures 10 and 11",
    method: "2000 people have two ways, each with one narrow corridor and one long, wide zigzag. A middle link joins the \
        two narrow ones. Each assignment runs on seed 1 until it has settled, and the figures are its final plans'.",
    assumed: "The paper gives no sizes and no rate, so our minutes are not its minutes. The narrow corridors are 0.4 m \
        wide, the zigzags 2.4 m wide and about 270 m long, and 1.3 people come each second.",
    run: braess,
};

pub const DAGANZO: Experiment = Experiment {
    id: "assignment/daganzo",
    title: "Daganzo's paradox",
    source: "Crociani and Lämmel 2016, section 4.1 and figures 10 and 11",
    method: "2000 people choose between a short link with a bottleneck of 0.4, 0.8 or 1.2 m, and a long, wide one. Each \
        assignment runs on seed 1 until it has settled, and the figures are its final plans'.",
    assumed: "The paper gives only the narrowest width, and the paradox depends on the rest. We chose the lengths so that \
        the short link holds the equilibrium's queue at 0.4 m, but not at the other widths. It is 2.4 m wide and has 6 m \
        between the fork and the bottleneck. The long one is 4 m wide and about 160 m long, and 2.8 people come each second.",
    run: daganzo,
};

/// What counts as no change in a mean travel time.
const SAME: f64 = 0.05;
const DAGANZO_KIND: Kind =
    Kind::Own("The paradox depends on lengths that the paper does not give, and we chose them so that it appears");

/// Ten legs of 2.4 m, side by side from `left`. It begins and ends at `near`.
fn zigzag(left: f64, near: f64, far: f64) -> impl Iterator<Item = [f64; 4]> {
    (0..10).flat_map(move |leg| {
        let (x, inward) = (left + 3.2 * f64::from(leg), 2.4_f64.copysign(far - near));
        let turn = if leg % 2 == 0 { [far - inward, far] } else { [near, near + inward] };
        let join = (leg < 9).then_some([x, turn[0].min(turn[1]), x + 5.6, turn[0].max(turn[1])]);
        [[x, near.min(far), x + 2.4, near.max(far)]].into_iter().chain(join)
    })
}

/// Bodies of 0.3 m fit a passage of one cell.
fn scenario(walkable: Value, [source, exit]: [[f64; 4]; 2], rate: f64, lines: &[(&str, [f64; 4])]) -> Value {
    let line = |(id, [x0, y0, x1, y1]): &(&str, [f64; 4])| json!({"id": id, "from": [x0, y0], "to": [x1, y1]});
    json!({
        "model": automaton(),
        "route_choice": "planned",
        "populations": {"default": {"radius": 0.15}},
        "floors": [{"walkable": walkable}],
        "sources": [{"id": "entrance", "area": {"rect": source}, "count": 2000, "rate": rate, "route": ["exit"]}],
        "targets": [{"id": "exit", "area": {"rect": exit}}],
        "intermediate_targets": lines.iter().map(line).collect::<Value>(),
    })
}

fn braess_network(has_middle: bool) -> Value {
    let upper = [
        [10.0, 34.0, 12.0, 36.4],
        [12.0, 34.0, 36.0, 46.0],
        [36.0, 34.8, 44.0, 35.2],
        [44.0, 34.0, 52.0, 36.4],
        [83.2, 34.0, 86.0, 36.4],
    ];
    let lower = [
        [10.0, 25.6, 12.0, 28.0],
        [43.2, 25.6, 52.0, 28.0],
        [52.0, 16.0, 76.0, 28.0],
        [76.0, 26.8, 84.0, 27.2],
        [84.0, 25.6, 86.0, 28.0],
    ];
    let ends = [[0.0, 25.6, 10.0, 36.4], [86.0, 25.6, 96.0, 36.4]];
    let zigzags = zigzag(12.0, 28.0, 0.0).chain(zigzag(52.0, 34.0, 62.0));
    let walkable = [&upper[..], &lower, &ends]
        .concat()
        .into_iter()
        .chain(zigzags)
        .chain(has_middle.then_some([46.8, 28.0, 49.2, 34.0]));
    let lines = [
        ("narrow 1", [40.0, 34.8, 40.0, 35.2]),
        ("narrow 2", [80.0, 26.8, 80.0, 27.2]),
        ("wide 1", [28.0, 14.0, 30.4, 14.0]),
        ("wide 2", [68.0, 48.0, 70.4, 48.0]),
        ("middle", [46.8, 31.2, 49.2, 31.2]),
    ];
    scenario(
        rects(walkable),
        [[0.0, 28.0, 2.0, 34.0], [95.2, 25.6, 96.0, 36.4]],
        1.3,
        &lines[..4 + usize::from(has_middle)],
    )
}

fn daganzo_network(width: f64) -> Value {
    let short = [[0.0, 0.0, 42.0, 2.4], [42.0, 0.8, 44.0, 0.8 + width], [44.0, 0.0, 54.0, 2.4], [54.0, 0.0, 66.0, 6.0]];
    let long = [[32.0, 2.4, 36.0, 72.0], [36.0, 68.0, 56.0, 72.0], [56.0, 2.4, 60.0, 72.0]];
    let lines = [
        ("fork", [30.0, 0.0, 30.0, 2.4]),
        ("bottleneck", [42.8, 0.8, 42.8, 0.8 + width]),
        ("long", [46.0, 68.0, 46.0, 72.0]),
    ];
    scenario(rects(short.into_iter().chain(long)), [[0.0, 0.0, 4.0, 2.4], [65.2, 0.0, 66.0, 6.0]], 2.8, &lines)
}

/// For each network, its equilibrium and its optimum.
fn assign(networks: &[Value]) -> Vec<(Prepared, [Assigned; 2])> {
    let both = |network: &Value| {
        let prepared = built_in(network, 1);
        let search = |objective| Search::run(&prepared, objective, MOST_ROUNDS);
        let found = rayon::join(|| search(Objective::Nash), || search(Objective::System));
        (prepared, found.into())
    };
    networks.par_iter().map(both).collect()
}

/// Not a number unless everybody arrived.
fn minutes(assigned: &Assigned) -> f64 {
    assigned.figures.egress_time.map_or(f64::NAN, |_| assigned.figures.mean_travel_time / 60.0)
}

fn plots(names: &[&str], found: &[(Prepared, [Assigned; 2])]) -> Vec<Figure> {
    let plot = |(goal, title): (usize, &str)| {
        let curves = names.iter().zip(found).map(|(name, (_, both))| by_round(name, &both[goal], 60.0));
        Figure::plot(title, "Round", "Mean travel time (min)", curves.collect())
    };
    ["Equilibrium", "Optimum"].into_iter().enumerate().map(plot).collect()
}

/// Whether the first change that an assignment with both goals proposes is at `place`, and helps.
fn remedy_check(
    kind: Kind,
    expected: &str,
    place: &str,
    (prepared, [nash, system]): &(Prepared, [Assigned; 2]),
) -> Check {
    let Some(remedy) = propose_remedies(prepared, nash, system).into_iter().next() else {
        return Check::new("remedy", kind, expected, "Nothing is proposed".into(), false);
    };
    let (id, changed) = (
        prepared.world.layout.id_of(remedy.place),
        Search::run(&built_in(&json!(remedy.scenario), 1), Objective::Nash, MOST_ROUNDS),
    );
    let measured =
        format!("With {} m left of “{id}”, {:.1} min instead of {:.1}", remedy.width, minutes(&changed), minutes(nash));
    Check::new("remedy", kind, expected, measured, id == place && is_clearly_better(&changed, nash))
}

/// The equilibrium's and the optimum's minutes, without the middle link and with it.
fn braess_checks([[nash_shut, system_shut], [nash_open, system_open]]: [[f64; 2]; 2]) -> Vec<Check> {
    let change =
        |shut: f64, open: f64| format!("From {shut:.1} to {open:.1} min, or {:+.0}%", 100.0 * (open / shut - 1.0));
    vec![
        Check::new(
            "equilibrium-worse",
            Kind::Trend,
            "The middle link raises the equilibrium's mean travel time from 13 to 22 min, or 69%: by at least a quarter",
            change(nash_shut, nash_open),
            nash_open >= 1.25 * nash_shut,
        ),
        Check::new(
            "optimum-unchanged",
            Kind::Trend,
            "It leaves the optimum's at about 13 min: the same within 5%, and more than that below the equilibrium's",
            change(system_shut, system_open),
            (system_open / system_shut - 1.0).abs() <= SAME && is_lower(system_open, nash_open),
        ),
    ]
}

/// The minutes at each width, from the narrowest on.
fn daganzo_checks(nash: [f64; 3], system: [f64; 3]) -> Vec<Check> {
    let listed = |[a, b, c]: [f64; 3]| format!("{a:.2}, {b:.2} and {c:.2} min at 0.4, 0.8 and 1.2 m");
    vec![
        Check::new(
            "equilibrium-not-helped",
            DAGANZO_KIND,
            "The equilibrium's mean travel time is over 5% lower with the narrowest bottleneck than with a wider one, and no higher than with either",
            listed(nash),
            nash[1..].iter().all(|&wider| nash[0] <= wider) && nash[1..].iter().any(|&wider| is_lower(nash[0], wider)),
        ),
        Check::new(
            "optimum-not-harmed",
            DAGANZO_KIND,
            "A wider bottleneck does not raise the optimum's, within 5%, and at some greater width that is over 5% below the equilibrium's",
            listed(system),
            system.windows(2).all(|pair| pair[1] <= (1.0 + SAME) * pair[0])
                && (1..3).any(|width| is_lower(system[width], nash[width])),
        ),
    ]
}

fn is_lower(own: f64, other: f64) -> bool {
    own < (1.0 - SAME) * other
}

fn braess() -> Outcome {
    let mut found = assign(&[false, true].map(braess_network));
    let mut checks = braess_checks([0, 1].map(|index| found[index].1.each_ref().map(minutes)));
    checks.push(remedy_check(
        Kind::Trend,
        "The optimum's flows show that closing the middle link helps",
        "middle",
        &found[1],
    ));
    let mut figures = plots(&["Middle link shut", "Middle link open"], &found);
    let (prepared, both) = found.remove(1);
    figures.push(Figure::Flows(prepared.into(), ["Equilibrium", "Optimum"].into_iter().zip(both).collect()));
    Outcome { checks, figures, scenario: braess_network(true) }
}

fn daganzo() -> Outcome {
    let mut found = assign(&[0.4, 0.8, 1.2].map(daganzo_network));
    let [nash, system] = [0, 1].map(|goal| [0, 1, 2].map(|index| minutes(&found[index].1[goal])));
    let (mut checks, expected) =
        (daganzo_checks(nash, system), "The optimum's flows show that narrowing the bottleneck of 0.8 m helps");
    checks.push(remedy_check(DAGANZO_KIND, expected, "bottleneck", &found[1]));
    let mut figures = plots(&["0.4 m", "0.8 m", "1.2 m"], &found);
    let (prepared, both) = found.remove(1);
    figures.push(Figure::Flows(
        prepared.into(),
        ["Equilibrium at 0.8 m", "Optimum at 0.8 m"].into_iter().zip(both).collect(),
    ));
    Outcome { checks, figures, scenario: daganzo_network(0.8) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_times_show_no_paradox() {
        let verdicts = |checks: Vec<Check>| [checks[0].passed, checks[1].passed];
        assert_eq!(verdicts(braess_checks([[13.0, 13.0], [22.0, 13.0]])), [true; 2]);
        assert_eq!(verdicts(braess_checks([[13.0; 2]; 2])), [false; 2]);
        assert_eq!(verdicts(braess_checks([[13.0, 13.0], [22.0, 20.0]])), [true, false]);
        assert_eq!(verdicts(daganzo_checks([3.0, 5.0, 4.0], [3.0, 2.8, 2.6])), [true; 2]);
        for wrong in [[3.0; 3], [f64::NAN; 3], [3.0, 5.0, 2.0]] {
            assert_eq!(verdicts(daganzo_checks(wrong, wrong)), [false; 2]);
        }
    }
}
