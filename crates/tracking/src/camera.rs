//! Between pixels and the world (Seer 2015, eq. 2.2).

use glam::{DMat3, DQuat, DVec3, Vec3Swizzles};
use passus_geometry::Point;

use crate::Fault;
use crate::rig::Intrinsics;

/// In m.
pub(crate) const HEAD_RADIUS: f64 = 0.1;
/// No depth sensor tells a head further away than this, in m.
const LONGEST_SIGHT: f64 = 15.0;

#[derive(Clone, Copy)]
pub struct Camera {
    pub intrinsics: Intrinsics,
    pub depth_scale: f64,
    pub quaternion: DQuat,
    pub position: DVec3,
    pub(crate) rotation: DMat3,
}

impl Intrinsics {
    /// The point at a depth of 1 m, to the sensor.
    pub(crate) fn ray(&self, column: f64, row: f64) -> DVec3 {
        DVec3::new((column - self.cx) / self.fx, (row - self.cy) / self.fy, 1.0)
    }
}

impl Camera {
    pub(crate) fn new(intrinsics: Intrinsics, depth_scale: f64, quaternion: DQuat, position: DVec3) -> Self {
        Self { intrinsics, depth_scale, quaternion, position, rotation: DMat3::from_quat(quaternion) }
    }

    /// From the sensor to what a pixel shows at a depth of 1 m, in the world.
    pub(crate) fn ray(&self, column: usize, row: usize) -> DVec3 {
        self.rotation * self.intrinsics.ray(column as f64, row as f64)
    }

    /// A point's column, row and depth.
    pub fn project(&self, point: DVec3) -> DVec3 {
        let (seen, own) = (self.rotation.transpose() * (point - self.position), self.intrinsics);
        DVec3::new(own.cx + own.fx * seen.x / seen.z, own.cy + own.fy * seen.y / seen.z, seen.z)
    }

    /// Whether a point is in the picture, with this many metres to spare.
    pub(crate) fn holds(&self, point: DVec3, margin: f64) -> bool {
        let ([column, row, depth], own) = (self.project(point).to_array(), self.intrinsics);
        let is_within = |pixel: f64, size: usize, focal: f64| {
            (margin * focal / depth..=(size - 1) as f64 - margin * focal / depth).contains(&pixel)
        };
        depth > 0.0 && is_within(column, own.width, own.fx) && is_within(row, own.height, own.fy)
    }

    pub(crate) fn holds_head(&self, top: DVec3) -> bool {
        self.holds(top, HEAD_RADIUS)
    }

    /// The depth at which a ray comes down to a height, if it does within sight.
    pub(crate) fn depth_of(&self, ray: DVec3, height: f64) -> Option<f64> {
        Some((height - self.position.z) / ray.z).filter(|depth| ray.z < 0.0 && (0.0..LONGEST_SIGHT).contains(depth))
    }

    /// The corners of what it sees at a height, as far as sight goes.
    pub fn footprint(&self, height: f64) -> [Point; 4] {
        let [right, bottom] = [self.intrinsics.width - 1, self.intrinsics.height - 1];
        [(0, 0), (right, 0), (right, bottom), (0, bottom)].map(|(column, row)| {
            let ray = self.ray(column, row);
            (self.position + ray * self.depth_of(ray, height).unwrap_or(LONGEST_SIGHT)).xy()
        })
    }

    /// Refuses a pose from which nobody could be found.
    pub(crate) fn check_sight(&self, min_height: f64) -> Result<(), Fault> {
        let middle = self.ray(self.intrinsics.width / 2, self.intrinsics.height / 2);
        let (height, degrees) = (self.position.z, libm::acos(-middle.normalize().z).to_degrees());
        let cause = match self.depth_of(middle, 0.0) {
            Some(_) if height > min_height => return Ok(()),
            _ if height <= min_height => {
                format!("it is at a height of {height:.2} m, which is not above people's heads")
            }
            _ => format!(
                "from {height:.2} m it looks {degrees:.0}° from straight down, and meets none within {LONGEST_SIGHT} m"
            ),
        };
        let remedy =
            "the world is in metres and right-handed, with z up and the floor at 0; the sensor looks along its own z";
        Err((format!("its pose sees no floor: {cause}"), remedy.into()))
    }
}
