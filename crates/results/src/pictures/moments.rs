//! People where they are: at one time, and along their paths.

use passus_geometry::Point;
use passus_report::{Person, Picture, Plan, Trails};
use passus_trajectory::{Clock, Error, Frame, Frames, Reach};

use crate::trajectories::Subject;

/// Speeds are shown over a second, so that single steps do not flicker.
pub const REACH: Reach = Reach::Seconds(0.5);

pub fn people(subject: &Subject, frame: Option<&Frame>, floor: usize) -> Vec<Person> {
    let samples = frame.iter().flat_map(|frame| &frame.samples).filter(|sample| sample.row.floor as usize == floor);
    let person = |sample: &passus_trajectory::Sample| Person {
        position: sample.row.position,
        radius: subject.scene.radius_of(sample.row.id),
        speed: sample.velocity.map(Point::length),
    };
    samples.map(person).collect()
}

pub fn frame_at(subject: &Subject, time: f64) -> Result<Option<Frame>, Error> {
    Frames::new(&subject.table, Clock { rate: 1.0, offset: time, frames: 0..=0, reach: REACH })?.next_frame()
}

/// The last time at which three quarters of the largest crowd are there. At its very largest, a crowd has often not set off.
pub fn busy_time(subject: &Subject) -> f64 {
    let tracks = subject.table.index.tracks.iter();
    let mut changes: Vec<_> = tracks.flat_map(|track| [(track.first.time, 1), (track.last.time, -1)]).collect();
    changes.sort_by(|a, b| a.0.total_cmp(&b.0).then(b.1.cmp(&a.1)));
    let present_at = |present: &mut i64, (time, change): (f64, i64)| {
        *present += change;
        Some((time, (*present).max(*present - change)))
    };
    let totals: Vec<_> = changes.into_iter().scan(0, present_at).collect();
    let most = totals.iter().map(|(_, people)| *people).max().unwrap_or(0);
    totals.iter().rfind(|(_, people)| 4 * people >= 3 * most).map_or(0.0, |(time, _)| *time)
}

pub fn trails(
    subject: &Subject,
    plan: Plan,
    floor: usize,
    title: &str,
    [from, to]: [f64; 2],
    most_stretches: f64,
) -> Result<Picture, Error> {
    let (index, mut rows) = (&subject.table.index, subject.table.rows()?);
    let mut trails = Trails::new(plan, floor, index, most_stretches);
    while let Some(batch) = rows.next_batch()? {
        for row in batch.iter().filter(|row| (from..=to).contains(&row.time)) {
            index.position_of(row.id).into_iter().for_each(|track| trails.add(row, track));
        }
    }
    let title = match trails.person_spacing {
        1 => title.into(),
        spacing => format!("{title}, one in {spacing} people"),
    };
    Ok(Picture { svg: trails.draw(&title), caption: String::new() })
}
