//! `kappasat count`.

use std::time::Duration;

use super::arguments::{self, positive, seconds};
use super::{Context, Exit, output};
use crate::automata::Class;
use crate::problem::{Condition, Operand};
use crate::tasks::{self, Settings};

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
    let threads = arguments::threads(args.threads);
    let run = context.start_search(Settings { timeout: args.timeout, threads, ..Settings::default() })?;
    let answer = tasks::count(&operand, args.k, &run)?;
    let text = match answer.count {
        Some(count) => count.to_string(),
        None => output::headline(answer.status, answer.reason.as_deref().unwrap_or_default()),
    };
    context.show(&answer, answer.status, || Ok(text))
}
