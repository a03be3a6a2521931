//! What the page can ask, and what it is answered. The page's types in `messages.d.ts` are generated from these.

pub mod drafts;
pub mod files;
pub mod foreign;
pub mod imports;
pub mod jobs;
pub mod problems;
pub mod scenes;
#[cfg(test)]
mod tests;

use serde::Deserialize;

use drafts::{Check, CheckRequest, Probe, ProbeRequest, SchemaRequest};
use files::{
    CreateRequest, Listing, Named, PlaceRequest, ProjectRequest, ReadRequest, SaveOutcome, SaveRequest, StoredText,
};
use foreign::Schema;
use imports::{ImportOutcome, ImportRequest};
use jobs::{JobReport, JobRequest, JobSummary, LiveRequest, StartRequest};
use scenes::{Chunk, ChunkRequest, MapOverlay, MapRequest, Recording, ReplayScene};

/// Ties a request to the one type that answers it.
pub trait Request {
    type Reply;
}

macro_rules! exchanges {
    ($($name:literal => $variant:ident($request:ty) -> $reply:ty,)*) => {
        #[derive(Deserialize)]
        #[serde(tag = "ask")]
        pub enum Ask {
            $(#[serde(rename = $name)] $variant($request),)*
        }

        $(impl Request for $request {
            type Reply = $reply;
        })*

        /// Visits the types of each exchange, and gives its name with theirs.
        #[cfg(test)]
        fn exchanges(config: &ts_rs::Config, visitor: &mut impl ts_rs::TypeVisitor) -> Vec<(&'static str, String, String)> {
            $(
                visitor.visit::<$request>();
                visitor.visit::<$reply>();
            )*
            vec![$(($name, <$request as ts_rs::TS>::name(config), <$reply as ts_rs::TS>::name(config))),*]
        }
    };
}

exchanges! {
    "project" => Project(ProjectRequest) -> Listing,
    "read" => Read(ReadRequest) -> StoredText,
    "save" => Save(SaveRequest) -> SaveOutcome,
    "create" => Create(CreateRequest) -> Named,
    "place" => Place(PlaceRequest) -> Named,
    "schema" => Schema(SchemaRequest) -> Schema,
    "check" => Check(CheckRequest) -> Check,
    "probe" => Probe(ProbeRequest) -> Probe,
    "import" => Import(ImportRequest) -> ImportOutcome,
    "start" => Start(StartRequest) -> JobSummary,
    "job" => Job(JobRequest) -> JobReport,
    "live" => Live(LiveRequest) -> Chunk,
    "replay" => Replay(Recording) -> ReplayScene,
    "map" => Map(MapRequest) -> MapOverlay,
    "chunk" => Chunk(ChunkRequest) -> Chunk,
}
