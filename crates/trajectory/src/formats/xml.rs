//! Going through the elements of an XML file, without building its tree.

use std::borrow::Cow;

use quick_xml::events::{BytesStart, Event};

use crate::Error;

pub struct Element<'a> {
    tag: BytesStart<'a>,
    /// The root's is 0.
    pub depth: usize,
    /// The bytes of the text up to here.
    pub position: usize,
}

fn malformed(cause: impl std::fmt::Display) -> Error {
    Error::content(format!("its XML is damaged: {cause}"), "export it again, and let the program finish writing it")
}

impl Element<'_> {
    pub fn name(&self) -> &str {
        self.tag.local_name().into_inner()
    }

    /// Empty if there is none. Entities stay as they are written.
    pub fn attribute(&self, key: &str) -> Result<Cow<'_, str>, Error> {
        Ok(self.tag.try_get_attribute(key).map_err(malformed)?.map(|found| found.value).unwrap_or_default())
    }
}

pub fn is_xml(text: &str) -> bool {
    let start = text.trim_start();
    start.starts_with("<?xml") || start.starts_with('<') && root(text).is_some() && text.trim_end().ends_with('>')
}

/// The name of the outermost element.
pub fn root(text: &str) -> Option<String> {
    let mut reader = quick_xml::Reader::from_str(text);
    loop {
        match reader.read_event().ok()? {
            Event::Start(tag) | Event::Empty(tag) => return Some(tag.local_name().into_inner().into()),
            Event::Eof => return None,
            _ => {}
        }
    }
}

/// Errors are placed at their line.
pub fn each_element(text: &str, mut take: impl FnMut(&Element) -> Result<(), Error>) -> Result<(), Error> {
    let (mut reader, mut depth) = (quick_xml::Reader::from_str(text), 0_usize);
    loop {
        let (event, position) = (reader.read_event(), reader.buffer_position() as usize);
        let outcome = match event {
            Ok(Event::Start(tag)) => {
                depth += 1;
                take(&Element { tag, depth: depth - 1, position })
            }
            Ok(Event::Empty(tag)) => take(&Element { tag, depth, position }),
            Ok(Event::End(_)) => {
                depth = depth.saturating_sub(1);
                Ok(())
            }
            Ok(Event::Eof) if depth == 0 => return Ok(()),
            Ok(Event::Eof) => Err(malformed("it ends too soon")),
            Ok(_) => Ok(()),
            Err(error) => Err(malformed(error)),
        };
        let line = || 1 + text.bytes().take(position.saturating_sub(1)).filter(|&byte| byte == b'\n').count();
        outcome.map_err(|error| error.at_line(line(), text))?;
    }
}
