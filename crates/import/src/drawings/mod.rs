//! Floor plans from DXF, GeoJSON and WKT.
//!
//! A reader turns a file into a [`Drawing`]: marks in metres, on layers that have roles. The layers are assigned to
//! storeys, and each storey's marks become a floor, its exits and its people.

mod account;
mod cells;
mod clues;
mod crossings;
mod drawing;
mod dxf;
mod floor;
mod frame;
mod gaps;
mod geojson;
mod indexed_floor;
mod layer_codes;
mod levels;
mod limits;
mod options;
mod outlines;
mod parameters;
mod paving;
mod people;
mod places;
mod polygons;
mod projection;
mod reach;
mod reading;
mod role;
mod roles;
mod scenario;
mod solids;
mod stacking;
mod storeys;
mod systems;
#[cfg(test)]
mod tests;
mod units;
mod walls;
mod wkt;
mod words;

use std::path::{Path, PathBuf};

use crate::{Imported, Notes, Refusal};
use drawing::Drawing;
pub use drawing::Layer;
use frame::Frame;
pub use options::Options;
use options::check_options;
pub use projection::Projection;
pub use role::Role;
use roles::Roles;
pub use systems::unit_of_system;

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

pub fn recognises(path: &Path) -> bool {
    ["dxf", "dwg", "geojson", "wkt"].contains(&extension(path).as_str())
}

/// Several files are several floors, in the order of their names' meaning or else lowest first.
pub fn import(files: &[PathBuf], options: &Options) -> Result<Imported, Refusal> {
    convert(files.iter().map(|path| load(path)), options)
}

pub fn layers(files: &[PathBuf], options: &Options) -> Result<Vec<Layer>, Refusal> {
    let (roles, mut frame) = (Roles::new(options)?, Frame::new(options)?);
    frame.only_lists = true;
    let mut layers = Vec::new();
    for path in files {
        let (path, bytes) = load(path)?;
        layers.extend(read(path, bytes, &roles, &frame, &mut Notes::default())?.layers);
    }
    Ok(layers)
}

type File<'a> = (&'a Path, Vec<u8>);

fn load(path: &Path) -> Result<File<'_>, Refusal> {
    let bytes = passus_text::read_bytes(path).map_err(|error| {
        Refusal::new(format!("cannot read {}: {error}", path.display()), "give the path of a drawing of up to 256 MB")
    })?;
    Ok((path, bytes))
}

fn convert<'a>(files: impl Iterator<Item = Result<File<'a>, Refusal>>, options: &Options) -> Result<Imported, Refusal> {
    check_options(options)?;
    let (roles, mut frame) = (Roles::new(options)?, Frame::new(options)?);
    let mut notes = Notes::default();
    let mut drawings = Vec::new();
    for file in files {
        let (path, bytes) = file?;
        let mut drawing = read(path, bytes, &roles, &frame, &mut notes)?;
        frame.settle(&mut drawing, &mut notes).map_err(|refusal| drawing.with_file_name(refusal))?;
        drawings.push(drawing);
    }
    account::check_mapping(&drawings, options)?;
    let storeys = storeys::assign_layers(&drawings, options, &mut notes)?;
    account::note_layers(&drawings, &roles, &mut notes);
    let scenario = scenario::write(&storeys, frame.georeference(), options, &mut notes)?;
    Ok(Imported { scenario, notes })
}

/// The content says what a file is, whatever its name.
fn read(path: &Path, bytes: Vec<u8>, roles: &Roles, frame: &Frame, notes: &mut Notes) -> Result<Drawing, Refusal> {
    let mut drawing = Drawing::new(path);
    let outcome = if bytes.starts_with(b"AC1") || bytes.starts_with(b"AC2") {
        Err(Refusal::new("it is a DWG file, which passus cannot read", "save it as DXF in your CAD program"))
    } else if bytes.starts_with(dxf::BINARY_SENTINEL) {
        dxf::read(dxf::Source::Binary(&bytes), roles, frame, &mut drawing, notes)
    } else {
        let code_page = dxf::code_page(&bytes);
        let text = passus_text::decode_declared(bytes, code_page);
        if text.code_page_assumed {
            notes.approximate(format!("{} is not Unicode, and was read as Windows-1252", drawing.file));
        }
        match text.content.trim_start().chars().next() {
            None => Err(Refusal::new("it is empty", "save the drawing again")),
            Some('{' | '[' | '\u{1e}') => geojson::read(&text.content, roles, &mut drawing, notes),
            Some('0'..='9') => dxf::read(dxf::Source::Text(&text.content), roles, frame, &mut drawing, notes),
            _ if ["dxf", "dwg", "geojson"].contains(&extension(path).as_str()) => Err(Refusal::new(
                "it does not begin like a DXF or GeoJSON file",
                "save it again as DXF, GeoJSON or WKT",
            )),
            _ => wkt::read(&text.content, roles, &mut drawing, notes),
        }
    };
    outcome.map_err(|refusal| drawing.with_file_name(refusal))?;
    Ok(drawing)
}
