//! Video: a stage that is painted once, and the people on it frame by frame.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::thread::JoinHandle;

use rayon::prelude::*;
use resvg::tiny_skia::Pixmap;
use rustc_hash::FxHashMap;

use crate::colours::{INK, INSTRUMENT, OUTSIDE, SOFT, SOURCE, STUCK, TARGET, WALL, WHITE};
use crate::{Colour, Scale, Svg, pixels};

/// A GIF counts time in hundredths of a second, which this divides.
pub const FRAMES_A_SECOND: u16 = 20;
const UNCHANGED: u8 = u8::MAX;

#[derive(Clone, Copy, PartialEq)]
pub enum Container {
    Gif,
    Mp4,
}

struct Gif {
    encoder: gif::Encoder<BufWriter<File>>,
    palette: Vec<[u8; 3]>,
    nearest: FxHashMap<[u8; 3], u8>,
    shown: Vec<u8>,
}

enum Output {
    Gif(Box<Gif>),
    Ffmpeg(Ffmpeg),
}

pub struct Video {
    stage: Pixmap,
    output: Output,
}

impl Video {
    /// For MP4, an error of the kind `NotFound` means that there is no ffmpeg.
    pub fn new(path: &Path, container: Container, stage: &Svg, width: u32) -> io::Result<Self> {
        // H.264 needs even sides.
        let mut pixels = pixels::canvas(stage, width, 2)?;
        pixels::paint(stage, &mut pixels)?;
        let output = match container {
            Container::Gif => Output::Gif(Box::new(Gif::new(path, &pixels)?)),
            Container::Mp4 => Output::Ffmpeg(Ffmpeg::start(path, &pixels)?),
        };
        Ok(Self { stage: pixels, output })
    }

    /// Adds a frame for each overlay.
    pub fn add(&mut self, overlays: &[Svg]) -> io::Result<()> {
        let paint = |overlay: &Svg| {
            let mut frame = self.stage.clone();
            pixels::paint(overlay, &mut frame).map(|()| frame)
        };
        let frames: Vec<_> = overlays.par_iter().map(paint).collect::<io::Result<_>>()?;
        frames.iter().try_for_each(|frame| match &mut self.output {
            Output::Gif(gif) => gif.add(frame),
            Output::Ffmpeg(ffmpeg) => ffmpeg.add(frame),
        })
    }

    pub fn finish(self) -> io::Result<()> {
        match self.output {
            Output::Gif(gif) => gif.encoder.into_inner().map_err(io::Error::other)?.flush(),
            Output::Ffmpeg(mut ffmpeg) => ffmpeg.wait(),
        }
    }
}

impl Gif {
    fn new(path: &Path, stage: &Pixmap) -> io::Result<Self> {
        // Every ink, as it blends into every ground at its edges.
        let grounds = [WHITE, SOURCE, TARGET, OUTSIDE];
        let inks =
            Scale::speed().classes.into_iter().map(|(_, colour)| colour).chain([INK, SOFT, WALL, INSTRUMENT, STUCK]);
        let blends = |ink: Colour| {
            grounds
                .into_iter()
                .flat_map(move |ground| [0.2, 0.4, 0.6, 0.8].map(|share| ink.towards(ground, share)))
                .chain([ink])
        };
        let palette: Vec<_> = grounds.into_iter().chain(inks.flat_map(blends)).map(Colour::channels).collect();
        let mut table = palette.concat();
        table.resize(3 * 256, 0);
        let file = BufWriter::new(File::create(path)?);
        let mut encoder =
            gif::Encoder::new(file, stage.width() as u16, stage.height() as u16, &table).map_err(io::Error::other)?;
        encoder.set_repeat(gif::Repeat::Infinite).map_err(io::Error::other)?;
        Ok(Self { encoder, palette, nearest: FxHashMap::default(), shown: vec![UNCHANGED; stage.pixels().len()] })
    }

    fn add(&mut self, frame: &Pixmap) -> io::Result<()> {
        let mut changes = Vec::with_capacity(self.shown.len());
        for run in frame.pixels().chunk_by(|a, b| a == b) {
            let colour = [run[0].red(), run[0].green(), run[0].blue()];
            let index = *self.nearest.entry(colour).or_insert_with(|| {
                let distance = |entry: &[u8; 3]| {
                    entry.iter().zip(colour).map(|(a, b)| u32::from(a.abs_diff(b)).pow(2)).sum::<u32>()
                };
                (0..UNCHANGED).zip(&self.palette).min_by_key(|(_, entry)| distance(entry)).map_or(0, |(index, _)| index)
            });
            for shown in &mut self.shown[changes.len()..][..run.len()] {
                changes.push(if std::mem::replace(shown, index) == index { UNCHANGED } else { index });
            }
        }
        let mut frame =
            gif::Frame::from_indexed_pixels(frame.width() as u16, frame.height() as u16, changes, Some(UNCHANGED));
        (frame.delay, frame.dispose) = (100 / FRAMES_A_SECOND, gif::DisposalMethod::Keep);
        self.encoder.write_frame(&frame).map_err(io::Error::other)
    }
}

/// With the thread that collects its errors.
struct Ffmpeg(Child, Option<JoinHandle<io::Result<String>>>);

impl Ffmpeg {
    fn start(path: &Path, stage: &Pixmap) -> io::Result<Self> {
        let (size, rate) = (format!("{}x{}", stage.width(), stage.height()), FRAMES_A_SECOND.to_string());
        let mut command = Command::new("ffmpeg");
        command.args(["-loglevel", "error", "-y", "-f", "rawvideo", "-pixel_format", "rgba"]);
        command.args(["-video_size", &size, "-framerate", &rate, "-i", "pipe:0", "-pix_fmt", "yuv420p"]);
        // An absolute path cannot be taken for an option or a protocol.
        command.args(["-movflags", "+faststart", "-f", "mp4"]).arg(std::path::absolute(path)?);
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::piped()).spawn()?;
        let errors = child.stderr.take().map(|pipe| std::thread::spawn(|| io::read_to_string(pipe)));
        Ok(Self(child, errors))
    }

    fn add(&mut self, frame: &Pixmap) -> io::Result<()> {
        let written = self.0.stdin.as_mut().map_or(Ok(()), |input| input.write_all(frame.data()));
        written.or_else(|error| self.wait().and(Err(error)))
    }

    fn wait(&mut self) -> io::Result<()> {
        let status = self.0.wait()?;
        let errors = self.1.take().and_then(|thread| thread.join().ok()).transpose()?.unwrap_or_default();
        // Some versions exit with 0 when they could not write the file's end.
        match errors.lines().find(|line| !status.success() || line.contains("Error") || line.contains("av_")) {
            Some(error) => Err(io::Error::other(format!("ffmpeg failed: {error}"))),
            None if status.success() => Ok(()),
            None => Err(io::Error::other(format!("ffmpeg failed ({status})"))),
        }
    }
}

impl Drop for Ffmpeg {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}
