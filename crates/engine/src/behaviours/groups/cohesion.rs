//! The two rules of a group (Seitz 2016, section 7.2.1): slow down when ahead and speed up when behind, and follow
//! whoever is furthest on. The thesis gives no formulas, so all figures here are ours.

use passus_geometry::{Point, PointHash, Segment};

use super::lost;
use super::member::{Member, ahead_by, foremost, offset};
use crate::behaviours::behaviour::UPDATE_INTERVAL;
use crate::crowd::Crowd;
use crate::state::{Errand, Group, Party, Phase};
use crate::{Pull, errands, speed};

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

/// Where a small group stands within its large one.
#[derive(Clone, Copy, Default)]
pub(super) struct Standing {
    /// The metres by which it counts as being ahead.
    lead: f64,
    /// The head of the large group that its leader follows, and the distance from which they do.
    head: Option<(Member, f64)>,
}

/// Everybody's place on each floor. It is gathered when somebody first looks for room.
type Everybody = Option<Vec<PointHash<(u32, Point)>>>;

/// Only the leaders of its small groups follow the head of a large one.
pub(super) fn standings(crowd: &Crowd, groups: &[Group]) -> Vec<Standing> {
    if groups.len() == 1 {
        return vec![Standing::default()];
    }
    let leaders: Vec<_> = groups.iter().map(|group| Member::of(crowd.occupant(group.leader))).collect();
    let slack = ABREAST * (groups.iter().map(|group| group.members.len()).sum::<usize>() as f64).sqrt();
    let standing = |own: &Member| {
        let leads: Vec<_> =
            leaders.iter().filter(|other| other.has_goal_of(own)).map(|other| ahead_by(crowd, own, other)).collect();
        let lead = leads.iter().sum::<f64>() / leads.len().max(1) as f64;
        let beyond = lead - lead.clamp(-slack / 2.0, slack / 2.0);
        let head = Some((*foremost(crowd, &leaders, own), slack)).filter(|(head, _)| head.slot != own.slot);
        Standing { lead: (LOOSENESS * beyond).min(LARGEST_LOOSE_LEAD), head }
    };
    leaders.iter().map(standing).collect()
}

/// Returns those who part from the group.
pub(super) fn keep_together(
    crowd: &mut Crowd,
    group: &mut Group,
    party: &Party,
    standing: Standing,
    everybody: &mut Everybody,
) -> Vec<u32> {
    let all: Vec<_> = group.members.iter().map(|&slot| Member::of(crowd.occupant(slot))).collect();
    let mut parted = lost::apply(crowd, group, &all, party.rules.lost);
    let (file, mut is_apart, mut front) = (ABREAST * (all.len() - 1) as f64, false, Vec::new());
    for own in &all {
        let leads = || all.iter().map(|other| ahead_by(crowd, own, other));
        let (lead, gap) = (leads().sum::<f64>() / all.len() as f64, leads().fold(0.0, f64::max) - file);
        let pace = (1.0 - (lead + standing.lead) / STOPPING_LEAD).clamp(PACES[0], PACES[1]);
        let pace = if own.heading.is_some() { pace } else { 1.0 };
        speed::set_pace(crowd, own.slot, Some((pace * party.speeds.level).min(party.top_speed)));
        crowd.state.social.influences[own.slot as usize].pull = pull(crowd, own, &all, group.leader, party, standing);
        let is_pausing =
            crowd.occupant(own.slot).errand().is_some_and(|errand| matches!(errand.phase, Phase::Idling(_)));
        let must_wait = own.heading.is_some() && gap > GAPS[usize::from(is_pausing)];
        front.extend(must_wait.then_some(own.slot));
        is_apart |= must_wait || crowd.state.social.of(own.slot).astray_since.is_some();
        match (own.heading, is_pausing) {
            (Some(_), true) if must_wait => crowd.state.people.journey_mut(own.slot).progress.credit(crowd.state.now),
            (Some(_), true) => errands::end(crowd, own.slot),
            _ if must_wait
                && crowd.occupant(own.slot).errand().is_none()
                && has_room_to_wait(crowd, own, group, everybody) =>
            {
                errands::begin(crowd, own.slot, Errand::new(Phase::Idling(f64::INFINITY), None), None)
            }
            _ => {}
        }
    }
    group.apart_since = is_apart.then(|| group.apart_since.unwrap_or(crowd.state.now));
    if group.apart_since.take_if(|since| crowd.state.now - *since >= party.rules.patience).is_some() {
        let is_left = |slot: &u32| match front.is_empty() {
            true => crowd.state.social.of(*slot).astray_since.is_some(),
            false => !front.contains(slot),
        };
        parted = group.members.iter().copied().filter(is_left).collect();
    }
    parted
}

fn pull(crowd: &Crowd, own: &Member, all: &[Member], leader: u32, party: &Party, standing: Standing) -> Option<Pull> {
    let (goal, _) = own.heading.filter(|_| crowd.occupant(own.slot).errand().is_none())?;
    let named = all.iter().find(|other| other.slot == leader && other.has_goal_of(own));
    let leader = named.unwrap_or_else(|| foremost(crowd, all, own));
    let distance = offset(crowd.world, own, leader).length();
    let is_between = |other: &&Member| {
        offset(crowd.world, own, other).length().max(offset(crowd.world, other, leader).length()) < distance - 1e-9
    };
    let (head, slack) = match leader.slot == own.slot {
        true => standing.head?,
        false => (*leader, ABREAST * (1 + all.iter().filter(is_between).count()) as f64),
    };
    // They take their next step a little later, and the leader walks on meanwhile.
    let towards = offset(crowd.world, own, &head) + crowd.state.social.of(head.slot).velocity * UPDATE_INTERVAL;
    let footfall = |one: &Member| Member { position: one.place, ..*one };
    let sight = Segment::new(own.place, own.place + offset(crowd.world, &footfall(own), &footfall(&head)));
    let pull = Pull { towards: own.position + towards, slack, strength: party.rules.attraction };
    (!crowd.world.goals[goal].barriers.walls.block(sight)).then_some(pull)
}

fn has_room_to_wait(crowd: &Crowd, own: &Member, group: &Group, everybody: &mut Everybody) -> bool {
    let barriers = &crowd.world.goals[usize::from(crowd.occupant(own.slot).journey().goal)].barriers;
    let gather = || {
        let mut floors: Vec<_> = crowd.world.layout.floors.iter().map(|_| PointHash::new(ROOM[2])).collect();
        for (slot, person, _) in crowd.state.people.iter() {
            floors[person.floor].insert(crowd.occupant(slot).place(), (slot, crowd.occupant(slot).place()));
        }
        floors
    };
    let is_stranger =
        |(slot, place): &(u32, Point)| !group.members.contains(slot) && place.distance(own.place) < ROOM[2];
    barriers.walls.distance_up_to(own.place, ROOM[0]) >= ROOM[0]
        && (!barriers.has_entrances || barriers.closures.distance_up_to(own.place, ROOM[1]) >= ROOM[1])
        && !everybody.get_or_insert_with(gather)[own.floor].around(own.place).any(is_stranger)
}
