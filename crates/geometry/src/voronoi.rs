//! Voronoi cells and nearest neighbours, from a Delaunay triangulation.

use rustc_hash::FxHashMap;
use spade::{DelaunayTriangulation, HasPosition, Point2, Triangulation};

use crate::convex::Convex;
use crate::mesh::{from_spade, to_spade};
use crate::{Bounds, Point};

struct VoronoiSite {
    position: Point2<f64>,
    /// The first of the points that lie here.
    point: usize,
    points: u32,
}

impl HasPosition for VoronoiSite {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        self.position
    }
}

pub struct Voronoi {
    triangulation: DelaunayTriangulation<VoronoiSite>,
    vertex_of: Vec<spade::handles::FixedVertexHandle>,
}

impl Voronoi {
    /// The points must be finite. Several may coincide, and all may lie on one line.
    pub fn new(points: &[Point]) -> Self {
        let mut sites = Vec::<VoronoiSite>::with_capacity(points.len());
        let mut site_at = FxHashMap::with_capacity_and_hasher(points.len(), Default::default());
        let mut first_of = Vec::with_capacity(points.len());
        for (point, &position) in points.iter().enumerate() {
            let position = to_spade(position + 0.0);
            let site = *site_at.entry([position.x.to_bits(), position.y.to_bits()]).or_insert_with(|| {
                sites.push(VoronoiSite { position, point, points: 0 });
                sites.len() - 1
            });
            sites[site].points += 1;
            first_of.push(sites[site].point);
        }
        let triangulation = DelaunayTriangulation::<VoronoiSite>::bulk_load(sites).expect("the points are finite");
        let mut vertex_of = vec![None; points.len()];
        triangulation.vertices().for_each(|vertex| vertex_of[vertex.data().point] = Some(vertex.fix()));
        let vertex_of = first_of.into_iter().map(|first| vertex_of[first].expect("sites are distinct")).collect();
        Self { triangulation, vertex_of }
    }

    /// How many points lie where this one does, and so share its cell.
    pub fn sharing(&self, point: usize) -> u32 {
        self.triangulation.vertex(self.vertex_of[point]).data().points
    }

    fn neighbours(&self, point: usize) -> impl Iterator<Item = (Point, Point)> {
        let edges = self.triangulation.vertex(self.vertex_of[point]).out_edges();
        edges.map(|edge| edge.positions().map(from_spade).into())
    }

    /// Cuts `cell` down to what is nearer to this point than to any other.
    pub fn cut(&self, point: usize, cell: &mut Convex) {
        self.neighbours(point).for_each(|(own, other)| cell.cut(own.midpoint(other), other - own));
    }

    /// False if some neighbour is nearer to all of a box than this point is.
    pub fn may_reach(&self, point: usize, bounds: Bounds) -> bool {
        self.neighbours(point).all(|(own, other)| {
            let nearest_corner = Point::select(other.cmpgt(own), bounds.min, bounds.max);
            (nearest_corner - own.midpoint(other)).dot(other - own) <= 0.0
        })
    }

    /// The distance to the nearest other point.
    pub fn nearest(&self, point: usize) -> Option<f64> {
        if self.sharing(point) > 1 {
            return Some(0.0);
        }
        self.neighbours(point).map(|(own, other)| own.distance_squared(other)).reduce(f64::min).map(f64::sqrt)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::convex::area;

    fn areas(points: &[[f64; 2]]) -> Vec<f64> {
        let voronoi = Voronoi::new(&points.iter().copied().map(Point::from_array).collect::<Vec<_>>());
        let share = |point: usize| {
            let mut cell = Convex::default();
            cell.set([[0.0, 0.0], [8.0, 0.0], [8.0, 2.0], [0.0, 2.0]].map(Point::from_array));
            voronoi.cut(point, &mut cell);
            area(cell.corners()) / f64::from(voronoi.sharing(point))
        };
        (0..points.len()).map(share).collect()
    }

    #[test]
    fn cells_fill_the_floor_however_the_points_lie() {
        assert_eq!(areas(&[[1.0, 1.0]]), [16.0]);
        assert_eq!(areas(&[[7.0, 1.0], [1.0, 1.0], [3.0, 1.0]]), [6.0, 4.0, 6.0]);
        assert_eq!(areas(&[[1.0, 1.0], [3.0, 1.0], [1.0, 1.0]]), [2.0, 12.0, 2.0]);
        assert_eq!(areas(&[[2.0, 0.5], [6.0, 0.5], [2.0, 1.5], [6.0, 1.5]]), [4.0; 4]);
    }
}
