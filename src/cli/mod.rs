//! The command: it parses arguments, calls the layers below, and prints.

mod alphabet;
mod arguments;
mod atlas;
mod confirm;
mod count;
mod dimacs;
mod export;
mod family;
mod jobs;
mod kappa;
mod max;
mod output;
mod progress;
mod prove;
mod range;
mod report;
mod save;
mod search;
mod target;
mod verify;

use std::ffi::OsString;
use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use signal_hook::consts::{SIGINT, SIGTERM};

use crate::search::Options;
use crate::support::limits::{Bytes, Stop};
use crate::threads;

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
  0  found, exact, valid or confirmed
  1  impossible, invalid, refuted or not tight
  2  bad usage or input
  3  unknown: a limit was reached"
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
    Search(search::Args),
    Max(max::Args),
    Alphabet(alphabet::Args),
    Range(range::Args),
    Verify(verify::Args),
    Confirm(confirm::Args),
    Kappa(kappa::Args),
    Export(export::Args),
    Family(family::Args),
    Prove(prove::Args),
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

/// The exit statuses of the contract. Any error ends with `BadInput`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Exit {
    Yes = 0,
    No = 1,
    BadInput = 2,
    Unknown = 3,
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
    /// Options for commands that have no partial answer, so that Ctrl-C just ends them.
    fn options(&self) -> Options {
        Options { memory: self.memory, threads: arguments::threads(None), ..Options::default() }.fitted()
    }

    /// A stop that fires after `timeout` or on Ctrl-C or SIGTERM. A second Ctrl-C ends the process.
    fn stop(&self, timeout: Option<std::time::Duration>) -> anyhow::Result<Stop> {
        let stop = Stop::default().child(timeout);
        signal_hook::flag::register_conditional_shutdown(SIGINT, Exit::Unknown as i32, stop.flag())?;
        for signal in [SIGINT, SIGTERM] {
            signal_hook::flag::register(signal, stop.flag())?;
        }
        Ok(stop)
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
    let Cli { command, json, memory } = Cli::try_parse_from(arguments).unwrap_or_else(|error| {
        if error.use_stderr() && arguments.iter().any(|argument| argument == "--json") {
            output::json_error(
                error.to_string().trim_start_matches("error: ").split("\n\n").next().unwrap_or_default(),
            );
        }
        error.exit()
    });
    let context = Context { json, memory: threads::fitted(1, memory).1, program };
    let exit = dispatch(command, &context).unwrap_or_else(|error| {
        output::error(&error, json);
        Exit::BadInput
    });
    progress::hide();
    exit as u8
}

fn dispatch(command: Command, context: &Context) -> anyhow::Result<Exit> {
    match command {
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
            clap_complete::generate(shell, &mut Cli::command(), "kappasat", &mut script);
            output::raw(&String::from_utf8_lossy(&script))?;
            Ok(Exit::Yes)
        }
    }
}
