//! The checksums by which a changed byte in our own files is noticed.
//!
//! Parquet's own checksums leave out the pages' headers and the footer, and one in the metadata would be copied, stale,
//! by programs that save the table again. So the seal stands just before the footer, where no reader looks. It is the
//! mark, the footer's length, the CRC-32 of the footer, and the CRC-32 of all bytes up to there, in little-endian order.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};

use crc32fast::Hasher;

use crate::Error;

const MARK: &[u8; 16] = b"passus.crc32.v1\0";
const SEAL_BYTES: usize = MARK.len() + 12;
/// The footer's length and `PAR1`, which end every file.
const END_BYTES: usize = 8;

/// The bytes of the footer with its end, from the last bytes of a file.
fn footer_length(bytes: &[u8]) -> Option<u64> {
    let end = bytes.last_chunk::<END_BYTES>()?;
    Some(u64::from(u32::from_le_bytes(*end.first_chunk()?)) + END_BYTES as u64)
}

/// Sums what is written to it.
#[derive(Default)]
struct Sum(Hasher);

impl Write for Sum {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.update(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// A file that is summed as it is written.
pub struct Sealing {
    file: File,
    sum: Hasher,
    /// All that follows the last page.
    held: Option<Vec<u8>>,
}

impl Sealing {
    pub fn new(file: File) -> Self {
        Self { file, sum: Hasher::new(), held: None }
    }

    /// Keeps back what is written from now on, until the seal is put into it.
    pub fn hold(&mut self) {
        self.held = Some(Vec::new());
    }

    pub fn finish(mut self) -> io::Result<File> {
        let held = self.held.take().unwrap_or_default();
        let length = footer_length(&held).expect("the footer was held back");
        let (indexes, footer) = held.split_at(held.len() - length as usize);
        let about_footer = [length as u32, crc32fast::hash(footer)].map(u32::to_le_bytes);
        self.write_all(&[indexes, MARK, about_footer.as_flattened()].concat())?;
        self.file.write_all(&[&self.sum.finalize().to_le_bytes(), footer].concat())?;
        Ok(self.file)
    }
}

impl Write for Sealing {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if let Some(held) = &mut self.held {
            return held.write(bytes);
        }
        let written = self.file.write(bytes)?;
        self.sum.update(&bytes[..written]);
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

/// A file without a seal passes: it is an older one, or another program's.
pub fn check(mut file: &File) -> Result<(), Error> {
    let (size, mut end, mut seal) = (file.metadata()?.len(), [0; END_BYTES], [0; SEAL_BYTES]);
    let Some(end_at) = size.checked_sub(END_BYTES as u64) else { return Ok(()) };
    file.seek(SeekFrom::Start(end_at))?;
    file.read_exact(&mut end)?;
    let length = footer_length(&end).expect("these are the last bytes");
    let Some(seal_at) = size.checked_sub(length + SEAL_BYTES as u64) else { return Ok(()) };
    file.seek(SeekFrom::Start(seal_at))?;
    file.read_exact(&mut seal)?;
    // A damaged mark must not pass for none.
    if MARK.iter().zip(&seal).filter(|(ours, found)| ours == found).count() < MARK.len() / 2 {
        return Ok(());
    }
    let [sealed_length, of_footer, of_rest] =
        [0, 1, 2].map(|place| u32::from_le_bytes(seal[MARK.len()..].as_chunks().0[place]));
    let mut sum = |from: u64, bytes: u64| {
        let mut sum = Sum::default();
        file.seek(SeekFrom::Start(from))?;
        io::copy(&mut BufReader::with_capacity(1 << 16, file.take(bytes)), &mut sum).map(|_| sum.0.finalize())
    };
    // Some programs edit the metadata in place. They write a footer of another length, and leave the pages alone.
    let is_footer_whole = u64::from(sealed_length) != length || sum(size - length, length)? == of_footer;
    if is_footer_whole && sum(0, size - length - 4)? == of_rest {
        return Ok(());
    }
    Err(Error::content(
        "it is damaged: its checksum shows that it has changed since passus wrote it",
        "copy it again from the original, or repeat the run",
    ))
}
