//! `kappasat alphabet`.

use std::path::PathBuf;

use super::arguments::{Effort, Save, Target};
use super::tables::{self, Problems};
use super::{Context, Exit, output, witness};
use crate::answers::AlphabetAnswer;
use crate::table::Format;
use crate::tasks;

/// The fewest letters that reach a target: a witness, and a refutation for one letter fewer
///
/// Sizes may be ranges or lists, such as "-n 3..7"; the answer is then a table, and --out and --proof
/// name folders with an entry for each cell.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  kappasat alphabet --class left-ideal --op union -m 4 -n 4 --target mn
  kappasat alphabet --class left-ideal --op reverse -n 3..6 --target '2^(n-1)+1'
  kappasat alphabet --class all-sided --op reverse -n 6 --target '2^(n-2)+1' --out w.json --proof fewer")]
pub struct Args {
    #[command(flatten)]
    problems: Problems,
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
    /// Print a table in this format
    #[arg(long, value_enum, conflicts_with = "json")]
    format: Option<Format>,
    #[command(flatten)]
    effort: Effort,
}

pub fn run(args: Args, context: &Context) -> anyhow::Result<Exit> {
    let problems = args.problems.list(1)?;
    let context = Context { json: context.json || args.format == Some(Format::Json), ..context.clone() };
    let run = context.start_search(args.effort.settings(args.resume)?)?;
    let target = args.target.into();
    let outputs = args.save.outputs(args.proof);
    let format = args.format.unwrap_or(Format::Text);
    let [problem] = &problems[..] else {
        let answer = tasks::alphabet_table(&problems, &target, &outputs, &run)?;
        return context.show(&answer, answer.status, || table(&answer.cells, format));
    };
    let answer = tasks::alphabet(problem, &target, &outputs, &run)?;
    let text =
        || if format == Format::Text { text(&answer) } else { table(std::slice::from_ref(&answer), format) };
    context.show(&answer, answer.bounds.status, text)
}

fn table(cells: &[AlphabetAnswer], format: Format) -> anyhow::Result<String> {
    tables::note_reasons(cells.iter().map(|cell| &cell.bounds));
    tables::render(
        "target",
        cells.iter().map(|cell| (&cell.problem, cell.target.to_string(), &cell.bounds)),
        format,
    )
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
