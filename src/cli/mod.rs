//! The command. Each subcommand turns its arguments into a request, calls its task, and prints the answer.

mod alphabet;
mod arguments;
mod atlas;
mod confirm;
mod count;
mod dimacs;
mod export;
mod family;
mod help;
mod jobs;
mod kappa;
mod max;
mod output;
mod progress;
mod prove;
mod range;
mod search;
mod tables;
mod theorem;
mod verify;
mod witness;

use std::ffi::OsString;
use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use clap::{FromArgMatches, Parser, Subcommand};
use signal_hook::consts::{SIGINT, SIGTERM};

use crate::answers::{Answer, Status};
use crate::search::Progress;
use crate::support::limits::{Bytes, Stop};
use crate::tasks::{Run, Settings, TaskError};
use crate::verify::Validity;

/// Finds and refutes witnesses for bounds on the quotient (state) complexity of operations on
/// ideal and related regular languages.
#[derive(Parser)]
#[command(
    name = "kappasat",
    version,
    after_help = "\
Examples:
  kappasat search --class left-ideal --op reverse -n 7 -k 3 --target '2^(n-1)+1' --out w.json
  kappasat verify w.json

Exit status:
  0  found, exact, proved, valid or confirmed
  1  impossible, invalid, refuted or not tight
  2  bad usage or input
  3  unknown, as when a limit was reached, or conjectured"
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print one JSON object on standard output and nothing else
    #[arg(long, global = true, help_heading = "General")]
    json: bool,
    /// Refuse work that is estimated to need more memory than this; a bare number counts MiB
    #[arg(long, global = true, value_name = "SIZE", default_value = "4G", help_heading = "General")]
    memory: Bytes,
}

#[derive(Subcommand)]
enum Command {
    Theorem(theorem::Args),
    Search(search::Args),
    Max(max::Args),
    Alphabet(alphabet::Args),
    Range(range::Args),
    Kappa(kappa::Args),
    Family(family::Args),
    Prove(prove::Args),
    Confirm(confirm::Args),
    Verify(verify::Args),
    Export(export::Args),
    Count(count::Args),
    Atlas(atlas::Args),
    Encode(dimacs::Encode),
    Decode(dimacs::Decode),
    #[command(flatten)]
    Jobs(jobs::Command),
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  kappasat completions bash > ~/.local/share/bash-completion/completions/kappasat"
    )]
    Completions {
        /// The shell to write it for
        shell: clap_complete::Shell,
    },
}

/// The released exit statuses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Exit {
    Yes = 0,
    No = 1,
    BadInput = 2,
    Unknown = 3,
}

impl From<Status> for Exit {
    fn from(status: Status) -> Exit {
        match status {
            Status::Found | Status::Exact | Status::Proved | Status::Valid | Status::Split | Status::Done => {
                Exit::Yes
            }
            Status::Impossible | Status::Refuted | Status::Invalid => Exit::No,
            Status::Malformed => Exit::BadInput,
            Status::Conjectured | Status::Unknown => Exit::Unknown,
        }
    }
}

impl From<&anyhow::Error> for Exit {
    fn from(error: &anyhow::Error) -> Exit {
        match error.downcast_ref() {
            Some(TaskError::TooLarge { .. }) => Exit::Unknown,
            Some(TaskError::Proof { rejection, .. }) if rejection.is_open() => Exit::Unknown,
            Some(TaskError::UpperProof { rejection, .. }) if rejection.is_open() => Exit::Unknown,
            Some(TaskError::Page(_)) => Exit::Unknown,
            Some(TaskError::Theorem { flaw, .. }) if flaw.validity == Validity::Unknown => Exit::Unknown,
            Some(TaskError::Theorem { flaw, .. }) if flaw.validity == Validity::Invalid => Exit::No,
            Some(TaskError::Proof { .. } | TaskError::UpperProof { .. }) => Exit::No,
            _ => Exit::BadInput,
        }
    }
}

/// What every subcommand is given.
#[derive(Clone)]
struct Context {
    json: bool,
    memory: Bytes,
    /// What starts this command.
    program: PathBuf,
}

impl Context {
    /// Starts a task that has no partial answer, so that Ctrl-C just ends it.
    fn start(&self, timeout: Option<Duration>) -> Run {
        let threads = arguments::threads(None);
        let settings = Settings { timeout, threads, memory: Some(self.memory), ..Settings::default() };
        settings.start(&Stop::default(), Progress::default(), output::notice)
    }

    /// Starts a search, which answers with what it has on Ctrl-C or SIGTERM. A second Ctrl-C ends the process.
    fn start_search(&self, settings: Settings) -> anyhow::Result<Run> {
        let stop = Stop::default();
        signal_hook::flag::register_conditional_shutdown(SIGINT, Exit::Unknown as i32, stop.flag())?;
        for signal in [SIGINT, SIGTERM] {
            signal_hook::flag::register(signal, stop.flag())?;
        }
        let settings = Settings { memory: Some(self.memory), ..settings };
        Ok(settings.start(&stop, progress::show(), output::notice))
    }

    /// Prints an answer as JSON or as `text`, and then what could not be written. Such a failure
    /// overrides the answer's own exit status.
    fn show(
        &self,
        answer: &impl Answer,
        exit: impl Into<Exit>,
        text: impl FnOnce() -> anyhow::Result<String>,
    ) -> anyhow::Result<Exit> {
        if self.json {
            output::raw(&answer.to_json())?;
        } else {
            output::lines(&text()?)?;
        }
        answer.failures().iter().for_each(output::error);
        Ok(if answer.failures().is_empty() { exit.into() } else { Exit::BadInput })
    }
}

/// Runs the command line of this process.
pub fn run_command() -> ExitCode {
    let program = std::env::current_exe().unwrap_or_else(|_| "kappasat".into());
    ExitCode::from(run(program, &Vec::from_iter(std::env::args_os())))
}

/// Runs the command inside an interpreter, which `program` starts. It may end the process.
pub fn run_hosted_command(program: PathBuf, arguments: Vec<OsString>) -> u8 {
    let exit = run(program, &[vec!["kappasat".into()], arguments].concat());
    // Only a Rust `main` does this by itself.
    let _ = std::io::stdout().flush();
    exit
}

fn run(program: PathBuf, arguments: &[OsString]) -> u8 {
    // With any handler, a write beyond `ulimit -f` fails like any other and does not end the process.
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Stop::default().flag());
    let parsed = help::command_for(arguments)
        .try_get_matches_from(arguments)
        .and_then(|given| Cli::from_arg_matches(&given));
    let Cli { command, json, memory } = parsed.unwrap_or_else(|error| {
        if error.use_stderr() && arguments.iter().any(|argument| argument == "--json") {
            output::json_error(
                error.to_string().trim_start_matches("error: ").split("\n\n").next().unwrap_or_default(),
            );
        }
        error.exit()
    });
    let context = Context { json, memory, program };
    let exit = dispatch(command, &context).unwrap_or_else(|error| {
        output::error(format_args!("{error:#}"));
        if json {
            output::json_error(&format!("{error:#}"));
        }
        Exit::from(&error)
    });
    progress::hide();
    exit as u8
}

fn dispatch(command: Command, context: &Context) -> anyhow::Result<Exit> {
    match command {
        Command::Theorem(args) => theorem::run(args, context),
        Command::Search(args) => search::run(args, context),
        Command::Max(args) => max::run(args, context),
        Command::Alphabet(args) => alphabet::run(args, context),
        Command::Range(args) => range::run(args, context),
        Command::Verify(args) => verify::run(args, context),
        Command::Confirm(args) => confirm::run(args, context),
        Command::Count(args) => count::run(args, context),
        Command::Atlas(args) => atlas::run(args, context),
        Command::Encode(args) => dimacs::encode(args, context),
        Command::Decode(args) => dimacs::decode(args, context),
        Command::Jobs(command) => jobs::run(command, context),
        Command::Kappa(args) => kappa::run(args, context),
        Command::Export(args) => export::run(args, context),
        Command::Family(args) => family::run(args, context),
        Command::Prove(args) => prove::run(args, context),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut help::command(), "kappasat", &mut script);
            output::raw(&String::from_utf8_lossy(&script))?;
            Ok(Exit::Yes)
        }
    }
}
