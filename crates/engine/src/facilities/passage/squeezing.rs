//! Our addition against locks: people who face each other on a flight turn their shoulders and squeeze
//! past, which discs cannot. The longer they have stood, the further they go to find room.

use passus_geometry::Point;
use passus_scenario::Pace;

use super::riders::{Passage, Rider, Spot};
use crate::facilities::handle::Handle;

/// After this many seconds two change places, if the gap between their bodies is at most this.
pub(super) const STANDOFF: f64 = 0.5;
const SWAP_GAP: f64 = 0.45;
/// After this many seconds people look further, by this many metres a second.
const PATIENCE: f64 = 2.0;
const SQUEEZING: f64 = 0.4;

impl Passage {
    /// Whether the rider, and perhaps another, has begun a step past somebody who comes the other way.
    pub(super) fn squeeze(&mut self, handle: &mut Handle, index: usize, time: f64, blocked_for: f64) -> bool {
        let rider = self.riders[index];
        let (end, reach) = (1 - rider.end, ((blocked_for - PATIENCE) * SQUEEZING).max(0.0));
        let is_before = |other: &Rider, gap: f64| {
            let is_ahead = (other.at.station - rider.at.station) * (rider.ahead() - rider.at.station) > 0;
            is_ahead && other.at.point.distance(rider.at.point) < rider.radius + other.radius + gap
        };
        let is_standing = |other: &Rider| other.end != rider.end && other.to.is_none() && !other.is_out;
        let mut oncoming: Vec<_> = self.riders.iter().copied().filter(is_standing).collect();
        let is_near_end = self.entrances_near(rider.at).any(|entrance| entrance.centre == self.entrances[end].centre);
        if is_near_end && self.plan.pace != Pace::SingleFile {
            oncoming.extend(self.ready(handle, end).into_iter().map(|slot| self.newcomer(handle, slot, end)));
        }
        let is_faced = oncoming.iter().any(|other| is_before(other, SWAP_GAP));
        oncoming.retain(|other| is_faced && is_before(other, SWAP_GAP + reach));
        oncoming.sort_by(|a, b| a.at.point.distance(rider.at.point).total_cmp(&b.at.point.distance(rider.at.point)));

        for other in &oncoming {
            let slots = [rider.slot, other.slot];
            let Some(own) = self.room_near(handle, &rider, other.at, 0.0, &slots).next() else { continue };
            let is_apart = |spot: &Spot| spot.point.distance(own.point) >= rider.radius + other.radius;
            let Some(theirs) = self.room_near(handle, other, rider.at, reach, &slots).find(is_apart) else {
                continue;
            };
            let lands = self.squeezed(handle, &rider, own, time).max(self.squeezed(handle, other, theirs, time));
            self.set_off(handle, &rider, own, time, lands);
            self.set_off(handle, other, theirs, time, lands);
            return true;
        }
        if reach == 0.0 {
            return false;
        }
        // Where no two fit each other's place, one goes on alone, which makes room for the other.
        for mover in std::iter::once(&rider)
            .filter(|_| is_faced)
            .chain(oncoming.iter().filter(|other| self.end_at(other.at.station).is_some()))
        {
            let from = if mover.slot == rider.slot { oncoming[0].at } else { rider.at };
            let Some(to) = self.room_near(handle, mover, from, reach, &[mover.slot]).next() else { continue };
            let lands = self.squeezed(handle, mover, to, time);
            self.set_off(handle, mover, to, time, lands);
            return mover.slot == rider.slot;
        }
        // Those who wait on the floor may reach into the last stations, and then these are left out.
        let entrance = &self.entrances[end];
        let stands_in_the_way = |other: u32| handle.lingers_before(other, self.plan.entrances[end]);
        let next = self.end_at(rider.ahead()).is_none().then(|| self.spot(rider.ahead(), rider.at.left, rider.radius));
        let is_kept_in = is_near_end
            && next.is_some_and(|next| {
                handle.touching(entrance.floor, next.point, rider.radius, 0.01).any(stands_in_the_way)
            });
        let Some((to, lands)) = is_kept_in.then(|| self.step_off(handle, index, end, time)).flatten() else {
            return false;
        };
        self.set_off(handle, &rider, to, time, lands);
        true
    }

    /// Places where somebody fits if those in `slots` leave: at `near`, and on the stations within `reach` beyond it.
    fn room_near<'a>(
        &'a self,
        handle: &'a Handle,
        mover: &'a Rider,
        near: Spot,
        reach: f64,
        slots: &'a [u32],
    ) -> impl Iterator<Item = Spot> {
        const SHIFTS: [f64; 9] = [0.0, -0.04, 0.04, -0.1, 0.1, -0.2, 0.2, -0.35, 0.35];
        let (onward, pitch) =
            (mover.ahead() - mover.at.station, self.plan.length / self.plan.stations.len().max(1) as f64);
        let stations = (0..=(reach / pitch) as i32).map(move |further| near.station + further * onward);
        let own = stations.take_while(|&station| self.end_at(station).is_none());
        let in_passage =
            own.flat_map(move |station| SHIFTS.map(|shift| self.spot(station, near.left + shift, mover.radius)));
        let on_floor = self.end_at(near.station).into_iter().flat_map(move |end| {
            let inward = self.entrances[end].inward;
            let shifts = SHIFTS[..5].iter().flat_map(|&out| SHIFTS[..5].iter().map(move |&left| Point::new(out, left)));
            shifts.map(move |shift| self.floor_spot(end, near.point + inward.rotate(shift)))
        });
        in_passage.chain(on_floor).filter(move |&spot| self.fits(handle, mover, spot, slots))
    }

    /// Whether somebody can step to a spot, if those in `slots` leave theirs.
    pub(super) fn fits(&self, handle: &Handle, mover: &Rider, spot: Spot, slots: &[u32]) -> bool {
        // The model keeps a smaller margin than we do, and its own places must count as free.
        let radius = mover.radius - 1.5e-4;
        let is_free = match self.end_at(spot.station).map(|end| &self.entrances[end]) {
            Some(entrance) => {
                handle.is_free(entrance.floor, spot.point, radius, slots)
                    && self.clear_from(spot.point, radius, slots) == Some(0.0)
                    && handle.has_footing(mover.source, entrance.floor, spot.point, radius)
                    && handle.leads_through(mover.source, entrance, spot.point, mover.at.point)
            }
            None => self.free_from(handle, spot, radius, slots) == Some(0.0),
        };
        let way_in = self.end_at(mover.at.station).map(|end| &self.entrances[end]);
        is_free
            && way_in.is_none_or(|entrance| handle.leads_through(mover.source, entrance, mover.at.point, spot.point))
    }

    /// When somebody who sets off at `time` would be at a spot.
    fn squeezed(&self, handle: &Handle, mover: &Rider, to: Spot, time: f64) -> f64 {
        match self.end_at(mover.at.station) {
            Some(_) => self.first_footfall(handle, mover, to.point).max(time + 1e-3),
            None => time + mover.at.point.distance(to.point) / self.speed(handle, mover).min(mover.speeds.level),
        }
    }

    fn set_off(&mut self, handle: &mut Handle, mover: &Rider, to: Spot, time: f64, lands: f64) {
        match self.riders.iter().position(|rider| rider.slot == mover.slot && !rider.is_out) {
            Some(index) => {
                handle.stand_until(mover.slot, time);
                self.riders[index].blocked_since = None;
                self.begin_step(handle, index, to, lands);
            }
            None => self.take_in(handle, *mover, to, lands),
        }
    }
}
