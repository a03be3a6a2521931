//! The transverse Mercator projection on WGS 84, by Krüger's series in the third flattening.

use libm::{asin, asinh, atan, atan2, atanh, cos, cosh, hypot, sin, sinh, tan};

const EQUATOR_RADIUS: f64 = 6_378_137.0;
const FLATTENING: f64 = 1.0 / 298.257_223_563;
const N: f64 = FLATTENING / (2.0 - FLATTENING);
const N2: f64 = N * N;
const N3: f64 = N2 * N;
const N4: f64 = N2 * N2;
/// Of the circle that is as long as a meridian.
const RADIUS: f64 = EQUATOR_RADIUS / (1.0 + N) * (1.0 + N2 / 4.0 + N4 / 64.0);
const FORTH: [f64; 4] = [
    N / 2.0 - 2.0 * N2 / 3.0 + 5.0 * N3 / 16.0 + 41.0 * N4 / 180.0,
    13.0 * N2 / 48.0 - 3.0 * N3 / 5.0 + 557.0 * N4 / 1440.0,
    61.0 * N3 / 240.0 - 103.0 * N4 / 140.0,
    49_561.0 * N4 / 161_280.0,
];
const BACK: [f64; 4] = [
    N / 2.0 - 2.0 * N2 / 3.0 + 37.0 * N3 / 96.0 - N4 / 360.0,
    N2 / 48.0 + N3 / 15.0 - 437.0 * N4 / 1440.0,
    17.0 * N3 / 480.0 - 37.0 * N4 / 840.0,
    4397.0 * N4 / 161_280.0,
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Projection {
    meridian: f64,
    scale: f64,
    /// Where the meridian meets the equator.
    offset: [f64; 2],
}

impl Projection {
    /// True to scale at this place, which becomes (0, 0) with north up.
    pub fn around(longitude: f64, latitude: f64) -> Self {
        let plain = Self { meridian: longitude, scale: 1.0, offset: [0.0; 2] };
        Self { offset: [0.0, -plain.to_metres([longitude, latitude])[1]], ..plain }
    }

    /// A UTM zone on WGS 84 or ETRS89, which are taken to be the same.
    pub fn utm(epsg: u32) -> Option<Self> {
        let north = match epsg {
            32601..=32660 | 25828..=25838 => 0.0,
            32701..=32760 => 1e7,
            _ => return None,
        };
        Some(Self { meridian: f64::from(epsg % 100) * 6.0 - 183.0, scale: 0.9996, offset: [5e5, north] })
    }

    /// How long a metre on the ground is on the map, at a place of the map.
    pub(super) fn scale_at(&self, [easting, _]: [f64; 2]) -> f64 {
        self.scale * cosh((easting - self.offset[0]) / (self.scale * RADIUS))
    }

    pub fn to_metres(&self, [longitude, latitude]: [f64; 2]) -> [f64; 2] {
        let (east, latitude) = ((longitude - self.meridian).to_radians(), latitude.to_radians());
        let slope = sinh(asinh(tan(latitude)) - flattening_term(latitude));
        let sphere = [asinh(sin(east) / hypot(slope, cos(east))), atan2(slope, cos(east))];
        let plane = series(sphere, FORTH, 1.0);
        [0, 1].map(|axis| self.offset[axis] + self.scale * RADIUS * plane[axis])
    }

    pub fn to_degrees(&self, metres: [f64; 2]) -> [f64; 2] {
        let plane = [0, 1].map(|axis| (metres[axis] - self.offset[axis]) / (self.scale * RADIUS));
        let [x, y] = series(plane, BACK, -1.0);
        let conformal = asin(sin(y) / cosh(x));
        // Each round gains two digits.
        let latitude = (0..8).fold(conformal, |guess, _| atan(sinh(asinh(tan(conformal)) + flattening_term(guess))));
        [wrapped(self.meridian + atan2(sinh(x), cos(y)).to_degrees()), latitude.to_degrees()]
    }
}

fn flattening_term(latitude: f64) -> f64 {
    let eccentricity = (FLATTENING * (2.0 - FLATTENING)).sqrt();
    eccentricity * atanh(eccentricity * sin(latitude))
}

fn series([x, y]: [f64; 2], terms: [f64; 4], sign: f64) -> [f64; 2] {
    [2.0, 4.0, 6.0, 8.0].into_iter().zip(terms).fold([x, y], |[east, north], (order, term)| {
        [east + sign * term * cos(order * y) * sinh(order * x), north + sign * term * sin(order * y) * cosh(order * x)]
    })
}

/// A longitude from -180 to 180.
pub(super) fn wrapped(longitude: f64) -> f64 {
    longitude - 360.0 * (longitude / 360.0).round()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn utm_agrees_with_proj_in_both_directions() {
        for (epsg, degrees, metres) in
            [(25832, [6.4, 50.9], [317179.9413, 5641924.6859]), (32756, [151.2, -33.9], [333568.9410, 6247473.3368])]
        {
            let zone = Projection::utm(epsg).unwrap();
            assert!((0..2).all(|axis| (zone.to_metres(degrees)[axis] - metres[axis]).abs() < 1e-3));
            assert!((0..2).all(|axis| (zone.to_degrees(metres)[axis] - degrees[axis]).abs() < 1e-8));
        }
    }
}
