//! One module at the end of a line: what it may say, and whose fault it is when it does not.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use passus_models::{Neighbour, Outlook, Parameter, Plugin, Scenery, Service};
use passus_run::Command;
use passus_studio::{Cut, Line};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value, json};

pub const PROTOCOL: u32 = 1;

/// Of all that a module sends in one turn, in bytes.
const LARGEST_TURN: usize = 256 << 20;
const LONGEST_NAME: usize = 100;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Registration {
    pub name: String,
    /// Whether the run waits for its people while nobody is there.
    #[serde(default)]
    pub generates: bool,
    /// Whether each step tells it where everybody is.
    #[serde(default)]
    pub observes: bool,
    pub time_step: Option<f64>,
    pub reach: Option<f64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Acknowledgement {
    /// It will send no more commands.
    #[serde(default)]
    done: bool,
    velocities: Option<Vec<[f64; 2]>>,
}

/// What a module has asked for in one turn.
#[derive(Default)]
pub struct Turn {
    /// Each with its message.
    pub commands: Vec<(Command, Value)>,
    pub wants_shutdown: bool,
    pub is_done: bool,
    velocities: Option<Vec<[f64; 2]>>,
}

pub struct Module {
    pub registration: Registration,
    line: Line,
    timeout: Duration,
    /// The type of the latest message to it.
    asked: String,
    has_failed: bool,
}

pub type Shared = Arc<Mutex<Module>>;

pub fn locked(module: &Shared) -> MutexGuard<'_, Module> {
    module.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A message's type, and its other keys.
fn parse(text: &str) -> Result<(String, Map<String, Value>), String> {
    let start = || text.chars().take(60).collect::<String>();
    let mut keys: Map<_, _> =
        serde_json::from_str(text).map_err(|_| format!("{:?}, which is no JSON object", start()))?;
    match keys.shift_remove("type") {
        Some(Value::String(kind)) => Ok((kind, keys)),
        _ => Err(format!("{:?}, which has no \"type\"", start())),
    }
}

fn read<T: DeserializeOwned>(kind: &str, keys: Map<String, Value>) -> Result<T, String> {
    let brief = |text: String| text.chars().take(300).collect::<String>();
    serde_json::from_value(keys.into()).map_err(|error| brief(format!("a faulty {kind:?}: {error}")))
}

impl Registration {
    /// The error says what was sent.
    pub fn read(text: &str) -> Result<Self, String> {
        let (kind, mut keys) = parse(text)?;
        if kind != "register" {
            return Err("another message before \"register\"".into());
        } else if keys.shift_remove("protocol") != Some(PROTOCOL.into()) {
            return Err(format!("a \"protocol\" other than {PROTOCOL}, which is the one that this passus speaks"));
        }
        let own: Self = read(&kind, keys)?;
        let is_within = |value: Option<f64>, least, most| value.is_none_or(|value| (least..=most).contains(&value));
        if !(1..=LONGEST_NAME).contains(&own.name.chars().count()) {
            return Err(format!("a \"name\" that does not have 1 to {LONGEST_NAME} characters"));
        } else if !is_within(own.time_step, 0.001, 1.0) || !is_within(own.reach, 0.1, 20.0) {
            return Err("a \"time_step\" outside 0.001 to 1 s, or a \"reach\" outside 0.1 to 20 m".into());
        }
        Ok(own)
    }
}

impl Module {
    pub fn new(registration: Registration, line: Line, timeout: Duration) -> Self {
        Self { registration, line, timeout, asked: String::new(), has_failed: false }
    }

    /// Whether it is still there, before the run has begun.
    pub fn is_waiting(&mut self) -> bool {
        self.line.allow(Duration::from_millis(1));
        matches!(self.line.receive(), Err(Cut::Silent))
    }

    /// The run's error.
    pub fn blame(&self, deed: &str) -> String {
        format!("the module {:?} {deed}", self.registration.name)
    }

    fn cut_off(&mut self, cut: Cut) -> String {
        self.has_failed = true;
        self.blame(&match cut {
            Cut::Silent => format!("did not acknowledge {:?} within {:?} (--timeout)", self.asked, self.timeout),
            Cut::Closed => format!("closed its connection before it had acknowledged {:?}", self.asked),
            Cut::Garbled(sent) => format!("answered {:?} with {sent}", self.asked),
        })
    }

    pub fn tell(&mut self, message: &Value) -> Result<(), String> {
        self.asked = message["type"].as_str().unwrap_or_default().into();
        self.line.allow(self.timeout);
        self.line.send(&message.to_string()).map_err(|cut| self.cut_off(cut))
    }

    /// All that it sends up to its acknowledgement.
    pub fn listen(&mut self) -> Result<Turn, String> {
        self.line.allow(self.timeout);
        self.hear_out().map_err(|cut| self.cut_off(cut))
    }

    fn hear_out(&mut self) -> Result<Turn, Cut> {
        let (mut turn, mut bytes) = (Turn::default(), 0);
        while bytes <= LARGEST_TURN {
            let text = self.line.receive()?;
            let (kind, mut keys) = parse(&text).map_err(Cut::Garbled)?;
            bytes += text.len() + 256;
            let is_moving = self.asked == "move_agents";
            match kind.as_str() {
                "ack" => {
                    let Acknowledgement { done, velocities } = read(&kind, keys).map_err(Cut::Garbled)?;
                    if velocities.is_some() != is_moving {
                        let how = if is_moving { "lacks" } else { "has" };
                        return Err(Cut::Garbled(format!("an \"ack\" that {how} \"velocities\"")));
                    }
                    self.registration.generates &= !done;
                    return Ok(Turn { velocities, is_done: done, ..turn });
                }
                _ if is_moving => return Err(Cut::Garbled("another message than \"ack\"".into())),
                "shutdown" => turn.wants_shutdown = true,
                _ => {
                    keys.shift_insert(0, "type".into(), kind.as_str().into());
                    turn.commands.push((read(&kind, keys.clone()).map_err(Cut::Garbled)?, keys.into()));
                }
            }
        }
        Err(Cut::Garbled(format!("over {} MB of messages", LARGEST_TURN >> 20)))
    }

    /// Its last message. One that has not failed gets the time to write its own results.
    pub fn dismiss(&mut self, message: &Value) {
        const MOMENT: Duration = Duration::from_millis(500);
        if self.has_failed {
            self.timeout = MOMENT;
        }
        if self.tell(message).is_ok() && !self.has_failed {
            let _ = self.listen();
        }
        self.line.allow(MOMENT);
        self.line.close();
    }
}

fn agent(Outlook { id, position, velocity, free_speed, radius, way, neighbours, walls, .. }: &Outlook) -> Value {
    let neighbour = |own: &Neighbour| json!({"offset": own.offset, "velocity": own.velocity, "radius": own.radius});
    json!({
        "id": id, "position": position, "velocity": velocity, "free_speed": free_speed, "radius": radius, "way": way,
        "neighbours": Value::from_iter(neighbours.iter().map(neighbour)), "walls": walls,
    })
}

/// The module as the model of the type `external` that has its name.
pub fn as_model(module: &Shared, parameters: Vec<Parameter>) -> Plugin {
    let (shared, keys) = (module.clone(), parameters.iter().map(|own| own.key.clone()).collect::<Vec<_>>());
    let velocities = move |Scenery { floor, time, seconds, people }: &Scenery, values: &[f64]| {
        let mut module = locked(&shared);
        module.tell(&json!({
            "type": "move_agents", "time": time, "seconds": seconds, "floor": floor,
            "parameters": Value::from_iter(keys.iter().zip(values.iter().copied())),
            "agents": Value::from_iter(people.iter().map(agent)),
        }))?;
        Ok(module.listen()?.velocities.unwrap_or_default())
    };
    let Registration { ref name, time_step, reach, .. } = locked(module).registration;
    let (time_step, reach) = (time_step.unwrap_or(0.05), reach.unwrap_or(2.0));
    Plugin {
        name: name.clone(),
        parameters,
        service: Service::MovesAll { time_step, reach, velocities: Box::new(velocities) },
    }
}
