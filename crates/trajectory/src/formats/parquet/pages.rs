//! Unpacking compressed pages.
//!
//! The Parquet library builds each codec's encoder with its decoder, and Zstandard from C. Decoders alone build far sooner.

use std::fs::File;
use std::io::{self, Read};
use std::sync::Arc;

use parquet::basic::Compression;
use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::errors::Result;
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::serialized_reader::SerializedPageReader;
use ruzstd::decoding::StreamingDecoder;

/// No byte of LZ4 stands for more than this many.
const LZ4_MOST: usize = 255;

struct Unpacking {
    packed: SerializedPageReader<File>,
    codec: Compression,
    most_bytes: usize,
}

/// The pages of one column in one group of rows. None may unpack to more than `most_bytes`.
pub fn open(
    file: Arc<File>,
    chunk: &ColumnChunkMetaData,
    rows: usize,
    most_bytes: usize,
) -> Result<Box<dyn PageReader>> {
    let codec = chunk.compression();
    if matches!(codec, Compression::UNCOMPRESSED | Compression::SNAPPY | Compression::LZO) {
        return Ok(Box::new(SerializedPageReader::new(file, chunk, rows, None)?));
    }
    let as_stored = chunk.clone().into_builder().set_compression(Compression::UNCOMPRESSED).build()?;
    Ok(Box::new(Unpacking { packed: SerializedPageReader::new(file, &as_stored, rows, None)?, codec, most_bytes }))
}

fn damaged() -> io::Error {
    io::Error::other("a compressed page is damaged")
}

/// Hadoop's frames of LZ4: each block follows its two sizes, unpacked and packed.
fn hadoop_blocks(mut bytes: &[u8]) -> Option<Vec<&[u8]>> {
    let mut blocks = Vec::new();
    while !bytes.is_empty() {
        let (sizes, rest) = bytes.split_first_chunk::<8>()?;
        let (block, rest) = rest.split_at_checked(u32::from_be_bytes(*sizes.last_chunk()?) as usize)?;
        blocks.push(block);
        bytes = rest;
    }
    Some(blocks)
}

impl Unpacking {
    fn unpack(&self, mut packed: &[u8], plain: &mut Vec<u8>) -> io::Result<()> {
        let take = |decoder: &mut dyn Read, plain: &mut Vec<u8>| {
            let room = self.most_bytes.saturating_sub(plain.len());
            let read = decoder.take(room as u64).read_to_end(plain).map_err(|_| damaged())?;
            if read < room { Ok(()) } else { Err(io::Error::other("a page holds far more data than the file can")) }
        };
        match self.codec {
            _ if packed.is_empty() => {}
            Compression::GZIP(_) => take(&mut flate2::bufread::MultiGzDecoder::new(packed), plain)?,
            Compression::BROTLI(_) => take(&mut brotli_decompressor::Decompressor::new(packed, 1 << 12), plain)?,
            Compression::ZSTD(_) => {
                while !packed.is_empty() {
                    take(&mut StreamingDecoder::new(&mut packed).map_err(|_| damaged())?, plain)?;
                }
            }
            _ => {
                // Under the older name of the codec, some programs write frames and others a bare block.
                let framed = hadoop_blocks(packed).filter(|_| self.codec == Compression::LZ4);
                for block in framed.unwrap_or(vec![packed]) {
                    let room = (block.len() * LZ4_MOST).min(self.most_bytes.saturating_sub(plain.len()));
                    let mut bytes = vec![0; room];
                    let length = lz4_flex::block::decompress_into(block, &mut bytes).map_err(|_| damaged())?;
                    plain.extend_from_slice(&bytes[..length]);
                }
            }
        }
        Ok(())
    }
}

impl PageReader for Unpacking {
    fn get_next_page(&mut self) -> Result<Option<Page>> {
        let Some(mut page) = self.packed.get_next_page()? else { return Ok(None) };
        // In the second version of a page, the levels before the values are never compressed.
        let (bytes, levels) = match &mut page {
            Page::DataPageV2 { is_compressed: false, .. } => return Ok(Some(page)),
            Page::DataPageV2 { buf, def_levels_byte_len, rep_levels_byte_len, .. } => {
                (buf, *def_levels_byte_len as usize + *rep_levels_byte_len as usize)
            }
            Page::DataPage { buf, .. } | Page::DictionaryPage { buf, .. } => (buf, 0),
        };
        let (levels, packed) = bytes.split_at_checked(levels).ok_or_else(damaged)?;
        let mut plain = levels.to_vec();
        self.unpack(packed, &mut plain)?;
        *bytes = plain.into();
        Ok(Some(page))
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>> {
        self.packed.peek_next_page()
    }

    fn skip_next_page(&mut self) -> Result<()> {
        self.packed.skip_next_page()
    }
}

impl Iterator for Unpacking {
    type Item = Result<Page>;

    fn next(&mut self) -> Option<Self::Item> {
        self.get_next_page().transpose()
    }
}
