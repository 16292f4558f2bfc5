//! The `cyk` command: arguments in, the library's results out, and an exit code.

mod args;
mod batch;
mod commands;
mod failure;
mod format;
mod output;
mod query;
mod session;
mod signals;
mod terminal;

use std::process::ExitCode;

use args::{Cli, Command};
use failure::Status;

fn main() -> ExitCode {
    let outcome = match Cli::read().command {
        Command::Parse(command) => query::run(&command),
        Command::Check(command) => command.run(),
        Command::Count(command) => query::run(&command),
        Command::Probability(command) => query::run(&command),
        Command::Derive(command) => query::run(&command),
        Command::Trees(command) => command.run(),
        Command::Forest(command) => query::run(&command),
        Command::Table(command) => query::run(&command),
        Command::Ambiguity(command) => command.run(),
        Command::Analyze(command) => command.run(),
        Command::Generate(command) => command.run(),
        Command::Compare(command) => command.run(),
        Command::Cnf(command) => command.run(),
        Command::Pump(command) => query::run(&command),
        Command::Completions(command) => command.run(),
        Command::Manual(command) => command.run(),
    };
    let status = outcome.unwrap_or_else(|failure| {
        // Whoever closed the pipe has what they wanted.
        if failure.is_closed_pipe() {
            return Status::Done;
        }
        terminal::note(&failure.to_string());
        failure.status()
    });
    terminal::stop_progress();
    ExitCode::from(status as u8)
}
