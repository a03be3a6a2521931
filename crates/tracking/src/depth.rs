//! One depth frame, and its PNG.

use std::fs::File;
use std::io::{self, BufReader, BufWriter};
use std::path::Path;

use png::{BitDepth, ColorType};

use crate::rig::Intrinsics;

/// The pixels' values, row by row. 0 is no measurement.
#[derive(Clone)]
pub struct Depth(pub Vec<u16>);

/// Why a frame is skipped.
#[derive(Clone, Debug, PartialEq)]
pub enum Flaw {
    Missing,
    Damaged,
    /// It has no measurement at all, where the others are full.
    Blank,
    /// Only its header was read.
    NotDepth,
    Size([u32; 2]),
}

fn header(path: &Path) -> Result<(png::Decoder<BufReader<File>>, [u32; 2]), Flaw> {
    let unopened =
        |error: io::Error| if error.kind() == io::ErrorKind::NotFound { Flaw::Missing } else { Flaw::Damaged };
    let mut decoder = png::Decoder::new(BufReader::new(File::open(path).map_err(unopened)?));
    let about = decoder.read_header_info().map_err(|_| Flaw::Damaged)?;
    let (is_depth, size) =
        (about.color_type == ColorType::Grayscale && about.bit_depth == BitDepth::Sixteen, about.size());
    if is_depth { Ok((decoder, size.into())) } else { Err(Flaw::NotDepth) }
}

impl Depth {
    /// The share of its pixels that have a measurement.
    pub(crate) fn fullness(&self) -> f64 {
        self.0.iter().filter(|&&value| value > 0).count() as f64 / self.0.len() as f64
    }

    pub(crate) fn is_blank(&self) -> bool {
        self.0.iter().all(|&value| value == 0)
    }

    /// By its header alone.
    pub(crate) fn is_other_picture(path: &Path) -> bool {
        matches!(header(path), Err(Flaw::NotDepth))
    }

    pub fn read(path: &Path, &Intrinsics { width, height, .. }: &Intrinsics) -> Result<Self, Flaw> {
        let (decoder, size) = header(path)?;
        if size != [width as u32, height as u32] {
            return Err(Flaw::Size(size));
        }
        let mut bytes = vec![0; 2 * width * height];
        decoder.read_info().and_then(|mut reader| reader.next_frame(&mut bytes)).map_err(|_| Flaw::Damaged)?;
        Ok(Self(bytes.as_chunks().0.iter().copied().map(u16::from_be_bytes).collect()))
    }

    pub fn write(&self, path: &Path, &Intrinsics { width, height, .. }: &Intrinsics) -> io::Result<()> {
        let mut file = BufWriter::new(File::create(path)?);
        let mut encoder = png::Encoder::new(&mut file, width as u32, height as u32);
        encoder.set_depth(BitDepth::Sixteen);
        encoder.set_compression(png::Compression::Fast);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(self.0.iter().map(|value| value.to_be_bytes()).collect::<Vec<_>>().as_flattened())?;
        writer.finish()?;
        io::Write::flush(&mut file)
    }
}
