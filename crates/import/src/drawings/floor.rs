//! A storey's walkable area, from its outlines, walls and obstacles.

use geo::algorithm::indexed::IntervalTreeMultiPolygon;
use geo::{Area, BooleanOps, ConvexHull, MapCoords, MultiPolygon, Polygon};
use passus_geometry::{Bounds, Point, Segment, shapes};

use super::account::listed;
use super::cells::Signs;
use super::drawing::{Form, Mark};
use super::outlines::Outlines;
use super::polygons::{self, middle, united};
use super::walls::{self, Enclosure, Plan};
use super::{Role, limits, paving};
use crate::notes::counted;
use crate::shapes::tidy;
use crate::{Notes, Refusal};

/// An obstacle that is given as a point gets this radius, in m.
const POST_RADIUS: f64 = 0.15;
/// Nobody can stand on a smaller piece of floor, in m².
const SMALLEST_PART: f64 = 0.05;

/// Between walls, a floor covers more than this share of its hull.
const LEAST_FILLING: f64 = 0.1;

pub(super) struct DrawnFloor {
    pub area: MultiPolygon,
    /// The openings in its outer wall.
    pub doorways: Vec<Segment>,
    /// Whether its edge is the face of drawn walls.
    pub is_walled: bool,
    /// Whether any walls are drawn.
    pub has_walls: bool,
    /// Its walls and obstacles.
    pub solid: MultiPolygon,
}

pub(super) fn build(marks: &[(Role, &Mark)], gap: f64, notes: &mut Notes) -> Result<DrawnFloor, Refusal> {
    let [walkable, rooms, walls, obstacles, gates] =
        [Role::Walkable, Role::Rooms, Role::Walls, Role::Obstacles, Role::Gates]
            .map(|role| Outlines::new(marks, role, gap, notes));
    let starts = |outlines: &Outlines| outlines.lines.iter().map(|line| line.shape[0]).collect::<Vec<_>>();
    let mut lines: Vec<&[Point]> = walls.lines.iter().chain(&obstacles.lines).map(|line| &line.shape[..]).collect();
    if !obstacles.lines.is_empty() {
        notes.approximate(format!("obstacles: {} taken as thin barriers", listed(&starts(&obstacles), "open line")));
    }
    if !gates.lines.is_empty() {
        notes.approximate(format!("gates: {} left out, so that the way is open", listed(&starts(&gates), "open line")));
    }
    let dots: Vec<Point> =
        [&walkable, &rooms, &walls, &gates].iter().flat_map(|own| &own.points).map(|dot| dot.shape).collect();
    if !dots.is_empty() {
        notes.ignore(format!("{} among the outlines and walls", listed(&dots, "point")));
    }
    let surfaces = [&walls, &obstacles, &gates].into_iter().flat_map(Outlines::surfaces);
    let mut bodies: Vec<Polygon> = surfaces.flat_map(|item| item.shape.clone()).collect();
    if !obstacles.points.is_empty() {
        let posts: Vec<Point> = obstacles.points.iter().map(|post| post.shape).collect();
        notes.approximate(format!(
            "obstacles: {} taken as posts {} m wide",
            listed(&posts, "point"),
            2.0 * POST_RADIUS
        ));
        bodies.extend(posts.into_iter().map(|post| shapes::circle(post, POST_RADIUS)));
    }

    let mut outline = Some(drawn_area(&walkable, notes)).filter(|area| !area.0.is_empty());
    let reach = outline.iter().flatten().map(polygons::bounds).reduce(Bounds::union).map(|bounds| bounds.grown(gap));
    let loose = Bounds::of(walkable.lines.iter().flat_map(|line| line.shape.iter().copied()));
    let size = |bounds: Bounds| bounds.size().element_product();
    let loops: Vec<Vec<Point>>;
    if loose.is_some_and(|loose| {
        reach.is_none_or(|reach| size(loose.union(reach)) > 1.1 * size(reach) && size(loose) > 1.0)
    }) {
        notes.repair("walkable: the lines form no single outline, so they are read as walls");
        loops = walkable.surfaces().iter().flat_map(|item| &item.shape).flat_map(polygons::rings).collect();
        lines.extend(walkable.lines.iter().map(|line| &line.shape[..]).chain(loops.iter().map(Vec::as_slice)));
        outline = None;
    } else if loose.is_some() {
        notes.repair(format!("walkable: left out {} with nothing inside", listed(&starts(&walkable), "loose line")));
    }

    let rooms: Vec<Polygon> = rooms.surfaces().iter().flat_map(|item| item.shape.clone()).collect();
    let has_walls = !walls.lines.is_empty() || !walls.areas.is_empty();
    let forms =
        |roles: &'static [Role]| marks.iter().filter(|(role, _)| roles.contains(role)).map(|(_, mark)| &mark.form);
    let line = |form: &Form| match form {
        Form::Path(points) if points.len() == 2 => Some(Segment::new(points[0], points[1])),
        _ => None,
    };
    let signs = Signs {
        places: forms(&[Role::Sources, Role::Waypoints, Role::Rooms])
            .filter_map(|form| Bounds::of(form.points()))
            .collect(),
        exits: forms(&[Role::Exits]).filter_map(line).collect(),
    };
    let mut floor = |outline: Option<MultiPolygon>| match outline {
        Some(outline) if lines.is_empty() => {
            let solid = united(&bodies);
            Enclosure { floor: outline.difference(&solid), doorways: Vec::new(), solid }
        }
        outline => {
            walls::enclose(Plan { lines: lines.clone(), bodies: bodies.clone(), outline, signs: &signs, gap }, notes)
        }
    };
    let is_outlined = outline.is_some();
    let mut enclosure = floor(outline);
    // Walls that enclose less than the rooms cover are only a part of the building's.
    let rooms_area = united(&rooms);
    let uses_rooms = !is_outlined
        && !rooms.is_empty()
        && (!has_walls || enclosure.floor.unsigned_area() < 0.8 * rooms_area.unsigned_area());
    if uses_rooms {
        enclosure = floor(Some(rooms_area));
    }
    if !has_walls && rooms.len() > 1 {
        notes.miss(format!(
            "the walls and doors between {}: where two adjoin, people pass freely",
            counted(rooms.len(), "room")
        ));
    } else if !uses_rooms && !rooms.is_empty() {
        notes.ignore(format!("the outlines of {}, as the floor is drawn otherwise", counted(rooms.len(), "room")));
    }
    let Enclosure { floor: area, doorways, solid } = enclosure;
    let (area, is_walled) = (finish(area, notes)?, !is_outlined && !uses_rooms);
    let span = area.convex_hull().unsigned_area();
    if is_walled && area.unsigned_area() < LEAST_FILLING * span {
        notes.miss(format!(
            "most of the floor: only {:.0} of the {span:.0} m² that it spans are enclosed, which may be the inside of the walls. \
             Check the unit, close openings of over 12.8 m, or draw the outline on a layer called walkable",
            area.unsigned_area()
        ));
    }
    Ok(DrawnFloor { area, doorways, is_walled, has_walls: has_walls || is_walled, solid })
}

/// Surfaces are united. A closed line within another is a hole in it, unless it is a tile.
fn drawn_area(walkable: &Outlines, notes: &mut Notes) -> MultiPolygon {
    let loops: Vec<Polygon> = walkable.loops.iter().flat_map(|item| item.shape.clone()).collect();
    let parents = polygons::parents(&loops);
    let mut holes = vec![Vec::new(); loops.len()];
    let mut is_hole = vec![false; loops.len()];
    for (index, parent) in parents.iter().enumerate() {
        is_hole[index] = std::iter::successors(*parent, |&outer| parents[outer]).count() % 2 == 1;
        if let Some(parent) = parent.filter(|_| is_hole[index]) {
            holes[parent].push(&loops[index]);
        }
    }
    let areas: Vec<Polygon> = walkable.areas.iter().flat_map(|item| item.shape.clone()).collect();
    let paved = paving::fields(&[&loops[..], &areas].concat());
    let inside = IntervalTreeMultiPolygon::new(&paved);
    let unpaved: Vec<&Polygon> =
        holes.iter().flatten().copied().filter(|hole| !polygons::holds(&inside, middle(hole))).collect();
    let places: Vec<Point> = unpaved.iter().copied().map(middle).collect();
    let blocks = paving::blocks(&unpaved);
    if !blocks.is_empty() {
        notes.guess(format!(
            "walkable: {} of adjoining outlines, taken as holes; draw slabs on a layer called ignore, or what is solid on one called obstacles",
            listed(&blocks, "field")
        ));
    }
    if !places.is_empty() {
        notes.approximate(format!("walkable: {} within another, taken as holes", listed(&places, "outline")));
    }
    let outer = loops.iter().zip(holes).zip(is_hole).filter(|(_, is_hole)| !is_hole);
    let cut = outer.flat_map(|((outer, holes), _)| outer.difference(&united(holes)));
    let drawn = united(&cut.chain(areas).collect::<Vec<_>>());
    if paved.0.is_empty() || paved.difference(&drawn).unsigned_area() < 1e-3 {
        return drawn;
    }
    paving::note(&paved, notes);
    drawn.union(&paved)
}

fn finish(mut area: MultiPolygon, notes: &mut Notes) -> Result<MultiPolygon, Refusal> {
    let scraps: Vec<Point> =
        area.0.extract_if(.., |part| part.unsigned_area() < SMALLEST_PART).map(|part| middle(&part)).collect();
    if area.0.is_empty() {
        return Err(Refusal::new(
            "its walls and outlines enclose no floor that is free of obstacles",
            "check the unit and the layers' roles with --list-layers, or draw the floor's outline on a layer called walkable",
        ));
    }
    limits::AREA.check(area.unsigned_area())?;
    if !scraps.is_empty() {
        notes.repair(format!("left out {} too small to stand on", listed(&scraps, "scrap")));
    }
    if area.0.len() > 1 {
        let places: Vec<Point> = area.iter().map(middle).collect();
        notes.approximate(format!("the floor is in {}, with no way between them", listed(&places, "separate part")));
    }
    Ok(writable(area))
}

/// Rounding can make edges that nearly touch cross, which a scenario forbids.
pub(super) fn writable(mut area: MultiPolygon) -> MultiPolygon {
    for attempt in 1..=4 {
        let rounded = area.map_coords(|at| geo::coord! { x: tidy(at.x), y: tidy(at.y) });
        let mut rings = rounded.iter().flat_map(|part| std::iter::once(part.exterior()).chain(part.interiors()));
        if rings.all(|ring| ring.0.len() < 5 || shapes::self_crossing(ring).is_none()) {
            break;
        }
        area = polygons::offset(&area, -1e-5 * f64::from(attempt));
    }
    area
}
