//! The network's edges: squares of the floor, split wherever a wall or an opening runs through them.

use passus_geometry::{Barriers, Point, Segment, Walls, openings};
use passus_scenario::Layout;
use rustc_hash::FxHashMap;

const SIDE: f64 = 2.0;
/// A square is surveyed at this many points along each side.
const SAMPLES: usize = 8;
const SPACING: f64 = SIDE / SAMPLES as f64;

/// One floor's areas. A square is surveyed when somebody first comes there.
pub struct Areas {
    floor: usize,
    side: Point,
    corner: Point,
    pub openings: Vec<Segment>,
    dividers: Walls,
    /// For each square, the area of each of its samples. Where all are the same, only one.
    squares: FxHashMap<[i32; 2], Vec<Option<u32>>>,
    /// The size of each area, in m².
    pub sizes: Vec<f64>,
}

impl Areas {
    pub fn new(layout: &Layout, floor: usize) -> Self {
        let (plan, radius) =
            (&layout.floors[floor], layout.sources.iter().map(|source| source.people.radii().1).fold(1.0, f64::min));
        let entrances = layout.facilities.edges_on(floor, plan.origin);
        let (ground, is_loop) = (&plan.grounds[0], plan.period.is_some());
        let mut openings = openings(ground, &Barriers::with_entrances(ground, radius, &entrances));
        openings
            .retain(|line| !is_loop || plan.period.is_some_and(|period| (0.5..period - 0.5).contains(&line.at(0.5).x)));
        Self {
            floor,
            side: Point::new(plan.period.map_or(SIDE, |period| period / (period / SIDE).round()), SIDE),
            corner: ground.bounds().map_or(Point::ZERO, |bounds| bounds.min),
            dividers: Walls::new(ground.edges().chain(openings.iter().copied())),
            openings,
            squares: FxHashMap::default(),
            sizes: Vec::new(),
        }
    }

    fn sample(&self, [column, row]: [i32; 2], index: usize) -> Point {
        let within = (Point::new((index % SAMPLES) as f64, (index / SAMPLES) as f64) + 0.5) / SAMPLES as f64;
        self.corner + (Point::new(column.into(), row.into()) + within) * self.side
    }

    fn survey(&mut self, layout: &Layout, square: [i32; 2]) -> Vec<Option<u32>> {
        let (ground, mut labels) = (&layout.floors[self.floor].grounds[0], vec![None; SAMPLES * SAMPLES]);
        for seed in 0..labels.len() {
            if labels[seed].is_some() || !ground.contains(self.sample(square, seed)) {
                continue;
            }
            let (area, mut front, mut count) = (Some(self.sizes.len() as u32), vec![seed], 0.0);
            labels[seed] = area;
            while let Some(index) = front.pop() {
                count += 1.0;
                let (column, row) = (index % SAMPLES, index / SAMPLES);
                let around = [
                    (column > 0, -1),
                    (column + 1 < SAMPLES, 1),
                    (row > 0, -(SAMPLES as isize)),
                    (row + 1 < SAMPLES, SAMPLES as isize),
                ];
                for next in
                    around.into_iter().filter(|(is_there, _)| *is_there).map(|(_, by)| index.wrapping_add_signed(by))
                {
                    if labels[next].is_none()
                        && !self.dividers.block(Segment::new(self.sample(square, index), self.sample(square, next)))
                    {
                        labels[next] = area;
                        front.push(next);
                    }
                }
            }
            self.sizes.push(count * SPACING * SPACING * self.side.x / SIDE);
        }
        labels.truncate(if labels.iter().all(|label| *label == labels[0]) { 1 } else { labels.len() });
        labels
    }

    /// The area of a place in the first lap: that of the nearest sample in sight. A sliver between samples has none.
    pub fn at(&mut self, layout: &Layout, place: Point) -> Option<u32> {
        let position = (place - self.corner) / self.side;
        let square = position.floor().to_array().map(|index| index as i32);
        if !self.squares.contains_key(&square) {
            let labels = self.survey(layout, square);
            self.squares.insert(square, labels);
        }
        let labels = &self.squares[&square];
        if let [only] = labels[..] {
            return only;
        }
        let [column, row] = ((position - position.floor()) * SAMPLES as f64).to_array().map(|index| index as usize);
        let near = |own: usize| [own, own.saturating_sub(1), own + 1].map(|index| index.min(SAMPLES - 1));
        let mut samples = near(row).into_iter().flat_map(|row| near(column).map(|column| row * SAMPLES + column));
        samples.find_map(|index| {
            labels[index].filter(|_| !self.dividers.block(Segment::new(place, self.sample(square, index))))
        })
    }
}
