//! The two rules of a group (Seitz 2016, section 7.2.1): slow down when ahead and speed up when behind, and follow
//! whoever is furthest on. The thesis gives no formulas, so all figures here are ours.

use passus_geometry::{Point, PointHash, Segment};

use super::parties::{Group, Party};
use super::{Errand, Phase};
use crate::Pull;
use crate::crowd::{Crowd, Task};

/// The width that each takes in a row, in metres.
pub(super) const ABREAST: f64 = 0.7;
/// Being this many metres ahead of the group's centre would bring somebody to a stand, were there no least pace.
const STOPPING_LEAD: f64 = 3.0;
const PACES: [f64; 2] = [0.4, 1.15];
/// A lead over the centre of a large group counts this much, and for this many metres at most.
const LOOSENESS: f64 = 0.35;
const LARGEST_LOOSE_LEAD: f64 = 1.2;
/// Somebody stops when the last is this much further behind than in a file, and goes on when it is the second figure.
const GAPS: [f64; 2] = [3.0, 1.0];
/// They stop only this far from walls, from the ends of facilities, and from strangers.
const ROOM: [f64; 3] = [0.8, 2.0, 1.0];
/// Somebody on another floor counts as this far away.
const ELSEWHERE: f64 = 10.0;
/// A footfall tells where somebody is heading for this many seconds.
const LONGEST_STEP: f64 = 1.2;

/// Somebody as their companions find them now, which may be in the middle of a step.
#[derive(Clone, Copy)]
pub(super) struct Standpoint {
    pub slot: u32,
    pub floor: usize,
    /// Of their latest footfall, in the first lap.
    pub place: Point,
    /// Not wrapped.
    pub position: Point,
    /// If they walk on a floor, their goal and the way that is left to it.
    pub heading: Option<(usize, f64)>,
}

/// What a large group asks of one of its small ones.
#[derive(Clone, Copy, Default)]
struct Summons {
    lead: f64,
    head: Option<(Standpoint, f64)>,
}

/// Everybody's place by floor, gathered when somebody first looks for room.
type Onlookers = Option<Vec<PointHash<(u32, Point)>>>;

impl Crowd {
    pub(super) fn keep_parties_together(&mut self) {
        let (numbers, mut onlookers): (Vec<_>, _) = (self.social.parties.keys().copied().collect(), None);
        for number in numbers {
            let mut party = self.social.parties.remove(&number).expect("it was listed");
            let (mut groups, mut parted) = (std::mem::take(&mut party.groups), Vec::new());
            let summonses = self.summonses(&groups);
            for (group, summons) in groups.iter_mut().zip(summonses) {
                parted.push(self.keep_together(group, &party, summons, &mut onlookers));
            }
            party.groups = groups;
            for slots in parted.iter().filter(|slots| !slots.is_empty()) {
                party.drop_members(|member| slots.contains(&member));
                self.renew_speeds(&mut party);
                slots.iter().for_each(|&slot| self.give_up_on_companions(slot));
                self.found_party(slots, party.rules, party.top_speed);
            }
            self.social.parties.extend((!party.groups.is_empty()).then_some((number, party)));
        }
    }

    /// Ends an errand that was for the sake of the group.
    pub(super) fn give_up_on_companions(&mut self, slot: u32) {
        if self.errand(slot).is_some() && self.is_walking(slot) {
            self.end_errand(slot);
        }
        self.mind(slot).astray_since = None;
    }

    /// Whether their task leads somebody over a floor. Those who are called to a vehicle are its affair.
    pub(super) fn is_walking(&self, slot: u32) -> bool {
        matches!(self.journeys[slot as usize].task, Task::Walking(_) | Task::Nearing(_) | Task::Circling)
    }

    fn standpoint(&self, slot: u32) -> Standpoint {
        let (present, mind, place) = (self.at(slot), &self.social.minds[slot as usize], self.place_of(slot));
        let (goal, seconds) = (usize::from(self.journeys[slot as usize].goal), self.now - present.latest_row);
        let onward = if (0.0..LONGEST_STEP).contains(&seconds) { mind.velocity * seconds } else { Point::ZERO };
        let field = &self.world.goals[goal].field;
        let left = self.is_walking(slot).then(|| field.at(place) - field.steepest_fall(place).dot(onward));
        let heading = left.filter(|left| left.is_finite()).map(|left| (goal, left));
        Standpoint { slot, floor: present.person().floor, place, position: present.person().position + onward, heading }
    }

    /// From one to the nearest image of the other.
    fn offset(&self, from: &Standpoint, to: &Standpoint) -> Point {
        let floors = &self.world.layout.floors;
        let offset = to.position + (floors[to.floor].origin - floors[from.floor].origin) - from.position;
        floors[from.floor].period.map_or(offset, |period| offset - Point::X * (offset.x / period).round() * period)
    }

    /// By how many metres one is further on than the other.
    fn ahead_by(&self, own: &Standpoint, other: &Standpoint) -> f64 {
        let is_away = |one: &Standpoint| {
            self.journeys[one.slot as usize].task == Task::Fetching
                || self.errand(one.slot).is_some_and(|errand| errand.role == Some(passus_trajectory::Role::Lost))
        };
        let is_riding = |one: &Standpoint| self.journeys[one.slot as usize].task == Task::Riding;
        let is_near = own.floor == other.floor || is_riding(own) || is_riding(other);
        let distance = || if is_near { self.offset(own, other).length() } else { ELSEWHERE };
        let order = is_away(other).cmp(&is_away(own));
        match (own.heading, other.heading) {
            _ if order.is_ne() => f64::from(order as i8) * distance(),
            (Some((goal, _)), Some((theirs, _)))
                if goal == theirs && self.world.layout.floors[own.floor].period.is_some() =>
            {
                -self.offset(own, other).dot(self.world.goals[goal].field.steepest_fall(own.place))
            }
            (Some((goal, left)), Some((theirs, their_left))) if goal == theirs => their_left - left,
            _ => f64::from(self.stage_of(own.slot).cmp(&self.stage_of(other.slot)) as i8) * distance(),
        }
    }

    /// The furthest on of those who have the same goal as `own`.
    pub(super) fn foremost<'a>(&self, all: &'a [Standpoint], own: &'a Standpoint) -> &'a Standpoint {
        let alike = all.iter().filter(|other| other.has_goal_of(own));
        alike.fold(own, |best, other| if self.ahead_by(other, best) > 0.0 { other } else { best })
    }

    /// Only the leaders of its small groups follow the head of a large one.
    fn summonses(&self, groups: &[Group]) -> Vec<Summons> {
        if groups.len() == 1 {
            return vec![Summons::default()];
        }
        let leaders: Vec<_> = groups.iter().map(|group| self.standpoint(group.leader)).collect();
        let slack = ABREAST * (groups.iter().map(|group| group.members.len()).sum::<usize>() as f64).sqrt();
        let summons = |own: &Standpoint| {
            let leads: Vec<_> =
                leaders.iter().filter(|other| other.has_goal_of(own)).map(|other| self.ahead_by(own, other)).collect();
            let lead = leads.iter().sum::<f64>() / leads.len().max(1) as f64;
            let beyond = lead - lead.clamp(-slack / 2.0, slack / 2.0);
            let head = Some((*self.foremost(&leaders, own), slack)).filter(|(head, _)| head.slot != own.slot);
            Summons { lead: (LOOSENESS * beyond).min(LARGEST_LOOSE_LEAD), head }
        };
        leaders.iter().map(summons).collect()
    }

    /// Returns those who part from the group.
    fn keep_together(
        &mut self,
        group: &mut Group,
        party: &Party,
        summons: Summons,
        onlookers: &mut Onlookers,
    ) -> Vec<u32> {
        let all: Vec<_> = group.members.iter().map(|&slot| self.standpoint(slot)).collect();
        let mut parted = self.mind_the_lost(group, &all, party.rules.lost);
        let (file, mut is_apart, mut front) = (ABREAST * (all.len() - 1) as f64, false, Vec::new());
        for own in &all {
            let leads = || all.iter().map(|other| self.ahead_by(own, other));
            let (lead, gap) = (leads().sum::<f64>() / all.len() as f64, leads().fold(0.0, f64::max) - file);
            let pace = (1.0 - (lead + summons.lead) / STOPPING_LEAD).clamp(PACES[0], PACES[1]);
            let pace = if own.heading.is_some() { pace } else { 1.0 };
            self.set_pace(own.slot, Some((pace * party.speeds.level).min(party.top_speed)));
            self.social.inclinations[own.slot as usize].pull = self.pull(own, &all, group.leader, party, summons);
            let is_pausing = self.errand(own.slot).is_some_and(|errand| matches!(errand.phase, Phase::Idling(_)));
            let must_wait = own.heading.is_some() && gap > GAPS[usize::from(is_pausing)];
            front.extend(must_wait.then_some(own.slot));
            is_apart |= must_wait || self.social.minds[own.slot as usize].astray_since.is_some();
            match (own.heading, is_pausing) {
                (Some(_), true) if must_wait => self.credit(own.slot, self.now),
                (Some(_), true) => self.end_errand(own.slot),
                _ if must_wait && self.errand(own.slot).is_none() && self.has_room_to_wait(own, group, onlookers) => {
                    self.begin_errand(own.slot, Errand::new(Phase::Idling(f64::INFINITY), None), None)
                }
                _ => {}
            }
        }
        group.apart_since = is_apart.then(|| group.apart_since.unwrap_or(self.now));
        if group.apart_since.take_if(|since| self.now - *since >= party.rules.patience).is_some() {
            let is_left = |slot: &u32| match front.is_empty() {
                true => self.social.minds[*slot as usize].astray_since.is_some(),
                false => !front.contains(slot),
            };
            parted = group.members.iter().copied().filter(is_left).collect();
        }
        parted
    }

    fn pull(&self, own: &Standpoint, all: &[Standpoint], leader: u32, party: &Party, summons: Summons) -> Option<Pull> {
        let (goal, _) = own.heading.filter(|_| self.errand(own.slot).is_none())?;
        let named = all.iter().find(|other| other.slot == leader && other.has_goal_of(own));
        let leader = named.unwrap_or_else(|| self.foremost(all, own));
        let distance = self.offset(own, leader).length();
        let is_between = |other: &&Standpoint| {
            self.offset(own, other).length().max(self.offset(other, leader).length()) < distance - 1e-9
        };
        let (head, slack) = match leader.slot == own.slot {
            true => summons.head?,
            false => (*leader, ABREAST * (1 + all.iter().filter(is_between).count()) as f64),
        };
        // They take their next step a little later, and the leader walks on meanwhile.
        let offset = self.offset(own, &head) + self.social.minds[head.slot as usize].velocity * super::LOOK_INTERVAL;
        let footfall = |one: &Standpoint| Standpoint { position: one.place, ..*one };
        let sight = Segment::new(own.place, own.place + self.offset(&footfall(own), &footfall(&head)));
        let pull = Pull { towards: own.position + offset, slack, strength: party.rules.attraction };
        (!self.world.goals[goal].barriers.walls.block(sight)).then_some(pull)
    }

    fn has_room_to_wait(&self, own: &Standpoint, group: &Group, onlookers: &mut Onlookers) -> bool {
        let barriers = &self.world.goals[usize::from(self.journeys[own.slot as usize].goal)].barriers;
        let gather = || {
            let mut floors: Vec<_> = self.world.layout.floors.iter().map(|_| PointHash::new(ROOM[2])).collect();
            for (slot, person, _) in self.people() {
                floors[person.floor].insert(self.place_of(slot), (slot, self.place_of(slot)));
            }
            floors
        };
        let is_stranger =
            |(slot, place): &(u32, Point)| !group.members.contains(slot) && place.distance(own.place) < ROOM[2];
        barriers.walls.distance_up_to(own.place, ROOM[0]) >= ROOM[0]
            && (!barriers.has_mouths || barriers.closures.distance_up_to(own.place, ROOM[1]) >= ROOM[1])
            && !onlookers.get_or_insert_with(gather)[own.floor].around(own.place).any(is_stranger)
    }

    /// A speed in place of somebody's own, or None for that.
    pub(super) fn set_pace(&mut self, slot: u32, speed: Option<f64>) {
        let earlier = std::mem::replace(&mut self.social.inclinations[slot as usize].speed, speed);
        if earlier != speed && self.journeys[slot as usize].task != Task::Riding {
            self.tell_speed(slot);
        }
    }
}

impl Standpoint {
    pub fn has_goal_of(&self, other: &Self) -> bool {
        self.heading.zip(other.heading).is_some_and(|((own, _), (theirs, _))| own == theirs)
    }
}
