//! Completions and man pages, made from the same definition as the help.

use std::path::Path;

use clap::{Command, CommandFactory};
use clap_complete::Shell;
use passus_files::{Error, StagedFile};
use serde_json::json;

use super::arguments::Arguments;
use super::reply::Reply;

pub fn completions(shell: Shell) -> Reply {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "passus", &mut script);
    let script = String::from_utf8_lossy(&script);
    Reply::done(&*script, json!({"script": script}))
}

/// The main page, or with `out` a file for it and for each command.
pub fn man(out: Option<&Path>) -> Result<Reply, Error> {
    let mut main = Arguments::command().disable_help_subcommand(true);
    main.build();
    let Some(out) = out else { return Ok(Reply::done(page(&main), json!({"page": page(&main)}))) };
    let mut files = Vec::new();
    for command in std::iter::once(&main).chain(main.get_subcommands()) {
        let file = out.join(clap_mangen::Man::new(command.clone()).get_filename());
        StagedFile::holding(&file, page(command).as_bytes())?.commit()?;
        files.push(file.display().to_string());
    }
    Ok(Reply::done(format!("Wrote {} pages to {}.", files.len(), out.display()), json!({"files": files})))
}

fn page(command: &Command) -> String {
    let mut text = Vec::new();
    let man = clap_mangen::Man::new(command.clone()).source(format!("passus {}", passus_files::VERSION));
    man.render(&mut text).expect("a vector takes any bytes");
    String::from_utf8_lossy(&text).replace(".SH EXTRA", ".SH EXAMPLES")
}
