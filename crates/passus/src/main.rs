//! The `passus` command.

fn main() -> std::process::ExitCode {
    passus::embedding::command_line(std::env::args_os().collect()).into()
}
