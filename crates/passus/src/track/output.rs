//! The trajectories' two files, written in order of time while walks come in order of their ends.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufWriter, Write};

use passus_files::Error;
use passus_files::folder::{self, Files};
use passus_geometry::Point;
use passus_scenario::region_to_wkt;
use passus_tracking::{FRAMES_A_SECOND, Rig, Walk};
use passus_trajectory::{Format, Heading, Row, Writer};

const FLOOR: &str = "ground";

pub struct Output<'a> {
    files: &'a Files,
    parquet: Writer,
    /// It alone has the heights.
    csv: BufWriter<File>,
    /// Rows wait here by frame and id, until no earlier row can come.
    waiting: BTreeMap<(i64, u32), (Point, f64)>,
}

/// To a tenth of a millimetre.
fn short(metres: f64) -> f64 {
    (metres * 1e4).round() / 1e4
}

impl<'a> Output<'a> {
    pub fn new(files: &'a Files, rig: &Rig) -> Result<Self, Error> {
        let walkable = rig.walkable.as_ref().map(|(origin, floor)| region_to_wkt(floor, *origin));
        let (floor_ids, rate) = (&[FLOOR.into()], Some(FRAMES_A_SECOND));
        let heading =
            Heading { floor_ids, rate, walkable: walkable.as_deref(), is_placeholder: false, has_roles: false };
        let parquet = Writer::new(&files.path_of(folder::TRAJECTORIES), Format::Parquet, false, &heading);
        let csv = File::create(files.path_of(folder::TRACKS)).map(BufWriter::new);
        let csv = csv.and_then(|mut csv| writeln!(csv, "id,t,x,y,floor,height").map(|()| csv));
        let (parquet, csv) =
            (parquet.map_err(Error::writing(&files.destination))?, csv.map_err(Error::writing(&files.destination))?);
        Ok(Self { files, parquet, csv, waiting: BTreeMap::new() })
    }

    /// No later walk begins before the time `settled`.
    pub fn add(&mut self, walks: &[Walk], settled: f64) -> Result<(), Error> {
        for walk in walks {
            self.waiting.extend(
                walk.frames().zip(&walk.places).map(|(frame, &place)| ((frame, walk.id), (place, walk.height))),
            );
        }
        let mut rows = Vec::new();
        while let Some(first) =
            self.waiting.first_entry().filter(|first| (first.key().0 as f64) < (settled * FRAMES_A_SECOND).floor())
        {
            let ((frame, id), (place, height)) = first.remove_entry();
            let (time, position) = (frame as f64 / FRAMES_A_SECOND, place.map(short));
            writeln!(self.csv, "{id},{time},{},{},{FLOOR},{height:.3}", position.x, position.y)
                .map_err(Error::writing(&self.files.destination))?;
            rows.push(Row { id, floor: 0, time, position });
        }
        self.parquet.write(&rows, None).map_err(Error::writing(&self.files.destination))
    }

    pub fn finish(self) -> Result<(), Error> {
        let csv = self.csv.into_inner().map_err(io::IntoInnerError::into_error).and_then(|file| file.sync_all());
        csv.map_err(Error::writing(&self.files.destination))?;
        self.parquet.finish().map_err(Error::writing(&self.files.destination))
    }
}
