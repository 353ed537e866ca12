//! `kappasat export`.

use std::path::{Path, PathBuf};

use super::kappa::InputArgs;
use super::{Context, Exit, output};
use crate::tasks::{self, ExportRequest, Outputs};

/// Write an automaton as a picture or for another tool, or a theorem as a page
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  kappasat export witness.json --to tikz > figure.tex
  kappasat export witness.json --to jflap --operand K > k.jff
  kappasat export --regex '(a|b)*abb' --out abb.svg
  kappasat export theorem.json --to latex --fragment > theorem.tex

What is written is the minimal complete DFA. A witness keeps the numbers of its states.")]
pub struct Args {
    /// json, dot, tikz, svg, fado, grail, gap, jflap, mata or automata-lib; for a theorem, a proof or a
    /// family, latex, text, and tikz or svg for its figure at every size; for a proof also mona or (for an upper
    /// bound) smtlib [default: by the ending of --out]
    #[arg(long, value_name = "FORMAT", required_unless_present = "out")]
    to: Option<String>,
    /// Write here instead of printing. If another file has that name, it goes beside it, as
    /// NAME-2.EXT
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Let --out replace an existing file
    #[arg(long, requires = "out")]
    force: bool,
    /// With --to latex, write a theorem or a proof for \input, and not as a whole document
    #[arg(long)]
    fragment: bool,
    #[command(flatten)]
    input: InputArgs,
}

pub fn run(args: Args, context: &Context) -> anyhow::Result<Exit> {
    let request =
        ExportRequest { input: args.input.request(false)?, to: args.to, is_fragment: args.fragment };
    let out = args.out.filter(|path| path != Path::new("-"));
    let outputs = Outputs { out, force: args.force, ..Outputs::default() };
    let answer = tasks::export(&request, &outputs, &context.start(None))?;
    // A JSON file is the one JSON object that --json promises.
    if answer.saved.is_none() && (!context.json || answer.format == "json") {
        output::raw(&answer.text)?;
        return Ok(Exit::Yes);
    }
    let text = answer.saved.as_ref().map(|path| format!("{}: {}", answer.format, path.0.display()));
    context.show(&answer, Exit::Yes, || Ok(text.unwrap_or_default()))
}
