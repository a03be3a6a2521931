//! Places for people who all appear at once.
//!
//! Random places alone jam at about 4 people per m². So whoever finds no free place is put down
//! anyway, and everybody of that moment, from whichever source, is then eased apart.

use passus_geometry::Point;
use passus_scenario::{Entry, Layout, Problems, Random, spell};

use crate::occupancy::{Disc, Occupancy};
use crate::world::{Goal, StartArea, draw_person};
use crate::wrap;

const TRIES: usize = 30;
/// Overlapping bodies are pushed this far beyond touching, so that easing comes to an end.
const SLACK: f64 = 0.002;
/// Pairs this close to touching are watched during a round.
const SKIN: f64 = 0.2;
const SWEEPS_PER_ROUND: usize = 20;
/// Easing gives up when this many rounds have not cut the overlap by a tenth.
const PATIENCE: usize = 60;

/// Gives the places of each source's people. Sources that do not fit are noted in `problems`.
pub(crate) fn place_all(
    layout: &Layout,
    start: &[Option<StartArea>],
    goals: &[Goal],
    problems: &mut Problems,
) -> Vec<Vec<Point>> {
    let sources = &layout.sources;
    let mut places: Vec<_> = (sources.iter())
        .map(|source| if let Entry::Positions(positions) = &source.entry { positions.clone() } else { Vec::new() })
        .collect();
    let mut at_once: Vec<_> = (start.iter().enumerate())
        .filter_map(|(index, start)| Some((index, start.as_ref()?)))
        .filter(|&(index, start)| sources[index].schedule.is_at_once() && could_fit(layout, index, start, problems))
        .collect();
    // Given positions come first, as they cannot give way.
    let moment = |index: usize| (sources[index].floor, sources[index].schedule.due(0).abs().to_bits());
    at_once.sort_by_key(|&(index, start)| (moment(index), start.area().is_some()));
    for group in at_once.chunk_by(|a, b| moment(a.0) == moment(b.0)) {
        let widest = group.iter().map(|(_, start)| start.barriers.radius).fold(0.0, f64::max);
        let period = layout.floors[sources[group[0].0].floor].period;
        let mut packing = Packing { layout, goals, period, reach: 2.0 * widest + SKIN, people: Vec::new() };
        if !packing.scatter(group, problems) {
            packing.ease(problems);
        }
        for person in packing.people.iter().filter(|person| person.start.area().is_some()) {
            places[person.source].push(wrap(person.centre, period));
        }
    }
    places
}

fn report_overfull(layout: &Layout, source: usize, area: f64, shared: bool, problems: &mut Problems) {
    let source = &layout.sources[source];
    let (count, density) = (source.count, f64::from(source.count) / area);
    let others = if shared { ", among the people of other sources" } else { "" };
    let cause = format!(
        "{count} people do not fit on the {area:.1} m² of source {:?} ({density:.1} per m²{others})",
        source.id
    );
    let key = if source.path.starts_with("demand") { "end" } else { "rate" };
    problems.error(
        format!("{}.count", source.path),
        cause,
        format!("lower the count, enlarge the area, or let them in over time with {key:?}"),
    );
}

/// Refuses at once what no packing of discs can hold, by the inequality of Oler (1961).
fn could_fit(layout: &Layout, index: usize, start: &StartArea, problems: &mut Problems) -> bool {
    let (source, Some(area)) = (&layout.sources[index], start.area()) else { return true };
    let diameter = 2.0 * source.people.radii().0;
    let outline: f64 = area.edges().map(|edge| edge.length() / diameter / 2.0).sum();
    let most = area.area() / (diameter * diameter * 0.75_f64.sqrt()) + outline + area.part_count() as f64;
    let fits = f64::from(source.count) <= most;
    if !fits {
        report_overfull(layout, index, area.area(), false, problems);
    }
    fits
}

struct Placed<'a> {
    source: usize,
    start: &'a StartArea,
    random: Random,
    radius: f64,
    centre: Point,
    /// The last place that was checked, and how far from it no check is needed.
    anchor: Point,
    leeway: f64,
}

struct Packing<'a> {
    layout: &'a Layout,
    goals: &'a [Goal],
    period: Option<f64>,
    reach: f64,
    people: Vec<Placed<'a>>,
}

/// Two people, and what to add to the second's centre to bring it across the seam.
struct Pair(usize, usize, Point);

impl<'a> Packing<'a> {
    /// Gives everybody a place. True if all of those are free.
    fn scatter(&mut self, group: &[(usize, &'a StartArea)], problems: &mut Problems) -> bool {
        let mut occupancy = Occupancy::new(self.reach, self.period);
        let mut all_free = true;
        for &(index, start) in group {
            let source = &self.layout.sources[index];
            for number in 0..source.count {
                let person = draw_person(source, number, self.layout.seed);
                let (radius, mut random) = (person.radius, Random::new(self.layout.seed, person.id, "place"));
                let centre = match &source.entry {
                    Entry::Positions(positions) => wrap(positions[number as usize], self.period),
                    _ => (self.people.last())
                        .filter(|_| source.ties.firsts(number)[1] != number)
                        .and_then(|companion| {
                            let is_free = |place: &Point| occupancy.overlapping(*place, radius).is_none();
                            start.beside(self.goals, companion.centre, radius, &mut random).find(is_free)
                        })
                        .unwrap_or_else(|| roomiest_place(start, self.goals, &occupancy, radius, &mut random)),
                };
                if let Some(other) = occupancy.overlapping(centre, radius) {
                    if start.area().is_some() {
                        all_free = false;
                    } else {
                        let origin = self.layout.floors[source.floor].origin;
                        let cause = format!(
                            "the people at {} and {} overlap",
                            spell(other.centre + origin),
                            spell(centre + origin)
                        );
                        let remedy = format!("keep them {} m apart", radius + other.radius);
                        problems.error(format!("{}.positions.{number}", source.path), cause, remedy);
                    }
                }
                occupancy.insert(Disc { index: self.people.len(), centre, radius });
                self.people.push(Placed { source: index, start, random, radius, centre, anchor: centre, leeway: 0.0 });
            }
        }
        all_free
    }

    fn ease(&mut self, problems: &mut Problems) {
        let (mut least_overlap, mut idle_rounds) = (f64::INFINITY, 0);
        loop {
            let (occupancy, pairs) = self.close_pairs();
            let (mut overlap, mut worst) = (0.0, None);
            for pair in &pairs {
                let depth = self.depth(pair);
                overlap += depth.max(0.0);
                if depth > worst.map_or(0.0, |(_, deepest)| deepest) {
                    worst = Some((pair.0, depth));
                }
            }
            let Some((worst, _)) = worst else { return };
            (least_overlap, idle_rounds) =
                if overlap < 0.9 * least_overlap { (overlap, 0) } else { (least_overlap, idle_rounds + 1) };
            let person = &mut self.people[worst];
            if idle_rounds > PATIENCE {
                let (source, area) =
                    (person.source, person.start.area().expect("people with positions are never moved"));
                let meets = |other: &StartArea| other.area().is_none_or(|other| !other.within(area).is_empty());
                let mut sources = self.people.chunk_by(|a, b| a.source == b.source).map(|people| &people[0]);
                let shared = sources.any(|other| other.source != source && meets(other.start));
                return report_overfull(self.layout, source, area.area(), shared, problems);
            }
            if idle_rounds > 0 && idle_rounds % 4 == 0 {
                // Pushing cannot empty one overfull room or seat row into another.
                person.centre = roomiest_place(person.start, self.goals, &occupancy, person.radius, &mut person.random);
                (person.anchor, person.leeway) = (person.centre, 0.0);
            }
            for _ in 0..SWEEPS_PER_ROUND {
                pairs.iter().for_each(|pair| self.push_apart(pair));
            }
        }
    }

    /// The pairs that touch or nearly do. The first of each can be moved.
    fn close_pairs(&self) -> (Occupancy, Vec<Pair>) {
        let mut occupancy = Occupancy::new(self.reach, self.period);
        let mut pairs = Vec::new();
        for (index, person) in self.people.iter().enumerate() {
            let (centre, radius) = (person.centre, person.radius);
            let close = |other: &&Disc| {
                person.start.area().is_some() && other.centre.distance(centre) < radius + other.radius + SKIN
            };
            let pair = |other: &Disc| Pair(index, other.index, other.centre - self.people[other.index].centre);
            pairs.extend(occupancy.around(centre).filter(close).map(pair));
            occupancy.insert(Disc { index, centre, radius });
        }
        (occupancy, pairs)
    }

    fn depth(&self, &Pair(a, b, shift): &Pair) -> f64 {
        let (a, b) = (&self.people[a], &self.people[b]);
        a.radius + b.radius - a.centre.distance(b.centre + shift)
    }

    fn push_apart(&mut self, pair: &Pair) {
        let depth = self.depth(pair) + SLACK;
        if depth > SLACK / 2.0 {
            let &Pair(a, b, shift) = pair;
            let apart = (self.people[a].centre - self.people[b].centre - shift).normalize_or(Point::X);
            // More than half each, as over-relaxation spreads a crowd much sooner.
            self.people[a].slide(apart * 0.8 * depth, self.goals);
            self.people[b].slide(apart * -0.8 * depth, self.goals);
        }
    }
}

impl Placed<'_> {
    fn slide(&mut self, by: Point, goals: &[Goal]) {
        let wish = self.centre + by.clamp_length_max(self.radius / 2.0);
        if wish.distance(self.anchor) < self.leeway {
            self.centre = wish;
        } else if let (Some(area), Some(place)) = (self.start.area(), self.start.nearest(goals, self.centre, wish)) {
            let barriers = &self.start.barriers;
            let to_walls = barriers.walls.distance_up_to(place, 2.0) - barriers.radius;
            (self.centre, self.anchor) = (place, place);
            self.leeway = to_walls.min(area.outline().distance_up_to(place, 2.0));
        }
    }
}

/// The first free place of some random ones, or else the least crowded.
fn roomiest_place(start: &StartArea, goals: &[Goal], occupancy: &Occupancy, radius: f64, random: &mut Random) -> Point {
    let mut best = (f64::NEG_INFINITY, Point::ZERO);
    for _ in 0..TRIES {
        let place = start.draw(goals, random).expect("the source has an area");
        let room = occupancy
            .around(place)
            .map(|other| other.centre.distance(place) - other.radius - radius)
            .fold(1.0, f64::min);
        if room >= 0.0 {
            return place;
        }
        if room > best.0 {
            best = (room, place);
        }
    }
    best.1
}
