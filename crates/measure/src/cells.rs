//! The Voronoi cells of those on one floor at one time (Steffen and Seyfried 2010), cut by its walls.

use std::cell::OnceCell;
use std::f64::consts::{PI, TAU};

use passus_geometry::convex::{Convex, Pieces};
use passus_geometry::{Bounds, Mesh, Point, Region, Voronoi};
use passus_trajectory::Sample;

use crate::MeasuredFloor;

const CUTOFF_CORNERS: u32 = 24;

/// A disc that cells are cut to, as a polygon of the same area.
pub struct Cutoff {
    pub radius: f64,
    corners: Vec<Point>,
}

impl Cutoff {
    pub fn new(radius: f64) -> Self {
        let step = TAU / f64::from(CUTOFF_CORNERS);
        let outer = radius * (PI / (f64::from(CUTOFF_CORNERS) * libm::sin(step) / 2.0)).sqrt();
        let corner = |k: u32| outer * Point::new(libm::cos(f64::from(k) * step), libm::sin(f64::from(k) * step));
        Self { radius, corners: (0..CUTOFF_CORNERS).map(corner).collect() }
    }
}

/// A floor that is ready to cut cells. A periodic one has a further lap at each end.
pub struct Ground<'a> {
    pub floor: &'a MeasuredFloor,
    walkable: Region,
    bounds: Bounds,
    mesh: Option<Mesh>,
}

impl<'a> Ground<'a> {
    pub fn new(floor: &'a MeasuredFloor) -> Self {
        let walkable = match floor.site.period {
            Some(_) => Region::union(&floor.site.laps().map(|lap| floor.walkable.shifted(lap)).collect::<Vec<_>>()),
            None => floor.walkable.clone(),
        };
        let bounds = walkable.bounds().expect("a floor is not empty");
        Self { floor, bounds, mesh: floor.has_walls.then(|| Mesh::new(walkable.clone())), walkable }
    }

    pub fn wall_distance(&self, local: Point) -> Option<f64> {
        Some(self.mesh.as_ref().and_then(|_| self.walkable.outline().closest_point(local))?.distance(local))
    }
}

/// One person's cell, and room to work it out in.
#[derive(Default)]
pub struct Cell {
    /// Without regard to walls.
    pub open: Convex,
    scratch: Convex,
    pub pieces: Pieces,
}

/// Those within the walls of one floor in one frame.
pub struct Occupants<'a> {
    ground: &'a Ground<'a>,
    /// Each one's place among the frame's samples, and their local position.
    people: Vec<(usize, Point)>,
    all_cells: OnceCell<Cells<'a>>,
}

impl<'a> Occupants<'a> {
    pub fn new(ground: &'a Ground, samples: &[Sample]) -> Self {
        let site = ground.floor.site;
        let here = samples.iter().enumerate().filter(|(_, sample)| sample.row.floor == site.floor);
        let placed = here.map(|(place, sample)| (place, site.local(sample.row.position)));
        Self {
            ground,
            people: placed.filter(|&(_, local)| ground.floor.holds(local)).collect(),
            all_cells: OnceCell::new(),
        }
    }

    pub fn cells(&self) -> &Cells<'a> {
        self.all_cells.get_or_init(|| Cells::new(self.ground, self.people.clone(), None))
    }

    /// The cells that there would be with only those in a box. None if that saves too little, or leaves nobody.
    pub fn cells_within(&self, window: Bounds) -> Option<Cells<'a>> {
        let within = self.people.iter().filter(|(_, local)| window.meets(Bounds::around(*local, 0.0)));
        let people: Vec<_> = within.copied().collect();
        let is_worth_it =
            self.ground.floor.site.period.is_none() && (1..self.people.len() * 2 / 3).contains(&people.len());
        is_worth_it.then(|| {
            // Where nobody is left out, the box may as well be open.
            let all = Bounds::of(self.people.iter().map(|(_, local)| *local)).unwrap_or(window);
            let min = Point::select(all.min.cmpge(window.min), Point::NEG_INFINITY, window.min);
            let max = Point::select(all.max.cmple(window.max), Point::INFINITY, window.max);
            Cells::new(self.ground, people, Some(Bounds { min, max }))
        })
    }
}

pub struct Cells<'a> {
    ground: &'a Ground<'a>,
    /// Each one's place among the frame's samples, and their local position.
    pub people: Vec<(usize, Point)>,
    /// Those beyond this box are left out.
    window: Option<Bounds>,
    voronoi: Voronoi,
}

impl<'a> Cells<'a> {
    fn new(ground: &'a Ground, people: Vec<(usize, Point)>, window: Option<Bounds>) -> Self {
        let laps = ground.floor.site.laps();
        let points: Vec<_> = laps.flat_map(|lap| people.iter().map(move |(_, local)| local + lap)).collect();
        Self { ground, people, window, voronoi: Voronoi::new(&points) }
    }

    /// Whether nobody who was left out can be nearer than this person to any of a convex polygon.
    pub fn is_sure_of(&self, person: usize, corners: &[Point]) -> bool {
        self.window.is_none_or(|window| {
            let is_clear = |corner: &Point| {
                window.union(Bounds::around(*corner, corner.distance(self.people[person].1))) == window
            };
            corners.iter().all(is_clear)
        })
    }

    /// False only if a person's cell lies outside a box.
    pub fn may_reach(&self, person: usize, bounds: Bounds) -> bool {
        self.voronoi.may_reach(person, bounds)
    }

    /// Begins a person's cell, without regard to walls, and gives its box.
    pub fn open(&self, person: usize, cutoff: Option<&Cutoff>, cell: &mut Cell) -> Option<Bounds> {
        let centre = self.people[person].1;
        match cutoff {
            Some(Cutoff { corners, .. }) => cell.open.set(corners.iter().map(|corner| centre + corner)),
            None => cell.open.set(self.ground.bounds.corners()),
        }
        self.voronoi.cut(person, &mut cell.open);
        Bounds::of(cell.open.corners().iter().copied())
    }

    /// Cuts the cell that was begun by the walls, and gives the person's area. People on one point share it.
    pub fn close(&self, person: usize, cell: &mut Cell) -> Option<f64> {
        let Cell { open, scratch, pieces } = cell;
        match &self.ground.mesh {
            Some(mesh) => mesh.piece_of(open.corners(), self.people[person].1, scratch, pieces),
            None => {
                pieces.clear();
                pieces.push(open.corners());
            }
        }
        Some(pieces.area() / self.sharing(person)).filter(|&area| area > 0.0)
    }

    pub fn sharing(&self, person: usize) -> f64 {
        self.voronoi.sharing(person).into()
    }

    pub fn neighbour_distance(&self, person: usize) -> Option<f64> {
        // Alone on a loop, somebody is not their own neighbour.
        self.voronoi.nearest(person).filter(|_| self.people.len() > 1)
    }
}
