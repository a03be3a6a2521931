//! Mean density and speed in an area, from the time that people spend and the way they walk in it
//! (Edie 1963). These are the limits of the classic frame-by-frame means as the frame rate grows.

use std::collections::BTreeMap;

use passus_geometry::{Bounds, Region, Segment};

use super::site::{FloorFrame, Leg};

pub struct AreaMeter {
    site: FloorFrame,
    area: Region,
    bounds: Bounds,
    during: [f64; 2],
    seconds_present: f64,
    seconds_timed: f64,
    metres: f64,
    /// On a loop, each person's way along it instead. A speed–density curve is about
    /// getting on, and shuffling on the spot must not count as speed.
    headway: BTreeMap<u32, f64>,
    cuts: Vec<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct AreaFigures {
    /// People per square metre. None if the measuring time never began.
    pub density: Option<f64>,
    /// The mean speed, or None if nobody was there.
    pub speed: Option<f64>,
}

impl AreaMeter {
    /// `area` must not be empty.
    pub fn new(site: FloorFrame, area: Region, during: Option<[f64; 2]>) -> Self {
        let bounds = area.bounds().expect("the area is not empty");
        let during = during.unwrap_or([0.0, f64::INFINITY]);
        Self {
            site,
            area,
            bounds,
            during,
            seconds_present: 0.0,
            seconds_timed: 0.0,
            metres: 0.0,
            headway: BTreeMap::new(),
            cuts: Vec::new(),
        }
    }

    pub(crate) fn record(&mut self, leg: &Leg, counts_for_speed: bool) {
        let (start, end) = (leg.from.time.max(self.during[0]), leg.to.time.min(self.during[1]));
        if start >= end {
            return;
        }
        let share_at = |time: f64| (time - leg.from.time) / (leg.to.time - leg.from.time);
        for (_, path) in self.site.paths(leg, self.bounds) {
            let path = Segment::new(path.at(share_at(start)), path.at(share_at(end)));
            let inside = self.share_inside(path);
            self.seconds_present += inside * (end - start);
            if counts_for_speed {
                self.seconds_timed += inside * (end - start);
                match self.site.is_loop {
                    false => self.metres += inside * path.length(),
                    true => *self.headway.entry(leg.to.id).or_default() += inside * path.along().x,
                }
            }
        }
    }

    fn share_inside(&mut self, path: Segment) -> f64 {
        self.cuts.clear();
        self.cuts.extend([0.0, 1.0]);
        self.area.outline().visit(path.bounds(), |edge| self.cuts.extend(path.meets(edge)));
        self.cuts.sort_by(f64::total_cmp);
        let is_inside = |piece: &&[f64]| self.area.contains(path.at(f64::midpoint(piece[0], piece[1])));
        self.cuts.windows(2).filter(is_inside).map(|piece| piece[1] - piece[0]).sum()
    }

    /// The means over the measuring time, as far as it lies before `end_time`.
    pub fn figures(&self, end_time: f64) -> AreaFigures {
        let seconds = self.during[1].min(end_time) - self.during[0];
        let metres = self.metres + self.headway.values().map(|metres| metres.abs()).sum::<f64>();
        AreaFigures {
            density: (seconds > 0.0).then(|| self.seconds_present / seconds / self.area.area()),
            speed: (self.seconds_timed > 0.0).then(|| metres / self.seconds_timed),
        }
    }
}
