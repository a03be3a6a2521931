//! From a rig's depth frames to a folder of trajectories, and back.

mod filming;
mod output;
mod page;
mod results;
mod rig;
mod truth;

use std::num::NonZero;
use std::ops::ControlFlow;
use std::path::Path;

use passus_files::Error;
use passus_files::folder::{self, Destination, Kind};
use passus_results::Trajectories;
use passus_study::StudyProgress;
use passus_tracking::{Folder, Following, Frames, Stream};

use output::Output;
use results::Tracked;
pub use rig::CheckedRig;
use truth::{EPOCH, truth_of};

/// The report draws the first so many walks.
const WALKS_DRAWN: usize = 80;

pub struct Track<'a> {
    pub out: &'a Path,
    pub truth: Option<Trajectories>,
    /// Both in the trajectories' time.
    pub during: Option<[f64; 2]>,
    pub picture_at: Option<f64>,
    pub threads: Option<NonZero<usize>>,
}

impl CheckedRig {
    /// Breaking keeps what has been tracked.
    pub fn track(
        &self,
        options: &Track,
        watch: impl FnMut(StudyProgress) -> ControlFlow<()> + Send,
    ) -> Result<Tracked, Error> {
        let destination = Destination::check(options.out, Kind::Tracking)?;
        passus_run::machine(options.threads)?.1.install(|| self.track_into(destination, options, watch))
    }

    fn track_into(
        &self,
        destination: Destination,
        options: &Track,
        mut watch: impl FnMut(StudyProgress) -> ControlFlow<()>,
    ) -> Result<Tracked, Error> {
        let rig = &self.rig;
        let folders = self.for_each_sensor(|index| Folder::open(&rig.sensors[index].file, &rig.folder))?;
        let spans: Vec<_> = folders.iter().map(|own| [own.times()[0], own.times()[own.times().len() - 1]]).collect();
        let [first, last] = spans.iter().fold(spans[0], |[first, last], own| [first.min(own[0]), last.max(own[1])]);
        let start = if first.abs() >= EPOCH { first.floor() } else { 0.0 };
        let [from, to] = options.during.unwrap_or([f64::NEG_INFINITY, f64::INFINITY]);
        let streams = self.for_each_sensor(|index| {
            if spans.len() > 1
                && spans.iter().filter(|other| other[0] <= spans[index][1] && spans[index][0] <= other[1]).count() == 1
            {
                let cause = format!(
                    "its frames, from {} s to {} s, share no time with another sensor's",
                    spans[index][0], spans[index][1]
                );
                return Err((cause, "give it a \"time_offset\", or the right \"time_unit\"".into()));
            }
            Stream::new(rig, &rig.sensors[index], &folders[index], [from + start, to + start])
        })?;
        let mut following = Following::new(rig, streams, start);
        let (total, mut span) = (following.frames_left(), [from.max(first - start), to.min(last - start)]);
        if total == 0 {
            let remedy = format!("the recording lasts from {:.1} s to {:.1} s", first - start, last - start);
            return Err(Error::input(format!("there are no frames from {from} s to {to} s"), remedy));
        }
        let truth = options.truth.as_ref().map(|truth| truth_of(truth, start)).transpose()?;
        let staged = destination.stage()?;
        let (mut output, mut kept, mut people) = (Output::new(&staged.files, rig)?, Vec::new(), 0);
        following.run(|walks, settled, left| {
            output.add(&walks, settled)?;
            people += walks.len();
            kept.extend(walks.into_iter().filter(|walk| truth.is_some() || walk.id as usize <= WALKS_DRAWN));
            let done = total - left;
            Ok::<_, Error>(watch(StudyProgress::new(
                done,
                total,
                &format!("{done} of {total} frames, {people} people"),
            )))
        })?;
        output.finish()?;
        let is_whole = following.frames_left() == 0;
        span[1] = if is_whole { span[1] } else { following.time() };

        let mut tracked = Tracked::new(self, &following.streams, &folders, start, span, people, is_whole);
        tracked.warnings.extend(following.doubts());
        tracked.judge(truth.map(|truth| truth.judge(&kept, rig, span)));
        let picture = |(stream, frames): (&Stream, &Folder)| {
            let nearest =
                |time: f64| frames.times().partition_point(|&own| own < time + start).min(frames.times().len() - 1);
            let index = options.picture_at.map(nearest).or(stream.report.busiest.map(|(index, _)| index))?;
            stream.picture(rig, index).map(|(png, tops)| page::SensorView {
                png,
                heights: tops.iter().map(|top| top.z).collect(),
                time: frames.times()[index] - start,
            })
        };
        let views: Vec<_> = following.streams.iter().zip(&folders).map(picture).collect();
        for (number, view) in (1..).zip(&views).filter_map(|(number, view)| Some((number, view.as_ref()?))) {
            staged.files.write_bytes(&folder::sensor_picture(number), &view.png)?;
        }
        kept.truncate(WALKS_DRAWN);
        staged.files.write_json(folder::TRACKING, &tracked)?;
        staged.files.write(folder::REPORT, &page::of(rig, &tracked, &views, &kept))?;
        staged.commit(!is_whole).map(|_| tracked)
    }
}
