//! `kappasat family`.

use std::fmt::Write;

use super::arguments::{Conjecture, Effort, Save, family_size};
use super::{Context, Exit, output};
use crate::answers::{FamilyAnswer, Status, Text};
use crate::problem::Formula;
use crate::table::{self, Format};
use crate::tasks;

/// Find one witness pattern for every n, or check your own
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  kappasat family --class right-ideal --op reverse -k 2 --target '2^(n-1)' --up-to 12
  kappasat family --class left-ideal --op union -k any --target mn --timeout 60 --out family.json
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
    conjecture: Conjecture,
    /// The last size to check. Without --from, the family must hold from size 6 at the latest
    #[arg(long, value_name = "N", default_value_t = 12, value_parser = family_size)]
    up_to: usize,
    #[command(flatten)]
    save: Save,
    #[command(flatten)]
    effort: Effort,
}

pub fn run(args: Args, context: &Context) -> anyhow::Result<Exit> {
    let request = args.conjecture.request()?;
    let run = context.start_search(args.effort.settings(None)?)?;
    let answer = tasks::family(&request, args.up_to, &args.save.outputs(None), &run)?;
    context.show(&answer, answer.status, || text(&answer, &request.target))
}

fn text(answer: &FamilyAnswer, target: &Formula) -> anyhow::Result<String> {
    let about = answer.reason.clone().unwrap_or_else(|| format!("a family with κ ≥ {target}"));
    let mut text = output::headline(answer.status, about);
    let Some(Text(pattern)) = &answer.family else { return Ok(text + "A family may exist all the same.") };
    writeln!(text)?;
    for line in pattern.lines() {
        writeln!(text, "  {line}")?;
    }
    if answer.status == Status::Found {
        writeln!(text, "\nLaTeX: {}", pattern.latex())?;
    }
    if let Some(checked) = &answer.checked {
        let sizes = if pattern.arity() == 2 { "m = n" } else { "n" };
        let mut rows = vec![[sizes, "target", "κ"].map(String::from).to_vec()];
        for witness in &answer.witnesses {
            let target = target.value(&witness.problem().variables())?;
            rows.push(
                [witness.problem().n(), target, witness.kappa()].map(|number| number.to_string()).to_vec(),
            );
        }
        writeln!(text, "\n{}", table::render(&rows, Format::Text)?)?;
        writeln!(text, "checked for {checked}; this says nothing of larger sizes")?;
    }
    if let Some(note) = &answer.note {
        writeln!(text, "{note}")?;
    }
    if let Some(obstacle) = &answer.fails_below {
        writeln!(text, "not {obstacle}")?;
    }
    if let Some(path) = &answer.saved {
        writeln!(text, "family: {}", path.0.display())?;
    }
    Ok(text)
}
