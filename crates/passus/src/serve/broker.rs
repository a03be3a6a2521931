//! The turns of a run: all modules get a message, all acknowledge it, and then their commands are carried out.

use std::collections::BTreeMap;

use passus_files::Error;
use passus_run::{Command, Session};
use serde_json::{Value, json};

use super::module::{Shared, locked};

pub struct Broker<'a> {
    /// In order of name, so that it does not matter who connected first.
    modules: &'a [Shared],
    /// Who was there at the latest step.
    present: Vec<u32>,
    /// Holds for each person the module that waits to hear how their task or their way to a position ends.
    tasks: BTreeMap<u32, usize>,
    visits: BTreeMap<u32, usize>,
    /// Those whom a module has asked to remove.
    removed: Vec<u32>,
    /// Holds for each module whether it has sent commands and may send more.
    is_steering: Vec<bool>,
    pub wants_shutdown: bool,
}

impl<'a> Broker<'a> {
    pub fn new(modules: &'a [Shared]) -> Self {
        let (present, tasks, visits, removed) = Default::default();
        Self {
            modules,
            present,
            tasks,
            visits,
            removed,
            is_steering: vec![false; modules.len()],
            wants_shutdown: false,
        }
    }

    /// `message` gives each module's, by its index. The error is the run's.
    pub fn turn(&mut self, session: &mut Session, message: impl Fn(usize) -> Value) -> Result<(), String> {
        self.modules.iter().zip((0..).map(message)).try_for_each(|(module, message)| locked(module).tell(&message))?;
        let turns: Vec<_> = self.modules.iter().map(|module| locked(module).listen()).collect::<Result<_, _>>()?;
        let mut was_steered = self.is_steering.contains(&true);
        for (index, turn) in turns.into_iter().enumerate() {
            self.wants_shutdown |= turn.wants_shutdown;
            turn.commands.iter().try_for_each(|(command, sent)| self.carry_out(session, index, command, sent))?;
            was_steered |= !turn.commands.is_empty();
            self.is_steering[index] = !turn.is_done && (self.is_steering[index] || !turn.commands.is_empty());
        }
        if was_steered && !self.is_steering.contains(&true) {
            session.let_go();
        }
        Ok(())
    }

    fn carry_out(
        &mut self,
        session: &mut Session,
        sender: usize,
        command: &Command,
        sent: &Value,
    ) -> Result<(), String> {
        let mut answer = session.command(command).map_err(|error| {
            let reason = match &error {
                Error::Input(problems) => {
                    problems.iter().find(|own| !own.is_warning).map(passus_files::Problem::in_brief)
                }
                _ => None,
            };
            let (kind, time) = (&sent["type"], session.now());
            let deed = format!(
                "sent a {kind} at {time:.1} s that cannot be carried out: {}",
                reason.unwrap_or(error.to_string())
            );
            locked(&self.modules[sender]).blame(&deed)
        })?;
        let refused: std::collections::BTreeSet<_> =
            answer["refused"].as_array().into_iter().flatten().filter_map(Value::as_u64).collect();
        let taken = |id: u32| (!refused.contains(&id.into())).then_some((id, sender));
        match command {
            Command::PerformTask { ids, .. } => self.tasks.extend(ids.iter().copied().filter_map(taken)),
            Command::GotoPosition { agents } => self.visits.extend(agents.iter().filter_map(|own| taken(own.id))),
            Command::RemoveAgents { ids } => self.removed.extend(ids.iter().filter(|&&id| taken(id).is_some())),
            Command::UpdateInfrastructure(_) => {
                let others = self.modules.iter().enumerate().filter(|(index, _)| *index != sender);
                others.into_iter().try_for_each(|(_, module)| locked(module).tell(sent))?;
            }
            _ => {}
        }
        (answer["type"], answer["command"]) = ("done".into(), sent["type"].clone());
        locked(&self.modules[sender]).tell(&answer)
    }

    /// Tells each module how its orders have ended: a person, the module, and whether it was as ordered.
    fn report(&self, kind: &str, key: &str, ended: &[(u32, usize, bool)]) -> Result<(), String> {
        for (index, module) in self.modules.iter().enumerate() {
            let own = ended.iter().filter(|(_, sender, _)| *sender == index);
            let agents: Vec<_> = own.map(|&(id, _, is_done)| json!({"id": id, key: is_done})).collect();
            (!agents.is_empty()).then(|| locked(module).tell(&json!({"type": kind, "agents": agents}))).transpose()?;
        }
        Ok(())
    }

    pub fn next_step(&mut self, session: &mut Session, step: u64) -> Result<(), String> {
        let visits = session.take_ended_visits();
        let people = session.people();
        let before = std::mem::replace(&mut self.present, people.ids().collect());
        let lacking = |ids: &[u32], among: &[u32]| {
            ids.iter().copied().filter(|id| among.binary_search(id).is_err()).collect::<Vec<_>>()
        };
        let (appeared, left) = (lacking(&self.present, &before), lacking(&before, &self.present));
        let visits = visits.into_iter().filter_map(|(id, is_there)| Some((id, self.visits.remove(&id)?, is_there)));
        let visits: Vec<_> = visits.collect();
        self.removed.sort_unstable();
        let has_arrived = |id: &u32| self.removed.binary_search(id).is_err();
        let tasks: Vec<_> = left.iter().filter_map(|id| Some((*id, self.tasks.remove(id)?, has_arrived(id)))).collect();
        self.removed.retain(|id| self.present.binary_search(id).is_ok());
        self.report("goto_position_result", "reached", &visits)?;
        self.report("perform_task_result", "fulfilled", &tasks)?;

        let observers: Vec<_> = self.modules.iter().map(|module| locked(module).registration.observes).collect();
        let agents = observers.contains(&true).then(|| {
            let motions = people.ids().zip(people.floors()).zip(people.positions().zip(people.velocities()));
            let bodies = people.free_speeds().zip(people.radii()).zip(people.sources().zip(people.next_stops()));
            Value::from_iter(motions.zip(bodies).map(
                |(((id, floor), (position, velocity)), ((speed, radius), (source, next)))| {
                    json!({
                        "id": id, "floor": floor, "position": position, "velocity": velocity,
                        "free_speed": speed, "radius": radius, "source": source, "next": next,
                    })
                },
            ))
        });
        let bare =
            json!({"type": "next_step", "step": step, "time": session.now(), "appeared": appeared, "left": left});
        self.turn(session, |index| {
            let mut message = bare.clone();
            agents.iter().filter(|_| observers[index]).for_each(|agents| message["agents"] = agents.clone());
            message
        })
    }
}
