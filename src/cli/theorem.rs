//! `kappasat theorem`.

use super::arguments::{Effort, Kind, Save};
use super::{Context, Exit, output, witness};
use crate::answers::{Status, Text, TheoremAnswer};
use crate::formats::proof_text::theorem::{by_value, table_of};
use crate::problem::Formula;
use crate::table::{self, Format};
use crate::tasks;

/// Find the largest κ as a formula, and prove both bounds for every size
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  kappasat theorem --class left-ideal --op '(K∪L)*' --out t.json
  kappasat theorem --class right-ideal --op reverse --target '2^(n-1)'
  kappasat verify t.json
  kappasat export t.json --to latex > t.tex

A formula that fits the small sizes but lacks a proof is \"conjectured\", with exit status 3.")]
pub struct Args {
    #[command(flatten)]
    kind: Kind,
    /// The formula to prove, in n or in m and n [default: a guess from the maxima at small sizes]
    #[arg(long, value_name = "FORMULA")]
    target: Option<Formula>,
    #[command(flatten)]
    save: Save,
    #[command(flatten)]
    effort: Effort,
}

pub fn run(args: Args, context: &Context) -> anyhow::Result<Exit> {
    let problem = args.kind.problem(None, 1)?;
    let run = context.start_search(args.effort.settings(None)?)?;
    let answer = tasks::theorem(&problem, args.target.as_ref(), &args.save.outputs(None), &run)?;
    context.show(&answer, answer.status, || text(&answer))
}

fn text(answer: &TheoremAnswer) -> anyhow::Result<String> {
    let mut text = output::headline(answer.status, answer.summary());
    if !matches!(answer.status, Status::Proved | Status::Conjectured) {
        let witness = answer.witness.as_ref().map(witness::operands).transpose()?.unwrap_or_default();
        return Ok(format!("{text}\n{}\n{witness}", table::render(&table_of(&answer.maxima), Format::Text)?));
    }
    if let Some(Text(family)) = &answer.family {
        text += &format!("it is reached by\n    {}\n", family.lines().join("\n    "));
    }
    for (title, cells) in [("fewest letters", &answer.letters), ("exceptions", &answer.exceptions)] {
        let entries: Vec<String> =
            by_value(cells).map(|(value, sizes)| format!("{value} at {sizes}")).collect();
        if !entries.is_empty() {
            text += &format!(
                "{title}: {}
",
                entries.join("; ")
            );
        }
    }
    Ok(text + answer.reason.as_deref().unwrap_or_default())
}
