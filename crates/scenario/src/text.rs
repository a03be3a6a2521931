//! The one place where users' files become text.

use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

const LARGEST_FILE: u64 = 256 << 20;

pub struct Text {
    pub content: String,
    /// The file was not Unicode, so its code page had to be assumed.
    pub code_page_assumed: bool,
}

pub fn read(path: &Path) -> io::Result<Text> {
    let mut bytes = Vec::new();
    std::fs::File::open(path)?.take(LARGEST_FILE + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > LARGEST_FILE {
        return Err(io::Error::other("it is larger than 256 MB"));
    }
    Ok(decode(&bytes))
}

fn decode(bytes: &[u8]) -> Text {
    let encoding = match (Encoding::for_bom(bytes), bytes) {
        (Some((marked, _)), _) => marked,
        // Our formats begin with an ASCII character, half of which is zero in UTF-16.
        (None, [1..=127, 0, ..]) => UTF_16LE,
        (None, [0, 1..=127, ..]) => UTF_16BE,
        _ if std::str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    };
    let (content, _) = encoding.decode_with_bom_removal(bytes);
    let content = content.trim_end_matches(['\0', '\u{1a}']).replace("\r\n", "\n").replace('\r', "\n");
    Text { content, code_page_assumed: encoding == WINDOWS_1252 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_usual_encoding_reads_the_same() {
        let windows = "{\"name\": \"Bühne\"}\r\n";
        let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<_>>();
        let marked = format!("\u{feff}{windows}");
        for bytes in [
            marked.as_bytes().to_vec(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(windows, u16::to_le_bytes),
            utf16(windows, u16::to_be_bytes),
            b"{\"name\": \"B\xfchne\"}\r".to_vec(),
        ] {
            assert_eq!(decode(&bytes).content, "{\"name\": \"Bühne\"}\n");
        }
    }
}
