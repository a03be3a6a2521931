//! The list of file formats, and what each can hold.

use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Parquet,
    Csv,
    PeTrack,
    JuPedSim,
    Vadere,
    Hdf5,
    PathfinderCsv,
    PathfinderJson,
    CrowdIt,
    Viswalk,
    Sumo,
}

impl Format {
    pub fn name(self) -> &'static str {
        match self {
            Self::Parquet => "Parquet",
            Self::Csv => "CSV",
            Self::PeTrack => "PeTrack text",
            Self::JuPedSim => "JuPedSim SQLite",
            Self::Vadere => "Vadere",
            Self::Hdf5 => "Jülich HDF5",
            Self::PathfinderCsv => "Pathfinder CSV",
            Self::PathfinderJson => "Pathfinder JSON",
            Self::CrowdIt => "crowd:it CSV",
            Self::Viswalk => "Viswalk",
            Self::Sumo => "SUMO",
        }
    }

    /// The format that a file's name asks to be written, and whether it is to be gzipped.
    pub fn to_write(path: &Path) -> Option<(Self, bool)> {
        let name = path.file_name()?.to_string_lossy().to_lowercase();
        let plain = name.strip_suffix(".gz");
        let format = match (plain.unwrap_or(&name).rsplit_once('.')?.1, plain) {
            ("csv", _) => Self::Csv,
            ("txt", _) => Self::PeTrack,
            ("traj", _) => Self::Vadere,
            ("parquet", None) => Self::Parquet,
            ("sqlite" | "sqlite3" | "db", None) => Self::JuPedSim,
            _ => return None,
        };
        Some((format, plain.is_some()))
    }

    pub fn needs_frames(self) -> bool {
        matches!(self, Self::PeTrack | Self::JuPedSim)
    }

    pub fn holds_floors(self) -> bool {
        matches!(self, Self::Parquet | Self::Csv)
    }
}
