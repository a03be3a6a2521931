//! A frame with its detections, for setting up a rig.

use glam::{DVec3, Vec3, Vec3Swizzles};

use crate::Depth;
use crate::camera::HEAD_RADIUS;
use crate::detection::Detector;

const NOTHING: Vec3 = Vec3::new(16.0, 18.0, 24.0);
const RING: Vec3 = Vec3::new(255.0, 70.0, 70.0);
/// From the floor to the greatest height: the background, what is cut off, and what is clustered.
const BACKGROUND: [Vec3; 2] = [Vec3::splat(60.0), Vec3::splat(170.0)];
const CUT_OFF: [Vec3; 2] = [Vec3::new(30.0, 60.0, 110.0), Vec3::new(110.0, 170.0, 240.0)];
const KEPT: [Vec3; 2] = [Vec3::new(190.0, 140.0, 20.0), Vec3::new(255.0, 250.0, 200.0)];

/// As a PNG of the frame's own size, so that its pixels can be read off for matches.
pub fn of(frame: &Depth, Detector { camera, background, settings }: &Detector, tops: &[DVec3]) -> Vec<u8> {
    let (own, heads) = (camera.intrinsics, tops.iter().map(|&top| camera.project(top)).collect::<Vec<_>>());
    let colour = |(pixel, (&value, &limit)): (usize, (&u16, &u16))| {
        let (column, row) = (pixel % own.width, pixel / own.width);
        let height = camera.position.z + camera.ray(column, row).z * f64::from(value) / camera.depth_scale;
        let shade = |[low, high]: [Vec3; 2], from: f64| {
            low.lerp(high, ((height - from) / (settings.max_height - from)).clamp(0.0, 1.0) as f32)
        };
        let is_marked = |head: &DVec3| {
            let distance = head.xy().distance([column as f64, row as f64].into());
            distance < 2.0 || (distance - 1.4 * HEAD_RADIUS * own.fx / head.z).abs() < 1.2
        };
        let colour = match value {
            _ if heads.iter().any(is_marked) => RING,
            0 => NOTHING,
            _ if value >= limit => shade(BACKGROUND, 0.0),
            _ if (settings.min_height..=settings.max_height).contains(&height) => shade(KEPT, settings.min_height),
            _ => shade(CUT_OFF, 0.0),
        };
        colour.to_array().map(|part| part as u8)
    };
    let pixels: Vec<_> = frame.0.iter().zip(&background.0).enumerate().map(colour).collect();
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, own.width as u32, own.height as u32);
    encoder.set_color(png::ColorType::Rgb);
    encoder
        .write_header()
        .and_then(|mut writer| writer.write_image_data(pixels.as_flattened()))
        .expect("it is in memory");
    bytes
}
