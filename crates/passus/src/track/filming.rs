//! Writing the frames that a rig would record of some trajectories.

use std::io::Write;
use std::num::NonZero;
use std::ops::ControlFlow;
use std::path::Path;

use passus_files::Error;
use passus_files::folder::{Claim, Workspace};
use passus_results::Trajectories;
use passus_study::StudyProgress;
use passus_tracking::{Film, Frames, Stage};
use rayon::prelude::*;

use super::rig::CheckedRig;
use super::truth::truth_of;

/// In s. An hour of one sensor takes some 15 GB.
const LONGEST: f64 = 3600.0;
const FRAMES_A_BATCH: usize = 64;

impl CheckedRig {
    /// Fills each sensor's new folder in TUM's layout, and counts the frames. None if it was interrupted, which leaves nothing.
    pub fn film(
        &self,
        trajectories: &Trajectories,
        during: Option<[f64; 2]>,
        heights: [f64; 2],
        threads: Option<NonZero<usize>>,
        mut watch: impl FnMut(StudyProgress) -> ControlFlow<()>,
    ) -> Result<Option<usize>, Error> {
        let (rig, pool) = (&self.rig, passus_run::machine(threads)?.1);
        let folders = self.for_each_sensor(|index| {
            let (file, folder) = (&rig.sensors[index].file, rig.folder.join(&rig.sensors[index].file.frames));
            let is_shared = rig.sensors[..index].iter().any(|other| other.file.frames == file.frames);
            if folder.symlink_metadata().is_ok() || is_shared {
                let cause = format!(
                    "{} is there already or is another sensor's, and frames are never replaced",
                    folder.display()
                );
                return Err((cause, "move it away, or name another folder".into()));
            } else if file.fps.is_some() || file.time_unit.is_some() || file.time_offset != 0.0 {
                return Err((
                    "rendered frames have timestamps in seconds".into(),
                    "remove \"fps\", \"time_unit\" and \"time_offset\"".into(),
                ));
            }
            Ok(folder)
        })?;
        let _claims = folders.iter().map(|folder| Claim::on(folder)).collect::<Result<Vec<_>, _>>()?;
        let truth = truth_of(trajectories, 0.0)?;
        let span @ [from, to] = during.unwrap_or(truth.span());
        if !(0.1..=LONGEST).contains(&(to - from)) {
            return Err(Error::input(
                format!("from {from} s to {to} s cannot be rendered"),
                format!("give --during with 0.1 to {LONGEST} s"),
            ));
        }
        let stage = Stage::new(&truth, heights);
        let films: Vec<_> =
            pool.install(|| (0..folders.len()).map(|number| Film::new(&stage, rig, number, span)).collect());
        let (total, mut done, mut staged) = (films.iter().map(|film| film.times().len()).sum(), 0, Vec::new());
        for ((film, sensor), folder) in films.iter().zip(&rig.sensors).zip(&folders) {
            let names: Vec<_> = film.times().iter().map(|time| format!("depth/{time:.6}.png")).collect();
            let place = begin(folder, film.times(), &names).map_err(Error::writing(folder))?;
            for first in (0..names.len()).step_by(FRAMES_A_BATCH) {
                let batch = first..names.len().min(first + FRAMES_A_BATCH);
                done += batch.len();
                let write = |index: usize| {
                    film.read(index)
                        .expect("rendered frames are whole")
                        .write(&place.content().join(&names[index]), &sensor.camera.intrinsics)
                };
                pool.install(|| batch.into_par_iter().try_for_each(write)).map_err(Error::writing(folder))?;
                if watch(StudyProgress::new(done, total, &format!("{done} of {total} frames"))).is_break() {
                    return Ok(None);
                }
            }
            staged.push(place);
        }
        for (place, folder) in staged.iter().zip(&folders) {
            std::fs::rename(place.content(), folder).map_err(Error::writing(folder))?;
        }
        Ok(Some(total))
    }
}

/// A folder beside the final one, with its list of frames.
fn begin(folder: &Path, times: &[f64], names: &[String]) -> std::io::Result<Workspace> {
    let place = Workspace::beside(folder)?;
    std::fs::create_dir_all(place.content().join("depth"))?;
    let mut list = std::io::BufWriter::new(std::fs::File::create(place.content().join("depth.txt"))?);
    writeln!(list, "# Rendered by passus, and not recorded.\n# timestamp filename")?;
    times.iter().zip(names).try_for_each(|(time, name)| writeln!(list, "{time:.6} {name}"))?;
    list.flush().map(|()| place)
}
