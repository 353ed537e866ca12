//! `kappasat count`.

use std::time::Duration;

use serde_json::json;

use super::arguments::{self, positive, seconds};
use super::{Context, Exit, output};
use crate::automata::Class;
use crate::problem::{Condition, Operand};
use crate::search::{self, Options};

/// Count the languages of a class that have exactly n quotients over k letters
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  kappasat count --class left-ideal -n 6 -k 2
  kappasat count --class regular -n 4 -k 2 --with finals=1")]
pub struct Args {
    /// The class, named as for 'search'
    #[arg(long)]
    class: Class,
    /// A side condition, named as for 'search'
    #[arg(long, value_name = "CONDITION", value_delimiter = ',')]
    with: Vec<Condition>,
    /// States
    #[arg(short, value_parser = positive)]
    n: usize,
    /// Letters of the alphabet
    #[arg(short, value_parser = positive)]
    k: usize,
    /// Give up with "unknown" after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Threads to use [default: all cores]
    #[arg(long, value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

pub fn run(args: Args, context: &Context) -> anyhow::Result<Exit> {
    let operand = Operand { class: args.class, states: args.n, conditions: args.with };
    let options = Options {
        threads: arguments::threads(args.threads),
        stop: context.stop(args.timeout)?,
        memory: context.memory,
        ..Options::default()
    }
    .fitted();
    let counted = search::count(&operand, args.k, &options)?;
    let (status, exit) = if counted.is_ok() { ("exact", Exit::Yes) } else { ("unknown", Exit::Unknown) };
    match counted {
        _ if context.json => output::json(&json!({ "status": status, "count": counted.ok() }))?,
        Ok(count) => output::line(count)?,
        Err(limit) => output::line(format_args!("{}: {limit}", output::verdict(status, exit)))?,
    }
    Ok(exit)
}
