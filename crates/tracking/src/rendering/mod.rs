//! Depth frames of any trajectories, as a sensor would record them.

mod bodies;
mod sensing;

use glam::{DVec3, Vec3Swizzles};
use passus_geometry::{Bounds, Point, Segment};
use passus_scenario::Random;
use rayon::prelude::*;

use crate::{Camera, Depth, Flaw, Frames, Rig, Truth};
use bodies::{Body, Ellipsoid};

/// The least and the greatest, of adults. In m.
pub const USUAL_HEIGHTS: [f64; 2] = [1.52, 1.96];
const WALL_HEIGHT: f64 = 2.5;
/// Recorded heads lean over walls, so these stand this far back. In m.
const WALL_SETBACK: f64 = 0.15;
const FRAMES_A_SECOND: f64 = 30.0;
/// Timestamps are off by up to this many seconds.
const JITTER: f64 = 0.002;
/// People face the way that they go in this many seconds to either side.
const FACING: f64 = 0.6;

struct Actor {
    body: Body,
    rows: Vec<(f64, Point)>,
    /// At each row, the metres so far and the direction that they face.
    gait: Vec<(f64, Point)>,
}

/// People with bodies.
pub struct Stage(Vec<Actor>);

impl Stage {
    pub fn new(truth: &Truth, heights: [f64; 2]) -> Self {
        let actor = |(&id, rows): (&u32, &Vec<(f64, Point)>)| {
            let (mut walked, mut ahead, mut latest) =
                (0.0, (rows[rows.len() - 1].1 - rows[0].1).normalize_or(Point::X), rows[0].1);
            let gait = rows.iter().map(|&(time, place)| {
                let way = Truth::at(rows, time + FACING) - Truth::at(rows, time - FACING);
                (walked, latest) = (walked + latest.distance(place), place);
                ahead = if way.length() > 0.25 { way.normalize() } else { ahead };
                (walked, ahead)
            });
            Actor { body: Body::new(id, heights), gait: gait.collect(), rows: rows.clone() }
        };
        Self(truth.0.iter().map(actor).collect())
    }

    fn parts_at(&self, time: f64) -> impl Iterator<Item = Ellipsoid> {
        let present = self.0.iter().filter(move |own| (own.rows[0].0..=own.rows[own.rows.len() - 1].0).contains(&time));
        present.flat_map(move |Actor { body, rows, gait }| {
            let (row, place) = (rows.partition_point(|row| row.0 <= time) - 1, Truth::at(rows, time));
            body.parts(place, gait[row].1, gait[row].0 + rows[row].1.distance(place))
        })
    }
}

/// What one sensor records of a stage. No two sensors' frames are at the same time.
pub struct Film<'a> {
    stage: &'a Stage,
    camera: Camera,
    number: usize,
    /// The true depths of the floor and the walls.
    empty: Vec<f32>,
    times: Vec<f64>,
}

impl<'a> Film<'a> {
    pub fn new(stage: &'a Stage, rig: &Rig, number: usize, [from, to]: [f64; 2]) -> Self {
        let camera = rig.sensors[number].camera;
        let view =
            Bounds::of(camera.footprint(0.0).into_iter().chain([camera.position.xy()])).expect("there are corners");
        let floor = rig.walkable.as_ref().map(|(origin, floor)| (*origin, floor.grown(WALL_SETBACK)));
        let walls = floor.iter().flat_map(|(origin, floor)| floor.edges().map(|edge| edge.shifted(*origin)));
        let walls: Vec<_> =
            walls.filter(|wall| Bounds::of([wall.from, wall.to]).is_some_and(|own| own.meets(view))).collect();
        let depth = |pixel: usize| {
            let ray = camera.ray(pixel % camera.intrinsics.width, pixel / camera.intrinsics.width);
            let Some(far) = camera.depth_of(ray, 0.0) else { return f32::INFINITY };
            let near = camera.depth_of(ray, WALL_HEIGHT).unwrap_or(0.0);
            let [top, foot] = [near, far].map(|depth| (camera.position + ray * depth).xy());
            let is_on_a_wall =
                near > 0.0 && floor.as_ref().is_some_and(|(origin, floor)| !floor.contains(top - origin));
            let share = walls.iter().filter_map(|wall| Segment::new(top, foot).meets(wall)).fold(1.0, f64::min);
            (if is_on_a_wall { near } else { near + share * (far - near) }) as f32
        };
        let empty = (0..camera.intrinsics.width * camera.intrinsics.height).into_par_iter().map(depth).collect();
        let mut random = Random::new(0, number as u32, "clock");
        let lag = random.uniform();
        let time = |frame: u64| from + (frame as f64 + lag) / FRAMES_A_SECOND + JITTER * random.uniform();
        // To the microsecond, as their files are named.
        let times = (0..).map(time).map(|time| (time * 1e6).round() / 1e6).take_while(|&time| time <= to).collect();
        Self { stage, camera, number, empty, times }
    }

    fn draw(&self, Ellipsoid { centre, to_sphere, axes }: &Ellipsoid, depths: &mut [f32]) {
        let (camera, own) = (&self.camera, self.camera.intrinsics);
        let corner = |signs: u32| {
            camera.project(centre + *axes * DVec3::from([1, 2, 4].map(|bit| if signs & bit == 0 { -1.0 } else { 1.0 })))
        };
        let corners: Vec<_> = (0..8).map(corner).collect();
        let Some(Bounds { min, max }) =
            Bounds::of(corners.iter().map(|own| own.xy())).filter(|_| corners.iter().all(|own| own.z > 0.1))
        else {
            return;
        };
        let within =
            |low: f64, high: f64, size: usize| (low.ceil() as usize).min(size)..((high + 1.0) as usize).min(size);
        let start = (*to_sphere * (camera.position - centre)).as_vec3();
        let across = (*to_sphere * (camera.ray(1, 0) - camera.ray(0, 0))).as_vec3();
        for row in within(min.y, max.y, own.height) {
            let first = (*to_sphere * camera.ray(0, row)).as_vec3();
            for column in within(min.x, max.x, own.width) {
                let ray = first + across * column as f32;
                let room = ray.length_squared() - start.cross(ray).length_squared();
                if room > 0.0 {
                    let depth = &mut depths[row * own.width + column];
                    *depth = depth.min((-start.dot(ray) - room.sqrt()) / ray.length_squared());
                }
            }
        }
    }
}

impl Frames for Film<'_> {
    fn times(&self) -> &[f64] {
        &self.times
    }

    fn read(&self, index: usize) -> Result<Depth, Flaw> {
        let mut depths = self.empty.clone();
        self.stage.parts_at(self.times[index]).for_each(|part| self.draw(&part, &mut depths));
        Ok(sensing::sense(&depths, &self.camera, &mut Random::new(self.number as u64, index as u32, "noise")))
    }
}
