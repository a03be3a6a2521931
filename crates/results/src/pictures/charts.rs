//! The charts of lines, areas and the whole crowd.

use std::ops::RangeInclusive;

use passus_geometry::Point;
use passus_measure::{Counts, Diagram, Direction, Histogram, Journey, Lanes, ZoneFrame, is_whole, weidmann};
use passus_report::{Chart, Colour, Heat, Mark, Scale};
use passus_trajectory::Clock;

/// A chart tells no more series apart.
pub const MOST_SERIES: usize = 8;
/// With a smaller share of people against the stream, a line counts as one-way in charts.
pub const COUNTERFLOW: f64 = 0.1;
const TIME: &str = "Time (s)";
const DENSITY: &str = "Density (people/m²)";

/// The count of `times`, which are in order, from the start of a span to its end.
pub fn cumulative(times: &[f64], [start, end]: [f64; 2]) -> impl Iterator<Item = [f64; 2]> {
    let rises = times.iter().zip(1..).map(|(&time, count)| [time, f64::from(count)]);
    [[start, 0.0]].into_iter().chain(rises).chain([[end, times.len() as f64]])
}

/// Values at some of the frames, with `missing` at the ends of every stretch of the others.
pub fn over_frames(
    clock: &Clock,
    frames: &RangeInclusive<i64>,
    values: impl Iterator<Item = (i64, f64)>,
    missing: f64,
) -> Vec<[f64; 2]> {
    let (mut points, mut next) = (Vec::new(), *frames.start());
    for (frame, value) in values.map(|(frame, value)| (frame, Some(value))).chain([(frames.end() + 1, None)]) {
        if frame > next {
            points.extend([next, frame - 1].map(|frame| [clock.time_of(frame), missing]));
        }
        points.extend(value.map(|value| [clock.time_of(frame), value]));
        next = frame + 1;
    }
    points
}

/// The axis that a direction is nearest to, such as "+x".
pub fn bearing(counts: &Counts, direction: Direction) -> &'static str {
    let Point { x, y } = counts.line.along().perp() * if direction == Direction::LeftToRight { -1.0 } else { 1.0 };
    match (x.abs() >= y.abs(), x > 0.0, y > 0.0) {
        (true, true, _) => "+x",
        (true, false, _) => "−x",
        (false, _, true) => "+y",
        (false, _, false) => "−y",
    }
}

/// Each line with its name, and each direction on its own where there is counterflow.
fn streams<'a>(lines: &'a [(&str, &Counts)]) -> impl Iterator<Item = (Colour, String, &'a Counts, Option<Direction>)> {
    let streams = lines.iter().filter(|(_, counts)| !counts.crossings.is_empty()).flat_map(|&(id, counts)| {
        let both = [Direction::LeftToRight, Direction::RightToLeft]
            .map(|way| (format!("{id} towards {}", bearing(counts, way)), counts, Some(way)));
        if counts.main_direction().1 < COUNTERFLOW { vec![(format!("Line {id}"), counts, None)] } else { both.into() }
    });
    (0..MOST_SERIES)
        .zip(streams)
        .map(|(index, (name, counts, direction))| (Colour::series(index), name, counts, direction))
}

pub fn crossings(lines: &[(&str, &Counts)], span: [f64; 2]) -> Chart {
    let mut chart = Chart::new("People who have crossed (N–t)", TIME, "People", span);
    streams(lines).for_each(|(colour, name, counts, way)| {
        chart.add(&name, Mark::Steps, colour, cumulative(&counts.times(way), span))
    });
    chart
}

pub fn flows(lines: &[(&str, &Counts)], span: [f64; 2], interval: Option<f64>) -> Chart {
    let usual = lines.iter().map(|(_, counts)| counts.usual_interval()).fold(0.0, f64::max);
    let seconds = interval.unwrap_or(usual).max((span[1] - span[0]) / 1000.0);
    let mut chart = Chart::new(
        format!("Flow, in intervals of {} s", (seconds * 10.0).round() / 10.0),
        TIME,
        "People a second",
        span,
    );
    for (colour, name, counts, way) in streams(lines) {
        let mut points = Vec::new();
        for (from, [right, left]) in counts.by_interval(seconds).filter(|(from, _)| is_whole(*from, seconds, span)) {
            let people = way.map_or(right + left, |way| if way == Direction::LeftToRight { right } else { left });
            points.extend([from, from + seconds].map(|time| [time, people as f64 / seconds]));
        }
        chart.add(&name, Mark::Steps, colour, points);
    }
    chart
}

pub fn travel_times(journeys: &[(&str, Vec<Journey>)], span: [f64; 2]) -> Chart {
    let mut chart = Chart::new("Travel times", "Time at the first line (s)", "Travel time (s)", span);
    for (index, (id, journeys)) in
        journeys.iter().filter(|(_, journeys)| !journeys.is_empty()).take(MOST_SERIES).enumerate()
    {
        chart.add(
            id,
            Mark::Dots,
            Colour::series(index),
            journeys.iter().map(|journey| [journey.start, journey.end - journey.start]),
        );
    }
    chart
}

pub fn lanes(id: &str, counts: &Counts) -> Option<Chart> {
    let Lanes { times, offsets, values } =
        Lanes::at(counts).filter(|lanes| lanes.times.len() > 1 && lanes.offsets.len() > 1)?;
    let [against, with] = [Direction::RightToLeft, Direction::LeftToRight].map(|way| bearing(counts, way));
    let largest = values.iter().map(|value| value.abs()).fold(0.0, f64::max);
    let scale = Scale::signed(&format!("Lane measure: below 0 towards {against}, above 0 towards {with}"), largest);
    let by_offset = (0..offsets.len()).flat_map(|offset| values[offset..].iter().step_by(offsets.len()).copied());
    let mut chart =
        Chart::new(format!("Lanes at line “{id}”"), TIME, "Along the line (m)", [times[0], times[times.len() - 1]]);
    chart.y_range = Some([offsets[0], offsets[offsets.len() - 1]]);
    chart.heat = Some(Heat { values: by_offset.collect(), columns: times.len(), scale });
    Some(chart)
}

/// The densities and the speeds of an area.
pub fn area(id: &str, clock: &Clock, frames: &RangeInclusive<i64>, series: &[ZoneFrame]) -> [Chart; 2] {
    type Value = fn(&ZoneFrame) -> Option<f64>;
    let chart = |title: &str, label: &str, missing: f64, kinds: &[(&str, Colour, Value)]| {
        let span = [*frames.start(), *frames.end()].map(|frame| clock.time_of(frame));
        let mut chart = Chart::new(format!("{title} in area “{id}”"), TIME, label, span);
        for &(name, colour, value) in
            kinds.iter().filter(|(.., value)| series.iter().any(|frame| value(frame).is_some()))
        {
            let values = series.iter().map(|frame| (frame.frame, value(frame).unwrap_or(f64::NAN)));
            chart.add(name, Mark::Line, colour, over_frames(clock, frames, values, missing));
        }
        chart
    };
    let [voronoi, gaussian, classic] = [Colour::series(0), Colour::series(1), Colour::BACKGROUND];
    let densities: [(_, _, Value); 3] = [
        ("Classic", classic, |frame| Some(frame.density)),
        ("Gaussian", gaussian, |frame| Some(frame.gaussian_density)),
        ("Voronoi", voronoi, |frame| frame.voronoi_density),
    ];
    let speeds: [(_, _, Value); 2] =
        [("Mean of those inside", classic, |frame| frame.speed), ("Voronoi", voronoi, |frame| frame.voronoi_speed)];
    [chart("Density", DENSITY, 0.0, &densities), chart("Speed", "Speed (m/s)", f64::NAN, &speeds)]
}

/// The speed and the specific flow against the density, for some areas.
pub fn diagram(title: &str, areas: &[(&str, Diagram)]) -> [Chart; 2] {
    let densest =
        areas.iter().filter_map(|(_, diagram)| diagram.points.last()).map(|[density, _]| *density).fold(5.5, f64::max);
    let label = if areas.iter().all(|(_, diagram)| diagram.is_voronoi) { "Cell density (people/m²)" } else { DENSITY };
    [("Speed", "Speed (m/s)"), ("Flow", "Specific flow (people/m/s)")].map(|(name, y_label)| {
        let is_flow = name == "Flow";
        let point = |density: f64, speed: f64| [density, if is_flow { density * speed } else { speed }];
        let mut chart =
            Chart::new(format!("{name} against density{title}"), label, y_label, [0.0, densest.min(12.0).ceil()]);
        for (index, (id, Diagram { points, curve, .. })) in areas.iter().take(MOST_SERIES).enumerate() {
            let is_alone = areas.len() == 1;
            let dots = points.iter().map(|&[density, speed]| point(density, speed));
            chart.add(if is_alone { "Frames" } else { "" }, Mark::Dots, Colour::series(index), dots);
            let runs = curve.chunk_by(|a, b| b[0] - a[0] < 0.06);
            let line =
                runs.flat_map(|run| run.iter().map(|at| [at[0], at[1 + usize::from(is_flow)]]).chain([[f64::NAN; 2]]));
            let name = if is_alone { "Local regression".into() } else { format!("Area {id}") };
            chart.add(&name, Mark::Line, Colour::series(index + usize::from(is_alone)), line);
        }
        let reference = (1..=108).map(|step| f64::from(step) / 20.0).map(|density| point(density, weidmann(density)));
        chart.add("Weidmann", Mark::Dashed, Colour::REFERENCE, reference);
        chart
    })
}

pub fn histogram(label: &str, histogram: &Histogram) -> Option<Chart> {
    let end = 1.15 * histogram.quantile(99)?.max(0.2);
    let width = [20, 50, 100, 200, 500, 1000, 2000, 5000]
        .into_iter()
        .find(|&width| end * 1000.0 / width as f64 <= 60.0)
        .unwrap_or(10_000);
    let mut chart = Chart::new(label.split(" (").next().unwrap_or(label), label, "Share (%)", [0.0, end]);
    let classes = histogram.classes(width).into_iter().filter(|([from, _], _)| *from < end);
    let bars =
        classes.flat_map(|([from, to], count)| [[from, 100.0 * count as f64 / histogram.count() as f64], [to, 0.0]]);
    let mut points: Vec<_> = [[0.0, 0.0]].into_iter().chain(bars).collect();
    points.dedup_by(|later, earlier| (later[0] == earlier[0]).then(|| *earlier = *later).is_some());
    chart.add("", Mark::FilledSteps, Colour::series(0), points);
    Some(chart)
}
