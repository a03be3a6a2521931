use passus_geometry::{Point, Segment};
use passus_measure::Flow;
use passus_study::statistics::mean;
use passus_trajectory::Role;
use serde_json::{Value, json};

use crate::experiment::{Check, Curve, Experiment, Figure, Kind, Outcome};
use crate::trial::Trial;

pub const PLATFORM: Experiment = Experiment {
    id: "social/waiting",
    title: "Waiting on a platform",
    source: "Seitz 2016, section 6.4 and figures 6.17 and 6.18",
    method: "38 and 91 people come down an escalator within four minutes and wait for a train, on 20 seeds each. Everybody \
        is looked at from when they first stand for 2 s until the train comes, six minutes after the first.",
    assumed: "The thesis observed these counts on a platform 7 m wide, and names four rules. Ours is 70 m long, with a train \
        of 50 m at each edge. The rules' distances are our defaults, and the one from the edge is the observed one, so \
        this checks that the rules work and is no validation.",
    run: platform,
};

pub const SHUTTLE: Experiment = Experiment {
    id: "social/shuttle",
    title: "Late for a shuttle bus",
    source: "Seitz 2016, section 6.4 and figure 6.14",
    method: "30 people wait for a bus, and 15 more come after it has opened its door, on 20 seeds. A cluster is a run of \
        people who board less than 4 s apart.",
    assumed: "The thesis shows the pattern without figures. Late clusters have a mean size of 3, and come every 15 s on \
        average. The door is 1.3 m wide.",
    run: shuttle,
};

const SEEDS: u64 = 20;
const TRAIN: f64 = 360.0;
const ESCALATOR: [[f64; 2]; 2] = [[9.0, 3.0], [9.0, 4.0]];

fn station(count: u32) -> Value {
    let train = |id: &str, y: f64| {
        let doors: Vec<_> = (0..9).map(|door| [12.0 + 6.0 * f64::from(door), y]).collect();
        json!({"id": id, "doors": doors, "capacity": 400, "times": [TRAIN], "waiting": {}})
    };
    let routes = ["north", "south"].map(|train| json!({"share": 1, "route": [train]}));
    json!({
        "floors": [{"id": "platform", "walkable": {"rect": [0, 0, 70, 7]}}, {"id": "hall", "elevation": 4, "walkable": {"rect": [-4, 0, 2, 7]}}],
        "escalators": [{"id": "escalator", "floors": ["hall", "platform"], "from": [2, 3.5], "to": [9, 3.5]}],
        "vehicles": [train("north", 7.0), train("south", 0.0)],
        "sources": [{"floor": "hall", "area": {"rect": [-4, 0, -2, 7]}, "count": count, "rate": f64::from(count) / 240.0, "routes": routes}],

    })
}

/// For each who waits: their least distances from an edge, the escalator and another person, and the metres that they walk in a minute.
fn conduct(trial: &Trial) -> Vec<[f64; 4]> {
    let (tracks, escalator) = (trial.tracks(), Segment::new(ESCALATOR[0].into(), ESCALATOR[1].into()));
    let of_person = |(&id, track): (&u32, &passus_study::Track)| {
        let from = trial.roles_of(id).find(|(_, role)| *role == Role::Waiting)?.0;
        let places: Vec<_> = (from as u32..TRAIN as u32).filter_map(|second| track.at(second.into())).collect();
        let places = &places[places.windows(3).position(|places| places[0].distance(places[2]) < 0.05)?..];
        let least =
            |distance: &dyn Fn(Point) -> f64| places.iter().map(|&place| distance(place)).fold(f64::INFINITY, f64::min);
        let others = tracks.iter().filter(|(other, _)| **other != id).filter_map(|(_, other)| other.at(TRAIN - 1.0));
        let last = *places.last()?;
        let walked: f64 = places.windows(2).map(|pair| pair[0].distance(pair[1])).sum();
        Some([
            least(&|place| place.y.min(7.0 - place.y)),
            least(&|place| escalator.distance_squared(place).sqrt()),
            others.map(|other| other.distance(last)).fold(f64::INFINITY, f64::min),
            60.0 * walked / places.len() as f64,
        ])
    };
    tracks.iter().map(|own| of_person(own).unwrap_or([f64::NAN; 4])).collect()
}

fn platform() -> Outcome {
    let [morning, evening] =
        [38, 91].map(|count| Trial::each(&station(count), SEEDS, |trial| conduct(&trial)).concat());
    let all = || morning.iter().chain(&evening);
    let least = |column: usize| all().map(|own| own[column]).min_by(f64::total_cmp).unwrap_or(f64::NAN);
    let keeps = |column: usize, distance: f64| all().all(|own| own[column] >= distance);
    let [apart_morning, apart_evening] = [&morning, &evening].map(|own| mean(own.iter().map(|own| own[2])));
    let (walked, most) = (mean(all().map(|own| own[3])), all().map(|own| own[3]).fold(0.0, f64::max));
    let checks = vec![
        Check::new(
            "edge",
            Kind::Own("It echoes an input: the rule is set to the observed distance"),
            "Those who wait keep 1 m from the edges",
            format!("At least {:.2} m", least(0)),
            keeps(0, 1.0),
        ),
        Check::new(
            "escalator",
            Kind::Own("It echoes an input, and the thesis gives no distance"),
            "They keep 3 m from the escalator",
            format!("At least {:.2} m", least(1)),
            keeps(1, 3.0),
        ),
        Check::new(
            "apart",
            Kind::Own("The thesis gives no figure, and the distance that people seek is our input"),
            "They keep over 1 m from the next person on average, and less in the evening's larger crowd",
            format!("{apart_morning:.2} m among 38, and {apart_evening:.2} m among 91"),
            apart_morning > apart_evening && apart_evening > 1.0,
        ),
        Check::new(
            "still",
            Kind::Own("The thesis does not ask for it"),
            "They do not jitter: they walk under 0.1 m a minute on average",
            format!("{walked:.3} m, and at most {most:.2} m"),
            walked < 0.1,
        ),
    ];
    let picture = |count: u32| Figure::Snapshot(format!("{count} people"), Trial::run(&station(count), 1), TRAIN - 1.0);
    Outcome { checks, figures: [38, 91].map(picture).into(), scenario: station(91) }
}

fn shuttle() -> Outcome {
    let scenario = json!({
        "floors": [{"walkable": {"rect": [0, 0, 20, 8]}}],
        "vehicles": [{"id": "bus", "doors": [[10, 0]], "capacity": 60, "times": [30], "dwell": 600, "waiting": {}}],
        "sources": [{"area": {"rect": [2, 5, 18, 8]}, "count": 45, "late": {"share": 1.0 / 3.0}, "route": ["bus"]}],
    });
    let runs =
        Trial::each(&scenario, SEEDS, |trial| trial.tally.exchanges[0].first().map(|own| own.times()[1].clone()));
    let runs: Vec<_> = runs.into_iter().flatten().filter(|times| times.len() == 45).collect();
    let flow =
        |part: fn(&[f64]) -> &[f64]| mean(runs.iter().map(|times| Flow::of(part(times)).flow.unwrap_or(f64::NAN)));
    let (first, late) = (flow(|times| &times[..30]), flow(|times| &times[30..]));
    let clusters = mean(runs.iter().map(|times| times.chunk_by(|a, b| b - a < 4.0).count() as f64 - 1.0));
    let checks = vec![Check::new(
        "two-slopes",
        Kind::Own("It echoes an input: the late clusters are in the scenario"),
        "Those who wait board quickly, and the others follow in several clusters, at under half that rate",
        format!("{first:.2} a second, then {late:.2} in {clusters:.1} clusters, in {} of {SEEDS} runs", runs.len()),
        late < first / 2.0 && clusters >= 2.0 && runs.len() == SEEDS as usize,
    )];
    let dots = runs.iter().take(1).flat_map(|times| (1..).zip(times).map(|(count, time)| [*time, f64::from(count)]));
    let plot = Figure::plot(
        "Each dot is one who boards",
        "Time since the door opened (s)",
        "People",
        vec![Curve::measured("", dots)],
    );
    Outcome { checks, figures: vec![plot], scenario }
}
