//! The state from which all velocities of a time step follow.

use passus_engine::{Membership, Person, SocialInfluence, wrap};
use passus_modelling::NeighbourGrid;
use passus_modelling::lanes::LANES;

use super::body::Body;

/// The people of one floor at the start of a time step.
#[derive(Default)]
pub struct Snapshot {
    pub(super) grid: NeighbourGrid,
    /// For each rank, the velocity's x and y, and 1 for those who move at all. Each column has a vector's length to
    /// spare.
    pub(super) motion: [Vec<f32>; 3],
    count: usize,
    /// What the social layer asks of each slot's person. It is empty without a social layer.
    pub(super) influences: Vec<SocialInfluence>,
    /// Whom each rank's person feels close to. It too is empty without a social layer.
    pub(super) membership: Vec<Membership>,
}

impl Snapshot {
    pub(super) fn sort<'a>(
        &mut self,
        bodies: &'a [Body],
        bystanders: impl Iterator<Item = &'a Person>,
        period: Option<f64>,
        time: f64,
    ) {
        self.grid.begin(period, 0.0);
        let own = (0..)
            .zip(bodies)
            .filter(|(_, body)| !body.member.is_gone())
            .map(|(index, body)| (index, &body.member.person));
        self.count = 0;
        for (index, person) in own.chain((bodies.len() as u32..).zip(bystanders)) {
            self.grid.add(index, wrap(person.position, period), person.radius as f32);
            self.count += 1;
        }
        self.grid.sort();
        self.motion.iter_mut().for_each(|column| column.resize(self.count + LANES, 0.0));
        for rank in 0..self.count {
            let body = bodies.get(self.grid.indices[rank] as usize).filter(|body| body.member.is_under_way(time));
            let values = body.map_or([0.0; 3], |body| [body.velocity.x as f32, body.velocity.y as f32, 1.0]);
            self.motion.iter_mut().zip(values).for_each(|(column, value)| column[rank] = value);
        }
        if !self.influences.is_empty() {
            let body = |rank: usize| bodies.get(self.grid.indices[rank] as usize);
            let membership =
                (0..self.count).map(|rank| Some(self.influences.get(body(rank)?.member.slot as usize)?.membership));
            self.membership = membership.map(Option::unwrap_or_default).chain([Membership::default(); LANES]).collect();
        }
    }

    pub(super) fn len(&self) -> usize {
        self.count
    }

    pub(super) fn index(&self, rank: usize) -> u32 {
        self.grid.indices[rank]
    }
}
