//! What a program may ask of a run, by the names of Seer's messages (2015, section 4.1.3).

use serde::Deserialize;
use serde_json::Value;

#[derive(Deserialize)]
#[serde(tag = "type", rename_all = "snake_case", deny_unknown_fields)]
pub enum Command {
    AddAgents { agents: Vec<Addition> },
    UpdateAgents { agents: Vec<Update> },
    RemoveAgents { ids: Vec<u32> },
    PerformTask { ids: Vec<u32>, route: Vec<Names> },
    GotoPosition { agents: Vec<Visit> },
    UpdateInfrastructure(Box<Changes>),
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Addition {
    pub source: Option<String>,
    pub floor: Option<String>,
    pub position: Option<[f64; 2]>,
    pub speed: Option<f64>,
    pub radius: Option<f64>,
    pub route: Option<Vec<Names>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Update {
    pub id: u32,
    pub position: Option<[f64; 2]>,
    pub speed: Option<f64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Visit {
    pub id: u32,
    pub position: [f64; 2],
    #[serde(default)]
    pub stay: bool,
}

/// The keys of a scenario's event, which happens now.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Changes {
    pub shut: Option<Names>,
    pub open: Option<Names>,
    pub stop: Option<Value>,
    pub obstacle: Option<Value>,
    pub alarm: Option<Value>,
}

/// The ids of targets or facilities.
#[derive(Deserialize)]
#[serde(untagged, expecting = "expected an id, or a list of ids")]
pub enum Names {
    One(String),
    Any(Vec<String>),
}

impl Names {
    pub fn all(&self) -> &[String] {
        match self {
            Self::One(name) => std::slice::from_ref(name),
            Self::Any(names) => names,
        }
    }
}
