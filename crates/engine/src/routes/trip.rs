//! What one person did on one stage of their journey.

use std::sync::Arc;

use passus_geometry::Point;
use passus_scenario::{Stage, Via};

use super::conditions::Conditions;
use super::router::{Costs, Link, Router, Way};
use crate::world::{ACROSS, Hop, World};

pub struct Trip {
    pub person: u32,
    pub source: usize,
    pub stage: Stage,
    /// When they came into the run.
    pub entered: f64,
    pub floor: usize,
    pub place: Point,
    pub began: f64,
    /// When they got there, changed to another trip, or the run stopped.
    pub ended: f64,
    /// Whether the run stopped during their last pass.
    pub is_cut_off: bool,
    /// The way that they set out on. It is empty if the network has none.
    pub via: Arc<[Via]>,
    pub passes: Vec<Pass>,
    pub(crate) conditions: Arc<Conditions>,
}

/// Somebody's time on one link.
#[derive(Clone, Copy, Debug)]
pub struct Pass {
    pub link: Link,
    /// When they would have left it alone, the seconds that it takes alone, and when they did.
    pub due: f64,
    pub free: f64,
    pub left: f64,
}

impl Trip {
    fn router<'a>(&'a self, world: &'a World) -> Router<'a> {
        Router::new(world, &self.conditions, self.source, self.person, self.stage.leg)
    }

    /// The way that costs least from where and when it began.
    pub fn best(&self, world: &World, costs: &impl Costs) -> Option<Way> {
        self.router(world).best((self.floor, self.place), self.began, costs)
    }

    /// Gives the way that they took with its cost, unless that led to something that was shut.
    pub fn taken(&self, world: &World, costs: &impl Costs) -> Option<Way> {
        self.router(world).follow((self.floor, self.place), self.began, &self.via, costs)
    }

    pub fn links(&self, world: &World, hops: &[Hop]) -> Vec<Link> {
        let (router, before) = (self.router(world), std::iter::once(None).chain(hops.iter().copied().map(Some)));
        before.zip(hops).map(|(before, &hop)| router.link(before, hop)).collect()
    }

    pub fn completed(&self) -> &[Pass] {
        &self.passes[..self.passes.len() - usize::from(self.is_cut_off)]
    }

    /// The floor of one of their passes, and the way down its field.
    pub fn course(&self, world: &World, number: usize) -> Option<(usize, Vec<Point>)> {
        let (router, hop) = (self.router(world), |pass: &Pass| pass.link.to);
        let mut before = self.passes[..number].iter().map(hop);
        let spot = before.try_fold((self.floor, self.place), |spot, hop| router.step_to(hop, spot)?.onward)?;
        let step = router.step_to(hop(&self.passes[number]), spot)?;
        let field = &world.goals[step.node.goal].field;
        let end = if step.node.beyond.is_some() { ACROSS } else { 0.0 };
        let onward = |&place: &Point| {
            let (here, down) = (field.at(place), field.downhill(place));
            let mut steps = [0.15, 0.05].into_iter().map(|length| place + down * length);
            steps.find(|&next| here > end && field.at(next) < here - 0.01)
        };
        let points: Vec<_> = std::iter::successors(Some(spot.1), onward).collect();
        Some((spot.0, points.iter().step_by(3).chain(points.last()).copied().chain(step.node.beyond).collect()))
    }
}
