//! The `passus` command.

mod arguments;
mod commands;
mod help;
mod import_command;
mod progress;
mod reply;
mod scenario_arguments;
mod serve_command;
mod signals;
mod studio_command;
mod study_arguments;
mod study_commands;
mod track_command;
mod trajectory_arguments;
mod trajectory_commands;

use std::ffi::OsString;
use std::io::{self, Write};

use clap::Parser;

use arguments::Arguments;
use reply::{Exit, Reply, tell};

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
