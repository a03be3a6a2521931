//! Optimal reciprocal collision avoidance (van den Berg, Guy, Lin and Manocha 2011; Seer 2015, section 3.1.3).

mod half_planes;
mod program;

use fearless_simd::Simd;
use passus_geometry::Point;
use passus_modelling::{Build, Kind, Preset, Reviewed, random_turn, read_parameters};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::integrator::view::View;
use crate::integrator::{Body, Continuous, Law};
use program::HalfPlane;

/// The model's entry in the table of models.
pub fn kind() -> Kind {
    let build: Build =
        |parameters, world, execution| Continuous::boxed(read_parameters::<Parameters>(parameters), world, execution);
    Kind { fitted: &["people_horizon", "obstacle_horizon"], ..Kind::new::<Parameters>("orca", presets, build) }
}

/// Seer 2015, table 6.6: the horizons for people and for obstacles.
const HORIZONS: [[f64; 2]; 7] =
    [[10.0, 5.0], [10.991, 5.296], [8.086, 3.613], [9.394, 0.477], [14.550, 5.256], [12.214, 6.107], [9.394, 0.477]];

fn presets() -> Vec<Preset> {
    let with = |[people_horizon, obstacle_horizon]: [f64; 2]| Parameters {
        people_horizon,
        obstacle_horizon,
        neighbours: 10,
        reach: 15.0,
        top_speed: 1.0,
        jitter: 0.0,
        time_step: 0.1,
    };
    let standard = Parameters { reach: 5.0, jitter: 0.05, ..with([1.0, 0.3]) };
    std::iter::once(Preset::new("standard", standard, &Preset::walking_at(1.34)))
        .chain(Preset::of_seer("seer", HORIZONS.map(with)))
        .collect()
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
struct Parameters {
    /// For how long a velocity must be free of collisions with people, in s. More evades sooner, and hesitates more.
    #[schemars(range(min = 0.01, max = 60))]
    pub people_horizon: f64,
    /// The same for walls.
    #[schemars(range(min = 0.01, max = 20))]
    pub obstacle_horizon: f64,
    /// How many of the nearest people are avoided.
    #[schemars(range(min = 1, max = 100))]
    pub neighbours: usize,
    /// People further than this have no effect, in m.
    #[schemars(range(min = 0.5, max = 20))]
    pub reach: f64,
    /// Nobody moves faster than this many times their free speed.
    #[schemars(range(min = 1, max = 3))]
    pub top_speed: f64,
    /// A random velocity of this size is added to the preferred one, in m/s. It ends symmetric stand-offs.
    #[schemars(range(min = 0, max = 1))]
    pub jitter: f64,
    /// The time between two choices, in s.
    #[schemars(range(min = 0.001, max = 1))]
    pub time_step: f64,
}

impl Reviewed for Parameters {}

/// Memory that is used again for every person.
#[derive(Default)]
struct Scratch {
    /// The neighbours, each as the bits of their squared distance in the upper half and their row in the lower.
    nearest: Vec<u64>,
    planes: Vec<HalfPlane>,
    projected: Vec<HalfPlane>,
}

impl Law for Parameters {
    type Scratch = Scratch;

    fn time_step(&self) -> f64 {
        self.time_step
    }

    fn top_speed(&self) -> f64 {
        self.top_speed
    }

    fn wall_reach(&self, body: &Body) -> f64 {
        self.obstacle_reach(body).max(1.5)
    }

    #[inline(always)]
    fn velocity<S: Simd>(
        &self,
        simd: S,
        body: &mut Body,
        view: &mut View,
        scratch: &mut Scratch,
        seconds: f64,
    ) -> Point {
        // The nearest are mostly about as far away as a step ago, which spares looking at the whole reach.
        let mut distance = (1.1 * body.memory).clamp(0.5, self.reach);
        loop {
            view.gather(simd, distance as f32);
            if view.nearby.others.len() >= self.neighbours || distance == self.reach {
                return self.choose(body, view, scratch, seconds);
            }
            distance = (1.6 * distance).min(self.reach);
        }
    }
}

impl Parameters {
    fn obstacle_reach(&self, body: &Body) -> f64 {
        self.obstacle_horizon * self.top_speed * body.member.person.speed + body.member.person.radius
    }

    fn choose(&self, body: &mut Body, view: &mut View, scratch: &mut Scratch, seconds: f64) -> Point {
        let (person, reach) = (body.member.person, self.obstacle_reach(body));
        let (others, walls, Scratch { nearest, planes, projected }) =
            (&view.nearby.others, &mut view.nearby.walls, scratch);
        planes.clear();
        walls.sort_by(|a, b| a.distance_squared(Point::ZERO).total_cmp(&b.distance_squared(Point::ZERO)));
        for wall in walls.iter().filter(|wall| wall.distance_squared(Point::ZERO) < reach * reach) {
            let beside = || half_planes::walls_beside(&view.goal.barriers.walls, wall.shifted(view.place));
            planes.extend(half_planes::of_wall(
                *wall,
                beside,
                body.velocity,
                person.radius,
                self.obstacle_horizon,
                planes,
            ));
        }
        let hard = planes.len();

        let [x, y, vx, vy, radii, moves] = [0, 1, 2, 3, 4, 5].map(|column| others.column(column));
        nearest.clear();
        nearest.extend(
            (0..others.len()).map(|row| u64::from((x[row] * x[row] + y[row] * y[row]).to_bits()) << 32 | row as u64),
        );
        nearest.sort_unstable();
        nearest.truncate(self.neighbours);
        let furthest = nearest.get(self.neighbours - 1).map(|key| f32::from_bits((key >> 32) as u32).sqrt());
        body.memory = furthest.map_or(self.reach, f64::from);
        for row in nearest.iter().map(|&key| key as u32 as usize) {
            let (offset, velocity) =
                (Point::new(x[row].into(), y[row].into()), Point::new(vx[row].into(), vy[row].into()));
            let contact = person.radius + f64::from(radii[row]);
            let horizon = if offset.length_squared() > contact * contact { self.people_horizon } else { seconds };
            let (normal, change) = half_planes::least_change(offset, body.velocity - velocity, contact, horizon);
            // Somebody who stands will not do their half.
            let share = if moves[row] > 0.0 { 0.5 } else { 1.0 };
            planes.push(HalfPlane { normal, offset: normal.dot(body.velocity) + share * change });
        }
        let jitter = if self.jitter > 0.0 && body.member.is_seeking() {
            random_turn(&mut body.random) * self.jitter
        } else {
            Point::ZERO
        };
        program::best_velocity(planes, hard, view.way * person.speed + jitter, self.top_speed * person.speed, projected)
    }
}
