//! The points and shapes of a JuPedSim scenario's elements.

use passus_geometry::Point;

use crate::Notes;
use crate::node::Node;
use crate::outline::Outline;

fn point(node: &Node) -> Point {
    match node.numbers()[..] {
        [x, y, ..] => Point::new(x, y),
        _ => {
            node.fail("should be [x, y]");
            Point::ZERO
        }
    }
}

/// The polygon of an element, or the circle of a waypoint.
pub(super) fn outline(node: &Node, id: &str, notes: &mut Notes) -> Option<Outline> {
    node.skip_keys("type name color label id");
    if node.get("center").exists() && node.get("coordinates").is_empty() {
        let (centre, radius) = (point(&node.get("center")), node.get("radius").number_or(0.5).max(0.005));
        return Outline::extent(node, &[centre - radius, centre + radius]).map(|_| Outline::circle(centre, radius));
    }
    let corners = node.get("coordinates");
    Outline::polygon(&corners, corners.items().iter().map(point).collect(), &format!("{id:?}"), notes)
}
