//! `kappasat prove`.

use std::path::PathBuf;

use super::arguments::{Conjecture, Effort, Save};
use super::{Context, Exit, output, witness};
use crate::answers::{ProveAnswer, UpperAnswer};
use crate::formats::proof_text::{self, Medium};
use crate::support::files::{self, InFile};
use crate::tasks::{self, Run, SavedFamily};

/// Prove for every size that a witness family reaches a target, or that nothing exceeds it
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  kappasat prove --class right-ideal --op reverse --target '2^(n-1)' \\
      --pattern 'a: (2->n-1); b: (0,...,n-2); final: n-1' --out proof.json
  kappasat prove --class left-ideal --op union -k any --target mn --timeout 60
  kappasat prove family.json
  kappasat prove --upper --class left-ideal --op reverse --target '2^(n-1)+1' --out upper.json
  kappasat prove --upper --class regular --op product --with K:finals=k --target 'm2^n-k2^(n-1)'
  kappasat verify proof.json
  kappasat export proof.json --to latex > proof.tex

The notation is that of 'kappasat family'. With two operands, m and n vary independently.
--out saves the proof, for verify and export.")]
pub struct Args {
    /// A family as 'kappasat family --out' saves it, in place of the problem, the target and the pattern
    #[arg(group = "family", conflicts_with_all = ["class", "op", "unrestricted", "with", "target", "letters", "pattern", "upper"])]
    file: Option<PathBuf>,
    #[command(flatten)]
    conjecture: Conjecture,
    /// Prove that κ is at most the target for all operands, over every alphabet. The target may use a
    /// letter that --with names, as in finals=k
    #[arg(long, group = "family", conflicts_with_all = ["letters", "pattern"], help_heading = "Problem")]
    upper: bool,
    #[command(flatten)]
    save: Save,
    #[command(flatten)]
    effort: Effort,
}

pub fn run(args: Args, context: &Context) -> anyhow::Result<Exit> {
    if args.upper {
        let request = args.conjecture.upper_request()?;
        let run = context.start_search(args.effort.settings(None)?)?;
        let answer = tasks::prove_upper(&request, &args.save.outputs(None), &run)?;
        return context.show(&answer, answer.status, || upper_text(&answer, &run));
    }
    let request = match &args.file {
        Some(path) => {
            let family = SavedFamily::parse(&files::read_text(path)?).in_file(path)?;
            family.request(args.conjecture.from).in_file(path)?
        }
        None => args.conjecture.request()?,
    };
    let run = context.start_search(args.effort.settings(None)?)?;
    let answer = tasks::prove(&request, &args.save.outputs(None), &run)?;
    context.show(&answer, answer.status, || Ok(text(&answer, &run)))
}

fn text(answer: &ProveAnswer, run: &Run) -> String {
    let Some(proof) = &answer.proof else {
        return output::headline(answer.status, answer.reason.as_deref().unwrap_or_default());
    };
    let headline = output::headline(answer.status, proof.statement());
    match proof_text::render(proof, Medium::Terminal, run.options.memory, &run.options.stop) {
        Ok(steps) => format!("{headline}\n{steps}"),
        Err(cause) => {
            output::warning(format_args!("the proof was not written out: {cause}"));
            headline
        }
    }
}

fn upper_text(answer: &UpperAnswer, run: &Run) -> anyhow::Result<String> {
    let Some(proof) = &answer.proof else {
        let headline = output::headline(answer.status, answer.reason.as_deref().unwrap_or_default());
        return Ok(
            headline + &answer.witness.as_ref().map(witness::operands).transpose()?.unwrap_or_default()
        );
    };
    let statement = proof.statement();
    let claim =
        format!("{}, κ ≤ {} for all {}", statement.subject(), statement.target, statement.whole_range());
    let mut text = output::headline(answer.status, claim);
    for (point, searched) in statement.except.iter().zip(&answer.searched) {
        text += &format!("at {} by a search (evidence: {})\n", statement.place(point), searched.evidence);
    }
    match proof_text::upper::render(proof, Medium::Terminal, &run.limits()) {
        Ok(steps) => text += &format!("\n{steps}"),
        Err(cause) => output::warning(format_args!("the proof was not written out: {cause}")),
    }
    Ok(text)
}
