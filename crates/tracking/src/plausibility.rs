//! Whether a sensor's frames can have been taken with its depth scale and its pose.

use crate::rig::DetectionSettings;
use crate::{Camera, Depth, Fault, floor_plane};

/// Of this many pixels in a row and in a column, one is looked at.
const STRIDE: usize = 7;
/// A point this far below the floor is not on it, in m.
const BELOW: f64 = 0.3;
/// The scales that sensors and recordings have.
const USUAL_SCALES: [f64; 6] = [1000.0, 5000.0, 4000.0, 10_000.0, 256.0, 100.0];

/// The floor may be tilted by the first without a word, and by the second with a warning. Beyond the third it is a wall.
const TILTS: [f64; 3] = [1.5, 4.0, 65.0];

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
    let (own, mut soundings, mut points, mut pixels) = (camera.intrinsics, Vec::new(), Vec::new(), 0);
    for (column, row) in
        (0..own.height).step_by(STRIDE).flat_map(|row| (0..own.width).step_by(STRIDE).zip(std::iter::repeat(row)))
    {
        let ray = camera.ray(column, row);
        let values = frames.iter().map(|frame| frame.0[row * own.width + column]);
        for depth in
            values.filter(|&value| value > 0 && value < u16::MAX).map(|value| f64::from(value) / camera.depth_scale)
        {
            points.push(ray * depth);
            soundings.extend(camera.depth_of(ray, 0.0).map(|floor| (depth, floor)));
        }
        pixels += frames.len();
    }
    if soundings.len() < 100 {
        return Ok(Some(("its frames are all but empty".into(), "check that people pass within its range".into())));
    }
    let plane = floor_plane::dominant(&points).filter(|(_, share)| share * points.len() as f64 > 0.4 * pixels as f64);
    let plane =
        plane.map(|(plane, _)| (libm::acos((-plane.normalize().z).min(1.0)).to_degrees(), plane.length_recip()));
    let floor = plane.filter(|(tilt, _)| *tilt < TILTS[2]);
    let tilted = floor.filter(|(tilt, _)| *tilt > TILTS[0]).map(|(tilt, _)| {
        let cause = format!("its pose sees no floor where its frames have it: that would be tilted by {tilt:.1}°");
        (tilt, (cause, "correct its tilt, or give \"matches\"; the floor must be level".to_owned()))
    });
    if let Some((_, fault)) = tilted.clone().filter(|(tilt, _)| *tilt > TILTS[1]) {
        return Err(fault);
    }
    let (found, is_level) = (shares(&soundings, 1.0, camera, settings), floor.is_some());
    let (far, is_full) =
        (floor.map_or(1.0, |(_, below)| below / camera.position.z), points.len() as f64 > 0.8 * pixels as f64);
    let fits = |&scale: &f64| {
        let other = shares(&soundings, camera.depth_scale / scale, camera, settings);
        scale != camera.depth_scale
            && other.are_credible()
            && (!is_level || (far * camera.depth_scale / scale - 1.0).abs() < 0.05)
    };
    let usual = USUAL_SCALES.into_iter().find(fits);
    let (scale, height) = (camera.depth_scale, camera.position.z);
    let seen = match found {
        _ if (far - 1.0).abs() * height > BELOW / 2.0 => {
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
        _ => return Ok(tilted.map(|(_, doubt)| doubt)),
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
