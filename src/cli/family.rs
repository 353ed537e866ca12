//! `kappasat family`.

use std::fmt::Write;

use anyhow::Context as _;
use serde::Serialize;

use super::arguments::{Effort, Kind, family_size};
use super::{Context, Exit, output};
use crate::family::{self, Demand, Outcome, Report, Standing};
use crate::notation::Pattern;
use crate::problem::Formula;
use crate::search::Engine;
use crate::witness::Witness;

/// Find one witness pattern for every n, or check your own
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("family").args(["letters", "pattern"]).required(true).multiple(true))]
#[command(after_help = "\
Examples:
  kappasat family --class right-ideal --op reverse -k 2 --target '2^(n-1)' --up-to 12
  kappasat family --class left-ideal --op union -k 3 --target mn --up-to 12 --timeout 60
  kappasat family --class regular --op left-closure --target '2^(n-1)' --from 3 --up-to 14 \\
      --pattern 'a: (0,...,n-1); b: (1->...->n-1->0); final: n-1'

Notation (states are 0 to n-1, and those not mentioned are fixed):
  (1,...,n-2)  a cycle      (0->...->n-1)  a shift      ({1,...,n-1}->0)  a set sent to one state
  a_i for i = 1..n-2: (0->i)  indexed letters           K: ... | L: ...   two operands, in m and n

The engines: enumerate tries the cheapest patterns in order, local anneals, and auto does one and
then the other. Patterns have no SAT encoding, so sat acts as auto, and --solver and --encoding
have no effect.")]
pub struct Args {
    #[command(flatten)]
    kind: Kind,
    /// Letters in the alphabet; with --pattern it may be left out
    #[arg(short = 'k', long, value_name = "K", value_parser = family_size)]
    letters: Option<usize>,
    /// The κ to reach at each size: a formula in n, or in m and n
    #[arg(long, value_name = "FORMULA")]
    target: Formula,
    /// The first size at which the family must hold [default: 6 at most, and smaller sizes are tried too]
    #[arg(long, value_name = "N", value_parser = family_size)]
    from: Option<usize>,
    /// The last size to check
    #[arg(long, value_name = "N", default_value_t = 12, value_parser = family_size)]
    up_to: usize,
    /// Check this family instead of searching
    #[arg(long, value_name = "TEXT")]
    pattern: Option<String>,
    #[command(flatten)]
    effort: Effort,
}

#[derive(Serialize)]
struct Answer<'a> {
    status: &'static str,
    family: Option<String>,
    latex: Option<String>,
    checked: Option<String>,
    reason: Option<String>,
    witnesses: &'a [Witness],
}

pub fn run(args: Args, context: &Context) -> anyhow::Result<Exit> {
    let problem = args.kind.problem(None, args.up_to)?;
    args.letters.map(|letters| problem.admit_letters(letters)).transpose()?;
    let demand = Demand::new(problem, args.target, args.letters, args.from, args.up_to)?;
    let options = args.effort.options(context)?;

    if let Some(text) = &args.pattern {
        let pattern: Pattern = text.parse().context("--pattern")?;
        demand.admit(&pattern).context("--pattern")?;
        return print(&demand.check(&pattern, &mut options.evaluator())?, &demand, context);
    }

    let letters = args.letters.context("a search needs -k")?;
    if options.engine == Some(Engine::Sat) {
        output::note("patterns have no SAT encoding, so they are enumerated and annealed");
    }
    let search = || family::search(&demand, letters, &options, args.effort.timeout.is_some());
    match crate::threads::install(options.threads, search)? {
        Outcome::Found(report) => print(&report, &demand, context),
        Outcome::Unknown(reason) if context.json => {
            let reason = Some(reason);
            let answer = Answer {
                status: "unknown",
                family: None,
                latex: None,
                checked: None,
                reason,
                witnesses: &[],
            };
            output::json(&answer).map(|()| Exit::Unknown)
        }
        Outcome::Unknown(reason) => {
            let verdict = output::verdict("unknown", Exit::Unknown);
            output::line(format_args!("{verdict}: {reason}\nA family may exist all the same."))?;
            Ok(Exit::Unknown)
        }
    }
}

fn print(report: &Report, demand: &Demand, context: &Context) -> anyhow::Result<Exit> {
    let (status, exit) = match report.verdict {
        Standing::Holds => ("found", Exit::Yes),
        Standing::Fails => ("refuted", Exit::No),
        Standing::Unfinished => ("unknown", Exit::Unknown),
    };
    let reason = report.obstacle.as_ref().filter(|_| exit != Exit::Yes).map(ToString::to_string);
    if context.json {
        let (family, latex) = (Some(report.pattern.to_string()), Some(report.pattern.latex()));
        let witnesses = &report.witnesses;
        output::json(&Answer { status, family, latex, checked: report.checked(), reason, witnesses })?;
        return Ok(exit);
    }

    let headline = reason.unwrap_or_else(|| format!("a family with κ ≥ {}", demand.target()));
    let mut text = format!("{}: {headline}\n\n", output::verdict(status, exit));
    for line in report.pattern.lines() {
        writeln!(text, "  {line}")?;
    }
    if exit == Exit::Yes {
        writeln!(text, "\nLaTeX: {}", report.pattern.latex())?;
    }
    if let Some(checked) = report.checked() {
        writeln!(
            text,
            "\n{}\nchecked for {checked}; this says nothing of larger sizes",
            table(report, demand)?
        )?;
    }
    if let Some(obstacle) = report.obstacle.as_ref().filter(|_| exit == Exit::Yes) {
        writeln!(text, "not {obstacle}")?;
    }
    output::line(text.trim_end()).map(|()| exit)
}

/// The target and κ at each size that passed.
fn table(report: &Report, demand: &Demand) -> anyhow::Result<String> {
    let binary = report.pattern.arity() == 2;
    let mut rows = vec![[if binary { "m = n" } else { "n" }, "target", "κ"].map(String::from)];
    for witness in &report.witnesses {
        let target = demand.target().value(&witness.problem().variables())?;
        rows.push([witness.problem().n(), target, witness.kappa()].map(|number| number.to_string()));
    }
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0) + 2;
    let [a, b, c] = [0, 1, 2].map(width);
    Ok(rows.iter().map(|[n, target, kappa]| format!("{n:>a$}{target:>b$}{kappa:>c$}\n")).collect())
}
