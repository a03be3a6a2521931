//! Which frames are measured.

use passus_files::Error;
use passus_trajectory::{Clock, Reach, Table};

use crate::trajectories::{Subject, is_same_rate};

/// For rows that are not frames. The first is taken unless it gives too many samples.
const RATES: [f64; 10] = [10.0, 5.0, 2.0, 1.0, 0.5, 0.2, 0.1, 0.05, 0.02, 0.01];
/// Half of the second over which Seer (2015) takes speeds.
const HALF_WINDOW: f64 = 0.5;
/// However large a crowd is, it gets about this many frames.
const FEWEST_FRAMES: f64 = 10.0;
const MOST_SAMPLES: f64 = 1e10;

#[derive(Clone, Copy, Debug)]
pub enum Window {
    Frames([i64; 2]),
    Seconds([f64; 2]),
}

/// How finely rows are sampled when the user names no rate.
#[derive(Clone, Copy)]
pub enum Effort {
    /// For the report of a run, which should not take much longer than the run.
    Glance,
    Thorough,
}

pub fn check_size(table: &Table, rate: f64) -> Result<(), Error> {
    let samples = table.index.person_seconds() * rate;
    let cause = format!(
        "{rate} frames a second would make {samples:.0} rows, as the tracks last {:.0} s in all",
        samples / rate
    );
    if samples <= MOST_SAMPLES {
        Ok(())
    } else {
        Err(Error::input(cause, "give a lower rate with --fps, or correct the file's times"))
    }
}

/// Five frames as in laboratory studies, but a window of 0.4 to 1 s where the rate allows.
fn usual_frame_step(rate: f64) -> f64 {
    (rate * HALF_WINDOW).round().min(5.0).max((rate / 5.0).round()).max(1.0)
}

impl Subject {
    /// The frames of the window, and its time as far as it was recorded.
    pub fn clock(&mut self, window: Option<Window>, effort: Effort) -> Result<(Clock, [f64; 2]), Error> {
        let (table, settings, [start, end]) = (&self.table, &self.scene.analysis, self.span);
        let step = |rate: f64| settings.frame_step.map_or(usual_frame_step(rate), f64::from);
        let (rate, reach) = match (table.rate(), settings.fps) {
            (Some(own), fps) if fps.is_none_or(|fps| is_same_rate(fps, own)) => (own, Reach::Rows(step(own) as usize)),
            (_, Some(fps)) => (fps, Reach::Seconds(step(fps) / fps)),
            _ if matches!(window, Some(Window::Frames(_))) && table.numbered_at.is_none() => {
                let cause = "these trajectories have times, and no frames that --frames could count";
                return Err(Error::input(cause, "give a frame rate with --fps, or the time in seconds with --during"));
            }
            _ if settings.frame_step.is_some() => (RATES[0], Reach::Seconds(step(RATES[0]) / RATES[0])),
            _ => {
                let budget = match effort {
                    Effort::Glance => (table.index.rows as f64 / 8.0).max(6e4),
                    Effort::Thorough => (table.index.rows as f64).max(5e6),
                };
                let highest = (budget / table.index.person_seconds()).max(FEWEST_FRAMES / (end - start));
                (
                    RATES.into_iter().find(|&rate| rate <= highest).unwrap_or(RATES[RATES.len() - 1]),
                    Reach::Seconds(HALF_WINDOW),
                )
            }
        };
        if matches!(reach, Reach::Seconds(_)) {
            check_size(table, rate)?;
        }
        let offset = table.cadence.filter(|_| matches!(reach, Reach::Rows(_))).map_or(0.0, |cadence| cadence.offset);
        let mut whole = Clock { rate, offset, frames: 0..=0, reach };
        // Even a recording that is over between two frames has one.
        let within = whole.frames_during(self.span);
        whole.frames = *within.start().min(within.end())..=*within.end();
        let (wanted, [from, to]) = match window {
            None => return Ok((whole, self.span)),
            Some(Window::Frames(ends)) => {
                let during =
                    ends.map(|frame| table.numbered_at.map_or(whole.time_of(frame), |rate| frame as f64 / rate));
                (whole.frames_during(during), during)
            }
            Some(Window::Seconds(during)) => (whole.frames_during(during), during),
        };
        let (first, last) = (*whole.frames.start(), *whole.frames.end());
        let [from_frame, to_frame] =
            table.numbered_at.map_or([first, last], |rate| self.span.map(|time| (time * rate).round() as i64));
        let recorded = format!("frames {from_frame} to {to_frame}, or {start:.2} s to {end:.2} s");
        let frames = first.max(*wanted.start())..=last.min(*wanted.end());
        if frames.is_empty() || from.is_nan() || to.is_nan() {
            let cause = format!("there are no frames from {from} s to {to} s");
            return Err(Error::input(cause, format!("give a range, the earlier end first, within {recorded}")));
        }
        if frames != wanted {
            self.warnings
                .push(format!("the range goes beyond the recording, and is cut to what lies within {recorded}"));
        }
        Ok((Clock { frames, ..whole }, [from.max(start), to.min(end)]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_usual_frame_step_follows_the_rate() {
        assert_eq!([0.5, 2.5, 4.0, 10.0, 16.0, 25.0, 50.0].map(usual_frame_step), [1.0, 1.0, 2.0, 5.0, 5.0, 5.0, 10.0]);
    }
}
