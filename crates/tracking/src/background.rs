//! What a sensor sees when nobody is there (Seer 2015, section 2.1.2, step 1).

use std::path::Path;

use rayon::prelude::*;

use crate::quantile::quantile;
use crate::recording::is_png;
use crate::{Camera, Depth, Fault};

/// How many frames a background is made of, and a rig is checked on.
pub const SAMPLES: usize = 25;
/// A pixel's learned depth is one that it has, or exceeds, in a quarter of them.
const FAR_SHARE: f64 = 0.75;

/// For each pixel, the value from which on it shows no person.
pub struct Background(pub Vec<u16>);

/// Some indices, spread evenly.
pub fn spread(count: usize) -> impl Iterator<Item = usize> {
    let taken = count.min(SAMPLES);
    (0..taken).map(move |number| (2 * number + 1) * count / (2 * taken))
}

impl Background {
    /// People hide what is behind them for some of the time, so the background is among each pixel's farthest values.
    pub fn learned(frames: &[Depth], camera: &Camera, margin: f64) -> Self {
        Self::of(frames, FAR_SHARE, camera, margin)
    }

    /// Takes the background from a frame or a folder of frames without people, in which all that is ever seen counts.
    pub fn given(path: &Path, camera: &Camera, margin: f64) -> Result<Self, Fault> {
        let inner = path.join("depth");
        let listed = if inner.is_dir() { inner.read_dir() } else { path.read_dir() };
        let files =
            listed.map(|entries| entries.flatten().map(|entry| entry.path()).filter(|file| is_png(file)).collect());
        let mut files: Vec<_> = files.unwrap_or_else(|_| vec![path.to_owned()]);
        files.retain(|file| !Depth::is_other_picture(file));
        files.sort();
        let frames: Vec<_> =
            spread(files.len()).filter_map(|index| Depth::read(&files[index], &camera.intrinsics).ok()).collect();
        if frames.is_empty() {
            let cause = format!("{} is no depth frame of its size, and holds none", path.display());
            return Err((cause, "give a 16-bit grey PNG with nobody in it, or remove \"background\"".into()));
        }
        Ok(Self::of(&frames, 0.0, camera, margin))
    }

    fn of(frames: &[Depth], share: f64, camera: &Camera, margin: f64) -> Self {
        let (width, height) = (camera.intrinsics.width, camera.intrinsics.height);
        // No measurement is what a floor beyond the range gives, so it counts as the farthest.
        let depth_at = |values: &mut Vec<u16>, pixel: usize| {
            values.clear();
            values.extend(frames.iter().map(|frame| frame.0[pixel].wrapping_sub(1)));
            quantile(values, share)
        };
        let depths: Vec<_> = (0..width * height).into_par_iter().map_init(Vec::new, depth_at).collect();
        // Edges flicker between their two sides, so each pixel takes the nearest of its neighbours.
        let around = |middle: usize, size: usize| middle.saturating_sub(2)..(middle + 3).min(size);
        let limit = |pixel: usize| {
            let rows = around(pixel / width, height).map(|row| &depths[row * width..][around(pixel % width, width)]);
            let nearest = rows.flatten().copied().min().unwrap_or(u16::MAX);
            if nearest == u16::MAX { nearest } else { nearest.saturating_sub((margin * camera.depth_scale) as u16) }
        };
        Self((0..width * height).into_par_iter().map(limit).collect())
    }
}
