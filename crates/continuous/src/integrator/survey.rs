//! Everybody's view before a time step, for a law that decides for all at once.

use fearless_simd::Simd;
use passus_engine::{World, wrap};
use passus_modelling::{Kernel, Vectors};

use super::body::Body;
use super::snapshot::Snapshot;
use super::view::{Nearby, View};

pub struct Survey<'a> {
    pub floor: usize,
    /// The step's start and end.
    pub span: [f64; 2],
    pub(super) snapshot: &'a Snapshot,
    pub(super) bodies: &'a [Body],
    pub(super) vectors: Vectors,
}

struct Gather<'a, 'b>(&'a mut View<'b>, f32);

impl Kernel for Gather<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        self.0.gather(simd, self.1);
    }
}

impl Survey<'_> {
    /// Shows `take` everybody who is under way, with the people and the nearest walls within `reach`.
    pub fn look(&self, world: &World, reach: f64, mut take: impl FnMut(&Body, &View)) {
        let (snapshot, mut nearby) = (self.snapshot, Nearby::default());
        for rank in 0..snapshot.len() {
            let body = self.bodies.get(snapshot.index(rank) as usize);
            let Some(body) = body.filter(|body| body.member.is_under_way(self.span[0])) else { continue };
            let (goal, mut open_floor) = (&world.goals[body.member.goal], body.open_floor);
            let place = wrap(body.member.person.position, world.layout.floors[self.floor].period);
            nearby.gather_walls(goal, place, reach, &mut open_floor);
            nearby.find_nearest();
            let mut view =
                View { snapshot, rank, place, goal, way: body.way(world, &snapshot.influences), nearby: &mut nearby };
            self.vectors.run(Gather(&mut view, reach as f32));
            take(body, &view);
        }
    }
}
