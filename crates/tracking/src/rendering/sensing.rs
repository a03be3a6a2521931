//! What a sensor of structured light makes of true depths.

use passus_scenario::Random;

use crate::{Camera, Depth};

/// In m.
const RANGE: std::ops::RangeInclusive<f32> = 0.5..=4.0;
/// The step between two depths is this times their square, and the noise half of that (Khoshelham and Elberink 2012).
const STEP: f32 = 2.85e-3;
/// From the projector to the camera, in m.
const BASELINE: f32 = 0.075;
/// Pixels in a square of this side share most of their noise, as they share a correlation window.
const WINDOW: usize = 4;
/// Holes cover about this share of a frame, and have up to this radius in pixels.
const HOLES: f64 = 0.04;
const LARGEST_HOLE: f64 = 8.0;

/// `depths` are infinite where nothing is in sight.
pub fn sense(depths: &[f32], camera: &Camera, random: &mut Random) -> Depth {
    let (width, height, focal) = (camera.intrinsics.width, camera.intrinsics.height, camera.intrinsics.fx as f32);
    // Four even draws add up to nearly a normal one, and a fifth shifts the window sideways.
    let mut draw = || {
        let bits = random.bits();
        let sum: u64 = (0..4).map(|part| (bits >> (12 * part)) & 0xfff).sum();
        ((sum as f32 / 4095.0 - 2.0) * 3_f32.sqrt(), (bits >> 48) as usize % 3)
    };
    let (mut values, mut windows) = (vec![0; depths.len()], Vec::new());
    for (row, (depths, values)) in depths.chunks(width).zip(values.chunks_mut(width)).enumerate() {
        if row % WINDOW == 0 {
            windows = (0..width.div_ceil(WINDOW)).map(|_| draw()).collect();
        }
        let mut lit_until = f32::NEG_INFINITY;
        for (column, value) in values.iter_mut().enumerate() {
            let (shared, shift) = windows[column / WINDOW];
            let depth = depths[(column + shift).saturating_sub(1).min(width - 1)];
            // What the projector's light does not reach gives nothing.
            let to_projector = column as f32 + focal * BASELINE / depth;
            lit_until = lit_until.max(to_projector);
            if RANGE.contains(&depth) && to_projector > lit_until - 1.0 {
                let steps = (STEP * depth).recip() + 0.5 * (0.9 * shared + 0.436 * draw().0);
                *value = (camera.depth_scale as f32 / (STEP * steps.round())) as u16;
            }
        }
    }
    let mean_area = std::f64::consts::PI * LARGEST_HOLE * LARGEST_HOLE / 3.0;
    for _ in 0..(HOLES * depths.len() as f64 / mean_area) as usize {
        let [x, y, radius] = [width as f64, height as f64, LARGEST_HOLE].map(|most| most * random.uniform());
        for row in (y - radius).ceil() as usize..((y + radius).ceil() as usize).min(height) {
            let half = (radius * radius - (row as f64 - y).powi(2)).max(0.0).sqrt();
            values[row * width..][(x - half).round() as usize..((x + half).round() as usize).min(width)].fill(0);
        }
    }
    Depth(values)
}
