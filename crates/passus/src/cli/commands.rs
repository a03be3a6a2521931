//! Each command, as a call of the library and a reply.

use std::path::Path;

use passus_files::{Error, StagedFile};
use passus_run::{Overview, Status};
use passus_study::{Assign, Goal};
use passus_verify::Verify;
use serde_json::json;

use super::arguments::{AssignArguments, Command, GoalName, RunArguments, Suite, VerifyArguments};
use super::progress::{RoundWatcher, Watcher};
use super::reply::{Exit, Reply, reply_to_run, tell, warn};
use super::scenario_arguments::{ScenarioArguments, default_out, open};
use super::{help, import_command, studio_command, study_commands, trajectory_commands};
use crate::run::Run;

pub fn execute(command: Command, as_json: bool) -> Result<Reply, Error> {
    match command {
        Command::Studio(arguments) => {
            Ok(Reply { exit: studio_command::studio(arguments, as_json)?, text: String::new(), json: json!(null) })
        }
        Command::Serve(arguments) => super::serve_command::serve(arguments, as_json),
        Command::Run(arguments) => run(arguments),
        Command::Check(arguments) => check(&arguments),
        Command::New { template, out } => new(&template, out.as_deref()),
        Command::Completions { shell } => Ok(help::completions(shell)),
        Command::Man { out } => help::man(out.as_deref()),
        Command::Import(arguments) => import_command::import(arguments),
        Command::Track(arguments) => super::track_command::track(arguments),
        Command::Schema { study, rig } => {
            let schema = if rig {
                format!("{:#}", passus_tracking::Rig::schema())
            } else if study {
                passus_study::Study::schema()
            } else {
                passus_run::schema()
            };
            Ok(Reply::done(&schema, serde_json::from_str(&schema).expect("the schema is JSON")))
        }
        Command::Convert(arguments) => trajectory_commands::convert(arguments),
        Command::Measure(arguments) => trajectory_commands::measure(arguments),
        Command::Render(arguments) => trajectory_commands::render(arguments),
        Command::Assign(arguments) => assign(arguments),
        Command::Ensemble(arguments) => study_commands::ensemble(arguments),
        Command::Calibrate(arguments) => Ok(study_commands::calibrate(arguments).unwrap_or_else(|failure| failure)),
        Command::Compare(arguments) => Ok(study_commands::compare(arguments).unwrap_or_else(|failure| failure)),
        Command::Verify(arguments) => verify(arguments),
    }
}

fn run(arguments: RunArguments) -> Result<Reply, Error> {
    let scenario = open(&arguments.input.scenario, &arguments.input)?;
    let out = arguments.out.unwrap_or_else(|| default_out(&arguments.input.scenario, ""));
    let mut run = Run::new(&scenario).out(&out).trajectories(!arguments.no_trajectories).report(!arguments.no_report);
    if let Some(threads) = arguments.threads {
        run = run.threads(threads);
    }
    let mut watcher = Watcher::start();
    let summary = run.execute_with(move |progress| watcher.watch(progress))?;
    Ok(reply_to_run(&summary, &out, !arguments.no_report))
}

fn assign(
    AssignArguments { input, goal, out, rounds, slice, no_changes, threads }: AssignArguments,
) -> Result<Reply, Error> {
    let (scenario, out) =
        (open(&input.scenario, &input)?, out.unwrap_or_else(|| default_out(&input.scenario, "-assignment")));
    let goals = goal.into_iter().map(|name| match name {
        GoalName::Nash => Goal::Nash,
        GoalName::System => Goal::System,
    });
    let mut assign = Assign::new(&scenario, goals).out(&out).changes(!no_changes);
    assign = rounds.into_iter().fold(assign, Assign::rounds);
    assign = slice.into_iter().fold(assign, Assign::slice);
    assign = threads.into_iter().fold(assign, Assign::threads);
    let mut watcher = RoundWatcher::start();
    let assignment = assign.execute_with(move |progress| watcher.watch(progress))?;

    warn(&assignment.warnings);
    let (exit, advice) = match assignment.status {
        Status::Interrupted => (Exit::Interrupted, "Give the same command again to go on.".into()),
        status => (
            if status == Status::Stuck { Exit::Stuck } else { Exit::Done },
            format!(
                "Open the report: {}\nRepeat the final plans: passus run {}",
                out.join("report.html").display(),
                out.display()
            ),
        ),
    };
    Ok(Reply { exit, text: format!("{assignment}\n{advice}"), json: json!(assignment) })
}

fn check(arguments: &ScenarioArguments) -> Result<Reply, Error> {
    let overview = open(&arguments.scenario, arguments)?.check()?;
    overview.warnings.iter().for_each(|warning| tell(format!("{warning}\n")));
    let Overview { floors, walkable_area, sources, people, targets, facilities, .. } = overview;
    let count = |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    let places = [
        (targets > 0 || facilities == 0).then(|| count(targets, "target")),
        (facilities > 0).then(|| format!("{facilities} {}", if facilities == 1 { "facility" } else { "facilities" })),
    ];
    let places: Vec<_> = places.into_iter().flatten().collect();
    let text = format!(
        "{} is ready to run: {people} {} from {}, {}, and {walkable_area:.0} m² on {}.",
        arguments.scenario.display(),
        if people == 1 { "person" } else { "people" },
        count(sources, "source"),
        places.join(", "),
        count(floors, "floor"),
    );
    Ok(Reply::done(text, json!(overview)))
}

fn verify(
    VerifyArguments { suite, model, preset, set, recordings, only, strict, out }: VerifyArguments,
) -> Result<Reply, Error> {
    let (verify, name) = match suite {
        Suite::Rimea => (Verify::rimea(), "verify-rimea"),
        Suite::Papers => (Verify::papers(), "verify-papers"),
    };
    let out = out.unwrap_or_else(|| Path::new("runs").join(name));
    let named = [("model.type", model), ("model.preset", preset)]
        .into_iter()
        .filter_map(|(path, value)| Some((path.into(), value?)));
    let verify = named
        .chain(set)
        .fold(verify, |verify, (path, value)| verify.set(&path, &value))
        .only(&only.unwrap_or_default())
        .out(&out);
    let verify = recordings.into_iter().fold(verify, Verify::recordings);
    let verification = verify.execute_with(|title| tell(format!("Running: {title}")))?;
    let text = format!("{verification}\nOpen the page: {}", out.join("report.html").display());
    let exit = if strict && verification.has_failures() { Exit::Failed } else { Exit::Done };
    Ok(Reply { exit, text, json: json!(verification) })
}

fn new(name: &str, out: Option<&Path>) -> Result<Reply, Error> {
    let template = passus_run::templates()
        .iter()
        .find(|template| template.name.eq_ignore_ascii_case(name))
        .expect("the name was checked");
    let Some(out) = out else {
        let plain: Vec<_> = template.text.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
        let json = serde_json::from_str(&plain.join("\n")).expect("templates have only whole-line comments");
        return Ok(Reply::done(template.text, json));
    };
    let path = out.display();
    if out.symlink_metadata().is_ok() {
        return Err(Error::input(format!("{path} exists already"), "choose another name"));
    }
    StagedFile::holding(out, template.text.as_bytes())?.commit()?;
    Ok(Reply::done(
        format!("Wrote {path}. Edit it, and simulate it with `passus run`."),
        json!({"out": path.to_string()}),
    ))
}
