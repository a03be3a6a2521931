//! Where people are and how long they remain there, on squares of 1 m (Seitz 2016, section 6.4).

use passus_geometry::Point;
use passus_trajectory::Sample;

use super::sums::FloorMaps;

/// Seitz marked by eye who remains at a position. Here that is standing, at up to this speed, within
/// this distance of one spot for at least this long.
const STANDING_SPEED: f64 = 0.2;
const SPOT_RADIUS: f64 = 0.5;
const SHORTEST_STAY: f64 = 3.0;

#[derive(Clone, Copy)]
struct Stay {
    floor: usize,
    /// The mean of the places where the person stood.
    spot: Point,
    frames: f64,
    during: [f64; 2],
}

pub struct Waiting {
    /// Each person's present stay, in the order of the tracks.
    stays: Vec<Option<Stay>>,
    rate: f64,
}

impl Waiting {
    pub fn new(people: usize, rate: f64) -> Self {
        Self { stays: vec![None; people], rate }
    }

    pub fn add(&mut self, sample: &Sample, local: Point, floors: &mut [FloorMaps]) {
        let (floor, time) = (sample.row.floor as usize, sample.row.time);
        let squares = &mut floors[floor].squares;
        squares.at(squares.cell_of(local)).people += 1;
        let stay = &mut self.stays[sample.track as usize];
        if let Some(over) = stay.take_if(|stay| stay.floor != floor || stay.spot.distance(local) > SPOT_RADIUS) {
            over.end(self.rate, floors);
        }
        if sample.velocity.is_some_and(|velocity| velocity.length() <= STANDING_SPEED) {
            let stay = stay.get_or_insert(Stay { floor, spot: local, frames: 0.0, during: [time; 2] });
            (stay.frames, stay.during[1]) = (stay.frames + 1.0, time);
            stay.spot += (local - stay.spot) / stay.frames;
        }
    }

    pub fn finish(&mut self, floors: &mut [FloorMaps]) {
        self.stays.drain(..).flatten().for_each(|stay| stay.end(self.rate, floors));
    }
}

impl Stay {
    fn end(self, rate: f64, floors: &mut [FloorMaps]) {
        let (squares, seconds) = (&mut floors[self.floor].squares, self.during[1] - self.during[0]);
        if seconds >= SHORTEST_STAY {
            let square = squares.at(squares.cell_of(self.spot));
            (square.stays, square.stay_seconds) = (square.stays + 1, square.stay_seconds + seconds + 1.0 / rate);
        }
    }
}
