//! The arguments that several subcommands share.

use std::num::NonZeroUsize;
use std::time::Duration;

use anyhow::{bail, ensure};

use crate::automata::{Class, Operation};
use crate::problem::{Condition, Operand, Problem};

/// A problem without its sizes.
#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Problem")]
pub struct Kind {
    /// Class of the operands, or two classes "K's,L's": right-ideal, left-ideal, two-sided-ideal,
    /// all-sided-ideal, regular, or prefix-, suffix-, factor- or subword- with free or closed
    #[arg(long, required = true, value_delimiter = ',')]
    class: Vec<Class>,
    /// Operation, or an expression such as "star(union(K,L))": union, intersection, difference,
    /// symmetric-difference, product, shuffle, star, reverse, complement, square,
    /// minimal-generator, or right-, left-, two-sided- or all-sided-closure
    #[arg(long, value_name = "OPERATION")]
    op: String,
    /// Side condition on every operand, or on one if "K:" or "L:" comes first: empty-quotient,
    /// epsilon-quotient, sigma-plus-quotient, sigma-star-quotient, finals=N, other-finals=N,
    /// no-empty-word, distinct-letter-quotients, equal-letter-quotients
    #[arg(long, value_name = "CONDITION", value_delimiter = ',')]
    with: Vec<String>,
}

impl Kind {
    /// The problem at these sizes. For a binary operation, `m` defaults to `n`.
    pub fn problem(&self, m: Option<usize>, n: usize) -> anyhow::Result<Problem> {
        let classes = [self.class[0], self.class[self.class.len() - 1]];
        let operation = Operation::parse(&self.op, classes)?;
        let arity = operation.arity();
        ensure!(
            self.class.len() <= arity,
            "--class names {} classes, but {operation} takes {arity}",
            self.class.len()
        );
        ensure!(
            m.is_none() || arity == 2,
            "-m is the size of a second operand, but {operation} takes only one: use -n"
        );
        let mut operands = vec![Operand::new(classes[0], m.unwrap_or(n)), Operand::new(classes[1], n)];
        for text in &self.with {
            let (chosen, name) = match text.split_once(':') {
                None => (0..2, text.as_str()),
                Some(("K" | "k", _)) if arity == 1 => {
                    bail!("--with {text}: {operation} has only the operand L")
                }
                Some(("K" | "k", name)) => (0..1, name),
                Some(("L" | "l", name)) => (1..2, name),
                Some((other, _)) => bail!("--with {text}: the operands are K and L, not '{other}'"),
            };
            let condition: Condition = name.parse()?;
            operands[chosen].iter_mut().for_each(|operand| operand.conditions.push(condition));
        }
        Ok(Problem::new(&self.op, operands.split_off(2 - arity))?)
    }
}

/// How long and how widely to search.
#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Search")]
pub struct Effort {
    /// Give up with "unknown" after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Threads to use [default: all cores]
    #[arg(long, value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Seed of the random choices; with --threads 1 a run repeats exactly
    #[arg(long, default_value_t = 0)]
    pub seed: u64,
}

impl Effort {
    pub fn threads(&self) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
        self.threads.map_or_else(cores, usize::from)
    }
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let number = text.strip_suffix('s').unwrap_or(text).parse().ok();
    number
        .and_then(|n| Duration::try_from_secs_f64(n).ok())
        .ok_or("expected a number of seconds, such as 60 or 0.5")
}

/// A number of states or letters.
pub fn positive(text: &str) -> Result<usize, &'static str> {
    match text.parse() {
        Ok(0) => Err("there must be at least one"),
        Ok(number) => Ok(number),
        Err(_) => Err("expected a whole number"),
    }
}
