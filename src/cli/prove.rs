//! `kappasat prove`.

use super::arguments::{Conjecture, Effort, Save};
use super::{Context, Exit, output};
use crate::answers::ProveAnswer;
use crate::formats::proof_text::{self, Medium};
use crate::tasks::{self, Run};

/// Prove that a witness family reaches a target at every size
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  kappasat prove --class right-ideal --op reverse --target '2^(n-1)' \\
      --pattern 'a: (2->n-1); b: (0,...,n-2); final: n-1' --out proof.json
  kappasat prove --class left-ideal --op union -k 3 --target mn --timeout 60
  kappasat verify proof.json
  kappasat export proof.json --to latex > proof.tex

The notation is that of 'kappasat family'. With two operands, m and n vary independently.
--out saves the proof, for verify and export.")]
pub struct Args {
    #[command(flatten)]
    conjecture: Conjecture,
    #[command(flatten)]
    save: Save,
    #[command(flatten)]
    effort: Effort,
}

pub fn run(args: Args, context: &Context) -> anyhow::Result<Exit> {
    let request = args.conjecture.request()?;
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
