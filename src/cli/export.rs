//! `kappasat export`.

use anyhow::Context as _;
use serde_json::json;

use super::kappa::{InputArgs, unless_too_large};
use super::{Context, Exit, output};
use crate::formats::{Format, export};
use crate::problem::Witness;

/// Write a witness or any other automaton as a picture, or for another tool
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  kappasat export witness.json --to tikz > figure.tex
  kappasat export witness.json --to jflap --operand K > k.jff
  kappasat export --regex '(a|b)*abb' --to svg > abb.svg

What is written is the minimal complete DFA. A witness keeps the numbers of its states.")]
pub struct Args {
    /// json, dot, tikz, svg, fado, grail, gap, jflap, mata or automata-lib
    #[arg(long, value_name = "FORMAT")]
    to: Format,
    #[command(flatten)]
    input: InputArgs,
}

pub fn run(args: Args, context: &Context) -> anyhow::Result<Exit> {
    unless_too_large(write(&args, context), context, json!({}))
}

fn write(args: &Args, context: &Context) -> anyhow::Result<Exit> {
    let input = args.input.load(&mut args.input.budget(context))?;
    // Only this format repeats what a witness states; the others take just its automata.
    if let (Some(file), Format::Json) = (&input.witness, args.to) {
        Witness::from_json(&file.text, &mut context.options().evaluator())
            .context("this is not a valid witness")?;
    }
    let written = export(&input, args.to)?;
    written.warnings.iter().for_each(output::warning);
    if context.json && args.to != Format::Json {
        output::json(&json!({ "format": args.to.to_string(), "text": written.text }))?;
    } else {
        output::raw(&written.text)?;
    }
    Ok(Exit::Yes)
}
