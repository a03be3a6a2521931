//! The plane that an entity is drawn in.

use glam::{DAffine2, DVec3};

use super::records::Group;

pub(super) fn extrusion(group: Group) -> DVec3 {
    DVec3::new(group.or(210, 0.0), group.or(220, 0.0), group.or(230, 1.0)).try_normalize().unwrap_or(DVec3::Z)
}

/// The transform from an entity's plane to the view from above, by the format's arbitrary axis algorithm.
pub(super) fn plane(group: Group) -> DAffine2 {
    let normal = extrusion(group);
    let pole = if normal.truncate().abs().max_element() < 1.0 / 64.0 { DVec3::Y } else { DVec3::Z };
    let x = pole.cross(normal).normalize();
    let elevation = group.or(38, group.or(30, 0.0));
    DAffine2::from_cols(x.truncate(), normal.cross(x).truncate(), normal.truncate() * elevation)
}
