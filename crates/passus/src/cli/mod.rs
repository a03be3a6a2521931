//! The `passus` command.

mod arguments;
mod commands;
mod help;
mod import_command;
mod progress;
mod serve_command;
mod signals;
mod studio_command;
mod study_arguments;
mod study_commands;
mod track_command;
mod trajectory_arguments;
mod trajectory_commands;

use std::ffi::OsString;
use std::fmt::Display;
use std::io::{self, Write};

use clap::Parser;
use serde_json::{Value, json};

use arguments::Arguments;

#[derive(Clone, Copy)]
enum Exit {
    Done = 0,
    Failed = 1,
    BadInput = 2,
    Stuck = 3,
    Interrupted = 130,
}

/// What a command has to say, in both forms.
struct Reply {
    exit: Exit,
    text: String,
    json: Value,
}

impl Reply {
    fn done(text: impl Into<String>, json: Value) -> Self {
        Self { exit: Exit::Done, text: text.into(), json }
    }

    /// Tells the user at once. Only JSON goes to standard output.
    fn failure(exit: Exit, message: impl Display, problems: &[crate::Problem]) -> Self {
        tell(&message);
        Self { exit, text: String::new(), json: json!({"error": message.to_string(), "problems": problems}) }
    }
}

impl From<crate::Error> for Reply {
    fn from(error: crate::Error) -> Self {
        match &error {
            crate::Error::Input(problems) => Self::failure(Exit::BadInput, &error, problems),
            _ => Self::failure(Exit::Failed, &error, &[]),
        }
    }
}

/// A line on standard error. If nobody listens there, the work goes on.
fn tell(message: impl Display) {
    let _ = writeln!(io::stderr(), "{message}");
}

fn warn(warnings: &[String]) {
    warnings.iter().for_each(|warning| tell(format!("warning: {warning}")));
}

/// Takes the program's name and its arguments, and gives the exit code.
pub fn command_line(arguments: Vec<OsString>) -> u8 {
    let (reply, as_json) = match Arguments::try_parse_from(&arguments) {
        Ok(Arguments { command, json }) => (commands::execute(command, json).unwrap_or_else(Reply::from), json),
        Err(error) if error.use_stderr() && arguments.iter().any(|argument| argument == "--json") => {
            (Reply::failure(Exit::BadInput, error, &[]), true)
        }
        Err(error) => error.exit(),
    };
    let output = if as_json && !reply.json.is_null() { format!("{:#}", reply.json) } else { reply.text };
    match if output.is_empty() { Ok(()) } else { writeln!(io::stdout(), "{}", output.trim_end()) } {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            tell(format!("error: cannot write to standard output: {error}"));
            Exit::Failed as u8
        }
        _ => reply.exit as u8,
    }
}
