//! Answers what the page asks. Faults of the user's are answers too.

mod draft;
mod errors;
mod importing;
mod job_state;
mod jobs;
mod listing;
mod live;
mod lock;
mod plan;
mod replay;

use passus_files::{Error, folder};
use serde::Serialize;

use crate::messages::files::{Named, SaveOutcome, StoredText, Uploaded};
use crate::messages::foreign::Schema;
use crate::messages::problems::Failed;
use crate::messages::scenes::Chunk;
use crate::messages::{Ask, Request};
use crate::project::{Project, Saved};
use crate::response::Response;
use crate::server::Handler;
use errors::{problems_of, unusable};
use jobs::Jobs;
use replay::Replays;

pub struct Routes {
    project: Project,
    pub jobs: Jobs,
    replays: Replays,
}

trait IntoResponse {
    fn into_response(self) -> Response;
}

impl<T: Serialize> IntoResponse for T {
    fn into_response(self) -> Response {
        Response::new("application/json", serde_json::to_vec(&self).expect("the keys of messages are strings"))
    }
}

impl IntoResponse for Chunk {
    fn into_response(self) -> Response {
        binary(self.0)
    }
}

/// Accepts only the type of reply that the page expects for this request.
fn reply<R: Request<Reply: IntoResponse>>(
    request: R,
    answer: impl FnOnce(R) -> Result<R::Reply, Error>,
) -> Result<Response, Error> {
    answer(request).map(IntoResponse::into_response)
}

fn binary(bytes: Vec<u8>) -> Response {
    Response::new("application/octet-stream", bytes)
}

impl Routes {
    pub fn new(project: Project) -> Self {
        Self { project, jobs: Jobs::default(), replays: Replays::default() }
    }

    fn answer(&self, ask: Ask) -> Result<Response, Error> {
        let Self { project, jobs, replays } = self;
        match ask {
            Ask::Project(ask) => reply(ask, |_| Ok(listing::list(project, jobs.list()))),
            Ask::Read(ask) => reply(ask, |ask| {
                let (text, version) = project.read(&ask.path).map_err(unusable(&ask.path))?;
                Ok(StoredText { text, version })
            }),
            Ask::Save(ask) => reply(ask, |ask| {
                Ok(match project.save(&ask.path, &ask.text, &ask.base).map_err(unusable(&ask.path))? {
                    Saved::As(version) => SaveOutcome { version, is_saved: true },
                    Saved::Conflict(version) => SaveOutcome { version, is_saved: false },
                })
            }),
            Ask::Create(ask) => reply(ask, |ask| {
                let path = project.free_name(&ask.stem, ".json", |_| false);
                project.create(&path, ask.text.as_bytes()).map_err(unusable(&path))?;
                Ok(Named { path })
            }),
            Ask::Place(ask) => reply(ask, |ask| {
                project.path(&ask.stem).map_err(unusable(&ask.stem))?;
                Ok(Named { path: project.free_name(&ask.stem, "", |_| false) })
            }),
            Ask::Schema(ask) => reply(ask, |_| Ok(Schema(passus_models::scenario_schema()))),
            Ask::Check(ask) => reply(ask, |ask| Ok(draft::check(project, ask))),
            Ask::Probe(ask) => reply(ask, |ask| draft::probe(&draft::scenario(project, &ask.path, ask.text)?)),
            Ask::Import(ask) => reply(ask, |ask| importing::import(project, &ask)),
            Ask::Start(ask) => reply(ask, |ask| jobs.start(project, &ask.path, ask.work)),
            Ask::Job(ask) => reply(ask, |ask| Ok(jobs.get(ask.id)?.report(ask.since, ask.command))),
            Ask::Live(ask) => reply(ask, |ask| Ok(jobs.get(ask.id)?.chunk(ask.number))),
            Ask::Replay(ask) => reply(ask, |recording| Ok(replays.open(project, &recording)?.describe())),
            Ask::Map(ask) => reply(ask, |ask| replays.get(project, &ask.recording)?.map(&ask.name, ask.floor)),
            Ask::Chunk(ask) => reply(ask, |ask| replays.get(project, &ask.recording)?.chunk(ask.number)),
        }
    }
}

impl Handler for Routes {
    fn get(&self, route: &str) -> Response {
        let found = match route.split_once('/') {
            Some(("report", name)) => {
                self.project.bytes(&format!("{name}/{}", folder::REPORT)).map(Response::foreign_page)
            }
            Some(("picture", name)) if listing::is_picture(name) => self.project.bytes(name).map(binary),
            _ => return Response::refusal(404, "There is no such page."),
        };
        found.unwrap_or_else(|error| {
            let is_barred = error.kind() == std::io::ErrorKind::PermissionDenied;
            Response::refusal(if is_barred { 403 } else { 404 }, &error.to_string())
        })
    }

    fn post(&self, route: &str, body: &[u8]) -> Response {
        let answer = match (route.strip_prefix("upload/"), route) {
            (Some(name), _) => (self.project.create(name, body).map_err(unusable(name)))
                .map(|()| Uploaded { kind: listing::kind_of(&self.project.root.join(name)) }.into_response()),
            (None, "ask") => match serde_json::from_slice(body) {
                Ok(ask) => self.answer(ask),
                Err(error) => return Response::refusal(400, &error.to_string()),
            },
            _ => return Response::refusal(404, "There is no such page."),
        };
        answer.unwrap_or_else(|error| Failed { failed: problems_of(error) }.into_response())
    }
}
