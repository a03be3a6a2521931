//! What a command says, and its exit code.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;

use passus_run::{Status, Summary};
use serde_json::{Value, json};

#[derive(Clone, Copy)]
pub enum Exit {
    Done = 0,
    Failed = 1,
    BadInput = 2,
    Stuck = 3,
    Interrupted = 130,
}

/// What a command has to say, in both forms.
pub struct Reply {
    pub exit: Exit,
    pub text: String,
    pub json: Value,
}

impl Reply {
    pub fn done(text: impl Into<String>, json: Value) -> Self {
        Self { exit: Exit::Done, text: text.into(), json }
    }

    /// Tells the user at once. Only JSON goes to standard output.
    pub fn failure(exit: Exit, message: impl Display, problems: &[passus_files::Problem]) -> Self {
        tell(&message);
        Self { exit, text: String::new(), json: json!({"error": message.to_string(), "problems": problems}) }
    }
}

impl From<passus_files::Error> for Reply {
    fn from(error: passus_files::Error) -> Self {
        match &error {
            passus_files::Error::Input(problems) => Self::failure(Exit::BadInput, &error, problems),
            _ => Self::failure(Exit::Failed, &error, &[]),
        }
    }
}

/// A line on standard error. If nobody listens there, the work goes on.
pub fn tell(message: impl Display) {
    let _ = writeln!(io::stderr(), "{message}");
}

pub fn warn(warnings: &[String]) {
    warnings.iter().for_each(|warning| tell(format!("warning: {warning}")));
}

pub fn reply_to_run(summary: &Summary, out: &Path, has_report: bool) -> Reply {
    warn(&summary.warnings);
    if let Some(earlier) = &summary.earlier_run {
        tell(format!("The earlier, whole run was moved to {}.", earlier.display()));
    }
    let exit = match summary.status {
        Status::Stuck => Exit::Stuck,
        Status::Interrupted => Exit::Interrupted,
        _ => Exit::Done,
    };
    let place = match has_report {
        false => format!("The results are in {}", out.display()),
        true => format!("Open the report: {}", out.join("report.html").display()),
    };
    Reply { exit, text: format!("{summary}\n{place}"), json: json!(summary) }
}
