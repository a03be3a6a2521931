//! What the page can ask for. Faults of the user's are answers too: `{"failed": [problems]}`.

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
use serde::Deserialize;
use serde_json::{Value, json};

use crate::project::{Project, Saved};
use crate::response::Response;
use crate::server::Handler;
use errors::{problems_of, unusable};
use importing::ImportRequest;
use jobs::{Command, Jobs, Work};
use replay::{Recording, Replays};

pub struct Routes {
    project: Project,
    pub jobs: Jobs,
    replays: Replays,
}

#[derive(Deserialize)]
#[serde(tag = "ask", rename_all = "lowercase")]
enum Ask {
    Project,
    Schema,
    Read {
        path: String,
    },
    Save {
        path: String,
        text: String,
        base: String,
    },
    Create {
        stem: String,
        text: String,
    },
    Check {
        path: String,
        text: String,
        deep: bool,
    },
    Probe {
        path: String,
        text: String,
    },
    /// A free folder for files that are dropped in.
    Place {
        stem: String,
    },
    Import(ImportRequest),
    Start {
        path: String,
        work: Work,
    },
    Job {
        id: usize,
        since: usize,
        command: Option<Command>,
    },
    Replay(Recording),
    Map {
        recording: Recording,
        name: String,
        floor: usize,
    },
    Chunk {
        recording: Recording,
        number: usize,
    },
    Live {
        id: usize,
        number: usize,
    },
}

fn json(value: &Value) -> Response {
    Response::new("application/json", value.to_string().into_bytes())
}

fn binary(bytes: Vec<u8>) -> Response {
    Response::new("application/octet-stream", bytes)
}

impl Routes {
    pub fn new(project: Project) -> Self {
        Self { project, jobs: Jobs::default(), replays: Replays::default() }
    }

    fn answer(&self, ask: Ask) -> Result<Response, Error> {
        let project = &self.project;
        Ok(json(&match ask {
            Ask::Project => listing::list(project, self.jobs.list()),
            Ask::Schema => passus_models::scenario_schema(),
            Ask::Read { path } => {
                let (text, version) = project.read(&path).map_err(unusable(&path))?;
                json!({"text": text, "version": version})
            }
            Ask::Save { path, text, base } => match project.save(&path, &text, &base).map_err(unusable(&path))? {
                Saved::As(version) => json!({"version": version, "isSaved": true}),
                Saved::Conflict(version) => json!({"version": version, "isSaved": false}),
            },
            Ask::Create { stem, text } => {
                let path = project.free_name(&stem, ".json", |_| false);
                project.create(&path, text.as_bytes()).map_err(unusable(&path))?;
                json!({"path": path})
            }
            Ask::Check { path, text, deep } => draft::check(project, &path, text, deep),
            Ask::Probe { path, text } => draft::probe(&draft::scenario(project, &path, text)?)?,
            Ask::Place { stem } => {
                project.path(&stem).map_err(unusable(&stem))?;
                json!({"path": project.free_name(&stem, "", |_| false)})
            }
            Ask::Import(request) => importing::import(project, &request)?,
            Ask::Start { path, work } => self.jobs.start(project, &path, work)?,
            Ask::Job { id, since, command } => self.jobs.get(id)?.report(since, command),
            Ask::Live { id, number } => return Ok(binary(self.jobs.get(id)?.chunk(number))),
            Ask::Replay(recording) => self.replays.open(project, &recording)?.describe(),
            Ask::Map { recording, name, floor } => self.replays.get(project, &recording)?.map(&name, floor)?,
            Ask::Chunk { recording, number } => {
                return self.replays.get(project, &recording)?.chunk(number).map(binary);
            }
        }))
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
                .map(|()| json(&json!({"kind": listing::kind_of(&self.project.root.join(name))}))),
            (None, "ask") => match serde_json::from_slice(body) {
                Ok(ask) => self.answer(ask),
                Err(error) => return Response::refusal(400, &error.to_string()),
            },
            _ => return Response::refusal(404, "There is no such page."),
        };
        answer.unwrap_or_else(|error| json(&json!({"failed": problems_of(error)})))
    }
}
