//! The cells of the automata, and which of them are joined.

use passus_engine::Goal;
use passus_geometry::{Barriers, Point, Region, Segment, openings};
use passus_modelling::ModelDomain;
use passus_scenario::{FloorPlan, Layout, Problems, spell};

pub const SIDE: f64 = 0.4;
/// A cell is open if its middle is this far from walls, which is where fields still have values.
pub const CLEARANCE: f64 = 0.15;
/// Somebody who comes in looks this many cells around for a free one.
const LOOKING: i32 = 3;

pub type Cell = [i32; 2];

#[derive(Clone, Copy)]
pub struct Cells {
    corner: Point,
    size: Point,
    /// On a periodic floor, where a whole number of them must fit.
    columns: Option<i32>,
}

impl Cells {
    pub fn new(floor: &FloorPlan) -> Self {
        let columns = floor.period.map(|period| (period / SIDE).round());
        let width = floor.period.zip(columns).map_or(SIDE, |(period, columns)| period / columns);
        let corner = floor.grounds[0].bounds().map_or(Point::ZERO, |bounds| bounds.min);
        Self { corner, size: Point::new(width, SIDE), columns: columns.map(|columns| columns as i32) }
    }

    /// The cell that holds a point. On a periodic floor its column is not wrapped.
    pub fn at(&self, point: Point) -> Cell {
        ((point - self.corner) / self.size).floor().to_array().map(|index| index as i32)
    }

    pub fn wrapped(&self, [column, row]: Cell) -> Cell {
        [self.columns.map_or(column, |columns| column.rem_euclid(columns)), row]
    }

    pub fn middle(&self, [column, row]: Cell) -> Point {
        self.corner + (Point::new(column.into(), row.into()) + 0.5) * self.size
    }

    /// Whether one can go straight from a point on the floor to a cell, and stand there.
    pub fn leads_to(&self, barriers: &Barriers, from: Point, cell: Cell) -> bool {
        let middle = self.middle(cell);
        barriers.walls.distance_up_to(middle, CLEARANCE) >= CLEARANCE - 1e-9
            && !barriers.block(Segment::new(from, middle))
    }

    /// The nearest cell in sight that `is_free` and has a way to the goal. `place` is `position` in the first lap.
    pub fn nearest(&self, goal: &Goal, position: Point, place: Point, is_free: impl Fn(Cell) -> bool) -> Option<Cell> {
        let is_usable = |&cell: &Cell| {
            let in_lap = self.at(self.middle(cell) + place - position);
            self.leads_to(&goal.barriers, place, in_lap) && goal.field.at(self.middle(in_lap)).is_finite()
        };
        let own @ [column, row] = self.at(position);
        if is_free(own) && is_usable(&own) {
            return Some(own);
        }
        let around = (-LOOKING..=LOOKING).flat_map(|x| (-LOOKING..=LOOKING).map(move |y| [column + x, row + y]));
        let mut around: Vec<_> = around.filter(|&cell| is_free(cell)).collect();
        around.sort_by(|&a, &b| self.middle(a).distance(position).total_cmp(&self.middle(b).distance(position)));
        around.into_iter().find(is_usable)
    }

    /// Whether steps from cell to cell lead through an opening, from half a metre before it to as far beyond.
    fn pass(&self, ground: &Region, barriers: &Barriers, opening: Segment, moves: &[Cell]) -> bool {
        let (middle, normal) = (opening.at(0.5), opening.along().normalize().perp());
        let side = |cell: Cell| (self.middle(cell) - middle).dot(normal);
        let is_near = |cell: &Cell| opening.distance_squared(self.middle(*cell)) < 1.0;
        let ([column, row], reach) = (self.at(middle), (opening.length() / 2.0 / SIDE) as i32 + 3);
        let around = (-reach..=reach).flat_map(|x| (-reach..=reach).map(move |y| [column + x, row + y]));
        let is_open =
            |&cell: &Cell| ground.contains(self.middle(cell)) && self.leads_to(barriers, self.middle(cell), cell);
        let mut reached: Vec<_> = around.filter(is_near).filter(|&cell| side(cell) < -0.2).filter(is_open).collect();
        let mut next = 0;
        while let Some(&[x, y]) = reached.get(next) {
            let onward = moves.iter().map(|[dx, dy]| [x + dx, y + dy]).filter(is_near);
            let onward: Vec<_> = onward
                .filter(|cell| !reached.contains(cell) && self.leads_to(barriers, self.middle([x, y]), *cell))
                .collect();
            reached.extend(onward);
            next += 1;
        }
        reached.into_iter().any(|cell| side(cell) > 0.2)
    }
}

pub fn warn_of_closed_openings(layout: &Layout, domain: &ModelDomain, moves: &[Cell], problems: &mut Problems) {
    const NAMED: usize = 5;
    let radius = layout.sources.iter().map(|source| source.people.radii().1).fold(1.0, f64::min);
    for (index, floor) in
        layout.floors.iter().enumerate().filter(|(index, floor)| domain.meets(*index) && floor.period.is_none())
    {
        let entrances = layout.facilities.edges_on(index, floor.origin);
        let (ground, cells) = (&floor.grounds[0], Cells::new(floor));
        let barriers = Barriers::with_entrances(ground, radius, &entrances);
        let mut closed = openings(ground, &barriers);
        closed
            .retain(|&opening| domain.holds(index, opening.at(0.5)) && !cells.pass(ground, &barriers, opening, moves));
        let named: Vec<_> = closed
            .iter()
            .take(NAMED)
            .map(|gap| format!("of {:.2} m at {}", gap.length(), spell(gap.at(0.5) + floor.origin)))
            .collect();
        if !closed.is_empty() {
            let more =
                if closed.len() > NAMED { format!(", and {} more", closed.len() - NAMED) } else { String::new() };
            let cause = format!(
                "on floor {:?}, the automaton's cells of {SIDE} m close the opening {}{more}",
                floor.id,
                named.join(", the one ")
            );
            problems.warning(
                &domain.path,
                cause,
                "people who head there get stuck: widen it to 0.7 m along the grid, or use another model",
            );
        }
    }
}
