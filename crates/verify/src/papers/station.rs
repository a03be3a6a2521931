use std::collections::BTreeMap;

use passus_study::statistics::mean;
use passus_trajectory::Row;
use serde_json::{Value, json};

use crate::experiment::{Check, Curve, Experiment, Figure, Kind, Outcome};
use crate::trial::Trial;

pub const EXPERIMENT: Experiment = Experiment {
    id: "station/stadion",
    title: "A subway station after an event",
    source: "Seer 2015, section 4.3.2 and figures 4.13 to 4.16",
    method: "25,000 passengers, and then 12,500, come within an hour. They pass eight meanders, sliding doors and four \
        corridors, and climb to two platforms. 80% take trains of 800 to the city, every 150 s from alternate sides, and \
        the others outbound trains every 180 s. They take the quickest way. Each demand is run once, and the greater again with the lower level under the network model.",
    assumed: "All dimensions but the meanders' and the doors' widths, as the thesis gives none. 84% come between minutes \
        10 and 50. Trains have 18 doors and stand for 45 s. People walk by our standard model, and not by social forces.",
    run,
};

const DEMANDS: [u32; 2] = [25_000, 12_500];
/// The platform is counted this often, in seconds.
const SAMPLING: f64 = 5.0;
/// The plan's y between the two platforms.
const TRACKS: f64 = 36.0;
/// The main bulk of people is on the platform between these times, and the pictures are of this one.
const PEAK: [f64; 2] = [900.0, 3000.0];
const MOMENT: f64 = 2695.0;
const HEADWAY: f64 = 150.0;

fn scenario(people: u32) -> Value {
    let mut scenario: Value = serde_json::from_str(include_str!("station.json")).expect("the file is JSON");
    scenario["sources"][0]["count"] = json!(people);
    scenario
}

struct Hour {
    trial: Trial,
    /// The people on the city platform at each multiple of [`SAMPLING`], counted from their rows.
    load: Vec<f64>,
}

impl Hour {
    fn run(scenario: &Value) -> Self {
        let mut stays = BTreeMap::<u32, [f64; 2]>::new();
        let trial = Trial::sifted(scenario, 1, |row: &Row| {
            if row.floor == 1 && row.position.y < TRACKS {
                stays.entry(row.id).or_insert([row.time; 2])[1] = row.time;
            }
            (row.time - MOMENT).abs() < 4.0
        });
        let present = |time: f64| stays.values().filter(|[from, to]| (*from..*to).contains(&time)).count() as f64;
        let load = (0..=(trial.end_time / SAMPLING).ceil() as u32)
            .map(|sample| present(f64::from(sample) * SAMPLING))
            .collect();
        Self { trial, load }
    }

    /// The facilities whose ids begin with `prefix`.
    fn called<'a>(&'a self, prefix: &'a str) -> impl Iterator<Item = usize> {
        let all = self.trial.world.layout.facilities.all.iter().enumerate();
        all.filter(move |(_, facility)| facility.id.starts_with(prefix)).map(|(index, _)| index)
    }

    /// When each person was through them, in order.
    fn times(&self, prefix: &str) -> Vec<f64> {
        let uses = self.called(prefix).flat_map(|facility| &self.trial.tally.uses[facility]);
        let mut times: Vec<_> = uses.filter_map(|own| own.left).collect();
        times.sort_by(f64::total_cmp);
        times
    }

    fn peak(&self) -> &[f64] {
        let [from, to] = PEAK.map(|time| ((time / SAMPLING) as usize).min(self.load.len()));
        &self.load[from..to]
    }

    /// The lag, from half a headway to one and a half, at which the changes of the load are most alike.
    fn period(&self) -> f64 {
        let changes: Vec<_> = self.peak().windows(2).map(|pair| pair[1] - pair[0]).collect();
        let likeness = |lag: usize| mean(changes.iter().zip(changes.iter().skip(lag)).map(|(a, b)| a * b));
        let lags = (0.5 * HEADWAY / SAMPLING) as usize..=(1.5 * HEADWAY / SAMPLING) as usize;
        lags.max_by(|&a, &b| likeness(a).total_cmp(&likeness(b))).map_or(f64::NAN, |lag| lag as f64 * SAMPLING)
    }
}

fn run() -> Outcome {
    let mut mixed = scenario(DEMANDS[0]);
    mixed["floors"][0]["model"] = json!({"type": "network"});
    let (full, (half, mixed)) =
        rayon::join(|| Hour::run(&scenario(DEMANDS[0])), || (Hour::run(&scenario(DEMANDS[1])), Hour::run(&mixed)));
    let loads = [&full, &mixed].map(|hour| mean(hour.peak().iter().copied()));
    let steps = [&full, &mixed].map(|hour| hour.trial.tally.steps);
    let boarded = [&full, &half].map(|hour| hour.trial.tally.arrivals_through.iter().map(Vec::len).sum::<usize>());
    let departures = || full.trial.tally.departures.iter().flatten();
    let fullest = departures().map(|departure| departure.boarded).max().unwrap_or(0);
    let periods = [full.period(), half.period()];
    let peak = full.load.iter().copied().fold(0.0, f64::max);
    let in_peak = full.times("meander").iter().filter(|time| (1800.0..3000.0).contains(*time)).count();
    let per_minute = in_peak as f64 / 20.0 / 8.0;
    let corridors = [1, 2, 3, 4].map(|corridor| full.times(&format!("door {corridor}")));
    // The time by which a corridor has had its first 200 people.
    let starts = corridors.each_ref().map(|times| times.get(200).copied().unwrap_or(f64::INFINITY));
    let checks = vec![
        Check::new(
            "everybody-boards",
            Kind::Own("The demand and the trains' capacity are inputs, so this only shows that nothing locks"),
            "All 25,000 passengers board, and all 12,500, and no train takes more than 800",
            format!(
                "{} and {}, the last after {:.0} s and {:.0} s; the fullest train took {fullest}",
                boarded[0], boarded[1], full.trial.end_time, half.trial.end_time
            ),
            boarded == DEMANDS.map(|people| people as usize) && fullest <= 800,
        ),
        Check::new(
            "load-follows-trains",
            Kind::Own("It echoes an input: the trains come every 150 s"),
            "The load of the city platform peaks with the trains, every 150 s, to within 5 s for both demands",
            format!("Every {} s and {} s", periods[0], periods[1]),
            periods.iter().all(|period| (period - HEADWAY).abs() <= SAMPLING),
        ),
        Check::new(
            "no-overcrowding",
            Kind::Own("The thesis does not say what overcrowding is, so the bound is ours, as is the platform's size"),
            "The platform does not get overcrowded: it never holds two trainloads",
            format!("At most {peak} people"),
            peak > 0.0 && peak < 1600.0,
        ),
        Check::about(
            "meander-flow",
            50.96,
            "a minute",
            "pass each meander when people wait at all of them",
            per_minute,
        )
        .own("It echoes an input: that is the flow which a meander is given"),
        Check::new(
            "far-corridor-later",
            Kind::Trend,
            "All corridors are used, and the furthest, corridor 1, begins later than the nearest, corridor 4",
            format!(
                "Corridors 1 to 4 have had 200 people after {:.0}, {:.0}, {:.0} and {:.0} s",
                starts[0], starts[1], starts[2], starts[3]
            ),
            starts.iter().all(|start| start.is_finite()) && starts[0] > starts[3],
        ),
        Check::new(
            "network-same-load",
            Kind::Own("The thesis compares other figures, and finds that the load's peaks differ between the models"),
            "With the lower level under the network model, everybody boards, and the platform's mean load from minute 15 to 50 is within 10%",
            format!("{:.0} against {:.0} people", loads[1], loads[0]),
            mixed.trial.egress_time.is_some() && steps[0] != steps[1] && (loads[1] / loads[0] - 1.0).abs() <= 0.1,
        ),
        Check::not_checkable(
            "network-sooner",
            "Computing time depends on the machine and its load, so no verdict on it could be repeated",
            "That run takes less computing time",
            format!("It has {} footfalls and hops, against {}", steps[1], steps[0]),
        ),
    ];
    let minutes = |seconds: f64| seconds / 60.0;
    let load = |name, hour: &Hour| {
        Curve::ours(
            name,
            (0..).zip(&hour.load).map(|(sample, &people)| [minutes(f64::from(sample) * SAMPLING), people]),
        )
    };
    let counts = (1..).zip(&corridors).map(|(corridor, times): (u32, _)| {
        Curve::ours(
            &format!("Corridor {corridor}"),
            (0..).zip(times).step_by(25).map(|(count, &time)| [minutes(time), f64::from(count)]),
        )
    });
    let figures = vec![
        Figure::plot(
            "People on the city platform",
            "Time (min)",
            "People",
            vec![load("25,000", &full), load("12,500", &half)],
        ),
        Figure::plot(
            "The same with 25,000, by the lower level's model",
            "Time (min)",
            "People",
            vec![load("Optimal steps", &full), load("Network", &mixed)],
        ),
        Figure::plot("Passengers by corridor, of 25,000", "Time (min)", "People", counts.collect()),
        Figure::Floors(full.trial, MOMENT),
    ];
    Outcome { checks, figures, scenario: scenario(DEMANDS[0]) }
}
