//! The heads in one frame (Seer 2015, section 2.1.2).

use glam::{DVec3, Vec3, Vec3Swizzles};
use passus_scenario::Random;

use crate::background::Background;
use crate::camera::HEAD_RADIUS;
use crate::quantile::quantile;
use crate::rig::DetectionSettings;
use crate::{Camera, Depth, clustering, heads};

/// Points further to the side than this are a fault of the frame, in m.
const FARTHEST: f32 = 20.0;

pub struct Detector {
    pub camera: Camera,
    pub background: Background,
    pub settings: DetectionSettings,
}

impl Detector {
    /// Steps 1 and 2: the points of people's upper bodies, relative to the floor below the sensor, and the area of each.
    pub fn points(&self, frame: &Depth) -> (Vec<Vec3>, Vec<f32>) {
        let (Camera { intrinsics: own, depth_scale, position, .. }, mut points, mut areas) =
            (self.camera, Vec::new(), Vec::new());
        let (heights, above) =
            (self.settings.min_height as f32..=self.settings.max_height as f32, Vec3::Z * position.z as f32);
        let (across, metres) = ((self.camera.ray(1, 0) - self.camera.ray(0, 0)).as_vec3(), depth_scale.recip() as f32);
        for (row, (values, limits)) in frame.0.chunks(own.width).zip(self.background.0.chunks(own.width)).enumerate() {
            let first = self.camera.ray(0, row).as_vec3();
            for (column, (&value, &limit)) in values.iter().zip(limits).enumerate() {
                if value == 0 || value >= limit {
                    continue;
                }
                let depth = f32::from(value) * metres;
                let point = above + (first + across * column as f32) * depth;
                if heights.contains(&point.z) && point.abs().max_element() < FARTHEST {
                    points.push(point);
                    areas.push(depth * depth / (own.fx * own.fy) as f32);
                }
            }
        }
        (points, areas)
    }

    /// The tops of the heads, in the world.
    pub fn detect(&self, frame: &Depth, random: &mut Random) -> Vec<DVec3> {
        let ((points, areas), settings) = (self.points(frame), &self.settings);
        let (mut groups, mut count) = clustering::clusters(&points, settings, random);
        let parts_heads = settings.head_spacing > 0.0;
        if parts_heads {
            let tops = heads::tops(&points, settings.head_spacing as f32);
            heads::regroup(&points, &mut groups, &tops, 0.75 * settings.head_spacing as f32);
            count = tops.len();
        }
        let mut people = vec![(Vec::new(), 0.0); count];
        for ((point, area), group) in
            points.iter().zip(areas).zip(groups).filter_map(|(own, group)| Some((own, group?)))
        {
            people[group].0.push(*point);
            people[group].1 += area;
        }
        let head = |(points, _): (Vec<Vec3>, f32)| {
            let height =
                quantile(&mut points.iter().map(|point| point.z).collect::<Vec<_>>(), settings.percentile / 100.0);
            // The thesis's point lies anywhere on a ring about the crown, whose middle is steadier.
            let crown = points.iter().filter(|point| if parts_heads { point.z >= height } else { point.z == height });
            let sum: Vec3 =
                crown.take(if parts_heads { usize::MAX } else { 1 }).map(|point| point.xy().extend(1.0)).sum();
            ((sum.xy() / sum.z).as_dvec2() + self.camera.position.xy()).extend(height.into())
        };
        let whole =
            people.into_iter().filter(|(points, area)| !points.is_empty() && f64::from(*area) >= settings.min_area);
        // At the picture's edge the highest point may only be a shoulder, or a part of the head.
        whole.map(head).filter(|&top| !parts_heads || self.camera.holds(top, HEAD_RADIUS / 2.0)).collect()
    }
}
