//! `kappasat alphabet`.

use std::path::PathBuf;

use super::arguments::{Effort, Save, SizedProblem, Target};
use super::{Context, Exit, output, witness};
use crate::answers::AlphabetAnswer;
use crate::tasks;

/// The fewest letters that reach a target: a witness, and a refutation for one letter fewer
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  kappasat alphabet --class left-ideal --op union -m 4 -n 4 --target mn
  kappasat alphabet --class all-sided --op reverse -n 6 --target '2^(n-2)+1' --out w.json --proof fewer")]
pub struct Args {
    #[command(flatten)]
    problem: SizedProblem,
    #[command(flatten)]
    target: Target,
    #[command(flatten)]
    save: Save,
    /// Write a certificate for the largest refuted alphabet into this folder
    #[arg(long, value_name = "DIR")]
    proof: Option<PathBuf>,
    /// Keep each settled alphabet in this folder, and take from it those settled before
    #[arg(long, value_name = "DIR")]
    resume: Option<PathBuf>,
    #[command(flatten)]
    effort: Effort,
}

pub fn run(args: Args, context: &Context) -> anyhow::Result<Exit> {
    let problem = args.problem.problem()?;
    let run = context.start_search(args.effort.settings(args.resume)?)?;
    let answer = tasks::alphabet(&problem, &args.target.into(), &args.save.outputs(args.proof), &run)?;
    context.show(&answer, answer.bounds.status, || text(&answer))
}

fn text(AlphabetAnswer { bounds, problem, target, saved }: &AlphabetAnswer) -> anyhow::Result<String> {
    let mut text =
        output::headline(bounds.status, format_args!("{problem}, {} ≥ {target}", problem.measure()));
    if let (Some(found), Some(engine)) = (&bounds.witness, bounds.engine) {
        text += &format!("k = {} reaches {} (engine {engine})\n", found.letters(), witness::value(found));
    }
    if let Some(evidence) = bounds.evidence {
        text += &match bounds.lower {
            Some(lower) => format!("k = {} does not reach the target (evidence: {evidence})\n", lower - 1),
            None => format!("no alphabet reaches the target (evidence: {evidence})\n"),
        };
    }
    text.extend(bounds.reason.iter().map(|reason| format!("{reason}\n")));
    Ok(text + &witness::ending(saved, bounds.witness.as_ref())?)
}
