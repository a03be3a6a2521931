//! A run with modules in other processes (Seer 2015, section 4.1.3).

mod broker;
mod module;

use std::collections::BTreeMap;
use std::num::NonZero;
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use passus_files::Error;
use passus_files::folder::{Destination, Kind};
use passus_models::Parameter;
use passus_results::close_session;
use passus_run::{Host, LaidOut, Progress, Scenario, Session, Summary, input_of};
use passus_scenario::Problems;
use passus_studio::{Line, Switchboard};
use serde_json::{Value, json};

use broker::Broker;
use module::{Module, PROTOCOL, Registration, Shared, locked};

pub struct Serve<'a> {
    pub scenario: &'a Scenario,
    pub out: &'a Path,
    pub port: u16,
    /// How many to wait for, besides that each model of the type `external` needs its own.
    pub modules: usize,
    pub timeout: Duration,
    /// The least time between two steps. Otherwise there is one for each of the model's intervals.
    pub step: Option<f64>,
    pub threads: Option<NonZero<usize>>,
    pub is_interrupted: fn() -> bool,
}

/// What there is to tell the user while modules connect.
pub enum News<'a> {
    Listening(&'a str),
    Registered(&'a str),
    Refused(&'a str),
}

/// A run that began, with the fault of the module that ended it, if one did.
pub struct Served {
    pub summary: Summary,
    pub fault: Option<String>,
    /// Whether a module asked for its end.
    pub was_shut_down: bool,
}

/// Lists under each name the parameters that the scenario gives it.
type Models = BTreeMap<String, Vec<Parameter>>;

impl Serve<'_> {
    /// None if it was interrupted before all modules were there.
    pub fn execute(
        &self,
        tell: impl Fn(News),
        watch: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Option<Served>, Error> {
        let models = self.models()?;
        let destination = Destination::check(self.out, Kind::Run)?;
        let switchboard = Switchboard::listen(self.port, self.is_interrupted).map_err(|error| {
            Error::input(format!("cannot listen on port {}: {error}", self.port), "give another --port")
        })?;
        tell(News::Listening(&switchboard.url));
        let mut modules = BTreeMap::<_, Shared>::new();
        while modules.len() < self.modules || models.keys().any(|name| !modules.contains_key(name)) {
            let Some((line, first)) = switchboard.next_caller() else { return Ok(None) };
            modules.retain(|_, module| locked(module).is_waiting());
            match self.register(line, &first, &modules, &models) {
                Ok(module) => {
                    tell(News::Registered(&module.registration.name));
                    modules.insert(module.registration.name.clone(), Arc::new(Mutex::new(module)));
                }
                Err(reason) => tell(News::Refused(&reason)),
            }
        }
        drop(switchboard);
        let plugins = models.iter().map(|(name, parameters)| module::as_model(&modules[name], parameters.clone()));
        let scenario = Host::new(plugins, None).for_scenario(self.scenario);
        let modules: Vec<_> = modules.into_values().collect();
        // The session claims the folder for itself.
        drop(destination);
        let served = self.run(&scenario, &modules, &models, watch);
        let (summary, error) = match &served {
            Ok(Served { summary, fault, .. }) => (Some(summary), fault.clone()),
            Err(error) => (None, Some(error.to_string())),
        };
        let last = json!({"type": "shutdown", "summary": summary, "error": error});
        std::thread::scope(|scope| modules.iter().for_each(|module| _ = scope.spawn(|| locked(module).dismiss(&last))));
        served.map(Some)
    }

    fn models(&self) -> Result<Models, Error> {
        let (mut problems, mut models) = (Problems::default(), Models::new());
        let read = input_of(self.scenario).read(&mut problems).filter(|_| !problems.has_errors());
        let Some(LaidOut { model: choice, .. }) = read else {
            return Err(Error::Input(input_of(self.scenario).list(problems)));
        };
        for (name, parameters) in choice.external_models() {
            let known = models.entry(name.into()).or_insert_with(|| parameters.to_vec());
            let has = |all: &[Parameter], own: &Parameter| all.iter().any(|other| other.key == own.key);
            if name.is_empty() {
                return Err(Error::input(
                    "a model of the type \"external\" has no name",
                    "give it its module's \"name\"",
                ));
            } else if known.len() != parameters.len() || !known.iter().all(|own| has(parameters, own)) {
                let cause = format!("two models called {name:?} have different parameters");
                return Err(Error::input(cause, "give each a value for all of them"));
            }
        }
        Ok(models)
    }

    fn register(
        &self,
        mut line: Line,
        first: &str,
        others: &BTreeMap<String, Shared>,
        models: &Models,
    ) -> Result<Module, String> {
        let checked = Registration::read(first).and_then(|own| match own.time_step.or(own.reach) {
            _ if others.contains_key(&own.name) => Err(format!("the name {:?}, which another module has", own.name)),
            Some(_) if !models.contains_key(&own.name) => Err(format!(
                "a \"time_step\" or a \"reach\", but the scenario has no model of the type \"external\" with the name {:?}",
                own.name
            )),
            _ => Ok(own),
        });
        match checked {
            Ok(registration) => Ok(Module::new(registration, line, self.timeout)),
            Err(sent) => {
                let reason = format!("a module was refused, as it sent {sent}");
                line.allow(Duration::from_millis(500));
                let _ = line.send(&json!({"type": "shutdown", "summary": null, "error": reason}).to_string());
                line.close();
                Err(reason)
            }
        }
    }

    fn run(
        &self,
        scenario: &Scenario,
        modules: &[Shared],
        models: &Models,
        mut watch: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Served, Error> {
        let (mut session, mut broker) =
            (Session::open(scenario, Some(self.out), self.threads, true)?, Broker::new(modules));
        let (whole, mut plan, step) = (session.scenario(), session.plan(), self.step);
        let parameters = |index: usize| {
            let own = models.get(&locked(&modules[index]).registration.name).into_iter().flatten();
            let own = Value::from_iter(own.map(|own| (own.key.clone(), own.value)));
            json!({"type": "set_parameters", "protocol": PROTOCOL, "parameters": own, "step": step, "scenario": whole})
        };
        plan["type"] = "init".into();
        let begun = broker.turn(&mut session, parameters).and_then(|()| broker.turn(&mut session, |_| plan.clone()));
        begun.unwrap_or_else(|fault| session.fail(fault));
        let (mut number, mut due) = (0, 0.0);
        while session.has_time_left() && !broker.wants_shutdown && watch(session.progress()).is_continue() {
            let is_awaited = |session: &Session| {
                session.count() == 0 && modules.iter().any(|module| locked(module).registration.generates)
            };
            if session.has_reached(due) || (session.is_over() && !is_awaited(&session)) {
                broker.next_step(&mut session, number).unwrap_or_else(|fault| session.fail(fault));
                number += 1;
                due = step.map_or(session.now() + session.interval(), |step| {
                    ((session.now() / step + 1e-6).floor() + 1.0) * step
                });
                if broker.wants_shutdown || !session.has_time_left() || (session.is_over() && !is_awaited(&session)) {
                    break;
                }
            }
            session.step_towards(due)?;
            // An event may have cut the interval short.
            due = step.map_or(session.now(), |_| due);
        }
        if (self.is_interrupted)() {
            session.cut_short();
        }
        let fault = session.fault().map(String::from);
        Ok(Served { summary: close_session(session, true)?, fault, was_shut_down: broker.wants_shutdown })
    }
}
