//! Internal to passus: the one place where users' files become text.
//!
//! In go paths or bytes, in whatever encoding an editor or a spreadsheet saved them. Out comes a [`Text`] in UTF-8
//! with plain line ends, which says whether its code page had to be assumed.
//!
//! - This file reads and decodes, and escapes names for CSV cells so that no spreadsheet runs them as formulas.
//! - `names` finds a file or an id that was typed in another letter case, or with its accents stored another way.

mod names;

use std::borrow::Cow;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

pub use names::{find, only_alike};

const LARGEST_FILE: u64 = 256 << 20;

pub struct Text {
    pub content: String,
    /// The file was not Unicode, so its code page had to be assumed.
    pub code_page_assumed: bool,
}

pub fn read(path: &Path) -> io::Result<Text> {
    read_bytes(path).map(decode)
}

/// Reads a file without decoding it, for formats that may be binary, or that declare their code page.
pub fn read_bytes(path: &Path) -> io::Result<Vec<u8>> {
    let (file, mut bytes) = (std::fs::File::open(path)?, Vec::new());
    // A pipe does not know its length.
    if file.metadata()?.len() > LARGEST_FILE
        || file.take(LARGEST_FILE + 1).read_to_end(&mut bytes)? as u64 > LARGEST_FILE
    {
        return Err(io::Error::new(io::ErrorKind::FileTooLarge, "it is larger than 256 MB"));
    }
    Ok(bytes)
}

/// The encoding that Windows knows by this number.
fn code_page(number: u16) -> Option<&'static Encoding> {
    let label = match number {
        866 => "ibm866".into(),
        932 => "shift_jis".into(),
        936 => "gbk".into(),
        949 => "euc-kr".into(),
        950 => "big5".into(),
        _ => format!("windows-{number}"),
    };
    Encoding::for_label(label.as_bytes())
}

pub fn decode(bytes: Vec<u8>) -> Text {
    decode_declared(bytes, None)
}

/// Decodes a file that may declare the `number` of its code page. Unicode comes first, as editors leave that number
/// stale.
pub fn decode_declared(bytes: Vec<u8>, number: Option<u16>) -> Text {
    let declared = number.and_then(code_page);
    let encoding = match (Encoding::for_bom(&bytes), &bytes[..]) {
        (Some((marked, _)), _) => marked,
        // Our formats begin with an ASCII character, half of which is zero in UTF-16.
        (None, [1..=127, 0, ..]) => UTF_16LE,
        (None, [0, 1..=127, ..]) => UTF_16BE,
        _ if std::str::from_utf8(&bytes).is_ok() => UTF_8,
        _ => declared.unwrap_or(WINDOWS_1252),
    };
    let mut content = match encoding.decode_with_bom_removal(&bytes).0 {
        // A large file that is clean already is not copied.
        Cow::Borrowed(same) if same.len() == bytes.len() => String::from_utf8(bytes).expect("it decoded to itself"),
        other => other.into_owned(),
    };
    content.truncate(content.trim_end_matches(['\0', '\u{1a}']).len());
    if content.contains('\r') {
        content = content.replace("\r\n", "\n").replace('\r', "\n");
    }
    Text { content, code_page_assumed: encoding == WINDOWS_1252 && declared.is_none() }
}

/// Whether a spreadsheet would run `name` as a formula. A basement called `-1` is only a number.
fn is_formula(name: &str) -> bool {
    name.starts_with(['=', '+', '-', '@', '\t', '\r']) && !name.parse().is_ok_and(f64::is_finite)
}

/// A name as a cell of a CSV file, where it stays text.
pub fn to_cell(name: &str) -> Cow<'_, str> {
    if is_formula(name) { format!("'{name}").into() } else { name.into() }
}

/// The name that [`to_cell`] was given.
pub fn from_cell(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|name| is_formula(name)).unwrap_or(cell)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_declared_code_page_counts_unless_the_file_is_unicode() {
        for bytes in [&b"\xd1\xf2\xe5\xed\xfb"[..], "Стены".as_bytes()] {
            let text = decode_declared(bytes.to_vec(), Some(1251));
            assert_eq!((text.content.as_str(), text.code_page_assumed), ("Стены", false));
        }
        assert!(decode_declared(b"T\xfcr".to_vec(), Some(7)).code_page_assumed);
    }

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
            assert_eq!(decode(bytes).content, "{\"name\": \"Bühne\"}\n");
        }
    }
}
