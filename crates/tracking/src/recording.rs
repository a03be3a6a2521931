//! A sensor's frames on disk: in the layout of the TUM RGB-D recordings, or in a plain folder.

use std::path::{Path, PathBuf};

use crate::rig::{Intrinsics, SensorFile, TimeUnit};
use crate::{Depth, Fault, Flaw};

/// A sensor's frames, in order of time.
pub trait Frames: Sync {
    fn times(&self) -> &[f64];

    fn read(&self, index: usize) -> Result<Depth, Flaw>;

    /// What messages call a frame.
    fn name(&self, index: usize) -> String {
        format!("frame {index}")
    }
}

pub struct Folder {
    folder: PathBuf,
    intrinsics: Intrinsics,
    times: Vec<f64>,
    /// All names in one text, and where each lies in it, as an hour has a hundred thousand.
    names: String,
    spans: Vec<[u32; 2]>,
    /// Whether the list has the names in another letter case, which takes a search for each.
    is_misspelt: bool,
    /// Lines and files without a time, and frames with the time of another.
    pub unplaced: usize,
}

pub(crate) fn is_png(path: &Path) -> bool {
    path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("png"))
}

/// The last number in a file's name.
fn number_in(name: &str) -> &str {
    let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem).trim_end_matches(|own: char| !own.is_ascii_digit());
    let before = stem.trim_end_matches(|own: char| own.is_ascii_digit());
    let whole = before.strip_suffix('.').map(|rest| rest.trim_end_matches(|own: char| own.is_ascii_digit()));
    &stem[whole.filter(|whole| whole.len() + 1 < before.len()).unwrap_or(before).len()..]
}

impl Folder {
    /// `base` is the rig file's folder.
    pub fn open(sensor: &SensorFile, base: &Path) -> Result<Self, Fault> {
        let path = passus_text::find(base, &sensor.frames);
        let [list, inner] = ["depth.txt", "depth"].map(|name| passus_text::find(&path, name));
        let list = [path.clone(), list].into_iter().find(|file| file.is_file());
        let folder = match &list {
            Some(list) => list.parent().unwrap_or(base).to_owned(),
            None if inner.is_dir() => inner,
            None => path.clone(),
        };
        let (times, names, spans) = Default::default();
        let mut own =
            Self { folder, intrinsics: sensor.intrinsics, times, names, spans, is_misspelt: false, unplaced: 0 };
        let has_decimals = match &list {
            Some(list) => own.take_list(list),
            None => own.take_files(),
        };
        let has_decimals = has_decimals.map_err(|error| {
            (
                format!("cannot read {}: {error}", path.display()),
                "give the folder of its frames, relative to the rig file".to_owned(),
            )
        })?;
        let per_second = match (sensor.fps, sensor.time_unit) {
            _ if own.times.is_empty() => {
                let remedy =
                    "give 16-bit grey PNGs that are named like 1305031102.160407.png, or a depth.txt that lists them";
                return Err((format!("{} holds no depth frames with a time", path.display()), remedy.into()));
            }
            (Some(fps), None) if !has_decimals => fps,
            (None, Some(unit)) => [1.0, 1e3, 1e6, 1e9][unit as usize - TimeUnit::S as usize],
            (None, None) if has_decimals => 1.0,
            (Some(_), _) => {
                return Err(("its frames have timestamps, so they need no \"fps\"".into(), "remove that".into()));
            }
            (None, None) => {
                let cause = format!("its frames, such as {}, may have numbers or timestamps", own.name(0));
                return Err((cause, "add \"fps\" for frame numbers, or \"time_unit\" for timestamps".into()));
            }
        };
        let mut frames: Vec<_> =
            own.times.iter().map(|time| time / per_second + sensor.time_offset).zip(own.spans).collect();
        frames.sort_by(|a, b| a.0.total_cmp(&b.0).then_with(|| name_at(&own.names, a.1).cmp(name_at(&own.names, b.1))));
        // The last number of a date, or of a name like 12_depth16.png, is not the whole time.
        let parts =
            |span| name_at(&own.names, span).rsplit_once(number_in(name_at(&own.names, span))).unwrap_or_default();
        let is_torn = |pair: &&[(f64, [u32; 2])]| {
            let (one, next) = (parts(pair[0].1).0, parts(pair[1].1).0);
            (one.len(), one) > (next.len(), next) || (one != next && pair[0].0 == pair[1].0)
        };
        if let Some(pair) = frames.windows(2).filter(|_| list.is_none()).find(is_torn) {
            let [one, next] = [0, 1].map(|index| name_at(&own.names, pair[index].1));
            let remedy = "list them in a depth.txt, with a timestamp and a name on each line";
            return Err((format!("the last numbers of {one} and {next} do not give their order"), remedy.into()));
        }
        frames.dedup_by_key(|frame| frame.0);
        own.unplaced += own.times.len() - frames.len();
        (own.times, own.spans) = frames.into_iter().unzip();
        own.is_misspelt = passus_text::find(&own.folder, &own.name(0)) != own.folder.join(own.name(0));
        Ok(own)
    }

    /// Returns whether the stamp has a decimal point.
    fn add(&mut self, stamp: &str, name: &str) -> bool {
        match stamp.parse().ok().filter(|time: &f64| time.is_finite() && !name.is_empty()) {
            Some(time) => {
                self.times.push(time);
                self.spans.push([self.names.len() as u32, (self.names.len() + name.len()) as u32]);
                self.names += name;
                stamp.contains('.')
            }
            None => {
                self.unplaced += 1;
                false
            }
        }
    }

    fn take_list(&mut self, list: &Path) -> std::io::Result<bool> {
        let (text, mut has_decimals) = (passus_text::read(list)?.content, false);
        let lines = text.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
        for (index, line) in lines.enumerate() {
            let is_part = |own: char| own.is_whitespace() || ",;\"".contains(own);
            let line = line.trim_start_matches('"');
            // A comma before a digit is a decimal one.
            let end = line.find(|own: char| !own.is_ascii_digit() && !".,eE+-".contains(own)).unwrap_or(line.len());
            let is_decimal = line[end..].starts_with(is_part) && !line[..end].contains('.');
            let end = line[..end].find(',').filter(|_| !is_decimal).unwrap_or(end);
            let stamp = line[..end].trim_end_matches(',').replace(',', ".");
            let is_heading = index == 0 && line.starts_with(char::is_alphabetic);
            has_decimals |= !is_heading && self.add(&stamp, &line[end..].trim_matches(is_part).replace('\\', "/"));
        }
        Ok(has_decimals)
    }

    fn take_files(&mut self) -> std::io::Result<bool> {
        let mut has_decimals = false;
        for entry in self.folder.read_dir()? {
            let (path, name) = entry.map(|entry| (entry.path(), entry.file_name().to_string_lossy().into_owned()))?;
            if is_png(&path) && !name.starts_with('.') && !Depth::is_other_picture(&path) {
                has_decimals |= self.add(number_in(&name), &name);
            }
        }
        Ok(has_decimals)
    }
}

fn name_at(names: &str, [start, end]: [u32; 2]) -> &str {
    &names[start as usize..end as usize]
}

impl Frames for Folder {
    fn times(&self) -> &[f64] {
        &self.times
    }

    fn read(&self, index: usize) -> Result<Depth, Flaw> {
        let name = name_at(&self.names, self.spans[index]);
        let path = if self.is_misspelt { passus_text::find(&self.folder, name) } else { self.folder.join(name) };
        Depth::read(&path, &self.intrinsics)
    }

    fn name(&self, index: usize) -> String {
        name_at(&self.names, self.spans[index]).into()
    }
}
