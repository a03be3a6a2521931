//! A sensor's pose from matched points: the least squares of Seer's eq. 2.3, in the closed form of Horn (1987).

use glam::{DMat3, DMat4, DQuat, DVec3, DVec4};

use crate::Fault;

/// Points that are all this near to one line leave the turn about that line to their errors. In m.
const LEAST_WIDTH: f64 = 0.1;
/// The points' spreads in the world and to the sensor may differ by this factor.
const MOST_STRETCH: f64 = 1.1;

pub struct Fit {
    pub rotation: DQuat,
    pub position: DVec3,
    /// The root mean square, in m.
    pub residual: f64,
}

fn centred(points: impl Iterator<Item = DVec3> + Clone) -> (DVec3, Vec<DVec3>) {
    let centre = points.clone().sum::<DVec3>() / points.clone().count() as f64;
    (centre, points.map(|point| point - centre).collect())
}

fn spread(points: &[DVec3]) -> f64 {
    (points.iter().map(|point| point.length_squared()).sum::<f64>() / points.len() as f64).sqrt()
}

/// The greatest distance from the line through the two ends.
fn width(points: &[DVec3]) -> f64 {
    let farthest = |from: DVec3| points.iter().copied().max_by(|a, b| a.distance(from).total_cmp(&b.distance(from)));
    let ends = farthest(DVec3::ZERO).and_then(|one| Some((one, farthest(one)?)));
    let (start, along) = ends.map_or_else(Default::default, |(one, other)| (one, (other - one).normalize_or_zero()));
    points.iter().map(|point| (point - start).cross(along).length()).fold(0.0, f64::max)
}

/// The eigenvector of a symmetric matrix's greatest eigenvalue. Shifted to be positive, its powers tend to that.
fn leading_eigenvector(matrix: DMat4) -> DVec4 {
    let size = |matrix: DMat4| matrix.to_cols_array().iter().map(|value| value.abs()).sum::<f64>();
    let power = (0..60).fold(matrix + DMat4::IDENTITY * size(matrix), |power, _| {
        let scaled = power * size(power).recip();
        scaled * scaled
    });
    (0..4)
        .map(|index| power.col(index))
        .max_by(|a, b| a.length().total_cmp(&b.length()))
        .unwrap_or(DVec4::W)
        .normalize()
}

/// Each match is a point in the world, and the same to the sensor.
pub fn fit(matches: &[(DVec3, DVec3)]) -> Result<Fit, Fault> {
    if matches.len() < 3 {
        return Err((
            format!("{} matches cannot fix a pose", matches.len()),
            "give three or more, spread over the view".into(),
        ));
    }
    let (world_centre, world) = centred(matches.iter().map(|own| own.0));
    let (camera_centre, camera) = centred(matches.iter().map(|own| own.1));
    let stretch = spread(&camera) / spread(&world);
    if width(&world) < LEAST_WIDTH || width(&camera) < LEAST_WIDTH * stretch || stretch == 0.0 {
        let remedy = format!("add one that is well over {LEAST_WIDTH} m to the side of it");
        return Err(("the matches lie on one line, so the sensor could be turned any way about that".into(), remedy));
    } else if !(MOST_STRETCH.recip()..=MOST_STRETCH).contains(&stretch) {
        return Err((
            format!(
                "the depth scale or a unit is wrong: the matches are {stretch:.2} times as far apart to the sensor as in the world"
            ),
            "check \"depth_scale\", the focal lengths, and that all points are in metres".into(),
        ));
    }
    let outer = |(from, to): (&DVec3, &DVec3)| DMat3::from_cols(to * from.x, to * from.y, to * from.z);
    let [[xx, xy, xz], [yx, yy, yz], [zx, zy, zz]] =
        camera.iter().zip(&world).map(outer).sum::<DMat3>().to_cols_array_2d();
    let [w, x, y, z] = leading_eigenvector(DMat4::from_cols_array_2d(&[
        [xx + yy + zz, yz - zy, zx - xz, xy - yx],
        [yz - zy, xx - yy - zz, xy + yx, zx + xz],
        [zx - xz, xy + yx, yy - xx - zz, yz + zy],
        [xy - yx, zx + xz, yz + zy, zz - xx - yy],
    ]))
    .to_array();
    let rotation = DQuat::from_xyzw(x, y, z, w);
    let errors: Vec<_> = world.iter().zip(&camera).map(|(world, &camera)| world - rotation * camera).collect();
    Ok(Fit { rotation, position: world_centre - rotation * camera_centre, residual: spread(&errors) })
}
