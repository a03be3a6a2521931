//! Whether a sensor's frames can have been taken with its depth scale and its pose.

use crate::rig::DetectionSettings;
use crate::{Camera, Depth, Fault, quantile};

/// Of this many pixels in a row and in a column, one is looked at.
const STRIDE: usize = 7;
/// A point this far below the floor is not on it, in m.
const BELOW: f64 = 0.3;
/// The scales that sensors and recordings have.
const USUAL_SCALES: [f64; 6] = [1000.0, 5000.0, 4000.0, 10_000.0, 256.0, 100.0];

/// A measured depth, and that at which its ray meets the floor, both in m.
type Sounding = (f64, f64);

/// How the soundings lie, if their depths are multiplied by a factor.
struct Shares {
    below_floor: f64,
    on_floor: f64,
    above_heads: f64,
}

fn shares(soundings: &[Sounding], factor: f64, camera: &Camera, settings: &DetectionSettings) -> Shares {
    let heights = || soundings.iter().map(|(depth, floor)| camera.position.z * (1.0 - factor * depth / floor));
    let share = |is: &dyn Fn(f64) -> bool| heights().filter(|&own| is(own)).count() as f64 / soundings.len() as f64;
    Shares {
        below_floor: share(&|height| height < -BELOW),
        on_floor: share(&|height| height.abs() <= BELOW / 2.0),
        above_heads: share(&|height| height > settings.max_height),
    }
}

impl Shares {
    /// Glossy floors mirror a little below themselves, and lamps hang above heads.
    fn are_credible(&self) -> bool {
        self.below_floor < 0.2 && self.above_heads < 0.9
    }
}

/// An error if they cannot, and a doubt if they may not.
pub fn check(frames: &[Depth], camera: &Camera, settings: &DetectionSettings) -> Result<Option<Fault>, Fault> {
    let (own, mut soundings, mut pixels) = (camera.intrinsics, Vec::new(), 0);
    for (column, row) in
        (0..own.height).step_by(STRIDE).flat_map(|row| (0..own.width).step_by(STRIDE).zip(std::iter::repeat(row)))
    {
        let Some(floor) = camera.depth_of(camera.ray(column, row), 0.0) else { continue };
        let values =
            frames.iter().map(|frame| frame.0[row * own.width + column]).filter(|&value| value > 0 && value < u16::MAX);
        soundings.extend(values.map(|value| (f64::from(value) / camera.depth_scale, floor)));
        pixels += frames.len();
    }
    if soundings.len() < 100 {
        return Ok(Some(("its frames are all but empty".into(), "check that people pass within its range".into())));
    }
    // Where most pixels show something, the floor is in range, and is the farthest surface.
    let mut ratios: Vec<_> = soundings.iter().map(|(depth, floor)| depth / floor).collect();
    let (found, far) = (shares(&soundings, 1.0, camera, settings), quantile(&mut ratios, 0.9));
    let is_level =
        ratios.iter().filter(|&&ratio| (ratio / far - 1.0).abs() < 0.03).count() as f64 > 0.45 * pixels as f64;
    let is_full = soundings.len() as f64 > 0.8 * pixels as f64;
    let fits = |&scale: &f64| {
        let other = shares(&soundings, camera.depth_scale / scale, camera, settings);
        scale != camera.depth_scale && other.are_credible() && (!is_level || other.on_floor > 0.3)
    };
    let usual = USUAL_SCALES.into_iter().find(fits);
    let (scale, height) = (camera.depth_scale, camera.position.z);
    let seen = match found {
        _ if is_level && found.on_floor < 0.1 => {
            format!("the floor lies {:.2} m below it, and not {height:.2} m", far * height)
        }
        Shares { below_floor, .. } if below_floor >= 0.2 => {
            format!("{:.0}% of what it sees lies below the floor", 100.0 * below_floor)
        }
        Shares { above_heads, .. } if !found.are_credible() => {
            format!("{:.0}% of what it sees floats above {} m", 100.0 * above_heads, settings.max_height)
        }
        Shares { on_floor, .. } if is_full && on_floor < 0.02 => {
            return Ok(Some((
                "nothing that it sees is at the floor's height".into(),
                "check its pose, unless a crowd hides the floor".into(),
            )));
        }
        _ => return Ok(None),
    };
    Err(match usual {
        Some(usual) => (
            format!("its depth scale is wrong: with {scale} for a metre, {seen}"),
            format!("a \"depth_scale\" of {usual} fits its frames; if {scale} is right, its pose is not"),
        ),
        None if is_level => (
            format!("its height or its depth scale is wrong: {seen}"),
            format!("correct its position, or set \"depth_scale\" to {:.0}", scale * far),
        ),
        None => (
            format!("its pose sees no floor where its frames have it: {seen}"),
            "check its position, its tilt and \"depth_scale\"".into(),
        ),
    })
}
