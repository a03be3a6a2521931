//! A floor as bodies of one size find it, and what they may aim for there.

use std::sync::{Arc, LazyLock, OnceLock};

use passus_geometry::{Barriers, Field, Lattice, Point, Region, Rooms, Segment, shapes};
use passus_scenario::{Entrance, FloorPlan, Heading, Layout};

/// How far the strip that joins two laps of a periodic floor reaches into each, in metres.
const SEAM_OVERLAP: f64 = 1e-4;

pub type Lazy<T> = LazyLock<T, Box<dyn FnOnce() -> T + Send>>;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Aim {
    Targets(Vec<usize>),
    Heading(Heading),
    Entrance(usize),
    /// Waiting near another aim.
    Near(Box<Aim>),
    /// Away from another aim, to make room there.
    Away(Box<Aim>),
    /// Out of the obstacles that have appeared by this epoch.
    Clear(usize),
    /// Nowhere: the field is level.
    Stay,
    /// Another aim, without crossing an intermediate target.
    Within(Box<Aim>),
    /// Over an intermediate target, to its left or not, from this room.
    Across(usize, bool, u32),
}

impl Aim {
    pub fn targets(&self) -> &[usize] {
        match self {
            Self::Targets(indices) => indices,
            Self::Within(aim) => aim.targets(),
            _ => &[],
        }
    }
}

/// A line, turned so that it is crossed from its right to its left.
pub(crate) fn crossed(line: Segment, is_leftward: bool) -> Segment {
    if is_leftward { line } else { Segment::new(line.to, line.from) }
}

/// A floor between two obstacles that appear, as one range of body sizes finds it.
pub(crate) struct Ground {
    pub floor: usize,
    pub radii: (f64, f64),
    pub region: Region,
    pub barriers: Arc<Barriers>,
    pub lattice: Lazy<Arc<Lattice>>,
    gateways: Vec<Segment>,
    rooms: OnceLock<Rooms>,
}

impl Ground {
    pub fn new(layout: &Layout, floor: usize, epoch: usize, radii: (f64, f64)) -> Self {
        let plan = &layout.floors[floor];
        let region = unrolled(&plan.grounds[epoch], plan);
        let entrances = layout.facilities.edges_on(floor, plan.origin);
        let barriers = Arc::new(Barriers::with_entrances(&region, radii.1, &entrances));
        let (walkable, walls) = (region.clone(), barriers.clone());
        let lattice = move || Arc::new(Lattice::new(&walkable, &walls, Lattice::cell_size_for(radii.0)));
        let gateways = layout.gateways.iter().filter(|own| own.floor == floor).map(|own| own.line).collect();
        Self { floor, radii, region, barriers, lattice: Lazy::new(Box::new(lattice)), gateways, rooms: OnceLock::new() }
    }

    /// Gives None on a floor without intermediate targets.
    pub fn rooms(&self) -> Option<&Rooms> {
        let cut = || Rooms::new(Arc::clone(&self.lattice), &self.gateways);
        (!self.gateways.is_empty()).then(|| self.rooms.get_or_init(cut))
    }

    /// Whether a body stands on this ground, and clear of its walls.
    pub fn holds(&self, place: Point, radius: f64) -> bool {
        self.region.contains(place) && self.barriers.walls.distance_up_to(place, radius) >= radius - 1e-6
    }

    /// The way to an area that no route has a field for.
    pub fn field_to(&self, area: &Region) -> Field {
        Field::solve(Arc::clone(&self.lattice), &self.barriers, &[area], self.barriers.radius)
    }

    /// The areas in which the way to an aim ends.
    pub fn ends(&self, layout: &Layout, aim: &Aim) -> Vec<Region> {
        let floor = &layout.floors[self.floor];
        match aim {
            Aim::Targets(indices) => {
                indices.iter().map(|&index| unrolled(&layout.targets[index].area, floor)).collect()
            }
            Aim::Heading(heading) => vec![far_end(&self.region, *heading)],
            Aim::Entrance(index) => vec![threshold(&layout.facilities.entrances[*index], self.radii.1, floor.origin)],
            Aim::Near(aim) | Aim::Away(aim) | Aim::Within(aim) => self.ends(layout, aim),
            Aim::Clear(epoch) => {
                let covered = self.region.without(&unrolled(&floor.grounds[*epoch], floor));
                vec![self.region.without(&covered.grown(self.radii.1 + 0.3))]
            }
            Aim::Stay | Aim::Across(..) => Vec::new(),
        }
    }
}

/// The strip in front of an entrance from which a body can step straight in, and where it does not yet reach into it.
fn threshold(entrance: &Entrance, radius: f64, origin: Point) -> Region {
    let (side, depth) = ((entrance.width / 2.0 - radius).max(0.06), radius + 0.1);
    let corners = [(radius, -side), (radius, side), (depth, side), (depth, -side)];
    Region::from_polygons([shapes::ring(corners.map(|(out, left)| entrance.at(out, left) - origin))])
}

/// A periodic floor is solved with a copy on either side, so that ways lead across the seam.
fn unrolled(region: &Region, floor: &FloorPlan) -> Region {
    let Some(period) = floor.period else { return region.clone() };
    let along = |region: &Region, x: f64| region.shifted(Point::new(x, 0.0));
    // Rounding can leave a hairline wall between two laps, so a strip is laid over each seam.
    let seam = along(region, -SEAM_OVERLAP).within(&along(region, SEAM_OVERLAP - period));
    Region::union(&[along(region, -period), region.clone(), along(region, period), along(&seam, period), seam])
}

/// The last metre of an unrolled floor.
fn far_end(walkable: &Region, heading: Heading) -> Region {
    let mut strip = walkable.bounds().expect("the floor has an area");
    match heading {
        Heading::Right => strip.min.x = strip.max.x - 1.0,
        Heading::Left => strip.max.x = strip.min.x + 1.0,
    }
    Region::from_polygons([shapes::rect(strip.min, strip.max)]).within(walkable)
}
